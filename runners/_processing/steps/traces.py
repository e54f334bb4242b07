"""Steps that treat each trace by itself."""

from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from runners._processing.line import Line
from runners._processing.step import Context, Step
from runners._processing.steps.analysing import AnalysingStep
from runners._settings.base import BadValueError
from runners._settings.errors import InputError
from runners._settings.units import Frequency, NonNegative, Positive, PVelocity
from runners._survey.survey import Survey
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing import bandpass, compensate_q, compensate_spreading, rotate_phase
from studymodels.processing._filters import amplitude_spectrum, automatic_gain
from studymodels.processing._stacks import chosen_traces

_CHARTED_GATHERS = 200
_WATER_M_S = 1500.0


class SortAndEdit(AnalysingStep):
    """Sorts each CDP's traces by distance, and drops those that are dead or outside the limits."""

    takes = ("raw", "flat")
    domain = "trace"

    min_offset_m: NonNegative
    """Nearer traces are dropped."""
    max_offset_m: Positive | None
    """Farther traces are dropped; null keeps them all."""

    def is_idle(self, survey: Survey) -> bool:
        return survey.traces.kind == "angle"

    def check(self, survey: Survey, key: str) -> None:
        low, high = survey.coordinate_range
        nearest, farthest = max(low, -high, 0), max(-low, high)
        if (
            self.min_offset_m >= min(farthest, self.max_offset_m or np.inf)
            or (self.max_offset_m or np.inf) < nearest
        ):
            raise InputError(
                f"{key}.min_offset_m={self.min_offset_m:g} and max_offset_m={self.max_offset_m} leave no "
                f"traces: the offsets run from {low:g} to {high:g} m"
            )

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        distance = np.abs(gathers.coordinate)
        within = (distance >= self.min_offset_m) & (distance <= (self.max_offset_m or np.inf))
        return chosen_traces(gathers, within & gathers.samples.any(axis=2), distance)

    def exhibit(self, before: Line, after: Line) -> dict[str, Any]:
        row = before.survey.geometry.line_through(before.reference)
        part = before.source.subset(row[:: -(-len(row) // _CHARTED_GATHERS)])
        return {"cdp": part.headers["cdp"], "fold": part.fold}


class _Filter(AnalysingStep):
    def exhibit(self, before: Line, after: Line) -> dict[str, Any]:
        spectra = [
            amplitude_spectrum(line.reference_gather.samples, line.source.step) for line in (before, after)
        ]
        return {"frequency_hz": spectra[0][0], "spectra": [amplitude for _, amplitude in spectra]}


class Bandpass(_Filter):
    """A zero-phase trapezium filter."""

    domain = "trace"

    corners_hz: Annotated[list[Annotated[float, Field(ge=0, le=5000)]], Field(min_length=4, max_length=4)]
    """Low cut, low pass, high pass and high cut."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        f1, f2, f3, f4 = self.corners_hz
        if not f1 <= f2 < f3 <= f4:
            raise BadValueError("corners_hz", self.corners_hz, "the four corners must rise")
        return self

    def check(self, survey: Survey, key: str) -> None:
        if self.corners_hz[1] >= (nyquist := 0.5 / survey.traces.step):
            raise InputError(
                f"{key}.corners_hz={self.corners_hz} passes nothing, as the data end at {nyquist:g} Hz. "
                "Lower them"
            )

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return replace(gathers, samples=bandpass(gathers.samples, gathers.step, self.corners_hz))


class QCompensation(_Filter):
    """Undoes the loss and the dispersion of a constant Q."""

    q: Annotated[float, Field(ge=5, le=10_000)] | None
    """The quality factor; null leaves the step out."""
    start_s: Annotated[float, Field(ge=0, le=30)] | None
    """Vertical time at which the loss starts; null takes the seafloor from the velocities, or else 0."""
    reference_hz: Frequency
    """The frequency whose travel times are kept."""
    max_gain_db: Annotated[float, Field(ge=0, le=80)]
    """No frequency is raised by more than this."""

    def is_idle(self, survey: Survey) -> bool:
        return self.q is None

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        loss = self._time_in_rock(gathers, context) / (self.q or np.inf)
        restored = compensate_q(gathers.samples, gathers.step, loss, self.reference_hz, self.max_gain_db)
        return replace(gathers, samples=restored)

    def _time_in_rock(self, gathers: Gathers, context: Context) -> Array:
        """Less the time above the start, where the slope of the hyperbola gives the angle of the ray."""
        time, blend = np.maximum(gathers.axis, 0), context.velocities
        start = np.reshape(
            blend.water_time if blend and self.start_s is None else self.start_s or 0, (-1, 1, 1)
        )
        if context.state != "raw" or not start.any():
            return np.maximum(time - start, 0)
        vrms = blend.at(np.r_[0, time])[:, None] if blend else np.full((1, 1, len(time) + 1), _WATER_M_S)
        slope = np.nan_to_num(gathers.coordinate)[..., None] / (vrms[..., 1:] ** 2 * np.maximum(time, 1e-6))
        return np.maximum(time - start / np.sqrt(np.maximum(1 - (vrms[..., :1] * slope) ** 2, 1e-12)), 0)


class Spreading(Step):
    """Undoes geometrical spreading, which depends on both time and offset."""

    takes = ("raw", "flat")
    needs_velocities = True

    surface_velocity_m_s: PVelocity | None
    """Velocity at the sources and receivers; null takes the shallowest RMS velocity."""

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        surface = self.surface_velocity_m_s or context.vrms(np.zeros(1))[:, 0]
        vrms = context.vrms(gathers.axis)
        return compensate_spreading(gathers, vrms, np.asarray(surface), flattened=context.state == "flat")


class Phase(Step):
    """A constant phase rotation."""

    domain = "trace"

    rotation_deg: Annotated[float, Field(ge=-360, le=360)]
    """Added to the phase, so −30 brings a wavelet of 30° to zero phase; 0 leaves the step out."""

    def is_idle(self, survey: Survey) -> bool:
        return self.rotation_deg == 0

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return replace(gathers, samples=rotate_phase(gathers.samples, self.rotation_deg))


class Agc(Step):
    """Automatic gain control, for a stack that is only to be looked at."""

    window_s: Annotated[float, Field(ge=0.02, le=30)]
    """Length of the window whose RMS becomes 1."""

    def harm(self) -> str:
        return "makes every trace equally strong, which erases the change of amplitude with offset"

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return replace(gathers, samples=automatic_gain(gathers.samples, gathers.step, self.window_s))
