"""The wave that runs straight through the water from the source to the streamer."""

from dataclasses import dataclass, replace

import numpy as np

from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._filters import analytic_signal
from studymodels.processing._resampling import resample

_SPEEDS_M_S = np.arange(1430.0, 1571, 2)
# The first pulse lies within these delays of offset over velocity; its bubbles follow until the third.
_LEAD_S, _PULSE_S, _TAIL_S = 0.06, 0.08, 0.6
_FEWEST_TRACES, _MOST_CLASSES, _MOST_SCANNED = 8, 12, 96
# The traces must span this much time along the wave, for it to be told from the apex of a reflection.
_LEAST_SPAN_S = 0.1
_ALIKE = 0.7
# A trace takes its own fit where the wave explains this share of its window, and the line's elsewhere.
_DOMINANT = 0.85
_SIGNIFICANT = 3.0
# Under this share of the nearest traces' peaks it does no harm, and may be only the ripple of a filter.
_FAINTEST = 0.01


@dataclass(frozen=True, eq=False)
class DirectWave:
    """A line's direct wave.

    Attributes
    ----------
    velocity
        In m/s.
    start_s
        The time of the first sample of `waveform`, after offset over velocity.
    waveform
        By sample, at the data's interval, with its bubbles.
    distance, amplitude
        What multiplies `waveform` at each of some rising offsets in metres.
    """

    velocity: float
    start_s: float
    waveform: Array
    distance: Array
    amplitude: Array


