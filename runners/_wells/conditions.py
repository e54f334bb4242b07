"""The temperature and the pore pressure that a zone's depth and its well's header imply."""

from typing import NamedTuple

import numpy as np

from runners._io.wells.logs import WellLogs
from runners._wells.pore_fluid import BRINE
from runners._wells.zone import ZonedLogs

_GRAVITY_M_S2, _AIR_PA = 9.81, 101_325.0
_HIGHEST_RIG_M = 60.0
USUAL_ROCK_KG_M3 = 2200.0
_LAND_C, _SEAFLOOR_C = 15.0, 5.0
_USUAL_GRADIENT_C_KM = 30.0
# A header that implies a gradient outside this holds a placeholder, or another unit.
_CREDIBLE_C_KM = (10.0, 100.0)


class ZoneConditions(NamedTuple):
    temperature_c: float
    pressure_mpa: float
    temperature_basis: str
    pressure_basis: str
    """Each basis is the end of a sentence."""


def zone_conditions(logs: ZonedLogs) -> ZoneConditions:
    """At the middle of the zone, rounded, and within the range of Batzle and Wang's equations."""
    read, header = logs.read, logs.read.header
    water, water_top = sea_depth(read), water_table(read)
    rock_top, middle = water_top + water, float(logs.limits_tvd.mean())
    burial, head = max(middle - rock_top, 0.0), max(middle - water_top, 0.0)

    surface = (
        _SEAFLOOR_C
        if water
        else _LAND_C
        if header.surface_temperature_c is None
        else header.surface_temperature_c
    )
    gradient, source = (
        _USUAL_GRADIENT_C_KM,
        "a usual gradient, as the header has no credible bottom-hole temperature",
    )
    if header.bottom_temperature_c is not None and header.bottom_m is not None:
        bottom = float(logs.path.tvd(np.array([header.bottom_m]))[0]) - rock_top
        measured = 1000 * (header.bottom_temperature_c - surface) / max(bottom, 1.0)
        if _CREDIBLE_C_KM[0] <= measured <= _CREDIBLE_C_KM[1]:
            gradient, source = (
                measured,
                f"from the header's bottom-hole temperature of {header.bottom_temperature_c:.0f} °C",
            )
    return ZoneConditions(
        round(float(np.clip(surface + gradient * burial / 1000, 0, 350)), 1),
        round(min((_AIR_PA + float(BRINE.rho) * _GRAVITY_M_S2 * head) / 1e6, 150.0), 1),
        f"{surface:.0f} °C at the {'seafloor' if water else 'surface'} and {gradient:.1f} °C/km "
        f"over {burial:.0f} m, {source}",
        f"hydrostatic under {head:.0f} m of brine, with no overpressure",
    )


def lithostatic_mpa(logs: ZonedLogs) -> float:
    """The weight of any sea, and of rock of a usual density, on the middle of the zone."""
    water = sea_depth(logs.read)
    burial = max(float(logs.limits_tvd.mean()) - water_table(logs.read) - water, 0.0)
    return (_AIR_PA + _GRAVITY_M_S2 * (float(BRINE.rho) * water + USUAL_ROCK_KG_M3 * burial)) / 1e6


def sea_depth(logs: WellLogs) -> float:
    return max(-(logs.ground_m or 0.0), 0.0)


def water_table(logs: WellLogs) -> float:
    """The vertical depth of the sea's surface or of the ground; 0 if the header does not tell."""
    if logs.elevation_m is None:
        return 0.0
    height = logs.elevation_m - max(logs.ground_m or 0.0, 0.0)
    # More than a rig's height is a hill whose own height is not given.
    return height if 0 <= height <= _HIGHEST_RIG_M else 0.0
