"""The images, velocity models and gathers of an imaging run."""

from typing import Any

import numpy as np

from .._gathers import TIME_LABEL, gather_image
from .._page import Page
from .._plots import section
from .._run import Run
from .._style import legend_above, panels, peak

Axes = Any
Arrays = dict[str, Any]
DISTANCE, _DEPTH = "Distance along the line (m)", "Depth (m)"
_CLIP_PERCENTILE = 95


def _stages(run: Run) -> dict[str, str]:
    """The titles of the first and the last model, by the prefix of their arrays."""
    updates = int(run.metric(run.facts["imaging"]["fluid"], "iterations"))
    return {"start": "Dix model"} | ({"last": f"round {updates}"} if updates else {})


def _gained(samples: Any) -> Any:
    """In proportion to the root of depth or time, which undoes the spreading of a line source."""
    return samples * np.sqrt(np.arange(samples.shape[-1]))


def _image(axes: Axes, samples: Any, x: Any, vertical: Any, limit: float | None = None) -> None:
    gained = _gained(samples)
    section(axes, gained, x, vertical, limit or peak(gained, _CLIP_PERCENTILE))
    axes.set(xlabel=DISTANCE, xlim=(x[0], x[-1]), ylim=(vertical[-1], 0))


def images(page: Page, run: Run, arrays: Arrays) -> None:
    facts, stages, x = run.facts["imaging"], _stages(run), arrays["x_m"]
    figure, (in_time, *in_depth) = panels(1 + len(stages), height=4.4, width=11)
    _image(in_time, arrays["time_image"], x, arrays["time_s"])
    in_time.set(title=f"Time, {run.config['study']['migration']['time_rays']} rays", ylabel=TIME_LABEL)
    for axes, (stage, title) in zip(in_depth, stages.items(), strict=True):
        _image(axes, arrays[f"{stage}_image"], x, arrays["depth_m"])
        axes.set(title=f"Depth, {title}", ylabel=_DEPTH)
    if facts["target"]:
        line = {"color": "black", "lw": 0.6}
        for name, last in run.table("horizons", fluid=facts["fluid"]).groupby("horizon", sort=False):
            first = run.table("moveout", fluid=facts["fluid"], horizon=name, round=0)
            in_time.plot(last["x_m"], last["time_s"], label="Tracked horizon", **line)
            for axes, rows in zip(in_depth, (first, last), strict=False):
                axes.plot(rows["x_m"], rows["depth_m"], **line)
                if "true_depth_m" in last and name == facts["target"]:
                    axes.plot(
                        last["x_m"], last["true_depth_m"], "--", color="#009E73", lw=1, label="True target"
                    )
        seeds = run.table("seeds", fluid=facts["fluid"])
        if len(seeds) < len(x):
            in_time.plot(
                seeds["x_m"], seeds["time_s"], "o", mfc="#F0E442", mec="black", mew=0.5, label="Seed"
            )
        if run.has("well_tops"):
            tops = run.table("well_tops", fluid=facts["fluid"])
            in_depth[-1].plot(tops["x_m"], tops["depth_m"], "D", mfc="white", mec="black", label="Well top")
        legend_above(figure)
    page.figure(
        "images",
        figure,
        f"Kirchhoff prestack migrations of {facts['traces']:,} traces. Peaks are blue, and the display has a "
        "gain with depth.",
    )


def velocities(page: Page, run: Run, arrays: Arrays) -> None:
    stages = _stages(run) | ({"true": "true"} if "true_velocity" in arrays else {})
    models = [arrays[f"{stage}_velocity"] for stage in stages]
    limits = {"vmin": min(map(np.min, models)), "vmax": max(map(np.max, models))}
    figure, axes = panels(len(stages), height=3.4, width=4 + 2.4 * len(stages), sharey=True)
    for own, model, title in zip(axes, models, stages.values(), strict=True):
        image = section(own, model, arrays["x_m"], arrays["depth_m"], cmap="viridis", **limits)
        own.set(title=title[0].upper() + title[1:], xlabel=DISTANCE)
    axes[0].set_ylabel(_DEPTH)
    figure.colorbar(image, ax=axes, label="Interval velocity (m/s)")
    beneath = " Under the deepest horizon nothing is measured, and the last layer goes on." * (
        "last" in stages
    )
    page.figure("velocity_models", figure, f"The velocity models.{beneath}")


def gathers(page: Page, run: Run, arrays: Arrays) -> None:
    stages, places, offsets = _stages(run), arrays["gather_x_m"], arrays["offset_m"]
    figure, axes = panels(len(stages) * len(places), len(places), height=3.6, width=11, sharey=True)
    for row, (stage, title) in enumerate(stages.items()):
        samples = _gained(arrays[f"{stage}_gathers"])
        limit = peak(samples[samples != 0], 93)
        for column, place in enumerate(places):
            own = axes[row * len(places) + column]
            gather_image(own, samples[:, column], offsets, arrays["depth_m"], limit)
            own.set_xticks([0, len(offsets) - 1])
            for label, side in zip(own.get_xticklabels(), ("left", "right"), strict=True):
                label.set_horizontalalignment(side)
            own.set_title(f"x = {place:.0f} m".replace("-", "−"))
        axes[row * len(places)].set_ylabel(f"{_DEPTH}, {title}")
    figure.supxlabel("Offset (m)", fontsize="medium")
    page.figure(
        "image_gathers",
        figure,
        "Common-image gathers. With the right velocities an event is flat, out to its critical angle. Past "
        "that it bends down, and is neither picked nor stacked.",
    )


def apertures(page: Page, run: Run, arrays: Arrays) -> None:
    facts = run.facts["imaging"]
    rows, stacks = run.table("apertures", fluid=facts["fluid"]), arrays["aperture_images"]
    widths, chosen = rows["aperture_m"].to_numpy(), int(rows["chosen"].to_numpy().argmax())
    shown = sorted({0, chosen, len(widths) - 1})
    figure, (curve, *axes) = panels(1 + len(shown), 4, height=3.2, width=11)
    curve.plot(widths, 100 * rows["kept"], "o-")
    curve.axhline(100 * facts["enough_kept"], color="0.5", ls=":")
    curve.set(xlabel="Aperture (m)", ylabel="Strong samples kept (%)")
    for own, index in zip(axes, shown, strict=True):
        _image(
            own, stacks[index], arrays["x_m"], arrays["depth_m"], peak(_gained(stacks[-1]), _CLIP_PERCENTILE)
        )
        own.set(title=f"{widths[index]:.0f} m" + ", used" * (index == chosen), ylabel=_DEPTH)
    page.figure(
        "aperture_test",
        figure,
        "Depth images with the Dix model at several apertures. A narrow one loses steep dips, and a wide one "
        f"costs time and adds noise. An aperture passes if it keeps {facts['enough_kept']:.0%} of the widest "
        "image's strong samples.",
    )
