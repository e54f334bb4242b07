"""Attributes of seismic traces. Time is the last axis."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter1d

from studymodels._arrays import Array
from studymodels.processing._filters import analytic_signal, bandpass, filtered

# The length of the moving window of the spectral attributes, and of the mean that an integral loses.
_SPECTRUM_WINDOW_S = 0.064
_DRIFT_WINDOW_S = 0.1
_SPECTRUM_STEP_HZ = 2.0
_MOST_SPECTRUM_CELLS = 2_000_000


@dataclass(frozen=True)
class _Traces:
    samples: Array
    start_s: float
    step_s: float

    @cached_property
    def analytic(self) -> Array:
        return analytic_signal(self.samples)

    @cached_property
    def envelope(self) -> Array:
        return np.abs(self.analytic)

    @cached_property
    def phase(self) -> Array:
        return np.degrees(np.angle(self.analytic))

    @cached_property
    def frequency(self) -> Array:
        """From the turn of the phase between samples, which needs no unwrapping and stays under Nyquist."""
        turns = np.angle(self.analytic[..., 1:] * self.analytic[..., :-1].conj())
        turns = np.concatenate([turns[..., :1], turns, turns[..., -1:]], axis=-1)
        return (turns[..., 1:] + turns[..., :-1]) / (4 * np.pi * self.step_s)

    @cached_property
    def spectral(self) -> Array:
        """The mean frequency of the amplitude spectrum in a moving Hann window, and that of its peak."""
        half = max(round(_SPECTRUM_WINDOW_S / self.step_s / 2), 2)
        size = fft.next_fast_len(max(round(1 / (self.step_s * _SPECTRUM_STEP_HZ)), 2 * half + 1), real=True)
        frequency, taper = fft.rfftfreq(size, self.step_s), np.hanning(2 * half + 3)[1:-1]
        rows = np.pad(self.samples.reshape(-1, self.samples.shape[-1]), ((0, 0), (half, half)))
        found = np.empty((2, len(rows), self.samples.shape[-1]))
        at_once = max(_MOST_SPECTRUM_CELLS // (size * rows.shape[1]), 1)
        for part in (slice(first, first + at_once) for first in range(0, len(rows), at_once)):
            amplitude = np.abs(fft.rfft(sliding_window_view(rows[part], len(taper), axis=-1) * taper, size))
            found[0, part] = _ratio((amplitude * frequency).sum(axis=-1), amplitude.sum(axis=-1))
            found[1, part] = frequency[amplitude.argmax(axis=-1)]
        return found.reshape(2, *self.samples.shape)

    def apparent_polarity(self) -> Array:
        """Between two minima of the envelope: its peak, with the sign that the trace has there."""
        envelope, index = self.envelope.ravel(), np.arange(self.samples.size)
        starts = np.zeros(self.samples.shape, bool)
        rising = np.diff(self.envelope) > 0
        starts[..., 0], starts[..., 1:-1] = True, rising[..., 1:] & ~rising[..., :-1]
        first, lobe = np.flatnonzero(starts), np.cumsum(starts.ravel()) - 1
        peaks = np.maximum.reduceat(envelope, first)
        places = np.maximum.reduceat(np.where(envelope == peaks[lobe], index, 0), first)
        return (peaks * np.sign(self.samples.ravel()[places]))[lobe].reshape(self.samples.shape)

    def derivative(self, order: int) -> Array:
        """By the Fourier transform, since differences fall short at the top of the band."""
        return filtered(self.samples, self.step_s, lambda frequency: (2j * np.pi * frequency) ** order)

    def slope(self, values: Array) -> Array:
        return np.gradient(values, self.step_s, axis=-1)

    def integral(self, values: Array) -> Array:
        """The running integral less its moving mean, so that it does not depend on where the trace starts."""
        total = (np.cumsum(values, axis=-1) - values / 2) * self.step_s
        length = 2 * max(round(_DRIFT_WINDOW_S / self.step_s / 2), 1) + 1
        return total - uniform_filter1d(total, length, mode="nearest")

    def time(self) -> Array:
        times = self.start_s + self.step_s * np.arange(self.samples.shape[-1])
        return np.broadcast_to(times, self.samples.shape)


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0)


def _filter_slice(low_hz: int) -> Callable[[_Traces], Array]:
    return lambda t: bandpass(t.samples, t.step_s, [low_hz + offset for offset in (0, 5, 10, 15)])


_RECIPES: dict[str, Callable[[_Traces], Array]] = {
    # The envelope times the cosine of the phase is the trace itself, so that weighted form has this name.
    "amplitude": lambda t: t.samples,
    "quadrature": lambda t: t.analytic.imag,
    "envelope": lambda t: t.envelope,
    "phase": lambda t: t.phase,
    "cosine_phase": lambda t: _ratio(t.samples, t.envelope),
    "frequency": lambda t: t.frequency,
    "weighted_phase": lambda t: t.envelope * t.phase,
    "weighted_frequency": lambda t: t.envelope * t.frequency,
    "apparent_polarity": _Traces.apparent_polarity,
    "average_frequency": lambda t: t.spectral[0],
    "dominant_frequency": lambda t: t.spectral[1],
    **{f"filter_{low}_{low + 15}_hz": _filter_slice(low) for low in range(5, 65, 10)},
    "derivative": lambda t: t.derivative(1),
    "second_derivative": lambda t: t.derivative(2),
    "envelope_derivative": lambda t: t.slope(t.envelope),
    "envelope_second_derivative": lambda t: t.slope(t.slope(t.envelope)),
    "integral": lambda t: t.integral(t.samples),
    "envelope_integral": lambda t: t.integral(t.envelope),
    "time": _Traces.time,
}
ATTRIBUTES = tuple(_RECIPES)


def seismic_attributes(
    traces: Array, start_s: float, step_s: float, names: Iterable[str] = ATTRIBUTES
) -> dict[str, Array]:
    """Compute complex-trace, spectral, filter and derivative attributes of seismic traces.

    Parameters
    ----------
    traces : ndarray, shape (..., sample)
        Stacked traces.
    start_s, step_s : float
        The time of the first sample, and the sample interval, in seconds.
    names : iterable of str
        Some of `ATTRIBUTES`. By default, all of them.

    Returns
    -------
    dict of str to ndarray
        Each in the shape of `traces`. Phases are in degrees and frequencies in Hz. Derivatives and integrals
        are over seconds. A dead trace gives zeros.

    Notes
    -----
    Like any filter's, the values within a period or two of the ends of a trace are rough.

    References
    ----------
    Hampson, Schuelke and Quirein (2001).

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels.prediction import seismic_attributes
    >>> trace = 2 * np.cos(2 * np.pi * 25 * np.arange(501) * 0.002)
    >>> found = seismic_attributes(trace, 0.0, 0.002, ["envelope", "frequency"])
    >>> print(f"{found['envelope'][250]:.1f} {found['frequency'][250]:.0f}")
    2.0 25
    """
    source = _Traces(np.asarray(traces, float), start_s, step_s)
    return {name: _RECIPES[name](source) for name in names}
