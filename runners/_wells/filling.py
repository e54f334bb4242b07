"""The second half of conditioning: a value, and its error, for each sample that is missing or rejected."""

from typing import NamedTuple

import numpy as np

from runners._wells.examined import ExaminedLogs
from runners._wells.flags import curve_of
from runners._wells.pore_fluid import BRINE, Pay
from studymodels._arrays import Array
from studymodels._interpolation import bridged
from studymodels.wells._petrophysics import brine_density, brine_vs
from studymodels.wells._prediction import UNCALIBRATED, calibration, in_situ, vp_from_others
from studymodels.wells._series import runs, span_means, within

# A straight line across a gap this short is as good as any prediction.
_SHORT_M, _SHORT_ERROR = 3.0, 0.03


class Filled(NamedTuple):
    """One log without gaps, by sample."""

    values: Array
    error: Array
    """The relative standard error; 0 where the log is sound."""
    unrepaired: Array
    """Whether the sample was rejected, but nothing sound could take its place."""
    scale: Array
    """What the empirical line is multiplied by."""
    calibrated: Array
    """Whether that scale is from the same lithology and fluid."""


def filled_vp(logs: ExaminedLogs, pay: Pay) -> Filled:
    """Rejected samples come from the other logs where those predict Vp. Gaps are bridged in slowness."""
    depth, sound, rejected = logs.read.depth, logs.read.curves["vp"], logs.flags.rejected("vp")
    missing = np.isnan(sound)
    vp, error = np.where(missing, 1 / bridged(1 / sound, depth), sound), missing * UNCALIBRATED["vp"]
    elastic = [curve_of(logs.read, curve) for curve in ("vs", "rho")]
    unrepaired = np.zeros(len(depth), bool)
    for start, stop in runs(rejected):
        gap = slice(start, stop)
        if depth[stop - 1] - depth[start] <= _SHORT_M:
            error[gap] = _SHORT_ERROR
        elif fit := vp_from_others(depth, sound, gap, elastic, [logs.shale, pay.saturation]):
            vp[gap], error[gap] = fit
        else:
            unrepaired[gap] = True
    # A stuck log is no worse than another straight line; steel is.
    vp = np.where(unrepaired & logs.flags.of("vp", "stuck"), logs.original.curves["vp"], vp)
    return Filled(vp, error, unrepaired, np.ones(len(depth)), rejected & ~unrepaired)


def filled_from_vp(logs: ExaminedLogs, curve: str, vp: Filled, pay: Pay, zone: slice) -> Filled:
    """`vs` or `rho`, from the line of each sample's lithology, allowing for its fluid."""
    sound, count = curve_of(logs.read, curve), len(logs.tvd)
    missing = np.isnan(sound)
    if not missing.any():
        return Filled(sound, np.zeros(count), missing, np.ones(count), missing)
    has_pay = pay.saturation > 0
    line = _prediction(logs, curve, vp.values, pay)
    misfit = np.where(logs.predicted("vp"), np.nan, np.log(sound / line))
    # With no shale log, the rock around a reservoir may be its seal, so neither calibrates the other.
    reservoir = has_pay.copy()
    reservoir[zone] = True
    kind = 2 * logs.clean_rock + (reservoir & ~logs.shale_is_known.any())
    fit = calibration(logs.read.depth, misfit, logs.shale, kind, has_pay, UNCALIBRATED[curve])
    # Scaling must not carry Vs to where Poisson's ratio is negative.
    predicted = np.minimum(line * fit.scale, vp.values / np.sqrt(2) if curve == "vs" else np.inf)
    # Nothing is gained by predicting one stuck log from another, and mending only a run's ends makes steps.
    stuck = missing & logs.flags.of(curve, "stuck")
    spans = runs(stuck)
    unrepaired = (stuck & vp.unrepaired) | within(
        count, spans[span_means(1.0 * vp.unrepaired, *spans.T) > 0.5]
    )
    values = np.where(missing & ~unrepaired, predicted, curve_of(logs.original, curve))
    return Filled(values, missing * fit.error, unrepaired, fit.scale, fit.own)


def _prediction(logs: ExaminedLogs, curve: str, vp: Array, pay: Pay) -> Array:
    line = (brine_vs if curve == "vs" else brine_density)(vp, logs.lithology)
    if len(rows := np.flatnonzero(pay.saturation > 0)):
        given = {name: curve_of(logs.read, name)[rows] for name in ("vs", "rho", "porosity")}
        given[curve] = np.full(len(rows), np.nan)
        lithology = {name: np.asarray(share)[rows] for name, share in logs.lithology.items()}
        vs, rho, _ = in_situ(
            vp[rows], given["vs"], given["rho"], given["porosity"], lithology, pay.fluid(rows), BRINE
        )
        line[rows] = vs if curve == "vs" else rho
    return line
