"""`study=tuning`."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._folder.recorder import Recorder
from runners._forward.comparison import compare_engines, fullwave_for
from runners._forward.operator import interval_velocity
from runners._forward.pick_warnings import warn_of_critical_angles, warn_of_settings
from runners._forward.simulation import Simulation
from runners._sensitivity.response import Outcome
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._studies.base import IdleKeys, StudyBase
from runners._studies.noise_level import for_noise
from runners._studies.setup import Setup
from runners._studies.tuning.backus import BACKUS_UNITS, is_laminated, record_backus
from runners._studies.tuning.beds import Beds
from runners._studies.tuning.detuning import DETUNING_TOLERANCE, DETUNING_UNITS, record_detuning
from runners._studies.tuning.limits import LIMIT_UNITS, TuningCurve
from runners._studies.tuning.mimics import record_mimics
from runners._studies.tuning.verdicts import FullwaveVerdicts, record_limits
from runners._studies.tuning.wedge import STACKS, WEDGE_UNITS, Wedge, wedge_window
from runners._survey.supplies import supply_wavelet
from studymodels._arrays import Array
from studymodels.avo._tuning import RESOLVED_SHARE
from studymodels.earth import Earth

Tolerance = Annotated[float, Field(gt=0, lt=1)]

# In tuning thicknesses: the range that a model's own thickness is kept in, and the most that may be asked.
_DEFAULT_RANGE, _LONGEST_RANGE = (3.5, 20), 100
# A measured tuning time this far from the wavelet's, as a share, is not that of a top and a base.
_STRAY = 0.25
_MOST_VALUES = 30_000_000


class Tuning(StudyBase):
    max_thickness_m: Annotated[float, Field(gt=0, le=20_000)] | None
    """The thickest bed; null for the model's own, kept from 3.5 to 20 times the tuning thickness."""
    steps: Annotated[int, Field(ge=5, le=1001)]
    """The number of thicknesses, evenly spaced from 0."""
    mimic_tolerance: Tolerance
    """Two beds look alike when their amplitudes differ by less than this share (RMS)."""
    backus_tolerance: Tolerance
    """The Backus average is adequate while its trace differs from that of the laminae by less than this."""

    def check(self, setup: Setup) -> None:
        beds = _beds(setup)
        simulation = beds.simulation
        if simulation.acquisition.name != "angles":
            raise InputError(
                "study=tuning works on flat angle gathers, and not with "
                f"acquisition={simulation.acquisition.name}; use acquisition=angles"
            )
        if setup.processing.steps:
            raise InputError(
                f"study=tuning picks its traces as they are modelled, and would not apply "
                f"processing={setup.processing.name}; use processing=none"
            )
        if setup.discrimination.is_asked_for:
            raise InputError("study=tuning has no fluid discrimination; for that, use study=avo")
        simulation.check_model()
        operator = simulation.operator(setup.avo)
        operator.check_stack_ranges()
        simulation.check_engine()
        thickest = self._thickest(beds)
        samples = wedge_window(operator.period_s.item(), thickest.target_duration.item()).count
        values = self.steps * max(len(operator.angles_deg) * samples, thickest.shape[2])
        if values > _MOST_VALUES:
            raise InputError(
                f"study.steps={self.steps} would need {values:.2g} values for each fluid, and the most is "
                f"{_MOST_VALUES:.2g}. Use fewer steps or acquisition.angles_deg, or a smaller "
                "study.max_thickness_m"
            )

    def run(self, setup: Setup, run: Recorder) -> None:
        beds = _beds(setup)
        simulation, baseline = beds.simulation, beds.simulation.scenarios.baseline
        simulation.record_model(run, setup.avo)
        simulation.state_noise("picked", run)
        run.section("tuning")
        thicknesses = self._thicknesses(simulation)
        earths = {fluid: beds.at(fluid, thicknesses) for fluid in setup.fluids}
        operator = simulation.operator(setup.avo, _noise_earths(beds, thicknesses[-1:]))
        window = wedge_window(operator.period_s.item(), max(e.target_duration.max() for e in earths.values()))
        fullwave = None if run.is_sample else fullwave_for(operator, earths.values(), run)
        judge, measured, judged, sections = FullwaveVerdicts(beds), {}, {}, []
        for fluid, earth in earths.items():
            with run.step("Modelling the wedges"):
                wedge = Wedge(operator, fluid, earth, window)
                self._record_fluid(beds, wedge, run)
                if run.is_sample:
                    continue
                sections.append(wedge.stacks().astype(np.float32))
                wedge = judge.add(replace(wedge, operator=fullwave)) if fullwave else wedge
                wedge.record_classes(run)
                measured[fluid], judged[fluid] = wedge.clean.measured, wedge.judged
        if run.is_sample:
            return
        if fullwave:
            judge.record(run)
        true_thickness = earths[baseline].x
        _note_what_is_not_judged(true_thickness, judged, run)
        record_mimics(true_thickness, measured, judged, self.mimic_tolerance, run)
        run.arrays(
            "wedge", samples=sections, stack=STACKS, thickness_m=true_thickness, lag_s=window.lags_s[0, 0]
        )
        with run.step("Comparing the engines"):
            tuning = np.nan_to_num(run.metrics[baseline, "tuning_thickness_m"][0], nan=true_thickness[-1])
            compare_engines(operator, earths, int(np.abs(true_thickness - tuning).argmin()), baseline, run)
        warn_of_settings(operator, run)
        for fluid in setup.fluids:
            supply_wavelet(run, fluid, operator.wavelet)
        run.facts["tuning"] = operator.facts() | {
            "detuning_tolerance": DETUNING_TOLERANCE,
            "resolved_share": RESOLVED_SHARE,
            "uniform": bool(earth.present[0, -1, earth.target : earth.target_end].sum() == 1),
        }

    def metric_names(self, setup: Setup) -> Collection[str]:
        laminated = is_laminated(self._thickest(_beds(setup)))
        return LIMIT_UNITS | WEDGE_UNITS | DETUNING_UNITS | (BACKUS_UNITS if laminated else {})

    def headline(self, setup: Setup) -> list[str]:
        return [
            "tuning_thickness_m",
            "quarter_wavelength_m",
            "tuning_gain",
            "crossover_event_m",
            "detuning_error_pct",
        ]

    def default_outputs(self, setup: Setup) -> list[str]:
        return ["tuning_thickness_m", "tuning_gain"]

    def default_factors(self, setup: Setup) -> list[Factor]:
        return [factor for factor in super().default_factors(setup) if not factor.key.endswith("thickness_m")]

    def idle_keys(self, setup: Setup) -> IdleKeys:
        return dict.fromkeys(["discrimination", "pitfalls", "data.horizons"], "study=tuning does not use it")

    def evaluate(self, setup: Setup, outputs: Collection[str]) -> dict[str, Outcome]:
        if not set(outputs) <= set(LIMIT_UNITS):
            return super().evaluate(setup, outputs)
        beds, wavelet = _beds(setup), setup.wavelet.build()
        beds.simulation.check_model()
        return {fluid: Outcome({**TuningCurve(beds, fluid, wavelet).limits()}) for fluid in setup.fluids}

    def _record_fluid(self, beds: Beds, wedge: Wedge, run: Recorder) -> None:
        curve = record_limits(beds, wedge, run)
        wedge.record_tuning(beds.simulation.model.name, run)
        record_detuning(wedge, beds.simulation.scenarios.wavelet, run)
        if is_laminated(wedge.earth):
            record_backus(wedge, self.backus_tolerance, run)
        if not run.is_sample:
            curve.record_trends(run)
            _warn_of_other_reflections(curve, run.metrics[wedge.fluid, "tuning_time_ms"][0], run)
            warn_of_critical_angles(wedge.fluid, wedge.measured, run)

    def _thickest(self, beds: Beds) -> Earth:
        return beds.at(beds.simulation.scenarios.baseline, self._thicknesses(beds.simulation)[-1:])

    def _thicknesses(self, simulation: Simulation) -> Array:
        earth = simulation.reference_earth()
        tuning = (
            interval_velocity(earth).item() * simulation.scenarios.wavelet.build().tuning_time_s.item() / 2
        )
        if (self.max_thickness_m or 0) > _LONGEST_RANGE * tuning:
            raise InputError(
                f"study.max_thickness_m={self.max_thickness_m:g} is over {_LONGEST_RANGE} times the tuning "
                f"thickness, which is about {tuning:.3g} m; the most is {np.floor(_LONGEST_RANGE * tuning):g}"
            )
        own = np.clip(earth.target_thickness.item(), *np.multiply(_DEFAULT_RANGE, tuning))
        return np.linspace(0, self.max_thickness_m or own, self.steps)


def _beds(setup: Setup) -> Beds:
    def simulation(setup: Setup) -> Simulation:
        if setup.origin.simulation is None:
            raise InputError(
                "study=tuning models its own traces; leave out data.gathers, data.stack and data.run"
            )
        return setup.origin.simulation

    return Beds(simulation(setup), lambda values: simulation(setup.varied(values)))


def _noise_earths(beds: Beds, thickness_m: Array) -> list[Earth]:
    if not beds.simulation.is_noisy:
        return []
    fixed = Beds(for_noise(beds.simulation), lambda values: for_noise(beds.varied(values)))
    return [fixed.at(fluid, thickness_m) for fluid in fixed.simulation.scenarios.fluids]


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
