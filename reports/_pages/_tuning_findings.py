"""What a tuning study found, in sentences."""

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._words import listing, number
from ._avo_displays import TERMS, class_name
from ._verdicts import overruling, stated_metric

_MOST_RANGES = 5


def add_findings(page: Page, run: Run) -> None:
    page.finding(_answer(run), "answer")
    if reason := overruling(run):
        page.finding(reason, "answer")
    page.finding(_classes(run), "answer")
    page.finding(_detuning(run), "answer")
    for fluid in run.fluids:
        page.finding(_tuning(run, fluid))
    if run.has("mimics"):
        page.finding(_mimics(run, "stack", "On the full stack alone"), "caveat")
        page.finding(_mimics(run, "gather", "With every angle"), "caveat")
    if run.has("backus"):
        page.finding(_backus(run))


def _answer(run: Run) -> str:
    tuned = [f for f in run.fluids if np.isfinite(stated_metric(run, f, "tuning_thickness_m"))]
    if not tuned:
        return "The top does not tune with any fluid: its amplitude has no maximum in a thin bed."
    gains = [stated_metric(run, fluid, "tuning_gain") for fluid in tuned]
    gain = " to ".join(dict.fromkeys(number(end) for end in (min(gains), max(gains))))
    places = listing(f"{_metres(run, fluid, 'tuning_thickness_m')} with {fluid}" for fluid in tuned)
    return f"The bed tunes at {places}, where its top is {gain} times as bright as that of a thick bed."


def class_ranges(run: Run, fluid: str) -> pd.DataFrame:
    """Empty if no bed was thick enough to judge."""
    return run.table("class_ranges", fluid=fluid) if run.has("class_ranges") else pd.DataFrame({"from_m": []})


def _metres(run: Run, fluid: str, metric: str) -> str:
    return f"{number(stated_metric(run, fluid, metric))} m"


def _tuning(run: Run, fluid: str) -> str:
    quarter, eighth = (_metres(run, fluid, f"{part}_wavelength_m") for part in ("quarter", "eighth"))
    rules = f"λ/4 is {quarter} and λ/8 is {eighth}"
    if np.isnan(stated_metric(run, fluid, "tuning_thickness_m")):
        return f"With {fluid}, the top does not tune: its amplitude has no maximum in a thin bed. {rules}."
    text = (
        f"With {fluid}, the bed tunes at {_metres(run, fluid, 'tuning_thickness_m')} "
        f"({number(stated_metric(run, fluid, 'tuning_time_ms'))} ms), where its top is "
        f"{number(stated_metric(run, fluid, 'tuning_gain'))} times as bright as that of a thick, uniform "
        f"bed; {rules}."
    )
    crossovers = [
        f"{_metres(run, fluid, f'crossover_{pick}_m')} on the {pick}"
        for pick in ("event", "horizon")
        if np.isfinite(stated_metric(run, fluid, f"crossover_{pick}_m"))
    ]
    return f"{text} It is dimmer than the thick bed under {listing(crossovers)}." if crossovers else text


def _classes(run: Run) -> str:
    parts = []
    for fluid in run.fluids:
        ranges = class_ranges(run, fluid)
        if ranges.empty:
            parts.append(f"{fluid} stays too thin for convolution to give its class")
            continue
        first, *later = ranges.itertuples()
        if len(ranges) > _MOST_RANGES:
            parts.append(f"{fluid} changes class {len(later)} times")
        elif later:
            changes = (f"{class_name(row.avo_class)} at {number(row.from_m)} m" for row in later)
            parts.append(f"{fluid} goes from {class_name(first.avo_class)} to {', then '.join(changes)}")
        else:
            parts.append(f"{fluid} has {class_name(first.avo_class)} throughout")
    return f"As the bed thickens, {'; '.join(parts)}."


