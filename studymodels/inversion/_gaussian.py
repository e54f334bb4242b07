"""Linear inversion with a Gaussian prior and Gaussian noise (Buland and Omre 2003).

Every trace shares one operator, so the equations are solved once, and a trace costs a product with a matrix.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numba
import numpy as np
from scipy.linalg import cho_factor, cho_solve

from studymodels._arrays import Array
from studymodels.inversion._operator import convolution_matrix, derivative_matrix
from studymodels.inversion._statistics import Noise, Prior

# Traces meet the matrices in blocks of this size, so batches that are multiples of it give the same digits.
BLOCK = 128


@dataclass(frozen=True, eq=False)
class Inverted:
    """The result for a batch of traces."""

    model: Array
    """By (trace, property, sample)."""
    synthetics: Array
    """By (trace, stack, sample): the stacks that the model explains."""


@dataclass(frozen=True, eq=False)
class Solution:
    """Matrices that multiply rows of stacks, or of properties, laid end to end."""

    forward: Array
    """From a model to its stacks, with the model's end values held outside the window."""
    gain: Array
    """From the stacks that the starting model leaves unexplained, to the change in the model."""
    misfit: Array
    """From the same, to what is left unexplained in the end."""
    covariance: Array
    """Of the properties after inversion, by (property, property, sample)."""
    first_covariance: Array
    """Of the first property, by (sample, sample)."""
    resolution: Array
    """By series of the prior, the share of its variance that the seismic removes."""


def solve(wavelets: Array, weights: Array, prior: Prior, noise: Noise) -> Solution:
    """`weights` are the factors of each property's derivative, by (stack, property, sample).

    Beds within half a wavelet of the window reflect into it, so they are unknowns too, and are then dropped.
    """
    _, properties, count = weights.shape
    margin = wavelets.shape[1] // 2
    wide, inner = count + 2 * margin, slice(margin, margin + count)
    weights = np.pad(weights, ((0, 0), (0, 0), (margin, margin)), mode="edge")
    filters = np.array([convolution_matrix(wavelet, wide)[inner] for wavelet in wavelets])
    steps = derivative_matrix(wide)
    by_property = np.array(
        [(filters * weights[:, p, None]).reshape(-1, wide) @ steps for p in range(properties)]
    )

    noise_covariance = noise.covariance(count)
    data_covariance, cross = noise_covariance.copy(), []
    for series, operator in enumerate(np.tensordot(prior.mixing.T, by_property, 1)):
        spread = operator @ prior.covariance(series, wide)
        data_covariance += spread @ operator.T
        cross.append(spread[:, inner])
    factor = cho_factor(data_covariance, overwrite_a=True, check_finite=False)
    gains = np.array([cho_solve(factor, block, check_finite=False) for block in cross])

    left = np.eye(properties)[..., None] - np.einsum("idt,jdt->ijt", gains, np.array(cross))
    forward = by_property[..., inner].copy()
    forward[..., 0] += by_property[..., :margin].sum(axis=-1)
    forward[..., -1] += by_property[..., margin + count :].sum(axis=-1)
    return Solution(
        forward=np.concatenate(list(forward), axis=1).T,
        gain=np.concatenate(list(np.tensordot(prior.mixing, gains, 1)), axis=1),
        misfit=cho_solve(factor, noise_covariance, overwrite_b=True, check_finite=False),
        covariance=np.einsum("pi,ijt,qj->pqt", prior.mixing, left, prior.mixing),
        first_covariance=prior.mixing[0, 0] ** 2 * (prior.covariance(0, count) - gains[0].T @ cross[0]),
        resolution=1 - np.einsum("iit->i", left) / count,
    )


def in_blocks(invert: Callable[[Array, Array], tuple[Array, Array]], stacks: Array, start: Array) -> Inverted:
    """Apply `invert` to blocks of traces, on as many threads as the kernels have."""
    result = Inverted(np.empty(start.shape), np.empty(stacks.shape))

    def work(first: int) -> None:
        block = slice(first, first + BLOCK)
        result.model[block], result.synthetics[block] = invert(stacks[block], start[block])

    with ThreadPoolExecutor(numba.get_num_threads()) as pool:
        list(pool.map(work, range(0, len(stacks), BLOCK)))
    return result


def unexplained(stacks: Array, synthetics: Array) -> Array:
    """Rows of the stacks minus rows of synthetics. A muted sample, which is exactly 0, asks for no change."""
    rows = stacks.reshape(len(stacks), -1)
    return (rows - synthetics) * (rows != 0)
