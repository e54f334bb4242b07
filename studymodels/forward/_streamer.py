"""What the sea adds to reflections: ghosts, an air gun's bubbles, the direct wave and swell."""

import numpy as np
from scipy import fft

from studymodels._arrays import Array
from studymodels.forward._rays import UNIT_SPREADING_M, Arrivals

# Each bubble pulse is duller than the last, by this many nepers at twice the dominant frequency.
_DULLING = 0.5
_NEGLIGIBLE = 0.003
# The amplitude spectrum of swell falls to 1/e at the first, and its bursts wax and wane at the second.
_SWELL_HZ, _BURST_HZ = 7.0, 0.3


def with_ghost(arrivals: Arrivals, vertical_slowness: Array, depth_m: float) -> Arrivals:
    """Arrivals at sea level as they are at a depth: early, then late and reversed from the surface."""
    lag = depth_m * vertical_slowness
    early = arrivals._replace(time_s=arrivals.time_s - lag)
    late = arrivals._replace(time_s=arrivals.time_s + lag, amplitude=-arrivals.amplitude)
    return joined(early, late)


def joined(*parts: Arrivals) -> Arrivals:
    return Arrivals(*map(np.concatenate, zip(*parts, strict=True)))


def direct_arrivals(offsets: Array, velocity: float, source_m: float, receiver_m: float) -> Arrivals:
    """The straight ray and, with both ends under water, its mirror image, which nearly cancels it."""
    heights = [receiver_m - source_m, receiver_m + source_m][: 1 + (source_m * receiver_m > 0)]
    path = np.maximum(np.hypot(offsets, np.array(heights)[:, None]), 1)
    amplitude = np.array([[1], [-1]])[: len(path)] * UNIT_SPREADING_M / path
    return Arrivals(
        path / velocity, amplitude.astype(complex), np.full(path.shape, 90.0), np.zeros(path.shape)
    )


def bubble_length_s(ratio: float, period_s: float) -> float:
    """How long the bubbles stay audible."""
    return float(period_s * np.ceil(np.log(_NEGLIGIBLE) / np.log(ratio * np.exp(_DULLING / 3))))


def with_bubbles(traces: Array, step_s: float, ratio: float, period_s: float, dominant_hz: float) -> Array:
    """Each pulse is `ratio` times the one before at the dominant frequency, and richer in low ones."""
    count = traces.shape[-1]
    size = fft.next_fast_len(count + round(bubble_length_s(ratio, period_s) / step_s), real=True)
    frequency = fft.rfftfreq(size, step_s)
    echo = ratio * np.exp(
        _DULLING * (1 - (frequency / dominant_hz) ** 2) / 3 - 2j * np.pi * frequency * period_s
    )
    return fft.irfft(fft.rfft(traces, size) / (1 - echo), size)[..., :count]


def swell_noise(shape: tuple[int, int], step_s: float, rng: np.random.Generator) -> Array:
    """By (trace, sample): bursts of low frequency, with an RMS of about 1."""
    size = fft.next_fast_len(shape[1] + round(2 / step_s), real=True)
    frequency = fft.rfftfreq(size, step_s)

    def rumble(corner_hz: float) -> Array:
        amplitude = np.exp(-((frequency / corner_hz) ** 2))
        amplitude /= np.linalg.norm(fft.irfft(amplitude, size))
        return fft.irfft(fft.rfft(rng.standard_normal((shape[0], size))) * amplitude, size)[:, : shape[1]]

    return rumble(_SWELL_HZ) * np.exp(0.5 * rumble(_BURST_HZ) - 0.25)
