"""Travel-time tables for time migration, which takes the earth to be flat-layered around each image point."""

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.imaging._eikonal import UNREACHED_S

_RAYS = 96


def time_tables(
    velocity: Array, dx: float, dt: float, sources: range, *, reach: float = np.inf, curved: bool = True
) -> Array:
    """One-way times by (source, column, sample), like `travel_times`, at vertical two-way times from 0.

    `velocity` is the interval velocity above each sample, by (column, sample). Curved rays obey Snell's law
    in the image point's own column; straight rays travel at its RMS velocity.
    """
    times = np.full((len(sources), *np.shape(velocity)), UNREACHED_S, np.float32)
    columns = int(min(reach / dx + 1, len(velocity)))
    _fill(kernel_input(velocity), float(dx), dt / 2, sources.start, columns, curved, times)
    return times


@kernel(parallel=True)
def _fill(
    velocity: Array, dx: float, step: float, first: int, reach: int, curved: bool, times: Array
) -> None:
    for task in prange(len(velocity)):
        column = int(np.int64(task))
        low, high = max(first, column - reach), min(first + len(times), column + reach + 1)
        if low < high:
            away = max(abs(low - column), abs(high - 1 - column)) + 1
            by_distance = np.empty((away, velocity.shape[1]), np.float32)
            if curved:
                _curved(velocity[column], dx, step, by_distance)
            else:
                _straight(velocity[column], dx, step, by_distance)
            for source in range(low, high):
                for k in range(velocity.shape[1]):
                    times[source - first, column, k] = by_distance[abs(source - column), k]


@kernel(fastmath=VECTOR_MATH)
def _straight(velocity: Array, dx: float, step: float, times: Array) -> None:
    squares = 0.0
    for k in range(len(velocity)):
        squares += velocity[k] ** 2 * (k > 0)
        mean_square = squares / k if k else velocity[0] ** 2
        for away in range(len(times)):
            times[away, k] = np.sqrt((k * step) ** 2 + (away * dx) ** 2 / mean_square)


@kernel(fastmath=VECTOR_MATH)
def _curved(velocity: Array, dx: float, step: float, times: Array) -> None:
    """Carries a fan of rays down. Between two, t² is taken as linear in x², which is exact on a hyperbola."""
    slowness = np.sin(np.linspace(0, 0.499 * np.pi, _RAYS)) / velocity.min()
    distance, time = np.zeros(_RAYS), np.zeros(_RAYS)
    alive = _RAYS
    for away in range(len(times)):
        times[away, 0] = away * dx / velocity[0]
    for k in range(1, len(velocity)):
        while alive > 2 and slowness[alive - 1] * velocity[k] >= 1:
            alive -= 1
        for ray in range(alive):
            sine = slowness[ray] * velocity[k]
            leg = step / np.sqrt(1 - sine * sine)
            time[ray] += leg
            distance[ray] += leg * velocity[k] * sine
        ray = 0
        for away in range(len(times)):
            x = away * dx
            while ray < alive - 2 and distance[ray + 1] < x:
                ray += 1
            share = (x * x - distance[ray] ** 2) / (distance[ray + 1] ** 2 - distance[ray] ** 2)
            times[away, k] = np.sqrt(time[ray] ** 2 + share * (time[ray + 1] ** 2 - time[ray] ** 2))
