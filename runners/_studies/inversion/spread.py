"""What the posterior of one trace cannot know: its distance from the wells, and where its data are muted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import uniform_filter1d

from runners._wellties.calibration import Calibration
from runners._wellties.stacks import zone_mask
from studymodels._arrays import Array
from studymodels.inversion._sampling import low_pass

# A lone well's trend is taken to change over this distance as much as it does down the window.
_LONE_WELL_REACH_M = 5000.0
# The variance stops growing at this many times the wells' own spacing.
_FARTHEST = 6.0


@dataclass(frozen=True, eq=False)
class Widening:
    calibration: Calibration

    def __call__(self, spread: Array, places: Array, stacks: Array) -> Array:
        """The standard deviation by (trace, property, sample)."""
        at_wells, count = self.calibration, spread.shape[1]
        variance = np.square(spread, dtype=np.float32)
        if (is_muted := stacks == 0).any():
            muted = uniform_filter1d(is_muted.astype(np.float32), at_wells.resolution_samples, mode="nearest")
            # Any one stack says something of Zp, and the others need them all.
            lost = np.stack([muted.mean(axis=1), *[muted.max(axis=1)] * (count - 1)], axis=1)
            variance += lost * np.maximum(self._prior_variance(places)[:, :count] - variance, 0)
        gaps = np.linalg.norm(
            at_wells.positions[places][:, None] - at_wells.positions[at_wells.places], axis=-1
        )
        drift, reach_m = self._drift
        farness = np.minimum(gaps.min(axis=1) / reach_m, _FARTHEST)
        if at_wells.blind_start is not None:
            # The prior is fitted with each well in and out of the model, so at one spacing it holds half.
            farness *= farness / (1 + farness)
        return np.sqrt(variance + (farness[:, None] * drift[:count]).astype(np.float32)[..., None])

    @cached_property
    def _drift(self) -> tuple[Array, float]:
        """By property, the variance that the starting model gains over a distance from the nearest well."""
        at_wells = self.calibration
        start = at_wells.start(at_wells.places)
        if at_wells.blind_start is None:
            samples = np.arange(start.shape[-1])
            line = np.polynomial.polynomial.polyfit(samples, start[0].T, 1)
            return np.var(
                start[0] - np.polynomial.polynomial.polyval(samples, line), axis=-1
            ), _LONE_WELL_REACH_M
        wells = at_wells.positions[at_wells.places]
        gaps = np.linalg.norm(wells[:, None] - wells, axis=-1) + np.diag(np.full(len(wells), np.inf))
        missed = low_pass(at_wells.blind_start - start, at_wells.axis.step, at_wells.low_frequency.cutoff_hz)
        # The median over time, since a reservoir's changes have their own prior and say nothing of the rest.
        return np.median(np.mean(missed**2, axis=0), axis=-1), max(float(gaps.min(axis=1).mean()), 1.0)

    def _prior_variance(self, places: Array) -> Array:
        at_wells, prior = self.calibration, self._prior
        variance = np.broadcast_to(prior[0][:, None], (len(places), len(prior[0]), at_wells.axis.count))
        if (zones := at_wells.zones(places)) is None:
            return variance
        return variance + zone_mask(zones, at_wells.axis.count)[:, None] * prior[1][:, None]

    @cached_property
    def _prior(self) -> tuple[Array, Array]:
        """By property: everywhere, and what the zone adds."""
        prior = self.calibration.prior(self.calibration.misses)
        plain = (prior.mixing**2).sum(axis=1)
        return plain, (prior.zone.mixing**2).sum(axis=1) if prior.zone else 0 * plain
