"""A vessel's navigation: where its antenna was at each field record."""

from dataclasses import dataclass

import numpy as np

from runners._io.shots.settings import NavigationFile
from runners._io.tables.parts import having
from runners._io.tables.quantities import stated_unit
from runners._io.tables.roles import complete_rows, fill_in_order, find_roles, role
from runners._io.tables.table import Column, Table
from runners._io.tables.table_file import read_table
from studymodels._arrays import Array

_ROLES = {
    "record": role(
        "ffid fieldrecord fieldrecordnumber fieldrecordno fldr fieldfile fieldfileid record recordnumber "
        "recordno file filenumber fileno shot shotnumber shotno shotpoint sp"
    ),
    "x": role("easting eastings east x utmx utme utmeasting antennax antennaeasting e", "length"),
    "y": role("northing northings north y utmy utmn utmnorthing antennay antennanorthing n", "length"),
    "longitude": role("longitude lon long", "angle"),
    "latitude": role("latitude lat", "angle"),
    "water_depth": role("waterdepth bathymetry wd", "length"),
    "source_depth": role("sourcedepth gundepth", "length"),
    "receiver_depth": role("receiverdepth streamerdepth cabledepth", "length"),
}
_DEPTHS = ("water_depth", "source_depth", "receiver_depth")
_SHOT_POINT_NAMES = ("shotpoint", "sp")
# WGS 84
_EQUATOR_RADIUS_M, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.694380e-3


@dataclass(frozen=True, eq=False)
class Navigation:
    """In order of record number, and in metres."""

    record: Array
    antenna: Array
    """Easting + i·northing."""
    depths: dict[str, Array]
    """Those that it has of `water_depth`, `source_depth` and `receiver_depth`."""
    has_unit: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_navigation(file: NavigationFile, key: str) -> Navigation:
    table = read_table(file, key, fits=having(_ROLES["record"].names))
    found = find_roles(table, _ROLES, file.columns)
    is_geographic = {"longitude", "latitude"} <= found.keys() and bool(
        file.columns.longitude or not {"x", "y"} <= found.keys()
    )
    axes = ["longitude", "latitude"] if is_geographic else ["x", "y"]
    fill_in_order(table, found, ["record", *axes], _ROLES)
    if not file.columns.record and found["record"] in table.matching(_SHOT_POINT_NAMES):
        table.warnings.append(
            f"{found['record'].label} is taken for the field record number, which a shot point need not be. "
            f"Set {key}.columns.record to confirm it or to choose another column."
        )
    arrays = {"record": table.positions(found["record"])}
    for name in axes:
        arrays[name] = table.positions(found[name]) * (1 if is_geographic else _metres(found[name], file))
    if np.any(is_broken := np.nan_to_num(arrays["record"]) % 1 != 0):
        raise table.error(
            f"{found['record'].label} is no whole number, so it is no field record. Set "
            f"{key}.columns.record.",
            int(is_broken.argmax()),
        )
    rows = complete_rows(table, arrays | {"row": np.arange(len(table.lines))}, least=2)
    antenna = rows[axes[0]] + 1j * rows[axes[1]]
    record, first, inverse = np.unique(rows["record"], return_index=True, return_inverse=True)
    if np.any(differs := antenna != antenna[first][inverse]):
        raise table.error(
            f"record {rows['record'][differs.argmax()]:.0f} is given again, at another place. Give the "
            "navigation of one line, with one row for each record.",
            int(rows["row"][differs.argmax()]),
        )
    antenna = _from_degrees(table, antenna[first]) if is_geographic else antenna[first]
    depths = {
        name: np.abs(table.measurements(found[name]))[rows["row"][first]] * _metres(found[name], file)
        for name in _DEPTHS
        if name in found
    }
    return Navigation(
        record,
        antenna,
        {name: _bridged(record, values) for name, values in depths.items() if np.isfinite(values).any()},
        is_geographic or stated_unit(found["x"], "length", file.length_unit) is not None,
        tuple(table.notes),
        tuple(table.warnings),
    )


def _metres(column: Column, file: NavigationFile) -> float:
    unit = stated_unit(column, "length", file.length_unit)
    return unit.factor if unit else 1.0


def _bridged(record: Array, values: Array) -> Array:
    known = np.isfinite(values)
    return np.asarray(np.interp(record, record[known], values[known]))


def _from_degrees(table: Table, degrees: Array) -> Array:
    """Metres east and north of the first fix. Each step has the ellipsoid's radii at its own latitude."""
    if np.abs(degrees.imag).max() > 90 or np.abs(degrees.real).max() > 360:
        raise table.error(
            "its longitudes and latitudes are not in decimal degrees. Give those, or a map grid."
        )
    table.notes.append(
        "Longitudes and latitudes were converted to metres east and north of the first record."
    )
    steps, latitude = np.diff(degrees), np.radians(degrees.imag[1:] + degrees.imag[:-1]) / 2
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    east = np.radians((steps.real + 180) % 360 - 180) * np.cos(latitude) / flattening**0.5
    north = np.radians(steps.imag) * (1 - _ECCENTRICITY_SQUARED) / flattening**1.5
    return np.asarray(np.r_[0, np.cumsum(east + 1j * north)] * _EQUATOR_RADIUS_M)
