"""`model=isolated`, `laminated` and `wedge`."""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from runners._folder.recorder import Recorder
from runners._models import causes
from runners._models.base import Model
from runners._models.bed_well import KEY as WELL_KEY
from runners._models.bed_well import BedWell
from runners._models.bed_well_record import record_bed_well
from runners._models.logged_factors import logged_factors
from runners._models.reservoir import Reservoir
from runners._models.sand import OtherRock, Sand, Shale, other_rock_causes
from runners._models.stress import StressLaw
from runners._scenario.conditions import Conditions, Scenarios
from runners._scenario.fluids import BRINE, Phases
from runners._settings.base import BadValueError
from runners._settings.causes import Cause
from runners._settings.correlations import Correlation
from runners._settings.factors import Factor, around, scaled
from runners._settings.units import Thickness
from runners._wells.zone import ZonedLogs
from studymodels._arrays import Array, Values
from studymodels.earth import Earth, isolated_bed, laminated_bed, wedge
from studymodels.earth._beds import with_water_leg
from studymodels.rock import Material


class Bed(Sand, Model):
    thickness_key = "model.thickness_m"

    thickness_m: Thickness | None
    """Gross thickness; for a wedge, that of its thick end."""
    thickness_tuning: Annotated[float, Field(ge=0, le=1000)] | None
    """Gross thickness as a multiple of the brine case's tuning thickness, in place of `thickness_m`."""
    depth_m: Annotated[float, Field(gt=0, le=20_000)]
    """Depth of the top. It sets times and offsets, but not pressure or temperature."""
    contact_m: Thickness | None = None
    """Depth of a flat fluid contact under the top, with brine beneath; null for none."""
    seal: Shale

    @model_validator(mode="after")
    def _check_thickness(self) -> Self:
        if self.thickness_m is None and self.thickness_tuning is None:
            raise BadValueError("thickness_m", None, "give it, or thickness_tuning")
        return self

    def gross_thickness(self, conditions: Conditions) -> Values:
        if self.thickness_m is not None:
            return self.thickness_m
        assert self.thickness_tuning is not None
        slowness = self._brine_slowness(*self._rocks(conditions.with_scenario(BRINE)))
        return conditions.wavelet.tuning_time_s / (2 * slowness) * self.thickness_tuning

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        return [
            *self._thickness_factors(float(np.squeeze(self.gross_thickness(scenarios[scenarios.baseline])))),
            *self._rock_factors(),
            *scenarios.saturation_factors(),
        ]

    def _rocks(self, conditions: Conditions) -> tuple[Material, Material]:
        """The seal, and the sand in this scenario."""
        return self.seal.material(), self.sand(conditions.fluid, conditions.scenario.pore_pressure_change_mpa)

    def _with_contact(self, earth: Earth, conditions: Conditions, crest_m: Values) -> Earth:
        """The target's layers are sand and shale by turns."""
        if self.contact_m is None:
            return earth
        sands = range(earth.target, earth.target_end, 2)
        return with_water_leg(earth, sands, self._rocks(conditions.water_leg)[1], crest_m + self.contact_m)

    def _stress_law(self, phases: Phases) -> StressLaw | None:
        return self.sand_stress_law()

    def _sand_porosity(self, conditions: Conditions) -> Values:
        return self.porosity

    def _typical_rock(self, conditions: Conditions) -> Reservoir | None:
        return self.typical_sand(conditions.scenario.pore_pressure_change_mpa)

    def _rock_origin(self) -> str:
        return "calibrated to published case figures"

    def _rock_parts(self) -> dict[str, tuple[str, ...]]:
        frame = tuple(key for key in Sand.model_fields if key not in ("porosity", "clay"))
        seal = ("seal.vp_m_s", "seal.vs_m_s", "seal.rho_g_cc")
        return {"the sand's frame": frame, "the seal": seal}

    def _rock_factors(self) -> list[Factor]:
        return [*self.sand_factors(), *self.seal.factors("model.seal")]

    def _causes(self, scenarios: Scenarios) -> list[Cause]:
        brine = scenarios[scenarios.baseline]
        return [
            *self._rock_causes(brine),
            causes.thickness("model.thickness_m", float(np.squeeze(self.gross_thickness(brine)))),
            causes.anisotropy("model.seal.", self.seal.epsilon, self.seal.delta),
        ]

    def _rock_causes(self, conditions: Conditions) -> list[Cause]:
        return [
            *self.sand_causes(),
            causes.velocities("seal velocities", "seal", "model.seal", self.seal.material()),
        ]

    def _thickness_factors(self, thickness_m: float) -> list[Factor]:
        return scaled("model.thickness_m", thickness_m, 0.5)

    def _rock_properties(self, conditions: Conditions, earth: Earth) -> Mapping[str, Array]:
        names = np.array([name.split()[0] for name in earth.names])
        is_trapped = np.isin(names, ["sand", "reservoir"])
        is_sand = is_trapped | np.char.startswith(earth.names, "water leg")
        hydrocarbon = conditions.scenario.saturation
        porosity = self._sand_porosity(conditions)
        return {"porosity": np.where(is_sand, porosity, np.nan), "saturation": is_trapped * hydrocarbon}

    def _brine_slowness(self, seal: Material, sand: Material) -> Values:
        return 1 / sand.vp


