"""Modelled angle gathers and their AVO."""

from itertools import combinations

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import class_crossplot
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, number
from . import _avo_displays as displays

_APPROXIMATIONS = {
    "aki_richards": ("Aki-Richards", "--"),
    "shuey": ("Shuey, two terms", ":"),
    "fatti": ("Fatti", "-."),
}
# Two fluids look alike when they are this close, as a share of their distance from the baseline.
_LOOK_ALIKE = 0.35
# From this many tuning thicknesses, a base no longer shows at the top.
_RESOLVED = 3
_MOST_ELASTIC_ROWS = 60


def add_to(page: Page, run: Run) -> None:
    avo = pd.DataFrame(
        [run.table("avo", fluid=f).iloc[run.facts["avo"]["reference_column"]] for f in run.fluids]
    )
    avo = avo.set_index("fluid", drop=False)
    _findings(page, run, avo)
    displays.model(page, run)
    displays.gathers(page, run)
    if run.has("section"):
        displays.line(page, run)
    page.heading("Amplitude against angle")
    _amplitudes(page, run, avo)
    _crossplot(page, run, avo)

    shown = [
        "fluid",
        "thickness_m",
        "intercept",
        "intercept_error",
        "gradient",
        "gradient_error",
        "avo_class",
    ]
    page.table(
        avo[[*shown, "curvature", "product", "sum", "fluid_factor"]].round(6),
        f"AVO{_where(run, avo)}",
        appendix=True,
    )
    if run.has("fluid_sensitivity"):
        changes = _at_reference(run.table("fluid_sensitivity"), avo).drop(
            columns=["x_m", "y_m"], errors="ignore"
        )
        base = f"X({run.baseline})"
        caption = f"Fluid sensitivity: change is X − {base}, and relative_change is ({base} − X) / {base}"
        page.table(changes.dropna(axis=1, how="all"), caption, appendix=True)
    elastic = run.table("elastic")
    if len(elastic) > _MOST_ELASTIC_ROWS:
        top = elastic.loc[elastic["in_target"], "layer"].min()
        elastic = elastic[elastic.groupby("fluid")["layer"].transform(_beside, top)]
    near = "" if len(elastic) == len(run.table("elastic")) else " of the layers at the top of the target"
    page.table(elastic, f"Elastic properties{near}", appendix=True)


def _beside(layers: pd.Series, top: float) -> pd.Series:
    """The two layers on each side of the top of layer number `top`."""
    return (layers.rank() - (layers < top).sum()).between(-1, 2)


def _at_reference(rows: pd.DataFrame, avo: pd.DataFrame) -> pd.DataFrame:
    for name in (name for name in ("x_m", "y_m") if name in avo):
        rows = rows[rows[name] == avo[name].iloc[0]]
    return rows


def _where(run: Run, avo: pd.DataFrame) -> str:
    return f" at x = {number(avo['x_m'].iloc[0], 4)} m" if run.has("section") else ""


def _findings(page: Page, run: Run, avo: pd.DataFrame) -> None:
    fitted = avo.dropna(subset=["intercept", "gradient"])
    parts = [
        f"with {row.fluid}, A = {number(row.intercept)} and B = {number(row.gradient)} "
        f"({displays.class_name(row.avo_class)})"
        for row in fitted.itertuples()
    ]
    if not parts:
        page.finding(
            "No fluid has enough angles under the critical angle to fit an intercept and a gradient.",
            "answer",
        )
        return
    page.finding(f"At the top of the target{_where(run, avo)}: {'; '.join(parts)}.", "answer")
    others = (
        [fluid for fluid in fitted.index if fluid != run.baseline] if run.baseline in fitted.index else []
    )
    for fluid in others:
        page.finding(
            _change_sentence(run, fluid, _at_reference(run.table("fluid_sensitivity", fluid=fluid), avo))
        )
    points = fitted["intercept"] + 1j * fitted["gradient"]
    alike = [
        f"{first} and {second}"
        for first, second in combinations(others, 2)
        if abs(points[first] - points[second])
        < _LOOK_ALIKE * min(abs(points[[first, second]] - points[run.baseline]))
    ]
    if alike:
        page.finding(
            f"These could be mistaken for each other, being far closer together than to {run.baseline}: "
            f"{'; '.join(alike)}.",
            "caveat",
        )
    thickness, tuning = (run.metric(run.baseline, name) for name in ("thickness_m", "tuning_thickness_m"))
    if thickness > 0:
        interference = " Its top and base interfere, so A and B depend on thickness as well as on fluid."
        page.finding(
            f"The target is {number(thickness)} m thick, {number(thickness / tuning, 2)} times its tuning "
            f"thickness of {number(tuning)} m with {run.baseline}."
            f"{interference if thickness < _RESOLVED * tuning else ''}"
        )


