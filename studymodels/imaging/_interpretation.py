"""What is read from each depth migration: the horizons, their moveout, and a stack of the sound offsets."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d
from scipy.signal import find_peaks

from studymodels._arrays import Array
from studymodels.imaging._blocky import BlockyModel
from studymodels.imaging._delays import picked_delays
from studymodels.imaging._rays import ABSENT_M, reflected_rays
from studymodels.imaging._starting_model import along_columns
from studymodels.imaging._tomography import Picks
from studymodels.imaging._tracking import MIXED_COLUMNS, pick_moveout, track_horizon
from studymodels.processing._filters import amplitude_spectrum

# How far, in periods, an event may image from where it was expected.
_REACH = 0.8
_CLEARANCE = 1.5
# Two events that are closer than a period draw each other's peaks aside, so their picks count for less.
_TUNED_PERIODS, _TUNED_WEIGHT = (0.7, 1.0), 0.05
_MUTE_SMOOTHING_COLUMNS = 4
_STRONG_SHARE, _KEPT_AMPLITUDE = 0.1, 0.7


@dataclass(frozen=True, eq=False)
class OffsetClasses:
    """The traces of a line, grouped by offset. No class is empty."""

    edges: Array
    """Where each class gives way to the next."""
    mean: Array
    first_midpoint: Array
    last_midpoint: Array

    @property
    def near(self) -> int:
        """How many classes count as near offsets."""
        return max(round(len(self.mean) / 5), 2)

    @classmethod
    def of(cls, offset: Array, midpoint: Array, count: int) -> "OffsetClasses":
        """At most `count` classes of equal width."""
        edges = np.linspace(offset.min(), offset.max(), count + 1)[1:-1]
        number = np.searchsorted(edges, offset)
        held = np.unique(number)
        members = [number == own for own in held]
        return cls(
            edges[held[:-1]],
            np.array([offset[own].mean() for own in members]),
            np.array([midpoint[own].min() for own in members]),
            np.array([midpoint[own].max() for own in members]),
        )


@dataclass(frozen=True, eq=False)
class Interpreter:
    """Reads images made with one `velocity`, by (column, depth). Horizons are by (horizon, column), in m."""

    velocity: Array
    step: float
    signs: Sequence[int]
    """For each horizon, 1 if it is a peak and −1 if it is a trough."""
    period_s: float

    def track(self, image: Array, guides: Array) -> Array:
        """The horizons on an image by (column, depth), near where they are expected."""
        tracked = self.step * np.array(
            [
                track_horizon(sign * image, guide / self.step, period, _REACH * period)
                for sign, guide, period in zip(self.signs, guides, self._periods(guides), strict=True)
            ]
        )
        return joined(tracked, np.diff(guides, axis=0) < ABSENT_M)

    def pick(
        self, gathers: Array, horizons: Array, model: BlockyModel, classes: OffsetClasses, opening_deg: float
    ) -> list[Picks]:
        """The moveout of each horizon, from its depth at near offsets, wherever it can be trusted."""
        picks: list[Picks] = []
        for index, (horizon, period) in enumerate(zip(horizons, self._periods(horizons), strict=True)):
            rays = reflected_rays(model, index, classes.mean)
            unmuted = classes.mean / 2 < 0.9 * horizon[:, None] * np.tan(np.radians(opening_deg))
            # Within a Fresnel zone of the end of the data, the sum is cut short and the wavelet is shifted.
            fresnel = np.sqrt(horizon * period * self.step)[:, None]
            midpoint = rays.x[..., 0].mean(axis=-1)
            inside = (midpoint > classes.first_midpoint + fresnel) & (
                midpoint < classes.last_midpoint - fresnel
            )
            usable = rays.usable & unmuted & inside
            over, under = (
                _crossing_s(model, layer, rays.along) / self.period_s for layer in (index, index + 1)
            )
            if picks:
                # A post-critical reflection is strong and long, and drowns any event close under it.
                above = picks[-1].rays.usable
                usable &= above | (over > _CLEARANCE) | ~above.any(axis=1, keepdims=True)
            peaks = self.signs[index] * gathers
            depth, weight = pick_moveout(peaks, horizon / self.step, period, usable)
            depth = depth * self.step
            delay = self._delays(peaks, depth, model.depth[index], model.x, rays.along)
            weight *= np.interp(
                np.minimum(over, under) if index else under, _TUNED_PERIODS, (_TUNED_WEIGHT, 1)
            )
            picks.append(Picks(classes.mean, depth, delay, weight, rays))
        return picks

    def stack(self, gathers: Array, horizons: Array, picks: Sequence[Picks]) -> Array:
        """The mean over the offsets that each horizon reflects under its critical angle."""
        classes, _, count = gathers.shape
        farthest = [classes - np.argmax(own.rays.usable[:, ::-1], axis=1) for own in picks]
        farthest = gaussian_filter1d(np.array(farthest, float), _MUTE_SMOOTHING_COLUMNS, axis=1)
        depth = self.step * np.arange(count)
        limit = [
            np.interp(depth, np.r_[0, np.maximum.accumulate(tops)], np.r_[1, own])
            for tops, own in zip(horizons.T, farthest.T, strict=True)
        ]
        weight = np.clip(
            np.array(limit, np.float32) - np.arange(classes, dtype=np.float32)[:, None, None], 0, 1
        )
        return (gathers * weight).sum(axis=0) / weight.sum(axis=0)

    def _delays(self, gathers: Array, picked: Array, horizon: Array, x: Array, along: Array) -> Array:
        """By (column, offset)."""
        dip = np.gradient(horizon, x)
        measure = partial(
            picked_delays,
            velocity=self.velocity,
            step=self.step,
            period_s=self.period_s,
            horizon=horizon,
            dip=dip,
        )
        each = zip(gathers, picked.T, along.T, strict=True)
        return np.transpose([measure(image, picked=depth, along=slowness) for image, depth, slowness in each])

    def _periods(self, horizons: Array) -> Array:
        """The length in samples of the wavelet at each horizon."""
        depth = self.step * np.arange(self.velocity.shape[1])
        return along_columns(horizons, depth, self.velocity).mean(axis=1) * self.period_s / 2 / self.step


def _crossing_s(model: BlockyModel, layer: int, along: Array) -> Array:
    """By (column, offset), the time between a layer's two reflections, which close in as its rays flatten.

    It is infinite where there is no such layer.
    """
    if layer == len(model.depth):
        return np.full(along.shape, np.inf)
    thickness, slowness = model.thickness[layer, :, None], 1 / model.velocity[layer, :, None]
    return np.where(thickness < ABSENT_M, np.inf, 2 * thickness * np.sqrt((slowness**2 - along**2).clip(0)))


def steadied(horizons: Array, model: BlockyModel) -> Array:
    """Tracked horizons, whose departures from the model's are mixed over as many columns as the picks are."""
    departures = uniform_filter1d(horizons - model.depth, MIXED_COLUMNS, axis=1, mode="nearest")
    return joined(model.depth + departures, np.diff(horizons, axis=0) < ABSENT_M)


