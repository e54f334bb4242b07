"""Command-line overrides, made ready for Hydra."""

import re
from collections.abc import Iterable
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString
from hydra.errors import HydraException

from runners._app.options import GROUPS, option_names, unknown_option
from runners._settings.errors import InputError
from runners._settings.keys import THICKNESS_M, THICKNESS_TUNING


def prepare_override(text: str) -> str:
    """Quote what Hydra cannot parse, check a group's option, and leave new keys to the schema."""
    key, equals, value = text.partition("=")
    if text.startswith("~") or (equals and key.lstrip("+").startswith("hydra") and _parses(text)):
        return text
    if not equals:
        raise InputError(f"{text}: neither key=value nor a study file that exists")
    key = key.lstrip("+")
    if key.removesuffix(".name") in GROUPS:
        key = key.removesuffix(".name")
    if not _parses(f"{key}=0"):
        raise InputError(f"{text}: such a key cannot be typed on the command line; set it in a study file")
    if not _parses(f"{key}={value}"):
        if value.startswith(("[", "{")):
            raise InputError(f"{text}: cannot be read; check its brackets, and quote any text inside them")
        value = quoted(value)
    if key not in GROUPS:
        return f"++{key}={value}"
    override = parse(f"{key}={value}")
    if override.is_discrete_sweep():
        for name in override.sweep_string_iterator():
            check_option(key, name)
    elif not override.is_sweep_override() and (key, value) != ("experiment", "null"):
        check_option(key, value.strip("'\""))
    return f"{key}={value}"


def check_option(group: str, name: str) -> None:
    if name not in option_names(group):
        raise InputError(f"{group}={name}: {unknown_option(group, name)}")


def quoted(value: object) -> str:
    return QuotedString(str(value), Quote.single).with_quotes()


def parse(text: str) -> Override:
    return OverridesParser.create().parse_overrides([text])[0]


def key_of(text: str) -> str:
    return re.sub(r"^[+~]+", "", text.partition("=")[0])


def _parses(text: str) -> bool:
    try:
        parse(text)
    except HydraException:
        return False
    return True


def settle_thickness(values: dict[str, Any], overrides: Iterable[str]) -> None:
    """Where both thickness keys have a value, keep the one that the user gave."""
    model = values.get("model")
    if not isinstance(model, dict) or None in (model.get("thickness_m"), model.get("thickness_tuning")):
        return
    typed = {key_of(text) for text in overrides}
    if {THICKNESS_M, THICKNESS_TUNING} <= typed:
        raise InputError(
            f"{THICKNESS_M}={model['thickness_m']} and {THICKNESS_TUNING}={model['thickness_tuning']} are "
            f"both set; keep one, or add {THICKNESS_TUNING}=null"
        )
    model["thickness_tuning" if THICKNESS_M in typed else "thickness_m"] = None
