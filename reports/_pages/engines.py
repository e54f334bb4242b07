"""Convolution against the full wave."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, number
from ._avo_displays import TERMS

_DASHES = {"convolution": "--", "fullwave": "-"}
_LABELS = {"convolution": "convolution", "fullwave": "full wave"}
# Under this, a term is too near zero for a percentage to mean much.
_NEAR_ZERO = 0.005
_NOTABLE, _MOST_NAMED = 0.05, 3


def add_to(page: Page, run: Run) -> None:
    everywhere = run.table("engine_comparison")
    here = everywhere[everywhere["is_reference"]]
    has_line, by_thickness = len(everywhere) > len(here), run.config["study"]["name"] == "tuning"
    x = number(here["x_m"].iloc[0], 4)
    where = "" if not has_line else f" for a bed of {x} m" if by_thickness else f" at x = {x} m"
    page.finding(
        _finding(here, where) + _elsewhere(run, everywhere, "thicknesses" if by_thickness else "positions"),
        "caveat",
    )
    page.heading("Convolution against the full wave")
    page.text(
        "Convolution has primaries only, and one angle at every interface. The full wave adds refraction, "
        "transmission loss, interbed multiples and converted waves. Both are flat angle gathers without "
        "noise or processing, on the angles at which neither is post-critical."
    )
    figure, axes = panels(3 if has_line else 1, width=9.5 if has_line else 6, height=3.6)
    for fluid in run.fluids:
        for engine, dashes in _DASHES.items():
            style: dict[str, Any] = {"color": run.colour(fluid), "ls": dashes}
            picks = run.table("engine_amplitudes", fluid=fluid, engine=engine)
            label = fluid if engine == "fullwave" else None
            axes[0].plot(picks["angle_deg"], picks["amplitude"], label=label, **style)
            rows = run.table("engine_comparison", fluid=fluid, engine=engine)
            for panel, (name, title) in zip(axes[1:], TERMS.items(), strict=False):
                panel.plot(rows["x_m"], rows[name], **style)
                panel.set(xlabel="True thickness (m)" if by_thickness else "x (m)", ylabel=title)
    for engine, dashes in _DASHES.items():
        axes[0].plot([], [], dashes, color="0.2", label=_LABELS[engine])
    axes[0].set(xlabel="Angle of incidence (°)", ylabel="Amplitude")
    legend_above(figure)
    line = f"{where}, and A and B across the model" if has_line else ""
    page.figure("engines", figure, f"Amplitudes at the top of the target by each engine{line}.")
    shown = here[["fluid", "engine", "intercept", "gradient", "avo_class"]]
    page.table(shown.round(6), f"Intercept, gradient and class by each engine{where}")


def _finding(here: pd.DataFrame, where: str) -> str:
    convolved, full = (here[here["engine"] == engine].set_index("fluid") for engine in _DASHES)
    parts = []
    for name, letter in zip(TERMS, "AB", strict=True):
        gaps = (convolved[name] - full[name]).abs().dropna()
        if gaps.empty:
            return "Too few angles are under a critical angle to compare convolution with the full wave."
        # The largest gap may be a bright fluid's, and a small share of it.
        shares = (
            (gaps / full[name].abs().where(full[name].abs() >= _NEAR_ZERO)).dropna().nlargest(_MOST_NAMED)
        )
        fluids = dict.fromkeys([*shares[shares >= min(_NOTABLE, shares.max())].index, gaps.idxmax()])
        each = (f"{_share(convolved.at[fluid, name], full.at[fluid, name])} with {fluid}" for fluid in fluids)
        parts.append(
            f"under 0.0001 in {letter}"
            if gaps.max() < 1e-4
            else f"up to {number(gaps.max(), 2)} in {letter} ({listing(each)})"
        )
    changed = (convolved["avo_class"] != full["avo_class"]).any()
    return (
        f"Convolution differs from the full wave{where} by {' and '.join(parts)}, which changes "
        f"{'a' if changed else 'no'} class."
    )


def _share(convolved: float, full: float) -> str:
    if abs(full) < _NEAR_ZERO:
        return f"{number(convolved, 2)} for {number(full, 2)}"
    if convolved * full < 0:
        return "the wrong sign"
    excess = convolved / full - 1
    return f"{number(100 * abs(excess), 2)}% too {'strong' if excess > 0 else 'weak'}"


def _elsewhere(run: Run, everywhere: pd.DataFrame, places: str) -> str:
    classes = [everywhere.loc[everywhere["engine"] == engine, "avo_class"].to_numpy() for engine in _DASHES]
    differs = np.not_equal(*classes).reshape(len(run.fluids), -1).any(axis=0)
    if differs.size == 1 or not differs.any():
        return ""
    x = everywhere["x_m"].to_numpy()[: differs.size][differs]
    span = " to ".join(dict.fromkeys(number(value) for value in (x.min(), x.max())))
    return f" A class differs at {differs.sum()} of {differs.size} {places} ({span} m)."
