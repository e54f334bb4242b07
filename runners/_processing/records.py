"""What a chain leaves in the run folder: its velocities, its warnings, and each step's effect."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from runners._acquisition.offsets import Spread
from runners._acquisition.shooting import true_rms_velocity
from runners._acquisition.synthetic import Synthetic
from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.plan import Plan
from runners._processing.steps.traces import Bandpass
from studymodels.forward import Gathers
from studymodels.processing import bandpass, dix

if TYPE_CHECKING:
    from runners._config.schema import Config

_MOST_SHOWN_TRACES = 120
_LEAST_PEAK_PASSED = 0.9


def record_velocities(line: Line, run: Recorder) -> None:
    source = line.source
    for place, picks in line.velocities.picks.items() if line.velocities else ():
        columns = {"time_s": picks.time, "vrms_m_s": picks.vrms, "vint_m_s": dix(picks.time, picks.vrms)}
        columns["semblance"] = picks.semblance
        if isinstance(source, Synthetic):
            columns["true_vrms_m_s"] = true_velocity(source, place, picks.time)
        numbers = {name: values[place] for name, values in source.headers.items()}
        run.table("velocities", {"fluid": line.fluid, **numbers, "x_m": float(source.x[place]), **columns})


def true_velocity(source: Synthetic, index: int, time_s: Any) -> Any:
    """The model's RMS velocity under one gather, for scoring."""
    column = source.earth.columns([index])
    tops, vrms, deepest = column.top_time[0, 0, 1:], true_rms_velocity(column)[0], column.vp[0, 0, -1]
    sums = np.interp(time_s, np.r_[0, tops], np.r_[0, vrms**2 * tops])
    time_s = np.maximum(time_s, 1e-9)
    return np.sqrt(
        np.maximum(sums + deepest**2 * np.maximum(time_s - tops[-1], 0), 1e-9 * vrms[0] ** 2) / time_s
    )


def warn_of_harm(config: "Config", raw: Line, plan: Plan, run: Recorder) -> None:
    names = [link.name for link in plan.pre_stack]
    for link in plan.pre_stack:
        if harm := link.step.harm():
            run.warn(
                f"The step {link.name} comes before the amplitudes are read, and {harm}. A and B cannot be "
                f"trusted; see {link.key}."
            )
    if plan.start == "raw" and "spreading" not in names:
        run.warn(
            "The chain has no spreading step. Unless the gathers were corrected before, far offsets are too "
            "weak and B is biased."
        )
    if plan.start == "flat":
        run.note("The chain has no nmo, so the offset gathers are taken to be flat already.")
    if config.data.given:
        return
    if isinstance(config.acquisition, Spread) and config.acquisition.q and "q_compensation" not in names:
        run.warn(
            f"acquisition.q={config.acquisition.q:g} dims and delays the reflections, and the chain does not "
            "undo it. Set processing.q_compensation.q."
        )
    step = raw.source.step
    for link in plan.pre_stack:
        if isinstance(link.step, Bandpass):
            pulse = config.wavelet.build().at(np.arange(-1024, 1024) * step)
            passed = np.abs(bandpass(pulse, step, link.step.corners_hz)).max() / np.abs(pulse).max()
            if passed < _LEAST_PEAK_PASSED:
                run.warn(
                    f"{link.key}.corners_hz passes only {passed:.0%} of the wavelet's peak, so A and B are "
                    "that much of the reflection coefficients. Widen it to keep them."
                )


def record_steps(config: "Config", history: Sequence[Line], plan: Plan, run: Recorder) -> None:
    """`history` is the line before the first step and after each one."""
    line = history[-1]
    run.section("processing")
    run.facts["processing"] = {
        "fluid": line.fluid,
        "cdp": int(line.source.headers["cdp"][line.reference]),
        "gathers": len(line.source),
        "traces": int(line.source.fold.sum()),
        "steps": [{"name": link.name, "settings": link.step.model_dump()} for link in plan.pre_stack],
        "post_stack": [{"name": link.name, "settings": link.step.model_dump()} for link in plan.post_stack],
        "idle": [link.name for link in plan.idle],
        "velocities_given": bool(line.velocities and line.velocities.is_given),
    }
    run.arrays("processing_0", time_s=line.source.axis, **_shown(history[0].reference_gather))
    if config.data.given and (shot := _shot_before_sorting(config, history[0])):
        run.arrays("processing_shot", number=shot.headers["shot"].flat[0], **_shown(shot))
    for number, (link, (before, after)) in enumerate(zip(plan.pre_stack, pairwise(history), strict=True), 1):
        run.arrays(
            f"processing_{number}", **_shown(after.reference_gather), **link.step.exhibit(before, after)
        )


def _shot_before_sorting(config: "Config", raw: Line) -> Gathers | None:
    """A shot that gave a trace to the reference gather, if the file is not in CDP order."""
    traces = config.data.open_gathers().subset([raw.reference]).by_trace
    if "shot" not in traces or np.ptp(traces["place"]) < len(traces["place"]) or np.ptp(traces["shot"]) == 0:
        return None
    shots = config.data.open_gathers(by="shot")
    return shots.read([np.abs(shots.headers["shot"] - traces["shot"][0]).argmin()])


def _shown(gathers: Gathers) -> dict[str, Any]:
    live = np.flatnonzero(gathers.live[0])
    live = live[:: max(-(-len(live) // _MOST_SHOWN_TRACES), 1)]
    return {
        "samples": gathers.samples[0, live],
        "coordinate": gathers.coordinate[0, live],
        "kind": gathers.kind,
    }
