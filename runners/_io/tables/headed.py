"""A table whose cells may be any text, and whose headings are known in advance.

Other tables are laid out by their rows of numbers. This one may have none, so its headings lay it out.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from runners._io.tables.cell_units import take_out_units
from runners._io.tables.delimited import split_lines
from runners._io.tables.delimiters import SPACES, split_line
from runners._io.tables.headings import split_heading
from runners._io.tables.parquet import is_parquet
from runners._io.tables.parts import only_part
from runners._io.tables.table import Column, Table, check_size
from runners._io.tables.table_file import TableFile, read_table
from runners._io.tables.workbook import is_workbook, read_sheets
from runners._io.text import read_in_code_page
from runners._settings.errors import InputError

# The first parts nothing in a table of one column, which may hold decimal commas.
_DELIMITERS = (";", "\t", "|", ",", SPACES)
_COMMENT = re.compile(r"\s*(#(?![,;\t|]|N/A|[A-Z/0]+[!?])|%|!|//)+\s*")
_TRAILING_COMMENT = re.compile(r"\s+#\s.*")
_SUMMARY = re.compile(r"(total|sum|average|mean):?", re.IGNORECASE)
_MOST_TITLE_LINES = 100

IsHeading = Callable[[str], bool]


def read_headed_table(file: TableFile, section: str, is_heading: IsHeading) -> Table:
    """The table under the line with the most known headings; with none known, under the widest line."""
    source = f"{section}.path: {file.path}"
    if is_parquet(file.path):
        return read_table(file, section)
    if not is_workbook(file.path):
        text, _ = read_in_code_page(file.path, f"{section}.path", file.code_page)
        return replace(_parse(text, _DELIMITERS, source, section, is_heading), decimal=file.decimal)
    wanted = [file.sheet] if isinstance(file.sheet, str) else file.sheet or []
    tables = []
    for sheet in read_sheets(file.path, source, f"{section}.sheet", wanted):
        delimiters = [sheet.delimiter] if sheet.delimiter else _DELIMITERS
        if sheet.text.strip():
            table = _parse(sheet.text, delimiters, f"{source}, sheet {sheet.name!r}", section, is_heading)
            is_exact = sheet.delimiter is not None and not sheet.has_doubtful_text
            tables.append(
                replace(table, part=f"sheet {sheet.name!r}", decimal="point" if is_exact else file.decimal)
            )
    return only_part(
        tables,
        lambda table: any(is_heading(column.name) for column in table.columns),
        source,
        f"Set {section}.sheet to the name of one.",
    )


def _parse(text: str, delimiters: Sequence[str], source: str, section: str, is_heading: IsHeading) -> Table:
    lines = split_lines(text)
    check_size(source, len(lines), 1)
    start, delimiter, headings = max(
        _possible_headings(lines, delimiters), key=lambda found: _merit(found[2], found[1], is_heading)
    )
    names = [split_heading(heading) for heading in headings]
    is_known = any(is_heading(name) for name, _ in names)
    table, rows = Table(source, section, [], []), {}
    for number, line in enumerate(lines[start + 1 :], start + 2):
        row = split_line(line if '"' in line else _TRAILING_COMMENT.sub("", line), delimiter)
        if _COMMENT.match(line) or not "".join(row).strip("-=_+: ") or row == headings:
            continue
        is_short = len(row) < len(names)
        if _SUMMARY.fullmatch(row[0]) or (is_short and " " in row[0] and not any(row[1:])):
            table.warnings.append(f"Line {number}, {line.strip()[:40]!r}, is not data, and is skipped.")
        elif is_known and (any(row[len(names) :]) or (is_short and delimiter == SPACES)):
            raise InputError(
                f"{source}, line {number}: {len(row)} values under {len(names)} headings. Part the columns "
                "with commas or semicolons, and quote any value that holds one."
            )
        else:
            rows[number] = (row + [""] * len(names))[: len(names)]
    units = take_out_units(list(rows.values()))
    columns = [
        Column(index + 1, name, units.get(index, unit), [row[index] for row in rows.values()])
        for index, (name, unit) in enumerate(names)
    ]
    return replace(table, columns=[c for c in columns if c.name or any(c.cells)], lines=list(rows))


def _possible_headings(
    lines: Sequence[str], delimiters: Sequence[str]
) -> Iterator[tuple[int, str, list[str]]]:
    filled = [(index, line) for index, line in enumerate(lines) if line.strip()][:_MOST_TITLE_LINES]
    for index, line in filled:
        plain = _COMMENT.sub("", line, count=1) if _COMMENT.match(line) else line
        for delimiter in delimiters:
            yield index, delimiter, split_line(plain, delimiter)


def _merit(cells: Sequence[str], delimiter: str, is_heading: IsHeading) -> tuple[int, float]:
    """A title may name keys too, but among other words."""
    known = sum(is_heading(split_heading(cell)[0]) for cell in cells)
    filled = sum(map(bool, cells))
    if delimiter == SPACES and (known < filled - 1 or not known):
        return 0, 0
    return known, known / filled if known else filled
