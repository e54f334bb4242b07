"""A velocity model of layers between horizons."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array


@dataclass(frozen=True, eq=False)
class BlockyModel:
    """Layer i lies on horizon i. Its velocity may change along the line, but not with depth.

    Nothing measures the velocity under the last horizon, so the last layer goes on downwards.
    """

    x: Array
    """Of the columns, evenly spaced."""
    depth: Array
    """By (horizon, column), from the top down. Where two horizons meet, the layer between is absent."""
    velocity: Array
    """By (layer, column)."""

    @property
    def thickness(self) -> Array:
        """By (layer, column)."""
        return np.diff(self.depth, axis=0, prepend=0)

    def gridded(self, step: float, count: int) -> Array:
        """Velocity by (column, depth from 0). A sample has its cell's mean slowness, so times are kept."""
        cell_bases = (np.arange(count) + 0.5) * step
        slowness = np.repeat(1 / self.velocity[0, :, None], count, axis=1)
        for depth, jump in zip(self.depth, np.diff(1 / self.velocity, axis=0), strict=False):
            slowness += jump[:, None] * np.clip((cell_bases - depth[:, None]) / step, 0, 1)
        return 1 / slowness
