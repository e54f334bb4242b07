"""Which trace of one partial stack lies at each trace of another, whatever their order in the files."""

import numpy as np

from runners._io.remarks import Remarks
from runners._io.segy.seismic import Seismic
from runners._io.segy.sorting import group
from runners._settings.errors import InputError
from runners._survey.geometry import Geometry, search_tree
from studymodels._arrays import Array

# Two files of one survey may round their coordinates differently.
_SAME_PLACE_M = 2.0
_SAME_PLACE_BINS = 0.4
_MOST = 0.5
_FEW = 0.01


def rows_at(base: Seismic, other: Seismic, remarks: Remarks) -> Array:
    """By trace of `base`, the trace of `other` at its place, or −1. Coordinates outrank numbers."""
    key, base_key = other.file.key, base.file.key
    spacing = Geometry(base.x, base.y, base.distance, base.headers, base.is_3d).spacing
    gaps, nearest = search_tree(_places(other)).query(_places(base))
    by_place = np.where(gaps <= max(_SAME_PLACE_BINS * spacing, _SAME_PLACE_M), nearest, -1)
    rows = by_number = _rows_by_number(base, other)
    has_places = _is_surveyed(base), _is_surveyed(other)

    def share(found: Array) -> float:
        return len(np.unique(found[found >= 0])) / len(other)

    if any(has_places) and share(by_place) >= (_MOST if share(by_number) else 1 / len(other)):
        # Coordinates that are coarser than the bins cannot tell neighbours apart, and numbers can.
        apart = np.linalg.norm(_places(other)[by_number] - _places(base), axis=1) > gaps + _SAME_PLACE_M
        if apart[by_number >= 0].any() or share(by_place) > share(by_number):
            rows = by_place
            remarks.note(f"{key} is numbered otherwise than {base_key}, and is matched by its coordinates.")
    elif all(has_places) and share(by_number):
        remarks.warn(
            f"{key} has the trace numbers of {base_key}, but lies about {np.median(gaps):,.0f} m from it. "
            "It is matched by the numbers; check that the two are of one survey."
        )
    if not share(rows):
        raise InputError(
            f"{key}={other.file.path} has no trace where {base_key} has one, by number or by coordinates. "
            f"It holds {_extent(other)}, and the other {_extent(base)}. Give stacks of one survey, or set "
            "data.header_bytes"
        )
    if lacking := int((rows < 0).sum()):
        say = remarks.warn if lacking > _FEW * len(base) else remarks.note
        say(f"{key} lacks {lacking:,} of the {len(base):,} traces of {base_key}, and is muted there.")
    if unused := round(len(other) * (1 - share(rows))):
        remarks.warn(f"{key} has {unused:,} traces where {base_key} has none, and they are left out.")
    return rows


def _places(stack: Seismic) -> Array:
    return np.column_stack([stack.x, np.zeros(len(stack)) if stack.y is None else stack.y])


def _is_surveyed(stack: Seismic) -> bool:
    """False for the positions that a file with no coordinates is given, from its numbers."""
    numbers = stack.headers["crossline" if stack.is_3d else "cdp"]
    steps = numbers - numbers.min()
    return not np.allclose(stack.x * steps.max(), steps * stack.x.max()) if steps.any() else bool(stack.x[0])


def _rows_by_number(base: Seismic, other: Seismic) -> Array:
    lines = [name for name in ("inline", "crossline") if name in base.headers and name in other.headers]
    if not lines and (base.is_3d or other.is_3d):
        return np.full(len(base), -1)
    places = group(*(np.r_[base.headers[name], other.headers[name]] for name in lines or ["cdp"]))
    rows = np.full(places.max() + 1, -1)
    rows[places[len(base) :]] = np.arange(len(other))
    return rows[places[: len(base)]]


def _extent(stack: Seismic) -> str:
    names = ["inline", "crossline"] if stack.is_3d else ["cdp"]
    spans = [f"{name}s {stack.headers[name].min()} to {stack.headers[name].max()}" for name in names]
    return f"{' and '.join(spans)}, at x from {stack.x.min():.0f} to {stack.x.max():.0f} m"
