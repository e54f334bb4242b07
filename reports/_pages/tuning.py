"""A bed over a range of thickness: tuning, AVO, detuning, look-alikes and the Backus average."""

from typing import Any

import numpy as np

from .._page import Page
from .._plots import class_crossplot, section
from .._run import Run
from .._style import legend_above, panels, peak
from .._words import number
from ._avo_displays import TERMS
from ._tuning_findings import add_findings, class_ranges
from ._verdicts import stated_metric

_THICKNESS = "True thickness (m)"
_MOST_SECTIONS = 8
_MILESTONES = {"λ/8": ("eighth_wavelength_m", "^"), "tuning": ("tuning_thickness_m", "o")}
_TRENDS = {
    "angle_deg": "Angle of incidence (°)",
    "frequency_hz": "Dominant frequency (Hz)",
    "phase_deg": "Wavelet phase (°)",
}


def add_to(page: Page, run: Run) -> None:
    add_findings(page, run)
    page.heading("Sections")
    _sections(page, run)
    page.heading("Tuning")
    _tuning(page, run)
    _trends(page, run)
    page.heading("AVO against thickness")
    _avo(page, run)
    if run.has("class_ranges"):
        page.table(run.table("class_ranges"), "The class at each thickness, without noise", appendix=True)
    page.heading("Detuning")
    _detuning(page, run)
    if run.has("mimic_maps"):
        page.heading("Beds that look alike")
        _mimics(page, run)
    if run.has("backus"):
        page.heading("The Backus average")
        _backus(page, run)


def _key(panel: Any, **styles: dict[str, Any]) -> None:
    """Legend entries for line styles, in no fluid's colour. An underscore in a name is a space."""
    for label, style in styles.items():
        panel.plot([], [], color="0.2", label=label.replace("_", " "), **style)


def _sections(page: Page, run: Run) -> None:
    wedge, facts, fluids = run.arrays("wedge"), run.facts["tuning"], run.fluids[:_MOST_SECTIONS]
    figure, axes = panels(3 * len(fluids), height=2.1, sharex=True, sharey=True)
    limit = peak(wedge["samples"])
    for row, fluid in enumerate(fluids):
        bed = run.table("tuning", fluid=fluid)
        for panel, stack, traces in zip(axes[3 * row :], wedge["stack"], wedge["samples"][row], strict=False):
            image = section(panel, traces, wedge["thickness_m"], 1000 * wedge["lag_s"], limit)
            for edge in (0 * bed["thickness_ms"], bed["thickness_ms"]):
                panel.plot(bed["thickness_m"], edge, color="black", lw=0.6, ls="--")
            panel.axvline(run.metric(fluid, "tuning_thickness_m"), color="black", lw=0.6, ls=":")
            angles = facts["stacks_deg"].get(stack)
            panel.set_title(
                f"{fluid}, {stack} stack{f' ({angles[0]:.3g}–{angles[1]:.3g}°)' if angles else ''}"
            )
    figure.supxlabel(_THICKNESS, fontsize=9)
    figure.supylabel("Time after the top (ms)", fontsize=9)
    figure.colorbar(image, ax=axes, label="Amplitude", aspect=12 * len(fluids))
    noise = (
        f" The noise has an RMS of {number(facts['noise_rms'], 2)} at each angle."
        if facts["noise_rms"]
        else ""
    )
    some = f" Only the first {len(fluids)} fluids are shown." if len(fluids) < len(run.fluids) else ""
    page.figure(
        "wedge_sections",
        figure,
        f"Angle stacks from the {run.config['engine']['name']} engine, with a wavelet of "
        f"{number(facts['dominant_frequency_hz'])} Hz. Dashes are the top and base at normal incidence, and "
        f"dots the tuning thickness.{noise}{some}",
    )


def _tuning(page: Page, run: Run) -> None:
    figure, (amplitude, apparent) = panels(2, height=3.8)
    for fluid in run.fluids:
        rows, colour = run.table("tuning", fluid=fluid), run.colour(fluid)
        thickness, event = rows["thickness_m"], rows["event_amplitude"]
        amplitude.plot(thickness, event, color=colour, label=fluid)
        amplitude.plot(thickness, rows["horizon_amplitude"], "--", color=colour, lw=1)
        for metric, face in (("tuning_thickness_m", colour), ("crossover_event_m", "white")):
            at = run.metric(fluid, metric)
            amplitude.plot(
                at, np.interp(at, thickness, event, right=np.nan), "o", color=colour, mfc=face, ms=6
            )
        apparent.plot(thickness, rows["apparent_thickness_m"], color=colour)
    apparent.axline((0, 0), slope=1, color="0.6", lw=0.7, zorder=0)
    amplitude.axhline(0, color="0.7", lw=0.6, zorder=0)
    for panel in (amplitude, apparent):
        for metric, label in (("quarter_wavelength_m", "λ/4"), ("eighth_wavelength_m", "λ/8")):
            at = run.metric(run.baseline, metric)
            if at < thickness.max():
                panel.axvline(at, color="0.6", lw=0.7, ls=":", zorder=0)
                panel.text(at, 1, label, transform=panel.get_xaxis_transform(), ha="center", va="bottom")
    point = {"marker": "o", "ls": "", "ms": 6}
    _key(amplitude, event={}, horizon={"ls": "--", "lw": 1}, tuning=point, crossover=point | {"mfc": "white"})
    amplitude.set(xlabel=_THICKNESS, ylabel="Amplitude at the top")
    apparent.set(xlabel=_THICKNESS, ylabel="Apparent thickness (m)", ylim=(0, None))
    legend_above(figure, 7)
    page.figure(
        "tuning",
        figure,
        f"Picks at {run.config['acquisition']['angles_deg'][0]:g}°. Apparent thickness is the time from the "
        "top's event to the base's, at the bed's velocity; the grey line is the truth. λ is that with "
        f"{run.baseline}. Tuning and the crossover are measured at normal incidence, without noise.",
    )


