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
        """A sentence for the top of the report. Its rank is `answer`, `caveat` or `evidence`."""

    def heading(self, title: str) -> None:
        """Start a section. Text, figures and tables go into the latest one."""

    def text(self, paragraph: str) -> None:
        """A paragraph."""

    def figure(self, name: str, figure: Any, caption: str) -> None:
        """A Matplotlib figure, which is also saved as `figures/NAME.png`."""

    def table(self, rows: pd.DataFrame, caption: str) -> None:
        """A table."""


class FinishedRun(Protocol):
    """A run folder, as a report page reads it."""

    @property
    def fluids(self) -> list[str]:
        """In the order in which they were run."""

    def table(self, name: str, /, **equal: Any) -> pd.DataFrame:
        """The rows whose columns have the given values."""

    def metric(self, fluid: str, name: str) -> float:
        """NaN if the run has none."""

    def arrays(self, name: str) -> dict[str, Any]:
        """What the study saved under this name."""

    def label(self, name: str) -> str:
        """A column, a metric or a key in words, with its unit."""


def register_model(name: str, model: type[Model]) -> None:
    """Offer `model=NAME`. The fields' defaults are the keys' defaults, and the docstring is its line of
    help."""
    _register("model", name, model, Model)


def register_step(name: str, step: type[Step]) -> None:
    """Offer NAME in `processing.steps`, with its settings under `processing.NAME`."""
    if name in Processing.model_fields or hasattr(Processing, name):
        raise ValueError(
            f"a step cannot be named {name}, which the processing section uses; choose another name"
        )
    _register("step", name, step, Step)


def register_study(
    name: str, study: type[Study], page: Callable[[ReportPage, FinishedRun], None] | None = None
) -> None:
    """Offer `study=NAME`. `page` adds it to the report, from the run folder alone."""
    _register("study", name, study, Study, page)


def _register(
    group: str, name: str, option: type[Settings], base: type, page: Callable[[Any, Any], None] | None = None
) -> None:
    if not (isinstance(option, type) and issubclass(option, base)):
        raise TypeError(f"the {group} {name} must be a subclass of runners.extend.{base.__name__}")
    # A field that cannot be validated fails here, and not in someone's later run.
    option.model_json_schema()
    register(group, name, Entry(option, page))
