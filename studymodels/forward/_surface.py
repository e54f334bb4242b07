"""What the ground surface adds to a land record."""

import numpy as np
from scipy import fft

from studymodels._arrays import Array

# The phase velocity falls by this power of the frequency, as it does where the ground stiffens with depth.
_DISPERSION = 0.2
_REFERENCE_M, _NEAREST_M = 500.0, 25.0
_GROUND_Q = 60.0
_TILTED_HZ = (5.0, 120.0)


def ground_roll(offsets: Array, time: Array, velocity: float, frequency_hz: float) -> Array:
    """By (offset, sample): one dispersive mode, with this phase velocity at its peak frequency.

    It spreads as a cylinder and is damped. Its peak is 1 at an offset of 500 m.
    """
    distance = np.r_[_REFERENCE_M, np.abs(offsets)][:, None]
    step, end = time[1] - time[0], time[-1]
    # What arrives after the record must not wrap round into it.
    latest = min(distance.max() / velocity, 2 * end) * 2 + 4 / frequency_hz
    size = fft.next_fast_len(int((max(latest, end) + 4 / frequency_hz) / step), real=True)
    frequency = fft.rfftfreq(size, step)
    frequency = frequency[frequency < 4 * frequency_hz]
    relative = frequency / frequency_hz
    delay = distance * relative**_DISPERSION / velocity
    loss = np.pi * frequency * delay / _GROUND_Q
    spectra = relative**2 * np.exp(-(relative**2) - loss - 2j * np.pi * frequency * (delay - time[0]))
    waves = fft.irfft(spectra / np.sqrt(np.maximum(distance, _NEAREST_M)), size)
    is_heard = distance[1:] < 2 * end * velocity
    return is_heard * waves[1:, : len(time)] / np.abs(waves[0]).max()


def tilted(traces: Array, step_s: float, db_per_octave: Array, pivot_hz: float) -> Array:
    """Each trace through a minimum-phase filter of this slope, whose gain at `pivot_hz` is 1."""
    size = 2 * fft.next_fast_len(traces.shape[-1], real=True)
    octaves = np.log2(np.clip(fft.rfftfreq(size, step_s), *_TILTED_HZ) / pivot_hz)
    cepstrum = fft.irfft(octaves * np.log(10) / 20, size)
    cepstrum[1 : size // 2] *= 2
    cepstrum[size // 2 + 1 :] = 0
    response = np.exp(db_per_octave[..., None] * fft.rfft(cepstrum))
    return fft.irfft(fft.rfft(traces, size) * response, size)[..., : traces.shape[-1]]
