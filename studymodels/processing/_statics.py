"""Trim statics: small shifts that line up the traces of a flat gather."""

from dataclasses import replace

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.forward import Gathers
from studymodels.processing._resampling import sample_at, unmuted_sample_at

_PASSES = 3
_FEWEST_TRACES = 4
# A sliver of a window, at a mute or at the end of the record, correlates with anything.
_LEAST_LIVE = 0.4


def trim_statics(
    gathers: Gathers, window_s: float = 0.3, max_shift_s: float = 0.008, min_correlation: float = 0.6
) -> Gathers:
    """Trim statics: shift each trace, slowly with time, to match its gather's waveform.

    The waveform is found anew in overlapping windows. A trace may match it with either sign, so a polarity
    reversal is not mistaken for a shift. The shifts in a window have a mean of zero.

    Parameters
    ----------
    gathers : Gathers
        Nearly flat gathers.
    window_s : float
        The length of each window, in seconds.
    max_shift_s : float
        The greatest shift, in seconds. Keep it under a quarter of a period, or a trace may lock on to the
        next loop.
    min_correlation : float
        A trace that correlates less than this is left alone, since aligning noise would add to the
        amplitudes.

    Returns
    -------
    Gathers
        On the same times and coordinates.
    """
    aligned = np.zeros(gathers.samples.shape, np.float32)
    largest = np.abs(gathers.samples).max(axis=(1, 2), keepdims=True)
    _align(
        kernel_input(gathers.samples, np.float32),
        kernel_input(1 / np.where(largest > 0, largest, 1).ravel()),
        max(round(window_s / gathers.step / 2), 4),
        max_shift_s / gathers.step,
        float(min_correlation),
        aligned,
    )
    return replace(gathers, samples=aligned)


@kernel(parallel=True)
def _align(samples: Array, scales: Array, hop: int, reach: float, least: float, aligned: Array) -> None:
    for g in prange(len(samples)):
        _align_gather(samples[g], scales[g], hop, reach, least, aligned[g])


@kernel()
def _align_gather(samples: Array, scale: float, hop: int, reach: float, least: float, aligned: Array) -> None:
    fold, count = samples.shape
    shifts, weights = np.zeros((fold, count)), np.zeros(count)
    taper = np.cos(np.pi / 2 * np.arange(-hop, hop + 1) / (hop + 1))
    margin = int(np.ceil(reach)) + 1
    padded = np.zeros((fold, count + 3 * hop + 2 * margin + 1), np.float32)
    for i, k in np.ndindex(fold, count):
        padded[i, hop + margin + k] = samples[i, k] * scale
    for centre in range(0, count + hop - 1, hop):
        found, energy = _window_shifts(padded, centre + margin, taper, reach, least)
        # Weighting by energy lets an event, not the quiet beside it, set its own shift.
        for k in range(max(centre - hop, 0), min(centre + hop + 1, count)):
            weight = energy * taper[k - centre + hop] ** 2
            weights[k] += weight
            for i in range(fold):
                shifts[i, k] += weight * found[i]
    for i, k in np.ndindex(fold, count):
        if samples[i, k] != 0:
            aligned[i, k] = unmuted_sample_at(samples[i], k + shifts[i, k] / (weights[k] + 1e-300))


@kernel(fastmath=VECTOR_MATH)
def _window_shifts(
    traces: Array, first: int, taper: Array, reach: float, least: float
) -> tuple[Array, float]:
    """The shift of each trace in the window that starts at `first`, and the energy that they share."""
    fold, length = len(traces), len(taper)
    margin = int(np.ceil(reach)) + 1
    shifts, matches = np.zeros(fold), np.zeros(fold)
    window, correlation = np.empty((fold, length), np.float32), np.empty(2 * margin + 1)
    for _ in range(_PASSES):
        for i in range(fold):
            trace = traces[i]
            for k in range(length):
                value = trace[first + k] if shifts[i] == 0 else sample_at(trace, first + k + shifts[i])
                window[i, k] = value * taper[k]
        pilot, heard = _common_waveform(window), 0
        for i in range(fold):
            trace, best = traces[i], 1
            energy, live = 0.0, 0
            for k in range(length):
                energy += window[i, k] ** 2
                live += window[i, k] != 0
            heard += live > 0
            for lag in range(len(correlation)):
                piece, total = trace[first + lag - margin :], 0.0
                for k in range(length):
                    total += piece[k] * taper[k] * pilot[k]
                correlation[lag] = total
                if 0 < lag < len(correlation) - 1 and abs(total) > abs(correlation[best]):
                    best = lag
            before, peak, after = correlation[best - 1], correlation[best], correlation[best + 1]
            shift = best - margin + _peak_offset(before / peak, after / peak)
            sure = (
                abs(peak) > least * np.sqrt(energy) and abs(shift) <= reach and live >= _LEAST_LIVE * length
            )
            shifts[i], matches[i] = (shift, peak * peak) if sure else (0.0, 0.0)
        matched = matches > 0
        if matched.sum() < _FEWEST_TRACES:
            return np.zeros(fold), np.sum(window * window) / max(heard, 1)
        shifts -= matched * (np.sum(shifts) / matched.sum())
    return shifts, matches.sum()


@kernel(inline="always")
def _peak_offset(before: float, after: float) -> float:
    """Of the cosine through three samples, the middle one being 1; infinite if that one is no peak."""
    if not (before <= 1 and after <= 1 and -2 < before + after < 2):
        return np.inf
    frequency = np.arccos((before + after) / 2)
    return np.arctan((after - before) / (2 * np.sin(frequency))) / frequency


@kernel(fastmath=VECTOR_MATH)
def _common_waveform(window: Array) -> Array:
    """The first singular vector, of unit length, by power iteration from the strongest trace."""
    fold, length = window.shape
    pilot, gains = np.zeros(length), np.zeros(fold)
    for i, k in np.ndindex(fold, length):
        gains[i] += window[i, k] ** 2
    gains = (np.arange(fold) == gains.argmax()) * 1.0
    for _ in range(4):
        pilot[:] = 0
        for i in range(fold):
            for k in range(length):
                pilot[k] += gains[i] * window[i, k]
        pilot /= max(np.sqrt(np.sum(pilot * pilot)), 1e-300)
        for i in range(fold):
            total = 0.0
            for k in range(length):
                total += window[i, k] * pilot[k]
            gains[i] = total
    return pilot
