"""Where in a sweep a fluid is seen, and where a verdict flips."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._words import counted, listing, sentence
from ._avo_displays import class_name
from ._sweep_grid import Flip, Grid, by_job

_MOST_NAMED = 4


def best_auc(run: Run) -> pd.DataFrame:
    """By job and fluid, that of the best attribute, and whether it reaches the job's own limit."""
    rows = run.table("discrimination").groupby(["job", "fluid"], sort=False)["auc"].max().reset_index()
    key, jobs = "discrimination.detect_auc", run.table("jobs").set_index("job")
    needed = rows["job"].map(jobs[key]) if key in jobs else run.config["discrimination"]["detect_auc"]
    return rows.assign(seen=rows["auc"] >= needed).dropna(subset="auc")


def deciding_axis(grid: Grid, values: pd.Series) -> int:
    """The one that moves the values most. One with numbers is preferred, since it has a threshold."""
    swings = np.nan_to_num(grid.swings(values))
    return max(range(len(swings)), key=lambda axis: (grid.axes[axis].values is not None, swings[axis]))


def visibility(run: Run, grid: Grid, fluid: str) -> str:
    scores = best_auc(run)
    seen, total = by_job(scores, "seen", fluid=fluid), len(grid.finished)
    unjudged = f", with no verdict in {total - len(seen)}" if len(seen) < total else ""
    subject = f"{sentence(fluid) if fluid in ('oil', 'gas') else fluid} can be told from {run.baseline} in"
    if seen.all() or not seen.any():
        count = (
            f"all {counted(total, 'job')}"
            if seen.sum() == total
            else f"{seen.sum() or 'none'} of {total} jobs"
        )
        return f"{subject} {count}{unjudged}."
    text = f"{subject} {seen.sum()} of {total} jobs{unjudged}"
    axis = deciding_axis(grid, by_job(scores, "auc", fluid=fluid))
    losses = _losses(grid, seen, axis) if grid.axes[axis].values is not None else {}
    if not losses or len(losses) > _MOST_NAMED:
        return f"{text}; it is not seen with {_some(grid.name(job) for job in seen.index[~seen])}."
    parts = (f"{loss} ({_some(places)})" if any(places) else loss for loss, places in losses.items())
    return f"{text}; by {grid.axes[axis].words}, it is lost {listing(parts)}."


def _losses(grid: Grid, seen: pd.Series, axis: int) -> dict[str, list[str]]:
    """Each stretch of the axis where the fluid is not seen, with the other axes' values."""
    names, found = grid.axes[axis].names, defaultdict(list)
    for where, line in grid.lines(seen, axis):
        lost = line.index[~line]
        if line.all():
            continue
        if not line.any():
            loss = "throughout"
        elif line.is_monotonic_increasing:
            loss = f"at {names[lost[-1]]}{' and under' * (len(lost) > 1)}"
        elif line.is_monotonic_decreasing:
            loss = f"at {names[lost[0]]}{' and over' * (len(lost) > 1)}"
        else:
            loss = f"at {listing(names[step] for step in lost)}"
        found[loss].append(where)
    return found


def _some(names: Iterable[str]) -> str:
    names = list(names)
    more = f"; and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return "; ".join(names[:_MOST_NAMED]) + more


def add_flips(page: Page, run: Run, grid: Grid, leaders: dict[str, pd.Series]) -> None:
    """`leaders` are further verdicts by job, each under its name."""
    verdicts = {}
    if run.has("discrimination"):
        for fluid, rows in best_auc(run).groupby("fluid", sort=False):
            verdicts[f"Is {fluid} seen?"] = by_job(rows, "seen").map({True: "yes", False: "no"})
    if run.has("verdicts"):
        for fluid, rows in run.table("verdicts").dropna(subset="gradient").groupby("fluid", sort=False):
            verdicts[f"Class with {fluid}"] = by_job(rows, "avo_class").map(class_name)
    grouped: dict[tuple[str, ...], list[Flip]] = defaultdict(list)
    for name, values in (verdicts | leaders).items():
        for flip in (flip for axis in grid.steps for flip in grid.flips(values, axis)):
            grouped[
                name, sentence(flip.axis.words), " → ".join(flip.steps), " → ".join(flip.verdicts)
            ].append(flip)
    if not verdicts and not leaders:
        return
    if not grouped:
        page.finding("No class, detection or settled ranking changes between neighbouring jobs.")
        return
    page.heading("Where a verdict flips")
    rows = [(*change, _some(flip.where for flip in flips)) for change, flips in grouped.items()]
    table = pd.DataFrame(rows, columns=["Verdict", "Swept", "Between", "It goes", "With"])
    page.table(
        table if len(grid.axes) > 1 else table.drop(columns="With"),
        "Each change between two neighbouring values of one key",
        most_rows=120,
    )
