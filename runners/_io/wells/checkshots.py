"""Time-depth pairs: a checkshot survey, or a time-depth log in LAS."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from typing import Literal

import numpy as np

from runners._io.tables.listings import stack_blocks
from runners._io.tables.parts import having
from runners._io.tables.quantities import depths, stated_unit, times
from runners._io.tables.roles import (
    MEASURED_DEPTH,
    SUBSEA_DEPTH,
    TWO_WAY_TIME,
    VERTICAL_DEPTH,
    Role,
    complete_rows,
    fill_in_order,
    find_roles,
    sorted_and_merged,
)
from runners._io.tables.table import Column, Table, simple_name
from runners._io.tables.table_file import TableFile, WellChoice, read_table
from runners._io.tables.units import LengthUnit, TimeUnit
from runners._settings.base import Settings
from studymodels._arrays import Array

_DEPTHS = {"md": MEASURED_DEPTH, "tvdss": SUBSEA_DEPTH, "tvd": VERTICAL_DEPTH}
TIME = Role([*TWO_WAY_TIME.names, "owt", "owtt", "onewaytime", "onewaytraveltime", "oneway"], "time")
_ROLES = {**_DEPTHS, "time": TIME}
_AVERAGE_VELOCITY_M_S = (1350.0, 7000.0)


class CheckshotColumns(Settings):
    """Which column is which: a name or a number. Null finds it by its usual names."""

    md: str | None = None
    """Measured depth."""
    tvd: str | None = None
    """Vertical depth under the same datum as the measured depth."""
    tvdss: str | None = None
    """Vertical depth under sea level, of either sign."""
    time: str | None = None
    """Travel time."""


class CheckshotFile(WellChoice, TableFile):
    """A well's time-depth pairs. Two unnamed columns are measured depth, then time."""

    columns: CheckshotColumns = CheckshotColumns()
    """Which column is which, where the usual names do not tell."""
    depth_unit: LengthUnit | None = None
    """m or ft. Null takes the file's."""
    time_unit: TimeUnit | None = None
    """s or ms. Null takes the file's, or the one that the values show."""
    travel: Literal["one_way", "two_way"] | None = None
    """Null takes what the column's name says, or the only one that gives a possible velocity."""


@dataclass(frozen=True, eq=False)
class Checkshots:
    """Two-way times in seconds, strictly ascending, with whichever depths (m, downward) the file gives."""

    time: Array
    md: Array | None
    tvd: Array | None
    tvdss: Array | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_checkshots(file: CheckshotFile, key: str) -> Checkshots:
    """Read the pairs that `file` describes. `key` is its place in the config."""
    fits = having([name for depth in _DEPTHS.values() for name in depth.names], TIME.names)
    table = stack_blocks(read_table(file, key, fits=fits))
    found = find_roles(table, _ROLES, file.columns)
    subsea = "tvd" in found and re.search(r"\bmsl\b|sea", found["tvd"].description, re.IGNORECASE)
    if subsea and "tvdss" not in found and not file.columns.tvd:
        found["tvdss"] = found.pop("tvd")
    fill_in_order(table, found, ["time"] if found.keys() & _DEPTHS.keys() else ["md", "time"], _ROLES)

    kinds = [kind for kind in _DEPTHS if kind in found]
    arrays = {kind: depths(table, found[kind], file.depth_unit, f"{key}.depth_unit") for kind in kinds}
    arrays["time"] = times(table, found["time"], file.time_unit, f"{key}.time_unit")
    rows = sorted_and_merged(table, complete_rows(table, arrays), by=kinds[:1])
    if len(rows["time"]) < 2 or rows["time"][-1] <= rows["time"][0]:
        raise table.error(f"time must rise with depth over two rows or more. Check {key}.columns.")

    vertical = kinds[-1]
    unit_is_known = stated_unit(found[vertical], "length", file.depth_unit) is not None
    rate = _descent_rate(rows[vertical], rows["time"])
    if _travel(table, file, found["time"], rate, unit_is_known) == "one_way":
        rows["time"] = 2 * rows["time"]
    kept = _longest_rise(rows["time"])
    if len(kept) < len(rows["time"]):
        first = np.delete(rows[kinds[0]], kept)[0]
        table.warnings.append(
            f"Rows left out because their time does not rise with depth: {len(rows['time']) - len(kept):,}, "
            f"the first at {first:.1f} m."
        )
    rows = {name: values[kept] for name, values in rows.items()}
    return Checkshots(
        rows["time"],
        rows.get("md"),
        rows.get("tvd"),
        rows.get("tvdss"),
        tuple(table.notes),
        tuple(table.warnings),
    )


def _named_travel(column: Column) -> str | None:
    words = simple_name(f"{column.name} {column.description}")
    if re.search("^owt|oneway", words):
        return "one_way"
    return "two_way" if re.search("^twt|twoway", words) else None


def _descent_rate(depth: Array, time: Array) -> float:
    """Metres per second of the file's time, from the medians of each half, so that no one pick decides."""
    half = len(depth) // 2
    metres, seconds = (np.median(values[half:]) - np.median(values[:half]) for values in (depth, time))
    return float(metres / max(seconds, 1e-9))


def _travel(table: Table, file: CheckshotFile, column: Column, rate: float, depth_unit_is_known: bool) -> str:
    """Whether the times are one-way or two-way. The velocity that follows must be that of rock."""
    key = table.section
    velocities = {"one_way": rate, "two_way": 2 * rate}
    low, high = _AVERAGE_VELOCITY_M_S
    possible = [travel for travel, velocity in velocities.items() if low <= velocity <= high]
    cure = f"Check {key}.travel, {key}.depth_unit and {key}.time_unit."
    if travel := file.travel or _named_travel(column):
        if travel not in possible:
            problem = f"{column.label} gives an average velocity of {velocities[travel]:,.0f} m/s as {travel}"
            if not (file.travel and low / 3 <= velocities[travel] <= 1.2 * high):
                raise table.error(f"{problem}, and rock gives {low:,.0f} to {high:,.0f}. {cure}")
            table.warnings.append(f"{problem}, which is unusual. {cure}")
        return travel
    if rate < low / 10:
        raise table.error(
            f"its depths and times give a velocity of {2 * rate:.3g} m/s at most. Check {key}.columns, "
            f"{key}.depth_unit and {key}.time_unit."
        )
    # One-way times against metres look just like two-way times against feet.
    if possible == ["two_way"] or (possible == ["one_way"] and depth_unit_is_known):
        table.notes.append(f"{column.label} is read as {possible[0]}: nothing else gives a rock's velocity.")
        return possible[0]
    raise table.error(
        f"nothing says whether {column.label} is one-way or two-way time, which would give {rate:,.0f} or "
        f"{2 * rate:,.0f} m/s. Set {key}.travel to one_way or two_way, and {key}.depth_unit if it is not m."
    )


def _longest_rise(time: Array) -> Array:
    """Indices of the longest strictly rising subsequence, so that one late pick costs only itself."""
    if np.all(np.diff(time) > 0):
        return np.arange(len(time))
    values = time.tolist()
    ends: list[int] = []
    previous = []
    for index, value in enumerate(values):
        length = bisect_left(ends, value, key=values.__getitem__)
        previous.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [index]
    kept = [ends[-1]]
    while previous[kept[-1]] >= 0:
        kept.append(previous[kept[-1]])
    return np.array(kept[::-1])
