"""Crossplots of the logs, and the inversion beside them."""

from typing import Any

import numpy as np
import pandas as pd

from .._gathers import TIME_LABEL
from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import number
from ._inversion_words import LAMBDA_RHO, MU_RHO, UNKNOWNS, ZP, ZS, label, title, unit
from .well_tie import by_fluid, draw_tops, well_tops

_PAIRS = (("vp_m_s", "vs_m_s"), (ZP, ZS), (ZP, "vp_vs"), (LAMBDA_RHO, MU_RHO), (ZP, "porosity"))
_TARGET = _INVERTED = "#D55E00"
_INTERVAL = _BLIND = "#0072B2"
_MOST_WELLS_DRAWN = 6
_INTERVAL_90 = 1.645


def crossplots(page: Page, run: Run, fluid: str) -> None:
    logs = run.table("tied_logs", fluid=fluid)
    pairs = [pair for pair in _PAIRS if logs[pair[1]].notna().any()]
    ranked = run.table("separation", fluid=fluid) if run.has("separation") else pd.DataFrame()
    limits = run.table("target_limits", fluid=fluid) if run.has("target_limits") else pd.DataFrame()
    figure, axes = panels(len(pairs) + bool(len(ranked)), height=3)
    for panel, (x, y) in zip(axes, pairs, strict=False):
        _scatter(panel, logs, x, y)
        panel.set(xlim=panel.get_xlim(), ylim=panel.get_ylim())
        for limit in limits.itertuples():
            for column, line in ((x, panel.axvline), (y, panel.axhline)):
                for value in (
                    v for v in (limit.low, limit.high) if np.isfinite(v) and limit.property == column
                ):
                    line(value, color="black", lw=0.8, ls="--", label="Limit of the mapped target")
    if len(ranked):
        axes[-1].barh([title(column) for column in ranked["property"]], ranked["auc"], color="0.55")
        axes[-1].invert_yaxis()
        axes[-1].set(xlim=(0.5, 1), xlabel="Separation of the target (AUC)")
    legend_above(figure, 4)
    predicted = (
        " Crosses rest on a predicted Vs, so their trend is assumed." if logs["vs_predicted"].any() else ""
    )
    unmarked = (
        "" if logs["target"].notna().any() else " To mark a target and rank the properties, set study.target."
    )
    page.figure(
        "crossplots", figure, f"The logs of all wells, at the seismic's sample interval.{predicted}{unmarked}"
    )
    if len(ranked):
        _ranking(page, ranked)
    if run.has("trends"):
        trends = run.table("trends", fluid=fluid).iloc[0]
        k, kc, m, mc = (number(trends[key], 4) for key in ("k", "kc", "m", "mc"))
        page.text(
            f"The trends ln Zs = k·ln Zp + kc and ln ρ = m·ln Zp + mc have k = {k}, kc = {kc}, m = {m} and "
            f"mc = {mc}, for impedances in m/s·g/cc and density in g/cc."
        )


def _scatter(axes: Any, logs: pd.DataFrame, x: str, y: str) -> None:
    predicted = logs["vs_predicted"] & (y != "porosity")
    is_target, in_zone = logs["target"] == 1, logs["in_zone"]
    inside = "Reservoir interval" if not in_zone.all() else "Other rock" if is_target.any() else "Logs"
    for chosen, colour, rock in (
        (~is_target & ~in_zone, "0.72", "Outside the interval"),
        (~is_target & in_zone, _INTERVAL, inside),
        (is_target, _TARGET, "Target"),
    ):
        for flagged, marker, words in ((~predicted, ".", rock), (predicted, "x", f"{rock}, Vs predicted")):
            if len(rows := logs[chosen & flagged].dropna(subset=[x, y])):
                axes.plot(rows[x], rows[y], marker, color=colour, ms=4, mew=0.5, label=words, rasterized=True)
    axes.set(xlabel=label(x), ylabel=label(y))
    axes.locator_params(nbins=5)


