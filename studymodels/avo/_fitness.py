"""Whether an angle gather is fit for AVO around a target: flat, coherent, and above its noise."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from studymodels._arrays import Array

# With fewer angles, two terms fit anything.
_FEWEST_ANGLES = 6
# A stack that is weaker than this against its noise, or against the other stack, has no time of its own.
_TIMED_SNR, _TIMED_SHARE = 1.5, 0.3
_MOST_SNR = 1000.0
_LAGS_A_SAMPLE = 4


@dataclass(frozen=True)
class Fitness:
    """By gather; NaN where it cannot be measured. The thirds are of the angles that are fitted."""

    moveout_s: Array
    """How much later the far third is than the near third, whatever their polarities."""
    coherence: Array
    """The share of the energy that A + B·sin²θ, fitted at each time, explains."""
    snr: Array
    """By (gather, third): the RMS of that fit over all the angles, over the RMS of what it leaves there."""


def avo_fitness(windows: Array, angles_deg: Array, usable: Array, step_s: float) -> Fitness:
    """`windows`, by (gather, angle, sample), reach a period each side of the target.

    The signal is that of the whole gather, since a class II target rightly has none at some angles.
    """
    count = usable.sum(axis=1)
    taper = np.hanning(windows.shape[2] + 2)[1:-1] ** 0.5
    data = np.where(usable[..., None], windows * taper, 0)
    sin2 = np.sin(np.radians(angles_deg)) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        centred = usable * (sin2 - (usable @ sin2 / count)[:, None])
        slope = np.einsum("ga,gak->gk", centred, data) / np.sum(centred**2, axis=1)[:, None]
        mean = data.sum(axis=1) / count[:, None]
        model = usable[..., None] * mean[:, None] + centred[..., None] * slope[:, None]
        misfit, signal = np.sum((data - model) ** 2, axis=2), np.sum(model**2, axis=(1, 2))
        place = (np.cumsum(usable, axis=1) - 1) * 3 // np.maximum(count, 1)[:, None]
        thirds = usable[:, None] & (place[:, None] == np.arange(3)[:, None])
        shares = thirds / thirds.sum(axis=2, keepdims=True)
        noise = np.einsum("gta,ga->gt", shares, misfit)
        snr = np.minimum(np.sqrt((signal / count)[:, None] / noise), _MOST_SNR)
        stacks = (shares @ data)[:, ::2]
        power = np.sum(stacks**2, axis=2)
        is_timed = (power > _TIMED_SNR**2 * noise[:, ::2]).all(axis=1)
        is_timed &= power.min(axis=1) > _TIMED_SHARE**2 * power.max(axis=1)
        coherence = signal / (signal + misfit.sum(axis=1))
    is_known = count >= _FEWEST_ANGLES
    return Fitness(
        np.where(is_known & is_timed, step_s * _delay(*np.nan_to_num(stacks).swapaxes(0, 1)), np.nan),
        np.where(is_known, coherence, np.nan),
        np.where(is_known[:, None], snr, np.nan),
    )


def _delay(near: Array, far: Array) -> Array:
    """In samples. A thin bed turns the phase with angle and leaves the envelope, and a delay moves both,
    so it is the smaller of their two shifts."""
    size = 2 * near.shape[1]
    spectrum = fft.rfft(far, size) * fft.rfft(near, size).conj()
    correlation = fft.ifft(spectrum, _LAGS_A_SAMPLE * size)
    lags = fft.fftfreq(correlation.shape[1], 1 / size)
    shifts = np.array([lags[np.abs(part).argmax(axis=1)] for part in (correlation, correlation.real)])
    return np.where(np.abs(shifts[0]) < np.abs(shifts[1]), shifts[0], shifts[1])
