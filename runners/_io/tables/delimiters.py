"""Find what parts the cells of a text table, and split its lines."""

import csv
import re
from collections.abc import Sequence

from runners._io.tables.cell_units import holds_number, split_measure
from runners._io.tables.cells import is_null, is_number, is_text

SPACES = " "
_WORD = re.compile(r""""([^"]*)"|'([^']*)'(?!\S)|(\S+)""")


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        has_quotes = '"' in line or "'" in line
        return ["".join(word) for word in _WORD.findall(line)] if has_quotes else line.split()
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip() for cell in line.split(delimiter)]
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def find_delimiter(lines: Sequence[str]) -> str:
    """The delimiter that best explains a sample of lines that hold data."""
    for delimiter in (";", "|", "\t"):
        rows = [split_line(line, delimiter) for line in lines]
        parts_numbers = sum(len(row) > 1 and any(map(holds_number, row)) for row in rows) > len(rows) / 2
        if parts_numbers and not (delimiter == "\t" and _tabs_only_align(rows)):
            return delimiter
    # Commas may be decimal marks, and spaces may be inside names: take whichever gives more numbers.
    if sum("," in line for line in lines) <= len(lines) / 2:
        return SPACES
    return max((",", SPACES), key=lambda delimiter: _score(lines, delimiter))


def _score(lines: Sequence[str], delimiter: str) -> tuple[int, int]:
    cells = [cell for line in lines for cell in split_line(line, delimiter)]
    return sum(map(holds_number, cells)), -sum(map(_is_word, cells))


def _tabs_only_align(rows: Sequence[Sequence[str]]) -> bool:
    """Whether tabs are mixed with spaces or doubled to line columns up, so that they do not count cells."""
    rows = [row for row in rows if any(map(is_number, row))]
    crowded = sum(any(is_text(cell) and all(map(_is_value, cell.split())) for cell in row) for row in rows)
    filled = {sum(map(bool, row)) for row in rows}
    first_gaps = {tuple(index for index, cell in enumerate(row) if cell) for row in rows}
    doubled = len(filled) == 1 and len(first_gaps) > 1 and len({len(row) for row in rows}) > 1
    return crowded > len(rows) / 2 or doubled


def _is_word(cell: str) -> bool:
    return is_text(split_measure(cell)[0])


def _is_value(word: str) -> bool:
    return is_number(word) or is_null(word)


def join_names(rows: list[list[str]]) -> list[list[str]]:
    """In rows split at spaces, rejoin the words of a name that has numbers only on one or both sides."""
    data = [row for row in rows if any(map(holds_number, row))]
    named = [row for row in data if any(map(_is_word, row))]
    if len(named) <= len(data) / 2 or len({len(row) for row in data}) == 1:
        return rows
    # Titles may hold numbers too, so the layout is taken from the later rows.
    later = named[len(named) // 4 :]
    leading = min(_count_values(row) for row in later)
    trailing = min(_count_values(row[::-1]) for row in later)
    joined = []
    for row in rows:
        end = len(row) - trailing
        fits = end > leading and not any(map(_is_word, row[:leading] + row[end:]))
        joined.append([*row[:leading], " ".join(row[leading:end]), *row[end:]] if fits else row)
    return joined


def _count_values(row: Sequence[str]) -> int:
    return next(index for index, cell in enumerate(row) if _is_word(cell))