def find_direct_wave(traces: Array, offsets: Array, start_s: float, step_s: float) -> DirectWave | None:
    """Find a straight event from the source at the speed of sound in water.

    Its waveform is the median of the nearer traces along it, so the reflections that cross it drop out.

    Parameters
    ----------
    traces
        Live raw traces from along the line, by (trace, sample).
    offsets
        In metres, by trace.
    start_s, step_s
        The time of the first sample, and the sample interval.

    Returns
    -------
    DirectWave or None
        None if the record holds none, or too few traces to tell. In water shallower than about 60 m it cannot
        be told from the seafloor's reflection.
    """
    distance, end = np.abs(offsets), start_s + step_s * traces.shape[1]
    heard = (distance / _SPEEDS_M_S[-1] >= start_s) & (distance / _SPEEDS_M_S[0] + _PULSE_S < end)
    rows = np.flatnonzero(heard & (distance > 0))
    rows = rows[np.argsort(distance[rows], kind="stable")]
    traces, distance = traces[rows], distance[rows]
    if len(rows) < _FEWEST_TRACES or np.ptp(distance) < _LEAST_SPAN_S * _SPEEDS_M_S[-1]:
        return None
    lags = step_s * np.arange(-round(_LEAD_S / step_s), round(_TAIL_S / step_s))
    pulse = lags <= _PULSE_S
    near = max(len(rows) // 3, np.searchsorted(distance, distance[0] + _LEAST_SPAN_S * _SPEEDS_M_S[-1]) + 1)

    def along(chosen: Array | slice, velocity: Array | float, lags: Array) -> Array:
        times = distance[chosen, None, None] / np.reshape(velocity, (-1, 1)) + lags
        return resample(traces[chosen], ((times - start_s) / step_s).reshape(len(times), -1)).reshape(
            times.shape
        )

    scanned = np.arange(0, near, -(-near // _MOST_SCANNED))
    velocity = 0.0
    for speeds in (_SPEEDS_M_S, np.linspace(-2, 2, 21)):
        windows = _unit(along(scanned, velocity + speeds, lags[pulse]))
        coherence = np.sum(windows.mean(axis=0) ** 2, axis=1)
        velocity += float(speeds[coherence.argmax()])
        if coherence.max() < _ALIKE**2 / 2 or not _SPEEDS_M_S[0] < velocity < _SPEEDS_M_S[-1]:
            return None

    windows = along(slice(None), velocity, lags)[:, 0].astype(float)
    pilot = _unit(np.median(_unit(windows[:near, pulse]), axis=0))
    fitted, likeness = windows[:, pulse] @ pilot, _unit(windows[:, pulse]) @ pilot
    # A seafloor's reflection nears the same line at far offsets, but leaves it at the nearest.
    alike = np.flatnonzero(likeness[:near] > _ALIKE)
    nearest = slice(max(near // 6, 3))
    if np.median(likeness[nearest]) < _ALIKE or len(alike) < _FEWEST_TRACES // 2:
        return None
    if np.median(fitted[nearest] / np.abs(traces[nearest]).max(axis=1)) * np.abs(pilot).max() < _FAINTEST:
        return None
    classes = np.array_split(np.arange(len(rows)), np.clip(len(rows) // _FEWEST_TRACES, 2, _MOST_CLASSES))
    middles, sizes = (
        np.array([np.median(values[part]) for part in classes]) for values in (distance, fitted)
    )
    # It only weakens with distance: what grows is the seafloor's reflection, closing in on it.
    sizes = np.minimum.accumulate(np.maximum(sizes * middles, 0)) / middles
    return DirectWave(
        velocity, lags[0], _waveform(windows[alike] / fitted[alike, None], pulse), middles, sizes
    )


def remove_direct_wave(gathers: Gathers, wave: DirectWave) -> Gathers:
    """Subtract the direct wave. Nothing is muted, so the reflections that it crosses keep their amplitudes.

    Parameters
    ----------
    gathers
        Raw offset or shot gathers.
    wave
        From `find_direct_wave`. Where it stands clear on a trace, its size and time are fitted to that trace.

    Returns
    -------
    Gathers
    """
    live, samples, step = gathers.live, gathers.samples.copy(), gathers.step
    traces, distance = samples[live], np.maximum(np.abs(gathers.coordinate[live]), 1)
    first = (distance / wave.velocity + wave.start_s - gathers.start) / step
    index = np.ceil(first).astype(int)[:, None] + np.arange(len(wave.waveform))
    inside = (index >= 0) & (index < traces.shape[1])
    row = np.broadcast_to(np.arange(len(traces))[:, None], index.shape)
    recorded = np.where(inside, traces[row, np.clip(index, 0, traces.shape[1] - 1)], 0)
    shapes = np.broadcast_to(wave.waveform, index.shape)

    def delayed(by: Array | float) -> Array:
        return resample(shapes, index - (first + by)[:, None]) * (recorded != 0)

    pulse = slice(round((_LEAD_S + _PULSE_S) / step))
    seen, delay = recorded[:, pulse].astype(float), np.zeros(len(traces))
    for _ in range(2):
        slope = (delayed(delay + 0.1) - delayed(delay - 0.1))[:, pulse] / 0.2
        shape = delayed(delay)[:, pulse]
        size = _fit(seen, shape)
        delay += np.clip(_fit(seen - size[:, None] * shape, size[:, None] * slope), -1, 1)
    shape = delayed(delay)[:, pulse]
    size, usual = (
        _fit(seen, shape),
        np.interp(distance, wave.distance, wave.amplitude * wave.distance) / distance,
    )
    is_own = size**2 * np.sum(shape**2, axis=1) > _DOMINANT * np.sum(seen**2, axis=1)
    is_own &= (size > 0) & ((size < 2 * usual) | (distance < wave.distance[0]))
    model = np.where(is_own, size, usual)[:, None] * delayed(delay * is_own)
    traces[row[inside], index[inside]] -= model[inside]
    samples[live] = traces
    return replace(gathers, samples=samples)


def _waveform(windows: Array, pulse: Array) -> Array:
    """The median, with as much of its tail as the nearer and the farther traces agree on."""
    from scipy.ndimage import uniform_filter1d

    median = np.median(windows, axis=0)
    nearer, farther = (np.median(half, axis=0) for half in np.array_split(windows, 2))
    length = 2 * int(pulse.sum() / 8) + 1
    power, doubt = (
        uniform_filter1d(np.abs(analytic_signal(values)) ** 2, length)
        for values in (median, (nearer - farther) / 2)
    )
    weight = np.clip(1 - _SIGNIFICANT * doubt / np.maximum(power, 1e-30), 0, 1)
    return np.maximum(weight, uniform_filter1d(pulse * 1.0, length)) * median


def _fit(traces: Array, shapes: Array) -> Array:
    return np.sum(traces * shapes, axis=1) / np.maximum(
        np.sum(np.square(shapes, dtype=float), axis=1), 1e-300
    )


def _unit(windows: Array) -> Array:
    return windows / np.maximum(np.linalg.norm(windows, axis=-1, keepdims=True), np.float32(1e-30))
