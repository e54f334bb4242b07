"""P impedance against Vp/Vs: the reservoir with each fluid, on its rock-physics template."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._style import legend_above, panels

_AXES = ["zp_m_s_g_cc", "vp_vs"]
_NEAR_ZONE_M, _MOST_POINTS = 50, 1500
_FIZZ = 0.05


def add_template(page: Page, run: Run) -> None:
    template = run.table("rock_template").dropna()
    if template.empty:
        return
    own = run.table("rocks", rock="dry frame")["porosity"].iloc[0]
    figure, (axes,) = panels(width=7, height=4.4)
    logs = _log_samples(axes, run)
    for fluid, rows in template.groupby("fluid", sort=False):
        colour = run.colour(str(fluid))
        paths = [path for _, path in rows.groupby("porosity")]
        axes.plot(*np.transpose([path[_AXES].iloc[-1] for path in paths]), color=colour, lw=1)
        for path in paths:
            if not np.isclose(path["porosity"].iloc[0], own):
                axes.plot(*path[_AXES].T.to_numpy(), color=colour, lw=0.5, alpha=0.5)
                continue
            axes.plot(*path[_AXES].T.to_numpy(), color=colour, lw=2.2)
            end = {"color": colour, "ms": 8, "mec": "black", "zorder": 4, "label": fluid}
            axes.plot(*path[_AXES].iloc[-1], run.marker(str(fluid)), **end)
            if run.config["fluids"][fluid]["sg"] > _FIZZ and not run.config["fluids"][fluid]["so"]:
                fizz = (np.interp(_FIZZ, 1 - path["sw"], path[name]) for name in _AXES)
                axes.plot(*fizz, "o", color=colour, mfc="white", zorder=4, label=f"{_FIZZ:.0%} gas")
    for row in template.loc[template.groupby("porosity")["sw"].idxmax()].itertuples():
        place = row.zp_m_s_g_cc, row.vp_vs
        axes.annotate(f"{row.porosity:.0%}", place, (3, 6), textcoords="offset points", fontsize=8)
    seal = seal_of(run)
    if seal is not None:
        place = seal["vp_m_s"] * seal["rho_g_cc"], seal["vp_m_s"] / seal["vs_m_s"]
        axes.plot(*place, "P", color="0.3", ms=9, mec="white", zorder=4, label="the rock above")
    axes.set(xlabel="P impedance Zp (m/s·g/cc)", ylabel="Vp/Vs")
    axes.margins(0.07)
    legend_above(figure, 4 if logs else 6)
    page.figure(
        "rock_template",
        figure,
        "The reservoir on a rock-physics template. Each thick path takes it from brine to one fluid. Thin "
        f"lines do the same at the other porosities that are marked.{logs}",
    )


def seal_of(run: Run) -> pd.Series | None:
    """The solid layer just above the target."""
    layers = run.table("elastic", fluid=run.baseline).reset_index(drop=True)
    above = layers.iloc[: layers["in_target"].idxmax()]
    return above.iloc[-1] if len(above) and above["vs_m_s"].iloc[-1] > 0 else None


def _log_samples(axes: Any, run: Run) -> str:
    if run.has("in_situ_logs"):
        logs = run.table("in_situ_logs")
        inside = logs["in_zone"]
    elif run.has("well_rock_logs"):
        logs = run.table("well_rock_logs")
        inside = logs["taken_as"] == "sand"
    else:
        return ""
    depths = logs.loc[inside, "depth_m"]
    near = logs["depth_m"].between(depths.min() - _NEAR_ZONE_M, depths.max() + _NEAR_ZONE_M)
    for label, chosen, colour in (
        ("logs around it", near & ~inside, "0.7"),
        ("logs of the zone", inside, "#E69F00"),
    ):
        rows = logs[chosen].iloc[:: max(chosen.sum() // _MOST_POINTS, 1)]
        points = rows["vp_m_s"] * rows["rho_g_cc"], rows["vp_m_s"] / rows["vs_m_s"]
        axes.plot(*points, "o", ms=2.5, mew=0, alpha=0.6, color=colour, zorder=0, label=label)
    return " Dots are the samples as they were logged."
