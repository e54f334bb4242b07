"""The records of a SEG-D file: where their traces lie, and what the trace headers say."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from runners._io.segd.headers import (
    BLOCK_BYTES,
    DamageError,
    Descriptor,
    RecordHeader,
    opens_a_record,
    read_header,
)
from runners._io.segd.samples import decoded_samples, stored_bytes
from runners._io.segy.file import SegyFile
from runners._io.segy.trace_kinds import COMPONENTS
from studymodels._arrays import Array

_TRACE_HEADER_BYTES = 20
_LIVE, _DEAD = 1, 2
_ZEROED_EDITS = (1, 2)
# By sensor type: a hydrophone, four geophones, and four accelerometers.
_SENSORS = ("pressure", *("vertical", "inline", "crossline", "transverse") * 2)
_TRACE_CODES = np.array([_LIVE, *(COMPONENTS[name] for name in _SENSORS), *[_LIVE] * 246], np.int16)
_SERCEL_LAND_EXTENSIONS = 7
_PADDING_PROBE_BYTES = 4096


@dataclass(frozen=True)
class ChannelSet(SegyFile):
    """Traces of one length that follow each other, each after its header, as those of a SEG-Y file do."""

    descale: float = 1.0

    @property
    def trace_bytes(self) -> int:
        return self.header_bytes + stored_bytes(self.sample_format, self.count)

    def samples(self, traces: Array) -> Array:
        """In millivolts at the recorder's input."""
        recorded = decoded_samples(self._sample_bytes(traces), self.sample_format)[:, : self.count]
        with np.errstate(over="ignore", invalid="ignore"):
            return np.asarray(recorded * np.float32(self.descale))


@dataclass(frozen=True, eq=False)
class Record:
    header: RecordHeader
    sets: list[ChannelSet]
    """The seismic ones."""
    columns: list[dict[str, Array]]
    """For each of them, the trace headers under the names of their SEG-Y counterparts."""
    auxiliary_traces: int
    end_byte: int


def read_records(path: Path, key: str, start: int) -> tuple[list[Record], str | None]:
    """The records from byte `start` up to any that is damaged, and what is wrong with that one."""
    status, records = path.stat(), list[Record]()
    blank = ChannelSet(path, key, ">", False, 0, 0, 0, modified_ns=status.st_mtime_ns)
    with path.open("rb") as file:
        while start < status.st_size:
            file.seek(start)
            head = file.read(_PADDING_PROBE_BYTES)
            if not head.strip(b"\0") and status.st_size - start <= len(head):
                break
            try:
                if not opens_a_record(head[:BLOCK_BYTES]):
                    raise DamageError("does not begin as a SEG-D record")
                records.append(_read_record(file, blank, start, status.st_size))
            except DamageError as error:
                if not records:
                    return records, str(error)
                last, rest = records[-1].header.number, status.st_size - start
                return records, f"has {rest:,} bytes after record {last}, in a part that {error}"
            start = records[-1].end_byte
    return records, None


def _read_record(file: BinaryIO, blank: ChannelSet, start: int, size: int) -> Record:
    header = read_header(file, start, size)
    sets, columns, place = [], [], header.first_trace_byte
    for described in header.descriptors:
        traces = replace(
            blank,
            first_byte=place,
            sample_format=header.sample_format,
            traces=described.channels,
            interval_us=described.interval_us,
            descale=described.descale,
        )
        traces = _sized(file, traces, described, header, size)
        place += traces.traces * traces.trace_bytes
        if place > size:
            whole = (size - traces.first_byte) // traces.trace_bytes
            raise DamageError(
                f"is truncated: it ends after {whole:,} of the {traces.traces:,} traces of channel set "
                f"{described.number}"
            )
        if described.is_seismic:
            sets.append(traces)
            columns.append(_trace_headers(traces, described, header))
    auxiliary = sum(own.channels for own in header.descriptors if not own.is_seismic)
    return Record(header, sets, columns, auxiliary, place + header.trailer_bytes)


