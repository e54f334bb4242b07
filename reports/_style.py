"""One look for every figure."""

import io
import re
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import cycler  # type: ignore[attr-defined]
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

# Okabe and Ito's colour-blind-safe palette. The first three are kept for brine, oil and gas.
FLUID_COLOURS = {"brine": "#0072B2", "oil": "#009E73", "gas": "#D55E00"}
OTHER_COLOURS = ("#000000", "#E69F00", "#CC79A7", "#56B4E9", "#777777", "#882255", "#999933", "#332288")
# Positive amplitudes, which are rises in impedance at normal polarity, are blue.
SEISMIC = "RdBu"
_UNNAMED = re.compile(r"_?|_(child|container)\d+|_nolegend_")

STYLE: dict[str, Any] = {
    # A name such as $x_$ is the user's text, not a formula. Write Greek letters and powers as Unicode.
    "text.parse_math": False,
    "text.usetex": False,
    # Text in an SVG stays text, which can be edited and is quicker to write.
    "svg.fonttype": "none",
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=OTHER_COLOURS),
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "image.cmap": "cividis",
    "image.aspect": "auto",
}


def fluid_colours(fluids: Sequence[str]) -> dict[str, str]:
    spare = cycle(
        [
            *OTHER_COLOURS[1:4],
            *(c for name, c in FLUID_COLOURS.items() if name not in fluids),
            *OTHER_COLOURS[4:],
        ]
    )
    return {fluid: FLUID_COLOURS.get(fluid) or next(spare) for fluid in fluids}


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a figure by itself only once pyplot has been used."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def panels(
    count: int = 1, columns: int = 3, *, height: float = 3.2, width: float = 9.5, **shared: Any
) -> tuple[Figure, list[Any]]:
    """A figure and its `count` axes, in rows of `columns`. `height` is that of a row, in inches."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = _NotebookFigure(figsize=(width, height * rows), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).ravel())
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def legend_above(figure: Figure, most_columns: int = 5) -> None:
    """One legend for the whole figure, where it can cover no data."""
    entries: dict[str, Any] = {}
    handlers = Legend.get_default_handler_map()
    for axes in figure.axes:
        # Matplotlib's own list would drop a user's name that starts with an underscore.
        handles: list[Any] = [*axes.get_children(), *axes.containers]
        for handle in handles:
            label = str(handle.get_label() or "")
            if not _UNNAMED.fullmatch(label) and Legend.get_legend_handler(handlers, handle):
                entries.setdefault(label, handle)
    if entries:
        figure.legend(
            list(entries.values()),
            list(entries),
            loc="outside upper center",
            ncols=min(len(entries), most_columns),
        )


def log_axis(axis: Axis, base: int = 10) -> None:
    """A logarithmic axis with plain numbers, since formulas are switched off."""
    getattr(axis.axes, f"set_{axis.axis_name}scale")("log", base=base)  # type: ignore[attr-defined]
    if base == 10:
        axis.set_major_locator(LogLocator(subs=(1, 3)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def peak(values: Any, percentile: float = 100) -> float:
    """A positive limit for a colour scale or a wiggle gain, even if the values are all zero or undefined."""
    finite = np.abs(np.asarray(values)[np.isfinite(values)])
    return float(np.percentile(finite, percentile) or finite.max() or 1) if finite.size else 1.0
