"""The search for a BSR: the picks, each criterion, the amplitude curve and the saturations."""

from typing import Any

import numpy as np
import pandas as pd

from .._page import Page
from .._plots import class_crossplot
from .._run import Run
from .._style import legend_above, log_axis, panels, peak
from .._words import listing, number, sentence
from ._bsr_avo import add_avo, along_line

# What each criterion says, what is measured for it, and on which side of the limit it is met.
_CRITERIA = {
    "follows_seafloor": ("follows the seafloor", "Angle to the seafloor (°)", "up to"),
    "cuts_strata": ("cuts the strata", "Angle to the strata above (°)", "over"),
    "reversed_polarity": ("is reversed in polarity", "Amplitude over the seafloor's", "under"),
    "low_velocity": ("lies over a low velocity", "Drop in Dix velocity (%)", "at least"),
    "positive_product": ("has a positive A·B", "A·B", "over"),
    "brightens": ("brightens with angle", "Far stack over near stack", "over"),
    "class_iii": ("is class III", "B, with A under the near-zero limit", "under"),
}
_QUANTITIES = {
    "hydrate_saturation": "Hydrate saturation",
    "gas_saturation": "Gas saturation",
    "porosity": "Porosity",
    "seafloor_coefficient": "Seafloor's reflection coefficient",
    **{
        f"{side}_{key}": f"{name} {side} ({unit})"
        for side in ("above", "beneath")
        for key, name, unit in (
            ("vp_m_s", "Vp", "m/s"),
            ("vs_m_s", "Vs", "m/s"),
            ("rho_g_cc", "Density", "g/cc"),
        )
    },
}
_NOTABLE_PHASE_DEG = 20


def add_to(page: Page, run: Run) -> None:
    for index, fluid in enumerate(run.fluids):
        case = "" if len(run.fluids) == 1 else f" with {fluid}"
        page.heading(f"The search for a BSR{case}")
        arrays = run.arrays(f"bsr_{index}")
        _findings(page, run, fluid, case)
        _stack(page, run, fluid, arrays)
        _criteria(page, run, fluid)
        if run.metric(fluid, "bsr_detected"):
            add_avo(page, run, fluid, index)
            _velocities(page, run, fluid)
        if not _rows(run, "bsr_fit", fluid).empty:
            page.heading(f"Rock and saturations at the BSR{case}")
            _fit(page, run, fluid)


def _rows(run: Run, table: str, fluid: str) -> pd.DataFrame:
    return run.table(table, fluid=fluid) if run.has(table) else pd.DataFrame()


def _percent(share: float) -> str:
    return f"{number(100 * share, 2)}%"


def _findings(page: Page, run: Run, fluid: str, case: str) -> None:
    def metric(name: str) -> float:
        return run.metric(fluid, name)

    criteria = _rows(run, "bsr_criteria", fluid)
    if criteria.empty:
        page.finding(
            f"No BSR was found{case}: no event under the seafloor is strong and long enough to test.",
            "answer",
        )
    else:
        first = criteria[criteria["event"] == 1].set_index("criterion")["met"]
        met, failed, unknown = (
            [_CRITERIA[name][0] for name in first.index[chosen]]
            for chosen in (first.fillna(False), ~first.fillna(True), first.isna())
        )
        verdict = f" It {listing(met)}." if met else ""
        verdict += f" It fails these tests: {'; '.join(failed)}." if failed else ""
        verdict += f" The data cannot tell whether it {listing(unknown)}." if unknown else ""
        if metric("bsr_detected"):
            count = run.facts["bsr"]["stretches"][fluid]
            parts = f"in {count} stretches. The strongest lies " if count > 1 else ""
            page.finding(
                f"A BSR was found{case} along {metric('bsr_length_m'):.0f} m of the line, {parts}near "
                f"{metric('bsr_time_ms'):.0f} ms and about {metric('bsr_depth_m'):.0f} m below the "
                f"seafloor.{verdict}",
                "answer",
            )
        else:
            page.finding(
                f"No BSR was found{case}. Of the events tested ({criteria['event'].max()}), event 1 comes "
                f"closest.{verdict}",
                "answer",
            )
    if np.isfinite(metric("hydrate_saturation")):
        spreads = (
            f"{phase} saturation is {_percent(metric(f'{phase}_saturation'))} "
            f"({_percent(metric(f'{phase}_saturation_p10'))} to "
            f"{_percent(metric(f'{phase}_saturation_p90'))})"
            for phase in ("hydrate", "gas")
        )
        page.finding(
            f"At the BSR{case}, {listing(spreads)}. The ranges hold 80% of the probability, given the prior "
            f"and {run.config['study']['prior']['gas_mixing']} mixing of the gas.",
            "answer",
        )
        _calibration(page, run, fluid, case)
    scores = [
        f"{what} is within {number(metric(name), 2)}{unit}"
        for name, what, unit in (
            ("bsr_time_error_ms", "every BSR pick", " ms"),
            ("vrms_error_pct", "the RMS velocity, at the picks and between them,", "%"),
        )
        if np.isfinite(metric(name))
    ]
    if scores:
        page.finding(sentence(f"{listing(scores)} of the model's{case}."))


