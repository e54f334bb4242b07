"""The pull-up in time, and its removal in depth."""

import numpy as np

from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import number
from . import _imaging_sections as sections

_START, _LAST, _TRUE = "#D55E00", "#0072B2", "black"
_LEAST_PULLUP_MS = 4


def add_to(page: Page, run: Run) -> None:
    facts = run.facts["imaging"]
    fluid, target, arrays = facts["fluid"], facts["target"], run.arrays("imaging")
    if target is None:
        page.finding(
            f"{facts['traces']:,} traces are migrated in time and, with Dix's velocities, in depth. With no "
            "horizon given, the velocities are not updated and no pull-up is measured.",
            "answer",
        )
    for own in run.fluids if target else ():
        _findings(page, run, own, f"“{target}”")

    page.heading("Time and depth images")
    if len(run.fluids) > 1:
        page.text(f"The figures are those with {fluid}. The tables and volumes hold every fluid.")
    sections.images(page, run, arrays)
    if target:
        _closure(page, run, arrays["x_m"][[0, -1]])
    page.heading("Velocities")
    sections.velocities(page, run, arrays)
    if target:
        _layers(page, run, arrays["x_m"][[0, -1]])
    page.heading("Gathers and residual moveout")
    sections.gathers(page, run, arrays)
    if target:
        _rounds(page, run, arrays["x_m"][[0, -1]])
    page.heading("Aperture")
    sections.apertures(page, run, arrays)
    if run.has("well_tops"):
        page.table(
            run.table("well_tops"), "Well tops, and how far under them the last image lies", appendix=True
        )


def _findings(page: Page, run: Run, fluid: str, target: str) -> None:
    value = run.table("metrics", fluid=fluid).set_index("metric")["value"]
    shown = {name: f"{amount:.0f}".replace("-", "−") for name, amount in value.items()}
    has_truth, updates = "pullup_final_m" in value, int(value["iterations"])
    after = f"after {updates} round{'s' * (updates != 1)} of tomography"
    which = f"With {fluid}, the" if len(run.fluids) > 1 else "The"
    if value["pullup_time_ms"] >= _LEAST_PULLUP_MS:
        formula = f" (2h(1/v₁ − 1/v₂) gives {shown['pullup_formula_ms']} ms)" if has_truth else ""
        page.finding(
            f"{which} time image shows {target} pulled up by {shown['pullup_time_ms']} ms{formula}, which "
            f"would be read as {shown['pullup_implied_m']} m of relief.",
            "answer",
        )
    elif np.isfinite(value["pullup_time_ms"]):
        page.finding(
            f"{which} time image shows under {_LEAST_PULLUP_MS} ms of pull-up on {target}.", "answer"
        )
    if has_truth:
        left = f", and {number(value['pullup_final_m'], 2)} m {after}" if updates else ""
        error = value["carbonate_velocity_error_pct"]
        body = (
            f" The carbonate's velocity ends {number(abs(error), 2)}% too {'high' if error > 0 else 'low'}."
        )
        page.finding(
            f"In depth, the false relief is {shown['pullup_start_m']} m with Dix's velocities{left}."
            f"{body if np.isfinite(error) else ''}",
            "answer",
        )
    elif updates:
        page.finding(
            f"From the Dix model to the model {after}, the relief of {target} changes by up to "
            f"{shown['pullup_start_m']} m.",
            "answer",
        )
    last = f" and {shown['closure_final_m']} m on the last" if updates else ""
    true = f"; the true closure is {shown['closure_true_m']} m" if has_truth else ""
    page.finding(
        f"{which} closure of {target} along the line is {shown['closure_time_ms']} ms in time, "
        f"{shown['closure_start_m']} m on the first depth image{last}{true}."
    )
    if updates and np.isfinite(value[["rmo_start_m", "rmo_final_m"]]).all():
        start, final = value["rmo_start_m"], value["rmo_final_m"]
        page.finding(
            f"The residual moveout {'falls' if final < start else 'rises'} from {number(start, 2)} m to "
            f"{number(final, 2)} m, as an RMS over all horizons."
        )


