"""Reading the geometry from trace headers: where the user says, where the textual header says, or as
usual."""

import re

import numpy as np

from runners._io.segy.decoding import HEADER_TYPES, from_ibm
from runners._io.segy.file import SegyFile
from runners._io.segy.layout import TRACE_HEADER_BYTES
from runners._io.segy.options import SegyOptions
from runners._io.segy.stamp import CARD_WIDTH
from studymodels._arrays import Array

# SU keeps its own floats in these bytes.
_REVISION_1_BYTES = {"x": 181, "y": 185, "inline": 189, "crossline": 193}
_USUAL_OFFSET_BYTE = 37
# Real line numbers are far smaller. Larger ones are floats or text in bytes that an old file was free to use.
MAX_LINE_NUMBER = 10**7
_LABELS = {
    "crossline": r"CROSS[ _-]?LINE|X[ _-]?LINE",
    "inline": r"IN[ _-]?LINE|ILINE|SUB[ _-]?LINE",
    "x": r"(?:CDP|CMP|BIN)[ _-]*(?:UTM[ _-]*)?X|X[ _-]?COORD\w*|EASTING",
    "y": r"(?:CDP|CMP|BIN)[ _-]*(?:UTM[ _-]*)?Y|Y[ _-]?COORD\w*|NORTHING",
    "offset": r"OFFSET|ANGLE",
}
_LABEL = re.compile(rf"\b(?:{'|'.join(f'(?P<{name}>{words})' for name, words in _LABELS.items())})S?\b")
_BYTES = re.compile(r"BYTES?\D{0,12}?(\d{1,3})(?:\s*(?:-|TO)\s*(\d{1,3}))?\b")
_SPAN = re.compile(r"(?<![\d.])(\d{1,3})\s*(?:-|TO)\s*(\d{1,3})(?![\d.])")
# Revision 2's first extension repeats these as doubles, which take precedence unless they are 0.
_EXTENDED_BYTES = {
    "source_x": 97,
    "source_y": 105,
    "receiver_x": 113,
    "receiver_y": 121,
    "offset": 129,
    "x": 161,
    "y": 169,
}
_EXTENSION_NAMES = tuple(int.from_bytes("SEG00001".encode(code)[:4]) for code in ("ascii", "cp037"))

Field = tuple[int, str]


def read_fields(
    file: SegyFile, options: SegyOptions, fixed: dict[str, Field]
) -> tuple[dict[str, Array], list[str]]:
    """The `fixed` fields and those of `header_bytes`, by trace; and notes on any that were found elsewhere.

    A field of the first extension is named `exact_NAME`.
    """
    types = dict(options.header_types)
    given = {
        name: byte or (None if file.is_su else _REVISION_1_BYTES[name]) for name, byte in options.header_bytes
    }
    places = {name: (byte, types[name] or "int32") for name, byte in given.items() if byte}
    stated = {
        name: (byte, types[name] or kind)
        for name, (byte, kind) in stated_bytes(file.text).items()
        if getattr(options.header_bytes, name) == (_USUAL_OFFSET_BYTE if name == "offset" else None)
        and (byte, types[name] or kind) != places.get(name)
    }
    wanted = places | {f"stated_{name}": place for name, place in stated.items()}
    fields = {name: (byte, HEADER_TYPES[kind]) for name, (byte, kind) in wanted.items()}
    for name, (byte, code) in fields.items():
        if byte + int(code[1]) > TRACE_HEADER_BYTES + 1:
            raise file.error(
                f"has no four bytes at data.header_bytes.{name}={byte}. Set data.header_types.{name}=int16."
            )
    raw = file.headers(fixed | fields | _extension_fields(file, options))
    for name, (_, kind) in wanted.items():
        if kind in ("float32", "ibm32"):
            values = (from_ibm(raw[name]) if kind == "ibm32" else raw[name]).astype(float)
            values = np.where(np.abs(values) < 2**31, values, 0)
            is_number = name.removeprefix("stated_") in ("cdp", "shot", "inline", "crossline")
            raw[name] = np.rint(values).astype(np.int32) if is_number else values
    notes = []
    for names in (("inline", "crossline"), ("x", "y"), ("offset",)):
        elsewhere: dict[str, Array] = {name: raw.pop(f"stated_{name}") for name in names if name in stated}
        usual = [raw[name] for name in names if name in raw]
        if elsewhere and _tell_apart(list(elsewhere.values()), names) and not _tell_apart(usual, names):
            raw |= elsewhere
            found = " and ".join(f"{name} from byte {stated[name][0]}" for name in elsewhere)
            notes.append(f"as its textual header says, it takes {found}.")
    return raw, notes


def stated_bytes(text: str) -> dict[str, Field]:
    """The byte and the type of each field that a textual header places."""
    found: dict[str, Field] = {}
    is_a_listing = False
    for start in range(0, len(text), CARD_WIDTH):
        card = re.sub(r"^C[ \d]{0,2}", "", text[start : start + CARD_WIDTH].upper())
        labels = list(_LABEL.finditer(card))
        first_place = _BYTES.search(card)
        comes_first = bool(labels and first_place and first_place.start() < labels[0].start())
        edges = [0, *(m.end() for m in labels)] if comes_first else [*(m.start() for m in labels), len(card)]
        for label, left, right in zip(labels, edges, edges[1:], strict=False):
            clause = card[left:right]
            place = _BYTES.search(clause) or (
                _SPAN.search(clause) if is_a_listing or "BYTE" in card else None
            )
            size = int(place[2]) - int(place[1]) + 1 if place and place[2] else 4
            if place and size in (2, 4) and 1 <= int(place[1]) <= TRACE_HEADER_BYTES + 1 - size:
                kind = "int16" if size == 2 else "int32"
                if size == 4 and re.search("IBM|IEEE|FLOAT|REAL", clause):
                    kind = "ibm32" if "IBM" in clause else "float32"
                found.setdefault(str(label.lastgroup), (int(place[1]), kind))
        is_a_listing |= "BYTE" in card and bool(re.search("LOCATION|POSITION|HEADER", card))
    return found


def _tell_apart(columns: list[Array], names: tuple[str, ...]) -> bool:
    """Whether the values vary, and could be those fields."""
    largest = MAX_LINE_NUMBER if "inline" in names else np.inf
    believable = all(np.abs(column.astype(float)).max() <= largest for column in columns)
    return believable and any(column.min() < column.max() for column in columns)


def _extension_fields(file: SegyFile, options: SegyOptions) -> dict[str, Field]:
    if file.header_bytes == TRACE_HEADER_BYTES:
        return {}
    first = file.first_file
    name = np.fromfile(first.path, ">u4", 1, offset=first.first_byte + TRACE_HEADER_BYTES + 232)[0]
    usual = dict(SegyOptions.usual().header_bytes)
    return {
        f"exact_{field}": (TRACE_HEADER_BYTES + byte, "f8")
        for field, byte in _EXTENDED_BYTES.items()
        if name in _EXTENSION_NAMES and getattr(options.header_bytes, field) == usual[field]
    }
