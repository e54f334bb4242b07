"""The rock of `model=well`: the zone as it was logged, and with another fluid in it."""

from collections.abc import Callable
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._models.stress import USUAL_EXPONENT, EffectivePressure, StressExponent, StressLaw
from runners._scenario.conditions import Conditions
from runners._scenario.fluids import PhaseSet
from runners._settings.units import G_CC, Fraction, Thickness
from runners._wells.conditions import USUAL_ROCK_KG_M3, lithostatic_mpa, zone_conditions
from runners._wells.pore_fluid import USUAL_SW
from runners._wells.rock_logs import shares
from runners._wells.zone import ZonedLogs, ZoneSettings, zoned_logs
from studymodels._arrays import Array, Values
from studymodels.earth._earth import per_case
from studymodels.rock import Fluid, Material, mix_fluids
from studymodels.wells import density_porosity
from studymodels.wells._petrophysics import mineral_of
from studymodels.wells._prediction import in_situ
from studymodels.wells._zone import LoggedRock

Scale = Annotated[float, Field(ge=0.5, le=1.5)]
FrameScale = Annotated[float, Field(ge=0.25, le=4)]


class WellRock(ZoneSettings):
    in_situ_sw: Fraction | None
    """Water saturation when the zone was logged. Null takes the logs', or 0.2 for oil and 0.1 for gas."""
    shale_cutoff: Fraction
    """Samples with more shale than this keep their logged values."""
    backus_m: Annotated[float, Field(gt=0, le=500)] | None
    """Length of a running Backus average that upscales the logs; null for none."""
    thickness_m: Thickness | None
    """Stretches the zone to this vertical thickness; null keeps the logged one."""
    contact_m: Thickness | None = None
    """Vertical depth of a fluid contact under the top of the zone, with brine beneath; null for none."""
    effective_pressure_mpa: EffectivePressure | None = None
    """Overburden less pore pressure when the zone was logged; null estimates it from the depth."""
    stress_exponent: StressExponent = USUAL_EXPONENT
    """How strongly its frame follows a scenario's change of pressure: 0 not at all, 1/3 as loose sand."""
    porosity_scale: Scale
    """Multiplies the zone's porosity, which changes its frame and its density."""
    clay_change: Annotated[float, Field(ge=-1, le=1)]
    """Is added to the zone's shale fraction, which changes its mineral and its frame."""
    frame_scale: FrameScale = 1.0
    """Multiplies both moduli of the zone's dry frame, as cement would."""
    vs_scale: Scale
    """Multiplies the zone's Vs log, for an error in its measurement or prediction."""
    seal_vp_scale: Scale
    """Multiplies Vp above and under the zone."""
    seal_vs_scale: Scale = 1.0
    """Multiplies Vs above and under the zone."""
    seal_rho_scale: Scale = 1.0
    """Multiplies the density above and under the zone."""

    def implied_phases(self) -> dict[str, float]:
        """The keys of `phases` that follow from the well. The example was made at their defaults."""
        if self.path is None:
            return {}
        implied = zone_conditions(zoned_logs(self))
        return {"phases.temperature_c": implied.temperature_c, "phases.pressure_mpa": implied.pressure_mpa}

    def assumed_sw(self, logs: ZonedLogs) -> Values | None:
        """The water saturation in place, unless it comes from the logs."""
        if logs.in_situ == "brine":
            return 1.0
        if self.in_situ_sw is not None:
            return self.in_situ_sw
        return USUAL_SW[logs.in_situ] if logs.fluid.sw is None else None

    def takes_fluid(self, logs: ZonedLogs, rows: slice = slice(None)) -> Array:
        """Whether each sample of the zone is reservoir, by (case, sample)."""
        return logs.shale[logs.zone][rows] <= per_case(self.shale_cutoff)

    def logged_sw(self, logs: ZonedLogs, rows: slice = slice(None)) -> Array:
        """By (case, sample of the zone). An assumed hydrocarbon is only in the reservoir."""
        if (assumed := self.assumed_sw(logs)) is not None:
            return np.where(self.takes_fluid(logs, rows), per_case(assumed), 1.0)
        assert logs.fluid.sw is not None
        return logs.fluid.sw[None, rows]

    def logged_rock(self, logs: ZonedLogs, phases: PhaseSet, rows: slice = slice(None)) -> LoggedRock:
        """Some samples of the zone as they were logged, by (case, sample)."""

        def part(log: Array) -> Array:
            return log[logs.zone][rows]

        vp, vs, rho = map(part, (logs.vp, logs.vs, logs.rho))
        brine, oil, gas = (_by_case(phase) for phase in (phases.brine, phases.oil, phases.gas))
        hydrocarbon = 1 - self.logged_sw(logs, rows)
        so, sg = (0.0, hydrocarbon) if logs.in_situ == "gas" else (hydrocarbon, 0.0)
        fluid = mix_fluids(brine, oil, gas, so, sg)
        lithology = shares(part(logs.clean_rock), part(logs.shale))
        mineral, porosity = mineral_of(lithology), logs.in_zone("porosity")[rows]

        # A prediction that no log of this pay calibrates is made again, with the run's own fluid.
        filled, in_pay = (logs.filled["vs"], logs.filled["rho"]), part(logs.pay.saturation) > 0
        again = [
            (part(log.error) > 0) & ~part(log.unrepaired) & ~(in_pay & part(log.calibrated)) for log in filled
        ]
        if logs.in_situ != "brine" and np.any(again):
            vs, rho = np.where(again, np.nan, [vs, rho])
            scales = part(filled[0].scale), part(filled[1].scale)
            vs, rho, porosity = in_situ(vp, vs, rho, porosity, lithology, fluid, brine, scales)
        porosity = np.where(np.isnan(porosity), density_porosity(rho, mineral.rho, fluid.rho), porosity)
        logged = Material.from_velocities(vp, vs * per_case(self.vs_scale), rho)
        return LoggedRock(logged, mineral, porosity, fluid)

    def replacer(self, logs: ZonedLogs, conditions: Conditions) -> Callable[[slice], tuple[Material, Array]]:
        """Gives some samples of the zone in the scenario, and which Gassmann's equation cannot explain."""
        fluid, stress = _by_case(conditions.fluid), None
        brine = None if self.contact_m is None else _by_case(conditions.water_leg.fluid)
        if np.any(change := conditions.scenario.pore_pressure_change_mpa):
            ratio = self.pressure_ratio(logs, change, conditions.phases.conditions()[1])
            stress = per_case(ratio), per_case(self.stress_exponent)

        def replaced(rows: slice) -> tuple[Material, Array]:
            clean_rock, shale = logs.clean_rock[logs.zone][rows], logs.shale[logs.zone][rows]
            mineral = mineral_of(shares(clean_rock, np.clip(shale + per_case(self.clay_change), 0, 1)))
            logged = self.logged_rock(logs, conditions.phase_set, rows)
            changes = per_case(self.porosity_scale), self.takes_fluid(logs, rows), per_case(self.frame_scale)
            filled, unexplained = logged.changed(fluid, mineral, *changes, stress)
            if brine is not None:
                wet, _ = logged.changed(brine, mineral, *changes, stress)
                filled = _cut_by_contact(filled, wet, self.trapped_share(logs, rows))
            return filled, unexplained

        return replaced

    def trapped_share(self, logs: ZonedLogs, rows: slice = slice(None)) -> Array:
        """How much of each sample lies above the contact once the zone is stretched, by (case, sample)."""
        sizes = logs.zone_thicknesses
        if self.contact_m is None:
            return np.ones((1, len(sizes)))[:, rows]
        stretch = (
            1.0 if self.thickness_m is None else np.maximum(per_case(self.thickness_m) / sizes.sum(), 1e-12)
        )
        tops = np.cumsum(sizes) - sizes
        return np.clip(
            (per_case(self.contact_m) / stretch - tops[rows]) / np.maximum(sizes[rows], 1e-9), 0, 1
        )

    def pressure_ratio(self, logs: ZonedLogs, change_mpa: Values, pore_mpa: Values = np.nan) -> Values:
        """The effective pressure after the change, over the logged one; NaN if that is not positive."""
        effective = self._effective_mpa(logs, pore_mpa)
        return 1 - change_mpa / np.where(np.greater(effective, 0), effective, np.nan)

    def stress_law(self, pore_mpa: Values = np.nan) -> StressLaw:
        logs, basis = zoned_logs(self), ""
        effective = float(self._effective_mpa(logs, pore_mpa))
        if self.effective_pressure_mpa is None:
            weight = lithostatic_mpa(logs)
            basis = (
                f"{weight:.3g} MPa from rock of {USUAL_ROCK_KG_M3 / G_CC:g} g/cc, less "
                f"{weight - effective:.3g} MPa in the pores; "
            )
        return StressLaw(self.config_key, effective, self.stress_exponent, basis)

    def _effective_mpa(self, logs: ZonedLogs, pore_mpa: Values) -> Values:
        """A pore pressure of NaN is hydrostatic."""
        if self.effective_pressure_mpa is not None:
            return self.effective_pressure_mpa
        return lithostatic_mpa(logs) - np.where(
            np.isnan(pore_mpa), zone_conditions(logs).pressure_mpa, pore_mpa
        )


def _cut_by_contact(above: Material, under: Material, share: Array) -> Material:
    """The sample that a contact cuts is Backus's average of its two parts, which share a shear modulus."""
    upper, lower = (rock.k + 4 / 3 * rock.g for rock in (above, under))
    k = 1 / (share / upper + (1 - share) / lower) - 4 / 3 * above.g
    return Material(k, above.g, share * above.rho + (1 - share) * under.rho)


def _by_case(fluid: Fluid) -> Fluid:
    return Fluid(per_case(fluid.k), per_case(fluid.rho))
