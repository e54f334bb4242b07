"""`study=avo` on gathers that go through the processing chain: shot over a model, or recorded."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.avo_tables import avo_columns, record_fluid_sensitivity
from runners._forward.comparison import compare_engines, fullwave_for
from runners._forward.measurement import ATTRIBUTES
from runners._forward.pick_warnings import warn_of_an_unscaled_loop
from runners._models.elastic_table import record_elastic
from runners._processing.volumes import processed_gathers
from runners._sensitivity.response import Outcome
from runners._settings.crossplot_zones import zone_numbers
from runners._studies.avo.fitness import judge_fitness, measure_fitness
from runners._studies.avo.gradient_bias import warn_of_gradient_bias
from runners._studies.avo.scoring import explain_scaling, true_values, velocity_error_pct
from runners._studies.avo.sections import SECTIONS, AttributeSections
from runners._studies.avo.target import Picks, TargetReader
from runners._studies.avo.verdicts import record_verdict, record_verdicts
from runners._survey.origin import Origin
from runners._survey.supplies import supply
from runners._survey.truth import Truth
from runners._survey.volumes import Volumes
from studymodels._arrays import Array, Values

_TERMS = ("intercept", "gradient")
# The RMS that the intercepts of recorded data are taken to have, where their scale is unknown.
_USUAL_REFLECTIVITY = 0.04
_NARROW_SHARE = 0.75


class Reading(NamedTuple):
    reader: TargetReader
    truth: Truth | None


def processed_units(origin: Origin) -> dict[str, str]:
    units = dict.fromkeys(ATTRIBUTES, "") | {"time_s": "s"}
    if (simulation := origin.simulation) is None:
        return units
    changes = [f"{name}_change" for name in ATTRIBUTES] if len(origin.fluids) > 1 else []
    units |= dict.fromkeys([*changes, *(f"{name}_bias" for name in _TERMS)], "") | {"thickness_m": "m"}
    velocity = {"vrms_error_pct": "%"} if simulation.acquisition.name != "angles" else {}
    return units | velocity | simulation.model.metric_units


def run_processed(readings: Mapping[str, Reading], units: Mapping[str, str], run: Recorder) -> None:
    readers, baseline = {fluid: reading.reader for fluid, reading in readings.items()}, _baseline(readings)
    sections, times, attributes, stated = {}, {}, {}, {}
    unfit = set()
    for fluid, reader in readers.items():
        sections[fluid] = AttributeSections(reader)
        picks, times[fluid], measures = _read_line(reader, sections[fluid], run)
        unit = _unit_amplitude(reader, sections[fluid], run)
        fitness = judge_fitness(reader, measures, picks, unit, run)
        _record_target(readings[fluid], picks, times[fluid], unit, fitness, run)
        supply(run, fluid, target=reader.horizon, target_s=None if reader.horizon else reader.target_times[0])
        attributes[fluid] = {name: picks.attribute(name)[0] for name in ATTRIBUTES}
        stated[fluid] = reader.fit(picks.amplitudes[:, [reader.line.reference]]), unit
        if fitness["unfit"].notna()[reader.line.reference]:
            unfit.add(fluid)
    first = next(iter(readers.values()))
    if len(readers) > 1:
        record_fluid_sensitivity(run, baseline, _places(first), attributes)
    # One background for every fluid, so that they are judged alike.
    trend = sections[baseline].trend(times[baseline])
    for number, fluid in enumerate(readers):
        sections[fluid].record(number, times[fluid], trend, run)

    for fluid, outcome in reference_outcomes(readings, units).items():
        for name, value in outcome.metrics.items():
            run.metric(fluid, name, value, units[name])
    run.section("avo_sections")
    run.facts["avo_sections"] = {
        "reference": first.line.reference,
        "is_3d": bool(first.line.source.is_3d),
        "target": _target_name(first),
        "limits_deg": np.array(first.limits_deg, float).tolist(),
        "stacks_deg": {name: np.array(limits, float).tolist() for name, limits in first.stacks_deg.items()},
        "trend": trend._asdict() if np.isfinite(trend.slope) else None,
    }
    if truth := readings[first.line.fluid].truth:
        explain_scaling(truth, first.line, run)
        earths = {fluid: reading.truth.for_verdicts for fluid, reading in readings.items() if reading.truth}
        operator, is_ray_traced = truth.simulation.operator(first.picking), first.line.source.kind != "angle"
        compare_engines(operator, earths, first.line.reference, baseline, run, is_ray_traced=is_ray_traced)
        warn_of_an_unscaled_loop(operator, run)
        columns = {fluid: earth.columns([first.line.reference]) for fluid, earth in earths.items()}
        fullwave = fullwave_for(operator, columns.values(), run)
        if record_verdicts(operator, fullwave, columns, baseline, run, only_if_overruled=True) is fullwave:
            return
    for fluid, (picks, unit) in stated.items():
        engine = truth.simulation.engine.name if truth else "recorded"
        record_verdict(run, fluid, engine, picks, unit=unit, is_fit=fluid not in unfit)


def _baseline(readings: Mapping[str, Reading]) -> str:
    fluid, (_, truth) = next(iter(readings.items()))
    return truth.simulation.scenarios.baseline if truth else fluid


def reference_outcomes(readings: Mapping[str, Reading], outputs: Collection[str]) -> dict[str, Outcome]:
    """From the reference gather alone."""
    metrics = {fluid: _reference_metrics(reading, outputs) for fluid, reading in readings.items()}
    baseline = _baseline(readings)
    for fluid in (fluid for fluid in metrics if fluid != baseline):
        metrics[fluid] |= {f"{a}_change": metrics[fluid][a] - metrics[baseline][a] for a in ATTRIBUTES}
    return {
        fluid: Outcome(
            {name: values[name] for name in outputs if name in values},
            {"the mute leaves too few angles at the target": np.isnan(np.ravel(values["gradient"]))},
        )
        for fluid, values in metrics.items()
    }


def _reference_metrics(reading: Reading, outputs: Collection[str]) -> dict[str, Values]:
    (reader, truth), line = reading, reading.reader.line
    index = np.array([line.reference])
    amplitudes, time = reader.amplitudes(line.reference_gather, index)
    picks = reader.fit(amplitudes)
    metrics: dict[str, Values] = {name: picks.attribute(name) for name in ATTRIBUTES}
    metrics["time_s"] = time
    if truth is None:
        return metrics
    if any(name.endswith("_bias") for name in outputs):
        true = true_values(truth, index, picks)
        metrics |= {f"{name}_bias": metrics[name] - true[f"ideal_{name}"] for name in _TERMS}
    if line.velocities is not None:
        metrics["vrms_error_pct"] = velocity_error_pct(line, truth)
    if any(name in truth.simulation.model.metric_units for name in outputs):
        metrics = truth.metrics | metrics
    return metrics | {"thickness_m": truth.earth.target_thickness[0, line.reference]}


def _target_name(reader: TargetReader) -> str:
    if reader.horizon is None:
        return "the strongest event" if reader.given_times is None else "the chosen time"
    is_top = reader.line.survey.interpretation.is_by_model and reader.horizon == "top"
    return "the top of the target" if is_top else f"the horizon {reader.horizon}"


def _read_line(
    reader: TargetReader, sections: AttributeSections, run: Recorder
) -> tuple[Picks, Array, dict[str, Array]]:
    """One pass over the gathers, which gives the sections, and the picks and the fitness at the target."""
    line, times, found, first = reader.line, reader.target_times, [], 0
    measures = []
    run.pass_on(reader.horizon_remarks)
    if reader.given_times is None:
        run.note(
            f"No horizon was given, so amplitudes are read at {times[0]:.3f} s, the time of the strongest "
            "event in the reference gather. Set study.time_s, or give a horizon in data.horizons."
        )
    with Volumes(run, line.fluid) as volumes:
        for gathers in processed_gathers(line, run):
            sections.add(gathers, volumes)
            found.append(reader.amplitudes(gathers, first + np.arange(len(gathers))))
            measures.append(measure_fitness(reader, gathers, *found[-1]))
            first += len(gathers)
    amplitudes, read_times = (np.concatenate(parts, axis=1) for parts in zip(*found, strict=True))
    joined = {name: np.concatenate([part[name] for part in measures]) for name in measures[0]}
    return reader.fit(amplitudes), read_times[0], joined


def _unit_amplitude(reader: TargetReader, sections: AttributeSections, run: Recorder) -> float:
    """The amplitude of a reflection coefficient of 1, which only the classes need."""
    intercepts = np.nan_to_num(sections.shown["intercept"].traces).astype(float)
    if (
        reader.study.unit_amplitude is not None
        or reader.line.survey.facts.is_calibrated
        or not intercepts.any()
    ):
        return reader.study.unit_amplitude or 1.0
    unit = np.sqrt(np.mean(intercepts[intercepts != 0] ** 2)) / _USUAL_REFLECTIVITY
    if 0.01 < np.abs(intercepts).max() < 1:
        run.note(
            "The amplitudes are under 1, so the classes take them to be reflection coefficients; see "
            "study.unit_amplitude."
        )
        return 1.0
    run.note(
        f"A and B are in the file's units. For the classes, an amplitude of {unit:.3g} is taken to be a "
        f"reflection coefficient of 1, which gives A an RMS of {_USUAL_REFLECTIVITY:g}; see "
        "study.unit_amplitude."
    )
    return float(unit)


def _places(reader: TargetReader, repeats: int = 1) -> dict[str, Array]:
    source = reader.line.source
    places = {"x_m": source.x.astype(float), **({} if source.y is None else {"y_m": source.y.astype(float)})}
    return {name: np.repeat(values, repeats) for name, values in (places | dict(source.headers)).items()}


def _record_target(
    reading: Reading, picks: Picks, times: Array, unit: float, fitness: Mapping[str, Any], run: Recorder
) -> None:
    (reader, truth), line = reading, reading.reader.line
    source, angles = line.source, line.angles_deg
    amplitudes: dict[str, Any] = {
        "angle_deg": np.tile(angles, len(source)),
        "amplitude": np.where(picks.amplitudes == 0, np.nan, picks.amplitudes).ravel(),
        "used_in_fit": picks.usable.ravel(),
    }
    avo: dict[str, Any] = {"thickness_m": np.nan, "time_s": times, **avo_columns(picks, unit)}
    avo["avo_class"] = np.where(fitness["unfit"].isna(), avo["avo_class"], "none")
    if zones := reader.study.crossplot_zones:
        numbers = zone_numbers(zones, {name: picks.attribute(name)[0] for name in SECTIONS})
        avo["zone"] = np.array(["", *zones])[numbers.astype(int)]
    if truth:
        record_elastic(run, line.fluid, truth.earth.columns([line.reference]))
        true = true_values(truth, np.arange(len(source)), picks)
        avo["thickness_m"] = truth.earth.target_thickness[0]
        for kind in ("ideal", "interface"):
            amplitudes[f"{kind}_amplitude"] = true[f"{kind}_amplitude"].ravel()
            avo |= {f"{kind}_{name}": true[f"{kind}_{name}"][0] for name in _TERMS}
        if np.any(picks.usable & (angles >= true["critical_deg"][..., None])):
            run.warn(
                f"With {line.fluid}, the model is critical at {true['critical_deg'].min():.1f}° near the top "
                "of the target, and the fit takes in steeper angles. Lower study.max_angle_deg."
            )
        warn_of_gradient_bias(truth, line, picks, true["ideal_amplitude"], run)
    run.table("amplitudes", {"fluid": line.fluid, **_places(reader, len(angles)), **amplitudes})
    run.table(
        "avo", {"model": line.survey.earth_name, "fluid": line.fluid, **_places(reader), **avo, **fitness}
    )
    _warn_of_coverage(reader, picks, run)
    _warn_of_multiples(reader, picks, run)


def _warn_of_multiples(reader: TargetReader, picks: Picks, run: Recorder) -> None:
    line = reader.line
    crossed = reader.crossed(np.array([line.reference]))[0]
    angles = line.angles_deg[crossed & (line.angles_deg <= reader.limits_deg[1])]
    if not len(angles):
        return
    span = f"at {angles[0]:g}°" if len(angles) == 1 else f"from {angles[0]:g}° to {angles[-1]:g}°"
    outcome = (
        "Those are too many angles to leave out, so what Radon left of it is in A and B"
        if picks.usable[0, line.reference, crossed].any()
        else "The target's fit leaves those angles out, but the sections keep what Radon left of it"
    )
    run.warn(
        f"By the velocities, a water-bottom multiple crosses the target{line.label('')} {span} in the "
        f"reference gather. {outcome}."
    )


def _warn_of_coverage(reader: TargetReader, picks: Picks, run: Recorder) -> None:
    line, usable, highest = reader.line, picks.usable[0], float(reader.limits_deg[1])
    fitted = usable.any(axis=1)
    if fitted.mean() < _NARROW_SHARE:
        run.warn(
            f"{np.sum(~fitted):,} of {len(fitted):,} gathers{line.label('')} span too few angles at the "
            "target for A and B, which are null there. The fold is low, the target is muted, or the offsets "
            "are short."
        )
    if (
        fitted.any()
        and (reach := np.median((usable[fitted] * line.angles_deg).max(axis=1))) < _NARROW_SHARE * highest
    ):
        run.warn(
            f"The gathers{line.label('')} reach only about {reach:.0f}° at the target, not {highest:g}°, so "
            "B is poorly fixed. Longer offsets or a wider stretch mute would help."
        )
    angles = line.angles_deg[usable[line.reference]]
    if len(angles) and angles[0] > max(reader.study.min_angle_deg, highest / 2):
        run.warn(
            f"The reference gather{line.label('')} has no angle under {angles[0]:g}° at the target, so its A "
            "is extrapolated a long way. Choose one with nearer traces as study.cdp."
        )
    if line.angles_deg[-1] > highest and reader.study.max_angle_deg is None:
        run.note(
            f"The gathers reach {line.angles_deg[-1]:g}°, and the fits stop at {highest:g}°. Set "
            "study.max_angle_deg to use more."
        )
