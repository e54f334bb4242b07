"""Land lines written down in closed form, with flaws that owe nothing to the product's own."""

from dataclasses import dataclass

import numpy as np
import segyio

from tests.hyperbolas import ricker_at

TARGET_S, INTERCEPT, GRADIENT = 0.9, -0.06, -0.2
VELOCITY = 2200.0
# Vertical time, A and B.
EVENTS = ((0.35, 0.12, -0.1), (0.6, 0.08, -0.12), (TARGET_S, INTERCEPT, GRADIENT), (1.1, 0.09, 0.1))
GROUP_M = 25.0


@dataclass
class LandLine:
    """A rolling split spread over uniform rock. Amplitudes fall as 1 km over the path."""

    shots: int = 24
    channels: int = 96
    samples: int = 340
    step: float = 0.004
    events: tuple = EVENTS
    seed: int = 0
    noise: float = 0.002
    statics_ms: float = 0
    gain_db: float = 0
    resonance: float = 0
    """The share of receivers that ring, as a loosely planted geophone does."""
    ground_roll: float = 0
    relief_m: float = 0
    dip_ms_km: float = 0
    bright: float = 1
    """Multiplies the target's B over the middle 400 m."""
    dead: tuple = ()
    noisy: tuple = ()
    reversed: tuple = ()

    def __post_init__(self):
        rng, stations = np.random.default_rng(self.seed), 2 * self.shots + self.channels
        self.source_x = GROUP_M * (2 * np.arange(self.shots) + (self.channels - 1) / 2)
        self.receiver_x = GROUP_M * np.arange(stations)
        self.delays, self.gains = (
            [size / np.sqrt(2) * rng.normal(size=count) for count in (self.shots, stations)]
            for size in (self.statics_ms / 1000, self.gain_db)
        )
        self.ringing_hz = np.where(rng.random(stations) < self.resonance, rng.uniform(25, 55, stations), 1e6)

    def elevation(self, x):
        return 300 + self.relief_m * (np.sin(x / 310) + 0.5 * np.sin(x / 77))

    def shot(self, number):
        """Its stations, and its traces."""
        rng, time = np.random.default_rng([self.seed, number]), np.arange(self.samples) * self.step
        stations, source = 2 * number + np.arange(self.channels), self.source_x[number]
        x = self.receiver_x[stations, None]
        offset, middle = x - source, (x + source) / 2 - self.source_x.mean()
        delay = self.delays[0][number] + self.delays[1][stations, None]
        delay = delay + (self.elevation(x) + self.elevation(source) - 600) / 2000
        traces = np.zeros((self.channels, self.samples))
        for t0, a, b in self.events:
            path = np.hypot(VELOCITY * (t0 + self.dip_ms_km * middle / 1e6), offset)
            b = np.where((t0 == TARGET_S) & (np.abs(middle) < 200), self.bright * b, b)
            lag = time - path / VELOCITY - delay
            near = np.abs(lag) < 0.08
            traces[near] += np.broadcast_to((a + b * (offset / path) ** 2) * 1000 / path, lag.shape)[
                near
            ] * ricker_at(lag[near])
        for speed, hz, size in ((380, 11, 1), (560, 14, 0.5)) if self.ground_roll else ():
            # Two modes as chirps, each scattered to a phase of its own at every receiver.
            lag, width = time - np.abs(offset) / speed, 0.07 + np.abs(offset) / 12_000
            phase = 2 * np.pi * hz * lag * (1 + 0.1 * lag / width) + rng.normal(size=x.shape)
            traces += (
                self.ground_roll
                * size
                * np.exp(-((lag / width) ** 2))
                * np.cos(phase)
                / np.sqrt(0.1 + np.abs(offset) / 500)
            )
        if self.resonance:
            ratio = np.fft.rfftfreq(2 * self.samples, self.step) / self.ringing_hz[stations, None]
            response = (1 + 0.6j * ratio) / (1 - ratio**2 + 0.6j * ratio)
            traces = np.fft.irfft(np.fft.rfft(traces, 2 * self.samples) * response)[:, : self.samples]
        traces *= 10 ** ((self.gains[0][number] + self.gains[1][stations, None]) / 20)
        level = np.where(np.isin(stations, self.noisy), 0.2, self.noise + 1e-9)[:, None]
        traces[np.isin(stations, self.dead)] = 0
        traces += (
            np.where(np.isin(stations, self.dead)[:, None], 0.01, 1) * level * rng.normal(size=traces.shape)
        )
        traces[np.isin(stations, self.reversed)] *= -1
        return stations, traces.astype(np.float32)

    def write(self, path, more=None):
        """In shot order, with any `more` headers by byte. Returns the overrides that process it."""
        spec = segyio.spec()
        spec.format, spec.tracecount = 5, self.shots * self.channels
        spec.samples = np.arange(self.samples) * self.step * 1000
        with segyio.create(path, spec) as file:
            for number, source in enumerate(self.source_x):
                stations, traces = self.shot(number)
                for row, (x, trace) in enumerate(
                    zip(self.receiver_x[stations], traces, strict=True), number * self.channels
                ):
                    header = {9: number + 1, 21: (x + source) / GROUP_M + 0.5, 37: x - source, 71: -10}
                    header |= {73: 10 * source, 81: 10 * x, 115: self.samples, 117: 1e6 * self.step}
                    if self.relief_m:
                        header |= {41: 10 * self.elevation(x), 45: 10 * self.elevation(source), 69: -10}
                    file.header[row] = {byte: round(value) for byte, value in (header | (more or {})).items()}
                    file.trace[row] = trace
        return f"data.gathers={path}", "processing=land", f"study.time_s={TARGET_S}"

    def middle(self, avo):
        """The rows of the CDPs that have near and far traces on both sides."""
        return avo[(avo["x_m"] - self.source_x.mean()).abs() < 0.35 * np.ptp(self.source_x)]
