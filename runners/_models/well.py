"""`model=well`: a well's logs, with the fluid of one zone replaced."""

from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from runners._config.base import Fraction, Thickness
from runners._config.fluids import PhaseSet, Scenario
from runners._models.base import Model
from runners._models.well_record import record_well
from runners._sensitivity.factors import Factor, around, saturation_factors, scaled
from runners._wells.zone import ZonedLogs, ZoneSettings, zoned_logs
from studymodels._arrays import Array, Values
from studymodels.earth import Earth
from studymodels.earth._earth import per_case
from studymodels.earth._logs import Blocks, blocked, joined, log_earth
from studymodels.rock import Fluid, Material, mix_fluids
from studymodels.wells import density_porosity
from studymodels.wells._petrophysics import bridged, brine_vs, in_situ_vs, mineral_of
from studymodels.wells._zone import LoggedRock

if TYPE_CHECKING:
    from runners._config.schema import Config
    from runners._folder.recorder import Recorder

Scale = Annotated[float, Field(ge=0.5, le=1.5)]

# Those of the standard scenarios, for a well with no saturation log.
_USUAL_SW = {"oil": 0.2, "gas": 0.1}
# A batch takes the zone in pieces of about this many samples, so that its memory does not grow with the zone.
_PIECE_SAMPLES = 32


class Well(ZoneSettings, Model):
    scalar_keys = frozenset(ZoneSettings.model_fields)
    thickness_key = "model.thickness_m"

    in_situ_sw: Fraction | None
    """Water saturation when the zone was logged. Null takes the log's, or 0.2 for oil and 0.1 for gas."""
    shale_cutoff: Fraction
    """Samples with more shale than this keep their logged values."""
    backus_m: Annotated[float, Field(gt=0, le=500)] | None
    """Length of a running Backus average that upscales the logs; null for none."""
    thickness_m: Thickness | None
    """Stretches the zone to this vertical thickness; null keeps the logged one."""
    porosity_scale: Scale
    """Multiplies the zone's porosity, which changes its frame and its density."""
    clay_change: Annotated[float, Field(ge=-1, le=1)]
    """Is added to the zone's shale fraction, which changes its mineral and its frame."""
    vs_scale: Scale
    """Multiplies the zone's Vs log, for an error in its measurement or prediction."""
    seal_vp_scale: Scale
    """Multiplies Vp above and under the zone."""

    def earth(self, config: "Config", scenario: Scenario) -> Earth:
        logs, phases = zoned_logs(self), config.phases.build()
        size = logs.block_samples * -(-_PIECE_SAMPLES // logs.block_samples)
        pieces = []
        for start in range(0, len(logs.zone_thicknesses), size):
            rows = slice(start, start + size)
            filled, _ = self.replaced(logs, phases, scenario, rows)
            samples = Blocks(
                logs.zone_thicknesses[rows], *map(np.asarray, (filled.vp, filled.vs, filled.rho))
            )
            pieces.append(blocked(samples, logs.block_samples))
        above, below = (
            part._replace(vp=part.vp * per_case(self.seal_vp_scale)) for part in logs.surroundings
        )
        return log_earth(above, joined(pieces), below, logs.limits_tvd[0], self.thickness_m, self.backus_m)

    def default_factors(self, config: "Config") -> list[Factor]:
        logs = zoned_logs(self)
        assumed = self.assumed_sw(logs) if logs.in_situ != "brine" else None
        thickness = logs.zone_thicknesses.sum() if self.thickness_m is None else self.thickness_m
        return [
            *scaled("model.thickness_m", thickness, 0.25),
            *around("model.porosity_scale", self.porosity_scale, 0.1, 0.5, 1.5),
            *around("model.clay_change", self.clay_change, 0.05, -1, 1),
            *around("model.vs_scale", self.vs_scale, 0.03 if logs.has("vs") else 0.08, 0.5, 1.5),
            *([] if assumed is None else around("model.in_situ_sw", float(assumed), 0.1, 0, 1)),
            *saturation_factors(config.fluids),
            *around("model.seal_vp_scale", self.seal_vp_scale, 0.03, 0.5, 1.5),
        ]

    def record(self, config: "Config", run: "Recorder") -> None:
        if not run.is_sample:
            record_well(self, config, run)

    def assumed_sw(self, logs: ZonedLogs) -> Values | None:
        """The water saturation in place, unless it comes from the log."""
        if logs.in_situ == "brine":
            return 1.0
        if self.in_situ_sw is not None:
            return self.in_situ_sw
        return None if logs.has("sw") else _USUAL_SW[logs.in_situ]

    def logged_sw(self, logs: ZonedLogs) -> Array:
        """By (case, sample of the zone)."""
        assumed, depth = self.assumed_sw(logs), logs.read.depth[logs.zone]
        sw = bridged(depth, logs.in_zone("sw"))[None] if assumed is None else per_case(assumed)
        return np.broadcast_to(sw, (len(sw), len(depth)))

    def logged_rock(self, logs: ZonedLogs, phases: PhaseSet, rows: slice = slice(None)) -> LoggedRock:
        """Some samples of the zone as they were logged, by (case, sample)."""
        depth, vp, vs, rho, shale = (
            log[logs.zone][rows] for log in (logs.read.depth, logs.vp, logs.vs, logs.rho, logs.shale)
        )
        brine, oil, gas = map(_by_case, phases)
        hydrocarbon = 1 - self.logged_sw(logs)[:, rows]
        so, sg = (0.0, hydrocarbon) if logs.in_situ == "gas" else (hydrocarbon, 0.0)
        fluid = mix_fluids(brine, oil, gas, so, sg)
        lithology = self.shares(depth, shale)
        mineral = mineral_of(lithology)

        porosity, predicted = logs.in_zone("porosity")[rows], np.isnan(logs.in_zone("rho")[rows])
        # Gardner's density is that of brine-filled rock, so the fluid in place must still lighten it.
        pore_rho = np.where(predicted, brine.rho, fluid.rho)
        porosity = np.where(np.isnan(porosity), density_porosity(rho, mineral.rho, pore_rho), porosity)
        rho = rho + porosity * (fluid.rho - pore_rho)
        if logs.in_situ != "brine" and not logs.has("vs"):
            vs = vs * in_situ_vs(vp, rho, porosity, lithology, fluid, brine) / brine_vs(vp, lithology)
        logged = Material.from_velocities(vp, vs * per_case(self.vs_scale), rho)
        return LoggedRock(logged, mineral, porosity, fluid)

    def replaced(
        self, logs: ZonedLogs, phases: PhaseSet, scenario: Scenario, rows: slice = slice(None)
    ) -> tuple[Material, Array]:
        """Those samples with the scenario's fluid, and which of them Gassmann's equation cannot explain."""
        depth, shale = logs.read.depth[logs.zone][rows], logs.shale[logs.zone][rows]
        mineral = mineral_of(self.shares(depth, np.clip(shale + per_case(self.clay_change), 0, 1)))
        return self.logged_rock(logs, phases, rows).changed(
            _by_case(scenario.fluid(phases)),
            mineral,
            per_case(self.porosity_scale),
            where=shale <= per_case(self.shale_cutoff),
        )


def _by_case(fluid: Fluid) -> Fluid:
    return Fluid(per_case(fluid.k), per_case(fluid.rho))
