"""Tuning: the top and base of a thin bed as they are picked, and the correction for their interference."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from studymodels._arrays import Array, Values
from studymodels._interpolation import between_samples
from studymodels._peaks import vertex
from studymodels.avo._picking import follow_event, nearest_extremum
from studymodels.forward import Wavelet

# Under this share of the tuning time, apparent thickness has all but stopped following true thickness.
RESOLVED_SHARE = 0.5
# The share of the base's pick that must be the base's own reflection.
_LEAST_OWN_SHARE = 0.2
_STEPS_IN_A_PERIOD = 100


class BedPicks(NamedTuple):
    top: Array
    base: Array
    separation: Array
    """In samples. It and `base` are NaN where no event of the opposite sign follows the top."""
    top_index: Array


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
    base, separation = (np.where(base != 0, value, np.nan) for value in (base, at_base - at_top))
    return BedPicks(top, base, separation, at_top)


def detune(top: Array, base: Array, apparent_s: Array, wavelet: Wavelet) -> Detuned:
    """Remove the interference of a thin bed's base from the amplitude of its top.

    The picks of a pair of equal and opposite reflections turn apparent into true thickness. The two picks are
    then two linear equations for the two coefficients. To first order, that holds for unequal coefficients
    too.

    Parameters
    ----------
    top, base : ndarray
        The amplitudes picked at the top of the bed, and at the event of opposite sign under it.
    apparent_s : ndarray
        The two-way time between those picks, in seconds. The three arrays broadcast.
    wavelet : Wavelet
        Of one case. Only its amplitude spectrum is used.

    Returns
    -------
    amplitude : ndarray
        What the top would give if the bed were thick.
    thickness_s : ndarray
        The true two-way thickness in seconds. The two are fields of a named tuple.

    Notes
    -----
    The data must be zero phase, and the bed uniform and alone. Both results are NaN under half the tuning
    time, and where the second pick is only a side lobe of the first.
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
    own, other = _weights(pulse, apparent_s, thickness)
    is_base = _unmix(base, top, own, other) * own / base > _LEAST_OWN_SHARE
    return Detuned(*(np.where(is_base, v, np.nan) for v in (_unmix(top, base, own, other), thickness)))


def detune_gathers(gathers: Array, picks: BedPicks, step_s: Values, wavelet: Wavelet) -> Detuned:
    """`detune` across each gather. Where a trace shows no base, its thickness is NaN.

    A base often fades or changes sign with angle. Once it is lost, the traces are read at the times picked
    on the last that has it, and are corrected with that trace's thickness.
    """
    alone = detune(picks.top, picks.base, picks.separation * step_s, wavelet)
    found = np.logical_and.accumulate(np.isfinite(alone.amplitude), axis=-1)
    donor = np.maximum(found.sum(axis=-1, keepdims=True) - 1, 0)
    index, separation, thickness = (
        np.take_along_axis(values, donor, -1)
        for values in (picks.top_index, picks.separation, alone.thickness_s)
    )
    top, base = (between_samples(gathers, at) for at in (index, index + np.nan_to_num(separation)))
    borrowed = _unmix(top, base, *_weights(wavelet.zero_phase(), separation * step_s, thickness))
    return Detuned(np.where(found, alone.amplitude, borrowed), alone.thickness_s)


def _weights(pulse: Wavelet, apparent_s: Array, true_s: Array) -> tuple[Array, Array]:
    """What a unit reflection gives at its own pick, and at the other's."""
    own, other = pulse.at((apparent_s - true_s) / 2), pulse.at((apparent_s + true_s) / 2)
    return np.where(np.isnan(true_s), np.nan, own), other


def _unmix(pick: Array, other_pick: Array, own: Array, other: Array) -> Array:
    return (pick * own - other_pick * other) / (own**2 - other**2)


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
    shift, height = vertex(*(np.take_along_axis(values, first, -1)[..., 0] for values in (before, at, after)))
    found = peaks.any(axis=-1)
    return np.where(found, height, np.nan), np.where(found, first[..., 0] + 1 + shift, np.nan)


def first_crossing(x: Array, curve: Array, level: float) -> float:
    """Where a curve that starts under `level` first reaches it; NaN if it does not."""
    k = int(np.argmax(curve >= level))
    return float(np.interp(level, curve[k - 1 : k + 1], x[k - 1 : k + 1])) if k else np.nan
