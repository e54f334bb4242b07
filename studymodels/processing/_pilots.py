"""What each trace should look like, going by the rest of its gather, and how it differs from that."""

import numpy as np
from numba import prange
from scipy import fft

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.forward import Gathers
from studymodels.processing._resampling import sample_at, unmuted_sample_at

# Against the square of the range of sin²θ: where the traces span little, they fix no gradient.
_GRADIENT_RIDGE = 2e-4
_FEWEST_TRACES = 3.0
_BALANCE_S = 0.3


def shifted(samples: Array, earlier: Array) -> Array:
    """Each trace of (gather, trace, sample) moved `earlier` by so many samples. Mutes move with it."""
    moved = np.empty(samples.shape, np.float32)
    count = samples.shape[-1]
    _shift(
        kernel_input(samples.reshape(-1, count), np.float32),
        kernel_input(earlier.ravel()),
        moved.reshape(-1, count),
    )
    return moved


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _shift(traces: Array, earlier: Array, moved: Array) -> None:
    for row in prange(len(traces)):
        trace = traces[row]
        for k in range(len(trace)):
            moved[row, k] = unmuted_sample_at(trace, k + earlier[row])


def flattened(
    gathers: Gathers, time: Array, vrms: Array, max_stretch: float, delays_s: Array | float = 0.0
) -> tuple[Array, Array]:
    """The traces after NMO at the vertical times `time`, less their delays; and sin²θ of straight rays.

    `vrms` is by (gather, time).
    """
    flat, sin2 = np.zeros((2, *gathers.coordinate.shape, len(time)), np.float32)
    _flatten(
        kernel_input(gathers.samples, np.float32),
        kernel_input(gathers.coordinate),
        kernel_input(np.broadcast_to((delays_s - gathers.start) / gathers.step, gathers.coordinate.shape)),
        kernel_input(time / gathers.step),
        kernel_input(1 / (vrms * gathers.step) ** 2),
        float(max_stretch),
        flat,
        sin2,
    )
    return flat, sin2


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _flatten(
    samples: Array,
    offsets: Array,
    lags: Array,
    t0: Array,
    sloth: Array,
    stretch: float,
    flat: Array,
    sin2: Array,
) -> None:
    gathers, fold = offsets.shape
    for row in prange(gathers * fold):
        g, i = row // fold, row % fold
        trace = samples[g, i]
        for k in range(len(t0)):
            moveout = offsets[g, i] ** 2 * sloth[g, k]
            t = np.sqrt(t0[k] ** 2 + moveout)
            if t < (1 + stretch) * t0[k]:
                flat[g, i, k], sin2[g, i, k] = unmuted_sample_at(trace, t + lags[g, i]), moveout / t**2


def balancing_gain(flat: Array, step_s: float) -> Array:
    """By (gather, 1, sample), one slow gain for all its traces, so that every reflection counts."""
    from scipy.ndimage import uniform_filter1d

    largest = np.abs(flat).max(axis=(1, 2), keepdims=True)
    scale = 1 / np.where(largest > 0, largest, 1)
    flat = flat * scale
    power = np.einsum("gik,gik->gk", flat, flat) / np.maximum(np.count_nonzero(flat, axis=1), 1)
    for _ in range(2):
        power = np.abs(uniform_filter1d(power, max(round(_BALANCE_S / step_s), 1)))
    gain = 1 / np.sqrt(power + 1e-3 * power.max(axis=1, keepdims=True) + 1e-20)
    return scale * gain[:, None].astype(np.float32)


def pilots(flat: Array, sin2: Array, mixing: Array, centres: Array, trusted: Array | None = None) -> Array:
    """By (centre, trace, sample): A + B·sin²θ, fitted at each time to all the other traces.

    `mixing`, by (centre, gather), weighs the gathers, and is 1 for a centre's own. Only the `trusted`
    samples are fitted, by default all that are not muted.
    """
    trusted = flat != 0 if trusted is None else trusted & (flat != 0)
    arrays = kernel_input(flat, np.float32), kernel_input(sin2, np.float32), kernel_input(trusted, bool)
    sums = np.tensordot(mixing, _moments(*arrays), 1)
    return _others(*arrays, kernel_input(sums), kernel_input(centres, np.int64))


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _moments(flat: Array, sin2: Array, trusted: Array) -> Array:
    sums = np.zeros((len(flat), 5, flat.shape[2]))
    for g in prange(len(flat)):
        for i in range(flat.shape[1]):
            for k in range(flat.shape[2]):
                w, u, d = np.float32(trusted[g, i, k]), sin2[g, i, k], flat[g, i, k]
                sums[g, 0, k] += w
                sums[g, 1, k] += w * u
                sums[g, 2, k] += w * u * u
                sums[g, 3, k] += w * d
                sums[g, 4, k] += w * d * u
    return sums


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _others(flat: Array, sin2: Array, trusted: Array, sums: Array, centres: Array) -> Array:
    fitted = np.empty((len(centres), flat.shape[1], flat.shape[2]), np.float32)
    for c in prange(len(centres)):
        g = centres[c]
        for i in range(flat.shape[1]):
            for k in range(flat.shape[2]):
                w, u, d = np.float32(trusted[g, i, k]), sin2[g, i, k], flat[g, i, k]
                count = sums[c, 0, k] - w
                share = 1 / max(count, 1.0)
                mean_u, mean_d = (sums[c, 1, k] - w * u) * share, (sums[c, 3, k] - w * d) * share
                spread = (sums[c, 2, k] - w * u * u) * share - mean_u**2
                slope = ((sums[c, 4, k] - w * d * u) * share - mean_u * mean_d) / (spread + _GRADIENT_RIDGE)
                value = mean_d + slope * (u - mean_u)
                fitted[c, i, k] = value if count >= _FEWEST_TRACES and d != 0 else 0
    return fitted