def _sized(
    file: BinaryIO, traces: ChannelSet, described: Descriptor, header: RecordHeader, size: int
) -> ChannelSet:
    """With the lengths of its trace headers and its traces."""
    file.seek(traces.first_byte)
    first = file.read(_TRACE_HEADER_BYTES + BLOCK_BYTES)
    if len(first) < _TRACE_HEADER_BYTES:
        raise DamageError(f"is truncated before the traces of channel set {described.number}")
    if _set_number(first) != described.number:
        raise DamageError(f"has no trace of channel set {described.number} where its headers put the first")
    if not described.interval_us and (described.is_seismic or not described.count):
        raise DamageError("gives no sample interval")
    traces = replace(traces, header_bytes=_TRACE_HEADER_BYTES + BLOCK_BYTES * first[9])
    stated = int.from_bytes(first[27:30]) if first[9] and header.revision < 3 else described.count
    if stated:
        return replace(traces, count=stated)
    # Recorders differ on whether there is a sample at the end time, so the count is the one that fits.
    length_ms = described.end_ms - described.start_ms if described.end_ms else header.length_ms
    steps = round(1e3 * length_ms / (described.interval_us or np.inf))
    readings = [replace(traces, count=count) for count in (steps + 1, steps) if count > 0]
    for reading in readings:
        end = reading.first_byte + reading.trace_bytes
        if traces.traces > 1 or described is not header.descriptors[-1]:
            file.seek(end)
            fits = file.read(3) == first[:3]
        else:
            file.seek(end + header.trailer_bytes)
            fits = end + header.trailer_bytes == size or opens_a_record(file.read(BLOCK_BYTES))
        if fits:
            return reading
    if readings and traces.first_byte + readings[0].trace_bytes + _TRACE_HEADER_BYTES > size:
        raise DamageError(f"is truncated in the first trace of channel set {described.number}")
    raise DamageError(f"has traces in channel set {described.number} that are not as long as it says")


def _set_number(trace_header: bytes) -> int:
    digits = trace_header[3:4].hex()
    return int(digits) if digits.isdecimal() else int.from_bytes(trace_header[15:17])


def _trace_headers(traces: ChannelSet, described: Descriptor, header: RecordHeader) -> dict[str, Array]:
    extensions = (traces.header_bytes - _TRACE_HEADER_BYTES) // BLOCK_BYTES
    has_places = header.source is not None and extensions >= _SERCEL_LAND_EXTENSIONS
    fields = {"set": (1, "u4"), "number": (5, "u2"), "extensions": (10, "u1")}
    fields |= {"skew": (11, "u1"), "edit": (12, "u1")}
    if extensions:
        fields |= {"sensor_and_number": (41, "u4")}
    if has_places:
        fields |= {"receiver_x": (53, "f8"), "receiver_y": (61, "f8"), "receiver_elevation": (69, "f4")}
    raw = traces.headers(fields)
    if (is_stray := (raw["set"] != raw["set"][0]) | (raw["extensions"] != extensions)).any():
        raise DamageError(
            f"has no header where trace {is_stray.argmax() + 1:,} of channel set {described.number} should "
            "begin"
        )
    extension = raw.get("sensor_and_number", np.zeros(traces.traces, np.uint32))
    digits = raw["number"][:, None].astype(np.int64) >> np.array([12, 8, 4, 0]) & 15
    extended = extension & 0xFFFFFF if header.revision == 3 else 0
    columns = {
        "shot": np.full(traces.traces, header.number),
        "channel": np.where(digits.max(axis=1) > 9, extended, digits @ [1000, 100, 10, 1]),
        "cable": np.full(traces.traces, described.cable),
        "sensor": _TRACE_CODES[extension >> 24],
        "delay": described.start_ms + raw["skew"] / 256 * header.base_interval_us / 1e3,
    }
    columns["trace_code"] = np.where(np.isin(raw["edit"], _ZEROED_EDITS), _DEAD, columns["sensor"])
    if header.source is not None and has_places:
        names = ("source_x", "source_y", "source_elevation")
        columns |= {name: np.full(traces.traces, v) for name, v in zip(names, header.source, strict=True)}
        columns |= {name: values for name, values in raw.items() if name.startswith("receiver_")}
    return columns
