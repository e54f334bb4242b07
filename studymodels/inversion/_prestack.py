"""Zp, Zs and density from angle stacks. Stacks are by (trace, stack, sample)."""

import numpy as np
from scipy.fft import next_fast_len

from studymodels._arrays import Array
from studymodels.inversion._gaussian import Inverted, Solver, in_blocks, single
from studymodels.inversion._operator import (
    StackWeights,
    convolution_matrix,
    convolved,
    derivative,
    derivative_matrix,
    squared_vs_vp,
)
from studymodels.inversion._poststack import ModelBasedInversion
from studymodels.inversion._statistics import Noise, Prior, Trends
from studymodels.inversion._wavelets import wavelet_spectrum

_SHAPING_FLOOR = 1e-3


class SimultaneousInversion:
    """Prestack simultaneous inversion of angle stacks for Zp, Zs and density, with their uncertainty.

    Fatti's equation is solved once here, for the Vs/Vp of the background. What that leaves out of each
    trace's reflectivity is then taken from its stacks. Call the result on batches of traces.

    Parameters
    ----------
    wavelets : ndarray, shape (stack, sample)
        In the seismic's units, of odd length, with time zero at the middle.
    weights : StackWeights
        Of the stacks' angles.
    background : ndarray, shape (3, sample)
        A typical ln Zp, ln Zs and ln ρ in SI units, as long as the traces.
    prior : Prior
        How the three depart from the starting model.
    noise : Noise
        Of the stacks.
    iterations : int
        The rounds of correction for Vs/Vp. The first uses that of the trace's starting model, and each later
        one that of the last answer.

    Notes
    -----
    The stacks must be aligned, and hold primaries from small contrasts under the critical angle. Without wide
    angles, density comes mostly from the prior. The attribute `density_resolution` gives the share of its
    free variance that the stacks remove.

    References
    ----------
    Hampson, Russell and Bankhead (2005); Buland and Omre (2003).
    """

    def __init__(
        self,
        wavelets: Array,
        weights: StackWeights,
        background: Array,
        prior: Prior,
        noise: Noise,
        iterations: int = 2,
    ) -> None:
        count = background.shape[-1]
        self._background, self._iterations = single(squared_vs_vp(background)), iterations
        factors = weights.plain[..., None] + weights.shear[..., None] * self._background
        self._solver = Solver(wavelets, factors, prior, noise)
        self.density_resolution = float(self._solver.resolution[2])
        """Of the variance in density that Zp and Zs leave open, the share that the stacks remove."""
        # Every stack's shear terms are one multiple of 2·ln Zs − ln ρ.
        filters = [convolution_matrix(wavelet, count).T for wavelet in wavelets]
        shear = [-s * f for s, f in zip(weights.shear[:, 2], filters, strict=True)]
        self._shear_to_stacks = single(np.concatenate(shear, axis=1))
        self._shear_to_model = single(self._shear_to_stacks.astype(float) @ self._solver.gain)
        self._steps = single(derivative_matrix(count).T)

    def __call__(self, stacks: Array, start: Array, zones: Array | None = None) -> Inverted:
        """Invert a batch of traces.

        Parameters
        ----------
        stacks : ndarray, shape (trace, stack, sample)
            The seismic. A muted sample, which is exactly 0, asks for no change.
        start : ndarray, shape (trace, 3, sample)
            The starting model of ln Zp, ln Zs and ln ρ, in SI units.
        zones : ndarray of int, shape (trace, 2), optional
            The first sample of the prior's zone in each trace, and the one after its last.

        Returns
        -------
        Inverted
            With the spread of all three properties.
        """
        return Inverted(
            *in_blocks(self._invert, stacks, start, zones), self._solver.spread(len(start), zones)
        )

    def _invert(self, stacks: Array, start: Array, zones: Array | None) -> tuple[Array, Array]:
        solver = self._solver
        residual = solver.unexplained(stacks, start)
        first, rest = solver.estimate(residual, zones)
        live = stacks.reshape(residual.shape) != 0
        # With no zone and no mute, a round is one small product.
        is_plain = live.all() and not solver.has_zone(zones)
        base, change = (start - start[:, :1, :1]).astype(np.float32), first
        for iteration in range(self._iterations):
            model = base + change.reshape(start.shape)
            excess = squared_vs_vp(model if iteration else base) - self._background
            left_out = excess * ((2 * model[:, 1] - model[:, 2]) @ self._steps)
            if is_plain:
                change = first - left_out @ self._shear_to_model
            else:
                change, rest = solver.estimate(residual - live * (left_out @ self._shear_to_stacks), zones)
        if is_plain and self._iterations:
            rest = residual - left_out @ self._shear_to_stacks
        return start + change.reshape(start.shape), stacks - (rest @ solver.misfit).reshape(stacks.shape)


