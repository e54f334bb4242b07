"""Dipping strata under a seafloor, cut by zones that follow the seafloor."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array, Values
from studymodels._streams import Stream, random_stream

# Strata vary in thickness by this share either way, so that their reflections do not ring.
_THICKNESS_SPREAD = 0.5


@dataclass(frozen=True)
class Strata:
    """Arrays by (case, column, stratum). Depths are below the seafloor, which truncates the strata."""

    top: Array
    base: Array
    number: Array
    """By stratum, increasing downward. Stratum 0 is centred on the anchor."""
    anomaly: Array
    """By stratum, a standard normal number cut at ±2; 0 for stratum 0."""

    @property
    def middle(self) -> Array:
        return (self.top + self.base) / 2

    def between(self, top: Values, base: Values) -> Array:
        """How much of each stratum lies between two depths."""
        return np.maximum(np.minimum(self.base, base) - np.maximum(self.top, top), 0)


def strata_needed(span: Values, mean_thickness: Values) -> int:
    """Enough to fill `span` in every case, even if all are as thin as can be."""
    ratio = np.nan_to_num(np.asarray(span / mean_thickness))
    return int(np.ceil(max(ratio.max(), 0) / (1 - _THICKNESS_SPREAD))) + 1


def dipping_strata(anchor: Array, bottom: Array, mean_thickness: Array, seed: int) -> Strata:
    """Strata from the seafloor to `bottom`, hung on the depth `anchor`; all are by (case, column, 1).

    A stratum's thickness and anomaly depend on the seed and its number alone, so that a case has the same
    geology in any batch.
    """
    counts = strata_needed(anchor, mean_thickness), strata_needed(bottom - anchor, mean_thickness)
    sides = Stream.STRATA_ABOVE, Stream.STRATA_BELOW
    streams = [[random_stream(seed, side, use) for use in range(2)] for side in sides]
    above, below = (
        0.5 + np.append(0, np.cumsum(1 + _THICKNESS_SPREAD * stream[0].uniform(-1, 1, count)))
        for stream, count in zip(streams, counts, strict=True)
    )
    upper, lower = (stream[1].standard_normal(count) for stream, count in zip(streams, counts, strict=True))
    edges = np.clip(anchor + mean_thickness * np.concatenate([-above[::-1], below]), 0, bottom)
    return Strata(
        top=edges[..., :-1],
        base=edges[..., 1:],
        number=np.arange(-counts[0], counts[1] + 1),
        anomaly=np.clip(np.concatenate([upper[::-1], [0], lower]), -2, 2),
    )
