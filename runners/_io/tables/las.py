"""LAS 1.2, 2.0 and 3.0. lasio reads the headers; the data go through the same cells as any other table."""

import io
import logging
import re
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile
from typing import Any

from runners._io.tables.cells import is_number, is_text, to_number
from runners._io.tables.delimiters import SPACES, find_delimiter, split_line
from runners._io.tables.las_order import named_columns
from runners._io.tables.table import Column, Table, check_size
from runners._io.tables.units import find_unit
from runners._io.tables.well_header import HeaderItem, well_header
from runners._settings.errors import InputError

# Fixed-width writers let a negative number touch the one before it.
_RUN_ON = re.compile(r"(?<=\d)-(?=\d+\.\d)")
# The heading of a header section, where the writer left out its comment mark.
_SECTION_HEADING = re.compile(r"\s*(MNEM\s*\.\s*UNIT|-{3,}[-.\s]*$)", re.IGNORECASE)
# DLIS's unit of depth. Its point and its space would each end the unit's field.
_TENTHS_OF_AN_INCH = re.compile(r"^([^.:]*)\.\s?0?\.1\s?in(ch(es)?)?\b", re.IGNORECASE)


@dataclass
class _Section:
    title: str
    lines: dict[int, str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    """The comments just above and under the title."""


def is_las(text: str) -> bool:
    return re.search(r"^[ \t]*~[VWCAvwca]", text[:100_000], re.MULTILINE) is not None


def parse_las(text: str, source: str, section: str | None, las3_data: str = "log") -> Table:
    """The file's log data; or the LAS 3 section that `las3_data` names, such as `tops`, if there is one."""
    check_size(source, text.count("\n"), 1)
    sections = _sections(text)
    kinds = _data_sections(sections)
    pairs = kinds.get(las3_data) or kinds.get("log") or next(iter(kinds.values()), None)
    if not pairs:
        raise InputError(
            f"{source} has no log data: it needs curves listed under ~Curve and their values under ~ASCII. "
            "Export the logs again, with both."
        )
    definition, data = max(pairs, key=lambda pair: len(pair[0].lines) * len(pair[1].lines))
    header = _read_header(sections, definition, source)
    curves = list(header.curves)
    wrapped = _item(header.version, "WRAP").upper().startswith("Y")
    check_size(source, len(data.lines), len(split_line(next(reversed(data.lines.values())), SPACES)))
    rows = _rows(data.lines, len(curves), wrapped, source)
    columns, warnings = named_columns(
        [Column(0, curve.original_mnemonic.strip(), _unit(curve), (), curve.descr) for curve in curves],
        list(zip(*rows.values(), strict=True)),
        [
            re.sub(r"^\S+", "", data.title),
            *filter(_is_heading, islice(data.lines.values(), 2)),
            *data.remarks,
        ],
    )
    null = _item(header.well, "NULL")
    table = Table(
        source,
        section,
        _with_index_unit(columns, header),
        list(rows),
        null_value=to_number(null, "") if is_number(null) else None,
        well_name=_well_name(header, sections),
        header=well_header(_header_items(header), columns[0].unit or _start_unit(header)),
        is_las=True,
        warnings=warnings,
    )
    start_unit, index = _start_unit(header), table.columns[0]
    units = find_unit(start_unit), find_unit(index.unit)
    if all(unit and unit.quantity == "length" for unit in units) and units[0] != units[1]:
        table.warnings.append(
            f"The header gives STRT in {start_unit} but {index.label} in {index.unit}. The curve's unit is "
            "believed, unless a key sets another."
        )
    if len(pairs) > 1:
        table.warnings.append(
            f"The file has {len(pairs)} sets of logs. Only the largest, from line {table.lines[0]}, was read."
        )
    return table


def _sections(text: str) -> list[_Section]:
    sections = [_Section("")]
    comments: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        stripped = line.strip()
        if stripped.startswith("~"):
            sections.append(_Section(stripped[1:].strip().casefold(), remarks=comments[-3:]))
            comments = []
        elif stripped.startswith("#"):
            (comments if sections[-1].lines else sections[-1].remarks).append(stripped)
        elif stripped and not _SECTION_HEADING.match(line):
            sections[-1].lines[number] = line
            comments.clear()
    return sections


def _data_sections(sections: list[_Section]) -> dict[str, list[tuple[_Section, _Section]]]:
    """Each filled data section with its definition, by kind: `log`, or one of LAS 3's others.

    The definition is the one that a LAS 3 title names after its bar, or else the last before the data.
    """
    pairs: dict[str, list[tuple[_Section, _Section]]] = {}
    definitions: dict[str, tuple[str, _Section]] = {}
    for section in sections:
        own, _, named = section.title.partition("|")
        word = re.split(r"[\s\[]", own)[0]
        if "_definition" in word or word == "c" or word.startswith("curve"):
            kind = word.partition("_definition")[0] if "_definition" in word else "log"
            definitions["last"] = definitions[own.strip()] = kind, section
        elif definitions and section.lines and _holds_data(word, section):
            kind, definition = definitions.get(named.strip(), definitions["last"])
            if definition.lines:
                pairs.setdefault(kind, []).append((definition, section))
    return pairs


def _holds_data(word: str, section: _Section) -> bool:
    if word == "a" or word.startswith("asc") or "_data" in word:
        return True
    # Some writers put the curve names in the place of the title.
    return not word.startswith("o") and all(map(is_number, next(iter(section.lines.values())).split()))


def _read_header(sections: list[_Section], definition: _Section, source: str) -> Any:
    import lasio

    def first(letter: str) -> list[str]:
        found = next((section for section in sections if section.title.startswith(letter)), _Section(""))
        return list(found.lines.values())

    # lasio would take LAS 3's curves for another section, and 3.0 headers are laid out as 2.0's.
    version = [re.sub(r"(?i)^(\s*VERS\s*\.\s*)3[.\d]*", r"\g<1>2.0", line) for line in first("v")]
    lines = ["~Version", *version, "~Well", *first("w"), "~Parameter", *first("p")]
    lines += ["~Curve", *definition.lines.values()]
    lines = [_TENTHS_OF_AN_INCH.sub(r"\1.in/10", line) for line in lines]
    logger = logging.getLogger("lasio")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        # Never a string: lasio would open one that looks like a path or a URL.
        return lasio.read(
            io.StringIO("\n".join(lines)), ignore_data=True, ignore_header_errors=True, mnemonic_case="upper"
        )
    except Exception as error:  # lasio has no one error type for a bad header
        raise InputError(
            f"{source} has a LAS header that cannot be read ({error}). Export it again as LAS 2.0."
        ) from None
    finally:
        logger.setLevel(level)


def _item(items: Any, mnemonic: str) -> str:
    return next((str(item.value).strip() for item in items if item.original_mnemonic == mnemonic), "")


def _well_name(header: Any, sections: list[_Section]) -> str:
    """As it is written. lasio makes a number of a name such as 007 or 15_9."""
    name = next((item.value for item in header.well if item.original_mnemonic == "WELL"), "")
    if isinstance(name, str):
        return name.strip()
    lines = (line for section in sections if section.title.startswith("w") for line in section.lines.values())
    written = next((line for line in lines if line.lstrip().upper().startswith("WELL")), "")
    fields = [part.strip() for part in written.partition(".")[2].split(":")]
    return next((part for part in fields if re.search(r"\d", part)), str(name))


def _unit(curve: Any) -> str:
    """After a stray space, as in `DEPT. FT`, the unit lands in the next field."""
    return curve.unit or (str(curve.value) if find_unit(str(curve.value)) else "")


def _start_unit(header: Any) -> str:
    return next((item.unit for item in header.well if item.original_mnemonic == "STRT"), "")


def _header_items(header: Any) -> list[HeaderItem]:
    """LAS 3 numbers the items of each run, as in BHT[2]."""
    return [
        HeaderItem(re.sub(r"\[\d+\]$", "", item.original_mnemonic), item.unit, str(item.value))
        for item in (*header.well, *header.params)
    ]


def _with_index_unit(columns: list[Column], header: Any) -> list[Column]:
    """The first curve's unit may be given only with the start depth."""
    index = columns[0]
    return [replace(index, unit=index.unit or _start_unit(header)), *columns[1:]]


def _rows(lines: dict[int, str], width: int, wrapped: bool, source: str) -> dict[int, list[str]]:
    """A row for each depth, by the line on which it starts."""
    if width == 0:
        raise InputError(f"{source} has no readable curve in ~Curve. Write each as NAME.UNIT : description.")
    # Some writers repeat the names and units under the section's title.
    headings = list(takewhile(lambda number: _is_heading(lines[number]), islice(lines, 2)))
    if 0 < len(headings) < len(lines):
        lines = {number: line for number, line in lines.items() if number not in headings}
    texts = list(lines.values())
    delimiter = find_delimiter(texts[:: len(texts) // 200 + 1] if len(texts) > 10_000 else texts[:200])
    rows = {number: _cells(line, delimiter, width) for number, line in lines.items()}
    lengths = set(map(len, rows.values()))
    if lengths == {width}:
        return rows
    if wrapped or (len(lengths) > 1 and len(next(iter(rows.values()))) == 1):
        return _unwrap(rows, width, source)
    if len(lengths) == 1 and max(lengths) < width:
        return rows
    number, row = next((number, row) for number, row in rows.items() if len(row) != width)
    raise InputError(
        f"{source}, line {number}: {len(row)} values for the {width} curves of the header. "
        "Give every row one value for each curve, with the null value for a missing one."
    )


def _is_heading(line: str) -> bool:
    return all(is_text(word) and not word[0].isdigit() for word in re.findall(r"[^\s,;]+", line))


def _cells(line: str, delimiter: str, width: int) -> list[str]:
    cells = split_line(line, delimiter)
    if delimiter == SPACES and len(cells) < width:
        return split_line(_RUN_ON.sub(" -", line), delimiter)
    return cells if any(cells[width:]) else cells[:width]


def _unwrap(lines: dict[int, list[str]], width: int, source: str) -> dict[int, list[str]]:
    rows: dict[int, list[str]] = {}
    row: list[str] = []
    for number, cells in lines.items():
        if len(row) in (0, width):
            row = rows[number] = []
        row += cells if cells[-1] else cells[:-1]
        if len(row) > width:
            break
    if len(row) != width:
        raise InputError(
            f"{source}, line {next(reversed(rows))}: the wrapped row has {len(row)} values for the {width} "
            "curves of the header. Complete it, with the null value for a missing one."
        )
    return rows
