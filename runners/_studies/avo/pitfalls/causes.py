"""The causes that a run searches: the model's, those of any model, and the user's changes to them."""

import math
from dataclasses import replace

from runners._forward.simulation import Simulation
from runners._sensitivity.checks import checked_factor
from runners._sensitivity.response import Response
from runners._settings.base import choices_hint
from runners._settings.causes import Cause
from runners._settings.errors import InputError
from runners._settings.factors import Factor, around
from runners._studies.pitfall_settings import Pitfalls, Range

# What good processing leaves, to either side of the configured value.
_FLAWS = {
    "wavelet phase": ("wavelet.phase_deg", 30),
    "residual moveout": ("errors.residual_moveout_ms", 2),
    "far-angle gain": ("errors.far_gain_pct", 20),
    "overall scale": ("errors.scale_pct", 15),
    "angle error": ("errors.angle_pct", 8),
}
# Up to the most that stays behind in a trap that has leaked.
_LOW_SATURATION = 0.005, 0.4
_MIXINGS = {"low-saturation gas": "uniform", "patchy low-saturation gas": "patchy"}
_DIGITS = 4


def listed_causes(settings: Pitfalls, simulation: Simulation, response: Response) -> list[Cause]:
    scenarios = simulation.scenarios
    causes = simulation.model._causes(scenarios)
    for name, (key, reach) in _FLAWS.items():
        causes.append(Cause(name, "data", around(key, response.describe(key).value, reach)))
    brine = f"fluids.{scenarios.baseline}"
    gas = [Factor(key=f"{brine}.sg", low=_LOW_SATURATION[0], high=_LOW_SATURATION[1])]
    # A dot in a scenario's name would split its key.
    for name, mixing in () if "." in scenarios.baseline else _MIXINGS.items():
        causes.append(Cause(name, "gas", gas, {f"{brine}.mixing": mixing}))
    by_name = {cause.name: _widened(cause, settings.width, response) for cause in causes}
    for index, given in enumerate(settings.ranges):
        try:
            by_name |= _with_range(by_name, given, response)
        except InputError as error:
            raise InputError(f"pitfalls.ranges.{index}: {error}") from None
    left_out = [name.replace("_", " ") for name in settings.leave_out]
    for name in (name for name in left_out if name not in by_name):
        raise InputError(
            f"pitfalls.leave_out has {name}, which is no cause here. {choices_hint(name, by_name)}"
        )
    return [cause for name, cause in by_name.items() if cause.ranges and name not in left_out]


def rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _widened(cause: Cause, width: float, response: Response) -> Cause:
    ranges = []
    for factor in cause.ranges:
        key, ends = response.holding(cause.held).describe(factor.key), [factor.low or 0.0, factor.high or 0.0]
        if cause.family not in ("another rock", "gas"):
            centre = sum(ends) / 2 if key.value is None else min(max(key.value, ends[0]), ends[1])
            ends = [centre + width * (end - centre) for end in ends]
        least = max((key.bounds[name] for name in ("gt", "ge") if name in key.bounds), default=-math.inf)
        most = min((key.bounds[name] for name in ("lt", "le") if name in key.bounds), default=math.inf)
        low, high = rounded(max(ends[0], least)), rounded(min(ends[1], most))
        ranges += [Factor(key=factor.key, low=low, high=high)] if low < high else []
    return replace(cause, ranges=ranges)


def _with_range(causes: dict[str, Cause], given: Range, response: Response) -> dict[str, Cause]:
    """The causes that it changes, or the one that it makes."""
    names = (
        [given.cause.replace("_", " ")]
        if given.cause
        else [n for n, c in causes.items() if given.key in c.keys and c.family != "another rock"]
    )
    if not names and any(given.key in cause.keys for cause in causes.values()):
        owners = ", ".join(name for name, cause in causes.items() if given.key in cause.keys)
        raise InputError(f"say whose {given.key} this is, with cause: one of {owners}")
    changed = {}
    for name in names or [given.key]:
        cause = causes.get(name, Cause(name, "other", []))
        factor = Factor(key=given.key, low=given.low, high=given.high)
        factor = checked_factor(response.holding(cause.held), factor, given=not cause.held)
        if factor.distribution != "uniform":
            raise InputError(f"{given.key} takes whole numbers, which are not searched; sweep it with -m")
        ranges = {other.key: other for other in cause.ranges} | {factor.key: factor}
        changed[name] = replace(cause, ranges=list(ranges.values()))
    return changed
