"""The `overburden` section, and the depths and times that its files give."""

from functools import lru_cache
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from runners._io.tables.velocities import VelocityFile, read_velocities
from runners._io.wells.checkshots import CheckshotFile, Checkshots, read_checkshots
from runners._settings.base import BadValueError, Settings
from runners._settings.errors import InputError
from runners._settings.units import PVelocity
from runners._wells.conditions import water_table
from runners._wells.zone import ZonedLogs
from studymodels._arrays import Array

# Closer picks would turn their rounding into fast streaks, which bend rays that no seismic wave follows.
LEAST_INTERVAL_M = 40.0
POSSIBLE_M_S = (300.0, 8000.0)


class Overburden(Settings):
    """The earth above the target. With no velocities here, the model's first layer reaches the surface."""

    checkshots: CheckshotFile | None = None
    """Time-depth pairs, whose interval velocities are used."""
    velocities: VelocityFile | None = None
    """RMS velocity against time, converted by Dix's equation. Of several functions, the middle one is
    used."""
    water_m: Annotated[float, Field(ge=0, le=11_000)] | None = None
    """Depth of the sea, which is part of the target's depth. Null is none, or what a well's header gives."""
    v0_m_s: PVelocity | None = None
    """P velocity at the seafloor or the surface, for a trend. Null is 1,650, unless the gradient is given."""
    gradient_1_s: Annotated[float, Field(ge=-1, le=5)] | None = None
    """Rise of that velocity with depth, in m/s per metre. With a null here or above, it meets the model's."""
    q: Annotated[float, Field(ge=5, le=10_000)] | None = None
    """Quality factor of the rock above the target. `wavelet` is then the source's; null for no
    attenuation."""

    @model_validator(mode="after")
    def _check_one_source(self) -> Self:
        given = [key for key in ("checkshots", "velocities", "v0_m_s", "gradient_1_s") if self._has(key)]
        if self.file and len(given) > 1:
            value = getattr(self, given[1])
            problem = f"overburden.{given[0]} gives the velocities already; keep one"
            raise BadValueError(given[1], str(value.path) if given[1] == "velocities" else value, problem)
        return self

    def _has(self, key: str) -> bool:
        return getattr(self, key) is not None

    @property
    def file(self) -> CheckshotFile | VelocityFile | None:
        return self.checkshots or self.velocities

    @property
    def velocity_keys(self) -> list[str]:
        """Those that are set."""
        return [f"overburden.{key}" for key in type(self).model_fields if key != "q" and self._has(key)]


class TimeDepth(NamedTuple):
    """Depths under the level of time 0, and two-way times. Both rise, from over 0."""

    key: str
    depth: Array
    time: Array
    datum_m: float
    """What to take from the model's depths, to have them under that level too."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def time_depth(file: CheckshotFile | VelocityFile, logs: ZonedLogs | None) -> TimeDepth:
    """`logs` are those of the well that gives the model its depths, if one does."""
    stamp = file.path.stat().st_mtime_ns, file.path.stat().st_size
    if isinstance(file, VelocityFile):
        found = _by_dix(file.model_dump_json(), stamp)._replace(datum_m=well_datum_m(logs))
    else:
        found = _from_checkshots(_read_checkshots(file.model_dump_json(), stamp), logs)
    kept, last = [], 0.0
    for index, depth in enumerate(found.depth):
        if depth >= last + LEAST_INTERVAL_M and found.time[index] > 0:
            kept.append(index)
            last = depth
    if not kept:
        raise InputError(f"{found.key} has no pick {LEAST_INTERVAL_M:g} m or more under its datum")
    kept[-1] = len(found.depth) - 1
    return found._replace(depth=found.depth[kept], time=found.time[kept])


def well_datum_m(logs: ZonedLogs | None) -> float:
    """The depth of the sea's surface or of the ground, under a well's depth 0."""
    return 0.0 if logs is None or logs.path.depth_kind == "tvdss" else water_table(logs.read)


@lru_cache(maxsize=2)
def _read_checkshots(file: str, _stamp: tuple[int, int]) -> Checkshots:
    return read_checkshots(CheckshotFile.model_validate_json(file), "overburden.checkshots")


def _from_checkshots(shots: Checkshots, logs: ZonedLogs | None) -> TimeDepth:
    notes = [f"overburden.checkshots: {note}" for note in shots.notes]
    warnings = [f"overburden.checkshots: {warning}" for warning in shots.warnings]
    vertical = shots.tvd if shots.tvdss is None else shots.tvdss
    if vertical is None:
        assert shots.md is not None
        vertical = logs.path.tvd_at_md(shots.md) if logs else shots.md
        if logs is None:
            notes.append("overburden.checkshots has only measured depths, which are taken as vertical.")
    # Where time 0 lies in the file's depths: at its own row, else at sea level, else at the well's surface.
    zero = 0.0 if shots.tvdss is not None else well_datum_m(logs)
    if shots.time[0] <= 0:
        zero = float(np.interp(0, shots.time, vertical))
    elif vertical[0] <= zero:
        zero = vertical[0] - shots.time[0] * np.ptp(vertical[:5]) / np.ptp(shots.time[:5])
        notes.append(
            f"overburden.checkshots starts above its datum, so its first velocities put time 0 at {zero:.0f} "
            "m."
        )
    datum = _model_less_file(shots, vertical, logs) + zero if logs else 0.0
    return TimeDepth("overburden.checkshots", vertical - zero, shots.time, datum, (*notes,), (*warnings,))


def _model_less_file(shots: Checkshots, vertical: Array, logs: ZonedLogs) -> float:
    """The well's vertical depth less the file's, at the top of the zone."""
    path = logs.path
    if shots.md is not None and path.depth_kind == "md":
        return float(np.interp(logs.top_m, shots.md, path.tvd_at_md(shots.md) - vertical))
    if shots.tvdss is None and shots.tvd is None:
        return 0.0
    if shots.tvdss is not None and shots.tvd is not None:
        height = float(np.median(shots.tvd - shots.tvdss))
    else:
        height = path.elevation_m or logs.read.elevation_m or 0.0
    from_sea = path.depth_kind == "tvdss" or path.is_from_sea_level
    return height * ((shots.tvdss is not None) - from_sea)


@lru_cache(maxsize=2)
def _by_dix(file: str, _stamp: tuple[int, int]) -> TimeDepth:
    key = "overburden.velocities"
    picks = read_velocities(VelocityFile.model_validate_json(file), key)
    cdps = np.unique(picks.cdp)
    rows = (picks.cdp == cdps[len(cdps) // 2]) & (picks.time > 0)
    time = picks.time[rows]
    spans = np.diff(time, prepend=0)
    squares = np.diff(picks.vrms[rows] ** 2 * time, prepend=0) / spans
    if np.any(wrong := squares < POSSIBLE_M_S[0] ** 2):
        raise InputError(
            f"{key}: the RMS velocity falls too fast above {time[wrong.argmax()]:.3f} s for any rock to give "
            "it. Correct that pick, or remove it"
        )
    notes = [f"{key}: {note}" for note in picks.notes]
    if len(cdps) > 1:
        notes.append(f"{key} has {len(cdps)} functions, and that of CDP {cdps[len(cdps) // 2]:g} is used.")
    warnings = tuple(f"{key}: {warning}" for warning in picks.warnings)
    return TimeDepth(key, np.cumsum(np.sqrt(squares) * spans / 2), time, 0.0, tuple(notes), warnings)
