"""The textual header of the files that avostudy writes, and what the reader takes back from it."""

import re
import textwrap
import unicodedata
from dataclasses import dataclass

CARDS, CARD_WIDTH = 40, 80
# The standard offset header is a whole number. These unassigned bytes hold the same in thousandths.
FINE_OFFSET_BYTE, FINE_OFFSET_SCALE = 233, 1000

_NUMBER = r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)"
_FIRST_CARD = re.compile(
    rf"C 1 AVOSTUDY (angle|offset|shot|stack) (time|depth) START {_NUMBER} STEP {_NUMBER} *"
)


@dataclass(frozen=True)
class Stamp:
    """What the standard headers cannot hold, or hold only rounded."""

    kind: str
    domain: str
    start: float
    step: float


def textual_header(stamp: Stamp, description: str) -> bytes:
    """3200 ASCII characters. The description is only ever a comment, whatever it holds."""
    unit, fine_unit = ("SECONDS", "MICROSECONDS") if stamp.domain == "time" else ("METRES", "MILLIMETRES")
    offset = "ANGLE IN DEGREES" if stamp.kind == "angle" else "OFFSET IN METRES"
    lines = [
        f"AVOSTUDY {stamp.kind} {stamp.domain} START {stamp.start:.12g} STEP {stamp.step:.12g}",
        f"START AND STEP ARE IN {unit}, AND THE HEADERS' SAMPLE INTERVAL IN {fine_unit}",
        "4-BYTE IEEE SAMPLES. TRACE HEADER BYTES: SHOT 9, CDP 21, INLINE 189, XLINE 193",
        "METRES, SCALED BY 71: SOURCE 73 AND 77, RECEIVER 81 AND 85, CDP 181 AND 185",
        f"{offset} 37, AND IN THOUSANDTHS {FINE_OFFSET_BYTE}",
        "",
        *textwrap.wrap(_printable(description), CARD_WIDTH - 4),
    ]
    lines = [*(lines + [""] * CARDS)[: CARDS - 2], "SEG Y REV1", "END TEXTUAL HEADER"]
    cards = (f"C{number:2} {line}"[:CARD_WIDTH].ljust(CARD_WIDTH) for number, line in enumerate(lines, 1))
    return "".join(cards).encode("ascii")


def read_stamp(header: bytes) -> Stamp | None:
    """The stamp of an EBCDIC textual header, if avostudy wrote it."""
    found = _FIRST_CARD.fullmatch(header[:CARD_WIDTH].decode("cp037"))
    return Stamp(found[1], found[2], float(found[3]), float(found[4])) if found else None


def _printable(text: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(text[: CARDS * CARD_WIDTH].split()))
    return "".join(c if " " <= c <= "~" else "?" for c in letters if not unicodedata.combining(c))
