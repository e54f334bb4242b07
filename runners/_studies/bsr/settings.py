"""The keys of `study=bsr`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from runners._settings.base import Settings, check_order
from runners._settings.units import Fraction
from studymodels.hydrate._sediment import Habit

_PAIR = Field(min_length=2, max_length=2)


class RockPrior(Settings):
    """What is believed of the sediment at the BSR beforehand. Each range is [least, most]."""

    porosity: Annotated[list[Annotated[float, Field(ge=0.05, le=0.85)]], _PAIR]
    """Porosity, with the space that hydrate takes."""
    clay: Annotated[list[Fraction], _PAIR]
    """Clay's share of the solid."""
    hydrate_saturation: Annotated[list[Annotated[float, Field(ge=0, le=0.9)]], _PAIR]
    """Hydrate's share of the pores above the BSR."""
    gas_saturation: Annotated[list[Annotated[float, Field(ge=1e-6, le=1)]], _PAIR]
    """Gas saturation beneath it. Each factor of ten in this range is equally likely."""
    hydrate_habit: Habit
    """Whether hydrate is part of the frame, or floats in the pore water."""
    gas_mixing: Literal["uniform", "patchy"]
    """How the gas lies in the pores. Patches need about ten times the gas for the same amplitude."""
    seafloor_coefficient: Annotated[float, Field(ge=0.02, le=0.7)]
    """The seafloor's reflection coefficient, which sets the scale of all the amplitudes."""
    seafloor_error_pct: Annotated[float, Field(ge=0, le=100)]
    """Standard error of that scale, attenuation included. The default is for a coefficient not measured."""

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        check_order(self, "porosity", "clay", "hydrate_saturation", "gas_saturation")
        return self


class BsrSettings(Settings):
    search_ms: Annotated[list[Annotated[float, Field(ge=0, le=5000)]], _PAIR]
    """Two-way times below the seafloor between which a BSR is sought. The multiple also ends the search."""
    least_length_m: Annotated[float, Field(ge=10, le=100_000)]
    """A shorter event is no candidate."""
    least_amplitude: Annotated[float, Field(gt=0, le=1)]
    """Nor is one fainter than this share of the seafloor."""
    parallel_deg: Annotated[float, Field(gt=0, le=10)]
    """An event within this angle of the seafloor follows it; one at a larger angle to strata cuts them."""
    interval_ms: Annotated[float, Field(ge=20, le=1000)]
    """The windows above and beneath an event in which Dix velocities are compared."""
    velocity_drop_pct: Annotated[float, Field(gt=0, lt=100)]
    """How much slower the window beneath must be to count as a low-velocity zone."""
    prior: RockPrior

    @model_validator(mode="after")
    def _check_search(self) -> Self:
        check_order(self, "search_ms")
        return self
