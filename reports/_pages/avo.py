"""Modelled angle gathers and their AVO."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import class_crossplot
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, number
from . import _avo_displays as displays
from ._rock_template import add_template, seal_of
from ._verdicts import overruling, response, stated_class, stated_terms

_APPROXIMATIONS = {
    "aki_richards": ("Aki-Richards", "--"),
    "shuey": ("Shuey, two terms", ":"),
    "fatti": ("Fatti", "-."),
}
_ANISOTROPIC_FORMS = {"ruger": ("Rüger", "--"), "aki_richards": ("Aki-Richards, as if isotropic", ":")}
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
    page.heading("The model and its gathers")
    displays.gathers(page, run)
    if run.has("rock_template"):
        add_template(page, run)
    displays.model(page, run)
    if run.has("section"):
        displays.line(page, run)
    page.heading("Amplitude against angle")
    _amplitudes(page, run, avo)
    _crossplot(page, run, avo)

    by = ", by convolution" if overruling(run) else ""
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
        f"AVO{_where(run, avo)}{by}",
        appendix=True,
    )
    if run.has("fluid_sensitivity"):
        changes = _at_reference(run.table("fluid_sensitivity"), avo).drop(
            columns=["x_m", "y_m"], errors="ignore"
        )
        base = f"X({run.baseline})"
        caption = (
            f"Fluid sensitivity: the change is X − {base}, and the relative change is ({base} − X) / {base}"
        )
        page.table(changes.dropna(axis=1, how="all"), caption + by, appendix=True)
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
    fitted = stated_terms(run).dropna()
    parts = [
        f"with {fluid}, A = {number(row['intercept'])} and B = {number(row['gradient'])} "
        f"({stated_class(run, str(fluid), str(avo.at[fluid, 'avo_class']))})"
        for fluid, row in fitted.iterrows()
    ]
    if not parts:
        page.finding(
            "No fluid has enough angles under the critical angle to fit an intercept and a gradient.",
            "answer",
        )
        return
    page.finding(f"At the top of the target{_where(run, avo)}: {'; '.join(parts)}.", "answer")
    if reason := overruling(run):
        page.finding(reason, "answer")
    _note_tuned_classes(page, run)
    others = (
        [fluid for fluid in fitted.index if fluid != run.baseline] if run.baseline in fitted.index else []
    )
    for fluid in others:
        page.finding(_change_sentence(run, fluid, response(fitted.loc[run.baseline], fitted.loc[fluid])))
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


def _note_tuned_classes(page: Page, run: Run) -> None:
    rows = run.table("verdicts").dropna(subset="gradient").itertuples() if run.has("verdicts") else ()
    tops = [
        f"{displays.class_name(top)} with {row.fluid}"
        for row in rows
        if (top := run.facts["classes"][row.fluid]["top"]) != row.avo_class
    ]
    if tops:
        page.finding(
            f"Other reflections change the class: the top interface alone would give {listing(tops)}.",
            "caveat",
        )


def _change_sentence(run: Run, fluid: str, found: dict[str, Any]) -> str:
    going = f"Going from {run.baseline} to {fluid} changes"
    if max(abs(found["change A"]), abs(found["change B"])) < 1e-9:
        return f"{going} neither A nor B."
    a, b = number(found["change A"]), number(found["change B"])
    text = f"{going} A by {a} and B by {b}. The fluid sensitivity"
    if vague := [name for name in "AB" if np.isnan(found[f"ratio {name}"])]:
        return f"{text} ratio is undefined for {listing(vague)}, where {run.baseline} is near zero."
    return (
        f"{text} ratios are {number(found['ratio A'])} for A and {number(found['ratio B'])} for B, so by "
        f"that measure, which ignores noise, {found['responds more']} responds more."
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
    is_anisotropic = "ruger" in run.table("reflectivity")
    forms = _ANISOTROPIC_FORMS if is_anisotropic else _APPROXIMATIONS
    for fluid in run.fluids:
        curves = run.table("reflectivity", fluid=fluid)
        for name, (_, dashes) in forms.items():
            interface.plot(
                curves["angle_deg"], run.polarity * curves[name], dashes, color=run.colour(fluid), lw=1
            )
    interface.plot([], [], color="0.6", lw=2.5, label="Exact" if is_anisotropic else "Zoeppritz")
    for label, dashes in forms.values():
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
        f"Left: amplitudes at the top of the target{_where(run, avo)}, with A + B·sin²θ"
        f"{', by convolution' if overruling(run) else ''}.{hollow} Right: what "
        "a thick, uniform bed would give, exactly (real part) and by approximations.",
    )


def _crossplot(page: Page, run: Run, avo: pd.DataFrame) -> None:
    figure, (axes,) = panels(width=6, height=4.4)
    everywhere = run.table("avo")
    stated = stated_terms(run)
    a, b = (np.r_[everywhere[name], stated[name]] for name in displays.TERMS)
    class_crossplot(axes, a, b, run.config["avo"]["near_zero"], run.polarity)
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
        if overruling(run):
            path = np.transpose([stated.loc[fluid], (row.intercept, row.gradient)])
            axes.plot(*path, ":*", markevery=[0], ms=12, mec="black", color=run.colour(fluid), zorder=4)
    trend = _background_trend(axes, run)
    if overruling(run):
        axes.plot([], [], "*", ms=10, color="white", mec="black", label="full wave")
    legend_above(figure)
    dots = " Dots are the other positions in the model." if run.has("section") else ""
    dots += " Stars are the full wave's values, and the rest convolution's." if overruling(run) else ""
    page.figure(
        "crossplot",
        figure,
        "Intercept against gradient, with the AVO classes. Bars are standard errors of the "
        f"fit.{dots}{trend}",
    )


def _background_trend(axes: Any, run: Run) -> str:
    if (seal := seal_of(run)) is None:
        return ""
    slope = 1 - 8 * (seal["vs_m_s"] / seal["vp_m_s"]) ** 2
    axes.axline((0, 0), slope=slope, color="0.2", lw=1, ls="--", label="background trend")
    return (
        f" The background trend, B = {number(slope)}·A, is where an interface plots if Vp/Vs stays that of "
        "the rock above the target."
    )
