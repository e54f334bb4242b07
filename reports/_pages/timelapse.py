"""What a repeated survey would see."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import wiggles
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import listing, number, sentence

_PHASES = {"brine": "water", "co2": "CO₂"}
_PRESSURE_STYLES = {"pressure fall": "--", "pressure rise": ":"}
_CHANGES = ["intercept_change", "gradient_change"]
_MOST_GATHERS = 7
# Paths that are closer than this in direction lie within what noise does to a gradient.
_ALIKE_DEG = 20


def add_to(page: Page, run: Run) -> None:
    settings, facts, verdicts = (
        run.config["timelapse"],
        run.facts["timelapse"],
        run.table("timelapse_verdicts"),
    )
    page.finding(_answer(run), "answer")
    for row in verdicts.itertuples():
        page.finding(_verdict(run, row))
    if run.has("timelapse_limits"):
        page.finding(_limits(run), "answer")
        _compare_directions(page, run)

    page.heading("What would a second survey see?")
    engine = "the full wave" if verdicts["engine"].iloc[0] == "fullwave" else verdicts["engine"].iloc[0]
    page.text(
        f"Each scenario is compared with {settings['baseline']} in the same rock, by {engine} and without "
        "noise. The NRMS is 200·RMS(a − b)/(RMS a + RMS b) of the full stacks, from "
        f"{number(facts['margin_ms'])} ms above the target to as far under it. A change counts as seen where "
        f"that reaches the survey's own {settings['repeatability_pct']:g}%. A survey repeats no better over "
        "a dim target, so for that verdict neither stack counts as weaker than "
        f"{settings['background_rms']:g} RMS, for the reflections around it (timelapse.background_rms). The "
        "time shift is the vertical two-way delay under the target."
    )
    page.table(verdicts.drop(columns="engine").round(6), f"Changes from {settings['baseline']}, by {engine}")
    _gathers(page, run, list(verdicts["fluid"]))
    if run.has("timelapse_paths"):
        _paths(page, run)
        page.table(run.table("timelapse_limits"), "The smallest change seen, or else the greatest tried")


def _answer(run: Run) -> str:
    settings, verdicts = run.config["timelapse"], run.table("timelapse_verdicts").dropna()
    if verdicts.empty:
        return "Too few angles are under the critical one to compare the surveys."
    parts = [
        f"{verb} {listing(f'{row.fluid} ({number(row.survey_nrms_pct)}%)' for row in rows.itertuples())}"
        for verb, is_seen in (("would see", True), ("would not see", False))
        if len(rows := verdicts[verdicts["is_seen"] == is_seen])
    ]
    return (
        f"Against {settings['baseline']}, a second survey that repeats to an NRMS of "
        f"{settings['repeatability_pct']:g}% {', but '.join(parts)}."
    )


def _verdict(run: Run, row: Any) -> str:
    settings, least = run.config["timelapse"], run.facts["timelapse"]["least_shift_ms"]
    step, level = f"From {settings['baseline']} to {row.fluid}", settings["repeatability_pct"]
    if np.isnan(row.nrms_pct + row.gradient_change):
        return f"{step}, too few angles are under the critical one to compare the surveys."
    if max(abs(row.nrms_pct), abs(row.time_shift_ms)) < 1e-9:
        return f"{step}, nothing changes."
    seen = "would be seen" if row.is_seen else "would not be seen"
    below = ""
    if abs(row.time_shift_ms) >= least and not row.is_seen:
        below = f" The shift alone would show on any reflection beneath, being over {number(least, 2)} ms."
    alone = (
        ""
        if number(row.nrms_pct) == number(row.survey_nrms_pct)
        else f" among other reflections ({number(row.nrms_pct)}% alone)"
    )
    return (
        f"{step}, the change {seen} on the stack: its NRMS is {number(row.survey_nrms_pct)}%{alone}, "
        f"against the survey's {level:g}%. A changes by {number(row.intercept_change, 2)} and B by "
        f"{number(row.gradient_change, 2)}, and what lies beneath comes {number(abs(row.time_shift_ms), 2)} "
        f"ms {'earlier' if row.time_shift_ms < 0 else 'later'}.{below}"
    )


def _path_name(run: Run, row: Any) -> str:
    """A saturation path is named by its scenario too, where several lead to the same phase."""
    limits = run.table("timelapse_limits")
    towards = f" (as in {row.fluid})" if np.sum(limits["phase"] == row.phase) > 1 else ""
    return f"{_PHASES.get(row.phase, row.phase)} saturation{towards}"


def _limits(run: Run) -> str:
    seen: list[str] = []
    unseen: list[str] = []
    for row in run.table("timelapse_limits").itertuples():
        if row.path == "saturation":
            text = f"a rise of {number(row.saturation_change, 2)} in {_path_name(run, row)}"
        else:
            text = f"a {row.path} of {number(abs(row.pressure_change_mpa), 2)} MPa"
        (seen if row.is_seen else unseen).append(text)
    parts = [f"the smallest change that it would see is {', or '.join(seen)}"] * bool(seen)
    parts += [f"it would not see {', or '.join(unseen)}"] * bool(unseen)
    text = f"{sentence('; '.join(parts))}."
    rigid = not run.facts["timelapse"]["frame_feels_pressure"] and "pressure" in text
    return text + " Here pressure moves only the fluids, and not the frame." * rigid


def _walks(run: Run) -> list[tuple[Any, pd.DataFrame]]:
    limits = run.table("timelapse_limits").itertuples()
    return [(row, run.table("timelapse_paths", path=row.path, fluid=row.fluid)) for row in limits]


def _compare_directions(page: Page, run: Run) -> None:
    """For the longest saturation path, against the nearer of the two of pressure."""
    ends = [(row, complex(*rows[_CHANGES].iloc[-1])) for row, rows in _walks(run)]
    saturations = [(row, end) for row, end in ends if row.path == "saturation" and abs(end) > 1e-6]
    pressures = [(row, end) for row, end in ends if row.path != "saturation" and abs(end) > 1e-6]
    if not saturations or not pressures:
        return
    filling, way = max(saturations, key=lambda one: abs(one[1]))
    angle, path = min((abs(np.angle(end / way, deg=True)), row.path) for row, end in pressures)
    outcome = "so one could pass for the other" if angle < _ALIKE_DEG else "so A and B together can part them"
    page.finding(
        f"On the ΔA–ΔB plot, rising {_path_name(run, filling)} and a {path} lead {angle:.0f}° apart, "
        f"{outcome}.",
        "caveat" if angle < _ALIKE_DEG else "evidence",
    )


def _gathers(page: Page, run: Run, fluids: list[str]) -> None:
    stored, baseline = run.arrays("difference_gathers"), run.config["timelapse"]["baseline"]
    shown = [(baseline, baseline, stored["baseline"])]
    shown += [(f, f"{f} − {baseline}", traces) for f, traces in zip(fluids, stored["samples"], strict=True)]
    shown = shown[: 1 + _MOST_GATHERS]
    limit, step = peak([traces for *_, traces in shown]), -(-len(stored["angle_deg"]) // 31)
    figure, axes = panels(len(shown), 3 if len(shown) in (5, 6) else 4, height=3.6, sharey=True)
    for panel, (fluid, title, traces), duration in zip(axes, shown, stored["duration_s"], strict=False):
        wiggles(
            panel,
            traces[::step],
            stored["angle_deg"][::step],
            1000 * stored["lag_s"],
            limit,
            run.colour(fluid),
        )
        for edge in {0, 1000 * duration}:
            panel.axhline(edge, color="0.35", lw=0.7, ls="--")
        panel.set(title=title, xlabel="Angle of incidence (°)")
    figure.supylabel("Time after the top (ms)", fontsize=9)
    page.figure(
        "difference_gathers",
        figure,
        f"The first survey, and each later one less it, by the {run.config['engine']['name']} engine. A "
        f"trace spacing is an amplitude of {number(limit, 2)} in all. Dashes mark the target.",
    )


def _paths(page: Page, run: Run) -> None:
    figure, (plane, filling, pressing) = panels(3, height=3.8)
    for row, rows in _walks(run):
        if row.path == "saturation":
            style = {"color": run.colour(row.fluid), "label": _path_name(run, row)}
            filling.plot(rows["saturation_change"], rows["survey_nrms_pct"], **style)
        else:
            style = {"color": "black", "ls": _PRESSURE_STYLES[row.path], "label": row.path}
            pressing.plot(rows["pressure_change_mpa"], rows["survey_nrms_pct"], **style)
        plane.plot(*rows[_CHANGES].to_numpy().T, **style)
    for row in run.table("timelapse_verdicts").itertuples():
        point, colour = (row.intercept_change, row.gradient_change), run.colour(row.fluid)
        plane.plot(*point, run.marker(row.fluid), color=colour, ms=7, mec="black", label=row.fluid)
    for line in (plane.axhline, plane.axvline):
        line(0, color="0.7", lw=0.6, zorder=0)
    plane.set(xlabel="ΔA", ylabel="ΔB", title="Change from the first survey")
    plane.locator_params(axis="x", nbins=5)
    for panel, label in ((filling, "Change of saturation"), (pressing, "Change of pore pressure (MPa)")):
        panel.set_visible(bool(panel.lines))
        panel.axhline(run.config["timelapse"]["repeatability_pct"], color="0.6", lw=0.7)
        panel.set(xlabel=label, ylabel="NRMS (%)", ylim=(0, None))
    filling.set_title("Saturation alone")
    pressing.set_title("Pressure alone")
    legend_above(figure, 4)
    page.figure(
        "timelapse_paths",
        figure,
        "Lines change the saturation alone or the pressure alone, and markers are the scenarios. The grey "
        "level is the survey's repeatability. A path stops where the rock or a phase would leave its model.",
    )
