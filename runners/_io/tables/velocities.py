"""Stacking velocity picks: RMS velocity against two-way time, at one CDP or many."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from runners._io.tables.parts import having
from runners._io.tables.quantities import KnownQuantity, measurement_unit, times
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
from runners._io.tables.units import TimeUnit, VelocityUnit
from runners._settings.base import Settings
from studymodels._arrays import Array

ROLES = {
    "cdp": CDP,
    "time": TWO_WAY_TIME,
    "vrms": role("vrms rmsvelocity vnmo vstack vstk stackingvelocity velocity vel v", "velocity"),
}
_VRMS = KnownQuantity("RMS velocity", "velocity", ("m/s", "km/s", "ft/s"), (1200, 6500), (200, 8500))


class VelocityColumns(Settings):
    """Which column is which: a name or a number. Null finds it by its usual names."""

    cdp: str | None = None
    """CDP number."""
    time: str | None = None
    """Two-way time."""
    vrms: str | None = None
    """RMS velocity."""


class VelocityFile(TableFile):
    """Velocity picks. Unnamed columns are CDP, time and velocity; or time and velocity alone."""

    columns: VelocityColumns = VelocityColumns()
    """Which column is which, where the usual names do not tell."""
    time_unit: TimeUnit | None = None
    """s or ms. Null takes the file's, or the one that the values show."""
    velocity_unit: VelocityUnit | None = None
    """m/s, km/s or ft/s. Null takes the file's, or the one that the values show."""
    fluid: str | None = None
    """Whose picks to take from the `velocities` table of a run. Null takes `data.fluid`, or the last."""


@dataclass(frozen=True, eq=False)
class VelocityPicks:
    """Picks in order of CDP, then of two-way time (s), in m/s. `cdp` is 0 throughout if the file has none."""

    cdp: Array
    time: Array
    vrms: Array
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    x: Array | None = None
    """Where each pick was made, if the file is the `velocities` table of a run."""


def read_velocities(file: VelocityFile, key: str) -> VelocityPicks:
    """Read the picks that `file` describes. `key` is its place in the config."""
    table = read_table(file, key, fits=having(ROLES["time"].names, ROLES["vrms"].names))
    named = {column.name: column for column in table.columns}
    if is_from_a_run := {"fluid", "cdp", "x_m", "vrms_m_s"} <= named.keys():
        table = _one_line(table, named, file.fluid)
    found = find_roles(table, ROLES, file.columns)
    numeric = sum(column.is_numeric for column in table.columns)
    has_cdp = "cdp" in found or (numeric > 2 and not {"time", "vrms"} <= found.keys())
    fill_in_order(table, found, list(ROLES) if has_cdp else ["time", "vrms"], ROLES)

    column = found["vrms"]
    arrays = {
        "cdp": _carried_down(table.positions(found["cdp"])) if has_cdp else np.zeros(len(table.lines)),
        "time": times(table, found["time"], file.time_unit, f"{key}.time_unit"),
        "vrms": table.measurements(column),
    }
    if is_from_a_run:
        arrays["x"] = table.numbers(table.chosen("x_m", key))
    rows = complete_rows(table, arrays)
    unit = measurement_unit(table, column, rows["vrms"], _VRMS, file.velocity_unit, f"{key}.velocity_unit")
    vrms = unit.to_si(arrays["vrms"])
    if np.any(wrong := (vrms < _VRMS.possible[0]) | (vrms > _VRMS.possible[1])):
        row = int(wrong.argmax())
        raise table.error(
            f"{column.label} gives {vrms[row]:g} m/s, outside {_VRMS.possible[0]} to {_VRMS.possible[1]}. "
            f"Correct the pick, or set {key}.velocity_unit.",
            row,
        )
    picks = sorted_and_merged(table, rows | {"vrms": unit.to_si(rows["vrms"])}, by=["cdp", "time"])
    if (
        not has_cdp
        and numeric > 2
        and np.any(np.diff(rows["time"]) < 0)
        and np.any(np.diff(rows["time"]) > 0)
    ):
        raise table.error(
            f"it holds several functions but no CDP column. Set {key}.columns.cdp to one of {table.listing}."
        )
    return VelocityPicks(
        picks["cdp"], picks["time"], picks["vrms"], tuple(table.notes), tuple(table.warnings), picks.get("x")
    )


def _carried_down(cdp: Array) -> Array:
    """A spreadsheet often gives the CDP only on the first row of its picks."""
    return cdp[np.maximum.accumulate(np.where(np.isfinite(cdp), np.arange(len(cdp)), 0))]


def _one_line(table: Table, named: Mapping[str, Column], fluid: str | None) -> Table:
    """A run's table has the picks of each fluid's line, and a sweep's those of each job."""
    if "job" in named and len(set(named["job"].cells)) > 1:
        raise table.error("it holds the picks of several jobs. Give the table in one job's own folder.")
    cells = named["fluid"].cells
    fluids = list(dict.fromkeys(cells))
    if fluid is not None and fluid not in fluids:
        raise table.error(
            f"it has no picks with {fluid}. Set {table.section}.fluid to one of {', '.join(fluids)}."
        )
    if fluid is None and len(fluids) > 1:
        table.notes.append(f"The velocities are those with {fluids[-1]}; {table.section}.fluid chooses.")
    return table.rows([cell == (fluid or fluids[-1]) for cell in cells])
