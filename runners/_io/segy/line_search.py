"""Finding the line numbers of a cube that has them in neither their standard bytes nor its textual header."""

import numpy as np

from runners._io.segy.header_fields import MAX_LINE_NUMBER
from runners._io.segy.sorting import group, line_numbers
from runners._io.segy.traces import Traces
from studymodels._arrays import Array

# Inline and crossline, as interpretation packages and contractors commonly write them.
_USUAL_BYTES = ((9, 21), (9, 13), (5, 21), (17, 13), (17, 25), (221, 21), (221, 225), (181, 185), (197, 201))
_SAME_PLACE_M, _LONGEST_STEP = 2.0, 8


def find_lines(traces: Traces, *, is_stack: bool) -> None:
    """Where traces share a CDP number and an offset but not a place, give them numbers that tell them
    apart."""
    cdp, offset = traces.numbers.get("cdp"), traces.offset_header
    if cdp is None or line_numbers(traces):
        return
    gathers, count = group(cdp), len(cdp)
    if group(gathers, offset).max() + 1 > 0.75 * count:
        return
    place = traces.points.get("cdp", None if "receiver" in traces.points else traces.points.get("source"))
    place = place if place is not None and np.any(place != place[0]) else None
    if place is not None and _is_in_place(gathers, place):
        return
    # Raw shots repeat an offset within a CDP, on a split spread or a crooked line, and shot numbers part
    # them.
    if place is None and "receiver" in traces.points:
        return
    fields = {str(byte): (byte, "i4") for pair in _USUAL_BYTES for byte in pair}
    columns = {int(byte): values[traces.place] for byte, values in traces.file.headers(fields).items()}
    least_fold = 1 if is_stack else max(len(np.unique(offset)) / 2, 2)
    for first, second in _USUAL_BYTES:
        inline, crossline = columns[first], columns[second]
        if not all(
            np.ptp(v.astype(float)) > 0 and np.abs(v.astype(float)).max() <= MAX_LINE_NUMBER
            for v in (inline, crossline)
        ):
            continue
        # Coordinates would tell the places apart too, but step by a bin's width.
        if (
            max(np.diff(np.unique(numbers)).min() for numbers in (inline, crossline)) > _LONGEST_STEP
            and first == 181
        ):
            continue
        bins = group(inline, crossline)
        lines = max(group(inline).max(), group(crossline).max()) + 1
        is_a_grid = bins.max() + 1 >= 1.5 * lines and count >= least_fold * (bins.max() + 1)
        if (
            is_a_grid
            and group(bins, offset).max() + 1 == count
            and (place is None or _is_in_place(bins, place))
        ):
            traces.numbers |= {"inline": inline, "crossline": crossline}
            traces.note(
                "its CDP numbers repeat at different places, so inline and crossline are taken from bytes "
                f"{first} and {second}. data.header_bytes.inline and data.header_bytes.crossline change "
                "that."
            )
            return
    # One number on every trace is no numbering, and the traces are gathered by their coordinates.
    if not gathers.any():
        return
    if place is not None and not is_stack and "receiver" not in traces.points:
        raise traces.file.error(
            "has traces that share a CDP number and an offset, but not a place, as several lines would. Set "
            "data.header_bytes.inline and data.header_bytes.crossline to the bytes of its line numbers, or "
            "data.bin_m to gather the traces by their coordinates."
        )
    if not is_stack and "receiver" not in traces.points:
        traces.warn(
            "most offsets or angles come more than once in a CDP, and are taken together. If the file holds "
            "several lines, set data.header_bytes.inline and data.header_bytes.crossline."
        )


def _is_in_place(gathers: Array, place: Array) -> bool:
    first = np.zeros(gathers.max() + 1, complex)
    first[gathers] = place
    return bool(np.mean(np.abs(place - first[gathers]) > _SAME_PLACE_M) < 0.1)
