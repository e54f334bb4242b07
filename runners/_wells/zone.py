"""A well's logs around one zone, read once and made ready for any number of fluid replacements."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from runners._io.remarks import Remarks
from runners._io.tables.units import FOOT
from runners._io.wells.deviation import DeviationFile
from runners._io.wells.logs import LogFile, LogOptions, WellLogs, read_logs
from runners._settings.base import InputFile
from runners._settings.errors import InputError
from runners._wells.conditioner import ConditionedLogs, condition_logs
from runners._wells.example import EXAMPLE_FILE, EXAMPLE_ZONE, example_logs
from runners._wells.rock_logs import Depth, RockOptions
from studymodels._arrays import Array
from studymodels.earth._logs import Blocks, blocked, sample_thicknesses

MAX_LAYERS = 50_000
# A zone whose median water saturation is under this holds hydrocarbons.
_WET = 0.8


class ZoneSettings(LogOptions, RockOptions):
    """The keys of `model=well` that say what is read, and so cannot vary within a batch."""

    path: InputFile | None
    """The logs: LAS or delimited text. Null is a generated example well."""
    deviation: DeviationFile | None
    """The deviation survey; null for a vertical well."""
    top_m: Depth | None
    """Measured depth of the top of the zone whose fluid is replaced. Only the example needs none."""
    base_m: Depth | None
    """Measured depth of its base."""
    in_situ: Literal["brine", "oil", "gas"] | None
    """What the zone held when it was logged. Null is brine, unless the saturation log says otherwise."""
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
    in_situ: str
    margin_m: float
    block_samples: int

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

    def in_zone(self, curve: str) -> Array:
        """A curve as it was read, with NaN where it has no value."""
        return self.read.curves.get(curve, self.tvd * np.nan)[self.zone]

    def has(self, curve: str) -> bool:
        """Whether the curve has any value in the zone."""
        return bool(np.isfinite(self.in_zone(curve)).any())

    def _blocks(self, rows: slice, top: float, base: float) -> Blocks:
        thickness = sample_thicknesses(self.tvd[rows], top, base)
        return blocked(Blocks(thickness, self.vp[rows], self.vs[rows], self.rho[rows]), self.block_samples)


def zoned_logs(settings: ZoneSettings) -> ZonedLogs:
    """Cached, since every batch of a sensitivity run asks; a file that has changed is read again."""
    values = settings.model_dump_json(include=set(ZoneSettings.model_fields))
    files = [settings.path, settings.deviation and settings.deviation.path]
    identity = (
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


def _prepare(settings: ZoneSettings) -> ZonedLogs:
    if settings.path is None:
        note = f"The well is a generated example, saved as {EXAMPLE_FILE}. model.path names your own."
        logs = replace(example_logs(), notes=(note,))
        settings = settings.model_copy(
            update={key: value for key, value in EXAMPLE_ZONE.items() if getattr(settings, key) is None}
        )
    else:
        options = {key: getattr(settings, key) for key in LogFile.model_fields}
        logs = read_logs(LogFile.model_construct(**options), "model")
    conditioned = condition_logs(logs, settings, settings.deviation, None, "model", "model.path")
    logs, tvd = conditioned.read, conditioned.tvd
    top, base = _checked_limits(settings, logs)
    zone = _samples_between(logs.depth, top, base)
    step = np.median(np.diff(tvd[zone.start - 1 : zone.stop + 1]))
    zoned = ZonedLogs(
        **vars(conditioned),
        top_m=top,
        base_m=base,
        limits_tvd=conditioned.path.tvd(np.array([top, base])),
        in_situ=_in_situ(settings.in_situ, logs.curves.get("sw", tvd * np.nan)[zone], conditioned.remarks),
        margin_m=settings.margin_m,
        block_samples=max(1, round(settings.block_m / step)),
    )
    layers = (zoned.window.stop - zoned.window.start) // zoned.block_samples
    if layers > MAX_LAYERS:
        raise InputError(
            f"model.block_m={settings.block_m:g} gives about {layers:,} layers, and the limit is "
            f"{MAX_LAYERS:,}. Raise it, or lower model.margin_m."
        )
    return zoned


def _checked_limits(settings: ZoneSettings, logs: WellLogs) -> tuple[float, float]:
    top, base, depth = settings.top_m, settings.base_m, logs.depth
    span = f"{logs.name} has P velocity from {depth[0]:.1f} to {depth[-1]:.1f} m"
    if top is None or base is None:
        raise InputError(
            "model.top_m and model.base_m must give the measured depths of the zone whose fluid is "
            f"replaced. {span}."
        )
    if base <= top:
        raise InputError(f"model.base_m={base:g} must be deeper than model.top_m={top:g}.")
    for key, value in (("top_m", top), ("base_m", base)):
        if not depth[0] < value < depth[-1]:
            feet = depth[0] < value * FOOT < depth[-1]
            raise InputError(
                f"model.{key}={value:g} is outside the log: {span}, and the zone needs rock above and under "
                f"it.{' These keys are in metres, even if the file is in feet.' if feet else ''}"
            )
    if not np.isfinite(logs.curves["vp"][_samples_between(depth, top, base)]).any():
        raise InputError(
            f"model.top_m={top:g} to model.base_m={base:g} holds no sample of P velocity. Widen or move the "
            "zone."
        )
    return top, base


def _in_situ(given: str | None, sw: Array, remarks: Remarks) -> str:
    median = np.nanmedian(sw) if np.isfinite(sw).any() else np.nan
    logged = f"The zone's median water saturation is {median:.2f}"
    if given is None and median < _WET:
        raise InputError(f"{logged}, so it holds hydrocarbons. Set model.in_situ to oil or gas.")
    if given is None:
        remarks.note("The zone is taken to have held brine when it was logged; model.in_situ changes this.")
    elif given == "brine" and median < _WET:
        remarks.warn(f"{logged}, but model.in_situ is brine, so the saturation log is not used.")
    return given or "brine"


def _samples_between(depth: Array, top: float, base: float) -> slice:
    return slice(int(np.searchsorted(depth, top)), int(np.searchsorted(depth, base, "right")))
