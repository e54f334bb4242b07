"""How the BSR's amplitude changes with angle: its gathers, sections and crossplot."""

from typing import Any

import numpy as np

from .._page import Page
from .._plots import class_crossplot, section, wiggles
from .._run import Run
from .._style import SEISMIC, legend_above, panels, peak
from .._words import number, sentence

_EVENTS = {"seafloor": "Seafloor", "bsr": "BSR"}
_SEAFLOOR_COLOUR = "#56B4E9"
# The largest amplitude spans this many trace spacings.
_OVERLAP = 1.15
# An event this many standard deviations from the trend is off it.
_APART = 2


def along_line(axes: Any, arrays: dict[str, Any], name: str, limit: float, **options: Any) -> Any:
    axes.set_xlabel("Distance (km)")
    return section(axes, arrays[name], arrays["distance_m"] / 1000, arrays["time_s"], limit, **options)


def add_avo(page: Page, run: Run, fluid: str, index: int) -> None:
    """A folder of an earlier release has only the stacks and A·B."""
    if run.has(f"bsr_gathers_{index}"):
        _gathers(page, run, fluid, run.arrays(f"bsr_gathers_{index}"))
    _sections(page, run, fluid, run.arrays(f"bsr_{index}"))
    if run.has(f"bsr_crossplot_{index}"):
        _crossplot(page, run, fluid, run.arrays(f"bsr_crossplot_{index}"))


def _gathers(page: Page, run: Run, fluid: str, stored: dict[str, Any]) -> None:
    figure, (*gathers, curves) = panels(3, height=3.6)
    angles, lag_ms = stored["angle_deg"], 1000 * stored["lag_s"]
    limit, every = peak([stored[name] for name in _EVENTS]) / _OVERLAP, -(-len(angles) // 24)
    colours = _SEAFLOOR_COLOUR, run.colour(fluid)
    for axes, (name, title), colour in zip(gathers, _EVENTS.items(), colours, strict=True):
        wiggles(axes, stored[name][::every], angles[::every], lag_ms, limit, "0.25")
        axes.axhline(0, color=colour, lw=1.2, zorder=0)
        axes.set(title=title, xlabel="Angle (°)", ylabel="Time after the pick (ms)")
        on_pick = stored[name][:, len(lag_ms) // 2]
        curves.plot(angles, np.where(on_pick != 0, on_pick, np.nan), "o-", color=colour, ms=3, label=title)
    curves.axhline(0, color="0.4", lw=0.6)
    curves.set(title="On the picks", xlabel="Angle (°)", ylabel="Amplitude")
    legend_above(figure)
    page.figure(
        f"bsr_gathers_{fluid}",
        figure,
        f"The mean of {stored['cdps']} angle gathers around CDP {stored['cdp']}, at the seafloor and at the "
        f"BSR. Peaks are filled, and a trace spacing is an amplitude of {number(limit, 2)} in both. The "
        "scale is that of reflection coefficients under the seafloor.",
    )


def _sections(page: Page, run: Run, fluid: str, arrays: dict[str, Any]) -> None:
    attributes = {name: label for name, label in (("product", "A·B"), ("sum", "A + B")) if name in arrays}
    figure, axes = panels(2 + len(attributes), 2, height=3.3, sharex=True, sharey=True)
    limit = peak(np.r_[arrays["near"], arrays["far"]], 99.9)
    for panel, name in zip(axes, ("near", "far"), strict=False):
        image = along_line(panel, arrays, name, limit)
        low, high = run.facts["bsr"]["stacks_deg"][name]
        panel.set_title(f"{sentence(name)} stack, {number(low)}–{number(high)}°")
        figure.colorbar(image, ax=panel, label="Reflection coefficient")
    for panel, (name, label) in zip(axes[2:], attributes.items(), strict=True):
        colours = f"{SEISMIC}_r" if name == "product" else SEISMIC
        image = along_line(panel, arrays, name, peak(arrays[name], 99.8), cmap=colours)
        figure.colorbar(image, ax=panel, label=label)
        panel.set_title("Intercept times gradient" if name == "product" else "Intercept plus gradient")
    for panel in axes[: len(axes) - 2]:
        panel.set_xlabel("")
    for panel in axes[::2]:
        panel.set_ylabel("Two-way time (s)")
    total = " A + B follows the change in Poisson's ratio, and is negative (red) at the top of gas."
    page.figure(
        f"bsr_avo_{fluid}",
        figure,
        "Near and far stacks on one scale. A·B is positive (red) where an event brightens with angle."
        f"{total if 'sum' in attributes else ''} The gradient is left out where the range of angles falls "
        "short, as at the ends of a line.",
    )


def _crossplot(page: Page, run: Run, fluid: str, stored: dict[str, Any]) -> None:
    figure, (axes,) = panels(1, height=4.6, width=6.5)
    points = np.concatenate([stored[name] for name in ("strata", *_EVENTS)], axis=1)
    class_crossplot(axes, peak(points[0], 99.7), peak(points[1], 99.7), run.config["avo"]["near_zero"])
    axes.plot(*stored["strata"], ".", color="0.35", ms=2, mew=0, alpha=0.5, label="Strata")
    for (name, label), colour in zip(_EVENTS.items(), (_SEAFLOOR_COLOUR, run.colour(fluid)), strict=True):
        axes.plot(*stored[name], "o", color=colour, ms=3, mew=0, alpha=0.7, label=label)
    slope, spread = float(stored["slope"]), float(stored["spread"])
    caption = "A and B of the strata's samples, and of the seafloor and the BSR at each CDP."
    if np.isfinite(slope):
        a = np.array(axes.get_xlim())
        axes.plot(a, slope * a, "k--", lw=1, label="Background trend")
        axes.fill_between(
            a, slope * a - _APART * spread, slope * a + _APART * spread, color="k", alpha=0.07, lw=0
        )
        caption += (
            f" The trend of the strata is B = {number(slope, 2)}·A, shaded to {_APART} standard deviations. "
            "Noise steepens it where they are faint."
        )
        if np.isfinite(
            gap := (run.metric(fluid, "gradient") - slope * run.metric(fluid, "intercept")) / spread
        ):
            side = "under" if gap < 0 else "above"
            caption += (
                f" The BSR lies {number(abs(gap), 2)} of them {side} it."
                if abs(gap) > _APART
                else " The BSR lies within it."
            )
    legend_above(figure)
    page.figure(f"bsr_crossplot_{fluid}", figure, caption)
