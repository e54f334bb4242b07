"""Opening a SEG-Y or SU file as a `Seismic`: its headers are read, checked and sorted, and no more."""

from pathlib import Path
from typing import Literal

import numpy as np

from runners._io.segy.file import SegyFile, inspect
from runners._io.segy.line_search import find_lines
from runners._io.segy.options import SegyOptions
from runners._io.segy.seismic import Kind, Seismic
from runners._io.segy.sorting import by_midpoint, by_position, by_shot, group, midpoints
from runners._io.segy.traces import Traces, read_traces
from studymodels._arrays import Array

Sorting = Literal["cdp", "shot", "stack"]
MAX_GATHER_SAMPLES = 2**28
_MAX_OFFSET_M = 200_000
_MAX_GUESSED_ANGLE = 70
_MOST_NUMBERED_STACKS = 8
_ASSUMED_SPACING_M = 25.0


def open_seismic(path: Path, key: str, options: SegyOptions, by: Sorting | None) -> Seismic:
    """Index the file that the config key `key` names. With no sorting, its offsets say whether it is a
    stack."""
    return index_seismic(inspect(path, key), options, by)


def index_seismic(file: SegyFile, options: SegyOptions, by: Sorting | None) -> Seismic:
    traces = read_traces(file, options)
    if by is None:
        surveyed = _surveyed_offsets(traces)
        by = "cdp" if np.ptp(traces.offset_header) or (surveyed is not None and np.ptp(surveyed)) else "stack"
    kind, coordinate = _coordinate(traces, options, by)
    if by == "stack" or (by == "cdp" and not options.bin_m):
        find_lines(traces, is_stack=by == "stack")
    if by == "stack":
        gather, numbers = by_position(traces)
        point = traces.points.get("cdp", midpoints(traces, is_stack=True))
    elif by == "shot":
        gather, numbers = by_shot(traces)
        point = traces.points.get("source")
    else:
        gather, numbers, point = by_midpoint(traces, options)
        if point is None:
            point = traces.points.get("cdp", midpoints(traces, is_stack=kind == "angle"))

    order = np.lexsort((coordinate, np.abs(coordinate), gather))
    fold = np.bincount(gather)
    bounds = np.concatenate([[0], np.cumsum(fold)])
    headers = {name: values[order[bounds[:-1]]].astype(np.int64) for name, values in numbers.items()}
    is_3d = "inline" in headers and _is_areal(headers["inline"], headers["crossline"])
    if point is not None:
        point = (np.bincount(gather, point.real) + 1j * np.bincount(gather, point.imag)) / fold
    position = _positions(traces, point, headers, is_3d, options.spacing_m)
    has_y = bool(position.imag.any())

    by_trace = {"place": traces.place, "coordinate": coordinate}
    if kind in ("offset", "shot"):
        by_trace |= _field_geometry(traces, by)
    if traces.gain is not None:
        by_trace["gain"] = traces.gain
    lag = (traces.start - traces.start.min()) / traces.step
    count = traces.file.count + round(lag.max())
    if lag.any():
        by_trace["lag"] = lag
        traces.note("the traces have different delays, and were put on one time axis.")
    _check_size(traces, int(fold.max()), count)
    return Seismic(
        file=traces.file,
        kind=kind,
        domain="depth" if traces.is_depth else "time",
        start=float(traces.start.min()),
        step=traces.step,
        count=count,
        x=position.real.copy(),
        y=position.imag.copy() if has_y else None,
        distance=np.append(0, np.cumsum(np.abs(np.diff(position)))) if has_y else position.real.copy(),
        headers=headers,
        is_3d=is_3d,
        bounds=bounds,
        by_trace={name: values[order] for name, values in by_trace.items()},
        width=int(fold.max()),
        notes=tuple(traces.notes),
        warnings=tuple(traces.warnings),
        has_stack_numbers=kind == "angle" and _are_stack_numbers(traces, options),
    )


