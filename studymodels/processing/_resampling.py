"""Reading a trace between its samples without changing its amplitude."""

from typing import Any

import numpy as np

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel

_TAPS = 8
_FRACTIONS = 512
# With this Kaiser window the error stays near 0.1% up to half the Nyquist frequency.
_KAISER = 6.3


def _sinc_table() -> Array:
    distance = np.arange(_TAPS) - (_TAPS // 2 - 1) - np.linspace(0, 1, _FRACTIONS + 1)[:, None]
    weights = np.sinc(distance) * np.i0(_KAISER * np.sqrt(1 - (distance / (_TAPS / 2)) ** 2))
    weights[[0, -1]] = np.rint(np.sinc(distance[[0, -1]]))
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


_SINC = _sinc_table()


@kernel(inline="always")
def sample_at(trace: Array, position: float) -> Any:
    """The real or complex trace at a fractional index, by a windowed sinc; 0 outside the trace."""
    total = trace[0] * np.float32(0)
    if not 0 <= position <= len(trace) - 1:
        return total
    index = int(position)
    fraction = int((position - index) * _FRACTIONS + 0.5)
    first = index - (_TAPS // 2 - 1)
    if first >= 0 and first + _TAPS <= len(trace):
        for tap in range(_TAPS):
            total += _SINC[fraction, tap] * trace[np.uint64(first + tap)]
    else:
        for tap in range(_TAPS):
            total += _SINC[fraction, tap] * trace[min(max(first + tap, 0), len(trace) - 1)]
    return total


@kernel(inline="always")
def unmuted_sample_at(trace: Array, position: float) -> Any:
    """As `sample_at`, but 0 where the nearest sample is muted, so that a mute stays exactly 0."""
    if 0 <= position <= len(trace) - 1 and trace[int(position + 0.5)] != 0:
        return sample_at(trace, position)
    return np.float32(0)


def resample(traces: Array, positions: Array) -> Array:
    """Traces by (…, sample) at fractional indices by (…, position). Mutes, and what lies outside, are 0."""
    positions = np.broadcast_to(positions, (*traces.shape[:-1], positions.shape[-1]))
    values = _resample_rows(
        kernel_input(traces.reshape(-1, traces.shape[-1]), np.float32),
        kernel_input(positions.reshape(-1, positions.shape[-1])),
    )
    return values.reshape(positions.shape)


@kernel(fastmath=VECTOR_MATH)
def _resample_rows(traces: Array, positions: Array) -> Array:
    values = np.empty(positions.shape, np.float32)
    for row in range(len(traces)):
        trace = traces[row]
        for column in range(positions.shape[1]):
            values[row, column] = unmuted_sample_at(trace, positions[row, column])
    return values
