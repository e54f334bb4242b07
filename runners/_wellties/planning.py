"""The window, the stacks, the wells and the horizons of a survey, checked before any sample is read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from runners._io.remarks import Remarks
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._survey.placing import trace_at_well, traces_along_well
from runners._survey.survey import Survey
from runners._wells.loaded import LoadedWell
from runners._wellties.log_records import datum_top
from runners._wellties.settings import WellTieSettings
from runners._wellties.stacks import StackLayout
from studymodels._arrays import Array
from studymodels.inversion import TimeAxis

_STACK_WIDTH_DEG = 10
_MOST_DEFAULT_STACKS = 4
_HORIZON_MARGIN_S = 0.05
_FEWEST_SAMPLES = 24
# The solver holds a few square matrices as wide as all the stacks' samples, or all the properties'.
_MOST_SAMPLES = 8000
_BYTES_PER_SQUARED_SAMPLE = 60


def plan_stacks(survey: Survey, study: WellTieSettings, *, is_processed: bool) -> StackLayout:
    """Raises `InputError` if the survey and its wells cannot be tied."""
    wells, picks, remarks = _named_apart(survey.wells), survey.interpretation, Remarks()
    if not wells and study.needs_wells:
        raise InputError(
            f"study.wells=[]: {survey.title} needs at least one well, to give it a wavelet, a scale and a "
            "starting model. List wells in a study file, as in 'study: "
            "{wells: [{logs: well.las, checkshots: shots.txt}]}'"
        )
    for name in (name for name in study.zone or () if name not in picks.horizons):
        raise InputError(
            f"study.zone={study.zone}: there is no horizon {name}. {choices_hint(name, picks.horizons)}"
        )
    used = dict.fromkeys([*picks.framework, *(study.zone or ())])
    horizons = _top_down({name: survey.horizon_times(name, remarks) for name in used}, remarks.warnings)
    axis = _window(study, survey.axis, picks.window_s or _span(survey, wells, horizons))
    traces = {
        well.name: trace_at_well(
            well,
            f"study.wells.{i}",
            survey.geometry,
            well.time[[0, -1]].clip(*axis.times[[0, -1]]).mean(),
            remarks.warnings,
        )
        for i, well in enumerate(wells)
    }
    ranges, angles = _stacks(study, survey, is_processed)
    wells = _usable(wells, study, axis, remarks.warnings)
    zone = _zone(study, horizons)
    paths = {w.name: traces_along_well(w, survey.geometry, axis.times, remarks.warnings) for w in wells}
    deviated = {name: path for name, path in paths.items() if path is not None}
    layout = StackLayout(
        survey.geometry,
        axis,
        ranges,
        angles,
        wells,
        traces,
        horizons,
        zone,
        not picks.horizons,
        remarks,
        deviated,
    )
    return _checked(layout, study)


def _span(survey: Survey, wells: list[LoadedWell], horizons: Mapping[str, Array]) -> tuple[float, float]:
    """Where no logs set the window, it is the whole record, whose ends are furthest from the zone."""
    times = [well.time[[0, -1]] for well in wells] or [survey.traces.axis[[0, -1]]]
    times += [np.array([h.min() - _HORIZON_MARGIN_S, h.max() + _HORIZON_MARGIN_S]) for h in horizons.values()]
    return float(np.min(times)), float(np.max(times))


def tie_samples(study: WellTieSettings, axis: TimeAxis) -> slice:
    """The part of the window that ties use."""
    return axis.between(*study.tie.window_s) if study.tie.window_s else slice(0, axis.count)


def _window(study: WellTieSettings, record: TimeAxis, span: Sequence[float]) -> TimeAxis:
    axis = record.part(record.between(*(study.window_s or span)))
    if axis.count < _FEWEST_SAMPLES:
        given = (
            f"study.window_s={study.window_s}"
            if study.window_s
            else f"The logs' {span[0]:.3f} to {span[1]:.3f} s"
        )
        cure = (
            "Give a longer window, in seconds" if study.window_s else "Check the checkshots and data.start_ms"
        )
        raise InputError(
            f"{given} holds {axis.count} samples of the seismic, which runs from {record.start:g} to "
            f"{record.start + record.step * (record.count - 1):g} s; at least {_FEWEST_SAMPLES} are needed. "
            f"{cure}"
        )
    return axis


def _stacks(
    study: WellTieSettings, survey: Survey, is_processed: bool
) -> tuple[list[list[float]], list[Array]]:
    """The limits of each stack, and the angles in it."""
    if survey.traces.kind == "stack":
        return [], [np.zeros(1)]
    angles, ranges = survey.angles_deg, study.stacks_deg
    if survey.traces.kind == "angle" and not is_processed:
        angles = np.unique(np.abs(survey.traces.coordinates))
    if stacked := [np.array(members, float) for members in survey.facts.stacked_angles_deg]:
        own = [[float(members[0]), float(members[-1])] for members in stacked]
        wanted = [_same_stack(limits, stacked, own, survey.title) for limits in ranges or ()] or list(
            range(len(own))
        )
        if not study.is_prestack:
            weights = survey.facts.stack_weights
            wanted = [next((n for n in wanted if not weights or weights[n]), wanted[0])]
        elif len(set(wanted)) < 2:
            raise InputError(
                f"{survey.title} gives one angle stack, {own[wanted[0]]}, and prestack inversion needs two "
                "or more. Give more, or set study.method=model_based"
            )
        return [own[number] for number in wanted], [stacked[number] for number in wanted]
    if ranges is None:
        count = min(max(round(np.ptp(angles) / _STACK_WIDTH_DEG), 2), _MOST_DEFAULT_STACKS, len(angles))
        ranges = [[float(part[0]), float(part[-1])] for part in np.array_split(angles, count)]
    ranges = ranges if study.is_prestack else ranges[:1]
    members = [angles[(angles >= low) & (angles <= high)] for low, high in ranges]
    for limits, inside in zip(ranges, members, strict=True):
        if not len(inside):
            raise InputError(
                f"study.stacks_deg has {limits}, which holds none of the gathers' angles, "
                f"acquisition.angles_deg for a model; they run from {angles[0]:g} "
                f"to {angles[-1]:g}"
            )
    if study.is_prestack and len({inside.mean() for inside in members}) < 2:
        raise InputError(
            f"study.stacks_deg={ranges} is one angle stack, and prestack inversion needs two or more that "
            "differ. Give more, or set study.method=model_based"
        )
    return ranges, members


def _same_stack(limits: list[float], stacked: list[Array], own: list[list[float]], title: str) -> int:
    """Which of some partial stacks holds the angles within these limits."""
    if list(limits) in own:
        return own.index(list(limits))
    every = np.unique(np.concatenate(stacked))
    inside = every[(every >= limits[0]) & (every <= limits[1])]
    for number in (number for number, members in enumerate(stacked) if np.array_equal(members, inside)):
        return number
    raise InputError(
        f"study.stacks_deg has {limits}, but {title} holds only the partial stacks {own}. Choose from those"
    )


def _usable(
    wells: list[LoadedWell], study: WellTieSettings, axis: TimeAxis, warnings: list[str]
) -> list[LoadedWell]:
    """The wells that keep enough of their logs in the tie's window, however far the tie moves them."""
    part = axis.part(tie_samples(study, axis))
    first, last = part.start, part.start + (part.count - 1) * part.step
    reach = study.tie.reach_s
    usable, problems = [], []
    for well in wells:
        shared = min(
            min(well.time[-1] + move, last) - max(well.time[0] + move, first) for move in (-reach, reach)
        )
        if shared >= _FEWEST_SAMPLES / 2 * axis.step:
            usable.append(well)
        else:
            problems.append(f"{well.name} has logs from {well.time[0]:.3f} to {well.time[-1]:.3f} s")
    window = f"the tie's window, {first:.3f} to {last:.3f} s"
    if wells and not usable:
        key = (
            f"study.tie.window_s={study.tie.window_s}"
            if study.tie.window_s
            else f"study.window_s={study.window_s}"
        )
        raise InputError(
            f"{key}: no well has enough logs in {window}, with shifts of up to {reach * 1000:g} ms. "
            f"{'; '.join(problems[:5])}. Change the window, or lower study.tie.max_shift_ms"
        )
    warnings += [f"{problem}, too little of them in {window}, so it is left out." for problem in problems]
    return usable


