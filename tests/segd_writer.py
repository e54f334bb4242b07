"""Writes SEG-D a field and a sample at a time, from the standard's tables and not from the reader."""

import math
import struct
from dataclasses import dataclass

import numpy as np


@dataclass
class Set:
    samples: np.ndarray
    """By (trace, sample), in millivolts."""
    kind: int = 0x10
    exponent: float = 0.0
    """The descaling is 2 to this power."""
    start_ms: int = 0
    halvings: int = 0
    """Of the base sample interval."""
    extensions: int = 1
    sensor: int = 0
    cable: int = 0
    zeroed: tuple = ()
    skew: int = 0
    receivers: np.ndarray | None = None
    """Easting, northing and elevation by trace, for Sercel's second extension."""


class Block(bytearray):
    """Bytes count from 1."""

    def put(self, first, content):
        self[first - 1 : first - 1 + len(content)] = content

    def binary(self, first, last, value):
        self.put(first, int(value).to_bytes(last - first + 1, signed=value < 0))

    def decimal(self, first, last, value):
        digits = 2 * (last - first + 1)
        self.put(first, bytes.fromhex(f"{value:0{digits}}" if value < 10**digits else "f" * digits))


def record(number, sets, *, revision=2, code=8058, interval_ms=2, ends_on_a_sample=True, **general):
    """`general` may have blocks (`extended`, `external`, `skews`, `trailers`), `source` and `is_test`."""
    extended, external, skews, trailers = (
        general.get(k, 0) for k in ("extended", "external", "skews", "trailers")
    )
    source, is_new = general.get("source"), revision == 3
    extended = 32 if source else extended
    first, second, third = Block(32), Block(32), Block(32)
    first.decimal(1, 2, number)
    first.decimal(3, 4, code)
    first.put(11, bytes([0x24, (0x20 if revision else 0) + 1, 0x23, 0x10, 0x15, 0]))
    first.decimal(17, 17, 13 if source else 20)
    first.binary(23, 23, interval_ms * 16)
    first.put(26, bytes([0x2F if general.get("is_test") else 0x8F, 0xFF, 1]))
    for byte, count in zip((29, 30, 31, 32), (len(sets), skews, extended, external), strict=True):
        first.decimal(byte, byte, count)
    second.binary(1, 3, number)
    second.binary(4, 5, len(sets))
    second.binary(11, 11, revision)
    if is_new:
        for place, value in {
            (6, 8): extended,
            (9, 10): skews,
            (13, 16): trailers,
            (28, 30): external,
        }.items():
            second.binary(*place, value)
        second.binary(32, 32, 2)
        third.binary(32, 32, 3)
    else:
        for place, value in {(6, 7): extended, (8, 9): external, (13, 14): trailers, (19, 19): 2}.items():
            second.binary(*place, value)
    content = bytes(first) + bytes(second + third) * bool(revision)
    for index, own in enumerate(sets, 1):
        content += _descriptor(index, own, is_new, interval_ms / 2**own.halvings, ends_on_a_sample)
    makers = Block(32 * extended)
    if source:
        makers.put(573, struct.pack(">ddf", *source))
    content += bytes(32 * skews) + makers + b"N" * 32 * external
    for index, own in enumerate(sets, 1):
        for trace, samples in enumerate(own.samples):
            content += _trace_header(number, index, trace, own, is_new) + encoded(
                samples / 2**own.exponent, code
            )
    return content + b"T" * 32 * trailers


def _descriptor(index, own, is_new, interval_ms, ends_on_a_sample):
    block, (channels, count) = Block(96 if is_new else 32), own.samples.shape
    end_ms = own.start_ms + (count - ends_on_a_sample) * interval_ms
    block.decimal(1, 1, 1)
    if is_new:
        block.binary(2, 3, index)
        block.binary(4, 4, own.kind)
        block.put(5, struct.pack(">iiif", own.start_ms * 1000, round(end_ms * 1000), count, 2**own.exponent))
        block.binary(21, 23, channels)
        block.binary(24, 26, interval_ms * 1000)
        block.binary(28, 28, own.extensions)
        block[31], block[63], block[95] = 0x30, 0x31, 0x32
    else:
        block.decimal(2, 2, index)
        block.binary(3, 4, own.start_ms // 2)
        block.binary(5, 6, end_ms // 2)
        quarters, rest = divmod(round(abs(own.exponent) * 1024), 256)
        block.put(7, bytes([rest, quarters + 128 * (own.exponent < 0)]))
        block.decimal(9, 10, channels)
        block.put(11, bytes([own.kind, 16 * own.halvings + 3]))
        block.binary(27, 28, index)
        block.binary(29, 29, own.extensions)
    block.binary(31, 31, own.cable)
    return bytes(block)


def _trace_header(number, index, trace, own, is_new):
    block = Block(20 + 32 * own.extensions)
    block.decimal(1, 2, number)
    block.decimal(3, 3, 1)
    block.decimal(4, 4, index)
    block.decimal(5, 6, trace + 1)
    block.put(10, bytes([own.extensions, own.skew, 2 * (trace in own.zeroed)]))
    block.binary(16, 17, index)
    block.binary(18, 20, number)
    if own.extensions:
        block.binary(41, 41, own.sensor)
        block.binary(*((45, 48) if is_new else (28, 30)), own.samples.shape[1])
    if is_new:
        block.binary(42, 44, trace + 1)
        block.binary(52, 52, 0x40)
    if own.receivers is not None:
        block.put(53, struct.pack(">ddf", *own.receivers[trace]))
    return bytes(block)


def encoded(samples, code):
    if code in (8058, 8080):
        return samples.astype(">f4" if code == 8058 else ">f8").tobytes()
    if code in (8036, 8038):
        return b"".join(round(value).to_bytes(3 if code == 8036 else 4, signed=True) for value in samples)
    if code == 8015:
        words = [_gain_ranged(value, 2, 15, True) for value in [*samples, *[0] * (-len(samples) % 4)]]
        return b"".join(
            bytes.fromhex("".join(f"{exponent:x}" for _, exponent, _ in words[at : at + 4]))
            + b"".join((sign << 15 | fraction).to_bytes(2) for sign, _, fraction in words[at : at + 4])
            for at in range(0, len(words), 4)
        )
    size, base, bits = {
        8022: (1, 4, 4),
        8024: (2, 4, 12),
        8042: (1, 16, 5),
        8044: (2, 16, 13),
        8048: (4, 16, 24),
    }[code]
    words = [_gain_ranged(value, base, bits, base == 4) for value in samples]
    excess = 64 * (code == 8048)
    return b"".join((s << 8 * size - 1 | e + excess << bits | f).to_bytes(size) for s, e, f in words)


def _gain_ranged(value, base, bits, is_complemented):
    exponent = 0
    while abs(value) >= base**exponent:
        exponent += 1
    fraction = math.floor(abs(value) / base**exponent * 2**bits)
    is_negative = bool(value < 0 and fraction)
    return int(is_negative), exponent, 2**bits - 1 - fraction if is_negative and is_complemented else fraction
