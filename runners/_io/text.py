"""Turn a user's file into text, however it was saved. Every text format is read through here."""

import codecs
import re
import unicodedata
from pathlib import Path

from runners._settings.errors import InputError

MAX_TEXT_BYTES = 200 * 2**20

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": "an Excel workbook or a zip archive; save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as CSV or plain text",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"%PDF": "a PDF document; give a plain text file",
    b"{\\rtf": "rich text; save it as plain text",
}
# Fixed-width exports fill out a name with zeros. A longer run is a hole in the file.
_FIELD_PADDING = re.compile(r"(?<=[^\x00])\x00{1,80}(?=[\s,;|:\"])")
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
# Western words have an accent here and there. Other scripts, read as Western, have nothing else.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3,20}")
# What a byte that is not UTF-8 means in Windows-1252, or else in Latin-1, by the surrogate that escapes it.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def read_text(path: Path, key: str, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The file's text, with `\\n` line ends and no byte-order mark. `key` names the file in messages.

    UTF-8, UTF-16 and UTF-32 are recognised. Anything else is read as Windows-1252, which leaves numbers and
    ASCII names right in any code page.
    """
    return read_in_code_page(path, key, None, max_bytes)[0]


def read_in_code_page(
    path: Path, key: str, code_page: str | None, max_bytes: int = MAX_TEXT_BYTES
) -> tuple[str, str]:
    """The text, read in `code_page` if it is not Unicode; and a word that looks misread, if there is one."""
    source = f"{key}: {path}"
    raw = _read_bytes(path, source, max_bytes)
    for signature, cure in _SIGNATURES.items():
        if raw.startswith(signature):
            raise InputError(f"{source} is not a text file but {cure}.")
    text, is_guess = _decode(raw, source, code_page)
    garbled = _NOT_WESTERN.search(text) if is_guess else None
    # DOS ends a file with Ctrl-Z, and tape copies are padded with zeros.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    text = _FIELD_PADDING.sub("", text) if "\x00" in text else text
    if _CONTROL_CHARACTERS.search(text):
        raise InputError(f"{source} holds binary data, not text. Export it as plain text (ASCII or UTF-8).")
    if not text.strip():
        raise InputError(f"{source} is empty. Give a file that holds the data.")
    text = unicodedata.normalize("NFC", text)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, garbled[0] if garbled else ""


def starts_with(path: Path, count: int) -> bytes:
    """The first bytes of a file, which tell its format; none if it cannot be read."""
    try:
        with path.open("rb") as file:
            return file.read(count)
    except OSError:
        return b""


def check_file(path: Path, source: str, max_bytes: int = MAX_TEXT_BYTES) -> None:
    if not path.is_file():
        problem = "is a folder" if path.is_dir() else "does not exist"
        raise InputError(f"{source} {problem}. Give the path of a file.")
    size = path.stat().st_size
    if size > max_bytes:
        raise InputError(
            f"{source} is {size / 2**20:,.1f} MB, and the limit is {max_bytes / 2**20:,.1f} MB. "
            "Check that it is the right file, or cut it down to the part that the study needs."
        )


def _read_bytes(path: Path, source: str, max_bytes: int) -> bytes:
    try:
        check_file(path, source, max_bytes)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{source} cannot be read ({error.strerror}). Check its permissions.") from None


def _decode(raw: bytes, source: str, code_page: str | None) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None) or _unmarked_utf16(raw)
    if encoding:
        try:
            return raw.decode(encoding), False
        except UnicodeDecodeError as error:
            raise InputError(
                f"{source} starts as {encoding.upper()} text but is cut short or binary at byte "
                f"{error.start}. Save it again as UTF-8 text."
            ) from None
    raw = raw.removeprefix(codecs.BOM_UTF8)
    try:
        return raw.decode("utf-8"), False
    except UnicodeDecodeError:
        if code_page:
            return raw.decode(code_page, "replace"), False
        # Byte by byte, since a file that was edited in two programs may hold both encodings.
        return raw.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252), True


def _unmarked_utf16(raw: bytes) -> str | None:
    """Mostly-ASCII text in UTF-16 has a zero in every other byte."""
    start = raw[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 4 or min(even, odd) >= max(even, odd) / 10:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
