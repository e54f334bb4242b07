"""The `noise` section, and the signal that it is set against."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from runners._scenario.conditions import Scenarios
from runners._scenario.fluids import Scenario
from runners._settings.base import Settings
from runners._settings.units import Positive
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import zoeppritz_pp


class Noise(Settings):
    snr: Positive | None
    """Signal-to-noise ratio (RMS amplitudes) of the random noise on modelled traces; null for none."""


def noise_scenarios(scenarios: Scenarios) -> Scenarios:
    """Brine and 90% gas, whatever the run lists, so that no scenario changes the noise that another meets."""
    return replace(scenarios, fluids={"brine": Scenario(), "gas": Scenario(sg=0.9)})


def signal_rms(reference_earths: Collection[Earth], angles_deg: Array) -> Array:
    """By (case, column): the RMS over angle of the top's coefficient, for the fluid that makes it strongest.

    Noise is set against this, so that it is the same for every fluid and thickness, as it would be in a
    survey.
    """
    strongest = np.zeros((1, 1))
    for earth in reference_earths:
        coefficients = zoeppritz_pp(*earth.top_interface(), angles_deg[:, None, None])
        strongest = np.fmax(strongest, np.sqrt(np.mean(np.abs(coefficients) ** 2, axis=0)))
    return strongest
