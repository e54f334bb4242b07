"""The times at which an engine gives its traces."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.earth._earth import per_case


@dataclass(frozen=True)
class Window:
    """`count` samples, `step_s` apart, from `start_s` after the top of the target.

    Start and step are numbers, or arrays by case or by (case, column). The default is the top itself.
    """

    start_s: Values = 0.0
    step_s: Values = 0.0
    count: int = 1
    moveout_s: Array | None = None
    """By (case, angle), a time by which each trace is delayed; None for flat gathers."""

    @property
    def lags_s(self) -> Array:
        """The time after the top of the target, by (case, column, sample)."""
        return per_case(self.start_s)[..., None] + per_case(self.step_s)[..., None] * np.arange(self.count)
