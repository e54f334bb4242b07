"""A sweep's metrics against its keys: curves for one, heat maps for two, and small multiples for more."""

from itertools import cycle, islice
from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._style import OTHER_COLOURS, SEISMIC, legend_above, log_axis, panels, peak
from .._words import listing, number, sentence
from ._sweep_grid import Grid, SweptAxis, by_job
from ._sweep_verdicts import best_auc, deciding_axis

_MOST_TICKS, _MOST_CELLS_WRITTEN, _MOST_PANELS, _MOST_FLUIDS = 12, 100, 16, 6
_LONGEST_TICK = 28
# Less than this is the sampling's own scatter.
_LEAST_AUC_RANGE = 0.02
_MARKERS = "osD^vP*X"


def metric_label(run: Run, metrics: pd.DataFrame, name: str) -> str:
    unit = metrics.loc[metrics["metric"] == name, "unit"].iloc[0]
    return run.label(name, unit) if run.is_declared(name) else sentence(run.label(run.words(name), unit))


def lead(page: Page, run: Run, grid: Grid, metrics: pd.DataFrame, names: list[str], fluid: str) -> None:
    """Which key matters most, beside the result that a reader looks for first."""
    values = {name: by_job(metrics, metric=name, fluid=fluid) for name in names}
    scores = (
        by_job(best_auc(run), "auc", fluid=fluid) if run.has("discrimination") else pd.Series(dtype=float)
    )
    if not scores.max() - scores.min() > _LEAST_AUC_RANGE:
        scores = pd.Series()
    curve, label = values[names[0]], metric_label(run, metrics, names[0])
    if len(scores):
        curve, label = scores, f"AUC of {fluid} against {run.baseline}"
    has_bars = len(grid.axes) > 1
    if not has_bars and not len(scores):
        return
    shape: dict[str, Any] = {"width_ratios": [2, 3]} if has_bars else {"width": 6.5}
    figure, axes = panels(1 + has_bars, height=3.5, **shape)
    if has_bars:
        titles = {sentence(run.words(name)): own for name, own in values.items()}
        _swing_bars(axes[0], grid, titles | ({"AUC": scores} if len(scores) else {}))
    axis = deciding_axis(grid, curve)
    lines = list(islice(grid.lines(curve, axis), len(OTHER_COLOURS) + 1))
    for (where, line), colour, marker in zip(lines, OTHER_COLOURS, _MARKERS, strict=False):
        _along(axes[-1], grid.axes[axis], line, color=colour, marker=marker, label=where)
    _name_steps(axes[-1], grid.axes[axis])
    axes[-1].set_ylabel(label)
    if has_bars:
        axes[-1].legend(loc="center left", bbox_to_anchor=(1, 0.5))
    limit = ""
    if len(scores):
        axes[-1].axhspan(0, run.config["discrimination"]["detect_auc"], color="0.93", lw=0, zorder=0)
        axes[-1].set_ylim(min(0.48, scores.min() - 0.02), 1.02)
        limit = f" In the grey, {fluid} cannot reliably be told from {run.baseline}."
    bars = "Left: how far each key moves each result, as a share of the largest move. Right: " * has_bars
    cut = f" Only the first {len(OTHER_COLOURS)} curves are drawn." * (len(lines) > len(OTHER_COLOURS))
    what = "the best attribute's AUC" if len(scores) else f"the {run.words(names[0])}"
    page.figure(
        "sweep_lead",
        figure,
        sentence(f"{bars}{what} with {fluid}, against {grid.axes[axis].words}.{limit}{cut}{_keys(grid)}"),
    )


def _swing_bars(axes: Any, grid: Grid, results: dict[str, pd.Series]) -> None:
    swings = {title: np.nan_to_num(grid.swings(values)) for title, values in results.items()}
    shares = pd.DataFrame({title: swing / (swing.max() or 1) for title, swing in swings.items()})
    shares = shares.loc[shares.sum(axis=1).sort_values(ascending=False).index]
    height = 0.8 / len(results)
    for place, (title, colour) in enumerate(zip(shares, cycle(("#332288", "#56B4E9", "#999999")))):
        y = np.arange(len(shares)) - 0.4 + height * (place + 0.5)
        axes.barh(y, 100 * shares[title], height, color=colour, label=title)
    axes.set_yticks(range(len(shares)), [sentence(grid.axes[n].words)[:_LONGEST_TICK] for n in shares.index])
    axes.set(xlabel="Share of the largest move (%)", ylim=(len(shares) - 0.5, -0.5))
    axes.legend(loc="lower center", bbox_to_anchor=(0.4, 1), ncols=3, columnspacing=0.8, handlelength=1)


def results(page: Page, run: Run, grid: Grid, metrics: pd.DataFrame, names: list[str]) -> None:
    if len(grid.axes) == 1:
        _curves(page, run, grid, metrics, names)
    for name in names if len(grid.axes) > 1 else ():
        rows = metrics[metrics["metric"] == name]
        draw = _heat_maps if len(grid.axes) == 2 else _small_multiples
        draw(page, run, grid, rows, name, metric_label(run, metrics, name))


def _curves(page: Page, run: Run, grid: Grid, metrics: pd.DataFrame, names: list[str]) -> None:
    figure, axes = panels(len(names), 2, height=2.9, width=9.5 if len(names) > 1 else 6.5)
    for panel, name in zip(axes, names, strict=True):
        for fluid, rows in metrics[metrics["metric"] == name].groupby("fluid", sort=False):
            _along(panel, grid.axes[0], next(grid.lines(by_job(rows), 0))[1], **_style(run, str(fluid)))
        _name_steps(panel, grid.axes[0])
        panel.set_ylabel(metric_label(run, metrics, name))
    legend_above(figure)
    page.figure("comparison", figure, f"The leading results against {grid.axes[0].words}.{_keys(grid)}")


