"""The layouts of interpretation packages, brought to that of a plain table. Line numbers stay as they are."""

import re

_COLUMN_LIST = re.compile(
    r"^BEGIN HEADER[ \t]*\n(.*?)\nEND HEADER[ \t]*$", re.MULTILINE | re.DOTALL | re.IGNORECASE
)
_DEPTH_UNIT = re.compile(r"^#\s*Unit in depth:\s*(\S+)", re.MULTILINE | re.IGNORECASE)
_DEPTH_COLUMNS = ("md", "z", "tvd", "tvdss")
_NUMBERED_COLUMN = re.compile(r"^#[ \t]*(\d+)[ \t]*:[ \t]*(.+?)[ \t]*$", re.MULTILINE)
_LINE_LABELS = re.compile(
    r"^[ \t]*INLINE[ \t]*[:-]?[ \t]*(\d+)[ \t]+XLINE[ \t]*[:-]?", re.MULTILINE | re.IGNORECASE
)
_HEAD_CHARACTERS = 20_000
_WAVELET_KEY = re.compile(
    r"^[ \t]*(WAVELET-TFS|SAMPLE-RATE|~SR|~TZ)[ \t]+([-+]?\d{1,9}(?:[.,]\d*)?)[ \t]*$",
    re.MULTILINE | re.IGNORECASE,
)
_WAVELET_HEADER_LINE = re.compile(r"^[ \t]*(EOH[ \t]*|~[A-Z]{2}[ \t].*)$", re.MULTILINE | re.IGNORECASE)


def with_heading_row(text: str) -> str:
    """Petrel lists the columns one to a line, from BEGIN HEADER to END HEADER. OpendTect numbers them."""
    listed = _COLUMN_LIST.search(text[:_HEAD_CHARACTERS])
    if listed is None:
        return _with_numbered_headings(text)
    unit = _DEPTH_UNIT.search(text, 0, listed.start())
    # A name may follow its type, as in FLOAT,Dip.
    names = [line.rpartition(",")[2].strip() for line in listed[1].split("\n")]
    headings = [
        f'"{name} ({unit[1]})"' if unit and name.lower() in _DEPTH_COLUMNS else f'"{name}"' for name in names
    ]
    return "\n" * text.count("\n", 0, listed.end()) + " ".join(headings) + text[listed.end() :]


def _with_numbered_headings(text: str) -> str:
    listed = list(_NUMBERED_COLUMN.finditer(text[:_HEAD_CHARACTERS]))
    if len(listed) < 2 or [int(line[1]) for line in listed] != list(range(1, len(listed) + 1)):
        return text
    rows = re.sub(r"\A(\s*#.*\n)+", "", text[listed[-1].end() :].lstrip("\n"))
    first = rows.partition("\n")[0]
    if len(re.findall(r'"[^"]*"|[^\s,;]+', first)) != len(listed):
        return text
    delimiter = next((mark for mark in "\t;," if first.count(mark) == len(listed) - 1), " ")
    headings = delimiter.join('"{}"'.format(line[2].strip('"')) for line in listed)
    return "\n" * (text.count("\n") - rows.count("\n") - 1) + headings + "\n" + rows


def without_line_labels(text: str) -> tuple[str, list[str]]:
    """Charisma's horizons put INLINE and XLINE on every row. Gives the text and the columns' names, if so."""
    if not _LINE_LABELS.search(text[:_HEAD_CHARACTERS]):
        return text, []
    return _LINE_LABELS.sub(r"\1 ", text), ["inline", "crossline", "x", "y", "z"]


def without_wavelet_header(text: str) -> tuple[str, float | None, float | None]:
    """The samples of a Petrel or Hampson-Russell wavelet, with its interval and first time in seconds."""
    head = text[:_HEAD_CHARACTERS]
    keys = {key.upper(): float(value.replace(",", ".")) for key, value in _WAVELET_KEY.findall(head)}
    interval_ms = keys.get("SAMPLE-RATE") or keys.get("~SR")
    if not interval_ms or interval_ms < 0:
        return text, None, None
    # ~TZ counts the samples from 1.
    start_ms = (1 - keys["~TZ"]) * interval_ms if "~TZ" in keys else keys.get("WAVELET-TFS")
    end = max((line.end() for line in _WAVELET_HEADER_LINE.finditer(head)), default=0)
    samples = "\n" * text.count("\n", 0, end) + text[end:]
    return samples, interval_ms / 1000, None if start_ms is None else start_ms / 1000
