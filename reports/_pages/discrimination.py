"""Whether the fluids can be told apart, and which one an observation points to."""

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import class_crossplot
from .._run import Run
from .._style import legend_above, log_axis, panels
from .._words import listing, number
from ._verdicts import beats

_ATTRIBUTES = {
    "intercept": "A alone",
    "gradient": "B alone",
    "chi": "the best rotation χ",
    "both": "A and B together",
}
_DASHES = {"intercept": "--", "gradient": ":", "chi": "-", "both": "-."}
_MOST_POINTS = 600


def add_to(page: Page, run: Run) -> None:
    facts, scores = run.facts["discrimination"], run.table("discrimination")
    fluids = list(scores["fluid"].unique())
    page.finding(_answer(run, fluids), "answer", first=not (run.has("aperture") or run.has("timelapse")))
    for fluid in fluids:
        page.finding(
            f"{_verdict(run, fluid)}{_thickness_verdict(run, fluid) if run.has('detection') else ''}"
        )

    page.heading("Can the fluids be told apart?")
    if "engine" in facts:
        engine = "the full wave" if facts["engine"] == "fullwave" else facts["engine"]
        jointly = "with their correlations" if facts.get("correlations") else "independently"
        drawn = f"{jointly} {facts['rocks']:,} times, and modelled by {engine}"
        signal = "top reflection of a thick bed with brine or with 90% gas, whichever is stronger"
    else:
        drawn, signal = "at random", "strongest fluid's top reflection in a thick bed"
    page.text(
        f"For each fluid, the {facts['factors']} uncertain factors were drawn {drawn}. Noise with an "
        f"RMS of {number(facts['noise_rms'], 2)} was added at every angle: a signal-to-noise ratio of "
        f"{facts['snr']:g} against the {signal}. The AUC is the "
        f"chance that an attribute orders a hydrocarbon case and a {run.baseline} case correctly: 0.5 is a "
        "coin toss, and 1 is certain. Signs, angles and thresholds were chosen on half the samples, and "
        "scored on the other half."
    )
    _clouds(page, run)
    page.table(
        scores.replace({"attribute": _ATTRIBUTES}),
        f"Separation from {run.baseline}, with the confusion counts, on held-out samples",
    )
    if run.has("detection"):
        _against_thickness(page, run, fluids)
    if run.has("fluid_probability"):
        _observation(page, run)


def _answer(run: Run, fluids: list[str]) -> str:
    """Which fluids would be seen, by the best attribute of each."""
    best = run.table("discrimination").groupby("fluid")["auc"].max()[fluids].sort_values(ascending=False)
    needed, parts = run.config["discrimination"]["detect_auc"], []
    for verb, found in (("can", best[best >= needed]), ("cannot reliably", best[best < needed])):
        if len(found):
            each = (f"{auc:.2f}" if auc < 0.995 else "over 0.99" for auc in found)
            parts.append(f"{listing(found.index)} {verb} be told from {run.baseline} (AUC {listing(each)})")
    snr = run.facts["discrimination"]["snr"]
    return f"At a signal-to-noise ratio of {number(snr)}, {', but '.join(parts)}{_thinnest(run, best.index)}."


def _thinnest(run: Run, fluids: pd.Index) -> str:
    rows = run.table("detection").dropna(subset="thinnest_m") if run.has("detection") else pd.DataFrame()
    if rows.empty:
        return ""
    least = rows.groupby("fluid")["thinnest_m"].min().reindex(fluids).dropna()
    tried = run.table("discrimination_thickness").dropna(subset="auc")["thickness_m"].min()
    each = (f"{number(m, 2)} m{' or less' * bool(np.isclose(m, tried))} with {f}" for f, m in least.items())
    return f"; the thinnest detectable bed is {listing(each)}"


def _verdict(run: Run, fluid: str) -> str:
    scores = run.table("discrimination", fluid=fluid).set_index("attribute")
    auc, needed = scores["auc"], run.config["discrimination"]["detect_auc"]

    answer = "can" if auc.max() >= needed else "cannot reliably"
    facts = run.facts["discrimination"]
    text = (
        f"At a signal-to-noise ratio of {facts['snr']:g} (noise of {number(facts['noise_rms'], 2)} RMS), "
        f"{fluid} {answer} be told from {run.baseline}. "
    )
    single, other = sorted(["intercept", "gradient"], key=lambda name: -auc[name])
    relation = "beats" if beats(scores, single, other) else "does about as well as"
    text += (
        f"{_ATTRIBUTES[single]} (AUC {auc[single]:.3f}) {relation} {_ATTRIBUTES[other]} ({auc[other]:.3f})"
    )
    best = "both" if beats(scores, "both", "chi") else "chi"
    if not beats(scores, best, single):
        return f"{text}, and combining them adds little."
    how = (
        _ATTRIBUTES["both"]
        if best == "both"
        else f"A·cos χ + B·sin χ at χ = {number(scores.at['chi', 'chi_deg'])}°"
    )
    return f"{text}, but the best is {how} ({auc[best]:.3f})."


