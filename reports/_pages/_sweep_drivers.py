"""What drives each job of a sweep."""

import numpy as np

from .._page import Page
from .._run import Run
from .._words import listing, metric_name, number

_RANKING_INDICES = ("ST", "mu_star", "pawn_median", "delta")


def add_drivers(page: Page, run: Run) -> None:
    indices = run.table("sensitivity").dropna(subset="value")
    ranking = indices[indices["index"].isin(_RANKING_INDICES)]
    if ranking.empty:
        return
    leaders = ranking.loc[ranking.groupby(["job", "fluid", "output"], sort=False)["value"].idxmax()]
    for output in leaders["output"].unique()[:2]:
        counts = leaders.loc[leaders["output"] == output, "factor"].value_counts()
        shares = listing(f"{factor} in {count}" for factor, count in counts.head(3).items())
        page.finding(
            f"Of the {counts.sum()} pairs of job and fluid, the {metric_name(output)} is driven most by "
            f"{shares}."
        )
    page.heading("What drives each job")
    cells = (
        leaders["factor"]
        + " ("
        + leaders["index"]
        + " "
        + np.array([number(v, 2) for v in leaders["value"]])
        + ")"
    )
    table = leaders.assign(leader=cells).pivot(index=["job", "fluid"], columns="output", values="leader")
    order = leaders[["job", "fluid"]].drop_duplicates()
    outputs = list(leaders["output"].unique())
    page.table(
        order.merge(table[outputs].reset_index()),
        "The leading factor of each output. Intervals are in each job's own report",
        most_rows=300,
    )
