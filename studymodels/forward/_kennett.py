"""The plane-wave PP response of a stack of layers, by Kennett's recursion (Kennett 1983, chapter 6).

Time dependence is exp(+iωt). The recursion climbs from the deepest interface, and meets only exponentials
that decay, so it is stable for evanescent waves and any number of layers. It carries Y = N·R, where R is the
2×2 reflection matrix of all that lies below and N holds the energy flux of a unit P and S wave. Reciprocity
makes Y symmetric, and upward transmission the transpose of downward, which nearly halves the work.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import prange

from studymodels._arrays import Array
from studymodels._compiled import kernel

# Frequencies are taken a chunk at a time, in one scratch array whose rows lie a constant distance apart. The
# compiler then knows that the rows do not overlap, and vectorises the loops over frequency.
CHUNK = 256
_ROW = CHUNK + 8
_PP, _PS, _SS, _P_DELAY, _S_DELAY, _LOG, _ABOVE, _BELOW, SCRATCH = (2 * _ROW * row for row in range(9))
LANES = 8
# At exactly grazing incidence the up- and downgoing waves are one, and the recursion is 0/0.
_LEAST_COSINE = 1e-7
_SMALL = 0.12
_MATH = {"contract"}
# A loop vectorises only if all that it calls is inlined.
_inlined = kernel(fastmath=_MATH, forceinline=True)


class Stacks(NamedTuple):
    """Layer arrays by (stack, layer), as in an `Earth`."""

    vp: Array
    vs: Array
    rho: Array
    thickness: Array
    dispersion: Array
    """The exponent arctan(1/Q)/π of Kjartansson's (1979) constant-Q law; 0 for no loss."""


class Waves(NamedTuple):
    """Arrays by incident wave."""

    stack: Array
    slowness: Array
    last: Array
    """The layer that is taken as the lower half-space."""
    step: Array
    """The spacing of the angular frequencies."""
    reference: Array
    """The angular frequency at which lossy layers have their given velocities."""


class Paths(NamedTuple):
    """Which waves are kept, besides the primary P reflections."""

    multiples: bool
    conversions: bool


@kernel(parallel=True)
def stack_responses(stacks: Stacks, waves: Waves, first: complex, count: int, paths: Paths) -> Array:
    """By (wave, k), the response at the first interface, at the angular frequencies step·(first + k)."""
    responses = np.empty((len(waves.stack), count), np.complex128)
    for number in prange(len(responses)):
        wave: Any = np.int64(number)
        _respond(stacks, waves, wave, first, paths, responses)
    return responses


@kernel()
def _respond(stacks: Stacks, waves: Waves, wave: int, first: complex, paths: Paths, out: Array) -> None:
    s, p, step, end = waves.stack[wave], waves.slowness[wave], waves.step[wave], waves.last[wave] + 1
    layers = stacks.vp[s, :end], stacks.vs[s, :end], stacks.rho[s, :end], stacks.thickness[s, :end]
    work, dispersion = np.empty(SCRATCH), stacks.dispersion[s, :end]
    for k in range(0, out.shape[1], CHUNK):
        omega, chunk = step * (first + k), out[wave, k : k + CHUNK]
        if dispersion.any():
            _lossy(layers, dispersion, p, omega, step, waves.reference[wave], paths, work, chunk)
        else:
            _elastic(layers, p, omega, step, paths, work, chunk)


@kernel(fastmath=_MATH)
def _elastic(
    layers: tuple, p: float, omega: complex, step: float, paths: Paths, work: Array, out: Array
) -> None:
    """Without loss, an interface scatters every frequency alike, so many are taken together."""
    vp, vs, rho, thickness = layers
    start_climb(work, len(out))
    height, below = 0.0, _medium(complex(vp[-1]), complex(vs[-1]), rho[-1], p)
    for i in range(len(vp) - 2, -1, -1):
        if i == 0 or thickness[i] != 0:
            above = _medium(complex(vp[i]), complex(vs[i]), rho[i], p)
            delays = below[0] * height, below[1] * height
            climb_layer(work, len(out), omega, step, delays, _interface(above, below, p, paths))
            height, below = thickness[i], above
    read_responses(work, rho[0] * below[0], out)


