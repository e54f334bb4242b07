"""AVO attributes at every sample of a line: written as volumes, and thinned for the report."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._processing.sections import ShownSection, along_line
from runners._settings.crossplot_zones import zone_numbers
from runners._studies.avo.target import TargetReader
from runners._survey.volumes import Volumes
from studymodels._arrays import Array
from studymodels.avo._trend import Trend, background_trend
from studymodels.forward import Gathers

SECTIONS = ("intercept", "gradient", "product", "sum", "fluid_factor", "near", "far")
_ERRORS = ("intercept_error", "gradient_error")
_USUAL_WINDOW_MS = 400


class AttributeSections:
    def __init__(self, reader: TargetReader) -> None:
        self.reader, self._zones = reader, reader.study.crossplot_zones
        self._names = (*SECTIONS, "crossplot_zones") if self._zones else SECTIONS
        self.shown = {name: ShownSection(reader.line) for name in (*self._names, *_ERRORS)}

    def add(self, gathers: Gathers, volumes: Volumes) -> None:
        """The line's next batch."""
        fitted = self.reader.fit(gathers.samples.swapaxes(1, 2))
        found = {name: fitted.attribute(name) for name in SECTIONS}
        if self._zones:
            found["crossplot_zones"] = zone_numbers(self._zones, found)
        for name, values in found.items():
            volumes.write_section(name, values, gathers)
            self.shown[name].add(values)
        for name, errors in zip(_ERRORS, fitted.two_term.errors, strict=True):
            self.shown[name].add(errors)

    def trend(self, times: Array) -> Trend:
        """`times` is that of the target in every gather."""
        window = self._window(times)
        return background_trend(
            *(self.shown[name].traces[:, window] for name in ("intercept", "gradient", *_ERRORS))
        )

    def record(self, number: int, times: Array, trend: Trend, run: Recorder) -> None:
        """`number` counts the fluids."""
        line, indices, window = self.reader.line, self.shown["intercept"].indices, self._window(times)
        traces = {name: section.traces[:, window] for name, section in self.shown.items()}
        departure = trend.departure(traces["intercept"], traces["gradient"], traces["gradient_error"])
        run.arrays(
            f"avo_sections_{number}",
            **{name: traces[name] for name in self._names},
            **along_line(line.source, indices),
            departure=departure.astype(np.float32),
            time_s=line.source.axis[window],
            target_s=times[indices],
            gather=line.reference_gather.samples[0][:, window],
            angle_deg=line.angles_deg,
        )

    def _window(self, times: Array) -> Array:
        """Which samples lie near the target somewhere along the line; all of them if none do."""
        axis, span_ms = self.reader.line.source.axis, self.reader.study.window_ms
        if span_ms is None:
            span_ms = np.inf if self.reader.given_times is None else _USUAL_WINDOW_MS
        shown = times[self.shown["intercept"].indices]
        near = (axis >= np.fmin.reduce(shown) - span_ms / 1000) & (
            axis <= np.fmax.reduce(shown) + span_ms / 1000
        )
        return near if near.sum() > 1 else np.ones(len(axis), bool)
