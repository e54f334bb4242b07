"""Picking events between samples."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels._peaks import vertex

# A ripple under this share of a trace's largest amplitude is not an event that anyone would follow.
_VISIBLE = 0.1


def nearest_extremum(traces: Array, index: Values) -> tuple[Array, Array]:
    """Amplitude and fractional index of the peak or trough nearest to `index`, along the last axis.

    A parabola through three samples places it. A trace with none gives its sample at `index`.
    """
    start = np.broadcast_to(index, traces.shape[:-1])
    before, at, after = traces[..., :-2], traces[..., 1:-1], traces[..., 2:]
    turning = ((at > before) & (at >= after) & (at > 0)) | ((at < before) & (at <= after) & (at < 0))
    turning &= np.abs(at) >= _VISIBLE * np.abs(traces).max(axis=-1, keepdims=True)
    distance = np.abs(np.arange(1, traces.shape[-1] - 1) - start[..., None])
    nearest = np.where(turning, distance, np.inf).argmin(axis=-1)
    found = turning.any(axis=-1)

    shift, peak = vertex(*(_sample(values, nearest) for values in (before, at, after)))
    amplitude = np.where(found, peak, _sample(traces, np.rint(start).astype(int)))
    return amplitude, np.where(found, nearest + 1 + shift, start)


def follow_event(gathers: Array, index: Values, usable: Array | None = None) -> tuple[Array, Array]:
    """`nearest_extremum` for gathers by (…, trace, sample), staying on one event across each gather.

    The event is chosen on the stack, so that a far trace does not jump to the next loop. Only traces that
    are `usable`, by (…, trace), are stacked: a post-critical one is strong and rotated, and would prevail.
    """
    stack = gathers.sum(axis=-2, where=True if usable is None else usable[..., None])
    _, on_stack = nearest_extremum(stack, index)
    return nearest_extremum(gathers, on_stack[..., None])


def _sample(traces: Array, index: Array) -> Array:
    return np.take_along_axis(traces, index[..., None], axis=-1)[..., 0]
