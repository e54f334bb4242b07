"""The way from the surface to a model's target: through `overburden`, and then the model's own layers."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from runners._forward.overburden import LEAST_INTERVAL_M, Overburden, TimeDepth, time_depth, well_datum_m
from runners._forward.spreads import SEAWATER, is_under_water
from runners._models.base import Model
from runners._models.drilling import with_rock_properties
from runners._wells.conditions import sea_depth
from studymodels._arrays import Array, Values
from studymodels.earth import Earth
from studymodels.earth._earth import per_case
from studymodels.forward import ray_offsets
from studymodels.forward._vti import phase_slowness
from studymodels.rock import gardner_density

USUAL_V0_M_S = 1650.0
_LOG_INTERVAL_M = 25.0
# Offset gathers cross the overburden in steps this long in two-way time, each of which reflects.
_STEP_S = 0.12
# The last step is this far above the model's first interface, so that its reflection does not reach it.
SEAL_KEPT_M = 150.0
_FINE_ANGLES_DEG = np.arange(0, 89.9, 0.1)


class Legs(NamedTuple):
    """Flat layers from the top down, each by (case, layer)."""

    thickness: Array
    top_velocity: Array
    base_velocity: Array
    is_rock: Array

    @classmethod
    def joined(cls, *parts: tuple[Values, Values, Values, Array | bool]) -> "Legs":
        """A value of a part is a number, or by case, or by (case, layer)."""
        each = [np.broadcast_arrays(*map(per_case, part)) for part in parts]
        cases = max(len(part[0]) for part in each)
        whole = [[np.broadcast_to(values, (cases, values.shape[1])) for values in part] for part in each]
        return cls(*(np.hstack(values) for values in zip(*whole, strict=True)))

    @property
    def times_s(self) -> Array:
        """Vertical and two-way, across each layer."""
        thickness, top, base = (values[..., None] for values in self[:3])
        return ray_offsets(thickness, top, base, np.zeros(1))[1][..., 0]

    @property
    def rms_velocity(self) -> Array:
        return np.sqrt(
            (self.thickness * (self.top_velocity + self.base_velocity)).sum(1) / self.times_s.sum(1)
        )

    def rays(self, column: Earth, angles_deg: Array) -> tuple[Array, Array]:
        """Offsets and times by (case, angle), for angles in the rock above the column's target."""
        seal, sines = column.top_interface()[0], np.sin(np.radians(angles_deg))
        slowness = phase_slowness(seal, sines) if column.thomsen else sines / seal.vp
        return ray_offsets(*self[:3], slowness)

    def angles_deg(self, column: Earth, offsets_m: Array) -> Array:
        """The inverse, for a single case."""
        fan = self.rays(column, _FINE_ANGLES_DEG)[0][0]
        return np.interp(np.abs(offsets_m), fan[np.isfinite(fan)], _FINE_ANGLES_DEG[np.isfinite(fan)])


def own_legs(column: Earth, first: int = 0) -> Legs:
    """The column's layers from `first` down to its target. Those of a log are averaged, as a wave would."""
    above = np.s_[:, 0, first : column.target]
    thickness, vp, is_rock = column.thickness[above], column.vp[above], column.vs[above] > 0
    if not column.names and thickness.size:
        groups = np.floor(column.top_depth[0, 0, first : column.target] / _LOG_INTERVAL_M)
        starts = np.flatnonzero(np.diff(groups, prepend=-1))
        time, thickness = (np.add.reduceat(values, starts, axis=1) for values in (thickness / vp, thickness))
        vp, is_rock = thickness / time, is_rock[:, starts]
    return Legs(thickness, vp, vp, is_rock)


