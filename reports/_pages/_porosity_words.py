"""The names and colours that the parts of the porosity report share."""

import math
from typing import NamedTuple

from .._run import Run
from .._words import number, sentence
from .well_tie import drawn_fluid

METHODS = {"impedance": "the impedance line", "linear": "the regression", "pnn": "the PNN"}
TITLES = {"impedance": "Impedance line", "linear": "Regression", "pnn": "PNN", "true": "True"}
COLOURS = {"impedance": "#777777", "linear": "#56B4E9", "pnn": "#882255"}
_FORMS = {"plain": "{}", "square": "({})²", "inverse": "1/({})", "root": "√({})", "log": "ln({})"}


class Subject(NamedTuple):
    """The scenario that is drawn, and the log that was predicted."""

    fluid: str
    arrays: str
    label: str
    unit: str
    zone: list[str]
    transform: str | None

    is_impedance_given: bool = False
    is_impedance_blind: bool = False
    """Whether a given impedance has, at every well, a trace that was inverted without that well."""

    @classmethod
    def of(cls, run: Run) -> "Subject":
        fluid = drawn_fluid(run)
        return cls(fluid, **run.facts["porosity"][fluid])

    @property
    def axis_label(self) -> str:
        return f"{sentence(self.label)} ({self.unit})"

    def error(self, value: float) -> str:
        if self.unit == "fraction":
            return f"{number(100 * value, 2)} percentage points"
        return f"{number(value, 2)} {self.unit}"


def term_name(attribute: str, form: str) -> str:
    return _FORMS[form].format(attribute)


def fixed(value: float, places: int = 3) -> str:
    return "undefined" if math.isnan(value) else f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")
