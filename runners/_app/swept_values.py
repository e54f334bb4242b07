"""From a sweep's overrides to those of each of its jobs."""

import itertools
import math
import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Glob, Override, RangeSweep

from runners._app.options import GROUPS
from runners._app.overrides import (
    as_typed,
    check_option,
    known_options,
    parse,
    range_count,
    range_value,
)
from runners._settings.errors import InputError

MAX_JOBS = 100_000


def job_overrides(
    overrides: Sequence[str], config_folders: Sequence[Path]
) -> tuple[list[str], list[tuple[str, ...]]]:
    """The swept keys, and the overrides of each combination. The last key varies fastest."""
    parsed = (parse(text) for text in overrides)
    latest = {o.get_key_element(): o for o in parsed if not o.is_hydra_override()}
    swept = {key: override for key, override in latest.items() if override.is_sweep_override()}
    count = math.prod(_count(override, config_folders) for override in swept.values())
    if count > MAX_JOBS:
        raise InputError(
            f"the sweep has {count:,} jobs, and the limit is {MAX_JOBS:,}; use sensitivity.factors"
        )
    choices = [
        [f"{key}={value}" for value in _values(override, config_folders)]
        if key in swept
        else [str(override.input_line)]
        for key, override in latest.items()
    ]
    return [override.key_or_group for override in swept.values()], list(itertools.product(*choices))


def _count(override: Override, config_folders: Sequence[Path]) -> int:
    text, sweep = str(override.input_line).lstrip("+"), override.value()
    if not override.is_discrete_sweep():
        raise InputError(
            f"{text}: list the values of {override.key_or_group}, or use range(start, stop, step)"
        )
    if isinstance(sweep, Glob) and override.key_or_group not in GROUPS:
        raise InputError(f"{text}: glob chooses among the options of a group, such as model; list the values")
    count = range_count(sweep) if isinstance(sweep, RangeSweep) else len(_values(override, config_folders))
    if not count:
        cure = "; the step must lead from the start towards the stop" * isinstance(sweep, RangeSweep)
        raise InputError(f"{text} gives no values{cure}")
    return count


def _values(override: Override, config_folders: Sequence[Path]) -> list[str]:
    key, sweep = override.key_or_group, override.value()
    values: list[Any]
    if isinstance(sweep, Glob):
        values = sweep.filter(known_options(key, config_folders))
    elif isinstance(sweep, RangeSweep):
        values = [range_value(sweep, index) for index in range(range_count(sweep))]
    else:
        values = list(sweep.list)  # type: ignore[union-attr]
    if getattr(sweep, "shuffle", False):
        # Always into the same order, or the sweep could not resume.
        random.Random(0).shuffle(values)
    texts = [as_typed(value) for value in values]
    for text in texts if key in GROUPS else ():
        check_option(key, text.strip("'\""), config_folders)
    return texts
