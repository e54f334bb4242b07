"""Scoring processed gathers against the model that they were shot over."""

from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.offsets import Spread
from runners._acquisition.synthetic import Synthetic
from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.records import true_velocity
from runners._processing.steps.traces import Spreading
from runners._studies.avo.measure import Survey
from runners._studies.avo.target import Picks
from studymodels._arrays import Array
from studymodels.avo import fit_avo
from studymodels.forward import zoeppritz_pp

if TYPE_CHECKING:
    from runners._config.schema import Config

_NOTABLE_SHARE = 0.03


def true_values(config: "Config", source: Synthetic, indices: Array, picks: Picks) -> dict[str, Array]:
    """By (case, gather): what noise-free flat gathers, and the top interface alone, would give.

    Both are fitted over the angles that processing left, so that only the amplitudes differ.
    """
    earth, angles = source.earth.columns(indices), config.acquisition.angles
    ideal = Survey(config, config.wavelet.build()).measure(earth)
    interface = config.wavelet.sign * np.moveaxis(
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


def explain_scaling(config: "Config", line: Line, run: Recorder) -> None:
    """Name the two causes that scale A and B alike, since no step's figure shows them."""
    spread, source = config.acquisition, line.source
    if not isinstance(spread, Spread) or not isinstance(source, Synthetic):
        return
    column = source.earth.columns([line.reference])
    above = column.present[0, 0, : column.target]
    impedance = (column.vp * column.rho)[0, 0, : column.target][above]
    passed = np.prod(1 - (np.diff(impedance) / (impedance[1:] + impedance[:-1])) ** 2)
    if spread.transmission and passed < 1 - _NOTABLE_SHARE:
        run.note(
            f"The interfaces above the target pass {passed:.0%} of a vertical wave's amplitude, down and "
            "back. No step undoes that loss; acquisition.transmission=false leaves it out."
        )
    for link, _, velocities in line.stages:
        if isinstance(link.step, Spreading) and velocities and link.step.surface_velocity_m_s is None:
            used, true = velocities.at(np.array([line.reference]), np.zeros(1)).item(), column.vp[0, 0, 0]
            if abs(true / used - 1) > _NOTABLE_SHARE:
                run.warn(
                    f"The spreading step took the shallowest velocity, {used:.0f} m/s, for that at the "
                    f"surface, where the model has {true:.0f} m/s. That scales A by {true / used:.2f}; set "
                    f"{link.key}.surface_velocity_m_s."
                )


def velocity_error_pct(line: Line, source: Synthetic) -> float:
    """Of the RMS velocity used at the top of the target in the reference gather; positive if too high."""
    assert line.velocities is not None
    time = source.earth.top_time[0, line.reference, [source.earth.target]]
    used = line.velocities.at(np.array([line.reference]), time).item()
    return 100 * (used / true_velocity(source, line.reference, time).item() - 1)
