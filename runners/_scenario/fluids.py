"""Pore fluids: the phases, and the scenarios that mix them."""

from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Option, Settings
from runners._settings.units import G_CC, GPA, MPA, Fraction
from studymodels import rock
from studymodels._arrays import Values
from studymodels.rock import Fluid
from studymodels.rock._batzle_wang import fitted_brine, fitted_gas, fitted_oil
from studymodels.rock._co2 import fitted_co2
from studymodels.rock._fluid_ranges import boiling_pressure, bubble_point
from studymodels.rock._ranges import Breach, checked

Temperature = Annotated[float, Field(ge=0, le=350)]
PorePressure = Annotated[float, Field(ge=0.1, le=150)]
Salinity = Annotated[float, Field(ge=0, le=350_000)]
OilGravity = Annotated[float, Field(ge=5, le=100)]
GasOilRatio = Annotated[float, Field(ge=0, le=1000)]
GasGravity = Annotated[float, Field(ge=0.55, le=1.8)]
FluidModulus = Annotated[float, Field(gt=0, le=10)]
FluidDensity = Annotated[float, Field(gt=0, le=2.5)]
SATURATIONS = {"oil": "so", "gas": "sg", "co2": "sco2"}
# Few hydrocarbon gases are heavier, and CO₂ is 1.52.
_HEAVY_GAS = 1.2


class PhaseSet(NamedTuple):
    brine: Fluid
    oil: Fluid
    gas: Fluid


class OwnPhase(Settings):
    k_gpa: FluidModulus | None = None
    """Bulk modulus."""
    rho_g_cc: FluidDensity | None = None
    """Density."""


class OwnPhases(Settings):
    """A scenario's own values for keys of `phases`. Null takes the value there."""

    temperature_c: Temperature | None = None
    """Temperature."""
    pressure_mpa: PorePressure | None = None
    """Pore pressure, for the fluids alone."""
    salinity_ppm: Salinity | None = None
    """Sodium chloride in the brine."""
    oil_api: OilGravity | None = None
    """API gravity of the oil."""
    gas_oil_ratio: GasOilRatio | None = None
    """Litres of gas dissolved in a litre of oil."""
    gas_gravity: GasGravity | None = None
    """Density of the gas relative to air."""
    brine: OwnPhase | None = None
    """With `phases=fixed`."""
    oil: OwnPhase | None = None
    """With `phases=fixed`."""
    gas: OwnPhase | None = None
    """With `phases=fixed`."""
    co2: OwnPhase | None = None
    """With `phases=fixed`."""


def given_values(section: Settings) -> dict[str, Any]:
    return {key: value for key, value in section if value is not None}