def _calibration(page: Page, run: Run, fluid: str, case: str) -> None:
    prior, fit = run.config["study"]["prior"], _rows(run, "bsr_fit", fluid)
    if fit.empty:
        return
    fit, assumed = fit.set_index("quantity"), prior["seafloor_coefficient"]
    text = (
        f"A, B and the gas saturation{case} rest on the seafloor's reflection coefficient, which is taken as "
        f"{number(assumed, 2)} with an error of {number(prior['seafloor_error_pct'], 2)}%."
    )
    if "seafloor_coefficient" in fit.index and prior["seafloor_error_pct"]:
        ends = fit.loc["seafloor_coefficient", ["p10", "p90"]].to_numpy(float)
        # An amplitude under the seafloor has crossed it twice.
        scales = ends / (1 - ends**2) * (1 - assumed**2) / assumed
        low, high = np.sort(run.metric(fluid, "intercept") * scales)
        text += (
            f" The fit allows {number(ends[0], 2)} to {number(ends[1], 2)}, and so an A from "
            f"{number(low, 2)} to {number(high, 2)}. A measured coefficient, with its own error, narrows "
            "the range of the gas: see study.prior."
        )
    page.finding(text, "caveat")


def _stack(page: Page, run: Run, fluid: str, arrays: dict[str, Any]) -> None:
    figure, (plain, picked) = panels(2, height=4.6, sharex=True, sharey=True)
    limit = peak(arrays["stack"]) / 4
    along_line(plain, arrays, "stack", limit)
    image = along_line(picked, arrays, "stack", limit, alpha=0.45)
    figure.colorbar(plain.images[0], ax=picked, label="Reflection coefficient", extend="both")
    picked.set_ylim(image.get_extent()[2:])
    picks = run.table("bsr_picks", fluid=fluid)
    picked.plot(picks["distance_m"] / 1000, picks["seafloor_time_s"], color="black", lw=1, label="Seafloor")
    events = _rows(run, "bsr_events", fluid)
    for event, rows in events.groupby("event") if len(events) else ():
        x, is_bsr = rows["distance_m"] / 1000, rows["is_bsr"].iloc[0]
        style = (
            {"color": run.colour(fluid), "lw": 2.2, "label": "BSR"}
            if is_bsr
            else {"color": "0.3", "lw": 0.8, "label": "Other events tested"}
        )
        picked.plot(x, rows["time_s"], **style)
        at = len(rows) * (1 + (event - 1) % 5) // 6
        picked.annotate(
            str(event), (x.iloc[at], rows["time_s"].iloc[at]), (0, 3), textcoords="offset points", ha="center"
        )
    if len(truth := _rows(run, "bsr_truth", fluid)):
        picked.plot(
            truth["distance_m"] / 1000,
            truth["base_time_s"],
            "k:",
            lw=1,
            label="The model's base of stability",
        )
    plain.set(ylabel="Two-way time (s)", title="Stack")
    picked.set_title("Picks")
    legend_above(figure)
    phase = run.facts["bsr"]["phase_deg"][fluid]
    turned = (
        f" The data were rotated by {number(-phase, 3)}° to make it so."
        if abs(phase) > _NOTABLE_PHASE_DEG
        else ""
    )
    page.figure(
        f"bsr_stack_{fluid}",
        figure,
        f"The stack, and the events that were tested. The seafloor is a zero-phase peak, in blue.{turned} "
        "Amplitudes are scaled to the seafloor's assumed coefficient, and clipped to show the strata.",
    )


def _criteria(page: Page, run: Run, fluid: str) -> None:
    criteria = _rows(run, "bsr_criteria", fluid)
    if criteria.empty:
        return
    page.text(
        "An event counts as a BSR if it follows the seafloor with reversed polarity, and either cuts the "
        "strata or is class III over a low velocity."
    )
    first = criteria[criteria["event"] == 1]
    words = [_CRITERIA[name] for name in first["criterion"]]
    table = {
        "Event 1": [claim for claim, _, _ in words],
        "Measure": [measure for _, measure, _ in words],
        "Value": first["value"].to_numpy(),
        "Needed": [
            f"{side} {number(limit)}" for (_, _, side), limit in zip(words, first["limit"], strict=True)
        ],
        "Met": [_answer(met) for met in first["met"]],
    }
    page.table(pd.DataFrame(table), "Each criterion, for the best candidate.")
    if criteria["event"].max() > 1:
        met = criteria.pivot(index="event", columns="criterion", values="met")[list(_CRITERIA)].map(_answer)
        met.columns = [sentence(claim) for claim, _, _ in _CRITERIA.values()]
        page.table(met.reset_index(names="Event"), "All the events that were tested.")


def _answer(met: Any) -> str:
    return "unknown" if pd.isna(met) else "yes" if met else "no"


