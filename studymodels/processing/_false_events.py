"""Peaks of semblance that are not primaries. Events are rows of time, velocity, semblance and score."""

from dataclasses import replace

import numpy as np

from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._filters import dominant_period
from studymodels.processing._resampling import resample
from studymodels.processing._semblance import Scan
from studymodels.processing._velocity import WATER_VELOCITIES

# An event reaches this many periods each way. Another must be clear of it on this share of its traces, and
# have there this share of its mean power.
_EVENT_PERIODS, _OWN_TRACE_SHARE, _OWN_POWER_SHARE = 0.8, 0.3, 0.15
# Over the nearer two thirds of its offsets, a reflection with no intercept has 0.2 of its mean power.
_NEAR_SHARE, _NEAR_POWER_SHARE = 2 / 3, 0.05

_MULTIPLE_TIME_S, _MULTIPLE_VELOCITY_SHARE = 0.02, 0.02
_BOUNCES = 4
_LOBES_S = 0.03
_WATER_WAVE_PERIODS = 2
# An event this much later than the seafloor, and no more than this share faster, is a multiple.
_LATER_BOUNCE, _WATER_SHARE = 1.9, 0.05


def without_ghosts(gather: Gathers, events: Array, max_stretch: float) -> Array:
    """Less the hyperbolas that have energy only where they graze another event.

    The gather holds analytic traces, and the strongest events come first.
    """
    if not len(events):
        return events
    offsets, traces = gather.coordinate[0], gather.samples[0]
    real, imaginary = (part.astype(np.float32) for part in (traces.real, traces.imag))
    reach = _EVENT_PERIODS * dominant_period(real, gather.step)
    arrivals = np.hypot(events[:, :1], offsets / events[:, 1:2])
    kept: list[int] = []
    for index, arrival in enumerate(arrivals):
        used = arrival <= min((1 + max_stretch) * events[index, 0], gather.axis[-1])
        own = used & np.all(np.abs(arrivals[kept] - arrival) > reach, axis=0)
        if own.sum() < max(_OWN_TRACE_SHARE * used.sum(), 1):
            continue
        near = used & (offsets <= np.quantile(offsets[used], _NEAR_SHARE))
        at = (arrival[:, None] - gather.start) / gather.step
        values = (resample(real, at) + 1j * resample(imaginary, at))[:, 0]
        power, own_power, near_power = (_fitted_power(values[i], offsets[i]) for i in (used, own, near))
        if own_power >= _OWN_POWER_SHARE * power and near_power >= _NEAR_POWER_SHARE * power:
            kept.append(index)
    return events[kept]


def _fitted_power(values: Array, offsets: Array) -> float:
    """The mean power of a + b·offset², fitted to the values."""
    basis, _ = np.linalg.qr(np.vander(offsets**2, 2))
    return float(np.sum(np.abs(basis.T @ values) ** 2)) / len(values)


def find_seafloor(events: Array, scan: Scan, time_s: Array, velocities: Array) -> Array | None:
    """The seafloor's event, if there is water. The events are in order of time."""
    time, vrms, _, score = events.T
    watery = (vrms > WATER_VELOCITIES[0]) & (vrms < WATER_VELOCITIES[1])
    if not watery.any():
        return None
    # The first strong event at the velocity of water, past its own side lobes.
    first = np.argmax(watery & (score >= 0.3 * score[watery].max()))
    event = events[np.argmax(np.where(watery & (np.abs(time - time[first]) < _LOBES_S), score, 0))]

    # In shallow water the mute leaves the seafloor too few traces to be picked, but not its multiples.
    times = event[0] / np.arange(1, _BOUNCES + 1)
    trial = np.abs(np.asarray(velocities) - event[1]).argmin()
    strengths = np.interp(times, time_s, scan.amplitude[trial], left=0) * times
    best = strengths.argmax()
    share = np.interp(times[best], time_s, scan.semblance[trial])
    return np.array([times[best], event[1], share, strengths[best]]) if best else event


def mute_wide_water_waves(gather: Gathers, seafloor: Array, max_stretch: float) -> Gathers:
    """Mute the seafloor and its first multiples past the stretch limit, where they are wholly reflected."""
    samples = gather.samples.copy()
    reach = _WATER_WAVE_PERIODS * dominant_period(samples, gather.step)
    for time in seafloor[0] * np.arange(1, _BOUNCES + 1):
        arrival = np.hypot(time, gather.coordinate / seafloor[1])[..., None]
        samples[(arrival > (1 + max_stretch) * time) & (np.abs(gather.axis - arrival) < reach)] = 0
    return replace(gather, samples=samples)


def without_water_multiples(events: Array, seafloor: Array) -> Array:
    """The seafloor, and the later events that do not repeat another after a round trip through the water."""
    water_time, water = seafloor[:2]
    # Scores are shares of a gather's largest sample, which a mute changes; the seafloor must stay the best.
    first = np.r_[seafloor[:3], events[:, 3].max(initial=seafloor[3])]
    events = np.vstack([first, events[events[:, 0] > water_time + _LOBES_S]])
    time, vrms, _, score = events.T
    echo_time = time + water_time
    echo_vrms = np.sqrt((vrms**2 * time + water**2 * water_time) / echo_time)
    # A side lobe of a multiple is off in time, but has the same moveout, and so the same V²t.
    late = np.abs(time[:, None] - echo_time)
    same_moveout = np.abs(vrms[:, None] * np.sqrt(time[:, None] / echo_time) / echo_vrms - 1)
    reach = np.where(time == water_time, 5, 1) * _MULTIPLE_TIME_S
    echoes = (late < reach) & (same_moveout < _MULTIPLE_VELOCITY_SHARE) & (score[:, None] < 2 * score)
    still_in_water = (time > _LATER_BOUNCE * water_time) & (vrms < (1 + _WATER_SHARE) * water)
    return events[~(echoes.any(axis=1) | still_in_water)]
