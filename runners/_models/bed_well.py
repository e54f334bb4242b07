"""`model.well`: the sand and the seal of a bed model, taken from a zone of a well."""

import re
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from runners._io.wells.deviation import DeviationFile
from runners._io.wells.logs import LogOptions
from runners._models import elastic_factors as spreads
from runners._models.reservoir import Reservoir
from runners._models.stress import USUAL_EXPONENT, EffectivePressure, StressExponent
from runners._models.well_rock import FrameScale, Scale, WellRock
from runners._scenario.conditions import Conditions
from runners._scenario.fluids import PhaseSet
from runners._settings.base import InputFile
from runners._settings.errors import InputError
from runners._settings.factors import Factor, around
from runners._settings.units import Fraction
from runners._wells.rock_logs import Depth, RockOptions
from runners._wells.zone import ZonedLogs, ZoneSettings, zoned_logs
from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.earth._logs import sample_thicknesses
from studymodels.rock import Material
from studymodels.wells._petrophysics import mineral_of
from studymodels.wells._zone import LoggedRock

KEY = "model.well"
# A batch takes the zone in pieces of this many samples, so that its memory does not grow with the zone.
_PIECE_SAMPLES = 128


class _Zone(WellRock):
    config_key: ClassVar[str] = KEY


@dataclass(frozen=True)
class DrySand:
    """One uniform rock that stands for a zone's sand. Its values are by case."""

    frame: Material
    porosity: Values
    lithology: dict[str, Values]
    taken: Array
    """By sample of the zone, whether it is part of the first case's rock."""

    @property
    def reservoir(self) -> Reservoir:
        return Reservoir(mineral_of(self.lithology), self.frame, float(self.porosity))