def joined(horizons: Array, absent: Array) -> Array:
    """Horizons by (horizon, column) that never cross, and meet where the layer between is `absent`."""
    horizons = np.maximum.accumulate(horizons)
    for upper, meets in enumerate(absent):
        horizons[upper + 1, meets] = horizons[upper, meets]
    return horizons


def main_band_period(traces: Array, step_s: float) -> float:
    """One over the frequency of the strongest band of traces by (trace, sample), each of the same power."""
    norms = np.linalg.norm(traces.astype(float), axis=1, keepdims=True)
    frequency, amplitude = amplitude_spectrum(traces / np.where(norms > 0, norms, 1), step_s)
    # The fourth power keeps to the main band, however much broad noise there is.
    weight = amplitude[1:] ** 4 + np.finfo(float).tiny
    return float(1 / np.average(frequency[1:], weights=weight))


def kept_share(image: Array, reference: Array) -> float:
    """The share of the reference's strong samples that have most of their amplitude in the image too."""
    strength = np.abs(reference) * np.arange(reference.shape[1])
    strong = strength >= np.quantile(strength, 1 - _STRONG_SHARE)
    return float(np.mean(image[strong] * reference[strong] >= _KEPT_AMPLITUDE * reference[strong] ** 2))


def closure(depth: Array) -> tuple[float, int]:
    """The greatest height of any crest above its spill point, and that crest's index; 0 if there is none."""
    crests, found = find_peaks(-depth, prominence=0)
    if not len(crests):
        return 0.0, int(depth.argmin())
    return float(found["prominences"].max()), int(crests[found["prominences"].argmax()])
