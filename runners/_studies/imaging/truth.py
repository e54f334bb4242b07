"""All that reads the true earth: the seeds that stand in for an interpreter's, and the true horizons."""

from dataclasses import dataclass

import numpy as np

from runners._studies.imaging.horizons import Guide
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.imaging._starting_model import along_columns

# In periods of the wavelet: how closely the seeds follow a horizon's bends, and the largest error of a seed.
_STRAIGHTNESS, _SEED_ERROR = 0.5, 0.1
_CREST_REACH_M = 250
_FIRST_SEEDS = (0.05, 0.5, 0.95)
_NAMES = {
    "shale": "shale top",
    "carbonate": "carbonate top",
    "seal": "carbonate base",
    "reservoir": "reservoir",
}


@dataclass(frozen=True, eq=False)
class Truth:
    earth: Earth
    buildups_x: list[float]
    """The middle of each."""

    @property
    def layers(self) -> dict[str, int]:
        """By the name of each horizon down to the target, the layer whose top it is."""
        earth = self.earth
        return {
            _NAMES.get(earth.names[layer], f"{earth.names[layer]} top"): layer
            for layer in range(1, earth.target + 1)
            if earth.present[0, :, layer - 1].any()
        }

    def seeds(self, period_s: float, seed: int) -> list[Guide]:
        """A few rough clicks on each horizon, at its ends and its bends. They hold no depth or velocity."""
        x, rng, guides = self.earth.x, np.random.default_rng([seed, 4]), []
        for name, layer in self.layers.items():
            time = self.earth.top_time[0, :, layer]
            chosen = np.unique(np.rint(np.multiply(_FIRST_SEEDS, len(x) - 1)).astype(int))
            while (
                gap := np.abs(np.interp(x, x[chosen], time[chosen]) - time)
            ).max() > _STRAIGHTNESS * period_s:
                chosen = np.union1d(chosen, [gap.argmax()])
            error = _SEED_ERROR * period_s * rng.uniform(-1, 1, len(chosen))
            guides.append(Guide(name, x[chosen], time[chosen] + error))
        return guides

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
