"""Every stream of random numbers, by name, so that no two of a run start alike.

NumPy pads a seed with zeros, so `[seed, 3]` is `[seed, 3, 0]`. A stream therefore owns its first number,
whatever follows it. The numbers are part of every stored result: add to them, and never change one.
"""

from collections.abc import Collection
from enum import IntEnum, unique

import numpy as np


@unique
class Stream(IntEnum):
    """What makes the earth and the data, and what a study draws. A plug-in takes numbers from 100."""

    STRATA_ABOVE = 0
    STRATA_BELOW = 1
    GEOLOGY = 2
    CARBONATE_LOGS = 3
    HORIZON_SEEDS = 4
    WINDOW_NOISE = 5
    CHANCE_TIES = 6
    STATICS = 7
    NOISE_FREQUENCIES = 8
    NOISE_WEIGHTS = 9
    TRACE_NOISE = 10
    CLOUD_CASES = 11
    CLOUD_NOISE = 12
    TYPICALITY = 13
    LOG_NOISE = 14
    COUPLING = 20
    BAD_CHANNELS = 21
    CHANNEL_NOISE = 22
    SWELL_PATCHES = 30
    SWELL_NOISE = 31


@unique
class DesignStream(IntEnum):
    """What a sensitivity method draws, and the Sobol points of any other design.

    These may repeat a number of `Stream`: its draws are the same in every sample, so nothing that a design
    varies can be correlated with them.
    """

    SOBOL_POINTS = 0
    SOBOL_RESAMPLES = 1
    MORRIS_TRAJECTORIES = 2
    MORRIS_RESAMPLES = 3
    FAST_CURVES = 4
    PLAIN_POINTS = 5
    PAWN_RESAMPLES = 6
    DELTA_POINTS = 8
    TIES = 9
    MORRIS_VALUES = 10
    SHAPLEY_POINTS = 11
    SEARCH_POINTS = 12
    EMULATOR_POINTS = 13
    INSPECTED_TRACES = 14


# Stored runs drew these noises from the numbers of an earth's streams.
_BORROWED = {
    Stream.NOISE_FREQUENCIES: Stream.STRATA_ABOVE,
    Stream.NOISE_WEIGHTS: Stream.STRATA_BELOW,
    Stream.TRACE_NOISE: Stream.GEOLOGY,
    Stream.STATICS: Stream.CARBONATE_LOGS,
}


def noise_stream(stream: Stream, of_the_earth: Collection[Stream]) -> Stream:
    """Where a noise is drawn from: as in stored runs, unless this earth draws from there itself."""
    borrowed = _BORROWED.get(stream, stream)
    return stream if borrowed in of_the_earth else borrowed


def random_stream(seed: int, stream: Stream | DesignStream, *parts: int) -> np.random.Generator:
    """`parts` number the independent pieces of a stream, such as its traces."""
    return np.random.default_rng([seed, int(stream), *parts])
