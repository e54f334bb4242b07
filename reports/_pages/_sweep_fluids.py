"""Across the jobs of a sweep: how the fluids line up, and whether A or B tells them apart better."""

import pandas as pd

from .._page import Page
from .._run import Run
from .._words import listing, metric_name

_TERMS = {"intercept": "A", "gradient": "B"}
# A difference in AUC smaller than this is a tie.
_LEAST_GAIN = 0.005


def compare_fluids(page: Page, run: Run) -> None:
    metrics = run.table("metrics").dropna(subset="value")
    if len(run.fluids) < 2 or not set(_TERMS) <= set(metrics["metric"]):
        return
    for name in _TERMS:
        ordered = metrics[metrics["metric"] == name].sort_values("value", ascending=False)
        orders = ordered.groupby("job").filter(lambda rows: rows["value"].is_unique and len(rows) > 1)
        counts = orders.groupby("job")["fluid"].agg(" to ".join).value_counts()
        if len(counts):
            jobs = f"{counts.iloc[0]} of {ordered['job'].nunique()} jobs"
            page.finding(f"The {metric_name(name)} falls from {counts.index[0]} in {jobs}.")
    if not run.has("fluid_sensitivity"):
        return
    measures = _measures(run)
    for fluid, rows in measures.groupby("fluid", sort=False):
        verdicts = [
            _tally(
                "the size of the fluid sensitivity ratio", rows["ratio A"].abs() - rows["ratio B"].abs(), 0
            )
        ]
        if "AUC A" in rows:
            verdicts.append(
                _tally("the AUC, which allows for noise,", rows["AUC A"] - rows["AUC B"], _LEAST_GAIN)
            )
        page.finding(f"As an indicator of {fluid}, {'; '.join(verdicts)}.", "answer")
    page.heading("Which attribute shows the fluid?")
    page.table(
        measures,
        "Change is X − X(brine), and the ratio is −change / X(brine). The AUC is the separation from brine",
        most_rows=300,
    )


def _measures(run: Run) -> pd.DataFrame:
    """By job and fluid. A job with many columns gives the median over them."""
    changes = run.table("fluid_sensitivity").rename(columns={"relative_change": "ratio"})
    sources = [(changes, "change"), (changes, "ratio")]
    if run.has("discrimination"):
        sources.append((run.table("discrimination").rename(columns={"auc": "AUC"}), "AUC"))
    columns = {
        f"{measure} {letter}": rows[rows["attribute"] == name]
        .groupby(["job", "fluid"], sort=False)[measure]
        .median()
        for rows, measure in sources
        for name, letter in _TERMS.items()
    }
    return pd.concat(columns, axis=1).reset_index()


def _tally(measure: str, lead_of_a: pd.Series, tie: float) -> str:
    counts = {
        "A": (lead_of_a > tie).sum(),
        "B": (lead_of_a < -tie).sum(),
        "neither": (lead_of_a.abs() <= tie).sum(),
    }
    wins = [f"{name} in {count} job{'s' * int(count > 1)}" for name, count in counts.items() if count]
    return f"{measure} favours {listing(wins)}" if wins else f"{measure} is undefined"
