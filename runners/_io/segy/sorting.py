"""Which gather each trace belongs to: from its numbers, or by binning its midpoint."""

import numpy as np

from runners._io.segy.header_fields import MAX_LINE_NUMBER
from runners._io.segy.options import SegyOptions
from runners._io.segy.traces import Traces
from studymodels._arrays import Array


def group(*keys: Array) -> Array:
    """For each trace, the rank of its combination of keys, the first key varying slowest."""
    rank = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        values, inverse = np.unique(key, return_inverse=True)
        rank = np.unique(rank * len(values) + inverse, return_inverse=True)[1]
    return rank


def midpoints(traces: Traces, is_stack: bool = False) -> Array | None:
    """Easting + i·northing of each trace: midway from source to receiver, or else as its CDP header says."""
    points = traces.points
    if "receiver" in points and ("source" in points or (not is_stack and "cdp" not in points)):
        return (points.get("source", 0) + points["receiver"]) / 2
    if "cdp" in points:
        return points["cdp"]
    if "source" in points and not is_stack:
        return points["source"] + traces.offset_header * traces.metres / 2 if _along_x(traces) else None
    return points.get("source", points.get("receiver"))


def line_numbers(traces: Traces) -> dict[str, Array]:
    """The inline and crossline numbers, if the file has believable ones."""
    found = {name: traces.numbers[name] for name in ("inline", "crossline") if name in traces.numbers}
    if not found or any(np.abs(values.astype(float)).max() > MAX_LINE_NUMBER for values in found.values()):
        return {}
    return {name: found.get(name, np.zeros(len(traces.place), np.int32)) for name in ("inline", "crossline")}


def by_shot(traces: Traces) -> tuple[Array, dict[str, Array]]:
    """Each trace's gather, and the numbers that label it."""
    shot, source = traces.numbers.get("shot"), traces.points.get("source")
    if source is not None and (shot is None or (np.ptp(shot) == 0 and np.any(source != source[0]))):
        shot = group(source.real, source.imag) + 1
    if shot is None:
        raise traces.file.error(
            "has neither shot numbers nor source coordinates. Set data.header_bytes.shot or "
            "data.header_bytes.source_x to the byte that holds them."
        )
    return group(shot), {"shot": shot}


def by_position(traces: Traces) -> tuple[Array, dict[str, Array]]:
    """For a stack. Traces that no header tells apart keep the order of the file."""
    lines, cdp = line_numbers(traces), traces.numbers.get("cdp")
    in_order = np.arange(len(traces.place))
    if lines and (gather := group(*lines.values())).max() == in_order[-1]:
        is_unique = cdp is not None and len(np.unique(cdp)) == len(cdp)
        return gather, lines | {"cdp": cdp if cdp is not None and is_unique else gather + 1}
    if cdp is not None and (gather := group(cdp)).max() == in_order[-1]:
        return gather, {"cdp": cdp}
    keys = [*lines.values(), *([] if cdp is None else [cdp])]
    if np.ptp(traces.offset_header) > 0:
        raise traces.file.error(
            "holds gathers, not a stack: traces at one position have different offsets. Give it as "
            "data.gathers, or set data.header_bytes to the bytes that tell its traces apart."
        )
    if keys and group(*keys).max() > 0:
        traces.warn(
            "its CDP and line numbers repeat, so the traces are taken as one line in the order of the file. "
            "If it is a cube, set data.header_bytes.inline and data.header_bytes.crossline."
        )
    return in_order, {"cdp": in_order + 1}


def by_midpoint(traces: Traces, options: SegyOptions) -> tuple[Array, dict[str, Array], Array | None]:
    """Each trace's gather, the numbers that label it and, if they were made here, the centre of its bin."""
    lines, cdp = line_numbers(traces), traces.numbers.get("cdp")
    if not options.bin_m:
        if lines and cdp is not None and group(cdp).max() > group(*lines.values()).max():
            return group(*lines.values(), cdp), lines | {"cdp": cdp}, None
        if lines and (gather := group(*lines.values())).max() > 0:
            if cdp is None or len(np.unique(cdp)) <= gather.max():
                return gather, lines | {"cdp": gather + 1}, None
            return gather, lines | {"cdp": cdp}, None
        if cdp is not None and (np.ptp(cdp) > 0 or not _has_several_shots_or_one_spread(traces)):
            return group(cdp), {"cdp": cdp}, None
        if "cdp" in traces.points and "receiver" not in traces.points:
            along = _in_line_frame(traces.points["cdp"])[0]
            gather = group(along.real, along.imag)
            return gather, {"cdp": gather + 1}, None
    middle = midpoints(traces)
    if middle is not None:
        return _bin(traces, middle, options.bin_m)
    if options.bin_m or len(np.unique(traces.offset_header)) < len(traces.place):
        raise traces.file.error(
            "has no coordinates to bin its traces by"
            + (". Remove data.bin_m, or set" if options.bin_m else ", and no CDP or line numbers. Set")
            + " data.header_bytes to the bytes that hold them."
        )
    gather = np.zeros(len(traces.place), np.int64)
    return gather, {"cdp": gather + 1}, None


