"""Numbers as people write them in the cells of a table: decimal marks, grouped digits and nulls."""

import re
from collections.abc import Iterable
from typing import Literal

import numpy as np

from studymodels._arrays import Array

DecimalMark = Literal["point", "comma"]

_GROUPING = " '’\u00a0\u202f\u2009"
_NUMBER = re.compile(
    rf"[+\-−]?(\d+(\.\d*|,\d+)?|[.,]\d+|[1-9]\d{{0,2}}([.,{_GROUPING}]\d{{3}})+([.,]\d+)?)"
    r"([eEdD][+\-−]?\d+)?%?",
    re.ASCII,
)
# As spreadsheets can show a negative: (0.25) or 0.25-. A whole number in brackets is more often a label.
_ACCOUNTING = re.compile(r"\((\d[\d.,]*[.,]\d+)\)|(\d[\d.,]*[.,]\d+)-", re.ASCII)
_NULL = re.compile(
    r"|[-–—*?.]+|[+-]?(nan|inf|infinity)|#?n[/.]?a\.?|<na>|\\n|\(?null\)?|none|nil|nd|missing"
    r"|undef(ined)?|err(or)?|#[a-z/0]+[!?]|#+|[+-]?1\.#[a-z]+\d*",
    re.IGNORECASE,
)
# 1,234 or 1.234: a thousand and more in one country, and little more than one in another.
_EITHER_WAY = re.compile(r"[+\-−]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = str.maketrans({"−": "-", "d": "e", "D": "e", "%": None} | dict.fromkeys(_GROUPING))

_NEGATIVE_NULLS = (-999.25, -999.0, -999.9, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, -999999.0)
_POSITIVE_NULLS = (999.25, 9999.0, 9999.25, 9999.99, 99999.0, 999999.0)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(_signed(cell)) is not None


def _signed(cell: str) -> str:
    found = cell.endswith((")", "-")) and _ACCOUNTING.fullmatch(cell)
    return f"-{found[1] or found[2]}" if found else cell


def is_null(cell: str) -> bool:
    return _NULL.fullmatch(cell) is not None


def is_text(cell: str) -> bool:
    return not is_number(cell) and not is_null(cell)


def is_ambiguous(cell: str) -> bool:
    """Whether the cell's only mark could part either thousands or decimals."""
    return _EITHER_WAY.fullmatch(_signed(cell)) is not None


def decimal_marks(cells: Iterable[str]) -> set[DecimalMark]:
    """The decimal marks that these cells prove to be in use."""
    proved: set[DecimalMark] = set()
    for cell in cells:
        if ("," in cell or "." in cell) and is_number(cell) and not is_ambiguous(cell):
            last = "," if cell.rfind(",") > cell.rfind(".") else "."
            groups_thousands = cell.count(last) > 1
            proved.add("comma" if (last == ",") != groups_thousands else "point")
    return proved


def to_number(cell: str, grouping_mark: str) -> float:
    """The value of a cell for which `is_number` holds. `grouping_mark` settles `1,234` and `1.234`."""
    if grouping_mark and is_ambiguous(cell):
        cell = cell.replace(grouping_mark, "")
    cell = _signed(cell).translate(_PLAIN)
    last = "," if cell.rfind(",") > cell.rfind(".") else "."
    cell = cell.replace("." if last == "," else ",", "")
    return float(cell.replace(last, "" if cell.count(last) > 1 else "."))


def null_measurements(values: Array, declared: float | None) -> Array:
    """Where a measurement is null. 999.25 or 9999 is, only if it stands out from its neighbours."""
    null = _is_one_of(values, _NEGATIVE_NULLS, declared) | ~(np.abs(values) < 1e20)
    suspect = _is_one_of(values, _POSITIVE_NULLS)
    before, after = _neighbours(values, ~null & ~suspect)
    fits_in = (np.abs(before - values) < 0.1 * values) | (np.abs(after - values) < 0.1 * values)
    return null | (suspect & ~fits_in)


def null_positions(values: Array, declared: float | None) -> Array:
    """Where a depth or coordinate holds a null. A null's value is real if it keeps the column in order."""
    suspect = _is_one_of(values, _NEGATIVE_NULLS, declared)
    missing = ~(np.abs(values) < 1e20)
    before, after = _neighbours(values, ~suspect & ~missing)
    between = (values - before) * (after - values) > 0
    # Rows at an end have a neighbour on one side only, and are real if they go on in steps of the usual size.
    distinct = np.unique(values[~missing])
    nearest = np.fmax(before, after)
    steps = np.abs(np.diff(values[~suspect & ~missing])).max(initial=0.0)
    between_them = np.abs(np.searchsorted(distinct, values) - np.searchsorted(distinct, nearest))
    at_end = np.isnan(before + after) & (np.abs(nearest - values) <= (between_them + 0.5) * steps)
    return missing | (suspect & ~between & ~(at_end & (values * nearest > 0)))


def _is_one_of(values: Array, nulls: tuple[float, ...], declared: float | None = None) -> Array:
    return np.isin(values, nulls if declared is None else (*nulls, declared))


def _neighbours(values: Array, usable: Array) -> tuple[Array, Array]:
    """The nearest usable value before and after each unusable one; NaN where there is none."""
    padded = np.concatenate([[np.nan], values[usable], [np.nan]])
    count = np.cumsum(usable)
    return padded[count], padded[count + 1]
