"""The logs of tied wells: as tracks beside a tie, and side by side in a correlation panel."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import ConnectionPatch

from .._page import Page
from .._run import Run
from .._style import OTHER_COLOURS, legend_above, panels
from .._words import listing, number

_ELASTIC = {
    "vp": ("vp_m_s", "Vp", "m/s"),
    "vs": ("vs_m_s", "Vs", "m/s"),
    "rho": ("rho_g_cc", "Density", "g/cc"),
}
_LITHOLOGY = {
    "gr_api": ("Gamma ray", "API"),
    "vsh": ("Shale", "Fraction"),
    "porosity": ("Porosity", "Fraction"),
}
_FILLED, _ROCK = "#CC79A7", "#009E73"
_TOPS = [colour for colour in OTHER_COLOURS if colour != _FILLED]
_MOST_WELLS_IN_A_PANEL, _MOST_PANELS = 6, 4


def track_names(logs: pd.DataFrame) -> list[str]:
    """The logs worth a track: one for the lithology, and a Vs only if some of it was measured."""
    elastic = [name for name in _ELASTIC if name != "vs" or not logs["vs_predicted"].all()]
    return [*_lithology([logs]), *elastic]


def draw_track(axes: Any, logs: pd.DataFrame, name: str) -> None:
    """Against time."""
    if name in _LITHOLOGY:
        title, unit = _LITHOLOGY[name]
        axes.plot(logs[name], logs["time_s"], color=_ROCK, lw=0.6)
    else:
        column, title, unit = _ELASTIC[name]
        draw_log(axes, logs[column], logs["time_s"], logs[f"{name}_predicted"])
    axes.set(title=title, xlabel=unit)
    _plain_ticks(axes)


def add_correlation(page: Page, run: Run, fluid: str) -> None:
    """Of two wells or more, in vertical depth from the datum top, or from sea level if they share none."""
    names = _in_line(run.table("ties", fluid=fluid))
    tops = pd.DataFrame({"well": [], "top": [], "tvdss_m": []})
    if run.has("tops"):
        tops = run.table("tops", fluid=fluid).dropna(subset="tvdss_m")
    datum = run.facts["ties"]["datum_top"]
    levels = dict.fromkeys(names, 0.0)
    if datum is not None:
        levels = tops[tops["top"] == datum].set_index("well")["tvdss_m"].to_dict()
    logs = {name: run.table("tie_logs", fluid=fluid, well=name) for name in names if name in levels}
    if not logs:
        return
    page.heading("Correlation of the wells")
    if lacking := [name for name in names if name not in levels]:
        page.text(f"Left out for having no {datum} within the logs: {listing(lacking)}.")
    logs = {name: rows.assign(below=rows["tvdss_m"] - levels[name]) for name, rows in logs.items()}
    tops = tops.assign(below=tops["tvdss_m"] - tops["well"].map(levels)).dropna(subset="below")
    count = -(-len(logs) // _MOST_WELLS_IN_A_PANEL)
    groups = np.array_split(np.array(list(logs), object), count)
    for index, group in enumerate(groups[:_MOST_PANELS]):
        figure = _panel({name: logs[name] for name in group}, tops, datum)
        hung = (
            "They share no top, so depths are from sea level."
            if datum is None
            else f"They are hung on “{datum}”, which lies from {number(min(levels.values()), 4)} to "
            f"{number(max(levels.values()), 4)} m under sea level; study.tie.datum_top chooses another."
        )
        name = f"correlation_{index + 1}" if index else "correlation"
        page.figure(name, figure, f"The wells in their order across the survey. {hung}")
    if count > _MOST_PANELS:
        page.text(f"The first {sum(map(len, groups[:_MOST_PANELS]))} wells are drawn; tie_logs holds all.")


def _panel(logs: dict[str, pd.DataFrame], tops: pd.DataFrame, datum: str | None) -> Any:
    lithology = _lithology(list(logs.values()))
    each = len(lithology) + 1
    figure, tracks = panels(each * len(logs), each * len(logs), height=6, sharey=True)
    for index, (well, rows) in enumerate(logs.items()):
        own = tracks[each * index : each * (index + 1)]
        for name in lithology:
            own[0].plot(rows[name], rows["below"], color=_ROCK, lw=0.6)
            own[0].set(xlabel=_LITHOLOGY[name][0])
        predicted = rows["vp_predicted"] | rows["rho_predicted"]
        draw_log(own[-1], rows["vp_m_s"] * rows["rho_g_cc"] / 1000, rows["below"], predicted)
        own[-1].set(xlabel="Zp\n(km/s·g/cc)")
        own[0].set_title(well if len(well) <= 16 else f"{well[:15]}…", loc="left").set_in_layout(False)
        # The layout makes room for this blank title, and not for the name, which spans two tracks.
        own[-1].set_title(" ")
    for first in range(each):
        limits = [axes.get_xlim() for axes in tracks[first::each]]
        for axes in tracks[first::each]:
            axes.set_xlim(np.min(limits), np.max(limits))
            _plain_ticks(axes)
    below = pd.concat([rows["below"] for rows in logs.values()])
    shallowest, deepest = below.min(), below.max()
    if datum is not None:
        shallowest, deepest = min(shallowest, 0), max(deepest, 0)
    tracks[0].set_ylim(deepest, shallowest)
    tracks[0].set_ylabel(f"Vertical depth under {'sea level' if datum is None else f'“{datum}”'} (m)")
    shown = tops[tops["well"].isin(list(logs)) & tops["below"].between(shallowest, deepest)]
    _join_tops(figure, {well: tracks[each * i : each * (i + 1)] for i, well in enumerate(logs)}, shown)
    legend_above(figure)
    return figure


def _join_tops(figure: Any, tracks: dict[str, list[Any]], tops: pd.DataFrame) -> None:
    """Each top across its wells, and dashed from one well to the next that has it."""
    for index, (top, rows) in enumerate(tops.sort_values("below").groupby("top", sort=False)):
        style: dict[str, Any] = {"color": _TOPS[index % len(_TOPS)], "lw": 0.9}
        depths = rows.set_index("well")["below"]
        wells = [well for well in tracks if well in depths]
        for well in wells:
            for axes in tracks[well]:
                axes.axhline(depths[well], **style)
        for left, right in pairwise(wells):
            ends = (1, depths[left]), (0, depths[right])
            frames = tracks[left][-1].get_yaxis_transform(), tracks[right][0].get_yaxis_transform()
            figure.add_artist(ConnectionPatch(*ends, *frames, ls="--", **style))
        last = tracks[wells[-1]][-1]
        box = {"color": "white", "alpha": 0.7, "pad": 0.5, "lw": 0}
        place = {"transform": last.get_yaxis_transform(), "ha": "right", "va": "bottom", "in_layout": False}
        last.text(1, depths[wells[-1]], top, fontsize=7.5, bbox=box, **place)


def _in_line(ties: pd.DataFrame) -> list[str]:
    """The wells along the direction in which they spread most."""
    for columns in (["x_m", "y_m"], ["inline", "crossline"], ["distance_m"], ["cdp"]):
        places = ties.reindex(columns=columns).to_numpy(float)
        if np.isfinite(places).all() and np.ptp(places, axis=0).any():
            centred = places - places.mean(axis=0)
            direction = np.linalg.svd(centred, full_matrices=False)[2][0]
            along = centred @ direction * np.sign(direction[np.abs(direction).argmax()])
            return list(ties["well"].to_numpy()[np.argsort(along, kind="stable")])
    return list(ties["well"])


def _lithology(wells: list[pd.DataFrame]) -> list[str]:
    """The one such log that most of the wells have, if any has."""
    counts = {name: sum(rows[name].notna().any() for rows in wells) for name in _LITHOLOGY}
    best = max(counts, key=lambda name: counts[name])
    return [best] if counts[best] else []


def draw_log(axes: Any, values: pd.Series, place: pd.Series, predicted: pd.Series) -> None:
    axes.plot(values.mask(predicted), place, color="0.15", lw=0.6)
    if predicted.any():
        joined = predicted | predicted.shift(1, fill_value=False) | predicted.shift(-1, fill_value=False)
        axes.plot(values.where(joined), place, color=_FILLED, lw=0.7, label="Predicted or repaired")


def _plain_ticks(axes: Any) -> None:
    axes.locator_params(axis="x", nbins=3)
    axes.tick_params(axis="x", labelsize=7.5, labelrotation=90)
