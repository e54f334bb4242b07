"""Sections, residuals, horizon slices and the mapped target."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._gathers import TIME_LABEL, clip_level
from .._page import Page
from .._run import Run
from .._style import legend_above, panels, peak
from .._survey import colour_range, draw_logs, draw_map, draw_section, target_range
from .._words import listing
from . import _inversion_project as project
from ._inversion_words import LAMBDA_RHO, MU_RHO, RHO, UNKNOWNS, ZP, ZS, label, name, title, unit

_DERIVED = ("vp_vs", "poisson_ratio", LAMBDA_RHO, MU_RHO, "zp_zs_gpa_g_cc", "ei_m_s_g_cc")
_SLICED = (ZP, ZS, "zp_zs_gpa_g_cc", "vp_vs", LAMBDA_RHO, MU_RHO)
_MOST_STACKS_DRAWN = 4
_SHARED: dict[str, Any] = {"sharex": True, "sharey": True}


def sections(page: Page, run: Run, fluid: str) -> None:
    facts = run.facts["inversion"][fluid]
    arrays = run.arrays(facts["arrays"])
    if len(arrays["along"]) == 1:
        _one_trace(page, arrays, facts["stacks"])
        return
    logs = {str(well): rows for well, rows in run.table("tied_logs", fluid=fluid).groupby("well")}
    _unknowns(page, arrays, logs, resolves_density=facts["resolves_density"])
    if derived := [column for column in _DERIVED if column in arrays]:
        figure, axes = panels(len(derived), 2, height=2.4, **_SHARED)
        for panel, column in zip(axes, derived, strict=True):
            scale = target_range(arrays, arrays[column])
            draw_section(figure, panel, arrays, arrays[column], unit(column), **scale)
            draw_logs(panel, arrays, {well: rows[column] for well, rows in logs.items()}, **scale)
            panel.set_title(title(column))
        angle = run.config["study"]["prestack"]["ei_angle_deg"]
        page.figure(
            "derived", figure, f"What follows from the impedances. Elastic impedance is at {angle:g}°."
        )
    _uncertainty(page, arrays)
    _residuals(page, arrays, facts["stacks"])
    if len(run.fluids) > 1:
        _fluids(page, run)


def _unknowns(
    page: Page, arrays: Mapping[str, Any], logs: Mapping[str, Any], *, resolves_density: bool
) -> None:
    columns = [column for column in UNKNOWNS.values() if column in arrays]
    kinds = {"start_": "starting model", "": "inverted"} | (
        {"true_": "true"} if f"true_{ZP}" in arrays else {}
    )
    stacked = len(columns) == 1 and len(kinds) == 2
    figure, axes = panels(
        len(columns) * len(kinds), 1 if stacked else len(kinds), height=3.2 if stacked else 2.7, **_SHARED
    )
    panel = iter(axes)
    for column in columns:
        scale = target_range(arrays, *(arrays[prefix + column] for prefix in kinds))
        for prefix, kind in kinds.items():
            draw_section(figure, here := next(panel), arrays, arrays[prefix + column], unit(column), **scale)
            draw_logs(here, arrays, {well: rows[column] for well, rows in logs.items()}, **scale)
            here.set_title(f"{title(column)}, {kind}")
    caution = " The angles do not resolve density." if RHO in arrays and not resolves_density else ""
    page.figure(
        "sections", figure, f"A section through the wells, with their logs in the same colours.{caution}"
    )


def _uncertainty(page: Page, arrays: Mapping[str, Any]) -> None:
    spreads = {UNKNOWNS[key]: arrays[f"{key}_sd_pct"] for key in UNKNOWNS if f"{key}_sd_pct" in arrays}
    if not spreads:
        return
    growth = "grows in muted data and" if "well_paths" in arrays else "does not grow"
    meaning = (
        f"It allows for noise and for what the seismic's band cannot see, and {growth} with distance from "
        "the wells."
    )
    if not np.ptp(spreads[ZP], axis=0).any():
        sizes = listing(f"{np.median(values):.1f}% in {name(column)}" for column, values in spreads.items())
        page.text(f"The posterior standard deviation is about {sizes}. {meaning}")
        return
    figure, axes = panels(len(spreads), height=2.6, width=min(5.5 * len(spreads), 9.5), **_SHARED)
    for panel, (column, values) in zip(axes, spreads.items(), strict=True):
        draw_section(figure, panel, arrays, values, "%", cmap="YlOrBr", vmin=0)
        panel.set_title(title(column))
    page.figure("uncertainty", figure, f"The posterior standard deviation. {meaning}")


def _drawn_stacks(names: list[str]) -> dict[int, str]:
    chosen = np.linspace(0, len(names) - 1, _MOST_STACKS_DRAWN).round().astype(int)
    return {index + 1: "Stack" if names[index] == "stack" else names[index] for index in chosen.tolist()}


def _residuals(page: Page, arrays: Mapping[str, Any], names: list[str]) -> None:
    stacks = _drawn_stacks(names)
    figure, axes = panels(2 * len(stacks), 2, height=2.6, **_SHARED)
    limit = clip_level(*(arrays[f"stack_{number}"] for number in stacks))
    for left, right, (number, angles) in zip(axes[::2], axes[1::2], stacks.items(), strict=True):
        stack, residual = arrays[f"stack_{number}"], arrays[f"residual_{number}"]
        draw_section(figure, left, arrays, stack, "", limit=limit)
        draw_section(figure, right, arrays, residual, "", limit=limit)
        left.set_title(angles)
        right.set_title(f"Residual: {np.linalg.norm(residual) / (np.linalg.norm(stack) or 1):.0%} of the RMS")
    page.figure(
        "residuals",
        figure,
        "The seismic, and what the inversion leaves unexplained, on one scale. The poorer the tie, the more "
        "of the seismic is treated as noise, and stays here.",
    )


def _one_trace(page: Page, arrays: Mapping[str, Any], names: list[str]) -> None:
    stacks, time_s = _drawn_stacks(names), arrays["time_s"]
    derived = [column for column in ("vp_vs", LAMBDA_RHO, MU_RHO) if column in arrays]
    count = len(stacks) + len(derived)
    figure, axes = panels(count, count, height=4.5, width=min(2 + 2.5 * count, 9.5), sharey=True)
    limit = 1.05 * peak([arrays[f"stack_{number}"] for number in stacks])
    for panel, (number, angles) in zip(axes, stacks.items(), strict=False):
        panel.plot(arrays[f"stack_{number}"][0], time_s, color="black", lw=0.9, label="Seismic")
        panel.plot(arrays[f"residual_{number}"][0], time_s, color="#D55E00", lw=0.9, label="Residual")
        panel.set(title=angles, xlim=(-limit, limit), xticks=[], xlabel="Amplitude")
    for panel, column in zip(axes[len(stacks) :], derived, strict=True):
        panel.plot(arrays[column][0], time_s, color="#0072B2", lw=1)
        panel.set(title=title(column), xlabel=unit(column))
    axes[0].set(ylabel=TIME_LABEL, ylim=(time_s[-1], time_s[0]))
    legend_above(figure)
    more = " Then come the inverted Vp/Vs, λρ and μρ." if derived else ""
    page.figure("residuals", figure, f"The seismic, and what the inversion leaves unexplained.{more}")


def _fluids(page: Page, run: Run) -> None:
    by_fluid = {fluid: run.arrays(run.facts["inversion"][fluid]["arrays"]) for fluid in run.fluids[:6]}
    column = LAMBDA_RHO if LAMBDA_RHO in by_fluid[run.fluids[0]] else ZP
    scale = colour_range(*(arrays[column] for arrays in by_fluid.values()))
    figure, axes = panels(len(by_fluid), height=2.8, **_SHARED)
    for panel, (fluid, arrays) in zip(axes, by_fluid.items(), strict=True):
        draw_section(figure, panel, arrays, arrays[column], label(column), **scale)
        panel.set_title(fluid)
    page.figure("fluids", figure, "The same section, inverted for each fluid.")


def maps(page: Page, run: Run, fluid: str) -> None:
    rows, wells = run.table("maps", fluid=fluid), run.table("ties", fluid=fluid)
    facts = run.facts["inversion"][fluid]
    if len(rows) == 1:
        return
    page.heading("Maps" if "distance_m" not in rows else "Along the line")
    project.survey_maps(page, run, fluid)
    sliced = [column for column in _SLICED if column in rows and rows[column].notna().any()]
    if sliced:
        figure, axes = panels(len(sliced), 2, height=2.7, width=min(5.5 * len(sliced), 9.5))
        for panel, column in zip(axes, sliced, strict=True):
            draw_map(figure, panel, rows, column, unit(column), wells)
            panel.set_title(title(column))
        page.figure("slices", figure, f"Horizon slices: the mean {facts['slice']}.")
    if "target_ms" in rows and rows["target_ms"].notna().any():
        _target(page, run, fluid)
    figure, (panel,) = panels(width=5.5, height=2.8)
    draw_map(figure, panel, rows, "seismic_correlation", "Correlation", wells)
    page.figure("fit", figure, "How well the inversion's synthetics match the seismic, trace by trace.")


def _target(page: Page, run: Run, fluid: str) -> None:
    rows, wells = run.table("maps", fluid=fluid), run.table("ties", fluid=fluid)
    arrays = run.arrays(run.facts["inversion"][fluid]["arrays"])
    kinds = {"target": "Mapped"} | ({"true_target": "True"} if "true_target" in arrays else {})
    figure, axes = panels(2 * len(kinds), 2, height=2.9)
    thickest = peak(rows[[f"{kind}_ms" for kind in kinds]].to_numpy())
    for left, right, (kind, words) in zip(axes[::2], axes[1::2], kinds.items(), strict=True):
        draw_section(figure, left, arrays, arrays[kind], None, cmap="Oranges", vmin=0, vmax=1.5)
        draw_map(figure, right, rows, f"{kind}_ms", "ms", wells, cmap="Oranges", vmin=0, vmax=thickest)
        left.set_title(f"{words} target")
        right.set_title(f"{words} thickness")
    page.figure(
        "target", figure, "The samples inside the crossplot limits, and their two-way time at each trace."
    )
