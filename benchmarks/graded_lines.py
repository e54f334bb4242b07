"""Lines through layers whose velocity changes with depth and sideways, shot by finite differences."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from runners._io.segy.writing import write_segy
from studymodels.forward import Gathers, ShotModeller, band_limited_noise, ricker

STEP_S, SLICES = 0.004, 30


@dataclass(frozen=True)
class Layer:
    base_name: str
    base: Callable
    """Depth, of x."""
    velocity: Callable
    """Of x and depth."""
    density: float


@dataclass(frozen=True)
class GradedLine:
    layers: Sequence[Layer]
    beneath: tuple[float, float]
    """Velocity and density."""
    length: float
    offsets: np.ndarray
    shot_interval: float
    frequency: float

    def sliced(self, x):
        """Tops, velocities and densities by (column, slice). Slices are far thinner than a wavelength."""
        bounds = np.array([0 * x, *(layer.base(x) + 0 * x for layer in self.layers)])
        tops, vp, rho = [], [], []
        for layer, top, thickness in zip(self.layers, bounds, np.diff(bounds, axis=0), strict=False):
            for number in range(SLICES):
                tops.append(top + thickness * number / SLICES)
                vp.append(layer.velocity(x, tops[-1] + thickness / SLICES / 2) + 0 * x)
                rho.append(layer.density + 0 * x)
        last = bounds[-1], self.beneath[0] + 0 * x, self.beneath[1] + 0 * x
        return [np.array([*values, end]).T for values, end in zip((tops, vp, rho), last, strict=True)]

    def times(self, x):
        """Vertical and two-way, by (horizon, column)."""
        tops, vp, _ = self.sliced(x)
        return 2 * np.cumsum(np.diff(tops) / vp[:, :-1], axis=1)[:, SLICES - 1 :: SLICES].T

    def seeds(self):
        """As `study.horizons`: a point every 350 m, to the nearest 4 ms."""
        x = np.arange(350, self.length - 300, 350.0)
        times = (self.times(x) / 0.004).round() * 0.004
        return {
            layer.base_name: np.column_stack([x, own]).round(3).tolist()
            for layer, own in zip(self.layers, times, strict=True)
        }

    def shoot(self, path, seed=0):
        """With noise of half the deepest reflection's amplitude."""
        x, wavelet = np.arange(0, self.length + 1, 12.5), ricker(self.frequency)
        tops, vp, rho = (values[None] for values in self.sliced(x))
        earth = SimpleNamespace(x=x, top_depth=tops, vp=vp, rho=rho, present=np.ones(vp.shape, bool))
        last_s = self.times(x)[-1].max()
        modeller = ShotModeller(earth, wavelet, self.offsets, STEP_S, int((last_s + 0.5) / STEP_S))
        impedance = (vp * rho)[0, 0, -2:]
        spread = np.sqrt(4 * tops.max() ** 2 / last_s / vp[0, 0, 0])
        noise = abs(np.diff(impedance).item()) / impedance.sum() / spread / 2
        source_x = np.arange(0, self.length, self.shot_interval) - self.offsets.mean() / 2
        rng = np.random.default_rng(seed)

        def shots():
            for pair in np.array_split(source_x, len(source_x) // 2):
                samples = modeller.shoot(pair).samples
                samples = samples + noise * band_limited_noise(wavelet, samples.shape, STEP_S, rng)
                yield Gathers(samples, 0.0, STEP_S, "shot", self.offsets, pair)

        write_segy(path, shots(), "Shots")


def mound(x, middle, half_width, crest=0.3):
    """From 0 to 1, with a flat crest."""
    flank = np.clip((np.abs(x - middle) / half_width - crest) / (1 - crest), 0, 1)
    return np.cos(np.pi / 2 * flank) ** 2


LINES = {
    "compaction": GradedLine(
        [
            Layer("shallow", lambda x: 400, lambda x, z: 1750 + 0.6 * z, 2000),
            Layer("top", lambda x: 1250 - 320 * mound(x, 2900, 1400), lambda x, z: 1800 + 0.75 * z, 2200),
            Layer("base", lambda x: 1400, lambda x, z: 4100, 2500),
            Layer("target", lambda x: 1750, lambda x, z: 2150 + 0.5 * z, 2300),
        ],
        (2750, 2100),
        6000,
        -np.arange(60, 2100, 30.0),
        90,
        18,
    ),
    "compaction, dip and a sideways change": GradedLine(
        [
            Layer("shallow", lambda x: 350 + 0.03 * x, lambda x, z: 1900 + 0.4 * z, 2000),
            Layer(
                "top",
                lambda x: 1150 + 0.03 * x - 380 * mound(x, 3600, 1600, 0.2),
                lambda x, z: (2050 + 0.5 * z) * (1 + 0.05 * (x / 6500 - 0.5)),
                2200,
            ),
            Layer("base", lambda x: 1330 + 0.03 * x, lambda x, z: 3900 + 0.3 * z, 2500),
            Layer("target", lambda x: 1850 - 40 * mound(x, 2500, 1500, 0), lambda x, z: 2300 + 0.4 * z, 2300),
        ],
        (3400, 2400),
        6500,
        np.r_[-np.arange(40, 2000, 40.0)[::-1], np.arange(40, 2000, 40.0)],
        120,
        20,
    ),
    "a slow channel": GradedLine(
        [
            Layer("seafloor", lambda x: 300 + 0.02 * x, lambda x, z: 1500, 1030),
            Layer("fill", lambda x: 620 + 260 * mound(x, 2600, 1200, 0.1), lambda x, z: 1450 + 0.7 * z, 1900),
            Layer("marker", lambda x: 1200, lambda x, z: 2000 + 0.6 * z, 2150),
            Layer("target", lambda x: 1600, lambda x, z: 2400 + 0.5 * z, 2350),
        ],
        (2900, 2150),
        5500,
        -np.arange(75, 2100, 25.0),
        100,
        16,
    ),
}
