"""What an earth is built for: one fluid scenario, or all those of a run."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._scenario.fluids import BRINE, SATURATIONS, Phases, PhaseSet, Scenario
from runners._scenario.wavelets import WaveletSettings
from runners._settings.factors import Factor, around, scaled
from studymodels.forward import Wavelet
from studymodels.rock import Fluid


class Conditions:
    """One fluid scenario, as a model is given it. In a batch, any number here may be an array over cases.

    A run builds it. A plug-in reads its `fluid`, `brine`, `wavelet` and `seed`.

    Parameters
    ----------
    scenario : settings
        One entry of the config's `fluids`.
    phases, wavelet : settings
        Those sections of the config.
    seed : int
        The run's seed. Seed `numpy.random.default_rng` with `[conditions.seed, n]`, with n from 100.
    """

    def __init__(self, scenario: Scenario, phases: Phases, wavelet: WaveletSettings, seed: int) -> None:
        self.scenario, self.phases, self.wavelet_settings, self.seed = scenario, phases, wavelet, seed

    @cached_property
    def phase_set(self) -> PhaseSet:
        """The pure phases of the logged or first state."""
        return self.phases.build()

    @property
    def fluid(self) -> Fluid:
        """What fills the pores of the target."""
        scenario, own = self.scenario, self.scenario.own_phases(self.phases)
        phase_set = self.phase_set if own is self.phases else own.build()
        return scenario.fluid(phase_set, own.build_co2() if scenario.has_co2 else None)

    @property
    def water_leg(self) -> "Conditions":
        """Under a contact: this scenario's brine alone, at its pressure."""
        return self.with_scenario(self.scenario.model_copy(update=dict.fromkeys(SATURATIONS.values(), 0.0)))

    def with_scenario(self, scenario: Scenario) -> "Conditions":
        """The same phases, wavelet and seed, with another scenario.

        Parameters
        ----------
        scenario : settings
            An entry like those of the config's `fluids`.

        Returns
        -------
        Conditions
            A copy.
        """
        other = copy(self)
        other.scenario = scenario
        return other

    @property
    def brine(self) -> Fluid:
        """What fills all other pores."""
        return BRINE.fluid(self.phase_set)

    @property
    def wavelet(self) -> Wavelet:
        """The wavelet, for a model whose size depends on it."""
        return self.wavelet_settings.build()


@dataclass(frozen=True)
class Scenarios:
    """The named fluid scenarios of a run. `scenarios[name]` gives the `Conditions` of one.

    Parameters
    ----------
    fluids : mapping of str to settings
        The config's `fluids`.
    phases, wavelet : settings
        Those sections of the config, which the scenarios share.
    seed : int
        The run's seed.
    """

    fluids: Mapping[str, Scenario]
    phases: Phases
    wavelet: WaveletSettings
    seed: int

    def __getitem__(self, fluid: str) -> Conditions:
        return Conditions(self.fluids[fluid], self.phases, self.wavelet, self.seed)

    def items(self) -> list[tuple[str, Conditions]]:
        """All the scenarios, in order.

        Returns
        -------
        list of (str, Conditions)
            Each with its name.
        """
        return [(fluid, self[fluid]) for fluid in self.fluids]

    @property
    def baseline(self) -> str:
        """The scenario that the others are compared with: the first of brine alone, else the first."""
        brines = (name for name, scenario in self.fluids.items() if scenario.is_brine)
        return next(brines, next(iter(self.fluids)))

    @property
    def change_pressure(self) -> bool:
        """Whether any scenario changes the pore pressure."""
        return any(np.any(scenario.pore_pressure_change_mpa) for scenario in self.fluids.values())

    def pressure_factors(self) -> list[Factor]:
        """Default factors for the scenarios' changes of pore pressure.

        Returns
        -------
        list of Factor
            Uniform, within 25% of each change that is not 0.
        """
        return [
            factor
            for name, scenario in self.fluids.items()
            if "." not in name
            for factor in scaled(
                f"fluids.{name}.pore_pressure_change_mpa", scenario.pore_pressure_change_mpa, 0.25
            )
        ]

    def saturation_factors(self) -> list[Factor]:
        """Default factors for the saturations of the scenarios.

        Returns
        -------
        list of Factor
            Uniform, within 0.1 of each saturation that is not 0, or within half of it if that is less.
        """
        factors = []
        for name, scenario in self.fluids.items():
            held = {key: value for key in SATURATIONS.values() if (value := getattr(scenario, key)) > 0}
            room = (1 - scenario.so - scenario.sg - scenario.sco2) / max(len(held), 1)
            for phase, value in held.items():
                # A dot in a scenario's name would split its key.
                if "." not in name:
                    factors += around(f"fluids.{name}.{phase}", value, min(0.1, value / 2), 0, value + room)
        return factors
