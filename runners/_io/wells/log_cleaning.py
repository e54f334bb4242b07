"""Mask what cannot be a measurement of rock, and bridge the short gaps that this and the nulls leave."""

from collections.abc import Mapping

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.log_curves import CURVES
from studymodels._arrays import Array

_SPIKE_WINDOW = 5
# Where samples are further apart, a single one may be a real bed.
_COARSEST_SPIKY_STEP_M = 0.55
# A computed fraction may overshoot its range by this much and still be a measurement.
_FRACTION_OVERSHOOT = 0.05


def masked(
    name: str, label: str, depth: Array, values: Array, spike_limit: float | None, remarks: Remarks
) -> Array:
    """One run of a curve, with NaN for what is out of range and for spikes."""
    kind = CURVES[name].kind
    low, high = kind.possible
    slack = _FRACTION_OVERSHOOT if kind.quantity == "fraction" else 0.0
    outside = (values < low - slack) | (values > high + slack)
    if CURVES[name].is_auxiliary:
        return np.where(outside, np.nan, values)
    unit = {"velocity": " m/s", "density": " kg/m³"}.get(kind.quantity, "")
    values = _mask(label, depth, values, outside, f"outside {low:g} to {high:g}{unit}", remarks)
    values = np.clip(values, low, high)
    if spike_limit is None or name not in ("vp", "vs", "rho"):
        return values
    spikes = _spikes(depth, values, spike_limit)
    return _mask(label, depth, values, spikes, f"in spikes of over {spike_limit:.0%}", remarks)


def bridged(
    depth: Array, raw: Mapping[str, Array], labels: Mapping[str, str], max_gap_m: float, remarks: Remarks
) -> tuple[Array, dict[str, Array]]:
    """The depths, and the curves with their short gaps closed. Gaps that are left hold NaN."""
    depth, curves = _mark_missing_rows(depth, raw, max_gap_m)
    for name in curves:
        curves[name], closed, left = _bridge(depth, curves[name], max_gap_m)
        if name not in CURVES or CURVES[name].is_auxiliary:
            continue
        if len(closed):
            remarks.warn(f"{labels[name]}: bridged {_describe(closed)}.")
        if len(left):
            remarks.warn(f"{labels[name]}: left open {_describe(left)}; the limit is {max_gap_m:g} m.")
    if "vp" in curves and "vs" in curves:
        fastest = np.sqrt(0.75) * curves["vp"]
        vs = _mask(
            labels["vs"], depth, curves["vs"], curves["vs"] >= fastest, "too fast for the P velocity", remarks
        )
        vs = _bridge(depth, vs, max_gap_m)[0]
        # The P log may have been the wrong one, and then the bridge is no better.
        curves["vs"] = np.where(vs >= fastest, np.nan, vs)
    return depth, curves


def _mask(label: str, depth: Array, values: Array, wrong: Array, reason: str, remarks: Remarks) -> Array:
    if wrong.any():
        count = f"{wrong.sum():,} samples" if wrong.sum() > 1 else "1 sample"
        remarks.warn(f"{label}: masked {count} {reason}, from {depth[wrong][0]:.1f} m.")
    return np.where(wrong, np.nan, values)


def _mark_missing_rows(
    depth: Array, curves: Mapping[str, Array], max_gap_m: float
) -> tuple[Array, dict[str, Array]]:
    """Put a null row into each jump in depth, so that rows left out count as a gap, as nulls do."""
    steps = np.diff(depth)
    jumps = np.flatnonzero(steps > max(max_gap_m + np.median(steps), 5 * np.median(steps)))
    marked = np.insert(depth, jumps + 1, depth[jumps] + steps[jumps] / 2)
    return marked, {name: np.insert(values, jumps + 1, np.nan) for name, values in curves.items()}


def _spikes(depth: Array, values: Array, limit: float) -> Array:
    """One or two samples far from the running median. A step between two beds is not a spike."""
    spikes = np.zeros(len(values), bool)
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < _SPIKE_WINDOW or np.median(np.diff(depth)) > _COARSEST_SPIKY_STEP_M:
        return spikes
    padded = np.pad(values[known], _SPIKE_WINDOW // 2, mode="reflect")
    median = np.median(np.lib.stride_tricks.sliding_window_view(padded, _SPIKE_WINDOW), axis=-1)
    spikes[known] = np.abs(np.log(values[known] / median)) > np.log1p(limit)
    return spikes


def _bridge(depth: Array, values: Array, max_gap_m: float) -> tuple[Array, Array, Array]:
    """The curve with its short gaps interpolated, and the (top, base) of the gaps bridged and left."""
    known = np.flatnonzero(np.isfinite(values))
    breaks = np.flatnonzero(np.diff(known) > 1)
    above, below = known[breaks], known[breaks + 1]
    gaps = np.column_stack([depth[above], depth[below]])
    short = depth[below] - depth[above] - np.median(np.diff(depth)) <= max_gap_m
    short &= max_gap_m > 0
    edges = np.zeros(len(values) + 1)
    edges[above[short] + 1], edges[below[short]] = 1, -1
    inside = np.cumsum(edges[:-1]) > 0
    filled = values.copy()
    if inside.any():
        filled[inside] = np.interp(depth[inside], depth[known], values[known])
    return filled, gaps[short], gaps[~short]


def _describe(gaps: Array) -> str:
    top, base = gaps[np.argmax(gaps[:, 1] - gaps[:, 0])]
    count = "1 gap," if len(gaps) == 1 else f"{len(gaps):,} gaps, the longest"
    return f"{count} from {top:.1f} to {base:.1f} m"
