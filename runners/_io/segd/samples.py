"""The number formats of demultiplexed SEG-D samples."""

import numpy as np

from runners._io.segy.decoding import IBM_FLOAT, IEEE_FLOAT, decoded
from studymodels._arrays import Array

_PACKED_20_BITS = 8015
SAMPLE_BITS = {
    _PACKED_20_BITS: 20,
    8022: 8,
    8024: 16,
    8036: 24,
    8038: 32,
    8042: 8,
    8044: 16,
    8048: 32,
    8058: 32,
    8080: 64,
}
_AS_IN_SEGY = {8036: 7, 8038: 2, 8048: IBM_FLOAT, 8058: IEEE_FLOAT, 8080: 6}
_QUATERNARY = (8022, 8024)


def stored_bytes(sample_format: int, count: int) -> int:
    """Of a trace's samples. 20-bit samples come in whole groups of four."""
    padding = -count % 4 if sample_format == _PACKED_20_BITS else 0
    return (count + padding) * SAMPLE_BITS[sample_format] // 8


def decoded_samples(raw: Array, sample_format: int) -> Array:
    """Bytes by (trace, byte) as single-precision samples, before descaling."""
    if sample_format in _AS_IN_SEGY:
        return decoded(raw, _AS_IN_SEGY[sample_format], ">")
    if sample_format == _PACKED_20_BITS:
        return _from_groups_of_four(raw)
    return _from_gain_ranged(raw, SAMPLE_BITS[sample_format], is_quaternary=sample_format in _QUATERNARY)


def _from_groups_of_four(raw: Array) -> Array:
    """A word of four exponents of 2, and then four fractions in one's complement."""
    words = raw.view(">i2").reshape(len(raw), -1, 5).astype(np.int32)
    exponent, fraction = words[..., :1] >> np.array([12, 8, 4, 0], np.int32) & 15, words[..., 1:]
    return np.ldexp((fraction + (fraction < 0)).astype(np.float32), exponent - 15).reshape(len(raw), -1)


def _from_gain_ranged(raw: Array, bits: int, *, is_quaternary: bool) -> Array:
    """A sign, an exponent and a fraction. With an exponent of 4 the fraction is in one's complement, and
    with one of 16 it is a magnitude."""
    words = raw.view(f">u{bits // 8}").astype(np.int32)
    exponent_bits, doublings = (3, 2) if is_quaternary else (2, 4)
    fraction_bits = bits - 1 - exponent_bits
    all_ones, is_negative = 2**fraction_bits - 1, words >> (bits - 1) == 1
    fraction, exponent = words & all_ones, words >> fraction_bits & (2**exponent_bits - 1)
    signed = np.where(is_negative, fraction - all_ones if is_quaternary else -fraction, fraction)
    return np.ldexp(signed.astype(np.float32), doublings * exponent - fraction_bits)
