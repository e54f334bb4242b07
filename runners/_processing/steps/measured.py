"""A step that first measures the line, and changes it only if it needs the step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.step import Correction, Step
from runners._survey.survey import Survey
from studymodels._arrays import Array


class Profile(NamedTuple):
    """A panel of the step's figure, such as statics along the line. Labels end in their units."""

    x_label: str
    y_label: str
    series: Mapping[str, tuple[Array, Array]]
    """The x and y of each, by its name in the legend."""
    is_curve: bool = False
    """Whether the points are joined."""


@dataclass(frozen=True, eq=False)
class Measured:
    sentence: str
    """What was found, with its numbers, whether or not the step is needed."""
    correction: Correction | None = None
    """None leaves the line exactly as it is, at no further cost."""
    profiles: Sequence[Profile] = ()
    tables: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """Columns to add to declared tables, by the table's name. `fluid` is added."""
    picks_again: bool = False
    """Whether the earlier velocity analyses are to be repeated on the corrected line."""


class MeasuredStep(Step):
    takes = ("raw",)
    reads_records: ClassVar[bool] = False
    """Whether `measure` uses `FieldRecords`, or its correction works by record."""

    reads_often: ClassVar[bool] = False
    """Whether it makes so many passes that the earlier steps are better done once, and stored."""

    mode: Literal["auto", "always", "never"]
    """With auto, the step is applied only if the data are measured to need it."""

    def is_idle(self, survey: Survey) -> bool:
        return self.mode == "never" or survey.traces.kind != "offset"

    @property
    def is_forced(self) -> bool:
        return self.mode == "always"

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        """`line` ends just before this step, and `key` is the place of the settings in the config."""
        raise NotImplementedError
