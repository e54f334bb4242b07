"""How a model's reservoir feels a change of pore pressure."""

from typing import Annotated, NamedTuple

from pydantic import Field

from runners._scenario.conditions import Scenarios
from runners._settings.factors import Factor, around

EffectivePressure = Annotated[float, Field(gt=0, le=200)]
StressExponent = Annotated[float, Field(ge=0, le=1)]
USUAL_EXPONENT = 0.2


class StressLaw(NamedTuple):
    """Of a single case."""

    section: str
    """The one that holds `effective_pressure_mpa` and `stress_exponent`."""
    effective_mpa: float
    exponent: float | None
    """None for a frame whose own model follows pressure."""
    basis: str = ""
    """Where the effective pressure comes from, if it is not given."""

    @property
    def sentence(self) -> str:
        start = (
            f"A change of pore pressure comes off an effective pressure of {self.effective_mpa:.3g} MPa "
            f"({self.basis}{self.section}.effective_pressure_mpa sets it). Porosity and the seal do not "
            "change"
        )
        if self.exponent is None:
            return f"{start}, and the frame follows Hertz and Mindlin's contacts."
        return (
            f"{start}. The dry frame's compliance over its Voigt bound goes as that pressure to the power "
            f"−{self.exponent:g} ({self.section}.stress_exponent), which only core or a repeated log can fix."
        )

    def factors(self, scenarios: Scenarios) -> list[Factor]:
        if not self.exponent or not scenarios.change_pressure:
            return []
        return around(f"{self.section}.stress_exponent", self.exponent, self.exponent / 2, 0, 1)
