"""Amplitude against angle at the top of the zone in each well: as recorded, and modelled for each fluid."""

from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._scenario.conditions import Scenarios
from runners._survey.partial_stacks import stack_label
from runners._wells.loaded import LoadedWell
from runners._wellties.calibration import Calibration, ln_logs
from runners._wellties.stacks import StackLayout
from studymodels._arrays import Array
from studymodels.inversion import sample_logs
from studymodels.inversion._operator import convolved
from studymodels.rock import Fluid, Material, replace_fluid

RECORDED, AS_LOGGED = "seismic", "logs as they are"
_MARGIN = 64


def record_well_avo(
    calibration: Calibration, layout: StackLayout, scenarios: Scenarios, fluid: str, run: Recorder
) -> None:
    """Amplitudes are over each stack's own wavelet, so that they read as reflection coefficients."""
    if not layout.horizons or run.is_sample:
        return
    wavelets, axis = calibration.tie.wavelets, calibration.axis
    peaks = np.abs(wavelets).argmax(axis=1)
    gains = wavelets[np.arange(len(wavelets)), peaks]
    lags = (peaks - wavelets.shape[1] // 2) * axis.step
    wide, ends = axis.padded(_MARGIN), [list(layout.horizons).index(name) for name in layout.zone]
    for well, place, stacks in zip(calibration.wells, calibration.places, calibration.stacks, strict=True):
        top, *base = calibration.horizons_s[place, ends or [0]]
        if not (max(well.time[0], axis.start) < top < min(well.time[-1], axis.times[-1])):
            continue
        wells = {AS_LOGGED: well}
        if base and well.pores:
            in_zone = (well.time >= top) & (well.time <= base[0])
            wells |= {
                name: _filled(well, in_zone, conditions.fluid) for name, conditions in scenarios.items()
            }
        traces = {RECORDED: (axis.times, np.where(stacks == 0, np.nan, stacks))}
        for source, one in wells.items():
            steps = calibration.problem.weights.reflectivity(sample_logs(one.time, ln_logs(one), wide))
            traces[source] = wide.times, convolved(np.nan_to_num(steps), wavelets)
        for source, (times, values) in traces.items():
            picks = [np.interp(top + lag, times, trace) for lag, trace in zip(lags, values, strict=True)]
            angles = {"angle_deg": [stack_label(angles) for angles in layout.angles_deg]}
            amplitude = np.divide(picks, gains, out=np.full(len(gains), np.nan), where=gains != 0)
            run.table(
                "well_avo",
                {"fluid": fluid, "well": well.name, "source": source, **angles, "amplitude": amplitude},
            )


def _filled(well: LoadedWell, in_zone: Array, fluid: Fluid) -> LoadedWell:
    """By Gassmann's equation, in the reservoir samples that it explains."""
    assert well.pores
    logged, pores = Material.from_velocities(well.vp, well.vs, well.rho), well.pores
    with np.errstate(all="ignore"):
        filled, unexplained = replace_fluid(logged, pores.mineral, pores.fluid, fluid, pores.porosity)
        changes = in_zone & pores.is_reservoir & ~unexplained & np.isfinite(filled.vp)
        vp, vs, rho = (np.where(changes, getattr(filled, n), getattr(well, n)) for n in ("vp", "vs", "rho"))
    return replace(well, vp=vp, vs=vs, rho=rho)
