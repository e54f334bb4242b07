"""What the wells say about the rock that the starting model misses, and about the noise."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.fft import next_fast_len
from scipy.linalg import toeplitz

from studymodels._arrays import Array
from studymodels.inversion._wavelets import end_taper

_SMOOTHING_OCTAVES = 0.25
_FEWEST_SAMPLES = 16
# No unknown is held closer to its trend than this, in ln Zp, ΔLs and ΔLd, however alike the logs are.
_LEAST_SPREADS = np.array([0.005, 0.01, 0.004])
# A short window cannot show that the stacks' errors cancel exactly.
_MOST_NOISE_CORRELATION = 0.95
_RAMP_SHARE = 0.125
# The guess at the noise's spectrum has this much of the measured one, for noise outside the wavelets' band.
_MEASURED_SHARE = 0.01
_CORRECTIONS = 6


@dataclass(frozen=True)
class Trends:
    """The background trends ln Zs = k·ln Zp + kc and ln ρ = m·ln Zp + mc.

    Parameters
    ----------
    k, m : float
        The slopes.
    kc, mc : float
        The constants, which depend on the units. Here they are for SI units.

    References
    ----------
    Hampson, Russell and Bankhead (2005).
    """

    k: float
    kc: float
    m: float
    mc: float

    @classmethod
    def fit(cls, logs: Array, k: float | None = None, m: float | None = None) -> "Trends":
        """Fit the trends to logs by least squares.

        Parameters
        ----------
        logs : ndarray, shape (well, 3, sample)
            ln Zp, ln Zs and ln ρ. A sample with a NaN in any of them is left out.
        k, m : float, optional
            A slope that is given is kept, and only its constant is fitted.

        Returns
        -------
        Trends
            Of all the wells together.
        """
        zp, *others = _known_samples(logs)
        lines = []
        for values, slope in zip(others, (k, m), strict=True):
            if slope is None:
                slope = float(np.cov(zp, values)[0, 1] / (zp.var(ddof=1) or 1))
            lines += [slope, float(values.mean() - slope * zp.mean())]
        return cls(*lines)

    @property
    def matrix(self) -> Array:
        """Turns changes of ln Zp and of the two departures from the trends into changes of a model."""
        return np.array([[1, 0, 0], [self.k, 1, 0], [self.m, 0, 1]])


@dataclass(frozen=True, eq=False)
class Prior:
    """The Gaussian prior: how the rock departs from the starting model.

    The model is the starting model plus `mixing` times independent series, each of unit variance. Build one
    with `fit`.

    Parameters
    ----------
    mixing : ndarray, shape (property, series)
        Triangular, so the last series is the density that Zp and Zs leave open.
    autocorrelations : ndarray, shape (series, lag)
        Of each series, by lag in samples.
    zone : Prior, optional
        What is added within a zone, such as a reservoir, whose rock varies more than that around it.

    References
    ----------
    Buland and Omre (2003).
    """

    mixing: Array
    autocorrelations: Array
    zone: "Prior | None" = None

    @classmethod
    def fit(
        cls,
        misses: Array,
        trends: Trends | None = None,
        in_zone: Array | None = None,
        *,
        independent: bool = False,
    ) -> "Prior":
        """Estimate the prior at the wells.

        Parameters
        ----------
        misses : ndarray, shape (well, property, sample)
            The logs minus the starting model, with NaN where there is no log.
        trends : Trends, optional
            For three properties, the trends from which Zs and density depart.
        in_zone : ndarray of bool, shape (well, sample), optional
            The samples of a zone. It gets a part of its own if it varies more than the rest, and both have 16
            samples or more.
        independent : bool
            Whether to take the departures from the trends as unrelated to ln Zp and to each other. Otherwise
            they are related as they are at the wells.

        Returns
        -------
        Prior
            For traces with the same sample interval.
        """
        parts = (
            []
            if in_zone is None
            else [np.where(side[:, None], misses, np.nan) for side in (~in_zone, in_zone)]
        )
        if parts and min(_known_samples(part).shape[1] for part in parts) >= _FEWEST_SAMPLES:
            outside, inside = (cls.fit(part, trends, independent=independent) for part in parts)
            excess = 1 - (outside.mixing**2).sum() / (inside.mixing**2).sum()
            if excess > 0:
                return replace(outside, zone=replace(inside, mixing=inside.mixing * excess**0.5))

        count = misses.shape[1]
        to_model = np.eye(count) if trends is None else trends.matrix
        unknowns = np.linalg.solve(to_model, _known_samples(misses))
        covariance = unknowns @ unknowns.T / unknowns.shape[1]
        if independent:
            covariance = np.diag(np.diag(covariance))
        mixing = to_model @ np.linalg.cholesky(covariance + np.diag(_LEAST_SPREADS[:count] ** 2))
        series = np.linalg.inv(mixing) @ misses
        # A series that the logs hardly show takes the colour of the first.
        power = np.array([_smooth_power(series[:, j]) for j in range(count)])
        power[1:] += np.maximum(1 - power[1:].mean(axis=1, keepdims=True), 0) * power[0]
        return cls(mixing, _autocorrelation(power))

    def covariance(self, count: int) -> Array:
        """The covariance of a model, without the zone.

        Parameters
        ----------
        count : int
            The number of samples of each property.

        Returns
        -------
        ndarray, shape (property·count, property·count)
            With the properties laid end to end.
        """
        blocks = [
            np.kron(np.outer(m, m), self.autocorrelation_matrix(j, count))
            for j, m in enumerate(self.mixing.T)
        ]
        return np.sum(blocks, axis=0)

    def autocorrelation_matrix(self, series: int, count: int) -> Array:
        """The correlation between the samples of one series.

        Parameters
        ----------
        series : int
            Its index.
        count : int
            The number of samples.

        Returns
        -------
        ndarray, shape (count, count)
            A Toeplitz matrix.
        """
        return _toeplitz(self.autocorrelations[series], count)


@dataclass(frozen=True, eq=False)
class Noise:
    """Whatever in the stacks the model cannot explain: coloured, related between stacks, and partly white.

    Parameters
    ----------
    between_stacks : ndarray, shape (stack, stack)
        The covariance of the coloured part, in the seismic's units squared.
    power : ndarray, shape (frequency,)
        The shape of its power spectrum, at even steps from 0 Hz to the Nyquist frequency.
    white_variance : ndarray, shape (stack,)
        The variance of the white part.
    """

    between_stacks: Array
    power: Array
    white_variance: Array

    @classmethod
    def fit(cls, seismic: Array, synthetics: Array, wavelets: Array, prewhitening: float) -> "Noise":
        """Estimate the noise from what a well tie leaves unexplained.

        Parameters
        ----------
        seismic, synthetics : ndarray, shape (well, stack, sample)
            The traces of the tie, with NaN outside its windows.
        wavelets : ndarray, shape (stack, sample)
            Their spectrum is the first guess at the noise's.
        prewhitening : float
            The white part, as a share of the seismic's power.

        Returns
        -------
        Noise
            For traces with the same sample interval and scale.
        """
        residuals = seismic - synthetics
        samples = _known_samples(residuals)
        covariance = samples @ samples.T / samples.shape[1]
        covariance *= np.where(np.eye(len(covariance)), 1, _MOST_NOISE_CORRELATION)
        levels = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
        power = _noise_power((residuals / levels[:, None]).reshape(-1, residuals.shape[-1]), wavelets)
        return cls(covariance, power, prewhitening * np.nanmean(seismic**2, axis=(0, 2)))

    def covariance(self, count: int) -> Array:
        """The covariance of the noise in one trace's stacks.

        Parameters
        ----------
        count : int
            The number of samples of each stack.

        Returns
        -------
        ndarray, shape (stack·count, stack·count)
            With the stacks laid end to end.
        """
        frequencies = np.linspace(0, 1, len(self.power) + count)
        lagged = np.fft.irfft(np.interp(frequencies, np.linspace(0, 1, len(self.power)), self.power))
        coloured = np.kron(self.between_stacks, toeplitz(lagged[:count] / lagged[0]))
        coloured[np.diag_indices_from(coloured)] += np.repeat(self.white_variance, count)
        return coloured


def _known_samples(curves: Array) -> Array:
    """By (curve, sample), those samples of all wells at which every curve is known."""
    samples = np.concatenate(list(curves), axis=-1)
    return samples[:, np.isfinite(samples).all(axis=0)]


def _smooth_power(series: Array) -> Array:
    """The power spectrum of series with gaps, whose mean is their variance, smoothed so as to hold away from
    the wells too: the notches of one log's beds are not those of the next."""
    size = 2 * next_fast_len(series.shape[-1])
    return _smoother(series, size) @ _summed_power(np.nan_to_num(series), size) / np.isfinite(series).sum()


