"""The processing step `despike`."""

from dataclasses import replace

import numpy as np
from pydantic import Field

from runners.extend import Step, StepContext
from studymodels.forward import Gathers


class Despike(Step):
    """Mutes the samples that stand far above the same time on the other traces of their gather."""

    takes = ("flat", "angle")

    ratio: float = Field(10.0, gt=1)
    """A sample is a spike if it is this many times the median at its time, and the gather's spread."""

    def harm(self) -> str | None:
        return (
            f"mutes all that is {self.ratio:g} times the median, as a bright far trace can be"
            if self.ratio < 4
            else None
        )

    def apply(self, gathers: Gathers, context: StepContext) -> Gathers:
        size = np.abs(gathers.samples)
        usual = np.maximum(np.median(size, axis=1, keepdims=True), size.std(axis=(1, 2), keepdims=True))
        return replace(gathers, samples=np.where(size > self.ratio * usual, 0, gathers.samples))
