"""Peaks of semblance that are no reflection. Events are rows of time, velocity, semblance and score."""

import numpy as np

from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._filters import mean_period
from studymodels.processing._resampling import resample

# An event reaches this many periods each way. Another must be clear of it on this share of its traces, and
# have there this share of its mean power.
_EVENT_PERIODS, _OWN_TRACE_SHARE, _OWN_POWER_SHARE = 0.8, 0.3, 0.15
# Over the nearer two thirds of its offsets, a reflection with no intercept has 0.2 of its mean power.
_NEAR_SHARE, _NEAR_POWER_SHARE = 2 / 3, 0.05
# A pick with under this share of each neighbour's score may not raise an interval velocity this many times.
_WEAK_SHARE, _KINK = 0.5, 1.7


def without_ghosts(gather: Gathers, events: Array, max_stretch: float) -> Array:
    """Less the hyperbolas that have energy only where they graze another event.

    The gather holds analytic traces, and the strongest events come first.
    """
    if not len(events):
        return events
    offsets, traces = gather.coordinate[0], gather.samples[0]
    real, imaginary = (part.astype(np.float32) for part in (traces.real, traces.imag))
    reach = _EVENT_PERIODS * mean_period(real, gather.step)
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


def without_weak_kinks(events: Array) -> Array:
    """Less each of the rising picks that is weaker than its neighbours, and needs a thin, fast layer."""
    while len(events) > 1:
        time, vrms, _, score = np.vstack([[0, 0, 0, np.inf], events]).T
        sums = vrms**2 * time
        own, bridged = np.diff(sums) / np.diff(time), (sums[2:] - sums[:-2]) / (time[2:] - time[:-2])
        kink = np.sqrt(np.maximum(own[:-1], own[1:]) / bridged)
        kink[score[1:-1] > _WEAK_SHARE * np.minimum(score[:-2], score[2:])] = 1
        if kink.max() < _KINK:
            break
        events = np.delete(events, kink.argmax(), axis=0)
    return events
