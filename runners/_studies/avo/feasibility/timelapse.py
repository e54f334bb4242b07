"""Time lapse: each scenario as a later survey of `timelapse.baseline`."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.picking import AvoSettings
from runners._forward.scenario_checks import state_pressure_effects
from runners._forward.simulation import Simulation
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._studies.avo.displays import gather_window
from runners._studies.avo.feasibility.paths import Walker, paths_from
from runners._studies.avo.survey_changes import changes, margin_s, on_the_same_clock
from runners._studies.feasibility_settings import TimeLapse


def check_timelapse(settings: TimeLapse, fluids: list[str]) -> None:
    if settings.baseline is not None and settings.baseline not in fluids:
        raise InputError(
            f"timelapse.baseline={settings.baseline}: no such fluid. "
            f"{choices_hint(settings.baseline, fluids)}"
        )
    if settings.baseline is not None and len(fluids) < 2:
        raise InputError(
            "timelapse.baseline needs a second scenario, for the later survey; add one under fluids"
        )


def run_timelapse(
    settings: TimeLapse,
    baseline: str,
    simulation: Simulation,
    judging: Simulation,
    picking: AvoSettings,
    run: Recorder,
) -> None:
    """The table and the gathers are the chosen engine's, as the metrics are. The verdicts are `judging`'s."""
    operator, judge = simulation.operator(picking), judging.operator(picking)
    later = simulation.reference_earths()
    first = later.pop(baseline)
    for fluid, earth in later.items():
        found = changes(operator, first, earth, settings)
        run.table("timelapse", {"fluid": fluid, **found})
        if judging is not simulation:
            found = changes(judge, first, earth, settings)
        is_seen = found["survey_nrms_pct"] >= settings.repeatability_pct
        run.table(
            "timelapse_verdicts", {"fluid": fluid, "engine": judge.engine.name, **found, "is_seen": is_seen}
        )

    durations = [earth.target_duration.item() for earth in (first, *later.values())]
    window = gather_window(operator, 0, max(durations))
    before, *after = (on_the_same_clock(operator, first, e, window)[0, 0] for e in (first, *later.values()))
    run.arrays(
        "difference_gathers",
        baseline=before.astype(np.float32),
        samples=(np.array(after) - before).astype(np.float32),
        angle_deg=operator.angles_deg,
        lag_s=window.lags_s[0, 0],
        duration_s=durations,
    )

    walker = Walker(simulation, judge, settings)
    for path in paths_from(baseline, simulation, settings.pressure_range_mpa):
        shares, found = walker.walk(path)
        if len(shares) > 1:
            run.table("timelapse_paths", path.place(shares) | found)
            seen = walker.first_seen(path, shares, found["survey_nrms_pct"])
            limit = path.place(np.array([shares[-1] if np.isnan(seen) else seen]))
            run.table("timelapse_limits", limit | {"is_seen": np.isfinite(seen)})
    if simulation.model._takes_any_scenario:
        state_pressure_effects(simulation.model, simulation.scenarios, run)

    frequencies = operator.wavelet.frequency_quantiles((np.arange(200) + 0.5) / 200)
    # A small delay τ gives an NRMS of 2πτ times the wavelet's RMS frequency.
    pct_per_s = 100 * 2 * np.pi * float(np.sqrt(np.mean(frequencies**2)))
    run.facts["timelapse"] = {
        "margin_ms": 1000 * margin_s(operator, settings.margin_ms).item(),
        "least_shift_ms": 1000 * settings.repeatability_pct / pct_per_s,
        "frame_feels_pressure": simulation.model._stress_law(simulation.scenarios.phases) is not None,
    }
    run.section("timelapse", first=True)