class SeparateInversion:
    """The older prestack route: fit Rp and Rs to the angle stacks, then invert each like a stack.

    The stacks are first shaped to one wavelet. Density only follows its trend, so it has no spread.

    Parameters
    ----------
    wavelets : ndarray, shape (stack, sample)
        For two or more stacks, in the seismic's units, of odd length, with time zero at the middle.
    weights : StackWeights
        Of the stacks' angles.
    trends : Trends
        Its slope `m` ties density to Zp.
    priors : tuple of Prior
        Those of ln Zp and of ln Zs.
    wells : tuple of ndarray
        The stacks at the wells, of shape (well, stack, sample), and then the logs and the starting model
        there, each (well, 3, sample). They show how much noise Rp and Rs have.
    prewhitening : float
        White noise to allow for, as a share of the power of Rp and of Rs.

    References
    ----------
    Fatti and others (1994).
    """

    def __init__(
        self,
        wavelets: Array,
        weights: StackWeights,
        trends: Trends,
        priors: tuple[Prior, Prior],
        wells: tuple[Array, Array, Array],
        prewhitening: float,
    ) -> None:
        count = wells[0].shape[-1]
        self._wavelets, self._weights = wavelets, weights
        self._to_three = np.array([[1, 0], [0, 1], [trends.m, 0]])
        self._size = next_fast_len(2 * (count + wavelets.shape[1]))
        common = (wavelets / np.linalg.norm(wavelets, axis=1, keepdims=True)).mean(axis=0)
        spectra = wavelet_spectrum(wavelets, self._size)
        power = np.abs(spectra) ** 2
        floor = _SHAPING_FLOOR * power.max(axis=1, keepdims=True)
        self._shaping = wavelet_spectrum(common, self._size) * spectra.conj() / (power + floor)

        stacks, logs, start = wells
        logged = np.isfinite(logs).all(axis=1, keepdims=True)
        observed = np.where(logged, self._reflectivities(stacks, start), np.nan)
        normal = StackWeights(np.eye(2) / 2, np.zeros((2, 2)))
        expected = convolved(normal.reflectivity(logs[:, :2]), np.array([common, common]))
        self._inversions = [
            ModelBasedInversion(
                common,
                count,
                priors[p],
                Noise.fit(observed[:, [p]], expected[:, [p]], common[None], prewhitening),
            )
            for p in range(2)
        ]

    def __call__(self, stacks: Array, start: Array, zones: Array | None = None) -> Inverted:
        """Invert a batch of traces.

        Parameters
        ----------
        stacks : ndarray, shape (trace, stack, sample)
            The seismic.
        start : ndarray, shape (trace, 3, sample)
            The starting model of ln Zp, ln Zs and ln ρ, in SI units.
        zones : ndarray of int, shape (trace, 2), optional
            The first sample of the priors' zone in each trace, and the one after its last.

        Returns
        -------
        Inverted
            With the spread of the two impedances.
        """
        traces = self._reflectivities(stacks, start)
        pair = [invert(traces[:, [p]], start[:, [p]], zones) for p, invert in enumerate(self._inversions)]
        model, spread = (
            np.concatenate([getattr(one, part) for one in pair], axis=1) for part in ("model", "spread")
        )
        model = start + self._to_three @ (model - start[:, :2])
        steps = derivative(model)
        reflectivity = self._weights.plain @ steps + squared_vs_vp(start)[:, None] * (
            self._weights.shear @ steps
        )
        return Inverted(model, convolved(reflectivity, self._wavelets), spread)

    def _reflectivities(self, stacks: Array, start: Array) -> Array:
        """Rp and Rs by (trace, 2, sample), with the common wavelet, by least squares at each sample."""
        shaped = np.fft.irfft(np.fft.rfft(stacks, self._size) * self._shaping, self._size)[
            ..., : stacks.shape[-1]
        ]
        plain, shear = (2 * part @ self._to_three for part in (self._weights.plain, self._weights.shear))
        design = plain + squared_vs_vp(start)[..., None, None] * shear
        normal = design.swapaxes(-1, -2) @ design
        projected = np.einsum("xtsp,xst->xtp", design, shaped)
        return np.linalg.solve(normal, projected[..., None])[..., 0].swapaxes(1, 2)
