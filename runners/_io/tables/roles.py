"""Decide which column of a table plays which role, and tidy the rows that result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from runners._io.tables.table import Column, Table
from runners._io.tables.units import find_unit
from runners._settings.base import Settings
from studymodels._arrays import Array


@dataclass(frozen=True)
class Role:
    """The usual names of a column, the best first."""

    names: Sequence[str]
    quantity: str = ""


def role(names: str, quantity: str = "") -> Role:
    return Role(names.split(), quantity)


MEASURED_DEPTH = role(
    "md measureddepth depthmd mdkb mdrkb mdrt dept depth tdep ahd depthwmsf topt topdepth", "length"
)
VERTICAL_DEPTH = role("tvd trueverticaldepth verticaldepth vertdepth tvdkb tvdrkb tvdrt", "length")
SUBSEA_DEPTH = role("tvdss sstvd tvdmsl tvdsubsea subsea", "length")
TWO_WAY_TIME = role("twt twtt twtpicked twowaytime twowaytraveltime twoway time t t0 traveltime", "time")
CDP = role("cdp cmp cdpno cmpno cdpnumber cmpnumber trace traceno tracenumber")
# A column with one of these names is never given another role for its place in the order.
_KNOWN = [MEASURED_DEPTH, VERTICAL_DEPTH, SUBSEA_DEPTH, TWO_WAY_TIME, CDP]
_KNOWN += [role("owt", "time"), role("vint intervalvelocity vavg vave averagevelocity", "velocity")]


def find_roles(table: Table, roles: Mapping[str, Role], choices: Settings) -> dict[str, Column]:
    """The columns that the user chose under `columns`, then those that have a usual name."""
    found = {
        name: table.chosen(choice, f"{table.section}.columns.{name}", roles[name].quantity)
        for name, choice in choices.model_dump(exclude_none=True).items()
    }
    for name, usual in roles.items():
        free = [
            column for column in table.matching(usual.names, usual.quantity) if column not in found.values()
        ]
        if name not in found and free:
            found[name] = free[0]
    return found


def fill_in_order(
    table: Table, found: dict[str, Column], order: Sequence[str], roles: Mapping[str, Role]
) -> None:
    """Give the open roles of `order` to the columns of numbers that are left, if they pair off."""
    missing = [name for name in order if name not in found]
    if not missing:
        return
    left = [column for column in table.columns if column.is_numeric and column not in found.values()]
    fits = len(left) == len(missing) and all(
        _may_be(table, column, roles[name]) for name, column in zip(missing, left, strict=True)
    )
    if not fits or table.is_las:
        keys = " and ".join(f"{table.section}.columns.{name}" for name in missing)
        raise table.error(
            f"it is not clear which of its columns ({table.listing}) hold {' and '.join(missing)}. "
            f"Set {keys} to a column's name or number."
        )
    found.update(zip(missing, left, strict=True))
    taken = ", ".join(f"{found[name].label} as {name}" for name in missing)
    table.warnings.append(
        f"Columns were taken by their order: {taken}. {table.section}.columns changes this."
    )


def has_usual_name(table: Table, column: Column) -> bool:
    """Whether it is named as a depth, a time, a CDP or a velocity."""
    return any(column in table.matching(known.names, known.quantity) for known in _KNOWN)


def _may_be(table: Table, column: Column, wanted: Role) -> bool:
    unit = find_unit(column.unit)
    return not has_usual_name(table, column) and (unit is None or unit.quantity == wanted.quantity)


def complete_rows(table: Table, arrays: Mapping[str, Array], least: int = 1) -> dict[str, Array]:
    """The rows in which every array has a value."""
    complete = np.all([np.isfinite(values) for values in arrays.values()], axis=0)
    if complete.sum() < least:
        raise table.error(
            f"it needs {least} or more rows with a value for each of {', '.join(arrays)}, and has "
            f"{complete.sum()}. Fill them in, or check {table.section}.columns."
        )
    if not complete.all():
        table.notes.append(f"Rows left out for a missing value: {np.sum(~complete):,}.")
    return {name: values[complete] for name, values in arrays.items()}


def sorted_and_merged(table: Table, arrays: Mapping[str, Array], by: Sequence[str]) -> dict[str, Array]:
    """Rows in ascending order of the arrays named in `by`. Rows that repeat a position are averaged."""
    order = np.lexsort([arrays[name] for name in reversed(by)])
    positions = np.array([arrays[name][order] for name in by])
    starts = np.flatnonzero(np.r_[True, np.any(positions[:, 1:] != positions[:, :-1], axis=0)])
    merged, differing = {}, np.zeros(len(starts), bool)
    for name, unsorted in arrays.items():
        values = unsorted[order]
        low, high = np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)
        counts = np.add.reduceat(np.isfinite(values).astype(int), starts)
        mean = np.add.reduceat(np.nan_to_num(values), starts) / np.maximum(counts, 1)
        merged[name] = np.where(low < high, mean, low)
        differing |= low < high
    if differing.any():
        table.warnings.append(
            f"Rows that give different values at the same {' and '.join(by)} were averaged, "
            f"in {differing.sum():,} of {len(starts):,} places."
        )
    return merged
