"""Drawings that several studies share."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from ._style import SEISMIC

_CLASS_SHADES = {"I": "#f4f4f4", "IIp": "#dcdcdc", "II": "#cacaca", "III": "#ececec", "IV": "#dfdfdf"}


def wiggles(
    axes: Any, traces: Any, positions: Any, vertical: Any, limit: float, colour: str = "black"
) -> None:
    """Traces by (trace, sample) with their peaks filled. An amplitude of `limit` spans one trace spacing."""
    spacing = np.median(np.diff(positions)) if len(positions) > 1 else 1.0
    lines, fills = [], []
    for trace, position in zip(np.nan_to_num(traces), positions, strict=True):
        x = position + trace / limit * spacing
        lines.append(np.column_stack([x, vertical]))
        fills.append(
            np.column_stack(
                [
                    np.r_[position, np.maximum(x, position), position],
                    np.r_[vertical[0], vertical, vertical[-1]],
                ]
            )
        )
    axes.add_collection(PolyCollection(fills, facecolors=colour, edgecolors="none"))
    axes.add_collection(LineCollection(lines, colors="black", linewidths=0.5))
    axes.set(
        xlim=(positions[0] - 1.2 * spacing, positions[-1] + 1.2 * spacing), ylim=(vertical[-1], vertical[0])
    )


def section(
    axes: Any, traces: Any, positions: Any, vertical: Any, limit: float | None = None, **options: Any
) -> Any:
    """An image of evenly spaced traces by (trace, sample). With `limit`, in seismic colours."""
    if limit is not None:
        options = {"cmap": SEISMIC, "vmin": -limit, "vmax": limit} | options
    half_x, half_v = (
        np.ptp(axis) / (2 * len(axis) - 2) if len(axis) > 1 else 0.5 for axis in (positions, vertical)
    )
    half_x *= -1 if positions[-1] < positions[0] else 1
    extent = (positions[0] - half_x, positions[-1] + half_x, vertical[-1] + half_v, vertical[0] - half_v)
    return axes.imshow(np.transpose(traces), extent=extent, **options)


def class_crossplot(axes: Any, intercepts: Any, gradients: Any, near_zero: float, sign: int = 1) -> None:
    """Axes of A against B that hold the given points, with the AVO classes shaded. `sign` is the polarity."""
    a, b = (
        1.25 * max(np.nanmax(np.abs(np.r_[np.ravel(v), 0])), least)
        for v, least in ((intercepts, 3 * near_zero), (gradients, 0.02))
    )
    a = a or 0.02
    regions = {
        "I": (near_zero, a, -b),
        "IIp": (0, near_zero, -b),
        "II": (-near_zero, 0, -b),
        "III": (-a, -near_zero, -b),
        "IV": (-a, -near_zero, b),
    }
    for name, (left, right, edge) in regions.items():
        axes.fill_between(
            [sign * left, sign * right], 0, sign * edge, color=_CLASS_SHADES[name], lw=0, zorder=0
        )
        if right - left > a / 25:
            # The two narrow classes would collide on one line.
            height = sign * edge * (0.82 if name == "IIp" else 0.94)
            axes.text(sign * (left + right) / 2, height, name, ha="center", va="center", color="0.3")
    axes.axhline(0, color="0.4", lw=0.6, zorder=1)
    axes.axvline(0, color="0.4", lw=0.6, zorder=1)
    axes.set(xlim=(-a, a), ylim=(-b, b), xlabel="Intercept A", ylabel="Gradient B")
