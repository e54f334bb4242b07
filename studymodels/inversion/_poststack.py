"""Zp from one stack: recursive, sparse-spike and model-based inversion.

Each takes stacks by (trace, 1, sample) and a starting model of ln Zp of the same shape.
"""

import numpy as np
from scipy.fft import next_fast_len

from studymodels._arrays import Array
from studymodels.inversion._gaussian import Inverted, Solver, in_blocks, unexplained
from studymodels.inversion._operator import convolution_matrix, derivative_matrix
from studymodels.inversion._sampling import TimeAxis, low_pass
from studymodels.inversion._statistics import Noise, Prior
from studymodels.inversion._wavelets import wavelet_spectrum

_GREATEST_COEFFICIENT = 0.9


class ModelBasedInversion:
    """Model-based post-stack inversion: the most probable ln Zp, within hard limits.

    The equations are solved once here. Call the result on batches of traces.

    Parameters
    ----------
    wavelet : ndarray, shape (sample,)
        In the seismic's units, of odd length, with time zero at the middle.
    count : int
        The number of samples in each trace.
    prior : Prior
        How ln Zp departs from the starting model.
    noise : Noise
        Of the one stack.
    limit : float, optional
        The share, under 1, by which Zp may depart from the starting model's: 0.2 is ±20%. By default there is
        none.
    iterations : int
        Where the free answer breaks a limit, this many rounds of ADMM move it towards the best answer that
        does not.

    Notes
    -----
    The stack is taken as at normal incidence, with primaries only and one wavelet throughout.

    References
    ----------
    Buland and Omre (2003), for the Gaussian solution.
    """

    def __init__(
        self,
        wavelet: Array,
        count: int,
        prior: Prior,
        noise: Noise,
        limit: float | None = None,
        iterations: int = 10,
    ) -> None:
        self._solver = Solver(wavelet[None], np.full((1, 1, count), 0.5), prior, noise)
        self._bounds = (-np.inf, np.inf) if limit is None else (np.log1p(-limit), np.log1p(limit))
        self._iterations = iterations
        covariance = self._solver.first_series_covariance
        self._pull = np.linalg.solve(covariance + np.trace(covariance) / count * np.eye(count), covariance)

    def __call__(self, stacks: Array, start: Array, zones: Array | None = None) -> Inverted:
        """Invert a batch of traces.

        Parameters
        ----------
        stacks : ndarray, shape (trace, 1, sample)
            The seismic. A muted sample, which is exactly 0, asks for no change.
        start : ndarray, shape (trace, 1, sample)
            The starting model of ln Zp, with Zp in kg/(m²·s).
        zones : ndarray of int, shape (trace, 2), optional
            The first sample of the prior's zone in each trace, and the one after its last.

        Returns
        -------
        Inverted
            Its spread ignores the limits.
        """
        return Inverted(
            *in_blocks(self._invert, stacks, start, zones), self._solver.spread(len(start), zones)
        )

    def _invert(self, stacks: Array, start: Array, zones: Array | None) -> tuple[Array, Array]:
        solver = self._solver
        change, rest = solver.estimate(solver.unexplained(stacks, start), zones)
        synthetics = stacks[:, 0] - rest @ solver.misfit
        outside = (change.min(axis=1) < self._bounds[0]) | (change.max(axis=1) > self._bounds[1])
        if outside.any():
            limited = self._limited(change[outside])
            synthetics[outside] += (limited - change[outside]) @ solver.forward
            change[outside] = limited
        return start + change[:, None], synthetics[:, None]

    def _limited(self, free: Array) -> Array:
        limited = np.clip(free, *self._bounds)
        excess = free - limited
        for _ in range(self._iterations):
            wanted = free + (limited - excess - free) @ self._pull + excess
            limited = np.clip(wanted, *self._bounds)
            excess = wanted - limited
        return limited


