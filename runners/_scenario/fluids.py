"""Pore fluids: the three phases, and the scenarios that mix them."""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Option, Settings
from runners._settings.units import G_CC, GPA, MPA, Fraction
from studymodels import rock
from studymodels._arrays import Values
from studymodels.rock import Fluid
from studymodels.rock._batzle_wang import fitted_brine, fitted_gas, fitted_oil
from studymodels.rock._fluid_ranges import boiling_pressure, bubble_point
from studymodels.rock._ranges import Breach, checked


class PhaseSet(NamedTuple):
    brine: Fluid
    oil: Fluid
    gas: Fluid


class Scenario(Settings):
    """What fills the pores of the target. Brine takes what oil and gas leave."""

    so: Fraction = 0.0
    """Oil saturation."""
    sg: Fraction = 0.0
    """Gas saturation."""
    mixing: Literal["uniform", "patchy", "brie"] = "uniform"
    """How the phases share the pores: finely mixed (Reuss), in patches (Voigt), or by Brie's law."""
    brie_exponent: Annotated[float, Field(ge=1, le=100)] = 3.0
    """1 is patchy, and about 40 is uniform."""

    @model_validator(mode="after")
    def _check_sum(self) -> Self:
        if self.so + self.sg > 1 + 1e-12:
            problem = f"with so={self.so:g}, the saturations sum to {self.so + self.sg:g}; the most is 1"
            raise BadValueError("sg", self.sg, problem)
        return self

    def _idle_keys(self) -> dict[str, str]:
        return {} if self.mixing == "brie" else {"brie_exponent": f"the mixing is {self.mixing}"}

    @property
    def is_brine(self) -> bool:
        return not np.any(self.so) and not np.any(self.sg)

    def fluid(self, phases: PhaseSet) -> Fluid:
        return rock.mix_fluids(*phases, self.so, self.sg, self.mixing, self.brie_exponent)


BRINE = Scenario()


class Phases(Option):
    def build(self) -> PhaseSet:
        """A phase is NaN where it does not exist."""
        raise NotImplementedError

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
    """Brine, oil and gas at reservoir conditions."""

    temperature_c: Annotated[float, Field(ge=0, le=350)]
    """Reservoir temperature."""
    pressure_mpa: Annotated[float, Field(ge=0.1, le=150)]
    """Pore pressure; the fits end at 100. The frame feels `model.effective_pressure_mpa` instead."""
    salinity_ppm: Annotated[float, Field(ge=0, le=350_000)]
    """Sodium chloride in the brine, by weight."""
    oil_api: Annotated[float, Field(ge=5, le=100)]
    """API gravity of the oil."""
    gas_oil_ratio: Annotated[float, Field(ge=0, le=1000)]
    """Litres of gas dissolved in a litre of oil; 0 is dead oil. It is checked against the bubble point."""
    gas_gravity: Annotated[float, Field(ge=0.55, le=1.8)]
    """Density of the gas relative to air."""

    def build(self) -> PhaseSet:
        with np.errstate(invalid="ignore"):
            return PhaseSet(*(Fluid(*checked(limits, one.k, one.rho)) for one, limits in self._fits()))

    def breaches(self) -> dict[str, list[Breach]]:
        return {phase: limits for phase, (_, limits) in zip(PhaseSet._fields, self._fits(), strict=True)}

    def conditions(self) -> tuple[Values, Values]:
        return self.temperature_c, self.pressure_mpa

    def describe(self, phase: str) -> str:
        temperature, pressure = (np.asarray(value).item() for value in self.conditions())
        at = f"At {temperature:.4g} °C and {pressure:.4g} MPa"
        if phase == "brine":
            boiling = boiling_pressure(temperature, self.salinity_ppm) / MPA
            return f"{at} (it boils under {boiling:.3g} MPa)" if pressure < boiling < np.inf else at
        if phase == "gas":
            return f"{at}, with phases.gas_gravity={self.gas_gravity:g}"
        if not self.gas_oil_ratio:
            return f"{at}, with phases.oil_api={self.oil_api:g}"
        bubble = bubble_point(temperature, self.oil_api, self.gas_oil_ratio, self.gas_gravity) / MPA
        return f"{at}, with phases.gas_oil_ratio={self.gas_oil_ratio:g} (bubble point {bubble:.3g} MPa)"

    def _fits(self) -> list[tuple[Fluid, list[Breach]]]:
        at = self.temperature_c, self.pressure_mpa * MPA
        with np.errstate(all="ignore"):
            return [
                fitted_brine(*at, self.salinity_ppm),
                fitted_oil(*at, self.oil_api, self.gas_oil_ratio, self.gas_gravity),
                fitted_gas(*at, self.gas_gravity),
            ]


class FixedPhase(Settings):
    k_gpa: Annotated[float, Field(gt=0, le=10)]
    """Bulk modulus."""
    rho_g_cc: Annotated[float, Field(gt=0, le=2.5)]
    """Density."""


class FixedPhases(Phases):
    """Brine, oil and gas with given moduli and densities."""

    brine: FixedPhase
    oil: FixedPhase
    gas: FixedPhase

    def build(self) -> PhaseSet:
        return PhaseSet(*(Fluid(p.k_gpa * GPA, p.rho_g_cc * G_CC) for p in (self.brine, self.oil, self.gas)))