@kernel()
def start_climb(work: Array, count: int) -> None:
    for k in range(count):
        _clear(work, k)


@kernel(fastmath=_MATH)
def climb_layer(
    work: Array, count: int, omega: complex, step: float, delays: tuple, interface: tuple
) -> None:
    """Across a layer, whose one-way P and S times are `delays`, and the interface at its top."""
    _fill_delays(work, count, omega, step, delays[0], delays[1])
    for k in range(count):
        _climb(work, k, interface)


@kernel(fastmath=_MATH)
def read_responses(work: Array, flux: complex, out: Array) -> None:
    per_flux = _inverse(flux)
    for k in range(len(out)):
        out[k] = _get(work, _PP + k) * per_flux


@kernel(fastmath=_MATH)
def _lossy(
    layers: tuple,
    dispersion: Array,
    p: float,
    omega: complex,
    step: float,
    reference: float,
    paths: Paths,
    work: Array,
    out: Array,
) -> None:
    """With loss, each frequency meets its own velocities, and so its own interfaces."""
    vp, vs, rho, thickness = layers
    count, lower = len(out), len(vp) - 1
    for k in range(count):
        _clear(work, k)
        _put(work, _LOG + k, np.log(1j * (omega + k * step) / reference))
    _disperse(work, count, dispersion[lower])
    for i in range(len(vp) - 2, -1, -1):
        if i == 0 or thickness[i] != 0:
            height = thickness[lower] if lower < len(vp) - 1 else 0.0
            below = vp[lower], vs[lower], rho[lower]
            _fill_lossy_delays(work, count, omega * height, step * height, below, p)
            if dispersion[i] != dispersion[lower]:
                _disperse(work, count, dispersion[i])
            _climb_lossy(work, count, (vp[i], vs[i], rho[i]), below, p, paths)
            lower = i
    for k in range(count):
        first = _scaled((vp[0], vs[0], rho[0]), _get(work, _ABOVE + k), p)
        out[k] = _get(work, _PP + k) * _inverse(rho[0] * first[0])


@kernel(fastmath=_MATH)
def _disperse(work: Array, count: int, exponent: float) -> None:
    """The complex velocity of the upper layer, over its phase velocity at the reference frequency."""
    scale = np.cos(np.pi * exponent / 2)
    for k in range(count):
        _put(work, _ABOVE + k, scale * _exp(exponent * _get(work, _LOG + k)) if exponent else 1 + 0j)


@kernel(fastmath=_MATH)
def _fill_lossy_delays(work: Array, count: int, first: complex, step: float, rock: tuple, p: float) -> None:
    """The upper layer becomes the lower. `first` and `step` are frequencies times its thickness."""
    for k in range(count):
        factor = _get(work, _ABOVE + k)
        medium, turn = _scaled(rock, factor, p), -1j * (first + k * step)
        _put(work, _BELOW + k, factor)
        _put(work, _P_DELAY + k, turn * medium[0])
        _put(work, _S_DELAY + k, turn * medium[1])
    # The exponentials do not vectorise, so they have a loop to themselves.
    for row in (_P_DELAY, _S_DELAY):
        for k in range(row, row + count):
            _put(work, k, _exp(_get(work, k)))


@kernel(fastmath=_MATH)
def _climb_lossy(work: Array, count: int, above: tuple, below: tuple, p: float, paths: Paths) -> None:
    for k in range(count):
        upper, lower = _scaled(above, _get(work, _ABOVE + k), p), _scaled(below, _get(work, _BELOW + k), p)
        _climb(work, k, _interface(upper, lower, p, paths))


@_inlined
def _scaled(rock: tuple, factor: complex, p: float) -> tuple:
    vp, vs, rho = rock
    return _medium(vp * factor, vs * factor, rho, p)


