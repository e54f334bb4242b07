"""The user's zones of AVO attributes: on their crossplots, on the section, and at the target."""

from typing import Any

from .._gathers import TIME_LABEL, busy_times, clip_level, gather_image
from .._page import Page
from .._plots import section
from .._run import Run
from .._style import legend_above, panels
from .._zones import crossplot_pairs, draw_outlines, zone_colours, zones_of

_MOST_POINTS = 20_000


def crossplot_zones(page: Page, run: Run, fluid: str, sections: dict[str, Any]) -> None:
    pairs, rows, time = crossplot_pairs(run), run.table("avo", fluid=fluid), sections["time_s"]
    is_cube, intercept = run.facts["avo_sections"]["is_3d"], sections["intercept"]
    figure, axes = panels(len(pairs) + 1 + is_cube, 2, height=3.6)
    few = rows.iloc[:: len(rows) // 500 + 1]
    for panel, (x, y) in zip(axes, pairs, strict=False):
        samples = (sections[name].ravel()[:: intercept.size // _MOST_POINTS + 1] for name in (x, y))
        panel.plot(*samples, ".", ms=2, mew=0, color="0.65", label="Samples of the section", rasterized=True)
        panel.plot(few[x], few[y], "o", mfc="none", mec="black", mew=0.5, label="At the target")
        draw_outlines(panel, run, x, y)
    painted = axes[len(pairs)]
    gather_image(painted, intercept, sections["place"], time, 1.5 * clip_level(intercept), cmap="gray_r")
    section(
        painted,
        sections["crossplot_zones"],
        range(len(intercept)),
        time,
        interpolation="nearest",
        **zone_colours(run),
    )
    painted.set(xlabel=str(sections["place_name"]), ylabel=TIME_LABEL, ylim=busy_times(time, intercept))
    if is_cube:
        numbers = rows["zone"].map({name: number for number, name in enumerate(zones_of(run), 1)}).fillna(0)
        grid = rows.assign(number=numbers).pivot_table("number", "inline", "crossline", "max", dropna=False)
        axes[-1].pcolormesh(grid.columns, grid.index, grid, rasterized=True, **zone_colours(run))
        axes[-1].set(xlabel="Crossline", ylabel="Inline", title="At the target")
        axes[-1].locator_params(integer=True)
    legend_above(figure)
    shares = ", ".join(f"{name} holds {(rows['zone'] == name).mean():.0%}" for name in zones_of(run))
    page.figure(
        f"crossplot_zones_{fluid}",
        figure,
        "The zones of study.crossplot_zones, painted on the intercept. Of the gathers at the target, "
        f"{shares}.",
    )