class Scenario(Settings):
    """What fills the pores of the target. Brine takes what oil, gas and CO₂ leave."""

    so: Fraction = 0.0
    """Oil saturation."""
    sg: Fraction = 0.0
    """Gas saturation."""
    sco2: Fraction = 0.0
    """CO₂ saturation."""
    mixing: Literal["uniform", "patchy", "brie"] = "uniform"
    """How the phases share the pores: finely mixed (Reuss), in patches (Voigt), or by Brie's law."""
    brie_exponent: Annotated[float, Field(ge=1, le=100)] = 3.0
    """1 is patchy, and about 40 is uniform."""
    pore_pressure_change_mpa: Annotated[float, Field(ge=-150, le=150)] = 0.0
    """Is added to the pressure of its fluids, and comes off the effective pressure. Depletion is negative."""
    phases: OwnPhases = OwnPhases()

    @model_validator(mode="after")
    def _check_sum(self) -> Self:
        if self.so + self.sg > 1 + 1e-12:
            problem = f"with so={self.so:g}, the saturations sum to {self.so + self.sg:g}; the most is 1"
            raise BadValueError("sg", self.sg, problem)
        if self.saturation > 1 + 1e-12:
            problem = f"with so and sg, the saturations sum to {self.saturation:g}; the most is 1"
            raise BadValueError("sco2", self.sco2, problem)
        return self

    def _idle_keys(self) -> dict[str, str]:
        return {} if self.mixing == "brie" else {"brie_exponent": f"the mixing is {self.mixing}"}

    @property
    def is_brine(self) -> bool:
        return self.held == ["brine"]

    @property
    def held(self) -> list[str]:
        """Brine, and the other phases that it holds in any case."""
        return ["brine", *(phase for phase, key in SATURATIONS.items() if np.any(getattr(self, key)))]

    @property
    def saturation(self) -> float:
        """Of all but the brine."""
        return self.so + self.sg + self.sco2

    @property
    def has_co2(self) -> bool:
        return bool(np.any(self.sco2))

    @property
    def has_own_phases(self) -> bool:
        return bool(given_values(self.phases) or np.any(self.pore_pressure_change_mpa))

    def own_phases(self, shared: "Phases") -> "Phases":
        if not self.has_own_phases:
            return shared
        values = {
            key: getattr(shared, key).model_copy(update=given_values(value))
            if isinstance(value, OwnPhase)
            else value
            for key, value in given_values(self.phases).items()
        }
        return shared.model_copy(update=values).raised_by(self.pore_pressure_change_mpa)

    def fluid(self, phases: PhaseSet, co2: Fluid | None = None) -> Fluid:
        """Gas and CO₂ are mixed first, and then meet the liquids as one gas."""
        gas, light = phases.gas, self.sg + self.sco2
        if self.has_co2:
            assert co2 is not None
            share = np.minimum(self.sco2 / np.maximum(light, 1e-300), 1)
            gas = rock.mix_fluids(
                gas, gas, co2, 0.0, share, "patchy" if self.mixing == "patchy" else "uniform"
            )
        return rock.mix_fluids(phases.brine, phases.oil, gas, self.so, light, self.mixing, self.brie_exponent)


BRINE = Scenario()


class Phases(Option):
    def build(self) -> PhaseSet:
        """A phase is NaN where it does not exist."""
        raise NotImplementedError

    def build_co2(self) -> Fluid:
        """Apart from the others, since it is slow to start."""
        raise NotImplementedError

    def co2_breaches(self) -> list[Breach]:
        return []

    def raised_by(self, pressure_mpa: Values) -> Self:
        """The same phases at a pore pressure that is higher by so much."""
        return self

    def hint(self, phase: str) -> str:
        """A sentence to follow any doubt of a phase of a single case, with a space before it."""
        return ""

    def breaches(self) -> dict[str, list[Breach]]:
        """By phase, the limits of its model."""
        return {}

    def conditions(self) -> tuple[Values, Values]:
        """The temperature in °C and the pressure in MPa; NaN if they are not known."""
        return np.nan, np.nan

    def describe(self, phase: str) -> str:
        """The values behind one phase of a single case, for a message."""
        return f"phases.{phase}"


