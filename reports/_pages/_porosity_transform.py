"""How the porosity transform was chosen, and what it is."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from .._page import Page
from .._run import Run
from .._style import log_axis, panels, peak
from .._words import listing
from ._porosity_words import COLOURS, Subject, term_name
from .well_tie import with_fluid

_ERRORS = {
    "training_error": ("Training", "black", "o"),
    "usual_error": ("Hidden from the weights", "#E69F00", "s"),
    "validation_error": ("Hidden from the choice too", "#882255", "^"),
}


def add_transform(page: Page, run: Run, subject: Subject) -> None:
    weights = _named(run.table("weights", fluid=subject.fluid))
    page.finding(_finding(run, subject, weights))
    page.heading("The transform")
    if subject.transform:
        _stepwise(page, run, subject)
    _weights(page, run, subject, weights)
    if subject.transform:
        _folds(page, run, subject)
        page.text("To apply the transform to another volume, give this file as study.transform.")
        page.links({facts["transform"]: facts["transform"] for facts in run.facts["porosity"].values()})


def _named(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(term=list(map(term_name, rows["attribute"], rows["form"])))


def _finding(run: Run, subject: Subject, weights: pd.DataFrame) -> str:
    terms, length = list(weights["term"].unique()), weights["lag_ms"].nunique()
    operator = f"an operator of {length} samples" if length > 1 else "no neighbouring samples"
    name = "The transform" if subject.transform else "The saved transform"
    text = f"{name}{with_fluid(run)} reads {listing(terms)}, with {operator}."
    if not subject.transform:
        return text
    folds = run.table("folds", fluid=subject.fluid)
    count, times = folds["fold"].nunique(), folds["attribute"].value_counts()
    unsteady = [name for name in weights["attribute"].unique() if times.get(name, 0) < count]
    if not unsteady:
        return (
            f"{text} {'It was' if len(terms) == 1 else 'Each was'} chosen in all {count} validation runs too."
        )
    return (
        f"{text} Not all of the {count} validation runs chose {listing(unsteady)}, so the choice "
        "depends on which logs are at hand."
    )


def _stepwise(page: Page, run: Run, subject: Subject) -> None:
    selections = _named(run.table("stepwise", fluid=subject.fluid))
    last = selections[selections["used"]].iloc[-1]
    chosen = selections[selections["operator_length"] == last["operator_length"]]
    figure, (steps, lengths) = panels(2, height=3.4, sharey=True)
    for column, (label, colour, marker) in _ERRORS.items():
        steps.plot(chosen["step"], chosen[column], marker=marker, color=colour, label=label)
    for length, rows in selections.groupby("operator_length"):
        lengths.plot(rows["step"], rows["validation_error"], marker=".", label=str(length))
    for axes in (steps, lengths):
        axes.plot(last["step"], last["validation_error"], "o", ms=11, mfc="none", mec="black")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set_xlabel("Number of attributes")
    steps.set(title=f"Operator length {last['operator_length']}", ylabel=f"RMS error ({subject.unit})")
    # A wild trial is left off the top, or it would flatten the rest.
    ceiling = min(selections["validation_error"].max(), 3 * last["validation_error"])
    steps.set_ylim(0, 1.08 * max(ceiling, chosen["training_error"].max()) or 1)
    lengths.set_title("Validation error by operator length")
    steps.legend()
    lengths.legend(ncols=6, title="Samples", alignment="left", columnspacing=1)
    page.figure(
        "stepwise",
        figure,
        "The regression's error as attributes are added. The ring marks the choice: the fewest weights whose "
        f"validation error is within {run.config['study']['tolerance_pct']:g}% of the least. These errors "
        "steer the training and share one inversion, so they are not the strict validation.",
    )
    columns = {"step": "Step", "term": "Attribute"} | {name: look[0] for name, look in _ERRORS.items()}
    page.table(
        chosen[[*columns, "used"]].rename(columns=columns | {"used": "Used"}),
        f"The attributes in the order chosen, with the RMS error ({subject.unit}) after each",
    )


def _weights(page: Page, run: Run, subject: Subject, weights: pd.DataFrame) -> None:
    terms = list(weights["term"].unique())
    rows, lags = np.arange(len(terms)), weights["lag_ms"].unique()
    values = weights["weight"].to_numpy().reshape(len(terms), len(lags))
    figure, (linear, network) = panels(2, height=1.5 + 0.32 * len(terms), sharey=True)
    label = f"Weight ({subject.unit} per standard deviation)"
    if len(lags) == 1:
        linear.barh(rows, values[:, 0], 0.6, color=COLOURS["linear"])
        linear.axvline(0, color="black", lw=0.6)
        linear.set_xlabel(label)
    else:
        _operator(figure, linear, lags, values)
    linear.set(title="Regression", yticks=rows, yticklabels=terms, ylim=(len(terms) - 0.5, -0.5))
    sigma = weights["sigma"].to_numpy()[:: len(lags)]
    network.plot(sigma, rows, "o", color=COLOURS["pnn"], ms=6)
    log_axis(network.xaxis)
    network.grid(axis="y", color="0.9")
    network.set(title="PNN", xlabel="σ (standard deviations)", xlim=(sigma.min() / 3.5, sigma.max() * 3.5))
    page.figure(
        "weights",
        figure,
        f"The regression's weights, as the change in {subject.label} for one standard deviation of each "
        "attribute, and the network's σ. The network all but ignores an attribute whose σ is far above "
        f"{np.sqrt(len(lags)):.1f}.",
    )


def _operator(figure: Any, axes: Any, lags: Any, values: Any) -> None:
    half, limit = (lags[1] - lags[0]) / 2, peak(values)
    extent = lags[0] - half, lags[-1] + half, len(values) - 0.5, -0.5
    image = axes.imshow(values, extent=extent, cmap="PuOr", vmin=-limit, vmax=limit)
    figure.colorbar(image, ax=axes, label="Weight", pad=0.02)
    axes.set_xlabel("Time after the predicted sample (ms)")


def _folds(page: Page, run: Run, subject: Subject) -> None:
    folds = _named(run.table("folds", fluid=subject.fluid))
    one_well = folds["hidden_well"].nunique() == 1
    rows = [
        {
            "Hidden": f"Block {fold}" if one_well else chosen["hidden_well"].iloc[0],
            "Operator length": chosen["operator_length"].iloc[0],
            "Attributes": ", ".join(chosen["term"]),
        }
        for fold, chosen in folds.groupby("fold")
    ]
    page.table(pd.DataFrame(rows), "What each run of the strict validation chose")
