"""What the full wave makes of a tuning study that is run by convolution."""

from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.tuning.beds import Beds
from runners._studies.tuning.detuning import record_detuning
from runners._studies.tuning.limits import LIMIT_UNITS, TuningCurve
from runners._studies.tuning.wedge import Wedge
from studymodels._arrays import Array


def record_limits(beds: Beds, wedge: Wedge, run: Recorder) -> TuningCurve:
    curve = TuningCurve(beds, wedge.fluid, wedge.operator.wavelet)
    for name, value in curve.limits().items():
        run.metric(wedge.fluid, name, value, LIMIT_UNITS[name])
    thick = wedge.thick.two_term
    run.metric(wedge.fluid, "thick_intercept", thick.intercept)
    run.metric(wedge.fluid, "thick_gradient", thick.gradient)
    return curve


class FullwaveVerdicts:
    """A wedge thins to nothing, so convolution's error is always material somewhere in it."""

    def __init__(self, beds: Beds) -> None:
        self._beds, self._found = beds, Recorder.of_sample()
        self._terms: list[Array] = []

    def add(self, wedge: Wedge) -> Wedge:
        """Measure one fluid's wedge, whose operator is the full wave's, and return it without noise."""
        wedge = wedge.clean
        beds = replace(self._beds, simulation=replace(self._beds.simulation, engine=wedge.operator.engine))
        record_limits(beds, wedge, self._found)
        record_detuning(wedge, beds.simulation.scenarios.wavelet, self._found)
        self._terms.append(np.array(wedge.measured.two_term.terms)[:, 0])
        return wedge

    def record(self, run: Recorder) -> None:
        for (fluid, name), (value, unit) in self._found.metrics.items():
            run.table("fullwave_metrics", {"fluid": fluid, "metric": name, "value": value, "unit": unit})
        intercept, gradient = np.swapaxes(self._terms, 0, 1)
        run.arrays("fullwave_avo", intercept=intercept, gradient=gradient)
        run.facts["overruled"] = (
            "Convolution errs in thin beds, so the limits, classes, look-alikes and detuning errors stated "
            "here are the full wave's; the avo, tuning, detuning and metrics tables are convolution's."
        )
