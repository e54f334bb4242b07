"""The point of the unit cube whose outputs come closest to given ones, in few evaluations."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from runners._sensitivity.sequence import sobol_points
from studymodels._arrays import Array
from studymodels._streams import DesignStream, random_stream

_ALONG_ONE_KEY, _ACROSS_SEVERAL = 25, 32
_ROUNDS, _DIFFERENCE, _STEP_LENGTHS = 6, 1e-3, (1.0, 0.5, 0.15)
# Among points that fit alike, this weight prefers the one nearest the origin.
_TIE_BREAK = 0.03
_LEAST_GAIN = 0.01


@dataclass(frozen=True)
class Target:
    outputs: Array
    whitening: Array
    """Turns a difference of outputs into independent errors of unit spread."""

    @classmethod
    def within(cls, outputs: Array, covariance: Array) -> "Target":
        return cls(outputs, np.linalg.inv(np.linalg.cholesky(covariance)))

    def distance(self, outputs: Array) -> Array:
        """Mahalanobis's, of outputs by (…, output); infinite for a case that failed."""
        return np.nan_to_num(np.linalg.norm((outputs - self.outputs) @ self.whitening.T, axis=-1), nan=np.inf)


def first_look(origin: Array) -> Array:
    """Points that cover the cube. They are the same in every run, since no result should hang on a seed."""
    if len(origin) == 1:
        return np.union1d(np.linspace(0, 1, _ALONG_ONE_KEY), origin)[:, None]
    points = sobol_points(len(origin), 0, _ACROSS_SEVERAL, random_stream(0, DesignStream.SEARCH_POINTS))
    return np.vstack([origin, *points])


def closest(function: Callable[[Array], Array], target: Target, start: Array, origin: Array) -> Array:
    """By Gauss-Newton steps inside the cube. `function` maps rows of it to rows of outputs."""
    from scipy.optimize import lsq_linear

    def misfit(points: Array, outputs: Array) -> Array:
        return np.hypot(target.distance(outputs), _TIE_BREAK * np.linalg.norm(points - origin, axis=-1))

    point, unit = start, np.eye(len(start))
    for _ in range(_ROUNDS):
        nudge = np.where(point > 0.5, -_DIFFERENCE, _DIFFERENCE)
        here, *nudged = function(np.vstack([point, point + unit * nudge]))
        if not np.isfinite(here).all():
            break
        # A key that cannot move without making the rock unphysical has no slope, and so stays.
        slopes = np.nan_to_num((np.array(nudged) - here).T / nudge)
        matrix = np.vstack([target.whitening @ slopes, _TIE_BREAK * unit])
        wanted = np.r_[target.whitening @ (target.outputs - here), _TIE_BREAK * (origin - point)]
        step = lsq_linear(matrix, wanted, (-point, 1 - point), method="bvls").x
        if np.abs(step).max() < _DIFFERENCE / 10:
            break
        tried = np.clip(point + np.outer(_STEP_LENGTHS, step), 0, 1)
        gains = misfit(point, here) - misfit(tried, function(tried))
        if gains.max() > 0:
            point = tried[gains.argmax()]
        if gains.max() < _LEAST_GAIN:
            break
    return point
