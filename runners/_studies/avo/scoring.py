"""Scoring processed gathers against the model that they were shot over."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.spreads import Spread
from runners._processing.line import Line
from runners._processing.steps.traces import Spreading
from runners._studies.avo.target import Picks
from runners._survey.truth import Truth
from studymodels._arrays import Array
from studymodels.avo import fit_avo
from studymodels.forward import zoeppritz_pp

_NOTABLE_SHARE = 0.03


def true_values(truth: Truth, indices: Array, picks: Picks) -> dict[str, Array]:
    """By (case, gather): what noise-free flat gathers, and the top interface alone, would give.

    Both are fitted over the angles that processing left, so that only the amplitudes differ.
    """
    earth, angles = truth.earth.columns(indices), picks.angles_deg
    ideal = truth.simulation.operator(picks.settings).measure(earth)
    interface = picks.sign * np.moveaxis(
        zoeppritz_pp(*earth.top_interface(), angles[:, None, None]).real, 0, -1
    )
    values = {"critical_deg": ideal.critical_deg}
    for name, amplitudes in (("ideal", ideal.amplitudes), ("interface", interface)):
        fit = fit_avo(amplitudes, angles, picks.usable)
        values |= {
            f"{name}_amplitude": amplitudes,
            f"{name}_intercept": fit.intercept,
            f"{name}_gradient": fit.gradient,
        }
    return values


def explain_scaling(truth: Truth, line: Line, run: Recorder) -> None:
    """Name the two causes that scale A and B alike, since no step's figure shows them."""
    spread = truth.simulation.acquisition
    if not isinstance(spread, Spread):
        return
    column = truth.earth.columns([line.reference])
    above = column.present[0, 0, : column.target]
    impedance = (column.vp * column.rho)[0, 0, : column.target][above]
    passed = np.prod(1 - (np.diff(impedance) / (impedance[1:] + impedance[:-1])) ** 2)
    if spread.transmission and passed < 1 - _NOTABLE_SHARE:
        run.note(
            f"The interfaces above the target pass {passed:.0%} of a vertical wave's amplitude, down and "
            "back. No step undoes that loss; acquisition.transmission=false leaves it out."
        )
    for link, _, velocities, _ in line.stages:
        if isinstance(link.step, Spreading) and velocities and link.step.surface_velocity_m_s is None:
            used, true = velocities.at(np.array([line.reference]), np.zeros(1)).item(), column.vp[0, 0, 0]
            if abs(true / used - 1) > _NOTABLE_SHARE:
                run.warn(
                    f"The spreading step took the shallowest velocity, {used:.0f} m/s, for that at the "
                    f"surface, where the model has {true:.0f} m/s. That scales A by {true / used:.2f}; set "
                    f"{link.key}.surface_velocity_m_s."
                )


def velocity_error_pct(line: Line, truth: Truth) -> float:
    """Of the RMS velocity used at the top of the target in the reference gather; positive if too high."""
    assert line.velocities is not None
    time = truth.earth.top_time[0, line.reference, [truth.earth.target]]
    used = line.velocities.at(np.array([line.reference]), time).item()
    return 100 * (used / truth.rms_velocity(line.reference, time).item() - 1)
