"""The noise behind a verdict, and the errors that it puts into A, B and C."""

from dataclasses import dataclass

import numpy as np

from runners._forward.noise import signal_rms
from runners._forward.operator import AvoOperator
from runners._forward.simulation import Simulation
from runners._studies.discrimination_settings import Discrimination
from runners._studies.noise_level import noise_earths
from studymodels._arrays import Array
from studymodels.avo import fit_avo
from studymodels.earth import Earth

_DEFAULT_SNR = 5.0


@dataclass(frozen=True)
class FitNoise:
    snr: float
    rms: float
    """At each angle, in units of reflection coefficient."""

    @classmethod
    def of(cls, settings: Discrimination, simulation: Simulation) -> "FitNoise":
        snr = settings.snr or simulation.snr or _DEFAULT_SNR
        return cls(snr, signal_rms(noise_earths(simulation), simulation.acquisition.angles).item() / snr)

    def covariance(self, operator: AvoOperator, earth: Earth, *, with_curvature: bool = False) -> Array:
        """Of the two-term A and B, and perhaps the three-term C, as they are fitted in this earth."""
        angles, usable = operator.angles_deg, operator.measure(earth).usable[0]
        # A fit is linear, so fitting a unit spike at each angle gives the weights that noise comes in by.
        spikes = np.eye(len(angles))
        weights = np.array(fit_avo(spikes, angles, usable).terms)
        if with_curvature:
            weights = np.vstack([weights, fit_avo(spikes, angles, usable, terms=3).terms[2]])
        return (self.rms / operator.loop_gain.item()) ** 2 * weights @ weights.T
