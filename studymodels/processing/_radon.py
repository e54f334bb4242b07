"""Parabolic Radon demultiple, sparse in time and moveout."""

from dataclasses import replace

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.forward import Gathers
from studymodels.forward._wavelet import _cubic_weights

# The semblance that an event needs in each pass: the clearest go first, and uncover the rest.
_THRESHOLDS = (0.8, 0.55, 0.35)
# A strong multiple is no exact parabola and has no linear AVO, but over a part of the spread it nearly does.
# So where multiples hold this share of the energy, overlapping parts of the traces get passes of their own.
_STRONG_SHARE = 0.01
_PART_THRESHOLDS = (0.6, 0.4)
_PART_SHARE, _LEAST_PART = 0.4, 10
_RAMP = 0.15
_FEWEST_TRACES = 6
# A trace is near within this squared share of the far offset.
_NEAR = 0.04
_HALF_WINDOW_S = 0.024


def radon_demultiple(gathers: Gathers, moveouts_s: Array, cut_s: float, far_offset: float) -> Gathers:
    """Remove multiples from flat gathers with a sparse parabolic Radon transform.

    The transform is built in time, by Gauss–Seidel passes that fit and remove the most coherent events first.
    Each event has an amplitude a + b·x², and mutes are left out of the fit, so that neither AVO nor the edge
    of a mute leaks from a primary into the multiples.

    Parameters
    ----------
    gathers : Gathers
        Offset gathers after NMO with the primaries' velocities.
    moveouts_s : ndarray, shape (moveout,)
        The values of q in the parabolas t = τ + q·(x/far_offset)², in seconds.
    cut_s : float
        An event whose q is over this is a multiple.
    far_offset : float
        The offset at which the moveouts are measured, in metres.

    Returns
    -------
    Gathers
        The input less the multiples. All else is untouched.

    Notes
    -----
    No pass can add energy, at any fold. A multiple with under about a period of moveout cannot be told from a
    primary.
    """
    # The flattest go first, so that what could be either is a primary.
    moveouts = np.asarray(moveouts_s)[np.argsort(np.abs(moveouts_s), kind="stable")]
    largest = np.abs(gathers.samples).max(axis=(1, 2), keepdims=True)
    scale = np.where(largest > 0, largest, 1).astype(np.float32)
    multiples = np.zeros(gathers.samples.shape, np.float32)
    _model_multiples(
        kernel_input(gathers.samples / scale, np.float32),
        kernel_input((gathers.coordinate / far_offset) ** 2),
        kernel_input(moveouts / gathers.step),
        cut_s / gathers.step,
        max(round(_HALF_WINDOW_S / gathers.step), 2),
        multiples,
    )
    return replace(gathers, samples=gathers.samples - multiples * scale)


@kernel(parallel=True)
def _model_multiples(
    samples: Array, u: Array, moveouts: Array, cut: float, half: int, multiples: Array
) -> None:
    for g in prange(len(samples)):
        live = np.flatnonzero(np.isfinite(u[g]))
        if len(live) >= _FEWEST_TRACES:
            _model_gather(samples[g], u[g], live[np.argsort(u[g][live])], moveouts, cut, half, multiples[g])


@kernel()
def _model_gather(
    samples: Array, u: Array, live: Array, moveouts: Array, cut: float, half: int, multiples: Array
) -> None:
    """Times are in samples. `u` is the squared share of the far offset, and rises over the `live` traces."""
    fold, count = len(live), samples.shape[1]
    margin = int(min(np.abs(moveouts).max() * u[live[-1]], count)) + 5
    # The residual, whether each sample is unmuted, and the multiples.
    work = np.zeros((3, fold, count + 2 * margin), np.float32)
    energy = 0.0
    # Where the mute leaves too few traces to fit a primary, nothing would shield it from the multiples' fit.
    unmuted = np.zeros(count, np.int32)
    for i, k in np.ndindex(fold, count):
        unmuted[k] += samples[live[i], k] != 0
    for i, k in np.ndindex(fold, count):
        if unmuted[k] >= _FEWEST_TRACES:
            work[0, i, margin + k] = samples[live[i], k]
            work[1, i, margin + k] = samples[live[i], k] != 0
            energy += samples[live[i], k] ** 2
    # Only the moveout within a gather tells a multiple, and at the end of a line it has no near traces.
    squares = (u[live] - (u[live[0]] if u[live[0]] > _NEAR else 0)).astype(np.float32)
    _peel(work, 0, squares, moveouts, np.array(_THRESHOLDS), (count, cut, half))

    size = max(int(_PART_SHARE * fold), _LEAST_PART)
    if fold >= 1.5 * size and np.sum(work[2] ** 2) > _STRONG_SHARE * energy:
        hops = int(np.ceil(2 * (fold - size) / size))
        for hop in range(hops + 1):
            first = hop * (fold - size) // hops
            part = squares[first : first + size] - squares[first]
            _peel(work, first, part, moveouts, np.array(_PART_THRESHOLDS), (count, cut, half))
    for i, k in np.ndindex(fold, count):
        multiples[live[i], k] = work[2, i, margin + k]


