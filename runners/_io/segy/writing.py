"""Writing gathers and volumes as SEG-Y revision 1, a batch at a time."""

from collections.abc import Iterable
from pathlib import Path
from typing import Self

import numpy as np

from runners._io.segy.decoding import IEEE_FLOAT
from runners._io.segy.layout import TRACE_HEADER_BYTES
from runners._io.segy.stamp import FINE_OFFSET_BYTE, FINE_OFFSET_SCALE, Stamp, textual_header
from runners._io.segy.usual_fields import USUAL_FIELDS
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels.forward import Gathers

_UNWRITTEN = ("_datum", "_water_depth", "_uphole", "_static")
_OWN_FIELDS = {
    "in_line": (1, "i4"),
    "in_file": (5, "i4"),
    "in_gather": (25, "i4"),
    "count": (115, "u2"),
    "interval": (117, "u2"),
    "time_scalar": (215, "i2"),
    "fine_offset": (FINE_OFFSET_BYTE, "i4"),
}
_FIELDS = {
    name: place
    for name, place in sorted((USUAL_FIELDS | _OWN_FIELDS).items(), key=lambda field: field[1])
    if not name.endswith(_UNWRITTEN)
}
_HEIGHTS = ("receiver_elevation", "source_elevation", "source_depth")
_SORTING_CODES = {"shot": 5, "offset": 2, "angle": 2, "stack": 4}
_MAX_UNSIGNED, _MAX_SHORT, _MAX_INTEGER = 2**16 - 1, 2**15 - 1, 2**31 - 1


def write_segy(path: Path, batches: Iterable[Gathers], description: str) -> None:
    with SegyWriter(path, description) as writer:
        for gathers in batches:
            writer.write(gathers)


class SegyWriter:
    """A context manager, to fill several files in one pass. Traces that only pad a gather are left out."""

    def __init__(self, path: Path, description: str) -> None:
        self._path, self._description = path, description
        self._shape: tuple[Stamp, int] | None = None
        self._gathers = self._traces = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type | None, *_: object) -> None:
        if error_type is None and not self._traces:
            raise ValueError(f"no traces were given for {self._path}")

    def write(self, gathers: Gathers) -> None:
        stamp = Stamp(gathers.kind, gathers.domain, float(gathers.start), float(gathers.step))
        count = gathers.samples.shape[2]
        interval = _interval(stamp, count)
        if self._shape is None:
            self._shape = stamp, count
            self._start_file(stamp, count, interval, gathers.samples.shape[1])
        elif self._shape != (stamp, count):
            raise ValueError(f"the batches for {self._path} differ: {self._shape} and {(stamp, count)}")
        live = gathers.live
        block = np.zeros(live.sum(), _record(count))
        block["samples"] = gathers.samples[live]
        block["in_line"] = block["in_file"] = self._traces + 1 + np.arange(len(block))
        block["trace_code"] = block["coordinate_unit"] = 1
        block["count"], block["interval"] = count, interval
        block["delay"], block["time_scalar"] = _delay(stamp)
        for name, values in _geometry(gathers, self._gathers).items():
            block[name] = np.rint(values)
        # segyio sets headers one field and one trace at a time, which is a hundred times slower.
        with self._path.open("ab") as file:
            file.write(block.data)
        self._gathers += len(gathers)
        self._traces += len(block)

    def _start_file(self, stamp: Stamp, count: int, interval: int, fold: int) -> None:
        import segyio

        spec = segyio.spec()
        spec.format, spec.samples, spec.tracecount = IEEE_FLOAT, np.arange(count), 1
        field = segyio.BinField
        with segyio.create(self._path, spec) as file:
            file.text[0] = textual_header(stamp, self._description)
            file.bin.update(
                {
                    field.Traces: min(fold, _MAX_SHORT),
                    field.AuxTraces: 0,
                    field.Interval: interval,
                    field.IntervalOriginal: interval,
                    field.EnsembleFold: min(fold, _MAX_SHORT),
                    field.SortingCode: _SORTING_CODES[stamp.kind],
                    field.MeasurementSystem: 1,
                    field.SEGYRevision: 1,
                    field.TraceFlag: 1,
                }
            )