def _velocities(page: Page, run: Run, fluid: str) -> None:
    picks, bsr = _rows(run, "velocities", fluid), run.table("bsr_picks", fluid=fluid).set_index("cdp")
    if picks.empty or not picks["cdp"].isin(bsr.index).all():
        return
    figure, (rms, interval) = panels(2, height=3.6, sharey=True)
    for cdp, rows in picks.groupby("cdp"):
        time, delay = rows["time_s"].to_numpy(), bsr.loc[cdp, "bsr_time_s"] - bsr.loc[cdp, "seafloor_time_s"]
        below = time - bsr.loc[cdp, "seafloor_time_s"]
        style = (
            {"color": run.colour(fluid), "label": "Along the BSR"}
            if np.isfinite(delay)
            else {"color": "0.6", "label": "Elsewhere"}
        )
        rms.plot(rows["vrms_m_s"], below, "o-", lw=0.7, ms=3, **style)
        interval.plot(
            np.repeat(rows["vint_m_s"], 2), np.repeat(np.r_[below[0] - 0.05, below], 2)[1:-1], lw=0.9, **style
        )
    delay = (bsr["bsr_time_s"] - bsr["seafloor_time_s"]).median()
    for axes in (rms, interval):
        axes.axhline(delay, color="black", ls="--", lw=0.8, label="BSR")
    rms.set(xlabel="RMS velocity (m/s)", ylabel="Time below the seafloor (s)", ylim=(2.2 * delay, -0.05))
    interval.set_xlabel("Dix interval velocity (m/s)")
    legend_above(figure)
    above, beneath = (run.metric(fluid, f"vint_{side}_m_s") for side in ("above", "beneath"))
    measured = (
        f" The median is {above:.0f} m/s above the BSR and {beneath:.0f} m/s beneath it."
        if np.isfinite(above + beneath)
        else ""
    )
    page.figure(
        f"bsr_velocities_{fluid}",
        figure,
        f"The velocity picks, and the interval velocities between them.{measured}",
    )


def _fit(page: Page, run: Run, fluid: str) -> None:
    curve, fit, colour = (
        run.table("bsr_curve", fluid=fluid),
        run.table("bsr_fit", fluid=fluid),
        run.colour(fluid),
    )
    truth, groups, draws = (
        fit.set_index("quantity")["true"],
        run.table("avo", fluid=fluid),
        run.table("bsr_draws", fluid=fluid),
    )
    figure, (amplitude, crossplot, saturations) = panels(3, height=3.5)
    amplitude.fill_between(
        curve["angle_deg"], curve["p10"], curve["p90"], color=colour, alpha=0.25, lw=0, label="Fitted rocks"
    )
    amplitude.plot(curve["angle_deg"], curve["p50"], color=colour)
    amplitude.errorbar(
        curve["angle_deg"], curve["amplitude"], curve["error"], fmt="ko", ms=3, lw=0.8, label="Measured"
    )
    amplitude.set(xlabel="Angle (°)", ylabel="Reflection coefficient", title="Amplitude curve")
    amplitude.axhline(0, color="0.4", lw=0.6)
    class_crossplot(crossplot, groups["intercept"], groups["gradient"], run.config["avo"]["near_zero"])
    crossplot.plot(groups["intercept"], groups["gradient"], "ko", ms=3)
    crossplot.set_title("Along the BSR")
    saturations.plot(
        100 * draws["hydrate_saturation"], 100 * draws["gas_saturation"], ".", color=colour, alpha=0.25, mew=0
    )
    prior = run.config["study"]["prior"]
    log_axis(saturations.yaxis)
    for axis, key in ((saturations.set_xlim, "hydrate_saturation"), (saturations.set_ylim, "gas_saturation")):
        if np.ptp(prior[key]) > 0:
            axis(100 * np.array(prior[key]))
    if truth["gas_saturation"] > 0:
        saturations.plot(
            100 * truth["hydrate_saturation"], 100 * truth["gas_saturation"], "k*", ms=10, label="The model"
        )
    saturations.set(
        xlabel="Hydrate saturation (%)", ylabel="Gas saturation (%)", title="Within the prior's ranges"
    )
    legend_above(figure)
    page.text(
        "An amplitude curve fixes contrasts, not velocities. Rocks are therefore drawn from the prior, and "
        "each is weighted by how well its exact Zoeppritz curve and its velocities match those measured. A "
        "range that is no narrower than the prior's is one that the seismic says nothing about."
    )
    page.figure(
        f"bsr_fit_{fluid}",
        figure,
        "The median amplitude along the BSR with its standard error, and 80% of the fitted curves, whose "
        "spread includes that of the amplitude scale; A and B of groups of CDPs; and draws of the two "
        "saturations.",
    )
    columns = {
        "p50": "Median",
        "p10": "P10",
        "p90": "P90",
        "prior_p10": "Prior P10",
        "prior_p90": "Prior P90",
    }
    columns |= {"true": "Model"} if truth.notna().any() else {}
    table = fit[["quantity", *columns]].rename(columns=columns | {"quantity": "Quantity"})
    page.table(
        table.replace({"Quantity": _QUANTITIES}),
        "The fitted rock. A tenth of the probability lies under P10, and a tenth over P90.",
    )
