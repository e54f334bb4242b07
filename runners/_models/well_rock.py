"""The rock of `model=well`: the zone as it was logged, and with another fluid in it."""

from typing import Annotated

import numpy as np
from pydantic import Field

from runners._scenario.fluids import PhaseSet, Scenario
from runners._settings.units import Fraction, Thickness
from runners._wells.zone import ZonedLogs, ZoneSettings
from studymodels._arrays import Array, Values
from studymodels._interpolation import bridged
from studymodels.earth._earth import per_case
from studymodels.rock import Fluid, Material, mix_fluids
from studymodels.wells import density_porosity
from studymodels.wells._petrophysics import brine_vs, in_situ_vs, mineral_of
from studymodels.wells._zone import LoggedRock

Scale = Annotated[float, Field(ge=0.5, le=1.5)]
# Those of the standard scenarios, for a well with no saturation log.
_USUAL_SW = {"oil": 0.2, "gas": 0.1}


class WellRock(ZoneSettings):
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
        sw = bridged(logs.in_zone("sw"), depth)[None] if assumed is None else per_case(assumed)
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
