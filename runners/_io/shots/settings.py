"""The keys of `data.geometry`."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from runners._io.tables.table_file import TableFile
from runners._io.tables.units import LengthUnit
from runners._settings.base import BadValueError, InputFile, Settings

_Behind = Annotated[float, Field(ge=-50_000, le=50_000)]
_Depth = Annotated[float, Field(ge=0, le=1000)]
_SPREAD_KEYS = ("source_behind_m", "first_channel_behind_m", "group_interval_m")


class NavigationColumns(Settings):
    """Which column is which: a name or a number. Null finds it by its usual names."""

    record: str | None = None
    """Field record number."""
    x: str | None = None
    """Easting."""
    y: str | None = None
    """Northing."""
    longitude: str | None = None
    """In decimal degrees, where there is no easting."""
    latitude: str | None = None
    """In decimal degrees, where there is no northing."""
    water_depth: str | None = None
    """Optional."""
    source_depth: str | None = None
    """Optional."""
    receiver_depth: str | None = None
    """Of the whole streamer; optional."""


class NavigationFile(TableFile):
    """The antenna's position at each field record. Unnamed columns are the record, easting and northing."""

    columns: NavigationColumns = NavigationColumns()
    """Which column is which, where the usual names do not tell."""
    length_unit: LengthUnit | None = None
    """m or ft. Null takes the file's, or else metres."""


class FieldGeometry(Settings):
    """Where the sources and receivers were: from a towed streamer's layout, or from SPS files."""

    navigation: NavigationFile | None = None
    """A table of the antenna's position at each field record."""
    shot_interval_m: Annotated[float, Field(ge=0.1, le=10_000)] | None = None
    """In place of navigation: how far the vessel moves on a straight line for each record number."""
    source_behind_m: _Behind | None = None
    """From the antenna back to the source, along the track."""
    first_channel_behind_m: _Behind | None = None
    """From the antenna back to the channel with the lowest number, along the track."""
    group_interval_m: Annotated[float, Field(ge=-1000, le=1000)] | None = None
    """From each channel back to the next; negative if the first channel is at the tail."""
    sps: Annotated[list[InputFile], Field(max_length=100)] = Field(default_factory=list)
    """SPS files with the source, receiver and relation records, in any order."""
    source_depth_m: _Depth | None = None
    """Under the surface; null takes that of the navigation, the SPS files or the headers."""
    receiver_depth_m: _Depth | None = None
    """Likewise."""

    @field_validator("sps", mode="before")
    @classmethod
    def _accept_one_file(cls, value: Any) -> Any:
        return [value] if isinstance(value, str | Path) else value or []

    @model_validator(mode="after")
    def _check_one_whole_layout(self) -> Self:
        tracks = [key for key in ("navigation", "shot_interval_m", "sps") if getattr(self, key)]
        if len(tracks) > 1:
            raise BadValueError(tracks[1], getattr(self, tracks[1]), f"{tracks[0]} is set too; give one")
        for key in _SPREAD_KEYS:
            value = getattr(self, key)
            if self.is_towed and value is None:
                raise BadValueError(key, None, f"{tracks[0]} needs {', '.join(_SPREAD_KEYS)}; give each")
            if not self.is_towed and value is not None:
                raise BadValueError(
                    key, value, "it goes with navigation or shot_interval_m; give one of those"
                )
        if self.group_interval_m == 0:
            raise BadValueError("group_interval_m", 0, "give the distance from one channel to the next")
        return self

    def __hash__(self) -> int:
        return hash(repr(self))

    @property
    def is_towed(self) -> bool:
        return bool(self.navigation or self.shot_interval_m)

    @property
    def gives_positions(self) -> bool:
        return self.is_towed or bool(self.sps)

    @property
    def is_given(self) -> bool:
        return self.gives_positions or self.source_depth_m is not None or self.receiver_depth_m is not None

    @property
    def files(self) -> list[Path]:
        return [self.navigation.path] if self.navigation else self.sps
