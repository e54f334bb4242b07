"""The rock of the bed models: a shaly sand inside a seal."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from runners._models import elastic_factors as spreads
from runners._settings.base import BadValueError, Settings
from runners._settings.factors import Factor, around, scaled
from runners._settings.units import (
    G_CC,
    GPA,
    MPA,
    Density,
    Fraction,
    Porosity,
    PVelocity,
    SVelocity,
    check_shear_velocity,
)
from studymodels import rock
from studymodels._arrays import Values
from studymodels.rock import Fluid, Material
from studymodels.rock._gassmann import is_past_bounds

Modulus = Annotated[float, Field(gt=0, le=200)]


def shaly_sand_mineral(clay: Values) -> Material:
    return rock.mix_minerals([rock.QUARTZ, rock.CLAY], [1 - clay, clay])


class Shale(Settings):
    vp_m_s: PVelocity
    """P velocity."""
    vs_m_s: SVelocity | None
    """S velocity; null predicts it by Greenberg-Castagna."""
    rho_g_cc: Density | None
    """Density; null predicts it by Gardner."""

    @model_validator(mode="after")
    def _check_velocities(self) -> Self:
        check_shear_velocity(self.vp_m_s, self.vs_m_s)
        return self

    def material(self) -> Material:
        vp = self.vp_m_s
        vs = rock.greenberg_castagna_vs(vp, {"shale": 1.0}) if self.vs_m_s is None else self.vs_m_s
        rho = rock.gardner_density(vp) if self.rho_g_cc is None else self.rho_g_cc * G_CC
        return Material.from_velocities(vp, vs, rho)

    def factors(self, key: str) -> list[Factor]:
        """A Vs or a density that is predicted varies about its prediction, and more widely."""
        shale = self.material()
        return spreads.elastic_factors(
            key,
            self.vp_m_s,
            float(shale.vs),
            float(shale.rho) / G_CC,
            spreads.PREDICTED_VS_SPREAD if self.vs_m_s is None else spreads.VS_SPREAD,
            spreads.PREDICTED_RHO_SPREAD if self.rho_g_cc is None else spreads.RHO_SPREAD,
        )


class Sand(Settings):
    porosity: Porosity
    """Porosity of the sand, as a fraction."""
    clay: Fraction
    """Clay's share of the solid; the rest is quartz."""
    frame: Literal["soft_sand", "stiff_sand", "constant_cement", "given"]
    """The model of the dry rock."""
    effective_pressure_mpa: Annotated[float, Field(gt=0, le=200)]
    """Overburden less pore pressure, for the soft and stiff frames, and a sand with a trace of cement."""
    critical_porosity: Porosity
    """Porosity of the loose grain pack."""
    coordination_number: Annotated[float, Field(ge=2, le=25)]
    """Contacts for each grain of that pack."""
    friction: Fraction
    """1 for grains that do not slip, 0 for frictionless ones."""
    cement: Annotated[float, Field(gt=0, le=0.2)]
    """Quartz cement as a fraction of the rock, for the constant-cement frame."""
    k_dry_gpa: Modulus | None
    """Dry bulk modulus, for the given frame."""
    g_dry_gpa: Modulus | None
    """Dry shear modulus, for the given frame."""

    @model_validator(mode="after")
    def _check_frame(self) -> Self:
        for key in ("k_dry_gpa", "g_dry_gpa"):
            if (getattr(self, key) is None) == (self.frame == "given"):
                problem = "is needed with frame=given" if self.frame == "given" else "needs frame=given"
                raise BadValueError(key, getattr(self, key), problem)
        if self.k_dry_gpa is not None:
            mineral = shaly_sand_mineral(self.clay)
            for key, modulus in (("k_dry_gpa", mineral.k), ("g_dry_gpa", mineral.g)):
                stiffest, given = (1 - self.porosity) * modulus / GPA, getattr(self, key)
                if given > stiffest:
                    raise BadValueError(key, given, f"must be under the Voigt bound, {stiffest:.1f}")
        elif self.porosity > self.highest_porosity:
            problem = f"frame={self.frame} allows up to {self.highest_porosity:g}; see critical_porosity"
            raise BadValueError("porosity", self.porosity, problem)
        return self

    def _idle_keys(self) -> dict[str, str]:
        pack = ["critical_porosity", "coordination_number", "friction"]
        by_frame = {
            "constant_cement": [] if self._feels_pressure() else ["effective_pressure_mpa"],
            "given": ["effective_pressure_mpa", "cement", *pack],
        }
        return dict.fromkeys(by_frame.get(self.frame, ["cement"]), f"the frame is {self.frame}")

    def _feels_pressure(self) -> bool:
        mineral = shaly_sand_mineral(self.clay)
        relaxed = self.model_copy(update={"effective_pressure_mpa": self.effective_pressure_mpa / 2})
        return vars(self._dry_sand(mineral)) != vars(relaxed._dry_sand(mineral))

    @property
    def highest_porosity(self) -> float:
        if self.frame == "given":
            return 0.99
        return self.critical_porosity - (self.cement if self.frame == "constant_cement" else 0)

    def sand_factors(self) -> list[Factor]:
        """Porosity and clay set a loose frame's stiffness. The other frames have keys that do."""
        frame: list[Factor] = []
        most = self.highest_porosity
        if self.k_dry_gpa is not None and self.g_dry_gpa is not None:
            frame = [
                *scaled("model.k_dry_gpa", self.k_dry_gpa, 0.1),
                *scaled("model.g_dry_gpa", self.g_dry_gpa, 0.1),
            ]
        elif self.frame == "constant_cement":
            # Cement and pores share the room in the grain pack.
            extra = min(self.cement / 2, (most - self.porosity) / 2, 0.2 - self.cement)
            frame = around("model.cement", self.cement, self.cement / 2, most=self.cement + extra)
            most -= extra
        return [
            *around("model.porosity", self.porosity, 0.03, self.porosity / 2, most),
            *around("model.clay", self.clay, 0.05, 0, 1),
            *frame,
        ]

    def sand(self, fluid: Fluid) -> Material:
        mineral = shaly_sand_mineral(self.clay)
        return rock.saturate(self._dry_sand(mineral), mineral, fluid, self.porosity)

    def _dry_sand(self, mineral: Material) -> Material:
        if self.k_dry_gpa is not None and self.g_dry_gpa is not None:
            dry = Material(self.k_dry_gpa * GPA, self.g_dry_gpa * GPA, mineral.rho * (1 - self.porosity))
            # A sensitivity sample is not validated, so it fails here.
            k = np.where(is_past_bounds(dry, mineral, self.porosity), np.nan, dry.k)
            return Material(k[()], dry.g, dry.rho)
        pressure = self.effective_pressure_mpa * MPA
        pack = rock.GrainPack(self.critical_porosity, self.coordination_number, self.friction)
        if self.frame == "constant_cement":
            return rock.constant_cement(mineral, self.porosity, pack, rock.QUARTZ, self.cement, pressure)
        frame = rock.soft_sand if self.frame == "soft_sand" else rock.stiff_sand
        return frame(mineral, self.porosity, pack, pressure)
