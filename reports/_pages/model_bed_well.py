"""The sand and the seal that a bed model took from a well."""

import pandas as pd

from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import number
from ._tie_logs import draw_log

_ELASTIC = {"vp": "vp_m_s", "vs": "vs_m_s", "rho": "rho_g_cc"}
_SHADES = {"seal": "#DDDDDD", "sand": "#F7E8A4"}
_COLUMNS = {
    "rock": "Rock",
    "fluid": "Fluid",
    "top_m": "From (m)",
    "base_m": "To (m)",
    "thickness_m": "Taken (m)",
    "vp_m_s": "Vp (m/s)",
    "vs_m_s": "Vs (m/s)",
    "rho_g_cc": "Density (g/cc)",
    "k_gpa": "K (GPa)",
    "g_gpa": "μ (GPa)",
    "porosity": "Porosity",
    "vsh": "Shale fraction",
}


def add_to(page: Page, run: Run) -> None:
    well, rocks = run.facts["bed_well"], run.table("well_rock")
    dry, seal = (run.table("well_rock", rock=name).iloc[0] for name in ("dry sand", "seal"))
    page.finding(
        f"The sand is that of {well['name']} from {well['top_m']:g} to {well['base_m']:g} m: its porosity is "
        f"{dry['porosity']:.2f}, its dry bulk modulus {number(dry['k_gpa'])} GPa and its shear modulus "
        f"{number(dry['g_gpa'])} GPa. The seal has a Vp of {seal['vp_m_s']:.0f} m/s, a Vs of "
        f"{seal['vs_m_s']:.0f} m/s and a density of {seal['rho_g_cc']:.2f} g/cc."
    )
    page.heading("The rock from the well")
    page.table(
        rocks[list(_COLUMNS)]
        .round({"top_m": 1, "base_m": 1, "porosity": 3, "vsh": 2})
        .rename(columns=_COLUMNS),
        "Each sample of the sand is drained of its own fluid, the dry frames are Backus-averaged, and that "
        "one rock is filled with each fluid. The floor is for comparison: the bed has the seal on both sides",
    )
    _tracks(page, run, seal)


def _tracks(page: Page, run: Run, seal: pd.Series) -> None:
    logs = run.table("well_rock_logs")
    depth = logs["depth_m"]
    figure, (shale, *tracks) = panels(4, 4, height=5, sharey=True)
    shale.plot(logs["vsh"], depth, color="0.15", lw=0.6)
    shale.set(xlabel="Shale fraction", xlim=(-0.03, 1.03), ylabel="Measured depth (m)")
    shale.set_ylim(depth.max(), depth.min())
    for axes, (curve, column) in zip(tracks, _ELASTIC.items(), strict=True):
        draw_log(axes, logs[column], depth, logs[f"{curve}_predicted"])
        axes.plot([seal[column]] * 2, [seal["top_m"], seal["base_m"]], color="black", lw=2, label="Seal")
        for _, sand in run.table("well_rock", rock="sand").iterrows():
            style = {"color": run.colour(sand["fluid"]), "lw": 2, "label": f"Sand with {sand['fluid']}"}
            axes.plot([sand[column]] * 2, [sand["top_m"], sand["base_m"]], **style)
        axes.set(xlabel=_COLUMNS[column])
    for axes in figure.axes:
        for name, colour in _SHADES.items():
            place = {"transform": axes.get_yaxis_transform(), "where": logs["taken_as"] == name, "zorder": 0}
            axes.fill_betweenx(depth, 0, 1, color=colour, lw=0, label=f"Taken as {name}", **place)
    legend_above(figure, 4)
    page.figure("well_rock", figure, "The logs, and as thick lines the uniform rocks that stand for them.")
