"""The pictures of a project: its maps, its AVO at the wells, its rock trends, and the user's zones."""

from typing import Any

import numpy as np
import pandas as pd

from .._gathers import clip_level
from .._page import Page
from .._plots import section
from .._run import Run
from .._style import SEISMIC, fluid_colours, legend_above, panels, peak
from .._survey import HALO, draw_map, draw_section
from .._words import number
from .._zones import crossplot_pairs, draw_outlines, zone_colours, zones_of
from ._inversion_words import LAMBDA_RHO, MU_RHO, RHO, ZP, ZS, label

_MOST_WELLS, _MOST_POINTS = 6, 20_000
_POROSITY_PAIRS = ((ZP, ZS), (ZP, "vp_vs"), (LAMBDA_RHO, MU_RHO))
_RECORDED, _AS_LOGGED = "seismic", "logs as they are"


def survey_maps(page: Page, run: Run, fluid: str) -> None:
    rows, wells = run.table("maps", fluid=fluid), run.table("ties", fluid=fluid)
    facts = run.facts["inversion"][fluid]
    frame = run.arrays(facts["arrays"])
    if "map_m" in frame and "y_m" in rows and len(rows) > 1:
        _base_map(page, rows, frame)
    if len(rows) == 1 or "structure_s" not in rows:
        return
    slices = {"near_amplitude": facts["stacks"][0], "far_amplitude": facts["stacks"][-1]}
    slices = {column: stack for column, stack in slices.items() if column in rows}
    figure, axes = panels(1 + len(slices), height=2.7)
    draw_map(figure, axes[0], rows, "structure_s", "Two-way time (s)", wells, cmap="viridis_r")
    axes[0].set_title(f"Time structure of {facts['horizon']}")
    if "distance_m" in rows:
        axes[0].invert_yaxis()
    for panel, (column, stack) in zip(axes[1:], slices.items(), strict=True):
        limit = peak(rows[column].to_numpy(), 99)
        draw_map(figure, panel, rows, column, "Amplitude", wells, cmap=SEISMIC, vmin=-limit, vmax=limit)
        panel.set_title("Stack" if stack == "stack" else f"Stack of {stack}")
    page.figure("structure", figure, f"The horizon {facts['horizon']}, and the seismic's amplitude along it.")


