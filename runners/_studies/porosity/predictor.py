"""The three methods as one trained object: the impedance line, the regression and the network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from runners._studies.porosity.settings import IMPEDANCE, LOGS, LogName
from studymodels._arrays import Array
from studymodels.prediction import ATTRIBUTES, TrainingLog, Transform

METHODS = (IMPEDANCE, "linear", "pnn")
_SCALE_FREE = {"phase", "cosine_phase", "frequency", "average_frequency", "dominant_frequency", "time"}


@dataclass(frozen=True, eq=False)
class Predictor:
    log: LogName
    transform: Transform
    line: tuple[float, float]
    """Slope and intercept of the log against impedance."""

    @property
    def attributes(self) -> list[str]:
        return [term.attribute for term in self.transform.terms]

    @property
    def reads_amplitude(self) -> bool:
        """Whether the result depends on how the seismic is scaled."""
        return bool(set(self.attributes) & (set(ATTRIBUTES) - _SCALE_FREE))

    def apply(self, attributes: Mapping[str, Array], where: Array) -> dict[str, Array]:
        """`outside`, `linear`, `pnn` and, given impedance, that method and `zp`; NaN outside the mask."""
        results = self.transform.apply(attributes, where)
        if IMPEDANCE in attributes:
            results[IMPEDANCE] = np.where(where, np.polyval(self.line, attributes[IMPEDANCE]), np.nan)
            results["zp"] = np.where(where, attributes[IMPEDANCE], np.nan)
        return results | {m: results[m].clip(0, LOGS[self.log].greatest) for m in METHODS if m in results}


def impedance_line(logs: Sequence[TrainingLog]) -> tuple[float, float]:
    impedance = np.concatenate([log.attributes[IMPEDANCE][log.samples] for log in logs])
    return straight_line(impedance, np.concatenate([log.target[log.samples] for log in logs]))


def straight_line(x: Array, y: Array) -> tuple[float, float]:
    """Slope and intercept by least squares; level if `x` is constant."""
    slope = float(np.mean((x - x.mean()) * y) / (x.var() or 1))
    return slope, float(y.mean() - slope * x.mean())