class BatzleWang(Phases):
    """Brine, oil, gas and CO₂ at reservoir conditions."""

    temperature_c: Temperature
    """Reservoir temperature."""
    pressure_mpa: PorePressure
    """Pore pressure; the fits end at 100. The frame feels `model.effective_pressure_mpa` instead."""
    salinity_ppm: Salinity
    """Sodium chloride in the brine, by weight."""
    oil_api: OilGravity
    """API gravity of the oil."""
    gas_oil_ratio: GasOilRatio
    """Litres of gas dissolved in a litre of oil; 0 is dead oil. It is checked against the bubble point."""
    gas_gravity: GasGravity
    """Density of the hydrocarbon gas relative to air. For CO₂, use `fluids.NAME.sco2`."""

    def build(self) -> PhaseSet:
        with np.errstate(invalid="ignore"):
            return PhaseSet(*(Fluid(*checked(limits, one.k, one.rho)) for one, limits in self._fits()))

    def breaches(self) -> dict[str, list[Breach]]:
        found = {phase: limits for phase, (_, limits) in zip(PhaseSet._fields, self._fits(), strict=True)}
        heavy = Breach(
            np.greater(self.gas_gravity, _HEAVY_GAS), "the gas is heavier than most hydrocarbon gases"
        )
        return found | {"gas": [*found["gas"], heavy]}

    def build_co2(self) -> Fluid:
        with np.errstate(invalid="ignore"):
            one, limits = fitted_co2(self.temperature_c, self.pressure_mpa * MPA)
            return Fluid(*checked(limits, one.k, one.rho))

    def co2_breaches(self) -> list[Breach]:
        return fitted_co2(self.temperature_c, self.pressure_mpa * MPA)[1]

    def raised_by(self, pressure_mpa: Values) -> Self:
        return self.model_copy(update={"pressure_mpa": self.pressure_mpa + pressure_mpa})

    def hint(self, phase: str) -> str:
        if phase != "gas" or self.gas_gravity <= _HEAVY_GAS:
            return ""
        return " If it stands for CO₂, these equations are far off: set fluids.NAME.sco2 in place of sg."

    def conditions(self) -> tuple[Values, Values]:
        return self.temperature_c, self.pressure_mpa

    def describe(self, phase: str) -> str:
        temperature, pressure = (np.asarray(value).item() for value in self.conditions())
        at = f"At {temperature:.4g} °C and {pressure:.4g} MPa"
        if phase == "brine":
            boiling = boiling_pressure(temperature, self.salinity_ppm) / MPA
            return f"{at} (it boils under {boiling:.3g} MPa)" if pressure < boiling < np.inf else at
        if phase == "co2":
            return at
        if phase == "gas":
            return f"{at}, with phases.gas_gravity={self.gas_gravity:g}"
        if not self.gas_oil_ratio:
            return f"{at}, with phases.oil_api={self.oil_api:g}"
        bubble = bubble_point(temperature, self.oil_api, self.gas_oil_ratio, self.gas_gravity) / MPA
        return f"{at}, with phases.gas_oil_ratio={self.gas_oil_ratio:g} (bubble point {bubble:.3g} MPa)"

    def _fits(self) -> list[tuple[Fluid, list[Breach]]]:
        state = self.temperature_c, self.pressure_mpa * MPA
        values = *state, self.salinity_ppm, self.oil_api, self.gas_oil_ratio, self.gas_gravity
        # A search asks for the same single state hundreds of times.
        is_one_case = all(isinstance(value, int | float) for value in values)
        return (_remembered_fits if is_one_case else _batzle_wang_fits)(*values)


def _batzle_wang_fits(
    temperature_c: Values, pressure: Values, salinity_ppm: Values, api: Values, ratio: Values, gravity: Values
) -> list[tuple[Fluid, list[Breach]]]:
    with np.errstate(all="ignore"):
        return [
            fitted_brine(temperature_c, pressure, salinity_ppm),
            fitted_oil(temperature_c, pressure, api, ratio, gravity),
            fitted_gas(temperature_c, pressure, gravity),
        ]


_remembered_fits = lru_cache(maxsize=64)(_batzle_wang_fits)


class FixedPhase(Settings):
    k_gpa: FluidModulus
    """Bulk modulus."""
    rho_g_cc: FluidDensity
    """Density."""


class FixedPhases(Phases):
    """Brine, oil, gas and CO₂ with given moduli and densities."""

    brine: FixedPhase
    oil: FixedPhase
    gas: FixedPhase
    co2: FixedPhase = FixedPhase(k_gpa=0.064, rho_g_cc=0.68)

    def build_co2(self) -> Fluid:
        return Fluid(self.co2.k_gpa * GPA, self.co2.rho_g_cc * G_CC)

    def build(self) -> PhaseSet:
        return PhaseSet(*(Fluid(p.k_gpa * GPA, p.rho_g_cc * G_CC) for p in (self.brine, self.oil, self.gas)))