@kernel()
def _peel(work: Array, first: int, u: Array, moveouts: Array, thresholds: Array, sizes: tuple) -> None:
    """Move coherent events out of the residual of the traces from `first`, and add up the multiples."""
    count, cut, half = sizes
    end, margin = first + len(u), (work.shape[2] - count) // 2
    residual, unmuted, found = work[0, first:end], work[1, first:end], work[2, first:end]
    lags = np.empty((len(moveouts), len(u)))
    for q, i in np.ndindex(lags.shape):
        lags[q, i] = margin + min(max(moveouts[q] * u[i], -count), count)
    spreads = [_spread(unmuted, u, lags[q], count) for q in range(len(moveouts))]
    weights = np.zeros((len(moveouts), count), np.float32)
    for threshold in thresholds:
        for q in range(len(moveouts)):
            line = _fit_events(residual, unmuted, u, lags[q], spreads[q], half, threshold, weights[q])
            if not weights[q].any():
                continue
            _add_events(residual, unmuted, u, lags[q], -line)
            if moveouts[q] > cut:
                # Where the mute leaves a short spread, an event shows too little moveout to be a multiple.
                for k in range(count):
                    if moveouts[q] * spreads[q][3, k] <= cut:
                        line[0, k] = line[1, k] = 0
                _add_events(found, unmuted, u, lags[q], line)


@kernel(fastmath=VECTOR_MATH)
def _spread(unmuted: Array, u: Array, lags: Array, count: int) -> Array:
    """Along one parabola at each time: the fold, and the mean, summed variance and greatest value of `u`."""
    spread = np.zeros((4, count), np.float32)
    fold, mean, variance, greatest = spread[0], spread[1], spread[2], spread[3]
    for i in range(len(u)):
        row = unmuted[i, int(lags[i] + 0.5) :]
        for k in range(count):
            fold[k] += row[k]
            mean[k] += row[k] * u[i]
        for k in range(count):
            variance[k] += row[k] * u[i] * u[i]
            greatest[k] = max(greatest[k], row[k] * u[i])
    for k in range(count):
        mean[k] /= max(fold[k], np.float32(1))
        variance[k] -= fold[k] * mean[k] * mean[k]
    return spread


@kernel(fastmath=VECTOR_MATH)
def _fit_events(
    residual: Array,
    unmuted: Array,
    u: Array,
    lags: Array,
    spread: Array,
    half: int,
    threshold: float,
    weights: Array,
) -> Array:
    """a and b at each time along one parabola, times `weights`, which rise where the fit is good."""
    count = spread.shape[1]
    line, energy = np.zeros((2, count), np.float32), np.zeros(count, np.float32)
    a, b = line[0], line[1]
    for i in range(len(u)):
        whole = int(lags[i])
        w0, w1, w2, w3 = _single_weights(lags[i] - whole)
        row, counted, square = residual[i, whole - 1 :], unmuted[i, int(lags[i] + 0.5) :], u[i]
        for k in range(count):
            value = counted[k] * (w0 * row[k] + w1 * row[k + 1] + w2 * row[k + 2] + w3 * row[k + 3])
            a[k] += value
            b[k] += value * square
            energy[k] += value * value

    fold, mean, variance = spread[0], spread[1], spread[2]
    gained, total = np.zeros(count + 2 * half, np.float32), np.zeros(count + 2 * half, np.float32)
    for k in range(count):
        usable = fold[k] >= _FEWEST_TRACES and variance[k] > 1e-3 * fold[k] * mean[k] * mean[k]
        level = a[k] / fold[k] if usable else np.float32(0)
        slope = (b[k] - a[k] * mean[k]) / variance[k] if usable else np.float32(0)
        a[k], b[k] = level - slope * mean[k], slope
        # Two free terms explain this much of anything.
        chance = 2 * energy[k] / max(fold[k], np.float32(2))
        gained[half + k] = level * level * fold[k] + slope * slope * variance[k] - chance
        total[half + k] = energy[k] - chance
    above, under = np.zeros(count, np.float32), np.full(count, np.float32(1e-12))
    for shift in range(2 * half + 1):
        taper = np.float32(half + 1 - abs(shift - half))
        gained_from, total_from = gained[shift:], total[shift:]
        for k in range(count):
            above[k] += taper * gained_from[k]
            under[k] += taper * total_from[k]
    for k in range(count):
        weights[k] = min(max(weights[k], (above[k] / under[k] - threshold) / _RAMP), 1)
        a[k] *= weights[k]
        b[k] *= weights[k]
    return line


@kernel(fastmath=VECTOR_MATH)
def _add_events(traces: Array, unmuted: Array, u: Array, lags: Array, line: Array) -> None:
    count = line.shape[1]
    event = np.zeros(count + 6, np.float32)
    a, b, inner = line[0], line[1], event[3:]
    for i in range(len(u)):
        whole, square = int(lags[i]), u[i]
        w0, w1, w2, w3 = _single_weights(lags[i] - whole)
        counted = unmuted[i, int(lags[i] + 0.5) :]
        for k in range(count):
            inner[k] = counted[k] * (a[k] + b[k] * square)
        row, keep = traces[i, whole - 1 :], unmuted[i, whole - 1 :]
        for k in range(count + 3):
            row[k] += keep[k] * (w3 * event[k] + w2 * event[k + 1] + w1 * event[k + 2] + w0 * event[k + 3])


@kernel(inline="always")
def _single_weights(fraction: float) -> tuple:
    w0, w1, w2, w3 = _cubic_weights(fraction)
    return np.float32(w0), np.float32(w1), np.float32(w2), np.float32(w3)
