"""The small part of a study's world that is promised to other packages."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, ClassVar, Protocol

import pandas as pd

from runners._folder.recorder import Rank
from runners._studies.base import StudyBase
from studymodels._arrays import Values
from studymodels.earth import Earth
from studymodels.forward import Gathers


class StudyInputs(Protocol):
    """What a study is given."""

    @property
    def fluids(self) -> list[str]:
        """The names of the scenarios; of seismic that is read, its one name."""

    @property
    def seed(self) -> int:
        """The run's `seed`."""

    def earth(self, fluid: str) -> Earth:
        """The model with that fluid. Raises `InputError` if the seismic is read, not modelled."""

    def gathers(self, run: "StudyOutputs") -> Iterator[tuple[str, Gathers]]:
        """Flat angle gathers after `processing.steps`, a batch at a time, each with its fluid."""

    def evaluate(self, values: Mapping[str, Any], outputs: Collection[str]) -> dict[str, dict[str, Values]]:
        """This study's metrics by fluid and name, with some dotted keys set to other values."""


class StudyOutputs(Protocol):
    """What a study writes its results to."""

    @property
    def is_sample(self) -> bool:
        """Whether this is one case of many, of which only the metrics are kept."""

    def metric(self, fluid: str, name: str, value: Any, unit: str = "") -> None:
        """One number. Any metric can be a sensitivity output."""

    def table(self, name: str, rows: pd.DataFrame | Mapping[str, Any]) -> None:
        """Add rows to `tables/NAME.parquet`. In a mapping of columns, a single value fills its column."""

    def arrays(self, name: str, /, **arrays: Any) -> None:
        """Save what the report page draws, as `arrays/NAME.npz`."""

    def finding(self, sentence: str, rank: Rank = "evidence") -> None:
        """A sentence for the top of the report. Its rank is `answer`, `caveat` or `evidence`."""

    def warn(self, sentence: str) -> None:
        """Something that may make the result wrong."""

    def note(self, sentence: str) -> None:
        """An assumption or a choice that was made for the user."""


class Study(StudyBase):
    """An option of the `study` group. Its fields are its keys."""

    metric_units: ClassVar[dict[str, str]] = {}
    """The name and the unit of each metric that `run` records. The terminal shows the first five."""

    def run(self, inputs: StudyInputs, run: StudyOutputs, /) -> None:
        """Do the study for every fluid. Raise `InputError` for what it cannot do."""
        raise NotImplementedError
