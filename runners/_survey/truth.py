"""The earth behind a modelled survey. Only what scores a result is given it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from runners._forward.recording import true_rms_velocity
from runners._forward.simulation import Simulation
from studymodels._arrays import Array, Values
from studymodels.earth import Earth


@dataclass(frozen=True, eq=False)
class Truth:
    earth: Earth
    """A column for each gather, except where the line was shot by finite differences."""
    simulation: Simulation
    fluid: str

    @property
    def for_verdicts(self) -> Earth:
        """Without the steps of a given overburden, whose assumed densities must not decide a class."""
        simulation = self.simulation
        return (
            simulation.model.earth(simulation.scenarios[self.fluid])
            if simulation.burden.is_given
            else self.earth
        )

    @property
    def known(self) -> dict[str, Array]:
        """Values that the layers do not show, by name."""
        return self.simulation.model._known(self.simulation.scenarios[self.fluid], self.earth)

    @property
    def metrics(self) -> dict[str, Values]:
        """The model's own outputs."""
        return self.simulation.model.metrics(self.simulation.scenarios[self.fluid])

    def rms_velocity(self, index: int, time_s: Any) -> Any:
        """Under one gather."""
        column = self.earth.columns([index])
        tops, vrms, deepest = column.top_time[0, 0, 1:], true_rms_velocity(column)[0], column.vp[0, 0, -1]
        sums = np.interp(time_s, np.r_[0, tops], np.r_[0, vrms**2 * tops])
        time_s = np.maximum(time_s, 1e-9)
        return np.sqrt(
            np.maximum(sums + deepest**2 * np.maximum(time_s - tops[-1], 0), 1e-9 * vrms[0] ** 2) / time_s
        )