def _change_sentence(run: Run, fluid: str, changes: pd.DataFrame) -> str:
    a, b = (changes[changes["attribute"] == name].iloc[0] for name in displays.TERMS)
    going = f"Going from {run.baseline} to {fluid} changes"
    if max(abs(a["change"]), abs(b["change"])) < 1e-9:
        return f"{going} neither A nor B."
    text = f"{going} A by {number(a['change'])} and B by {number(b['change'])}. The fluid sensitivity"
    vague = [name for name, row in (("A", a), ("B", b)) if pd.isna(row["relative_change"])]
    if vague:
        return f"{text} ratio is undefined for {listing(vague)}, where {run.baseline} is near zero."
    ratio_a, ratio_b = a["relative_change"], b["relative_change"]
    return (
        f"{text} ratios are {number(ratio_a)} for A and {number(ratio_b)} for B, so by that measure, which "
        f"ignores noise, {'A' if abs(ratio_a) > abs(ratio_b) else 'B'} responds more."
    )


def _amplitudes(page: Page, run: Run, avo: pd.DataFrame) -> None:
    figure, (picked, interface) = panels(2, height=3.8, sharey=True)
    for fluid in run.fluids:
        rows, colour = _at_reference(run.table("amplitudes", fluid=fluid), avo), run.colour(fluid)
        used, left_out = rows[rows["used_in_fit"]], rows[~rows["used_in_fit"]]
        picked.plot(used["angle_deg"], used["amplitude"], run.marker(fluid), color=colour, label=fluid)
        picked.plot(left_out["angle_deg"], left_out["amplitude"], run.marker(fluid), color=colour, mfc="none")
        fit = (
            avo.at[fluid, "intercept"]
            + avo.at[fluid, "gradient"] * np.sin(np.radians(used["angle_deg"])) ** 2
        )
        picked.plot(used["angle_deg"], fit, color=colour, lw=1)
        curves = run.table("reflectivity", fluid=fluid)
        exact = run.polarity * curves["zoeppritz"]
        interface.plot(curves["angle_deg"], exact, color=colour, lw=2.5, alpha=0.5)
    for panel in (picked, interface):
        panel.axhline(0, color="0.7", lw=0.6, zorder=0)
        panel.set_xlabel("Angle of incidence (°)")
    # The approximations run away at wide angles, so they do not set the scale.
    interface.set_ylim(interface.get_ylim())
    for fluid in run.fluids:
        curves = run.table("reflectivity", fluid=fluid)
        for name, (_, dashes) in _APPROXIMATIONS.items():
            interface.plot(
                curves["angle_deg"], run.polarity * curves[name], dashes, color=run.colour(fluid), lw=1
            )
    interface.plot([], [], color="0.6", lw=2.5, label="Zoeppritz")
    for label, dashes in _APPROXIMATIONS.values():
        interface.plot([], [], dashes, color="0.2", lw=1, label=label)
    picked.set(title=f"Picked on the {run.config['avo']['pick']}, with the fit", ylabel="Amplitude")
    interface.set(
        title="The top interface alone",
        ylabel=f"Reflection coefficient{'' if run.polarity > 0 else ', reversed'}",
    )
    legend_above(figure, 7)
    hollow = (
        ""
        if run.table("amplitudes")["used_in_fit"].all()
        else " Hollow points are past a critical angle, and not fitted."
    )
    page.figure(
        "amplitudes",
        figure,
        f"Left: amplitudes at the top of the target{_where(run, avo)}, with A + B·sin²θ.{hollow} Right: what "
        "a thick, uniform bed would give, exactly (real part) and by three approximations.",
    )


def _crossplot(page: Page, run: Run, avo: pd.DataFrame) -> None:
    figure, (axes,) = panels(width=6, height=4.4)
    everywhere = run.table("avo")
    class_crossplot(
        axes, everywhere["intercept"], everywhere["gradient"], run.config["avo"]["near_zero"], run.polarity
    )
    for fluid, row in zip(run.fluids, avo.itertuples(), strict=True):
        if run.has("section"):
            rows = run.table("avo", fluid=fluid)
            axes.plot(rows["intercept"], rows["gradient"], ".", color=run.colour(fluid), ms=2.5, alpha=0.6)
        errors = {"xerr": np.nan_to_num(row.intercept_error), "yerr": np.nan_to_num(row.gradient_error)}
        axes.errorbar(
            row.intercept,
            row.gradient,
            fmt=run.marker(fluid),
            ms=7,
            mec="black",
            zorder=3,
            color=run.colour(fluid),
            label=fluid,
            **errors,
        )
    legend_above(figure)
    dots = " Dots are the other positions in the model." if run.has("section") else ""
    page.figure(
        "crossplot",
        figure,
        f"Intercept against gradient, with the AVO classes. Bars are standard errors of the fit.{dots}",
    )
