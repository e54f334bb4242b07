"""The convolution engine: primaries only, one angle at every interface, and vertical travel times."""

from typing import Any

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.earth._earth import Earth, per_case
from studymodels.forward._convolution_picks import pick_amplitudes
from studymodels.forward._vti import (
    horizontal_vp,
    precritical_vti_coefficient,
    rock_at,
    sine_at,
    slowness_at,
    vti_coefficient,
)
from studymodels.forward._wavelet import Wavelet, interpolate_table
from studymodels.forward._window import Window
from studymodels.forward._zoeppritz import coefficient, precritical_coefficient

# Columns that share one set of scratch arrays, and one thread.
_BLOCK = 16


def convolve(earth: Earth, wavelet: Wavelet, angles_deg: Array, window: Window) -> Array:
    """Synthetic angle gathers by convolution, from exact Zoeppritz coefficients at their exact times.

    Parameters
    ----------
    earth : Earth
        Each column is modelled alone.
    wavelet : Wavelet
        For one case, or for each.
    angles_deg : ndarray, shape (angle,) or (case, angle)
        In degrees, and the same at every interface. In anisotropic rock they are phase angles.
    window : Window
        The times of the samples, counted from the top of the target.

    Returns
    -------
    ndarray, shape (case, column, angle, sample)
        In units of reflection coefficient. Past a critical angle the coefficient is complex, and rotates the
        wavelet.

    Notes
    -----
    There is no refraction, transmission loss, multiple or converted wave. In thin beds and real logs that
    makes the gradient wrong, so use `fullwave` there.

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels import avo, earth, forward, rock
    >>> shale = rock.Material.from_velocities(2360, 1220, 2200)
    >>> sand = rock.Material.from_velocities(2410, 1540, 2020)
    >>> bed, angles = earth.isolated_bed(shale, sand, 2000, 12), np.arange(0, 31, 2)
    >>> top = forward.convolve(bed, forward.ricker(30), angles, forward.Window())[0, 0, :, 0]
    >>> print(f"{avo.fit_avo(top, angles).gradient:.3f}")
    -0.302
    """
    start, step = per_case(window.start_s), per_case(window.step_s)
    angles, moveout = np.radians(np.atleast_2d(angles_deg)), window.moveout_s
    cases = [(len(values), 1) for values in (angles, *(() if moveout is None else [moveout]))]
    shape = np.broadcast_shapes(earth.shape[:2], (wavelet.cases, 1), start.shape, step.shape, *cases)
    layers = tuple(kernel_input(values) for values in (earth.vp, earth.vs, earth.rho, earth.thickness))
    pulse = (
        kernel_input(wavelet.table, complex),
        kernel_input(wavelet.step_s),
        kernel_input(wavelet.rotation, complex),
    )
    sin, cos = kernel_input(np.sin(angles)), kernel_input(np.cos(angles))
    times = kernel_input(np.broadcast_to(start, shape)), kernel_input(np.broadcast_to(step, shape))
    if window.count == 1 and len(angles) == 1 and moveout is None and earth.thomsen is None:
        amplitudes = np.empty((*shape, angles.shape[1]))
        pick_amplitudes(layers, earth.target, pulse, (sin[0], cos[0]), times[0], amplitudes)
        return amplitudes[..., None]
    traces = np.zeros((*shape, window.count, angles.shape[1]))
    thomsen = earth.thomsen and tuple(map(kernel_input, earth.thomsen))
    delays = None if moveout is None else kernel_input(moveout)
    _add_reflections(layers, thomsen, earth.target, pulse, (sin, cos), times, delays, traces)
    return traces.swapaxes(2, 3)


