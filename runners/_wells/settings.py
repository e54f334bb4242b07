"""One of the user's wells: its files, its place, and what stands in for the files that it lacks."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from runners._io.wells.checkshots import CheckshotFile
from runners._io.wells.deviation import DeviationFile
from runners._io.wells.logs import LogFile
from runners._io.wells.tops import TopsFile
from runners._settings.base import BadValueError
from runners._settings.units import PVelocity
from runners._wells.rock_logs import Depth, RockOptions

Height = Annotated[float, Field(ge=-500, le=6000)]
Coordinate = Annotated[float, Field(ge=-1e8, le=1e8)]
LineNumber = Annotated[int, Field(ge=-(2**31), lt=2**31)]


class WellSettings(RockOptions):
    """A well. Each file is a path, or a section with `path` and the keys that say how to read it."""

    name: Annotated[str, Field(min_length=1, max_length=200)] | None = None
    """Null takes the name in the LAS header, or else that of the file."""
    logs: LogFile
    """The logs. Only Vp is needed."""
    checkshots: CheckshotFile | None = None
    """Time-depth pairs, with times from the seismic datum."""
    tops: TopsFile | None = None
    """Formation tops."""
    deviation: DeviationFile | None = None
    """The deviation survey. Without one, the well is vertical, unless the checkshots give both depths."""
    x_m: Coordinate | None = None
    """Easting of the wellhead, or its distance along a line, as in the seismic."""
    y_m: Coordinate | None = None
    """Northing of the wellhead."""
    inline: LineNumber | None = None
    """Inline of the trace at the well, in place of a map position."""
    crossline: LineNumber | None = None
    """Crossline of that trace."""
    cdp: LineNumber | None = None
    """CDP of that trace, on a line."""
    elevation_m: Height | None = None
    """Height of measured depth 0 above sea level. Null takes it from the checkshots or the LAS header."""
    knee_spacing_m: Annotated[float, Field(ge=0, le=10_000)] = 50.0
    """Checkshots within this distance are averaged into one point of the drift curve; 0 honours each."""
    checkshots_correct: Literal["time", "time_and_vp"] = "time"
    """Whether the drift changes only the time-depth relation, or the Vp log too."""
    seismic_datum_m: Height = 0.0
    """Without checkshots: the height above sea level at which seismic time is 0."""
    water_depth_m: Depth | None = None
    """Without checkshots: the depth of the sea. Null takes the LAS header's ground level, or 0."""
    water_velocity_m_s: Annotated[float, Field(ge=1400, le=1600)] = 1480.0
    """Without checkshots: the velocity of the sea."""
    replacement_velocity_m_s: PVelocity | None = None
    """Without checkshots: the velocity of the rock above the log. Null rises from 1600 m/s to the log's."""

    @model_validator(mode="after")
    def _check_position(self) -> Self:
        if self.y_m is not None and self.x_m is None:
            raise BadValueError("y_m", self.y_m, "needs x_m too")
        return self
