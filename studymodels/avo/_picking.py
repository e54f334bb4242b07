"""Picking events between samples."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels._peaks import vertex
from studymodels.forward import Wavelet

# A ripple under this share of a trace's largest amplitude is not an event that anyone would follow.
_VISIBLE = 0.1
# A thin bed's top comes early and its base late, by about as much. A late event counts as this much farther.
_LATE = 1.5
# A wavelet's loops are sought within this many tuning times of time zero.
_LOOP_REACH = 12


def nearest_extremum(traces: Array, index: Values) -> tuple[Array, Array]:
    """Pick the peak or trough that is nearest to a sample of each trace.

    A parabola through three samples places it. A ripple under a tenth of the trace's largest amplitude does
    not count.

    Parameters
    ----------
    traces : ndarray, shape (..., sample)
        At least three samples each.
    index : float or ndarray, shape (...)
        Where to look, in samples. It may be fractional.

    Returns
    -------
    amplitude : ndarray, shape (...)
        With its sign. A trace with no peak or trough gives its sample nearest to `index`.
    position : ndarray, shape (...)
        The fractional index of the pick, or else `index`.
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
    """Pick one event on every trace of each gather.

    The event is chosen on the whole gather, so that a far trace does not jump to the next loop. Each trace is
    then picked by `nearest_extremum` at that place.

    Parameters
    ----------
    gathers : ndarray, shape (..., trace, sample)
        Flat gathers, with their traces in order of angle or offset.
    index : float or ndarray, shape (...)
        Where to look, in samples.
    usable : ndarray of bool, shape (..., trace), optional
        The traces that choose the event. Leave out post-critical ones, which are strong and rotated, and
        would prevail.

    Returns
    -------
    amplitude, position : ndarray, shape (..., trace)
        The amplitude and the fractional index of each pick.
    """
    event = find_event(gathers, index, usable)
    return nearest_extremum(gathers, np.where(np.isnan(event), index, event)[..., None])


def find_event(gathers: Array, index: Values, usable: Array | None = None) -> Array:
    """The fractional index of each gather's event at `index`; NaN if the gather has none.

    An event is a maximum in the strength of a straight line fitted across the traces. A stack alone would
    cancel an event that reverses its polarity.
    """
    weight = np.ones(gathers.shape[-2]) if usable is None else usable * 1.0
    count = np.maximum(weight.sum(axis=-1, keepdims=True), 1)
    position = np.arange(gathers.shape[-2])
    ramp = weight * (position - (weight * position).sum(axis=-1, keepdims=True) / count)
    ramp /= np.maximum(np.linalg.norm(ramp, axis=-1, keepdims=True), 1e-12)
    live = gathers if usable is None or usable.all() else np.where(usable[..., None], gathers, 0)
    strength = np.hypot(*((row[..., None, :] @ live)[..., 0, :] for row in (weight / np.sqrt(count), ramp)))

    before, at, after = strength[..., :-2], strength[..., 1:-1], strength[..., 2:]
    peaks = (at > before) & (at >= after) & (at >= _VISIBLE * strength.max(axis=-1, keepdims=True))
    shift, _ = vertex(before, at, after)
    place = np.arange(1, strength.shape[-1] - 1) + np.where(peaks, shift, 0)
    lag = place - np.asarray(index)[..., None]
    nearest = np.where(peaks, np.maximum(-lag, _LATE * lag), np.inf).argmin(axis=-1)
    return np.where(peaks.any(axis=-1), _sample(place, nearest), np.nan)


def read_event(gathers: Array, event: Array, reach: float) -> Array:
    """Each trace's peak or trough within `reach` samples of its gather's event, or else its value there.

    So an amplitude passes through zero where the event reverses, and never jumps to the next loop.
    """
    amplitude, index = nearest_extremum(gathers, event[..., None])
    there = np.broadcast_to(event[..., None], amplitude.shape)
    own = (np.abs(index - there) <= reach) & (index != there)
    middle = np.clip(np.rint(there), 1, gathers.shape[-1] - 2).astype(int)
    (before, at, after), u = (_sample(gathers, middle + k) for k in (-1, 0, 1)), there - middle
    return np.where(own, amplitude, at + u * (after - before) / 2 + u**2 * (before - 2 * at + after) / 2)


def leading_loop(wavelet: Wavelet) -> tuple[Array, Array]:
    """By case, the amplitude and the time of the wavelet's loop that marks a reflection.

    It is the peak or trough nearest to time zero; of two that are about as near, the earlier.
    """
    middle = wavelet.table.shape[1] // 2
    steps = np.nanmax(_LOOP_REACH * wavelet.tuning_time_s / wavelet.step_s, initial=2)
    reach = min(int(steps), middle - 1)
    pulse = (wavelet.rotation[:, None] * wavelet.table[:, middle - reach : middle + reach + 1]).real
    event = np.nan_to_num(find_event(pulse[:, None], reach), nan=reach)
    amplitude, index = nearest_extremum(pulse, event)
    return amplitude, (index - reach) * wavelet.step_s


def _sample(traces: Array, index: Array) -> Array:
    return np.take_along_axis(traces, index[..., None], axis=-1)[..., 0]
