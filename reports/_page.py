"""The report under construction. All text given to it is plain text, and is escaped when it is rendered."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from ._run import Run
from ._words import number

Rank = Literal["answer", "caveat", "evidence"]
# The cells of these columns are keys, metrics or columns themselves.
_NAMING_COLUMNS = {"factor", "other_factor", "with", "key", "output", "attribute", "property"}


@dataclass
class Section:
    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)


class Cell(NamedTuple):
    text: str
    is_number: bool = False
    key: str = ""
    """The name that the text stands for, which is shown as a tooltip."""


class Page:
    def __init__(self, run: Run, draw: Callable[[str, Figure], None]) -> None:
        """`draw` is given each figure, with the stem of its files' names."""
        self.findings: dict[str, list[str]] = {rank: [] for rank in ("answer", "caveat", "evidence")}
        self.sections: list[Section] = []
        self.appendix = Section("Tables")
        self._run, self._draw = run, draw

    def finding(self, sentence: str, rank: Rank = "evidence", *, first: bool = False) -> None:
        """For the top of the report, and computed from the run's numbers.

        The first sentence of an answer must stand alone, since the opening may have room for no more."""
        found = self.findings[rank]
        found.insert(0 if first else len(found), self._run.units.text(sentence))

    def heading(self, title: str) -> None:
        self.sections.append(Section(title))

    def text(self, paragraph: str) -> None:
        self.sections[-1].blocks.append({"kind": "text", "text": self._run.units.text(paragraph)})

    def equation(self, equation: str) -> None:
        self.sections[-1].blocks.append({"kind": "equation", "text": equation})

    def subheading(self, title: str) -> None:
        self.sections[-1].blocks.append({"kind": "subheading", "text": title})

    def items(self, lines: list[str]) -> None:
        self.sections[-1].blocks.append({"kind": "items", "lines": lines})

    def links(self, paths: dict[str, str]) -> None:
        """Links to files inside the folder, by their labels."""
        self.sections[-1].blocks.append({"kind": "links", "paths": paths})

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        """Embed the figure, and save it under `figures/`. `name` may hold a user's text; it is made safe."""
        safe = re.sub(r"[^a-z0-9_-]+", "_", name.lower())[:80]
        stem = safe if safe == name else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"
        self._run.units.convert_figure(figure)
        size = {"width": round(figure.get_figwidth() * 100), "height": round(figure.get_figheight() * 100)}
        caption = self._run.units.text(caption)
        self.sections[-1].blocks.append({"kind": "figure", "stem": stem, "caption": caption, **size})
        self._draw(stem, figure)

    def table(self, rows: pd.DataFrame, caption: str, *, appendix: bool = False, most_rows: int = 60) -> None:
        """A table here, or with the others at the end. A declared name is replaced by its label."""
        columns = [self._column(str(name), values) for name, values in rows.head(most_rows).items()]
        (self.appendix if appendix else self.sections[-1]).blocks.append(
            {
                "kind": "table",
                "caption": self._run.units.text(caption),
                "header": [column[0] for column in columns],
                "rows": list(zip(*(column[1:] for column in columns), strict=True)),
                "hidden": max(len(rows) - most_rows, 0),
            }
        )

    def _column(self, name: str, values: pd.Series) -> list[Cell]:
        """Its heading, and then its cells."""
        run, is_number = self._run, pd.api.types.is_numeric_dtype(values)
        label, key = run.label(name), name if run.is_declared(name) else ""
        if not is_number:
            cells = (
                Cell(run.title(value), key=value)
                if name in _NAMING_COLUMNS and isinstance(value, str) and run.is_declared(value)
                else Cell(run.units.text(_text(value)))
                for value in values
            )
            return [Cell(label, key=key), *cells]
        label, conversion = run.units.label(label)
        values = conversion.of(values) if conversion else values
        return [Cell(label, True, key), *(Cell(_text(value), True) for value in values)]


def _text(value: Any) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number(value, 4) if isinstance(value, float) else str(value)
