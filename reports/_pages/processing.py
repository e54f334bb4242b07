"""The processing chain, with each step's input and output."""

from typing import Any

import numpy as np
import pandas as pd

from .._gathers import TIME_LABEL, busy_times, clip_level, gather_image, single_trace
from .._page import Page
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import listing, number
from ._measured_steps import measured_figure, measured_table

_TITLES = {
    "geometry": "Geometry and CDP sorting",
    "edit_traces": "Trace editing",
    "swell": "Swell removal",
    "direct_wave": "Removal of the direct wave",
    "deghost": "Deghosting",
    "ghost_angles": "Deghosting by angle",
    "designature": "Designature",
    "elevation_statics": "Elevation statics",
    "ground_roll": "Ground-roll removal",
    "residual_statics": "Residual statics",
    "deconvolution": "Surface-consistent deconvolution",
    "scaling": "Surface-consistent scaling",
    "low_band": "Low frequencies under the ground roll",
    "bandpass": "Band-pass",
    "q_compensation": "Q compensation",
    "velocities": "Velocity analysis",
    "dix": "Interval velocities",
    "spreading": "Spreading compensation",
    "nmo": "NMO and stretch mute",
    "radon": "Radon demultiple",
    "super_gather": "Super gather",
    "trim_statics": "Trim statics",
    "phase": "Phase rotation",
    "agc": "Automatic gain",
    "angles": "Offset to angle",
    "angle_stacks": "Angle stacks",
    "stack": "Stack",
    "migration": "Kirchhoff time migration",
}
# These change the level of the amplitudes, so input and output cannot share a colour scale.
_GAINS = {"spreading", "agc", "q_compensation"}
_BEFORE: dict[str, Any] = {"color": "0.6", "lw": 2.6, "label": "before"}
_AFTER: dict[str, Any] = {"color": "black", "lw": 1, "label": "after"}


def add_to(page: Page, run: Run) -> None:
    facts = run.facts["processing"]
    page.heading("Processing")
    _introduction(page, run, facts)
    measured = run.facts.get("measured_steps", {})
    measured_table(page, [(_title(facts["steps"][int(n) - 1]["name"]), m) for n, m in measured.items()])
    before = run.arrays("processing_0")
    time = before["time_s"]
    for place, step in enumerate(facts["steps"], 1):
        after = run.arrays(f"processing_{place}")
        draw = {"geometry": _geometry, "velocities": _semblance, "dix": _dix, "angle_stacks": _stacks}
        if (found := measured.get(str(place))) and not found["applied"]:
            continue
        if found and "record" in after:
            figure, caption = measured_figure(found, after, time)
        else:
            figure, caption = draw.get(step["name"], _before_and_after)(
                run, step["name"], before, after, time
            )
        page.figure(f"step_{place:02}_{step['name']}", figure, f"{_title(step['name'])}. {caption}")
        before = after
    if run.has("processing_stacks"):
        _post_stack(page, run, before, time)
    if run.has("velocities"):
        _velocity_finding(page, run)


def _title(name: str) -> str:
    return _TITLES.get(name, name)


def _introduction(page: Page, run: Run, facts: dict[str, Any]) -> None:
    fluid = f" with {facts['fluid']}" if len(run.fluids) > 1 else ""
    count = "one gather" if facts["gathers"] == 1 else f"{facts['gathers']:,} gathers"
    idle = f" Left out, as they had nothing to do: {listing(facts['idle'])}." if facts["idle"] else ""
    page.text(
        f"{facts['traces']:,} traces in {count} went through these steps. The figures follow CDP "
        f"{facts['cdp']}{fluid}; blue is positive.{idle}"
    )
    rows = [
        (
            place,
            step["name"],
            ", ".join(
                f"{key} {_plain(value)}" for key, value in step["settings"].items() if value is not None
            ),
        )
        for place, step in enumerate([*facts["steps"], *facts["post_stack"]], 1)
    ]
    page.table(pd.DataFrame(rows, columns=["", "step", "settings"]), "The chain", most_rows=100)


