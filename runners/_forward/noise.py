"""The `noise` section, and the signal that it is set against."""

from collections.abc import Collection
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._scenario.conditions import Scenarios
from runners._scenario.fluids import Scenario
from runners._settings.base import Settings
from runners._settings.units import Positive
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import zoeppritz_pp

BIN_DEG = 2.0
# What `noise.snr` is set against, in each kind of modelled traces.
SIGNALS = {
    "picked": "the top's coefficient over all angles, with brine or with 90% gas, whichever is stronger",
    "line": "the top's coefficient over all angles, with the strongest of the listed fluids",
    "window": "the reference gather over the study's window, with the strongest of the listed fluids",
}


class Noise(Settings):
    snr: Positive | None
    """Signal-to-noise ratio (RMS amplitudes) of the random noise on modelled traces; null for none."""
    rms: Annotated[float, Field(gt=0, le=10)] | None = None
    """In place of that: the RMS noise of a trace that stacks 2° of angle, as a reflection coefficient."""

    def _idle_keys(self) -> dict[str, str]:
        return {} if self.rms is None else {"snr": "noise.rms sets the noise"}


def bin_scales(angles_deg: Array) -> Array:
    """The noise of each angle's trace over `noise.rms`. A narrower bin stacks fewer traces."""
    return np.sqrt(BIN_DEG / np.gradient(angles_deg))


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
