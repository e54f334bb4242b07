"""One fluid's bed over the whole range of thickness: its sections, picks and AVO, and their detuning."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.avo.measure import Measurement, Survey
from runners._studies.avo.tables import avo_columns
from runners._studies.tuning.beds import thick_bed
from studymodels._arrays import Array
from studymodels.avo import angle_stack, avo_class, fit_avo
from studymodels.avo._tuning import BedPicks, detune, pick_bed
from studymodels.earth import Earth
from studymodels.forward import Window

WEDGE_UNITS = {
    "thick_intercept": "",
    "thick_gradient": "",
    "detuning_limit_m": "m",
    "detuning_error_pct": "%",
}
DETUNING_TOLERANCE = 0.1
STACKS = ("near", "far", "full")
_SAMPLES_IN_A_PERIOD = 40
_ABOVE_THE_TOP = 60
# A detuned fit needs the nearest angle, and this share of them all.
_LEAST_RESOLVED = 2 / 3
# The error in an A or B that is smaller than this is given as a share of this.
_LEAST_TERM = 0.02
_CLASS_REFINEMENT = 50


def wedge_window(period_s: float, duration_s: float) -> Window:
    step = period_s / _SAMPLES_IN_A_PERIOD
    return Window(-_ABOVE_THE_TOP * step, step, 2 * _ABOVE_THE_TOP + int(duration_s / step) + 1)


@dataclass(frozen=True)
class Wedge:
    survey: Survey
    fluid: str
    earth: Earth
    """From `beds`, so its x is the true thickness."""
    window: Window

    @cached_property
    def measured(self) -> Measurement:
        return self.survey.measure(self.earth, self._columns)

    @cached_property
    def clean(self) -> Measurement:
        noisy = self.survey.noise_rms is not None
        return replace(self.survey, noise_rms=None).measure(self.earth) if noisy else self.measured

    def stacks(self) -> Array:
        """By (stack, thickness, sample)."""
        config = self.survey.config
        angles = config.acquisition.angles
        ranges = config.avo.stack_ranges(angles[0], angles[-1]) | {"full": [angles[0], angles[-1]]}
        gathers, usable = self._gathers.swapaxes(1, 2), self.measured.usable[0, :, None]
        return np.array([angle_stack(gathers, angles, *ranges[name], usable) for name in STACKS])

    def record_tuning(self, run: Recorder) -> None:
        config, duration = self.survey.config, self.earth.target_duration[0]
        picks = self._picks(self._gathers[:, :1])
        apparent = np.where(duration > 0, picks.separation[:, 0] * self.window.step_s, np.nan)
        velocity = 2 * self.earth.x / np.where(duration > 0, duration, np.nan)
        place = {
            "model": config.model.name,
            "fluid": self.fluid,
            "x_m": self.earth.x,
            "thickness_m": self.earth.x,
        }
        run.table("avo", place | avo_columns(config, self.measured))
        run.table(
            "tuning",
            {
                "fluid": self.fluid,
                "thickness_m": self.earth.x,
                "thickness_ms": 1000 * duration,
                "apparent_thickness_m": apparent * velocity / 2,
                "apparent_thickness_ms": 1000 * apparent,
                "event_amplitude": picks.top[:, 0],
                "horizon_amplitude": self._gathers[:, 0, _ABOVE_THE_TOP],
            },
        )
        thick = replace(self.survey, noise_rms=None).measure(thick_bed(self.earth)).two_term
        run.metric(self.fluid, "thick_intercept", thick.intercept)
        run.metric(self.fluid, "thick_gradient", thick.gradient)

    def record_classes(self, run: Recorder) -> None:
        """The ranges of thickness that share a class, without noise."""
        config, fit = self.survey.config, self.clean.two_term
        present = self.earth.x > 0
        known = self.earth.x[present]
        thickness = np.linspace(known[0], known[-1], _CLASS_REFINEMENT * len(known))
        a, b = (config.wavelet.sign * np.interp(thickness, known, term[0, present]) for term in fit.terms)
        classes = avo_class(a, b, config.avo.near_zero)
        starts = np.flatnonzero(np.r_[True, classes[1:] != classes[:-1]])
        edges = np.r_[thickness[starts], thickness[-1]]
        ranges = {"from_m": edges[:-1], "to_m": edges[1:], "avo_class": classes[starts]}
        run.table("class_ranges", {"fluid": self.fluid, **ranges})

    def record_detuning(self, tuning_m: float, run: Recorder) -> None:
        """The correction sees only the picks and the wavelet. The thick bed is modelled to score it."""
        survey, config = self.survey, self.survey.config
        gathers = self._gathers
        if config.wavelet.phase_deg or config.wavelet.minimum_phase or config.wavelet.name == "file":
            # Modelling with this wavelet gives what a dephasing filter would make of the gathers.
            survey = replace(
                survey, wavelet=survey.wavelet.zero_phase().rotated(90 * (1 - config.wavelet.sign))
            )
            gathers = survey.traces(self.earth, self.window, self._columns)[0]
        picks = self._picks(gathers)
        detuned = detune(picks.top, picks.base, picks.separation * self.window.step_s, survey.wavelet)
        angles, usable = config.acquisition.angles, self.measured.usable[0]
        resolved = usable & np.isfinite(detuned.amplitude)
        enough = (resolved.sum(axis=1) >= _LEAST_RESOLVED * usable.sum(axis=1)) & resolved[:, 0]
        enough &= self.earth.x > 0
        fit = fit_avo(detuned.amplitude, angles, resolved & enough[:, None])

        thick = replace(survey, noise_rms=None).measure(thick_bed(self.earth))
        truth = fit_avo(thick.amplitudes[0], angles, usable).terms
        errors = [
            (term - true) / np.fmax(np.abs(true), _LEAST_TERM)
            for term, true in zip(fit.terms, truth, strict=True)
        ]
        run.table(
            "detuning",
            {
                "fluid": self.fluid,
                "thickness_m": self.earth.x,
                "estimated_thickness_ms": np.where(enough, 1000 * detuned.thickness_s[:, 0], np.nan),
                "intercept": fit.intercept,
                "gradient": fit.gradient,
                "intercept_error": fit.errors[0],
                "gradient_error": fit.errors[1],
                "intercept_misfit_pct": 100 * errors[0],
                "gradient_misfit_pct": 100 * errors[1],
            },
        )
        worst = np.abs(errors).max(axis=0)
        good = self.earth.x[np.logical_and.accumulate(worst[::-1] <= DETUNING_TOLERANCE)[::-1]]
        run.metric(self.fluid, "detuning_limit_m", good[0] if len(good) else np.nan, "m")
        above = worst[self.earth.x >= tuning_m]
        run.metric(self.fluid, "detuning_error_pct", 100 * above.max() if len(above) else np.nan, "%")

    @property
    def _columns(self) -> list[int]:
        return list(range(self.earth.shape[1]))

    @cached_property
    def _gathers(self) -> Array:
        return self.survey.traces(self.earth, self.window, self._columns)[0]

    def _picks(self, gathers: Array) -> BedPicks:
        """As for any pick here, the true times only say which event is meant."""
        return pick_bed(
            gathers, _ABOVE_THE_TOP, _ABOVE_THE_TOP + self.earth.target_duration[0] / self.window.step_s
        )
