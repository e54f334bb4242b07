"""Samples of a log that are no measurement of the rock. Logs are in SI units, with NaN where unknown."""

from collections.abc import Sequence

import numpy as np

from studymodels._arrays import Array
from studymodels.wells._petrophysics import brine_vs
from studymodels.wells._series import distance_to, long_runs, running_mean, runs, span_means, within

INCH = 0.0254
# Beyond the first of each pair a density pad has lost the wall. The second counts beside such a place.
_OVER_GAUGE_M = 2 * INCH, 0.5 * INCH
_CORRECTION_KG_M3 = 150.0, 50.0
_CAVE_M = 4 * INCH
_SHOULDER_M = 1.0
_GAUGE_BLOCK_M = 50.0
_LIGHTEST_SAND_KG_M3, _CLEAN = 1550.0, 0.5

_STUCK_M, _STRAIGHT_M, _FEWEST_SAMPLES = 3.0, 5.0, 10
# A quiet log that is rounded coarsely still changes at this share of its samples.
_ROUNDED_LIVELY = 0.1

_SKIP_JUMP, _SKIP_EXCESS, _LONGEST_SKIP_M = 0.15, 0.2, 3.0
# Where samples are further apart, a real bed has edges as sharp as a skip's.
_COARSEST_STEP_M = 0.55

# Steel rings at 57 µs/ft, and rock as fast as that is denser than this.
_STEEL_M_S, _TIGHT_KG_M3, _SHORTEST_CASING_M = (5120.0, 5590.0), 2500.0, 10.0

# Poisson's ratio is zero at 1.41; the rest is room for the noise of two logs in a gas sand.
LEAST_VP_VS = 1.35
_CONSOLIDATED_M_S, _LEAST_SHARE_OF_SHALE_VS = 2500.0, 0.55


