"""The model, gathers and section of a modelled AVO study."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .._page import Page
from .._plots import section, wiggles
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import number

TERMS = {"intercept": "Intercept A", "gradient": "Gradient B"}
_LOGS = {"vp_m_s": "Vp (m/s)", "vs_m_s": "Vs (m/s)", "rho_g_cc": "Density (g/cc)"}
_MOST_GATHERS_IN_A_ROW = 4
# The largest amplitude spans this many trace spacings.
_OVERLAP = 1.2


def class_name(avo_class: str) -> str:
    return "no class" if avo_class == "none" else f"class {avo_class}"


def model(page: Page, run: Run) -> None:
    # Where the logs stand beside the gathers, they are not drawn twice.
    layered = "top_m" in run.table("elastic") and "log_lag_s" not in run.arrays("gathers")
    figure, axes = panels(4 if layered else 1, 4, width=9.5 if layered else 4, height=3.2 if layered else 2.2)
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
    for track, (name, label) in zip(axes, _LOGS.items(), strict=True):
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
    stored = run.arrays("gathers")
    limit, lag_ms = peak(stored["samples"]) / _OVERLAP, stored["lag_s"] * 1000
    step = -(-len(stored["angle_deg"]) // 31)
    figure, tracks, axes = _tracks_and_gathers(len(run.fluids), with_logs="log_lag_s" in stored)
    for track, (name, label) in zip(tracks, _LOGS.items(), strict=False):
        _log_in_time(track, run, stored[name], 1000 * stored["log_lag_s"])
        track.set_xlabel(label)
    for panel, fluid, traces, duration in zip(
        axes, run.fluids, stored["samples"], stored["duration_s"], strict=True
    ):
        wiggles(panel, traces[::step], stored["angle_deg"][::step], lag_ms, limit, run.colour(fluid))
        for edge in {0, duration * 1000}:
            panel.axhline(edge, color="0.35", lw=0.7, ls="--")
        panel.set(title=fluid, xlabel="Angle (°)")
    plane_waves = run.config["engine"]["name"] == "fullwave"
    figure.supylabel(f"{'Intercept' if plane_waves else 'Two-way'} time after the top (ms)", fontsize=9)
    noise = run.facts["avo"]["noise_rms"]
    page.figure(
        "gathers",
        figure,
        f"{'The logs, in vertical time, beside angle' if tracks else 'Angle'} gathers from the "
        f"{run.config['engine']['name']} engine, on one scale: a trace spacing is an amplitude of "
        f"{number(limit, 2)}. Peaks are filled, and are {'rises' if run.polarity > 0 else 'falls'} in "
        "impedance. Dashes mark the "
        f"target.{f' The noise has an RMS of {number(noise, 2)}.' if noise else ''}",
    )


def _tracks_and_gathers(count: int, *, with_logs: bool) -> tuple[Figure, list[Any], list[Any]]:
    """The axes of three logs, if any, and of the gathers, all on one time axis."""
    columns, tracks = min(count, _MOST_GATHERS_IN_A_ROW), len(_LOGS) * with_logs
    rows, width = -(-count // columns), tracks + columns
    shape = {"height": 3.9, "width": min(9.5, 1.1 * tracks + 2.6 * columns + 1), "sharey": True}
    figure, axes = panels(rows * width, width, width_ratios=[1] * tracks + [2.3] * columns, **shape)
    gathers = [panel for place, panel in enumerate(axes) if place % width >= tracks][:count]
    for panel in axes[tracks:]:
        if panel not in gathers:
            panel.remove()
    for first in gathers[columns::columns]:
        first.tick_params(labelleft=True)
    return figure, axes[:tracks], gathers


def _log_in_time(track: Any, run: Run, logs: Any, lag_ms: Any) -> None:
    """Black where every fluid has the same rock."""
    differs = np.ptp(logs, axis=0) > 0
    # Each coloured part reaches to the black beside it.
    reach = np.convolve(differs, np.ones(3), "same") > 0
    for fluid, log in zip(run.fluids, logs, strict=True):
        track.plot(np.where(reach, log, np.nan), lag_ms, color=run.colour(fluid), lw=1)
    track.plot(np.where(differs, np.nan, logs[0]), lag_ms, color="0.15", lw=1)
    track.axhline(0, color="0.35", lw=0.7, ls="--")
    track.margins(x=0.12)
    track.locator_params(axis="x", nbins=2)
    track.tick_params(axis="x", labelsize=7.5)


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
