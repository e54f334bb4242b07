"""The user's crossplot zones: as outlines, and as colours on sections and maps."""

from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap

from ._run import Run

_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#882255", "#999933")


def zones_of(run: Run) -> dict[str, dict[str, Any]]:
    """Each with its `x`, `y`, `points` and `colour`."""
    given = run.config["study"].get("crossplot_zones") or {}
    return {
        name: zone | {"colour": colour} for (name, zone), colour in zip(given.items(), _COLOURS, strict=False)
    }


def crossplot_pairs(run: Run) -> list[tuple[str, str]]:
    return list(dict.fromkeys((zone["x"], zone["y"]) for zone in zones_of(run).values()))


def draw_outlines(axes: Any, run: Run, x: str, y: str) -> None:
    for name, zone in zones_of(run).items():
        if (zone["x"], zone["y"]) == (x, y):
            corners = np.transpose(zone["points"])
            axes.fill(*corners, color=zone["colour"], alpha=0.25, lw=0, label=name)
            axes.fill(*corners, fill=False, color=zone["colour"], lw=1.2)
    axes.set(xlabel=run.label(x), ylabel=run.label(y))
    axes.locator_params(nbins=5)


def zone_colours(run: Run) -> dict[str, Any]:
    """For an image of zone numbers, in which 0 is clear."""
    colours = ["none", *(zone["colour"] for zone in zones_of(run).values())]
    return {"cmap": ListedColormap(colours), "vmin": -0.5, "vmax": len(colours) - 0.5}
