"""A well's logs around one zone, read once and made ready for any number of fluid replacements."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from runners._io.tables.units import FOOT
from runners._io.wells.deviation import DeviationFile
from runners._io.wells.logs import LogFile, LogOptions, LogPaths, log_paths, read_logs
from runners._settings.errors import InputError
from runners._wells.conditioner import ConditionedLogs, condition_logs, examine_logs
from runners._wells.examined import ExaminedLogs
from runners._wells.example import EXAMPLE_FILE, EXAMPLE_ZONE, example_logs
from runners._wells.flags import ELASTIC, FAULTS, Repairs, curve_of
from runners._wells.intervals import extent
from runners._wells.rock_logs import Depth, RockOptions, shares
from runners._wells.zone_fluid import ZoneFluid, check_lithology, pay_with_zone, proposed_zones, zone_fluid
from studymodels._arrays import Array
from studymodels.earth._logs import Blocks, blocked, sample_thicknesses
from studymodels.wells._quality import is_lively
from studymodels.wells._quick_look import foreign_edge

MAX_LAYERS = 50_000
# The rock within the first of these of the top makes its reflection; the second is compared with the edges.
_SEAL_M, _EDGE_M = 10.0, 3.0


class ZoneSettings(LogOptions, RockOptions):
    """The keys of `model=well` that say what is read, and so cannot vary within a batch."""

    config_key: ClassVar[str] = "model"

    path: LogPaths | None
    """The logs: LAS or delimited text. Null is a generated example well."""
    deviation: DeviationFile | None
    """The deviation survey; null for a vertical well."""
    top_m: Depth | None
    """Measured depth of the top of the zone whose fluid is replaced. Only the example needs none."""
    base_m: Depth | None
    """Measured depth of its base."""
    in_situ: Literal["brine", "oil", "gas"] | None
    """What the zone held when it was logged. Null is brine, unless the logs show otherwise."""
    margin_m: Annotated[float, Field(ge=10, le=13_000)]
    """How much of the log above and under the zone goes into the earth."""
    block_m: Annotated[float, Field(ge=0, le=20)]
    """After the replacement, samples are Backus-averaged into layers about this thick; 0 keeps each."""


@dataclass(frozen=True, eq=False)
class ZonedLogs(ConditionedLogs):
    """The whole well, with the zone whose fluid is replaced."""

    top_m: float
    base_m: float
    limits_tvd: Array
    """Vertical depths of the top and the base."""
    fluid: ZoneFluid
    margin_m: float
    block_samples: int

    @property
    def in_situ(self) -> str:
        return self.fluid.name

    @cached_property
    def zone(self) -> slice:
        return _samples_between(self.read.depth, self.top_m, self.base_m)

    @cached_property
    def window(self) -> slice:
        """The samples that go into the earth."""
        near = _samples_between(self.tvd, *self.limits_tvd + np.array([-1, 1]) * self.margin_m)
        return slice(min(near.start, self.zone.start - 1), max(near.stop, self.zone.stop + 1))

    @cached_property
    def zone_thicknesses(self) -> Array:
        return sample_thicknesses(self.tvd[self.zone], *self.limits_tvd)

    @cached_property
    def surroundings(self) -> tuple[Blocks, Blocks]:
        """The layers above and under the zone."""
        above, below = np.s_[self.window.start : self.zone.start], np.s_[self.zone.stop : self.window.stop]
        top, base = self.limits_tvd
        return (
            self._blocks(above, self.tvd[above][0], top),
            self._blocks(below, base, self.tvd[below][-1]),
        )

    @cached_property
    def layer_shale(self) -> Array:
        """The shale fraction of each layer of the earth. With no shale log, it is 1 outside the zone."""
        ends = self.window.start, self.zone.start, self.zone.stop, self.window.stop
        starts = np.concatenate([np.arange(*part, self.block_samples) for part in pairwise(ends)])
        shale = np.where(self.shale_is_known, self.shale, 1.0)
        shale[self.zone] = self.shale[self.zone]
        return np.add.reduceat(shale[: ends[-1]], starts) / np.diff(starts, append=ends[-1])

    def in_zone(self, curve: str) -> Array:
        """A curve as it was read, with NaN where it has no sound value."""
        return (
            self.read.curves[curve][self.zone] if curve in self.read.curves else self.tvd[self.zone] * np.nan
        )

    def has(self, curve: str) -> bool:
        """Whether the curve has any value in the zone."""
        return bool(np.isfinite(self.in_zone(curve)).any())

    def _blocks(self, rows: slice, top: float, base: float) -> Blocks:
        thickness = sample_thicknesses(self.tvd[rows], top, base)
        return blocked(Blocks(thickness, self.vp[rows], self.vs[rows], self.rho[rows]), self.block_samples)


def zoned_logs(settings: ZoneSettings) -> ZonedLogs:
    """Cached, since every batch of a sensitivity run asks; a file that has changed is read again."""
    values = settings.model_dump_json(include=set(ZoneSettings.model_fields))
    files = [*log_paths(settings.path), settings.deviation and settings.deviation.path]
    identity = (
        settings.config_key,
        values,
        *((file.stat().st_mtime_ns, file.stat().st_size) for file in files if isinstance(file, Path)),
    )
    if identity not in _LATEST:
        logs = _prepare(settings)
        _LATEST.clear()
        _LATEST[identity] = logs
        return logs
    return _LATEST[identity]


_LATEST: dict[tuple[object, ...], ZonedLogs] = {}


def unrepaired_logs(settings: ZoneSettings) -> ZonedLogs:
    """The same zone and fluid, with every repair off."""
    off = Repairs(**dict.fromkeys(Repairs.model_fields, False))
    return _prepare(settings.model_copy(update={"repair": off, "in_situ": zoned_logs(settings).in_situ}))


def _prepare(settings: ZoneSettings) -> ZonedLogs:
    key = settings.config_key
    if settings.path is None:
        note = f"The well is a generated example, saved as {EXAMPLE_FILE}. {key}.path names your own."
        read = replace(example_logs(), notes=(note,))
        settings = settings.model_copy(
            update={name: value for name, value in EXAMPLE_ZONE.items() if getattr(settings, name) is None}
        )
    else:
        options = {name: getattr(settings, name) for name in LogFile.model_fields}
        read = read_logs(LogFile.model_construct(**options), key)
    logs = examine_logs(read, settings, settings.deviation, None, settings.max_gap_m, key, f"{key}.path")
    top, base = _checked_limits(settings, logs)
    zone = _samples_between(logs.read.depth, top, base)
    logs = _with_shale_edges(logs, zone)
    check_lithology(logs, zone)
    fluid = zone_fluid(logs, zone, settings.in_situ)
    step = np.median(np.diff(logs.tvd[zone.start - 1 : zone.stop + 1]))
    zoned = ZonedLogs(
        **vars(condition_logs(logs, pay_with_zone(logs, zone, fluid), zone)),
        top_m=top,
        base_m=base,
        limits_tvd=logs.path.tvd(np.array([top, base])),
        fluid=fluid,
        margin_m=settings.margin_m,
        block_samples=max(1, round(settings.block_m / step)),
    )
    _refuse_bad_vp(zoned)
    layers = (zoned.window.stop - zoned.window.start) // zoned.block_samples
    if layers > MAX_LAYERS:
        raise InputError(
            f"{key}.block_m={settings.block_m:g} gives about {layers:,} layers, and the limit is "
            f"{MAX_LAYERS:,}. Raise it, or lower {key}.margin_m."
        )
    return zoned


def _checked_limits(settings: ZoneSettings, logs: ExaminedLogs) -> tuple[float, float]:
    top, base, depth, key = settings.top_m, settings.base_m, logs.read.depth, logs.key
    span = f"{logs.read.name} has P velocity from {depth[0]:.1f} to {depth[-1]:.1f} m"
    if top is None or base is None:
        raise InputError(
            f"{key}.top_m and {key}.base_m must give the measured depths of the zone whose fluid is "
            f"replaced. {span}.{proposed_zones(logs)}"
        )
    if base <= top:
        raise InputError(f"{key}.base_m={base:g} must be deeper than {key}.top_m={top:g}.")
    for name, value in (("top_m", top), ("base_m", base)):
        if not depth[0] < value < depth[-1]:
            feet = depth[0] < value * FOOT < depth[-1]
            cased = [sentence for sentence in logs.remarks.warnings if f"{key}.repair.casing" in sentence]
            raise InputError(
                f"{key}.{name}={value:g} is outside the log: {span}, and the zone needs rock above and under "
                f"it.{' These keys are in metres, even if the file is in feet.' if feet else ''}"
                f"{f' {cased[0]}' if cased else ''}"
            )
    if not np.isfinite(logs.original.curves["vp"][_samples_between(depth, top, base)]).any():
        raise InputError(
            f"{key}.top_m={top:g} to {key}.base_m={base:g} holds no sample of P velocity. Widen or move the "
            "zone."
        )
    return top, base


def _with_shale_edges(logs: ExaminedLogs, zone: slice) -> ExaminedLogs:
    """Without a shale log, samples at the zone's ends that match the rock outside it count as shale."""
    if logs.shale_is_known.any():
        return logs
    curves = [curve_of(logs.read, curve) for curve in ELASTIC]
    around = _samples_between(
        logs.read.depth, *logs.read.depth[[zone.start, zone.stop - 1]] + [-_EDGE_M, _EDGE_M]
    )
    if not (whole := [curve for curve in curves if np.isfinite(curve[around]).all()]):
        return logs
    samples, shale = np.column_stack(whole), logs.shale.copy()
    above, under = (
        samples[min(around.start, zone.start - 1) : zone.start],
        samples[zone.stop : max(around.stop, zone.stop + 1)],
    )
    if not (np.isfinite(above).all() and np.isfinite(under).all()):
        return logs
    shale[zone.start : zone.start + foreign_edge(samples[zone], above)] = 1.0
    shale[zone.stop - foreign_edge(samples[zone][::-1], under) : zone.stop] = 1.0
    if shale.any():
        logs.remarks.note(
            f"The zone's logs match the rock outside it {extent(logs.read.depth, shale > 0)}, so "
            "that is taken as shale."
        )
    return replace(logs, shale=shale, lithology=shares(logs.clean_rock, shale))


