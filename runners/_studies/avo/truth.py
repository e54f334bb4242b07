"""Scoring processed gathers against the model that they were shot over."""

from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.synthetic import Synthetic
from runners._processing.line import Line
from runners._processing.records import true_velocity
from runners._studies.avo.measure import Survey
from runners._studies.avo.target import Picks
from studymodels._arrays import Array
from studymodels.avo import fit_avo
from studymodels.forward import zoeppritz_pp

if TYPE_CHECKING:
    from runners._config.schema import Config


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


def velocity_error_pct(line: Line, source: Synthetic) -> float:
    """Of the RMS velocity used at the top of the target in the reference gather; positive if too high."""
    assert line.velocities is not None
    time = source.earth.top_time[0, line.reference, [source.earth.target]]
    used = line.velocities.at(np.array([line.reference]), time).item()
    return 100 * (used / true_velocity(source, line.reference, time).item() - 1)
