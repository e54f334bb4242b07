"""The engine behind any verdict that is drawn from many earths."""

from dataclasses import dataclass, replace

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
