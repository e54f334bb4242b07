"""Swell noise: bursts of low frequency on some traces of a streamer."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from studymodels._arrays import Array
from studymodels._threads import threaded_ffts
from studymodels.forward import Gathers

_WINDOW_S, _LOWEST_HZ = 0.5, 4.0
# The band above the swell, which tells how strong a window's reflections are, ends this many times higher.
_SIGNAL_BAND = 3.0
_CLASS_TRACES, _MOST_CLASSES = 24, 8
_MOST_TERMS = 50
# The lower quartile holds even with swell on most traces. For Gaussian noise this turns it to the median.
_QUARTILE_TO_MEDIAN = 1.35
# A window is brought all the way down to the usual level at this many times the threshold.
_FULL_CUT = 1.5
# Within this many traces, windows and frequencies of clear swell, the threshold is the lower one.
_BURST_REACH, _IN_A_BURST = (1, 5, 3), 1.3


@dataclass(frozen=True, eq=False)
class QuietLevels:
    """What a line's traces hold at low frequencies when they are free of swell.

    Attributes
    ----------
    max_hz
        The highest frequency that swell is sought at.
    distance
        Of the middle of each class of offsets, in metres, by class.
    level
        The usual amplitude, by (class, window of time, frequency).
    share
        The usual amplitude over that of the higher frequencies in the same window, with the same shape.
    """

    max_hz: float
    distance: Array
    level: Array
    share: Array


def quiet_levels(traces: Array, offsets: Array, step_s: float, max_hz: float = 20.0) -> QuietLevels:
    """Measure the usual low frequencies of a line, for `remove_swell`.

    Parameters
    ----------
    traces
        Live raw traces from along the line, by (trace, sample). Up to about 60% may have swell.
    offsets
        In metres, by trace.
    step_s
        The sample interval.
    max_hz
        The highest frequency of the swell. It must be under half the Nyquist frequency, and is lowered to the
        peak frequency of the quiet traces, since the band above it has to hold reflections.

    Returns
    -------
    QuietLevels
    """
    max_hz = min(max_hz, _peak_frequency(traces, step_s))
    _, low, high = _windowed(traces, step_s, max_hz)
    count = np.clip(len(traces) // _CLASS_TRACES, 1, _MOST_CLASSES)
    classes = np.array_split(np.argsort(np.abs(offsets), kind="stable"), count)
    share = low / np.maximum(high, 1e-6 * high.max() + 1e-30)
    # Reflections may be richer in low frequencies than the noise that fills most windows.
    of_events = share[np.arange(len(traces)), high[..., 0].argmax(axis=1)][:, None]

    def usual(values: Array) -> Array:
        return _QUARTILE_TO_MEDIAN * np.array([np.sort(values[rows], 0)[len(rows) // 4] for rows in classes])

    distance = np.array([np.abs(offsets[rows]).mean() for rows in classes])
    return QuietLevels(max_hz, distance, usual(low), np.maximum(usual(share), usual(of_events)))


@threaded_ffts()
def remove_swell(gathers: Gathers, quiet: QuietLevels, threshold: float = 4.0) -> Gathers:
    """Bring bursts of low frequency down to the line's usual level, window by window.

    A frequency in a window of 0.5 s is swell if it is `threshold` times stronger than usual, both in itself
    and beside the window's higher frequencies. A bright reflection raises both bands, and so is kept. All
    other samples are untouched, and no trace needs its neighbours, so the fold does not matter.

    Parameters
    ----------
    gathers
        Raw offset or shot gathers, on the time axis of the traces that `quiet` was measured on.
    quiet
        From `quiet_levels`.
    threshold
        Over 1. Gaussian noise all but never reaches 4.

    Returns
    -------
    Gathers
        With the same mutes. The reflections' own low frequencies are lost where the swell was.
    """
    from scipy.ndimage import maximum_filter

    live, samples = gathers.live, gathers.samples.copy()
    traces = samples[live]
    if not len(traces):
        return gathers
    spectra, low, high = _windowed(traces, gathers.step, quiet.max_hz)
    nearest = np.abs(np.abs(gathers.coordinate[live])[:, None] - quiet.distance).argmin(axis=1)
    usual = np.maximum(quiet.level[nearest], quiet.share[nearest] * high)
    excess = low / np.maximum(usual, 1e-6 * low + 1e-30)
    # A burst goes on through a strong reflection, where it stands out far less.
    limit = np.where(maximum_filter(excess, _BURST_REACH) > 2 * threshold, _IN_A_BURST, threshold)
    cut = np.clip((excess / limit - 1) / (_FULL_CUT - 1), 0, 1) * (1 - 1 / np.maximum(excess, 1) ** 2)
    hit = np.flatnonzero(cut.any(axis=(1, 2)))
    hop = _hop(gathers.step)
    pieces = fft.irfft(spectra[hit] * cut[hit], 2 * hop) * _taper(hop)
    swell = (pieces[:, :-1, hop:] + pieces[:, 1:, :hop]).reshape(len(hit), hop * (pieces.shape[1] - 1))
    traces[hit] -= np.where(traces[hit] != 0, swell[:, : traces.shape[1]], 0)
    samples[live] = traces
    return replace(gathers, samples=samples)


def _peak_frequency(traces: Array, step_s: float) -> float:
    """Of the spectrum of the quieter traces, smoothed over a few hertz."""
    from scipy.ndimage import uniform_filter1d

    size = fft.next_fast_len(traces.shape[1], real=True)
    spectra = np.abs(fft.rfft(traces[:: len(traces) // 128 + 1], size))
    quiet = uniform_filter1d(np.sort(spectra, axis=0)[len(spectra) // 4], 2 * round(3 * size * step_s) + 1)
    return max(float(quiet.argmax()) / (size * step_s), _LOWEST_HZ)


def _windowed(traces: Array, step_s: float, max_hz: float) -> tuple[Array, Array, Array]:
    """By (trace, window, frequency): the swell band's spectrum, its amplitude, and that of the band above."""
    hop = _hop(step_s)
    padded = _continued(traces.astype(np.float32), hop, 2 * np.pi * max_hz * step_s)
    frames = np.lib.stride_tricks.sliding_window_view(padded, 2 * hop, axis=1)[:, ::hop]
    bins = int(np.clip(round(max_hz * 2 * hop * step_s) + 1, 2, hop - 1))
    spectra = fft.rfft(frames * _taper(hop))[..., : int(_SIGNAL_BAND * bins)]
    power = np.abs(spectra).astype(float) ** 2
    before = np.concatenate([power[..., 1:2], power[..., : bins - 1]], axis=-1)
    low = np.sqrt((before + 2 * power[..., :bins] + power[..., 1 : bins + 1]) / 4)
    return spectra[..., :bins], low, np.sqrt(power[..., bins:].mean(axis=-1, keepdims=True))


