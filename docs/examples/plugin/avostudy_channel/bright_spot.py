"""`study=bright_spot`, and its page in the report."""

from typing import ClassVar

import numpy as np
from matplotlib.figure import Figure
from pydantic import Field

from runners.extend import FinishedRun, ReportPage, Study, StudyInputs, StudyOutputs


class BrightSpot(Study):
    """The strongest amplitude of the far stack along a line."""

    metric_units: ClassVar[dict[str, str]] = {"brightest": "", "brightest_x_m": "m"}

    far_from_deg: float = Field(20.0, ge=0, lt=90)
    """The first angle of the far stack."""

    def run(self, inputs: StudyInputs, run: StudyOutputs) -> None:
        brightest: dict[str, tuple[float, float]] = {}
        for fluid, gathers in inputs.gathers(run):
            is_far = gathers.coordinate[..., None] >= self.far_from_deg
            peak = np.abs(gathers.samples.mean(axis=1, where=is_far)).max(axis=1)
            run.table("bright_spots", {"fluid": fluid, "x_m": gathers.x, "amplitude": peak})
            here = float(peak.max()), float(gathers.x[peak.argmax()])
            brightest[fluid] = max(here, brightest.get(fluid, here))
        for fluid, (amplitude, x) in brightest.items():
            run.metric(fluid, "brightest", amplitude)
            run.metric(fluid, "brightest_x_m", x, "m")
        fluid = max(brightest, key=brightest.__getitem__)
        run.finding(f"The far stack is brightest with {fluid}, at {brightest[fluid][1]:.0f} m.", "answer")


def add_bright_spot_page(page: ReportPage, run: FinishedRun) -> None:
    figure = Figure(figsize=(7, 3), layout="constrained")
    axes = figure.subplots()
    for fluid in run.fluids:
        rows = run.table("bright_spots", fluid=fluid)
        axes.plot(rows["x_m"], rows["amplitude"], label=fluid)
    axes.set(xlabel=run.label("x_m"), ylabel=run.label("amplitude"))
    axes.legend()
    page.figure("bright_spots", figure, "The strongest amplitude of each trace of the far stack.")
