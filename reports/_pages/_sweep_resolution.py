"""What each job of a sweep can resolve: its gathers side by side, and its limits of thickness."""

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import wiggles
from .._run import Run
from .._style import panels, peak
from .._words import number
from ._sweep_grid import Grid

_MOST_GATHERS, _MOST_TRACES, _MOST_ROWS = 16, 8, 120


def add_resolution(page: Page, run: Run, grid: Grid, fluid: str) -> None:
    jobs = {job: own for job in grid.finished[:_MOST_ROWS] if (own := run.job(job))}
    rows = [{"Job": job, "": grid.name(job), **found} for job, own in jobs.items() if (found := _limits(own))]
    with_gathers = {job: own for job, own in jobs.items() if own.has("gathers") and fluid in own.fluids}
    if rows or with_gathers:
        page.heading("Gathers and resolution")
    if with_gathers:
        _gathers(page, run, grid, with_gathers, fluid)
    if rows:
        cut = f", for the first {_MOST_ROWS} jobs" * (len(grid.finished) > _MOST_ROWS)
        page.table(
            pd.DataFrame(rows),
            f"Resolution{cut}. λ/4 and the tuning thickness are those with {run.baseline}. A dash is a bed "
            "that does not tune, or a fluid that is not detected at any thickness",
            most_rows=_MOST_ROWS,
        )


def _limits(job: Run) -> dict[str, float]:
    tuning, quarter = (
        job.metric(job.baseline, f"{name}_m") for name in ("tuning_thickness", "quarter_wavelength")
    )
    if np.isnan(quarter) and job.has("gathers") and "avo" in job.facts:
        duration = job.arrays("gathers")["duration_s"][job.fluids.index(job.baseline)]
        thickness = job.metric(job.baseline, "thickness_m")
        velocity = 2 * thickness / duration if duration > 0 else job.metric(job.baseline, "vp_m_s")
        quarter = velocity / (4 * job.facts["avo"]["dominant_frequency_hz"])
    if np.isnan(quarter):
        return {}
    limits = {"λ/4 (m)": quarter, "Tuning thickness (m)": tuning}
    if job.has("detection"):
        thinnest = job.table("detection").groupby("fluid", sort=False)["thinnest_m"].min()
        limits |= {f"Thinnest detectable bed with {name} (m)": value for name, value in thinnest.items()}
    return {name: float(f"{value:.3g}") for name, value in limits.items()}


def _gathers(page: Page, run: Run, grid: Grid, jobs: dict[int, Run], fluid: str) -> None:
    chosen = np.unique(np.linspace(0, len(jobs) - 1, min(len(jobs), _MOST_GATHERS)).round().astype(int))
    stored = {job: own.arrays("gathers") for job, own in (list(jobs.items())[place] for place in chosen)}
    samples = {job: arrays["samples"][jobs[job].fluids.index(fluid)] for job, arrays in stored.items()}
    limit = max(map(peak, samples.values())) / 1.2
    columns = len(stored) if len(stored) <= 8 else -(-len(stored) // 2)
    figure, axes = panels(len(stored), columns, height=2.9, width=min(9.5, 1 + 2 * columns), sharey=True)
    for panel, (job, arrays) in zip(axes, stored.items(), strict=True):
        step = -(-len(arrays["angle_deg"]) // _MOST_TRACES)
        lag_ms = 1000 * arrays["lag_s"]
        wiggles(panel, samples[job][::step], arrays["angle_deg"][::step], lag_ms, limit, run.colour(fluid))
        panel.axhline(0, color="0.35", lw=0.7, ls="--")
        panel.set_title(grid.name(job).replace(", ", "\n")[:80], fontsize=8)
        panel.locator_params(axis="x", nbins=3)
    lags = np.concatenate([1000 * arrays["lag_s"][[0, -1]] for arrays in stored.values()])
    axes[0].set_ylim(lags.max(), lags.min())
    figure.supxlabel("Angle of incidence (°)", fontsize=9)
    figure.supylabel("Time after the top (ms)", fontsize=9)
    cut = f" {len(stored)} of the {len(grid.finished)} jobs are drawn." * (len(stored) < len(grid.finished))
    page.figure(
        "gathers",
        figure,
        f"Each job's gather with {fluid}, by its own engine and on one scale: a trace spacing is an "
        f"amplitude of {number(limit, 2)}.{cut}",
    )
