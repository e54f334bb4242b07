"""Warning of any key that differs from its default and has no effect on the run.

The study, the origin of its seismic and each section say which keys they leave idle. Such a key is never
refused, since a stored `config.yaml` sets every key.
"""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from runners._app.compose import default_leaves
from runners._app.options import CLASS_GROUPS, option_names
from runners._app.resolving import Request
from runners._app.schema import Config
from runners._settings.base import Settings
from runners._settings.factors import Factor
from runners._settings.keys import THICKNESS_M, THICKNESS_TUNING, is_within, leaves, walk
from runners._settings.messages import shown
from runners._studies.base import IdleKeys
from runners._studies.setup import Setup

_MOST_NAMED = 8
_UNSET = object()


def idle_key_warnings(request: Request, setup: Setup) -> list[str]:
    setter, config = request.setter, request.setter.config
    rules = _rules(config, setup)
    # Choosing an option sets only its name: the values that come with it are its defaults.
    given = [
        f"{key}.name" if key in (*CLASS_GROUPS, "processing") else key.lower() for key in request.given_keys
    ]
    suspects = {
        key: (value, reason)
        for key, value in leaves(config.model_dump(mode="json", exclude_defaults=True)).items()
        if (reason := _reason(key, rules))
        and any(is_within(key.lower(), other) or is_within(other, key.lower()) for other in given)
        and all(_reason(follower, rules) for follower in setter.followers(key))
    }
    if not suspects:
        return []
    # Composing takes a moment, which most runs are spared.
    study, options = _study_choices(request), _option_choices(config)
    usual, chosen = default_leaves(tuple(study)), default_leaves((*study, *options))
    changed: dict[str, dict[str, None]] = defaultdict(dict)
    for key, (value, reason) in suspects.items():
        group, _, rest = key.partition(".")
        if rest == "name":
            changed[reason] |= {} if value == usual[key] else {f"{group}={value}": None}
        elif value not in (usual.get(key, _UNSET), chosen.get(key, _UNSET), {}):
            changed[reason][re.sub(r"\.\d+(\..*)?$", "", key)] = None
    return [_sentence(list(keys), reason) for reason, keys in changed.items() if keys]


def hidden_value_warnings(request: Request, setup: Setup) -> list[str]:
    """For each listed factor whose samples take the place of a value that the user typed or swept,
    or that has no effect.

    A study file may well hold both a factor and its base value, so there only one out of range is named.
    """
    config = request.setter.config
    if not config.sensitivity.factors or _reason("sensitivity.factors", rules := _rules(config, setup)):
        return []
    values, sentences = leaves(config), []
    typed, given = ({key.lower() for key in keys} for keys in (request.typed_keys, request.given_keys))
    for factor in config.sensitivity.factors:
        if all(_reason(key, rules) for key in (factor.key, *request.setter.followers(factor.key))):
            sentences.append(_sentence([f"The factor {factor.key}"], str(_reason(factor.key, rules))))
        twins = (THICKNESS_M, THICKNESS_TUNING) if factor.key in (THICKNESS_M, THICKNESS_TUNING) else ()
        for key in twins or [factor.key]:
            if (value := values.get(key)) is None:
                continue
            is_outside = key == factor.key and _is_outside(value, factor)
            if key.lower() in typed or (
                is_outside and key.lower() in given and value != default_of(request, key)
            ):
                sentences.append(
                    f"{key}={shown(value)} holds only for the base case: {factor.key} is in "
                    "sensitivity.factors, so the samples take that factor's values instead"
                    f"{', which do not reach it' if is_outside else ''}. Change the factor, or leave it out."
                )
    return sentences


def _is_outside(value: Any, factor: Factor) -> bool:
    if factor.values is not None:
        return value not in factor.values
    low, high = factor.quantile(np.array([0.001, 0.999] if factor.low is None else [0.0, 1.0]))
    return isinstance(value, int | float) and not (
        low <= value <= high or np.isclose(value, [low, high]).any()
    )


def default_of(request: Request, key: str) -> Any:
    return default_leaves((*_study_choices(request), *_option_choices(request.setter.config))).get(key)


def _study_choices(request: Request) -> list[str]:
    experiment = (
        [f"experiment={request.experiment}"] if request.experiment in option_names("experiment") else []
    )
    return [f"study={request.setter.config.study.name}", *experiment]


def _option_choices(config: Config) -> list[str]:
    names = {
        group: getattr(config, group).name for group in (*CLASS_GROUPS, "processing") if group != "study"
    }
    return [f"{group}={name}" for group, name in names.items() if name in option_names(group)]


def _rules(config: Config, setup: Setup) -> IdleKeys:
    choices = [factor.key for factor in config.sensitivity.factors or () if factor.values]
    rules: IdleKeys = {}
    for key, section in walk(config):
        # Where a factor chooses among a section's modes, a key may count in some of them.
        if isinstance(section, Settings) and not any(is_within(choice, key) for choice in choices):
            rules |= {f"{key}.{name}": reason for name, reason in section._idle_keys().items()}
    rules |= dict.fromkeys(["aperture", "timelapse"], f"study={config.study.name} does not use it")
    return rules | _stress_rules(config, setup) | setup.origin.idle_keys() | config.study.idle_keys(setup)


def _stress_rules(config: Config, setup: Setup) -> IdleKeys:
    """A stress law counts only where the pore pressure changes."""
    if (simulation := setup.origin.simulation) is None:
        return {}
    law = simulation.model._stress_law(simulation.scenarios.phases)
    if law is None or law.exponent is None:
        return {}
    changes = (
        simulation.scenarios.change_pressure
        or config.timelapse.baseline is not None
        or any(factor.key.endswith("pore_pressure_change_mpa") for factor in config.sensitivity.factors or ())
    )
    keys = (f"{law.section}.{key}" for key in ("effective_pressure_mpa", "stress_exponent"))
    return dict.fromkeys(
        keys, None if changes else "no scenario has a pore_pressure_change_mpa for this frame to feel"
    )


def _reason(key: str, rules: IdleKeys) -> str | None:
    """By the rule of the key itself, or else of the nearest section around it."""
    while key and key not in rules:
        key = key.rpartition(".")[0]
    return rules.get(key)


def _sentence(keys: list[str], reason: str) -> str:
    more = f" and {len(keys) - _MOST_NAMED} more" if len(keys) > _MOST_NAMED else ""
    verb = "has" if len(keys) == 1 else "have"
    return f"{', '.join(keys[:_MOST_NAMED])}{more} {verb} no effect here: {reason}."
