"""Shot records through a 2-D acoustic earth, by finite differences."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.fft import next_fast_len
from scipy.special import i0

from studymodels._arrays import Array, kernel_input
from studymodels.earth import Earth
from studymodels.forward._acoustic_kernel import HALO, STENCIL, propagate_shots
from studymodels.forward._gathers import Gathers
from studymodels.forward._wavelet import Wavelet

_EDGE = HALO + 14
_EDGE_REFLECTION = 1e-5
_SURFACE_ROW = _EDGE + 4
_ENERGY_KEPT = 0.999
# Hicks (2002): a point between nodes is a sinc function in a Kaiser window.
_SINC_REACH, _KAISER_SHAPE = 6, 6.3
_LONGEST_LEAD_PERIODS = 8


def highest_frequency(wavelet: Wavelet) -> float:
    """The frequency in Hz under which all but a thousandth of the energy lies."""
    return float(wavelet.frequency_quantiles(np.array([_ENERGY_KEPT])).item())


@dataclass(frozen=True, eq=False)
class ShotModeller:
    """Models shot records through a 2-D acoustic earth, by finite differences.

    Sources and receivers are at depth 0. The first layer goes on above them, so there is no free surface, and
    the end columns go on sideways. A wave that has come r metres through a uniform medium is recorded as the
    wavelet divided by √r.

    Parameters
    ----------
    earth : Earth
        One case of a line, or a single column. Its Vs is not used.
    wavelet : Wavelet
        Of one case.
    offsets : ndarray, shape (receiver,)
        The position of each receiver less that of the source, in metres.
    step_s : float
        The sample interval of the record, in seconds.
    count : int
        The number of samples in each trace, from time 0.
    points_per_wavelength : float
        Of the grid, at the lowest velocity and the highest frequency.
    courant : float
        The time step, as a share of the longest stable one.
    margin : float, optional
        How far the grid of a shot reaches past its spread, in metres; by default half the grid's depth.

    Notes
    -----
    With no shear waves, its amplitudes are not those of elastic AVO. It is meant for imaging.

    References
    ----------
    Hicks (2002), for points between nodes; Koene and others (2018), for removing the dispersion of time
    stepping.
    """

    earth: Earth
    wavelet: Wavelet
    offsets: Array
    step_s: float
    count: int
    points_per_wavelength: float = 3.5
    courant: float = 0.9
    margin: float | None = None

    @cached_property
    def spacing(self) -> float:
        """Of the square grid, in metres."""
        slowest = self.earth.vp[self.earth.present].min()
        return float(slowest / highest_frequency(self.wavelet) / self.points_per_wavelength)

    @cached_property
    def time_step(self) -> float:
        """In seconds."""
        return self.courant * self.spacing / (self._fastest * 2**0.5 * float(np.abs(STENCIL).sum()))

    @cached_property
    def shape(self) -> tuple[int, int, int]:
        """The numbers of time steps, columns and rows for each shot."""
        duration = self._lead + self.count * self.step_s + 2 * self._period
        width = np.ptp(np.r_[self.offsets, 0]) + 2 * self._margin
        columns = int(width / self.spacing) + 2 * (_EDGE + _SINC_REACH + 1)
        # The inner loops then run over whole vectors.
        rows = 2 * HALO + 16 * int(
            np.ceil((self._depth / self.spacing + _SURFACE_ROW + _EDGE - 2 * HALO) / 16)
        )
        return int(duration / self.time_step), columns, rows

    def shoot(self, source_x: Array) -> Gathers:
        """Model some shots.

        Parameters
        ----------
        source_x : ndarray, shape (shot,)
            The position of each source along the line, in metres.

        Returns
        -------
        Gathers
            One shot gather of pressure for each, with the direct wave.
        """
        source_x = np.asarray(source_x, float)
        _, columns, rows = self.shape
        left = source_x + min(self.offsets.min(), 0) - self._margin
        first = np.floor(left / self.spacing).astype(int) - _EDGE - _SINC_REACH
        rock = self._gridded(np.arange(first.min(), first.max() + columns) * self.spacing, rows)
        sources = source_x / self.spacing - first
        top_velocity = np.interp(source_x, self.earth.x, self.earth.vp[0, :, 0])
        records = propagate_shots(
            kernel_input(rock.reshape(3, -1) * self.time_step / self.spacing, np.float32),
            kernel_input(first - first.min(), np.int64),
            kernel_input(self._absorber(columns), np.float32),
            kernel_input(self._absorber(rows), np.float32),
            _SURFACE_ROW,
            kernel_input(_points(sources, columns) * top_velocity[:, None] ** 1.5, np.float32),
            kernel_input(self._signal, np.float32),
        )
        samples = [
            _points(source + self.offsets / self.spacing, columns) @ record.T @ self._resampler
            for source, record in zip(sources, records, strict=True)
        ]
        return Gathers(np.array(samples), 0.0, self.step_s, "shot", self.offsets, source_x)

    @cached_property
    def _fastest(self) -> float:
        return float(self.earth.vp[self.earth.present].max())

    @cached_property
    def _period(self) -> float:
        return 1 / self.wavelet.dominant_frequency_hz.item()

    @cached_property
    def _depth(self) -> float:
        """A wavelength under the deepest interface, or as deep as the record can hear."""
        heard = self._fastest * self.count * self.step_s / 2
        return float(min(self.earth.top_depth.max(), heard) + self._fastest * self._period / 2)

    @property
    def _margin(self) -> float:
        return self._depth / 2 if self.margin is None else self.margin

    @cached_property
    def _lead(self) -> float:
        """How long before time zero the source must start."""
        times = np.linspace(0, _LONGEST_LEAD_PERIODS * self._period, 400)
        envelope = np.abs(self.wavelet.at(-times))
        return float(times[envelope > 1e-3].max(initial=0) + self._period / 2)

    def _gridded(self, x: Array, rows: int) -> Array:
        """Bulk modulus and the two buoyancies by (property, column, row).

        Each is the effective value of its cell's depth range, so that interfaces are not rounded to the grid.
        """
        earth, h = self.earth, self.spacing
        position = np.interp(x, earth.x, np.arange(len(earth.x)))
        before, after = np.floor(position).astype(int), np.ceil(position).astype(int)
        share = (position - before)[:, None]
        tops, vp, rho = (
            values[0, before] * (1 - share) + values[0, after] * share
            for values in (earth.top_depth, earth.vp, earth.rho)
        )
        faces = (np.arange(rows + 1) - _SURFACE_ROW - 0.5) * h
        rock = np.array(
            [
                1 / _cell_means(tops, 1 / (rho * vp**2), faces),
                _cell_means(tops, 1 / rho, faces),
                1 / _cell_means(tops, rho, faces + h / 2),
            ]
        )
        rock[1, :-1] = (rock[1, :-1] + rock[1, 1:]) / 2
        # A mean over a cell dims the short waves that it reflects, by (kh)²/24, which this restores.
        rock[..., 1:-1] *= np.exp(-np.diff(np.log(rock), 2) / 24)
        return rock

    def _absorber(self, nodes: int) -> Array:
        position = np.arange(nodes) + np.array([[0], [0.5]])
        inside = np.maximum(_EDGE - np.minimum(position, nodes - 1 - position), 0) / (_EDGE - HALO)
        strongest = -1.5 * self._fastest * np.log(_EDGE_REFLECTION) / ((_EDGE - HALO) * self.spacing)
        loss = strongest * inside**2 * self.time_step / 2
        return (1 - loss) / (1 + loss)

    # Time stepping treats a frequency f as if it were sin(πf·dt)/(π·dt). Warping the source's spectrum and
    # unwarping the record's removes that dispersion altogether (Koene and others 2018).

    @cached_property
    def _signal(self) -> Array:
        """What is added to the pressure at each step: the half-integral of the wavelet, as 2-D needs."""
        steps, dt = self.shape[0], self.time_step
        size = 2 * next_fast_len(steps, real=True)
        frequency = np.fft.rfftfreq(size, dt)[1:]
        felt = np.sin(np.pi * frequency * dt) / (np.pi * dt)
        spectrum = self.wavelet.spectrum(felt)[0] * self._passband(felt) * np.sqrt(4 / (1j * felt))
        spectrum *= np.exp(-2j * np.pi * frequency * (self._lead - dt / 2))
        ramp = np.sin(np.pi / 2 * np.minimum(np.arange(steps) * dt / (self._period / 2), 1)) ** 2
        return np.fft.irfft(np.r_[0, spectrum])[:steps] * ramp / self.spacing**2

    @cached_property
    def _resampler(self) -> Array:
        """The matrix that takes a trace from the time steps to the output's samples."""
        steps, dt = self.shape[0], self.time_step
        size = 2 * next_fast_len(int(steps * dt / self.step_s), real=True)
        felt = np.fft.rfftfreq(size, self.step_s)
        felt = felt[(self._passband(felt) > 0) & (np.pi * felt * dt < 1)]
        time = (np.arange(steps) + 1) * dt - self._lead
        fade = np.sin(np.pi / 2 * np.minimum((time[-1] - time) / self._period, 1)) ** 2
        spectra = np.exp(np.outer(time, -2j / dt * np.arcsin(np.pi * felt * dt))).astype(np.complex64)
        matrix = np.fft.irfft(spectra, size)[:, : self.count] * (fade * dt / self.step_s)[:, None]
        return matrix.astype(np.float32)

    def _passband(self, frequency: Array) -> Array:
        """Fades out what the grid cannot carry or the output cannot hold."""
        top = min(1.6 * highest_frequency(self.wavelet), 0.5 / self.step_s)
        return np.sin(np.pi / 2 * np.clip((top - frequency) / (0.2 * top), 0, 1)) ** 2


def _cell_means(tops: Array, values: Array, faces: Array) -> Array:
    """By (column, cell), from `tops` and `values` by (column, layer). The outer layers have no end."""
    means = np.repeat(values[:, :1], len(faces) - 1, axis=1)
    for top, jump in zip(tops.T[1:], np.diff(values).T, strict=True):
        means += jump[:, None] * np.clip((faces[1:] - top[:, None]) / np.diff(faces), 0, 1)
    return means


def _points(positions: Array, nodes: int) -> Array:
    """By (point, node), the weights that stand for points at fractional node numbers."""
    away = np.arange(nodes) - positions[:, None]
    near = np.abs(away) < _SINC_REACH
    weights = np.zeros(away.shape, np.float32)
    window = i0(_KAISER_SHAPE * np.sqrt(1 - (away[near] / _SINC_REACH) ** 2)) / i0(_KAISER_SHAPE)
    weights[near] = np.sinc(away[near]) * window
    return weights
