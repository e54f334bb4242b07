"""The 80-column records of an SPS file, in the layout of 1990 or that of revision 2.1."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from runners._io.remarks import Remarks
from runners._io.tables.units import FOOT
from runners._io.text import read_text
from runners._settings.errors import InputError

_Columns = Mapping[str, tuple[int, int]]


def _columns(listing: str) -> _Columns:
    return {name: (int(a) - 1, int(b)) for name, a, b in re.findall(r"(\w+) (\d+)-(\d+)", listing)}


_PLACE = "x 47-55 y 56-65 elevation 66-71"
_POINTS = {
    "2.1": _columns(
        "line 2-11 point 12-21 index 24-24 static 27-30 depth 31-34 datum 35-38 uphole 39-40 "
        f"water_depth 41-46 {_PLACE}"
    ),
    "1990": _columns(
        "line 2-17 point 18-25 index 26-26 static 29-32 depth 33-36 datum 37-40 uphole 41-42 "
        f"water_depth 43-46 {_PLACE}"
    ),
}
_RELATIONS = {
    "2.1": _columns(
        "record 8-15 source_line 18-27 source_point 28-37 source_index 38-38 from_channel 39-43 to_channel "
        "44-48 channel_step 49-49 receiver_line 50-59 from_receiver 60-69 to_receiver 70-79 receiver_index "
        "80-80"
    ),
    "1990": _columns(
        "record 8-11 source_line 14-29 source_point 30-37 source_index 38-38 from_channel 39-42 to_channel "
        "43-46 channel_step 47-47 receiver_line 48-63 from_receiver 64-71 to_receiver 72-79 receiver_index "
        "80-80"
    ),
}
_NEEDED = (
    "point",
    "x",
    "y",
    "record",
    "source_point",
    "from_channel",
    "to_channel",
    "from_receiver",
    "to_receiver",
)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)")
# Words such as "Survey" or "Receivers" begin a title, and no record.
_RECORD = re.compile(r"[SRX](?![a-z]{2}).{45}")
_PROBED_RECORDS = 200


@dataclass(frozen=True)
class Card:
    """A source (S), receiver (R) or relation (X) record."""

    place: str
    content: str
    revision: str
    metres: float
    """The file's unit of length."""

    @property
    def kind(self) -> str:
        return self.content[0]

    @property
    def columns(self) -> _Columns:
        return (_RELATIONS if self.kind == "X" else _POINTS)[self.revision]

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")

    def text(self, name: str) -> str:
        return self.content[slice(*self.columns[name])].strip()

    def number(self, name: str, blank: float | None = None) -> float:
        text = self.text(name)
        if _NUMBER.fullmatch(text):
            return float(text.replace(",", "."))
        if text or blank is None:
            first, last = self.columns[name]
            raise self.error(
                f"columns {first + 1} to {last} should hold the {name.replace('_', ' ')} in SPS "
                f"{self.revision}, and have {text!r}. Keep each field in its columns, with spaces and no "
                "tabs."
            )
        return blank

    @property
    def fits(self) -> bool:
        try:
            for name in self.columns:
                if not name.endswith("line"):
                    self.number(name, None if name in _NEEDED else math.nan)
        except InputError:
            return False
        return True


def read_cards(path: Path, key: str, remarks: Remarks) -> list[Card]:
    lines = read_text(path, key).split("\n")
    # Some programs indent every record, and cards that were on tape have no line ends.
    if len(lines[0]) > 160 and len(lines[0]) % 80 == 0:
        lines = re.findall(".{80}", lines[0])
    lines = [line.lstrip() for line in lines]
    headers = "\n".join(line for line in lines if line.startswith("H"))
    records = {number: line for number, line in enumerate(lines, 1) if _RECORD.match(line)}
    if not records:
        raise InputError(f"{key}: {path} has no S, R or X record of 80 columns. Give an SPS file.")
    for number, line in enumerate(lines, 1):
        if number not in records and re.match(r"[SRX][\s\d,;]", line):
            raise InputError(f"{key}: {path}, line {number}: the record is cut short. Copy the file again.")
    revision, metres = _revision(headers, list(records.values())), _metres(headers)
    if metres != 1:
        remarks.note(f"{key}: its lengths are in units of {metres:.6g} m, and were converted to metres.")
    return [Card(f"{key}: {path}, line {number}", line, revision, metres) for number, line in records.items()]


def _revision(headers: str, records: list[str]) -> str:
    """The one whose columns the records fit. The header only breaks a tie, since it is often copied."""
    probed = records[:: len(records) // _PROBED_RECORDS + 1]
    says_old = re.search(r"^H00.*SPS ?0*1", headers, re.MULTILINE)
    order = ("1990", "2.1") if says_old else ("2.1", "1990")
    return max(order, key=lambda revision: sum(Card("", line, revision, 1).fits for line in probed))


def _metres(headers: str) -> float:
    factor = re.search(r"^H201\D*?(\d*\.\d+|\d+)", headers, re.MULTILINE)
    if factor and float(factor[1]) not in (0, 1):
        return float(factor[1])
    return FOOT if re.search(r"^H20[ 0].*\b(feet|foot|ft)\b", headers, re.MULTILINE | re.IGNORECASE) else 1.0