def _heat_maps(page: Page, run: Run, grid: Grid, rows: pd.DataFrame, name: str, label: str) -> None:
    across, down = sorted(range(2), key=lambda axis: -len(grid.axes[axis].names))
    shape = len(grid.axes[down].names), len(grid.axes[across].names)
    fluids, values = list(rows["fluid"].unique())[-_MOST_FLUIDS:], rows["value"]
    size: dict[str, Any] = {"height": min(1.5 + 0.35 * shape[0], 4), "width": min(2.5 + 3 * len(fluids), 9.5)}
    figure, axes = panels(len(fluids), sharey=True, **size)
    is_signed = values.min() < 0 < values.max()
    colours = {"cmap": SEISMIC, "vmin": -peak(values), "vmax": peak(values)} if is_signed else {}
    colours = {"vmin": values.min(), "vmax": values.max()} | colours
    for panel, fluid in zip(axes, fluids, strict=True):
        own, cells = by_job(rows, fluid=fluid), np.full(shape, np.nan)
        cells[tuple(grid.steps.loc[own.index, [down, across]].T.to_numpy())] = own
        image = panel.imshow(cells, origin="lower", interpolation="nearest", **colours)
        for (y, x), value in np.ndenumerate(cells) if cells.size <= _MOST_CELLS_WRITTEN else ():
            if np.isfinite(value) and shape[1] * min(len(fluids), 3) <= 21:
                is_dark = np.dot(image.to_rgba(value)[:3], (0.3, 0.6, 0.1)) < 0.5
                text = number(run.shown(name, value, rows["unit"].iloc[0]), 2)
                panel.text(x, y, text, ha="center", va="center", fontsize=7, color="w" if is_dark else "k")
        for ticks, axis in ((panel.xaxis, grid.axes[across]), (panel.yaxis, grid.axes[down])):
            _tick_steps(ticks, axis, most=_MOST_TICKS // 2 if ticks is panel.xaxis else _MOST_TICKS)
        panel.set(title=fluid, xlabel=sentence(grid.axes[across].words))
    axes[0].set_ylabel(sentence(grid.axes[down].words))
    figure.colorbar(image, ax=axes, label=label, aspect=12)
    caption = f"The {run.words(name)} in each job, on one scale. A blank cell has no value."
    page.figure(f"comparison_{name}", figure, caption + _keys(grid))


def _small_multiples(page: Page, run: Run, grid: Grid, rows: pd.DataFrame, name: str, label: str) -> None:
    fluids = list(rows["fluid"].unique())
    axis = deciding_axis(grid, by_job(rows, fluid=fluids[-1]))
    lines = {fluid: dict(grid.lines(by_job(rows, fluid=fluid), axis)) for fluid in fluids}
    settings = list(dict.fromkeys(where for own in lines.values() for where in own))
    drawn, fastest = (
        settings[:_MOST_PANELS],
        len([a for a in grid.axes if a is not grid.axes[axis]][-1].names),
    )
    columns = fastest if fastest == 3 else 4
    figure, axes = panels(len(drawn), columns, height=2.1 if len(drawn) > columns else 2.7, sharey=True)
    for panel, where in zip(axes, drawn, strict=True):
        for fluid in (fluid for fluid in fluids if where in lines[fluid]):
            _along(panel, grid.axes[axis], lines[fluid][where], **_style(run, fluid))
        _name_steps(panel, grid.axes[axis], most=5)
        panel.set_title(where[: 2 * _LONGEST_TICK], fontsize=8.5)
    for first in axes[::columns]:
        first.set_ylabel(label)
    legend_above(figure)
    others = listing(other.words for other in grid.axes if other is not grid.axes[axis])
    cut = f" Only {len(drawn)} of the {len(settings)} are drawn." * (len(drawn) < len(settings))
    caption = f"The {run.words(name)} against {grid.axes[axis].words}, with a panel for each {others}."
    page.figure(f"comparison_{name}", figure, caption + cut + _keys(grid))


def _style(run: Run, fluid: str) -> dict[str, Any]:
    return {"marker": run.marker(fluid), "color": run.colour(fluid), "label": fluid}


def _along(axes: Any, axis: SweptAxis, line: pd.Series, **style: Any) -> None:
    """Values that are no numbers have no order, and are not joined."""
    line = line.reindex(range(len(axis.names)))
    joined = {"ls": "", "ms": 6} if axis.values is None else {"ms": 4 if len(line) < 30 else 1}
    axes.plot(axis.places, line, **style, **joined)


def _name_steps(axes: Any, axis: SweptAxis, most: int = _MOST_TICKS) -> None:
    axes.set_xlabel(axis.label)
    if axis.values is None:
        _tick_steps(axes.xaxis, axis, most)
        axes.set_xlim(-0.5, len(axis.names) - 0.5)
    elif axis.values[0] > 0 and axis.values[-1] > 50 * axis.values[0] and np.ptp(np.diff(axis.values)) > 1e-9:
        log_axis(axes.xaxis)


def _tick_steps(ticks: Any, axis: SweptAxis, most: int) -> None:
    steps = range(0, len(axis.names), -(-len(axis.names) // most))
    names = [axis.names[step][:_LONGEST_TICK] for step in steps]
    is_crowded = ticks.axis_name == "x" and sum(map(len, names)) > 30
    ticks.set_ticks(steps, names, **({"rotation": 30, "ha": "right"} if is_crowded else {}))


def _keys(grid: Grid) -> str:
    keys = [key for axis in grid.axes for key in axis.keys]
    return f" The key{'s are' if len(keys) > 1 else ' is'} {listing(keys)}."
