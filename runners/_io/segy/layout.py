"""Where the traces lie in a SEG-Y file, by its binary header and its size.

Revision 2 gave meanings to bytes that older files were free to use, and some of those files claim a revision
too. So each reading of these bytes is tried in turn, and the first that fits the file's size is taken.
"""

import re
import struct
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

TEXT_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240
_MOST_TEXT_HEADERS = 10_000
_END_TEXT = re.compile(r"\(\(\s*SEG\s*:\s*END\s*TEXT\s*\)\)", re.IGNORECASE)
# How some writers spell 1.0.
_OTHER_ONES = (10, 16, 100)


class Layout(NamedTuple):
    first_byte: int
    samples: int
    header_bytes: int
    """Of each trace, with its extensions."""
    trailer_bytes: int


def number_at(head: bytes, order: str, byte: int, code: str) -> Any:
    """0 past the end of the file."""
    fits = byte - 1 + struct.calcsize(code) <= len(head)
    return struct.unpack_from(order + code, head, byte - 1)[0] if fits else 0


def revision_of(head: bytes) -> int:
    """Its major number, in either byte order. Anything that no revision has is a stray value."""
    low, high = sorted(head[3500:3502].ljust(2, b"\0"))
    if high <= 2:
        return high
    return int(not low and high in _OTHER_ONES)


def as_text(block: bytes) -> str:
    """A textual header, from whichever of EBCDIC and ASCII gives it more letters, digits and spaces."""
    readings = (block.decode(code) for code in ("cp037", "latin-1"))
    return max(readings, key=lambda text: len(re.findall(r"[A-Za-z0-9 ]", text)))


def possible_layouts(path: Path, head: bytes, order: str) -> Iterator[Layout]:
    """The one that the header states comes first. There is none if it gives no sample count."""

    def number(byte: int, code: str) -> int:
        return int(number_at(head, order, byte, code))

    is_new, count, texts = revision_of(head) == 2, number(3221, "H"), number(3505, "h")
    counts = [number(3269, "i"), count] if is_new else [count, number(3269, "i")]
    starts = [FILE_HEADER_BYTES + TEXT_BYTES * (_counted_texts(path) if texts == -1 else max(texts, 0))]
    extensions, trailers = [0], [0]
    if is_new:
        starts = [number(3521, "Q"), *starts]
        # Revision 2.0 counts the extensions in four bytes, of which 2.1 gave the last two to the survey type.
        extensions = [number(3507, "H"), number(3507, "i"), 0]
        trailers = [number(3529, "i"), 0]
    for count, start, extra, trailer in product(counts, [*starts, FILE_HEADER_BYTES], extensions, trailers):
        if count > 0 and start >= FILE_HEADER_BYTES and extra >= 0 and trailer >= 0:
            yield Layout(start, count, TRACE_HEADER_BYTES * (1 + extra), TEXT_BYTES * trailer)


def _counted_texts(path: Path) -> int:
    """Where their number is not stated, the last extended textual header holds an EndText stanza."""
    with path.open("rb") as file:
        file.seek(FILE_HEADER_BYTES)
        for count in range(1, _MOST_TEXT_HEADERS):
            block = file.read(TEXT_BYTES)
            if any(_END_TEXT.search(block.decode(code)) for code in ("cp037", "latin-1")):
                return count
            if not block:
                break
    return 0