def _checked(layout: StackLayout, study: WellTieSettings) -> StackLayout:
    axis = layout.axis
    if not layout.wells:
        return layout
    datum_top(layout.wells, study.tie.datum_top)
    length = study.tie.wavelet_length_ms / 1000 / axis.step
    if not 8 <= length <= 1000:
        raise InputError(
            f"study.tie.wavelet_length_ms={study.tie.wavelet_length_ms:g} is {length:.0f} samples of "
            f"{axis.step * 1000:g} ms. Give from {8000 * axis.step:g} to {1e6 * axis.step:g}"
        )
    if study.low_frequency_hz and study.low_frequency_hz > 0.5 / axis.step:
        raise InputError(
            f"study.low_frequency_hz={study.low_frequency_hz:g} is above the seismic's Nyquist frequency, "
            f"{0.5 / axis.step:g} Hz. Give the low end of the seismic's band"
        )
    width = max(len(layout.angles_deg), 3 if study.is_prestack else 1.5) * axis.count
    if width > _MOST_SAMPLES:
        raise InputError(
            f"study.window_s={study.window_s}: {axis.count:,} samples in {len(layout.angles_deg)} stack(s) "
            f"would need about {width**2 * _BYTES_PER_SQUARED_SAMPLE / 1e9:.0f} GB to solve. Give a window "
            f"of at most {axis.count * axis.step * _MOST_SAMPLES / width:.2f} s, or fewer study.stacks_deg"
        )
    return layout


def _zone(study: WellTieSettings, horizons: dict[str, Array]) -> list[str]:
    names = list(horizons)
    if study.zone is None:
        return [names[0], names[-1]] if len(names) > 1 else []
    if names.index(study.zone[0]) >= names.index(study.zone[1]):
        raise InputError(f"study.zone={study.zone}: give two horizons, the upper one first")
    return study.zone


def _top_down(horizons: dict[str, Array], warnings: list[str]) -> dict[str, Array]:
    ordered, above = {}, np.array(-np.inf)
    for name in sorted(horizons, key=lambda name: horizons[name].mean()):
        if crossings := int((horizons[name] < above).sum()):
            warnings.append(
                f"The horizon {name} crosses the one above at {crossings:,} traces, and is held at it."
            )
        ordered[name] = above = np.maximum(horizons[name], above)
    return ordered


def _named_apart(wells: list[LoadedWell]) -> list[LoadedWell]:
    names = [well.name for well in wells]
    return [
        replace(w, name=f"{w.name} ({i + 1})") if names.count(w.name) > 1 else w for i, w in enumerate(wells)
    ]
