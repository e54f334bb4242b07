"""A step that also looks at the line as a whole."""

from typing import Any

from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.step import Step
from runners._processing.velocity_field import VelocityField


class AnalysingStep(Step):
    def analyse(self, line: Line, key: str, run: Recorder) -> VelocityField | None:
        """The velocities for the later steps. `line` ends just before this step."""
        return line.velocities

    def exhibit(self, before: Line, after: Line) -> dict[str, Any]:
        """Arrays for its figure, besides the reference gather before and after it."""
        return {}