def _plain(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_plain, value))}]"
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _gather(
    axes: Any, gather: dict[str, Any], time: Any, limit: float, title: str, signed: bool = False
) -> None:
    """In order of signed offset, as on the ground, or of distance."""
    coordinate = gather["coordinate"] if signed else np.abs(gather["coordinate"])
    order = np.argsort(coordinate, kind="stable")
    gather_image(axes, gather["samples"][order], coordinate[order], time, limit)
    axes.set(title=title, xlabel="Angle (°)" if gather["kind"] == "angle" else "Offset (m)")


def _row(count: int, shared: int, time: Any, *gathers: dict[str, Any]) -> tuple[Any, list[Any]]:
    """Panels of which the first `shared` have time down their side, cut to where the gathers are busy."""
    figure, axes = panels(count, count, height=4.2, width=min(3.2 * count, 9.5))
    for other in axes[1:shared]:
        other.sharey(axes[0])
        other.tick_params(labelleft=False)
    axes[0].set(ylabel=TIME_LABEL, ylim=busy_times(time, *(gather["samples"] for gather in gathers)))
    return figure, axes


def _before_and_after(run: Run, name: str, before: dict, after: dict, time: Any) -> tuple[Any, str]:
    alike = before["samples"].shape == after["samples"].shape and before["kind"] == after["kind"]
    has_spectra = "spectra" in after
    has_difference = alike and not has_spectra and name not in {*_GAINS, "nmo"}
    figure, axes = _row(
        3 if has_spectra or has_difference else 2, 3 if has_difference else 2, time, before, after
    )
    limits = [clip_level(gather["samples"]) for gather in (before, after)]
    if name not in _GAINS:
        limits = [limits[0]] * 2
    _gather(axes[0], before, time, limits[0], "Before")
    _gather(axes[1], after, time, limits[1], "After")
    caption = (
        f"Colours end at ±{number(limits[0], 2)} before and ±{number(limits[1], 2)} after."
        if name in _GAINS
        else f"Colours end at ±{number(limits[0], 2)}."
    )
    if has_spectra:
        _spectra(axes[2], after)
    if has_difference:
        removed = before["samples"].astype(float) - after["samples"]
        _gather(axes[2], after | {"samples": removed}, time, limits[0], "Before − after")
        share = np.sum(removed**2) / (np.sum(before["samples"].astype(float) ** 2) or 1)
        percent = number(100 * share, 2) if share > 1e-5 else "under 0.001"
        caption += f" The difference holds {percent}% of the input's energy."
    return figure, caption


def _spectra(axes: Any, exhibit: dict[str, Any]) -> None:
    decibels = 20 * np.log10(np.maximum(exhibit["spectra"] / peak(exhibit["spectra"]), 1e-5))
    for spectrum, style in zip(decibels, (_BEFORE, _AFTER), strict=True):
        axes.plot(exhibit["frequency_hz"], spectrum, **style)
    axes.set(title="Amplitude spectrum", xlabel="Frequency (Hz)", ylabel="Amplitude (dB)", ylim=(-80, 12))
    axes.legend(loc="upper right", ncols=2)


def _geometry(run: Run, name: str, before: dict, after: dict, time: Any) -> tuple[Any, str]:
    shot = run.arrays("processing_shot") if run.has("processing_shot") else None
    figure, axes = _row(3 if len(after["cdp"]) > 1 else 2, 2, time, shot or before, after)
    limit = clip_level((shot or before)["samples"])
    title = f"Shot {shot['number']:.0f}, as recorded" if shot else "The CDP, by signed offset"
    _gather(axes[0], shot or before, time, limit, title, signed=True)
    _gather(axes[1], after, time, clip_level(after["samples"]), "The CDP's live traces, by distance")
    if len(axes) > 2:
        axes[2].plot(after["cdp"], after["fold"], color="black", drawstyle="steps-mid")
        axes[2].set(title="Fold", xlabel="CDP", ylabel="Traces", ylim=(0, 1.15 * after["fold"].max()))
    return figure, f"The fold is {_range(after['fold'].min(), after['fold'].max())}."


