"""Land lines written down in closed form, with flaws that owe nothing to the product's own."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from scipy import fft

from tests.hyperbolas import ricker_at

TARGET_S, INTERCEPT, GRADIENT = 0.9, -0.06, -0.2
VELOCITY = 2200.0
# Vertical time, A and B.
EVENTS = ((0.35, 0.12, -0.1), (0.6, 0.08, -0.12), (TARGET_S, INTERCEPT, GRADIENT), (1.1, 0.09, 0.1))
GROUP_M = 25.0


def _chirp(size, hz, width, turn, lag):
    return (
        size * np.exp(-((lag / width) ** 2)) * np.cos(2 * np.pi * hz * lag * (1 + 0.1 * lag / width) + turn)
    )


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
    long_waves: bool = True
    """Without them, statics and gains are what a short line can tell from its geology."""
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
        for values in () if self.long_waves else (*self.delays, *self.gains):
            values[:] = np.diff(values, n=2, prepend=0, append=0) / np.sqrt(6)
        self.ringing_hz = np.where(rng.random(stations) < self.resonance, rng.uniform(25, 55, stations), 1e6)

    def elevation(self, x):
        return 300 + self.relief_m * (np.sin(x / 310) + 0.5 * np.sin(x / 77))

    def shot(self, number):
        """Its stations, and its traces."""
        rng = np.random.default_rng([self.seed, number])
        stations, source = 2 * number + np.arange(self.channels), self.source_x[number]
        x = self.receiver_x[stations, None]
        offset, middle = x - source, (x + source) / 2 - self.source_x.mean()
        delay = self.delays[0][number] + self.delays[1][stations, None]
        delay = delay + (self.elevation(x) + self.elevation(source) - 600) / 2000
        traces = np.zeros((self.channels, self.samples), np.float32)
        for t0, a, b in self.events:
            path = np.hypot(VELOCITY * (t0 + self.dip_ms_km * middle / 1e6), offset)
            b = np.where((t0 == TARGET_S) & (np.abs(middle) < 200), self.bright * b, b)
            arrival, size = path / VELOCITY + delay, (a + b * (offset / path) ** 2) * 1000 / path
            self._add(traces, arrival, 0.08, lambda lag, size=size: size * ricker_at(lag))
        for speed, hz, share in ((380, 11, 1), (560, 14, 0.5)) if self.ground_roll else ():
            # Two modes as chirps, each scattered to a phase of its own at every receiver.
            width, turn = 0.07 + np.abs(offset) / 12_000, rng.normal(size=x.shape)
            size = self.ground_roll * share / np.sqrt(0.1 + np.abs(offset) / 500)
            self._add(traces, np.abs(offset) / speed, 3 * width.max(), partial(_chirp, size, hz, width, turn))
        if (rings := self.ringing_hz[stations] < 1e6).any():
            ratio = fft.rfftfreq(2 * self.samples, self.step) / self.ringing_hz[stations[rings], None]
            response = ((1 + 0.6j * ratio) / (1 - ratio**2 + 0.6j * ratio)).astype(np.complex64)
            traces[rings] = fft.irfft(fft.rfft(traces[rings], 2 * self.samples) * response)[:, : self.samples]
        traces *= 10 ** ((self.gains[0][number] + self.gains[1][stations, None]) / 20)
        dead, noisy = np.isin(stations, self.dead), np.isin(stations, self.noisy)
        level = np.select([dead, noisy], [0.01 * self.noise, 0.2], self.noise + 1e-9).astype(np.float32)
        traces[dead] = 0
        traces += level[:, None] * rng.standard_normal(traces.shape, np.float32)
        traces[np.isin(stations, self.reversed)] *= -1
        return stations, traces

    def _add(self, traces, arrival, reach, wave):
        half = round(reach / self.step)
        columns = np.rint(arrival / self.step).astype(int) + np.arange(-half, half + 1)
        inside = (columns >= 0) & (columns < self.samples)
        traces[np.nonzero(inside)[0], columns[inside]] += wave(columns * self.step - arrival)[inside]

    def write(self, path, more=None):
        """In shot order, with any `more` headers by byte. Returns the overrides that process it."""
        interval, head = round(1e6 * self.step), np.zeros(1800, ">i2")
        head[[1608, 1610, 1612]] = interval, self.samples, 5
        with Path(path).open("wb") as file:
            file.write(b"\x40" * 3200 + head[1600:].tobytes())
            for number, source in enumerate(self.source_x):
                stations, traces = self.shot(number)
                x, rows = self.receiver_x[stations], np.zeros((self.channels, 60 + self.samples), ">f4")
                header = {9: number + 1, 21: (x + source) / GROUP_M + 0.5, 37: x - source, 71: -10}
                header |= {73: 10 * source, 81: 10 * x, 115: self.samples, 117: interval}
                if self.relief_m:
                    header |= {41: 10 * self.elevation(x), 45: 10 * self.elevation(source), 69: -10}
                for byte, values in (header | (more or {})).items():
                    size = 2 if byte in (69, 71, 103, 115, 117) else 4
                    rows.view(f">i{size}")[:, (byte - 1) // size] = np.rint(values)
                rows[:, 60:] = traces
                file.write(rows.tobytes())
        return f"data.gathers={path}", "processing=land", f"study.time_s={TARGET_S}"

    def middle(self, avo):
        """The rows of the CDPs that have near and far traces on both sides."""
        return avo[(avo["x_m"] - self.source_x.mean()).abs() < 0.35 * np.ptp(self.source_x)]
