"""Partial stacks from several files: what was done to bring them together."""

from .._page import Page
from .._run import Run

_COLUMNS = {
    "file": "File",
    "min_angle_deg": "From (°)",
    "max_angle_deg": "To (°)",
    "traces": "Traces",
    "shift_ms": "Shift (ms)",
    "phase_deg": "Rotation (°)",
    "scale": "Scale",
    "correlation": "Correlation with a nearer stack",
    "noise_pct": "Noise (% of the RMS)",
    "weight": "Weight in AVO fits",
}


def add_to(page: Page, run: Run) -> None:
    page.heading("Partial stacks")
    rows = run.table("stacks")[list(_COLUMNS)]
    page.table(
        rows.round({"shift_ms": 1, "phase_deg": 0, "correlation": 2, "noise_pct": 0, "weight": 2}).rename(
            columns=_COLUMNS
        ),
        "What was done to each stack as it was read. A difference that the stacks' own AVO could explain is "
        "left. Noise is what a trace shares with neither the next trace nor another stack",
    )