def _range(low: float, high: float) -> str:
    return f"{low:.0f}" if round(low) == round(high) else f"from {low:.0f} to {high:.0f}"


def _semblance(run: Run, name: str, before: dict, after: dict, time: Any) -> tuple[Any, str]:
    figure, axes = _row(2, 2, time, before)
    figure.set_figwidth(8.5)
    last, first = axes[0].get_ylim()
    axes[0].set_ylim(max(last, after["pick_time_s"][-1] + 0.03), min(first, after["pick_time_s"][0] - 0.03))
    _gather(axes[0], before, time, clip_level(before["samples"]), "Before")
    # An image needs even steps, and the trials are even in slowness.
    trials = after["trial_m_s"]
    even = np.linspace(trials[0], trials[-1], 500)
    panel = after["semblance"].astype(float)[
        np.rint(np.interp(even, trials, np.arange(len(trials)))).astype(int)
    ]
    extent = (even[0], even[-1], time[-1], time[0])
    image = axes[1].imshow(panel.T, extent=extent, cmap="Greys", vmin=0, vmax=1)
    given = run.facts["processing"]["velocities_given"]
    axes[1].plot(after["vrms_m_s"], time, color="#CC79A7", lw=1)
    axes[1].plot(
        after["pick_m_s"],
        after["pick_time_s"],
        "o",
        color="#CC79A7",
        mec="black",
        mew=0.5,
        label="given" if given else "picked",
    )
    picks = run.table("velocities", fluid=run.facts["processing"]["fluid"], cdp=after["cdp"])
    if "true_vrms_m_s" in picks:
        axes[1].plot(picks["true_vrms_m_s"], picks["time_s"], "+", color="#E69F00", ms=9, label="true")
    axes[1].set(
        title="Semblance",
        xlabel="RMS velocity (m/s)",
        xlim=(even[0], min(even[-1], 1.5 * after["pick_m_s"].max())),
    )
    axes[1].legend(loc="upper right", frameon=True)
    figure.colorbar(image, ax=axes[1], label="Semblance")
    return figure, (
        f"Semblance of {after['traces']} traces at CDP {after['cdp']:.0f}, which lets the amplitude change "
        "and reverse with offset. The line is the velocity between the picks."
    )


def _dix(run: Run, name: str, before: dict, after: dict, time: Any) -> tuple[Any, str]:
    has_line = len(after["line_cdp"]) > 1
    figure, axes = _row(2 + has_line, 2 + has_line, time, before)
    edges = np.r_[0, after["pick_time_s"]].repeat(2)[1:-1]
    for rms, interval, style in zip(after["pick_m_s"], after["interval_m_s"], (_BEFORE, _AFTER), strict=True):
        between = np.linspace(after["pick_time_s"][0], after["pick_time_s"][-1], 300)
        sums = np.interp(between, after["pick_time_s"], rms**2 * after["pick_time_s"])
        axes[0].plot(np.sqrt(sums / np.maximum(between, 1e-9)), between, **style)
        axes[0].plot(rms, after["pick_time_s"], "o", ms=2 + 2 * style["lw"], color=style["color"])
        axes[1].plot(interval.repeat(2), edges, **style)
    axes[0].set_xlabel("RMS velocity (m/s)")
    axes[1].set_xlabel("Interval velocity (m/s)")
    axes[0].set_ylim(max(axes[0].get_ylim()[0], edges[-1]), min(axes[0].get_ylim()[1], edges[1]))
    if has_line:
        image = gather_image(axes[2], after["line_vrms_m_s"], after["line_cdp"], time, None)
        axes[2].set_xlabel("CDP")
        figure.colorbar(image, ax=axes[2], label="RMS velocity (m/s)")
    legend_above(figure)
    moved = int(np.sum(~np.isclose(*after["pick_m_s"])))
    outcome = f"{moved} of them had to be moved" if moved else "None had to be moved"
    return (
        figure,
        f"The picks at CDP {after['cdp']:.0f}, by Dix's formula. {outcome} to keep the intervals possible.",
    )


