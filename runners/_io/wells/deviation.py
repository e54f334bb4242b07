"""A deviation survey: inclination and azimuth against measured depth."""

from dataclasses import dataclass, replace

import numpy as np

from runners._io.tables.quantities import depths, stated_unit
from runners._io.tables.roles import (
    MEASURED_DEPTH,
    complete_rows,
    fill_in_order,
    find_roles,
    role,
    sorted_and_merged,
)
from runners._io.tables.table import Column, Table
from runners._io.tables.table_file import TableFile, WellChoice, read_table
from runners._io.tables.units import AngleUnit, LengthUnit
from runners._settings.base import Settings
from studymodels._arrays import Array

_ROLES = {
    "md": MEASURED_DEPTH,
    "inclination": role("inclination incl inc devi dev deviation drift angle", "angle"),
    "azimuth": role("azimuth azim azi az hazi azimgn azimtn azimgrid azimuthgrid direction bearing", "angle"),
}
_LIMITS_DEG = {"inclination": (0, 150), "azimuth": (-180, 360)}


class DeviationColumns(Settings):
    """Which column is which: a name or a number. Null finds it by its usual names."""

    md: str | None = None
    """Measured depth."""
    inclination: str | None = None
    """Angle from the vertical."""
    azimuth: str | None = None
    """Angle clockwise from north."""


class DeviationFile(WellChoice, TableFile):
    """A well's deviation survey. Three unnamed columns are measured depth, inclination and azimuth."""

    columns: DeviationColumns = DeviationColumns()
    """Which column is which, where the usual names do not tell."""
    depth_unit: LengthUnit | None = None
    """m or ft. Null takes the file's."""
    angle_unit: AngleUnit | None = None
    """deg or rad. Null takes the file's, or degrees."""


@dataclass(frozen=True, eq=False)
class Deviation:
    """Stations in order of measured depth, in metres."""

    md: Array
    inclination_deg: Array
    azimuth_deg: Array
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_deviation(file: DeviationFile, key: str) -> Deviation:
    """Read the survey that `file` describes. `key` is its place in the config."""
    table = _stack_blocks(read_table(file, key, las3_data="inclinometry"))
    found = find_roles(table, _ROLES, file.columns)
    fill_in_order(table, found, list(_ROLES), _ROLES)
    md = depths(table, found["md"], file.depth_unit, f"{key}.depth_unit")
    inclination, azimuth = (_degrees(table, found[name], name, file.angle_unit) for name in _LIMITS_DEG)
    # A vertical station has no azimuth, and surveys often leave it blank.
    azimuth = np.radians(np.where(np.isnan(azimuth) & (inclination == 0), 0.0, azimuth))
    rows = complete_rows(table, {"md": md, "inclination": inclination, "azimuth": azimuth}, least=2)
    # Azimuths are merged as directions, since 359° and 1° do not average to 180°.
    azimuth = rows.pop("azimuth")
    rows = sorted_and_merged(table, {**rows, "east": np.sin(azimuth), "north": np.cos(azimuth)}, by=["md"])
    azimuth_deg = np.degrees(np.arctan2(rows["east"], rows["north"])).round(9) % 360
    return Deviation(rows["md"], rows["inclination"], azimuth_deg, tuple(table.notes), tuple(table.warnings))


def _stack_blocks(table: Table) -> Table:
    """A survey laid out for print repeats its columns side by side; put the blocks under one another."""
    names = [column.name for column in table.columns]
    width = names.index(names[0], 1) if names[0] and names[0] in names[1:] else len(names)
    blocks = len(names) // width
    if blocks == 1 or names != names[:width] * blocks:
        return table
    columns = [
        replace(column, cells=[cell for same in table.columns[index::width] for cell in same.cells])
        for index, column in enumerate(table.columns[:width])
    ]
    return replace(table, columns=columns, lines=list(table.lines) * blocks)


def _degrees(table: Table, column: Column, name: str, override: str | None) -> Array:
    unit = stated_unit(column, "angle", override)
    values = table.measurements(column) * (unit.factor if unit else 1.0)
    low, high = _LIMITS_DEG[name]
    if np.any(wrong := (values < low) | (values > high + 1e-3)):
        row = int(wrong.argmax())
        raise table.error(
            f"{column.label} gives an {name} of {values[row]:g}°, outside {low}° to {high}°. "
            f"Set {table.section}.columns.{name} to the right column, or correct the value.",
            row,
        )
    return values
