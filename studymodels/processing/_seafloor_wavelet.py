"""The wavelet of a marine line, from its seafloor reflection."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from studymodels._arrays import Array
from studymodels._peaks import vertex
from studymodels.forward import Gathers
from studymodels.processing._filters import analytic_signal
from studymodels.processing._ghosts import WATER_M_S
from studymodels.processing._resampling import resample

LEAD_S = 0.1
# The seafloor is the first event with this share of a trace's greatest envelope, and this far over its noise.
_ONSET_SHARE, _OVER_NOISE = 0.25, 4.0
# A dip makes the seafloor's moveout faster than water's. An event that is faster still lies in rock.
_TRIAL_M_S, _FASTEST_WATER_M_S = 1 / np.linspace(1 / 1400, 1 / 4000, 120), 1600.0
_WIDEST_DEG, _ALIKE = 45.0, 0.75
# Past this angle a hard seafloor may already rotate the wavelet.
_NEAR_DEG = 25.0
_PULSE_S = 0.04
_FEWEST_TRACES, _NEAREST = 9, 3


class SeafloorStacks(NamedTuple):
    """The seafloor reflection and what follows it, lined up and scaled, at near, middle and far angles."""

    stacks: Array
    """By (range of angles, sample). The envelope peaks about `LEAD_S` after the first sample."""
    angles_deg: Array
    """The median of each range."""
    water_time: float
    """The median vertical two-way time of the seafloor."""
    traces: int


def seafloor_stacks(gathers: Gathers, length_s: float) -> SeafloorStacks | None:
    """From CDP gathers along a line. None if no first event moves out at the speed of water.

    Traces are shifted, never stretched, so a bubble lines up at all angles and a deeper reflector does not.
    """
    found = [picks for k in range(len(gathers)) if (picks := _follow_seafloor(gathers.take([k]))) is not None]
    if 2 * len(found) < len(gathers) or sum(len(picks[0]) for picks in found) < _FEWEST_TRACES:
        return None
    traces, times, angles, vertical = (np.concatenate(part) for part in zip(*found, strict=True))
    step, lead = gathers.step, round(LEAD_S / gathers.step)
    at, reach = (times - gathers.start) / step, max(round(_PULSE_S / step), 3)
    lags = np.arange(-reach, reach + 1)
    nearest = np.argsort(angles, kind="stable")[: max(len(angles) // 3, _NEAREST)]
    for _ in range(2):
        windows = _unit(resample(traces, at[:, None] + lags))
        pilot = _unit(_common(windows[nearest]))
        at += _best_lags(windows, pilot, reach // 3)
    windows = resample(traces, at[:, None] + np.arange(-lead, round(length_s / step))).astype(float)
    pulses = windows[:, lead - reach : lead + reach + 1]
    # This drops bad traces, and those past the critical angle, whose wavelet is rotated.
    alike = np.flatnonzero(_unit(pulses) @ pilot > _ALIKE)
    if len(alike) < max(_FEWEST_TRACES, len(angles) // 4):
        return None
    ranges = np.array_split(alike[np.argsort(angles[alike], kind="stable")], 3)
    stacks = [_median(windows[rows] / (pulses[rows] @ pilot)[:, None]) for rows in ranges]
    middles = np.array([np.median(angles[rows]) for rows in ranges])
    if middles[0] > _NEAR_DEG:
        return None
    return SeafloorStacks(np.array(stacks), middles, float(np.median(vertical)), len(alike))


def _follow_seafloor(gather: Gathers) -> tuple[Array, Array, Array, Array] | None:
    """Of the traces within `_WIDEST_DEG`: samples, the seafloor's time, its angle, and its vertical time."""
    live = np.flatnonzero(gather.live[0] & gather.samples[0].any(axis=1))
    if len(live) < _NEAREST:
        return None
    live = live[np.argsort(np.abs(gather.coordinate[0, live]), kind="stable")]
    traces, offsets, time = gather.samples[0, live], np.abs(gather.coordinate[0, live]), gather.axis
    envelopes = np.abs(analytic_signal(traces))
    # The gain keeps what is left of a direct wave, and the noise before it, from being taken first.
    gained = envelopes * np.maximum(time, 0) * (time > offsets[:, None] / WATER_M_S + _PULSE_S)
    firsts = np.array([_first_event(row, gather) for row in gained[:_NEAREST]])
    if np.isfinite(firsts).sum() < 2:
        return None
    squares = firsts**2 - (offsets[:_NEAREST] / WATER_M_S) ** 2
    anchor = np.argsort(squares)[(np.isfinite(firsts).sum() - 1) // 2]
    if not squares[anchor] > 0:
        return None
    arrivals = np.sqrt(
        np.maximum(firsts[anchor] ** 2 + (offsets[:, None] ** 2 - offsets[anchor] ** 2) / _TRIAL_M_S**2, 0)
    )
    angles = np.degrees(np.arctan(offsets / (WATER_M_S * np.sqrt(squares[anchor]))))
    used = (angles <= _WIDEST_DEG) & (arrivals[:, 0] < time[-1] - _PULSE_S)
    if used.sum() < _NEAREST or np.ptp(arrivals[used, 0]) < _PULSE_S / 2:
        return None
    shares = envelopes[used] / envelopes[used].max(axis=1, keepdims=True)
    best = resample(shares, (arrivals[used] - gather.start) / gather.step).sum(axis=0).argmax()
    if _TRIAL_M_S[best] > _FASTEST_WATER_M_S:
        return None
    return traces[used], arrivals[used, best], angles[used], np.full(used.sum(), np.sqrt(squares[anchor]))


def _first_event(envelope: Array, gather: Gathers) -> float:
    """The time of its peak; NaN if nothing stands clear of the noise before it."""
    onset = int(np.argmax(envelope >= _ONSET_SHARE * envelope.max()))
    for _ in range(_NEAREST):
        peak = onset + int(envelope[onset : onset + round(1.5 * _PULSE_S / gather.step)].argmax())
        before = envelope[max(onset - round(2 * LEAD_S / gather.step), 0) : onset + 1]
        if envelope[peak] > _OVER_NOISE * np.median(before):
            return float(gather.axis[peak])
        onset = int(np.argmax(envelope >= min(1.5 * envelope[peak], envelope.max())))
    return np.nan


def _common(windows: Array) -> Array:
    """The median of the windows, once each is lined up with the one that is most like the rest."""
    typical = windows[np.argmax(np.median(windows @ windows.T, axis=1))]
    lags = _best_lags(windows, typical, windows.shape[1] // 6)
    return np.median(resample(windows, np.arange(windows.shape[1]) + lags[:, None]), axis=0)


def _best_lags(windows: Array, pilot: Array, most: int) -> Array:
    """In samples, how much later each window's wavelet is than the pilot's."""
    size, fine = 2 * windows.shape[1], 4
    spectra = fft.rfft(windows, size) * fft.rfft(pilot, size).conj()
    reach = fine * max(most, 1)
    products = np.roll(fft.irfft(spectra, fine * size), reach + 1, axis=1)[:, : 2 * reach + 3]
    rows, best = np.arange(len(windows)), 1 + products[:, 1:-1].argmax(axis=1)
    shift, _ = vertex(*(products[rows, best + k] for k in (-1, 0, 1)))
    return np.asarray(best + np.clip(np.nan_to_num(shift), -1, 1) - reach - 1) / fine


def _median(windows: Array) -> Array:
    """Over the windows that the record reaches."""
    count = np.sum(windows != 0, axis=0)
    ordered, columns = np.sort(np.where(windows != 0, windows, np.inf), axis=0), np.arange(windows.shape[1])
    return np.where(count > 0, ordered[(count - 1) // 2, columns] + ordered[count // 2, columns], 0) / 2


def _unit(windows: Array) -> Array:
    return windows / np.maximum(np.linalg.norm(windows.astype(float), axis=-1, keepdims=True), 1e-300)
