"""A log predicted from seismic attributes: which method wins, and how each does at the wells."""

import numpy as np
import pandas as pd

from .._gathers import TIME_LABEL
from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, sentence
from ._porosity_transform import add_transform
from ._porosity_volume import add_volume
from ._porosity_words import COLOURS, METHODS, TITLES, Subject, fixed
from .well_tie import by_fluid, with_fluid

_MOST_WELLS_DRAWN = 12
_MOST_WELLS_NAMED = 8
_MOST_FLUIDS_JUDGED = 4
# Correlations from a few wells cannot be told apart more finely.
_LEVEL = 0.01
_POOR = 0.5
_CHECKS = {
    "training": "Training",
    "usual": "Usual validation",
    "validation": "Strict validation",
    "applied": "At these wells",
    "volume": "True volume",
}


def add_to(page: Page, run: Run) -> None:
    subject = Subject.of(run)
    check = "validation" if subject.transform else "applied"
    if run.has("predicted_logs"):
        for fluid in run.fluids if len(run.fluids) <= _MOST_FLUIDS_JUDGED else [subject.fluid]:
            page.finding(_verdict(run, fluid, subject, check), "answer")
        if subject.transform:
            page.finding(_leak(run, subject), "caveat")
            page.finding(_without_seismic(run, subject), "caveat")
        page.heading(f"{sentence(subject.label)} at the wells")
        page.text(_method_of_check(run, subject))
        _scores(page, run, subject, check)
        _logs(page, run, subject, check)
        _crossplots(page, run, subject, check)
    add_transform(page, run, subject)
    add_volume(page, run, subject)


def _ranked(run: Run, fluid: str, check: str) -> pd.Series:
    """Each method's correlation, best first."""
    found = {method: run.metric(fluid, f"{method}_{check}_correlation") for method in METHODS}
    return pd.Series(found).dropna().sort_values(ascending=False, kind="stable")


def _verdict(run: Run, fluid: str, subject: Subject, check: str) -> str:
    ranked, wells = _ranked(run, fluid, check), run.table("well_scores", fluid=fluid)["well"].unique()
    hidden = f"hidden blocks of {wells[0]}" if len(wells) == 1 else f"{len(wells)} wells, each hidden in turn"
    where = hidden if check == "validation" else "the wells given here"
    start = f"With {fluid}, at {where}" if len(run.fluids) > 1 else f"At {where}"
    if ranked.empty:
        return f"{start}, no method's correlation with the {subject.label} log is defined."
    best = str(ranked.index[0])
    figures = listing(f"{fixed(value)} for {METHODS[str(method)]}" for method, value in ranked.items())
    if ranked[best] < _POOR:
        return f"{start}, no method predicts {subject.label} usefully: the correlation is {figures}."
    errors = {str(method): run.metric(fluid, f"{method}_{check}_error") for method in ranked.index}
    text = (
        f"{start}, {METHODS[best]} predicts {subject.label} best: the correlation is {figures}. Its RMS "
        f"error is {subject.error(errors[best])}"
    )
    least = min(errors, key=errors.__getitem__)
    text += (
        "." if least == best else f", though {METHODS[least]} has the least, {subject.error(errors[least])}."
    )
    if level := [METHODS[str(m)] for m in ranked.index[1:] if ranked[best] - ranked[m] < _LEVEL]:
        text += f" Its lead over {listing(level)} is under {_LEVEL}, too little to rely on."
    return text


def _leak(run: Run, subject: Subject) -> str:
    ranked = _ranked(run, subject.fluid, "validation").drop("impedance", errors="ignore")
    method = str(ranked.index[0]) if len(ranked) else "pnn"
    strict, usual, fitted = (
        run.metric(subject.fluid, f"{method}_{check}_correlation")
        for check in ("validation", "usual", "training")
    )
    gain = f", {fixed(usual - strict)} more" if usual - strict >= 0.0005 else ""
    return (
        f"The usual validation, which hides a log from the weights alone, gives {METHODS[method]} "
        f"{fixed(usual)}{with_fluid(run)}{gain}. Quote the strict {fixed(strict)}. With nothing hidden it "
        f"reaches {fixed(fitted)}."
    )


def _without_seismic(run: Run, subject: Subject) -> str:
    correlation, error = (
        run.metric(subject.fluid, f"trend_validation_{s}") for s in ("correlation", "error")
    )
    least = min(run.metric(subject.fluid, f"{method}_validation_error") for method in METHODS)
    gain = (
        f"The best method's error is {1 - least / error:.0%} lower"
        if least < 0.99 * error
        else "No method has a smaller error, so the seismic has added nothing that these logs can confirm"
    )
    return (
        f"A straight line in time, which uses no seismic, has a correlation of {fixed(correlation)} with the "
        f"hidden logs{with_fluid(run)} and an RMS error of {subject.error(error)}. {gain}."
    )


def _method_of_check(run: Run, subject: Subject) -> str:
    drawn = f" Figures show the run with {subject.fluid}." if len(run.fluids) > 1 else ""
    if not subject.transform:
        return (
            "A saved transform was applied, and nothing was trained. These wells test it only if it was not "
            f"trained on them, and any inverted impedance has used their logs.{drawn}"
        )
    if run.table("well_scores", fluid=subject.fluid)["well"].nunique() > 1:
        part, extra = "one whole well", ""
    else:
        part = "one block of depth"
        extra = (
            " Only one well has the log, so the figures say nothing about how the rock changes away from it."
        )
    repeated = "everything without it: the tie, the wavelet, the low-frequency model, the inversion,"
    if subject.is_impedance_given:
        repeated = "without it"
        extra += (
            " At a hidden well, the impedance is that which the earlier run inverted without that well."
            if subject.is_impedance_blind
            else " The impedance was given: if its inversion used the hidden logs, these scores are too high."
        )
    return (
        f"Strict validation hides {part} at a time, and repeats {repeated} the choice of attributes and "
        "operator, the weights and σ. "
        f"The usual validation refits only the weights and the network's training points.{extra}{drawn}"
    )


