"""Straight lines between the samples of curves."""

import numpy as np

from studymodels._arrays import Array


def bridged(curves: Array, position: Array | None = None) -> Array:
    """Curves with straight lines across their gaps, and their end values held. An empty curve stays NaN.

    `position` is that of each sample along the last axis; None if they are evenly spaced.
    """
    filled = np.array(curves)
    position = np.arange(filled.shape[-1]) if position is None else position
    for row in filled.reshape(-1, filled.shape[-1]):
        gaps = ~np.isfinite(row)
        if gaps.any() and not gaps.all():
            row[gaps] = np.interp(position[gaps], position[~gaps], row[~gaps])
    return filled


def between_samples(traces: Array, index: Array) -> Array:
    """Each trace at a fractional sample of its last axis. Beside a NaN it is the nearer sample."""
    first = np.clip(index.astype(int), 0, traces.shape[-1] - 2)
    before, after = (np.take_along_axis(traces, first[..., None] + k, -1)[..., 0] for k in (0, 1))
    straight = before + (after - before) * (index - first)
    return np.where(np.isnan(straight), np.where(index - first < 0.5, before, after), straight)
