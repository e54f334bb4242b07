"""The unit of a log: the user's, else the file's if the values bear it out, else the one that they show."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from runners._io.tables.quantities import measurement_unit, stated_unit
from runners._io.tables.table import Column, Table, simple_name
from runners._io.tables.units import Unit, bore_unit, unit_named
from runners._io.wells.log_curves import CURVES, VELOCITY_UNITS
from studymodels._arrays import Array
from studymodels.rock import gardner_density

_FEWEST_TO_CORRELATE = 20


def curve_unit(
    table: Table, name: str, column: Column, values: Array, override: str | None, known: Mapping[str, Array]
) -> Unit:
    """`known` holds the curves read so far, by row and in SI units: density settles Vp, and Vp settles Vs."""
    kind, key = CURVES[name].kind, f"{table.section}.units.{name}"
    if override:
        return unit_named(override)
    if kind.quantity == "fraction":
        return _fraction_unit(table, column, values, key)
    if name in ("caliper", "bit_size"):
        return bore_unit(column.unit_label("length"), float(np.nanmedian(values)))
    if name == "drho":
        in_kg = np.nanpercentile(np.abs(values), 75) > 1
        return stated_unit(column, "density", None) or unit_named("kg/m3" if in_kg else "g/cc")
    if len(kind.units) == 1:
        return unit_named(kind.units[0])
    is_named_slowness = kind.quantity == "velocity" and simple_name(column.name).startswith("dt")
    if name == "vs" and "vp" in known and not stated_unit(column, "velocity", None):
        suiting = _units_that_suit_vp(values, known["vp"])
        if len(suiting) > 1:
            suiting = [unit for unit in suiting if unit.is_slowness == is_named_slowness] or suiting
        if len(suiting) == 1:
            table.notes.append(
                f"{column.label} has no known unit. Beside the P log, its values show that it is in "
                f"{suiting[0].name}."
            )
            return suiting[0]
        if suiting:
            kind = replace(kind, units=[unit.name for unit in suiting])
            return measurement_unit(table, column, values, kind, None, key)
    if is_named_slowness:
        kind = replace(kind, units=("us/ft", "us/m"))
    likely = _unit_that_suits_density(values, known["rho"]) if name == "vp" and "rho" in known else None
    unit = measurement_unit(table, column, values, kind, None, key, likely)
    if name == "vs" and not stated_unit(column, "velocity", None) and "vp" in known:
        table.warnings.append(
            f"{column.label} has no unit, and in none does it give a usual Vp/Vs. It is read as {unit.name}; "
            f"check that it is a shear log, and set {key}."
        )
    return unit


def _units_that_suit_vp(vs: Array, vp: Array) -> list[Unit]:
    """The units in which a shear log gives the Vp/Vs of rock, and rises where Vp does."""
    both = (vs > 0) & (vp > 0) & np.isfinite(vp)
    vs, vp = (vs[both], vp[both]) if both.any() else (vs[vs > 0], vp[vp > 0])
    if not len(vs) or not len(vp):
        return []
    # A band round Castagna's mudrock line that holds gas sands above it, and soft shales under it.
    usual_vp = np.median(vp)
    mudrock = (usual_vp - 1360) / 1.16
    low, high = max(0.6 * mudrock, 80), min(0.75 * usual_vp, 1.5 * max(mudrock, 0) + 700)
    units = [unit for unit in map(unit_named, VELOCITY_UNITS) if low <= unit.to_si(np.median(vs)) <= high]
    if len(units) > 1 and both.sum() >= _FEWEST_TO_CORRELATE and np.ptp(vs) > 0 and np.ptp(vp) > 0:
        # Gas turns the sign round at the top of a sand, so it is taken from sample to sample.
        together = np.sign(np.diff(vs)) * np.sign(np.diff(vp))
        if abs(together.sum()) > 3 * np.sqrt(np.count_nonzero(together)):
            units = [unit for unit in units if unit.is_slowness == (together.sum() < 0)] or units
    return units


def _unit_that_suits_density(vp: Array, rho: Array) -> Unit | None:
    """Feet for metres put Gardner's density out by a third, which no common rock does."""
    if not np.any(vp > 0) or np.isnan(rho).all():
        return None
    median, density = np.median(vp[vp > 0]), np.nanmedian(rho)
    units = map(unit_named, VELOCITY_UNITS)
    with np.errstate(invalid="ignore"):  # All but one of the units are wrong, and out of Gardner's range.
        return next((u for u in units if abs(density / gardner_density(u.to_si(median)) - 1) < 0.12), None)


def _fraction_unit(table: Table, column: Column, values: Array, key: str) -> Unit:
    """The values decide, since percent and fraction are often mislabelled and cannot be confused."""
    stated = stated_unit(column, "fraction", None)
    # In clean rock, most of a shale log is near zero in either unit.
    bears_out_label = stated == unit_named("percent") and np.nanmax(values) > 5
    unit = unit_named("percent" if bears_out_label or np.nanpercentile(values, 90) > 1.5 else "fraction")
    if stated and stated != unit:
        table.warnings.append(
            f"{column.label} is labelled {column.unit_label('fraction')}, but its values reach "
            f"{np.nanmax(values):g}, so it is read as {unit.name}. Set {key} to overrule this."
        )
    return unit
