"""Moving synthetics onto the seismic: a shift for each well with one phase rotation, and stretch and squeeze.

A synthetic reaches `margin` samples past each end of its trace. A trace is NaN outside its window.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.fft import next_fast_len

from studymodels._arrays import Array
from studymodels._peaks import vertex

_REFINEMENT = 8  # shifts are tried in eighths of a sample
_PHASE_STEP_DEG = 1.0


def best_shifts_and_phase(
    synthetics: Sequence[Array], traces: Sequence[Array], limits: Array, most_phase_deg: float
) -> tuple[Array, float]:
    """The delay of each synthetic, in samples between its pair of `limits`, and the rotation of them all."""
    steps = int(most_phase_deg / _PHASE_STEP_DEG)
    phases = _PHASE_STEP_DEG * _nearest_zero_first(-steps, steps)
    turn = np.exp(1j * np.radians(phases))[:, None]
    total, shifts = np.zeros(len(phases)), []
    for synthetic, trace, (least, most) in zip(synthetics, traces, limits, strict=True):
        inside = np.flatnonzero(np.isfinite(trace))
        delays = np.arange(np.ceil(least * _REFINEMENT - 1e-6), most * _REFINEMENT + 1e-6).astype(int)
        first = (len(synthetic) - len(trace)) // 2
        moved = _fine_analytic(synthetic)[(first + inside) * _REFINEMENT - delays[:, None]]
        energy = ((np.abs(moved) ** 2).sum(axis=1) + (turn**2 * (moved**2).sum(axis=1)).real) / 2
        match = (turn * (moved @ trace[inside])).real / np.sqrt(
            np.maximum(energy * np.nansum(trace**2), 1e-300)
        )
        heights, places = _peaks(match, delays)
        total += len(inside) * heights
        shifts.append(places / _REFINEMENT)
    best = total.argmax()
    return np.array(shifts)[:, best], float(phases[best])


def best_stretch(
    synthetic: Array, trace: Array, spacing: int, most_strain: float, most_delay: float
) -> tuple[Array, Array]:
    """Knots about `spacing` samples apart in the trace's window, and the synthetic's delay at each.

    The delay is straight between knots, never steeper than `most_strain`, and within `most_delay` samples. Of
    all such curves this one has the least squared misfit, found by dynamic programming.
    """
    inside = np.flatnonzero(np.isfinite(trace))
    knots = (
        np.linspace(inside[0], inside[-1], max(round(np.ptp(inside) / spacing), 1) + 1).round().astype(int)
    )
    reach = int(most_delay * _REFINEMENT)
    delays = _nearest_zero_first(-reach, reach)
    fine = _fine_analytic(synthetic).real
    first = (len(synthetic) - len(trace)) // 2
    scale = np.sqrt(np.nansum(trace**2) / ((synthetic[first + inside] ** 2).sum() or 1))

    cost, choices = np.zeros(len(delays)), []
    for top, base in pairwise(knots):
        samples = inside[(inside >= top) & (inside < base)]
        after, before = np.nonzero(
            np.abs(delays[:, None] - delays) <= most_strain * (base - top) * _REFINEMENT
        )
        share = (samples - top) / (base - top)
        delay = np.rint(delays[before, None] * (1 - share) + delays[after, None] * share).astype(int)
        misfit = ((scale * fine[(first + samples) * _REFINEMENT - delay] - trace[samples]) ** 2).sum(axis=1)
        paths = np.full((len(delays), len(delays)), np.inf)
        paths[after, before] = cost[before] + misfit
        cost = paths.min(axis=1)
        choices.append(paths.argmin(axis=1))
    path = [cost.argmin()]
    for choice in reversed(choices):
        path.append(choice[path[-1]])
    return knots, delays[path[::-1]] / _REFINEMENT


def _peaks(rows: Array, delays: Array) -> tuple[Array, Array]:
    """Each row's peak and its delay, by a parabola, since a rounded shift would pass for a rotation."""
    best = (rows - 1e-12 * np.abs(delays)).argmax(axis=1)
    left, middle, right = (
        rows[np.arange(len(rows)), (best + side).clip(0, len(delays) - 1)] for side in (-1, 0, 1)
    )
    offset, height = vertex(left, middle, right)
    is_inner = (best > 0) & (best < len(delays) - 1) & (2 * middle - left - right > 1e-9)
    return np.where(is_inner, height, middle), delays[best] + offset * is_inner


def _nearest_zero_first(least: int, most: int) -> Array:
    """Whole numbers in an order that settles a draw in favour of the smaller change."""
    numbers = np.arange(least, most + 1)
    return numbers[np.argsort(np.abs(numbers), kind="stable")]


def _fine_analytic(trace: Array) -> Array:
    size = next_fast_len(len(trace) + 32)
    spectrum = np.fft.rfft(trace, size)
    spectrum[1 : (size + 1) // 2] *= 2
    return np.fft.ifft(spectrum, size * _REFINEMENT) * _REFINEMENT
