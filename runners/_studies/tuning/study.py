"""`study=tuning`."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._sensitivity.factors import Factor
from runners._studies.avo.comparison import compare_engines
from runners._studies.avo.measure import Survey, check_engine, check_stack_ranges
from runners._studies.avo.metrics import interval_velocity
from runners._studies.avo.modelled import warn_of_critical_angles, warn_of_settings
from runners._studies.base import Outcome, Study
from runners._studies.tuning.backus import BACKUS_UNITS, is_laminated, record_backus
from runners._studies.tuning.beds import beds
from runners._studies.tuning.detuning import DETUNING_TOLERANCE, DETUNING_UNITS, record_detuning
from runners._studies.tuning.limits import LIMIT_UNITS, TuningCurve
from runners._studies.tuning.mimics import record_mimics
from runners._studies.tuning.wedge import STACKS, WEDGE_UNITS, Wedge, wedge_window
from studymodels._arrays import Array
from studymodels.avo._tuning import RESOLVED_SHARE

if TYPE_CHECKING:
    from runners._config.schema import Config

Tolerance = Annotated[float, Field(gt=0, lt=1)]

# In tuning thicknesses: the range that a model's own thickness is kept in, and the most that may be asked.
_DEFAULT_RANGE, _LONGEST_RANGE = (3.5, 20), 100
# A measured tuning time this far from the wavelet's, as a share, is not that of a top and a base.
_STRAY = 0.25
_MOST_VALUES = 30_000_000


class Tuning(Study):
    max_thickness_m: Annotated[float, Field(gt=0, le=20_000)] | None
    """The thickest bed; null for the model's own, kept from 3.5 to 20 times the tuning thickness."""
    steps: Annotated[int, Field(ge=5, le=1001)]
    """The number of thicknesses, evenly spaced from 0."""
    mimic_tolerance: Tolerance
    """Two beds look alike when their amplitudes differ by less than this share (RMS)."""
    backus_tolerance: Tolerance
    """The Backus average is adequate while its trace differs from that of the laminae by less than this."""

    def check(self, config: "Config") -> None:
        if config.data.given:
            raise InputError("study=tuning models its own traces; leave out data.gathers and data.stack")
        if config.acquisition.name != "angles":
            raise InputError(
                "study=tuning works on flat angle gathers, and not with "
                f"acquisition={config.acquisition.name}; use acquisition=angles"
            )
        if config.processing.steps:
            raise InputError(
                f"study=tuning picks its traces as they are modelled, and would not apply "
                f"processing={config.processing.name}; use processing=none"
            )
        if config.discrimination.enabled or config.discrimination.observed.intercept is not None:
            raise InputError("study=tuning has no fluid discrimination; for that, use study=avo")
        super().check(config)
        check_stack_ranges(config)
        check_engine(config)
        thickest = beds(config, config.baseline, self._thicknesses(config)[-1:])
        period = 1 / config.wavelet.build().dominant_frequency_hz.item()
        samples = wedge_window(period, thickest.target_duration.item()).count
        values = self.steps * max(len(config.acquisition.angles) * samples, thickest.shape[2])
        if values > _MOST_VALUES:
            raise InputError(
                f"study.steps={self.steps} would need {values:.2g} values for each fluid, and the most is "
                f"{_MOST_VALUES:.2g}. Use fewer steps or acquisition.angles_deg, or a smaller "
                "study.max_thickness_m"
            )

    def run(self, config: "Config", run: Recorder) -> None:
        config.model.record(config, run)
        run.section("tuning")
        thicknesses = self._thicknesses(config)
        earths = {fluid: beds(config, fluid, thicknesses) for fluid in config.fluids}
        survey = Survey.of(config, [earth.columns([-1]) for earth in earths.values()])
        window = wedge_window(survey.period_s.item(), max(e.target_duration.max() for e in earths.values()))
        measured, judged, sections = {}, {}, []
        for fluid, earth in earths.items():
            with run.step("Modelling the wedges"):
                wedge = Wedge(survey, fluid, earth, window)
                self._record_fluid(wedge, run)
                if not run.is_sample:
                    measured[fluid], judged[fluid] = wedge.clean.measured, wedge.judged
                    sections.append(wedge.stacks().astype(np.float32))
        if run.is_sample:
            return
        true_thickness = earths[config.baseline].x
        _note_what_is_not_judged(true_thickness, judged, run)
        record_mimics(true_thickness, measured, judged, self.mimic_tolerance, run)
        run.arrays(
            "wedge", samples=sections, stack=STACKS, thickness_m=true_thickness, lag_s=window.lags_s[0, 0]
        )
        with run.step("Comparing the engines"):
            tuning = np.nan_to_num(
                run.metrics[config.baseline, "tuning_thickness_m"][0], nan=true_thickness[-1]
            )
            compare_engines(survey, earths, int(np.abs(true_thickness - tuning).argmin()), run)
        warn_of_settings(config, survey, run)
        run.facts["tuning"] = survey.facts() | {
            "detuning_tolerance": DETUNING_TOLERANCE,
            "resolved_share": RESOLVED_SHARE,
            "uniform": bool(earth.present[0, -1, earth.target : earth.target_end].sum() == 1),
        }

    def metric_names(self, config: "Config") -> Collection[str]:
        laminated = is_laminated(beds(config, config.baseline, self._thicknesses(config)[-1:]))
        return LIMIT_UNITS | WEDGE_UNITS | DETUNING_UNITS | (BACKUS_UNITS if laminated else {})

    def headline(self, config: "Config") -> list[str]:
        return [
            "tuning_thickness_m",
            "quarter_wavelength_m",
            "tuning_gain",
            "crossover_event_m",
            "detuning_error_pct",
        ]

    def default_outputs(self, config: "Config") -> list[str]:
        return ["tuning_thickness_m", "tuning_gain"]

    def default_factors(self, config: "Config") -> list[Factor]:
        return [
            factor for factor in super().default_factors(config) if not factor.key.endswith("thickness_m")
        ]

    def evaluate(self, config: "Config", outputs: Collection[str]) -> dict[str, Outcome]:
        if not set(outputs) <= set(LIMIT_UNITS):
            return super().evaluate(config, outputs)
        config.model.check(config)
        wavelet = config.wavelet.build()
        return {fluid: Outcome({**TuningCurve(config, fluid, wavelet).limits()}) for fluid in config.fluids}

    def _record_fluid(self, wedge: Wedge, run: Recorder) -> None:
        curve = TuningCurve(wedge.survey.config, wedge.fluid, wedge.survey.wavelet)
        limits = curve.limits()
        for name, value in limits.items():
            run.metric(wedge.fluid, name, value, LIMIT_UNITS[name])
        wedge.record_tuning(run)
        tuning = limits["tuning_thickness_m"]
        record_detuning(wedge, limits["quarter_wavelength_m"] if np.isnan(tuning) else tuning, run)
        if is_laminated(wedge.earth):
            record_backus(wedge, self.backus_tolerance, run)
        if not run.is_sample:
            wedge.record_classes(run)
            curve.record_trends(run)
            _warn_of_other_reflections(curve, limits["tuning_time_ms"], run)
            warn_of_critical_angles(wedge.fluid, wedge.measured, run)

    def _thicknesses(self, config: "Config") -> Array:
        earth = config.model.reference_earth(config, config.fluids[config.baseline])
        tuning = interval_velocity(earth).item() * config.wavelet.build().tuning_time_s.item() / 2
        if (self.max_thickness_m or 0) > _LONGEST_RANGE * tuning:
            raise InputError(
                f"study.max_thickness_m={self.max_thickness_m:g} is over {_LONGEST_RANGE} times the tuning "
                f"thickness, which is about {tuning:.3g} m; the most is {np.floor(_LONGEST_RANGE * tuning):g}"
            )
        own = np.clip(earth.target_thickness.item(), *np.multiply(_DEFAULT_RANGE, tuning))
        return np.linspace(0, self.max_thickness_m or own, self.steps)


def _note_what_is_not_judged(thickness: Array, judged: Mapping[str, Array], run: Recorder) -> None:
    limits = {fluid: thickness[~kept][-1] for fluid, kept in judged.items()}
    if parts := [f"{limit:.2g} m with {fluid}" for fluid, limit in limits.items() if limit]:
        run.note(
            f"Classes and look-alikes are not judged in beds up to {', or '.join(parts)}: there the "
            "amplitude that convolution leaves in a vanishing bed is over a quarter of the bed's own. "
            "engine=fullwave leaves none."
        )


def _warn_of_other_reflections(curve: TuningCurve, measured_ms: float, run: Recorder) -> None:
    expected_ms = 1000 * curve.wavelet.tuning_time_s.item()
    if abs(measured_ms / expected_ms - 1) > _STRAY:
        run.warn(
            f"With {curve.fluid}, the top is brightest at {measured_ms:.3g} ms of thickness, but this "
            f"wavelet tunes a simple bed at {expected_ms:.3g} ms. Other reflections, or the wavelet's phase, "
            "set that maximum."
        )
