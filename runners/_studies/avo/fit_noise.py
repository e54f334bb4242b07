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
NO_NOISE = {"noise.snr": None, "noise.rms": None}


@dataclass(frozen=True)
class FitNoise:
    snr: float
    rms: float
    """At each of the run's own angles, in units of reflection coefficient."""
    level: float
    """What an operator's `noise_scales` multiply."""

    @classmethod
    def of(cls, settings: Discrimination, simulation: Simulation) -> "FitNoise":
        signal = signal_rms(noise_earths(simulation), simulation.acquisition.angles).item()
        if (level := simulation.absolute_noise) is not None:
            rms = level.item() * float(np.sqrt(np.mean(simulation.noise_scales**2)))
            return cls(float(f"{signal / rms:.3g}"), rms, level.item())
        snr = settings.snr or simulation.snr or _DEFAULT_SNR
        return cls(snr, signal / snr, signal / snr)

    def covariance(self, operator: AvoOperator, earth: Earth, *, with_curvature: bool = False) -> Array:
        """Of the two-term A and B, and perhaps the three-term C, as they are fitted in this earth."""
        return self.covariance_of(operator, operator.measure(earth).usable[0], with_curvature=with_curvature)

    def covariance_of(self, operator: AvoOperator, usable: Array, *, with_curvature: bool = False) -> Array:
        """The same, for a fit to some of the operator's angles."""
        # A fit is linear, so fitting a spike at each angle gives the weights that noise comes in by.
        angles = operator.angles_deg
        spikes = np.eye(len(angles)) * operator.noise_scales
        weights = np.array(fit_avo(spikes, angles, usable).terms)
        if with_curvature:
            weights = np.vstack([weights, fit_avo(spikes, angles, usable, terms=3).terms[2]])
        return (self.level / operator.loop_gain.item()) ** 2 * weights @ weights.T
