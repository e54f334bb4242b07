"""The engine behind any verdict that is drawn from many earths."""

from dataclasses import dataclass, replace

import numpy as np

from runners._forward.operator import AvoOperator
from runners._forward.simulation import Simulation
from runners._sensitivity.response import Response


@dataclass(frozen=True)
class Judge:
    """A run's simulation and response, by the full wave in place of convolution wherever that is possible.

    That convolution is right in the reference earth says nothing of the thinner beds that a search reaches.
    """

    simulation: Simulation
    response: Response

    @classmethod
    def of(cls, simulation: Simulation, response: Response, fullwave: AvoOperator | None) -> "Judge":
        """`fullwave` is from `fullwave_for`."""
        if fullwave is None:
            return cls(simulation, response)
        return cls(replace(simulation, engine=fullwave.engine), response.holding({"engine": fullwave.engine}))

    def with_wider_angles(self, widest_deg: float) -> "Judge | None":
        """At about the same spacing; None if the angles go that far already."""
        acquisition = self.simulation.acquisition
        last, step = acquisition.angles[-1], np.diff(acquisition.angles).mean()
        if widest_deg <= last:
            return None
        added = np.linspace(last, widest_deg, max(round((widest_deg - last) / step), 1) + 1)[1:]
        return self.with_angles([*acquisition.angles_deg, *added.tolist()])

    def with_angles(self, angles_deg: list[float]) -> "Judge":
        wider = self.simulation.acquisition.model_copy(update={"angles_deg": angles_deg})
        return Judge(
            replace(self.simulation, acquisition=wider), self.response.holding({"acquisition": wider})
        )
