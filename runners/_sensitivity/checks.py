"""Checking factors against the keys that they name, before any computing."""

from collections.abc import Callable

import numpy as np

from runners._sensitivity.response import Response
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._settings.messages import shown

_NOT_INPUTS = ("sensitivity", "compute", "report", "export", "discrimination", "pitfalls", "aperture")


def checked_factors(
    listed: list[Factor] | None, defaults: Callable[[], list[Factor]], response: Response
) -> list[Factor]:
    """The configured factors, or the default ones, each known to name a key that can take its values."""
    factors = listed or defaults()
    if not factors:
        raise InputError(
            "this study has no default factors; list some in sensitivity.factors, or set sensitivity=none"
        )
    keys = [factor.key for factor in factors]
    if {"model.thickness_m", "model.thickness_tuning"} <= set(keys):
        raise InputError(
            "sensitivity.factors has both model.thickness_m and model.thickness_tuning; keep one"
        )
    checked = []
    for index, factor in enumerate(factors):
        try:
            if keys.count(factor.key) > 1:
                raise InputError(f"{factor.key} is listed twice; keep one")
            checked.append(checked_factor(response, factor, given=listed is not None))
        except InputError as error:
            raise InputError(f"sensitivity.factors.{index}: {error}") from None
    return checked


def checked_factor(response: Response, factor: Factor, *, given: bool) -> Factor:
    key = response.describe(factor.key)
    if factor.key.split(".")[0] in _NOT_INPUTS or factor.key.endswith(".name"):
        raise InputError(
            f"{factor.key} is not an input of the study, so it cannot be a factor; sweep it with -m"
        )
    if factor.values is None and key.kind not in (int, float):
        raise InputError(
            f"{factor.key} is not a numeric key: it holds {shown(key.value)}. Name a number, or give "
            "distribution: categorical with its values"
        )
    if key.kind is int and factor.distribution not in ("integer", "categorical"):
        if factor.distribution != "uniform" or np.any(np.mod([factor.low or 0, factor.high or 0], 1)):
            raise InputError(
                f"{factor.key} takes whole numbers; give it distribution: integer or categorical"
            )
        factor = factor.model_copy(update={"distribution": "integer"})
    if not given:
        return factor

    # Whether two values go together can depend on other factors, so only the middle must suit the whole
    # config.
    for value in factor.values or factor.quantile(np.array([0.5])).tolist():
        response.check({factor.key: value})
    for name, value in (("low", factor.low), ("high", factor.high)):
        if value is not None and not key.allows(np.array(value)) and value not in key.bounds.values():
            signs = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}
            allowed = " and ".join(f"{signs[kind]} {bound:g}" for kind, bound in key.bounds.items())
            raise InputError(f"{name}={value:g} is outside what {factor.key} allows: {allowed}")
    return factor
