"""The probabilistic neural network: a mean of the training values, weighted by nearness in attributes."""

import numpy as np
from numba import prange
from numpy.polynomial import Chebyshev, Polynomial

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import kernel

# Points in one matrix product, whose result then stays in the processor's cache.
_BLOCK = 32
_POINTS_PER_TASK = 256
# Weights are held above 2 to this power; a sum of weights near that floor is taken again, rescaled.
_LEAST_POWER = -900.0
_LEAST_TOTAL = 2.0 ** (_LEAST_POWER + 100)
# 2ˣ from 0 to 1, to a relative error of 1e-10, highest power first.
_SERIES = tuple(Chebyshev.interpolate(np.exp2, 7, (0, 1)).convert(kind=Polynomial).coef[::-1])


def pnn_predict(points: Array, training: Array, values: Array, sigma: Array) -> Array:
    """Predict with a probabilistic neural network (PNN): a mean of the training values, by nearness.

    The result is Σ Lᵢ·exp(−Dᵢ) / Σ exp(−Dᵢ), with Dᵢ = Σⱼ((xⱼ − xᵢⱼ)/σⱼ)².

    Parameters
    ----------
    points : ndarray, shape (point, dimension)
        The attributes x at which to predict.
    training : ndarray, shape (example, dimension)
        The attributes xᵢ of the training data. They must be finite.
    values : ndarray, shape (example,)
        The log values Lᵢ of the training data.
    sigma : ndarray, shape (dimension,)
        The positive widths σ, each in the unit of its attribute.

    Returns
    -------
    ndarray, shape (point,)
        In the unit of `values`. A point that is not finite gets NaN.

    Raises
    ------
    ValueError
        If the shapes do not match, the training data are not finite, or a width is not positive.

    Notes
    -----
    It never leaves the range of `values`. A point far from all the training data gets the value of the
    nearest.

    References
    ----------
    Hampson, Schuelke and Quirein (2001).
    """
    dimensions = training.shape[1]
    if points.shape[1] != dimensions or len(values) != len(training) or not len(training):
        raise ValueError(
            f"points of shape {points.shape} and {len(values)} values do not suit training data of shape "
            f"{training.shape}"
        )
    if not (np.isfinite(training).all() and np.all(np.greater(sigma, 0))):
        raise ValueError("the training data must be finite, and sigma positive")
    # In these units exp(−Dᵢ) is 2 to the power 2x·xᵢ − |xᵢ|² − |x|², which is one matrix product.
    centre, scale = training.mean(axis=0), np.sqrt(np.log2(np.e)) / np.broadcast_to(sigma, dimensions)
    scaled = ((training - centre) * scale).T
    columns = np.vstack([2 * scaled, -(scaled**2).sum(axis=0), -np.ones(len(values))])
    return _predict(*map(kernel_input, (points, centre, scale, columns, values)))


@kernel(parallel=True)
def _predict(points: Array, centre: Array, scale: Array, columns: Array, values: Array) -> Array:
    result = np.empty(len(points))
    for task in prange((len(points) + _POINTS_PER_TASK - 1) // _POINTS_PER_TASK):
        part = slice(task * _POINTS_PER_TASK, (task + 1) * _POINTS_PER_TASK)
        _predict_part(points[part], centre, scale, columns, values, result[part])
    return result


@kernel()
def _predict_part(
    points: Array, centre: Array, scale: Array, columns: Array, values: Array, result: Array
) -> None:
    block, powers = np.ones((_BLOCK, len(columns))), np.empty((_BLOCK, len(values)))
    for first in range(0, len(points), _BLOCK):
        rows = min(_BLOCK, len(points) - first)
        for row in range(rows):
            square = 0.0
            for j in range(len(centre)):
                block[row, j] = (points[first + row, j] - centre[j]) * scale[j]
                square += block[row, j] ** 2
            block[row, -1] = square
        np.dot(block, columns, powers)
        for row in range(rows):
            result[first + row] = _weighted_mean(powers[row], values) if block[row, -1] < np.inf else np.nan


@kernel()
def _weighted_mean(powers: Array, values: Array) -> float:
    weighted, total = _weighted_sums(powers, values)
    # Round-off in a huge distance can also make a power positive, which the second test catches.
    if total < _LEAST_TOTAL or total > 2 * len(values):
        greatest = powers.max()
        for i in range(len(powers)):
            powers[i] -= greatest
        weighted, total = _weighted_sums(powers, values)
    return weighted / total


@kernel(fastmath=True)
def _weighted_sums(powers: Array, values: Array) -> tuple[float, float]:
    """Σ value·2^power and Σ 2^power. The library's exp2 would keep the loop from vectorising."""
    weighted = total = 0.0
    for i in range(len(powers)):
        power = min(max(powers[i], _LEAST_POWER), -_LEAST_POWER)
        whole = np.floor(power)
        weight = 0.0
        for coefficient in _SERIES:
            weight = weight * (power - whole) + coefficient
        # The whole part goes straight into the exponent bits of a float.
        weight *= np.int64((np.int64(np.int32(whole)) + 1023) << 52).view(np.float64)
        weighted += weight * values[i]
        total += weight
    return weighted, total
