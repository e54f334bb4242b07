"""Wavelets estimated from the seismic alone, or from the seismic and the wells."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import next_fast_len

from studymodels._arrays import Array

# Frequencies this far under the peak of the seismic's power count as empty.
_POWER_FLOOR = 3e-3
_ENVELOPE_WIDTHS = (0.6, 0.3, 0.15)  # as shares of half the wavelet's length
_DAMPINGS = np.logspace(-7, 2, 37)


def statistical_wavelet(traces: Array, half_length: int) -> Array:
    """Extract a zero-phase wavelet from the power spectrum of the seismic alone.

    Parameters
    ----------
    traces : ndarray, shape (trace, sample)
        A window of the seismic, several wavelets long.
    half_length : int
        The number of samples on each side of time zero.

    Returns
    -------
    ndarray, shape (2·half_length + 1,)
        With a peak of 1 at the middle.

    Notes
    -----
    It takes the reflectivity to be white, and says nothing of the seismic's phase or scale.
    """
    size = next_fast_len(2 * max(traces.shape[-1], 4 * half_length + 1))
    tapered = traces * end_taper(traces.shape[-1], min(half_length, traces.shape[-1] // 8))
    autocorrelation = np.fft.irfft((np.abs(np.fft.rfft(tapered, size)) ** 2).sum(axis=0), size)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    power = np.fft.rfft(autocorrelation * np.exp(-((lags / half_length) ** 2))).real
    wavelet = _centred(np.sqrt(np.maximum(power, 0)), size, half_length)
    wavelet *= end_taper(len(wavelet), half_length // 2)
    # Smoothing the spectrum leaks power to 0 Hz, where seismic has none.
    wavelet = _without_mean(wavelet)
    return wavelet / (wavelet[half_length] or 1)


def well_wavelet(reflectivities: Sequence[Array], traces: Sequence[Array], guide: Array) -> Array:
    """Extract the wavelet that best turns the wells' reflectivity into their traces.

    The fit is Bayesian least squares. The damping and the width of the wavelet's envelope are those that make
    the traces most likely, so a short or noisy window gives a short, smooth wavelet.

    Parameters
    ----------
    reflectivities : sequence of ndarray, each of shape (sample,)
        One for each well, in tied time.
    traces : sequence of ndarray, each of shape (sample,)
        The seismic at each well on the same samples, with NaN outside the window that is to be fitted.
    guide : ndarray
        A statistical wavelet of odd length, which gives the length and the band.

    Returns
    -------
    ndarray
        In the seismic's units, as long as `guide`, with time zero at the middle.

    Notes
    -----
    An error in a well's times passes for a delay or a phase of the wavelet. `tie_wells` finds them together.
    """
    half = len(guide) // 2
    size = next_fast_len(2 * (max(map(len, traces)) + len(guide)))
    power = np.abs(np.fft.rfft(guide, size)) ** 2
    power = power / power.max() + _POWER_FLOOR

    # Noise has much the colour of the seismic, so both sides of the equation are whitened.
    whitener = _centred(power**-0.5, size, half) * np.hanning(len(guide))
    rows, data = [], []
    for reflectivity, trace in zip(reflectivities, traces, strict=True):
        inside = np.flatnonzero(np.isfinite(trace))
        span = slice(inside[0], inside[-1] + 1)
        lagged = sliding_window_view(np.pad(reflectivity, half), len(guide))[span, ::-1]
        both = np.where(np.isfinite(trace[span, None]), np.column_stack([lagged, trace[span]]), 0)
        both = _filtered(both * end_taper(len(both), len(both) // 16)[:, None], whitener)
        rows.append(both[:, :-1])
        data.append(both[:, -1])
    design, observed = np.concatenate(rows), np.concatenate(data)

    lags = np.arange(-half, half + 1)
    colour = np.fft.irfft(np.sqrt(power), size)[np.abs(lags[:, None] - lags)]
    envelopes = [
        np.exp(-0.5 * (lags / (w * half)) ** 2) * end_taper(len(lags), half // 2) for w in _ENVELOPE_WIDTHS
    ]
    # Left free, a short log's trend would be fitted with power at 0 Hz.
    fits = [_most_likely_fit(design, observed, _without_mean(e[:, None] * colour)) for e in envelopes]
    return max(fits, key=lambda fit: fit[0])[1]


def zero_phase(wavelet: Array) -> Array:
    """The symmetric wavelet with the same amplitude spectrum."""
    size = next_fast_len(4 * len(wavelet))
    return _centred(np.abs(np.fft.rfft(wavelet, size)), size, len(wavelet) // 2)


def wavelet_spectrum(wavelets: Array, size: int) -> Array:
    """The real FFT of wavelets, on `size` samples, with their middle at time zero."""
    length = wavelets.shape[-1]
    return np.fft.rfft(wavelets, size) * np.exp(2j * np.pi * np.fft.rfftfreq(size) * (length // 2))


def band_hz(wavelet: Array, step_s: float, level: float) -> tuple[float, float]:
    """The frequencies on either side of the peak at which the amplitude first falls to `level` of it."""
    size = next_fast_len(max(16 * len(wavelet), 2048))
    amplitude, frequency = np.abs(np.fft.rfft(wavelet, size)), np.fft.rfftfreq(size, step_s)
    weak, peak = amplitude < level * amplitude.max(), frequency[amplitude.argmax()]
    low = frequency[weak & (frequency < peak)].max(initial=0)
    return float(low), float(frequency[weak & (frequency > peak)].min(initial=frequency[-1]))


def _most_likely_fit(design: Array, observed: Array, basis: Array) -> tuple[float, Array]:
    """The log evidence and the wavelet of ridge regression on `basis`, at the best damping."""
    columns = design @ basis
    strengths, directions = np.linalg.eigh(columns.T @ columns)
    if strengths[-1] <= 0 or not observed.any():
        return -np.inf, np.zeros(len(basis))
    projected = directions.T @ (columns.T @ observed)
    dampings = strengths[-1] * _DAMPINGS[:, None]
    damped = np.maximum(strengths, 0) + dampings
    misfit = np.maximum(
        observed @ observed - (projected**2 / damped).sum(axis=1), 1e-12 * observed @ observed
    )
    evidence = -0.5 * (len(observed) * np.log(misfit) + np.log(damped / dampings).sum(axis=1))
    return evidence.max(), basis @ directions @ (projected / damped[evidence.argmax()])


def _without_mean(columns: Array) -> Array:
    hump = np.hanning(len(columns))
    return columns - np.multiply.outer(hump / hump.sum(), columns.sum(axis=0))


def _filtered(columns: Array, taps: Array) -> Array:
    size = next_fast_len(len(columns) + len(taps))
    spectrum = np.fft.rfft(columns, size, axis=0) * np.fft.rfft(taps, size)[:, None]
    return np.fft.irfft(spectrum, size, axis=0)[len(taps) // 2 :][: len(columns)]


def _centred(amplitude: Array, size: int, half: int) -> Array:
    return np.roll(np.fft.irfft(amplitude, size), half)[: 2 * half + 1]


def end_taper(count: int, ramp: int) -> Array:
    """1, but for a smooth fall over `ramp` samples at each end."""
    from_end = np.minimum(np.arange(count), np.arange(count)[::-1]) + 1
    return np.sin(np.pi / 2 * np.minimum(from_end / (ramp + 1), 1)) ** 2
