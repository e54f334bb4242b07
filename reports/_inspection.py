"""The picture of `avostudy inspect`. It is drawn from panels, each a dict with a `kind`.

| Kind | Holds |
|---|---|
| `track` | `lines` of (name, values, depth); perhaps `flagged` samples, `bands` of (top, base, name), `log` |
| `curve` | `lines` of (name, x, y); perhaps `dots` |
| `map` | `x` and `y`; perhaps `values` with their `label`, and `marked` points |
| `tops` | `names` and `depths` |
| `traces` | `samples` by (trace, sample), their `labels`, the vertical `axis`, and a `title` |

Any may have `x_label` and `y_label`, `down` for a vertical axis that grows downward, and `to_scale`.
"""

import io
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator
from scipy.optimize import isotonic_regression

from ._style import FLUID_COLOURS, OTHER_COLOURS, SEISMIC, STYLE, log_axis, peak

Panel = Mapping[str, Any]
_LINE_COLOURS = (OTHER_COLOURS[0], FLUID_COLOURS["brine"], FLUID_COLOURS["oil"], *OTHER_COLOURS[1:])
_FLAG_COLOUR, _BAND_COLOUR = FLUID_COLOURS["gas"], OTHER_COLOURS[1]
_MOST_GRID_CELLS, _MOST_DOTS = 4_000_000, 100_000


