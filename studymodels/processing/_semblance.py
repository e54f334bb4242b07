"""How well each hyperbola fits a gather."""

from typing import NamedTuple

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.forward import Gathers


class Scan(NamedTuple):
    """Each by (gather, velocity, sample)."""

    semblance: Array
    amplitude: Array
    """RMS of the coherent part, as a share of the gather's largest sample."""
    fold: Array


def semblance(
    gathers: Gathers, velocities: Array, window_s: float = 0.02, max_stretch: float = 0.5, avo: bool = True
) -> Array:
    """The velocity spectrum: the share of the energy along each hyperbola that is one waveform.

    Parameters
    ----------
    gathers : Gathers
        Offset gathers before NMO.
    velocities : ndarray, shape (velocity,)
        The trial velocities, in m/s.
    window_s : float
        The length of the window, in seconds.
    max_stretch : float
        Samples whose NMO stretch is over this are left out.
    avo : bool
        If false, the waveform has one amplitude at all offsets. If true, its amplitude is a + b·offset², so
        that a polarity reversal scores in full.

    Returns
    -------
    ndarray of float32, shape (gather, velocity, sample)
        From 0 to 1. At low fold, noise alone scores high.

    References
    ----------
    Neidell and Taner (1971).
    """
    return scan_velocities(gathers, velocities, window_s, max_stretch, avo).semblance


def scan_velocities(
    gathers: Gathers, velocities: Array, window_s: float, max_stretch: float, avo: bool
) -> Scan:
    count = gathers.samples.shape[2]
    panels = np.zeros((3, len(gathers), len(velocities), count), np.float32)
    # Single precision holds the squares of any file's amplitudes only after scaling.
    largest = np.abs(gathers.samples).max(axis=(1, 2), keepdims=True)
    # Each sample is stored with its rise to the next, so that interpolating takes one load.
    pairs = np.zeros(gathers.samples.shape, np.complex64)
    pairs.real = gathers.samples / np.where(largest > 0, largest, 1)
    pairs.imag[..., :-1] = np.diff(pairs.real)
    _scan(
        pairs,
        kernel_input(gathers.coordinate),
        kernel_input(np.asarray(velocities) * gathers.step),
        (gathers.start / gathers.step, float(max_stretch)),
        round(window_s / gathers.step / 2),
        avo,
        panels,
    )
    return Scan(*panels)


@kernel(parallel=True)
def _scan(
    samples: Array, offsets: Array, speeds: Array, limits: tuple, half: int, avo: bool, panels: Array
) -> None:
    for row in prange(len(samples) * len(speeds)):
        g, v = row // len(speeds), row % len(speeds)
        sums = _sums_along_hyperbolas(samples[g], offsets[g], speeds[v], limits[0], limits[1], avo)
        _coherence(sums, half, avo, panels[0, g, v], panels[1, g, v], panels[2, g, v])


@kernel(fastmath=VECTOR_MATH)
def _sums_along_hyperbolas(
    samples: Array, offsets: Array, speed: float, start: float, stretch: float, avo: bool
) -> Array:
    """Over the unmuted traces: 1, u, u², d, u·d and d², for samples d and squared offsets u in km².

    Without `avo`, those with u stay 0.
    """
    count = samples.shape[1]
    sums = np.zeros((6, count), np.float32)
    values, indices = np.empty(count, np.float32), np.empty(count, np.int32)
    fetched = np.empty(count, np.complex64)
    origin, last = np.float32(start), np.float32(count - 1.001)
    for i in range(len(offsets)):
        lag = abs(offsets[i]) / speed
        if not lag < start + count - 1:
            continue
        first = max(int(np.ceil(lag / np.sqrt(stretch * (2 + stretch)) - start)), 0)
        end = min(int(np.ceil(np.sqrt((start + count - 1) ** 2 - lag * lag) - start)), count)
        trace, lag2, u = samples[i], np.float32(lag * lag), np.float32((offsets[i] / 1000) ** 2)
        # Unsigned indices spare numba's test for negative ones, which would stop these loops vectorising.
        span = range(np.uint64(first), np.uint64(max(end, first)))
        for k in span:
            t0 = origin + np.float32(np.int32(k))
            position = min(np.sqrt(t0 * t0 + lag2) - origin, last)
            indices[k] = np.int32(position)
            values[k] = position - np.float32(np.int32(position))
        for k in span:
            fetched[k] = trace[np.uint32(indices[k])]
        for k in span:
            values[k] = fetched[k].real + values[k] * fetched[k].imag
        for k in span:
            sums[0, k] += np.float32(values[k] != 0)
            sums[3, k] += values[k]
            sums[5, k] += values[k] * values[k]
        if avo:
            for k in span:
                weight = np.float32(values[k] != 0) * u
                sums[1, k] += weight
                sums[2, k] += weight * u
                sums[4, k] += values[k] * u
    return sums


@kernel(fastmath=VECTOR_MATH)
def _coherence(sums: Array, half: int, avo: bool, share: Array, amplitude: Array, fold: Array) -> None:
    count = sums.shape[1]
    # The mean and the slope, on an orthonormal basis; their products and the energy, with room for the
    # window.
    products = np.zeros((4, count + 2 * half), np.float32)
    aa, ab, bb, energy = products[0, half:], products[1, half:], products[2, half:], products[3, half:]
    for k in range(count):
        fold[k] = sums[0, k]
        n = max(sums[0, k], np.float32(1))
        spread = sums[2, k] - sums[1, k] * sums[1, k] / n
        a = sums[3, k] / np.sqrt(n)
        b = (sums[4, k] - sums[3, k] * sums[1, k] / n) / np.sqrt(spread)
        b = b if avo and spread > np.float32(1e-3) * sums[2, k] else np.float32(0)
        aa[k], ab[k], bb[k], energy[k] = a * a, a * b, b * b, sums[5, k]
    windowed = np.zeros((4, count), np.float32)
    for term in range(4):
        for shift in range(2 * half + 1):
            source, total = products[term, shift:], windowed[term]
            for k in range(count):
                total[k] += source[k]
    for k in range(count):
        mean, difference = (windowed[0, k] + windowed[2, k]) / 2, (windowed[0, k] - windowed[2, k]) / 2
        coherent = mean + np.sqrt(difference**2 + np.float64(windowed[1, k]) ** 2)
        share[k] = min(coherent / (windowed[3, k] + 1e-20), 1) if fold[k] > 1 else 0
        amplitude[k] = np.sqrt(coherent / (max(fold[k], 1) * (2 * half + 1)))
