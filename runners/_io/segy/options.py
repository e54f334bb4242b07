"""What a user can say about a SEG-Y or SU file whose headers are missing, wrong or unusual."""

from typing import Annotated, Any, Literal

import yaml
from pydantic import Field

from runners._io.tables.units import LengthUnit
from runners._settings.base import Settings
from runners._settings.registry import CONF
from runners._settings.units import Angle

Byte = Annotated[int, Field(ge=1, le=239)]
HeaderType = Literal["int16", "int32", "float32", "ibm32"] | None


class HeaderBytes(Settings):
    """The first byte of each field in the trace header, counted from 1."""

    offset: Byte
    """Offset, or the angle of an angle gather."""
    cdp: Byte
    """CDP number."""
    shot: Byte
    """Shot or field record number."""
    inline: Byte | None
    """Inline number; null for 189 in SEG-Y, and none in SU."""
    crossline: Byte | None
    """Crossline number; null for 193 in SEG-Y, and none in SU."""
    x: Byte | None
    """CDP easting; null for 181 in SEG-Y, or else midway between source and receiver."""
    y: Byte | None
    """CDP northing; null for 185 likewise."""
    source_x: Byte
    """Source easting."""
    source_y: Byte
    """Source northing."""
    receiver_x: Byte
    """Receiver easting."""
    receiver_y: Byte
    """Receiver northing."""


class HeaderTypes(Settings):
    """How each field of `header_bytes` is written: int16, int32, float32 (IEEE) or ibm32. Null is int32."""

    offset: HeaderType = None
    """Of the offset or angle."""
    cdp: HeaderType = None
    """Of the CDP number."""
    shot: HeaderType = None
    """Of the shot number."""
    inline: HeaderType = None
    """Of the inline number."""
    crossline: HeaderType = None
    """Of the crossline number."""
    x: HeaderType = None
    """Of the CDP easting."""
    y: HeaderType = None
    """Of the CDP northing."""
    source_x: HeaderType = None
    """Of the source easting."""
    source_y: HeaderType = None
    """Of the source northing."""
    receiver_x: HeaderType = None
    """Of the receiver easting."""
    receiver_y: HeaderType = None
    """Of the receiver northing."""


class SegyOptions(Settings):
    header_bytes: HeaderBytes
    """Where the trace headers hold the geometry."""
    header_types: HeaderTypes = HeaderTypes()
    component: (
        Literal["pressure", "vertical", "rotated_vertical", "radial", "inline", "crossline", "transverse"]
        | None
    ) = None
    """Which traces of a multicomponent file to read; null takes the best for P waves."""
    stack_angles_deg: Annotated[tuple[Angle, ...], Field(min_length=2, max_length=64)] | None = None
    """Where the offset header numbers the stacks of each gather, the mean angle of each, in that order."""
    gather_kind: Literal["offset", "angle"] | None
    """Whether the offset header holds offsets or angles in degrees; null tells from its values."""
    offset_scale: Annotated[float, Field(ge=1e-6, le=1e6)]
    """Multiplies the offset header: 0.01 for angles in hundredths of a degree."""
    coordinate_scale: Annotated[float, Field(ge=1e-6, le=1e6)] | None
    """Multiplies the coordinates, in place of the scalar in bytes 71-72; null takes that scalar."""
    length_unit: LengthUnit | None
    """m or ft, for offsets and coordinates; null takes the binary header's, or else metres."""
    interval_ms: Annotated[float, Field(ge=1e-3, le=1000)] | None
    """Sample interval; null takes the headers'."""
    start_ms: Annotated[float, Field(ge=-100_000, le=100_000)] | None
    """Time of the first sample; null takes each trace's delay."""
    bin_m: Annotated[float, Field(ge=0.01, le=10_000)] | None
    """Sort into midpoint bins of this size, ignoring CDP numbers; null bins only if there are none."""
    spacing_m: Annotated[float, Field(ge=0.01, le=10_000)] | None
    """Distance between CDP numbers, in place of the coordinates; null takes those, or else 25."""

    @staticmethod
    def usual(**changes: Any) -> "SegyOptions":
        """The defaults of the `data` section, with some of them changed."""
        usual = yaml.safe_load((CONF / "data.yaml").read_text(encoding="utf-8"))["data"]
        changes["header_bytes"] = usual["header_bytes"] | (changes.get("header_bytes") or {})
        return SegyOptions(**{name: usual[name] for name in SegyOptions.model_fields} | changes)
