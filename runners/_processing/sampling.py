"""A few CDP gathers that stand for a line, so that measuring it costs the same however long it is."""

import numpy as np

from runners._processing.line import Line
from studymodels._arrays import Array
from studymodels.forward import Gathers

_TRACES, _FEWEST_GATHERS, _MOST_GATHERS = 600, 4, 96
# A gather has near traces if its nearest is within this share of the spread of the line's nearest.
_NEAR_SHARE = 0.1


def sampled_gathers(line: Line, *, near: bool = False) -> Gathers:
    """Spread evenly along the line; with `near`, among those that have its near offsets."""
    layout = line.layout
    if line.seen is not None or len(line.source) == 1:
        return line.reference_gather
    fold, distance = np.diff(layout.bounds), np.abs(layout.offset)
    chosen = np.arange(len(fold))
    if near:
        nearest = np.minimum.reduceat(distance, layout.bounds[:-1])
        chosen = np.flatnonzero(nearest <= distance.min() + _NEAR_SHARE * np.ptp(distance))
        chosen = chosen[fold[chosen] >= fold[chosen].max() / 2]
    count = int(np.clip(_TRACES / fold[chosen].mean(), _FEWEST_GATHERS, _MOST_GATHERS))
    # Steps of the golden ratio cannot fall in with the pattern of offsets, which repeats every few CDPs.
    shares = (0.5 + (5**0.5 - 1) / 2 * np.arange(count)) % 1
    return line.read(
        chosen if count >= len(chosen) else np.unique(chosen[(shares * len(chosen)).astype(int)])
    )


def live_traces(gathers: Gathers) -> tuple[Array, Array]:
    """The samples by (trace, sample), and the offsets."""
    heard = gathers.samples.any(axis=2)
    return gathers.samples[heard], gathers.coordinate[heard]