def _noise_power(series: Array, wavelets: Array) -> Array:
    """The power spectrum of series with gaps, as the wavelets' times a smooth ratio.

    A short window and smoothing both spill power from the middle of the band to its steep edges, where it
    would hide the signal. So a guess is blurred in the same way, and corrected by its ratio to the measure.
    """
    size = 2 * next_fast_len(max(series.shape[-1], wavelets.shape[-1]))
    windows = np.isfinite(series).astype(float)
    for window in windows:
        if len(known := np.flatnonzero(window)):
            window[known[0] : known[-1] + 1] *= end_taper(
                int(np.ptp(known)) + 1, int(_RAMP_SHARE * np.ptp(known))
            )
    smoother = _smoother(series, size)
    measured = smoother @ _summed_power(np.nan_to_num(series) * windows, size)
    overlaps = np.fft.irfft(_summed_power(windows, size))
    power = _summed_power(wavelets / (np.linalg.norm(wavelets, axis=1, keepdims=True) + 1e-300), size)
    power += _MEASURED_SHARE * (power.max() or 1) * measured / (measured.max() or 1)
    for _ in range(_CORRECTIONS):
        blurred = smoother @ np.fft.rfft(np.fft.irfft(power) * overlaps).real
        power *= measured / np.maximum(blurred, 1e-300)
    return power + 1e-300


def _summed_power(series: Array, size: int) -> Array:
    return (np.abs(np.fft.rfft(series, size)) ** 2).sum(axis=0)


def _smoother(series: Array, size: int) -> Array:
    """The matrix that smooths a spectrum of the series."""
    bins = np.arange(size // 2 + 1)
    resolution = size / (2 * np.isfinite(series).sum(axis=-1).max())
    widths = np.hypot(np.log(2) * _SMOOTHING_OCTAVES * bins, resolution)
    weights = np.exp(-0.5 * ((bins[:, None] - bins) / widths[:, None]) ** 2)
    return weights / weights.sum(axis=1, keepdims=True)


def _autocorrelation(power: Array) -> Array:
    lagged = np.fft.irfft(power + 1e-300)
    count = lagged.shape[-1] // 2
    # Cut off with a triangle, which keeps every covariance matrix made from it positive.
    return lagged[..., :count] / lagged[..., :1] * (1 - np.arange(count) / count)


def _toeplitz(autocorrelation: Array, count: int) -> Array:
    return toeplitz(np.pad(autocorrelation, (0, count))[:count])
