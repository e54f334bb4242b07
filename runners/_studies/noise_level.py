"""The noise on flat angle gathers, which depends on the earth and the survey alone."""

from dataclasses import replace

import numpy as np

from runners._forward.noise import noise_scenarios
from runners._forward.operator import AvoOperator
from runners._forward.picking import AvoSettings
from runners._forward.simulation import Simulation
from studymodels.earth import Earth


def for_noise(simulation: Simulation) -> Simulation:
    return replace(simulation, scenarios=noise_scenarios(simulation.scenarios))


def noise_earths(simulation: Simulation) -> list[Earth]:
    """The reference columns whose strongest top reflection the noise is set against."""
    with np.errstate(all="ignore"):
        return list(for_noise(simulation).reference_earths().values())


def noisy_operator(simulation: Simulation, picking: AvoSettings) -> AvoOperator:
    """With the noise of `noise.snr` or `noise.rms`, if there is any."""
    if simulation.noise_rms is not None:
        return replace(simulation.operator(picking), noise_rms=simulation.absolute_noise)
    return simulation.operator(picking, () if simulation.snr is None else noise_earths(simulation))