def _closure(page: Page, run: Run, ends: np.ndarray) -> None:
    facts = run.facts["imaging"]
    which = {"fluid": facts["fluid"], "horizon": facts["target"]}
    last, first = (
        rows[rows["x_m"].between(*ends)]
        for rows in (run.table("horizons", **which), run.table("moveout", round=0, **which))
    )
    x = last["x_m"].to_numpy()
    figure, (in_time, in_depth) = panels(2, height=3.2)
    _closed(in_time, x, 1000 * last["time_s"].to_numpy(), "#E69F00", "Time image")
    _closed(in_depth, x, first["depth_m"].to_numpy(), _START, "Dix model")
    if run.metric(facts["fluid"], "iterations"):
        _closed(in_depth, x, last["depth_m"].to_numpy(), _LAST, "Last model")
    if "true_depth_m" in last:
        in_depth.plot(x, last["true_depth_m"], color=_TRUE, ls="--", lw=1, label="True")
    for axes, label in ((in_time, "Two-way time (ms)"), (in_depth, "Depth (m)")):
        axes.set(xlabel=sections.DISTANCE, ylabel=label)
        axes.invert_yaxis()
    legend_above(figure)
    page.figure(
        "closure",
        figure,
        f"The horizon “{facts['target']}”, with its largest closure shaded down to the spill point. Closure "
        "that the last model does not keep was made by the velocities above it.",
    )


def _closed(axes: sections.Axes, x: np.ndarray, level: np.ndarray, colour: str, label: str) -> None:
    axes.plot(x, level, color=colour, label=label)
    # Oil would stand wherever the horizon is deeper on both sides.
    spill = np.minimum(np.maximum.accumulate(level), np.maximum.accumulate(level[::-1])[::-1])
    trap = np.cumsum(spill <= level)
    largest = (trap == trap[np.argmax(spill - level)]) & (spill > level)
    axes.fill_between(x, level, spill, where=largest, color=colour, alpha=0.25, lw=0)


def _layers(page: Page, run: Run, ends: np.ndarray) -> None:
    rows = run.table("horizons", fluid=run.facts["imaging"]["fluid"])
    rows = rows[rows["x_m"].between(*ends)]
    columns = {
        "mean_depth_m": ("depth_m", "mean"),
        "least_velocity_m_s": ("velocity_m_s", "min"),
        "mean_velocity_m_s": ("velocity_m_s", "mean"),
        "greatest_velocity_m_s": ("velocity_m_s", "max"),
    }
    if "velocity_gradient_1_s" in rows:
        columns["velocity_gradient_1_s"] = ("velocity_gradient_1_s", "mean")
    if "true_depth_m" in rows:
        rows = rows.assign(error=(rows["depth_m"] - rows["true_depth_m"]).abs())
        columns["largest_depth_error_m"] = ("error", "max")
    layers = rows.groupby("horizon", sort=False).agg(**columns).round(1).reset_index()
    page.table(layers, "Each horizon, and the velocity of the layer on it in the last model")


def _rounds(page: Page, run: Run, ends: np.ndarray) -> None:
    facts = run.facts["imaging"]
    which = {"fluid": facts["fluid"], "horizon": facts["target"]}
    rounds, picks = run.table("rounds", fluid=facts["fluid"]), run.table("moveout", **which)
    last = run.table("horizons", **which)
    has_truth = "true_depth_m" in last
    reference = last["true_depth_m" if has_truth else "depth_m"].to_numpy()
    figure, (moveout, error) = panels(2, height=3.2, sharex=True)
    for count, rows in picks.groupby("round"):
        share = count / max(len(rounds) - 1, 1)
        colour = _START if count == 0 else _LAST if share == 1 else str(0.8 - 0.6 * share)
        label = f"Round {count}" if count else "Dix model"
        inside = rows["x_m"].between(*ends).to_numpy()
        x = rows["x_m"][inside]
        moveout.plot(x, rows["rmo_m"][inside], color=colour, lw=1.1, label=label)
        error.plot(x, (rows["depth_m"] - reference)[inside], color=colour, lw=1.1)
    moveout.set(xlabel=sections.DISTANCE, ylabel="Residual moveout (m)")
    error.set(xlabel=sections.DISTANCE, ylabel=f"Depth less the {'true' if has_truth else 'last'} depth (m)")
    for axes in (moveout, error):
        axes.axhline(0, color="0.4", lw=0.6, zorder=0)
        axes.invert_yaxis()
    legend_above(figure, 7)
    page.figure(
        "rounds",
        figure,
        f"The horizon “{facts['target']}” in each round. Residual moveout is how much deeper the farthest "
        "usable offset images than zero offset: it is positive where the velocities are too high.",
    )
    page.table(
        rounds.drop(columns="fluid").round(1),
        "Each round: the RMS residual moveout of all horizons, and the target's figures. Round 0 is the Dix "
        "model",
    )
