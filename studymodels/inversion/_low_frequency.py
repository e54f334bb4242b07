"""The starting model: the wells' logs, carried along horizons, weighted by distance and smoothed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studymodels._arrays import Array
from studymodels.inversion._sampling import TimeAxis, bridged, low_pass

# Where a well has no log, its weight falls to this, so that it counts only if no well has one.
_WEIGHT_IN_GAPS = 1e-9
_LEAST_DISTANCE_M = 1.0


@dataclass(frozen=True, eq=False)
class LowFrequencyModel:
    """Wells weighted by inverse squared distance. Positions are by (..., [x, y]), in metres.

    Between two horizons the logs are stretched in proportion; above the first and under the last they follow
    it. With no horizons they are carried at constant time.
    """

    log_axis: TimeAxis
    logs: Array
    """By (well, property, sample of `log_axis`)."""
    well_positions: Array
    well_horizons_s: Array
    """By (well, horizon), top down."""
    cutoff_hz: float

    def at(self, positions: Array, horizons_s: Array, axis: TimeAxis) -> Array:
        """The model by (trace, property, sample), for traces with horizon times by (trace, horizon)."""
        margin = min(int(1 / (self.cutoff_hz * axis.step)), axis.count)
        times = axis.padded(margin).times
        # How far each sample is through each interval between horizons.
        spans = np.maximum(np.diff(horizons_s), 1e-9)
        shares = np.clip((times - horizons_s[:, :-1, None]) / spans[..., None], 0, 1)

        log_times, total, weights = self.log_axis.times, 0.0, 0.0
        for position, at_well, logs, trusts in zip(
            self.well_positions, self.well_horizons_s, *self._filled, strict=True
        ):
            offsets = at_well - horizons_s
            in_well = (
                times
                + offsets[:, :1].sum(axis=1, keepdims=True)
                + (np.diff(offsets)[..., None] * shares).sum(axis=1)
            )
            closeness = 1 / (((positions - position) ** 2).sum(axis=1) + _LEAST_DISTANCE_M**2)
            weight = closeness[:, None] * np.array([np.interp(in_well, log_times, trust) for trust in trusts])
            total = total + weight * np.array([np.interp(in_well, log_times, log) for log in logs])
            weights = weights + weight
        smooth = low_pass(np.divide(total, weights), axis.step, self.cutoff_hz)
        return np.ascontiguousarray(smooth[..., margin : margin + axis.count].swapaxes(0, 1))

    def without(self, well: int) -> "LowFrequencyModel":
        """The model of the other wells."""
        others = np.arange(len(self.logs)) != well
        return replace(
            self,
            logs=self.logs[others],
            well_positions=self.well_positions[others],
            well_horizons_s=self.well_horizons_s[others],
        )

    @cached_property
    def _filled(self) -> tuple[Array, Array]:
        """The logs with their local means carried across gaps and past their ends, and the trust in them."""
        known = np.isfinite(self.logs)
        width = 1 / (4 * self.cutoff_hz * self.log_axis.step)
        sums, shares = gaussian_filter1d([np.where(known, self.logs, 0), known], width, mode="constant")
        means = bridged(sums / np.where(known, shares, np.nan))
        logs = np.where(known, self.logs, means)
        trust = np.where(known, 1, _WEIGHT_IN_GAPS) * known.any(axis=-1, keepdims=True)
        return np.nan_to_num(logs), trust
