"""`model=well`: a well's logs, with the fluid of one zone replaced."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._models import causes
from runners._models.base import Model
from runners._models.drilling import Drilling
from runners._models.logged_factors import SEAL_M, logged_factors
from runners._models.reservoir import Reservoir, median_reservoir
from runners._models.sand import OtherRock, other_rock_causes
from runners._models.stress import StressLaw
from runners._models.well_doubts import record_doubts
from runners._models.well_record import record_well
from runners._models.well_rock import WellRock
from runners._scenario.conditions import Conditions, Scenarios
from runners._scenario.fluids import Phases
from runners._settings.causes import Cause
from runners._settings.correlations import Correlation
from runners._settings.factors import Factor, around, scaled
from runners._settings.units import Thomsen
from runners._wells.conditioner import brine_porosity
from runners._wells.rock_logs import shares
from runners._wells.zone import ZonedLogs, ZoneSettings, zoned_logs
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.earth._earth import per_case, with_uniform_target
from studymodels.earth._logs import Blocks, blocked, joined, log_earth
from studymodels.rock import Material, drain
from studymodels.wells._petrophysics import mineral_of

# A batch takes the zone in pieces of about this many samples, so that its memory does not grow with the zone.
_PIECE_SAMPLES = 32


class Well(WellRock, Model):
    scalar_keys = frozenset(ZoneSettings.model_fields)
    thickness_key = "model.thickness_m"

    shale_epsilon: Thomsen = 0
    """Thomsen's ε of pure shale. Each layer has it in proportion to its shale fraction."""
    shale_delta: Thomsen = 0
    """Thomsen's δ, likewise."""
    other_rock: OtherRock | None = None

    def earth(self, conditions: Conditions) -> Earth:
        return self._earth_of(zoned_logs(self), conditions)

    def _earth_of(self, logs: ZonedLogs, conditions: Conditions) -> Earth:
        replaced = self.replacer(logs, conditions)
        size = logs.block_samples * -(-_PIECE_SAMPLES // logs.block_samples)
        pieces = []
        for start in range(0, len(logs.zone_thicknesses), size):
            rows = slice(start, start + size)
            filled, _ = replaced(rows)
            samples = Blocks(
                logs.zone_thicknesses[rows], *map(np.asarray, (filled.vp, filled.vs, filled.rho))
            )
            pieces.append(blocked(samples, logs.block_samples))
        vp, vs, rho = map(per_case, (self.seal_vp_scale, self.seal_vs_scale, self.seal_rho_scale))
        above, below = (
            Blocks(part.thickness, part.vp * vp, part.vs * vs, part.rho * rho) for part in logs.surroundings
        )
        earth = log_earth(above, joined(pieces), below, logs.limits_tvd[0], self.thickness_m, self.backus_m)
        if np.any(self.shale_epsilon) or np.any(self.shale_delta):
            epsilon, delta = (
                per_case(v)[..., None] * logs.layer_shale for v in (self.shale_epsilon, self.shale_delta)
            )
            earth = replace(earth, epsilon=epsilon, delta=delta)
        return with_uniform_target(earth, self.other_rock.material()) if self.other_rock else earth

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        logs = zoned_logs(self)
        assumed = self.assumed_sw(logs) if logs.in_situ != "brine" else None
        thickness = logs.zone_thicknesses.sum() if self.thickness_m is None else self.thickness_m
        return [
            *scaled("model.thickness_m", thickness, 0.25),
            *around("model.porosity_scale", self.porosity_scale, 0.1, 0.5, 1.5),
            *around("model.clay_change", self.clay_change, 0.05, -1, 1),
            *around("model.vs_scale", self.vs_scale, 0.03 if logs.has("vs") else 0.08, 0.5, 1.5),
            *([] if assumed is None else around("model.in_situ_sw", float(assumed), 0.1, 0, 1)),
            *scenarios.saturation_factors(),
            *around("model.seal_vp_scale", self.seal_vp_scale, 0.03, 0.5, 1.5),
            *around("model.seal_vs_scale", self.seal_vs_scale, 0.05, 0.5, 1.5),
            *around("model.seal_rho_scale", self.seal_rho_scale, 0.02, 0.5, 1.5),
        ]

    def _causes(self, scenarios: Scenarios) -> list[Cause]:
        logs, brine = zoned_logs(self), scenarios[scenarios.baseline]
        earth, porosity = self.earth(brine), np.nanmedian(self.logged_rock(logs, brine.phase_set).porosity)
        above = earth.top_interface()[0]
        return [
            *causes.logged_reservoir("model", self, max(float(porosity), 0.01)),
            causes.thickness("model.thickness_m", earth.target_thickness.item()),
            causes.logged_seal("model", self),
            causes.anisotropy("model.shale_", self.shale_epsilon, self.shale_delta),
            *other_rock_causes(Material(*(np.ravel(v)[0] for v in (above.k, above.g, above.rho)))),
        ]

    def _logged_factors(self, scenarios: Scenarios) -> tuple[list[Factor], list[Correlation]]:
        logs = zoned_logs(self)
        seal_rows = np.flatnonzero(
            logs.tvd[: logs.zone.start] >= min(logs.limits_tvd[0] - SEAL_M, logs.tvd[logs.zone.start - 1])
        )
        return logged_factors("model", dict(self), self, logs, scenarios.phases.build(), seal_rows)

    def _record(self, scenarios: Scenarios, run: Recorder) -> None:
        if not run.is_sample:
            record_well(self, scenarios, run)

    def _typical_rock(self, conditions: Conditions) -> Reservoir | None:
        if self.other_rock:
            return None
        logs, phases = zoned_logs(self), conditions.phase_set
        wet, unexplained = self.replacer(logs, conditions.water_leg)(slice(None))
        shale = np.clip(logs.shale[logs.zone] + self.clay_change, 0, 1)
        mineral = mineral_of(shares(logs.clean_rock[logs.zone], shale))
        porosity = self.porosity_scale * self.logged_rock(logs, phases).porosity
        with np.errstate(all="ignore"):
            dry = drain(wet, mineral, conditions.water_leg.fluid, porosity)
        return median_reservoir(mineral, dry, porosity, self.takes_fluid(logs) & ~unexplained)

    def _rock_parts(self) -> dict[str, tuple[str, ...]]:
        return {"the well": ("path",)} if self.path is None else {}

    def _record_doubts(self, scenarios: Scenarios, a_and_b: Callable[[Earth], Array], run: Recorder) -> None:
        if not run.is_sample:
            record_doubts(
                self,
                lambda logs, fluid: a_and_b(self._earth_of(logs, scenarios[fluid]))[:, 0],
                list(scenarios.fluids),
                run,
            )

    def _stress_law(self, phases: Phases) -> StressLaw | None:
        return None if self.other_rock else self.stress_law(phases.conditions()[1])

    def _logs(self) -> ZonedLogs:
        return zoned_logs(self)

    def _implied_keys(self) -> dict[str, float]:
        return self.implied_phases()

    def _drilling(self, conditions: Conditions, earth: Earth) -> Drilling:
        """The logs have their own noise."""
        drilling = Drilling.at(self.reference_column(earth), earth, log_noise=0.0)
        return replace(drilling, columns={zoned_logs(self).read.name: self.reference_column(earth)})

    def _rock_properties(self, conditions: Conditions, earth: Earth) -> Mapping[str, Array]:
        """The logs at the middle of each layer, allowing for any stretch of the zone."""
        logs, tops = zoned_logs(self), earth.top_depth[0, 0]
        middle, limits = tops + earth.thickness[0, 0] / 2, tops[[earth.target, earth.target_end]]
        tvd = middle + np.interp(middle, limits, logs.limits_tvd - limits)
        porosity = logs.read.curves.get("porosity", logs.tvd * np.nan)
        porosity = np.where(
            np.isnan(porosity), brine_porosity(logs.rho, mineral_of(logs.lithology).rho), porosity
        )
        porosity[logs.zone] = self.porosity_scale * np.ravel(
            self.logged_rock(logs, conditions.phase_set).porosity
        )
        saturation = 1 - np.nan_to_num(logs.read.curves.get("sw", logs.tvd * np.nan), nan=1.0)
        reservoir, trapped = self.takes_fluid(logs)[0], self.trapped_share(logs)[0]
        saturation[logs.zone][reservoir] = conditions.scenario.saturation * trapped[reservoir]
        return {
            "porosity": np.interp(tvd, logs.tvd, porosity),
            "saturation": np.interp(tvd, logs.tvd, saturation),
        }
