"""The seafloor and its multiples. The picker's events are rows of time, velocity, semblance and score."""

from dataclasses import replace

import numpy as np

from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._filters import analytic_signal, mean_period
from studymodels.processing._resampling import resample
from studymodels.processing._semblance import Scan
from studymodels.processing._velocity import WATER_VELOCITIES, VelocityFunction, dix

_MULTIPLE_TIME_S, _MULTIPLE_VELOCITY_SHARE = 0.02, 0.02
_BOUNCES = 4
_LOBES_S = 0.03
_INTERVAL_S = 0.1
_WATER_WAVE_PERIODS = 2
# An event this much later than the seafloor, and no more than this share faster, is a multiple.
_LATER_BOUNCE, _WATER_SHARE = 1.9, 0.05
# At wide angles the seafloor has at least this share of the amplitude of the strongest event on a trace.
_WIDE_SHARE, _FEWEST_WIDE = 0.5, 6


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


def wide_angle_seafloor(gather: Gathers, max_stretch: float) -> Array | None:
    """The nearest trace's strongest event, if it goes on to dominate the far traces at the speed of water.

    In very shallow water neither the seafloor nor a multiple has enough traces inside the mute to be picked.
    """
    live = gather.live[0] & gather.samples[0].any(axis=-1)
    if not live.any():
        return None
    offsets, envelopes = np.abs(gather.coordinate[0, live]), np.abs(analytic_signal(gather.samples[0, live]))
    nearest = envelopes[offsets.argmin()]
    speeds = np.linspace(*WATER_VELOCITIES, 101)[1:-1]
    squares = gather.axis[nearest.argmax()] ** 2 - (offsets.min() / speeds) ** 2
    times = np.sqrt(np.maximum(squares, gather.step**2))
    arrivals = np.hypot(times, offsets[:, None] / speeds)
    wide = np.all((arrivals > (1 + max_stretch) * times) & (arrivals <= gather.axis[-1]), axis=1)
    if wide.sum() < _FEWEST_WIDE:
        return None
    shares = resample(
        envelopes / envelopes.max(axis=1, keepdims=True), (arrivals - gather.start) / gather.step
    )
    best = shares[wide].mean(axis=0).argmax()
    if np.median(shares[wide, best]) < _WIDE_SHARE:
        return None
    return np.array([times[best], speeds[best], np.nan, _WIDE_SHARE * nearest.max() * times[best]])


def is_in_water(events: Array, seafloor: Array) -> Array:
    """Whether each event is a multiple that never left the water."""
    return (events[:, 0] > _LATER_BOUNCE * seafloor[0]) & (events[:, 1] < (1 + _WATER_SHARE) * seafloor[1])


def mute_water_waves(gather: Gathers, seafloor: Array, max_stretch: float, echoing: bool) -> Gathers:
    """Mute the seafloor and its first multiples past the stretch limit, where they are wholly reflected.

    If the gather is `echoing`, the multiples are muted at every offset.
    """
    samples = gather.samples.copy()
    reach = _WATER_WAVE_PERIODS * mean_period(samples, gather.step)
    for bounces in range(1, _BOUNCES + 1):
        time = bounces * seafloor[0]
        arrival = np.hypot(time, gather.coordinate / seafloor[1])[..., None]
        unwanted = (arrival > (1 + max_stretch) * time) | (echoing and bounces > 1)
        samples[unwanted & (np.abs(gather.axis - arrival) < reach)] = 0
    return replace(gather, samples=samples)


def without_water_multiples(events: Array, seafloor: Array) -> Array:
    """The seafloor, and the later events that do not repeat another after a round trip through the water."""
    water_time, water = seafloor[:2]
    events = np.vstack([seafloor, events[events[:, 0] > water_time + _LOBES_S]])
    time, vrms, _, score = events.T
    echo_time = time + water_time
    echo_vrms = np.sqrt((vrms**2 * time + water**2 * water_time) / echo_time)
    # A side lobe of a multiple is off in time, but has the same moveout, and so the same V²t.
    late = np.abs(time[:, None] - echo_time)
    same_moveout = np.abs(vrms[:, None] * np.sqrt(time[:, None] / echo_time) / echo_vrms - 1)
    reach = np.where(time == water_time, 5, 1) * _MULTIPLE_TIME_S
    echoes = (late < reach) & (same_moveout < _MULTIPLE_VELOCITY_SHARE) & (score[:, None] < 2 * score)
    return events[~(echoes.any(axis=1) | is_in_water(events, seafloor))]


def crossed_angles(
    velocities: VelocityFunction, time_s: float, angles_deg: Array, bounces: int, period_s: float
) -> Array:
    """Whether one of the first `bounces` seafloor multiples lies on the reflection at `time_s`, by angle."""
    water_time = velocities.water_time
    if not 0 < water_time < time_s or len(angles_deg) < 2:
        return np.zeros(len(angles_deg), bool)
    times = np.array([water_time, max(time_s - _INTERVAL_S, water_time), time_s])
    water, _, vrms = speeds = velocities.at(times)
    # An angle trace takes in the offsets half way to its neighbours.
    edges = angles_deg + np.gradient(angles_deg) * np.array([[-0.5], [0.5]])
    sines = np.clip(np.sin(np.radians(edges)) * vrms / dix(times, speeds)[-1], 0, 0.99)
    offsets = vrms * time_s * sines / np.sqrt(1 - sines**2)
    multiples = np.hypot(water_time * np.arange(2, bounces + 2)[:, None, None], offsets / water)
    late = multiples - np.hypot(time_s, offsets / vrms)
    return np.any((late.min(axis=1) < period_s) & (late.max(axis=1) > -period_s), axis=0)
