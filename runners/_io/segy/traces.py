"""The trace headers of a file in SI units: when each trace starts, and where it was recorded."""

from dataclasses import dataclass, field

import numpy as np

from runners._io.remarks import Remarks
from runners._io.segy.decoding import IBM_FLOAT
from runners._io.segy.file import SegyFile
from runners._io.segy.header_fields import read_fields
from runners._io.segy.options import SegyOptions
from runners._io.segy.stamp import FINE_OFFSET_BYTE, FINE_OFFSET_SCALE
from runners._io.segy.trace_kinds import DEPTH_CODE, trace_gains, wanted_traces
from runners._io.tables.units import FOOT, unit_named
from studymodels._arrays import Array

_FIXED_FIELDS = {
    "trace_code": (29, "i2"),
    "receiver_elevation": (41, "i4"),
    "source_elevation": (45, "i4"),
    "source_depth": (49, "i4"),
    "elevation_scalar": (69, "i2"),
    "scalar": (71, "i2"),
    "coordinate_unit": (89, "i2"),
    "applied_static": (103, "i2"),
    "lag": (105, "i2"),
    "delay": (109, "i2"),
    "count": (115, "u2"),
    "weight": (169, "i2"),
    "interval": (117, "u2"),
    "time_scalar": (215, "i2"),
    "fine_offset": (FINE_OFFSET_BYTE, "i4"),
}
_POINTS = {"source": "source_", "receiver": "receiver_", "cdp": ""}
_HEIGHTS = ("receiver_elevation", "source_elevation", "source_depth")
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
    gain: Array | None = None
    """What multiplies each trace's samples, if anything."""
    is_depth: bool = False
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
    heights: dict[str, Array] = field(default_factory=dict)
    """Of `receiver_elevation`, `source_elevation` and `source_depth`, in metres."""
    applied_static: Array | None = None
    """The static that the headers say was applied to each trace, in their own unit, if any was."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        self.notes.append(f"{self.file.key}: {sentence}")

    def warn(self, sentence: str) -> None:
        self.warnings.append(f"{self.file.key}: {sentence}")


def read_traces(file: SegyFile, options: SegyOptions) -> Traces:
    raw, notes = read_fields(file, options, _FIXED_FIELDS)
    traces, remarks = Traces(file, np.arange(file.traces)), Remarks(notes)
    if not (kept := wanted_traces(file, raw["trace_code"], options.component, remarks)).all():
        traces.place, raw = traces.place[kept], {name: values[kept] for name, values in raw.items()}
    traces.gain = trace_gains(file, raw["weight"], remarks)
    for say, sentences in ((traces.note, remarks.notes), (traces.warn, remarks.warnings)):
        for sentence in sentences:
            say(sentence)
    is_coded_depth = np.mean(raw["trace_code"] == DEPTH_CODE) > 0.5
    traces.is_depth = file.stamp.domain == "depth" if file.stamp else bool(is_coded_depth)
    traces.step = _step(traces, raw["interval"], options)
    traces.start = _starts(traces, raw, options)
    traces.metres = _metres(traces, options)
    traces.offset_header = _offset_header(file, raw) * options.offset_scale
    names = ("cdp", "shot", "inline", "crossline")
    traces.numbers = {name: raw[name] for name in names if name in raw and raw[name].any()}
    traces.points = _points(traces, raw, options)
    traces.heights = {
        name: _scaled(raw[name], raw["elevation_scalar"]) * traces.metres
        for name in _HEIGHTS
        if raw[name].any()
    }
    traces.applied_static = raw["applied_static"] if raw["applied_static"].any() else None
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
    per_unit = 1e3 if traces.is_depth else 1e6
    if file.stamp and abs(file.stamp.step * per_unit - interval) <= 0.5:
        return file.stamp.step
    return interval / per_unit


def _starts(traces: Traces, raw: dict[str, Array], options: SegyOptions) -> Array:
    file = traces.file
    if options.start_ms is not None:
        return np.full(len(traces.place), options.start_ms / 1e3)
    per_unit = 1 if traces.is_depth else 1e3
    scalar = np.where(np.isin(np.abs(raw["time_scalar"]), _SCALARS), raw["time_scalar"], 1)
    if not file.revision:
        if not file.is_su and np.any((scalar != 1) & (raw["delay"] != 0)):
            traces.note(
                "it is revision 0, in which byte 215 is free for any use, so that does not scale its delay."
            )
        scalar = np.ones(1, int)
    delay = _scaled(_delays(traces, raw), scalar)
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


def _delays(traces: Traces, raw: dict[str, Array]) -> Array:
    delay, lag, file = raw["delay"], raw["lag"], traces.file
    is_sound = (raw["count"] == 0) & (raw["interval"] == 0) | (raw["interval"] == round(file.interval_us))
    if (
        np.ptp(delay.astype(int))
        and is_sound.any()
        and not is_sound.all()
        and len(np.unique(delay[is_sound])) == 1
    ):
        start = int(delay[is_sound][0])
        traces.warn(
            f"{np.sum(~is_sound):,} trace headers look corrupt, so every trace starts at {start} ms, as the "
            "others do."
        )
        return np.full(len(delay), start)
    if delay.any() or not lag[0] or np.any(lag != lag[0]):
        return delay
    cure = "data.start_ms sets the time of the first sample."
    # In a field record it is the instrument's lag. Workstations keep the start there, with either sign.
    if "receiver_x" in raw and np.any(raw["receiver_x"] != raw["source_x"]) and raw["receiver_x"].any():
        traces.warn(f"byte 105 gives a lag of {lag[0]} ms, which is not applied to field records. {cure}")
        return delay
    traces.warn(
        f"byte 109 has no delay, so the traces are taken to start at the {abs(int(lag[0]))} ms of byte 105. "
        f"{cure}"
    )
    return np.abs(lag.astype(int))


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
    return _exact(raw, "offset", raw["offset"].astype(float))


def _exact(raw: dict[str, Array], name: str, plain: Array) -> Array:
    exact = raw.get(f"exact_{name}")
    return plain if exact is None else np.where(np.isfinite(exact) & (exact != 0), exact, plain)


def _scaled(values: Array, scalar: Array) -> Array:
    """A positive scalar multiplies, a negative one divides, and 0 means 1."""
    size = np.maximum(np.abs(scalar.astype(float)), 1)
    return np.where(scalar < 0, values / size, values * size)


def _points(traces: Traces, raw: dict[str, Array], options: SegyOptions) -> dict[str, Array]:
    points: dict[str, Array] = {}
    for name, prefix in _POINTS.items():
        point = np.asarray(raw.get(f"{prefix}x", 0) + 1j * raw.get(f"{prefix}y", 0))
        if np.any(point):
            point = point * scale if (scale := options.coordinate_scale) else _scaled(point, raw["scalar"])
        if f"exact_{prefix}x" in raw:
            point = _exact(raw, f"{prefix}x", point.real) + 1j * _exact(raw, f"{prefix}y", point.imag)
        if np.any(point):
            points[name] = point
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
