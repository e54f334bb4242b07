"""What an earth is built for: one fluid scenario, or all those of a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from runners._scenario.fluids import BRINE, Phases, PhaseSet, Scenario
from runners._scenario.wavelets import WaveletSettings
from runners._settings.factors import Factor, around
from studymodels.forward import Wavelet
from studymodels.rock import Fluid


class Conditions:
    """One scenario, as a model is given it. In a batch, any number here may be an array over cases."""

    def __init__(self, scenario: Scenario, phases: Phases, wavelet: WaveletSettings, seed: int) -> None:
        self.scenario, self.phases, self.wavelet_settings, self.seed = scenario, phases, wavelet, seed

    @cached_property
    def phase_set(self) -> PhaseSet:
        return self.phases.build()

    @property
    def fluid(self) -> Fluid:
        """What fills the pores of the target."""
        return self.scenario.fluid(self.phase_set)

    @property
    def brine(self) -> Fluid:
        """What fills all other pores."""
        return BRINE.fluid(self.phase_set)

    @property
    def wavelet(self) -> Wavelet:
        return self.wavelet_settings.build()


@dataclass(frozen=True)
class Scenarios:
    """The named fluid scenarios of a run, with what they share."""

    fluids: Mapping[str, Scenario]
    phases: Phases
    wavelet: WaveletSettings
    seed: int

    def __getitem__(self, fluid: str) -> Conditions:
        return Conditions(self.fluids[fluid], self.phases, self.wavelet, self.seed)

    def items(self) -> list[tuple[str, Conditions]]:
        return [(fluid, self[fluid]) for fluid in self.fluids]

    @property
    def baseline(self) -> str:
        """The scenario that the others are compared with: the first with no hydrocarbon, else the first."""
        brines = (name for name, scenario in self.fluids.items() if scenario.is_brine)
        return next(brines, next(iter(self.fluids)))

    def saturation_factors(self) -> list[Factor]:
        factors = []
        for name, scenario in self.fluids.items():
            held = {phase: value for phase, value in (("so", scenario.so), ("sg", scenario.sg)) if value > 0}
            room = (1 - scenario.so - scenario.sg) / max(len(held), 1)
            for phase, value in held.items():
                # A dot in a scenario's name would split its key.
                if "." not in name:
                    factors += around(f"fluids.{name}.{phase}", value, min(0.1, value / 2), 0, value + room)
        return factors
