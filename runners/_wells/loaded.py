"""A well that is ready for seismic work, whether read from files or taken from a model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from runners._folder.recorder import Recorder
from runners._wells.repair_record import record_quality
from studymodels._arrays import Array, Values
from studymodels.rock import Fluid, Material
from studymodels.wells import log_in_time


class TargetMarks(NamedTuple):
    """What marks the target in the logs. None leaves it open."""

    tops: list[str] | None = None
    porosity_above: float | None = None
    sw_below: float | None = None


class Pores(NamedTuple):
    """By sample, what Gassmann's equation needs."""

    mineral: Material
    porosity: Array
    fluid: Fluid
    is_reservoir: Array


@dataclass(frozen=True, eq=False)
class LoadedWell:
    """Logs by sample, in SI units. A pseudo-well needs only the fields without a default, and `x`."""

    name: str
    md: Array
    """Measured depth, ascending."""
    time: Array
    """Two-way time under the seismic datum, strictly ascending."""
    vp: Array
    vs: Array
    rho: Array
    """Like `vp` and `vs`, it has no gaps: `predicted` tells where it was filled in."""
    curves: Mapping[str, Array] = field(default_factory=dict)
    """Those that the well has of `porosity`, `vsh`, `sw` and `gr`, with NaN where unknown."""
    predicted: Mapping[str, Array] = field(default_factory=dict)
    """For any `vp`, `vs` or `rho` not measured throughout, whether each sample is filled in or unsound."""
    tops: Mapping[str, float] = field(default_factory=dict)
    """The measured depth of each top."""
    x: float | None = None
    y: float | None = None
    """With `x`, the map position of the wellhead."""
    inline: int | None = None
    crossline: int | None = None
    cdp: int | None = None
    tvdss: Array | None = None
    """Vertical depth under sea level; None where it is `md`."""
    offset: Array | None = None
    """Metres east and north of the wellhead, by (sample, 2); None without a deviation survey."""
    drift: Array | None = None
    """What the checkshots added to the sonic's time since the top of the log; None without checkshots."""
    quality: Mapping[str, Array] | None = None
    """The columns of the table `log_quality`, if any sample is flagged."""
    pores: Pores | None = None
    """As the logs show them, for a well that was read from files."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def measured(self, log: str) -> Array:
        """Whether each sample of `vp`, `vs`, `rho` or one of `curves` is a sound measurement."""
        known = np.isfinite(self.curves[log] if log in self.curves else getattr(self, log))
        return known & ~self.predicted[log] if log in self.predicted else known

    def time_at(self, md: Values) -> Values:
        """Two-way time at a measured depth; NaN outside the logs."""
        return np.interp(md, self.md, self.time, left=np.nan, right=np.nan)

    def md_at(self, time: Values) -> Values:
        """Measured depth at a two-way time; NaN outside the logs."""
        return np.interp(time, self.time, self.md, left=np.nan, right=np.nan)

    def in_time(self, values: Array, times: Array) -> Array:
        """Any array by sample, averaged onto evenly spaced `times`; NaN outside the logs."""
        return log_in_time(self.time, values, times)

    def position_at(self, time: float) -> tuple[float | None, float | None]:
        """Map position of the borehole at a two-way time."""
        if self.offset is None or self.x is None or self.y is None:
            return self.x, self.y
        east, north = (float(np.interp(time, self.time, along)) for along in self.offset.T)
        return self.x + east, self.y + north

    def record(self, run: Recorder) -> None:
        """Pass on what loading the well assumed, changed or predicted."""
        run.pass_on(self, f"{self.name}: ")
        record_quality(self.name, self.quality, run)
