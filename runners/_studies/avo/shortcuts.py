"""Whether the many cases of a sampled log may take the full wave's shortcuts."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.fullwave import Fullwave
from runners._forward.simulation import Simulation
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.response import Response
from runners._sensitivity.sequence import sobol_points
from runners._sensitivity.settings import Problem
from studymodels._streams import DesignStream

_FEWEST_LAYERS, _CHECKED_CASES = 64, 16
# Three quarters of what is promised, since the cases that are checked are few.
_MOST_ERROR = 0.0015


def quickened(simulation: Simulation, response: Response, problem: Problem, run: Recorder) -> Response:
    """The response with shortcuts, if on some of the problem's cases they keep A and B. Else as it is."""
    engine, earth = simulation.engine, simulation.reference_earth()
    if not isinstance(engine, Fullwave) or engine.shortcuts is not None:
        return response
    if earth.names or earth.shape[2] < _FEWEST_LAYERS:
        return response
    quick = response.holding({"engine.shortcuts": True})
    columns = [(fluid, name) for fluid in simulation.scenarios.fluids for name in ("intercept", "gradient")]
    shares = next(
        sobol_points(len(problem.factors), 0, _CHECKED_CASES, problem.rng(DesignStream.SEARCH_POINTS))
    )
    exact, rough = (Evaluator(one, problem.factors, columns)(shares)["values"] for one in (response, quick))
    error = np.fmax.reduce(np.abs(rough - exact), axis=None)
    if not error <= _MOST_ERROR:
        return response
    run.note(
        "In sampled cases, the full wave takes the shortcuts of engine.shortcuts. On "
        f"{_CHECKED_CASES} of them, that moved A and B by {error:.4f} at most."
    )
    return quick
