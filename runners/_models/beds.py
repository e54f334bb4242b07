"""`model=isolated`, `laminated` and `wedge`."""

from typing import TYPE_CHECKING, Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from runners._config.base import BadValueError, Thickness
from runners._config.fluids import BRINE, Scenario
from runners._models.base import Model
from runners._models.sand import Sand, Shale
from runners._sensitivity.factors import Factor, around, saturation_factors, scaled
from studymodels._arrays import Array, Values
from studymodels.earth import Earth, isolated_bed, laminated_bed, wedge
from studymodels.rock import Material

if TYPE_CHECKING:
    from runners._config.schema import Config


class Bed(Sand, Model):
    thickness_key = "model.thickness_m"

    thickness_m: Thickness | None
    """Gross thickness; for a wedge, that of its thick end."""
    thickness_tuning: Annotated[float, Field(ge=0, le=1000)] | None
    """Gross thickness as a multiple of the brine case's tuning thickness, in place of `thickness_m`."""
    depth_m: Annotated[float, Field(gt=0, le=20_000)]
    """Depth of the top. It sets times and offsets, but not pressure or temperature."""
    seal: Shale

    @model_validator(mode="after")
    def _check_thickness(self) -> Self:
        if self.thickness_m is None and self.thickness_tuning is None:
            raise BadValueError("thickness_m", None, "give it, or thickness_tuning")
        return self

    def gross_thickness(self, config: "Config") -> Values:
        if self.thickness_m is not None:
            return self.thickness_m
        assert self.thickness_tuning is not None
        slowness = self._brine_slowness(self._filled(config, BRINE))
        return config.wavelet.build().tuning_time_s / (2 * slowness) * self.thickness_tuning

    def default_factors(self, config: "Config") -> list[Factor]:
        return [
            *scaled("model.thickness_m", float(np.squeeze(self.gross_thickness(config))), 0.5),
            *around("model.porosity", self.porosity, 0.03, self.porosity / 2, self.highest_porosity),
            *around("model.clay", self.clay, 0.05, 0, 1),
            *saturation_factors(config.fluids),
            *scaled("model.seal.vp_m_s", self.seal.vp_m_s, 0.03),
        ]

    def _filled(self, config: "Config", scenario: Scenario) -> Material:
        return self.sand(scenario.fluid(config.phases.build()))

    def _brine_slowness(self, sand: Material) -> Values:
        return 1 / sand.vp


class Isolated(Bed):
    def earth(self, config: "Config", scenario: Scenario) -> Earth:
        sand = self._filled(config, scenario)
        return isolated_bed(self.seal.material(), sand, self.depth_m, self.gross_thickness(config))


class Laminated(Bed):
    net_to_gross: Annotated[float, Field(gt=0, le=1)]
    """Sand's share of the gross thickness."""
    sands: Annotated[int, Field(ge=1, le=10_000)]
    """The number of equal sands."""

    def earth(self, config: "Config", scenario: Scenario) -> Earth:
        rocks = self.seal.material(), self._filled(config, scenario)
        return laminated_bed(
            *rocks, self.depth_m, self.gross_thickness(config), self.net_to_gross, self.sands
        )

    def default_factors(self, config: "Config") -> list[Factor]:
        net = self.net_to_gross
        return [*super().default_factors(config), *around("model.net_to_gross", net, 0.2, net / 2, 1)]

    def _brine_slowness(self, sand: Material) -> Values:
        net = 1 if self.sands == 1 else self.net_to_gross
        return net / sand.vp + (1 - net) / self.seal.vp_m_s


class Wedge(Bed):
    scalar_keys = frozenset({"length_m"})

    length_m: Annotated[float, Field(gt=0, le=1e6)]
    """Distance from the tip to the thick end."""
    traces: Annotated[int, Field(ge=2, le=20_000)]
    """The number of columns."""
    contact_m: Thickness | None
    """Depth of a flat fluid contact under the top, with brine beneath; null for none."""

    def earth(self, config: "Config", scenario: Scenario) -> Earth:
        return self._wedge(config, scenario, np.linspace(0, self.length_m, self.traces))

    def reference_column(self, earth: Earth) -> int:
        return earth.shape[1] - 1

    def reference_earth(self, config: "Config", scenario: Scenario) -> Earth:
        return self._wedge(config, scenario, np.array([0, self.length_m])).columns([1])

    def _wedge(self, config: "Config", scenario: Scenario, x: Array) -> Earth:
        rocks = self.seal.material(), self._filled(config, scenario)
        water_leg = None if self.contact_m is None else self._filled(config, BRINE)
        return wedge(*rocks, self.depth_m, self.gross_thickness(config), x, self.contact_m, water_leg)