def _continued(traces: Array, hop: int, turn: float) -> Array:
    """Carried on past both ends, since swell that stopped or had a kink would spill into every frequency.

    An end that turns by less than `turn` radians a sample is predicted, and any other is mirrored.
    """
    count = traces.shape[1]
    padded = np.pad(traces, ((0, 0), (hop, hop + -count % hop)), "reflect")
    for beyond, toward in ((padded[:, hop - 1 :: -1], traces[:, ::-1]), (padded[:, hop + count :], traces)):
        end = toward[:, -2 * hop :].astype(float)
        last = end[:, -(hop // 2) :]
        slow = np.sum(np.diff(last) ** 2, axis=1) < (turn / 1.5) ** 2 * np.sum(last**2, axis=1)
        if slow.any():
            beyond[slow] = _predicted(end[slow], beyond.shape[1])
    return padded


def _predicted(traces: Array, count: int) -> Array:
    """The next samples by Burg's method, whose filter cannot grow."""
    order = min(traces.shape[1] // 5, _MOST_TERMS)
    forward, backward, terms = traces[:, 1:], traces[:, :-1], np.ones((len(traces), 1))
    floor = 1e-12 * np.sum(traces**2, axis=1)
    for _ in range(order):
        energy = np.sum(forward**2 + backward**2, axis=1) + floor
        reflection = (-2 * np.sum(forward * backward, axis=1) / energy)[:, None]
        terms = np.column_stack([terms, np.zeros(len(traces))])
        terms = terms + reflection * terms[:, ::-1]
        forward, backward = (
            (forward + reflection * backward)[:, 1:],
            (backward + reflection * forward)[:, :-1],
        )
    carried = np.column_stack([traces[:, -order:], np.zeros((len(traces), count))])
    for k in range(count):
        carried[:, order + k] = -np.einsum("ij,ij->i", carried[:, k : order + k], terms[:, :0:-1])
    return carried[:, order:]


def _hop(step_s: float) -> int:
    return max(fft.next_fast_len(round(_WINDOW_S / step_s / 2), real=True), 8)


def _taper(hop: int) -> Array:
    """Its squares sum to 1 at half overlap, and its side lobes fall far faster than a sine's."""
    return np.sin(np.pi / 2 * np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)) ** 2).astype(np.float32)
