"""Seeded random geology. It is a function of map position, so any column can be built alone."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d

from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream

_WAVES = 48


@dataclass(frozen=True)
class RandomGeology:
    """Gaussian fields of variance 1 at the positions `x`, `y`. Fields with different numbers are independent.

    `persistence` of the variance is the same all along a bed; the rest has the lateral correlation
    exp(−(distance / `patch_m`)²).
    """

    seed: int
    x: Array
    y: Array
    patch_m: float
    persistence: float

    def field(self, number: int, layers: int, smoothing: float = 0.0) -> Array:
        """By (column, layer). `smoothing` is the width, in layers, of a Gaussian filter down the column."""
        rng = random_stream(self.seed, Stream.GEOLOGY, number)
        wavenumbers = rng.normal(scale=np.sqrt(2) / self.patch_m, size=(2, _WAVES))
        phase = np.outer(self.x, wavenumbers[0]) + np.outer(self.y, wavenumbers[1])
        margin = int(4 * smoothing + 0.5)
        weights = rng.standard_normal((2 * _WAVES + 1, layers + 2 * margin))
        if smoothing:
            impulse = gaussian_filter1d(np.eye(1, 2 * margin + 1, margin)[0], smoothing, mode="constant")
            weights = gaussian_filter1d(weights, smoothing)[:, margin : margin + layers]
            weights /= np.linalg.norm(impulse)
        # einsum, unlike BLAS, sums in one order whatever the number of columns or threads.
        lateral = np.einsum("cw,wl->cl", np.hstack([np.cos(phase), np.sin(phase)]), weights[1:])
        return np.sqrt(self.persistence) * weights[0] + np.sqrt((1 - self.persistence) / _WAVES) * lateral
