"""Units that were typed beside every number of a column, as in `1524 m`."""

import re
from collections.abc import Sequence

from runners._io.tables.cells import is_number, is_text
from runners._io.tables.units import find_unit

# With no space before it, only a few spellings are a unit, since 2S may be the name of a bed.
_MEASURE = re.compile(r"(.*\d)(?:\s+|(?=(?:m|ft|ms|°)$))([^\d\s.,]\S{0,7})")
_SAMPLE_ROWS = 50


def split_measure(cell: str) -> tuple[str, str]:
    """The number and its unit; or the cell as it is, and no unit."""
    match = _MEASURE.fullmatch(cell) if len(cell) < 40 and is_text(cell) else None
    if match and is_number(match[1]) and find_unit(match[2]):
        return match[1], match[2]
    return cell, ""


def holds_number(cell: str) -> bool:
    return is_number(split_measure(cell)[0])


def take_out_units(rows: Sequence[list[str]]) -> dict[int, str]:
    """Strip the cells of each column that has mostly one unit, and return these units by column."""
    sample = [row for row in rows[-_SAMPLE_ROWS:] if any(map(holds_number, row))]
    units = {}
    for index in range(max(map(len, sample), default=0)):
        labels = [split_measure(row[index])[1] for row in sample if index < len(row)]
        unit = max(labels, key=labels.count)
        if unit and 2 * labels.count(unit) > len(labels):
            units[index] = unit
            for row in (row for row in rows if index < len(row)):
                number, label = split_measure(row[index])
                if label and find_unit(label) == find_unit(unit):
                    row[index] = number
    return units
