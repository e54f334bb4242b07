"""The steps that measure whether a line needs them: what each found, and what it did to one record."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .._gathers import TIME_LABEL, busy_times, clip_level, gather_image
from .._page import Page
from .._style import OTHER_COLOURS, peak
from .._words import listing, number


def measured_table(page: Page, steps: list[tuple[str, dict[str, Any]]]) -> None:
    """`steps` are each one's title and facts."""
    if not steps:
        return
    rows = [(title, bool(found["applied"]), found["sentence"]) for title, found in steps]
    page.table(
        pd.DataFrame(rows, columns=["step", "applied", "what was measured"]),
        "These steps measure the line first. One that is not applied leaves every sample as it is",
    )
    if applied := [title[0].lower() + title[1:] for title, found in steps if found["applied"]]:
        page.finding(f"After measuring the raw line, the chain applied {listing(applied)}.")


def measured_figure(found: dict[str, Any], exhibit: dict[str, Any], time: Any) -> tuple[Figure, str]:
    before, after = exhibit["record"].astype(float)
    figure = Figure(figsize=(9.5, 6.6), layout="constrained")
    grid = figure.add_gridspec(2, 1, height_ratios=(4, 2.6))
    upper, lower = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    axes = upper.subplots(1, 3, sharey=True)
    limit = clip_level(after)
    # A step that changes the scale of the data would else show its input as blank or as saturated.
    gain = clip_level(before) / limit
    is_rescaled = not 0.02 < gain < 50
    shown = before / gain if is_rescaled else before
    titles = (f"{exhibit['record_name']}, before", "After", "Before − after")
    for panel, samples, title in zip(axes, (shown, after, shown - after), titles, strict=True):
        gather_image(panel, samples, exhibit["record_offset_m"], time, limit)
        panel.set(title=title, xlabel="Offset (m)")
    axes[0].set(ylabel=TIME_LABEL, ylim=busy_times(time, before, after))
    spectrum, *others = np.atleast_1d(lower.subplots(1, 1 + len(found["profiles"])))
    _spectra(spectrum, before, after, time[1] - time[0])
    for place, (panel, profile) in enumerate(zip(others, found["profiles"], strict=True)):
        _profile(panel, profile, [exhibit[f"profile_{place}_{n}"] for n in range(len(profile["series"]))])
    scale = f"; the input is divided by {number(gain, 2)}" if is_rescaled else ""
    return figure, f"{found['sentence']} Colours end at ±{number(limit, 2)}{scale}."


def _spectra(axes: Any, before: Any, after: Any, step: float) -> None:
    spectra = np.sqrt(np.mean(np.abs(np.fft.rfft([before, after])) ** 2, axis=1))
    decibels = 20 * np.log10(np.maximum(spectra / peak(spectra), 1e-5))
    frequency = np.fft.rfftfreq(before.shape[1], step)
    axes.plot(frequency, decibels[0], color="0.6", lw=2.6, label="before")
    axes.plot(frequency, decibels[1], color="black", lw=1, label="after")
    axes.set(xlabel="Frequency (Hz)", ylabel="Amplitude (dB)", ylim=(-80, 4))
    _legend(axes)


def _profile(axes: Any, profile: dict[str, Any], series: list[Any]) -> None:
    for name, (x, y), colour in zip(profile["series"], series, OTHER_COLOURS, strict=False):
        style = {"lw": 1.2} if profile["is_curve"] else {"ls": "", "marker": "o", "ms": 2.5}
        axes.plot(x, y, color=colour, label=name, **style)
    axes.set(xlabel=profile["x_label"], ylabel=profile["y_label"])
    axes.locator_params(axis="x", nbins=5)
    _legend(axes)


def _legend(axes: Any) -> None:
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, columnspacing=1, handletextpad=0.4)
