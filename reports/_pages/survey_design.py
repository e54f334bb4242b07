"""The offsets that reach the target, and those that each fluid needs."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page, Rank
from .._run import Run
from .._style import legend_above, panels
from .._words import number


def add_to(page: Page, run: Run) -> None:
    facts = run.facts["offsets"]
    if run.has("aperture"):
        # The fluid that needs the most sets the spread.
        needs = run.table("aperture_needs").sort_values("max_angle_deg", ascending=False, na_position="first")
        for row in needs.itertuples():
            page.finding(_need(run, row), "answer")
    rank: Rank = "caveat" if facts["is_assumed"] else "answer" if facts["is_given"] else "evidence"
    page.finding(_reach(run), rank)

    page.heading("How long a spread?")
    page.text(
        f"Rays are traced from the surface to the top of the target, through {facts['through']}. An angle is "
        f"the one in the rock just above it. The target is at {facts['time_s']:.3f} s, with an RMS velocity "
        f"of {facts['rms_velocity_m_s']:,.0f} m/s."
    )
    if facts["is_given"] or run.has("aperture"):
        _rays(page, run)
    if run.has("aperture"):
        _aperture(page, run)
    page.table(run.table("offsets"), "The offset of each angle", appendix=True)


def _metres(offset: float) -> str:
    return f"{round(offset, -1):,.0f} m"


def _reach(run: Run) -> str:
    facts, rows = run.facts["offsets"], run.table("offsets")
    last, start = rows.iloc[-1], f"Through {facts['through']}, "
    takes = (
        f"{last['angle_deg']:g}° at the target takes offsets to {_metres(last['offset_m'])}"
        if np.isfinite(last["offset_m"])
        else f"no offset gives {last['angle_deg']:g}° at the target"
    )
    if facts["far_offset_m"] is not None:
        takes += (
            f", and the far offset of {facts['far_offset_m']:,.0f} m reaches {facts['far_angle_deg']:.0f}°"
        )
    cure = " The keys under overburden give the real one." * facts["is_assumed"]
    return f"{start}{takes}.{cure}"


def _need(run: Run, row: Any) -> str:
    curve, needed = run.table("aperture", fluid=row.fluid), run.config["discrimination"]["detect_auc"]
    name, stretch_deg = _capitalised(row.fluid), run.facts["aperture"]["stretch_deg"]
    if np.isnan(row.max_angle_deg):
        best, widest = curve.loc[curve["auc"].idxmax()], curve["max_angle_deg"].iloc[-1]
        critical = f" The top is critical from {row.critical_deg:.0f}°." if row.critical_deg <= widest else ""
        return (
            f"No spread to {widest:g}° tells {row.fluid} from {run.baseline}: the AUC is {best['auc']:.3f} "
            f"at best, at {best['max_angle_deg']:g}°, and {needed:g} is needed.{critical}"
        )
    is_first = bool(row.max_angle_deg == curve["max_angle_deg"].iloc[0])
    takes = (
        f"takes offsets to {_metres(row.max_offset_m)}"
        if np.isfinite(row.max_offset_m)
        else "no ray from the surface reaches"
    )
    text = (
        f"{name} needs {'no more than ' * is_first}{row.max_angle_deg:g}°, which {takes}, to be told from "
        f"{run.baseline} with an AUC of {needed:g}."
    )
    if row.max_angle_deg > stretch_deg:
        stretch = curve.loc[curve["max_angle_deg"] == row.max_angle_deg, "stretch_pct"].item()
        text += f" NMO stretches the wavelet there by {stretch:.0f}%, so a mute may remove it."
    return text


def _capitalised(fluid: str) -> str:
    """Only a plain word: `co2` and `oil_80` are names."""
    return fluid.capitalize() if fluid.isalpha() and fluid.islower() else fluid


def _rays(page: Page, run: Run) -> None:
    figure, (profile, reach) = panels(2, height=3.8)
    layers, rays, facts = run.table("overburden"), run.arrays("rays"), run.facts["offsets"]
    profile.plot(
        *(layers[pair].to_numpy().ravel() for pair in (["top_vp_m_s", "base_vp_m_s"], ["top_m", "base_m"]))
    )
    depth = layers["base_m"].max()
    profile.set(xlabel="Vp (m/s)", ylabel="Depth (m)", ylim=(depth, 0), title="Above the target")
    shown = rays["offset_m"] <= max(3 * depth, 1.2 * (facts["far_offset_m"] or 0))
    reach.plot(rays["angle_deg"][shown], rays["offset_m"][shown], label="traced")
    straight = 2 * depth * np.tan(np.radians(rays["angle_deg"]))
    reach.set_ylim(0, reach.get_ylim()[1])
    reach.plot(rays["angle_deg"][shown], straight[shown], ":", color="0.4", label="straight rays")
    if facts["far_offset_m"]:
        reach.axhline(facts["far_offset_m"], color="#E69F00", lw=1, label="far offset")
    reach.set(xlabel="Angle at the target (°)", ylabel="Offset (m)", title="Offset against angle")
    legend_above(figure)
    page.figure("offsets", figure, "The velocities that the rays cross, and the offset of each angle.")


def _aperture(page: Page, run: Run) -> None:
    facts, needs = run.facts["aperture"], run.table("aperture_needs").set_index("fluid")
    engine = "the full wave" if facts["engine"] == "fullwave" else facts["engine"]
    page.text(
        f"For each fluid, {facts['rocks']:,} rocks were drawn over the uncertain factors, and modelled by "
        f"{engine}. A and B were fitted up to each angle in turn, with noise of "
        f"{number(facts['noise_rms'], 2)} RMS on every trace, and the best attribute was scored on held-out "
        "cases. Angles past a rock's critical one are left out of its fit. The stretch is marked, but not "
        "modelled."
    )
    figure, axes = panels(2, height=3.8, sharey=True)
    rays, widest = run.arrays("rays"), run.table("aperture")["max_angle_deg"].max()

    def mark(angle: float, label: str, **style: Any) -> None:
        if angle <= widest:
            axes[0].axvline(angle, label=label, lw=1, **style)
            axes[1].axvline(np.interp(angle, rays["angle_deg"], rays["offset_m"]), lw=1, **style)

    for fluid in needs.index:
        rows, colour = run.table("aperture", fluid=fluid), run.colour(fluid)
        for panel, column in zip(axes, ("max_angle_deg", "max_offset_m"), strict=True):
            panel.plot(rows[column], rows["auc"], color=colour, label=fluid)
            panel.plot(*needs.loc[fluid, [column, "auc"]], run.marker(fluid), color=colour, ms=7, mec="black")
    for critical in needs["critical_deg"].dropna().unique():
        mark(critical, "critical angle", color="black", ls="-.")
    mark(
        facts["stretch_deg"], f"{run.config['aperture']['max_stretch_pct']:g}% stretch", color="0.3", ls="--"
    )
    for panel, label in zip(axes, ("Largest angle (°)", "Largest offset (m)"), strict=True):
        panel.axhline(run.config["discrimination"]["detect_auc"], color="0.6", lw=0.7)
        panel.set(xlabel=label, ylim=(0.45, 1.02))
    axes[0].set_ylabel(f"AUC against {run.baseline}")
    legend_above(figure, 6)
    is_critical = bool(pd.Series(needs["critical_deg"] <= widest).any())
    page.figure(
        "aperture",
        figure,
        "Separation against the length of the spread. The grey line is the limit of detection, and a marker "
        "is where a fluid first reaches "
        f"it.{'' if is_critical else f' No critical angle lies under {widest:g}°.'}",
    )
    page.table(needs.reset_index(), "The spread that each fluid needs")