# numba leaves out the branches on an argument that is None, so flat isotropic gathers pay for neither.
@kernel(parallel=True)
def _add_reflections(
    layers: tuple,
    thomsen: tuple | None,
    target: int,
    wavelet: tuple,
    angles: tuple,
    window: tuple,
    moveout: Array | None,
    traces: Array,
) -> None:
    total = traces.shape[0] * traces.shape[1]
    for block in prange((total + _BLOCK - 1) // _BLOCK):
        first: Any = np.int64(block) * _BLOCK
        _add_block(layers, thomsen, target, wavelet, angles, window, moveout, traces, first)


@kernel(fastmath=VECTOR_MATH)
def _add_block(
    layers: tuple,
    thomsen: tuple | None,
    target: int,
    wavelet: tuple,
    angles: tuple,
    window: tuple,
    moveout: Array | None,
    traces: Array,
    first: int,
) -> None:
    vp, vs, rho, thickness = layers
    tables, table_steps, rotations = wavelet
    starts, steps = window
    cases, columns, samples, count = traces.shape
    last = vp.shape[2] - 1
    real, imaginary = np.empty(count), np.empty(count)

    for flat in range(first, min(first + _BLOCK, cases * columns)):
        case, column = divmod(flat, columns)
        e = min(case, len(vp) - 1)
        sin, cos = angles[0][min(case, len(angles[0]) - 1)], angles[1][min(case, len(angles[0]) - 1)]
        steepest = sin.max()
        table = tables[min(case, len(tables) - 1)]
        per_step = 1 / table_steps[min(case, len(table_steps) - 1)]
        rotation = rotations[min(case, len(rotations) - 1)]

        lag = starts[case, column]
        for layer in range(1, target):
            lag += 2 * thickness[e, column, layer] / vp[e, column, layer]
        above = 0
        for layer in range(1, last + 1):
            if layer < last and thickness[e, column, layer] == 0:
                continue
            if thomsen is None:
                postcritical = _fill(
                    layers, (e, column, above), (e, column, layer), sin, cos, steepest, real, imaginary
                )
            else:
                rocks = vp, vs, rho, thomsen[0], thomsen[1]
                upper, lower = rock_at(rocks, (e, column, above)), rock_at(rocks, (e, column, layer))
                postcritical = _fill_vti(upper, lower, sin, steepest, real, imaginary)
            for t in range(samples):
                time = lag + t * steps[case, column]
                if moveout is not None:
                    for a in range(count):
                        late = time - moveout[min(case, len(moveout) - 1), a]
                        w = rotation * interpolate_table(table, late * per_step)
                        traces[case, column, t, a] += real[a] * w.real - (
                            imaginary[a] * w.imag if postcritical else 0
                        )
                    continue
                w = rotation * interpolate_table(table, time * per_step)
                for a in range(count):
                    traces[case, column, t, a] += real[a] * w.real
                if postcritical:
                    for a in range(count):
                        traces[case, column, t, a] -= imaginary[a] * w.imag
            lag -= 2 * thickness[e, column, layer] / vp[e, column, layer]
            above = layer


@kernel(inline="always")
def _fill(
    layers: tuple,
    above: tuple,
    below: tuple,
    sin: Array,
    cos: Array,
    steepest: float,
    real: Array,
    imaginary: Array,
) -> bool:
    """One interface's coefficients. Returns whether any is complex, and fills `imaginary` only then."""
    vp, vs, rho, _ = layers
    vp1, vs1, rho1, vp2, vs2, rho2 = vp[above], vs[above], rho[above], vp[below], vs[below], rho[below]
    if steepest * vp2 > vp1:
        for a in range(len(sin)):
            value = coefficient(vp1, vs1, rho1, vp2, vs2, rho2, sin[a])
            real[a], imaginary[a] = value.real, value.imag
        return True
    for a in range(len(sin)):
        real[a] = precritical_coefficient(vp1, vs1, rho1, vp2, vs2, rho2, sin[a], cos[a])
    return False


@kernel(fastmath=VECTOR_MATH)
def _fill_vti(upper: tuple, lower: tuple, sin: Array, steepest: float, real: Array, imaginary: Array) -> bool:
    if slowness_at(upper, steepest) * horizontal_vp(lower) > 1:
        for a in range(len(sin)):
            value = vti_coefficient(upper, lower, sin[a])
            real[a], imaginary[a] = value.real, value.imag
        return True
    for a in range(len(sin)):
        real[a] = precritical_vti_coefficient(upper, lower, sin[a])
    return False


def critical_angle_deg(earth: Earth, reach_s: Array) -> Array:
    """By (case, column), the least critical angle within `reach_s` of the top of the target; 90 if none."""
    shape = np.broadcast_shapes(earth.shape[:2], per_case(reach_s).shape)
    reach = kernel_input(np.broadcast_to(per_case(reach_s), shape))
    rocks = earth.thomsen and tuple(map(kernel_input, (earth.vp, earth.vs, earth.rho, *earth.thomsen)))
    sines = _least_sine(kernel_input(earth.vp), rocks, kernel_input(earth.thickness), earth.target, reach)
    return np.degrees(np.arcsin(sines))


@kernel()
def _least_sine(vp: Array, rocks: tuple | None, thickness: Array, target: int, reach: Array) -> Array:
    least = np.ones(reach.shape)
    last = vp.shape[2] - 1
    for case, column in np.ndindex(reach.shape):
        e = min(case, len(vp) - 1)
        lag = 0.0
        for layer in range(1, target):
            lag -= 2 * thickness[e, column, layer] / vp[e, column, layer]
        above = 0
        for layer in range(1, last + 1):
            if layer < last and thickness[e, column, layer] == 0:
                continue
            if abs(lag) <= reach[case, column]:
                sine = vp[e, column, above] / vp[e, column, layer]
                if rocks is not None:
                    grazing = 1 / horizontal_vp(rock_at(rocks, (e, column, layer)))
                    sine = sine_at(rock_at(rocks, (e, column, above)), grazing)
                least[case, column] = min(least[case, column], sine)
            above = layer
            lag += 2 * thickness[e, column, layer] / vp[e, column, layer]
    return least
