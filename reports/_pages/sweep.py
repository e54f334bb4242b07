"""The jobs of a sweep, side by side."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import class_crossplot
from .._run import Run
from .._style import legend_above, panels
from .._words import counted, listing, sentence
from . import _sweep_figures as figures
from ._sweep_drivers import add_drivers
from ._sweep_fluids import compare_fluids
from ._sweep_grid import Grid, by_job, leading_fluid
from ._sweep_resolution import add_resolution
from ._sweep_verdicts import add_flips, best_auc, visibility
from ._verdicts import stated_metrics

_MOST_NAMED_FAILURES, _MOST_JOBS_LISTED = 5, 500
_LEADING, _MOST_DRAWN = 2, 4
# Two keys whose moves are within this share of each other matter alike.
_ALIKE = 0.1


def add_to(page: Page, run: Run) -> None:
    grid = Grid(run)
    if run.has("metrics"):
        _results(page, run, grid)
    _jobs(page, run, grid)


def _jobs(page: Page, run: Run, grid: Grid) -> None:
    jobs = run.table("jobs")
    failed = jobs[jobs["status"] != "finished"]
    count = f"{len(grid.finished)} of {counted(len(jobs), 'job')} finished"
    if len(failed):
        page.finding(
            f"{count}, and {len(failed)} failed. The counts here are of those that finished.", "caveat"
        )
    else:
        page.finding(f"{count}.")
    for job in failed.head(_MOST_NAMED_FAILURES).itertuples():
        page.finding(f"Job {job.job} ({grid.name(job.job)}) failed: {job.error}", "caveat")
    ends = [own for job in (*grid.finished[:1], *grid.finished[-1:]) if (own := run.job(job))]
    for found in ends[0].manifest.get("findings", []) if ends else ():
        if found["rank"] == "caveat" and found in ends[-1].manifest.get("findings", []):
            page.finding(found["sentence"], "caveat")
    page.heading("Jobs")
    caption = "Each job's folder holds its own tables and report"
    page.table(jobs.dropna(axis=1, how="all"), caption, most_rows=_MOST_JOBS_LISTED)
    done = [job for job in run.manifest["jobs"] if job["status"] == "finished"][:_MOST_JOBS_LISTED]
    reports = {f"Job {job['job']}": f"{job['folder']}/report.html" for job in done}
    page.links({name: path for name, path in reports.items() if (run.folder / path).exists()})


def _results(page: Page, run: Run, grid: Grid) -> None:
    own, stated = run.table("metrics"), stated_metrics(run)
    # A chain's effect on A and B is what a sweep of processed lines is for, and flat gathers do not have it.
    is_processed = own["job"].isin(own.loc[own["metric"] == "intercept_bias", "job"])
    metrics = stated.assign(value=stated["value"].mask(is_processed, own["value"])).dropna(subset="value")
    names = [name for name in run.manifest["headline"] if name in set(metrics["metric"])]
    if not names:
        return
    fluid = leading_fluid(metrics[metrics["metric"] == names[0]])
    known = [name for name in names if len(by_job(metrics, metric=name, fluid=fluid))]
    _findings(page, run, grid, metrics, known, fluid)
    _note_overruled(page, run, stated.dropna(subset="value"), len(grid.finished))
    page.heading("Results against the swept keys")
    if grid.axes:
        figures.lead(page, run, grid, metrics, known[:_LEADING], fluid)
        figures.results(page, run, grid, metrics, names[: _MOST_DRAWN if len(grid.axes) == 1 else _LEADING])
    if len(grid.axes) > 1:
        _swing_table(page, run, grid, metrics[metrics["metric"].isin(names)])
    wide = metrics[metrics["metric"].isin(names)].pivot(
        index=["job", "fluid"], columns="metric", values="value"
    )
    order = metrics[["job", *run.manifest["swept_keys"], "fluid"]].drop_duplicates(["job", "fluid"])
    page.table(order.merge(wide[names].reset_index()), "Headline metrics", appendix=True, most_rows=300)
    if run.has("verdicts"):
        page.table(run.table("verdicts"), "What each job stands behind", appendix=True, most_rows=300)
    if {"intercept", "gradient"} <= set(names):
        _crossplot(page, run, wide.dropna(subset=["intercept", "gradient"]).reset_index())
    add_resolution(page, run, grid, fluid)
    leaders = add_drivers(page, run, grid, fluid) if run.has("sensitivity") else {}
    add_flips(page, run, grid, leaders)
    compare_fluids(page, run, grid)


def _findings(page: Page, run: Run, grid: Grid, metrics: pd.DataFrame, names: list[str], fluid: str) -> None:
    case = f"with {fluid}, " * (len(run.fluids) > 1)
    own = {name: metrics[(metrics["metric"] == name) & (metrics["fluid"] == fluid)] for name in names}
    ranges = [_range(run, grid, name, own[name]) for name in names[:_LEADING]]
    ranges_sentence = sentence(f"{case}{', and '.join(ranges)}.")
    if len(grid.axes) > 1:
        moves = [_greatest_move(run, grid, name, rows) for name, rows in own.items()]
        page.finding(sentence(f"{case}{_moves(moves[:_LEADING])}."), "answer")
        if moves[_LEADING:]:
            page.finding(sentence(f"{case}{_moves(moves[_LEADING:])}."))
    page.finding(ranges_sentence, "evidence" if len(grid.axes) > 1 else "answer")
    judged = list(best_auc(run)["fluid"].unique()) if run.has("discrimination") and grid.axes else []
    for name in sorted(judged, key=lambda name: name != fluid):
        page.finding(visibility(run, grid, name), "answer" if name == fluid else "evidence")


class _Move(NamedTuple):
    """The two keys that move a metric most, and how far."""

    keys: tuple[str, ...]
    are_alike: bool
    metric: str
    sizes: tuple[str, ...]


def _greatest_move(run: Run, grid: Grid, name: str, rows: pd.DataFrame) -> _Move:
    swings, unit = np.nan_to_num(grid.swings(by_job(rows))), run.conversion(name, rows["unit"].iloc[0])
    order = np.argsort(-swings, kind="stable")[:2]
    first, second = swings[order]
    keys = (
        tuple(f"the {grid.axes[n].words}" for n in order) if first > 1e-9 * rows["value"].abs().max() else ()
    )
    sizes = unit.difference(first), unit.difference(second)
    return _Move(keys, bool(second > (1 - _ALIKE) * first), f"the {run.words(name)}", sizes)


def _moves(moves: list[_Move]) -> str:
    """Metrics with the same two leading keys share a clause."""
    clauses = []
    for keys, are_alike in dict.fromkeys(move[:2] for move in moves):
        own = [move for move in moves if move[:2] == (keys, are_alike)]
        metrics = listing(move.metric for move in own)
        most, next_most = (listing(move.sizes[place] for move in own) for place in (0, 1))
        if not keys:
            clauses.append(f"no swept key moves {metrics}")
        elif are_alike:
            clauses.append(
                f"{keys[0]} and {keys[1]} move {metrics} about alike (by {most}, against {next_most})"
            )
        else:
            clauses.append(f"{keys[0]} moves {metrics} most (by {most}), and then {keys[1]} ({next_most})")
    return "; ".join(clauses)


def _swing_table(page: Page, run: Run, grid: Grid, metrics: pd.DataFrame) -> None:
    table = []
    for (name, fluid), rows in metrics.groupby(["metric", "fluid"], sort=False):
        unit = rows["unit"].iloc[0]
        swings = run.conversion(name, unit).scale * grid.swings(by_job(rows))
        table.append([run.shown_label(name, unit), fluid, *swings])
    page.table(
        pd.DataFrame(table, columns=["", "fluid", *(sentence(axis.words) for axis in grid.axes)]),
        "How far each key moves each result: the greatest value less the least along that key, as a mean "
        "over the settings of the others. It holds for the values that were swept",
    )


def _note_overruled(page: Page, run: Run, stated: pd.DataFrame, jobs: int) -> None:
    own = run.table("metrics").loc[stated.index, "value"]
    if count := stated.loc[~np.isclose(stated["value"], own, rtol=1e-4, atol=1e-9), "job"].nunique():
        kept = "; the stacks, the fluid factor and any indices are convolution's" * run.has("verdicts")
        if (stated["metric"] == "intercept_bias").any():
            kept += ", and a processed line's A and B are shown as measured"
        page.finding(
            f"Convolution's error is material in {count} of {jobs} jobs, so there the values and verdicts "
            f"stated here are the full wave's{kept}.",
            "answer",
        )


def _range(run: Run, grid: Grid, name: str, rows: pd.DataFrame) -> str:
    ends = rows.loc[rows["value"].idxmin()], rows.loc[rows["value"].idxmax()]
    low, high = (run.amount(name, row["value"], row["unit"]) for row in ends)
    if low == high:
        return f"the {run.words(name)} is {low} throughout"
    first, last = (grid.name(row["job"]) for row in ends)
    return f"the {run.words(name)} runs from {low} ({first}) to {high} ({last})"


def _crossplot(page: Page, run: Run, wide: pd.DataFrame) -> None:
    figure, (axes,) = panels(width=6.5, height=4.8)
    class_crossplot(axes, wide["intercept"], wide["gradient"], run.config["avo"]["near_zero"], run.polarity)
    labelled = wide["job"].nunique() <= 12
    for fluid in run.fluids:
        rows = wide[wide["fluid"] == fluid]
        axes.plot(
            rows["intercept"], rows["gradient"], run.marker(fluid), ms=6, color=run.colour(fluid), label=fluid
        )
        for row in rows.itertuples() if labelled else ():
            axes.annotate(
                str(row.job), (row.intercept, row.gradient), (4, 3), textcoords="offset points", fontsize=8
            )
    legend_above(figure)
    page.figure(
        "crossplot",
        figure,
        f"Intercept against gradient for every job{', by its number' if labelled else ''}.",
    )
