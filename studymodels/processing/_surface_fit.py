"""Splitting a measurement of each trace into parts for its source, its receiver, its CDP and its offset."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from studymodels._arrays import Array

# Against a trace's weight of about 1. It settles what the traces cannot: the mean, and the longest waves.
# Where stations are shared it can be firm, which keeps misfits from growing into false long waves.
_SHARED_DAMPING, _LONE_DAMPING, _TREND_DAMPING = 0.5, 0.02, 1e-5
_MOST_FACTORED = 20_000
_FEWEST_OF_A_STATION = 4
# Cauchy's weight falls to a half at this many robust deviations.
_OUTLIER = 2.5


class SurfaceTerms(NamedTuple):
    source: Array
    receiver: Array
    trace: Array
    """The sum of the two at each trace."""
    residual: Array


@dataclass(frozen=True, eq=False)
class SurfaceModel:
    """value = source + receiver + trend (Taner, Koehler and Alhilali 1974). Arrays are by trace.

    The trend is whatever is smooth in CDP and offset. It is the earth's, so it is fitted and never removed.
    """

    sources: Array
    receivers: Array
    trend: Any
    """A sparse matrix, by (trace, term)."""

    @cached_property
    def _design(self) -> Any:
        from scipy import sparse

        rows = np.arange(len(self.sources))
        ends = [sparse.csr_array((np.ones(len(rows)), (rows, end))) for end in (self.sources, self.receivers)]
        return sparse.hstack([*ends, self.trend], format="csr")

    def is_redundant(self, used: Array) -> bool:
        """Whether most of these traces share their source and their receiver with a few others."""
        counts = [np.bincount(end, used)[end[used]] for end in (self.sources, self.receivers)]
        return bool(used.any() and np.median(np.minimum(*counts)) >= _FEWEST_OF_A_STATION)

    def solver(self, weights: Array) -> Callable[[Array], SurfaceTerms]:
        """For any number of measurements with these weights. One whose weight is 0 may be NaN."""
        from scipy import sparse
        from scipy.sparse.linalg import cg, splu

        weights = weights / (np.median(weights[weights > 0]) if weights.any() else 1)
        first, stations = self.sources.max() + 1, self.sources.max() + self.receivers.max() + 2
        design = self._design
        own = _SHARED_DAMPING if self.is_redundant(weights > 0) else _LONE_DAMPING
        damping = np.where(np.arange(design.shape[1]) < stations, own, _TREND_DAMPING)
        normal = (design.T @ design.multiply(weights[:, None]) + sparse.diags_array(damping)).tocsc()
        factors = None
        if len(damping) <= _MOST_FACTORED:
            factors = splu(normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

        def solve(values: Array) -> SurfaceTerms:
            right = design.T @ np.where(weights > 0, weights * values, 0)
            if factors:
                terms = factors.solve(right)
            else:
                terms = cg(
                    normal, right, rtol=1e-5, maxiter=1000, M=sparse.diags_array(1 / normal.diagonal())
                )[0]
            source, receiver = terms[:first], terms[first:stations]
            trace = source[self.sources] + receiver[self.receivers]
            return SurfaceTerms(source, receiver, trace, values - design @ terms)

        return solve

    def robust_weights(self, values: Array, weights: Array, least_scatter: float) -> Array:
        """Lower where a value fits badly, as that of a skipped cycle does."""
        robust = weights
        for _ in range(2 if weights.any() else 0):
            residual = np.nan_to_num(self.solver(robust)(values).residual)
            scatter = max(1.483 * np.median(np.abs(residual[weights > 0])), least_scatter)
            robust = weights / (1 + (residual / (_OUTLIER * scatter)) ** 2)
        return robust

    def repeatable(self, weights: Array) -> Callable[[Array], tuple[float, float]]:
        """A function of the values: the RMS of the terms that two halves of the traces agree on, and the
        share of the variance of all the terms which that is. Noise adds nothing to the first."""
        # A fixed scramble, since any regular choice would follow the geometry.
        half = (np.arange(len(weights), dtype=np.uint64) ** 2 * np.uint64(0x9E3779B97F4A7C15)) >> 63 == 0
        solvers = self.solver(weights * half), self.solver(weights * ~half)

        def agreement(values: Array) -> tuple[float, float]:
            one, other = (solve(values).trace[weights > 0] for solve in solvers)
            shared = max(float(np.mean(one * other)), 0)
            return shared**0.5, shared / (float(np.mean((one + other) ** 2)) / 4 or 1)

        return agreement


def smooth_trend(places: Array, knot_gap: float, shapes: Array | None = None) -> Any:
    """A sparse basis, linear between knots along each axis of `places`, by (trace, axis). With `shapes`, by
    (trace, shape), there is one for each of those."""
    from scipy import sparse

    columns, values = np.zeros((len(places), 1), np.int64), np.ones((len(places), 1))
    for place in places.T:
        spans = max(round(np.ptp(place) / knot_gap), 1)
        position = (place - place.min()) / (np.ptp(place) or 1) * spans
        knot = np.minimum(position.astype(np.int64), spans - 1)[:, None]
        share = position[:, None] - knot
        columns = np.hstack([columns * (spans + 1) + knot, columns * (spans + 1) + knot + 1])
        values = np.hstack([values * (1 - share), values * share])
    if shapes is not None:
        columns = np.hstack([columns * shapes.shape[1] + number for number in range(shapes.shape[1])])
        values = np.hstack([values * shape[:, None] for shape in shapes.T])
    used = np.unique(columns, return_inverse=True)[1].ravel()
    return sparse.csr_array((values.ravel(), (np.repeat(np.arange(len(places)), values.shape[1]), used)))
