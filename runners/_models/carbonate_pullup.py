"""`model=carbonate_pullup`."""

from functools import reduce
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from runners._models.beds import Bed
from runners._models.elastic_factors import VP_SPREAD
from runners._models.sand import Shale
from runners._scenario.conditions import Conditions, Scenarios
from runners._settings.base import BadValueError, Settings
from runners._settings.factors import Factor, scaled
from runners._settings.units import G_CC, Density, PVelocity, SVelocity, Thickness, check_shear_velocity
from studymodels._arrays import Array, Values
from studymodels.earth import Earth
from studymodels.earth._buildups import buildup_earth, mound, pullup_time
from studymodels.earth._earth import per_case
from studymodels.rock import Material

Length = Annotated[float, Field(gt=0, le=200_000)]
Position = Annotated[float, Field(ge=0, le=200_000)]

_MOST_COLUMNS = 20_000


class CoverLayer(Shale):
    thickness_m: Annotated[float, Field(gt=0, le=20_000)]
    """Thickness of the layer."""
    vs_m_s: SVelocity | None = None
    """S velocity, 0 for water; null predicts it by Greenberg-Castagna."""
    rho_g_cc: Density | None = None
    """Density; null predicts it by Gardner."""


class Platform(Settings):
    vp_m_s: PVelocity
    """P velocity of the platform and its build-ups."""
    vs_m_s: SVelocity
    """S velocity."""
    rho_g_cc: Density
    """Density."""
    base_m: Annotated[float, Field(gt=0, le=20_000)]
    """Depth of the flat base of the carbonate."""
    platform_m: Thickness
    """Thickness of the carbonate away from the build-ups, which stand on it."""

    @model_validator(mode="after")
    def _check_velocities(self) -> Self:
        check_shear_velocity(self.vp_m_s, self.vs_m_s)
        return self


class Buildup(Settings):
    scalar_keys = frozenset({"x_m"})

    x_m: Position
    """Position of the middle."""
    height_m: Thickness = 400
    """Height above the platform."""
    width_m: Length = 3000
    """Width at the foot."""
    crest_share: Annotated[float, Field(ge=0, le=0.95)] = 0.33
    """The share of the width that is the flat crest; the rest is two half-cosine flanks."""


class Fold(Settings):
    scalar_keys = frozenset({"x_m"})

    height_m: Annotated[float, Field(ge=-5000, le=5000)]
    """Height of a true anticline in the reservoir, above `model.depth_m`; negative for a syncline."""
    x_m: Position | None
    """Position of its crest; null puts it under the first build-up."""
    width_m: Length
    """Width at its foot."""


