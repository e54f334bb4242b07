"""The sheets of a workbook (.xlsx, .xls, .xlsb, .ods) as text, so that they are laid out like any table."""

import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from pathlib import Path
from typing import IO, Any

from runners._io.tables.cells import is_ambiguous
from runners._io.tables.delimited import parse_delimited
from runners._io.tables.las import is_las, parse_las
from runners._io.tables.parts import named_parts
from runners._io.tables.table import MAX_CELLS, Table, check_size
from runners._io.text import check_file, starts_with
from runners._settings.errors import InputError

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED_BYTES = 2**30
_DELIMITER = ";"
_DIMENSION = re.compile(rb'dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,7})"')
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,3})(\d{1,7})"[^<>]{0,200}(?<!/)>')


@dataclass(frozen=True)
class Sheet:
    """`text` has a line for each row of the sheet."""

    name: str
    text: str
    delimiter: str | None
    """None for a single column, into which a whole text file may have been pasted."""
    has_doubtful_text: bool
    """Whether a number was typed as text in a form such as 1,234."""


def is_workbook(path: Path) -> bool:
    return starts_with(path, len(_ZIP)) in (_ZIP, _OLD_OFFICE)


def parse_workbook(path: Path, source: str, section: str, wanted: Sequence[str]) -> list[Table]:
    """The sheets that `wanted` names; or else every one that is on show and holds a table."""
    tables, faults = [], []
    for sheet in read_sheets(path, source, f"{section}.sheet", wanted):
        place = f"{source}, sheet {sheet.name!r}"
        try:
            if sheet.delimiter is None and is_las(sheet.text):
                table = parse_las(sheet.text, place, section)
            else:
                table = parse_delimited(sheet.text, place, section, delimiter=sheet.delimiter)
        except InputError as error:
            if wanted:
                raise
            faults.append((len(sheet.text), error))
            continue
        is_exact = sheet.delimiter is not None and not sheet.has_doubtful_text
        tables.append(replace(table, part=f"sheet {sheet.name!r}", decimal="point" if is_exact else None))
    if not tables:
        raise max(faults, key=lambda fault: fault[0])[1]
    return tables


def read_sheets(path: Path, source: str, key: str, wanted: Sequence[str]) -> list[Sheet]:
    import python_calamine as calamine

    check_file(path, source)
    try:
        if starts_with(path, len(_ZIP)) == _ZIP:
            _check_archive(path, source)
        # From the content, since a name may have the wrong ending.
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        listed = [sheet for sheet in book.sheets_metadata if sheet.typ == calamine.SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in listed]
        shown = [sheet.name for sheet in listed if sheet.visible == calamine.SheetVisibleEnum.Visible]
        chosen = [names[index] for index in named_parts(names, wanted, source, key)] if wanted else shown
        sheets = [_sheet(book.get_sheet_by_name(name), source) for name in chosen]
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise InputError(
            f"{source} is no workbook that can be read ({error}). If it is one, open it and save it again "
            "with no password, or save the sheet as CSV. If it is an archive, unpack it."
        ) from None
    if not any(sheet.text.strip() for sheet in sheets):
        hidden = "" if wanted else ", ".join(name for name in names if name not in shown)
        cure = f"These are hidden: {hidden}. Show the one that is meant." if hidden else "Give the data."
        raise InputError(f"{source} has no values in {', '.join(chosen) or 'any sheet'}. {cure}")
    return sheets


def _sheet(sheet: Any, source: str) -> Sheet:
    check_size(f"{source}, sheet {sheet.name!r},", sheet.height, sheet.width)
    by_column = zip(*sheet.to_python(), strict=True)
    columns = [column for column in by_column if any(cell != "" for cell in column)]
    blank_rows = "\n" * (sheet.start[0] if columns else 0)
    doubtful = any(is_ambiguous(cell.strip()) for column in columns for cell in column if type(cell) is str)
    if len(columns) == 1:
        lines = (_written(cell, doubtful) for cell in columns[0])
        return Sheet(sheet.name, blank_rows + "\n".join(lines), None, doubtful)
    rows = zip(*columns, strict=True)
    lines = (_DELIMITER.join(_quoted(_written(cell, doubtful)) for cell in row) for row in rows)
    return Sheet(sheet.name, blank_rows + "\n".join(lines), _DELIMITER, doubtful)


def _written(cell: object, without_mark: bool) -> str:
    """A stored number says nothing of how the typed ones mark decimals, so beside them it has no mark."""
    if not isinstance(cell, float):
        return unicodedata.normalize("NFC", " ".join(str(cell).splitlines()))
    text = repr(cell).removesuffix(".0")
    if without_mark and "." in text:
        sign, digits, exponent = Decimal(text).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return text + "0" if is_ambiguous(text) else text


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _DELIMITER in cell or '"' in cell else cell


def _check_archive(path: Path, source: str) -> None:
    """A sheet is loaded as a full rectangle, so one stray cell far away could exhaust the memory."""
    with zipfile.ZipFile(path) as archive:
        if (size := sum(member.file_size for member in archive.infolist())) > _MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source} unpacks to {size / 2**30:,.1f} GB, and the limit is 1 GB. Save the sheet that the "
                "study needs on its own."
            )
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                continue
            with archive.open(name) as file:
                stated = _DIMENSION.search(file.read(4096))
                if stated and _column_number(stated[1]) * int(stated[2]) <= MAX_CELLS:
                    continue
                # The stated size also counts cells that are only formatted.
                file.seek(0)
                last_column = last_row = 0
                for letters, row in _filled_cells(file):
                    last_column, last_row = max(last_column, _column_number(letters)), max(last_row, int(row))
            if last_column * last_row > MAX_CELLS:
                raise InputError(
                    f"{source} has a sheet whose values reach row {last_row:,} and column {last_column:,}, "
                    f"and the limit is {MAX_CELLS:,} cells. Delete any stray cell, or export less."
                )


def _filled_cells(file: IO[bytes]) -> Iterator[tuple[bytes, bytes]]:
    tail = b""
    while block := file.read(2**22):
        yield from _FILLED_CELL.findall(tail + block)
        tail = block[-256:]


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)
