"""AVO attributes at every sample of a line: written as volumes, and thinned for the report."""

from collections.abc import Mapping

import numpy as np

from runners._folder.recorder import Recorder
from runners._processing.sections import ShownSection, along_line
from runners._processing.volumes import Volumes
from runners._studies.avo.target import Reader
from studymodels._arrays import Array
from studymodels.avo._trend import Trend, background_trend
from studymodels.forward import Gathers

SECTIONS = ("intercept", "gradient", "product", "sum", "fluid_factor", "near", "far")


class AttributeSections:
    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.shown = {name: ShownSection(reader.line) for name in SECTIONS}

    def add(self, gathers: Gathers, volumes: Volumes) -> None:
        """The line's next batch."""
        fitted = self.reader.fit(gathers.samples.swapaxes(1, 2))
        for name, section in self.shown.items():
            values = fitted.attribute(name)
            volumes.write_section(name, values, gathers)
            section.add(values)

    @property
    def trend(self) -> Trend:
        return background_trend(self.shown["intercept"].traces, self.shown["gradient"].traces)

    def record(self, number: int, times: Array, trend: Trend, run: Recorder) -> None:
        """`times` is that of the target in every gather; `number` counts the fluids."""
        line, traces = self.reader.line, {name: section.traces for name, section in self.shown.items()}
        indices = self.shown["intercept"].indices
        run.arrays(
            f"avo_sections_{number}",
            **traces,
            **along_line(line.source, indices),
            departure=trend.departure(traces["intercept"], traces["gradient"]).astype(np.float32),
            time_s=line.source.axis,
            target_s=times[indices],
            gather=line.reference_gather.samples[0],
            angle_deg=line.angles_deg,
        )


def common_trend(sections: Mapping[str, AttributeSections], baseline: str) -> Trend:
    """The baseline fluid's, so that every fluid is judged against one background."""
    return sections.get(baseline, next(iter(sections.values()))).trend
