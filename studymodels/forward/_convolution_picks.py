"""Convolution at one time for many isotropic columns, which is nearly all the work of a sensitivity run.

Columns are taken a fixed number at a time, and the loops run across them. They then vectorise whatever the
number of angles, and a column's result does not depend on its place in the batch.
"""

from typing import Any

import numpy as np
from numba import prange

from studymodels._arrays import Array
from studymodels._compiled import kernel
from studymodels.forward._wavelet import interpolate_row
from studymodels.forward._zoeppritz import coefficient, solve_pp

_LANES, _BLOCKS_IN_A_TASK = 32, 4
_MATH = {"contract"}
_inlined = kernel(fastmath=_MATH, forceinline=True)
# The rows of one scratch array. At fixed distances, the compiler knows that they do not overlap. Last come
# the sums, in a row for each angle.
_VP1, _VS1, _RHO1, _SLOW1, _VP2, _VS2, _RHO2, _SLOW2, _HEIGHT, _LAG, _PER_STEP, _WEIGHT, _SUMS = (
    _LANES * row for row in range(13)
)


@kernel(parallel=True)
def pick_amplitudes(
    layers: tuple, target: int, wavelet: tuple, angles: tuple, starts: Array, out: Array
) -> None:
    """Fills `out` by (case, column, angle), at the lags `starts` by (case, column)."""
    size = _LANES * _BLOCKS_IN_A_TASK
    for task in prange((starts.size + size - 1) // size):
        first: Any = np.int64(task) * size
        _pick_some(layers, target, wavelet, angles, starts, out, first, min(first + size, starts.size))


@kernel(fastmath=_MATH)
def _pick_some(
    layers: tuple, target: int, wavelet: tuple, angles: tuple, starts: Array, out: Array, first: int, end: int
) -> None:
    vp, vs, rho, thickness = layers
    tables, table_steps, rotations = wavelet
    sin, cos = angles
    count, last, steepest = len(sin), vp.shape[2] - 1, sin.max()
    work, rotation = np.empty(_SUMS + count * _LANES), np.empty(_LANES, np.complex128)
    # The coefficients of the last two interfaces.
    kept = np.empty(2 * count * _LANES)
    cases, columns, earths, rows = np.empty((4, _LANES), np.uint64)
    for start in range(first, end, _LANES):
        used = min(_LANES, end - start)
        case, column = divmod(start, starts.shape[1])
        for k in range(_LANES):
            e = min(case, len(vp) - 1)
            cases[k], columns[k], earths[k], rows[k] = case, column, e, min(case, len(tables) - 1)
            rotation[k] = rotations[min(case, len(rotations) - 1)]
            work[_PER_STEP + k] = table_steps[min(case, len(table_steps) - 1)]
            work[_VP2 + k], work[_VS2 + k], work[_RHO2 + k] = (
                vp[e, column, 0],
                vs[e, column, 0],
                rho[e, column, 0],
            )
            work[_LAG + k] = starts[case, column]
            for layer in range(1, target):
                work[_LAG + k] += 2 * thickness[e, column, layer] / vp[e, column, layer]
            # Spare lanes repeat the last column.
            if k + 1 < used:
                case, column = (case + 1, 0) if column + 1 == starts.shape[1] else (case, column + 1)
        _start_block(work, count)

        # The number of layers in a row whose rock is that of the layer two above, as in a laminated bed.
        repeats = 0
        for layer in range(1, last + 1):
            is_repeat = layer > 1
            for k in range(_LANES):
                place = earths[k], columns[k], np.uint64(layer)
                upper = work[_VP2 + k], work[_VS2 + k], work[_RHO2 + k]
                work[_HEIGHT + k] = height = thickness[place] if layer < last else 1.0
                lower = (vp[place], vs[place], rho[place]) if height != 0 else upper
                is_repeat = is_repeat and lower == (work[_VP1 + k], work[_VS1 + k], work[_RHO1 + k])
                work[_VP1 + k], work[_VS1 + k], work[_RHO1 + k] = upper
                work[_VP2 + k], work[_VS2 + k], work[_RHO2 + k] = lower
                pulse = rotation[k] * interpolate_row(tables, rows[k], work[_LAG + k] * work[_PER_STEP + k])
                work[_WEIGHT + k] = pulse.real if height != 0 else 0.0
                if steepest * lower[0] > upper[0]:
                    _add_postcritical(work, k, upper, lower, sin, pulse)
            _cross_layer(work)
            repeats = repeats + 1 if is_repeat else 0
            for a in range(count):
                row, slot = _SUMS + a * _LANES, (2 * a + layer % 2) * _LANES
                if repeats >= 2:
                    _add_again(work, kept, row, slot)
                else:
                    _add_precritical(work, kept, row, slot, sin[a], cos[a])

        for k in range(used):
            for a in range(count):
                out[cases[k], columns[k], np.uint64(a)] = work[np.uint64(_SUMS + a * _LANES + k)]


@_inlined
def _start_block(work: Array, count: int) -> None:
    for k in range(_LANES):
        work[_PER_STEP + k], work[_SLOW2 + k] = 1 / work[_PER_STEP + k], 1 / work[_VP2 + k]
    for a in range(count):
        for k in range(_LANES):
            work[np.uint64(_SUMS + a * _LANES + k)] = 0


@_inlined
def _cross_layer(work: Array) -> None:
    for k in range(_LANES):
        work[_SLOW1 + k], work[_SLOW2 + k] = work[_SLOW2 + k], 1 / work[_VP2 + k]
        work[_LAG + k] -= 2 * work[_HEIGHT + k] * work[_SLOW2 + k]


@_inlined
def _add_precritical(work: Array, kept: Array, row: int, slot: int, sin: float, cos: float) -> None:
    for k in range(_LANES):
        vs1, vs2, slow1, slow2 = work[_VS1 + k], work[_VS2 + k], work[_SLOW1 + k], work[_SLOW2 + k]
        p2 = (sin * slow1) ** 2
        # A post-critical column has no weight here, and only needs to stay finite.
        q2, cos2 = np.sqrt(abs(slow2 * slow2 - p2)), np.sqrt(abs(1 - p2 * (vs2 * vs2)))
        cos1 = np.sqrt(1 - p2 * (vs1 * vs1))
        value = solve_pp(vs1, work[_RHO1 + k], vs2, work[_RHO2 + k], p2, cos * slow1, q2, cos1, cos2)
        kept[np.uint64(slot + k)] = value
        work[np.uint64(row + k)] += value * work[_WEIGHT + k]


@_inlined
def _add_again(work: Array, kept: Array, row: int, slot: int) -> None:
    for k in range(_LANES):
        work[np.uint64(row + k)] += kept[np.uint64(slot + k)] * work[_WEIGHT + k]


@kernel()
def _add_postcritical(work: Array, k: int, upper: tuple, lower: tuple, sin: Array, pulse: complex) -> None:
    (vp1, vs1, rho1), (vp2, vs2, rho2) = upper, lower
    for a in range(len(sin)):
        work[_SUMS + a * _LANES + k] += (coefficient(vp1, vs1, rho1, vp2, vs2, rho2, sin[a]) * pulse).real
    work[_WEIGHT + k] = 0
