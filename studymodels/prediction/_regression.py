"""Stepwise linear regression with a convolutional operator. Inputs are by (point, term, lag)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array


@dataclass(frozen=True, eq=False)
class Regression:
    weights: Array
    """By (term, lag)."""
    constant: float

    def predict(self, inputs: Array) -> Array:
        return self.constant + (inputs * self.weights).sum(axis=(1, 2))


def fit_regression(inputs: Array, target: Array, prewhitening: float) -> Regression:
    """Least squares. Neighbouring lags are much alike, so `prewhitening` is added to their variance of 1."""
    centre = inputs.mean(axis=0)
    matrix = (inputs - centre).reshape(len(inputs), -1)
    normal = matrix.T @ matrix + prewhitening * len(inputs) * np.eye(matrix.shape[1])
    weights = np.linalg.solve(normal, matrix.T @ (target - target.mean())).reshape(centre.shape)
    return Regression(weights, float(target.mean() - (weights * centre).sum()))


def select_stepwise(
    inputs: Array, target: Array, families: Sequence[str], most: int, prewhitening: float
) -> list[int]:
    """Up to `most` terms, each the one that lowers the error most beside those before it.

    One term is taken from each of `families`, which names the attribute of each term.
    """
    points, count, length = inputs.shape
    centred = inputs - inputs.mean(axis=0)
    matrix = centred.reshape(points, -1)
    by_term = centred.transpose(1, 0, 2)
    # A Cholesky factorisation, a term at a time: these two hold what the chosen terms leave unexplained.
    normal = by_term.transpose(0, 2, 1) @ by_term + prewhitening * points * np.eye(length)
    cross = (matrix.T @ (target - target.mean())).reshape(count, length)
    factor = np.empty((0, count * length))
    family, free = np.array(families), np.ones(count, bool)
    chosen: list[int] = []
    while len(chosen) < most and free.any():
        solved = np.linalg.solve(normal[free], cross[free, :, None])[..., 0]
        best = int(np.flatnonzero(free)[(solved * cross[free]).sum(axis=1).argmax()])
        chosen.append(best)
        free &= family != family[best]
        lower = np.linalg.cholesky(normal[best])
        own = slice(best * length, (best + 1) * length)
        rows = np.linalg.solve(lower, matrix[:, own].T @ matrix - factor[:, own].T @ factor)
        factor = np.vstack([factor, rows])
        blocks = rows.reshape(length, count, length).transpose(1, 2, 0)
        cross = cross - blocks @ np.linalg.solve(lower, cross[best])
        normal = normal - blocks @ blocks.transpose(0, 2, 1)
    return chosen
