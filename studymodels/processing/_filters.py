"""Filters of single traces. Time is the last axis, and a muted sample stays 0."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import fft

from studymodels._arrays import Array

# Room for a filter's tail, so that the end of a trace does not wrap round to its start.
_PADDING = 256
# From one inverse Q filter to the next, the gain at the reference frequency grows by this share.
_GAIN_STEP = 0.1


def bandpass(samples: Array, step_s: float, corners_hz: Sequence[float]) -> Array:
    """A zero-phase band-pass filter, whose response is a trapezium.

    Parameters
    ----------
    samples : ndarray, shape (..., sample)
        Traces.
    step_s : float
        The sample interval in seconds.
    corners_hz : sequence of four floats
        Low cut, low pass, high pass and high cut, in Hz.

    Returns
    -------
    ndarray, shape (..., sample)
        The mutes at the ends of each trace stay 0.
    """
    f1, f2, f3, f4 = corners_hz

    def response(frequency: Array) -> Array:
        rising = (frequency - f1) / (f2 - f1) if f2 > f1 else frequency >= f1
        falling = (f4 - frequency) / (f4 - f3) if f4 > f3 else frequency <= f4
        return np.clip(np.minimum(rising, falling), 0, 1)

    return _keep_mutes(samples, filtered(samples, step_s, response))


def rotate_phase(samples: Array, phase_deg: float) -> Array:
    """Rotate the phase of traces, to s·cos φ − H[s]·sin φ, where H is the Hilbert transform.

    Parameters
    ----------
    samples : ndarray, shape (..., sample)
        Traces.
    phase_deg : float
        φ in degrees, as for `Wavelet.rotated`. So −φ undoes a wavelet's phase of φ.

    Returns
    -------
    ndarray, shape (..., sample)
        The mutes at the ends of each trace stay 0.
    """
    turn = np.exp(1j * np.radians(phase_deg))
    return _keep_mutes(samples, filtered(samples, 1, lambda frequency: np.full(len(frequency), turn)))


def analytic_signal(samples: Array) -> Array:
    """s + i·H[s], whose magnitude is the envelope."""
    return samples + 1j * rotate_phase(samples, -90)


def filtered(samples: Array, step_s: float, response: Callable[[Array], Array]) -> Array:
    """The traces with their spectrum multiplied by a function of the frequency in Hz."""
    size = _padded_size(samples)
    spectrum = fft.rfft(samples, size)
    spectrum *= response(fft.rfftfreq(size, step_s)).astype(spectrum.dtype)
    return fft.irfft(spectrum, size)[..., : samples.shape[-1]]


def amplitude_spectrum(samples: Array, step_s: float) -> tuple[Array, Array]:
    """Frequencies in Hz, and the RMS over all traces of the amplitude at each."""
    power = np.abs(fft.rfft(samples.reshape(-1, samples.shape[-1]))).astype(float) ** 2
    return fft.rfftfreq(samples.shape[-1], step_s), np.sqrt(power.mean(axis=0))


def mean_period(samples: Array, step_s: float) -> float:
    """One over the mean frequency of the traces' power; ten samples if they are silent."""
    frequency, amplitude = amplitude_spectrum(samples, step_s)
    return float(np.sum(amplitude**2) / (frequency @ amplitude**2)) if amplitude[1:].any() else 10 * step_s


def compensate_q(
    samples: Array, step_s: float, loss_s: Array, reference_hz: float, max_gain_db: float
) -> Array:
    """Inverse Q filtering: undo constant-Q loss and dispersion.

    Each sample is interpolated between the outputs of two filters of constant t*.

    Parameters
    ----------
    samples : ndarray, shape (..., sample)
        Traces.
    step_s : float
        The sample interval in seconds.
    loss_s : ndarray
        t*, the travel time over Q, in seconds. It broadcasts to the samples.
    reference_hz : float
        Waves at this frequency keep their times.
    max_gain_db : float
        No frequency gains more than this, since noise is raised too.

    Returns
    -------
    ndarray, shape (..., sample)
        The mutes at the ends of each trace stay 0.
    """
    size = _padded_size(samples)
    frequency = fft.rfftfreq(size, step_s)
    dispersion = 2 * frequency * np.log(np.maximum(frequency, frequency[1]) / reference_hz)
    spectrum = fft.rfft(samples.astype(np.float32), size)
    spacing = _GAIN_STEP / (np.pi * reference_hz)
    place = (np.asarray(loss_s) / spacing).astype(np.float32)
    restored = np.zeros(samples.shape, np.float32)
    for node in range(int(place.min()), int(np.ceil(place.max())) + 1):
        loss = node * spacing
        gain = np.minimum(np.pi * frequency * loss, max_gain_db * np.log(10) / 20)
        response = np.exp(gain - 1j * dispersion * loss).astype(np.complex64)
        weight = np.maximum(1 - np.abs(place - node), 0)
        restored += weight * fft.irfft(spectrum * response, size)[..., : samples.shape[-1]]
    return _keep_mutes(samples, restored)


def automatic_gain(samples: Array, step_s: float, window_s: float) -> Array:
    """Each sample over the RMS of the unmuted samples around it. This destroys relative amplitudes."""
    from scipy.ndimage import uniform_filter1d

    length = 2 * round(window_s / step_s / 2) + 1
    power = uniform_filter1d(samples.astype(float) ** 2, length, mode="constant")
    share = uniform_filter1d((samples != 0) * 1.0, length, mode="constant")
    floor = 1e-10 * power.max(axis=-1, keepdims=True) + np.finfo(float).tiny
    return (samples * np.sqrt(np.abs(share)) / np.sqrt(np.maximum(power, floor))).astype(samples.dtype)


def _padded_size(samples: Array) -> int:
    return 2 * fft.next_fast_len((samples.shape[-1] + _PADDING) // 2 + 1, real=True)


def _keep_mutes(before: Array, after: Array) -> Array:
    """Only the zeros at the ends of a trace are a mute: one within it is data, as in a file of integers."""
    alive = before != 0
    index = np.arange(before.shape[-1])
    first = np.where(alive.any(axis=-1), alive.argmax(axis=-1), len(index))[..., None]
    end = len(index) - alive[..., ::-1].argmax(axis=-1)[..., None]
    return np.where((index >= first) & (index < end), after, 0)