def _thickness_verdict(run: Run, fluid: str) -> str:
    rows = run.table("detection", fluid=fluid).dropna(subset="thinnest_m").set_index("attribute")
    tried = run.table("discrimination_thickness", fluid=fluid).dropna(subset="auc")["thickness_m"]
    if tried.empty:
        return ""
    needed = run.config["discrimination"]["detect_auc"]
    if rows.empty:
        span = f"{number(tried.min(), 2)} to {number(tried.max(), 2)} m"
        return f" No attribute reaches an AUC of {needed:g} in beds from {span}."
    best = rows["thinnest_m"].idxmin()
    thinnest = rows.at[best, "thinnest_m"]
    where = f"{number(thinnest, 2)} m{' or less' if np.isclose(thinnest, tried.min()) else ''}"
    lapse = "" if rows.at[best, "holds_when_thicker"] else ", though not in every thicker bed"
    return f" It is first detectable (AUC {needed:g}) at {where}, by {_ATTRIBUTES[best]}{lapse}."


def _clouds(page: Page, run: Run) -> None:
    figure, (axes,) = panels(width=7, height=4.2)
    clouds = pd.concat([run.table("clouds", fluid=fluid).head(_MOST_POINTS) for fluid in run.fluids])
    observed = run.config["discrimination"]["observed"]
    a, b = (np.r_[clouds[name], observed[name] or 0] for name in ("intercept", "gradient"))
    class_crossplot(axes, a, b, run.config["avo"]["near_zero"], run.polarity)
    for fluid, cloud in clouds.groupby("fluid", sort=False):
        style = {"color": run.colour(fluid), "ms": 3, "mew": 0, "alpha": 0.55, "label": fluid}
        axes.plot(cloud["intercept"], cloud["gradient"], run.marker(fluid), **style)
    if observed["intercept"] is not None:
        errors = {"xerr": observed["intercept_error"], "yerr": observed["gradient_error"]}
        axes.errorbar(
            observed["intercept"],
            observed["gradient"],
            fmt="*",
            ms=11,
            color="black",
            label="observed",
            **errors,
        )
    legend_above(figure)
    page.figure("clouds", figure, "Where each fluid can plot, given the uncertain factors and the noise.")


def _against_thickness(page: Page, run: Run, fluids: list[str]) -> None:
    figure, axes = panels(len(fluids), 2, width=9.5 if len(fluids) > 1 else 6.5, sharey=True)
    for panel, fluid in zip(axes, fluids, strict=True):
        for attribute, label in _ATTRIBUTES.items():
            rows = run.table("discrimination_thickness", fluid=fluid, attribute=attribute)
            panel.plot([], [], _DASHES[attribute], color="0.2", label=label)
            panel.plot(rows["thickness_m"], rows["auc"], _DASHES[attribute], color=run.colour(fluid))
        panel.axhline(run.config["discrimination"]["detect_auc"], color="0.6", lw=0.7)
        log_axis(panel.xaxis)
        panel.set(
            title=f"{fluid} against {run.baseline}",
            xlabel="Gross thickness (m)",
            ylabel="AUC",
            ylim=(0.45, 1.02),
        )
    legend_above(figure)
    page.figure(
        "detection",
        figure,
        "Separation against thickness, with the thickness known and the noise fixed. The grey line is the "
        "limit of detection.",
    )
    page.table(
        run.table("detection").replace({"attribute": _ATTRIBUTES}),
        "The thinnest detectable bed",
        appendix=True,
    )


def _observation(page: Page, run: Run) -> None:
    rows, observed = run.table("fluid_probability"), run.config["discrimination"]["observed"]
    subject = f"the observed A = {number(observed['intercept'])} and B = {number(observed['gradient'])}"
    if rows["probability"].isna().all():
        page.finding(f"No scenario explains {subject}.", "answer", first=True)
    else:
        ranked = rows.sort_values("probability", ascending=False)
        page.finding(
            f"Given {subject}, the probabilities are "
            f"{listing(f'{r.probability:.0%} for {r.fluid}' for r in ranked.itertuples())}.",
            "answer",
            first=True,
        )
    page.table(
        rows, "The observation. Typicality is the share of a fluid's own cases that are less likely than it"
    )
