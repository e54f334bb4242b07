"""Wavelets as continuous functions of time, so that no reflector has to be rounded to a time grid."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np

from studymodels._arrays import Array, Values, kernel_input
from studymodels._compiled import kernel
from studymodels._peaks import vertex

_MINIMUM_PHASE_FLOOR = 1e-3


@dataclass(frozen=True, eq=False)
class Wavelet:
    """A wavelet as a continuous function of time, for one case or for each of a batch.

    Make one with `ricker`, `ormsby`, `butterworth` or `sampled_wavelet`. At zero phase its peak is 1, so a
    lone interface reads as its reflection coefficient.

    Parameters
    ----------
    table : ndarray of complex, shape (case, point)
        The analytic signal, finely sampled, with time zero at its middle index. The first axis of any field
        may have length 1.
    step_s : ndarray, shape (case,)
        The time between its points, in seconds.
    rotation : ndarray of complex, shape (case,)
        The wavelet is the real part of this times the analytic signal.
    shapes : ndarray, shape (case,), optional
        A number for each row of `table`, which equal rows share so that an engine prepares them once.
    """

    table: Array
    step_s: Array
    rotation: Array = field(default_factory=lambda: np.ones(1, complex))
    shapes: Array | None = None

    @property
    def cases(self) -> int:
        """The size of the batch."""
        return max(len(self.table), len(self.step_s), len(self.rotation))

    def rotated(self, phase_deg: Values) -> "Wavelet":
        """Rotate the phase, to w·cos φ − H[w]·sin φ, where H is the Hilbert transform.

        Parameters
        ----------
        phase_deg : float or ndarray, shape (case,)
            φ in degrees. 180 reverses the polarity.

        Returns
        -------
        Wavelet
            With the same amplitude spectrum.
        """
        return replace(self, rotation=self.rotation * np.exp(1j * np.radians(phase_deg)))

    def scaled(self, frequency_factor: Values) -> "Wavelet":
        """The same shape at other frequencies.

        Parameters
        ----------
        frequency_factor : float or ndarray, shape (case,)
            What every frequency is multiplied by.

        Returns
        -------
        Wavelet
            With the same peak.
        """
        return replace(self, step_s=self.step_s / frequency_factor)

    def zero_phase(self) -> "Wavelet":
        """The symmetric wavelet with this amplitude spectrum.

        Returns
        -------
        Wavelet
            With a peak of 1 at time zero.
        """
        return _from_spectrum(np.abs(self._spectrum), self.step_s)

    def minimum_phase(self) -> "Wavelet":
        """The causal wavelet with this amplitude spectrum, by Kolmogorov's method.

        Returns
        -------
        Wavelet
            It starts at time zero. Any rotation is kept.
        """
        amplitude = np.abs(self._spectrum)
        size = self.table.shape[1]
        floor = _MINIMUM_PHASE_FLOOR * amplitude.max(axis=1, keepdims=True)
        cepstrum = np.fft.irfft(np.log(amplitude + floor))
        cepstrum[:, 1 : size // 2] *= 2
        cepstrum[:, size // 2 + 1 :] = 0
        return replace(self, table=_analytic_table(amplitude * np.exp(1j * np.fft.rfft(cepstrum).imag)))

    def at(self, time_s: Array) -> Array:
        """Sample the wavelet of a single case.

        Parameters
        ----------
        time_s : ndarray
            Any times, in seconds from time zero.

        Returns
        -------
        ndarray
            In the same shape.
        """
        return self.analytic_at(time_s).real

    def analytic_at(self, time_s: Array) -> Array:
        """Sample the analytic signal of a single case.

        Parameters
        ----------
        time_s : ndarray
            Any times, in seconds from time zero.

        Returns
        -------
        ndarray of complex
            In the same shape. Its real part is the wavelet, and its magnitude the envelope.
        """
        positions = np.ravel(time_s) / self.step_s.item()
        values = _interpolate_all(kernel_input(self.table[0], complex), kernel_input(positions))
        return self.rotation.item() * values.reshape(np.shape(time_s))

    def spectrum(self, frequency_hz: Array) -> Array:
        """The Fourier transform, ∫w(t)·exp(−2πift)dt.

        Parameters
        ----------
        frequency_hz : ndarray, shape (frequency,) or (case, frequency)
            In Hz, and not negative.

        Returns
        -------
        ndarray of complex, shape (case, frequency)
            In seconds.
        """
        bins = self._spectrum.shape[1]
        position = np.atleast_2d(frequency_hz) * self._span_s[:, None]
        rows = np.arange(len(self.table))[:, None]
        # Cubic, through the four bins around each frequency.
        first = np.clip(position.astype(int) - 1, 0, bins - 4)
        weights = _cubic_weights.py_func(position - first - 1)  # type: ignore[attr-defined]
        values = sum(weight * self._spectrum[rows, first + k] for k, weight in enumerate(weights))
        return np.where(position <= bins - 1, values, 0) * (self.step_s * self.rotation)[:, None]

    def frequency_quantiles(self, shares: Array) -> Array:
        """The frequencies under which given shares of the energy lie.

        Parameters
        ----------
        shares : ndarray, shape (share,)
            From 0 to 1.

        Returns
        -------
        ndarray, shape (case, share)
            In Hz.
        """
        energy = np.cumsum(np.abs(self._spectrum) ** 2, axis=1)
        upper_edges = np.arange(energy.shape[1]) + 0.5
        bins = np.array([np.interp(shares * row[-1], row, upper_edges) for row in energy])
        return bins / self._span_s[:, None]

    @cached_property
    def dominant_frequency_hz(self) -> Array:
        """The frequency of the Ricker wavelet with the same tuning time: a Ricker's own peak frequency."""
        return np.sqrt(6) / (2 * np.pi * self.tuning_time_s)

    @cached_property
    def tuning_time_s(self) -> Array:
        """Two-way thickness at which equal and opposite reflections are brightest, at zero phase."""
        lobes = np.fft.irfft(np.abs(self._spectrum))[:, : self.table.shape[1] // 2]
        trough = np.clip(lobes.argmin(axis=1), 1, lobes.shape[1] - 2)
        shift, _ = vertex(*(lobes[np.arange(len(lobes)), trough + k] for k in (-1, 0, 1)))
        return (trough + shift) * self.step_s

    @property
    def _span_s(self) -> Array:
        return self.step_s * self.table.shape[1]

    @cached_property
    def _spectrum(self) -> Array:
        return np.fft.rfft(np.fft.ifftshift(self.table.real, axes=1))


def ricker(frequency_hz: Values) -> Wavelet:
    """The Ricker wavelet.

    Parameters
    ----------
    frequency_hz : float or ndarray, shape (case,)
        The frequency of the peak of its spectrum, in Hz.

    Returns
    -------
    Wavelet
        Zero phase, with a peak of 1.

    Examples
    --------
    >>> from studymodels.forward import ricker
    >>> print(f"{1000 * ricker(30).tuning_time_s[0]:.1f} ms")
    13.0 ms
    """
    return _ricker_of_one_hertz().scaled(frequency_hz)


@cache
def _ricker_of_one_hertz() -> Wavelet:
    step = 1 / 128
    frequency = np.fft.rfftfreq(8192, step)
    return _from_spectrum(frequency**2 * np.exp(-(frequency**2)), step)


def ormsby(corners_hz: Sequence[Values]) -> Wavelet:
    """The Ormsby wavelet, whose amplitude spectrum is a trapezium.

    Parameters
    ----------
    corners_hz : sequence of four floats or ndarrays of shape (case,)
        Low cut, low pass, high pass and high cut, in Hz. The middle two may be equal.

    Returns
    -------
    Wavelet
        Zero phase, with a peak of 1. NaN if the corners do not rise.
    """
    f1, f2, f3, f4 = (np.reshape(corner, (-1, 1)) for corner in corners_hz)
    step = 1 / (32 * f4)
    frequency = np.fft.rfftfreq(16384) / step
    amplitude = np.clip(np.minimum((frequency - f1) / (f2 - f1), (f4 - frequency) / (f4 - f3)), 0, 1)
    return _from_spectrum(np.where((f1 < f2) & (f2 <= f3) & (f3 < f4), amplitude, np.nan), step)


def butterworth(low_hz: Values, high_hz: Values, order: Values = 4) -> Wavelet:
    """The zero-phase Butterworth wavelet.

    Parameters
    ----------
    low_hz, high_hz : float or ndarray, shape (case,)
        The frequencies at which it is 3 dB down, in Hz.
    order : float or ndarray, shape (case,)
        Beyond them, its spectrum falls by 6 dB an octave for each order.

    Returns
    -------
    Wavelet
        With a peak of 1. NaN unless `low_hz` is under `high_hz`.
    """
    low, high, power = (np.reshape(value, (-1, 1)) for value in (low_hz, high_hz, 2 * order))
    step = 1 / (48 * high)
    frequency = np.fft.rfftfreq(16384) / step
    with np.errstate(divide="ignore", over="ignore"):
        amplitude = ((1 + (low / frequency) ** power) * (1 + (frequency / high) ** power)) ** -0.5
    return _from_spectrum(np.where(low < high, amplitude, np.nan), step)


def sampled_wavelet(samples: Array, dt_s: float, start_s: float) -> Wavelet:
    """The band-limited wavelet through some samples, such as those of an extracted wavelet.

    Parameters
    ----------
    samples : ndarray, shape (sample,)
        Evenly spaced amplitudes, in any unit.
    dt_s : float
        Their interval in seconds.
    start_s : float
        The time of the first, in seconds. It is negative for a wavelet that is centred on time zero.

    Returns
    -------
    Wavelet
        With the samples' phase, and scaled so that it would peak at 1 at zero phase.
    """
    refinement = 16
    reach = len(samples) + abs(start_s) / dt_s
    size = max(512, 1 << int(np.ceil(np.log2(8 * reach))))
    coarse = np.fft.rfft(samples, size) * np.exp(-2j * np.pi * np.fft.rfftfreq(size, dt_s) * start_s)
    coarse[-1] /= 2
    return _from_spectrum(np.pad(coarse, (0, size * (refinement - 1) // 2)), dt_s / refinement)


def _from_spectrum(spectrum: Array, step_s: Values) -> Wavelet:
    spectrum = np.atleast_2d(spectrum)
    zero_phase_peak = np.fft.irfft(np.abs(spectrum))[:, :1]
    return Wavelet(_analytic_table(spectrum / zero_phase_peak), np.ravel(step_s))


def _analytic_table(spectrum: Array) -> Array:
    one_sided = spectrum.astype(complex)
    one_sided[:, 1:-1] *= 2
    return np.fft.fftshift(np.fft.ifft(one_sided, 2 * (spectrum.shape[1] - 1)), axes=1)


@kernel(forceinline=True, fastmath={"contract", "arcp"})
def _cubic_weights(u: Values) -> tuple[Values, Values, Values, Values]:
    """Lagrange weights of the samples at −1, 0, 1 and 2, for a point at u."""
    return (
        -u * (u - 1) * (u - 2) / 6,
        (u + 1) * (u - 1) * (u - 2) / 2,
        -(u + 1) * u * (u - 2) / 2,
        (u + 1) * u * (u - 1) / 6,
    )


@kernel(inline="always")
def interpolate_table(table: Array, position: float) -> complex:
    """One row of `Wavelet.table`, `position` steps after time zero; 0 outside the table."""
    index = position + len(table) // 2
    if not 1 <= index < len(table) - 2:
        return 0j
    k = int(index)
    w0, w1, w2, w3 = _cubic_weights(index - k)
    return complex(
        w0 * table[k - 1].real + w1 * table[k].real + w2 * table[k + 1].real + w3 * table[k + 2].real,
        w0 * table[k - 1].imag + w1 * table[k].imag + w2 * table[k + 1].imag + w3 * table[k + 2].imag,
    )


@kernel(forceinline=True, fastmath={"contract", "arcp"})
def interpolate_row(tables: Array, row: int, position: float) -> complex:
    """The same for one row of many, without the cost of taking a view of it."""
    index = position + tables.shape[1] // 2
    if not 1 <= index < tables.shape[1] - 2:
        return 0j
    k = np.uint64(np.int64(index))
    a, b, c, d = tables[row, k - _ONE], tables[row, k], tables[row, k + _ONE], tables[row, k + _ONE + _ONE]
    w0, w1, w2, w3 = _cubic_weights(index - np.int64(index))
    return complex(
        w0 * a.real + w1 * b.real + w2 * c.real + w3 * d.real,
        w0 * a.imag + w1 * b.imag + w2 * c.imag + w3 * d.imag,
    )


_ONE = np.uint64(1)


@kernel()
def _interpolate_all(table: Array, positions: Array) -> Array:
    values = np.empty(len(positions), np.complex128)
    for i in range(len(positions)):
        values[i] = interpolate_table(table, positions[i])
    return values
