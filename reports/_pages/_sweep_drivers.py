"""What drives each job of a sweep: one table and one picture."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._style import panels
from .._words import listing, metric_name, number, sentence

_RANKING_INDICES = {"ST": "ST", "mu_star": "μ*", "pawn_median": "PAWN", "delta": "δ"}
_CASE = ["job", "fluid"]
_MOST_CASES_DRAWN, _MOST_FACTORS_DRAWN, _MOST_OUTPUTS_DRAWN = 24, 20, 2
_MOST_NAMED = 5
_LONGEST_LABEL = 40


def add_drivers(page: Page, run: Run) -> None:
    indices = run.table("sensitivity")
    ranking = indices[indices["index"].isin(_RANKING_INDICES)]
    ranking = ranking.assign(label=ranking["factor"].map(_labels(run, list(ranking["factor"].unique()))))
    known = ranking[ranking["value"] > 0]
    if known.empty:
        return
    jobs = {job["job"]: _job_name(job) for job in run.manifest["jobs"]}
    leaders = pd.DataFrame([_leader(rows) for _, rows in known.groupby([*_CASE, "output"], sort=False)])
    outputs = list(leaders["output"].unique())
    for output in outputs[:_MOST_OUTPUTS_DRAWN]:
        page.finding(_summary(leaders[leaders["output"] == output], jobs), "answer")
    if close := int(leaders["rival"].notna().sum()):
        page.finding(
            f"In {close} of the {len(leaders)} rankings, the first factor's interval overlaps the second's. "
            "The table names both; more sensitivity.samples may part them.",
            "caveat",
        )
    page.heading("What drives each job")
    cases = ranking[_CASE].drop_duplicates()
    table = cases.merge(leaders.pivot(index=_CASE, columns="output", values="cell").reset_index(), "left")
    table.insert(1, listing(run.manifest["swept_keys"] or ["name"]), table["job"].map(jobs), True)
    page.table(
        table[[*table.columns[:3], *outputs]].rename(columns={o: sentence(metric_name(o)) for o in outputs}),
        "The leading factor of each output, and after “or” the next if their 95% intervals overlap. A "
        "ranking holds only for the factors' ranges, which each job's own report lists",
        most_rows=300,
    )
    _picture(page, ranking, cases, outputs[:_MOST_OUTPUTS_DRAWN], jobs)


def _labels(run: Run, factors: list[str]) -> dict[str, str]:
    """In words, or by its key where two would read the same."""
    words = {factor: run.label(factor) for factor in factors}
    return {key: key if list(words.values()).count(label) > 1 else label for key, label in words.items()}


def _job_name(job: dict[str, Any]) -> str:
    return ", ".join(map(str, job["values"].values())) or f"job {job['job']}"


def _leader(rows: pd.DataFrame) -> dict[str, Any]:
    """Of one output of one job and fluid."""
    first, *others = rows.sort_values("value", ascending=False).to_dict("records")
    rivals = [row for row in others[:1] if row["value"] + row["conf"] >= first["value"] - first["conf"]]
    cell = " or ".join(
        f"{row['label']} ({_RANKING_INDICES[row['index']]} {number(row['value'], 2)})"
        for row in (first, *rivals)
    )
    return first | {"cell": cell, "rival": rivals[0]["label"] if rivals else None}


def _summary(leaders: pd.DataFrame, jobs: dict[int, str]) -> str:
    counts = leaders["label"].value_counts()
    parts = []
    for label, count in counts.head(_MOST_NAMED).items():
        led = leaders[leaders["label"] == label]
        names = []
        for job, rows in led.groupby("job", sort=False):
            every_fluid = len(rows) == (leaders["job"] == job).sum()
            names.append(jobs[job] + ("" if every_fluid else f" with {listing(rows['fluid'])}"))
        parts.append(f"{label} in {count}" + (f" ({'; '.join(names)})" if len(names) <= _MOST_NAMED else ""))
    return (
        f"Of the {len(leaders)} pairs of job and fluid, the {metric_name(leaders['output'].iloc[0])} is "
        f"driven most by {listing(parts)}."
    )


def _picture(
    page: Page, ranking: pd.DataFrame, cases: pd.DataFrame, outputs: list[str], jobs: dict[int, str]
) -> None:
    drawn = cases.iloc[:_MOST_CASES_DRAWN]
    rows = ranking[ranking["output"].isin(outputs)].merge(drawn)
    # μ* is in the output's units, so it is compared only within a column.
    greatest = rows.groupby([*_CASE, "output"])["value"].transform("max")
    rows = rows.assign(
        shade=rows["value"].where(rows["index"] != "mu_star", rows["value"] / greatest).clip(lower=0),
        leads=(rows["value"] == greatest) & (greatest > 0),
    )
    ranked = rows.groupby("label")["shade"].max().sort_values(ascending=False)
    factors = list(ranked.index[:_MOST_FACTORS_DRAWN])
    figure, axes = panels(len(outputs), 1, height=1.2 + 0.21 * len(factors))
    columns = {case: place for place, case in enumerate(drawn.itertuples(index=False, name=None))}
    for panel, output in zip(axes, outputs, strict=True):
        shades = np.full((len(factors), len(columns)), np.nan)
        for row in rows[(rows["output"] == output) & rows["label"].isin(factors)].itertuples():
            y, x = factors.index(row.label), columns[row.job, row.fluid]
            shades[y, x] = row.shade
            if np.isfinite(row.shade):
                style = {
                    "color": "white" if row.shade > 0.55 else "black",
                    "weight": 700 if row.leads else 400,
                }
                panel.text(x, y, f"{row.shade:.2f}", ha="center", va="center", fontsize=7, **style)
        image = panel.imshow(shades, cmap="Blues", vmin=0, vmax=1)
        panel.set_yticks(range(len(factors)), [label[:_LONGEST_LABEL] for label in factors])
        panel.set_title(sentence(metric_name(output)), loc="left")
        _name_columns(panel, drawn, jobs)
    names = [_RANKING_INDICES[index] for index in rows["index"].unique()]
    scale = " or ".join("μ* as a share of the greatest" if name == "μ*" else name for name in names)
    figure.colorbar(image, ax=axes, label=scale, shrink=0.5, pad=0.02)
    cut = [
        f" Only {kept} of the {count} {what} are drawn."
        for kept, count, what in (
            (len(drawn), len(cases), "pairs of job and fluid"),
            (len(factors), len(ranked), "factors"),
        )
        if kept < count
    ]
    page.figure(
        "drivers",
        figure,
        f"What drives {listing(f'the {metric_name(output)}' for output in outputs)} in each job, by {scale}. "
        f"The leader is bold. A blank cell was not varied there, or has no index.{''.join(cut)}",
    )


def _name_columns(axes: Any, cases: pd.DataFrame, jobs: dict[int, str]) -> None:
    """Each fluid, and above them their job."""
    crowded = cases["fluid"].str.len().max() * len(cases) > 90
    axes.set_xticks(
        range(len(cases)), [name[:_LONGEST_LABEL] for name in cases["fluid"]], rotation=90 * crowded
    )
    places = cases.assign(x=range(len(cases))).groupby("job", sort=False)["x"]
    for end in places.max().iloc[:-1]:
        axes.axvline(end + 0.5, color="0.3", lw=0.8)
    names = [jobs[job][:_LONGEST_LABEL] for job in places.mean().index]
    above = axes.secondary_xaxis("top")
    above.set_xticks(places.mean(), names, rotation=90 * (max(map(len, names)) * len(names) > 90))
    for side in (axes, above):
        side.tick_params(length=0, labelsize=8)
