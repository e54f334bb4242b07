"""Pore fluids: the three phases, and the scenarios that mix them."""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Option, Settings
from runners._settings.units import G_CC, GPA, MPA, Fraction
from studymodels import rock
from studymodels.rock import Fluid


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
        raise NotImplementedError


class BatzleWang(Phases):
    """Brine, oil and gas at reservoir conditions."""

    temperature_c: Annotated[float, Field(ge=0, le=350)]
    """Reservoir temperature."""
    pressure_mpa: Annotated[float, Field(ge=0.1, le=150)]
    """Pore pressure. The frame feels `model.effective_pressure_mpa`, which is set separately."""
    salinity_ppm: Annotated[float, Field(ge=0, le=350_000)]
    """Sodium chloride in the brine, by weight."""
    oil_api: Annotated[float, Field(ge=5, le=100)]
    """API gravity of the oil."""
    gas_oil_ratio: Annotated[float, Field(ge=0, le=1000)]
    """Litres of gas dissolved in a litre of oil; 0 is dead oil."""
    gas_gravity: Annotated[float, Field(ge=0.55, le=1.8)]
    """Density of the gas relative to air."""

    def build(self) -> PhaseSet:
        conditions = self.temperature_c, self.pressure_mpa * MPA
        return PhaseSet(
            rock.brine(*conditions, self.salinity_ppm),
            rock.oil(*conditions, self.oil_api, self.gas_oil_ratio, self.gas_gravity),
            rock.gas(*conditions, self.gas_gravity),
        )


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
