"""How fit the gathers are for AVO, along the line."""

import numpy as np

from .._page import Page
from .._run import Run
from .._style import legend_above, log_axis, panels

_THIRDS = {"near": "#56B4E9", "mid": "#777777", "far": "#882255"}
_LIMIT = {"color": "black", "lw": 0.8, "ls": "--"}


def unfit_reason(run: Run, fluid: str) -> str | None:
    """Why the reference gather has no class, if it is not fit for one."""
    return run.facts.get("fitness", {}).get(fluid, {}).get("reason")


def fitness_figure(page: Page, run: Run) -> None:
    fluid = run.fluids[-1]
    rows = run.table("avo", fluid=fluid)
    if "coherence" not in rows or rows["coherence"].count() < 2:
        return
    limits, unfit, cdp = run.facts["fitness"][fluid]["limits"], rows["unfit"].notna(), rows["cdp"]
    figure, (moveout, coherence, snr) = panels(3, height=3, sharex=True)
    for axes, name in ((moveout, "residual_moveout_ms"), (coherence, "coherence")):
        axes.plot(cdp[~unfit], rows[name][~unfit], ".", color="black", ms=2.5)
        if unfit.any():
            axes.plot(cdp[unfit], rows[name][unfit], "x", color="#D55E00", ms=3.5, label="no class")
    for name, colour in _THIRDS.items():
        snr.plot(cdp, rows[f"{name}_snr"], ".", color=colour, ms=2.5, label=f"{name} angles")
    for sign in (-1, 1):
        moveout.axhline(sign * limits["residual_moveout_ms"], **_LIMIT, label="limit")
    coherence.axhline(limits["coherence"], **_LIMIT)
    log_axis(snr.yaxis)
    if limits["snr"]:
        snr.axhline(limits["snr"], **_LIMIT)
    moveout.set(xlabel="CDP", ylabel="Far less near time (ms)")
    coherence.set(xlabel="CDP", ylabel="Coherence", ylim=(0, 1.03))
    snr.set(xlabel="CDP", ylabel="Signal-to-noise ratio")
    legend_above(figure)
    measured = int(np.isfinite(rows["coherence"]).sum())
    page.figure(
        "avo_fitness",
        figure,
        f"Whether the gathers{f' with {fluid}' * run.is_modelled} are fit for AVO, within a period of the "
        f"target: {measured - unfit.sum():,} of the {measured:,} that could be measured are. Coherence is "
        "the share of the energy that A and B explain, and noise is the rest.",
    )
