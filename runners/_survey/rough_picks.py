"""The few rough clicks on a time image with which a model stands in for the interpreter."""

import numpy as np

from runners._forward.spreads import is_under_water
from runners._io.tables.horizons import Horizon
from studymodels._streams import Stream, random_stream
from studymodels.earth import Earth

# In periods of the wavelet: how closely the seeds follow a horizon's bends, and the largest error of a seed.
_STRAIGHTNESS, _SEED_ERROR = 0.5, 0.1
_FIRST_SEEDS = (0.05, 0.5, 0.95)
_NAMES = {
    "shale": "shale top",
    "carbonate": "carbonate top",
    "seal": "carbonate base",
    "reservoir": "reservoir",
}
# Of an earth with more layers than this over its target, only the seafloor and the target stand out.
_MOST_PICKED = 30


def rough_picks(earth: Earth, period_s: float, seed: int) -> dict[str, Horizon]:
    """On each horizon down to the target, at its ends and its bends. They hold no depth or velocity."""
    x, rng, horizons = earth.x, random_stream(seed, Stream.HORIZON_SEEDS), {}
    for name, layer in _picked_layers(earth).items():
        time = earth.top_time[0, :, layer]
        chosen = np.unique(np.rint(np.multiply(_FIRST_SEEDS, len(x) - 1)).astype(int))
        while (gap := np.abs(np.interp(x, x[chosen], time[chosen]) - time)).max() > _STRAIGHTNESS * period_s:
            chosen = np.union1d(chosen, [gap.argmax()])
        error = _SEED_ERROR * period_s * rng.uniform(-1, 1, len(chosen))
        horizons[name] = Horizon((), (), time[chosen] + error, x=x[chosen])
    return horizons


def _picked_layers(earth: Earth) -> dict[str, int]:
    """By the name of each horizon, the layer whose top it is."""
    names = earth.names[: earth.target + 1]
    if not names or len(set(names[:-1])) < len(names) - 1 or earth.target > _MOST_PICKED:
        return ({"seafloor": 1} if is_under_water(earth) else {}) | {"target": earth.target}
    return {
        _NAMES.get(names[layer], f"{names[layer]} top"): layer
        for layer in range(1, earth.target + 1)
        if earth.present[0, :, layer - 1].any()
    }