def _refuse_bad_vp(logs: ZonedLogs) -> None:
    """Everything is predicted from Vp, so without it at the top of the zone there is no answer."""
    depth = logs.read.depth
    near = _samples_between(depth, logs.top_m - _SEAL_M, min(logs.top_m + _SEAL_M, logs.base_m))
    bad = np.zeros(len(depth), bool)
    bad[near] = logs.filled["vp"].unrepaired[near]
    if bad[near].mean() < 0.25:
        return
    fault = FAULTS[np.bincount(logs.flags.codes["vp"][bad]).argmax()]
    # Where every log is flat, the interval may have been blocked on purpose.
    if fault == "casing" or any(
        is_lively(curve_of(logs.original, name)[bad]) for name in ("vs", "rho", "gr")
    ):
        problem = "reads steel casing" if fault == "casing" else "is stuck or a straight line"
        raise InputError(
            f"At the top of the zone, the sonic {problem} {extent(depth, bad)}, and no other log can repair "
            f"it. Choose another curve with {logs.key}.curves.vp, or set {logs.key}.repair.{fault}=false to "
            "use it as it is."
        )


def _samples_between(depth: Array, top: float, base: float) -> slice:
    return slice(int(np.searchsorted(depth, top)), int(np.searchsorted(depth, base, "right")))
