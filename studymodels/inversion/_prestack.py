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
    """All three properties at once, from Fatti's equation, with their uncertainty.

    The equations are solved once, for the Vs/Vp of `background`, a model by (property, sample). What that
    leaves out of each trace's reflectivity is then taken from its stacks, in `iterations` rounds: the first
    uses the Vs/Vp of the trace's starting model, and each later one that of the last answer.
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
        """`zones` holds the first and end sample of the prior's zone, by trace."""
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
    """The older route: fit Rp and Rs to the stacks, then invert each like a stack.

    The stacks are first shaped to one wavelet, and density only follows its trend, so has no spread. `wells`
    holds the stacks, the logs and the starting model at the wells, which show how much noise Rp and Rs have.
    `priors` are those of ln Zp and of ln Zs.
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
        """`zones` holds the first and end sample of the priors' zone, by trace."""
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
