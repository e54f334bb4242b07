"""Time stepping of the 2-D acoustic equations on a staggered grid (Virieux), with absorbing edges.

Pressure lies on the nodes and each particle velocity half a cell further along its own axis. Differences span
eight points in space and are of second order in time. The edges are Bérenger's split-field perfectly matched
layers.
"""

import numpy as np
from numba import prange, uint64

from studymodels._arrays import Array
from studymodels._compiled import VECTOR_MATH, kernel

HALO = 4


def _fitted_stencil(points_per_wavelength: float) -> Array:
    """The weights with the least error in phase velocity over all longer waves."""
    wavenumber = np.linspace(0.01, 2 * np.pi / points_per_wavelength, 200)[:, None]
    response = 2 * np.sin((np.arange(HALO) + 0.5) * wavenumber) / wavenumber
    return np.linalg.lstsq(response, np.ones(len(wavenumber)))[0]


STENCIL = _fitted_stencil(3.5)
_C1, _C2, _C3, _C4 = np.array(STENCIL, np.float32)
# The faint tail ahead of a wavefront would underflow, and many processors are very slow on such numbers.
# Starting from this much noise, far under round-off, keeps every value normal.
_FLOOR = 1e-18


@kernel(inline="always", fastmath=VECTOR_MATH)
def _difference(field: Array, at: int, stride: int) -> float:
    """The derivative, times the spacing, half way between `at` and the node before it."""
    two, three = stride + stride, stride + stride + stride
    return (
        _C1 * (field[at] - field[at - stride])
        + _C2 * (field[at + stride] - field[at - two])
        + _C3 * (field[at + two] - field[at - three])
        + _C4 * (field[at + three] - field[at - two - two])
    )


@kernel(fastmath=VECTOR_MATH)
def _propagate(
    modulus: Array,
    buoyancy_x: Array,
    buoyancy_z: Array,
    keep_x: Array,
    keep_z: Array,
    row: int,
    spread: Array,
    signal: Array,
    record: Array,
) -> None:
    """Fill `record`, by (step, column), with the pressure along `row`, where `spread` × `signal` is added.

    The rock is flattened from (column, row), and multiplied by time step over spacing. `keep_*` is the share
    of a field that the absorbing layer leaves each step, by (on the node or half a cell on, position).
    """
    columns, rows = keep_x.shape[1], keep_z.shape[1]
    pressure = np.empty(columns * rows, np.float32)
    for cell in range(len(pressure)):
        pressure[cell] = _FLOOR * (1 + cell * cell % 1009 / 1009)
    part_x, flow_x, flow_z = pressure * np.float32(0.5), np.zeros_like(pressure), np.zeros_like(pressure)
    node_z, half_z = keep_z[0], keep_z[1]
    # Unsigned indices spare numba its test for negative ones, which would stop the loops from vectorising.
    one, across, inner = uint64(1), uint64(rows), uint64(rows - 2 * HALO)
    half = np.float32(0.5)
    for step in range(len(signal)):
        # Pressure follows the velocities HALO columns behind, while they are still in the cache.
        for column in range(HALO, columns):
            if column < columns - HALO:
                first, keep = uint64(column * rows + HALO), keep_x[1, column]
                gain = half + half * keep
                for k in range(inner):
                    at = first + k
                    push = buoyancy_x[at] * _difference(pressure, at + across, across)
                    flow_x[at] = keep * flow_x[at] - gain * push
                for k in range(inner):
                    at, keep = first + k, half_z[k + uint64(HALO)]
                    push = buoyancy_z[at] * _difference(pressure, at + one, one)
                    flow_z[at] = keep * flow_z[at] - (half + half * keep) * push
            if column >= 2 * HALO:
                first, keep = uint64((column - HALO) * rows + HALO), keep_x[0, column - HALO]
                gain = half + half * keep
                for k in range(inner):
                    at = first + k
                    pressure[at] -= part_x[at]
                    part_x[at] = keep * part_x[at] - gain * modulus[at] * _difference(flow_x, at, across)
                for k in range(inner):
                    at, keep = first + k, node_z[k + uint64(HALO)]
                    squeeze = (half + half * keep) * modulus[at] * _difference(flow_z, at, one)
                    pressure[at] = part_x[at] + keep * pressure[at] - squeeze
        for column in range(columns):
            pressure[column * rows + row] += spread[column] * signal[step]
            record[step, column] = pressure[column * rows + row]


@kernel(parallel=True)
def propagate_shots(
    rock: Array, first_columns: Array, keep_x: Array, keep_z: Array, row: int, spreads: Array, signal: Array
) -> Array:
    """Records by (shot, step, column). `rock` is by (property, cell); a shot's window has its own columns."""
    columns, rows = keep_x.shape[1], keep_z.shape[1]
    records = np.empty((len(spreads), len(signal), columns), np.float32)
    for shot in prange(len(spreads)):
        first, last = first_columns[shot] * rows, (first_columns[shot] + columns) * rows
        modulus, along, down = rock[0, first:last], rock[1, first:last], rock[2, first:last]
        _propagate(modulus, along, down, keep_x, keep_z, row, spreads[shot], signal, records[shot])
    return records