@dataclass(frozen=True)
class Burden:
    """The overburden takes the place of the model's first layer."""

    settings: Overburden
    model: Model

    @property
    def is_given(self) -> bool:
        return bool(self.settings.velocity_keys)

    def is_assumed(self, column: Earth) -> bool:
        """Whether the first layer reaches the surface only for want of anything else."""
        return not (self.is_given or self.model._has_own_overburden or is_under_water(column))

    @cached_property
    def picks(self) -> TimeDepth | None:
        return time_depth(file, self.model._logs()) if (file := self.settings.file) else None

    @property
    def datum_m(self) -> float:
        """The model's depth at time 0."""
        return self.picks.datum_m if self.picks else well_datum_m(self.model._logs())

    @property
    def water_m(self) -> Values:
        if self.settings.water_m is not None:
            return self.settings.water_m
        return sea_depth(logs.read) if (logs := self.model._logs()) else 0.0

    def to_target(self, column: Earth) -> Legs:
        if not self.is_given:
            return own_legs(column)
        return Legs.joined(self.cover(column), own_legs(column, first=1))

    def delay_s(self, column: Earth) -> float:
        """What it adds to the times of a single case."""
        return float(self.cover(column).times_s.sum() - column.top_time[0, 0, 1]) if self.is_given else 0.0

    def base_m(self, column: Earth) -> Array:
        """By (case, 1), where the model takes over."""
        return np.maximum(column.thickness[:, :1, 0] - self.datum_m, 1.0)

    def velocity_under(self, column: Earth) -> Array:
        """By (case, 1), the model's velocity there."""
        if column.names or column.target == 1:
            return column.vp[:, :1, 0]
        top = own_legs(column, first=1)
        return per_case(top.thickness[:, :2].sum(axis=1) * 2 / top.times_s[:, :2].sum(axis=1))

    def trend(self, column: Earth) -> tuple[Array, Array]:
        """By (case, 1), the velocity at the seafloor and at the base, where no file gives velocities."""
        v0, gradient, under = self.settings.v0_m_s, self.settings.gradient_1_s, self.velocity_under(column)
        if gradient is None:
            return np.minimum(USUAL_V0_M_S, under) if v0 is None else per_case(v0), under
        rise = per_case(gradient) * (self.base_m(column) - per_case(self.water_m))
        return (under - rise, under) if v0 is None else (per_case(v0), per_case(v0) + rise)

    def cover(self, column: Earth) -> Legs:
        """From the surface to the base of the first layer. Its thickness is NaN if it cannot exist."""
        base, water, speed = self.base_m(column), per_case(self.water_m), SEAWATER["vp"]
        sea = np.where(water < base, water, np.nan), speed, speed, False
        if self.picks is None:
            first, last = self.trend(column)
            return Legs.joined(
                sea, (np.where(np.minimum(first, last) > 0, base - water, np.nan), first, last, True)
            )
        kept = self.picks.depth >= min(water.max() + LEAST_INTERVAL_M, self.picks.depth[-1])
        depth, time = (
            np.hstack([start, np.broadcast_to(values[kept], (len(water), kept.sum()))])
            for start, values in ((water, self.picks.depth), (2 * water / speed, self.picks.time))
        )
        with np.errstate(divide="ignore"):
            velocity = 2 * np.diff(depth) / np.diff(time)
        rest = np.maximum(base - depth[:, -1:], 0), velocity[:, -1:], self.velocity_under(column), True
        return Legs.joined(sea, (np.diff(np.minimum(depth, base)), velocity, velocity, True), rest)

    def laid_over(self, earth: Earth) -> Earth:
        """A single case with the overburden as flat layers, for offset gathers."""
        if not self.is_given:
            return earth
        column = earth.columns([int(earth.thickness[0, :, 0].argmin())])
        legs, base, water = self.cover(column), self.base_m(column).item(), float(self.water_m)
        edges = np.r_[0, np.cumsum(legs.thickness)]
        depth = np.linspace(water, base - min(SEAL_KEPT_M if earth.names else 1.0, (base - water) / 4), 2000)
        leg = np.clip(np.searchsorted(edges, (depth[1:] + depth[:-1]) / 2) - 1, 0, len(edges) - 2)
        share = ((depth[1:] + depth[:-1]) / 2 - edges[leg]) / legs.thickness[0, leg]
        velocity = (1 - share) * legs.top_velocity[0, leg] + share * legs.base_velocity[0, leg]
        time = np.r_[0, np.cumsum(2 * np.diff(depth) / velocity)]
        steps = np.linspace(0, time[-1], int(np.ceil(time[-1] / _STEP_S)) + 1)
        thickness = np.diff(np.interp(steps, time, depth))
        vp = 2 * thickness / np.diff(steps)
        # Castagna's mudrock line, held to what soft mud and hard rock have.
        vs = np.clip(0.862 * vp - 1172, vp / 4, vp / 1.8)
        added = {"thickness": thickness, "vp": vp, "vs": vs, "rho": np.asarray(gardner_density(vp))}
        names = [f"overburden {number + 1}" for number in range(len(vp))]
        if water:
            added = {name: np.r_[(SEAWATER | {"thickness": water})[name], added[name]] for name in added}
            names.insert(0, "water")
        own = earth.thickness.copy()
        own[..., 0] += base - depth[-1] - column.thickness[0, 0, 0]
        return _under(added, names, replace(earth, thickness=own))


def _under(added: dict[str, Array], names: list[str], earth: Earth) -> Earth:
    def stacked(top: Values, values: Array) -> Array:
        return np.concatenate([np.broadcast_to(top, (*earth.shape[:2], len(names))), values], axis=2)

    covered = earth._rearranged(
        lambda values: stacked(0.0, values),
        **{name: stacked(top, getattr(earth, name)) for name, top in added.items()},
        target=earth.target + len(names),
        target_end=earth.target_end + len(names),
        names=(*names, *earth.names) if earth.names else (),
    )
    if "porosity" not in earth.properties:
        return covered
    unknown = stacked(np.nan, earth.properties["porosity"])
    return with_rock_properties(covered, {**covered.properties, "porosity": unknown})
