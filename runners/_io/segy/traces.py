"""The trace headers of a file in SI units: when each trace starts, and where it was recorded."""

from dataclasses import dataclass, field

import numpy as np

from runners._io.segy.file import IBM_FLOAT, SegyFile
from runners._io.segy.options import SegyOptions
from runners._io.segy.stamp import FINE_OFFSET_BYTE, FINE_OFFSET_SCALE
from runners._io.tables.units import FOOT, unit_named
from studymodels._arrays import Array

_FIXED_FIELDS = {
    "trace_code": (29, "i2"),
    "scalar": (71, "i2"),
    "coordinate_unit": (89, "i2"),
    "delay": (109, "i2"),
    "interval": (117, "u2"),
    "time_scalar": (215, "i2"),
    "fine_offset": (FINE_OFFSET_BYTE, "i4"),
}
# SU keeps its own floats in these bytes.
_REVISION_1_BYTES = {"x": 181, "y": 185, "inline": 189, "crossline": 193}
_POINTS = {"source": "source_", "receiver": "receiver_", "cdp": ""}
_SCALARS = (10, 100, 1000, 10_000)
_ARC_SECONDS, _DEGREES, _DEGREES_MINUTES_SECONDS = 2, 3, 4
_METRES_PER_DEGREE = 111_195.0
_MAX_COORDINATE = 5e8
_PROBED_TRACES = 64


