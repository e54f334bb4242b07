"""Telling dead, noisy and reversed traces from their neighbours in a field record."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.processing._filters import filtered

# Swell and ground roll lie under these frequencies, and have steps of their own.
_LOW_CUT_HZ = (12.0, 24.0)
_NEIGHBOURS = 5
_FEWEST_TRACES = 6
# A normal variable's standard deviation over the median of its size.
_SIGMA_PER_MEDIAN = 1.483
_WINDOW_S, _REACH_S = 0.2, 0.044
_COMPARED_STEP_S = 0.004
_PAIRED = 2


@dataclass(frozen=True)
class TraceHealth:
    """By trace, against the neighbours on either side. NaN where that cannot be told."""

    noise: Array
    """Its lasting level over the louder side's. That is at least a share of their RMS."""
    rumble: Array
    """The same with the low frequencies left in."""
    spike: Array
    """Its largest sample over the largest of the louder side's."""
    strength: Array
    """Its RMS over the quieter side's."""
    polarity: Array
    """From −1 to 1: by how much its best match to its neighbours is better than that of its negative."""


def trace_health(traces: Array, step_s: float) -> TraceHealth:
    """Of one record, by (trace, sample), in the order in which its traces are most alike. None is all 0."""
    if len(traces) < _FEWEST_TRACES:
        return TraceHealth(*np.full((5, len(traces)), np.nan))
    traces = traces / np.abs(traces).max()
    traces -= traces.mean(axis=1, keepdims=True)
    nyquist = 0.5 / step_s
    corners = [*np.minimum(_LOW_CUT_HZ, [0.1 * nyquist, 0.2 * nyquist])]
    high = filtered(traces, step_s, lambda frequency: np.interp(frequency, corners, [0, 1]))
    peak = np.abs(traces).max(axis=1)
    strength = np.sqrt(np.einsum("ij,ij->i", high, high) / high.shape[1])
    with np.errstate(divide="ignore", invalid="ignore"):
        spike = peak / np.fmax(*_sides(peak, np.fmax.reduce, 2))
        # At the end of a record the nearest trace may be far the loudest.
        spike[[0, -1]] = np.minimum(spike[[0, -1]], spike[[0, -1]] ** 0.5)
        return TraceHealth(
            _excess(high),
            _excess(traces),
            spike,
            strength / np.fmin(*_sides(strength, _middle, _NEIGHBOURS)),
            _polarity(high, step_s),
        )


def _excess(traces: Array) -> Array:
    level = _SIGMA_PER_MEDIAN * np.median(np.abs(traces[:, :: max(traces.shape[1] // 256, 1)]), axis=1)
    rms = np.sqrt(np.einsum("ij,ij->i", traces, traces) / traces.shape[1])
    # Without noise the level between the events is nothing, and any multiple of that is harmless.
    return level / np.fmax(*_sides(np.maximum(level, 0.15 * rms), _middle, _NEIGHBOURS))


def _middle(values: Array, axis: int) -> Array:
    """The lower median, without NaN; NaN of fewer than two values, which may both be bad."""
    count = np.isfinite(values).sum(axis=axis)
    middle = np.sort(values, axis=axis)[np.arange(len(values)), np.maximum(count - 1, 0) // 2]
    return np.where(count > 1, middle, np.nan)


def _sides(values: Array, summary: Callable[..., Array], count: int) -> tuple[Array, Array]:
    """A summary of the `count` values before each, and of those after."""
    padded = np.pad(values.astype(float), count, constant_values=np.nan)
    windows = np.lib.stride_tricks.sliding_window_view(padded, count)
    return summary(windows[: len(values)], axis=1), summary(windows[count + 1 :], axis=1)


def _polarity(traces: Array, step_s: float) -> Array:
    stride = max(int(_COMPARED_STEP_S / step_s + 1e-6), 1)
    if stride > 1:
        count = traces.shape[1] // stride
        traces = sum(traces[:, first : count * stride : stride] for first in range(stride))  # type: ignore[assignment]
    step = stride * step_s
    reach = max(round(_REACH_S / step), 2)
    padded = np.pad(traces, ((0, 0), (reach, reach)))  # so that windows start at the first sample
    pairs = _pair_polarities(kernel_input(padded, np.float32), max(round(_WINDOW_S / step), 8), reach)
    votes = np.full((len(traces), 2 * _PAIRED), np.nan)
    for gap in range(1, _PAIRED + 1):
        votes[:-gap, gap - 1] = votes[gap:, _PAIRED + gap - 1] = pairs[:-gap, gap - 1]
    votes, count = np.sort(votes, axis=1), np.isfinite(votes).sum(axis=1)
    rows = np.arange(len(votes))
    # At an end, one reversed neighbour would be half of the votes, so the kinder one counts there.
    return np.where(
        count == 2 * _PAIRED, (votes[:, _PAIRED - 1] + votes[:, _PAIRED]) / 2, votes[rows, count // 2]
    )


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _pair_polarities(traces: Array, length: int, reach: int) -> Array:
    """By (trace, gap − 1): over windows, the highest correlation with a later trace plus the lowest.

    Each window has its own lag, so neither moveout nor statics count. Coherent windows weigh most.
    They overlap by half: one lobe of an event that an edge cuts matches the other lobe, reversed.
    """
    fold, count = traces.shape
    found = np.zeros((fold, _PAIRED))
    for i in prange(fold):
        for gap in range(1, min(_PAIRED, fold - 1 - i) + 1):
            total, weights = 0.0, 1e-30
            for first in range(reach, count - reach - length // 2, length // 2):
                size = min(length, count - reach - first)
                own, wide = (
                    traces[i, first : first + size],
                    traces[i + gap, first - reach : first + size + reach],
                )
                energy, other = np.float32(0), np.float32(0)
                for value in own:
                    energy += value * value
                for value in wide:
                    other += value * value
                highest, lowest = np.float32(0), np.float32(0)
                for lag in range(2 * reach + 1):
                    piece, product = wide[lag:], np.float32(0)
                    for k in range(size):
                        product += own[k] * piece[k]
                    highest, lowest = max(highest, product), min(lowest, product)
                scale = np.sqrt(float(energy) * float(other))
                if scale > 1e-12:
                    weight = (max(highest, -lowest) / scale) ** 4 * scale**0.25
                    total, weights = total + weight * (highest + lowest) / scale, weights + weight
            found[i, gap - 1] = total / weights
    return found
