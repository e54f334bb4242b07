"""The keys of `study=avo`."""

from typing import Annotated

from pydantic import Field

from runners._settings.base import Settings
from runners._settings.crossplot_zones import CrossplotZones
from runners._settings.units import Angle, Fraction, NonNegative, Positive


class ReadingSettings(Settings):
    """How amplitudes are read from gathers that are recorded or processed."""

    horizon: str | None
    """The horizon at which amplitudes are read; null takes the target's, or the only one."""
    time_s: Annotated[float, Field(ge=0, le=60)] | None
    """A time to read them at instead. With neither, it is the model's target, or the strongest event."""
    time_shift_ms: Annotated[float, Field(ge=-5000, le=5000)]
    """Added to that time."""
    window_ms: Annotated[float, Field(ge=20, le=60_000)] | None
    """The crossplot and sections reach this far each side of that time; null is 400, or with no time all."""
    min_angle_deg: Angle
    """The first angle that is fitted."""
    max_angle_deg: Angle | None
    """The last; null takes the last of `acquisition.angles_deg`."""
    cdp: int | None
    """The gather that gives the metrics and figures; null takes the model's, or a middle one of high fold."""
    unit_amplitude: Positive | None
    """The amplitude of a reflection coefficient of 1, for the classes; null estimates it if need be."""
    max_moveout_ms: Positive | None
    """A gather gets no class if its far and near angles differ more in time; null is ⅛ of the period."""
    min_coherence: Fraction
    """Nor if A and B explain a smaller share of its energy, within a period of the target."""
    min_snr: NonNegative
    """Nor if its near, middle or far angles have a lower signal-to-noise ratio, and its class is in doubt."""
    crossplot_zones: CrossplotZones = Field(default_factory=dict)
    """Named polygons on crossplots of the attributes, such as A and B, to show on sections and maps."""
