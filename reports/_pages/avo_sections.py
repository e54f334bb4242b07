"""AVO of processed or recorded gathers: at the target, and at every sample."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap

from .._gathers import TIME_LABEL, busy_times, clip_level, gather_image, single_trace
from .._page import Page
from .._plots import section
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import metric_name, number, sentence
from ._avo_fitness import fitness_figure, unfit_reason
from ._avo_zones import crossplot_zones
from ._verdicts import overruling, stated_class

_SECTIONS = ("intercept", "gradient", "product", "sum", "fluid_factor", "near", "far")
# A sample is anomalous this many standard deviations from the background trend.
_ANOMALY = 3
_ZONES = {"under the trend": "#882255", "background": "#bbbbbb", "over the trend": "#E69F00"}
_MOST_POINTS = 20_000
_MOST_FLUIDS_SHOWN = 4


def add_to(page: Page, run: Run) -> None:
    facts = run.facts["avo_sections"]
    avo = pd.DataFrame([run.table("avo", fluid=fluid).iloc[facts["reference"]] for fluid in run.fluids])
    _findings(page, run, avo)
    page.heading("Amplitude against angle")
    _amplitudes(page, run, avo)
    if len(run.table("avo")) > len(avo):
        (_maps if facts["is_3d"] else _profiles)(page, run)
        fitness_figure(page, run)
    page.heading("AVO sections")
    for index, fluid in enumerate(run.fluids[:_MOST_FLUIDS_SHOWN]):
        sections = run.arrays(f"avo_sections_{index}")
        _sections(page, run, fluid, sections)
        if facts["trend"]:
            _zones(page, run, fluid, sections)
        if "crossplot_zones" in sections:
            crossplot_zones(page, run, fluid, sections)
    if len(run.fluids) > _MOST_FLUIDS_SHOWN:
        page.text("The sections of the other fluids are in the folder volumes.")
    shown = [
        "fluid",
        "cdp",
        "time_s",
        "intercept",
        "intercept_error",
        "gradient",
        "gradient_error",
        "avo_class",
    ]
    shown += [name for name in avo if name.startswith(("ideal_", "interface_"))]
    page.table(avo[shown], f"AVO at {facts['target']}", appendix=True)


def _with(run: Run, fluid: str) -> str:
    return f" with {fluid}" if run.is_modelled else ""


def _findings(page: Page, run: Run, avo: pd.DataFrame) -> None:
    where = f"At {run.facts['avo_sections']['target']} in CDP {avo['cdp'].iloc[0]:.0f}"
    if reason := overruling(run):
        parts = (
            f"with {row.fluid}, A = {number(row.intercept)} and B = {number(row.gradient)} "
            f"({stated_class(run, row.fluid, row.avo_class)})"
            for row in run.table("verdicts").itertuples()
        )
        page.finding(f"On flat gathers of the model, without noise: {'; '.join(parts)}.", "answer")
        page.finding(reason, "answer")
    # The last fluid, which is furthest from the baseline in the shipped sets, leads.
    for row in avo[::-1].itertuples():
        start = f"{where} ({row.time_s:.3f} s){_with(run, row.fluid)}"
        if np.isnan(row.gradient):
            page.finding(f"{start}, the gather spans too few angles to give A and B.", "answer")
            continue
        kind = "as processed" if reason else stated_class(run, row.fluid, row.avo_class)
        if unfit := unfit_reason(run, row.fluid):
            kind = f"no class, as the gather is not fit for AVO: {unfit}"
        text = f"{start}, A = {number(row.intercept)} and B = {number(row.gradient)} ({kind})."
        if "ideal_intercept" in avo:
            text += (
                " Against flat gathers of the same model without noise, acquisition and processing changed "
                f"A by {_change(row.intercept, row.ideal_intercept)} and B by "
                f"{_change(row.gradient, row.ideal_gradient)}."
            )
        page.finding(text, "answer")


def _change(value: float, ideal: float) -> str:
    share = abs(value - ideal) / abs(ideal) if ideal else np.inf
    return number(value - ideal, 2) + (f" ({100 * share:.1f}% of it)" if share < 10 else "")


def _amplitudes(page: Page, run: Run, avo: pd.DataFrame) -> None:
    last = run.arrays(f"avo_sections_{len(avo) - 1}")
    figure, (gather, curves) = panels(2, height=4, width_ratios=[2, 3])
    time, target = last["time_s"], avo["time_s"].iloc[-1]
    near = np.abs(time - np.clip(target, time[0], time[-1])) <= 0.2
    gather_image(
        gather, last["gather"][:, near], last["angle_deg"], time[near], peak(last["gather"][:, near])
    )
    gather.axhline(target, color="black", lw=0.7, ls="--")
    gather.set(title=f"Angle gather{_with(run, run.fluids[-1])}", xlabel="Angle (°)", ylabel=TIME_LABEL)
    first = run.facts["avo_sections"]["reference"] * len(last["angle_deg"])
    for row in avo.itertuples():
        picks = run.table("amplitudes", fluid=row.fluid).iloc[first : first + len(last["angle_deg"])]
        used, colour, marker = picks["used_in_fit"], run.colour(row.fluid), run.marker(row.fluid)
        angles = picks["angle_deg"]
        curves.plot(angles[used], picks["amplitude"][used], marker, color=colour, label=row.fluid)
        curves.plot(angles[~used], picks["amplitude"][~used], marker, color=colour, mfc="none")
        curves.plot(
            angles[used],
            row.intercept + row.gradient * np.sin(np.radians(angles[used])) ** 2,
            color=colour,
            lw=1,
        )
        if "ideal_amplitude" in picks:
            curves.plot(angles, picks["ideal_amplitude"], color=colour, lw=5, alpha=0.25)
            curves.plot(angles, picks["interface_amplitude"], ":", color=colour, lw=1.2)
    if "ideal_intercept" in avo:
        curves.plot([], [], color="0.3", lw=5, alpha=0.25, label="flat gathers, no noise")
        curves.plot([], [], ":", color="0.3", lw=1.2, label="top interface alone")
        legend_above(figure)
    curves.axhline(0, color="0.7", lw=0.6, zorder=0)
    curves.set(title="Amplitudes, with A + B·sin²θ", xlabel="Angle of incidence (°)", ylabel="Amplitude")
    low, high = run.facts["avo_sections"]["limits_deg"]
    page.figure(
        "amplitudes",
        figure,
        f"CDP {avo['cdp'].iloc[0]:.0f} at {run.facts['avo_sections']['target']}, which is dashed. The fit "
        f"takes the unmuted angles from {low:g}° to {high:g}°; hollow points are left out.",
    )


def _profiles(page: Page, run: Run) -> None:
    figure, axes = panels(2, height=3)
    for fluid in run.fluids:
        rows = run.table("avo", fluid=fluid)
        for panel, name in zip(axes, _SECTIONS, strict=False):
            panel.plot(rows["cdp"], rows[name], ".-", color=run.colour(fluid), lw=1, ms=1.5, label=fluid)
            if f"ideal_{name}" in rows:
                panel.plot(rows["cdp"], rows[f"ideal_{name}"], color=run.colour(fluid), lw=5, alpha=0.25)
            panel.set(xlabel="CDP", ylabel=sentence(metric_name(name)))
    modelled = "ideal_intercept" in run.table("avo")
    if modelled:
        legend_above(figure)
    bands = " Pale bands are those of flat gathers without noise." if modelled else ""
    page.figure(
        "avo_along_line", figure, f"A and B at {run.facts['avo_sections']['target']}, along the line.{bands}"
    )


def _maps(page: Page, run: Run) -> None:
    fluids, names = run.fluids[:_MOST_FLUIDS_SHOWN], ("intercept", "gradient", "fluid_factor")
    figure, axes = panels(3 * len(fluids), height=2.7, sharex=True, sharey=True)
    for place, panel in enumerate(axes):
        fluid, name = fluids[place // 3], names[place % 3]
        values = run.table("avo", fluid=fluid).pivot_table(name, "inline", "crossline", dropna=False)
        limit = peak(run.table("avo")[name].to_numpy(), 99)
        mesh = panel.pcolormesh(
            values.columns, values.index, values, cmap="RdBu", vmin=-limit, vmax=limit, rasterized=True
        )
        panel.set_title(f"{sentence(metric_name(name))}{_with(run, fluid)}")
        panel.locator_params(integer=True)
        figure.colorbar(mesh, ax=panel)
    figure.supxlabel("Crossline", fontsize=9)
    figure.supylabel("Inline", fontsize=9)
    page.figure("avo_maps", figure, f"Maps at {run.facts['avo_sections']['target']}.")


def _sections(page: Page, run: Run, fluid: str, sections: dict[str, Any]) -> None:
    """Images along a line; curves for a single gather."""
    time, is_line = sections["time_s"], len(sections["place"]) > 1
    facts = run.facts["avo_sections"]
    figure, axes = panels(len(_SECTIONS), 4 if is_line else 7, height=3.4 if is_line else 4.4, sharey=True)
    for panel, name in zip(axes, _SECTIONS, strict=True):
        values = sections[name]
        scale = [sections["near"], sections["far"]] if name in ("near", "far") else [values]
        if is_line:
            image = gather_image(panel, values, sections["place"], time, clip_level(*scale))
            figure.colorbar(image, ax=panel, location="bottom", label=None).ax.locator_params(nbins=3)
            panel.plot(sections["target_s"], color="black", lw=0.5, ls=(0, (4, 6)))
            panel.set_xlabel(str(sections["place_name"]))
        else:
            single_trace(panel, values[0], time, peak(scale))
            panel.axhline(sections["target_s"][0], color="0.4", lw=0.7, ls="--")
        panel.set_title(sentence(metric_name(name)))
    axes[0].set_ylim(busy_times(time, sections["near"], sections["far"]))
    figure.supylabel(TIME_LABEL, fontsize=9)
    near, far = ("{:.3g}–{:.3g}°".format(*facts["stacks_deg"][name]) for name in ("near", "far"))
    where = " along the inline through the reference gather" if facts["is_3d"] else ""
    page.figure(
        f"sections_{fluid}",
        figure,
        f"AVO attributes at every sample{where}{_with(run, fluid)}. The near stack is {near} and the far "
        f"stack {far}. Dashes mark {facts['target']}; a blank has too few angles to fit.",
    )


def _zones(page: Page, run: Run, fluid: str, sections: dict[str, Any]) -> None:
    trend, time = run.facts["avo_sections"]["trend"], sections["time_s"]
    a, b, departure = sections["intercept"], sections["gradient"], run.polarity * sections["departure"]
    zone = np.where(np.isnan(departure), np.nan, np.sign(departure) * (np.abs(departure) > _ANOMALY))
    figure, (cross, painted) = panels(2, height=4.2)
    stride = max(np.isfinite(zone).sum() // _MOST_POINTS, 1)
    size = 2.5 if np.isfinite(zone).sum() > 2000 else 6
    names = list(_ZONES)[:: run.polarity]
    for code, name, colour in zip((-1, 0, 1), names, _ZONES.values(), strict=True):
        points = (values[zone == code][::stride] for values in (a, b))
        cross.plot(*points, ".", color=colour, ms=size, mew=0, label=name, rasterized=True)
    rows = run.table("avo", fluid=fluid)
    rows = rows.iloc[:: max(len(rows) // 500, 1)]
    cross.plot(rows["intercept"], rows["gradient"], "o", mfc="none", mec="black", mew=0.5, label="target")
    reach = np.array([-1.1, 1.1]) * peak(a)
    cross.plot(reach, trend["slope"] * reach, color="black", lw=1, label="trend")
    for side in (-1, 1):
        cross.plot(
            reach, trend["slope"] * reach + side * _ANOMALY * trend["spread"], "--", color="black", lw=0.6
        )
    cross.set(xlim=reach, ylim=np.array([-1.1, 1.1]) * peak(b), xlabel="Intercept A", ylabel="Gradient B")
    cross.locator_params(nbins=5)

    colours = ListedColormap(list(_ZONES.values()))
    anomalies = np.where(zone == 0, np.nan, zone)
    if len(a) > 1:
        gather_image(painted, a, sections["place"], time, 1.5 * clip_level(a), cmap="gray_r")
        gather_image(painted, anomalies, sections["place"], time, 1.5, cmap=colours, interpolation="nearest")
        painted.set_xlabel(str(sections["place_name"]))
    else:
        across = np.array([-1, 1]) * peak(a)
        section(
            painted, anomalies.repeat(2, axis=0), across, time, 1.5, cmap=colours, interpolation="nearest"
        )
        single_trace(painted, a[0], time, peak(a))
        painted.set_xlabel("Intercept A")
    painted.set(ylabel=TIME_LABEL, ylim=busy_times(time, a, b))
    legend_above(figure)
    handles: list[Any] = figure.legends[0].legend_handles
    for handle in handles[:3]:
        handle.set_markersize(10)
    basis = f" of the {run.baseline} case" if len(run.fluids) > 1 else ""
    page.figure(
        f"zones_{fluid}",
        figure,
        f"A and B of every sample from {time[0]:.2f} to {time[-1]:.2f} s{_with(run, fluid)}, with the "
        f"background trend{basis}, B = {number(trend['slope'])}·A, and dashes {_ANOMALY} standard deviations "
        "from it. Samples beyond them, by more than their own scatter over angle explains, are painted on "
        f"the intercept. The top of a gas sand falls {names[0]}, and its base {names[2]}; so do the side "
        "lobes of the opposite event.",
    )