@_inlined
def _exp(value: complex) -> complex:
    """Across a thin layer the argument is small, and its series is exact to rounding and far cheaper."""
    if abs(value.real) + abs(value.imag) < _SMALL:
        square = value * value
        even = (((square * (1 / 40320) + 1 / 720) * square + 1 / 24) * square + 1 / 2) * square
        odd = (((square * (1 / 362880) + 1 / 5040) * square + 1 / 120) * square + 1 / 6) * square + 1
        return 1 + (even + odd * value)
    size = np.exp(value.real)
    return complex(size * np.cos(value.imag), size * np.sin(value.imag))


@_inlined
def _medium(vp: complex, vs: complex, rho: float, p: float) -> tuple:
    """The vertical slownesses of P and S, the cosine of the S wave's angle, Vs and density."""
    cos_s = _cosine(vs * p)
    return _cosine(vp * p) * _inverse(vp), cos_s * _inverse(vs) if vs != 0 else 0j, cos_s, vs, rho


@_inlined
def _cosine(sine: complex) -> complex:
    """On the branch that decays with depth. The library's complex root would not vectorise."""
    square = 1 - sine * sine
    modulus = np.sqrt(square.real * square.real + square.imag * square.imag)
    larger = max(np.sqrt((modulus + abs(square.real)) / 2), _LEAST_COSINE)
    smaller = square.imag / (2 * larger)
    if square.real >= 0:
        return complex(larger, smaller)
    return complex(abs(smaller), larger if square.imag > 0 else -larger)


@_inlined
def _interface(above: tuple, below: tuple, p: float, paths: Paths) -> tuple:
    """A unit S wave is scaled by Vs. That keeps S and D finite in a fluid, where it is the free slip."""
    (q1, _, cos1, vs1, rho1), (q2, _, cos2, vs2, rho2) = above, below
    dp = 2 * p * (rho2 * vs2 * vs2 - rho1 * vs1 * vs1)
    b, c = rho2 - dp * p, rho1 + dp * p
    ap = (b - rho1) * p
    overlaps = (
        _sum_and_difference(q1 * b, q2 * c),
        _sum_and_difference(-dp * q1 * cos2, ap * vs2),
        _sum_and_difference(-ap * vs1, dp * cos1 * q2),
        _sum_and_difference(vs1 * cos2 * c, cos1 * vs2 * b),
    )
    fluxes = (rho1 * q1, rho1 * cos1 * vs1), (rho2 * q2, rho2 * cos2 * vs2)
    return scattering(overlaps, fluxes[0], fluxes[1], (vs1 == 0, vs2 == 0), paths)


@_inlined
def scattering(overlaps: tuple, upper_flux: tuple, lower_flux: tuple, fluids: tuple, paths: Paths) -> tuple:
    """N₁·R_down and R_up·N₂⁻¹ (each as pp, ps, ss), and T_down (pp, ps, sp, ss), for one interface.

    Continuity of displacement and traction gives 2N₁·down₁ = S·down₂ + D·up₂ and 2N₁·up₁ = D·down₂ + S·up₂.
    `overlaps` are the elements of S and D, in pairs, and `fluids` whether each side is one.
    """
    (s_pp, d_pp), (s_ps, d_ps), (s_sp, d_sp), (s_ss, d_ss) = overlaps
    if fluids[0] and fluids[1]:
        s_ss = 1 + 0j
    scale = _inverse(s_pp * s_ss - s_ps * s_sp)
    i_pp, i_ps, i_sp, i_ss = s_ss * scale, -s_ps * scale, -s_sp * scale, s_pp * scale

    flux_p, flux_s = upper_flux
    mixed = 1.0 if paths.conversions else 0.0
    back_p = -_inverse(lower_flux[0]) if paths.multiples else 0j
    back_s = -_inverse(lower_flux[1]) if paths.multiples and not fluids[1] else 0j
    return (
        (d_pp * i_pp + d_ps * i_sp) * flux_p,
        (d_pp * i_ps + d_ps * i_ss) * flux_s * mixed,
        (d_sp * i_ps + d_ss * i_ss) * flux_s,
        (i_pp * d_pp + i_ps * d_sp) * back_p,
        (i_pp * d_ps + i_ps * d_ss) * back_s * mixed,
        (i_sp * d_ps + i_ss * d_ss) * back_s,
        2 * i_pp * flux_p,
        2 * i_ps * flux_s * mixed,
        2 * i_sp * flux_p * mixed,
        2 * i_ss * flux_s,
    )


