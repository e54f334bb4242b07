"""A well's logs, before and after the fluid of its zone is replaced."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, number

_ELASTIC = {"vp_m_s": "Vp (m/s)", "vs_m_s": "Vs (m/s)", "rho_g_cc": "Density (g/cc)"}
_TRACKS = _ELASTIC | {"zp": "Zp (m/s·g/cc)", "vp_vs": "Vp/Vs"}
_FRACTIONS = {
    "vsh": ("shale fraction", "#777777"),
    "porosity": ("porosity", "#E69F00"),
    "sw": ("water saturation", "#56B4E9"),
}
_CURVES = {
    "vp": "Vp",
    "vs": "Vs",
    "rho": "density",
    "gr": "gamma ray",
    "vsh": "shale fraction",
    "porosity": "porosity",
    "sw": "water saturation",
}
_LEAST_MARGIN_M = 30


def add_to(page: Page, run: Run) -> None:
    well = run.facts["well"]
    logged = _near_zone(run.table("in_situ_logs"), well)
    replaced = {fluid: _near_zone(run.table("logs", fluid=fluid), well) for fluid in run.fluids}
    zone = logged[logged["in_zone"]]
    _finding(page, run, replaced)

    page.heading("The well")
    sources = listing(
        f"{title} from {well['origins'][name]}" for name, title in _CURVES.items() if name in well["origins"]
    )
    page.text(
        f"The zone of {well['name']} runs from {well['top_m']:g} to {well['base_m']:g} m of measured depth, "
        f"and is {number(well['vertical_thickness_m'])} m thick. It held {well['in_situ']} when it was "
        f"logged. Its median porosity is {zone['porosity'].median():.2f}, its shale fraction "
        f"{zone['vsh'].median():.2f} and its water saturation {zone['sw'].median():.2f}. The file gives "
        f"{sources}.{_stand_ins(well)}"
    )
    _tracks(page, run, logged, replaced)
    medians = [
        {"logs": name, **rows.loc[rows["in_zone"], list(_TRACKS)].median().rename(_TRACKS)}
        for name, rows in [
            ("as logged", logged),
            *((f"with {fluid}", rows) for fluid, rows in replaced.items()),
        ]
    ]
    page.table(pd.DataFrame(medians), "Medians of the zone")
    if run.has("upscaled_logs"):
        _upscaled(page, run, replaced)


def _stand_ins(well: dict[str, Any]) -> str:
    """What takes the place of each curve that the zone lacks."""
    shale = "is from the gamma ray" if "gr" in well["in_zone"] else "is estimated"
    ways = {
        "vs": "Vs is predicted from Vp",
        "rho": "density is predicted from Vp",
        "vsh": f"the shale fraction {shale}",
        "porosity": "porosity is from the density",
    }
    phrases = [way for curve, way in ways.items() if curve not in well["in_zone"]]
    phrases += ["the water saturation is assumed"] * well["sw_is_assumed"]
    if not well["sw_is_assumed"] and well.get("sw_source") == "resistivity":
        phrases.append("the water saturation is from the resistivity")
    return f" In the zone, {listing(phrases)}." if phrases else ""


def _near_zone(rows: pd.DataFrame, well: dict[str, Any]) -> pd.DataFrame:
    margin = max(well["base_m"] - well["top_m"], _LEAST_MARGIN_M)
    rows = rows[rows["depth_m"].between(well["top_m"] - margin, well["base_m"] + margin)]
    return rows.assign(zp=rows["vp_m_s"] * rows["rho_g_cc"], vp_vs=rows["vp_m_s"] / rows["vs_m_s"])


def _finding(page: Page, run: Run, replaced: dict[str, pd.DataFrame]) -> None:
    medians = {fluid: rows.loc[rows["in_zone"], ["zp", "vp_vs"]].median() for fluid, rows in replaced.items()}
    baseline = medians.pop(run.baseline)
    changes = [
        f"{fluid} changes its median P impedance by {_percent(values['zp'] / baseline['zp'])} and its Vp/Vs "
        f"by {_percent(values['vp_vs'] / baseline['vp_vs'])}"
        for fluid, values in medians.items()
    ]
    if changes:
        name = run.facts["well"]["name"]
        page.finding(f"Against {run.baseline} in the zone of {name}, {'; '.join(changes)}.")


def _percent(ratio: float) -> str:
    return f"{ratio - 1:+.1%}".replace("-", "−")


def _tracks(page: Page, run: Run, logged: pd.DataFrame, replaced: dict[str, pd.DataFrame]) -> None:
    figure, (rock, *tracks) = panels(1 + len(_TRACKS), 6, height=5.6, sharey=True)
    depth = logged["depth_m"]
    for name, (label, colour) in _FRACTIONS.items():
        assumed = name == "sw" and run.facts["well"]["sw_is_assumed"]
        style, suffix = ("--", ", assumed in the zone") if assumed else ("-", "")
        rock.plot(logged[name], depth, style, color=colour, linewidth=1, label=label + suffix)
    rock.set(xlabel="Fraction", xlim=(-0.03, 1.03))

    guessed = []
    for axes, (name, title) in zip(tracks, _TRACKS.items(), strict=True):
        for fluid, rows in replaced.items():
            # Outside the zone every fluid has the same logs, unless the seal is scaled.
            changed = rows[name].where(rows["in_zone"] | (rows[name].to_numpy() != logged[name].to_numpy()))
            axes.plot(changed, rows["depth_m"], color=run.colour(fluid), linewidth=1.1, label=f"with {fluid}")
        axes.plot(logged[name], depth, color="black", linewidth=0.6, label="as logged")
        axes.set_xlabel(title)
        if name in _ELASTIC and (predicted := logged[f"{name.split('_')[0]}_predicted"]).any():
            guessed.append(title)
            edge = axes.get_yaxis_transform()
            axes.fill_betweenx(
                depth, 0, 0.05, predicted, transform=edge, color="#CC79A7", lw=0, label="predicted"
            )
    flagged = next(iter(replaced.values())).query("unexplained")["depth_m"]
    if len(flagged):
        edge = tracks[0].get_yaxis_transform()
        tracks[0].plot(np.full(len(flagged), 0.96), flagged, "k<", transform=edge, label="left as logged")
    _frame(figure, run, depth)
    marks = " A bar on the left of a track marks predicted values." if guessed else ""
    page.figure(
        "well_logs", figure, f"The logs before and after fluid replacement. The zone is shaded.{marks}"
    )


def _upscaled(page: Page, run: Run, replaced: dict[str, pd.DataFrame]) -> None:
    titles = _ELASTIC | {"epsilon": "Thomsen ε", "delta": "Thomsen δ", "gamma": "Thomsen γ"}
    figure, tracks = panels(len(titles), 6, height=5.0, sharey=True)
    fine, extremes = replaced[run.baseline], []
    for axes, name in zip(tracks, _ELASTIC, strict=False):
        axes.plot(
            fine[name], fine["depth_m"], color="#999999", linewidth=0.5, label=f"{run.baseline}, not upscaled"
        )
    for fluid in run.fluids:
        rows = _near_zone(run.table("upscaled_logs", fluid=fluid), run.facts["well"])
        for axes, (name, title) in zip(tracks, titles.items(), strict=True):
            axes.plot(rows[name], rows["depth_m"], color=run.colour(fluid), label=f"with {fluid}")
            axes.set_xlabel(title)
        largest = {
            titles[name]: rows[name].iloc[rows[name].abs().argmax()]
            for name in titles
            if name not in _ELASTIC
        }
        extremes.append({"fluid": fluid, **largest})
    _frame(figure, run, fine["depth_m"])
    caption = (
        f"The logs after a running Backus average of {run.config['model']['backus_m']:g} m, and the "
        "anisotropy that the layering gives. The gathers use the vertical velocities only."
    )
    page.figure("well_upscaled", figure, caption)
    page.table(pd.DataFrame(extremes), "The Thomsen parameters furthest from zero, over the depths shown")


def _frame(figure: Any, run: Run, depth: pd.Series) -> None:
    well = run.facts["well"]
    for axes in figure.axes:
        axes.axhspan(well["top_m"], well["base_m"], color="#F2F2F2", zorder=0)
        axes.locator_params(axis="x", nbins=3)
        axes.tick_params(axis="x", labelsize="small")
    figure.axes[0].set(ylabel="Measured depth (m)", ylim=(depth.max(), depth.min()))
    legend_above(figure)
