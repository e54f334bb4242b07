"""Tuning: the top and base of a thin bed as they are picked, and the correction for their interference."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from studymodels._arrays import Array, Values
from studymodels.avo._picking import follow_event, nearest_extremum
from studymodels.forward import Wavelet

# Under this share of the tuning time, apparent thickness has all but stopped following true thickness.
RESOLVED_SHARE = 0.5
_STEPS_IN_A_PERIOD = 100


class BedPicks(NamedTuple):
    top: Array
    base: Array
    separation: Array
    """In samples. It and `base` are NaN where no event of the opposite sign follows the top."""


class Detuned(NamedTuple):
    amplitude: Array
    """What the top would give if the bed were thick."""
    thickness_s: Array
    """True two-way thickness."""


def pick_bed(gathers: Array, top_index: Values, base_index: Values, usable: Array | None = None) -> BedPicks:
    """On gathers by (…, trace, sample): the event nearest the top, and the opposite one nearest the base."""
    top, at_top = follow_event(gathers, top_index, usable)
    later = np.arange(gathers.shape[-1]) > at_top[..., None]
    opposite = np.where(later & (gathers * top[..., None] < 0), gathers, 0)
    base, at_base = nearest_extremum(opposite, np.asarray(base_index)[..., None])
    return BedPicks(top, *(np.where(base != 0, value, np.nan) for value in (base, at_base - at_top)))


def detune(top: Array, base: Array, apparent_s: Array, wavelet: Wavelet) -> Detuned:
    """Remove the base's interference from the top, given both picks and the time between them.

    The data must be zero phase; only the amplitude spectrum of `wavelet` is used. The picks of a pair of
    equal and opposite reflections turn apparent into true thickness, and then the two picks are two linear
    equations for the two coefficients. To first order, that holds for unequal coefficients too. The result is
    NaN under half the tuning time.
    """
    pulse, period = wavelet.zero_phase(), 1 / wavelet.dominant_frequency_hz.item()
    step = period / _STEPS_IN_A_PERIOD
    longest = np.nanmax(apparent_s, initial=0) + period
    true = np.arange(RESOLVED_SHARE * wavelet.tuning_time_s.item(), longest, step)
    middle = _STEPS_IN_A_PERIOD // 2
    lags = step * np.arange(-middle, middle + 1)
    _, index = nearest_extremum(pulse.at(lags) - pulse.at(lags - true[:, None]), middle)
    apparent = np.maximum.accumulate(true + 2 * step * (middle - index))

    thickness = np.interp(apparent_s, apparent, true, left=np.nan)
    own, other = pulse.at((apparent_s - thickness) / 2), pulse.at((apparent_s + thickness) / 2)
    scale = np.where(np.isnan(thickness), np.nan, own**2 - other**2)
    return Detuned((top * own - base * other) / scale, thickness)


def largest_amplitude(traces: Array) -> Array:
    """The size of the strongest peak or trough along the last axis."""
    peak, trough = (
        nearest_extremum(traces, at)[0] for at in (traces.argmax(axis=-1), traces.argmin(axis=-1))
    )
    return np.maximum(np.abs(peak), np.abs(trough))


def first_maximum(curves: Array, reach: int) -> tuple[Array, Array]:
    """Height and fractional index of the first maximum along the last axis; NaN if there is none.

    A ripple does not count: nothing within `reach` samples may be higher.
    """
    padded = np.pad(curves, [(0, 0)] * (curves.ndim - 1) + [(reach - 1, reach - 1)], mode="edge")
    highest = sliding_window_view(padded, 2 * reach + 1, axis=-1).max(axis=-1)
    before, at, after = curves[..., :-2], curves[..., 1:-1], curves[..., 2:]
    peaks = (at > before * (1 + 1e-9)) & (at >= highest)
    first = peaks.argmax(axis=-1)[..., None]
    left, middle, right = (np.take_along_axis(values, first, -1)[..., 0] for values in (before, at, after))
    shift = (left - right) / np.where(peaks.any(axis=-1), 2 * (left - 2 * middle + right), np.nan)
    return middle - (left - right) * shift / 4, first[..., 0] + 1 + shift


def first_crossing(x: Array, curve: Array, level: float) -> float:
    """Where a curve that starts under `level` first reaches it; NaN if it does not."""
    k = int(np.argmax(curve >= level))
    return float(np.interp(level, curve[k - 1 : k + 1], x[k - 1 : k + 1])) if k else np.nan
