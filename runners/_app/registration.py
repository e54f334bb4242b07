"""How another package adds a model, a processing step or a study."""

from collections.abc import Callable
from typing import Any, Protocol

import pandas as pd

import runners._app.options  # noqa: F401  (the built-in names must be taken first)
from runners._folder.recorder import Rank
from runners._models.base import Model
from runners._processing.settings import Processing
from runners._processing.step import Step
from runners._settings.base import Settings
from runners._settings.registry import Entry, register
from runners._studies.plugin import Study


class ReportPage(Protocol):
    """The report under construction. All text is plain text, and is escaped when it is shown."""

    def finding(self, sentence: str, rank: Rank = "evidence") -> None:
        """Add a sentence to the findings of the report.

        Parameters
        ----------
        sentence : str
            Computed from the run's numbers.
        rank : {"answer", "caveat", "evidence"}
            Answers come first, then what could make them wrong, then the evidence.
        """

    def heading(self, title: str) -> None:
        """Start a section. Text, figures and tables go into the latest one.

        Parameters
        ----------
        title : str
            The section's heading.
        """

    def text(self, paragraph: str) -> None:
        """Add a paragraph.

        Parameters
        ----------
        paragraph : str
            Plain text.
        """

    def figure(self, name: str, figure: Any, caption: str) -> None:
        """Add a figure.

        Parameters
        ----------
        name : str
            The figure is also saved as `figures/NAME.png`.
        figure : matplotlib.figure.Figure
            What to show.
        caption : str
            Plain text.
        """

    def table(self, rows: pd.DataFrame, caption: str) -> None:
        """Add a table.

        Parameters
        ----------
        rows : DataFrame
            What to show.
        caption : str
            Plain text.
        """


class FinishedRun(Protocol):
    """A run folder, as a report page reads it."""

    @property
    def fluids(self) -> list[str]:
        """The names of the fluid scenarios, in the order in which they were run."""

    def table(self, name: str, /, **equal: Any) -> pd.DataFrame:
        """Read a table.

        Parameters
        ----------
        name : str
            The table's name.
        **equal
            Values that the rows must have, by column, as in `fluid="gas"`.

        Returns
        -------
        DataFrame
            Those rows.
        """

    def metric(self, fluid: str, name: str) -> float:
        """Read one metric.

        Parameters
        ----------
        fluid, name : str
            The scenario and the metric.

        Returns
        -------
        float
            NaN if the run has none.
        """

    def arrays(self, name: str) -> dict[str, Any]:
        """Read what the study saved with `StudyOutputs.arrays`.

        Parameters
        ----------
        name : str
            The name that it was saved under.

        Returns
        -------
        dict of str to ndarray
            The arrays by their keywords.
        """

    def label(self, name: str) -> str:
        """The words for a column, a metric or a key.

        Parameters
        ----------
        name : str
            Such as `x_m`.

        Returns
        -------
        str
            A label for an axis, with its unit.
        """


def register_model(name: str, model: type[Model]) -> None:
    """Offer an earth model as `model=NAME`.

    Parameters
    ----------
    name : str
        The name of the option.
    model : subclass of Model
        Its fields are its keys, with their defaults. The first line of its docstring is its line of help.

    Raises
    ------
    TypeError
        If it is no subclass of `Model`.
    """
    _register("model", name, model, Model)


def register_step(name: str, step: type[Step]) -> None:
    """Offer a processing step as NAME in `processing.steps`.

    Parameters
    ----------
    name : str
        The name of the step. Its settings are under `processing.NAME`.
    step : subclass of Step
        Its fields are those settings, with their defaults.

    Raises
    ------
    TypeError
        If it is no subclass of `Step`.
    ValueError
        If the `processing` section already uses the name.
    """
    if name in Processing.model_fields or hasattr(Processing, name):
        raise ValueError(
            f"a step cannot be named {name}, which the processing section uses; choose another name"
        )
    _register("step", name, step, Step)


def register_study(
    name: str, study: type[Study], page: Callable[[ReportPage, FinishedRun], None] | None = None
) -> None:
    """Offer a study as `study=NAME`.

    Parameters
    ----------
    name : str
        The name of the option.
    study : subclass of Study
        Its fields are its keys, with their defaults. The first line of its docstring is its line of help.
    page : callable, optional
        Called as `page(page, run)` with a `ReportPage` and a `FinishedRun`, to add the study to the report
        from the run folder alone.

    Raises
    ------
    TypeError
        If it is no subclass of `Study`.
    """
    _register("study", name, study, Study, page)


def _register(
    group: str, name: str, option: type[Settings], base: type, page: Callable[[Any, Any], None] | None = None
) -> None:
    if not (isinstance(option, type) and issubclass(option, base)):
        raise TypeError(f"the {group} {name} must be a subclass of runners.extend.{base.__name__}")
    # A field that cannot be validated fails here, and not in someone's later run.
    option.model_json_schema()
    register(group, name, Entry(option, page))
