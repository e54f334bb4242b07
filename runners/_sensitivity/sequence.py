"""Scrambled Sobol points, which fill the unit cube more evenly than random ones."""

import warnings
from collections.abc import Iterator

import numpy as np

from studymodels._arrays import Array

_POINTS_AT_A_TIME = 4096


def sobol_points(dimensions: int, first: int, end: int, rng: np.random.Generator) -> Iterator[Array]:
    """Points `first` to `end` of the sequence, a few thousand at a time."""
    from scipy.stats import qmc

    engine = qmc.Sobol(dimensions, rng=rng)
    if first:
        engine.fast_forward(int(first))
    for start in range(first, end, _POINTS_AT_A_TIME):
        with warnings.catch_warnings():
            # The pieces add up to the N that the user chose, so scipy's advice on their size does not apply.
            warnings.filterwarnings("ignore", "The balance properties")
            points = engine.random(min(_POINTS_AT_A_TIME, end - start))
        yield points
