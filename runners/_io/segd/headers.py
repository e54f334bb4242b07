"""The headers that open a SEG-D record, in revisions 0 to 3. Bytes count from 1, as in the standard."""

import math
import struct
from dataclasses import dataclass
from typing import BinaryIO

from runners._io.segd.samples import SAMPLE_BITS

BLOCK_BYTES = 32
_LABEL_BYTES = 128
_SEISMIC_CHANNEL = 0x10
_TEST_RECORDS = (2, 4, 6)
_MULTIPLEXED = {code - 8000 for code in SAMPLE_BITS}
_SERCEL, _SERCEL_LAND_BLOCKS = 0x13, 32


class DamageError(Exception):
    """Why a record cannot be read, as the end of a sentence about it."""


@dataclass(frozen=True)
class Descriptor:
    """Of one channel set."""

    number: int
    channels: int
    is_seismic: bool
    start_ms: float
    end_ms: float
    interval_us: float
    count: int
    """Of samples; 0 before revision 3, which is the first to state it here."""
    descale: float
    """Millivolts in a unit of the samples."""
    cable: int


@dataclass(frozen=True)
class RecordHeader:
    number: int
    revision: int
    sample_format: int
    is_test: bool
    phase_deg: int
    """Of the recording system, by its own polarity test."""
    base_interval_us: float
    length_ms: float
    descriptors: list[Descriptor]
    """Of the sets that have channels."""
    first_trace_byte: int
    trailer_bytes: int
    source: tuple[float, float, float] | None
    """Easting, northing and elevation, where Sercel's land systems write them."""


def first_record_byte(head: bytes) -> int | None:
    """Where the records of a SEG-D file begin, after any storage unit label. None for another format."""
    start = _LABEL_BYTES if head[4:6] == b"SD" and head[7:8] == b"." else 0
    return start if opens_a_record(head[start : start + BLOCK_BYTES]) else None


def opens_a_record(block: bytes) -> bool:
    """SEG-D has no signature, but no SEG-Y or SU file has a format code, scan types and channel sets here."""
    code = block[2:4].hex()
    if len(block) < BLOCK_BYTES or not code.isdecimal() or not block[27:28].hex().isdecimal():
        return False
    is_known = int(code) // 1000 in (8, 9) or int(code) in _MULTIPLEXED
    has_number = block[:2].hex().isdecimal() or block[:2] == b"\xff\xff"
    return is_known and has_number and block[27] > 0 and block[28] > 0


def read_header(file: BinaryIO, start: int, size: int) -> RecordHeader:
    """Of the record at byte `start` of a file of `size` bytes."""

    def blocks(count: int) -> bytes:
        if file.tell() + count * BLOCK_BYTES > size:
            raise DamageError("is truncated in its headers")
        return file.read(count * BLOCK_BYTES)

    file.seek(start)
    first = blocks(1)
    sample_format, more = _sample_format(first), first[11] >> 4
    second = blocks(1) if more else bytes(BLOCK_BYTES)
    revision = second[10]
    if revision > 3:
        raise DamageError(f"claims revision {revision} of SEG-D, and the last is 3")
    is_new = revision == 3
    if is_new and more == 15:
        more = _binary(second, 23, 24)
    blocks(max(more - 1, 0))
    if _decimal(first, 28, 28, 0) != 1:
        raise DamageError("changes its channel sets during the record, which is not read")
    sets = _decimal(first, 29, 29, _binary(second, 4, 5))
    described = [_new_set(blocks(3)) if is_new else _old_set(blocks(1), first[22]) for _ in range(sets)]
    blocks(_decimal(first, 30, 30, _binary(second, 9, 10)))
    extended = _decimal(first, 31, 31, _binary(second, 6, 8 if is_new else 7))
    external = _decimal(first, 32, 32, _binary(second, 28, 30) if is_new else _binary(second, 8, 9))
    first_trace_byte = file.tell() + (extended + external) * BLOCK_BYTES
    is_sercel_land = first[16] == _SERCEL and extended == _SERCEL_LAND_BLOCKS and not is_new
    length = first[25:27].hex()[1:]
    return RecordHeader(
        number=_decimal(first, 1, 2, _binary(second, 1, 3)),
        revision=revision,
        sample_format=sample_format,
        is_test=first[25] >> 4 in _TEST_RECORDS,
        phase_deg=45 * (first[23] // 16 - 1) if 1 <= first[23] // 16 <= 8 else 0,
        base_interval_us=_binary(second, 25, 27) if is_new and first[22] == 0xFF else first[22] * 62.5,
        length_ms=int(length) * 102.4 if length.isdecimal() else _binary(second, 15, 17),
        descriptors=[own for own in described if own.channels],
        first_trace_byte=first_trace_byte,
        trailer_bytes=BLOCK_BYTES * _binary(second, 13, 16 if is_new else 14),
        source=struct.unpack_from(">ddf", blocks(extended), 572) if is_sercel_land else None,
    )


def _sample_format(first: bytes) -> int:
    code = int(first[2:4].hex())
    if code in _MULTIPLEXED:
        raise DamageError(f"is multiplexed (format {code:04}), and only demultiplexed SEG-D is read")
    if code not in SAMPLE_BITS:
        raise DamageError(
            f"has samples in format {code}, and those read are {', '.join(map(str, SAMPLE_BITS))}"
        )
    return code


def _old_set(block: bytes, base_interval: int) -> Descriptor:
    """The descaling is a power of 2, whose exponent is a sign and a magnitude with its low byte first."""
    exponent = ((block[7] & 0x7F) * 256 + block[6]) / 1024
    return Descriptor(
        number=_decimal(block, 2, 2, _binary(block, 27, 28)),
        channels=_decimal(block, 9, 10, 0),
        is_seismic=block[10] & 0xF0 == _SEISMIC_CHANNEL,
        start_ms=2.0 * _binary(block, 3, 4),
        end_ms=2.0 * _binary(block, 5, 6),
        interval_us=base_interval * 62.5 / 2 ** (block[11] >> 4),
        count=0,
        descale=2.0 ** (-exponent if block[7] & 0x80 else exponent),
        cable=block[30],
    )


def _new_set(block: bytes) -> Descriptor:
    start_us, end_us, count, descale = struct.unpack_from(">iiIf", block, 4)
    is_seismic = block[3] == _SEISMIC_CHANNEL
    if is_seismic and not math.isfinite(descale):
        raise DamageError("has a descaling factor that is not a number")
    return Descriptor(
        number=_binary(block, 2, 3),
        channels=_binary(block, 21, 23),
        is_seismic=is_seismic,
        start_ms=start_us / 1e3,
        end_ms=end_us / 1e3,
        interval_us=_binary(block, 24, 26),
        count=count,
        descale=descale or 1.0,
        cable=block[30],
    )


def _binary(block: bytes, first: int, last: int) -> int:
    return int.from_bytes(block[first - 1 : last])


def _decimal(block: bytes, first: int, last: int, overflow: int) -> int:
    """Two digits in a byte. All ones mean that the number is too large, and stands elsewhere in binary."""
    digits = block[first - 1 : last].hex()
    if digits.isdecimal():
        return int(digits)
    if digits.strip("f"):
        raise DamageError(f"has {digits.upper()} in a header, where decimal digits belong")
    return overflow
