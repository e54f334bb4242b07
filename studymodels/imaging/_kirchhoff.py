"""Kirchhoff summation. Time and depth migration differ only in the travel-time tables that they give it."""

from dataclasses import dataclass

import numpy as np
from numba import prange, uint32, uint64

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.forward._wavelet import _cubic_weights
from studymodels.processing._filters import filtered

# Traces are resampled this finely, so that the sum can take the nearest sample.
_FINE = 8
_MOST_FILTERS = 6
_TAPER = 0.25
_LEAST_TASKS = 16
_CUBIC = np.array(_cubic_weights.py_func(np.arange(_FINE) / _FINE), np.float32)  # type: ignore[attr-defined]


@dataclass(frozen=True, eq=False)
class Traces:
    """Prestack traces along a straight line, in any order.

    Parameters
    ----------
    samples : ndarray, shape (trace, sample)
        Without NMO.
    start, step : float
        The time of the first sample, and the sample interval, in seconds.
    source_x, receiver_x : ndarray, shape (trace,)
        Positions along the line, in metres.
    """

    samples: Array
    start: float
    step: float
    source_x: Array
    receiver_x: Array

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def midpoint(self) -> Array:
        """Position half way from source to receiver."""
        return (self.source_x + self.receiver_x) / 2

    @property
    def offset(self) -> Array:
        """Distance from source to receiver."""
        return np.abs(self.receiver_x - self.source_x)

    def take(self, index: slice | Array) -> "Traces":
        """Some of the traces.

        Parameters
        ----------
        index : slice or ndarray
            Which to keep, as indices or a mask.

        Returns
        -------
        Traces
            With their positions.
        """
        samples = np.asarray(self.samples[index])
        return Traces(samples, self.start, self.step, self.source_x[index], self.receiver_x[index])


@dataclass(frozen=True)
class Aperture:
    """Which image points a trace reaches in migration. Each limit is tapered over its last quarter.

    Parameters
    ----------
    width : float
        The greatest distance from a trace's midpoint, in metres.
    dip_deg : float
        The greatest angle from the vertical of the line to the midpoint, which is about the steepest dip that
        is imaged.
    opening_deg : float
        The greatest angle whose tangent is half the offset over the depth. It mutes direct and refracted
        waves.
    """

    width: float = np.inf
    dip_deg: float = 90.0
    opening_deg: float = 90.0


def half_derivative(samples: Array, step_s: float) -> Array:
    """The filter √(−iω), which undoes what summing along a 2-D diffraction curve does to a wavelet."""
    return filtered(samples, step_s, lambda frequency: np.sqrt(-2j * np.pi * frequency))


