"""The predicted volume: sections, horizon slices, and where it is an extrapolation."""

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap

from .._page import Page
from .._run import Run
from .._style import panels, peak
from .._survey import colour_range, draw_map, draw_section
from .._words import listing, number
from ._porosity_words import METHODS, TITLES, Subject, fixed
from .well_tie import with_fluid

# Sections show this share of the zone's height above and below it.
_ROOM = 0.25
_FLAG_COLOURS = ListedColormap(["#dddddd", "#D55E00"])


def add_volume(page: Page, run: Run, subject: Subject) -> None:
    for finding in _findings(run, subject):
        page.finding(finding)
    page.heading("The predicted volume")
    frame, maps = run.arrays(subject.arrays), run.table("maps", fluid=subject.fluid)
    wells = run.table("ties", fluid=subject.fluid) if run.has("ties") else pd.DataFrame()
    shown = [name for name in ("true", *METHODS) if name in frame]
    _sections(page, subject, frame, shown)
    if len(maps) > 1:
        _slices(page, run, subject, wells, shown)
    _outside(page, subject, frame, maps, wells)
    page.text("In the SEG-Y volumes, predictions are 0 outside the zone and on dead traces.")
    page.links({path.name: f"volumes/{path.name}" for path in sorted(run.folder.glob("volumes/*.sgy"))})


def _findings(run: Run, subject: Subject) -> list[str]:
    found = pd.Series({m: run.metric(subject.fluid, f"{m}_volume_correlation") for m in METHODS}).dropna()
    ranked = found.sort_values(ascending=False, kind="stable")
    findings = []
    if len(ranked):
        findings.append(
            f"More than {run.config['study']['away_from_wells_m']:g} m from the wells, the correlation with "
            f"the model's true {subject.label}{with_fluid(run)} is "
            f"{listing(f'{fixed(value)} for {METHODS[str(method)]}' for method, value in ranked.items())}."
        )
    outside = run.metric(subject.fluid, "outside_pct")
    findings.append(
        f"In {number(outside, 2)}% of the zone{with_fluid(run)}, an attribute is outside its training range."
        if outside
        else f"Throughout the zone{with_fluid(run)}, the attributes are within their training ranges."
    )
    return findings


def _time_limits(frame: dict) -> tuple[float, float]:
    times = frame["time_s"]
    inside = times[np.isfinite(frame["pnn"]).any(axis=0)]
    first, last = (inside if len(inside) > 1 else times)[[0, -1]]
    return min(last + _ROOM * (last - first), times[-1]), max(first - _ROOM * (last - first), times[0])


def _in_view(frame: dict) -> dict:
    """The frame and its arrays, cut to the times around the zone."""
    last, first = _time_limits(frame)
    kept = (frame["time_s"] >= first) & (frame["time_s"] <= last)
    timed = ("time_s", "seismic", "zp", "outside", "true", "well_paths", *METHODS)
    return {name: values[..., kept] if name in timed else values for name, values in frame.items()}


def _sections(page: Page, subject: Subject, frame: dict, shown: list[str]) -> None:
    frame = _in_view(frame)
    count = 1 + ("zp" in frame) + len(shown)
    figure, (seismic, *rest) = panels(count, 2 if count % 2 == 0 else 1, height=2.5, sharex=True, sharey=True)
    draw_section(figure, seismic, frame, frame["seismic"], "Amplitude", limit=peak(frame["seismic"], 99.5))
    seismic.set_title("Seismic")
    if "zp" in frame:
        axes = rest.pop(0)
        draw_section(
            figure, axes, frame, frame["zp"], "Zp (m/s·g/cc)", cmap="cividis", **colour_range(frame["zp"])
        )
        axes.set_title("Impedance")
    scale = colour_range(*(frame[name] for name in shown))
    for axes, name in zip(rest, shown, strict=True):
        draw_section(figure, axes, frame, frame[name], subject.axis_label, **scale)
        axes.set_title(TITLES[name])
    page.figure(
        "sections",
        figure,
        f"The seismic, and the {subject.label} that each method predicts from it, on one colour scale. "
        "Training used every well, so a match at a well proves nothing here."
        if subject.transform
        else f"The seismic, and the {subject.label} that the saved transform predicts from it.",
    )


def _slices(page: Page, run: Run, subject: Subject, wells: pd.DataFrame, shown: list[str]) -> None:
    if not run.has("slices"):
        return
    for index, (time_ms, rows) in enumerate(run.table("slices", fluid=subject.fluid).groupby("slice_ms"), 1):
        time = float(str(time_ms))
        side = "above" if time < 0 else "under"
        place = (
            f"{abs(time):g} ms {side} the horizon “{subject.zone[0]}”" if subject.zone else f"at {time:g} ms"
        )
        if rows["pnn"].isna().all():
            page.text(f"The slice {place} lies outside the zone. Change study.slices_ms.")
            continue
        figure, panel = panels(
            len(shown), 2 if len(shown) % 2 == 0 else 3, height=2.7, sharex=True, sharey=True
        )
        scale = colour_range(rows[shown].to_numpy())
        for axes, name in zip(panel, shown, strict=True):
            draw_map(figure, axes, rows, name, subject.axis_label, wells, **scale)
            axes.set_title(TITLES[name])
            axes.label_outer()
        page.figure(f"slice_{index}", figure, f"{subject.axis_label} {place}.")


def _outside(page: Page, subject: Subject, frame: dict, maps: pd.DataFrame, wells: pd.DataFrame) -> None:
    frame = _in_view(frame)
    figure, (section, *rest) = panels(1 + (len(maps) > 1), height=3)
    draw_section(figure, section, frame, frame["outside"], None, cmap=_FLAG_COLOURS, vmin=0, vmax=1)
    for axes in rest:
        scale = {"cmap": "Oranges", "vmin": 0, "vmax": max(peak(maps["outside_pct"]), 10)}
        draw_map(figure, axes, maps, "outside_pct", "Outside the range (% of the zone)", wells, **scale)
    page.figure(
        "outside_range",
        figure,
        "Orange marks where one of the transform's attributes is beyond the values that it had at the wells. "
        f"There the regression extrapolates, and no well supports the predicted {subject.label}.",
    )
