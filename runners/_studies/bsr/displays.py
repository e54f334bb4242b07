"""The arrays for the figures of a BSR study: sections, gathers and the crossplot."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.bsr.search import Candidate, SeafloorLine, angle_span, spans_a_gradient
from studymodels._arrays import Array
from studymodels.avo import angle_stack, fit_avo
from studymodels.avo._trend import background_trend
from studymodels.processing import rotate_phase
from studymodels.processing._resampling import resample

_SHOWN_TRACES, _SHOWN_POINTS = 500, 4000
_SHOWN_PERIODS_ABOVE = 4
# The wiggles are the mean of the gathers over this far, and reach this many periods to each side of an event.
_MIXED_M, _WIGGLE_PERIODS = 100.0, 2.5
# Samples within this many periods of the seafloor or the BSR are no background.
_OWN_PERIODS = 1.5
# Toward the ends of a line the angles run out, and the errors of B would outshine every reflector.
_SOUND_SPAN = 0.6


def record_displays(
    marine: SeafloorLine, candidates: Sequence[Candidate], number: int, run: Recorder
) -> None:
    """From just above the seafloor to the end of the search, or somewhat under a BSR."""
    section, seafloor, axis = marine.section, marine.seafloor, marine.line.source.axis
    bsr = candidates[0] if candidates and candidates[0].is_bsr else None
    delay = 2 * bsr.delay if bsr else marine.settings.search_ms[1] / 1000
    shown = (axis >= seafloor.time.min() - _SHOWN_PERIODS_ABOVE * seafloor.period) & (
        axis <= seafloor.time.max() + delay
    )
    # The nearest CDP to each of a set of even distances, since a recorded line may have gaps.
    distance = np.linspace(
        section.distance[0], section.distance[-1], min(len(section.distance), _SHOWN_TRACES)
    )
    order = np.argsort(section.distance)
    rows = order[np.rint(np.interp(distance, section.distance[order], np.arange(len(order)))).astype(int)]
    panels = _attribute_sections(marine, rows, shown)
    run.arrays(
        f"bsr_{number}",
        distance_m=distance,
        time_s=axis[shown],
        stack=section.traces[rows][:, shown] * marine.scale,
        near=panels["near"],
        far=panels["far"],
        product=panels["intercept"] * panels["gradient"],
        sum=panels["intercept"] + panels["gradient"],
    )
    if bsr:
        run.arrays(f"bsr_gathers_{number}", **_wiggles(bsr))
        run.arrays(f"bsr_crossplot_{number}", **_crossplot(bsr, panels, rows, axis[shown]))


def _calibrated(marine: SeafloorLine, rows: int | Array) -> Array:
    """Zero-phase angle gathers, in units of reflection coefficient."""
    return rotate_phase(np.asarray(marine.gathers[rows]), -marine.seafloor.phase_deg) * marine.scale


def _attribute_sections(marine: SeafloorLine, rows: Array, shown: Array) -> dict[str, Array]:
    angles = marine.line.angles_deg
    ranges = marine.picking.stack_ranges(angles[0], angles[-1])
    names, traces = (*ranges, "intercept", "gradient", "intercept_error", "gradient_error"), []
    for row in rows:
        gather = _calibrated(marine, row)[:, shown].T
        live = gather != 0
        fit = fit_avo(gather, angles, live & spans_a_gradient(angles, live)[:, None])
        stacks = (angle_stack(gather, angles, low, high, live) for low, high in ranges.values())
        traces.append([*stacks, *fit.terms, *fit.errors, angle_span(angles, live)])
    *sections, span = np.array(traces, np.float32).swapaxes(0, 1)
    for fitted in sections[len(ranges) :]:
        fitted[span < _SOUND_SPAN * np.quantile(span, 0.9, axis=0)] = np.nan
    return dict(zip(names, sections, strict=True))


def _wiggles(bsr: Candidate) -> dict[str, Any]:
    """Where the BSR has the most angles: the gathers hung on the seafloor, and on the BSR."""
    marine, event, curves = bsr.marine, bsr.event, bsr.curves
    section, seafloor = marine.section, marine.seafloor
    counts = np.isfinite(curves.values).sum(axis=1)
    fullest = curves.rows[counts == counts.max()]
    centre = fullest[len(fullest) // 2]
    mixed = np.abs(event.rows - centre) <= section.count(_MIXED_M) // 2
    rows, gathers = event.rows[mixed], _calibrated(marine, event.rows[mixed])
    lag = seafloor.period * np.linspace(-_WIGGLE_PERIODS, _WIGGLE_PERIODS, 101)
    arrays = {"lag_s": lag, "angle_deg": marine.line.angles_deg, "cdps": len(rows)}
    for name, time in (("seafloor", seafloor.time[rows]), ("bsr", event.time[mixed])):
        windows = resample(gathers, (time[:, None, None] + lag - section.start) / section.step)
        arrays[name] = windows.sum(axis=0) / np.maximum(np.sum(windows != 0, axis=0), 1)
    return arrays | {"cdp": marine.line.source.headers["cdp"][centre]}


def _crossplot(bsr: Candidate, panels: dict[str, Array], rows: Array, time: Array) -> dict[str, Any]:
    """The strata's samples set the trend; the seafloor and the BSR are read at their picks."""
    seafloor, event = bsr.marine.seafloor, bsr.event
    picked = np.full(len(seafloor.time), np.nan)
    picked[event.rows] = event.time
    floor, picked = np.where(seafloor.is_seen, seafloor.time, np.nan)[rows], picked[rows]
    reach = _OWN_PERIODS * seafloor.period
    strata = (time > floor[:, None] + reach) & (time < 2 * floor[:, None] - reach)
    # Where the BSR is not picked, what lies at its depth may still be its faded end.
    strata &= np.abs(time - np.where(np.isnan(picked), floor + bsr.delay, picked)[:, None]) > reach
    strata &= np.isfinite(panels["gradient"])
    a, b, *errors = (
        panels[name][strata] for name in ("intercept", "gradient", "intercept_error", "gradient_error")
    )
    trend = background_trend(a, b, *errors)
    arrays: dict[str, Any] = {
        "strata": np.array([a, b])[:, :: len(a) // _SHOWN_POINTS + 1],
        **trend._asdict(),
    }
    for name, times in (("seafloor", floor), ("bsr", picked)):
        at = np.nan_to_num((times[:, None] - time[0]) / bsr.marine.section.step, nan=-1)
        points = np.array([resample(panels[term], at)[:, 0] for term in ("intercept", "gradient")])
        arrays[name] = points[:, np.isfinite(points).all(axis=0) & (points[0] != 0)]
    return arrays