class ThinBed(Bed):
    """A bed whose rock may come from a well."""

    well: BedWell | None = None
    """A zone of a well that gives the sand and the seal, in place of the keys above; null for none."""
    other_rock: OtherRock | None = None

    def check(self, scenarios: Scenarios) -> None:
        if self.well:
            self.well.check(scenarios.phases.build())
        super().check(scenarios)

    def _stress_law(self, phases: Phases) -> StressLaw | None:
        if self.other_rock:
            return None
        return self.well.zone.stress_law() if self.well else super()._stress_law(phases)

    def _logs(self) -> ZonedLogs | None:
        return self.well.logs if self.well else None

    def _rocks(self, conditions: Conditions) -> tuple[Material, Material]:
        if self.well:
            seal = self.well.seal().with_anisotropy(self.seal.epsilon, self.seal.delta)
            sand = self.well.sand(conditions)
        else:
            seal, sand = super()._rocks(conditions)
        return seal, self.other_rock.material() if self.other_rock else sand

    def _sand_porosity(self, conditions: Conditions) -> Values:
        return self.well.changed_sand(conditions.phase_set).porosity if self.well else self.porosity

    def _typical_rock(self, conditions: Conditions) -> Reservoir | None:
        if self.other_rock:
            return None
        return (
            self.well.stressed_sand(conditions).reservoir if self.well else super()._typical_rock(conditions)
        )

    def _rock_origin(self) -> str:
        return Model._rock_origin(self) if self.well else super()._rock_origin()

    def _rock_parts(self) -> dict[str, tuple[str, ...]]:
        if self.well:
            return {"the well": ("well.path",)} if self.well.path is None else {}
        parts = super()._rock_parts()
        return {"the seal": parts["the seal"]} if self.other_rock else parts

    def _rock_factors(self) -> list[Factor]:
        return (
            [*self.well.sand_factors(), *self.well.seal_factors()] if self.well else super()._rock_factors()
        )

    def _rock_causes(self, conditions: Conditions) -> list[Cause]:
        rocks = other_rock_causes(self._rocks(conditions)[0])
        if not self.well:
            return [*super()._rock_causes(conditions), *rocks]
        porosity = float(self.well.dry_sand(conditions.phase_set).porosity)
        return [
            *causes.logged_reservoir(WELL_KEY, self.well, porosity),
            causes.logged_seal(WELL_KEY, self.well),
            *rocks,
        ]

    def _logged_factors(self, scenarios: Scenarios) -> tuple[list[Factor], list[Correlation]] | None:
        if not (well := self.well):
            return None
        seal_rows = well.beside(well.logs)[0]
        return logged_factors(WELL_KEY, dict(well), well.zone, well.logs, scenarios.phases.build(), seal_rows)

    def _idle_keys(self) -> dict[str, str]:
        if self.well:
            logged = [*Sand.model_fields, "seal.vp_m_s", "seal.vs_m_s", "seal.rho_g_cc"]
            return dict.fromkeys(logged, "the sand and the seal come from model.well")
        if self.other_rock:
            return dict.fromkeys(Sand.model_fields, "model.other_rock takes the place of the sand")
        return super()._idle_keys()

    def _implied_keys(self) -> dict[str, float]:
        if not self.well:
            return {}
        depth = round(float(self.well.logs.limits_tvd[0]), 1)
        return {"model.depth_m": depth} if depth > 0 else {}

    def _record(self, scenarios: Scenarios, run: Recorder) -> None:
        if self.well and not run.is_sample:
            record_bed_well(self.well, scenarios, run)


class Isolated(ThinBed):
    def earth(self, conditions: Conditions) -> Earth:
        earth = isolated_bed(*self._rocks(conditions), self.depth_m, self.gross_thickness(conditions))
        return self._with_contact(earth, conditions, self.depth_m)


class Laminated(ThinBed):
    net_to_gross: Annotated[float, Field(gt=0, le=1)]
    """Sand's share of the gross thickness."""
    sands: Annotated[int, Field(ge=1, le=10_000)]
    """The number of equal sands."""

    def earth(self, conditions: Conditions) -> Earth:
        rocks, thickness = self._rocks(conditions), self.gross_thickness(conditions)
        earth = laminated_bed(*rocks, self.depth_m, thickness, self.net_to_gross, self.sands)
        return self._with_contact(earth, conditions, self.depth_m)

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        net = self.net_to_gross
        return [*super().default_factors(scenarios), *around("model.net_to_gross", net, 0.2, net / 2, 1)]

    def _brine_slowness(self, seal: Material, sand: Material) -> Values:
        net = 1 if self.sands == 1 else self.net_to_gross
        return net / sand.vp + (1 - net) / seal.vp


class Wedge(ThinBed):
    scalar_keys = frozenset({"length_m"})

    length_m: Annotated[float, Field(gt=0, le=1e6)]
    """Distance from the tip to the thick end."""
    traces: Annotated[int, Field(ge=2, le=20_000)]
    """The number of columns."""

    def earth(self, conditions: Conditions) -> Earth:
        return self._wedge(conditions, np.linspace(0, self.length_m, self.traces))

    def reference_column(self, earth: Earth) -> int:
        return earth.shape[1] - 1

    def reference_earth(self, conditions: Conditions) -> Earth:
        return self._wedge(conditions, np.array([0, self.length_m])).columns([1])

    def _thickness_factors(self, thickness_m: float) -> list[Factor]:
        """Anywhere along the wedge, but for its very tip, which has no event to pick."""
        return around("model.thickness_m", thickness_m, 0.99 * thickness_m, most=thickness_m)

    def _wedge(self, conditions: Conditions, x: Array) -> Earth:
        rocks = self._rocks(conditions)
        water_leg = None if self.contact_m is None else self._rocks(conditions.water_leg)[1]
        return wedge(*rocks, self.depth_m, self.gross_thickness(conditions), x, self.contact_m, water_leg)
