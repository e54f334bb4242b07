"""The true horizons and velocities of a modelled line, for scoring."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from runners._survey.truth import Truth
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.imaging._starting_model import along_columns

_CREST_REACH_M = 250


@dataclass(frozen=True, eq=False)
class TrueLayers:
    earth: Earth
    buildups_x: Sequence[float]
    """The middle of each."""

    @classmethod
    def of(cls, truth: Truth) -> "TrueLayers":
        return cls(truth.earth, list(truth.known.get("buildup_x_m", ())))

    def depth(self, layer: int, x: Array) -> Array:
        return np.interp(x, self.earth.x, self.earth.top_depth[0, :, layer])

    def time(self, layer: int, x: Array) -> Array:
        return np.interp(x, self.earth.x, self.earth.top_time[0, :, layer])

    def nearest_layer(self, x: Array, time: Array) -> int:
        """The layer whose top a horizon on the time image follows."""
        layers = range(1, self.earth.shape[2])
        return min(layers, key=lambda layer: float(np.abs(self.time(layer, x) - time).mean()))

    def velocity_above(self, layer: int) -> float:
        return float(self.earth.vp[0, :, layer - 1].mean())

    def carbonate_error(self, velocity: Array, x: Array, step: float) -> float:
        """The relative error of `velocity`, by (column, depth), in the middle of the worst build-up."""
        if not len(self.buildups_x):
            return np.nan
        layer = self.earth.names.index("carbonate")
        middle = (self.depth(layer, x) + self.depth(layer + 1, x)) / 2
        found = along_columns(middle[None], step * np.arange(velocity.shape[1]), velocity)[0]
        reach = max(_CREST_REACH_M, x[1] - x[0])
        errors = [
            found[np.abs(x - at) <= reach].mean() / self.earth.vp[0, 0, layer] - 1 for at in self.buildups_x
        ]
        return float(max(errors, key=abs))

    def gridded(self, x: Array, step: float, count: int) -> Array:
        """Velocity by (column, depth)."""
        layers = range(1, self.earth.shape[2])
        index = sum(self.depth(layer, x)[:, None] <= step * np.arange(count) for layer in layers)
        return self.earth.vp[0, 0][index]