def hole_gauge(depth: Array, caliper: Array) -> Array:
    """The bit size that a caliper implies. A well never widens with depth, so it is the narrowest so far."""
    known = np.flatnonzero(np.isfinite(caliper))
    if not len(known):
        return caliper
    parts = np.split(known, np.flatnonzero(np.diff((depth[known] - depth[known[0]]) // _GAUGE_BLOCK_M)) + 1)
    sizes = np.minimum.accumulate([np.median(caliper[part]) for part in parts])
    # A block takes the size of the one above, so that the hole over a change of bit is no washout.
    block = np.searchsorted([part[0] for part in parts], np.arange(len(depth)), "right") - 1
    return sizes[np.maximum(block - 1, 0)]


def bad_hole(depth: Array, over_gauge: Array, correction: Array) -> Array:
    """Where the density tool read mud: from the caliper less the bit size, and the density correction."""
    correction = np.abs(correction)
    # A pad follows a smooth, wide hole, and a small correction shows that it did.
    in_contact = (correction < _CORRECTION_KG_M3[1]) & (over_gauge < _CAVE_M)
    bad = ((over_gauge > _OVER_GAUGE_M[0]) & ~in_contact) | (correction > _CORRECTION_KG_M3[0])
    wide, corrected = over_gauge > _OVER_GAUGE_M[1], correction > _CORRECTION_KG_M3[1]
    # A cave's flank goes on for as long as both logs show it.
    flanks = runs(bad | (wide & corrected))
    bad = within(len(depth), flanks[span_means(1.0 * bad, *flanks.T) > 0])
    return bad | ((wide | corrected) & (distance_to(depth, bad) <= _SHOULDER_M))


def like_mud(depth: Array, rho: Array, shale: Array) -> Array:
    """Where thick, clean rock is lighter than any sand, even one full of gas."""
    light = (running_mean(depth, rho, 2.0) < _LIGHTEST_SAND_KG_M3) & (shale < _CLEAN)
    return within(len(depth), long_runs(depth, light, _STRAIGHT_M)) & np.isfinite(rho)


def is_lively(values: Array, share: float = 0.5) -> bool:
    """Whether this share of samples differ from the last, as in a measured log and not in a blocked one."""
    steps = np.diff(values)
    steps = steps[np.isfinite(steps)]
    return len(steps) >= _FEWEST_SAMPLES and bool(np.mean(steps != 0) > share)


def stuck(
    depth: Array, values: Array, bridged_m: float = 0.0, others_vary: bool = False, edges: Array | None = None
) -> Array:
    """Where a log repeats one value or follows a straight line, although elsewhere it varies.

    Straight lines up to `bridged_m` long are the caller's own. A log that is one line from end to end counts
    only if `others_vary`. In a log that barely exceeds its rounding, a run must cross a bed's `edges`.
    """
    known, step = np.isfinite(values), float(np.median(np.diff(depth)))
    repeats = np.diff(values) == 0
    spans = [
        long_runs(depth, repeats, max(_STUCK_M, bridged_m + 2 * step), _beyond_chance(repeats[known[1:]]))
    ]
    spans[0] = spans[0] + [0, 1]
    # A line may have been drawn in velocity or in slowness.
    spans += [_lines(depth, log, max(_STRAIGHT_M, bridged_m + 3 * step)) for log in (values, 1 / values)]
    found = within(len(depth), np.concatenate(spans))
    rest = known & ~found
    if rest.sum() >= 0.1 * known.sum():
        if is_lively(others := np.where(rest, values, np.nan)):
            return found
        if edges is not None and is_lively(others, _ROUNDED_LIVELY):
            start, stop = spans[0].T
            inner = np.searchsorted(depth, [depth[start] + _STUCK_M, depth[stop - 1] - _STUCK_M])
            return within(len(depth), spans[0][span_means(1.0 * edges, *inner) > 0])
    is_one_value = known.any() and np.nanmin(values) == np.nanmax(values)
    return found & (others_vary and is_one_value)


def drawn_with(depth: Array, values: Array, drawn: Array) -> Array:
    """Where a log never turns throughout a drawn run of another, as when it was computed from that one."""
    spans = []
    for start, stop in long_runs(depth, drawn, _STRAIGHT_M, 2 * _FEWEST_SAMPLES):
        steps = np.diff(values[start + 3 : stop - 3])
        if (steps.min() >= 0 or steps.max() <= 0) and np.count_nonzero(steps) >= _FEWEST_SAMPLES:
            spans.append((start, stop))
    return within(len(depth), np.array(spans))


def bed_edges(depth: Array, log: Array, change: float) -> Array:
    """Where the means of the metre above and of the metre below differ by more than `change`."""
    here, above, below = np.searchsorted(depth, [depth, depth - _SHOULDER_M, depth + _SHOULDER_M])
    return np.abs(span_means(log, here, below) - span_means(log, above, here)) > change


def _beyond_chance(where: Array, times: int = 6) -> int:
    """The fewest samples in a run that the log's rounding does not explain, from its other runs."""
    lengths = np.diff(np.flatnonzero(~where))
    usual = np.percentile(lengths, 95) if len(lengths) >= 2 * _FEWEST_SAMPLES else 0
    return max(_FEWEST_SAMPLES, int(times * usual))


def _lines(depth: Array, values: Array, length_m: float) -> Array:
    """The spans that are straight to within the rounding of the log."""
    levels = np.unique(values[np.isfinite(values)])
    steps = np.diff(values[np.isfinite(values)])
    turns = np.count_nonzero(np.diff(np.sign(steps[steps != 0])))
    # In a log that was smoothed or made, straight stretches come naturally.
    if len(levels) < 2 * _FEWEST_SAMPLES or turns * 2 * _STRAIGHT_M < np.isfinite(values).mean() * np.ptp(
        depth
    ):
        return np.empty((0, 2), int)
    rounding = max(1.01 * np.median(np.diff(levels)), 1e-6 * np.median(levels))
    share = (depth[1:-1] - depth[:-2]) / (depth[2:] - depth[:-2])
    bend = np.abs(values[:-2] + share * (values[2:] - values[:-2]) - values[1:-1])
    spans = []
    fewest = _beyond_chance(bend[np.isfinite(bend)] <= rounding, 3)
    for start, stop in long_runs(depth, np.r_[False, bend <= rounding, False], length_m, fewest):
        # The last few samples may have joined the run by chance.
        at, line = depth[start + 3 : stop - 3], values[start + 3 : stop - 3]
        off_chord = np.abs(line - np.interp(at, at[[0, -1]], line[[0, -1]])).max()
        steps = np.diff(line)
        if off_chord <= max(1.5 * rounding, 0.02 * np.ptp(line)) and (steps.min() >= 0 or steps.max() <= 0):
            spans.append((start - 1, stop + 1))
    return np.array(spans, int).reshape(-1, 2)


def cycle_skips(depth: Array, velocity: Array, witnesses: Sequence[tuple[Array, float]]) -> Array:
    """Short, square-edged slow spells of a sonic that no other log shows.

    Each witness is a log, with the change in it that would show a real bed. It takes one to find a skip.
    """
    count = len(depth)
    if np.median(np.diff(depth)) > _COARSEST_STEP_M or not is_lively(velocity):
        return np.zeros(count, bool)
    slowness = -np.log(velocity)
    start, ends = (np.flatnonzero(sign * np.diff(slowness) > _SKIP_JUMP) + 1 for sign in (1, -1))
    following = np.searchsorted(ends, start, "right")
    start, stop = start[following < len(ends)], ends[following[following < len(ends)]]
    above = np.minimum(np.searchsorted(depth, depth[start] - _SHOULDER_M), start - 1)
    below = np.searchsorted(depth, depth[stop] + _SHOULDER_M)

    def contrasts(log: Array) -> Array:
        inside = span_means(log, start, stop)
        return inside - np.array([span_means(log, above, start), span_means(log, stop, below)])

    scatter = np.nanmedian(np.abs(slowness - running_mean(depth, slowness, 2 * _LONGEST_SKIP_M)))
    skip = (depth[stop] - depth[start] <= _LONGEST_SKIP_M) & (
        contrasts(slowness).min(axis=0) > max(_SKIP_EXCESS, 6 * scatter)
    )
    witnessed = np.zeros(len(start), bool)
    for log, change in witnesses:
        seen = np.abs(contrasts(log).mean(axis=0))
        witnessed |= np.isfinite(seen)
        skip &= ~(seen > change)
    return within(count, np.column_stack([start, stop])[skip & witnessed])


def casing(depth: Array, vp: Array, rho: Array, caliper: Array) -> Array:
    """Where the sonic reads steel, and neither the density nor the caliper speaks for tight rock."""
    steel = running_mean(depth, ((vp > _STEEL_M_S[0]) & (vp < _STEEL_M_S[1])) * 1.0, 2.0) > 0.5
    spans = []
    for start, stop in long_runs(depth, steel, _SHORTEST_CASING_M, _FEWEST_SAMPLES):
        density, size = (log[start:stop][np.isfinite(log[start:stop])] for log in (rho, caliper))
        under = vp[stop : np.searchsorted(depth, depth[stop - 1] + _SHORTEST_CASING_M)]
        if len(density):
            is_cased = np.median(density) < _TIGHT_KG_M3 and is_lively(vp)
        else:
            over_open_hole = start == 0 and is_lively(under) and np.nanmedian(under) < 0.85 * _STEEL_M_S[0]
            is_cased = over_open_hole or (len(size) > 0 and np.std(size) < 0.02 * INCH and is_lively(caliper))
        if is_cased:
            spans.append((start, stop))
    return within(len(depth), np.array(spans))


def impossible_ratio(vp: Array, vs: Array) -> Array:
    """Where Vs is too fast for any rock, or in consolidated rock so slow that it is the mud's arrival."""
    slowest = _LEAST_SHARE_OF_SHALE_VS * brine_vs(vp, {"shale": 1.0})
    return (vp < LEAST_VP_VS * vs) | ((vp > _CONSOLIDATED_M_S) & (vs < slowest))