class CarbonatePullup(Bed):
    scalar_keys = frozenset({"length_m", "spacing_m"})
    _has_own_overburden = True
    metric_units: ClassVar[dict[str, str]] = {"pullup_ms": "ms", "pullup_m": "m"}

    length_m: Length
    """Length of the line."""
    spacing_m: Annotated[float, Field(ge=1, le=1000)]
    """Distance between the model's columns."""
    cover: Annotated[list[CoverLayer], Field(max_length=30)]
    """Flat layers above the shale, from the surface down."""
    carbonate: Platform
    buildups: Annotated[list[Buildup], Field(min_length=1, max_length=100)]
    """The build-ups. AVO and the model's own metrics are taken under the middle of the first."""
    fold: Fold

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if not 2 <= self.length_m / self.spacing_m <= _MOST_COLUMNS:
            problem = f"length_m={self.length_m:g} must hold from 2 to {_MOST_COLUMNS:,} of these"
            raise BadValueError("spacing_m", self.spacing_m, problem)
        shale_top = sum(layer.thickness_m for layer in self.cover)
        room = self.carbonate.base_m - self.carbonate.platform_m - shale_top
        if room <= 0:
            problem = f"the platform must lie under the cover, which ends at {shale_top:g} m"
            raise BadValueError("carbonate.base_m", self.carbonate.base_m, problem)
        for index, body in enumerate(self.buildups):
            if body.x_m > self.length_m:
                problem = f"is off the line, since length_m is {self.length_m:g}"
                raise BadValueError(f"buildups.{index}.x_m", body.x_m, problem)
            if body.height_m >= room:
                problem = f"must be under {room:g} to stay beneath the cover; or deepen carbonate.base_m"
                raise BadValueError(f"buildups.{index}.height_m", body.height_m, problem)
        shallowest = self.carbonate.base_m + max(self.fold.height_m, 0)
        if self.depth_m <= shallowest:
            problem = f"must be over {shallowest:g}, to keep the reservoir under carbonate.base_m"
            raise BadValueError("depth_m", self.depth_m, problem)
        return self

    @property
    def x(self) -> Array:
        return np.linspace(0, self.length_m, round(self.length_m / self.spacing_m) + 1)

    def earth(self, conditions: Conditions) -> Earth:
        return self._earth(conditions, self.x)

    def reference_column(self, earth: Earth) -> int:
        return int(np.abs(earth.x - self.buildups[0].x_m).argmin())

    def reference_earth(self, conditions: Conditions) -> Earth:
        return self._earth(conditions, self._reference_x)

    def metrics(self, conditions: Conditions) -> dict[str, Values]:
        time = self.pullup_s(self._reference_x)
        return {"pullup_ms": 1000 * time, "pullup_m": time * per_case(self.seal.vp_m_s) / 2}

    def pullup_s(self, x: Array) -> Values:
        """By (case, column), against the bare platform."""
        return pullup_time(self.relief(x), per_case(self.seal.vp_m_s), per_case(self.carbonate.vp_m_s))

    def relief(self, x: Array) -> Array:
        """By (case, column), the height of the carbonate above its platform."""
        heights = (mound(x, b.x_m, b.height_m, b.width_m, b.crest_share) for b in self.buildups)
        return reduce(np.maximum, heights)

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        return [*super().default_factors(scenarios), *self._buildup_factors()]

    def _known(self, conditions: Conditions, earth: Earth) -> dict[str, Array]:
        return {"buildup_x_m": np.array([body.x_m for body in self.buildups])}

    def _rock_origin(self) -> str:
        return "made up as an example"

    def _imaging_factors(self, scenarios: Scenarios) -> list[Factor]:
        """The pull-up comes from the carbonate's contrast with the shale, so both velocities count."""
        return [*self._buildup_factors(), *scaled("model.seal.vp_m_s", self.seal.vp_m_s, VP_SPREAD)]

    def _buildup_factors(self) -> list[Factor]:
        return [
            *scaled("model.buildups.0.height_m", self.buildups[0].height_m, 0.2),
            *scaled("model.carbonate.vp_m_s", self.carbonate.vp_m_s, 0.1),
        ]

    @property
    def _reference_x(self) -> Array:
        return self.x[[np.abs(self.x - self.buildups[0].x_m).argmin()]]

    def _earth(self, conditions: Conditions, x: Array) -> Earth:
        body, fold = self.carbonate, self.fold
        crest = self.buildups[0].x_m if fold.x_m is None else fold.x_m
        top = per_case(self.depth_m) - mound(x, crest, fold.height_m, fold.width_m)
        carbonate_top = per_case(body.base_m - body.platform_m) - self.relief(x)
        seal, sand = self._rocks(conditions)
        earth = buildup_earth(
            [(layer.material(), layer.thickness_m) for layer in self.cover],
            seal,
            Material.from_velocities(body.vp_m_s, body.vs_m_s, body.rho_g_cc * G_CC),
            sand,
            [carbonate_top, body.base_m, top, top + per_case(self.gross_thickness(conditions))],
            x,
        )
        return self._with_contact(earth, conditions, self.depth_m - np.maximum(fold.height_m, 0))
