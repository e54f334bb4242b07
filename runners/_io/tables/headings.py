"""Find the names and units of a table's columns in the lines above its data."""

import re
from collections.abc import Sequence

from runners._io.tables.cells import is_null, is_number
from runners._io.tables.delimiters import SPACES, split_line
from runners._io.tables.units import find_unit

_BRACKETED = re.compile(r"(.*?)\s*[(\[{]([^()\[\]{}]*)[)\]}]")
# A word, with any unit in brackets that follows it.
_HEADING = re.compile(r'"[^"]*"|[^\s(\[]+(?:\s?[(\[][^)\]]*[)\]])?|\S+')


def find_headings(lines: Sequence[str], delimiter: str, width: int) -> list[tuple[str, str]]:
    """A name and a unit for each column; both are empty if the last of `lines` are only titles."""
    lines = [line for line in lines if re.search(r"[\w%°]", line.replace("_", ""))][-3:]
    if len(lines) >= 2 and (names := _names(lines[-2], delimiter, width)):
        units = _units(lines[-1], lines[-2], names, delimiter)
        if units:
            return [
                (name, own or unit)
                for (name, own), unit in zip(map(split_heading, names), units, strict=True)
            ]
    # A remark may stand between the names and the data.
    for line in reversed(lines):
        if names := _names(line, delimiter, width):
            return [split_heading(name) for name in names]
    return [("", "")] * width


def _names(line: str, delimiter: str, width: int) -> list[str] | None:
    splits = [] if delimiter == SPACES else [split_line(line, delimiter)]
    if delimiter in (SPACES, "\t"):
        splits += [re.split(r"\s{2,}|\t", line.strip()), [word.strip('"') for word in _HEADING.findall(line)]]
    for names in splits:
        while len(names) > width and not names[-1]:
            names.pop()
        filled = [name for name in names if name]
        is_title = len(filled) < min(2, width) or any(name.endswith(":") for name in filled)
        if len(names) == width and not is_title and not any(map(is_number, filled)):
            return names
    return None


def _units(line: str, names_line: str, names: Sequence[str], delimiter: str) -> list[str] | None:
    units = split_line(line, delimiter)
    filled = [unit for unit in units if not is_null(unit.strip("()[]"))]
    known = sum(find_unit(unit) is not None for unit in filled)
    if known == 0 or known < len(filled) / 3:
        return None
    units = [unit if unit in filled else "" for unit in units]
    if delimiter == SPACES and len(units) != len(names):
        return _under_names(line, names_line, names)
    return [unit.strip("()[]") for unit in (units + [""] * len(names))[: len(names)]]


def _under_names(line: str, names_line: str, names: Sequence[str]) -> list[str]:
    """Give each unit to the name that it stands under, where some columns have none."""
    centres, end = [], 0
    for name in names:
        start = names_line.index(name, end)
        end = start + len(name)
        centres.append((start + end) / 2)
    units = [""] * len(names)
    for word in re.finditer(r"\S+", line):
        distances = [abs(centre - sum(word.span()) / 2) for centre in centres]
        units[distances.index(min(distances))] = word[0].strip("()[]")
    return units


def split_heading(heading: str) -> tuple[str, str]:
    match = _BRACKETED.fullmatch(heading)
    if match and match[1] and not is_number(match[2]):
        return match[1], match[2].strip()
    return heading, ""
