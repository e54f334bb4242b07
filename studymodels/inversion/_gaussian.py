"""Linear inversion with a Gaussian prior and Gaussian noise (Buland and Omre 2003).

Every trace shares one operator, so the equations are solved once, and a trace costs a product with a matrix.
Stacks and models are handled as rows, with their stacks or properties laid end to end. The equations are
solved in double precision; the products are in single, like the seismic itself.
"""

from collections.abc import Callable, Iterator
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
_MOST_KEPT_BYTES = 2**28


@dataclass(frozen=True, eq=False)
class Inverted:
    """The result of an inversion, for a batch of traces.

    Parameters
    ----------
    model : ndarray, shape (trace, property, sample)
        ln Zp, and from angle stacks also ln Zs and ln ρ. `numpy.exp` gives them in SI units.
    synthetics : ndarray, shape (trace, stack, sample)
        The stacks that the model explains.
    spread : ndarray, shape (trace, property, sample), optional
        The posterior standard deviation of `model`, if the method has one. `SeparateInversion` gives it for
        the two impedances only.
    """

    model: Array
    synthetics: Array
    spread: Array | None = None


class Solver:
    """`weights` are the factors of each property's derivative, by (stack, property, sample).

    Beds within half a wavelet of the window reflect into it, so they are unknowns too, and are then dropped.
    The prior's zone lies at different times in different traces. It is a small change to the shared solution,
    by Woodbury's identity, made once for each pair of first and end samples.
    """

    def __init__(self, wavelets: Array, weights: Array, prior: Prior, noise: Noise) -> None:
        _, properties, count = weights.shape
        margin = wavelets.shape[1] // 2
        wide, inner = count + 2 * margin, slice(margin, margin + count)
        weights = np.pad(weights, ((0, 0), (0, 0), (margin, margin)), mode="edge")
        filters = np.array([convolution_matrix(wavelet, wide)[inner] for wavelet in wavelets])
        steps = derivative_matrix(wide)
        operators = np.array(
            [(filters * weights[:, p, None]).reshape(-1, wide) @ steps for p in range(properties)]
        )

        noise_covariance = noise.covariance(count)
        data_covariance, cross = noise_covariance.copy(), []
        for series, operator in enumerate(np.tensordot(prior.mixing.T, operators, 1)):
            with_series = operator @ prior.autocorrelation_matrix(series, wide)
            data_covariance += with_series @ operator.T
            cross.append(with_series[:, inner])
        factor = cho_factor(data_covariance, overwrite_a=True, check_finite=False)
        gains = np.array([cho_solve(factor, block, check_finite=False) for block in cross])
        left = np.eye(properties)[..., None] - np.einsum("idt,jdt->ijt", gains, np.array(cross))

        held = operators[..., inner].copy()
        held[..., 0] += operators[..., :margin].sum(axis=-1)
        held[..., -1] += operators[..., margin + count :].sum(axis=-1)
        forward = np.concatenate(list(held), axis=1).T
        gain = np.concatenate(list(np.tensordot(prior.mixing, gains, 1)), axis=1)
        self.forward = single(forward)
        """From a model to its stacks, with the model's end values held outside the window."""
        self.gain = single(gain)
        """From the stacks that the starting model leaves unexplained, to the change in the model."""
        self.misfit = single(cho_solve(factor, noise_covariance, overwrite_b=True, check_finite=False))
        """From the same, to what is left unexplained in the end."""
        self.first_series_covariance = prior.autocorrelation_matrix(0, count) - gains[0].T @ cross[0]
        self.resolution = 1 - np.einsum("iit->i", left) / count
        """By series of the prior, the share of its variance that the seismic removes."""
        self._variance = np.einsum("pi,ijt,pj->pt", prior.mixing, left, prior.mixing).clip(min=0)

        self._zone = prior.zone
        self._updates: dict[tuple[int, int], tuple[Array, Array, Array]] = {}
        if prior.zone:
            self._back = np.ascontiguousarray(cho_solve(factor, forward.T, check_finite=False).T)
            self._information = forward @ self._back.T
            self._unresolved = np.eye(properties * count) - forward @ gain

    def unexplained(self, stacks: Array, start: Array) -> Array:
        """Rows of the stacks less a model's. A muted sample, which is exactly 0, asks for no change."""
        # A model's level does not reflect, and would take most of the digits.
        relative = np.subtract(start, start[..., :1], out=np.empty(start.shape, np.float32))
        return unexplained(stacks.astype(np.float32), relative.reshape(len(start), -1) @ self.forward)

    def has_zone(self, zones: Array | None) -> bool:
        return zones is not None and self._zone is not None

    def estimate(self, residual: Array, zones: Array | None) -> tuple[Array, Array]:
        """The change in the model, and the rows that `misfit` turns into what is left unexplained."""
        change = residual @ self.gain
        if zones is None or not self._zone:
            return change, residual
        # A zone is a few samples, so only its own rows of the large matrices are needed.
        rest = residual.copy()
        for rows, (unknowns, covariance, _) in self._groups(zones):
            in_zone = residual[rows] @ self._back[unknowns].T @ covariance
            change[rows] += in_zone @ self._unresolved[unknowns]
            rest[rows] -= in_zone @ self.forward[unknowns]
        return change, rest

    def spread(self, traces: int, zones: Array | None) -> Array:
        """The posterior standard deviation by (trace, property, sample)."""
        spread = np.broadcast_to(np.sqrt(self._variance), (traces, *self._variance.shape))
        if zones is not None and self._zone:
            spread = spread.copy()
            for rows, (_, _, in_group) in self._groups(zones):
                spread[rows] = in_group
        return spread

    def _groups(self, zones: Array) -> Iterator[tuple[Array, tuple[Array, Array, Array]]]:
        pairs, groups = np.unique(zones, axis=0, return_inverse=True)
        for group, (first, end) in enumerate(pairs.tolist()):
            if end > first:
                yield (
                    np.flatnonzero(groups == group),
                    self._updates.get((first, end)) or self._update(first, end),
                )

    def _update(self, first: int, end: int) -> tuple[Array, Array, Array]:
        """The zone's unknowns, the posterior covariance of what it adds to them, and the whole spread."""
        assert self._zone
        properties, count = self._variance.shape
        unknowns = (count * np.arange(properties)[:, None] + np.arange(first, end)).ravel()
        prior = self._zone.covariance(end - first)
        information = self._information[np.ix_(unknowns, unknowns)]
        covariance = np.linalg.solve(np.eye(len(unknowns)) + prior @ information, prior)
        reach = self._unresolved[unknowns]
        added = np.einsum("ij,ij->j", covariance @ reach, reach).reshape(properties, count)
        if len(self._updates) * covariance.nbytes > _MOST_KEPT_BYTES:
            self._updates = {}
        self._updates[first, end] = update = unknowns, covariance, np.sqrt(self._variance + added.clip(min=0))
        return update


def single(matrix: Array) -> Array:
    """In single precision, without the tiny entries whose products would be slow subnormal numbers."""
    sizes = np.abs(matrix)
    return np.ascontiguousarray(np.where(sizes > 1e-12 * sizes.max(), matrix, 0), np.float32)


def in_blocks(
    invert: Callable[..., tuple[Array, Array]], stacks: Array, start: Array, *more: Array | None
) -> tuple[Array, Array]:
    """The model and the synthetics from `invert` on blocks of traces, on as many threads as kernels have."""
    model, synthetics = np.empty(start.shape), np.empty(stacks.shape)

    def work(first: int) -> None:
        block = slice(first, first + BLOCK)
        model[block], synthetics[block] = invert(
            *(a if a is None else a[block] for a in (stacks, start, *more))
        )

    with ThreadPoolExecutor(numba.get_num_threads()) as pool:
        list(pool.map(work, range(0, len(stacks), BLOCK)))
    return model, synthetics


def unexplained(stacks: Array, synthetics: Array) -> Array:
    """Rows of the stacks minus rows of synthetics, and 0 where the stacks are muted."""
    rows = stacks.reshape(len(stacks), -1)
    return (rows - synthetics) * (rows != 0)