@dataclass
class Traces:
    """Arrays over the live traces. A header that is zero throughout is left out of `numbers` and `points`."""

    file: SegyFile
    place: Array
    """Each trace's number in the file, from 0."""
    step: float = 0.0
    start: Array = field(default_factory=lambda: np.zeros(0))
    offset_header: Array = field(default_factory=lambda: np.zeros(0))
    """Scaled, but in the file's own unit, since it may hold angles."""
    metres: float = 1.0
    """The file's unit of length."""
    numbers: dict[str, Array] = field(default_factory=dict)
    """Of `cdp`, `shot`, `inline` and `crossline`."""
    points: dict[str, Array] = field(default_factory=dict)
    """Of `source`, `receiver` and `cdp`: easting + i·northing, in metres."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        self.notes.append(f"{self.file.key}: {sentence}")

    def warn(self, sentence: str) -> None:
        self.warnings.append(f"{self.file.key}: {sentence}")


def read_traces(file: SegyFile, options: SegyOptions) -> Traces:
    places = {
        name: byte or (None if file.is_su else _REVISION_1_BYTES[name]) for name, byte in options.header_bytes
    }
    raw = file.headers(_FIXED_FIELDS | {name: (byte, "i4") for name, byte in places.items() if byte})
    traces = Traces(file, np.arange(file.traces))
    # Codes 2 to 10 are dead, dummy and auxiliary traces. A file that has only those has merely misused the
    # code.
    unused = (raw["trace_code"] >= 2) & (raw["trace_code"] <= 10)
    if unused.any() and not unused.all():
        traces.note(f"{unused.sum():,} dead or auxiliary traces were left out.")
        traces.place, raw = traces.place[~unused], {name: values[~unused] for name, values in raw.items()}
    traces.step = _step(traces, raw["interval"], options)
    traces.start = _starts(traces, raw, options)
    traces.metres = _metres(traces, options)
    traces.offset_header = _offset_header(file, raw) * options.offset_scale
    names = ("cdp", "shot", "inline", "crossline")
    traces.numbers = {name: raw[name] for name in names if name in raw and raw[name].any()}
    traces.points = _points(traces, raw, options)
    _probe_samples(traces)
    return traces


def _step(traces: Traces, by_trace: Array, options: SegyOptions) -> float:
    if options.interval_ms:
        return options.interval_ms / 1e3
    file, stated = traces.file, np.unique(by_trace[by_trace > 0])
    in_binary, in_trace = file.interval_us, float(stated[0]) if len(stated) == 1 else 0
    if not in_binary and not in_trace:
        found = f"{len(stated):,} different sample intervals" if len(stated) else "no sample interval"
        raise file.error(f"gives {found} in its headers. Set data.interval_ms.")
    # Past 32,767 µs a number may be a negative one, so the other header is the likelier.
    interval = in_trace if not in_binary or in_binary >= 2**15 > in_trace > 0 else in_binary
    if in_binary and np.any(np.abs(stated - in_binary) >= 1):
        traces.warn(
            f"the sample interval is {in_binary:g} µs in the binary header but "
            f"{stated[np.argmax(np.abs(stated - in_binary))]} µs in a trace header. {interval:g} µs is used; "
            "if that is wrong, set data.interval_ms."
        )
    per_unit = 1e3 if file.stamp and file.stamp.domain == "depth" else 1e6
    if file.stamp and abs(file.stamp.step * per_unit - interval) <= 0.5:
        return file.stamp.step
    return interval / per_unit


def _starts(traces: Traces, raw: dict[str, Array], options: SegyOptions) -> Array:
    file = traces.file
    if options.start_ms is not None:
        return np.full(len(traces.place), options.start_ms / 1e3)
    per_unit = 1 if file.stamp and file.stamp.domain == "depth" else 1e3
    # Before revision 1 the scalar's bytes were free for any use.
    scalar = np.where(np.isin(np.abs(raw["time_scalar"]), _SCALARS) & (not file.is_su), raw["time_scalar"], 1)
    delay = _scaled(raw["delay"], scalar)
    if np.ptp(delay) > 0 and (
        np.ptp(raw["interval"]) > 0 or np.ptp(delay) > 1e4 + 4e3 * file.count * traces.step
    ):
        raise file.error(
            f"has delays from {delay.min():g} to {delay.max():g} ms in trace headers that look corrupt. "
            "Set data.start_ms to the time of the first sample."
        )
    if file.stamp and np.all(np.abs(file.stamp.start * per_unit - delay) <= 0.5 * np.maximum(scalar, 1)):
        return np.full(len(delay), file.stamp.start)
    return delay / per_unit


def _metres(traces: Traces, options: SegyOptions) -> float:
    if options.length_unit:
        return float(unit_named(options.length_unit).to_si(np.ones(1))[0])
    if traces.file.in_feet:
        traces.note("the binary header says that lengths are in feet; they were converted to metres.")
    return FOOT if traces.file.in_feet else 1.0


def _offset_header(file: SegyFile, raw: dict[str, Array]) -> Array:
    if file.stamp:
        fine = raw["fine_offset"] / FINE_OFFSET_SCALE
        # Another program may have changed the offsets and kept the textual header.
        if np.all(np.abs(fine - raw["offset"]) <= 0.501):
            return fine
    return raw["offset"].astype(float)


def _scaled(values: Array, scalar: Array) -> Array:
    """A positive scalar multiplies, a negative one divides, and 0 means 1."""
    size = np.maximum(np.abs(scalar.astype(float)), 1)
    return np.where(scalar < 0, values / size, values * size)


def _points(traces: Traces, raw: dict[str, Array], options: SegyOptions) -> dict[str, Array]:
    points: dict[str, Array] = {}
    for name, prefix in _POINTS.items():
        point = np.asarray(raw.get(f"{prefix}x", 0) + 1j * raw.get(f"{prefix}y", 0))
        if np.any(point):
            scale = options.coordinate_scale
            points[name] = point * scale if scale else _scaled(point, raw["scalar"])
    if points and (largest := max(np.abs(point).max() for point in points.values())) > _MAX_COORDINATE:
        traces.warn(
            f"coordinates of up to {largest:.3g} cannot be right, and are ignored. "
            "Set data.coordinate_scale or data.header_bytes."
        )
        return {}
    unit = int(raw["coordinate_unit"][0])
    if points and unit in (_ARC_SECONDS, _DEGREES, _DEGREES_MINUTES_SECONDS) and not options.length_unit:
        degrees = {name: _degrees(p.real, unit) + 1j * _degrees(p.imag, unit) for name, p in points.items()}
        on_earth = all(np.abs(p.real).max() <= 360 and np.abs(p.imag).max() <= 90 for p in degrees.values())
        if on_earth and not _spans_offsets(traces, points):
            traces.note(
                "longitudes and latitudes were converted to metres east and north of the first trace. "
                "If they are lengths, set data.length_unit."
            )
            origin = next(iter(degrees.values()))[0]
            return {name: _local_metres(point - origin, origin.imag) for name, point in degrees.items()}
        traces.note("the coordinates are labelled as geographic but cannot be, so they are taken as lengths.")
    return {name: point * traces.metres for name, point in points.items()}


def _degrees(values: Array, unit: int) -> Array:
    if unit == _DEGREES_MINUTES_SECONDS:
        size = np.abs(values)
        return np.sign(values) * (size // 10_000 + size // 100 % 100 / 60 + size % 100 / 3600)
    return values / 3600 if unit == _ARC_SECONDS else values


def _local_metres(degrees: Array, latitude: float) -> Array:
    east = ((degrees.real + 180) % 360 - 180) * np.cos(np.radians(latitude))
    return (east + 1j * degrees.imag) * _METRES_PER_DEGREE


def _spans_offsets(traces: Traces, points: dict[str, Array]) -> bool:
    if not {"source", "receiver"} <= points.keys() or np.abs(traces.offset_header).max() < 10:
        return False
    distance = np.abs(points["receiver"] - points["source"])
    return bool(np.allclose(distance, np.abs(traces.offset_header), rtol=0.1, atol=2))


def _probe_samples(traces: Traces) -> None:
    """Look at a few traces across the file, so that a bad one is known before any computing."""
    file = traces.file
    count = min(_PROBED_TRACES, max(1, 2**22 // file.count))
    probed = np.unique(traces.place[np.linspace(0, len(traces.place) - 1, count).astype(int)])
    if not np.isfinite(file.samples(probed)).all():
        traces.warn("some samples are not finite numbers; they are treated as muted.")
    if file.sample_format == IBM_FLOAT:
        # An IBM float's fraction does not begin with a zero digit; one IEEE float in sixteen does.
        fractions = file.words(probed) & 0xFFFFFF
        fractions = fractions[fractions > 0]
        if len(fractions) > 200 and 0.03 < np.mean(fractions < 0x100000) < 0.15:
            traces.warn(
                "the samples are labelled as IBM floats but look like IEEE ones, which would distort every "
                "amplitude. If they are, set bytes 3225-3226 of the file to 5."
            )
