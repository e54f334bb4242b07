"""Sections and maps of a survey that has wells and horizons."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patheffects import withStroke

from ._gathers import TIME_LABEL
from ._plots import section

_COLOURS = "viridis"
HALO = [withStroke(linewidth=2, foreground="white")]
# A grid emptier than this, such as one crooked line, is drawn as points.
_LEAST_FILL = 0.05
_AROUND_S = 0.025


def draw_section(
    figure: Any, axes: Any, frame: Mapping[str, Any], values: Any, label: str | None, **options: Any
) -> None:
    """Values by (trace, sample) under the horizons and wells of `frame`.

    `label` is that of the colour bar; None for no bar. The option `limit` gives seismic colours.
    """
    along, time_s = frame["along"], frame["time_s"]
    options = options if "limit" in options else {"cmap": _COLOURS} | options
    if len(along) > 2 and np.ptp(along) > 0:
        # Traces may be missing or unevenly spaced, so each column of the image takes the nearest.
        even = np.linspace(along[0], along[-1], 2 * len(along) - 1) + 1e-6 * np.diff(along).max()
        image = section(
            axes, values[np.searchsorted((along[1:] + along[:-1]) / 2, even)], even, time_s, **options
        )
    else:
        image = section(axes, values, along, time_s, **options)
    if label is not None:
        figure.colorbar(image, ax=axes, label=label, pad=0.02)
    axes.set_autoscale_on(False)
    for horizon in frame["horizons_s"].T:
        axes.plot(along, horizon, color="black", lw=0.6)
    for name, path in zip(frame["well_names"], well_paths(frame), strict=True):
        axes.plot(path, time_s, color="black", lw=0.8, ls="--")
        axes.annotate(
            str(name), (path[0], time_s[0]), (3, -3), textcoords="offset points", va="top", path_effects=HALO
        )
    axes.set(xlabel=str(frame["along_label"]), ylabel=TIME_LABEL)
    axes.label_outer()


def well_paths(frame: Mapping[str, Any]) -> Any:
    """By (well, sample), where each lies along the section. Earlier runs kept one place for each."""
    if "well_paths" in frame:
        return frame["well_paths"]
    return np.repeat(frame["well_along"][:, None], len(frame["time_s"]), axis=1)


def draw_logs(axes: Any, frame: Mapping[str, Any], logs: Mapping[str, Any], **scale: Any) -> None:
    """Each well's values by sample, as a strip in the section's own colours."""
    half = np.ptp(frame["along"]) / 90
    for name, path in zip(frame["well_names"], well_paths(frame), strict=True):
        values, time_s = np.asarray(logs.get(str(name), ()), float), frame["time_s"]
        if len(values) == len(time_s):
            edges = np.c_[path - half, path + half]
            strip = np.ma.masked_invalid(values[:-1, None])
            axes.pcolormesh(
                edges, np.c_[time_s, time_s], strip, cmap=_COLOURS, zorder=2.5, rasterized=True, **scale
            )
            axes.plot(edges, time_s, color="black", lw=0.5, zorder=2.6)


def target_range(frame: Mapping[str, Any], *arrays: Any) -> dict[str, float]:
    """`colour_range` in and just around the reservoir interval, so that compaction does not wash it out."""
    ends = frame.get("target_s", frame["horizons_s"])
    ends, time_s = ends if ends.size else frame["horizons_s"], frame["time_s"]
    if not ends.size:
        return colour_range(*arrays)
    near = (time_s >= ends.min(axis=1, keepdims=True) - _AROUND_S) & (
        time_s <= ends.max(axis=1, keepdims=True) + _AROUND_S
    )
    return colour_range(*(array[near] for array in arrays) if near.any() else arrays)


def draw_map(
    figure: Any, axes: Any, rows: pd.DataFrame, column: str, label: str, wells: pd.DataFrame, **options: Any
) -> None:
    """A column of a table with a row for each trace: a map, or a profile if the survey is a line.

    `wells` has the same columns of position, and `well`.
    """
    if "distance_m" in rows:
        rows = rows.sort_values("distance_m")
        axes.plot(rows["distance_m"], rows[column], color="black", lw=1)
        if "vmin" in options and options["vmax"] > options["vmin"]:
            room = 0.05 * (options["vmax"] - options["vmin"])
            low, high = min(options["vmin"], rows[column].min()), max(options["vmax"], rows[column].max())
            axes.set_ylim(low - room, high + room)
        for well in wells.itertuples():
            axes.axvline(well.distance_m, color="0.5", lw=0.8, ls="--")
            axes.text(well.distance_m, 0.98, f" {well.well}", va="top", transform=axes.get_xaxis_transform())
        axes.set(xlabel="Distance (m)", ylabel=label)
        return
    options = {"cmap": _COLOURS} | options
    (crosslines, across), (inlines, up) = (
        np.unique(rows[name], return_inverse=True) for name in ("crossline", "inline")
    )
    if len(rows) >= _LEAST_FILL * len(crosslines) * len(inlines):
        grid = np.full((len(inlines), len(crosslines)), np.nan)
        grid[up, across] = rows[column]
        image = axes.pcolormesh(crosslines, inlines, grid, shading="nearest", rasterized=True, **options)
    else:
        image = axes.scatter(rows["crossline"], rows["inline"], s=4, c=rows[column], **options)
    figure.colorbar(image, ax=axes, label=label, pad=0.02)
    for well in wells.itertuples():
        place = well.crossline, well.inline
        axes.plot(*place, "o", color="white", mec="black", ms=5)
        axes.annotate(well.well, place, (4, 3), textcoords="offset points", path_effects=HALO)
    axes.set(xlabel="Crossline", ylabel="Inline")


def colour_range(*arrays: Any) -> dict[str, float]:
    """`vmin` and `vmax` that several panels can share, leaving out the rarest values."""
    values = np.concatenate([np.ravel(array) for array in arrays])
    values = values[np.isfinite(values)]
    low, high = np.percentile(values, [0.5, 99.5]) if values.size else (0, 1)
    return {"vmin": float(low), "vmax": float(high)}
