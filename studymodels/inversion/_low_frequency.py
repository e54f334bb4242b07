"""The starting model: the wells' logs, smoothed, carried along horizons and weighted by distance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from studymodels._arrays import Array
from studymodels._interpolation import bridged
from studymodels.inversion._sampling import TimeAxis, low_pass

# Where a well has no log, its weight falls to this, so that it counts only if no well has one.
_WEIGHT_IN_GAPS = 1e-9
_LEAST_DISTANCE_M = 1.0
_REFINEMENT = 5


@dataclass(frozen=True, eq=False)
class LowFrequencyModel:
    """The starting model: smoothed logs, carried along horizons and weighted by inverse squared distance.

    Between two horizons the logs are stretched in proportion. Above the first and under the last, they follow
    it. With no horizons they are carried at constant time. Smoothing stops at each horizon, so that one
    formation does not leak into the next.

    Parameters
    ----------
    log_axis : TimeAxis
        The times of the logs' samples.
    logs : ndarray, shape (well, property, sample)
        ln Zp, and perhaps ln Zs and ln ρ, with NaN where they are unknown.
    well_positions : ndarray, shape (well, 2)
        x and y in metres.
    well_horizons_s : ndarray, shape (well, horizon)
        The two-way times of the horizons at the wells, in seconds, from the top down.
    cutoff_hz : float
        The frequency at which the smoothing leaves half of the amplitude.

    Notes
    -----
    It knows nothing of faults, or of rock that changes between the wells.
    """

    log_axis: TimeAxis
    logs: Array
    well_positions: Array
    well_horizons_s: Array
    cutoff_hz: float

    def at(self, positions: Array, horizons_s: Array, axis: TimeAxis) -> Array:
        """The starting model of some traces.

        Parameters
        ----------
        positions : ndarray, shape (trace, 2)
            x and y in metres.
        horizons_s : ndarray, shape (trace, horizon)
            The two-way times of the horizons there, in seconds.
        axis : TimeAxis
            The times at which the model is wanted.

        Returns
        -------
        ndarray, shape (trace, property, sample)
            In the units of `logs`.
        """
        times = axis.times
        spans = np.maximum(np.diff(horizons_s), 1e-9)
        through_interval = np.clip((times - horizons_s[:, :-1, None]) / spans[..., None], 0, 1)

        total, weights = np.zeros((2, self.logs.shape[1], len(positions), axis.count))
        for position, at_well, (trends, trusts) in zip(
            self.well_positions, self.well_horizons_s, self._trends, strict=True
        ):
            offsets = at_well - horizons_s
            in_well = times + offsets[:, :1].sum(axis=1, keepdims=True)
            in_well += np.einsum("xh,xht->xt", np.diff(offsets), through_interval)
            closeness = 1 / (((positions - position) ** 2).sum(axis=1, keepdims=True) + _LEAST_DISTANCE_M**2)
            for p, (trend, trust) in enumerate(zip(trends, trusts, strict=True)):
                weight = closeness * np.interp(in_well, self.log_axis.times, trust)
                total[p] += weight * np.interp(in_well, self._fine_times, trend)
                weights[p] += weight
        return np.ascontiguousarray((total / weights).swapaxes(0, 1))

    def without(self, well: int) -> "LowFrequencyModel":
        """The model of all wells but one, for a blind test at that well.

        Parameters
        ----------
        well : int
            The index of the well to leave out.

        Returns
        -------
        LowFrequencyModel
            Of the other wells.
        """
        others = np.arange(len(self.logs)) != well
        return replace(
            self,
            logs=self.logs[others],
            well_positions=self.well_positions[others],
            well_horizons_s=self.well_horizons_s[others],
        )

    @cached_property
    def _fine_times(self) -> Array:
        axis = self.log_axis
        return axis.start + axis.step / _REFINEMENT * np.arange(axis.count * _REFINEMENT)

    @cached_property
    def _trends(self) -> list[tuple[Array, Array]]:
        """By well: its trends, finely sampled so that horizons keep their times, and the trust in them."""
        times, step = self.log_axis.times, self.log_axis.step
        width = 1 / (4 * self.cutoff_hz * step)
        wells = []
        for logs, horizons in zip(self.logs, self.well_horizons_s, strict=True):
            known = np.isfinite(logs)
            means, shares = _local_means(logs, width)
            trends = np.empty((len(logs), len(self._fine_times)))
            for top, base in zip([-np.inf, *horizons], [*horizons, np.inf], strict=True):
                inside = (times >= top) & (times < base)
                inside[np.abs(times - max(top, times[0])).argmin()] |= not inside.any()
                own, _ = _local_means(logs[:, inside], width)
                filled = np.where(
                    known[:, inside], logs[:, inside], np.where(np.isnan(own), means[:, inside], own)
                )
                fine = (self._fine_times >= top) & (self._fine_times < base)
                for trend, smooth in zip(
                    trends, low_pass(np.nan_to_num(filled), step, self.cutoff_hz), strict=True
                ):
                    trend[fine] = np.interp(self._fine_times[fine], times[inside], smooth)
            trust = (shares**2 + _WEIGHT_IN_GAPS) * known.any(axis=1, keepdims=True)
            wells.append((uniform_filter1d(trends, _REFINEMENT, mode="nearest"), trust))
        return wells


def _local_means(logs: Array, width: float) -> tuple[Array, Array]:
    """Running means, carried across gaps and past the ends, and the share of each that is known."""
    known = np.isfinite(logs)
    sums, shares = gaussian_filter1d([np.where(known, logs, 0), known], width, mode="constant")
    return bridged(sums / np.where(known, shares, np.nan)), shares
