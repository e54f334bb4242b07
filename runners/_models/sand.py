"""The rock of the bed models: a shaly sand inside a seal."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from runners._models import causes
from runners._models import elastic_factors as spreads
from runners._models.reservoir import Reservoir
from runners._models.stress import USUAL_EXPONENT, EffectivePressure, StressExponent, StressLaw
from runners._settings.base import BadValueError, Settings
from runners._settings.causes import Cause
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
    Thomsen,
    check_shear_velocity,
)
from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.rock import Fluid, Material
from studymodels.rock._gassmann import is_past_bounds

# The cement that a loose sand may turn out to have.
_CEMENT = 0.002, 0.04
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
    epsilon: Thomsen = 0
    """Thomsen's ε. With it or δ, the velocities are the vertical ones."""
    delta: Thomsen = 0
    """Thomsen's δ."""

    @model_validator(mode="after")
    def _check_velocities(self) -> Self:
        check_shear_velocity(self.vp_m_s, self.vs_m_s)
        return self

    def material(self) -> Material:
        vp = self.vp_m_s
        vs = rock.greenberg_castagna_vs(vp, {"shale": 1.0}) if self.vs_m_s is None else self.vs_m_s
        rho = rock.gardner_density(vp) if self.rho_g_cc is None else self.rho_g_cc * G_CC
        return Material.from_velocities(vp, vs, rho).with_anisotropy(self.epsilon, self.delta)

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


class OtherRock(Shale):
    """A rock that takes no fluid, such as coal, in place of the reservoir."""

    vs_m_s: SVelocity | None = None
    """S velocity; null predicts it by Greenberg-Castagna, as for a shale."""
    rho_g_cc: Density | None = None
    """Density; null predicts it by Gardner."""


def other_rock_causes(seal: Material) -> list[Cause]:
    held = {"model.other_rock": OtherRock(vp_m_s=float(seal.vp))}
    return causes.other_rocks("model.other_rock", "model.thickness_m", seal, held)


class Sand(Settings):
    porosity: Porosity
    """Porosity of the sand, as a fraction."""
    clay: Fraction
    """Clay's share of the solid; the rest is quartz."""
    frame: Literal["soft_sand", "stiff_sand", "constant_cement", "given"]
    """The model of the dry rock."""
    effective_pressure_mpa: EffectivePressure
    """Overburden less pore pressure, for the soft and stiff frames, and a sand with a trace of cement. A
    given frame has its moduli at this one."""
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
    stress_exponent: StressExponent = USUAL_EXPONENT
    """How strongly the given frame follows a scenario's change of pressure: 0 not at all, 1/3 as loose
    sand."""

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
        idle = [*by_frame.get(self.frame, ["cement"]), "stress_exponent"]
        return dict.fromkeys(idle, f"the frame is {self.frame}")

    def sand_stress_law(self) -> StressLaw | None:
        if self.frame == "constant_cement" and not self._feels_pressure():
            return None
        exponent = self.stress_exponent if self.frame == "given" else None
        return StressLaw("model", self.effective_pressure_mpa, exponent)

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

    def sand_causes(self) -> list[Cause]:
        porosity = around(
            "model.porosity", self.porosity, causes.POROSITY_REACH, self.porosity / 2, self.highest_porosity
        )
        most = min(
            _CEMENT[1] + self.cement * (self.frame == "constant_cement"),
            0.2,
            self.critical_porosity - self.porosity - 1e-3,
        )
        cement = Cause("cement", "reservoir", [])
        if self.k_dry_gpa is not None and self.g_dry_gpa is not None:
            moduli = {"model.k_dry_gpa": self.k_dry_gpa, "model.g_dry_gpa": self.g_dry_gpa}
            cement = Cause(
                "cement", "reservoir", [Factor(key=k, low=v, high=1.5 * v) for k, v in moduli.items()]
            )
        elif self.frame != "stiff_sand" and most > _CEMENT[0]:
            ranges = [Factor(key="model.cement", low=_CEMENT[0], high=most)]
            cement = Cause("cement", "reservoir", ranges, {"model.frame": "constant_cement"})
        return [
            Cause("porosity", "reservoir", porosity),
            Cause("clay", "reservoir", around("model.clay", self.clay, causes.CLAY_REACH, 0, 1)),
            cement,
        ]

    def sand(self, fluid: Fluid, pressure_change_mpa: Values = 0.0) -> Material:
        mineral = shaly_sand_mineral(self.clay)
        return rock.saturate(self._dry_sand(mineral, pressure_change_mpa), mineral, fluid, self.porosity)

    def typical_sand(self, pressure_change_mpa: float = 0.0) -> Reservoir:
        mineral = shaly_sand_mineral(self.clay)

        def frame(porosity: Array) -> Material:
            return self.model_copy(update={"porosity": porosity})._dry_sand(mineral, pressure_change_mpa)

        model, dry = None if self.frame == "given" else frame, self._dry_sand(mineral, pressure_change_mpa)
        return Reservoir(mineral, dry, self.porosity, model, self.highest_porosity)

    def _dry_sand(self, mineral: Material, pressure_change_mpa: Values = 0.0) -> Material:
        effective = self.effective_pressure_mpa - pressure_change_mpa
        if self.k_dry_gpa is not None and self.g_dry_gpa is not None:
            dry = Material(self.k_dry_gpa * GPA, self.g_dry_gpa * GPA, mineral.rho * (1 - self.porosity))
            # A sensitivity sample is not validated, so it fails here.
            k = np.where(is_past_bounds(dry, mineral, self.porosity), np.nan, dry.k)
            dry, ratio = Material(k[()], dry.g, dry.rho), effective / self.effective_pressure_mpa
            if not np.any(pressure_change_mpa):
                return dry
            return rock.stressed_frame(dry, mineral, self.porosity, ratio, self.stress_exponent)
        pressure = effective * MPA
        pack = rock.GrainPack(self.critical_porosity, self.coordination_number, self.friction)
        if self.frame == "constant_cement":
            return rock.constant_cement(mineral, self.porosity, pack, rock.QUARTZ, self.cement, pressure)
        frame = rock.soft_sand if self.frame == "soft_sand" else rock.stiff_sand
        return frame(mineral, self.porosity, pack, pressure)
