"""From RMS velocities picked along a line to interval velocities in time and in depth."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter, median_filter

from studymodels._arrays import Array
from studymodels.imaging._blocky import BlockyModel
from studymodels.imaging._migration import depth_of_times
from studymodels.processing import VelocityFunction, dix

_SMOOTHING_S = 0.03


def interval_velocities(
    picks: Sequence[VelocityFunction], pick_x: Array, x: Array, time_s: Array, smoothing: float
) -> Array:
    """By (column, sample), Dix's velocities after a median of three places and a Gaussian `smoothing` (m)."""
    squares = median_filter([function.at(time_s) ** 2 for function in picks], (3, 1), mode="nearest")
    squares = np.transpose([np.interp(x, pick_x, row) for row in squares.T])
    squares = gaussian_filter(squares, (smoothing / (x[1] - x[0]), 0), mode="nearest")
    interval = dix(time_s, np.sqrt(squares))
    return np.sqrt(gaussian_filter(interval**2, (0, _SMOOTHING_S / time_s[1]), mode="nearest"))


def in_depth(velocity: Array, step_s: float, depth: Array) -> Array:
    """Interval velocities by (column, time), stretched vertically to the given depths."""
    depths = depth_of_times(velocity, step_s)
    return np.array([np.interp(depth, own, row) for own, row in zip(depths, velocity, strict=True)])


def along_columns(positions: Array, axis: Array, values: Array) -> Array:
    """`values` by (column, sample) read at `positions` on `axis`, by (horizon, column)."""
    return np.transpose([np.interp(at, axis, row) for at, row in zip(positions.T, values, strict=True)])


def blocked(velocity: Array, x: Array, step: float, horizons: Array) -> BlockyModel:
    """The layers between `horizons` of a velocity by (column, depth), each with its one mean slowness.

    Dix's velocities swing from side to side under anything that varies within a spread, so those swings are
    left for the tomography to find again. The horizons move to keep their vertical times.
    """
    depth = step * np.arange(velocity.shape[1])
    slowness = 1 / velocity
    time = step * (np.cumsum(slowness, axis=1) - (slowness + slowness[:, :1]) / 2)
    crossing = np.diff(along_columns(horizons, depth, time), axis=0, prepend=0)
    tiny = 1e-9 / along_columns(horizons, depth, velocity)
    mean = (np.diff(horizons, axis=0, prepend=0) + 1e-9).sum(axis=1) / (crossing + tiny).sum(axis=1)
    layers = np.repeat(mean[:, None], len(x), axis=1)
    return BlockyModel(x, np.cumsum(crossing * layers, axis=0), layers)
