"""One fluid's bed over the whole range of thickness: its sections, picks and AVO."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.avo_tables import avo_columns
from runners._forward.measurement import Measurement
from runners._forward.operator import AvoOperator
from runners._studies.tuning.beds import thick_bed
from studymodels._arrays import Array
from studymodels.avo import angle_stack, avo_class
from studymodels.avo._tuning import RESOLVED_SHARE, BedPicks, pick_bed
from studymodels.earth import Earth
from studymodels.forward import Window

WEDGE_UNITS = {"thick_intercept": "", "thick_gradient": ""}
STACKS = ("near", "far", "full")
_SAMPLES_IN_A_PERIOD = 40
_ABOVE_THE_TOP = 60
# A thin bed is judged once its own reflection is this many times what the engine leaves of a vanishing one.
_OVER_THE_RESIDUAL = 4
_CLASS_REFINEMENT = 50


def wedge_window(period_s: float, duration_s: float) -> Window:
    step = period_s / _SAMPLES_IN_A_PERIOD
    return Window(-_ABOVE_THE_TOP * step, step, 2 * _ABOVE_THE_TOP + int(duration_s / step) + 1)


@dataclass(frozen=True)
class Wedge:
    operator: AvoOperator
    fluid: str
    earth: Earth
    """From `Beds.at`, so its x is the true thickness."""
    window: Window

    @cached_property
    def measured(self) -> Measurement:
        return self.operator.measure(self.earth, range(self.earth.shape[1]))

    @property
    def clean(self) -> "Wedge":
        return self if self.operator.noise_rms is None else self._without_noise

    @cached_property
    def _without_noise(self) -> "Wedge":
        return replace(self, operator=replace(self.operator, noise_rms=None))

    @cached_property
    def thick(self) -> Measurement:
        """The top with no base, and without noise."""
        return self.clean.operator.measure(thick_bed(self.earth))

    @cached_property
    def judged(self) -> Array:
        """By thickness, whether the reflection owes more to the bed than to the engine.

        Convolution keeps one angle through a bed, so its top and base do not cancel as it thins to nothing.
        """
        earth, gathers, layer = self.earth, self.clean.gathers, np.arange(self.earth.shape[2])
        pair, inside = earth.columns([1, 1]), (layer >= earth.target) & (layer < earth.target_end)
        shrunk = replace(pair, thickness=pair.thickness * np.where(inside, np.c_[[0, 1e-6]], 1))
        absent, vanishing = self.clean.operator.traces(shrunk, self.window)[0]
        usable = self.measured.usable[0].all(axis=0)
        residual = (vanishing - absent)[usable]
        own = np.linalg.norm((gathers - gathers[0])[:, usable] - residual, axis=(1, 2))
        resolved = earth.target_duration[0] >= RESOLVED_SHARE * self.operator.wavelet.tuning_time_s
        trusted = resolved | (own >= _OVER_THE_RESIDUAL * np.linalg.norm(residual))
        return np.logical_or.accumulate(trusted & (earth.x > 0))

    def stacks(self) -> Array:
        """By (stack, thickness, sample)."""
        angles = self.operator.angles_deg
        ranges = self.operator.stack_ranges | {"full": [angles[0], angles[-1]]}
        gathers, usable = self.gathers.swapaxes(1, 2), self.measured.usable[0, :, None]
        limits = (ranges[name] for name in STACKS)
        return np.array([angle_stack(gathers, angles, low, high, usable) for low, high in limits])

    def record_tuning(self, model: str, run: Recorder) -> None:
        duration = self.earth.target_duration[0]
        picks = self.picks(slice(1))
        apparent = np.where(duration > 0, picks.separation[:, 0] * self.window.step_s, np.nan)
        velocity = 2 * self.earth.x / np.where(duration > 0, duration, np.nan)
        place = {
            "model": model,
            "fluid": self.fluid,
            "x_m": self.earth.x,
            "thickness_m": self.earth.x,
        }
        run.table("avo", place | avo_columns(self.measured))
        run.table(
            "tuning",
            {
                "fluid": self.fluid,
                "thickness_m": self.earth.x,
                "thickness_ms": 1000 * duration,
                "apparent_thickness_m": apparent * velocity / 2,
                "apparent_thickness_ms": 1000 * apparent,
                "event_amplitude": picks.top[:, 0],
                "horizon_amplitude": self.gathers[:, 0, _ABOVE_THE_TOP],
            },
        )

    def record_classes(self, run: Recorder) -> None:
        """The ranges of thickness that share a class, without noise."""
        fit = self.clean.measured.two_term
        known = self.earth.x[self.judged]
        if not len(known):
            return
        thickness = np.linspace(known[0], known[-1], _CLASS_REFINEMENT * len(known))
        a, b = (self.operator.sign * np.interp(thickness, known, term[0, self.judged]) for term in fit.terms)
        classes = avo_class(a, b, self.operator.picking.near_zero)
        starts = np.flatnonzero(np.r_[True, classes[1:] != classes[:-1]])
        edges = np.r_[thickness[starts], thickness[-1]]
        ranges = {"from_m": edges[:-1], "to_m": edges[1:], "avo_class": classes[starts]}
        run.table("class_ranges", {"fluid": self.fluid, **ranges})

    @cached_property
    def gathers(self) -> Array:
        """By (thickness, angle, sample)."""
        return self.operator.traces(self.earth, self.window, range(self.earth.shape[1]))[0]

    def picks(self, angles: slice = slice(None)) -> BedPicks:
        """As for any pick here, the true times only say which event is meant."""
        base = _ABOVE_THE_TOP + self.earth.target_duration[0] / self.window.step_s
        return pick_bed(self.gathers[:, angles], _ABOVE_THE_TOP, base, self.measured.usable[0, :, angles])
