"""`study=avo` on gathers that go through the processing chain: shot over a model, or recorded."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from runners._acquisition.synthetic import Synthetic
from runners._config.keys import with_values
from runners._execution.local import Executor
from runners._execution.progress import Progress
from runners._folder.recorder import Recorder
from runners._processing.lines import processed_lines
from runners._processing.volumes import Volumes
from runners._studies.avo.comparison import compare_engines
from runners._studies.avo.measure import ATTRIBUTES, Survey
from runners._studies.avo.sections import AttributeSections
from runners._studies.avo.tables import avo_columns, record_elastic, record_fluid_sensitivity
from runners._studies.avo.target import Picks, Reader, horizon_name
from runners._studies.avo.truth import explain_scaling, true_values, velocity_error_pct
from runners._studies.base import Outcome
from studymodels._arrays import Array, Values

if TYPE_CHECKING:
    from runners._config.schema import Config
    from runners._studies.avo.study import Avo

_TERMS = ("intercept", "gradient")
# The RMS that the intercepts of recorded data are taken to have, where their scale is unknown.
_USUAL_REFLECTIVITY = 0.04
_NARROW_SHARE = 0.75


def metric_units(config: "Config") -> dict[str, str]:
    units = dict.fromkeys(ATTRIBUTES, "") | {"time_s": "s"}
    if config.data.given:
        return units
    changes = [f"{name}_change" for name in ATTRIBUTES] if len(config.fluids) > 1 else []
    units |= dict.fromkeys([*changes, *(f"{name}_bias" for name in _TERMS)], "") | {"thickness_m": "m"}
    velocity = {"vrms_error_pct": "%"} if config.acquisition.name != "angles" else {}
    return units | velocity | config.model.metric_units


def run_processed(config: "Config", study: "Avo", run: Recorder) -> None:
    if not config.data.given:
        config.model.record(config, run)
    lines = processed_lines(config, run, cdp=study.cdp)
    readers = {fluid: Reader(config, study, line) for fluid, line in lines.items()}
    sections, times, attributes = {}, {}, {}
    for fluid, reader in readers.items():
        sections[fluid] = AttributeSections(reader)
        picks, times[fluid] = _read_line(reader, sections[fluid], run)
        _record_target(reader, picks, times[fluid], _unit_amplitude(reader, sections[fluid], run), run)
        attributes[fluid] = {name: picks.attribute(name)[0] for name in ATTRIBUTES}
    first = next(iter(readers.values()))
    if len(readers) > 1:
        record_fluid_sensitivity(run, config.baseline, _places(first), attributes)
    # One background for every fluid, so that they are judged alike.
    basis = config.baseline if config.baseline in sections else first.line.fluid
    trend = sections[basis].trend(times[basis])
    for number, fluid in enumerate(readers):
        sections[fluid].record(number, times[fluid], trend, run)

    units = metric_units(config)
    for fluid, outcome in _outcomes(config, readers, units).items():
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
    earths = {fluid: line.source.earth for fluid, line in lines.items() if isinstance(line.source, Synthetic)}
    if earths:
        explain_scaling(config, first.line, run)
        compare_engines(Survey(config, config.wavelet.build()), earths, first.line.reference, run)


def evaluate_processed(config: "Config", study: "Avo", outputs: Collection[str]) -> dict[str, Outcome]:
    """The reference gather alone. A sample's recorder writes nothing, so it needs no folder."""
    run = Recorder(Path(), Executor(), Progress(shown=False), is_sample=True)
    lines = processed_lines(config, run, cdp=study.cdp, alone=True)
    return _outcomes(config, {fluid: Reader(config, study, line) for fluid, line in lines.items()}, outputs)


def _outcomes(
    config: "Config", readers: Mapping[str, Reader], outputs: Collection[str]
) -> dict[str, Outcome]:
    metrics = {fluid: _reference_metrics(reader, outputs) for fluid, reader in readers.items()}
    for fluid in (fluid for fluid in metrics if config.baseline in metrics and fluid != config.baseline):
        metrics[fluid] |= {f"{a}_change": metrics[fluid][a] - metrics[config.baseline][a] for a in ATTRIBUTES}
    return {
        fluid: Outcome(
            {name: values[name] for name in outputs if name in values},
            {"the mute leaves too few angles at the target": np.isnan(np.ravel(values["gradient"]))},
        )
        for fluid, values in metrics.items()
    }


