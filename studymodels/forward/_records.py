"""Traces from ray arrivals, summed by frequency so that no arrival is rounded to a sample."""

import numpy as np
from scipy import fft

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.forward._rays import Arrivals
from studymodels.forward._wavelet import Wavelet

# Arrivals this many dominant periods outside the record still reach into it.
_REACH_PERIODS = 6
_NEGLIGIBLE = 1e-5
# With Q, an arrival's spectrum is computed exactly at every so many frequencies, and is geometric between.
_EXACT_EVERY = 8


class Recording:
    """A wavelet and a time axis. With Q, waves at the wavelet's dominant frequency keep their ray times."""

    def __init__(self, wavelet: Wavelet, start_s: float, step_s: float, count: int) -> None:
        self.wavelet, self.start_s, self.step_s, self.count = wavelet, start_s, step_s, count
        self._reference_hz = wavelet.dominant_frequency_hz.item()
        self._reach_s = _REACH_PERIODS / self._reference_hz
        self._size = 2 * fft.next_fast_len(int(count / 2 + self._reach_s / step_s) + 1, real=True)
        spectrum = wavelet.spectrum(fft.rfftfreq(self._size, step_s))[0] / step_s
        self._spectrum = spectrum[: np.flatnonzero(abs(spectrum) > _NEGLIGIBLE * abs(spectrum).max())[-1] + 1]

    def traces(self, arrivals: Arrivals, delays_s: Array) -> Array:
        """By (offset, sample), each delayed by its static."""
        lag = arrivals.time_s + delays_s - self.start_s
        heard = (lag > -self._reach_s) & (lag < self.count * self.step_s + self._reach_s)
        amplitude = np.where(heard, arrivals.amplitude, 0)
        kept = amplitude.any(axis=1)
        spectra = _sum_arrivals(
            kernel_input(lag[kept]),
            kernel_input(amplitude[kept], complex),
            kernel_input(arrivals.loss_s[kept]),
            1 / (self._size * self.step_s),
            len(self._spectrum),
            self._reference_hz,
        )
        return fft.irfft((spectra[0] + 1j * spectra[1]).T * self._spectrum, self._size)[:, : self.count]


@kernel(fastmath=VECTOR_MATH)
def _sum_arrivals(
    lag: Array, amplitude: Array, loss: Array, step_hz: float, bins: int, reference_hz: float
) -> Array:
    """Real and imaginary parts by (frequency, offset) of Σ a·exp(−2πif·lag − t*·f·(π − 2i·ln(f/f₀)))."""
    fold = lag.shape[1]
    spectra = np.zeros((2, bins, fold))
    real, imaginary, turn_real, turn_imaginary = (
        np.empty(fold),
        np.empty(fold),
        np.empty(fold),
        np.empty(fold),
    )
    for k in range(len(lag)):
        stride = _EXACT_EVERY if loss[k].max() > 0 else bins
        for i in range(fold):
            real[i], imaginary[i] = amplitude[k, i].real, amplitude[k, i].imag
        for first in range(0, bins, stride):
            low, high = first * step_hz, (first + stride) * step_hz
            dispersion = high * np.log(high / reference_hz) - (
                low * np.log(low / reference_hz) if first else 0
            )
            per_loss = complex(-np.pi * step_hz, 2 * dispersion / stride)
            for i in range(fold):
                turn = np.exp(loss[k, i] * per_loss - 2j * np.pi * step_hz * lag[k, i])
                turn_real[i], turn_imaginary[i] = turn.real, turn.imag
            for f in range(first, min(first + stride, bins)):
                real_sum, imaginary_sum = spectra[0, f], spectra[1, f]
                for i in range(fold):
                    a, b = real[i], imaginary[i]
                    real_sum[i] += a
                    imaginary_sum[i] += b
                    real[i] = a * turn_real[i] - b * turn_imaginary[i]
                    imaginary[i] = a * turn_imaginary[i] + b * turn_real[i]
    return spectra
