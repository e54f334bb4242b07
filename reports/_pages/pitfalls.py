"""What could fool me: the brine cases that come closest to each hydrocarbon."""

import shlex
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection

from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, number, sentence

_FAMILIES = {
    "reservoir": ("The reservoir", "#000000"),
    "seal": ("The seal", "#CC79A7"),
    "another rock": ("Another rock", "#882255"),
    "gas": ("A little gas", "#E69F00"),
    "data": ("The data", "#332288"),
    "other": ("A pair, or your own", "#777777"),
}
_MOST_NAMED, _MOST_POINTS, _MOST_PANELS = 3, 300, 4
_LABEL_RADIUS = 0.022
_FIZZ, _LEAST_CHANGE = 0.05, 0.005


def add_to(page: Page, run: Run) -> None:
    facts = run.facts["pitfalls"]
    fluids = [fluid for fluid in facts["fluids"] if len(run.table("pitfalls", fluid=fluid))]
    for fluid in fluids:
        page.finding(_verdict(run, fluid), "caveat")
    page.heading("What could fool me?")
    wider = facts["wider_deg"]
    angles = f"the search was repeated with angles to {wider:g}° and a third term, and " if wider else ""
    page.text(
        f"Each cause was searched, within the ranges at the end of this report, for the {run.baseline} "
        "case whose A and B come closest to each hydrocarbon's. So was the best pair of those that are not "
        f"enough alone. A case mimics the hydrocarbon if it lies within {facts['limit']:.2f} standard "
        f"errors of it, as 95% of its own fits do at a signal-to-noise ratio of {facts['snr']:g}. To see "
        f"what would settle that, {angles}the noise was cut by up to {facts['most_noise_cut']:g} times."
    )
    for fluid in fluids[-_MOST_PANELS:]:
        _paths(page, run, fluid)
        rows = run.table("pitfalls", fluid=fluid).drop(columns=["fluid", "engine"])
        rows.insert(0, "", range(1, len(rows) + 1))
        page.table(
            rows, f"The closest cases to {fluid}. Add a row's overrides and engine={_engine(run)} to run it"
        )
    ranges = [
        (
            row.cause,
            run.shown_label(row.key),
            row.key,
            run.shown(row.key, row.low),
            run.shown(row.key, row.high),
        )
        for row in run.table("pitfall_ranges").itertuples()
    ]
    page.table(
        pd.DataFrame(ranges, columns=["Cause", "Quantity", "Key", "From", "To"]),
        "The ranges of the causes; see pitfalls.ranges",
        appendix=True,
        most_rows=200,
    )


def _engine(run: Run) -> str:
    return str(run.table("pitfalls")["engine"].iloc[0])


def _verdict(run: Run, fluid: str) -> str:
    facts, rows = run.facts["pitfalls"], run.table("pitfalls", fluid=fluid)
    noise = f"At a signal-to-noise ratio of {facts['snr']:g}"
    if facts["fluids"][fluid]["brine_distance"] <= facts["limit"]:
        return f"{noise}, {run.baseline} as it is modelled already looks like this {fluid} case."
    mimics = rows[rows["mimics"]]
    if mimics.empty:
        nearest = rows.iloc[0]
        text = (
            f"{noise}, nothing in the ranges searched looks like this {fluid} case. The nearest, "
            f"{number(nearest['distance'], 2)} standard errors away, is {_described(run, nearest)}."
        )
    else:
        # One cause is likelier than two at once.
        mimics = mimics.sort_values(
            "cause", key=lambda causes: causes.str.contains(" + ", regex=False), kind="stable"
        )
        text = f"{noise}, this {fluid} case has {len(mimics)} look-alike{'s' * (len(mimics) > 1)}."
        for _, row in mimics.head(_MOST_NAMED).iterrows():
            text += f" {sentence(_described(run, row))} looks like it; {_cure(facts, row)} would settle that."
        if others := mimics["cause"].iloc[_MOST_NAMED:].tolist():
            text += f" The rest: {listing(others)}."
    return text + _in_gradient_alone(run, fluid, rows) + _fizz(run, fluid)


def _fizz(run: Run, fluid: str) -> str:
    path, facts = run.table("pitfall_paths", fluid=fluid, cause="low-saturation gas"), run.facts["pitfalls"]
    saturation = run.config["fluids"][fluid]["sg"]
    if not saturation or not path["value"].min() <= _FIZZ <= path["value"].max():
        return ""
    changes = np.subtract(facts["fluids"][fluid]["fit"], facts["brine"])
    shares = [
        f"{(np.interp(_FIZZ, path['value'], path[column]) - brine) / change:.0%} as far in {name}"
        for name, column, brine, change in zip(
            "AB", ("intercept", "gradient"), facts["brine"], changes, strict=True
        )
        if abs(change) > _LEAST_CHANGE
    ]
    return f" Only {_FIZZ:.0%} of gas goes {listing(shares)} as {saturation:.0%} does." if shares else ""


def _in_gradient_alone(run: Run, fluid: str, rows: pd.DataFrame) -> str:
    gradient = run.facts["pitfalls"]["fluids"][fluid]["fit"][1]
    spans = run.table("pitfall_reach").set_index("cause")
    reaching = [
        cause
        for cause in rows.loc[~rows["mimics"], "cause"]
        if cause in spans.index
        and spans.at[cause, "least_gradient"] <= gradient <= spans.at[cause, "greatest_gradient"]
    ]
    return f" By B alone, it cannot be told from {listing(reaching)}." if reaching else ""


