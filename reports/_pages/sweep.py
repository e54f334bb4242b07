"""The jobs of a sweep, side by side."""

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import class_crossplot
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, metric_name, number, sentence
from ._sweep_drivers import add_drivers
from ._sweep_fluids import compare_fluids
from ._verdicts import stated_metrics

_MOST_LABELLED_JOBS = 30
_MOST_NAMED_FAILURES = 5


def add_to(page: Page, run: Run) -> None:
    jobs = run.table("jobs")
    keys = run.manifest["swept_keys"]
    labels = {
        job["job"]: ", ".join(f"{key}={value}" for key, value in job["values"].items())
        for job in run.manifest["jobs"]
    }
    failed = jobs[jobs["status"] != "finished"]
    page.finding(f"{len(jobs) - len(failed)} of {len(jobs)} jobs finished.")
    for job in failed.head(_MOST_NAMED_FAILURES).itertuples():
        page.finding(f"Job {job.job} ({labels[job.job]}) failed: {job.error}", "caveat")
    page.heading("Jobs")
    page.table(
        jobs.dropna(axis=1, how="all"), "Each job's folder holds its own tables and report", most_rows=500
    )
    done = [job for job in run.manifest["jobs"] if job["status"] == "finished"]
    reports = {f"Job {job['job']}": f"{job['folder']}/report.html" for job in done}
    page.links({name: path for name, path in reports.items() if (run.folder / path).exists()})
    if not run.has("metrics"):
        return

    own, stated = run.table("metrics"), stated_metrics(run)
    # A chain's effect on A and B is what a sweep of processed lines is for, and flat gathers do not have it.
    is_processed = own["job"].isin(own.loc[own["metric"] == "intercept_bias", "job"])
    metrics = stated.assign(value=stated["value"].mask(is_processed, own["value"])).dropna(subset="value")
    names = [name for name in run.manifest["headline"] if name in set(metrics["metric"])]
    if not names:
        return
    for name in names[:2]:
        # The last fluid is the one furthest from the baseline in the shipped sets.
        fluid, rows = list(metrics[metrics["metric"] == name].groupby("fluid", sort=False))[-1]
        page.finding(_range_sentence(name, str(fluid), rows, labels), "answer")
    _note_overruled(page, run, stated.dropna(subset="value"), len(done))
    page.heading("Results by job")
    _compare(page, run, metrics, names[:4], keys)
    wide = metrics[metrics["metric"].isin(names)].pivot(
        index=["job", "fluid"], columns="metric", values="value"
    )
    order = metrics[["job", *keys, "fluid"]].drop_duplicates(["job", "fluid"])
    page.table(order.merge(wide[names].reset_index()), "Headline metrics", appendix=True, most_rows=300)
    if run.has("verdicts"):
        page.table(run.table("verdicts"), "What each job stands behind", appendix=True, most_rows=300)
    if {"intercept", "gradient"} <= set(names):
        _crossplot(page, run, wide.dropna(subset=["intercept", "gradient"]).reset_index())
    compare_fluids(page, run)
    if run.has("sensitivity"):
        add_drivers(page, run)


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


def _range_sentence(name: str, fluid: str, rows: pd.DataFrame, labels: dict[int, str]) -> str:
    low, high = rows.loc[rows["value"].idxmin()], rows.loc[rows["value"].idxmax()]
    unit = f" {low['unit']}" if low["unit"] else ""
    if number(low["value"]) == number(high["value"]):
        return f"With {fluid}, the {metric_name(name)} is {number(low['value'])}{unit} throughout."
    ends = [f"{number(row['value'])}{unit} ({labels[row['job']]})" for row in (low, high)]
    return f"With {fluid}, the {metric_name(name)} runs from {ends[0]} to {ends[1]}."


def _compare(page: Page, run: Run, metrics: pd.DataFrame, names: list[str], keys: list[str]) -> None:
    """Curves against a numeric key if it is the only one swept; otherwise a row for each job."""
    curves = len(keys) == 1 and pd.api.types.is_numeric_dtype(metrics[keys[0]])
    jobs = [job for job in run.manifest["jobs"] if job["status"] == "finished"]
    position = {job["job"]: row for row, job in enumerate(jobs)}
    height = 2.8 if curves else 1.3 + 0.3 * min(len(jobs), _MOST_LABELLED_JOBS)
    figure, axes = panels(len(names), 2, height=height, sharey=not curves)
    for panel, name in zip(axes, names, strict=True):
        own = metrics[metrics["metric"] == name]
        label = sentence(metric_name(name)) + (f" ({own['unit'].iloc[0]})" if own["unit"].iloc[0] else "")
        for fluid, rows in own.groupby("fluid", sort=False):
            style = {"marker": run.marker(fluid), "color": run.colour(fluid), "label": fluid}
            if curves:
                rows = rows.sort_values(keys[0])
                panel.plot(rows[keys[0]], rows["value"], **style)
            else:
                panel.plot(rows["value"], rows["job"].map(position), ls="", ms=6, **style)
        if curves:
            panel.set(xlabel=run.label(keys[0]), ylabel=label)
        else:
            named = jobs[:: -(-len(jobs) // _MOST_LABELLED_JOBS)]
            ticks = [f"{job['job']}: {', '.join(map(str, job['values'].values()))}"[:40] for job in named]
            panel.set_yticks([position[job["job"]] for job in named], ticks)
            panel.set(xlabel=label, ylim=(len(jobs) - 0.5, -0.5))
            panel.grid(axis="y", color="0.9")
    legend_above(figure)
    rows_are = f" Each row is a job, with its {listing(keys)}." if keys and not curves else ""
    page.figure("comparison", figure, f"The leading results of every job.{rows_are}")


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
