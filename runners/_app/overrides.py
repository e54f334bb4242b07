"""Command-line overrides, made ready for Hydra."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import ceil, isfinite
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override, Quote, QuotedString, RangeSweep
from hydra.errors import HydraException

from runners._app.options import GROUPS, option_names, unknown_option
from runners._settings.errors import InputError
from runners._settings.keys import THICKNESS_M, THICKNESS_TUNING

_COMMANDS = ("init", "inspect", "help", "report", "export", "schema")
_LISTING = re.compile(r"(choice|sort|shuffle)\((.*)\)")
# Up to a comma that is outside quotes and brackets.
_ITEM = re.compile(r"""(?:^|,)(\s*(?:'[^']*'|"[^"]*")\s*(?=,|$)|(?:\[[^\]]*\]|\([^)]*\)|\\,|[^,])*)""")


def prepare_override(text: str, *, sweeping: bool = False) -> str:
    """Quote what Hydra cannot parse, and leave new keys to the schema. If `sweeping`, commas part values."""
    key, equals, value = text.partition("=")
    if text.startswith("~") or (equals and key.lstrip("+").startswith("hydra") and is_parsed(text)):
        return text
    if not equals:
        close = difflib.get_close_matches(text.lower(), _COMMANDS, n=1, cutoff=0.7)
        guess = f". Did you mean avostudy {close[0]}?" if close else ""
        raise InputError(f"{text}: neither key=value nor a study file that exists{guess}")
    key = key.lstrip("+")
    if key.removesuffix(".name") in GROUPS:
        key = key.removesuffix(".name")
    if key == "sweep.paired" and not value.startswith("[") and value != "null":
        value = f"[{value}]"
    if not is_parsed(f"{key}=0"):
        raise InputError(f"{text}: such a key cannot be typed on the command line; set it in a study file")
    if not is_parsed(f"{key}={value}"):
        if value.startswith(("[", "{")):
            raise InputError(f"{text}: cannot be read; check its brackets, and quote any text inside them")
        is_one = (
            not sweeping
            or key.startswith(("hydra", "sweep."))
            or (len(value) < 255 and Path(value).is_file())
        )
        value = quoted(value) if is_one else _each_quoted(value)
    return f"{key}={value}" if key in GROUPS else f"++{key}={value}"


def _each_quoted(values: str) -> str:
    if listing := _LISTING.fullmatch(values):
        return f"{listing[1]}({_each_quoted(listing[2])})"
    items = (item.strip() for item in _ITEM.findall(values))
    return ",".join(
        item
        if is_parsed(f"key=choice({item})") or item.startswith("reverse=")
        else quoted(item.replace("\\,", ","))
        for item in items
    )


def known_options(group: str, config_folders: Sequence[Path]) -> list[str]:
    """With those in the user's own folders of configs."""
    own = (path.stem for folder in config_folders for path in (folder / group).glob("*.yaml"))
    return sorted({*option_names(group), *own})


def check_option(group: str, name: str, config_folders: Sequence[Path] = ()) -> None:
    if name not in known_options(group, config_folders) and (group, name) != ("experiment", "null"):
        raise InputError(f"{group}={name}: {unknown_option(group, name)}")


def quoted(value: object) -> str:
    return QuotedString(str(value), Quote.single).with_quotes()


def as_typed(value: Any) -> str:
    """A value as an override must spell it."""
    if isinstance(value, QuotedString):
        return value.with_quotes()
    if isinstance(value, list):
        return f"[{','.join(map(as_typed, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{as_typed(item)}" for key, item in value.items()) + "}"
    if not isinstance(value, str):
        return "null" if value is None else str(value)
    return (
        value if is_parsed(f"key=[{value}]") and parse(f"key=[{value}]").value() == [value] else quoted(value)
    )


def parse(text: str) -> Override:
    return _parser().parse_overrides([text])[0]


@cache
def _parser() -> OverridesParser:
    """Hydra's `sort` turns a range round by its stop, which gives other values unless the step divides it."""
    parser = OverridesParser.create()
    hydra_sort = parser.functions.functions["sort"]

    def sort(*values: Any, reverse: bool = False, **named: Any) -> Any:
        sweep = named.get("sweep", values[0] if len(values) == 1 else None)
        if not isinstance(sweep, RangeSweep):
            return hydra_sort(*values, reverse=reverse, **named)
        if (sweep.step < 0) == reverse or not (count := range_count(sweep)):
            return sweep
        return replace(
            sweep, start=range_value(sweep, count - 1), stop=range_value(sweep, -1), step=-sweep.step
        )

    parser.functions.functions["sort"] = sort
    return parser


def range_count(sweep: RangeSweep) -> int:
    """Worked in the decimals that were typed, so that range(0.1, 0.4, 0.1) stops short of 0.4."""
    numbers: Any = sweep.start, sweep.stop, sweep.step
    if not sweep.step or not all(isinstance(number, int) or isfinite(number) for number in numbers):
        return 0
    start, stop, step = (Fraction(str(number)) for number in numbers)
    return max(0, ceil((stop - start) / step))


def range_value(sweep: RangeSweep, index: int) -> float:
    value = Decimal(str(sweep.start)) + index * Decimal(str(sweep.step))
    is_whole = all(isinstance(number, int) for number in (sweep.start, sweep.stop, sweep.step))
    return int(value) if is_whole else float(value)


def key_of(text: str) -> str:
    return re.sub(r"^[+~]+", "", text.partition("=")[0])


def is_parsed(text: str) -> bool:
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