def _trends(page: Page, run: Run) -> None:
    figure, axes = panels(6, height=2.4, sharex="col", sharey="row")
    for column, (variable, label) in enumerate(_TRENDS.items()):
        for fluid in run.fluids:
            rows = run.table("tuning_trends", fluid=fluid, variable=variable)
            for panel, name in zip(axes[column::3], ("tuning_thickness_m", "tuning_gain"), strict=True):
                panel.plot(
                    rows["value"],
                    rows[name],
                    marker=run.marker(fluid),
                    ms=3,
                    color=run.colour(fluid),
                    label=fluid,
                )
        axes[column + 3].set_xlabel(label)
    axes[0].set_ylabel("Tuning thickness (m)")
    axes[3].set_ylabel("Gain at tuning")
    axes[5].set_xticks([-90, -45, 0, 45, 90])
    legend_above(figure)
    flat = (
        " Convolution uses vertical times at every angle, so its tuning hardly moves with angle; the full "
        "wave's does."
        if run.config["engine"]["name"] == "convolution"
        else ""
    )
    page.figure(
        "tuning_trends",
        figure,
        f"Where the strongest loop of the reflection is brightest, and its gain over a thick bed.{flat}",
    )


def _avo(page: Page, run: Run) -> None:
    figure, terms = panels(2, height=3.4)
    paths, (cross,) = panels(width=6, height=4.4)
    everywhere = run.table("avo")
    full = run.arrays("fullwave_avo") if run.has("fullwave_avo") else {}
    a, b = (np.r_[everywhere[name], np.ravel(full.get(name, []))] for name in TERMS)
    class_crossplot(cross, a, b, run.config["avo"]["near_zero"], run.polarity)
    for index, fluid in enumerate(run.fluids):
        rows, colour = run.table("avo", fluid=fluid), run.colour(fluid)
        stated = rows.assign(**{name: values[index] for name, values in full.items()})
        thick = [stated_metric(run, fluid, f"thick_{name}") for name in TERMS]
        starts = class_ranges(run, fluid)["from_m"]
        changes, judged = starts.iloc[1:], stated[rows["thickness_m"] >= starts.min()]
        for panel, (name, label), level in zip(terms, TERMS.items(), thick, strict=True):
            panel.plot(rows["thickness_m"], rows[name], color=colour, lw=0.6, alpha=0.4)
            panel.plot(judged["thickness_m"], judged[name], color=colour, label=fluid)
            panel.axhline(level, color=colour, lw=0.7, ls=":")
            panel.plot(
                changes, np.interp(changes, rows["thickness_m"], stated[name]), "|", color="black", ms=8
            )
            panel.set(xlabel=_THICKNESS, ylabel=label)
        cross.plot(rows["intercept"], rows["gradient"], color=colour, lw=0.6, alpha=0.4)
        cross.plot(judged["intercept"], judged["gradient"], color=colour, lw=1.1, label=fluid)
        for metric, marker in _MILESTONES.values():
            at = stated_metric(run, fluid, metric)
            point = (np.interp(at, rows["thickness_m"], stated[name], right=np.nan) for name in TERMS)
            cross.plot(*point, marker, color=colour, ms=5)
        cross.plot(*thick, "o", color=colour, mfc="white", ms=5)
    _key(terms[0], thick_bed={"ls": ":", "lw": 0.7}, class_changes={"ls": "", "marker": "|", "ms": 8})
    legend_above(figure, 7)
    page.figure(
        "avo_against_thickness",
        figure,
        f"A and B picked on the {run.config['avo']['pick']}. A thick bed is the top interface with no base. "
        + (
            "Strong lines are the full wave's, without noise, and faint ones convolution's."
            if full
            else "Lines are faint where a bed is too thin to judge."
        ),
    )
    _key(cross, **{label: {"ls": "", "marker": marker} for label, (_, marker) in _MILESTONES.items()})
    _key(cross, thick_bed={"ls": "", "marker": "o", "mfc": "white"})
    legend_above(paths, 6)
    page.figure("tuning_crossplot", paths, "Their path across the crossplot as the bed grows from nothing.")


