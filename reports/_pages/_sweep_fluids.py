"""Across the jobs of a sweep: how the fluids line up, and whether A or B tells them apart better."""

from itertools import permutations

import pandas as pd

from .._page import Page
from .._run import Run
from .._words import counted, listing, metric_name, sentence
from ._sweep_grid import Grid
from ._verdicts import beats, response, stated_metrics, stated_terms

_TERMS = {"intercept": "A", "gradient": "B"}


def compare_fluids(page: Page, run: Run, grid: Grid) -> None:
    metrics = stated_metrics(run).dropna(subset="value")
    if len(run.fluids) < 2 or not set(_TERMS) <= set(metrics["metric"]):
        return
    for name in _TERMS:
        ordered = metrics[metrics["metric"] == name].sort_values("value", ascending=False)
        orders = ordered.groupby("job").filter(lambda rows: rows["value"].is_unique and len(rows) > 1)
        counts = orders.groupby("job")["fluid"].agg(" to ".join).value_counts()
        if len(counts):
            jobs = f"{counts.iloc[0]} of {counted(len(grid.finished), 'job')}"
            page.finding(f"The {metric_name(name)} falls from {counts.index[0]} in {jobs}.")
    if not run.has("fluid_sensitivity"):
        return
    measures = _measures(run)
    # The last fluid, which is furthest from brine in the shipped sets, leads.
    for fluid, rows in list(measures.groupby("fluid", sort=False))[::-1]:
        verdicts = [
            _tally("the size of the fluid sensitivity ratio", rows["responds more"], len(grid.finished))
        ]
        if "separates better" in rows:
            verdicts.append(
                _tally("the AUC, which allows for noise,", rows["separates better"], len(grid.finished))
            )
        page.finding(f"As an indicator of {fluid}, {'; '.join(verdicts)}.", "answer")
    page.heading("Which attribute shows the fluid?")
    measures.insert(1, "", measures["job"].map(grid.name))
    page.table(
        measures.rename(columns=lambda name: name if name in ("job", "fluid") else sentence(name)),
        "Change is X − X(brine), and the ratio is −change / X(brine). The AUC is the separation from brine",
        most_rows=300,
    )


def _measures(run: Run) -> pd.DataFrame:
    """By job and fluid, as each job's own report states them."""
    terms, rows = stated_terms(run), []
    scores = (
        dict(list(run.table("discrimination").groupby(["job", "fluid"]))) if run.has("discrimination") else {}
    )
    for job, fluids in run.table("fluid_sensitivity").groupby("job")["fluid"].unique().items():
        own = terms.loc[job]
        baseline = own.drop(fluids).iloc[0]
        for fluid in fluids:
            row = {"job": job, "fluid": fluid, **response(baseline, own.loc[fluid])}
            if (job, fluid) in scores:
                score = scores[job, fluid].set_index("attribute")
                row |= {f"AUC {letter}": score.at[name, "auc"] for name, letter in _TERMS.items()}
                winners = (_TERMS[one] for one, other in permutations(_TERMS) if beats(score, one, other))
                row["separates better"] = next(winners, "neither")
            rows.append(row)
    return pd.DataFrame(rows)


def _tally(measure: str, winners: pd.Series, jobs: int) -> str:
    """Its counts add up to `jobs`."""
    counts = {name: int((winners == name).sum()) for name in ("A", "B", "neither")}
    if not (wins := [f"{name} in {counted(count, 'job')}" for name, count in counts.items() if count]):
        return f"{measure} is undefined"
    rest = jobs - sum(counts.values())
    return f"{measure} favours {listing(wins)}{f', and is undefined in {rest}' if rest else ''}"
