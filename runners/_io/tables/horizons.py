"""A picked horizon: time or depth along a line, or over a survey."""

from dataclasses import dataclass, replace

import numpy as np

from runners._io.tables.horizon_exports import is_exported, parse_export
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
from runners._io.tables.table import Column, Table, simple_name
from runners._io.tables.table_file import TableFile, read_table
from runners._io.tables.units import LengthUnit, TimeUnit
from runners._io.text import read_in_code_page, starts_with
from runners._settings.base import Settings, choices_hint
from studymodels._arrays import Array

ROLES = {
    "inline": role("inline iline il inl inlineno"),
    "crossline": role("crossline xline xl crl crosslineno xlineno"),
    "cdp": CDP,
    "x": role("x cdpx easting distance position", "length"),
    "y": role("y cdpy northing", "length"),
    "time": TWO_WAY_TIME,
    "depth": role("depth tvdss tvd", "length"),
}
_POSITIONS = (["inline", "crossline"], ["cdp"], ["x", "y"], ["x"])
_NAME_COLUMNS = ("horizon", "horizonname", "name", "surface", "surfacename", "event")
_HEAD_BYTES = 8000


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
    name: str | None = None
    """Which horizon, of a file that names several. Null takes the one named as this key is."""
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
    table = _one_horizon(_table(file, key), file.name, key)
    found = find_roles(table, ROLES, file.columns)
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
            f"Give one horizon in each file, or a column of their names; or check {key}.columns."
        )
    return Horizon(tuple(table.notes), tuple(table.warnings), **picks)


def _table(file: HorizonFile, key: str) -> Table:
    if is_exported(starts_with(file.path, _HEAD_BYTES).replace(b"\0", b"").decode("latin-1").lstrip("ï»¿ÿþ")):
        text, _ = read_in_code_page(file.path, f"{key}.path", file.code_page)
        return replace(parse_export(text, f"{key}.path: {file.path}", key), null_value=file.null_value)
    return read_table(
        file, key, fits=having([*ROLES["inline"].names, *ROLES["x"].names, *ROLES["cdp"].names])
    )


def _one_horizon(table: Table, given: str | None, key: str) -> Table:
    """The rows of the horizon that is wanted, if a column names several."""
    wanted = simple_name(given or key.rpartition(".")[2])
    texts = [column for column in table.columns if not column.is_numeric and any(column.cells)]
    # A column with no heading may name 2-D lines instead, unless the wanted horizon is in it.
    naming = [column for column in texts if wanted in map(simple_name, set(column.cells))]
    column = next(
        iter(naming or [c for c in table.matching(_NAME_COLUMNS) if c in texts] or texts[: bool(given)]), None
    )
    if column is None:
        if given:
            raise table.error(
                f"it has no column of names in which to find {key}.name={given}. Leave that key out."
            )
        return table
    names = list(dict.fromkeys(column.cells))
    if not naming and (given or len(names) > 1):
        raise table.error(
            f"{key}.name must say which of its horizons is wanted. {choices_hint(given or wanted, names)}."
        )
    kept = {name for name in names if simple_name(name) == wanted} or set(names)
    return table.rows([cell in kept for cell in column.cells])


def _complete_roles(table: Table, found: dict[str, Column], file: HorizonFile) -> None:
    if "time" in found and "depth" in found:
        del found["time" if file.columns.depth and not file.columns.time else "depth"]
    free = [column for column in table.columns if column.is_numeric and column not in found.values()]
    has_value = "time" in found or "depth" in found
    if not has_value and (
        z := [
            column
            for column in free
            if column in table.matching(["z"], "time") + table.matching(["z"], "length")
        ]
    ):
        kind = "depth" if stated_unit(z[0], "length", None) else "time"
        found[kind], has_value = z[0], True
        free.remove(z[0])
        if kind == "time" and not stated_unit(z[0], "time", file.time_unit):
            table.warnings.append(
                f"{z[0].label} is taken as time. If it is depth, set {table.section}.columns.depth."
            )
    position = _open_positions(table, found, free if has_value else free[:-1])
    order = [name for name in position if name not in found]
    if not has_value:
        after = free[len(order) : len(order) + 1]
        order.append("depth" if after and stated_unit(after[0], "length", None) else "time")
    # Packages write a horizon's attributes after its time.
    if not has_value and (extra := free[len(order) :]) and _could_be_a_horizon(table, free[len(order) - 1]):
        table.warnings.append(
            f"Taken as attributes, and left out: {', '.join(column.label for column in extra)}."
        )
        table = replace(table, columns=[column for column in table.columns if column not in extra])
    fill_in_order(table, found, order, ROLES)


def _open_positions(table: Table, found: dict[str, Column], free: list[Column]) -> list[str]:
    """What the first of the `free` columns say of the place, unless named columns give it."""
    if any(set(names) <= found.keys() for names in _POSITIONS):
        return []
    if "y" in found:
        return ["x", "y"]
    if not found.keys() & {"inline", "crossline"} and (len(free) == 1 or _is_along_a_line(table, free)):
        return [_line_position(table, free[0])]
    position = _pair_position(table, free[:2])
    if len(free) >= 4 and (second := _pair_position(table, free[2:4])) != position:
        position += second if _is_the_same_place(table, free[:2], free[2:4]) else []
    return position


def _could_be_a_horizon(table: Table, column: Column) -> bool:
    """As a line number or a counter could not."""
    values = np.abs(np.nan_to_num(table.positions(column)))
    return bool(np.any(values % 1) or (values.max() > 100 and np.mean(np.abs(np.diff(values)) == 1) < 0.9))


def _is_along_a_line(table: Table, free: list[Column]) -> bool:
    """Whether CDP numbers come with times, and not with a second coordinate."""
    if len(free) < 2 or len(table.lines) < 4:
        return False
    first, second = (np.nan_to_num(table.positions(column)) for column in free[:2])
    return bool(
        np.all(np.abs(np.diff(first)) == 1)
        and np.any(second % 1)
        and np.abs(second).max() < 20_000
        and not _is_the_same_place(table, free[:1], free[1:2])
    )


def _is_the_same_place(table: Table, first: list[Column], second: list[Column]) -> bool:
    """Line numbers and coordinates follow from each other, as a time and an attribute do not."""
    known, other = (np.nan_to_num([table.positions(column) for column in side]).T for side in (first, second))
    if len(known) == 1:
        return True
    steps = np.diff(other, axis=0)
    if np.abs(other).min(axis=0).max() > 20_000 or (
        len(second) > 1 and np.any(np.mean(np.abs(steps) == 1, axis=0) > 0.9)
    ):
        return True
    design = np.column_stack([known - known.mean(axis=0), np.ones(len(known))])
    misses = other - design @ np.linalg.lstsq(design, other)[0]
    return bool(np.ptp(other, axis=0).any() and np.all(np.abs(misses) <= 0.01 * np.ptp(other, axis=0) + 1e-6))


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
