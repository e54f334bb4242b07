"""Travel times from points on the surface, by fast sweeping on the factored eikonal equation.

The unknown is τ = T/r, where r is the distance from the source; it is smooth where T is not (Fomel, Luo and
Zhao 2009). Neighbouring sources are swept together, each in its own frame, so that they share r and fill the
processor's vector registers.
"""

import numpy as np
from numba import prange, uint64

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel

UNREACHED_S = 1000.0
_LANES = 32
_UNKNOWN_S_M = 1.0
_MOST_PASSES = 16
_SETTLED = 1e-5


def travel_times(
    velocity: Array,
    dx: float,
    dz: float,
    sources: range | None = None,
    *,
    reach: float = np.inf,
    turning: bool = True,
) -> Array:
    """Travel times from points on the surface, by fast sweeping on the factored eikonal equation.

    Parameters
    ----------
    velocity : ndarray, shape (column, depth)
        In m/s, and isotropic.
    dx, dz : float
        The spacing of the columns and of the depths, in metres.
    sources : range, optional
        Consecutive columns that have a source at their first depth. By default all do.
    reach : float
        Points more than a column beyond this many metres sideways get 1000 s.
    turning : bool
        If true, the times are first arrivals. If false, waves never go up, which is faster and suits
        migration, since a head wave cannot then overtake the wave that lights a reflector.

    Returns
    -------
    ndarray of float32, shape (source, column, depth)
        One-way times in seconds.

    Raises
    ------
    ValueError
        If `sources` is not a run of the model's columns.

    References
    ----------
    Fomel, Luo and Zhao (2009).
    """
    sources = range(len(velocity)) if sources is None else sources
    if sources.step != 1 or not 0 <= sources.start < sources.stop <= len(velocity):
        raise ValueError(f"{sources} is not a run of the model's {len(velocity)} columns")
    slowness = np.pad(1 / np.transpose(velocity), ((0, 0), (_LANES, 2 * _LANES)), mode="edge")
    times = np.empty((len(sources), *np.shape(velocity)), np.float32)
    columns = int(min(reach / dx + 1, len(velocity)))
    passes = _MOST_PASSES if turning else 1
    _solve(kernel_input(slowness, np.float32), float(dx), float(dz), sources.start, columns, passes, times)
    return times


@kernel(parallel=True)
def _solve(slowness: Array, dx: float, dz: float, first: int, reach: int, passes: int, times: Array) -> None:
    for block in prange(-(-len(times) // _LANES)):
        start = int(np.int64(block)) * _LANES
        _solve_block(slowness, dx, dz, first + start, reach, passes, times[start : start + _LANES])


@kernel(fastmath=VECTOR_MATH)
def _solve_block(
    slowness: Array, dx: float, dz: float, first: int, reach: int, passes: int, times: Array
) -> None:
    sources, columns, depths = times.shape
    left, right = min(reach, first + sources - 1), min(reach, columns - 1 - first)
    # By (depth, column from the source, lane), inside a border of one node.
    tau = np.full((depths + 2, left + right + 3, _LANES), _UNKNOWN_S_M, np.float32)
    for lane in range(_LANES):
        tau[1, left + 1, lane] = slowness[0, first + _LANES + lane]
    for number in range(passes):
        gain = _sweep(tau, slowness, dx, dz, first + _LANES, left, 1 - 2 * (number % 2))
        if gain < _SETTLED * tau[1, left + 1, 0]:
            break

    for lane in range(sources):
        times[lane, : max(first + lane - left, 0)] = UNREACHED_S
        times[lane, first + lane + right + 1 :] = UNREACHED_S
    line = np.empty((_LANES, depths), np.float32)
    for away in range(-left, right + 1):
        for k in range(depths):
            distance = np.float32(np.sqrt((away * dx) ** 2 + (k * dz) ** 2))
            for lane in range(_LANES):
                line[lane, k] = distance * tau[k + 1, uint64(away + left + 1), lane]
        for lane in range(max(0, -first - away), min(sources, columns - first - away)):
            for k in range(depths):
                times[lane, uint64(first + lane + away), k] = line[lane, k]


@kernel(fastmath=VECTOR_MATH)
def _sweep(tau: Array, slowness: Array, dx: float, dz: float, source: int, left: int, down: int) -> float:
    """Pass through the rows downwards (`down` 1) or upwards (−1). Returns the largest fall in τ."""
    depths, width, lanes = tau.shape[0] - 2, tau.shape[1] - 2, tau.shape[2]
    values, rock = tau.reshape(-1), slowness.reshape(-1)
    gains = np.zeros(lanes, np.float32)
    zero = np.float32(0)
    for row in range(depths):
        k = row if down > 0 else depths - 1 - row
        for side in (1, -1):
            for step in range(width):
                i = step if side > 0 else width - 1 - step
                x, z = (i - left) * dx, k * dz
                r = np.sqrt(x * x + z * z)
                if r == 0:
                    continue
                # Each upwind derivative of T is rate·(τ − shrink·τ of the neighbour).
                rate_x, rate_z = max(r / dx + side * x / r, 1e-3), max(r / dz + down * z / r, 1e-3)
                shrink_x, shrink_z = np.float32(r / dx / rate_x), np.float32(r / dz / rate_z)
                alone_x, alone_z = np.float32(1 / rate_x), np.float32(1 / rate_z)
                both = np.float32(1 / (rate_x**2 + rate_z**2))
                share_x = np.float32(rate_x**2) * both
                cross = share_x * np.float32(rate_z**2) * both
                node = ((k + 1) * (width + 2) + i + 1) * lanes
                here, beside = uint64(node), uint64(node - side * lanes)
                behind = uint64(node - down * (width + 2) * lanes)
                cell = uint64(k * slowness.shape[1] + source + i - left)
                for lane in range(uint64(lanes)):
                    s, old = rock[cell + lane], values[here + lane]
                    a, b = shrink_x * values[beside + lane], shrink_z * values[behind + lane]
                    one = min(a + s * alone_x, b + s * alone_z)
                    two = b + share_x * (a - b) + np.sqrt(max(both * s * s - cross * (a - b) * (a - b), zero))
                    new = min(old, two if one > max(a, b) else one)
                    values[here + lane] = new
                    gains[lane] = max(gains[lane], old - new)
    return float(gains.max())
