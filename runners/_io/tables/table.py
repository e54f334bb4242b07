"""A table from a file, whatever its format: columns found by name or number, and read as numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress

import numpy as np

from runners._io.tables import cells
from runners._io.tables.units import find_unit
from runners._io.tables.well_header import WellHeader
from runners._settings.errors import InputError
from studymodels._arrays import Array

MAX_CELLS = 20_000_000


@dataclass(frozen=True, eq=False)
class Column:
    """`name` and `unit` are as the file has them, and may be empty. `number` counts from 1."""

    number: int
    name: str
    unit: str
    cells: Sequence[str]
    description: str = ""

    @property
    def label(self) -> str:
        return self.name or f"column {self.number}"

    @cached_property
    def is_numeric(self) -> bool:
        sample = [cell for cell in self.cells[:: len(self.cells) // 500 + 1] if not cells.is_null(cell)]
        return 2 * sum(map(cells.is_number, sample)) > len(sample)

    def unit_label(self, quantity: str) -> str:
        """The stated unit, or else one that ends the name, as in `vp_m_s`."""
        return self.unit or self._split_name(quantity)[1]

    def is_named(self, name: str, quantity: str) -> bool:
        return simple_name(name) in (simple_name(self.name), simple_name(self._split_name(quantity)[0]))

    def _split_name(self, quantity: str) -> tuple[str, str]:
        for separator in re.finditer(r"[_\s.,/]+(in )?", self.name):
            ending = self.name[separator.end() :]
            if (unit := find_unit(ending)) and unit.quantity == quantity:
                return self.name[: separator.start()], ending
        return self.name, ""


@dataclass(frozen=True, eq=False)
class Table:
    """`source` starts every message. `section` is the config section whose keys settle ambiguity, if any."""

    source: str
    section: str | None
    columns: Sequence[Column]
    lines: Sequence[int]
    """The line of the file on which each row starts."""
    null_value: float | None = None
    decimal: cells.DecimalMark | None = None
    well_name: str = ""
    header: WellHeader = field(default_factory=WellHeader)
    is_las: bool = False
    """Whether it is from LAS or DLIS, whose first column is the index."""
    part: str = ""
    """Which sheet or frame it is, if the file has several."""
    notes: list[str] = field(default_factory=list)
    """What the reading has decided so far on good evidence."""
    warnings: list[str] = field(default_factory=list)
    """What it has left out, or assumed without evidence."""

    def error(self, problem: str, row: int | None = None) -> InputError:
        place = self.source if row is None else f"{self.source}, line {self.lines[row]}"
        return InputError(f"{place}: {problem}")

    @property
    def listing(self) -> str:
        """The columns, for a message."""
        labels = [column.label for column in self.columns]
        return ", ".join(labels[:40]) + (f" and {len(labels) - 40} more" if len(labels) > 40 else "")

    def rows(self, kept: Sequence[bool]) -> "Table":
        columns = [replace(column, cells=list(compress(column.cells, kept))) for column in self.columns]
        return replace(self, columns=columns, lines=list(compress(self.lines, kept)))

    def matching(self, names: Sequence[str], quantity: str = "") -> list[Column]:
        """The columns that have one of these names, in the order of the names."""
        found = (column for name in names for column in self.columns if column.is_named(name, quantity))
        return list(dict.fromkeys(found))

    def chosen(self, choice: str, key: str, quantity: str = "") -> Column:
        """The column that the user's `key` gives by name or by number."""
        exact = [column for column in self.columns if column.name == choice]
        if found := exact or self.matching([choice], quantity):
            return found[0]
        if choice.isdecimal() and 1 <= int(choice) <= len(self.columns):
            return self.columns[int(choice) - 1]
        raise self.error(
            f"{key} is {choice!r}, but the file has no such column. Use one of {self.listing}, "
            f"or a number from 1 to {len(self.columns)}."
        )

    def measurements(self, column: Column, lenient: bool = False) -> Array:
        """A measured quantity, with NaN for nulls. If `lenient`, a column that cannot be read is all null."""
        try:
            values = self.numbers(column)
        except InputError as error:
            if not lenient:
                raise
            self.notes.append(f"{column.label} is left out: {str(error).removeprefix(self.source)[2:]}")
            return np.full(len(column.cells), np.nan)
        return np.where(cells.null_measurements(values, self.null_value), np.nan, values)

    def positions(self, column: Column) -> Array:
        """A depth, time or coordinate, with NaN for nulls. It may really pass through a null's value."""
        values = self.numbers(column)
        return np.where(cells.null_positions(values, self.null_value), np.nan, values)

    def numbers(self, column: Column) -> Array:
        """The numbers as written, with NaN only for blanks and words such as `NaN`."""
        grouping_mark = self._grouping_mark(column)
        if grouping_mark != "." and not any("_" in cell for cell in column.cells):
            try:
                return np.array(column.cells, float)
            except ValueError:
                pass  # Some cells need the slower, tolerant reading.
        values = np.full(len(column.cells), np.nan)
        for row, cell in enumerate(column.cells):
            if cells.is_number(cell):
                values[row] = cells.to_number(cell, grouping_mark)
            elif not cells.is_null(cell):
                raise self.error(
                    f"{column.label} is {cell[:40]!r}, which is not a number. Correct it, or write NaN.", row
                )
        return values

    def check_points(self, column: Column, implausible_under: float) -> None:
        """Refuse a position such as `1.524` that is far more likely 1524, if no cell shows the mark."""
        if self.decimal or self.is_las or self._proved_marks:
            return
        doubtful = {row: cell for row, cell in enumerate(column.cells) if cells.is_ambiguous(cell)}
        if doubtful and all(abs(cells.to_number(cell, "")) < implausible_under for cell in doubtful.values()):
            row, cell = next(iter(doubtful.items()))
            raise self.error(
                f"the point in {cell!r} could mark decimals or thousands. Set {self.section}.decimal to "
                "point or comma, whichever marks decimals in this file.",
                row,
            )

    @cached_property
    def _proved_marks(self) -> set[cells.DecimalMark]:
        step = len(self.lines) * len(self.columns) // 20_000 + 1
        return cells.decimal_marks(cell for column in self.columns for cell in column.cells[::step])

    def _grouping_mark(self, column: Column) -> str:
        """Which mark parts thousands in a cell such as `1,234`; empty if neither does."""
        if self.decimal:
            return "," if self.decimal == "point" else "."
        if self.is_las:  # The standard has no grouping.
            return ""
        proved = cells.decimal_marks(column.cells[:: len(column.cells) // 2000 + 1]) or self._proved_marks
        if len(proved) == 1:
            return "," if "point" in proved else "."
        for row, cell in enumerate(column.cells):
            if "," in cell and cells.is_ambiguous(cell):
                cure = (
                    f"Set {self.section}.decimal to comma or point."
                    if self.section
                    else "Save the file with decimal points and no thousands marks."
                )
                raise self.error(f"the comma in {cell!r} could mark decimals or thousands. {cure}", row)
        return ""


def simple_name(name: str) -> str:
    """A name without its letter case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def check_size(source: str, rows: int, columns: int) -> None:
    """Refuse a table that is too large, before it is split into cells."""
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{source} holds about {rows * columns:,} values ({rows:,} lines of {columns}), and the limit is "
            f"{MAX_CELLS:,}. Export only the columns and the range that the study needs."
        )
