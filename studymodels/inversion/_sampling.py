"""Logs on the seismic's time axis, with NaN where they are missing."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import dct, idct

from studymodels._arrays import Array
from studymodels._interpolation import bridged
from studymodels.wells import log_in_time

_REFINEMENT = 4
_REACH = 4  # of the anti-alias filter, in samples
_LAGS = np.arange(-_REACH * _REFINEMENT, _REACH * _REFINEMENT + 1)
_ANTI_ALIAS = np.sinc(_LAGS / _REFINEMENT) * np.kaiser(len(_LAGS), 5)
_LOW_PASS_POWER = 6


@dataclass(frozen=True)
class TimeAxis:
    """Evenly spaced two-way times.

    Parameters
    ----------
    start, step : float
        The first time and the sample interval, in seconds.
    count : int
        The number of samples.
    """

    start: float
    step: float
    count: int

    @property
    def times(self) -> Array:
        """The time of each sample."""
        return self.start + self.step * np.arange(self.count)

    def between(self, first_s: float, last_s: float) -> slice:
        """The samples from one time to another.

        Parameters
        ----------
        first_s, last_s : float
            In seconds, both included.

        Returns
        -------
        slice
            Cut to the axis, and empty if no sample lies there.
        """
        first, last = (np.array([first_s, last_s]) - self.start) / self.step
        begin, end = np.clip([np.ceil(first - 1e-6), np.floor(last + 1e-6) + 1], 0, self.count).astype(int)
        return slice(int(begin), int(max(begin, end)))

    def part(self, samples: slice) -> "TimeAxis":
        """The axis of a run of samples.

        Parameters
        ----------
        samples : slice
            With a start and a stop, as `between` gives.

        Returns
        -------
        TimeAxis
            With the same step.
        """
        return TimeAxis(self.start + samples.start * self.step, self.step, samples.stop - samples.start)

    def padded(self, samples: int) -> "TimeAxis":
        """The same axis with more samples at both ends.

        Parameters
        ----------
        samples : int
            The number to add at each end.

        Returns
        -------
        TimeAxis
            With the same step.
        """
        return TimeAxis(self.start - samples * self.step, self.step, self.count + 2 * samples)


def sample_logs(time_s: Array, logs: Array, axis: TimeAxis) -> Array:
    """Resample logs to the seismic's times, through an anti-alias filter.

    Parameters
    ----------
    time_s : ndarray, shape (point,)
        The two-way time of each sample of the logs, in seconds, rising.
    logs : ndarray, shape (curve, point)
        With NaN in their gaps.
    axis : TimeAxis
        The times of the seismic.

    Returns
    -------
    ndarray, shape (curve, sample)
        NaN in the gaps, and outside the logs.
    """
    fine_axis = TimeAxis(axis.start, axis.step / _REFINEMENT, (axis.count - 1) * _REFINEMENT + 1)
    fine_times = fine_axis.padded(len(_LAGS) // 2).times
    fine = np.array([log_in_time(time_s, log, fine_times) for log in logs])
    windows = sliding_window_view(bridged(fine), len(_LAGS), axis=-1)[:, ::_REFINEMENT]
    known = np.isfinite(fine[:, len(_LAGS) // 2 :: _REFINEMENT][:, : axis.count])
    return np.where(known, windows @ _ANTI_ALIAS / _ANTI_ALIAS.sum(), np.nan)


def low_pass(curves: Array, step_s: float, cutoff_hz: float) -> Array:
    """The trend of curves, with half the amplitude left at the cutoff. Their ends are mirrored."""
    frequency = np.arange(curves.shape[-1]) / (2 * curves.shape[-1] * step_s)
    return idct(dct(curves) / (1 + (frequency / cutoff_hz) ** _LOW_PASS_POWER))
