"""One SEG-Y or SU file: telling which it is, why it cannot be read, and its raw headers and samples."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

import numpy as np

from runners._io.segy.decoding import IEEE_FLOAT, SAMPLE_BYTES, decoded
from runners._io.segy.layout import (
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    TRACE_HEADER_BYTES,
    as_text,
    number_at,
    possible_layouts,
    revision_of,
)
from runners._io.segy.stamp import Stamp, read_stamp
from runners._settings.errors import InputError
from studymodels._arrays import Array

MAX_TRACES = 50_000_000

_UNREAD_FORMATS = {4: "the obsolete fixed point with gain"}
_SCAN_BYTES = 2**24
_REEXPORT = "Export it again as SEG-Y revision 1 with traces of one length and 4-byte samples."
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive; unpack it first",
    b"\x1f\x8b\x08": "a gzip archive; unpack it first",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with git lfs pull",
}

ByteOrder = Literal[">", "<"]


@dataclass(frozen=True)
class SegyFile:
    path: Path
    key: str
    """The config key that names the file."""
    order: ByteOrder
    is_su: bool
    first_byte: int
    sample_format: int
    count: int
    traces: int = 0
    interval_us: float = 0
    """From the binary header, as are the two below."""
    in_feet: bool = False
    revision: int = 0
    stamp: Stamp | None = None
    modified_ns: int = 0
    header_bytes: int = TRACE_HEADER_BYTES
    trailer_bytes: int = 0
    text: str = ""

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A cluster's worker may have a copy with a time of its own. Its content is checked before use."""
        vars(self).update(state)
        with contextlib.suppress(OSError):
            vars(self)["modified_ns"] = self.path.stat().st_mtime_ns

    @property
    def source(self) -> str:
        return f"{self.key}: {self.path}"

    @property
    def trace_bytes(self) -> int:
        return self.header_bytes + self.count * SAMPLE_BYTES[self.sample_format]

    @property
    def first_file(self) -> "SegyFile":
        """The one that holds the first trace, where several are read as one."""
        return self

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.source} {problem}")

    def headers(self, fields: Mapping[str, tuple[int, str]]) -> dict[str, Array]:
        """Each field (first byte, numpy type) of every trace header, in one pass through the file."""
        record = np.dtype(
            {
                "names": list(fields),
                "offsets": [byte - 1 for byte, _ in fields.values()],
                "formats": [self.order + code for _, code in fields.values()],
                "itemsize": self.trace_bytes,
            }
        )
        columns = {name: np.zeros(self.traces, code) for name, (_, code) in fields.items()}
        size = max(1, _SCAN_BYTES // self.trace_bytes)
        with self.path.open("rb") as file:
            file.seek(self.first_byte)
            for first in range(0, self.traces, size):
                block = np.fromfile(file, record, min(size, self.traces - first))
                for name, column in columns.items():
                    # Pages of zeros that are never written take no memory.
                    if block[name].any():
                        column[first : first + size] = block[name]
        return columns

    def samples(self, traces: Array) -> Array:
        """By (trace, sample), in single precision."""
        return decoded(self._sample_bytes(traces), self.sample_format, self.order)

    def words(self, traces: Array) -> Array:
        """The four-byte samples of some traces, undecoded."""
        return self._sample_bytes(traces).view(f"{self.order}u4").ravel()

    def _sample_bytes(self, traces: Array) -> Array:
        raw = np.empty((len(traces), self.trace_bytes), np.uint8)
        # Traces that follow each other in the file are read at once.
        starts = np.flatnonzero(np.diff(traces, prepend=-2) != 1).tolist()
        try:
            with self.path.open("rb", buffering=0) as file:
                is_whole = self.path.stat().st_mtime_ns == self.modified_ns
                for start, stop in pairwise([*starts, len(traces)]):
                    file.seek(self.first_byte + int(traces[start]) * self.trace_bytes)
                    is_whole &= file.readinto(raw[start:stop].data) == raw[start:stop].size
        except OSError as error:
            raise self.error(f"cannot be read: {error.strerror}. Give a readable file.") from None
        if not is_whole:
            raise self.error("changed while it was being read. Run the study again.")
        return np.ascontiguousarray(raw[:, self.header_bytes :])


def inspect(path: Path, key: str) -> SegyFile:
    """The layout of the file, found from its content alone."""
    try:
        status = path.stat()
        with path.open("rb") as file:
            head = file.read(FILE_HEADER_BYTES + TRACE_HEADER_BYTES)
        found = _identify(path, key, head, status.st_size)
    except OSError as error:
        raise InputError(f"{key}: {path} cannot be read: {error.strerror}. Give a readable file.") from None
    traces = (status.st_size - found.first_byte - found.trailer_bytes) // found.trace_bytes
    if traces > MAX_TRACES:
        raise found.error(
            f"has {traces:,} traces, whose headers would take about {traces * 150 / 2**30:,.0f} GB of "
            f"memory; the limit is {MAX_TRACES:,}. Export the area of interest alone."
        )
    return replace(found, traces=traces, modified_ns=status.st_mtime_ns)


def _identify(path: Path, key: str, head: bytes, size: int) -> SegyFile:
    source = f"{key}: {path}"
    if not head:
        raise InputError(f"{source} is empty. Give a SEG-Y or SU file.")
    for signature, cure in _SIGNATURES.items():
        if head.startswith(signature):
            raise InputError(f"{source} is not SEG-Y or SU but {cure}.")
    orders: tuple[ByteOrder, ...] = (">", "<")
    as_su = [file for order in orders if (file := _as_su(path, key, head, size, order))]
    whole_su = [file for file in as_su if size % file.trace_bytes == 0]
    for order in orders:
        code = number_at(head, order, 3225, "H")
        if code in SAMPLE_BYTES or code in _UNREAD_FORMATS:
            try:
                return _as_segy(SegyFile(path, key, order, False, 0, code, 0), head, size)
            except InputError:
                # The samples of an SU file can look like a format code by chance.
                if not whole_su:
                    raise
    if whole_su:
        return min(whole_su, key=_wildness)
    if as_su and (size > as_su[0].trace_bytes or path.suffix.lower() == ".su"):
        raise _truncated(as_su[0], size)
    if head.startswith((b"C", "C".encode("cp037"))) and head[80:81] == head[:1] and size < FILE_HEADER_BYTES:
        raise InputError(
            f"{source} is truncated: it ends at byte {size:,}, in the file header. Copy it again."
        )
    raise InputError(
        f"{source} is not SEG-Y or SU: bytes 3225-3226 hold no known sample format, and it does not begin "
        "with a trace header. Give a SEG-Y or SU file."
    )


def _as_segy(file: SegyFile, head: bytes, size: int) -> SegyFile:
    def number(byte: int, code: str) -> Any:
        return number_at(head, file.order, byte, code)

    if name := _UNREAD_FORMATS.get(file.sample_format):
        raise file.error(
            f"has samples in format {file.sample_format} ({name}), which is not read. {_REEXPORT}"
        )
    revision = revision_of(head)
    fine_interval = number(3273, "d") if revision == 2 else 0
    file = replace(
        file,
        interval_us=fine_interval if 1e-3 < fine_interval < 1e7 else number(3217, "H"),
        in_feet=number(3255, "h") == 2,
        revision=revision,
        stamp=read_stamp(head),
        text=as_text(head[:TEXT_BYTES]),
    )
    readings = [
        replace(file, first_byte=first, count=count, header_bytes=header, trailer_bytes=trailer)
        for first, count, header, trailer in possible_layouts(file.path, head, file.order)
    ]
    if not readings:
        raise file.error(f"gives no sample count in bytes 3221-3222 of its binary header. {_REEXPORT}")
    for reading in readings:
        room = size - reading.first_byte - reading.trailer_bytes
        if room > 0 and room % reading.trace_bytes == 0:
            return reading
        if size == reading.first_byte:
            raise file.error("has a file header but no traces. Export or copy it again.")
    file, stated = readings[0], number(FILE_HEADER_BYTES + 115, "H")
    if (
        stated not in (0, file.count)
        and (size - file.first_byte) % replace(file, count=stated).trace_bytes == 0
    ):
        raise file.error(
            f"has traces of {stated:,} samples, but its binary header says {file.count:,}. "
            "Correct bytes 3221-3222, or export it again."
        )
    raise _truncated(file, size)


def _as_su(path: Path, key: str, head: bytes, size: int, order: ByteOrder) -> SegyFile | None:
    """SU has no signature: a file passes if its second trace header repeats the first one's sample count."""
    file = SegyFile(path, key, order, True, 0, IEEE_FLOAT, number_at(head, order, 115, "H"))
    if not file.count or size < TRACE_HEADER_BYTES or head[:TRACE_HEADER_BYTES].count(0) < 40:
        return None
    if size >= file.trace_bytes + TRACE_HEADER_BYTES:
        repeated = np.fromfile(path, f"{order}u2", 1, offset=file.trace_bytes + 114)[0]
        return file if repeated == file.count else None
    return file


def _wildness(file: SegyFile) -> float:
    """Samples read in the wrong byte order have exponents all over the range."""
    exponents = (
        np.fromfile(file.path, f"{file.order}u4", file.count, offset=TRACE_HEADER_BYTES) >> 23
    ) & 0xFF
    return float(np.abs(exponents[exponents > 0].astype(int) - 127).sum())


def _truncated(file: SegyFile, size: int) -> InputError:
    whole, rest = divmod(max(size - file.first_byte, 0), file.trace_bytes)
    return file.error(
        f"is truncated, or its traces differ in length: after {whole:,} whole traces of {file.count:,} "
        f"samples it has {rest:,} of the next one's {file.trace_bytes:,} bytes. Copy it again, or export it "
        "with traces of one length."
    )