def _described(run: Run, row: pd.Series) -> str:
    values = {
        key: value for key, _, value in (item.rpartition("=") for item in shlex.split(row["overrides"]))
    }
    ranges = run.table("pitfall_ranges")
    causes = [row["cause"]] if row["cause"] in set(ranges["cause"]) else row["cause"].split(" + ")
    subject, conditions = f"a {run.baseline} case", []
    for cause in causes:
        own = ranges[ranges["cause"] == cause]
        settings = {key: float(values[key]) for key in own["key"]}
        family = own["family"].iloc[0]
        if family == "gas" and len(settings) == 1:
            subject = (
                f"{number(100 * next(iter(settings.values())), 2)}% gas{' in patches' * ('patchy' in cause)}"
            )
        elif family == "another rock":
            thickness = next((value for key, value in settings.items() if key.endswith("thickness_m")), None)
            subject = f"a bed of {cause}" if thickness is None else f"{number(thickness, 2)} m of {cause}"
        else:
            conditions += [_setting(run, key, value) for key, value in settings.items()]
    return f"{subject} with {listing(conditions)}" if conditions else subject


def _setting(run: Run, key: str, value: float) -> str:
    return f"{run.words(key)} = {run.amount(key, value)}"


def _cure(facts: dict[str, Any], row: pd.Series) -> str:
    if row["settled_by"] == "nothing":
        return "nothing in P-P amplitudes"
    cures = [f"angles to {facts['wider_deg']:g}°"] if "angles" in row["settled_by"] else []
    if "noise" in row["settled_by"]:
        cures.append(f"a signal-to-noise ratio over {number(row['snr_needed'], 2)}")
    return " with ".join(cures)


def _paths(page: Page, run: Run, fluid: str) -> None:
    facts, rows = run.facts["pitfalls"], run.table("pitfalls", fluid=fluid)
    own, brine = facts["fluids"][fluid], np.array(facts["brine"])
    turn = np.linspace(0, 2 * np.pi, 100)
    limit = (
        own["fit"]
        + facts["limit"] * np.c_[np.cos(turn), np.sin(turn)] @ np.linalg.cholesky(own["covariance"]).T
    )
    families = dict(zip(*(run.table("pitfall_ranges")[name] for name in ("cause", "family")), strict=True))
    figure, (axes,) = panels(width=8.5, height=5.6)
    for name in run.fluids if run.has("clouds") else ():
        cloud = run.table("clouds", fluid=name)
        cloud = cloud.iloc[:: max(len(cloud) // _MOST_POINTS, 1)]
        axes.plot(
            cloud["intercept"], cloud["gradient"], "o", ms=2.5, mew=0, alpha=0.2, color=run.colour(name)
        )
    axes.fill(*limit.T, color=run.colour(fluid), alpha=0.18, lw=0, label=f"Noise around {fluid}")
    for name, point in ((run.baseline, brine), (fluid, own["fit"])):
        axes.plot(
            *point, "*", ms=14, color=run.colour(name), mec="white", mew=0.5, label=sentence(name), zorder=4
        )
    shown = np.vstack([limit, brine, rows[["intercept", "gradient"]]])
    low, span = shown.min(axis=0), np.ptp(shown, axis=0)
    axes.set(xlim=low[0] + span[0] * np.array([-0.25, 1.25]), ylim=low[1] + span[1] * np.array([-0.25, 1.25]))
    places = _apart(rows[["intercept", "gradient"]].to_numpy(), span)
    for rank, (row, place) in enumerate(zip(rows.itertuples(), places, strict=True), 1):
        label, colour = _FAMILIES[families.get(row.cause, "other")]
        path = run.table("pitfall_paths", fluid=fluid, cause=row.cause)
        line = path[["intercept", "gradient"]].to_numpy()
        line = np.vstack([brine, line]) if families.get(row.cause) == "gas" else line
        axes.plot(*line.T, color=colour, lw=1, label=label)
        axes.plot(
            row.intercept,
            row.gradient,
            "o",
            ms=5,
            color=colour,
            mfc=colour if row.mimics else "white",
            zorder=5,
        )
        axes.text(*place, str(rank), color=colour, ha="center", va="center", zorder=6, in_layout=False)
    # Each pointer stops short of its number.
    points = rows[["intercept", "gradient"]].to_numpy()
    reach = 1 - _LABEL_RADIUS / np.linalg.norm((places - points) / span, axis=1, keepdims=True)
    pointers = np.stack([points, points + reach * (places - points)], axis=1)
    axes.add_collection(LineCollection(list(pointers), colors="0.45", linewidths=0.4), autolim=False)
    axes.set(xlabel="Intercept A", ylabel="Gradient B")
    legend_above(figure)
    clouds = " The faint points are the fluids' clouds." * run.has("clouds")
    page.figure(
        f"pitfalls_{fluid}",
        figure,
        f"Where each cause can take {run.baseline}, and its closest case to {fluid}, numbered as in the "
        f"table. A filled point mimics {fluid}.{clouds}",
    )


def _apart(points: np.ndarray, span: np.ndarray) -> np.ndarray:
    """For each point's label, the nearest place that is clear of the points and the other labels."""
    turn = np.linspace(0, 2 * np.pi, 12, endpoint=False) + np.pi / 4
    offsets = np.vstack([radius * np.c_[0.7 * np.cos(turn), np.sin(turn)] for radius in (0.06, 0.11, 0.16)])
    taken = points / span
    for point in points / span:
        room = np.linalg.norm((point + offsets)[:, None] - taken, axis=-1).min(axis=1)
        taken = np.vstack([taken, point + offsets[np.minimum(room, 0.045).argmax()]])
    return taken[len(points) :] * span
