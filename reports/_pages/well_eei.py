"""A well's extended elastic impedance."""

from .._page import Page
from .._run import Run
from .._style import legend_above, panels
from .._words import listing, number

_PROPERTIES = {
    "sw": ("water saturation", "#56B4E9"),
    "porosity": ("porosity", "#E69F00"),
    "vsh": ("shale fraction", "#777777"),
}
# With more of Vs predicted, χ follows the prediction.
_MOST_PREDICTED = 0.25


def add_to(page: Page, run: Run) -> None:
    best, facts = run.table("eei"), run.facts["eei"]
    parts = [
        f"{_PROPERTIES[row.property][0]} at χ = {number(row.chi_deg)}° (r = {number(row.correlation, 2)})"
        for row in best.itertuples()
    ]
    text = f"Extended elastic impedance best follows {listing(parts)}."
    if (share := facts["predicted_vs_share"]) > _MOST_PREDICTED:
        text += (
            f" Vs is predicted at {share:.0%} of those samples, so these angles are partly the prediction's."
        )
    page.finding(text)

    page.heading("Extended elastic impedance")
    vp, vs, rho = facts["reference"]
    replaced = (
        " No saturation log varies in that rock, so the saturation is that of the scenarios, taken together."
        if (best["basis"] != "as logged").any()
        else ""
    )
    page.text(
        "The reflectivity of this impedance is A·cos χ + B·sin χ. It is normalised to the mean logs around "
        f"the zone: {vp:.0f} m/s, {vs:.0f} m/s and {rho:.2f} g/cc. Porosity and saturation are correlated in "
        f"the reservoir rock alone.{replaced} Noise in B grows with sin χ, and is not counted here."
    )
    figure, (curves, *tracks) = panels(1 + len(best), 4, height=4.4)
    well = run.facts["well"]
    for track, row in zip(tracks, best.itertuples(), strict=True):
        (label, colour), logs = _PROPERTIES[row.property], run.table("eei_logs", property=row.property)
        found = run.table("eei_correlations", property=row.property)
        curves.plot(found["chi_deg"], found["correlation"], color=colour, label=label)
        curves.plot(row.chi_deg, row.correlation, "o", color=colour, mec="black")
        track.axhspan(well["top_m"], well["base_m"], color="#F2F2F2", zorder=0)
        track.plot(logs["eei_m_s_g_cc"], logs["depth_m"], color="black", lw=0.7, label="EEI")
        track.set(xlabel=f"EEI at {number(row.chi_deg)}° (m/s·g/cc)", ylim=logs["depth_m"].iloc[[-1, 0]])
        track.locator_params(axis="x", nbins=3)
        track.tick_params(labelleft=track is tracks[0])
        if logs["value"].notna().any():
            beside = track.twiny()
            beside.plot(logs["value"], logs["depth_m"], color=colour, lw=0.9)
            beside.set(xlabel=label.capitalize())
            beside.xaxis.set_inverted(row.correlation < 0)
    tracks[0].set_ylabel("Measured depth (m)")
    curves.axhline(0, color="0.7", lw=0.6, zorder=0)
    curves.set(xlabel="χ (°)", ylabel="Correlation", ylim=(-1.05, 1.05), xticks=[-90, -45, 0, 45, 90])
    legend_above(figure)
    page.figure(
        "well_eei", figure, "The correlation against χ, and the logs at each best χ. The zone is shaded."
    )
    page.table(best, "The best χ, beside the correlation of P impedance")