class RecursiveInversion:
    """Recursive post-stack inversion: Z₂ = Z₁(1 + r)/(1 − r) down the trace.

    The trace stands for the reflectivity once the wavelet's phase and scale are taken out.

    Parameters
    ----------
    wavelet : ndarray, shape (sample,)
        In the seismic's units, of odd length, with time zero at the middle.
    axis : TimeAxis
        The times of the traces.
    cutoff_hz : float
        Frequencies under this come from the starting model.

    Notes
    -----
    The wavelet's side lobes stay in the answer, and so does the noise.
    """

    def __init__(self, wavelet: Array, axis: TimeAxis, cutoff_hz: float) -> None:
        self._axis, self._cutoff_hz = axis, cutoff_hz
        self._size = next_fast_len(2 * (axis.count + len(wavelet)))
        spectrum = wavelet_spectrum(wavelet, self._size)
        self._correction = np.exp(-1j * np.angle(spectrum)) / np.abs(spectrum).max()
        self._forward = _forward(wavelet, axis.count)

    def __call__(self, stacks: Array, start: Array) -> Inverted:
        """Invert a batch of traces.

        Parameters
        ----------
        stacks : ndarray, shape (trace, 1, sample)
            The seismic.
        start : ndarray, shape (trace, 1, sample)
            The starting model of ln Zp, with Zp in kg/(m²·s).

        Returns
        -------
        Inverted
            With no spread.
        """
        return Inverted(*in_blocks(self._invert, stacks, start))

    def _invert(self, stacks: Array, start: Array) -> tuple[Array, Array]:
        traces = np.fft.irfft(np.fft.rfft(stacks, self._size) * self._correction, self._size)
        reflectivity = np.clip(traces[..., : self._axis.count], -_GREATEST_COEFFICIENT, _GREATEST_COEFFICIENT)
        steps = np.log((1 + reflectivity) / (1 - reflectivity))
        # A sample lies half way through its own step.
        relative = np.cumsum(steps, axis=-1) - steps / 2
        model = start + relative - low_pass(relative, self._axis.step, self._cutoff_hz)
        return model, model @ self._forward


class SparseSpikeInversion:
    """Sparse-spike inversion: the blockiest ln Zp that fits the trace and has the starting model's trend.

    It minimises ½‖misfit/noise_rms‖² + ½‖trend's misfit/trend_rms‖² + Σ abs(steps of ln Zp)/mean_step.

    Parameters
    ----------
    wavelet : ndarray, shape (sample,)
        In the seismic's units, of odd length, with time zero at the middle.
    axis : TimeAxis
        The times of the traces.
    cutoff_hz : float
        The trend is what lies under this frequency.
    noise_rms : float
        Of the seismic, in its units.
    trend_rms : float
        How far the trend of ln Zp may be from the starting model's.
    mean_step : float
        The mean size of the change in ln Zp from one sample to the next. Less gives a blockier answer.
    iterations : int
        The number of rounds of ADMM.

    Notes
    -----
    It suits an earth of distinct beds. A gradual change comes out as steps.
    """

    def __init__(
        self,
        wavelet: Array,
        axis: TimeAxis,
        cutoff_hz: float,
        *,
        noise_rms: float,
        trend_rms: float,
        mean_step: float,
        iterations: int = 100,
    ) -> None:
        self._forward = _forward(wavelet, axis.count)
        self._steps = np.diff(np.eye(axis.count))
        trend = low_pass(np.eye(axis.count), axis.step, cutoff_hz)
        penalty = 1 / mean_step**2
        fit = self._forward @ self._forward.T / noise_rms**2 + trend @ trend.T / trend_rms**2
        inverse = np.linalg.inv(fit + penalty * self._steps @ self._steps.T)
        self._from_data = self._forward.T @ inverse / noise_rms**2
        self._from_start = trend.T @ inverse / trend_rms**2
        self._from_steps = penalty * self._steps.T @ inverse
        self._threshold, self._iterations = mean_step, iterations

    def __call__(self, stacks: Array, start: Array) -> Inverted:
        """Invert a batch of traces.

        Parameters
        ----------
        stacks : ndarray, shape (trace, 1, sample)
            The seismic. A muted sample is exactly 0.
        start : ndarray, shape (trace, 1, sample)
            The starting model of ln Zp, with Zp in kg/(m²·s).

        Returns
        -------
        Inverted
            With no spread.
        """
        return Inverted(*in_blocks(self._invert, stacks, start))

    def _invert(self, stacks: Array, start: Array) -> tuple[Array, Array]:
        expected = start[:, 0] @ self._forward
        fixed = (expected + unexplained(stacks, expected)) @ self._from_data + start[:, 0] @ self._from_start
        model, excess = start[:, 0], np.zeros((len(start), self._steps.shape[1]))
        for _ in range(self._iterations):
            wanted = np.diff(model) + excess
            excess = np.clip(wanted, -self._threshold, self._threshold)
            model = fixed + (wanted - 2 * excess) @ self._from_steps
        return model[:, None], (model @ self._forward)[:, None]


def _forward(wavelet: Array, count: int) -> Array:
    """Turns rows of ln Zp into traces."""
    return (convolution_matrix(wavelet, count) @ derivative_matrix(count)).T / 2
