"""`study=avo` on flat angle gathers modelled from an earth."""

from typing import TYPE_CHECKING

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.avo.displays import noise_numbers, record_gathers, record_interface_curves
from runners._studies.avo.measure import ATTRIBUTES, Measurement, Survey
from runners._studies.avo.metrics import evaluate_batch, metric_units
from runners._studies.avo.tables import (
    positions,
    record_elastic,
    record_fluid_sensitivity,
    record_measurement,
)

if TYPE_CHECKING:
    from runners._config.schema import Config

# Past these, the two-term fit and the horizon pick stop meaning what they usually do.
_TWO_TERM_LIMIT_DEG = 40
_WEAK_PEAK = 0.5


def run_modelled(config: "Config", run: Recorder) -> None:
    with run.step("Modelling the gathers"):
        config.model.record(config, run)
        run.section("avo")
        earths = {name: config.model.earth(config, scenario) for name, scenario in config.fluids.items()}
        first = earths[config.baseline]
        reference = config.model.reference_column(first)
        columns = {name: earth.columns([reference]) for name, earth in earths.items()}
        survey = Survey.of(config, list(columns.values()))
        numbers = noise_numbers(np.arange(first.shape[1]), first, reference)
        measurements = {name: survey.measure(earth, numbers) for name, earth in earths.items()}

        for name, measured in measurements.items():
            record_elastic(run, name, columns[name])
            record_measurement(config, run, name, earths[name], measured)
            record_interface_curves(config.acquisition.angles, name, columns[name], run)
            _warn_of_critical_angles(name, measured, run)
        attributes = {name: {a: m.attribute(a)[0] for a in ATTRIBUTES} for name, m in measurements.items()}
        record_fluid_sensitivity(run, config.baseline, positions(first), attributes)
        record_gathers(survey, earths, run)

        units = metric_units(config)
        for name, outcome in evaluate_batch(config, units).items():
            for metric in (metric for metric in units if metric in outcome.metrics):
                run.metric(name, metric, outcome.metrics[metric], units[metric])

    _warn_of_settings(config, survey, run)
    angles = config.acquisition.angles
    run.facts["avo"] = {
        "reference_column": reference,
        "dominant_frequency_hz": survey.wavelet.dominant_frequency_hz.item(),
        "noise_rms": None if survey.noise_rms is None else float(np.squeeze(survey.noise_rms)),
        "stacks_deg": config.avo.stack_ranges(angles[0], angles[-1]),
    }


def _warn_of_critical_angles(fluid: str, measured: Measurement, run: Recorder) -> None:
    if not measured.usable.all():
        fewest = measured.usable.sum(axis=-1).min()
        outcome = (
            "which leaves too few for A and B"
            if fewest < 2
            else f"which keep {fewest} of {measured.usable.shape[-1]} angles"
        )
        run.warn(
            f"With {fluid}, an interface at or near the top of the target is critical at "
            f"{measured.critical_deg.min():.1f}°. Angles past it are left out of the fits and stacks, {outcome}."
        )


def _warn_of_settings(config: "Config", survey: Survey, run: Recorder) -> None:
    steepest = config.acquisition.angles[-1]
    if steepest > _TWO_TERM_LIMIT_DEG:
        run.warn(
            f"The angles reach {steepest:g}°. A two-term fit holds to about 30°, so its gradient takes in curvature; "
            "see the three-term columns of the avo table."
        )
    at_top = survey.wavelet.at(np.zeros(1)).item() * config.wavelet.sign
    if config.avo.pick == "horizon" and at_top < _WEAK_PEAK:
        run.warn(
            f"The wavelet is {at_top:.2f} at time zero, not 1, so a horizon pick does not read the top's "
            "coefficient and the classes may mislead. Use avo.pick=event, or a zero-phase wavelet."
        )
