"""Well ties and their wavelets, beside what chance would give."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from .._gathers import TIME_LABEL
from .._page import Page
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import listing, number
from ._tie_logs import add_correlation, draw_track, track_names

_MOST_WELLS_DRAWN = 6
_MOST_STACKS_DRAWN = 4
_SYNTHETIC = "#D55E00"
_SOURCES = {
    "wells": "fitted to the logs and the seismic",
    "statistical": "taken from the seismic's spectrum, with one phase and a scale from the wells",
    "given": "as given, with one phase and a scale from the wells",
}
_COLUMNS = {
    "fluid": "Fluid",
    "well": "Well",
    "window_start_s": "From (s)",
    "window_end_s": "To (s)",
    "tied_s": "Tied (s)",
    "shift_ms": "Shift (ms)",
    "stretch_pct": "Stretch (%)",
    "correlation_before": "Before",
    "correlation_shifted": "Shifted, rotated",
    "correlation": "After",
    "chance_median": "Chance, median",
    "chance_95": "Chance, 95%",
}


def add_to(page: Page, run: Run) -> None:
    fluid = drawn_fluid(run)
    ties = run.table("ties", fluid=fluid)
    page.finding(_finding(run, ties))
    page.heading("Well ties")
    if len(run.fluids) > 1:
        page.text(f"Figures show the run with {fluid}. The tables hold every fluid.")
    rows = run.table("ties").reindex(columns=list(_COLUMNS)).dropna(axis=1, how="all").round(3)
    page.table(
        by_fluid(run, rows).rename(columns=_COLUMNS),
        "Correlation of synthetic and seismic in each well's window, over all stacks. A positive shift makes "
        "the well later. Chance is what the same steps reach on unrelated seismic with the same spectrum: a "
        "tie under its 95% level proves nothing",
    )
    for well in ties.head(_MOST_WELLS_DRAWN).itertuples():
        _tie(page, run, well)
    if len(ties) > _MOST_WELLS_DRAWN:
        page.text(
            f"The first {_MOST_WELLS_DRAWN} wells are drawn. The table tie_traces holds all {len(ties)}."
        )
    _wavelets(page, run, fluid)
    if len(ties) > 1 and run.has("tie_logs"):
        add_correlation(page, run, fluid)


def drawn_fluid(run: Run) -> str:
    """The scenario that figures show: the last that is not the baseline."""
    return [run.fluids[0], *(fluid for fluid in run.fluids if fluid != run.baseline)][-1]


def with_fluid(run: Run) -> str:
    """Words that name the drawn scenario, if there are others."""
    return f" with {drawn_fluid(run)}" if len(run.fluids) > 1 else ""


def by_fluid(run: Run, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with the column `fluid` only if there are several."""
    return rows if len(run.fluids) > 1 else rows.drop(columns="fluid")


def draw_tops(axes: Any, tops: pd.DataFrame, *, named: bool) -> None:
    last, first = axes.get_ylim()
    for top in tops[tops["time_s"].between(first, last)].itertuples():
        axes.axhline(top.time_s, color="0.55", lw=0.6, zorder=0)
        if named:
            box = {"color": "white", "alpha": 0.7, "pad": 0.5, "lw": 0}
            place = {"transform": axes.get_yaxis_transform(), "va": "bottom", "clip_on": True}
            axes.text(0.02, top.time_s, top.top, fontsize=7.5, bbox=box, **place)


def well_tops(run: Run, fluid: str, well: str) -> pd.DataFrame:
    return run.table("tops", fluid=fluid, well=well) if run.has("tops") else pd.DataFrame({"time_s": []})


def _span(values: pd.Series, decimals: int) -> str:
    low, high = (
        f"{round(v, decimals) + 0.0:.{decimals}f}".replace("-", "−") for v in (values.min(), values.max())
    )
    return low if low == high else f"{low} to {high}"


def _finding(run: Run, ties: pd.DataFrame) -> str:
    subject = f"{ties['well'].iloc[0]} ties" if len(ties) == 1 else f"The {len(ties)} wells tie"
    steps = [
        f"a shift of {_span(ties['shift_ms'], 1)} ms",
        f"a phase rotation of {_span(ties['phase_deg'], 0)}°",
        *([f"stretch of up to {number(ties['stretch_pct'].max(), 2)}%"] if ties["stretch_pct"].any() else []),
        *(["a fitted wavelet"] if run.config["study"]["tie"]["wavelet"] == "wells" else []),
    ]
    text = (
        f"{subject}{with_fluid(run)} at a correlation of {_span(ties['correlation'], 2)} between "
        f"{ties['window_start_s'].min():.2f} and {ties['window_end_s'].max():.2f} s (before the tie, "
        f"{_span(ties['correlation_before'], 2)}). That took {listing(steps)}."
    )
    if ties["chance_95"].isna().all():
        return text
    doubtful = list(ties.loc[ties["correlation"] <= ties["chance_95"], "well"])
    verdict = f", so the tie of {listing(doubtful)} may be false" if doubtful else ""
    return (
        f"{text} With the same freedom, unrelated seismic reaches {_span(ties['chance_95'], 2)} one time in "
        f"twenty{verdict}."
    )


