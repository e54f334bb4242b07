"""A raw marine line from mirror images and closed-form pulses. It shares no code with the product."""

from dataclasses import dataclass, replace

import numpy as np
import segyio

from studymodels.forward import Gathers

WATER = 1490.0
SEAFLOOR, BSR = (0.25, 0.0), (-0.12, -0.15)


@dataclass(frozen=True)
class Streamer:
    """Flat layers: water, 0.33 s of sediment down to a BSR, and more beneath. As it stands, it is clean."""

    water_s: float = 1.2
    source_m: float = 0.0
    receiver_m: float = 0.0
    causal: bool = False
    bubble: float = 0.0
    bubble_s: float = 0.11
    direct: bool = False
    swell: float = 0.0
    noise: float = 0.001
    frequency: float = 35.0
    far_m: float = 2100.0
    cdps: int = 8
    step: float = 0.004
    seed: int = 0
    beds: tuple = ()
    """Further reflectors: their delay after the seafloor, and their coefficient."""

    record_s: float | None = None
    channels: int | None = None
    """If given, each gather has this many traces, 12.5 m apart, as a shot over flat layers does."""

    @property
    def time(self):
        end = self.record_s or np.hypot(self.water_s + 0.6, self.far_m / WATER) + 0.2
        return np.arange(round(end / self.step)) * self.step

    @property
    def offsets(self):
        """By (CDP, trace): each CDP takes every fourth channel."""
        if self.channels:
            return np.tile(100 + 12.5 * np.arange(self.channels), (self.cdps, 1))
        return np.arange(100, self.far_m - 75, 100) + 25.0 * (np.arange(self.cdps) % 4)[:, None]

    def vrms(self, time):
        time = np.maximum(time, self.water_s)
        return np.sqrt((WATER**2 * self.water_s + 1750**2 * (time - self.water_s)) / time)

    def pulse(self, lag):
        if not self.causal:
            square = (np.pi * self.frequency * lag) ** 2
            return (1 - 2 * square) * np.exp(-square)
        # Berlage's wavelet, with no mean.
        cycles = np.maximum(lag, 0) * self.frequency
        return 60 * cycles**2 * np.exp(-4.5 * cycles) * np.cos(2 * np.pi * cycles - 1.277)

    def signature(self, lag):
        return sum(
            self.bubble**k * self.pulse(lag - k * self.bubble_s) for k in range(5 if self.bubble else 1)
        )

    def sines(self, delay):
        """Of the angle of incidence, by (CDP, trace)."""
        t0 = self.water_s + delay
        return (1750 if delay else WATER) * self.offsets / self.vrms(t0) ** 2 / self.arrival(delay)

    def arrival(self, delay):
        return np.hypot(self.water_s + delay, self.offsets / self.vrms(self.water_s + delay))

    def gathers(self):
        x, time, rng = self.offsets[..., None], self.time, np.random.default_rng(self.seed)
        traces = self.noise * rng.normal(size=(*self.offsets.shape, len(time)))
        images = [
            (a * self.source_m + b * self.receiver_m, a * b)
            for a in (-1, 1)[: 1 + bool(self.source_m)]
            for b in (-1, 1)[: 1 + bool(self.receiver_m)]
        ]
        beds = [(0, SEAFLOOR), (0.33, BSR), (0.52, (0.08, 0)), *((d, (r, 0)) for d, r in self.beds)]
        for delay, (a, b) in beds:
            t0, speed = self.water_s + delay, self.vrms(self.water_s + delay)
            t = self.arrival(delay)[..., None]
            cosine = np.sqrt(1 - (WATER * x / (speed**2 * t)) ** 2)
            spreading = cosine * (speed * t) ** 2 / (WATER * t0) / 1000
            amplitude = (a + b * self.sines(delay)[..., None] ** 2) / spreading
            for depth, sign in images:
                traces += sign * amplitude * self.signature(time - t - depth * cosine / WATER)
        if self.direct:
            for height, sign in ((self.source_m - self.receiver_m, 1), (self.source_m + self.receiver_m, -1)):
                path = np.hypot(x, height)
                traces += (sign > 0 or height > 0) * sign * 1000 / path * self.signature(time - path / WATER)
        if self.swell:
            frequency, phase = rng.uniform(1, 11, (2, *self.offsets.shape, 6, 1))
            waves = np.cos(2 * np.pi * (frequency * time + phase)).sum(axis=2)
            traces += self.swell * (rng.random(x.shape) < 0.2) * waves
        return Gathers(
            traces.astype(np.float32), 0.0, self.step, "offset", self.offsets, 12.5 * np.arange(self.cdps)
        )

    def but(self, **changes):
        return replace(self, **changes)

    def write(self, path, depths_m=None):
        """As CDP gathers, with the depths in decimetres. `depths_m` are those that the headers claim."""
        gathers, spec = self.gathers(), segyio.spec()
        source, receiver = depths_m or (self.source_m, self.receiver_m)
        spec.format, spec.samples, spec.tracecount = 5, 1e3 * self.time, self.offsets.size
        with segyio.create(path, spec) as file:
            for number, (cdp, k) in enumerate(np.ndindex(self.offsets.shape)):
                heights = {41: -round(10 * receiver), 49: round(10 * source), 69: -10}
                file.header[number] = {
                    21: cdp + 1,
                    37: int(self.offsets[cdp, k]),
                    71: -10,
                    181: 125 * (cdp + 1),
                    **heights,
                }
                file.trace[number] = gathers.samples[cdp, k]
        return path


CLEAN = Streamer()
RAW = Streamer(source_m=6, receiver_m=8, causal=True, bubble=0.3, direct=True, swell=0.5)