def _coordinate(traces: Traces, options: SegyOptions, by: Sorting) -> tuple[Kind, Array]:
    """The kind of gather, and each trace's angle in degrees or signed offset in metres."""
    file, header = traces.file, traces.offset_header
    if by == "stack":
        return "stack", np.zeros(len(header))
    where = f"byte {options.header_bytes.offset}"
    surveyed = _surveyed_offsets(traces)
    if np.ptp(header) == 0:
        if surveyed is None or np.ptp(surveyed) == 0:
            raise file.error(
                f"has the same offset ({header[0]:g}, in {where}) on every trace, so it holds no gathers. "
                "Give a stack as data.stack, or set data.header_bytes.offset to the byte of the offset or "
                "angle."
            )
        traces.note(f"{where} holds no offsets, so they come from the source and receiver coordinates.")
        return ("shot" if by == "shot" else "offset"), surveyed
    if options.stack_angles_deg:
        numbers, stack = np.unique(header, return_inverse=True)
        if len(numbers) != len(options.stack_angles_deg):
            raise file.error(
                f"has {len(numbers):,} different numbers in {where}, and data.stack_angles_deg gives "
                f"{len(options.stack_angles_deg)} angles. Give one for each."
            )
        return "angle", np.array(options.stack_angles_deg)[stack]
    largest = np.abs(header).max()
    offset = header * traces.metres
    agrees = surveyed is not None and np.allclose(np.abs(surveyed), np.abs(offset), rtol=0.1, atol=2)
    kind = options.gather_kind or (file.stamp and file.stamp.kind)
    if not kind and largest <= _MAX_GUESSED_ANGLE and not agrees and by != "shot":
        kind = "angle"
        if _are_stack_numbers(traces, options):
            traces.warn(
                f"{where} counts from {header.min():g} to {header.max():g}, so it numbers partial stacks, "
                "and does not give their angles. Give those as data.stack_angles_deg."
            )
        else:
            traces.note(
                f"{where} runs from {header.min():g} to {header.max():g}, which is taken as angles in "
                "degrees. If these are offsets, set data.gather_kind=offset."
            )
    if kind == "angle":
        if by == "shot":
            raise file.error("holds angle gathers, which cannot be sorted into shots. Give offset gathers.")
        if largest >= 90:
            raise file.error(
                f"has angles of up to {largest:g} in {where}. Set data.offset_scale to turn them into "
                "degrees, or data.gather_kind=offset."
            )
        return "angle", header
    if largest * traces.metres > _MAX_OFFSET_M:
        raise file.error(
            f"has offsets of up to {largest * traces.metres:,.0f} m in {where}. Set data.header_bytes.offset "
            "to the right byte, or data.offset_scale."
        )
    if surveyed is not None and not agrees:
        worst = np.argmax(np.abs(np.abs(surveyed) - np.abs(offset)))
        traces.warn(
            f"trace {traces.place[worst] + 1} has an offset of {abs(offset[worst]):,.0f} m, but its source "
            f"and receiver are {abs(surveyed[worst]):,.0f} m apart. The offset header is used; check "
            "data.offset_scale and data.coordinate_scale."
        )
    return ("shot" if by == "shot" else "offset"), offset


def _are_stack_numbers(traces: Traces, options: SegyOptions) -> bool:
    if options.gather_kind or options.stack_angles_deg or traces.file.stamp:
        return False
    values = np.unique(traces.offset_header)
    return bool(values[0] in (0, 1) and values[-1] <= _MOST_NUMBERED_STACKS and np.all(np.diff(values) == 1))


def _surveyed_offsets(traces: Traces) -> Array | None:
    """Source-to-receiver distance, positive where the receiver lies eastward along the main direction."""
    if "receiver" not in traces.points:
        return None
    span = traces.points["receiver"] - traces.points.get("source", 0)
    if not span.any() or ("source" not in traces.points and np.abs(span).min() > _MAX_OFFSET_M / 10):
        return None
    direction = np.exp(0.5j * np.angle(np.sum(span**2)))
    return np.copysign(np.abs(span), (span / direction).real)


def _is_areal(inline: Array, crossline: Array) -> bool:
    """An arbitrary line through a cube has both numbers varying, but few traces to each."""
    lines = max(group(inline).max(), group(crossline).max()) + 1
    return bool(np.ptp(inline) > 0 and np.ptp(crossline) > 0 and len(inline) >= 1.5 * lines)


def _positions(
    traces: Traces, point: Array | None, headers: dict[str, Array], is_3d: bool, spacing: float | None
) -> Array:
    count = len(next(iter(headers.values())))
    if point is not None and not spacing and (count == 1 or np.any(point != point[0])):
        return point
    if not spacing and count > 1:
        traces.note(
            f"the traces have no coordinates, so their numbers are taken to be {_ASSUMED_SPACING_M:g} m "
            "apart. Set data.spacing_m, or data.header_bytes.x and data.header_bytes.y."
        )
    steps = {name: values - values.min() for name, values in headers.items()}
    along = "cdp" if "cdp" in steps else "shot"
    number = steps["crossline"] + 1j * steps["inline"] if is_3d else steps[along] + 0j
    return number * (spacing or _ASSUMED_SPACING_M)


def _field_geometry(traces: Traces, by: Sorting) -> dict[str, Array]:
    geometry = dict(traces.heights)
    if traces.applied_static is not None:
        geometry["applied_static"] = traces.applied_static
    if "receiver" in traces.points:
        for name in ("source", "receiver"):
            point = traces.points.get(name, np.zeros(len(traces.place), complex))
            geometry |= {f"{name}_x": point.real, f"{name}_y": point.imag}
    other = "cdp" if by == "shot" else "shot"
    return geometry | ({other: traces.numbers[other]} if other in traces.numbers else {})


def _check_size(traces: Traces, fold: int, count: int) -> None:
    if fold * count > MAX_GATHER_SAMPLES:
        raise traces.file.error(
            f"has a gather of {fold:,} traces of {count:,} samples ({fold * count * 4 / 2**30:,.1f} GB), and "
            f"the limit is {MAX_GATHER_SAMPLES * 4 / 2**30:g} GB. Check data.header_bytes, or set a smaller "
            "data.bin_m."
        )
