"""A well's path: inclination and azimuth against measured depth, vertical against measured depth, or XYZ."""

from dataclasses import dataclass

import numpy as np

from runners._io.tables.listings import stack_blocks
from runners._io.tables.parts import having
from runners._io.tables.quantities import depths, stated_unit
from runners._io.tables.roles import (
    MEASURED_DEPTH,
    SUBSEA_DEPTH,
    VERTICAL_DEPTH,
    Role,
    complete_rows,
    fill_in_order,
    find_roles,
    role,
    sorted_and_merged,
)
from runners._io.tables.table import Column, Table
from runners._io.tables.table_file import TableFile, WellChoice, read_table
from runners._io.tables.units import AngleUnit, LengthUnit, Unit, unit_named
from runners._settings.base import Settings
from studymodels._arrays import Array

_ANGLE_ROLES = {
    "md": Role([*MEASURED_DEPTH.names, "measdepth", "surveydepth"], "length"),
    "inclination": role("inclination incl inc devi dev deviation drift angle inclangle driftangle", "angle"),
    "azimuth": role(
        "azimuth azim azi az hazi azimgn azimtn azimgrid azimuthgrid direction bearing azimuthangle", "angle"
    ),
}
ROLES = {
    **_ANGLE_ROLES,
    "tvd": VERTICAL_DEPTH,
    "z": Role([*SUBSEA_DEPTH.names, "z", "elevation"], "length"),
    "x": role("dx xoffset ew eastwest east x easting utmx utme", "length"),
    "y": role("dy yoffset ns northsouth north y northing utmy utmn", "length"),
}
_LIMITS_DEG = {"inclination": (0, 150), "azimuth": (-180, 360)}
# Depths in a listing are rounded, so a vertical step may seem a little longer than the hole.
_ROUNDING_M = 0.5


class DeviationColumns(Settings):
    """Which column is which: a name or a number. Null finds it by its usual names."""

    md: str | None = None
    """Measured depth."""
    inclination: str | None = None
    """Angle from the vertical."""
    azimuth: str | None = None
    """Angle clockwise from north."""
    tvd: str | None = None
    """Vertical depth under the same datum as the measured depth."""
    x: str | None = None
    """Easting, or the offset to the east."""
    y: str | None = None
    """Northing, or the offset to the north."""
    z: str | None = None
    """Vertical depth under sea level, of either sign."""


class DeviationFile(WellChoice, TableFile):
    """A well's path. Three unnamed columns are measured depth, inclination and azimuth."""

    columns: DeviationColumns = DeviationColumns()
    """Which column is which, where the usual names do not tell."""
    depth_unit: LengthUnit | None = None
    """m or ft. Null takes the file's."""
    angle_unit: AngleUnit | None = None
    """deg or rad. Null takes the file's, or degrees."""


@dataclass(frozen=True, eq=False)
class Deviation:
    """Stations in order of measured depth, in metres. What the file does not give is None."""

    md: Array
    inclination_deg: Array | None
    azimuth_deg: Array | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    tvd: Array | None = None
    tvdss: Array | None = None
    """Like `tvd`, it may have gaps if there are angles."""
    east: Array | None = None
    north: Array | None = None
    """With `east`, the offset from the first station, of a path that has no angles."""


def read_deviation(file: DeviationFile, key: str) -> Deviation:
    """Read the survey that `file` describes. `key` is its place in the config."""
    table = stack_blocks(read_table(file, key, "inclinometry", holds_a_path))
    found = find_roles(table, ROLES, file.columns)
    found = {name: column for name, column in found.items() if column.is_numeric or name in _ANGLE_ROLES}
    has_vertical = bool(found.keys() & {"tvd", "z"})
    if has_vertical and "inclination" not in found and ("md" in found or {"x", "y"} <= found.keys()):
        return _from_positions(table, found, file)
    return _from_angles(table, found, file)


def holds_a_path(table: Table) -> bool:
    """Logs, tops and checkshots often list vertical depths too, so those count only in a bare table."""
    known = [column for usual in ROLES.values() for column in table.matching(usual.names, usual.quantity)]
    is_bare = len(known) > 1 and all(column in known for column in table.columns)
    return is_bare or having(ROLES["md"].names, ROLES["inclination"].names)(table)


def _from_angles(table: Table, found: dict[str, Column], file: DeviationFile) -> Deviation:
    left = [column for column in table.columns if column.is_numeric and column not in found.values()]
    has_azimuth = "azimuth" in found or bool(left) or not {"md", "inclination"} <= found.keys()
    fill_in_order(table, found, list(_ANGLE_ROLES)[: 2 + has_azimuth], ROLES)
    md = depths(table, found["md"], file.depth_unit, f"{table.section}.depth_unit")
    inclination = _degrees(table, found["inclination"], "inclination", file.angle_unit)
    if has_azimuth:
        azimuth = _degrees(table, found["azimuth"], "azimuth", file.angle_unit)
        known, blank = (
            np.flatnonzero((inclination > 0) & (np.isnan(azimuth) == gap)) for gap in (False, True)
        )
        has_azimuth = bool(len(known)) or not len(blank)
        if len(known) and len(blank):
            # Such a station still fixes the vertical depth.
            azimuth = azimuth.copy()
            azimuth[blank] = np.interp(blank, known, np.unwrap(azimuth[known], period=360))
            table.notes.append(
                f"The azimuth is blank at {len(blank)} of the stations, and is interpolated there."
            )
    if not has_azimuth:
        table.notes.append("There is no azimuth, so the well is given depths but no offsets.")
        azimuth = np.zeros(len(md))
    # A vertical station has no azimuth, and surveys often leave it blank.
    azimuth = np.radians(np.where(np.isnan(azimuth) & (inclination == 0), 0.0, azimuth))
    arrays = {"md": md, "inclination": inclination, "azimuth": azimuth}
    complete = np.isfinite(md + inclination + azimuth)
    rows = complete_rows(table, arrays, least=2)
    rows |= {name: values[complete] for name, values in _vertical(table, found, file, lenient=True).items()}
    # Azimuths are merged as directions, since 359° and 1° do not average to 180°.
    azimuth = rows.pop("azimuth")
    rows = sorted_and_merged(table, {**rows, "east": np.sin(azimuth), "north": np.cos(azimuth)}, by=["md"])
    azimuth_deg = np.degrees(np.arctan2(rows["east"], rows["north"])).round(9) % 360
    return Deviation(
        rows["md"],
        rows["inclination"],
        azimuth_deg if has_azimuth else None,
        tuple(table.notes),
        tuple(table.warnings),
        rows.get("tvd"),
        rows.get("tvdss"),
    )


