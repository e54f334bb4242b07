"""The faults that were found in a well's logs, their repairs, and what predicted logs leave open."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import listing

# For each log: its name, the end of its columns' names, and its unit.
_LOGS = {"vp": ("Vp", "m_s", "m/s"), "vs": ("Vs", "m_s", "m/s"), "rho": ("Density", "g_cc", "g/cc")}
_FAULTS = {
    "bad_hole": ("bad hole", "#E69F00"),
    "stuck": ("stuck or straight", "#56B4E9"),
    "cycle_skips": ("cycle skip", "#CC79A7"),
    "casing": ("casing", "#999933"),
    "vp_vs": ("impossible Vp/Vs", "#009E73"),
}
_TERMS = {"intercept": "A", "gradient": "B"}
# A change of A or B under this is lost in the rounding of a sentence.
_NOTICEABLE = 0.002
_LEAST_MARGIN_M = 50


def add_to(page: Page, run: Run) -> None:
    page.heading("Log quality")
    if run.has("log_effects"):
        _effects(page, run.table("log_effects"))
    if not run.has("log_quality"):
        return
    wells = list(run.table("log_quality").groupby("well", sort=False))
    page.table(
        pd.DataFrame([row for name, rows in wells for row in _counts(str(name), rows)]), "Flagged samples"
    )
    for number, (name, rows) in enumerate(wells, 1):
        page.text(
            f"In {name}, {_flagged(rows).mean():.1%} of the {len(rows):,} samples have a flag on some log."
        )
        _panel(page, f"log_quality_{number}", str(name), rows, run.facts.get("well"))


def _effects(page: Page, effects: pd.DataFrame) -> None:
    shown = pd.DataFrame({"fluid": effects["fluid"]})
    for term, letter in _TERMS.items():
        shown[letter] = effects[term]
        if effects[f"{term}_unrepaired"].notna().any():
            shown[f"{letter} with no repairs"] = effects[f"{term}_unrepaired"]
        shown[f"{letter}, 95% interval"] = [_interval(row, term) for _, row in effects.iterrows()]
    page.text(
        "Each predicted log was moved by its standard error, in turn in the zone's clean rock, in other "
        "clean rock and in shale, and the changes of A and B were added in quadrature. The interval holds no "
        "other doubt."
    )
    page.table(shown, "A and B of the run's engine, without noise")

    moved = sum((effects[term] - effects[f"{term}_unrepaired"]).abs() for term in _TERMS)
    if isinstance(moved, pd.Series) and moved.notna().any():
        row = effects.loc[moved.idxmax()]
        changes = listing(
            f"{letter} from {_signed(row[f'{term}_unrepaired'])} to {_signed(row[term])}"
            for term, letter in _TERMS.items()
        )
        if moved.max() > _NOTICEABLE:
            page.finding(
                f"Repairing the logs moved {changes} with {row['fluid']}, the fluid that it moved most.",
                "caveat",
            )
        else:
            page.finding(f"Repairing the logs moved no A or B by more than {_NOTICEABLE}.")
    widths = sum(effects[f"{term}_high"] - effects[term] for term in _TERMS)
    if isinstance(widths, pd.Series) and widths.max() > _NOTICEABLE:
        row = effects.loc[widths.idxmax()]
        ranges = listing(f"{letter} from {_interval(row, term)}" for term, letter in _TERMS.items())
        open_signs = [
            letter for term, letter in _TERMS.items() if row[f"{term}_low"] < 0 < row[f"{term}_high"]
        ]
        sign = f" The sign of {listing(open_signs)} is not known." if open_signs else ""
        page.finding(
            f"With {row['fluid']}, the error of the predicted logs leaves {ranges} (95%).{sign}", "caveat"
        )


def _interval(row: Any, term: str) -> str:
    return f"{_signed(row[f'{term}_low'])} to {_signed(row[f'{term}_high'])}"


def _signed(value: float) -> str:
    return f"{value:.3f}".replace("-", "−")


def _flagged(rows: pd.DataFrame) -> pd.Series:
    return rows[[f"{log}_flag" for log in _LOGS]].ne("").any(axis=1)


def _counts(well: str, rows: pd.DataFrame) -> list[dict[str, Any]]:
    counts = []
    for log, (title, unit, _) in _LOGS.items():
        logged = rows[f"{log}_logged_{unit}"]
        for fault, (name, _) in _FAULTS.items():
            if (where := rows[f"{log}_flag"] == fault).any():
                change = (rows[f"{log}_{unit}"] / logged - 1)[where]
                counts.append(
                    {
                        "well": well,
                        "log": title,
                        "fault": name,
                        "samples": int(where.sum()),
                        "share of the log (%)": round(100 * where.sum() / logged.notna().sum(), 2),
                        "median change (%)": round(100 * change.median(), 1),
                    }
                )
    return counts


def _panel(page: Page, name: str, well: str, rows: pd.DataFrame, zone: dict[str, Any] | None) -> None:
    if zone:
        margin = max(zone["base_m"] - zone["top_m"], _LEAST_MARGIN_M)
        near = rows[rows["depth_m"].between(zone["top_m"] - margin, zone["base_m"] + margin)]
        rows = near if _flagged(near).any() else rows
    depth = rows["depth_m"]
    others = {
        "Shale fraction": rows["vsh"],
        "Hole over gauge (mm)": 1000 * rows["over_gauge_m"],
        "Correction (g/cc)": rows["drho_g_cc"],
    }
    others = {title: values for title, values in others.items() if values.notna().any()}
    figure, tracks = panels(len(others) + len(_LOGS), 6, height=6.4, sharey=True)
    for axes, (title, values) in zip(tracks, others.items(), strict=False):
        axes.plot(values, depth, color="#777777", linewidth=0.6)
        axes.set_xlabel(title)
    for axes, (log, (title, suffix, unit)) in zip(tracks[len(others) :], _LOGS.items(), strict=True):
        logged, used = rows[f"{log}_logged_{suffix}"], rows[f"{log}_{suffix}"]
        changed = used.ne(logged).rolling(3, center=True, min_periods=1).max() > 0
        axes.plot(logged, depth, color="black", linewidth=0.6, label="as logged")
        axes.plot(used.where(changed), depth, color="#D55E00", linewidth=0.8, label="repaired or predicted")
        for fault, (label, colour) in _FAULTS.items():
            if (where := (rows[f"{log}_flag"] == fault).to_numpy()).any():
                # The edge keeps a single sample in sight.
                style = {
                    "color": colour,
                    "linewidth": 0.6,
                    "label": label,
                    "transform": axes.get_yaxis_transform(),
                }
                axes.fill_betweenx(depth, 0, 0.07, where, **style)
        low, high = np.nanmin([logged, used]), np.nanmax([logged, used])
        room = max(high - low, 0.01 * high)
        axes.set(xlabel=f"{title} ({unit})", xlim=(low - 0.13 * room, high + 0.04 * room))
    for axes in tracks:
        axes.locator_params(axis="x", nbins=3)
        if zone:
            axes.axhspan(zone["top_m"], zone["base_m"], color="#F2F2F2", zorder=0)
    tracks[0].set(ylabel="Measured depth (m)", ylim=(depth.max(), depth.min()))
    legend_above(figure)
    shaded = " The zone is shaded." if zone else ""
    page.figure(
        name,
        figure,
        f"The logs of {well} and their repairs. Bars on the left of a track are its flags.{shaded}",
    )