def kirchhoff_sum(
    traces: Traces,
    times: Array,
    x: Array,
    depth: Array,
    *,
    first_source: int = 0,
    classes: Array | None = None,
    aperture: Aperture | None = None,
    trace_spacing: float = 0.0,
) -> Array:
    """Common-image gathers by (class, column, sample), from traces already filtered by `half_derivative`.

    `times` are one-way, by (source, column, sample), from the surface at the evenly spaced `x` from index
    `first_source` on; they must span the traces' ends. `depth` is that of each sample, for the `aperture`.
    `classes` numbers the image, from 0, that each trace goes to. Where the operator is too steep for
    midpoints `trace_spacing` apart, it reads low-passed traces. Each term is weighted by the vertical time
    over its own.
    """
    aperture = aperture or Aperture()
    dx = x[1] - x[0]
    ends = (np.column_stack([traces.source_x, traces.receiver_x]) - x[0]) / dx - first_source
    if len(times) < 2 or ends.min() < -1e-6 or ends.max() > len(times) - 1 + 1e-6:
        raise ValueError("the travel-time tables do not span the sources and receivers")
    if times.shape[1:] != (len(x), len(depth)):
        raise ValueError(
            f"tables of shape {times.shape} are not for {len(x)} columns of {len(depth)} samples"
        )
    classes = np.zeros(len(traces), int) if classes is None else classes
    order = np.lexsort((traces.midpoint, classes))
    starts = np.searchsorted(classes[order], np.arange(classes.max() + 2))
    # Few classes would leave threads idle, so each is summed in a fixed number of parts.
    parts = max(_LEAST_TASKS // (len(starts) - 1), 1)
    bounds = np.interp(np.arange(parts * (len(starts) - 1) + 1) / parts, range(len(starts)), starts).round()
    nearest = np.clip(np.arange(len(x)) - first_source, 0, len(times) - 1)
    vertical = 2 * times[nearest, np.arange(len(x))] / traces.step * _FINE
    # No ray is slower than the direct wave, so that bounds the operator's slope.
    steepest = 2 * times[1, first_source, 0] / dx * trace_spacing / traces.step
    filters = min(int(np.ceil(steepest - 1)), _MOST_FILTERS) if steepest > 1 else 0
    widths = np.linspace(1, max(steepest, 1), filters + 1)
    slope_scale = trace_spacing / dx / traces.step * filters / (steepest - 1) if filters else 0.0
    slope_shift = 0.5 - filters / (steepest - 1) if filters else 0.0
    cot_dip, cot_opening = (1 / np.tan(np.radians([aperture.dip_deg, aperture.opening_deg]))).round(9)
    image = np.zeros((len(bounds) - 1, len(x), len(depth)), np.float32)
    _sum(
        kernel_input(traces.samples, np.float32),
        kernel_input(ends),
        kernel_input(order, np.int64),
        kernel_input(bounds, np.int64),
        kernel_input(times, np.float32),
        kernel_input(vertical, np.float32),
        kernel_input(depth / dx, np.float32),
        kernel_input(widths),
        (_FINE / traces.step, _FINE * traces.start / traces.step, float(slope_scale), float(slope_shift)),
        (float(first_source), min(float(aperture.width / dx), 1e9), float(cot_dip), float(cot_opening)),
        image,
    )
    return image.reshape(-1, parts, *image.shape[1:]).sum(axis=1) if parts > 1 else image


@kernel(parallel=True)
def _sum(
    samples: Array,
    ends: Array,
    order: Array,
    bounds: Array,
    times: Array,
    vertical: Array,
    depth: Array,
    widths: Array,
    scales: tuple[float, float, float, float],
    limits: tuple[float, float, float, float],
    image: Array,
) -> None:
    classes = len(image)
    for task in prange(classes):
        # Near and far offsets differ in cost, and each thread takes a run of tasks, so they are interleaved.
        number = np.int64(task)
        number = 2 * number if 2 * number < classes else 2 * (number - (classes + 1) // 2) + 1
        members = order[bounds[number] : bounds[number + 1]]
        _sum_class(samples, ends, members, times, vertical, depth, widths, scales, limits, image[number])


@kernel(fastmath=VECTOR_MATH)
def _sum_class(
    samples: Array,
    ends: Array,
    members: Array,
    times: Array,
    vertical: Array,
    depth: Array,
    widths: Array,
    scales: tuple[float, float, float, float],
    limits: tuple[float, float, float, float],
    image: Array,
) -> None:
    """Lengths are in columns, and times in fine samples."""
    first_source, width, cot_dip, cot_opening = limits
    columns, depths = image.shape
    length = _FINE * (samples.shape[1] + 2)
    bank = np.zeros(len(widths) * length, np.float32)
    table, upright, out = times.reshape(-1), vertical.reshape(-1), image.reshape(-1)
    places, weights = np.empty(depths, np.uint32), np.empty(depths, np.float32)
    per_second, origin = np.float32(scales[0]), np.float32(_FINE + 0.5 - scales[1])
    slope_scale, slope_shift = np.float32(scales[2]), np.float32(scales[3])
    zero, one, last = np.float32(0), np.float32(1), np.float32(length - 1)
    smoothest, stride = np.float32(len(widths) - 1), uint64(columns * depths)
    for trace in members:
        _fill_bank(samples[trace], widths, bank)
        source, receiver = ends[trace, 0], ends[trace, 1]
        s, r = min(int(source), len(times) - 2), min(int(receiver), len(times) - 2)
        past_s, past_r = np.float32(source - s), np.float32(receiver - r)
        middle = first_source + (source + receiver) / 2
        muted = abs(source - receiver) / 2 * cot_opening
        for column in range(max(int(middle - width), 0), min(int(middle + width) + 1, columns)):
            away = abs(column - middle)
            fade = np.float32(max(min((1 - away / width) / _TAPER, 1), 0))
            shallowest = max(muted, away * cot_dip)
            top = np.searchsorted(depth, np.float32(shallowest))
            count, top = uint64(depths - top), uint64(top)
            at = uint64(column * depths) + top
            from_s, from_r = uint64(s) * stride + at, uint64(r) * stride + at
            begin, ramp = np.float32(shallowest), np.float32(1 / (_TAPER * shallowest + 1e-9))
            # Reading the bank cannot be vectorised, so it has a loop to itself.
            for k in range(count):
                t_s, t_r = table[from_s + k], table[from_r + k]
                rise_s, rise_r = table[from_s + stride + k] - t_s, table[from_r + stride + k] - t_r
                time = (t_s + t_r + past_s * rise_s + past_r * rise_r) * per_second
                level = min(max(abs(rise_s + rise_r) * slope_scale + slope_shift, zero), smoothest)
                place = np.int32(min(max(time + origin, zero), last))
                places[k] = uint32(np.int32(level) * np.int32(length) + place)
                obliquity = upright[at + k] / max(time, upright[at + k], one)
                weights[k] = fade * min((depth[top + k] - begin) * ramp, one) * obliquity
            for k in range(count):
                out[at + k] += weights[k] * bank[places[k]]


@kernel(fastmath=VECTOR_MATH)
def _fill_bank(trace: Array, widths: Array, bank: Array) -> None:
    """The trace under a triangle of each half-width, finely resampled, with a zero before and after each."""
    count, margin = len(trace), int(widths[-1]) + 1
    padded, smooth = np.zeros(count + 2 * margin, np.float32), np.zeros(count + 4, np.float32)
    for k in range(uint64(count)):
        padded[k + uint64(margin)] = trace[k]
    for level in range(len(widths)):
        reach = int(np.ceil(widths[level])) - 1
        total = (2 * reach + 1) - reach * (reach + 1) / widths[level]
        smooth[:] = 0
        for lag in range(-reach, reach + 1):
            weight, shift = np.float32((1 - abs(lag) / widths[level]) / total), uint64(margin + lag)
            for k in range(uint64(count)):
                smooth[k + uint64(1)] += weight * padded[k + shift]
        start = uint64(_FINE * (level * (count + 2) + 1))
        for k in range(uint64(count)):
            a, b, c, d = smooth[k], smooth[k + uint64(1)], smooth[k + uint64(2)], smooth[k + uint64(3)]
            for j in range(uint64(_FINE)):
                value = _CUBIC[0, j] * a + _CUBIC[1, j] * b + _CUBIC[2, j] * c + _CUBIC[3, j] * d
                bank[start + uint64(_FINE) * k + j] = value
