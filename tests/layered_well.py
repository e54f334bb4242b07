"""A well through random beds, and its exact Zoeppritz stacks, which share no code with the inversion."""

from dataclasses import dataclass

import numpy as np

from studymodels.earth import Earth
from studymodels.forward import Window, band_limited_noise, convolve, ricker
from studymodels.inversion import TimeAxis, sample_logs

AXIS = TimeAxis(0.1, 0.004, 120)
HALF = 20
PULSE = ricker(25.0)
WAVELET = PULSE.at(AXIS.step * np.arange(-HALF, HALF + 1))
ANGLES = [np.array([2.0, 8.0]), np.array([14.0, 20.0]), np.array([26.0, 32.0])]


@dataclass(frozen=True)
class LayeredWell:
    earth: Earth

    @classmethod
    def random(cls, seed, beds=120, contrast=0.07):
        """About 0.7 s of beds. Vs and density follow Vp in part."""
        rng = np.random.default_rng(seed)
        p, s, d = contrast * rng.standard_normal((3, beds))
        rocks = 3000 * np.exp(p), 1500 * np.exp(1.2 * p + 0.7 * s), 2300 * np.exp(0.2 * p + 0.3 * d)
        return cls(Earth(*rocks, rng.uniform(2, 16, beds) * 120 / beds, target=1, target_end=2))

    def logs(self):
        """The times of each bed's top and base, and ln Zp, ln Zs and ln ρ there."""
        vp, vs, rho = (values[0, 0] for values in (self.earth.vp, self.earth.vs, self.earth.rho))
        edges = np.r_[self.earth.top_time[0, 0], self.earth.top_time.max() + 0.1]
        return np.repeat(edges, 2)[1:-1], np.repeat(np.log([vp * rho, vs * rho, rho]), 2, axis=1)

    def model(self):
        return sample_logs(*self.logs(), AXIS)

    def stacks(self, angles=ANGLES, phase_deg=0.0, snr=np.inf, seed=0):
        window = Window(AXIS.start - self.earth.top_time[..., 1], AXIS.step, AXIS.count)
        clean = np.array(
            [convolve(self.earth, PULSE.rotated(phase_deg), a, window)[0, 0].mean(axis=0) for a in angles]
        )
        noise = band_limited_noise(PULSE, clean.shape, AXIS.step, np.random.default_rng(seed))
        return clean + noise * clean.std() / snr
