"""From a sweep's overrides to those of each of its jobs."""

import itertools
import math
import random
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any, NamedTuple

from hydra.core.override_parser.types import Glob, Override, RangeSweep

from runners._app.options import GROUPS
from runners._app.overrides import (
    as_typed,
    check_option,
    known_options,
    parse,
    prepare_override,
    range_count,
    range_value,
)
from runners._app.sweep_cases import Cases
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._settings.keys import is_within

MAX_JOBS = 100_000


class Jobs(NamedTuple):
    keys: list[str]
    overrides: list[tuple[str, ...]]
    """Of each job. The cases vary slowest, and the last key fastest."""
    paired_keys: list[list[str]]


def job_overrides(
    overrides: Sequence[str],
    config_folders: Sequence[Path],
    pairings: Sequence[Sequence[str]] = (),
    cases: Cases | None = None,
) -> Jobs:
    """Every combination of the cases, each list of paired keys, and each other swept key."""
    parsed = (parse(text) for text in overrides)
    # Deleting a key and setting it again are two overrides.
    latest = {"~" * o.is_delete() + o.key_or_group: o for o in parsed if not o.is_hydra_override()}
    for key in [key for key in latest if is_within(key, "sweep")]:
        if latest.pop(key).is_sweep_override():
            raise InputError(f"{key} cannot be swept; give it one value, in quotes if that holds a comma")
    swept = {key: override for key, override in latest.items() if override.is_sweep_override()}
    counts = {key: _count(override, config_folders) for key, override in swept.items()}
    paired = _paired_keys(pairings, counts)
    # Paired keys take the place of the first of them.
    together = {key: keys for keys in paired for key in keys}
    axes = list(dict.fromkeys(tuple(together.get(key, [key])) for key in swept))
    cases = cases or Cases([], [{}], [])
    if twice := next((key for key in cases.keys if key in swept), None):
        raise InputError(f"{twice} is swept, and is also a column of sweep.cases; keep one")
    count = len(cases.rows) * math.prod(counts[keys[0]] for keys in axes)
    if count > MAX_JOBS:
        raise InputError(
            f"the sweep has {count:,} jobs, and the limit is {MAX_JOBS:,}; use sensitivity.factors"
        )
    texts = {
        key: [f"{override.get_key_element()}={value}" for value in _values(override, config_folders)]
        for key, override in swept.items()
    }
    steps = [
        [dict(zip(keys, step, strict=True)) for step in zip(*(texts[key] for key in keys), strict=True)]
        for keys in axes
    ]
    rows = [_case_overrides(row, config_folders) for row in cases.rows]
    usual = {key: str(override.input_line) for key, override in latest.items()}
    jobs = [tuple(reduce(or_, parts, usual).values()) for parts in itertools.product(rows, *steps)]
    return Jobs([*cases.keys, *swept], jobs, [cases.keys, *paired] if cases.keys else paired)


def _paired_keys(pairings: Sequence[Sequence[str]], counts: Mapping[str, int]) -> list[list[str]]:
    """Each list in the order of the sweep, once it is clear that its keys can go together."""
    spellings = {key.lower(): key for key in counts}
    spellings |= {f"{key}.name": key for key in counts if key in GROUPS}
    paired: list[list[str]] = []
    for names in pairings:
        for name in names:
            if name.lower() not in spellings:
                raise InputError(
                    f"sweep.paired names {name}, which is not swept; give it several values, or drop it. "
                    f"{choices_hint(name, counts)}"
                )
        keys = [key for key in counts if key in {spellings[name.lower()] for name in names}]
        if len(keys) < 2:
            raise InputError(f"sweep.paired=[{','.join(names)}] pairs nothing; name two swept keys or more")
        if twice := next((key for key in keys if any(key in earlier for earlier in paired)), None):
            raise InputError(f"sweep.paired has {twice} in two lists; join them into one")
        if len({counts[key] for key in keys}) > 1:
            each = ", ".join(f"{key} has {counts[key]:,}" for key in keys)
            raise InputError(f"the keys of sweep.paired need as many values each, but {each}")
        paired.append(keys)
    return paired


def _case_overrides(row: Mapping[str, str], config_folders: Sequence[Path]) -> dict[str, str]:
    for key in row.keys() & GROUPS:
        check_option(key, row[key], config_folders)
    return {key: prepare_override(f"{key}={value}") for key, value in row.items()}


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
