"""The log curves that studies use: their usual names, their units and their physical ranges."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from runners._io.tables.quantities import KnownQuantity, measurement_unit, stated_unit
from runners._io.tables.table import Column, Table, simple_name
from runners._io.tables.units import Unit, find_unit, unit_named
from studymodels._arrays import Array
from studymodels.rock import gardner_density

_VELOCITY_UNITS = ("m/s", "km/s", "ft/s", "us/ft", "us/m")
_FRACTION_UNITS = ("fraction", "percent")


@dataclass(frozen=True)
class Curve:
    """`names` are the usual mnemonics, the best first."""

    kind: KnownQuantity
    names: str


CURVES = {
    "vp": Curve(
        KnownQuantity("P velocity", "velocity", _VELOCITY_UNITS, (1300, 7300), (500, 8500)),
        "vp pvel velp pwave pvelocity pwavevelocity dtco dtc dt dtp dt4p dtcomp batc ac actc dt24 dtln dtlf "
        "sonic pslowness psonic vel velocity",
    ),
    "vs": Curve(
        KnownQuantity("S velocity", "velocity", _VELOCITY_UNITS, (150, 4200), (50, 5000)),
        "vs svel vels swave svelocity swavevelocity dtsm dts dt4s dtsh dtshear acs bats sslowness ssonic",
    ),
    "rho": Curve(
        KnownQuantity("density", "density", ("g/cc", "kg/m3"), (1200, 3200), (950, 3600)),
        "rhob rhoz rho den dens density bulkdensity zden zdnc denb rho8 robb sbd2 dldn",
    ),
    "gr": Curve(
        KnownQuantity("gamma ray", "radioactivity", ("api",), (0, 2000), (0, 2000)),
        "gr gammaray gamma grc ecgr cgr hcgr sgr hsgr gam gamn gsgr grd grs",
    ),
    "vsh": Curve(
        KnownQuantity("shale fraction", "fraction", _FRACTION_UNITS, (0, 1), (0, 1)),
        "vsh vshale vcl vclay vwcl vshgr shale clay",
    ),
    "porosity": Curve(
        KnownQuantity("porosity", "fraction", _FRACTION_UNITS, (0, 0.85), (0, 0.9)),
        "phit phi por port porosity totalporosity tpor phie pore pige effectiveporosity",
    ),
    "sw": Curve(
        KnownQuantity("water saturation", "fraction", _FRACTION_UNITS, (0, 1), (0, 1)),
        "sw swt swe suwi watersaturation",
    ),
}
# Endings that an edited copy of a curve is given.
_EDITED = (
    "log",
    "ed",
    "edit",
    "edited",
    "corr",
    "final",
    "fin",
    "merge",
    "merged",
    "insitu",
    "raw",
    "cs",
    "1",
)


def candidates(table: Table, curve: Curve) -> list[Column]:
    """The columns whose name suggests this curve, and whose unit does not rule it out; the best first."""
    names, quantity = curve.names.split(), curve.kind.quantity
    columns = table.matching([*names, *(name + ending for name in names for ending in _EDITED)], quantity)
    units = [find_unit(column.unit) for column in columns]
    return [
        column
        for column, unit in zip(columns, units, strict=True)
        if column.is_numeric and (unit is None or unit.quantity == quantity or quantity == "fraction")
    ]


def lookalikes(table: Table, curve: Curve) -> list[Column]:
    """The columns whose name only starts as this curve's does, such as DTS_RUN2."""
    names = curve.names.split()
    firsts = {column: re.split(r"[\W_]", column.name.casefold())[0] for column in table.columns}
    return [column for column, first in firsts.items() if first in names and column.is_numeric]


def curve_units(
    table: Table, curves: Mapping[str, tuple[Column, Array]], overrides: Mapping[str, str | None]
) -> dict[str, Unit]:
    """The unit of each curve. Where the values suit two, the density settles Vp's, and Vp's settles Vs's."""
    units: dict[str, Unit] = {}
    for name in sorted(curves, key=lambda name: name != "rho"):
        column, values = curves[name]
        likely = units.get("vp")
        if name == "vp" and "rho" in units:
            likely = _unit_that_suits_density(values, units["rho"].to_si(curves["rho"][1]))
        units[name] = _curve_unit(table, column, values, name, overrides.get(name), likely)
    return units


def _unit_that_suits_density(vp: Array, rho: Array) -> Unit | None:
    """Feet for metres put Gardner's density out by a third, which no common rock does."""
    if not np.any(vp > 0):
        return None
    median, density = np.median(vp[vp > 0]), np.nanmedian(rho)
    units = map(unit_named, _VELOCITY_UNITS)
    return next((u for u in units if abs(density / gardner_density(u.to_si(median)) - 1) < 0.12), None)


def _curve_unit(
    table: Table, column: Column, values: Array, name: str, override: str | None, likely: Unit | None
) -> Unit:
    kind, key = CURVES[name].kind, f"{table.section}.units.{name}"
    if kind.quantity == "radioactivity":  # Only its range matters, so any scale will do.
        return unit_named("api")
    if kind.quantity == "fraction" and not override:
        return _fraction_unit(table, column, values, key)
    if kind.quantity == "velocity" and simple_name(column.name).startswith("dt"):
        kind = KnownQuantity(kind.title, kind.quantity, ("us/ft", "us/m"), kind.typical, kind.possible)
    return measurement_unit(table, column, values, kind, override, key, likely)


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
