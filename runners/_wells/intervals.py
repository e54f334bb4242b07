"""Samples of a log as the intervals of depth that a sentence names."""

import numpy as np

from studymodels._arrays import Array

_MOST_LISTED = 3


def extent(md: Array, where: Array) -> str:
    """Which samples, as the end of a sentence."""
    if where.all():
        return "throughout"
    edges = np.flatnonzero(np.diff(np.r_[False, where, False])).reshape(-1, 2)
    if len(edges) > _MOST_LISTED:
        return f"at {where.sum():,} samples {span(md, where)}"
    return " and ".join(
        f"at {md[start]:.1f} m" if stop == start + 1 else f"from {md[start]:.1f} to {md[stop - 1]:.1f} m"
        for start, stop in edges
    )


def span(md: Array, where: Array) -> str:
    first, last = md[where][[0, -1]]
    return f"at {first:.1f} m" if first == last else f"between {first:.1f} and {last:.1f} m"