def _scores(page: Page, run: Run, subject: Subject, check: str) -> None:
    names = set(run.table("metrics")["metric"])
    checks = [name for name in _CHECKS if f"pnn_{name}_correlation" in names]
    for score, caption in (
        ("correlation", "Correlation with"),
        ("error", f"RMS error ({subject.unit}) against"),
    ):
        rows = [
            {"fluid": fluid, "Method": TITLES[method]}
            | {_CHECKS[name]: run.metric(fluid, f"{method}_{name}_{score}") for name in checks}
            for fluid in run.fluids
            for method in METHODS
        ]
        table = by_fluid(run, pd.DataFrame(rows)).rename(columns={"fluid": "Fluid"})
        page.table(table.round(3 if score == "correlation" else 4), f"{caption} the true {subject.label}")
    by_well = run.table("well_scores", check=check).pivot(
        index=["fluid", "well", "samples"], columns="method", values="correlation"
    )
    page.table(
        by_fluid(run, by_well[list(METHODS)].round(3).reset_index()).rename(
            columns=TITLES | {"fluid": "Fluid", "well": "Well", "samples": "Samples"}
        ),
        f"{_CHECKS[check]}: correlation at each well",
        appendix=True,
    )


def _logs(page: Page, run: Run, subject: Subject, check: str) -> None:
    logs = run.table("predicted_logs", fluid=subject.fluid, check=check)
    wells = logs["well"].unique()
    drawn = wells[:_MOST_WELLS_DRAWN]
    figure, panel = panels(len(drawn), 4, height=4.6, width=min(9.5, 3 + 2.2 * len(drawn)), sharex=True)
    for axes, well in zip(panel, drawn, strict=True):
        rows = logs[logs["well"] == well].reset_index(drop=True)
        # An empty row in each gap of the log breaks the curves there.
        steps = np.diff(rows["time_s"])
        gaps = np.flatnonzero(steps > 1.5 * steps.min()) + 0.5
        rows = rows.reindex(np.sort(np.r_[rows.index, gaps]))
        axes.plot(rows["true"], rows["time_s"], color="black", lw=1.8, label="Log")
        for method, style in zip(METHODS, (":", "-", "-"), strict=True):
            axes.plot(
                rows[method], rows["time_s"], style, color=COLOURS[method], lw=1.2, label=TITLES[method]
            )
        axes.set(title=well, xlabel=subject.axis_label, ylabel=TIME_LABEL)
        axes.invert_yaxis()
        axes.tick_params(labelbottom=True)
    legend_above(figure)
    how = "while it was hidden from everything" if check == "validation" else "by the saved transform"
    rest = f" The first {len(drawn)} of {len(wells)} wells are drawn." if len(wells) > len(drawn) else ""
    page.figure("predicted_logs", figure, f"Each log in the zone, and what was predicted {how}.{rest}")


def _crossplots(page: Page, run: Run, subject: Subject, check: str) -> None:
    logs = run.table("predicted_logs", fluid=subject.fluid, check=check)
    fitted = run.table(
        "predicted_logs", fluid=subject.fluid, check="training" if subject.transform else check
    )
    figure, (line, *against) = panels(4, 4, height=2.9)
    wells = logs["well"].unique()
    values = logs[["true", *METHODS]].to_numpy()
    room = 0.04 * np.ptp(values) or 1
    limits = values.min() - room, values.max() + room
    for index, well in enumerate(wells):
        named = len(wells) <= _MOST_WELLS_NAMED
        look = {"color": f"C{index}" if named else "0.3", "ms": 2.5, "alpha": 0.75, "mew": 0}
        rows = fitted[fitted["well"] == well]
        line.plot(rows["zp_m_s_g_cc"], rows["true"], "o", label=well if named else "", **look)
        rows = logs[logs["well"] == well]
        for axes, method in zip(against, METHODS, strict=True):
            axes.plot(rows[method], rows["true"], "o", **look)
    ordered = fitted.sort_values("zp_m_s_g_cc")
    line.plot(ordered["zp_m_s_g_cc"], ordered["impedance"], color="0.4", lw=1)
    line.set(title="Against impedance", xlabel="Zp (m/s·g/cc)", ylabel=f"Logged {subject.label}", ylim=limits)
    for axes, method in zip(against, METHODS, strict=True):
        axes.plot(limits, limits, color="0.4", lw=0.8)
        title = f"{TITLES[method]}: {fixed(run.metric(subject.fluid, f'{method}_{check}_correlation'))}"
        axes.set(title=title, xlabel=f"Predicted {subject.label}", xlim=limits, ylim=limits)
        axes.tick_params(labelleft=False)
    legend_above(figure, _MOST_WELLS_NAMED)
    page.figure(
        "crossplots",
        figure,
        "Left: the logs against the impedance attribute, with the line that the first method uses. Right: "
        f"the logs against each method's prediction{' in strict validation' if subject.transform else ''}, "
        "with the correlation. A perfect prediction lies on the diagonal.",
    )
