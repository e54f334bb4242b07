"""Steps that condition flat gathers."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from runners._processing.step import Context, Step
from runners._settings.base import BadValueError
from runners._settings.units import Positive
from runners._survey.survey import Survey
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing import radon_demultiple, super_gathers, trim_statics

_MOST_PARABOLAS = 1000
# Within about a period of flat, a parabola cannot be told from AVO; past half of one, a trim skips a loop.
_SAFE_CUT_MS = 20
_SAFE_SHIFT_MS = 16


class Radon(Step):
    """Parabolic Radon demultiple. Moveouts are those left after NMO, at the survey's farthest offset."""

    takes = ("flat",)

    min_moveout_ms: Annotated[float, Field(ge=-2000, le=0)]
    """The first parabola; it curves upward."""
    max_moveout_ms: Annotated[float, Field(gt=0, le=5000)]
    """The last parabola."""
    step_ms: Annotated[float, Field(ge=1, le=200)]
    """Moveout between parabolas; keep it under half the dominant period."""
    cut_ms: Annotated[float, Field(ge=0, le=5000)]
    """Events with more moveout are multiples."""

    @model_validator(mode="after")
    def _check_moveouts(self) -> Self:
        if self.cut_ms >= self.max_moveout_ms:
            problem = f"must be under max_moveout_ms, which is {self.max_moveout_ms:g}"
            raise BadValueError("cut_ms", self.cut_ms, problem)
        if len(self._moveouts_s) > _MOST_PARABOLAS:
            problem = (
                f"makes {len(self._moveouts_s):,} parabolas, and the limit is {_MOST_PARABOLAS:,}; raise it"
            )
            raise BadValueError("step_ms", self.step_ms, problem)
        return self

    def harm(self) -> str | None:
        if self.cut_ms >= _SAFE_CUT_MS:
            return None
        return f"cuts at only {self.cut_ms:g} ms of moveout, so it takes part of the primaries too"

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return radon_demultiple(gathers, self._moveouts_s, self.cut_ms / 1000, context.far_offset)

    @property
    def _moveouts_s(self) -> Array:
        first, last = self.min_moveout_ms // self.step_ms, self.max_moveout_ms // self.step_ms
        return np.arange(first, last + 1) * self.step_ms / 1000


class SuperGather(Step):
    """Averages each gather with its neighbours, offset by offset or angle by angle."""

    takes = ("flat", "angle")

    cdps: Annotated[int, Field(ge=1, le=51)]
    """An odd number of gathers along the line, or along each side of a square in 3-D."""
    reach_m: Positive
    """Neighbours farther away than this are left out, since the geology differs there."""
    bin_m: Positive | None
    """Width of the offset bins; null takes the mean spacing of the traces in a gather."""

    @field_validator("cdps")
    @classmethod
    def _check_odd(cls, cdps: int) -> int:
        if cdps % 2 == 0:
            raise ValueError("must be odd, so that a super gather is centred on its CDP")
        return cdps

    def is_idle(self, survey: Survey) -> bool:
        return self.cdps == 1 or len(survey.traces) == 1

    def neighbours(self, survey: Survey, index: int) -> Array:
        around = survey.geometry.around(index, self.cdps // 2)
        return around[
            np.linalg.norm(survey.geometry.positions[around] - survey.geometry.positions[index], axis=1)
            <= self.reach_m
        ]

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        width = None if context.state == "angle" else self.bin_m
        return super_gathers(gathers, context.centres, context.members, width)


class TrimStatics(Step):
    """Lines up the traces of each gather, whatever their polarity."""

    takes = ("flat", "angle")

    window_s: Annotated[float, Field(ge=0.04, le=30)]
    """Length of the windows, which overlap by half; a long one gives each trace a single static."""
    max_shift_ms: Annotated[float, Field(ge=0, le=100)]
    """The largest shift; 0 leaves the step out."""
    min_correlation: Annotated[float, Field(ge=0, le=1)]
    """A trace that matches its gather less well than this is not moved."""

    def is_idle(self, survey: Survey) -> bool:
        return self.max_shift_ms == 0

    def harm(self) -> str | None:
        if self.max_shift_ms <= _SAFE_SHIFT_MS:
            return None
        return f"allows shifts of {self.max_shift_ms:g} ms, enough to line a peak up with a trough"

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return trim_statics(gathers, self.window_s, self.max_shift_ms / 1000, self.min_correlation)
