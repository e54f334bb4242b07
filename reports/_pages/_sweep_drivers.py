"""What drives each job of a sweep: one table and one picture."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._style import panels
from .._words import in_sentence, listing, number, sentence
from ._sweep_grid import Grid, by_job

_RANKING_INDICES = {"ST": "ST", "mu_star": "μ*", "pawn_median": "PAWN", "delta": "δ", "shapley": "Shapley"}
_CASE = ["job", "fluid"]
_MOST_CASES_DRAWN, _MOST_FACTORS_DRAWN, _MOST_OUTPUTS_DRAWN = 24, 20, 2
_MOST_NAMED = 5
_LONGEST_LABEL, _ROW_LETTERS = 40, 110


def add_drivers(page: Page, run: Run, grid: Grid, fluid: str) -> dict[str, pd.Series]:
    """Returns the leading factor of each output with this fluid, by job, where that is settled."""
    indices = run.table("sensitivity")
    ranking = indices[indices["index"].isin(_RANKING_INDICES)]
    factors = list(ranking["factor"].unique())
    ranking = ranking.assign(
        label=ranking["factor"].map(dict(zip(factors, run.titles(factors), strict=True)))
    )
    known = ranking[ranking["value"] > 0]
    if known.empty:
        return {}
    jobs = {job: grid.name(job) for job in known["job"].unique()}
    leaders = pd.DataFrame([_leader(rows) for _, rows in known.groupby([*_CASE, "output"], sort=False)])
    outputs = list(leaders["output"].unique())
    for output in outputs[:_MOST_OUTPUTS_DRAWN]:
        page.finding(_summary(run, leaders[leaders["output"] == output], jobs), "answer")
    if close := int(leaders["rival"].notna().sum()):
        page.finding(
            f"In {close} of the {len(leaders)} rankings, the first factor's interval overlaps the second's. "
            "The table names both; more sensitivity.samples may part them.",
            "caveat",
        )
    page.heading("What drives each job")
    cases = ranking[_CASE].drop_duplicates()
    table = cases.merge(leaders.pivot(index=_CASE, columns="output", values="cell").reset_index(), "left")
    table.insert(
        1, sentence(listing([axis.words for axis in grid.axes] or ["name"])), table["job"].map(jobs), True
    )
    page.table(
        table[[*table.columns[:3], *outputs]].rename(columns={o: sentence(run.words(o)) for o in outputs}),
        "The leading factor of each output, and after “or” the next if their 95% intervals overlap. A "
        "ranking holds only for the factors' ranges, which each job's own report lists",
        appendix=len(cases) > _MOST_CASES_DRAWN,
        most_rows=300,
    )
    if len(cases) > _MOST_CASES_DRAWN and (cases["fluid"] == fluid).any():
        cases = cases[cases["fluid"] == fluid]
    _picture(page, run, ranking, cases, outputs[:_MOST_OUTPUTS_DRAWN], jobs)
    settled = leaders[leaders["rival"].isna()]
    return {
        f"What drives the {run.words(output)} with {fluid}": by_job(
            settled, "label", output=output, fluid=fluid
        )
        for output in outputs[:_MOST_OUTPUTS_DRAWN]
    }


def _leader(rows: pd.DataFrame) -> dict[str, Any]:
    """Of one output of one job and fluid."""
    first, *others = rows.sort_values("value", ascending=False).to_dict("records")
    rivals = [row for row in others[:1] if row["value"] + row["conf"] >= first["value"] - first["conf"]]
    cell = " or ".join(
        f"{row['label']} ({_RANKING_INDICES[row['index']]} {number(row['value'], 2)})"
        for row in (first, *rivals)
    )
    return first | {"cell": cell, "rival": rivals[0]["label"] if rivals else None}


def _summary(run: Run, leaders: pd.DataFrame, jobs: dict[int, str]) -> str:
    counts = leaders["label"].value_counts()
    parts = []
    for label, count in counts.head(_MOST_NAMED).items():
        led = leaders[leaders["label"] == label]
        names = []
        for job, rows in led.groupby("job", sort=False):
            every_fluid = len(rows) == (leaders["job"] == job).sum()
            names.append(jobs[job] + ("" if every_fluid else f" with {listing(rows['fluid'])}"))
        where = f" ({'; '.join(names)})" if sum(map(len, names)) <= _LONGEST_LABEL else ""
        parts.append(f"{in_sentence(str(label))} in {count}{where}")
    if rest := counts.iloc[_MOST_NAMED:].sum():
        parts.append(f"others in {rest}")
    return (
        f"Of the {len(leaders)} pairs of job and fluid that have a ranking, the "
        f"{run.words(leaders['output'].iloc[0])} is driven most by {listing(parts)}."
    )


def _picture(
    page: Page, run: Run, ranking: pd.DataFrame, cases: pd.DataFrame, outputs: list[str], jobs: dict[int, str]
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
    figure, axes = panels(
        len(outputs), 1, height=1.2 + 0.21 * len(factors) + 0.8 * (drawn["job"].nunique() > 8)
    )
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
        panel.set_title(sentence(run.words(output)), loc="left")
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
        f"What drives {listing(f'the {run.words(output)}' for output in outputs)} in each job, by {scale}. "
        f"The leader is bold. A blank cell was not varied there, or has no index.{''.join(cut)}",
    )


def _name_columns(axes: Any, cases: pd.DataFrame, jobs: dict[int, str]) -> None:
    """Each fluid, and above them their job."""
    if cases["fluid"].nunique() == 1:
        names = [jobs[job][:_LONGEST_LABEL] for job in cases["job"]]
        lines = [name.split(", ") for name in names]
        fits = max(len(line) for parts in lines for line in parts) * len(names) <= _ROW_LETTERS
        axes.set_xticks(range(len(cases)), ["\n".join(parts) for parts in lines] if fits else names)
        axes.tick_params("x", length=0, labelsize=7.5, rotation=0 if fits else 90)
        axes.set_title(f"with {cases['fluid'].iloc[0]}", loc="right")
        return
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
