"""Shapley effects (Owen 2014), which share out the variance whether or not the factors are correlated.

A block is one case and one order of the factors. Each further row draws one more of them afresh, given those
that are still held. Half the squared change from the first row then estimates the variance that the fresh
ones cause (Song, Nelson and Staum 2016), and each factor is credited with what its turn adds. SALib's own
estimator takes the factors as independent.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from runners._sensitivity.sequence import sobol_points
from runners._sensitivity.settings import Z_95, Index, Problem, Sensitivity
from runners._sensitivity.sobol import tail_cautions
from runners._settings.correlations import normal_correlations, normal_scores
from studymodels._arrays import Array
from studymodels._streams import DesignStream

_MOST_CELLS = 2_000_000


class Shapley(Sensitivity):
    indices = ("shapley",)
    takes_groups = True
    takes_correlations = True
    shares_variance = True

    def block_rows(self, problem: Problem) -> int:
        return len(problem.groups) + 1

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        count = len(problem.factors)
        matrix = normal_correlations(problem.correlations, [factor.key for factor in problem.factors])
        group = [problem.groups.index(name) for name in problem.group_of_each]
        for points in _points(problem, first, end):
            for part in np.array_split(points, min(len(points), 1 + len(points) * count**2 // _MOST_CELLS)):
                turn = _turns(problem, part)[:, group]
                # The factors that are held longest come first, so that the rest are drawn given them.
                order = np.argsort(-turn, axis=1, kind="stable")
                held, fresh = (
                    np.take_along_axis(normal_scores(half), order, 1)[:, None]
                    for half in (part[:, :count], part[:, count : 2 * count])
                )
                is_fresh = (
                    np.take_along_axis(turn, order, 1)[:, None] < np.arange(len(problem.groups) + 1)[:, None]
                )
                scores = np.where(is_fresh, fresh, held)
                if problem.correlations:
                    scores = scores @ np.linalg.cholesky(matrix[order[..., None], order[:, None]]).swapaxes(
                        1, 2
                    )
                yield ndtr(np.take_along_axis(scores, np.argsort(order, axis=1)[:, None], 2))

    def independent_rows(self) -> slice:
        return slice(0, 1)

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        turn = np.concatenate([_turns(problem, points) for points in _points(problem, 0, kept[-1] + 1)])[kept]
        added = np.take_along_axis(np.diff((outputs - outputs[:, :1]) ** 2, axis=1), turn, 1)
        total = added.sum(axis=1, keepdims=True)
        effects = added.sum(axis=0) / total.sum()
        errors = (added - effects * total).std(axis=0, ddof=1) / np.sqrt(len(added)) / total.mean()
        return [
            Index("shapley", name, float(effect), float(Z_95 * error))
            for name, effect, error in zip(problem.groups, effects, errors, strict=True)
        ]

    def cautions(self, problem: Problem, kept: Array, outputs: Array, indices: list[Index]) -> list[str]:
        return tail_cautions(outputs)


def _points(problem: Problem, first: int, end: int) -> Iterator[Array]:
    """Two draws of each factor, and then a number for each group by which they are ordered."""
    width = 2 * len(problem.factors) + len(problem.groups)
    return sobol_points(width, first, end, problem.rng(DesignStream.SHAPLEY_POINTS))


def _turns(problem: Problem, points: Array) -> Array:
    """By (block, group), the number of groups that are drawn afresh before it."""
    return points[:, 2 * len(problem.factors) :].argsort(axis=1).argsort(axis=1)
