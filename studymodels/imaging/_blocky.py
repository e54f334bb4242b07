"""A velocity model of layers between horizons."""

from dataclasses import dataclass, field

import numpy as np

from studymodels._arrays import Array


@dataclass(frozen=True, eq=False)
class BlockyModel:
    """Layer i lies on horizon i. Its velocity may change along the line, and linearly with depth.

    Nothing measures the velocity under the last horizon, so that at the last layer's base goes on downwards.
    """

    x: Array
    """Of the columns, evenly spaced."""
    depth: Array
    """By (horizon, column), from the top down. Where two horizons meet, the layer between is absent."""
    velocity: Array
    """By (layer, column), half way down the layer."""
    gradient: Array = field(default_factory=lambda: np.zeros(1))
    """By layer, the rise of velocity with depth, in 1/s."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "gradient", np.broadcast_to(self.gradient, len(self.depth)))

    @property
    def thickness(self) -> Array:
        """By (layer, column)."""
        return np.diff(self.depth, axis=0, prepend=0)

    @property
    def middle(self) -> Array:
        """The depth of `velocity`."""
        return self.depth - self.thickness / 2

    def velocity_at(self, depth: Array) -> Array:
        """Of each layer at a depth by (layer, column), as if the layer reached there."""
        return self.velocity + self.gradient[:, None] * (depth - self.middle)

    def gridded(self, step: float, count: int) -> Array:
        """Velocity by (column, depth from 0). A sample has its cell's mean slowness, so times are kept."""
        faces = np.tile((np.arange(count + 1) - 0.5) * step, (len(self.x), 1))
        slowness = np.zeros((len(self.x), count))
        for layer, (base, thickness) in enumerate(
            zip(self.depth[..., None], self.thickness[..., None], strict=True)
        ):
            top, is_last = base - thickness, layer == len(self.depth) - 1
            within = np.clip(faces, top if layer else -np.inf, np.inf if is_last else base)
            below_middle = np.clip((within[:, 1:] + within[:, :-1]) / 2, top, base) - (top + base) / 2
            slowness += (
                np.diff(within) / step / (self.velocity[layer, :, None] + self.gradient[layer] * below_middle)
            )
        return 1 / slowness
