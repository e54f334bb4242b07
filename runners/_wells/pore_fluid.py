"""What the pores held when the well was logged, as far as its logs show."""

from typing import NamedTuple

import numpy as np

from runners._wells.examined import ExaminedLogs
from runners._wells.flags import curve_of
from studymodels._arrays import Array, Values
from studymodels.rock import Fluid, mix_fluids
from studymodels.wells import _quick_look as quick_look
from studymodels.wells import density_porosity
from studymodels.wells._petrophysics import brine_density, brine_vs, mineral_of
from studymodels.wells._series import long_runs, running_mean, within

# Ordinary fluids, since a well is conditioned before a run's own are known.
BRINE, _OIL, _GAS = Fluid(2.7e9, 1030.0), Fluid(1.0e9, 800.0), Fluid(0.06e9, 200.0)
USUAL_SW = {"oil": 0.2, "gas": 0.1}
"""Those of the standard scenarios, for a well with no saturation log."""
WET = 0.8
"""A logged water saturation under this shows hydrocarbons."""
SURELY_PAY = 0.5
"""The same for one from resistivity, with its guessed constants."""
# Above this, a quick look cannot tell hydrocarbon from none, and a trace of gas would change Vp greatly.
_ARCHIE_WET = 0.7
_BED_M = 2.0


class Pay(NamedTuple):
    """By sample."""

    saturation: Array
    """Of hydrocarbon."""
    is_gas: Array

    def fluid(self, rows: Array) -> Fluid:
        held, is_gas = self.saturation[rows], self.is_gas[rows]
        return mix_fluids(BRINE, _OIL, _GAS, held * ~is_gas, held * is_gas)


def total_porosity(logs: ExaminedLogs, fluid_rho: Values = BRINE.rho) -> Array:
    """As logged, or else from the sound density."""
    logged, rho = curve_of(logs.read, "porosity"), curve_of(logs.read, "rho")
    return np.where(
        np.isnan(logged), density_porosity(rho, mineral_of(logs.lithology).rho, fluid_rho), logged
    )


def likely_porosity(logs: ExaminedLogs) -> Array:
    """As `total_porosity`, and where that is unknown, from Vp."""
    porosity, rho = total_porosity(logs), brine_density(logs.read.curves["vp"], logs.lithology)
    return np.where(
        np.isnan(porosity), density_porosity(rho, mineral_of(logs.lithology).rho, BRINE.rho), porosity
    )


def resistivity_sw(logs: ExaminedLogs, is_gas: Array) -> Array:
    """Archie's saturation, which is 1 in shale and in tight rock; NaN without resistivity and porosity."""
    resistivity = curve_of(logs.read, "resistivity")
    if np.isnan(resistivity).all():
        return resistivity
    porosity = total_porosity(logs)
    # Rw needs wet rock, which the density log may not reach.
    wet = np.where(logs.crossover, np.nan, likely_porosity(logs))
    rw = logs.rw_ohm_m or quick_look.water_resistivity(logs.read.depth, resistivity, wet, logs.shale)
    # Hydrocarbon lightens the rock, so porosity and saturation are found together.
    for _ in range(3):
        sw = quick_look.archie_saturation(resistivity, porosity, rw)
        porosity = total_porosity(logs, sw * BRINE.rho + (1 - sw) * np.where(is_gas, _GAS.rho, _OIL.rho))
    is_wet = (sw > _ARCHIE_WET) | (logs.shale > quick_look.SHALY) | (porosity < quick_look.LEAST_POROSITY)
    return np.where(is_wet & np.isfinite(sw), 1.0, sw)


def pay_along(logs: ExaminedLogs) -> Pay:
    """From the saturation log, else resistivity, the gas crossover, or a Vp/Vs that only gas explains."""
    depth, logged = logs.read.depth, curve_of(logs.read, "sw")
    vp, vs = curve_of(logs.read, "vp"), curve_of(logs.read, "vs")
    low_ratio = (vp > 2200) & (vp < 1.65 * vs) & (vs > 1.12 * brine_vs(vp, logs.lithology))
    is_gas = logs.crossover | (running_mean(depth, 1.0 * low_ratio, _BED_M) > 0.5)
    archie = resistivity_sw(logs, is_gas)
    resistive = within(len(depth), long_runs(depth, archie < SURELY_PAY, _BED_M))
    guessed = np.where(resistive, archie, np.where(is_gas & ~(archie > _ARCHIE_WET), USUAL_SW["gas"], 1.0))
    sw = np.where(np.isnan(logged), guessed, logged)
    return Pay(np.where((sw < WET) & (logs.shale <= quick_look.SHALY), 1 - sw, 0.0), is_gas)