@kernel(fastmath=_MATH)
def _fill_delays(work: Array, count: int, omega: complex, step: float, p_s: complex, s_s: complex) -> None:
    """exp(−iωt) for the one-way P and S times across a layer, as geometric series."""
    p, s = _exp(-1j * omega * p_s), _exp(-1j * omega * s_s)
    p_ratio, s_ratio = _exp(-1j * step * p_s), _exp(-1j * step * s_s)
    p_leap = s_leap = 1 + 0j
    for k in range(LANES):
        _put(work, _P_DELAY + k, p * p_leap)
        _put(work, _S_DELAY + k, s * s_leap)
        p_leap, s_leap = p_leap * p_ratio, s_leap * s_ratio
    for k in range(count - LANES):
        _put(work, _P_DELAY + LANES + k, _get(work, _P_DELAY + k) * p_leap)
        _put(work, _S_DELAY + LANES + k, _get(work, _S_DELAY + k) * s_leap)


@_inlined
def _climb(work: Array, k: int, interface: tuple) -> None:
    """Y ← N₁·R_down + T_downᵀ·(M⁻¹ − R_up·N₂⁻¹)⁻¹·T_down, where M is Y delayed across the lower layer."""
    r_pp, r_ps, r_ss, u_pp, u_ps, u_ss, t_pp, t_ps, t_sp, t_ss = interface
    u_det, u_twice = u_pp * u_ss - u_ps * u_ps, 2 * u_ps
    to_pp = t_pp * t_pp, 2 * t_pp * t_sp, t_sp * t_sp
    to_ps = t_pp * t_ps, t_pp * t_ss + t_sp * t_ps, t_sp * t_ss
    to_ss = t_ps * t_ps, 2 * t_ps * t_ss, t_ss * t_ss
    p, s = _get(work, _P_DELAY + k), _get(work, _S_DELAY + k)
    m_pp, m_ps, m_ss = (
        _get(work, _PP + k) * p * p,
        _get(work, _PS + k) * p * s,
        _get(work, _SS + k) * s * s,
    )
    m_det = m_pp * m_ss - m_ps * m_ps
    echoes = _inverse(1 - u_pp * m_pp - u_twice * m_ps - u_ss * m_ss + u_det * m_det)
    pp, ps, ss = m_pp - m_det * u_ss, m_ps + m_det * u_ps, m_ss - m_det * u_pp
    _put(work, _PP + k, r_pp + (to_pp[0] * pp + to_pp[1] * ps + to_pp[2] * ss) * echoes)
    _put(work, _PS + k, r_ps + (to_ps[0] * pp + to_ps[1] * ps + to_ps[2] * ss) * echoes)
    _put(work, _SS + k, r_ss + (to_ss[0] * pp + to_ss[1] * ps + to_ss[2] * ss) * echoes)


@kernel(fastmath=_MATH)
def _sum_and_difference(first: complex, second: complex) -> tuple[complex, complex]:
    return first + second, first - second


@kernel(fastmath=_MATH)
def _inverse(value: complex) -> complex:
    """Complex division has branches, which would stop a loop from vectorising."""
    scale = 1 / (value.real * value.real + value.imag * value.imag)
    return complex(value.real * scale, -value.imag * scale)


@kernel()
def _clear(work: Array, k: int) -> None:
    for row in (_PP, _PS, _SS):
        _put(work, row + k, 0j)


@kernel()
def _get(work: Array, index: int) -> complex:
    # An unsigned index spares the test for one that counts from the end.
    return complex(work[np.uint64(index)], work[np.uint64(index + _ROW)])


@kernel()
def _put(work: Array, index: int, value: complex) -> None:
    work[np.uint64(index)], work[np.uint64(index + _ROW)] = value.real, value.imag