def _stacks(run: Run, name: str, before: dict, after: dict, time: Any) -> tuple[Any, str]:
    figure, axes = _row(2, 2, time, before)
    _gather(axes[0], before, time, clip_level(before["samples"]), "Before")
    limit = peak(after["stacks"])
    for place, trace in enumerate(after["stacks"]):
        axes[1].plot(place + 0.6 * trace / limit, time, color="black", lw=0.6)
        axes[1].fill_betweenx(time, place, place + 0.6 * np.maximum(trace, 0) / limit, color="black", lw=0)
    labels = [f"{low:g}–{high:g}" for low, high in after["ranges_deg"]]
    axes[1].set_xticks(range(len(labels)), labels, rotation=90 * (len(labels) > 5))
    axes[1].set(title="After", xlabel="Angles (°)")
    return figure, "The mean of the unmuted traces in each range, on one scale."


def _post_stack(page: Page, run: Run, gather: dict[str, Any], time: Any) -> None:
    facts, stacks = run.facts["processing"], run.arrays("processing_stacks")
    for index, step in enumerate(facts["post_stack"]):
        after, name = stacks["sections"][index], step["name"]
        before = stacks["sections"][index - 1] if index else gather["samples"]
        figure, axes = _row(2, 2, time, {"samples": before}, {"samples": after})
        limit = clip_level(after if not index and len(after) > 1 else before)
        if len(after) > 1:
            figure.set_figwidth(9.5)
        if not index:
            _gather(axes[0], gather, time, limit, f"CDP {facts['cdp']}")
        shown = [(axes[1], after, "After")] + [(axes[0], before, "Before")] * bool(index)
        for panel, traces, title in shown:
            if len(traces) == 1:
                single_trace(panel, traces[0], time, peak(traces))
            else:
                gather_image(
                    panel, traces, stacks["place"], time, clip_level(traces) if name in _GAINS else limit
                )
            panel.set(title=title, xlabel=str(stacks["place_name"]) if len(traces) > 1 else "Amplitude")
        caption = (
            "Each side has its own colour scale."
            if name in _GAINS
            else f"Colours end at ±{number(limit, 2)}."
        )
        if name == "migration" and run.is_modelled:
            caption += (
                " Modelled gathers have no diffractions and lie at their vertical times, so here it can only "
                "add artefacts at edges and dips. A and B are read before it."
            )
        page.figure(f"step_{len(facts['steps']) + index + 1:02}_{name}", figure, f"{_title(name)}. {caption}")


def _velocity_finding(page: Page, run: Run) -> None:
    picks = run.table("velocities")
    if run.facts["processing"]["velocities_given"]:
        return
    places = picks["cdp"].nunique()
    text = (
        f"{len(picks):,} RMS velocities were picked at {'one CDP' if places == 1 else f'{places:,} CDPs'}, "
        f"{_range(picks['vrms_m_s'].min(), picks['vrms_m_s'].max())} m/s."
    )
    # The BSR's page gives the error itself, between the picks too.
    if "true_vrms_m_s" in picks and "bsr" not in run.manifest["sections"]:
        errors = 100 * (picks["vrms_m_s"] / picks["true_vrms_m_s"] - 1).abs()
        text += (
            f" They are off the model's by {errors.median():.2f}% at the median, and {errors.max():.2f}% at "
            "most."
        )
    page.finding(text)