class BedWell(LogOptions, RockOptions):
    """The zone of a well that gives a bed its sand and its seal."""

    scalar_keys = frozenset({*ZoneSettings.model_fields, "seal_m", "shale_cutoff"})

    path: InputFile | None = None
    """The logs: LAS or delimited text. Null is the generated example well."""
    deviation: DeviationFile | None = None
    """The deviation survey; null for a vertical well."""
    top_m: Depth | None = None
    """Measured depth of the top of the sand. Only the example needs none."""
    base_m: Depth | None = None
    """Measured depth of its base."""
    in_situ: Literal["brine", "oil", "gas"] | None = None
    """What the zone held when it was logged. Null is brine, unless the saturation log says otherwise."""
    in_situ_sw: Fraction | None = None
    """Water saturation when the zone was logged. Null takes the log's, or 0.2 for oil and 0.1 for gas."""
    shale_cutoff: Fraction = 0.5
    """Samples with more shale than this are left out of the sand, and those with less out of a shale seal."""
    seal_m: Annotated[float, Field(gt=0, le=1000)] = 20
    """The seal is the average of this vertical thickness above the zone."""
    porosity_scale: Scale = 1
    """Multiplies the sand's porosity, which changes its frame and its density."""
    clay_change: Annotated[float, Field(ge=-1, le=1)] = 0
    """Is added to the sand's shale fraction, which changes its mineral and its frame."""
    frame_scale: FrameScale = 1
    """Multiplies both moduli of the dry frame, as cement would."""
    vs_scale: Scale = 1
    """Multiplies the zone's Vs log, for an error in its measurement or prediction."""
    seal_vp_scale: Scale = 1
    """Multiplies the seal's Vp."""
    seal_vs_scale: Scale = 1
    """Multiplies the seal's Vs."""
    seal_rho_scale: Scale = 1
    """Multiplies the seal's density."""
    effective_pressure_mpa: EffectivePressure | None = None
    """Overburden less pore pressure when the sand was logged; null estimates it from the depth."""
    stress_exponent: StressExponent = USUAL_EXPONENT
    """How strongly its frame follows a scenario's change of pressure: 0 not at all, 1/3 as loose sand."""

    @property
    def zone(self) -> WellRock:
        """As `model=well` would read it. The rock is changed here after it is averaged, and not there."""
        shared: dict[str, Any] = {key: value for key, value in self if key in WellRock.model_fields}
        shared.update(porosity_scale=1.0, clay_change=0.0, frame_scale=1.0, backus_m=None, thickness_m=None)
        shared.update(margin_m=self.seal_m, block_m=20.0)
        return _Zone.model_construct(**shared)

    @property
    def logs(self) -> ZonedLogs:
        try:
            return zoned_logs(self.zone)
        except InputError as error:
            raise InputError(re.sub(r"\bmodel\.(?!well\.)", f"{KEY}.", str(error))) from None

    def dry_sand(self, phases: PhaseSet) -> DrySand:
        """Each sample is drained of its own fluid before the frames are Backus-averaged. Averaging first
        would pass a water leg's stiffness off as the frame's."""
        zone, logs = self.zone, self.logs
        sums: dict[str, Array] = {}
        taken = []
        for start in range(0, len(logs.zone_thicknesses), _PIECE_SAMPLES):
            rows = slice(start, start + _PIECE_SAMPLES)
            logged = zone.logged_rock(logs, phases, rows)
            given = logged.logged, logged.mineral, logged.fluid
            _, unexplained = rock.replace_fluid(*given, logged.fluid, logged.porosity)
            kept = np.atleast_2d(self.is_sand(logs)[rows] & ~unexplained)
            with np.errstate(divide="ignore", invalid="ignore"):
                dry = rock.drain(*given, logged.porosity)
                parts = {"m": 1 / (dry.k + 4 / 3 * dry.g), "g": 1 / dry.g, "rho": dry.rho, "thickness": 1.0}
            parts["porosity"] = logged.porosity
            for name, share in logs.lithology.items():
                parts[name] = np.broadcast_to(share, logs.tvd.shape)[logs.zone][rows]
            for name, values in parts.items():
                sums[name] = sums.get(name, 0) + np.where(kept, values, 0) @ logs.zone_thicknesses[rows]
            taken.append(kept[0])
        with np.errstate(divide="ignore", invalid="ignore"):
            mean = {name: np.squeeze(total / sums["thickness"]) for name, total in sums.items()}
        frame = Material(1 / mean["m"] - 4 / 3 / mean["g"], 1 / mean["g"], mean["rho"])
        return DrySand(
            frame, mean["porosity"], {name: mean[name] for name in logs.lithology}, np.concatenate(taken)
        )

    def is_sand(self, logs: ZonedLogs) -> Array:
        """By sample of the zone."""
        return logs.shale[logs.zone] <= self.shale_cutoff

    def changed_sand(self, phases: PhaseSet) -> DrySand:
        """With `porosity_scale`, `clay_change` and `frame_scale`."""
        sand = self.dry_sand(phases)
        shale = np.clip(sand.lithology["shale"] + self.clay_change, 0, 1)
        clean = {name: share for name, share in sand.lithology.items() if name != "shale"}
        total = sum(clean.values())
        with np.errstate(divide="ignore", invalid="ignore"):
            shares = {
                name: np.where(total > 0, share / total, 1 / len(clean)) for name, share in clean.items()
            }
        lithology: dict[str, Values] = {name: (1 - shale) * share for name, share in shares.items()}
        lithology["shale"] = 1 - sum(lithology.values())
        old, new, brine = mineral_of(sand.lithology), mineral_of(lithology), phases.brine
        wet = LoggedRock(rock.saturate(sand.frame, old, brine, sand.porosity), old, sand.porosity, brine)
        porosity = np.minimum(sand.porosity * self.porosity_scale, 0.99)
        changed, _ = wet.changed(brine, new, self.porosity_scale, frame_scale=self.frame_scale)
        frame = rock.drain(changed, new, brine, porosity)
        return DrySand(frame, porosity, lithology, sand.taken)

    def stressed_sand(self, conditions: Conditions) -> DrySand:
        """The changed sand, after the scenario's change of pore pressure."""
        dry = self.changed_sand(conditions.phase_set)
        if not np.any(change := conditions.scenario.pore_pressure_change_mpa):
            return dry
        ratio, mineral = self.zone.pressure_ratio(self.logs, change), mineral_of(dry.lithology)
        return replace(
            dry, frame=rock.stressed_frame(dry.frame, mineral, dry.porosity, ratio, self.stress_exponent)
        )

    def sand(self, conditions: Conditions) -> Material:
        dry = self.stressed_sand(conditions)
        return rock.saturate(dry.frame, mineral_of(dry.lithology), conditions.fluid, dry.porosity)

    def beside(self, logs: ZonedLogs, *, above: bool = True) -> tuple[Array, Array]:
        """The samples of the seal, or of the rock under the zone, and their thicknesses. Where that rock is
        mostly shale, any sand in it is left out."""
        top, base = logs.limits_tvd
        near = np.flatnonzero((logs.tvd >= top - self.seal_m) & (logs.tvd <= base + self.seal_m))
        if above:
            rows = np.arange(near.min(initial=logs.zone.start - 1), logs.zone.start)
            thickness = sample_thicknesses(logs.tvd[rows], logs.tvd[rows[0]], top)
        else:
            rows = np.arange(logs.zone.stop, near.max(initial=logs.zone.stop) + 1)
            thickness = sample_thicknesses(logs.tvd[rows], base, logs.tvd[rows[-1]])
        is_shale = logs.shale[rows] > self.shale_cutoff
        return (rows[is_shale], thickness[is_shale]) if is_shale.mean() >= 0.5 else (rows, thickness)

    def seal(self) -> Material:
        logs = self.logs
        logged = averaged(logs, *self.beside(logs))
        return Material.from_velocities(
            logged.vp * self.seal_vp_scale, logged.vs * self.seal_vs_scale, logged.rho * self.seal_rho_scale
        )

    def sand_factors(self) -> list[Factor]:
        logs = self.logs
        assumed = self.zone.assumed_sw(logs) if logs.in_situ != "brine" else None
        vs_spread = spreads.PREDICTED_VS_SPREAD if _is_predicted(logs, "vs", logs.zone) else spreads.VP_SPREAD
        return [
            *self._scale("porosity_scale", 0.1),
            *around(f"{KEY}.clay_change", self.clay_change, 0.05, -1, 1),
            *self._scale("vs_scale", vs_spread),
            *([] if assumed is None else around(f"{KEY}.in_situ_sw", float(assumed), 0.1, 0, 1)),
        ]

    def seal_factors(self) -> list[Factor]:
        logs = self.logs
        vs, rho = (_is_predicted(logs, curve, self.beside(logs)[0]) for curve in ("vs", "rho"))
        return [
            *self._scale("seal_vp_scale", spreads.VP_SPREAD),
            *self._scale("seal_vs_scale", spreads.PREDICTED_VS_SPREAD if vs else spreads.VS_SPREAD),
            *self._scale("seal_rho_scale", spreads.PREDICTED_RHO_SPREAD if rho else spreads.RHO_SPREAD),
        ]

    def check(self, phases: PhaseSet) -> None:
        logs = self.logs
        zone = f"{KEY}.top_m={logs.top_m:g} to {KEY}.base_m={logs.base_m:g}"
        if not self.is_sand(logs).any():
            raise InputError(
                f"{zone} holds no sand: its least shale fraction is {logs.shale[logs.zone].min():.2f}, and "
                f"{KEY}.shale_cutoff is {self.shale_cutoff:g}. Move the zone, or raise the cutoff"
            )
        if not self.dry_sand(phases).taken.any():
            raise InputError(
                f"No dry frame explains the sand from {zone} with {logs.in_situ} in it: it has no porosity, "
                f"or a dry modulus that is negative or above the mineral's. Check {KEY}.in_situ, "
                f"{KEY}.lithology and phases"
            )

    def _scale(self, name: str, spread: float) -> list[Factor]:
        return around(f"{KEY}.{name}", getattr(self, name), spread, 0.5, 1.5)


def averaged(logs: ZonedLogs, rows: Array, thickness: Array) -> Material:
    """Some samples as a vertical wave much longer than they are would see them."""
    medium = rock.backus_average(thickness, logs.vp[rows], logs.vs[rows], logs.rho[rows])
    return Material.from_velocities(medium.vp, medium.vs, medium.rho)


def _is_predicted(logs: ZonedLogs, curve: str, rows: Array | slice) -> bool:
    """At most of those samples."""
    return bool(logs.predicted(curve)[rows].mean() > 0.5)
