"""An inversion: what it found, and how far to trust it."""

from collections.abc import Iterator

import numpy as np

from .._page import Page
from .._run import Run
from .._words import listing, number
from . import _inversion_project as project
from . import _inversion_sections as sections
from . import _inversion_wells as wells
from ._inversion_words import UNKNOWNS, name, quantity
from .well_tie import drawn_fluid, with_fluid

_METHODS = {
    "simultaneous": "Simultaneous inversion",
    "separate": "Separate inversion of Rp and Rs",
    "model_based": "Model-based inversion",
    "sparse_spike": "Sparse-spike inversion",
    "recursive": "Recursive inversion",
}
# A property whose AUC is under this hardly separates the target.
_WEAK_AUC = 0.75


def add_to(page: Page, run: Run) -> None:
    fluid = drawn_fluid(run)
    for sentence in _target(run, fluid):
        page.finding(sentence, "answer")
    match, *errors = _accuracy(run, fluid)
    for place, sentence in enumerate(errors):
        page.finding(sentence, "evidence" if place else "answer")
    page.finding(match, "caveat")
    for sentence in _separation(run, fluid):
        page.finding(sentence)
    page.heading("Log crossplots")
    wells.crossplots(page, run, fluid)
    project.rock_trends(page, run, fluid)
    page.heading("The inversion at the wells")
    wells.match(page, run, fluid)
    project.well_avo(page, run, fluid)
    page.heading("Sections and residuals")
    sections.sections(page, run, fluid)
    sections.maps(page, run, fluid)
    project.crossplot_zones(page, run, fluid)
    if volumes := sorted((run.folder / "volumes").glob("*.sgy")):
        page.heading("Volumes")
        page.links({path.name: f"volumes/{path.name}" for path in volumes})


def _accuracy(run: Run, fluid: str) -> Iterator[str]:
    facts = run.facts["inversion"][fluid]
    yield (
        f"{_METHODS[run.config['study']['method']]}{with_fluid(run)} matches the seismic at a correlation of "
        f"{run.metric(fluid, 'seismic_correlation'):.3f}; a wrong model can match as well, so judge it "
        f"by the errors. Under {number(facts['low_frequency_hz'])} Hz it rests mostly on the wells."
    )
    match = run.table("well_match", fluid=fluid)
    unknowns = list(match["property"].unique())
    places = {}
    if np.isfinite(run.metric(fluid, "zp_error_pct")):
        places["Against the true model"] = [
            [run.metric(fluid, f"{unknown}_{kind}_pct") for kind in ("error", "start_error")]
            for unknown in unknowns
        ]
    blind = match[match["blind"]]
    squares = (blind if len(blind) else match).set_index("property")[["error_pct", "start_error_pct"]] ** 2
    where = "At wells left out in turn" if len(blind) else "At the wells that it used, which is no blind test"
    places[where] = (squares.groupby("property").mean().loc[unknowns] ** 0.5).to_numpy().tolist()
    for place, errors in places.items():
        parts = [
            f"{number(end, 2)}% in {name(UNKNOWNS[unknown])}"
            for unknown, (end, _) in zip(unknowns, errors, strict=True)
        ]
        starts = [f"{number(start, 2)}%" for _, start in errors]
        yield f"{place}, the RMS error is {listing(parts)}; the starting model's is {listing(starts)}."
    if np.isfinite(coverage := run.metric(fluid, "interval_coverage")):
        yield (
            f"The 90% intervals hold {coverage:.0%} of the true values, and "
            f"{run.metric(fluid, 'zone_interval_coverage'):.0%} of those in the reservoir interval."
        )
    if np.isfinite(resolution := run.metric(fluid, "density_resolution")):
        verdict = "resolve density" if facts["resolves_density"] else "cannot resolve density"
        rest = "" if facts["resolves_density"] else " Its section only follows them and the wells."
        yield f"The angles {verdict}: they remove {resolution:.0%} of the variance left by Zp and Zs.{rest}"


def _separation(run: Run, fluid: str) -> Iterator[str]:
    if not run.has("separation") or (ranked := run.table("separation", fluid=fluid)).empty:
        return
    best = ranked.iloc[0]
    weak = [name(column) for column in ranked.loc[ranked["auc"] < _WEAK_AUC, "property"]]
    if len(weak) == len(ranked):
        yield f"No log property separates the target well: the best AUC is {best['auc']:.2f}."
        return
    rest = f" It is not separated by {listing(weak)}." if weak else ""
    yield (
        f"In the logs, {name(best['property'])} best separates the target from the rest of its interval (AUC "
        f"{best['auc']:.2f}): {quantity(best['target_mean'], best['property'])} against "
        f"{quantity(best['rest_mean'], best['property'])}.{rest}"
    )


def _target(run: Run, fluid: str) -> Iterator[str]:
    if not run.has("target_limits") or (limits := run.table("target_limits", fluid=fluid)).empty:
        return
    rule = listing(_limit(row.property, row.low, row.high) for row in limits.itertuples())
    rule += "" if run.table("tied_logs", fluid=fluid)["in_zone"].all() else " in the reservoir interval"
    thickness = run.table("maps", fluid=fluid)["target_ms"]
    if not thickness.any():
        yield f"No inverted sample has {rule}, so no target is mapped."
        return
    text = (
        f"The target, taken as {rule}, is found at {(thickness > 0).mean():.0%} of the traces, and is up to "
        f"{number(thickness.max())} ms thick."
    )
    if np.isfinite(overlap := run.metric(fluid, "target_iou")):
        text += (
            f" It overlaps the true one by {overlap:.2f} (intersection over union of samples; "
            f"{run.metric(fluid, 'target_map_iou'):.2f} in map view). The same limits on the starting model "
            f"give {run.metric(fluid, 'target_start_iou'):.2f}."
        )
    yield text
    if np.isfinite(intercept := run.metric(fluid, "target_intercept")):
        avo_class = run.facts["inversion"][fluid]["target_class"]
        (lame, shear), (cap_lame, cap_shear) = (
            [number(run.metric(fluid, f"{rock}_{modulus}_rho_gpa_g_cc")) for modulus in ("lambda", "mu")]
            for rock in ("target", "cap")
        )
        yield (
            f"As inverted, its top is {'of no AVO class' if avo_class == 'none' else f'class {avo_class}'} "
            f"(A = {number(intercept, 2)}, B = {number(run.metric(fluid, 'target_gradient'), 2)}), with λρ "
            f"{lame} and μρ {shear} GPa·g/cc under rock with {cap_lame} and {cap_shear}."
        )


def _limit(column: str, low: float, high: float) -> str:
    if np.isfinite(low) and np.isfinite(high):
        return f"{name(column)} from {number(low)} to {quantity(high, column)}"
    if np.isfinite(low) or np.isfinite(high):
        side, value = ("over", low) if np.isfinite(low) else ("under", high)
        return f"{name(column)} {side} {quantity(value, column)}"
    return f"any {name(column)}"
