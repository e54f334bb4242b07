"""The model, gathers and section of a modelled AVO study."""

from typing import Any

import numpy as np

from .._page import Page
from .._plots import section, wiggles
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import number

TERMS = {"intercept": "Intercept A", "gradient": "Gradient B"}
# The largest amplitude spans this many trace spacings.
_OVERLAP = 1.2


def class_name(avo_class: str) -> str:
    return "no class" if avo_class == "none" else f"class {avo_class}"


def model(page: Page, run: Run) -> None:
    layered = "top_m" in run.table("elastic")
    page.heading("The model" if layered else "The wavelet")
    figure, axes = panels(4 if layered else 1, 4, width=9.5 if layered else 4)
    if layered:
        _tracks(axes[:3], run)
        legend_above(figure)
    wavelet = run.arrays("wavelet")
    axes[-1].plot(wavelet["time_s"] * 1000, wavelet["amplitude"], color="black")
    axes[-1].set(xlabel="Time (ms)", ylabel="Wavelet amplitude")
    what = "The layers around the shaded target, in black where every fluid has the same rock; and the"
    frequency = number(run.facts["avo"]["dominant_frequency_hz"])
    page.figure(
        "model",
        figure,
        f"{what if layered else 'The'} wavelet ({run.config['wavelet']['name']}, dominant frequency "
        f"{frequency} Hz).",
    )


def _tracks(axes: list[Any], run: Run) -> None:
    layers = run.table("elastic", fluid=run.baseline)
    inside = layers[layers["in_target"]]
    top = inside["top_m"].min() if len(inside) else layers["top_m"].iloc[-1]
    base = top + inside["thickness_m"].sum()
    margin = max(0.6 * (base - top), run.metric(run.baseline, "tuning_thickness_m"))
    labels = {"vp_m_s": "Vp (m/s)", "vs_m_s": "Vs (m/s)", "rho_g_cc": "Density (g/cc)"}
    for track, (name, label) in zip(axes, labels.items(), strict=True):
        track.axhspan(top, base + margin * inside["thickness_m"].isna().any(), color="0.93", lw=0)
        shared = run.table("elastic").groupby("layer")[name].nunique() == 1
        for fluid in run.fluids:
            rows = run.table("elastic", fluid=fluid)
            edges = np.r_[rows["top_m"], np.inf].clip(top - margin, base + margin)
            seen = np.diff(edges) > 0
            values, depths = rows[name].to_numpy()[seen], np.array([edges[:-1], edges[1:]])[:, seen]
            own = ~shared[rows["layer"]].to_numpy()[seen]
            track.plot(values.repeat(2), depths.T.ravel(), color="0.65", lw=0.5, zorder=1)
            track.vlines(values[~own], *depths[:, ~own], color="0.15", lw=1.5)
            track.vlines(values[own], *depths[:, own], color=run.colour(fluid), lw=2.2, label=fluid)
        track.set(xlabel=label, ylim=(base + margin, top - margin))
        track.locator_params(axis="x", nbins=4)
        track.tick_params(labelleft=track is axes[0])
    axes[0].set_ylabel("Depth (m)")


def gathers(page: Page, run: Run) -> None:
    page.heading("Gathers")
    stored = run.arrays("gathers")
    limit, lag_ms = peak(stored["samples"]) / _OVERLAP, stored["lag_s"] * 1000
    step = -(-len(stored["angle_deg"]) // 31)
    figure, axes = panels(len(run.fluids), 4 if len(run.fluids) == 4 else 3, height=3.6, sharey=True)
    for panel, fluid, traces, duration in zip(
        axes, run.fluids, stored["samples"], stored["duration_s"], strict=True
    ):
        wiggles(panel, traces[::step], stored["angle_deg"][::step], lag_ms, limit, run.colour(fluid))
        for edge in {0, duration * 1000}:
            panel.axhline(edge, color="0.35", lw=0.7, ls="--")
        panel.set(title=fluid, xlabel="Angle of incidence (°)")
    plane_waves = run.config["engine"]["name"] == "fullwave"
    figure.supylabel(f"{'Intercept' if plane_waves else 'Two-way'} time after the top (ms)", fontsize=9)
    noise = run.facts["avo"]["noise_rms"]
    page.figure(
        "gathers",
        figure,
        f"Angle gathers from the {run.config['engine']['name']} engine, on one scale: a trace spacing is an "
        f"amplitude of {number(limit, 2)}. Peaks are filled, and are "
        f"{'rises' if run.polarity > 0 else 'falls'} in impedance. Dashes mark the "
        f"target.{f' The noise has an RMS of {number(noise, 2)}.' if noise else ''}",
    )


def line(page: Page, run: Run) -> None:
    stored = run.arrays("section")
    figure, axes = panels(len(run.fluids), sharey=True)
    for i, (panel, fluid) in enumerate(zip(axes, run.fluids, strict=True)):
        image = section(
            panel, stored["samples"][i], stored["x_m"], stored["time_s"] * 1000, peak(stored["samples"])
        )
        for edge in ("top_s", "base_s"):
            panel.plot(stored["x_m"], stored[edge][i] * 1000, color="black", lw=0.7, ls="--")
        panel.set(title=fluid, xlabel="x (m)")
    figure.supylabel("Two-way time (ms)", fontsize=9)
    figure.colorbar(image, ax=axes, label="Amplitude")
    page.figure("section", figure, "The stack of all angles along the model. Dashes mark the target.")

    figure, axes = panels(2, height=2.8)
    for fluid in run.fluids:
        rows = run.table("avo", fluid=fluid)
        if "y_m" in rows:
            rows = rows[rows["y_m"] == rows["y_m"].iloc[run.facts["avo"]["reference_column"]]]
        for panel, (name, label) in zip(axes, TERMS.items(), strict=True):
            panel.plot(rows["x_m"], rows[name], color=run.colour(fluid), label=fluid)
            panel.set(xlabel="x (m)", ylabel=label)
    legend_above(figure)
    page.figure(
        "avo_along_line", figure, "Intercept and gradient at the top of the target, along the same line."
    )