def _reference_metrics(reader: Reader, outputs: Collection[str]) -> dict[str, Values]:
    config, line, source = reader.config, reader.line, reader.line.source
    index = np.array([line.reference])
    amplitudes, time = reader.amplitudes(line.reference_gather, index)
    picks = reader.fit(amplitudes)
    metrics: dict[str, Values] = {name: picks.attribute(name) for name in ATTRIBUTES}
    metrics["time_s"] = time
    if not isinstance(source, Synthetic):
        return metrics
    if any(name.endswith("_bias") for name in outputs):
        true = true_values(config, source, index, picks)
        metrics |= {f"{name}_bias": metrics[name] - true[f"ideal_{name}"] for name in _TERMS}
    if line.velocities is not None:
        metrics["vrms_error_pct"] = velocity_error_pct(line, source)
    if any(name in config.model.metric_units for name in outputs):
        metrics = config.model.metrics(config, config.fluids[line.fluid]) | metrics
    return metrics | {"thickness_m": source.earth.target_thickness[0, line.reference]}


def _target_name(reader: Reader) -> str:
    if reader.study.time_s is not None:
        return "the chosen time"
    if not reader.config.data.given:
        return "the top of the target"
    name = horizon_name(reader.config, reader.study)
    return f"the horizon {name}" if name else "the strongest event"


def _read_line(reader: Reader, sections: AttributeSections, run: Recorder) -> tuple[Picks, Array]:
    """One pass over the gathers, which gives both the sections and the picks at the target."""
    line, times, found, first = reader.line, reader.target_times, [], 0
    for sentence in reader.horizon_warnings:
        run.warn(sentence)
    if reader.given_times is None:
        run.note(
            f"No horizon was given, so amplitudes are read at {times[0]:.3f} s, the time of the strongest "
            "event in the reference gather. Set study.time_s, or give a horizon in data.horizons."
        )
    with Volumes(run, line.fluid) as volumes:
        for gathers in line.batches(run):
            sections.add(gathers, volumes)
            found.append(reader.amplitudes(gathers, first + np.arange(len(gathers))))
            first += len(gathers)
    amplitudes, read_times = (np.concatenate(parts, axis=1) for parts in zip(*found, strict=True))
    return reader.fit(amplitudes), read_times[0]


def _unit_amplitude(reader: Reader, sections: AttributeSections, run: Recorder) -> float:
    """The amplitude of a reflection coefficient of 1, which only the classes need."""
    intercepts = np.nan_to_num(sections.shown["intercept"].traces).astype(float)
    if reader.study.unit_amplitude is not None or not reader.config.data.given or not intercepts.any():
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


def _places(reader: Reader, repeats: int = 1) -> dict[str, Array]:
    source = reader.line.source
    places = {"x_m": source.x.astype(float), **({} if source.y is None else {"y_m": source.y.astype(float)})}
    return {name: np.repeat(values, repeats) for name, values in (places | dict(source.headers)).items()}


def _record_target(reader: Reader, picks: Picks, times: Array, unit: float, run: Recorder) -> None:
    config, line, source, angles = reader.config, reader.line, reader.line.source, reader.line.angles_deg
    amplitudes: dict[str, Any] = {
        "angle_deg": np.tile(angles, len(source)),
        "amplitude": np.where(picks.amplitudes == 0, np.nan, picks.amplitudes).ravel(),
        "used_in_fit": picks.usable.ravel(),
    }
    scaled = with_values(config, {"avo.near_zero": config.avo.near_zero * unit})
    avo: dict[str, Any] = {"thickness_m": np.nan, "time_s": times, **avo_columns(scaled, picks)}
    if isinstance(source, Synthetic):
        record_elastic(run, line.fluid, source.earth.columns([line.reference]))
        true = true_values(config, source, np.arange(len(source)), picks)
        avo["thickness_m"] = source.earth.target_thickness[0]
        for kind in ("ideal", "interface"):
            amplitudes[f"{kind}_amplitude"] = true[f"{kind}_amplitude"].ravel()
            avo |= {f"{kind}_{name}": true[f"{kind}_{name}"][0] for name in _TERMS}
        if np.any(picks.usable & (angles >= true["critical_deg"][..., None])):
            run.warn(
                f"With {line.fluid}, the model is critical at {true['critical_deg'].min():.1f}° near the top "
                "of the target, and the fit takes in steeper angles. Lower study.max_angle_deg."
            )
    model = config.model.name if isinstance(source, Synthetic) else line.fluid
    run.table("amplitudes", {"fluid": line.fluid, **_places(reader, len(angles)), **amplitudes})
    run.table("avo", {"model": model, "fluid": line.fluid, **_places(reader), **avo})
    _warn_of_coverage(reader, picks, run)
    _warn_of_multiples(reader, picks, run)


def _warn_of_multiples(reader: Reader, picks: Picks, run: Recorder) -> None:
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


def _warn_of_coverage(reader: Reader, picks: Picks, run: Recorder) -> None:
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
