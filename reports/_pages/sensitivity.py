"""What drives each output: indices, convergence, main effects and tornadoes."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page, Rank
from .._run import Run
from .._style import OTHER_COLOURS, legend_above, log_axis, panels
from .._words import listing, number, sentence

_METHODS = {
    "sobol": (
        "Sobol",
        "S1 is the share of the output's variance that a factor causes alone; ST adds its interactions.",
    ),
    "fast": (
        "Extended FAST",
        "S1 is the share of the output's variance that a factor causes alone; ST adds its interactions.",
    ),
    "shapley": (
        "Shapley",
        "The index is a factor's share of the output's variance, with what it causes jointly or through a "
        "correlation split fairly. The shares sum to 1.",
    ),
    "morris": (
        "Morris",
        "mu_star is the mean size of a factor's effect, in output units for its whole range, or for that of "
        "a uniform factor with as much spread.",
    ),
    "pawn": (
        "PAWN",
        "The index is how far fixing a factor moves the output's cumulative distribution, from 0 to 1.",
    ),
    "delta": ("Delta", "The index is how far fixing a factor moves the output's density, from 0 to 1."),
}
_INDEX_LABELS = {
    "ST": "Total share of the variance, ST",
    "shapley": "Shapley effect",
    "mu_star": "Mean size of the effect, μ*",
    "pawn_median": "PAWN index",
    "delta": "Delta index",
}
_PLACES = ("low", "mode", "mean", "high")
_MOST_FACTORS = 15
_MOST_DETAILED = 2
_LEADERS = 3
_MOST_POINTS = 1500


def add_to(page: Page, run: Run) -> None:
    facts, indices = run.facts["sensitivity"], run.table("sensitivity")
    title, meaning = _METHODS[facts["method"]]
    ranking = indices[indices["index"] == facts["indices"][0]]
    outputs = list(ranking["output"].unique())
    for place, output in enumerate(outputs):
        rank: Rank = "answer" if place < _MOST_DETAILED else "evidence"
        page.finding(_ranking_sentence(run, ranking[ranking["output"] == output]), rank)

    page.heading("What drives the result")
    source = f"which took {facts['cases']:,} cases for each fluid"
    if run.has("emulator"):
        source = (
            f"run on a Gaussian process that learnt from {facts['cases']:,} cases for each fluid. On "
            f"held-out cases it misses up to {run.table('emulator')['held_out_error'].max():.1%} of an "
            "output's variance, and the intervals include its error"
        )
    page.text(
        f"{title} indices from N = {facts['samples']:,}, {source}. "
        f"{meaning} They hold for the ranges below: widen a factor's range, and it matters more."
    )
    page.table(_factor_table(run, facts["factors"]), "The uncertain factors")
    _dependence(page, run, facts)
    ranked = [output for output in outputs if ranking.loc[ranking["output"] == output, "value"].notna().any()]
    for start in range(0, len(ranked), 2):
        _bars(page, run, ranking, ranked[start : start + 2])
    _cautions(page, run, indices)
    # The fluid that comes last is the one furthest from the baseline in the shipped sets.
    detailed = [
        (o, ranking[(ranking["output"] == o) & ranking["value"].notna()]["fluid"].iloc[-1]) for o in ranked
    ]
    if ranked:
        _convergence(page, run, ranking, detailed[:_MOST_DETAILED])
        _main_effects(page, run, ranking, ranked[:_MOST_DETAILED])
        if run.has("tornado"):
            _tornado(page, run, detailed[:_MOST_DETAILED])
    pairs = indices[indices["index"] == "S2"].nlargest(10, "value")
    if len(pairs):
        page.table(
            pairs[["fluid", "output", "factor", "other_factor", "value", "conf"]],
            "The largest interactions (S2)",
        )


def _dependence(page: Page, run: Run, facts: dict[str, Any]) -> None:
    if not (pairs := facts.get("correlations")):
        if len(facts["factors"]) > 1:
            page.text(
                "The factors are taken as independent. Porosity, clay and velocities seldom are: give "
                "sensitivity.correlations, with sensitivity=shapley."
            )
        return
    rows = pd.DataFrame(
        [(*pair["keys"], pair["value"]) for pair in pairs], columns=["factor", "with", "value"]
    )
    page.table(rows, "Rank correlations between the factors. Any other pair is taken as independent")
    strongest = rows.loc[rows["value"].abs().idxmax()]
    samples = run.table("samples", fluid=run.table("sensitivity")["fluid"].iloc[0])
    shown = samples.iloc[:: -(-len(samples) // _MOST_POINTS)]
    figure, (axes,) = panels(width=5, height=3.8)
    axes.plot(shown[strongest["factor"]], shown[strongest["with"]], "o", ms=2.5, mew=0, alpha=0.5)
    axes.set(xlabel=run.label(strongest["factor"]), ylabel=run.label(strongest["with"]))
    page.figure(
        "correlated_samples", figure, "Some of the samples of the two most strongly correlated factors."
    )


def _ranking_sentence(run: Run, rows: pd.DataFrame) -> str:
    name, index = run.words(rows["output"].iloc[0]), rows["index"].iloc[0]
    verdicts: dict[str, list[str]] = {}
    for fluid, own in rows.groupby("fluid", sort=False):
        own = own.dropna(subset="value").sort_values("value", ascending=False)
        if own.empty:
            reason = rows.loc[rows["fluid"] == fluid, "reason"].iloc[0]
            verdicts.setdefault(
                f"has no indices ({'they are undefined' if pd.isna(reason) else reason})", []
            ).append(str(fluid))
            continue
        top = own.iloc[0]
        rivals = own[own["value"] + own["conf"] >= top["value"] - top["conf"]]["factor"].iloc[1:3].tolist()
        verdict = f"is driven most by {run.words(top['factor'])}"
        if rivals:
            verdict += f" (not settled: its interval overlaps that of {listing(map(run.words, rivals))})"
        verdicts.setdefault(verdict, []).append(f"{fluid} ({index} {number(top['value'], 2)})")
    clauses = [f"{verdict} with {listing(fluids)}" for verdict, fluids in verdicts.items()]
    return f"The {name} {'; and '.join(clauses)}."


def _factor_table(run: Run, factors: list[dict[str, Any]]) -> pd.DataFrame:
    """Each row is in its own unit."""
    rows = []
    for factor in factors:
        key, unit = factor["key"], run.conversion(factor["key"])
        row = {"Factor": run.shown_label(key), "Key": key, "Distribution": factor.get("distribution")}
        row |= {name.capitalize(): unit.of(factor[name]) for name in _PLACES if name in factor}
        row |= {"Standard deviation": unit.scale * factor["std"]} if "std" in factor else {}
        row |= (
            {"Values": ", ".join(run.amount(key, v) for v in factor["values"])} if "values" in factor else {}
        )
        rows.append(row | ({"Group": factor["group"]} if "group" in factor else {}))
    return pd.DataFrame(rows)


def _leaders(rows: pd.DataFrame, count: int) -> list[str]:
    return list(rows.groupby("factor", sort=False)["value"].max().nlargest(count).index)


def _bars(page: Page, run: Run, ranking: pd.DataFrame, outputs: list[str]) -> None:
    index = ranking["index"].iloc[0]
    factors = _leaders(ranking[ranking["output"].isin(outputs)], _MOST_FACTORS)
    height = 1.1 + len(factors) * max(0.26, 0.115 * len(run.fluids))
    figure, axes = panels(len(outputs), height=height, width=3 + 3.25 * len(outputs), sharey=True)
    for panel, output in zip(axes, outputs, strict=True):
        fluids = list(ranking.loc[ranking["output"] == output, "fluid"].unique())
        for i, fluid in enumerate(fluids):
            rows = run.table("sensitivity", output=output, fluid=fluid)
            y = np.arange(len(factors)) + (i + 0.5) * 0.8 / len(fluids) - 0.4
            own, first = (
                rows[rows["index"] == name].set_index("factor").reindex(factors) for name in (index, "S1")
            )
            panel.barh(y, own["value"], 0.8 / len(fluids), color=run.colour(fluid), label=fluid)
            panel.hlines(y, own["value"] - own["conf"], own["value"] + own["conf"], color="black", lw=0.8)
            if index == "ST":
                panel.plot(first["value"], y, "D", ms=3.2, mfc="white", mec="black", mew=0.6, label="S1")
        panel.set(
            title=sentence(run.words(output)),
            xlabel=_INDEX_LABELS.get(index, index),
            ylim=(len(factors) - 0.5, -0.5),
        )
        panel.set_yticks(range(len(factors)), run.titles(factors))
    legend_above(figure, 6)
    diamonds = " Diamonds are S1; a gap to the bar's end is interaction." if index == "ST" else ""
    caption = f"{index} of the {listing(map(run.words, outputs))}, with 95% intervals.{diamonds}"
    if any(output.endswith("_change") for output in outputs):
        first = run.config["timelapse"]["baseline"] if run.has("timelapse") else run.baseline
        caption += f" A change is the fluid's value less that of {first} in the same rock."
    page.figure(f"sensitivity_{outputs[0]}", figure, caption)


def _cautions(page: Page, run: Run, indices: pd.DataFrame) -> None:
    shares = indices[
        indices["index"].isin(["S1", "ST", "S2", "delta", "shapley"]) & (indices["value"] < -1e-6)
    ]
    if len(shares):
        beyond = (shares["value"] + shares["conf"] < 0).sum()
        page.text(
            f"{len(shares)} of the estimates are negative, the lowest {number(shares['value'].min(), 2)}. A "
            "true index cannot be: this is sampling error around zero, so read such a factor as having no "
            "effect of that kind. "
            + (
                f"For {beyond} of them the interval lies wholly under zero; raise sensitivity.samples."
                if beyond
                else "Each interval includes zero."
            )
        )
    if run.has("failures"):
        page.table(run.table("failures"), "Samples that failed, and were left out")


def _convergence(page: Page, run: Run, ranking: pd.DataFrame, detailed: list[tuple[str, str]]) -> None:
    index = ranking["index"].iloc[0]
    if run.table("convergence")["samples"].nunique() < 2:
        page.text("N is too small to show whether the indices have converged.")
        return
    figure, axes = panels(len(detailed), height=3.2, width=3 + 3.25 * len(detailed))
    colours: dict[str, str] = {}
    for panel, (output, fluid) in zip(axes, detailed, strict=True):
        for factor in _leaders(ranking[(ranking["output"] == output) & (ranking["fluid"] == fluid)], 4):
            rows = run.table("convergence", output=output, fluid=fluid, index=index, factor=factor)
            colour = colours.setdefault(factor, OTHER_COLOURS[len(colours) % len(OTHER_COLOURS)])
            panel.plot(rows["samples"], rows["value"], "o-", color=colour, label=run.title(factor))
            panel.fill_between(
                rows["samples"],
                rows["value"] - rows["conf"],
                rows["value"] + rows["conf"],
                color=colour,
                alpha=0.15,
                lw=0,
            )
        log_axis(panel.xaxis, 2)
        panel.set(
            title=f"{sentence(run.words(output))}, {fluid}",
            xlabel="Samples N",
            ylabel=index,
        )
    legend_above(figure, 3)
    page.figure(
        "convergence",
        figure,
        "The leading indices as N grows, with 95% intervals. A ranking is settled where the bands have "
        "parted.",
    )


def _main_effects(page: Page, run: Run, ranking: pd.DataFrame, outputs: list[str]) -> None:
    members: dict[str, str] = {}
    for factor in run.facts["sensitivity"]["factors"]:
        members.setdefault(factor.get("group", factor["key"]), factor["key"])
    count = min(_LEADERS, len(members))
    categorical = {factor["key"] for factor in run.facts["sensitivity"]["factors"] if "values" in factor}
    figure, axes = panels(count * len(outputs), count, height=2.3, width=2 + 2.5 * count, sharey="row")
    for row, output in enumerate(outputs):
        for panel, leader in zip(
            axes[row * count :], _leaders(ranking[ranking["output"] == output], count), strict=False
        ):
            for fluid, rows in run.table("main_effects", output=output, factor=members[leader]).groupby(
                "fluid", sort=False
            ):
                line = "" if members[leader] in categorical else "-"
                x = rows["factor_value"] if line else rows["label"]
                panel.plot(
                    x, rows["mean"], run.marker(fluid) + line, ms=3, color=run.colour(fluid), label=fluid
                )
            panel.set_xlabel(run.label(members[leader]))
            if members[leader] not in categorical:
                panel.locator_params(axis="x", nbins=5)
        axes[row * count].set_ylabel(run.label(output))
    legend_above(figure)
    page.figure(
        "main_effects",
        figure,
        "Main effects: the mean output against each leading factor, while all the others vary.",
    )


def _tornado(page: Page, run: Run, detailed: list[tuple[str, str]]) -> None:
    count = min(len(run.facts["sensitivity"]["factors"]), _MOST_FACTORS)
    figure, axes = panels(len(detailed), height=1.3 + 0.24 * count, width=2 + 3.75 * len(detailed))
    for panel, (output, fluid) in zip(axes, detailed, strict=True):
        rows = run.table("tornado", output=output, fluid=fluid)
        swing = rows[["at_low", "at_high", "at_median"]].agg(np.ptp, axis=1).fillna(0)
        rows = rows.loc[swing.nlargest(count).index]
        middle, unit = run.amount(output, rows["at_median"].iloc[0]), run.conversion(output)
        for offset, end, colour in ((-0.18, "low", "#BBBBBB"), (0.18, "high", "#444444")):
            y, change = np.arange(count) + offset, unit.scale * (rows[f"at_{end}"] - rows["at_median"])
            panel.barh(y, change, 0.36, color=colour, label=f"factor at its {end} end")
        panel.axvline(0, color="black", lw=0.6)
        panel.set_yticks(range(count), run.titles(rows["factor"]))
        panel.locator_params(axis="x", nbins=4)
        panel.set(
            title=f"{sentence(run.words(output))}, {fluid}",
            xlabel=f"Change from {middle}",
            ylim=(count - 0.5, -0.5),
        )
    legend_above(figure)
    page.figure(
        "tornado",
        figure,
        "One factor at a time, at the ends of its range (5% and 95% if it has none within reach; of "
        "several categories, the two furthest apart), with the others at their medians. This shows "
        "direction, but misses interactions.",
    )
