"""`model=layers`: a stack of layers with given velocities."""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from runners._folder.recorder import Recorder
from runners._models import causes
from runners._models.base import Model
from runners._models.elastic_factors import elastic_factors
from runners._models.reservoir import Reservoir
from runners._models.sand import shaly_sand_mineral
from runners._scenario.conditions import Conditions, Scenarios
from runners._settings.base import BadValueError, Settings
from runners._settings.causes import Cause
from runners._settings.factors import Factor, scaled
from runners._settings.units import (
    G_CC,
    Density,
    Fraction,
    Porosity,
    PVelocity,
    SVelocity,
    Thickness,
    Thomsen,
    check_shear_velocity,
)
from studymodels._arrays import Array
from studymodels.earth import Earth, layered_earth
from studymodels.rock import Fluid, Material, drain, replace_fluid


class Layer(Settings):
    thickness_m: Thickness | None = None
    """Thickness; the first and last layers are half-spaces, and have none."""
    vp_m_s: PVelocity
    """P velocity."""
    vs_m_s: SVelocity
    """S velocity; 0 is water."""
    rho_g_cc: Density
    """Density."""
    epsilon: Thomsen = 0
    """Thomsen's ε. With it or δ, the velocities are the vertical ones. A change of fluid leaves both."""
    delta: Thomsen = 0
    """Thomsen's δ."""
    porosity: Porosity | None = None
    """Makes the layer a brine-filled sand that takes each fluid scenario, by Gassmann."""
    clay: Fraction = 0.0
    """Clay's share of the solid, for that substitution."""

    @model_validator(mode="after")
    def _check_velocities(self) -> Self:
        check_shear_velocity(self.vp_m_s, self.vs_m_s)
        return self

    def material(self, brine: Fluid, fluid: Fluid) -> Material:
        return self._vertical(brine, fluid).with_anisotropy(self.epsilon, self.delta)

    def _vertical(self, brine: Fluid, fluid: Fluid) -> Material:
        given = Material.from_velocities(self.vp_m_s, self.vs_m_s, self.rho_g_cc * G_CC)
        if self.porosity is None:
            return given
        mineral = shaly_sand_mineral(self.clay)
        filled, unexplained = replace_fluid(given, mineral, brine, fluid, self.porosity)
        return Material(np.where(unexplained, np.nan, filled.k), filled.g, filled.rho)


class Layers(Model):
    layers: Annotated[list[Layer], Field(min_length=2, max_length=20_000)]
    """The layers, from the top down."""
    target: Annotated[int, Field(ge=1)]
    """Index of the layer whose top is analysed; the first layer is 0."""
    depth_m: Annotated[float, Field(gt=0, le=20_000)]
    """Depth of the first interface. It sets times and offsets."""

    @model_validator(mode="after")
    def _check_stack(self) -> Self:
        last = len(self.layers) - 1
        if self.target > last:
            raise BadValueError("target", self.target, f"must be from 1 to {last}, with {last + 1} layers")
        for index, layer in enumerate(self.layers):
            key = f"layers.{index}.thickness_m"
            if index in (0, last) and layer.thickness_m:
                problem = (
                    "the first and last layers are half-spaces; leave their thickness out, and see depth_m"
                )
                raise BadValueError(key, layer.thickness_m, problem)
            if 0 < index < last and layer.thickness_m is None:
                raise BadValueError(key, None, "every layer but the first and last needs a thickness")
        return self

    def earth(self, conditions: Conditions) -> Earth:
        brine, fluid = conditions.phase_set.brine, conditions.fluid
        rocks = [layer.material(brine, fluid) for layer in self.layers]
        inner = [layer.thickness_m for layer in self.layers[1:-1] if layer.thickness_m is not None]
        names = [f"layer {index}" for index in range(len(rocks))]
        return layered_earth(rocks, [self.depth_m, *inner], names, self.target)

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        target, key = self.layers[self.target], f"model.layers.{self.target}"
        above = self.layers[self.target - 1]
        return [
            *scaled(f"{key}.thickness_m", target.thickness_m or 0, 0.5),
            *elastic_factors(key, target.vp_m_s, target.vs_m_s, target.rho_g_cc),
            *elastic_factors(f"model.layers.{self.target - 1}", above.vp_m_s, above.vs_m_s, above.rho_g_cc),
            *(scenarios.saturation_factors() if self._takes_fluids else []),
        ]

    def _causes(self, scenarios: Scenarios) -> list[Cause]:
        brine, (above, target) = scenarios[scenarios.baseline], self.layers[self.target - 1 : self.target + 1]
        seal, bed = (layer.material(brine.phase_set.brine, brine.fluid) for layer in (above, target))
        seal_key, key = (f"model.layers.{index}" for index in (self.target - 1, self.target))
        thickness_key = f"{key}.thickness_m" if target.thickness_m else None
        found = [
            causes.velocities("bed velocities", "reservoir", key, bed),
            causes.thickness(f"{key}.thickness_m", target.thickness_m or 0),
            *causes.other_rocks(key, thickness_key, seal, {f"{key}.porosity": None}),
        ]
        if above.vs_m_s:
            found.append(causes.velocities("seal velocities", "seal", seal_key, seal))
            found.append(causes.anisotropy(f"{seal_key}.", above.epsilon, above.delta))
        return found

    def _record(self, scenarios: Scenarios, run: Recorder) -> None:
        if not self._takes_fluids and len(scenarios.fluids) > 1:
            run.note(
                "No layer has a porosity, so the layers are used as given and every fluid gives one result."
            )

    def _typical_rock(self, conditions: Conditions) -> Reservoir | None:
        """The target, or else the first layer that takes a fluid."""
        for layer in (self.layers[self.target], *self.layers):
            if layer.porosity is not None:
                mineral, wet = (
                    shaly_sand_mineral(layer.clay),
                    layer._vertical(conditions.brine, conditions.brine),
                )
                return Reservoir(
                    mineral, drain(wet, mineral, conditions.brine, layer.porosity), layer.porosity
                )
        return None

    def _rock_parts(self) -> dict[str, tuple[str, ...]]:
        return {"the stack of layers": ("layers",)}

    def _rock_properties(self, conditions: Conditions, earth: Earth) -> Mapping[str, Array]:
        porosity = np.array([layer.porosity for layer in self.layers], float)
        return {
            "porosity": porosity,
            "saturation": np.isfinite(porosity) * conditions.scenario.saturation,
        }

    @property
    def _takes_fluids(self) -> bool:
        return any(layer.porosity is not None for layer in self.layers)
