"""Delimited text tables: CSV and its relatives, with titles, comments, a units row and footers."""

import re
from collections import Counter
from collections.abc import Sequence

from runners._io.tables.cell_units import take_out_units
from runners._io.tables.cells import is_null, is_number, is_text
from runners._io.tables.delimiters import SPACES, find_delimiter, join_names, split_line
from runners._io.tables.exports import with_heading_row, without_line_labels
from runners._io.tables.headings import find_headings
from runners._io.tables.listings import block_width, with_title_units, without_page_numbers
from runners._io.tables.table import Column, Table, check_size
from runners._settings.errors import InputError

_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|%|!|//)+\t?")
_TRAILING_COMMENT = re.compile(r"\s+#\s.*")
_HAS_NUMBER = re.compile(r'(^|[\s,;|"])[+\-−]?[.,]?\d[\d.,eEdD+\-]*($|[\s,;|"%])')
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"[^"]*$')
_SUMMARY = re.compile(r"(total|sum|average|mean):?", re.IGNORECASE)
# The wide digits, brackets and spaces of East Asian keyboards.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20}
_SAMPLE_LINES = 200


def parse_delimited(
    text: str, source: str, section: str | None, may_be_one_column: bool = False, delimiter: str | None = None
) -> Table:
    """Split text into a table. With `may_be_one_column`, lines such as `0,25` are one number, not two."""
    check_size(source, text.count("\n"), 1)
    text, known_names = without_line_labels(with_heading_row(without_page_numbers(text)))
    lines = split_lines(text)
    body = _uncommented(lines)
    with_numbers = [line for line in body.values() if _HAS_NUMBER.search(line)]
    if not with_numbers:
        raise InputError(f"{source} has no rows of numbers. Give a table with a row for each sample.")
    # Titles come first and may hold numbers, so the layout is judged from the later lines.
    later = with_numbers[len(with_numbers) // 4 :]
    sample = later[:: len(later) // _SAMPLE_LINES + 1]
    one_column = may_be_one_column and all(is_number(line.strip()) and "." not in line for line in sample)
    delimiter = delimiter or (SPACES if one_column else find_delimiter(sample))
    check_size(source, len(body), len(split_line(sample[-1], delimiter)))

    split = [split_line(line, delimiter) for line in body.values()]
    if delimiter == SPACES and any(is_text(cell) for line in sample for cell in line.split()):
        split = join_names([_with_unit_attached(row) for row in split])
    rows = {number: row for number, row in zip(body, split, strict=True) if not _is_rule("".join(row))}
    units = take_out_units(list(rows.values()))
    width, numeric = _layout(list(rows.values()), source)
    data, skipped = _data_rows(rows, width, numeric)
    if not data:
        raise InputError(f"{source} has no rows of numbers. Give a table with a row for each sample.")

    above = [
        _COMMENT.sub(_blank, line, count=1) if _COMMENT.match(line) else line for line in lines[: data[0] - 1]
    ]
    if delimiter != SPACES:
        width = _width_with_headings(above, delimiter, width)
    named = len(known_names) == width
    headings = [(name, "") for name in known_names] if named else find_headings(above, delimiter, width)
    _even_out(rows, data, width, block_width([name for name, _ in headings]), delimiter, source)
    columns = [
        Column(index + 1, name, units.get(index, unit), column)
        for index, ((name, unit), column) in enumerate(
            zip(headings, zip(*(rows[number] for number in data), strict=True), strict=True)
        )
    ]
    columns = with_title_units(columns, above)
    table = Table(source, section, [column for column in columns if column.name or any(column.cells)], data)
    if skipped:
        first = f"line {skipped[0]}, {lines[skipped[0] - 1].strip()[:40]!r}"
        table.warnings.append(f"Lines that are not data were skipped: {len(skipped)}, starting with {first}.")
    return table


def split_lines(text: str) -> list[str]:
    lines = (text if text.isascii() else text.translate(_FULL_WIDTH)).split("\n")
    if '"' in text:
        _join_broken_cells(lines)
    return lines


def _join_broken_cells(lines: list[str]) -> None:
    """Put a quoted cell that runs over a few lines on its first one. Line numbers stay as they are."""
    for first, line in enumerate(lines):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line):
            following = lines[first + 1 : first + 6]
            extra = next((count for count, later in enumerate(following, 1) if later.count('"') % 2), 0)
            lines[first : first + extra + 1] = [" ".join([line, *following[:extra]]), *[""] * extra]


def _with_unit_attached(row: list[str]) -> list[str]:
    """Between spaces, `1524 ft` at the end of a row is one value."""
    if len(row) > 1 and row[-1] in ("m", "ft", "ms") and is_number(row[-2]):
        return [*row[:-2], row[-2] + row[-1]]
    return row


def _is_rule(text: str) -> bool:
    """Whether a row is empty, or only a line drawn under the headings."""
    return not text.strip("-=_+: ")


def _blank(comment_mark: re.Match[str]) -> str:
    """Keep a commented heading above its column."""
    return " " * len(comment_mark[0])


def _uncommented(lines: Sequence[str]) -> dict[int, str]:
    """The lines that are neither blank nor comments, by line number."""
    body, comments = {}, {}
    for number, line in enumerate(lines, 1):
        if mark := _COMMENT.match(line):
            comments[number] = line[mark.end() :]
        elif line.strip():
            body[number] = _TRAILING_COMMENT.sub("", line) if "# " in line and '"' not in line else line
    # Some surveys are exported with a comment mark on every line.
    return body or comments


def _layout(rows: Sequence[list[str]], source: str) -> tuple[int, list[int]]:
    """The usual number of cells in a row, and which of them hold numbers."""
    later = rows[len(rows) // 4 :]
    sample = [row for row in later[:: len(later) // _SAMPLE_LINES + 1] if any(map(is_number, row))]
    sample = sample or [row for row in rows if any(map(is_number, row))]
    if not sample:
        raise InputError(f"{source} has no columns of numbers. Part them with commas, semicolons or spaces.")
    counts = Counter(map(len, sample))
    width = max(counts, key=lambda length: (counts[length], length))
    full = zip(*(row for row in sample if len(row) == width), strict=True)
    numeric = [i for i, cells in enumerate(full) if sum(map(is_number, cells)) > sum(map(is_text, cells))]
    return width, numeric


def _data_rows(rows: dict[int, list[str]], width: int, numeric: list[int]) -> tuple[list[int], list[int]]:
    """The line numbers of the data, and of other lines among or under them."""
    numbers, cells = list(rows), list(rows.values())
    start = next((i for i, row in enumerate(cells) if _starts_data(row, width, numeric)), len(cells))
    # The first rows may be short, blank or mistyped, if a heading stands above them.
    earlier = start
    while earlier > 1 and _is_data(cells[earlier - 1], width, numeric):
        earlier -= 1
    if earlier > 0 and sum(map(is_text, cells[earlier - 1])) >= width:
        start = earlier
    headings = set(map(_without_digits, cells[:start]))
    data, skipped = [], []
    for number, row in zip(numbers[start:], cells[start:], strict=True):
        is_summary = number == numbers[-1] and _SUMMARY.fullmatch(row[0])
        if _is_data(row, width, numeric) and not is_summary:
            data.append(number)
        elif _without_digits(row) not in headings:
            skipped.append(number)
    return data, skipped


def _without_digits(row: list[str]) -> tuple[str, ...]:
    """What a heading has in common with its repeats on later pages. A row with no word keeps its digits."""
    return tuple(re.sub(r"\d+", "0", cell) for cell in row) if any(map(is_text, row)) else tuple(row)


def _is_data(row: list[str], width: int, numeric: list[int]) -> bool:
    """A row with a slip in one cell is still data, so that the slip is reported rather than skipped."""
    if not numeric or len(row) <= numeric[0]:
        return False
    first = row[numeric[0]]
    others = [row[index] for index in numeric[1:] if index < len(row)]
    if is_number(first):
        # A page's banner may start with its number, or with the date.
        words = [cell for cell in row if cell.isalpha() and is_text(cell)]
        return not (len(row) != width and len(words) > 1 and others and others[0] in words)
    if is_null(first):
        return any(map(is_number, others)) or all(map(is_null, others))
    return len(row) == width and re.search(r"\d", first) is not None and not any(map(is_text, others))


def _starts_data(row: list[str], width: int, numeric: list[int]) -> bool:
    is_title = row[0].endswith((":", "=")) or sum(map(bool, row)) < min(2, len(numeric))
    return len(row) >= width and not is_title and _is_data(row, width, numeric) and any(map(is_number, row))


def _width_with_headings(above: Sequence[str], delimiter: str, width: int) -> int:
    """Rows may leave out their last blank cells, or all end with a delimiter that the heading lacks."""
    for line in reversed([line for line in above if line.strip()][-2:]):
        names = split_line(line, delimiter)
        if len(names) >= max(2, width - 1) and all(names[1:]) and not any(map(is_number, names)):
            return len(names)
    return width


def _even_out(
    rows: dict[int, list[str]], data: list[int], width: int, block: int, delimiter: str, source: str
) -> None:
    for number in data:
        row = rows[number]
        if len(row) == width:
            continue
        # Between spaces, nothing shows which value is the missing one, unless a whole block is.
        if any(row[width:]) or (delimiter == SPACES and len(row) % block):
            cure = (
                "Quote numbers that hold commas, or part the columns with semicolons."
                if delimiter == ","
                else "Give every row a value for each column, with NaN for a missing one."
            )
            raise InputError(f"{source}, line {number}: {len(row)} values where {width} are expected. {cure}")
        rows[number] = (row + [""] * width)[:width]
