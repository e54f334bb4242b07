"""The number formats of SEG-Y samples and headers."""

import numpy as np

from studymodels._arrays import Array

IBM_FLOAT, IEEE_FLOAT = 1, 5
_SIGNED_3_BYTES, _UNSIGNED_3_BYTES = 7, 15
_TYPES = {
    1: "u4",
    2: "i4",
    3: "i2",
    5: "f4",
    6: "f8",
    8: "i1",
    9: "i8",
    10: "u4",
    11: "u2",
    12: "u8",
    16: "u1",
}
SAMPLE_BYTES = {code: int(kind[1]) for code, kind in _TYPES.items()} | {
    _SIGNED_3_BYTES: 3,
    _UNSIGNED_3_BYTES: 3,
}
INTEGER_FORMATS = SAMPLE_BYTES.keys() - {IBM_FLOAT, IEEE_FLOAT, 6}
HEADER_TYPES = {"int16": "i2", "int32": "i4", "float32": "f4", "ibm32": "u4"}


def decoded(raw: Array, sample_format: int, order: str) -> Array:
    """Bytes by (trace, byte) as single-precision samples."""
    if sample_format in _TYPES:
        values = raw.view(order + _TYPES[sample_format])
        with np.errstate(over="ignore", invalid="ignore"):
            return (from_ibm(values) if sample_format == IBM_FLOAT else values).astype(np.float32)
    high, middle, low = np.moveaxis(raw.reshape(len(raw), -1, 3)[..., :: 1 if order == ">" else -1], -1, 0)
    high = high.astype(np.int8) if sample_format == _SIGNED_3_BYTES else high
    return np.asarray(high * np.float32(2**16) + middle * np.float32(2**8) + low, np.float32)


def from_ibm(words: Array) -> Array:
    """A sign, an exponent of 16 less 64, and a 24-bit fraction, which single precision holds exactly."""
    words = words.astype(np.uint32)
    with np.errstate(over="ignore"):
        sizes = np.ldexp((words & 0xFFFFFF).astype(np.float32), (words >> 22 & 0x1FC).astype(np.int32) - 280)
    # Some writers store zero as a number too small for single precision, and mutes are known by their zeros.
    sizes = np.where(sizes < np.finfo(np.float32).tiny, np.float32(0), sizes)
    return np.where(words >> 31, -sizes, sizes)