def _record(count: int) -> np.dtype:
    return np.dtype(
        {
            "names": [*_FIELDS, "samples"],
            "offsets": [*(byte - 1 for byte, _ in _FIELDS.values()), TRACE_HEADER_BYTES],
            "formats": [*(f">{code}" for _, code in _FIELDS.values()), (">f4", (count,))],
        }
    )


def _interval(stamp: Stamp, count: int) -> int:
    """In microseconds or millimetres."""
    per_unit, unit = (1e6, "s") if stamp.domain == "time" else (1e3, "m")
    interval = round(stamp.step * per_unit)
    if count > _MAX_UNSIGNED or not 1 <= interval <= _MAX_UNSIGNED:
        raise InputError(
            f"SEG-Y cannot hold traces of {count:,} samples every {stamp.step:g} {unit}: its limits are "
            f"{_MAX_UNSIGNED:,} samples, and intervals from {1 / per_unit:g} to {_MAX_UNSIGNED / per_unit:g} "
            f"{unit}. Change the sample interval or the length of the traces."
        )
    return interval


def _delay(stamp: Stamp) -> tuple[int, int]:
    """The start in milliseconds or metres, and its scalar: 1 if possible, since many programs ignore it."""
    start = stamp.start * (1e3 if stamp.domain == "time" else 1)
    fitting = [factor for factor in (1, 10, 100, 1000) if abs(start * factor) <= _MAX_SHORT]
    if not fitting:
        scalar = next((s for s in (10, 100, 1000) if abs(start) <= s * _MAX_SHORT), 10_000)
        return round(start / scalar), scalar
    factor = next((f for f in fitting if abs(start * f - round(start * f)) < 1e-6), fitting[-1])
    return round(start * factor), 1 if factor == 1 else -factor


def _geometry(gathers: Gathers, written: int) -> dict[str, Array]:
    """Header values for the live traces. A 2-D line is inline 1, so that programs can open it as a cube."""
    live = gathers.live

    def by_trace(values: Array) -> Array:
        values = np.asarray(values, float)
        return np.nan_to_num(np.broadcast_to(values.reshape(len(live), -1), live.shape)[live])

    given = {name: by_trace(values) for name, values in gathers.headers.items() if name in _FIELDS}
    number = by_trace(written + 1 + np.arange(len(live)))
    in_gather = by_trace(np.cumsum(live, axis=1))
    coordinate = gathers.coordinate[live]
    x, y = by_trace(gathers.x), by_trace(np.zeros(len(live)) if gathers.y is None else gathers.y)
    offset = coordinate if gathers.kind in ("offset", "shot") else 0 * coordinate
    source_x = x if gathers.kind == "shot" else x - offset / 2
    points = {"source_x": source_x, "source_y": y, "receiver_x": source_x + offset, "receiver_y": y}
    points = {name: given.get(name, values) for name, values in points.items()}
    if gathers.kind == "shot":
        x, y = ((points[f"source_{axis}"] + points[f"receiver_{axis}"]) / 2 for axis in "xy")
        numbers = {"shot": number, "channel": in_gather}
    else:
        cdp = given.get("cdp", number)
        numbers = {"cdp": cdp, "in_gather": in_gather, "inline": np.ones(len(cdp)), "crossline": cdp}
    points |= {"x": x, "y": y}
    largest = max(np.abs(values).max(initial=0) for values in points.values())
    factor = next((factor for factor in (100, 10) if largest * factor < _MAX_INTEGER), 1)
    heights = {
        name: np.clip(100 * given[name], -_MAX_INTEGER, _MAX_INTEGER) for name in _HEIGHTS if name in given
    }
    return {
        **numbers,
        **(heights and heights | {"elevation_scalar": np.array(-100)}),
        **{name: given[name] for name in ("cdp", "shot", "inline", "crossline") if name in given},
        **{name: values * factor for name, values in points.items()},
        "scalar": np.array(-factor if factor > 1 else 1),
        "offset": coordinate,
        "fine_offset": coordinate * FINE_OFFSET_SCALE,
    }