def _from_positions(table: Table, found: dict[str, Column], file: DeviationFile) -> Deviation:
    key = f"{table.section}.depth_unit"
    arrays = _vertical(table, found, file, lenient=False)
    if not arrays:
        raise table.error(f"its vertical depths are all null. Check {table.section}.columns.")
    vertical = next(iter(arrays))
    index = found.get("md") or found.get("tvd") or found["z"]
    # This also says if the unit is assumed.
    along = depths(table, index, file.depth_unit, key)
    if "md" in found:
        arrays["md"] = along
    if {"x", "y"} <= found.keys():
        for side in "xy":
            unit = stated_unit(found[side], "length", None) or _depth_unit(index, file)
            arrays[side] = unit.to_si(table.positions(found[side]))
    rows = complete_rows(table, arrays, least=2)
    if "md" not in rows:
        rows = _with_measured_depth(table, rows, vertical)
    rows = sorted_and_merged(table, rows, by=["md"])
    beyond = np.abs(np.diff(rows[vertical])) - np.diff(rows["md"])
    if len(rows["md"]) < 2 or beyond.max() > _ROUNDING_M:
        raise table.error(
            "it needs two stations or more, whose vertical depth changes no faster than their measured "
            f"depth. Check {table.section}.columns and {key}."
        )
    east, north = (rows[side] - rows[side][0] if side in rows else None for side in "xy")
    if east is not None and north is not None and not _offsets_fit(rows["md"], rows[vertical], east, north):
        table.warnings.append(
            "X and Y do not fit the depths, and may be in another unit. The well is given no offsets."
        )
        east = north = None
    notes, warnings = tuple(table.notes), tuple(table.warnings)
    return Deviation(rows["md"], None, None, notes, warnings, rows.get("tvd"), rows.get("tvdss"), east, north)


def _with_measured_depth(table: Table, rows: dict[str, Array], vertical: str) -> dict[str, Array]:
    """The length along the points, which are in the order of drilling or its reverse."""
    if rows[vertical][0] > rows[vertical][-1]:
        rows = {name: values[::-1] for name, values in rows.items()}
    if max(np.abs(rows["x"]).max(), np.abs(rows["y"]).max()) <= 360 and 0 < np.ptp(rows["x"]) < 0.1:
        raise table.error("X and Y look like degrees. Give projected coordinates, or a measured depth.")
    steps = np.linalg.norm(np.diff([rows["x"], rows["y"], rows[vertical]]), axis=0)
    start = max(float(rows[vertical][0]), 0.0)
    if vertical == "tvdss" or start > 0:
        table.warnings.append(
            f"There is no measured depth. It is taken as {start:.1f} m at the first point, and measured "
            "along the points from there. Add an MD column if the logs' depth 0 is elsewhere."
        )
    return rows | {"md": start + np.r_[0.0, np.cumsum(steps)]}


def _offsets_fit(md: Array, down: Array, east: Array, north: Array) -> bool:
    reach = np.hypot(np.diff(east), np.diff(north)).sum()
    expected = np.sqrt(np.maximum(np.diff(md) ** 2 - np.diff(down) ** 2, 0)).sum()
    return bool(abs(reach - expected) <= 0.3 * expected + 0.02 * np.ptp(md))


def _vertical(table: Table, found: dict[str, Column], file: DeviationFile, lenient: bool) -> dict[str, Array]:
    """The file's own vertical depths, positive downward. With no unit they have that of measured depth."""
    arrays = {}
    for name, kind in (("tvd", "tvd"), ("z", "tvdss")):
        if name in found:
            own = stated_unit(found[name], "length", file.depth_unit)
            values = table.measurements(found[name], lenient) if lenient else table.positions(found[name])
            values = (own or _depth_unit(found.get("md", found[name]), file)).to_si(values)
            if np.isfinite(values).any():
                arrays[kind] = values * _downward_sign(table, found, values)
    return arrays


def _downward_sign(table: Table, found: dict[str, Column], values: Array) -> float:
    """A well on high ground may never reach sea level, so the sign of the values does not tell."""
    known = np.isfinite(values)
    if "md" in found:
        md = np.abs(table.positions(found["md"]))
        known &= np.isfinite(md)
        if known.sum() > 1 and (
            trend := values[known][md[known].argmax()] - values[known][md[known].argmin()]
        ):
            return float(np.sign(trend))
    return -1.0 if known.any() and -values[known].min() > values[known].max() else 1.0


def _depth_unit(column: Column, file: DeviationFile) -> Unit:
    return stated_unit(column, "length", file.depth_unit) or unit_named("m")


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
