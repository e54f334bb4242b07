"""What the settings of every table file have in common, and opening such a file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import model_validator

from runners._config.base import InputFile, Settings
from runners._io.cells import DecimalMark
from runners._io.delimited import parse_delimited
from runners._io.las import is_las, parse_las
from runners._io.table import Table
from runners._io.text import read_text


class TableOptions(Settings):
    """How the numbers in a table are written."""

    null_value: float | None = None
    """A number that marks a missing value, besides the usual ones such as -999.25."""
    decimal: DecimalMark | None = None
    """The decimal mark, needed only if every number could be read either way, as 1,234 can."""


class TableFile(TableOptions):
    """A table in a text file. Where no other key is needed, the path alone will do."""

    path: InputFile
    """The file: delimited text or LAS."""

    @model_validator(mode="before")
    @classmethod
    def _from_path_alone(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | Path) else value


def read_table(file: TableFile, section: str, las3_data: str = "log") -> Table:
    """Read LAS or delimited text, whichever the content is. `section` is the config key of `file`."""
    key = f"{section}.path"
    text, source = read_text(file.path, key), f"{key}: {file.path}"
    if is_las(text):
        table = parse_las(text, source, section, las3_data)
    else:
        table = parse_delimited(text, source, section)
    null_value = table.null_value if file.null_value is None else file.null_value
    return replace(table, null_value=null_value, decimal=file.decimal)