def _along_x(traces: Traces) -> bool:
    return not traces.points["source"].imag.any()


def _has_several_shots_or_one_spread(traces: Traces) -> bool:
    """Whether midpoints are spread too widely for one gather, although all have the same CDP number."""
    middle = midpoints(traces)
    reach = np.abs(traces.offset_header).max() * traces.metres
    return middle is not None and reach > 0 and np.abs(middle - middle.mean()).max() > 0.1 * reach


def _in_line_frame(points: Array) -> tuple[Array, complex]:
    """The points from their mean, turned so that their longest extent is along x; and that direction."""
    centred = points - points.mean()
    direction = complex(np.exp(0.5j * np.angle(np.sum(centred**2))))
    return centred / direction, direction


def _bin(traces: Traces, middle: Array, size: float | None) -> tuple[Array, dict[str, Array], Array]:
    local, direction = _in_line_frame(middle)
    # A crooked line or a feathered streamer scatters midpoints sideways, but far less than a 3-D survey does.
    is_3d = np.ptp(local.imag) > 0.25 * np.ptp(local.real)
    if size is None:
        size = _natural_bin(traces, np.ptp(local.real))
    along, centre = _bin_axis(local.real, size)
    if is_3d and np.ptp(local.imag) > size:
        direction = _receiver_direction(traces) or direction
        local = (middle - middle.mean()) / direction
        (along, centre), (across, centre_across) = _bin_axis(local.real, size), _bin_axis(local.imag, size)
        gather = group(across, along)
        numbers = {"inline": across + 1, "crossline": along + 1, "cdp": gather + 1}
    else:
        gather, numbers = group(along), {"cdp": along + 1}
        centre_across = (np.bincount(gather, local.imag) / np.bincount(gather))[gather]
    traces.note(f"traces were sorted into {gather.max() + 1:,} midpoint bins of {size:g} m (data.bin_m).")
    return gather, numbers, middle.mean() + (centre + 1j * centre_across) * direction


def _bin_axis(position: Array, size: float) -> tuple[Array, Array]:
    """Bin numbers from 0, and bin centres. The bins are placed so that midpoints cluster at their centres."""
    shift = np.angle(np.exp(2j * np.pi * position / size).sum()) * size / (2 * np.pi)
    number = np.floor((position - shift) / size + 0.5).astype(np.int64)
    return number - number.min(), number * size + shift


def _receiver_steps(traces: Traces) -> Array:
    """From each receiver to the next one of the same shot, in the order of the file."""
    receiver = traces.points.get("receiver", traces.offset_header * traces.metres + 0j)
    same_shot = np.diff(traces.points.get("source", np.zeros(len(receiver)))) == 0
    steps = np.diff(receiver)[same_shot]
    return steps[steps != 0]


def _receiver_direction(traces: Traces) -> complex | None:
    steps = _receiver_steps(traces)
    return complex(np.exp(0.5j * np.angle(np.sum((steps / np.abs(steps)) ** 2)))) if len(steps) else None


def _natural_bin(traces: Traces, extent: float) -> float:
    """Half the receiver interval."""
    lengths = np.abs(_receiver_steps(traces))
    if len(lengths):
        # The mean of the usual steps undoes the rounding of coordinates: 12.5 m is stored as 12 and 13.
        usual = lengths[np.abs(lengths / np.sort(lengths)[len(lengths) // 2] - 1) < 0.3]
        return float(f"{usual.mean() / 2:.4g}")
    if extent < 0.1 * np.abs(traces.offset_header).max() * traces.metres or extent == 0:
        return float(np.ceil(4 * extent + 1))
    raise traces.file.error(
        "has no CDP numbers, and no receiver interval to choose a bin size from. Set data.bin_m, or "
        "data.header_bytes.cdp."
    )
