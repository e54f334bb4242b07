"""Steps that turn offsets into angles, stack, and migrate the stack."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, field_validator

from runners._processing.line import Line
from runners._processing.step import Context, Step
from runners._processing.steps.analysing import AnalysingStep
from runners._processing.steps.velocity import VelocityScale
from runners._settings.factors import Factor, scaled
from runners._settings.units import AngleRange
from runners._survey.survey import Survey
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing import angle_stacks, migrate_stack, offset_to_angle, stack
from studymodels.processing._velocity import velocity_above

# About half a wavelet: a reflector's own velocity change must not reach into its event.
_GAP_S = 0.02
_FEWEST_TO_MIGRATE = 8


class Angles(Step):
    """Converts offsets to the angles of `acquisition.angles_deg`."""

    takes = ("flat",)
    gives = "angle"
    needs_velocities = True

    rays: Literal["curved", "straight"]
    """Curved rays use the interval velocity above each sample; straight ones only the RMS velocity."""
    smoothing_s: Annotated[float, Field(ge=0.004, le=2)]
    """The span of that interval velocity."""
    velocity_scale: VelocityScale
    """Multiplies the velocity at the reflector, and so the sine of each angle, to show what an error does."""

    def is_idle(self, survey: Survey) -> bool:
        return survey.traces.kind == "angle"

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        vrms = context.vrms(gathers.axis)
        local = (
            vrms if self.rays == "straight" else velocity_above(gathers.axis, vrms, self.smoothing_s, _GAP_S)
        )
        return offset_to_angle(
            gathers, context.angles_deg, vrms, self.velocity_scale * local, layered=self.rays == "curved"
        )

    def default_factors(self, key: str) -> list[Factor]:
        return scaled(f"{key}.velocity_scale", self.velocity_scale, 0.05)


class AngleStacks(AnalysingStep):
    """Saves a stack of each range of angles, and passes the gathers on."""

    takes = ("angle",)

    ranges_deg: Annotated[list[AngleRange], Field(min_length=1, max_length=12)]
    """The first and last angle of each stack."""

    @field_validator("ranges_deg")
    @classmethod
    def _check_order(cls, ranges: list[list[float]]) -> list[list[float]]:
        if any(low > high for low, high in ranges):
            raise ValueError("give the smaller angle of each range first")
        return ranges

    def products(self, gathers: Gathers) -> dict[str, Array]:
        stacks = angle_stacks(gathers, self.ranges_deg).swapaxes(0, 1)
        names = (f"stack_{low:g}-{high:g}_deg".replace(".", "p") for low, high in self.ranges_deg)
        return dict(zip(names, stacks, strict=True))

    def exhibit(self, before: Line, after: Line) -> dict[str, Any]:
        return {
            "ranges_deg": self.ranges_deg,
            "stacks": angle_stacks(after.reference_gather, self.ranges_deg)[0],
        }


class Stack(Step):
    """The mean of each gather. A study takes the gathers before it, and later steps act on the stack."""

    takes = ("flat", "angle")
    gives = "stack"

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return stack(gathers)


class Migration(Step):
    """Post-stack Kirchhoff time migration, with the RMS velocities."""

    takes = ("stack",)
    needs_velocities = True

    aperture_m: Annotated[float, Field(ge=0, le=20_000)]
    """How far energy may move sideways; 0 leaves the step out."""
    max_dip_deg: Annotated[float, Field(ge=5, lt=90)]
    """The steepest dip that is kept."""
    velocity_scale: VelocityScale
    """Multiplies the velocities."""

    def is_idle(self, survey: Survey) -> bool:
        narrowest = np.ptp(survey.geometry.grid, axis=0).min() + 1
        return narrowest < _FEWEST_TO_MIGRATE or not 0 < survey.geometry.spacing < self.aperture_m

    def neighbours(self, survey: Survey, index: int) -> Array:
        return survey.geometry.within(index, self.aperture_m)

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        image = migrate_stack(
            gathers.samples[:, 0],
            context.positions,
            gathers.axis,
            context.positions[context.centres],
            self.velocity_scale * context.vrms(gathers.axis),
            spacing=context.spacing,
            aperture=self.aperture_m,
            max_dip_deg=self.max_dip_deg,
        )
        return replace(gathers.take(context.centres), samples=image[:, None])
