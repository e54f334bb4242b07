"""Runs and running means of a log. Each takes time in proportion to the number of samples."""

import numpy as np

from studymodels._arrays import Array


def runs(where: Array) -> Array:
    """The start and the stop of each run of true samples, by (run, 2)."""
    return np.flatnonzero(np.diff(np.r_[False, where, False])).reshape(-1, 2)


def long_runs(depth: Array, where: Array, length_m: float, samples: int = 1) -> Array:
    """Those of the runs that are at least this long, and have this many samples."""
    start, stop = (found := runs(where)).T
    return found[(depth[stop - 1] - depth[start] >= length_m) & (stop - start >= samples)]


def within(count: int, spans: Array) -> Array:
    """Whether each of `count` samples lies in one of the (start, stop) spans."""
    start, stop = np.reshape(spans, (-1, 2)).astype(int).T
    return (
        np.cumsum(np.bincount(start, minlength=count + 1) - np.bincount(stop, minlength=count + 1))[:-1] > 0
    )


def span_means(values: Array, start: Array, stop: Array) -> Array:
    """The mean of the known values in each span; NaN where there is none."""
    known = np.isfinite(values)
    total, count = (np.r_[0, np.cumsum(part)] for part in (np.where(known, values, 0.0), known))
    number = count[stop] - count[start]
    return np.where(number > 0, (total[stop] - total[start]) / np.maximum(number, 1), np.nan)


def running_mean(depth: Array, values: Array, length_m: float) -> Array:
    """The mean of the known values within half of this length of each sample."""
    return span_means(
        values,
        np.searchsorted(depth, depth - length_m / 2),
        np.searchsorted(depth, depth + length_m / 2, "right"),
    )


def distance_to(depth: Array, where: Array) -> Array:
    """From each sample to the nearest true one; infinite if there is none."""
    edges = np.r_[-np.inf, depth[where], np.inf]
    after = np.searchsorted(edges, depth)
    return np.minimum(depth - edges[after - 1], edges[after] - depth)
