"""The times at which an engine gives its traces."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.earth._earth import per_case


@dataclass(frozen=True)
class Window:
    """The times at which an engine gives its traces. The default is one sample, at the top of the target.

    Parameters
    ----------
    start_s : float or ndarray, shape (case,) or (case, column)
        The time of the first sample after the top of the target, in seconds. It may be negative.
    step_s : float or ndarray, shape (case,) or (case, column)
        The sample interval in seconds.
    count : int
        The number of samples.
    moveout_s : ndarray, shape (case, angle), optional
        A time by which each trace is delayed, in seconds. By default the gathers are flat.
    """

    start_s: Values = 0.0
    step_s: Values = 0.0
    count: int = 1
    moveout_s: Array | None = None

    @property
    def lags_s(self) -> Array:
        """The time after the top of the target, by (case, column, sample)."""
        return per_case(self.start_s)[..., None] + per_case(self.step_s)[..., None] * np.arange(self.count)