def _ranking(page: Page, ranked: pd.DataFrame) -> None:
    columns = {
        "property": "Property",
        "auc": "AUC",
        "best_cut_iou": "Overlap at the best cut",
        "target_mean": "Target",
        "rest_mean": "Rest of the interval",
        "outside_mean": "Outside it",
        "outside_auc": "AUC against outside",
    }
    rows = ranked[list(columns)].assign(property=ranked["property"].map(label)).dropna(axis=1, how="all")
    page.table(
        rows.round(3).rename(columns=columns),
        "Which log property separates the target, with its means. An AUC of 1 is a clean separation from the "
        "rest of the reservoir interval, and 0.5 is none",
    )


def match(page: Page, run: Run, fluid: str) -> None:
    rows = run.table("well_match")
    unknowns = list(rows["property"].unique())
    wells = list(rows["well"].unique())[:_MOST_WELLS_DRAWN]
    per_figure = 6 // len(unknowns) if len(unknowns) == 1 else 1
    for first in range(0, len(wells), per_figure):
        _tracks(page, run, fluid, wells[first : first + per_figure], unknowns)
    columns = {
        "fluid": "Fluid",
        "well": "Well",
        "blind": "Blind",
        "property": "Property",
        "start_error_pct": "Starting error (%)",
        "error_pct": "Error (%)",
        "correlation": "Correlation",
        "coverage": "Share in the 90% interval",
    }
    rows = rows[list(columns)].assign(property=rows["property"].map(UNKNOWNS).map(title))
    page.table(
        by_fluid(run, rows).dropna(axis=1, how="all").round(2).rename(columns=columns),
        "The inversion against the logs, with RMS errors. A blind well is left out of the wavelets, the "
        "starting model and the statistics",
        appendix=len(rows) > 20,
    )


def _tracks(page: Page, run: Run, fluid: str, wells: list[str], unknowns: list[str]) -> None:
    tracks = [(well, unknown) for well in wells for unknown in unknowns]
    figure, axes = panels(len(tracks), 6, height=5, width=min(2 + 2.5 * len(tracks), 9.5), sharey=True)
    for panel, (well, unknown) in zip(axes, tracks, strict=True):
        column, logs = UNKNOWNS[unknown], run.table("tied_logs", fluid=fluid, well=well)
        time_s = logs["time_s"].to_numpy()
        predicted = logs["vs_predicted"] & (unknown == "zs")
        panel.plot(logs[column].where(~predicted), time_s, color="black", lw=0.8, label="Log")
        if predicted.any():
            panel.plot(
                logs[column].where(predicted), time_s, ":", color="black", lw=0.9, label="Log, Vs predicted"
            )
        for source, colour, words in (
            ("start", "0.55", "Starting model"),
            ("blind", _BLIND, "Inverted without this well"),
            ("inverted", _INVERTED, "Inverted"),
        ):
            if len(rows := run.table("well_inversion", fluid=fluid, well=well, source=source)):
                panel.plot(rows[column], time_s, color=colour, lw=1, label=words)
        if f"{unknown}_sd_pct" in rows:
            reach = np.exp(_INTERVAL_90 * rows[f"{unknown}_sd_pct"] / 100)
            band = rows[column] / reach, rows[column] * reach
            panel.fill_betweenx(time_s, *band, color=_INVERTED, alpha=0.18, lw=0, label="90% interval")
        panel.set(title=well if len(unknowns) == 1 else title(column), ylim=(time_s[-1], time_s[0]))
        panel.set_xlabel(label(column) if len(unknowns) == 1 else unit(column))
        panel.locator_params("x", nbins=4)
        draw_tops(panel, well_tops(run, fluid, well), named=unknown == "zp")
    axes[0].set_ylabel(TIME_LABEL)
    legend_above(figure, 3 if len(tracks) < 3 else 6)
    where = wells[0] if len(wells) == 1 else "each well"
    page.figure(f"match_{wells[0]}", figure, f"The inversion beside the logs at {where}.")
