"""Several runs of a log as one curve. In an overlap the earlier run stands; the later fills its gaps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.log_curves import CURVES
from studymodels._arrays import Array

# Two runs of one tool repeat to within these shares; others are compared in their own unit.
_REPEATABILITY = {"vp": 0.03, "vs": 0.05, "rho": 0.02, "gr": 0.2}
_FRACTION_REPEATABILITY = 0.05
_SAME_DEPTH_M = 1e-3


class Piece(NamedTuple):
    """One run of a curve against ascending depth, in SI units."""

    label: str
    unit: str
    depth: Array
    values: Array


def common_depths(grids: Sequence[Array]) -> Array:
    """Every depth that was logged. Where files overlap, the finest sampling is kept."""
    steps = [float(np.median(np.diff(grid))) for grid in grids]
    kept: list[Array] = []
    spans: list[tuple[float, float]] = []
    for index in sorted(range(len(grids)), key=lambda index: round(steps[index], 3)):
        grid = grids[index]
        free = np.ones(len(grid), bool)
        for top, base in spans:
            free &= (grid < top) | (grid > base)
        kept.append(grid[free])
        # A file may skip an interval that another holds.
        for part in np.split(grid, np.flatnonzero(np.diff(grid) > 5 * steps[index]) + 1):
            spans.append((part[0] - steps[index] / 4, part[-1] + steps[index] / 4))
    return np.unique(np.concatenate(kept))


def spliced(name: str, pieces: Sequence[Piece], depth: Array, remarks: Remarks) -> tuple[Array, list[Piece]]:
    """The curve at `depth`, and the pieces that went into it."""
    values, used = _resampled(pieces[0], depth), [pieces[0]]
    for piece in pieces[1:]:
        more = _resampled(piece, depth)
        _compare(name, used, piece, depth, more, values, remarks)
        if np.any(fills := np.isnan(values) & np.isfinite(more)):
            values = np.where(fills, more, values)
            used.append(piece)
            remarks.note(
                f"{piece.label} fills {fills.sum():,} samples that {used[0].label} lacks, between "
                f"{depth[fills][0]:.1f} and {depth[fills][-1]:.1f} m."
            )
    return values, used


def _resampled(piece: Piece, depth: Array) -> Array:
    """Straight between neighbouring samples; NaN beside a null, and across rows that were left out."""
    if np.array_equal(piece.depth, depth):
        return piece.values
    after = np.clip(np.searchsorted(piece.depth, depth), 1, len(piece.depth) - 1)
    top, base = piece.depth[after - 1], piece.depth[after]
    between = np.interp(depth, piece.depth, piece.values, left=np.nan, right=np.nan)
    between[base - top > 5 * np.median(np.diff(piece.depth))] = np.nan
    nearest = np.where(depth - top < base - depth, after - 1, after)
    return np.where(np.abs(piece.depth[nearest] - depth) < _SAME_DEPTH_M, piece.values[nearest], between)


def _compare(
    name: str, used: Sequence[Piece], piece: Piece, depth: Array, new: Array, old: Array, remarks: Remarks
) -> None:
    both = np.isfinite(new + old)
    if not both.any() or name not in CURVES or CURVES[name].is_auxiliary:
        return
    misfit = np.abs(new - old)[both]
    if name in _REPEATABILITY:
        apart, limit = np.median(misfit / np.maximum(old[both], 1.0)), _REPEATABILITY[name]
        amount = f"{apart:.1%}"
    else:
        apart, limit = np.median(misfit), _FRACTION_REPEATABILITY
        amount = f"{apart:.2f}"
    first = " and ".join(earlier.label for earlier in used)
    overlap = (
        f"{piece.label} overlaps {first} from {depth[both][0]:.1f} to {depth[both][-1]:.1f} m, and typically "
        f"differs by {amount}. The earlier is used there."
    )
    if apart > limit:
        remarks.warn(f"{overlap} Check the calibration and the depths of the two runs.")
    else:
        remarks.note(overlap)
