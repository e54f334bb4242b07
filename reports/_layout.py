"""Placing a figure's parts once, for all the formats in which it is saved.

Matplotlib finds each axis's ticks a dozen times over, and measures each panel twice. Neither changes unless
the panel does, so the answers are kept. If a later Matplotlib renames what is wrapped, this is only slower.
"""

from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox


def fix_layout(figure: Figure) -> None:
    """Nothing may be added to the figure afterwards."""
    FigureCanvasAgg(figure)
    for axes in figure.axes:
        if hasattr(axes.xaxis, "_update_ticks"):
            _keep_ticks(axes.xaxis)
            _keep_ticks(axes.yaxis)
            _keep_margins(axes)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        # With even a placeholder for an engine, savefig would draw the figure twice.
        figure._layout_engine = None  # type: ignore[attr-defined]


def _keep_ticks(axis: Any) -> None:
    find = axis._update_ticks
    kept: dict[tuple[float, ...], Any] = {}

    def ticks() -> Any:
        state = (*axis.get_view_interval(), *axis.axes.get_position().size)
        if state not in kept:
            kept.clear()
            kept[state] = find()
        return kept[state]

    axis._update_ticks = ticks


def _keep_margins(axes: Any) -> None:
    """Those of a panel whose shape is free stay the same while its tick labels do."""
    if axes.get_aspect() != "auto" or axes.get_axes_locator() or axes.child_axes:
        return
    measure, kept = axes.get_tightbbox, {}

    def extent(*arguments: Any, **options: Any) -> Any:
        state = tuple(
            tick.label1.get_text() for axis in (axes.xaxis, axes.yaxis) for tick in axis._update_ticks()
        )
        if state not in kept:
            if (found := measure(*arguments, **options)) is None:
                return None
            kept[state] = found.get_points() - axes.bbox.get_points()
        return Bbox(axes.bbox.get_points() + kept[state])

    axes.get_tightbbox = extent