def picture(title: str, panels: Sequence[Panel], software: str) -> bytes:
    """As a PNG file that names the `software`."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure, axes = _layout(panels)
        figure.suptitle(textwrap.fill(title, int(11 * figure.get_figwidth())))
        traces = [panel["samples"] for panel in panels if panel["kind"] == "traces"]
        shared = {"limit": _clip_level(traces), "is_narrow": len(traces) > 1}
        for own, panel in zip(axes, panels, strict=True):
            _DRAWERS[panel["kind"]](own, {**panel, **shared})
            own.set(xlabel=panel.get("x_label", ""), ylabel=panel.get("y_label", ""))
            if panel.get("down"):
                own.yaxis.set_inverted(True)
            if panel.get("to_scale"):
                own.set_aspect("equal", adjustable="datalim")
        if panels[0]["kind"] == "track":
            _finish_tracks(figure, axes, panels)
        if images := [
            own for own, panel in zip(axes, panels, strict=True) if panel["kind"] == "traces" and own.images
        ]:
            figure.colorbar(images[0].images[0], ax=images, label="Amplitude", aspect=35, pad=0.02)
        content = io.BytesIO()
        figure.savefig(content, format="png", dpi=130, metadata={"Software": software})
    return content.getvalue()


def _layout(panels: Sequence[Panel]) -> tuple[Figure, list[Any]]:
    count, kind = len(panels), panels[0]["kind"]
    if kind == "track":
        figure = Figure(figsize=(max(1.55 * count + 1, 6), 9), layout="constrained")
        return figure, list(figure.subplots(1, count, sharey=True, squeeze=False)[0])
    if kind == "traces":
        figure = Figure(figsize=(12.5, 7), layout="constrained")
        wide = sum(panel["kind"] == "traces" for panel in panels)
        sides = figure.add_gridspec(1, 2, width_ratios=(2.6, 1))
        grids = sides[0].subgridspec(1, wide), sides[1].subgridspec(max(count - wide, 2), 1)
        return figure, [figure.add_subplot(grids[i >= wide][i - wide * (i >= wide)]) for i in range(count)]
    height = min(max(0.19 * len(panels[0].get("names", ())), 5.5), 20)
    figure = Figure(figsize=(max(4.2 * count, 7.5), height), layout="constrained")
    return figure, list(figure.subplots(1, count, squeeze=False)[0])


def _lines(axes: Any, panel: Panel, width: float) -> None:
    for (name, x, y), colour in zip(panel["lines"], _LINE_COLOURS, strict=False):
        has_dots = len(x) < 30 or (panel.get("dots") and len(x) < 400)
        axes.plot(x, y, color=colour, lw=width, marker="o" if has_dots else "", ms=2.5, label=name or None)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)


def _curve(axes: Any, panel: Panel) -> None:
    _lines(axes, panel, 1.2)
    if panel["lines"][0][0]:
        axes.legend()


def _track(axes: Any, panel: Panel) -> None:
    _lines(axes, panel, 0.6)
    if panel["lines"][0][0]:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), borderaxespad=0, handlelength=1.2)
    for values, depth in panel.get("flagged", ()):
        axes.plot(values, depth, ".", color=_FLAG_COLOUR, ms=2.5)
    for top, base, name in panel.get("bands", ()):
        shade = to_rgba(_BAND_COLOUR, 0.4 if name.endswith("pay") else 0.14)
        axes.axhspan(top, base, facecolor=shade, edgecolor=_BAND_COLOUR, lw=0.7)
    if panel.get("log"):
        log_axis(axes.xaxis)
        low, high = np.log10(axes.get_xlim())
        powers = np.arange(np.ceil(low), high, max((high - low) // 2, 1))
        axes.set_xticks(
            10**powers
            if len(powers) > 1
            else [float(f"{10**p:.2g}") for p in np.linspace(low, high, 5)[[1, 3]]]
        )
    else:
        axes.xaxis.set_major_locator(MaxNLocator(3))
        # A few wild samples run off the track, so that they do not flatten the rest.
        values = np.concatenate([values[np.isfinite(values)] for _, values, _ in panel["lines"]])
        low, high = np.percentile(values, [2, 98]) if len(values) else (0, 0)
        if reach := high - low:
            left, right = max(values.min(), low - reach), min(values.max(), high + reach)
            axes.set_xlim(left - 0.05 * reach, right + 0.05 * reach)
    axes.tick_params(axis="x", labelsize=8)


def _finish_tracks(figure: Figure, axes: Sequence[Any], panels: Sequence[Panel]) -> None:
    depth = panels[0]["lines"][0][2]
    top, base = np.nanmin(depth), np.nanmax(depth)
    axes[0].set_ylim(base + 0.01 * (base - top or 1), top - 0.01 * (base - top or 1))
    for own in axes:
        own.set_xlabel(textwrap.fill(own.get_xlabel()[:54], 19))
        own.label_outer()
    bands = sorted(band for band in panels[0].get("bands", ()) if band[2])
    middles = np.array([(band[0] + band[1]) / 2 for band in bands])
    for band, place in zip(bands, _spread(middles, 0.018 * (base - top)), strict=True):
        axes[-1].text(1.04, place, band[2], transform=axes[-1].get_yaxis_transform(), va="center")
    notes = (
        ["Shaded: the zones that the logs suggest." if bands else "Shaded: your zone."]
        if panels[0].get("bands")
        else []
    )
    if any(len(depth) for panel in panels for _, depth in panel.get("flagged", ())):
        notes.append("Red: samples that are flagged as unsound.")
    if notes:
        figure.supxlabel(" ".join(notes), fontsize=9)


def _spread(places: Any, gap: float) -> Any:
    """Ascending places, moved apart to at least `gap`, and as little as can be."""
    steps = gap * np.arange(len(places))
    return isotonic_regression(places - steps).x + steps if len(places) else places


def _tops(axes: Any, panel: Panel) -> None:
    depths, names = panel["depths"], panel["names"]
    axes.hlines(depths, 0, 0.25, color=_LINE_COLOURS[0], lw=1)
    every = -(-len(depths) // 90)
    reach = np.ptp(depths) or 100.0
    places = _spread(depths[::every], reach * 0.2 / axes.figure.get_figheight())
    for name, depth, place in zip(names[::every], depths[::every], places, strict=True):
        axes.plot([0.25, 0.35], [depth, place], color="0.6", lw=0.6)
        axes.text(0.36, place, f"{name[:45]}, {depth:.6g} m", va="center", fontsize=8)
    axes.set(xlim=(0, 1), xticks=[])
    axes.spines["bottom"].set_visible(False)
    axes.yaxis.set_inverted(True)


def _map(axes: Any, panel: Panel) -> None:
    x, y, values = panel["x"], panel["y"], panel.get("values")
    (columns, column), (rows, row) = (np.unique(side, return_inverse=True) for side in (x, y))
    cells, every = len(columns) * len(rows), -(-len(x) // _MOST_DOTS)
    if values is None:
        axes.plot(x[::every], y[::every], ".", color="0.6", ms=3 if len(x) < 2000 else 1.5)
    elif min(len(columns), len(rows)) > 1 and cells <= min(4 * len(x), _MOST_GRID_CELLS) and len(x) > 200:
        grid = np.full((len(rows), len(columns)), np.nan)
        grid[row, column] = values
        axes.figure.colorbar(axes.pcolormesh(columns, rows, grid, shading="nearest"), label=panel["label"])
    else:
        size = float(np.clip(60_000 / len(x), 2, 30))
        dots = axes.scatter(x[::every], y[::every], size, values[::every], lw=0)
        axes.figure.colorbar(dots, label=panel["label"])
    if "marked" in panel:
        axes.plot(*panel["marked"], "o", color=_FLAG_COLOUR, ms=4 if len(panel["marked"][0]) < 10 else 1.5)
        axes.set_title("Red: the traces shown")
    axes.ticklabel_format(style="plain")
    axes.xaxis.set_major_locator(MaxNLocator(3 if np.abs(x).max() > 1e4 else 5))


def _traces(axes: Any, panel: Panel) -> None:
    samples, labels, axis = panel["samples"], panel["labels"], panel["axis"]
    half = (axis[-1] - axis[0]) / max(len(axis) - 1, 1) / 2 or 1e-3
    axes.set_title(panel["title"])
    if len(samples) == 1:
        axes.plot(samples[0], axis, color="black", lw=0.7)
        axes.fill_betweenx(axis, np.maximum(samples[0], 0), color="black", lw=0)
        axes.set_ylim(axis[-1] + half, axis[0] - half)
        return
    # Repeating the traces keeps their edges sharp, while the image is still smoothed down the time axis.
    wide = np.repeat(samples, max(600 // len(samples), 1), axis=0)
    edges = -0.5, len(samples) - 0.5, axis[-1] + half, axis[0] - half
    axes.imshow(wide.T, cmap=SEISMIC, vmin=-panel["limit"], vmax=panel["limit"], extent=edges)
    axes.xaxis.set_major_locator(MaxNLocator(3 if panel["is_narrow"] else 6, integer=True))
    axes.tick_params(labelleft=bool(panel["y_label"]))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda k, _: f"{labels[int(k)]:.0f}".replace("-", "−") if 0 <= k < len(labels) else "")
    )


def _clip_level(arrays: Sequence[Any]) -> float:
    values = np.concatenate([np.ravel(array) for array in arrays]) if arrays else np.zeros(0)
    return peak(values[values != 0], 98)


_DRAWERS = {"track": _track, "curve": _curve, "map": _map, "tops": _tops, "traces": _traces}
