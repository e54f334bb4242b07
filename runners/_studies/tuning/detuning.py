"""A wedge's A and B corrected for tuning, and scored against the thick bed's."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from runners._folder.recorder import Recorder
from runners._scenario.wavelets import WaveletSettings
from runners._studies.tuning.wedge import Wedge
from studymodels._arrays import Array
from studymodels.avo import AvoFit, fit_avo
from studymodels.avo._tuning import detune_gathers

DETUNING_UNITS = {"detuning_limit_m": "m", "detuning_error_pct": "%"}
DETUNING_TOLERANCE = 0.1
# A detuned fit needs a base at the nearest angle, and at this share of them all.
_LEAST_RESOLVED = 1 / 3
# The error in an A or B that is smaller than this is given as a share of this.
_LEAST_TERM = 0.02


class _Corrected(NamedTuple):
    fit: AvoFit
    thickness_s: Array


def record_detuning(wedge: Wedge, wavelet: WaveletSettings, run: Recorder) -> None:
    """The table has the noise, if there is any. The metrics are the method's own error, so they do not.

    The fluid's limits must have been recorded.
    """
    tuning_m, quarter_m = (
        run.metrics[wedge.fluid, name][0] for name in ("tuning_thickness_m", "quarter_wavelength_m")
    )
    wedge, thickness = _dephased(wedge, wavelet), wedge.earth.x
    fit, estimated_s = corrected = _correct(wedge)
    misfits = _misfits(wedge, fit)
    run.table(
        "detuning",
        {
            "fluid": wedge.fluid,
            "thickness_m": thickness,
            "estimated_thickness_ms": 1000 * estimated_s,
            "intercept": fit.intercept,
            "gradient": fit.gradient,
            "intercept_error": fit.errors[0],
            "gradient_error": fit.errors[1],
            "intercept_misfit_pct": 100 * misfits[0],
            "gradient_misfit_pct": 100 * misfits[1],
        },
    )
    clean = corrected if wedge.clean is wedge else _correct(wedge.clean)
    worst = np.abs(_misfits(wedge, clean.fit)).max(axis=0)
    good = thickness[np.logical_and.accumulate(worst[::-1] <= DETUNING_TOLERANCE)[::-1]]
    run.metric(wedge.fluid, "detuning_limit_m", good[0] if len(good) else np.nan, "m")
    above = worst[thickness >= (quarter_m if np.isnan(tuning_m) else tuning_m)]
    run.metric(wedge.fluid, "detuning_error_pct", 100 * above.max() if len(above) else np.nan, "%")


def _dephased(wedge: Wedge, given: WaveletSettings) -> Wedge:
    """Modelling with the zero-phase wavelet gives what a dephasing filter would make of the gathers."""
    if not (given.phase_deg or given.minimum_phase or given.name == "file"):
        return wedge
    wavelet = wedge.operator.wavelet.zero_phase().rotated(90 * (1 - given.sign))
    return replace(wedge, operator=replace(wedge.operator, wavelet=wavelet))


def _correct(wedge: Wedge) -> _Corrected:
    """From the gathers, their picks and the wavelet alone."""
    usable = wedge.measured.usable[0]
    detuned = detune_gathers(wedge.gathers, wedge.picks(), wedge.window.step_s, wedge.operator.wavelet)
    resolved = usable & np.isfinite(detuned.thickness_s)
    enough = (resolved.sum(axis=1) >= _LEAST_RESOLVED * usable.sum(axis=1)) & resolved[:, 0]
    enough &= wedge.earth.x > 0
    fit = fit_avo(detuned.amplitude, wedge.operator.angles_deg, usable & enough[:, None])
    return _Corrected(fit, np.where(enough, detuned.thickness_s[:, 0], np.nan))


def _misfits(wedge: Wedge, fit: AvoFit) -> Array:
    """By (term, thickness), as a share of the thick bed's term on the same angles."""
    angles = wedge.operator.angles_deg
    truth = np.array(fit_avo(wedge.thick.amplitudes[0], angles, wedge.measured.usable[0]).terms)
    return (np.array(fit.terms) - truth) / np.fmax(np.abs(truth), _LEAST_TERM)
