"""A picked horizon: time or depth along a line, or over a survey."""

from dataclasses import dataclass

import numpy as np

from runners._io.tables.parts import having
from runners._io.tables.quantities import depths, lengths, stated_unit, times
from runners._io.tables.roles import (
    CDP,
    TWO_WAY_TIME,
    complete_rows,
    fill_in_order,
    find_roles,
    role,
    sorted_and_merged,
)
from runners._io.tables.table import Column, Table
from runners._io.tables.table_file import TableFile, read_table
from runners._io.tables.units import LengthUnit, TimeUnit
from runners._settings.base import Settings
from studymodels._arrays import Array

_ROLES = {
    "inline": role("inline iline il inl inlineno"),
    "crossline": role("crossline xline xl crl crosslineno xlineno"),
    "cdp": CDP,
    "x": role("x cdpx easting distance position", "length"),
    "y": role("y cdpy northing", "length"),
    "time": TWO_WAY_TIME,
    "depth": role("depth tvdss tvd", "length"),
}
_POSITIONS = (["inline", "crossline"], ["cdp"], ["x", "y"], ["x"])


class HorizonColumns(Settings):
    """Which column is which: a name or a number. Null finds it by its usual names."""

    inline: str | None = None
    """Inline number."""
    crossline: str | None = None
    """Crossline number."""
    cdp: str | None = None
    """CDP number along a line."""
    x: str | None = None
    """Distance along a line, or easting."""
    y: str | None = None
    """Northing."""
    time: str | None = None
    """Two-way time."""
    depth: str | None = None
    """Depth."""


class HorizonFile(TableFile):
    """One horizon. Unnamed columns are inline and crossline, x and y, both, CDP or x; then time."""

    columns: HorizonColumns = HorizonColumns()
    """Which column is which, where the usual names do not tell."""
    length_unit: LengthUnit | None = None
    """m or ft, for x, y and depth. Null takes the file's."""
    time_unit: TimeUnit | None = None
    """s or ms. Null takes the file's, or the one that the values show."""


@dataclass(frozen=True, eq=False)
class Horizon:
    """Picks in order of position: two-way time (s) or depth (m), and whichever positions the file gives."""

    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    time: Array | None = None
    depth: Array | None = None
    inline: Array | None = None
    crossline: Array | None = None
    cdp: Array | None = None
    x: Array | None = None
    y: Array | None = None


def read_horizon(file: HorizonFile, key: str) -> Horizon:
    """Read the horizon that `file` describes. `key` is its place in the config."""
    table = read_table(
        file, key, fits=having([*_ROLES["inline"].names, *_ROLES["x"].names, *_ROLES["cdp"].names])
    )
    found = find_roles(table, _ROLES, file.columns)
    _complete_roles(table, found, file)
    arrays = {}
    for name, column in found.items():
        if name == "time":
            picked = times(table, column, file.time_unit, f"{key}.time_unit")
            arrays[name] = _without_unpicked(table, column, picked)
        elif name in ("depth", "x", "y"):
            read = depths if name == "depth" else lengths
            arrays[name] = read(table, column, file.length_unit, f"{key}.length_unit")
        else:
            arrays[name] = table.positions(column)
    by = next(names for names in _POSITIONS if set(names) <= found.keys())
    rows = complete_rows(table, arrays)
    picks = sorted_and_merged(table, rows, by)
    # Averaging several horizons, or a grid read as a line, would give a surface that is none of them.
    distinct = len(np.unique(np.column_stack(list(rows.values())), axis=0)) if table.warnings else 0
    if distinct > 1.5 * len(picks[by[0]]):
        raise table.error(
            f"it has {distinct:,} picks at only {len(picks[by[0]]):,} values of {' and '.join(by)}. "
            f"Give one horizon in each file, or check {key}.columns."
        )
    return Horizon(tuple(table.notes), tuple(table.warnings), **picks)


def _complete_roles(table: Table, found: dict[str, Column], file: HorizonFile) -> None:
    if "time" in found and "depth" in found:
        del found["time" if file.columns.depth and not file.columns.time else "depth"]
    free = [column for column in table.columns if column.is_numeric and column not in found.values()]
    value = []
    if "time" not in found and "depth" not in found:
        value = ["depth" if free and stated_unit(free[-1], "length", None) else "time"]
        z = [column for column in table.matching(["z"], _ROLES[value[0]].quantity) if column in free]
        free = [column for column in free if column not in z] if z else free[:-1]
        if z:
            found[value.pop()] = z[0]
            if "time" in found and not stated_unit(z[0], "time", file.time_unit):
                table.warnings.append(
                    f"{z[0].label} is taken as time. If it is depth, set {table.section}.columns.depth."
                )
    if any(set(names) <= found.keys() for names in _POSITIONS):
        position = []
    elif len(free) == 1 and not found.keys() & {"inline", "crossline", "y"}:
        position = [_line_position(table, free[0])]
    else:
        position = ["x", "y"] if "y" in found else _pair_position(table, free[:2])
        if len(free) == 4 and (second := _pair_position(table, free[2:])) != position:
            position += second
    fill_in_order(table, found, position + value, _ROLES)


def _pair_position(table: Table, columns: list[Column]) -> list[str]:
    """Line numbers are whole and small, as map coordinates are not."""
    numbers = np.nan_to_num([table.positions(column) for column in columns])
    has_unit = any(stated_unit(column, "length", None) for column in columns)
    is_map = has_unit or np.any(numbers % 1 != 0) or np.any(numbers > 100_000)
    return ["x", "y"] if is_map else ["inline", "crossline"]


def _without_unpicked(table: Table, column: Column, time: Array) -> Array:
    """Interpretation packages write 0 or -1 where a horizon was not picked."""
    unpicked = time <= 0
    if not unpicked.any() or not np.any(time > 0):
        return time
    table.warnings.append(f"Picks left out because {column.label} is 0 or less: {unpicked.sum():,}.")
    return np.where(unpicked, np.nan, time)


def _line_position(table: Table, column: Column) -> str:
    values = np.unique(np.nan_to_num(table.positions(column)))
    if np.any(values % 1 != 0) or stated_unit(column, "length", None):
        return "x"
    if np.any(np.diff(values) == 1):
        return "cdp"
    section = table.section
    raise table.error(
        f"{column.label} could hold CDP numbers or distances. "
        f"Set {section}.columns.cdp={column.number} or {section}.columns.x={column.number}."
    )
