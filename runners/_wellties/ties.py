"""Recording well ties, with what chance would give beside them."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._survey.supplies import supply_sampled_wavelets, supply_wells
from runners._wellties.calibration import THICKEST_ZONE, Calibration
from runners._wellties.log_records import datum_top, record_logs, state_window, vertical_depth
from runners._wellties.stacks import StackLayout
from runners._wellties.views import trace_columns
from studymodels._arrays import Array
from studymodels.inversion._operator import correlation

TIE_METRICS = {"tie_correlation": "", "tie_shift_ms": "ms", "tie_phase_deg": "deg"}
_POOR_TIE = 0.5
_LAGGING = 0.7
_LEAST_TIED_SHARE = 0.5


def record_ties(run: Recorder, fluid: str, layout: StackLayout, calibration: Calibration, seed: int) -> None:
    """The metrics of `TIE_METRICS`, the tables of the report's section `well_tie`, and warnings. A later run
    is given the wells with their tied times."""
    tie = calibration.tie
    shifts_ms = np.array([1000 * correction.shift_s for correction in tie.corrections])
    for (name, unit), value in zip(
        TIE_METRICS.items(), (tie.correlation.mean(), shifts_ms.mean(), tie.phase_deg), strict=True
    ):
        run.metric(fluid, name, value, unit)
    if run.is_sample:
        return
    run.section("well_tie")
    chance = _chance(run, calibration, seed)
    times = calibration.problem.axis.times
    used = np.isfinite(tie.seismic[:, 0])
    windows = np.array([times[inside][[0, -1]] for inside in used])
    strains = [np.abs(np.diff(c.stretch_s) / np.diff(c.knots_s)).max(initial=0) for c in tie.corrections]
    rows = {
        "fluid": fluid,
        "well": [well.name for well in calibration.wells],
        **trace_columns(layout, calibration.traces),
        "window_start_s": windows[:, 0],
        "window_end_s": windows[:, 1],
        "tied_s": used.sum(axis=1) * layout.axis.step,
        "shift_ms": shifts_ms,
        "phase_deg": tie.phase_deg,
        "stretch_pct": 100 * np.array(strains),
        "correlation_before": tie.correlation_before,
        "correlation_shifted": tie.correlation_shifted,
        "correlation": tie.correlation,
        "chance_median": np.median(chance, axis=0),
        "chance_95": np.quantile(chance, 0.95, axis=0),
    }
    run.table("ties", rows)
    _record_traces(run, fluid, layout, calibration)
    for well, sound, inside in zip(calibration.wells, calibration.sound, used, strict=True):
        record_logs(run, fluid, well, layout.axis)
        state_window(run, calibration.study, well, sound, calibration.problem.axis, inside)
    run.facts["ties"] = {"datum_top": datum_top(calibration.wells, calibration.study.tie.datum_top)}
    half = tie.wavelets.shape[1] // 2
    supply_sampled_wavelets(run, fluid, layout.axis.step * np.arange(-half, half + 1), tie.wavelets)
    supply_wells(run, fluid, calibration.wells)
    _warn(run, layout, calibration, shifts_ms, np.quantile(chance, 0.95, axis=0))


def stack_names(layout: StackLayout) -> list[str]:
    names = [f"{low:g}–{high:g}°" for low, high in layout.ranges_deg] or ["stack"]
    return [f"{name} ({i + 1})" if names.count(name) > 1 else name for i, name in enumerate(names)]


def _chance(run: Recorder, calibration: Calibration, seed: int) -> Array:
    """Correlations by (trial, well); NaN if no trials are wanted."""
    seeds = [(seed, trial) for trial in range(calibration.study.tie.chance_trials)]
    trials = run.map(calibration.problem, seeds, "Tying to unrelated seismic", resumable=False)
    return np.array([trial["correlation"] for trial in trials] or [np.full(len(calibration.wells), np.nan)])


def _record_traces(run: Recorder, fluid: str, layout: StackLayout, calibration: Calibration) -> None:
    tie, axis = calibration.tie, calibration.problem.axis
    half = tie.wavelets.shape[1] // 2
    for s, stack in enumerate(stack_names(layout)):
        lags = axis.step * np.arange(-half, half + 1)
        run.table("wavelets", {"fluid": fluid, "stack": stack, "time_s": lags, "amplitude": tie.wavelets[s]})
        for w, well in enumerate(calibration.wells):
            inside = np.isfinite(tie.seismic[w, s])
            traces = {"seismic": tie.seismic, "synthetic": tie.synthetics, "untied": tie.untied_synthetics}
            place = {"fluid": fluid, "well": well.name, "stack": stack, "time_s": axis.times[inside]}
            run.table("tie_traces", place | {name: values[w, s, inside] for name, values in traces.items()})
    for well, untied in zip(calibration.wells, calibration.problem.wells, strict=True):
        times = layout.axis.times[(layout.axis.times >= well.time[0]) & (layout.axis.times <= well.time[-1])]
        before = np.interp(times, well.time, untied.time_s)
        rows = {"depth_m": well.md_at(times), "time_s": times, "untied_time_s": before}
        run.table("time_depth", {"fluid": fluid, "well": well.name} | rows)
        for name, depth in well.tops.items():
            run.table(
                "tops",
                {
                    "fluid": fluid,
                    "well": well.name,
                    "top": name,
                    "depth_m": depth,
                    "time_s": float(well.time_at(depth)),
                    "tvdss_m": float(vertical_depth(well, depth)),
                },
            )


def _warn_of_stacks(run: Recorder, layout: StackLayout, calibration: Calibration) -> None:
    tie = calibration.tie
    reached = [correlation(tie.seismic[:, s], tie.synthetics[:, s]) for s in range(len(tie.wavelets))]
    for number, (name, own) in enumerate(zip(stack_names(layout), reached, strict=False), 1):
        if own < min(_POOR_TIE, _LAGGING * max(reached)) and max(reached) > _POOR_TIE:
            run.warn(
                f"Stack {number}, of {name}, ties the wells at only {own:.2f}, where the best ties at "
                f"{max(reached):.2f}. What it does not share with the wells counts as noise, so it has "
                "little weight."
            )


def _warn(
    run: Recorder, layout: StackLayout, calibration: Calibration, shifts_ms: Array, chance: Array
) -> None:
    study = calibration.study
    for well, reached, level, shift in zip(
        calibration.wells, calibration.tie.correlation, chance, shifts_ms, strict=True
    ):
        if reached <= level:
            run.warn(
                f"{well.name} ties at {reached:.2f}, and unrelated seismic reaches {level:.2f} one time in "
                "twenty, so the tie may be false. Use a longer window, less stretch, or "
                "study.tie.wavelet=statistical."
            )
        elif reached < _POOR_TIE:
            run.warn(
                f"{well.name} ties at only {reached:.2f}. Check its position, its checkshots and its logs."
            )
        if 0 < study.tie.max_shift_ms <= abs(shift) + 1000 * layout.axis.step / 8:
            run.warn(f"The shift of {well.name} is at the limit that study.tie.max_shift_ms sets.")
    _warn_of_stacks(run, layout, calibration)
    tied, whole = calibration.problem.axis.times[[0, -1]], layout.axis.times[[0, -1]]
    if not study.tie.window_s and np.ptp(tied) < _LEAST_TIED_SHARE * np.ptp(whole):
        run.warn(
            f"The logs are sound only from about {tied[0]:.2f} to {tied[1]:.2f} s, but the wavelet from "
            f"there is used from {whole[0]:.2f} to {whole[1]:.2f} s. The seismic's band and scale change "
            "with depth, so narrow study.window_s."
        )
    if len(layout.geometry) > 1 and layout.lacks_horizons:
        run.warn(
            "With no data.horizons, the starting model is carried at constant time, across any structure."
        )
    if len(layout.geometry) > 1 and len(calibration.wells) == 1:
        run.warn(
            "One well cannot show how the starting model changes across the survey, so away from it the "
            "errors are larger than the intervals say."
        )
    if study.zone_prior and layout.zone and calibration.zone_samples is None:
        run.note(
            f"The interval from {' to '.join(layout.zone)} is over {THICKEST_ZONE} samples thick, so it has "
            "no prior of its own. Name the reservoir's horizons in study.zone."
        )