def _detuning(page: Page, run: Run) -> None:
    facts = run.facts["tuning"]
    page.text(
        "At each angle, the time between the picks of top and base gives the true thickness, and with it "
        "each reflection's share in the other's pick, which is removed. The correction uses only the "
        "traces and the wavelet, which is dephased first. It assumes one uniform bed whose base, at the near "
        f"angles, has the opposite sign to its top. Under {facts['resolved_share']:g} of the tuning time, "
        "apparent thickness hardly changes, so thickness cannot be told from contrast. A bed that looks so "
        "thin gets no value, and any value in one that is so thin is unreliable."
    )
    figure, axes = panels(4, 2, height=2.6, sharex=True)
    tolerance = 100 * facts["detuning_tolerance"]
    for (name, label), values, misfits in zip(TERMS.items(), axes[:2], axes[2:], strict=True):
        for fluid in run.fluids:
            rows, raw, colour = (
                run.table("detuning", fluid=fluid),
                run.table("avo", fluid=fluid),
                run.colour(fluid),
            )
            thickness, term, error = rows["thickness_m"], rows[name], rows[f"{name}_error"]
            values.plot(raw["thickness_m"], raw[name], "--", color=colour, lw=0.8)
            values.plot(thickness, term, color=colour, label=fluid)
            values.fill_between(thickness, term - error, term + error, color=colour, alpha=0.25, lw=0)
            misfits.plot(thickness, rows[f"{name}_misfit_pct"], color=colour)
        misfits.axhspan(-tolerance, tolerance, color="0.92", lw=0, zorder=0)
        reach = min(max(2 * tolerance, 1.1 * peak(run.table("detuning")[f"{name}_misfit_pct"])), 150)
        misfits.set(xlabel=_THICKNESS, ylabel="Detuned less thick bed (%)", ylim=(-reach, reach))
        values.set_ylabel(label)
    _key(axes[0], detuned={}, as_picked={"ls": "--", "lw": 0.8})
    legend_above(figure, 7)
    page.figure(
        "detuning",
        figure,
        "Above: A and B before and after detuning, with the standard error of the fit. Below: the error "
        f"against the thick bed; the band is ±{tolerance:g}%. The engine is {run.config['engine']['name']}.",
    )


def _mimics(page: Page, run: Run) -> None:
    maps, tolerance = run.arrays("mimic_maps"), run.config["study"]["mimic_tolerance"]
    count, thickness = len(maps["first"]), maps["thickness_m"]
    figure, axes = panels(count, width=min(9.5, 1.5 + 3 * count))
    for panel, first, second, (stack, gather) in zip(
        axes, maps["first"], maps["second"], maps["misfit"], strict=True
    ):
        shades = np.where(gather <= tolerance, 1, np.where(stack <= tolerance, 0.35, 0))
        section(panel, shades, thickness, thickness, cmap="Greys", vmin=0, vmax=1.1, interpolation="nearest")
        panel.set(xlabel=f"Thickness with {first} (m)", ylabel=f"Thickness with {second} (m)")
        panel.invert_yaxis()
        if not shades.any():
            panel.text(0.5, 0.5, "never alike", transform=panel.transAxes, ha="center", color="0.4")
    axes[0].fill_between([], [], color="0.72", label="alike on the full stack only")
    axes[0].fill_between([], [], color="0.1", label="alike at every angle")
    legend_above(figure)
    page.figure(
        "mimics",
        figure,
        f"Pairs of beds whose noise-free amplitudes at the top differ by under {100 * tolerance:g}%. Beds "
        "too faint to see are left out.",
    )


def _backus(page: Page, run: Run) -> None:
    figure, (panel,) = panels(width=6.5, height=3.6)
    has_thomsen = "anisotropic_misfit_pct" in run.table("backus")
    for fluid in run.fluids:
        rows, colour = run.table("backus", fluid=fluid), run.colour(fluid)
        panel.plot(rows["lamina_m"], rows["normal_misfit_pct"], color=colour, label=fluid)
        panel.plot(rows["lamina_m"], rows["gather_misfit_pct"], "--", color=colour, lw=1)
        if has_thomsen:
            panel.plot(rows["lamina_m"], rows["anisotropic_misfit_pct"], ":", color=colour, lw=1.2)
    panel.axhspan(0, 100 * run.config["study"]["backus_tolerance"], color="0.92", lw=0, zorder=0)
    _key(panel, normal_incidence={}, all_angles={"ls": "--", "lw": 1})
    if has_thomsen:
        _key(panel, with_anisotropy={"ls": ":", "lw": 1.2})
    panel.set(xlabel="Mean thickness of a lamina (m)", ylabel="RMS difference of the traces (%)")
    panel.set_ylim(bottom=0)
    legend_above(figure)
    page.figure(
        "backus",
        figure,
        "The laminae against one bed of their Backus average, both by the full wave, as the target is "
        "stretched. That bed has the average's vertical velocities, so away from normal incidence the "
        f"difference includes the anisotropy.{' Dotted, it has its ε and δ too.' * has_thomsen}",
    )
