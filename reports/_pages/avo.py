"""Modelled angle gathers and their AVO."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import class_crossplot, section, wiggles
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import listing, number

_APPROXIMATIONS = {
    "aki_richards": ("Aki-Richards", "--"),
    "shuey": ("Shuey, two terms", ":"),
    "fatti": ("Fatti", "-."),
}
# Two fluids look alike when they are this close, as a share of their distance from the baseline.
_LOOK_ALIKE = 0.35


def add_to(page: Page, run: Run) -> None:
    avo = pd.DataFrame(
        [run.table("avo", fluid=f).iloc[run.facts["avo"]["reference_column"]] for f in run.fluids]
    )
    avo = avo.set_index("fluid", drop=False)
    _findings(page, run, avo)
    page.heading("The model")
    _model(page, run)
    page.heading("Gathers")
    _gathers(page, run)
    if run.has("section"):
        _line(page, run)
    page.heading("Amplitude against angle")
    _amplitudes(page, run, avo)
    _crossplot(page, run, avo)

    shown = [
        "fluid",
        "thickness_m",
        "intercept",
        "intercept_error",
        "gradient",
        "gradient_error",
        "avo_class",
    ]
    page.table(
        avo[[*shown, "curvature", "product", "sum", "fluid_factor"]].round(6),
        f"AVO{_where(run, avo)}",
        appendix=True,
    )
    if run.has("fluid_sensitivity"):
        changes = _at_reference(run.table("fluid_sensitivity"), avo).drop(
            columns=["x_m", "y_m"], errors="ignore"
        )
        caption = f"Fluid sensitivity: change is X − X({run.baseline}), and relative_change is −change / X({run.baseline})"
        page.table(changes.dropna(axis=1, how="all"), caption, appendix=True)
    page.table(run.table("elastic"), "Elastic properties", appendix=True, most_rows=40)


def _at_reference(rows: pd.DataFrame, avo: pd.DataFrame) -> pd.DataFrame:
    for name in (name for name in ("x_m", "y_m") if name in avo):
        rows = rows[rows[name] == avo[name].iloc[0]]
    return rows


def _where(run: Run, avo: pd.DataFrame) -> str:
    return f" at x = {number(avo['x_m'].iloc[0], 4)} m" if run.has("section") else ""


def _findings(page: Page, run: Run, avo: pd.DataFrame) -> None:
    fitted = avo.dropna(subset=["intercept", "gradient"])
    parts = [
        f"with {row.fluid}, A = {number(row.intercept)} and B = {number(row.gradient)} "
        f"({'no class' if row.avo_class == 'none' else f'class {row.avo_class}'})"
        for row in fitted.itertuples()
    ]
    if not parts:
        page.finding(
            "No fluid has enough angles under the critical angle to fit an intercept and a gradient."
        )
        return
    page.finding(f"At the top of the target{_where(run, avo)}: {'; '.join(parts)}.")
    others = (
        [fluid for fluid in fitted.index if fluid != run.baseline] if run.baseline in fitted.index else []
    )
    for fluid in others:
        page.finding(
            _change_sentence(run, fluid, _at_reference(run.table("fluid_sensitivity", fluid=fluid), avo))
        )
    points = fitted["intercept"] + 1j * fitted["gradient"]
    alike = [
        f"{first} and {second}"
        for first, second in combinations(others, 2)
        if abs(points[first] - points[second])
        < _LOOK_ALIKE * min(abs(points[[first, second]] - points[run.baseline]))
    ]
    if alike:
        page.finding(
            f"These could be mistaken for each other, being far closer together than to {run.baseline}: {'; '.join(alike)}."
        )
    thickness, tuning = (run.metric(run.baseline, name) for name in ("thickness_m", "tuning_thickness_m"))
    if thickness > 0:
        text = f"The target is {number(thickness)} m thick, {number(thickness / tuning, 2)} times its tuning thickness of {number(tuning)} m with {run.baseline}."
        if thickness < 3 * tuning:
            text += " Its top and base interfere, so A and B depend on thickness as well as on fluid."
        page.finding(text)


def _change_sentence(run: Run, fluid: str, changes: pd.DataFrame) -> str:
    a, b = (changes[changes["attribute"] == name].iloc[0] for name in ("intercept", "gradient"))
    if max(abs(a["change"]), abs(b["change"])) < 1e-9:
        return f"Going from {run.baseline} to {fluid} changes neither A nor B."
    text = f"Going from {run.baseline} to {fluid} changes A by {number(a['change'])} and B by {number(b['change'])}."
    vague = [name for name, row in (("A", a), ("B", b)) if pd.isna(row["relative_change"])]
    if vague:
        return f"{text} The fluid sensitivity ratio is undefined for {listing(vague)}, where {run.baseline} is near zero."
    ratio_a, ratio_b = a["relative_change"], b["relative_change"]
    return (
        f"{text} The fluid sensitivity ratios are {number(ratio_a)} for A and {number(ratio_b)} for B, so by that "
        f"measure, which ignores noise, {'A' if abs(ratio_a) > abs(ratio_b) else 'B'} responds more."
    )


def _model(page: Page, run: Run) -> None:
    layered = "top_m" in run.table("elastic")
    figure, axes = panels(4 if layered else 1, 4, width=9.5 if layered else 4)
    if layered:
        _tracks(axes[:3], run)
        legend_above(figure)
    wavelet = run.arrays("wavelet")
    axes[-1].plot(wavelet["time_s"] * 1000, wavelet["amplitude"], color="black")
    axes[-1].set(xlabel="Time (ms)", ylabel="Wavelet amplitude")
    what = "The layers around the target, which is shaded, and the" if layered else "The"
    frequency = number(run.facts["avo"]["dominant_frequency_hz"])
    page.figure(
        "model",
        figure,
        f"{what} wavelet ({run.config['wavelet']['name']}, dominant frequency {frequency} Hz).",
    )


def _tracks(axes: list[Any], run: Run) -> None:
    layers = run.table("elastic", fluid=run.baseline)
    inside = layers[layers["in_target"]]
    top = inside["top_m"].min() if len(inside) else layers["top_m"].iloc[-1]
    base = top + inside["thickness_m"].sum()
    margin = max(0.6 * (base - top), run.metric(run.baseline, "tuning_thickness_m"))
    labels = {"vp_m_s": "Vp (m/s)", "vs_m_s": "Vs (m/s)", "rho_g_cc": "Density (g/cc)"}
    for track, (name, label) in zip(axes, labels.items(), strict=True):
        track.axhspan(top, base, color="0.93", lw=0)
        for fluid in run.fluids:
            rows = run.table("elastic", fluid=fluid)
            edges = np.r_[rows["top_m"], rows["top_m"].iloc[-1] + 2 * margin].clip(
                top - margin, base + margin
            )
            seen = np.diff(edges) > 0
            depths = np.column_stack([edges[:-1], edges[1:]])[seen].ravel()
            track.plot(rows[name][seen].repeat(2), depths, color=run.colour(fluid), label=fluid)
        track.set(xlabel=label, ylim=(base + margin, top - margin))
        track.tick_params(labelleft=track is axes[0])
    axes[0].set_ylabel("Depth (m)")


def _gathers(page: Page, run: Run) -> None:
    gathers = run.arrays("gathers")
    limit, lag_ms = peak(gathers["samples"]), gathers["lag_s"] * 1000
    step = -(-len(gathers["angle_deg"]) // 31)
    figure, axes = panels(len(run.fluids), 4 if len(run.fluids) == 4 else 3, height=3.6, sharey=True)
    for panel, fluid, traces, duration in zip(
        axes, run.fluids, gathers["samples"], gathers["duration_s"], strict=True
    ):
        wiggles(panel, traces[::step], gathers["angle_deg"][::step], lag_ms, limit, run.colour(fluid))
        for edge in {0, duration * 1000}:
            panel.axhline(edge, color="0.35", lw=0.7, ls="--")
        panel.set(title=fluid, xlabel="Angle of incidence (°)")
    figure.supylabel("Two-way time after the top (ms)", fontsize=9)
    noise = run.facts["avo"]["noise_rms"]
    page.figure(
        "gathers",
        figure,
        f"Angle gathers from the {run.config['engine']['name']} engine, on one scale: a trace spacing is an amplitude "
        f"of {number(limit, 2)}. Peaks are filled, and are {'rises' if run.polarity > 0 else 'falls'} in impedance. "
        f"Dashes mark the target.{f' The noise has an RMS of {number(noise, 2)}.' if noise else ''}",
    )


def _line(page: Page, run: Run) -> None:
    line = run.arrays("section")
    figure, axes = panels(len(run.fluids), sharey=True)
    for i, (panel, fluid) in enumerate(zip(axes, run.fluids, strict=True)):
        image = section(panel, line["samples"][i], line["x_m"], line["time_s"] * 1000, peak(line["samples"]))
        for edge in ("top_s", "base_s"):
            panel.plot(line["x_m"], line[edge][i] * 1000, color="black", lw=0.7, ls="--")
        panel.set(title=fluid, xlabel="x (m)")
    figure.supylabel("Two-way time (ms)", fontsize=9)
    figure.colorbar(image, ax=axes, label="Amplitude")
    page.figure("section", figure, "The stack of all angles along the model. Dashes mark the target.")

    figure, axes = panels(2, height=2.8)
    for fluid in run.fluids:
        rows = run.table("avo", fluid=fluid)
        if "y_m" in rows:
            rows = rows[rows["y_m"] == rows["y_m"].iloc[run.facts["avo"]["reference_column"]]]
        for panel, name, label in zip(
            axes, ("intercept", "gradient"), ("Intercept A", "Gradient B"), strict=True
        ):
            panel.plot(rows["x_m"], rows[name], color=run.colour(fluid), label=fluid)
            panel.set(xlabel="x (m)", ylabel=label)
    legend_above(figure)
    page.figure(
        "avo_along_line", figure, "Intercept and gradient at the top of the target, along the same line."
    )


def _amplitudes(page: Page, run: Run, avo: pd.DataFrame) -> None:
    figure, (picked, interface) = panels(2, height=3.8)
    for fluid in run.fluids:
        rows, colour = _at_reference(run.table("amplitudes", fluid=fluid), avo), run.colour(fluid)
        used, left_out = rows[rows["used_in_fit"]], rows[~rows["used_in_fit"]]
        picked.plot(used["angle_deg"], used["amplitude"], run.marker(fluid), color=colour, label=fluid)
        picked.plot(left_out["angle_deg"], left_out["amplitude"], run.marker(fluid), color=colour, mfc="none")
        fit = (
            avo.at[fluid, "intercept"]
            + avo.at[fluid, "gradient"] * np.sin(np.radians(used["angle_deg"])) ** 2
        )
        picked.plot(used["angle_deg"], fit, color=colour, lw=1)
        curves = run.table("reflectivity", fluid=fluid)
        interface.plot(curves["angle_deg"], curves["zoeppritz"], color=colour, lw=2.5, alpha=0.5)
        for name, (_, dashes) in _APPROXIMATIONS.items():
            interface.plot(curves["angle_deg"], curves[name], dashes, color=colour, lw=1)
    interface.plot([], [], color="0.6", lw=2.5, label="Zoeppritz")
    for label, dashes in _APPROXIMATIONS.values():
        interface.plot([], [], dashes, color="0.2", lw=1, label=label)
    picked.set(title=f"Picked on the {run.config['avo']['pick']}, with the fit", ylabel="Amplitude")
    interface.set(title="The top interface alone", ylabel="Reflection coefficient")
    for panel in (picked, interface):
        panel.axhline(0, color="0.7", lw=0.6, zorder=0)
        panel.set_xlabel("Angle of incidence (°)")
    legend_above(figure, 7)
    hollow = (
        ""
        if run.table("amplitudes")["used_in_fit"].all()
        else " Hollow points are past a critical angle, and not fitted."
    )
    page.figure(
        "amplitudes",
        figure,
        f"Left: amplitudes at the top of the target{_where(run, avo)}, with A + B·sin²θ.{hollow} Right: what a thick, "
        "uniform bed would give, exactly (real part) and by three approximations.",
    )


def _crossplot(page: Page, run: Run, avo: pd.DataFrame) -> None:
    figure, (axes,) = panels(width=6, height=4.4)
    everywhere = run.table("avo")
    class_crossplot(
        axes, everywhere["intercept"], everywhere["gradient"], run.config["avo"]["near_zero"], run.polarity
    )
    for fluid, row in zip(run.fluids, avo.itertuples(), strict=True):
        if run.has("section"):
            rows = run.table("avo", fluid=fluid)
            axes.plot(rows["intercept"], rows["gradient"], ".", color=run.colour(fluid), ms=2.5, alpha=0.6)
        errors = {"xerr": np.nan_to_num(row.intercept_error), "yerr": np.nan_to_num(row.gradient_error)}
        axes.errorbar(
            row.intercept,
            row.gradient,
            fmt=run.marker(fluid),
            ms=7,
            color=run.colour(fluid),
            label=fluid,
            **errors,
        )
    legend_above(figure)
    dots = " Dots are the other positions in the model." if run.has("section") else ""
    page.figure(
        "crossplot",
        figure,
        f"Intercept against gradient, with the AVO classes. Bars are standard errors of the fit.{dots}",
    )
