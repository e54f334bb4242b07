"""The layouts of interpretation packages, brought to that of a plain table. Line numbers stay as they are."""

import re

_COLUMN_LIST = re.compile(
    r"^BEGIN HEADER[ \t]*\n(.*?)\nEND HEADER[ \t]*$", re.MULTILINE | re.DOTALL | re.IGNORECASE
)
_DEPTH_UNIT = re.compile(r"^#\s*Unit in depth:\s*(\S+)", re.MULTILINE | re.IGNORECASE)
_DEPTH_COLUMNS = ("md", "z", "tvd", "tvdss")
_LINE_LABELS = re.compile(
    r"^[ \t]*INLINE[ \t]*[:-]?[ \t]*(\d+)[ \t]+XLINE[ \t]*[:-]?", re.MULTILINE | re.IGNORECASE
)
_HEAD_CHARACTERS = 20_000


def with_heading_row(text: str) -> str:
    """Petrel lists the columns one to a line, from BEGIN HEADER to END HEADER."""
    listed = _COLUMN_LIST.search(text[:_HEAD_CHARACTERS])
    if listed is None:
        return text
    unit = _DEPTH_UNIT.search(text, 0, listed.start())
    # A name may follow its type, as in FLOAT,Dip.
    names = [line.rpartition(",")[2].strip() for line in listed[1].split("\n")]
    headings = [
        f'"{name} ({unit[1]})"' if unit and name.lower() in _DEPTH_COLUMNS else f'"{name}"' for name in names
    ]
    return "\n" * text.count("\n", 0, listed.end()) + " ".join(headings) + text[listed.end() :]


def without_line_labels(text: str) -> tuple[str, list[str]]:
    """Charisma's horizons put INLINE and XLINE on every row. Gives the text and the columns' names, if so."""
    if not _LINE_LABELS.search(text[:_HEAD_CHARACTERS]):
        return text, []
    return _LINE_LABELS.sub(r"\1 ", text), ["inline", "crossline", "x", "y", "z"]
