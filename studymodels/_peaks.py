"""Placing peaks between samples, and following them from trace to trace."""

import numpy as np

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import kernel


def vertex(before: Array, at: Array, after: Array) -> tuple[Array, Array]:
    """The turning point of the parabola through three samples: its offset from the middle one, and its value.

    Three samples on a straight line give the middle one.
    """
    bend = 2 * at - before - after
    offset = (after - before) / np.where(bend == 0, np.inf, 2 * bend)
    return offset, at + (after - before) * offset / 4


def best_paths(scores: Array, move_costs: Array) -> Array:
    """For each panel of `scores` by (panel, trace, sample), the samples of the path that gains most.

    A move of k samples between traces costs `move_costs[k]`, and a longer one is barred.
    """
    return _viterbi(kernel_input(scores), kernel_input(move_costs))


@kernel()
def _viterbi(scores: Array, move_costs: Array) -> Array:
    panels, traces, samples = scores.shape
    longest = len(move_costs) - 1
    paths = np.empty((panels, traces), np.int64)
    total, came_from = np.empty((traces, samples)), np.zeros((traces, samples), np.int32)
    for panel in range(panels):
        for sample in range(samples):
            # Among equal paths, as through empty traces, the middle one wins.
            total[0, sample] = scores[panel, 0, sample] - 1e-9 * abs(sample - samples // 2)
        for trace in range(1, traces):
            for sample in range(samples):
                best = -np.inf
                for earlier in range(max(sample - longest, 0), min(sample + longest + 1, samples)):
                    value = total[trace - 1, earlier] - move_costs[abs(sample - earlier)]
                    if value > best:
                        best, came_from[trace, sample] = value, earlier
                total[trace, sample] = best + scores[panel, trace, sample]
        paths[panel, -1] = total[-1].argmax()
        for trace in range(traces - 1, 0, -1):
            paths[panel, trace - 1] = came_from[trace, paths[panel, trace]]
    return paths
