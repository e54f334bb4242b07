"""Tables that were laid out for print: blocks of columns side by side, and units named in the titles."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from runners._io.tables.roles import has_usual_name
from runners._io.tables.table import Column, Table, simple_name
from runners._io.tables.units import find_unit

_LENGTH = r"(m|ft|feet|foot|met(?:er|re)s?)\b"
_DEPTH_UNIT = re.compile(
    rf"\b(?:depths?|MD)\b(?: \([^)\n]*\))?(?: +(?:are|given|measured))*(?: +units?)?"
    rf"(?: +in +|\s*[:=]\s*){_LENGTH}"
    rf"|\bunits? (?:in|of) depth\s*[:=]?\s*{_LENGTH}|^\W*units?\s*[:=]\s*{_LENGTH}\s*$",
    re.IGNORECASE | re.MULTILINE,
)
# Petrel's well traces give the units of the map and of the offsets apart from that of the depths.
_OFFSET_UNIT = re.compile(rf"\bDX DY\b.* IN {_LENGTH}", re.IGNORECASE)
_MAP_UNIT = re.compile(rf"X-COORDINATE:.*\({_LENGTH}\)", re.IGNORECASE)
_TITLE_UNITS = {
    _DEPTH_UNIT: "md measureddepth depth dept tvd trueverticaldepth verticaldepth tvdss sstvd z",
    _OFFSET_UNIT: "dx dy",
    _MAP_UNIT: "x y",
}
_PAGE_NUMBER = re.compile(r"(?<=\f) *-? ?\d{1,3} ?-? *$|^ *-? ?\d{1,3} ?-? *(?=\n{0,5}\f)", re.MULTILINE)


def without_page_numbers(text: str) -> str:
    """A number alone on the line beside a page break. In a file of one column, it could be data."""
    is_listing = "\f" in text and re.search(r"\d[ \t]+[-\d]", text)
    return _PAGE_NUMBER.sub("", text) if is_listing else text


def with_title_units(columns: Sequence[Column], titles: Sequence[str]) -> list[Column]:
    """Give the columns that have no unit the one that a title states, as in `Depth units: feet`."""
    text = "\n".join(line[:500] for line in titles[:200])
    units: dict[str, str] = {}
    for pattern, names in _TITLE_UNITS.items():
        stated = {find_unit(match[match.lastindex or 0]) for match in pattern.finditer(text)}
        if len(stated) == 1 and (unit := stated.pop()):
            units |= dict.fromkeys(names.split(), unit.name)
    return [
        replace(column, unit=column.unit or units.get(simple_name(column.name), "")) for column in columns
    ]


def block_width(names: Sequence[str]) -> int:
    """How many columns are in each block, if the names repeat as a whole; else all of them."""
    width = names.index(names[0], 1) if names[0] and names[0] in names[1:] else len(names)
    return width if width > 1 and list(names) == list(names[:width]) * (len(names) // width) else len(names)


def stack_blocks(table: Table) -> Table:
    """Put blocks of columns that stand side by side under one another."""
    # The same names with other units are the same rows again, as in metres and in feet.
    counts = Counter((column.name, column.unit) for column in table.columns if column.name)
    repeated = [column for column in table.columns if counts[column.name, column.unit] > 1]
    if not repeated:
        return table
    width = block_width([f"{column.name} {column.unit}" for column in repeated])
    blocks = len(repeated) // width
    # A column of remarks may stand beside the blocks. A depth that they share makes them one table.
    shared = [column for column in table.columns if column not in repeated and has_usual_name(table, column)]
    if blocks == 1 or shared:
        if names := dict.fromkeys(column.name for column in repeated if has_usual_name(table, column)):
            table.warnings.append(
                f"Several columns are named {' or '.join(names)}. The first is used, unless "
                f"{table.section}.columns gives the number of another."
            )
        return table
    columns = [
        replace(column, cells=[cell for same in repeated[index::width] for cell in same.cells])
        for index, column in enumerate(repeated[:width])
    ]
    blank = [""] * (len(table.lines) * (blocks - 1))
    columns += [replace(c, cells=[*c.cells, *blank]) for c in table.columns if c not in repeated]
    columns.sort(key=lambda column: column.number)
    stacked = replace(table, columns=columns, lines=list(table.lines) * blocks)
    return stacked.rows([any(row) for row in zip(*(column.cells for column in columns), strict=True)])
