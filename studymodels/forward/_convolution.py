"""The convolution engine: primaries only, one angle at every interface, and vertical travel times."""

from typing import Any

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.earth._earth import Earth, per_case
from studymodels.forward._wavelet import Wavelet, interpolate_table
from studymodels.forward._window import Window
from studymodels.forward._zoeppritz import coefficient, precritical_coefficient

# Columns that share one set of scratch arrays, and one thread.
_BLOCK = 16


def convolve(earth: Earth, wavelet: Wavelet, angles_deg: Array, window: Window) -> Array:
    """Traces by (case, column, angle, sample), from exact Zoeppritz coefficients at their exact times.

    Past a critical angle the coefficient is complex, and rotates the wavelet.
    """
    start, step = per_case(window.start_s), per_case(window.step_s)
    shape = np.broadcast_shapes(earth.shape[:2], (wavelet.cases, 1), start.shape, step.shape)
    angles = np.radians(angles_deg)
    traces = np.zeros((*shape, window.count, len(angles)))
    _add_reflections(
        tuple(kernel_input(layers) for layers in (earth.vp, earth.vs, earth.rho, earth.thickness)),
        earth.target,
        (
            kernel_input(wavelet.table, complex),
            kernel_input(wavelet.step_s),
            kernel_input(wavelet.rotation, complex),
        ),
        (kernel_input(np.sin(angles)), kernel_input(np.cos(angles))),
        (kernel_input(np.broadcast_to(start, shape)), kernel_input(np.broadcast_to(step, shape))),
        traces,
    )
    return traces.swapaxes(2, 3)


@kernel(parallel=True)
def _add_reflections(
    layers: tuple, target: int, wavelet: tuple, angles: tuple, window: tuple, traces: Array
) -> None:
    total = traces.shape[0] * traces.shape[1]
    for block in prange((total + _BLOCK - 1) // _BLOCK):
        first: Any = np.int64(block) * _BLOCK
        _add_block(layers, target, wavelet, angles, window, traces, first, min(first + _BLOCK, total))


@kernel(fastmath=VECTOR_MATH)
def _add_block(
    layers: tuple,
    target: int,
    wavelet: tuple,
    angles: tuple,
    window: tuple,
    traces: Array,
    first: int,
    end: int,
) -> None:
    vp, vs, rho, thickness = layers
    tables, table_steps, rotations = wavelet
    sin, cos = angles
    starts, steps = window
    _, columns, samples, count = traces.shape
    last = vp.shape[2] - 1
    steepest = sin.max()
    real, imaginary = np.empty(count), np.empty(count)

    for flat in range(first, end):
        case, column = divmod(flat, columns)
        e = min(case, len(vp) - 1)
        table = tables[min(case, len(tables) - 1)]
        per_step = 1 / table_steps[min(case, len(table_steps) - 1)]
        rotation = rotations[min(case, len(rotations) - 1)]

        lag = starts[case, column]
        for layer in range(1, target):
            lag += 2 * thickness[e, column, layer] / vp[e, column, layer]
        vp1, vs1, rho1 = vp[e, column, 0], vs[e, column, 0], rho[e, column, 0]
        for layer in range(1, last + 1):
            if layer < last and thickness[e, column, layer] == 0:
                continue
            vp2, vs2, rho2 = vp[e, column, layer], vs[e, column, layer], rho[e, column, layer]
            postcritical = steepest * vp2 > vp1
            if postcritical:
                for a in range(count):
                    value = coefficient(vp1, vs1, rho1, vp2, vs2, rho2, sin[a])
                    real[a], imaginary[a] = value.real, value.imag
            else:
                for a in range(count):
                    real[a] = precritical_coefficient(vp1, vs1, rho1, vp2, vs2, rho2, sin[a], cos[a])
            for t in range(samples):
                w = rotation * interpolate_table(table, (lag + t * steps[case, column]) * per_step)
                for a in range(count):
                    traces[case, column, t, a] += real[a] * w.real
                if postcritical:
                    for a in range(count):
                        traces[case, column, t, a] -= imaginary[a] * w.imag
            lag -= 2 * thickness[e, column, layer] / vp2
            vp1, vs1, rho1 = vp2, vs2, rho2


def critical_angle_deg(earth: Earth, reach_s: Array) -> Array:
    """By (case, column), the least critical angle within `reach_s` of the top of the target; 90 if none."""
    shape = np.broadcast_shapes(earth.shape[:2], per_case(reach_s).shape)
    reach = kernel_input(np.broadcast_to(per_case(reach_s), shape))
    sines = _least_velocity_ratio(kernel_input(earth.vp), kernel_input(earth.thickness), earth.target, reach)
    return np.degrees(np.arcsin(sines))


@kernel()
def _least_velocity_ratio(vp: Array, thickness: Array, target: int, reach: Array) -> Array:
    least = np.ones(reach.shape)
    last = vp.shape[2] - 1
    for case, column in np.ndindex(reach.shape):
        e = min(case, len(vp) - 1)
        lag = 0.0
        for layer in range(1, target):
            lag -= 2 * thickness[e, column, layer] / vp[e, column, layer]
        above = vp[e, column, 0]
        for layer in range(1, last + 1):
            if layer < last and thickness[e, column, layer] == 0:
                continue
            if abs(lag) <= reach[case, column]:
                least[case, column] = min(least[case, column], above / vp[e, column, layer])
            above = vp[e, column, layer]
            lag += 2 * thickness[e, column, layer] / above
    return least
