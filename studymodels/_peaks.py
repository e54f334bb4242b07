"""Placing peaks between samples, and following them from trace to trace."""

import numpy as np

from studymodels._arrays import Array


def vertex(before: Array, at: Array, after: Array) -> tuple[Array, Array]:
    """The turning point of the parabola through three samples: its offset from the middle one, and its value.

    Three samples on a straight line give the middle one.
    """
    bend = 2 * at - before - after
    offset = (after - before) / np.where(bend == 0, np.inf, 2 * bend)
    return offset, at + (after - before) * offset / 4