def _tie(page: Page, run: Run, well: Any) -> None:
    traces = run.table("tie_traces", fluid=well.fluid, well=well.well)
    stacks = list(traces["stack"].unique())
    stacks = [
        stacks[i] for i in np.unique(np.linspace(0, len(stacks) - 1, _MOST_STACKS_DRAWN).round().astype(int))
    ]
    logs = run.table("tie_logs", fluid=well.fluid, well=well.well) if run.has("tie_logs") else None
    if logs is not None:
        logs = logs[logs["time_s"].between(well.window_start_s, well.window_end_s)]
    names = [] if logs is None else track_names(logs)
    widths = [1] * (len(names) + 1) + [1.5] * (len(stacks) + 1)
    figure, tracks = panels(len(widths), len(widths), height=5.6, sharey=True, width_ratios=widths)
    timing, before, *after = tracks[len(names) :]
    for axes, name in zip(tracks, names, strict=False):
        draw_track(axes, logs, name)
    limit = 1.05 * peak(traces[["seismic", "synthetic"]].to_numpy())
    for axes, stack in zip([before, *after], [stacks[0], *stacks], strict=True):
        rows = traces[traces["stack"] == stack]
        rows = _with_gaps(rows[["time_s", "seismic", "synthetic", "untied"]])
        # Before the tie, the synthetic has no scale.
        synthetic = rows["synthetic"] if axes is not before else rows["untied"] * _gain(rows)
        axes.fill_betweenx(rows["time_s"], rows["seismic"], where=rows["seismic"] > 0, color="0.85", lw=0)
        axes.plot(rows["seismic"], rows["time_s"], color="black", lw=0.9, label="Seismic")
        axes.plot(synthetic, rows["time_s"], color=_SYNTHETIC, lw=0.9, label="Synthetic")
        title = ("Before" if axes is before else "After") + ("" if stack == "stack" else f"\n{stack}")
        axes.set(title=title, xlim=(-limit, limit), xticks=[], xlabel="Amplitude")
    times = run.table("time_depth", fluid=well.fluid, well=well.well)
    added = 1000 * (times["time_s"] - times["untied_time_s"])
    timing.plot(added, times["time_s"], color="#0072B2")
    reach = max(1.3 * peak(added), 4)
    timing.set(title="Time\nadded", xlabel="ms", xlim=(-reach, reach))
    tracks[0].set_ylabel(TIME_LABEL)
    timing.set_ylim(well.window_end_s, well.window_start_s)
    _add_depths(tracks[-1], times)
    for axes in figure.axes:
        draw_tops(axes, well_tops(run, well.fluid, well.well), named=axes is tracks[0])
    legend_above(figure)
    page.figure(
        f"tie_{well.well}",
        figure,
        f"The tie at {well.well}: a correlation of {_span(pd.Series(well.correlation_before), 2)} before, "
        f"and {_span(pd.Series(well.correlation), 2)} after."
        + (" Traces are blank where the tie leaves the logs out." if rows["seismic"].isna().any() else ""),
    )


def _with_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """With a row of NaN in each gap of the window, so that no line crosses it."""
    steps = rows["time_s"].diff()
    gaps = (rows["time_s"] - steps / 2)[steps > 1.5 * steps.min()]
    return pd.concat([rows, gaps.to_frame()]).sort_values("time_s", ignore_index=True) if len(gaps) else rows


def _add_depths(axes: Any, times: pd.DataFrame) -> None:
    """Round measured depths at their tied times, down the right side."""
    top, base = np.interp(sorted(axes.get_ylim()), times["time_s"], times["depth_m"])
    depths = [depth for depth in MaxNLocator(8).tick_values(top, base) if top <= depth <= base]
    side = axes.secondary_yaxis("right")
    side.set_yticks(np.interp(depths, times["depth_m"], times["time_s"]), [f"{d:g}" for d in depths])
    side.set_ylabel("Measured depth (m)")


def _gain(rows: pd.DataFrame) -> float:
    rows = rows.dropna()
    return float(np.linalg.norm(rows["seismic"]) / (np.linalg.norm(rows["untied"]) or 1))


def _wavelets(page: Page, run: Run, fluid: str) -> None:
    figure, (shape, amplitude, phase) = panels(3, height=2.8)
    wavelets, highest = run.table("wavelets", fluid=fluid), 0.0
    for stack, rows in wavelets.groupby("stack", sort=False):
        time_s, size = rows["time_s"].to_numpy(), 16 * len(rows)
        frequency = np.fft.rfftfreq(size, time_s[1] - time_s[0])
        spectrum = np.fft.rfft(rows["amplitude"], size) * np.exp(-2j * np.pi * frequency * time_s[0])
        level = np.abs(spectrum) / peak(np.abs(spectrum))
        shape.plot(1000 * time_s, rows["amplitude"], label="" if stack == "stack" else stack)
        amplitude.plot(frequency, level)
        phase.plot(frequency[level > 0.2], np.degrees(np.angle(spectrum[level > 0.2])), ".", ms=2)
        highest = max(highest, frequency[level > 0.05].max(initial=frequency[1]))
    shape.set(xlabel="Time (ms)", ylabel="Amplitude")
    amplitude.set(
        xlabel="Frequency (Hz)", ylabel="Relative amplitude", xlim=(0, 1.1 * highest), ylim=(0, 1.05)
    )
    phase.set(
        xlabel="Frequency (Hz)", ylabel="Phase (°)", xlim=(0, 1.1 * highest), yticks=range(-180, 181, 90)
    )
    legend_above(figure)
    page.figure(
        "wavelets",
        figure,
        f"The wavelet of each stack, {_SOURCES[run.config['study']['tie']['wavelet']]}. It is in the "
        "seismic's units, so it carries the scale from reflectivity to amplitude.",
    )
