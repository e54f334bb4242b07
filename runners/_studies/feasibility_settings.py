"""The `aperture` and `timelapse` sections."""

from typing import Annotated

from pydantic import Field

from runners._settings.base import Settings


class Aperture(Settings):
    enabled: bool | None = None
    """Whether to find the angle and the offset that each fluid needs. Null does so with discrimination, if
    `overburden` has velocities or `noise.rms` is set."""
    widest_angle_deg: Annotated[float, Field(ge=10, le=70)] = 45
    """The angles are continued to this one."""
    max_stretch_pct: Annotated[float, Field(gt=0, le=200)] = 30
    """The NMO stretch at the target that is marked as the limit of useful angles."""


class TimeLapse(Settings):
    baseline: str | None = None
    """The scenario of the first survey. Each other one is a later survey; null for no time lapse."""
    repeatability_pct: Annotated[float, Field(gt=0, lt=200)] = 15
    """The NRMS between two surveys where nothing has changed. A change is seen if its own is greater."""
    background_rms: Annotated[float, Field(ge=0, le=1)] = 0.02
    """RMS amplitude of the reflections on which that was measured, as a coefficient. A dimmer target does not
    make the survey repeat better, so its change is set against this."""
    margin_ms: Annotated[float, Field(ge=1, le=1000)] | None = None
    """The NRMS window reaches this far above and under the target; null is one dominant period."""
    pressure_range_mpa: Annotated[float, Field(gt=0, le=100)] = 5
    """The path of pore pressure goes this far each way, or as far as any scenario does."""

    def _idle_keys(self) -> dict[str, str]:
        keys = [key for key in type(self).model_fields if key != "baseline" and self.baseline is None]
        return dict.fromkeys(keys, "timelapse.baseline is not set")
