"""The window, the stacks, the wells and the horizons of a survey, checked before any sample is read."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from runners._config.base import choices_hint
from runners._errors import InputError
from runners._studies.inversion.placing import horizon_on_traces, trace_at_well
from runners._studies.inversion.settings import WellStudy
from runners._studies.inversion.survey import Geometry, Layout
from runners._wells.load import load_well
from runners._wells.loaded import LoadedWell
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.inversion import TimeAxis

if TYPE_CHECKING:
    from runners._config.fluids import Scenario
    from runners._config.schema import Config
    from runners._io.seismic import Seismic
    from runners._models.carbonate import Carbonate

_STACK_WIDTH_DEG = 10
_MOST_DEFAULT_STACKS = 4
_HORIZON_MARGIN_S = 0.05
_FEWEST_SAMPLES = 24
# The solver holds a few square matrices as wide as all the stacks' samples, or all the properties'.
_MOST_SAMPLES = 8000
_BYTES_PER_SQUARED_SAMPLE = 60


def modelled_layout(
    config: "Config",
    study: WellStudy,
    model: "Carbonate",
    scenario: "Scenario",
    earth: Earth,
    record: TimeAxis,
) -> Layout:
    row, place = np.divmod(np.arange(earth.shape[1]), model.crosslines)
    headers = {"cdp": np.arange(earth.shape[1]) + 1}
    if earth.y is not None:
        headers |= {"inline": row + 1, "crossline": place + 1}
    early = study.hidden_shift_ms / 1000
    wells = [replace(well, time=well.time - early) for well in model.pseudo_wells(config, scenario)]
    horizons = model.horizons(earth)
    first, last = model.layered_times(earth)
    span = min(first, horizons["top"].min()), max(last, horizons["base"].max())
    axis = _window(study, record, span)
    ranges, angles = _stacks(study, config.acquisition.angles, "acquisition.angles_deg")
    warnings: list[str] = []
    wells = _usable(wells, study, axis, warnings)
    geometry = Geometry(earth.x, earth.y, earth.x, headers, earth.y is not None)
    return _checked(
        Layout(
            geometry,
            axis,
            ranges,
            angles,
            wells,
            model.well_columns(),
            horizons,
            _zone(study, horizons),
            (),
            warnings,
        ),
        study,
    )


def recorded_layout(
    config: "Config", study: WellStudy, seismic: "Seismic", angles_deg: Array | None
) -> Layout:
    """`angles_deg` are those of the flat gathers; None for a stack."""
    if not study.wells and study.needs_wells:
        raise InputError(
            "study.wells=[]: recorded seismic needs at least one well, to give it a wavelet, a scale and a "
            "starting model. List wells in a study file, as in 'study: "
            "{wells: [{logs: well.las, checkshots: shots.txt}]}'"
        )
    geometry = Geometry(seismic.x, seismic.y, seismic.distance, seismic.headers, seismic.is_3d)
    notes: list[str] = []
    warnings: list[str] = []
    horizons = {}
    for name, horizon in config.data.read_horizons().items():
        notes += horizon.notes
        warnings += horizon.warnings
        horizons[name] = horizon_on_traces(horizon, f"data.horizons.{name}", geometry, warnings)
    horizons = _top_down(horizons, warnings)

    wells = _named_apart([load_well(well, f"study.wells.{i}") for i, well in enumerate(study.wells)])
    times = [well.time[[0, -1]] for well in wells]
    times += [np.array([h.min() - _HORIZON_MARGIN_S, h.max() + _HORIZON_MARGIN_S]) for h in horizons.values()]
    times = times or [seismic.axis[[0, -1]]]
    axis = _window(
        study, TimeAxis(seismic.start, seismic.step, seismic.count), (np.min(times), np.max(times))
    )
    traces = {
        well.name: trace_at_well(
            well, f"study.wells.{i}", geometry, well.time[[0, -1]].clip(*axis.times[[0, -1]]).mean(), warnings
        )
        for i, well in enumerate(wells)
    }
    ranges, angles = (
        ([], [np.zeros(1)]) if angles_deg is None else _stacks(study, angles_deg, "the gathers' angles")
    )
    wells = _usable(wells, study, axis, warnings)
    return _checked(
        Layout(
            geometry, axis, ranges, angles, wells, traces, horizons, _zone(study, horizons), notes, warnings
        ),
        study,
    )


def tie_samples(study: WellStudy, axis: TimeAxis) -> slice:
    """The part of the window that ties use."""
    return axis.between(*study.tie.window_s) if study.tie.window_s else slice(0, axis.count)


def _window(study: WellStudy, record: TimeAxis, span: Sequence[float]) -> TimeAxis:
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


def _stacks(study: WellStudy, angles: Array, source: str) -> tuple[list[list[float]], list[Array]]:
    ranges = study.stacks_deg
    if ranges is None:
        count = min(max(round(np.ptp(angles) / _STACK_WIDTH_DEG), 2), _MOST_DEFAULT_STACKS, len(angles))
        ranges = [[float(part[0]), float(part[-1])] for part in np.array_split(angles, count)]
    ranges = ranges if study.is_prestack else ranges[:1]
    members = [angles[(angles >= low) & (angles <= high)] for low, high in ranges]
    for limits, inside in zip(ranges, members, strict=True):
        if not len(inside):
            raise InputError(
                f"study.stacks_deg has {limits}, which holds none of {source}; they run from {angles[0]:g} "
                f"to {angles[-1]:g}"
            )
    if study.is_prestack and len({inside.mean() for inside in members}) < 2:
        raise InputError(
            f"study.stacks_deg={ranges} is one angle stack, and prestack inversion needs two or more that "
            "differ. Give more, or set study.method=model_based"
        )
    return ranges, members


def _usable(
    wells: list[LoadedWell], study: WellStudy, axis: TimeAxis, warnings: list[str]
) -> list[LoadedWell]:
    """The wells that keep enough of their logs in the tie's window, however far the tie moves them."""
    part = axis.part(tie_samples(study, axis))
    first, last = part.start, part.start + (part.count - 1) * part.step
    reach = (study.tie.max_shift_ms + (study.tie.max_stretch_ms if study.tie.max_stretch_pct else 0)) / 1000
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


def _checked(layout: Layout, study: WellStudy) -> Layout:
    axis = layout.axis
    if not study.needs_wells:
        return layout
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


def _zone(study: WellStudy, horizons: dict[str, Array]) -> list[str]:
    names = list(horizons)
    if study.zone is None:
        return [names[0], names[-1]] if len(names) > 1 else []
    for name in (name for name in study.zone if name not in names):
        raise InputError(f"study.zone={study.zone}: there is no horizon {name}. {choices_hint(name, names)}")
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