def _base_map(page: Page, rows: pd.DataFrame, frame: dict[str, Any]) -> None:
    figure, (axes,) = panels(width=7.5, height=4.2)
    shown = rows.iloc[:: -(-len(rows) // _MOST_POINTS)]
    axes.plot(shown["x_m"], shown["y_m"], "s", ms=2, mew=0, color="0.8", label="Traces", rasterized=True)
    axes.plot(*frame["map_m"].T, color="#0072B2", lw=1.2, label="The section that is drawn")
    for name, path in zip(frame["well_names"], frame["well_paths_m"], strict=True):
        axes.plot(*path.T, color="black", lw=1.5)
        axes.plot(*path[-1], "o", color="white", mec="black", ms=6, label="Well")
        axes.annotate(str(name), path[-1], (5, 4), textcoords="offset points", path_effects=HALO)
    axes.set(xlabel="Easting (m)", ylabel="Northing (m)")
    axes.set_aspect("equal", "datalim")
    axes.ticklabel_format(style="plain")
    axes.locator_params(nbins=5)
    legend_above(figure)
    page.figure(
        "base_map", figure, "The survey. A deviated well's line is its path through the inverted window."
    )


def well_avo(page: Page, run: Run, fluid: str) -> None:
    if not run.has("well_avo") or (rows := run.table("well_avo", fluid=fluid)).empty:
        return
    wells = list(rows["well"].unique())[:_MOST_WELLS]
    figure, axes = panels(len(wells), height=3.2, width=min(3 + 3 * len(wells), 9.5), sharey=True)
    fluids = [name for name in rows["source"].unique() if name not in (_RECORDED, _AS_LOGGED)]
    colours = fluid_colours(fluids) | {_AS_LOGGED: "black"}
    for panel, well in zip(axes, wells, strict=True):
        for source, curve in rows[rows["well"] == well].groupby("source", sort=False):
            if source == _RECORDED:
                style = {"marker": "o", "ls": "", "color": "black", "ms": 6, "zorder": 3}
            else:
                style = {"color": colours[str(source)], "ls": "--" if source == _AS_LOGGED else "-"}
            panel.plot(curve["angle_deg"], curve["amplitude"], label=source, **style)
        panel.axhline(0, color="0.7", lw=0.6, zorder=0)
        panel.set(title=well, xlabel="Angle of incidence (°)")
    axes[0].set_ylabel("Amplitude over the wavelet's")
    legend_above(figure)
    replaced = " Each fluid replaces that in the zone's reservoir, by Gassmann's equation." * bool(fluids)
    horizon = run.facts["inversion"][fluid]["horizon"]
    page.figure(
        "well_avo",
        figure,
        f"AVO on {horizon} at the wells, recorded and modelled with the ties' wavelets.{replaced}",
    )


def rock_trends(page: Page, run: Run, fluid: str) -> None:
    logs = run.table("tied_logs", fluid=fluid)
    if run.has("trends"):
        trends, measured = run.table("trends", fluid=fluid).iloc[0], logs.dropna(subset=[ZP, ZS, RHO])
        figure, axes = panels(2, height=3.2, width=8)
        for panel, column, name, keys in zip(
            axes, (ZS, RHO), ("Zs", "ρ"), (["k", "kc"], ["m", "mc"]), strict=True
        ):
            x, (slope, constant) = np.log(measured[ZP]), trends[keys]
            panel.plot(x, np.log(measured[column]), ".", ms=3, color="0.55", rasterized=True)
            ends = np.array([x.min(), x.max()])
            panel.plot(ends, slope * ends + constant, color="#D55E00")
            sign = "−" if constant < 0 else "+"
            title = f"ln {name} = {number(slope)}·ln Zp {sign} {number(abs(constant))}"
            panel.set(xlabel="ln Zp", ylabel=f"ln {name}", title=title)
        page.figure("trends", figure, "The wells' trends. The inversion solves for the departures from them.")
    if len(porous := logs.dropna(subset="porosity")):
        figure, axes = panels(len(_POROSITY_PAIRS), height=3)
        for panel, (x, y) in zip(axes, _POROSITY_PAIRS, strict=True):
            dots = panel.scatter(
                porous[x], porous[y], 6, porous["porosity"], cmap="viridis", lw=0, rasterized=True
            )
            panel.set(xlabel=label(x), ylabel=label(y))
            panel.locator_params(nbins=4)
        figure.colorbar(dots, ax=axes, label="Porosity", pad=0.02)
        page.figure("porosity_crossplots", figure, "The logs, coloured by porosity.")


def crossplot_zones(page: Page, run: Run, fluid: str) -> None:
    frame = run.arrays(run.facts["inversion"][fluid]["arrays"])
    if "crossplot_zones" not in frame:
        return
    page.heading("Crossplot zones")
    logs, pairs = run.table("tied_logs", fluid=fluid), crossplot_pairs(run)
    figure, axes = panels(len(pairs), height=3.4, width=min(2 + 4 * len(pairs), 9.5))
    for panel, (x, y) in zip(axes, pairs, strict=True):
        inverted = (frame[name].ravel()[:: frame[x].size // _MOST_POINTS + 1] for name in (x, y))
        panel.plot(
            *inverted, ".", ms=1.5, mew=0, color="0.7", label="Inverted, on the section", rasterized=True
        )
        panel.plot(logs[x], logs[y], ".", ms=3, mew=0, color="black", label="Logs", rasterized=True)
        draw_outlines(panel, run, x, y)
    legend_above(figure)
    page.figure("zone_crossplots", figure, "The zones of study.crossplot_zones.")
    rows, wells = run.table("zone_maps", fluid=fluid), run.table("ties", fluid=fluid)
    names = list(zones_of(run)) if len(frame["along"]) > 1 else []
    figure, axes = panels(1 + len(names), 2, height=3)
    draw_section(
        figure,
        axes[0],
        frame,
        frame["stack_1"],
        None,
        limit=1.5 * clip_level(frame["stack_1"]),
        cmap="gray_r",
    )
    section(
        axes[0],
        frame["crossplot_zones"],
        frame["along"],
        frame["time_s"],
        interpolation="nearest",
        **zone_colours(run),
    )
    axes[0].set(ylabel="Two-way time (s)", xlabel=str(frame["along_label"]))
    for panel, name in zip(axes[1:], names, strict=True):
        own = rows[rows["zone"] == name]
        draw_map(
            figure,
            panel,
            own,
            "thickness_ms",
            "ms",
            wells,
            cmap="Oranges",
            vmin=0,
            vmax=peak(own["thickness_ms"].to_numpy()),
        )
        panel.set_title(name)
    page.figure(
        "zone_maps",
        figure,
        "The zones on the seismic, and the two-way time of each within the reservoir interval.",
    )