def _detuning(run: Run) -> str:
    limits = {fluid: stated_metric(run, fluid, "detuning_limit_m") for fluid in run.fluids}
    if run.table("detuning")["intercept"].isna().all() and np.isnan(list(limits.values())).all():
        return "Detuning gives no value: in no bed can a base of the opposite sign be told from the top."
    works = [f"{number(limit)} m with {fluid}" for fluid, limit in limits.items() if np.isfinite(limit)]
    fails = [fluid for fluid, limit in limits.items() if np.isnan(limit)]
    goal = f"A and B within {100 * run.facts['tuning']['detuning_tolerance']:g}% of the thick bed's"
    text = f"Detuning brings {goal} from {listing(works)}." if works else f"Detuning does not bring {goal}."
    if works and fails:
        text += f" It does not with {listing(fails)}."
    errors = np.array([stated_metric(run, fluid, "detuning_error_pct") for fluid in run.fluids])
    if np.isfinite(errors).all():
        text += f" From tuning upward, its largest error is {number(errors.max(), 2)}%."
    if fails and not run.facts["tuning"]["uniform"]:
        text += " It assumes one uniform bed, which this target is not."
    return text + (_detuning_in_noise(run) if run.facts["tuning"]["noise_rms"] else "")


def _detuning_in_noise(run: Run) -> str:
    rows = run.table("detuning")
    tuning = {
        fluid: np.nan_to_num(
            stated_metric(run, fluid, "tuning_thickness_m"),
            nan=stated_metric(run, fluid, "quarter_wavelength_m"),
        )
        for fluid in run.fluids
    }
    above = rows[rows["thickness_m"] >= rows["fluid"].map(tuning)]
    solved = above.dropna(subset="gradient")
    if solved.empty:
        return " That is without noise."
    a, b = (number(solved[f"{name}_misfit_pct"].abs().median(), 2) for name in TERMS)
    engine = ", and by convolution" if overruling(run) else ""
    return (
        f" That is without noise. With it{engine}, {len(solved)} of the {len(above)} beds from tuning upward "
        f"get a value, with a median error of {a}% in A and {b}% in B."
    )


def _mimics(run: Run, evidence: str, opening: str) -> str:
    """For the pairs that match best, the thickest beds that do."""
    rows, maps = run.table("mimics", evidence=evidence), run.arrays("mimic_maps")
    tolerance = f"within {100 * run.config['study']['mimic_tolerance']:g}%"
    if rows.empty:
        return f"{opening}, no fluid at any thickness looks like another {tolerance}."
    rows = rows.assign(
        pair=[frozenset(pair) for pair in zip(rows["fluid"], rows["other_fluid"], strict=True)]
    )
    parts = []
    for _, matches in rows.groupby("pair", sort=False):
        row = matches.loc[matches["thickness_m"].idxmax()]
        parts.append(
            f"{number(row['thickness_m'])} m of {row['fluid']} like {number(row['other_thickness_m'])} m of "
            f"{row['other_fluid']}"
        )
    most = len(maps["first"])
    more = f", and {len(parts) - most} more pairs" if len(parts) > most else ""
    return f"{opening}, some beds look alike {tolerance}, such as {'; '.join(parts[:most])}{more}."


def _backus(run: Run) -> str:
    tolerance = f"{100 * run.config['study']['backus_tolerance']:g}%"
    parts = []
    for fluid in run.fluids:
        limit, wavelength = (
            stated_metric(run, fluid, "backus_limit_m"),
            4 * stated_metric(run, fluid, "quarter_wavelength_m"),
        )
        thickest = run.table("backus", fluid=fluid)["lamina_m"].max()
        parts.append(
            f"up to {number(limit, 2)} m (λ/{wavelength / limit:.0f}) with {fluid}"
            if np.isfinite(limit)
            else f"up to the {number(thickest, 2)} m tried with {fluid}"
        )
    epsilon, delta, gamma = (
        np.array([stated_metric(run, fluid, f"thomsen_{name}") for fluid in run.fluids])
        for name in ("epsilon", "delta", "gamma")
    )
    most = np.abs(delta).argmax()
    return (
        f"At normal incidence, the Backus average gives the trace within {tolerance} for laminae "
        f"{listing(parts)}. Its δ is largest with {run.fluids[most]}: Thomsen's ε is "
        f"{number(epsilon[most], 2)}, δ {number(delta[most], 2)} and γ {number(gamma[most], 2)}."
    )
