"""Picking the seafloor on a stack. Its reflection also gives the wavelet's phase and period."""

import statistics
from collections import deque
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from studymodels._arrays import Array
from studymodels.avo import nearest_extremum
from studymodels.processing import rotate_phase
from studymodels.processing._filters import analytic_signal
from studymodels.processing._resampling import resample

# The seafloor is the first event with this share of the trace's greatest envelope; gas can outshine it.
_ONSET_SHARE = 0.25
_ONSET_OVER_NOISE = 5.0
_PEAK_REACH_S = 0.06
# No pick rests on fewer traces than half of these.
_VOTERS = 9
# A trace is wild if its RMS is this many times that of its neighbours. Geology changes far more slowly.
_WILD, _WILD_NEIGHBOURS = 5.0, 41


@dataclass(frozen=True, eq=False)
class Section:
    """A stack by (trace, sample), with each trace's distance along the line in metres."""

    traces: Array
    distance: Array
    start: float
    step: float

    @cached_property
    def spacing(self) -> float:
        return float(np.abs(np.diff(self.distance)).mean())

    def count(self, metres: float) -> int:
        """The odd number of traces that spans about this far."""
        return 2 * int(min(metres / self.spacing, len(self.traces) - 1) / 2) + 1

    def hung_on(self, time: Array, delays: Array, rows: slice | Array = slice(None)) -> Array:
        """Each trace at the given delays from its own time: the section flattened on a horizon."""
        return resample(self.traces[rows], (time[:, None] + delays - self.start) / self.step)

    def rotated(self, phase_deg: float) -> "Section":
        return replace(self, traces=rotate_phase(self.traces, phase_deg))


@dataclass(frozen=True, eq=False)
class Seafloor:
    time: Array
    is_seen: Array
    """False where the trace is dead or the seafloor is muted; there the time is that of its neighbours."""
    amplitude: float
    """The median peak, once the phase is taken out."""
    phase_deg: float
    """Of the wavelet: near 0 for normal polarity, and near 180 for reversed."""
    period: float


def wild_traces(traces: Array) -> Array:
    """Whether each trace of a stack is far stronger than the live ones around it, as a burst of noise is."""
    level = np.linalg.norm(traces, axis=1)
    live, wild = level > 0, np.zeros(len(traces), bool)
    if live.any():
        wild[live] = level[live] > _WILD * median_filter(level[live], _WILD_NEIGHBOURS, mode="mirror")
    return wild


def pick_seafloor(section: Section) -> Seafloor:
    """The first strong event, which must be a rise in impedance whatever its sign in the data."""
    analytic = analytic_signal(section.traces)
    envelope = np.abs(analytic)
    index = np.arange(envelope.shape[1])
    greatest = envelope.max(axis=1, keepdims=True)
    noise = _ONSET_OVER_NOISE * np.median(envelope, axis=1, keepdims=True)
    onset = (envelope >= np.clip(noise, _ONSET_SHARE * greatest, 0.6 * greatest)).argmax(axis=1)
    reach = max(round(_PEAK_REACH_S / section.step), 2)
    after = (index >= onset[:, None]) & (index <= onset[:, None] + reach)
    peak = np.where(after, envelope, 0).argmax(axis=1)
    seen = _unmuted(section.traces, peak)
    peak = _voted(_filled(peak, seen))

    _, exact = nearest_extremum(envelope, peak)
    around = exact[:, None] + np.array([-0.5, 0, 0.5])
    before, at, later = (resample(analytic.real, around) + 1j * resample(analytic.imag, around))[seen].T
    # No trace counts for over twice a typical one, so a few strong ones cannot turn the line's polarity.
    weight = 1 / np.maximum(np.abs(at), 2 * np.median(np.abs(at)) + np.finfo(np.float32).tiny).astype(float)
    phase_deg = float(np.degrees(np.angle(np.sum(weight * at))))
    turn = abs(np.angle(np.sum(weight * later * (weight * before).conj())))
    period = 2 * np.pi * section.step / max(turn, 0.02)

    amplitude, exact = nearest_extremum(np.maximum(section.rotated(-phase_deg).traces, 0), peak)
    is_sound = seen & (np.abs(exact - peak) * section.step < period / 2)
    time = section.start + section.step * (_filled(exact, is_sound) if is_sound.any() else peak)
    return Seafloor(time, seen, float(np.median(amplitude[seen])), phase_deg, float(period))


def _unmuted(traces: Array, peak: Array) -> Array:
    """Whether each trace begins above the last seafloor seen, going out from the one that begins first.

    The CDPs at the end of a line have only far offsets, and their first event is some deeper one.
    """
    first = np.where(traces.any(axis=1), (traces != 0).argmax(axis=1), np.inf)
    seen, start = np.zeros(len(traces), bool), int(first.argmin())
    live = np.flatnonzero(np.isfinite(first))
    nearest = live[np.argsort(np.abs(live - start), kind="stable")[:_VOTERS]]
    for rows in (range(start, len(traces)), range(start, -1, -1)):
        latest = deque([statistics.median_low(peak[nearest].tolist() or [0])] * _VOTERS, _VOTERS)
        for row in rows:
            if first[row] <= statistics.median_low(latest):
                seen[row] = True
                latest.append(peak[row])
    seen[start] = True
    return seen


def _voted(values: Array) -> Array:
    """A running median that outvotes a stray value at an end too, and keeps a slope there."""
    half = _VOTERS // 2
    voted = median_filter(values, _VOTERS, mode="nearest")
    if len(values) >= 2 * _VOTERS:
        for end, inward in ((voted, values), (voted[::-1], values[::-1])):
            slope = np.median(inward[_VOTERS : 2 * _VOTERS] - inward[:_VOTERS]) / _VOTERS
            end[:half] = np.median(inward[:_VOTERS] - slope * np.arange(_VOTERS)) + slope * np.arange(half)
        voted = np.clip(np.rint(voted), values.min(), values.max())
    return voted


def smoothed(values: Array, count: int) -> Array:
    """A running mean of `count` values that leaves a straight line as it is, at its ends too."""
    half = count // 2
    padded = np.pad(values, half, "reflect", reflect_type="odd")
    return uniform_filter1d(padded, count)[half : half + len(values)]


def _filled(values: Array, known: Array) -> Array:
    index = np.arange(len(values))
    return np.interp(index, index[known], values[known])