def best_match(flat: Array, pilot: Array, reach: int) -> tuple[Array, Array, Array]:
    """By (gather, trace): how many samples later than its pilot it is, up to `reach`; its gain over the
    pilot there; and their correlation, which is 0 if there is no peak."""
    count = flat.shape[-1]
    traces, models = (kernel_input(part.reshape(-1, count), np.float32) for part in (flat, pilot))
    lag, gain, correlation = _match(traces, models, reach).T.reshape(3, *flat.shape[:2])
    return lag, gain, correlation


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _match(traces: Array, models: Array, reach: int) -> Array:
    found, count = np.zeros((len(traces), 3)), traces.shape[1]
    for row in prange(len(traces)):
        trace, model, sums = traces[row], models[row], np.zeros(2 * reach + 3)
        own, other, best = np.float32(0), np.float32(0), 1
        for k in range(count):
            own += trace[k] ** 2 * (model[k] != 0)
            other += model[k] ** 2
        if own * other <= 0:
            continue
        for index in range(len(sums)):
            lag, total = index - reach - 1, np.float32(0)
            later, earlier = trace[max(lag, 0) :], model[max(-lag, 0) :]
            for k in range(count - abs(lag)):
                total += later[k] * earlier[k]
            sums[index] = total
            if 0 < index < len(sums) - 1 and total > sums[best]:
                best = index
        before, after = sums[best - 1] / sums[best], sums[best + 1] / sums[best]
        if sums[best] > 0 and before <= 1 and after <= 1 and -2 < before + after < 2:
            # The cosine through the three samples.
            frequency = np.arccos((before + after) / 2)
            phase = np.arctan((after - before) / (2 * np.sin(frequency)))
            peak = sums[best] / np.cos(phase)
            found[row, 0] = best - reach - 1 + phase / frequency
            found[row, 1], found[row, 2] = peak / other, min(peak / np.sqrt(own * other), 1.0)
    return found


def band_responses(flat: Array, pilot: Array, step_s: float, bands_hz: Array) -> tuple[Array, Array]:
    """By (gather, trace, band): the filter that turns each pilot into its trace, and the pilot's power.

    Noise in a trace does not bias it, as it would a ratio of their spectra. The bands are evenly spaced.
    """
    size = fft.next_fast_len(flat.shape[-1], real=True)
    frequency = fft.rfftfreq(size, step_s)
    windows = np.maximum(1 - np.abs(frequency[:, None] - bands_hz) / (bands_hz[1] - bands_hz[0]), 0)
    used = windows.any(axis=1)
    own, model = (fft.rfft(part, size)[..., used] for part in (flat, pilot))
    power = np.abs(model) ** 2 @ windows[used].astype(np.float32)
    return (own * model.conj()) @ windows[used].astype(np.complex64) / np.maximum(power, 1e-20), power


def unflattened(flat: Array, gathers: Gathers, vrms: Array) -> Array:
    """Flat traces on the axis of `gathers`, with their moveout put back. `vrms` is by (gather, sample)."""
    raw = np.zeros(flat.shape, np.float32)
    _unflatten(
        kernel_input(flat, np.float32),
        kernel_input(np.nan_to_num(gathers.coordinate)),
        kernel_input(vrms * gathers.step),
        gathers.start / gathers.step,
        raw,
    )
    return raw


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _unflatten(flat: Array, offsets: Array, speeds: Array, start: float, raw: Array) -> None:
    gathers, fold, count = flat.shape
    for row in prange(gathers * fold):
        g, i = row // fold, row % fold
        # Upwards, so that where hyperbolas cross, a sample takes the deepest.
        k, below = count - 1, np.inf
        for j in range(count - 1, -1, -1):
            arrival = np.sqrt((start + j) ** 2 + (offsets[g, i] / speeds[g, j]) ** 2) - start
            while k >= 0 and k >= arrival:
                raw[g, i, k] = sample_at(flat[g, i], j + (k - arrival) / (below - arrival))
                k -= 1
            below = min(arrival, below)
