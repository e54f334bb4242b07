"""Random noise with the wavelet's spectrum and an RMS of 1, independent from trace to trace."""

from collections.abc import Sequence

import numpy as np
from scipy.fft import next_fast_len

from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.forward._wavelet import Wavelet
from studymodels.forward._window import Window

_SINUSOIDS = 128


def band_limited_noise(
    wavelet: Wavelet, shape: tuple[int, ...], dt_s: float, rng: np.random.Generator
) -> Array:
    """Gaussian noise with the wavelet's amplitude spectrum, independent from trace to trace.

    Parameters
    ----------
    wavelet : Wavelet
        Of one case.
    shape : tuple of int
        Of the result, whose last axis is time.
    dt_s : float
        The sample interval in seconds.
    rng : numpy.random.Generator
        The source of the random numbers.

    Returns
    -------
    ndarray
        With an expected RMS of 1.
    """
    size = 2 * next_fast_len(shape[-1] // 2 + 32, real=True)
    amplitude = np.abs(wavelet.spectrum(np.fft.rfftfreq(size, dt_s))[0])
    amplitude /= np.linalg.norm(np.fft.irfft(amplitude))
    white = np.fft.rfft(rng.standard_normal((*shape[:-1], size)))
    return np.fft.irfft(white * amplitude)[..., : shape[-1]]


def continuous_noise(
    wavelet: Wavelet,
    columns: Sequence[int],
    angles: int,
    window: Window,
    seed: int,
    streams: tuple[Stream, Stream],
) -> Array:
    """Noise by (case, column, angle, sample) that is one function of time for each number in `columns`.

    So a pick between samples meets the same noise as the plotted gather, and every case of a batch meets the
    same noise, which keeps it out of the sensitivity indices. It is a sum of sinusoids of equal energy.
    """
    jitter = random_stream(seed, streams[0]).random(_SINUSOIDS)
    shares = (np.arange(_SINUSOIDS) + jitter) / _SINUSOIDS
    frequencies = wavelet.frequency_quantiles(shares)
    draws = [
        random_stream(seed, streams[1], column).normal(size=(2, angles, _SINUSOIDS)) for column in columns
    ]
    weights = np.stack(draws, axis=1) / np.sqrt(_SINUSOIDS)
    phase = 2 * np.pi * frequencies[:, None, :, None] * window.lags_s[:, :, None, :]
    return weights[0] @ np.cos(phase) + weights[1] @ np.sin(phase)
