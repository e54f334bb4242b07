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
        """Build the earth model.

        Parameters
        ----------
        fluid : str
            One of `fluids`.

        Returns
        -------
        Earth
            With that fluid in its reservoir.

        Raises
        ------
        InputError
            If the seismic is read from files, and not modelled.
        """

    def gathers(self, run: "StudyOutputs") -> Iterator[tuple[str, Gathers]]:
        """Flat angle gathers after `processing.steps`, a batch at a time.

        Parameters
        ----------
        run : StudyOutputs
            Where the processing records its own results and warnings.

        Yields
        ------
        fluid : str
            The scenario of the batch.
        gathers : Gathers
            The batch.
        """

    def evaluate(self, values: Mapping[str, Any], outputs: Collection[str]) -> dict[str, dict[str, Values]]:
        """Run this study with some keys set to other values.

        Parameters
        ----------
        values : mapping of str to value
            By dotted key.
        outputs : collection of str
            The metrics that are wanted.

        Returns
        -------
        dict
            The metrics, by fluid and then by name.
        """


class StudyOutputs(Protocol):
    """What a study writes its results to."""

    @property
    def is_sample(self) -> bool:
        """Whether this is one case of many, of which only the metrics are kept."""

    def metric(self, fluid: str, name: str, value: Any, unit: str = "") -> None:
        """Record one number. Any metric can be a sensitivity output.

        Parameters
        ----------
        fluid, name : str
            The scenario, and one of the study's `metric_units`.
        value : float
            NaN if there is no answer.
        unit : str
            Such as `m`, or empty.
        """

    def table(self, name: str, rows: pd.DataFrame | Mapping[str, Any]) -> None:
        """Add rows to a table.

        Parameters
        ----------
        name : str
            The table is saved as `tables/NAME.parquet`.
        rows : DataFrame or mapping of str to column
            In a mapping, a single value fills its column.
        """

    def arrays(self, name: str, /, **arrays: Any) -> None:
        """Save what the report page draws.

        Parameters
        ----------
        name : str
            The arrays are saved as `arrays/NAME.npz`.
        **arrays
            The arrays by name.
        """

    def finding(self, sentence: str, rank: Rank = "evidence") -> None:
        """Add a sentence to the findings of the report.

        Parameters
        ----------
        sentence : str
            Computed from the run's numbers.
        rank : {"answer", "caveat", "evidence"}
            Answers come first, then what could make them wrong, then the evidence.
        """

    def warn(self, sentence: str) -> None:
        """Record something that may make the result wrong.

        Parameters
        ----------
        sentence : str
            It names the cause, and the cure if there is one.
        """

    def note(self, sentence: str) -> None:
        """Record an assumption, or a choice that was made for the user.

        Parameters
        ----------
        sentence : str
            It goes into the manifest and the report.
        """


class Study(StudyBase):
    """The base of a study. Its fields are its keys.

    A subclass defines `run`, and sets `metric_units` to the name and the unit of each metric that `run`
    records. The terminal shows the first five.
    """

    metric_units: ClassVar[dict[str, str]] = {}
    """The name and the unit of each metric that `run` records. The terminal shows the first five."""

    def run(self, inputs: StudyInputs, run: StudyOutputs, /) -> None:
        """Do the study for every fluid.

        Parameters
        ----------
        inputs : StudyInputs
            The earth and the gathers.
        run : StudyOutputs
            Where the results go.

        Raises
        ------
        InputError
            For input that it cannot use.
        """
        raise NotImplementedError
