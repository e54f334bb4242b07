"""Following the strongest events under the seafloor, of either polarity, as candidates for a BSR."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from studymodels._arrays import Array
from studymodels._peaks import best_paths
from studymodels.avo import nearest_extremum
from studymodels.hydrate._seafloor import Seafloor, Section, smoothed

SEDIMENT_VELOCITY = 1700.0
"""Turns differences of time into dips. Any shallow sediment is within about 15% of it."""

# A longer line gets a further seed for each of these lengths.
_FEWEST_SEEDS, _MOST_SEEDS, _SEED_M = 12, 100, 500.0
_MIX_M, _RELIEF_M, _GAP_M = 60.0, 200.0, 150.0
# A track gains 1 for each metre along its event, and loses this for each metre that it rises or falls.
_CLIMB_COST = 5.0
_STEEPEST = np.tan(np.radians(12))
# An event ends where it falls under this share of its amplitude at its seed.
_FADED = 0.5


@dataclass(frozen=True, eq=False)
class Event:
    """Picks on some of a section's traces, in order along the line."""

    rows: Array
    time: Array
    amplitude: Array

    @property
    def level(self) -> float:
        return float(np.median(self.amplitude))


def track_events(
    section: Section, seafloor: Seafloor, delay_s: tuple[float, float], least_length: float, faintest: float
) -> list[Event]:
    """Events within `delay_s` of the seafloor, above its multiple, that run for `least_length` metres.

    The section is zero-phase. Seeds come from a long mean along the seafloor, which favours a BSR, but each
    is followed wherever it leads. `faintest` is a share of the seafloor's amplitude.
    """
    datum, period, step = smoothed(seafloor.time, section.count(_RELIEF_M)), seafloor.period, section.step
    last = min(delay_s[1], section.start + step * section.traces.shape[1] - datum.min())
    delays = np.arange(max(delay_s[0], 2 * period), last, step)
    if len(delays) < 3:
        return []
    flat = section.hung_on(datum, delays) * (delays < datum[:, None] - 2 * period)
    flat[~seafloor.is_seen] = 0
    mixed = uniform_filter1d(flat, section.count(_MIX_M), axis=0)
    seeds = uniform_filter1d(flat, section.count(least_length), axis=0, mode="constant")
    reach = max(round(period / step), 2)

    events: list[Event] = []
    for _ in range(min(_FEWEST_SEEDS + int(np.ptp(section.distance) / _SEED_M), _MOST_SEEDS)):
        row, sample = np.unravel_index(np.abs(seeds).argmax(), seeds.shape)
        if abs(seeds[row, sample]) < faintest * seafloor.amplitude / 2:
            break
        sign = np.sign(seeds[row, sample])
        rows, index, amplitude = _follow(section, sign * mixed, int(row), int(sample), least_length, reach)
        # The side lobes of an event are no events of their own.
        near = section.count(least_length) // 2
        seeds[max(row - near, 0) : row + near + 1, max(sample - reach, 0) : sample + reach + 1] = 0
        seeds[rows] *= np.abs(np.arange(len(delays)) - index[:, None]) > reach
        event = Event(rows, datum[rows] + delays[0] + step * index, sign * amplitude)
        if (
            len(rows) * section.spacing >= least_length
            and abs(event.level) >= faintest * seafloor.amplitude
            and not any(_overlap(event, other, period) > 0.5 for other in events)
        ):
            events.append(event)
    return events


def _follow(
    section: Section, peaks: Array, row: int, sample: int, length: float, reach: int
) -> tuple[Array, Array, Array]:
    """The traces, fractional samples and amplitudes of the peak that passes nearest to a seed."""
    half = section.count(length) // 2
    around = slice(max(row - half, 0), row + half + 1)
    at_seed = slice(max(sample - reach // 2, 0), sample + reach // 2 + 1)
    level = max(float(np.median(peaks[around, at_seed].max(axis=1))), 1e-3 * float(np.abs(peaks).max()))
    sample = at_seed.start + int(peaks[row, at_seed].argmax())

    # Capping the gain keeps a brighter event that crosses this one from drawing the track away.
    gain = np.minimum(peaks / level, 1.2) * section.spacing
    metres = SEDIMENT_VELOCITY * section.step / 2
    moves = int(np.ceil(_STEEPEST * section.spacing / metres))
    costs = _CLIMB_COST * metres * np.arange(moves + 1)
    gain[row] = np.where(np.arange(gain.shape[1]) == sample, 0, -np.inf)
    backward, forward = (best_paths(part[None], costs)[0] for part in (gain[row::-1], gain[row:]))
    path = np.concatenate([backward[:0:-1], forward])

    window = np.clip(path[:, None] + np.arange(-reach, reach + 1), 0, peaks.shape[1] - 1)
    nearby = np.take_along_axis(peaks, window, axis=1)
    amplitude, place = nearest_extremum(np.maximum(nearby, 0), reach)
    # A pick must be the main lobe of its wavelet, not a side lobe of an opposite event.
    is_pick = (amplitude >= _FADED * level) & (np.abs(place - reach) <= reach / 4 + 1)
    is_pick &= amplitude >= -nearby.min(axis=1)
    breaks = np.flatnonzero(~median_filter(is_pick, section.count(2 * _GAP_M), mode="nearest"))
    first = int(breaks[breaks <= row].max(initial=-1)) + 1
    end = int(breaks[breaks >= row].min(initial=len(path)))
    # Mixing smears an event past its ends, where the picks would be those of its neighbours.
    smear = section.count(_MIX_M) // 2
    first, end = first + smear * (first > 0), max(end - smear * (end < len(path)), 0)
    rows = first + np.flatnonzero(is_pick[first:end])
    return rows, (path + place - reach)[rows], amplitude[rows]


def _overlap(event: Event, other: Event, period: float) -> float:
    """The share of an event's picks that lie on the other's wavelet."""
    _, own, theirs = np.intersect1d(event.rows, other.rows, return_indices=True)
    return float(np.sum(np.abs(event.time[own] - other.time[theirs]) < 0.75 * period) / len(event.rows))
