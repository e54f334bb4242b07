"""Exact plane qP and qSV waves in rock with a vertical axis of symmetry, and how an interface scatters them.

A rock is the tuple (Vp, Vs, density, ε, δ), with vertical velocities (Thomsen 1986). A downgoing wave is the
tuple (uₓ, τ_zz, τ_xz, u_z), at any scale. Its upgoing twin has the same first two and the opposite last two
(Schoenberg and Protázio 1992). Time dependence is exp(+iωt).
"""

from typing import Any

import numpy as np

from studymodels._arrays import Array, Values, kernel_input
from studymodels._compiled import kernel
from studymodels.rock import Material

# At exactly grazing incidence the up- and downgoing waves are one.
_LEAST_COSINE = 1e-7
_inlined = kernel(forceinline=True, fastmath={"contract"})


def phase_slowness(rock: Material, sin: Values) -> Array:
    """The horizontal slowness of a qP wave, from the sine of its phase angle. The arguments broadcast."""
    with np.errstate(invalid="ignore"):
        return np.asarray(_slowness_at(_as_tuple(rock), sin))


def phase_sine(rock: Material, slowness: Values) -> Array:
    """The inverse of `phase_slowness`; 1 for a slowness at which no qP wave travels."""
    *layers, p = _flat(*_as_tuple(rock), slowness)
    return _all_sines(tuple(layers), p).reshape(np.broadcast(*_as_tuple(rock), slowness).shape)


def vti_pp(upper: Material, lower: Material, sin: Values) -> Array:
    """The complex qP coefficient, from the sine of the incident wave's phase angle."""
    inputs = *_as_tuple(upper), *_as_tuple(lower), sin
    flat = _flat(*inputs)
    return _all_coefficients(flat[:5], flat[5:10], flat[10]).reshape(np.broadcast(*inputs).shape)


def _as_tuple(rock: Material) -> tuple[Values, ...]:
    return rock.vp, rock.vs, rock.rho, rock.epsilon, rock.delta


def _flat(*values: Values) -> tuple[Array, ...]:
    return tuple(kernel_input(array.ravel()) for array in np.broadcast_arrays(*values))


def _slowness_at(rock: tuple, sin: Any) -> Any:
    vp, vs, _, epsilon, delta = rock
    sin2, gap = sin * sin, 1 - (vs / vp) ** 2
    root = np.sqrt((gap + 2 * epsilon * sin2) ** 2 - 8 * gap * (epsilon - delta) * sin2 * (1 - sin2))
    return sin / (vp * np.sqrt(1 + epsilon * sin2 + (root - gap) / 2))


slowness_at = _inlined(_slowness_at)


@_inlined
def rock_at(layers: tuple, index: Any) -> tuple:
    vp, vs, rho, epsilon, delta = layers
    return vp[index], vs[index], rho[index], epsilon[index], delta[index]


@_inlined
def horizontal_vp(rock: tuple) -> float:
    return rock[0] * np.sqrt(1 + 2 * rock[3])


@_inlined
def _stiffness(rock: tuple) -> tuple[float, float, float]:
    """c11, c55 and c13 + c55, each over c33."""
    vp, vs, _, epsilon, delta = rock
    shear = (vs / vp) ** 2
    return 1 + 2 * epsilon, shear, np.sqrt((1 - shear) * (1 + 2 * delta - shear))


@_inlined
def _christoffel(stiffness: tuple, sine: Any) -> tuple:
    """For `sine` = p·Vp, the square y of q·Vp solves c55/c33·y² − total·y + product = 0. Last is the root of
    its discriminant."""
    along, shear, coupling = stiffness
    x = sine * sine
    total = 1 + shear - (along + shear * shear - coupling * coupling) * x
    product = (along * x - 1) * (shear * x - 1)
    return total, product, np.sqrt(total * total - 4 * shear * product)


@_inlined
def _waves(stiffness: tuple, impedance: Any, sine: Any, cos_p: Any, cos_s: Any) -> tuple:
    """qP and qSV, whose vertical slownesses are cos_p/Vp and cos_s/Vs. In a fluid, qSV is the free slip."""
    along, shear, coupling = stiffness
    ratio, c13 = np.sqrt(shear), coupling - shear
    x_p, z_p = coupling * sine * cos_p, 1 - along * sine * sine - shear * cos_p * cos_p
    x_s, z_s = cos_s * cos_s - shear * (1 - shear * sine * sine), -coupling * ratio * sine * cos_s
    return (
        (
            x_p,
            impedance * (c13 * sine * x_p + cos_p * z_p),
            impedance * shear * (cos_p * x_p + sine * z_p),
            z_p,
        ),
        (
            x_s,
            impedance * sine * (c13 * x_s - coupling * cos_s * cos_s),
            impedance * (ratio * cos_s * x_s + shear * sine * z_s),
            z_s,
        ),
    )


@_inlined
def _travelling_waves(rock: tuple, p: float) -> tuple:
    stiffness, sine = _stiffness(rock), p * rock[0]
    total, product, root = _christoffel(stiffness, sine)
    cos_p, cos_s = np.sqrt(max(2 * product / (total + root), _LEAST_COSINE**2)), np.sqrt((total + root) / 2)
    return _waves(stiffness, rock[0] * rock[2], sine, cos_p, cos_s)


@kernel()
def medium(rock: tuple, p: float, loss: complex) -> tuple:
    """The vertical slownesses of qP and qSV, and those waves. `loss` multiplies both velocities."""
    stiffness, vp = _stiffness(rock), rock[0] * loss
    total, product, root = _christoffel(stiffness, p * vp)
    is_stable = abs(total + root) >= abs(total - root)
    cos_p = _decaying(2 * product / (total + root) if is_stable else (total - root) / (2 * stiffness[1]), vp)
    cos_s = _decaying((total + root) / 2, vp)
    wave_p, wave_s = _waves(stiffness, vp * rock[2], p * vp, cos_p, cos_s)
    # Where the qSV slowness curve folds back, the wave whose phase goes down carries its energy up.
    if cos_p.imag == 0 and loss.imag == 0 and flux(wave_p).real < 0:
        cos_p, wave_p = -cos_p, (wave_p[0], wave_p[1], -wave_p[2], -wave_p[3])
    return cos_p / vp, cos_s / (rock[1] * loss) if rock[1] else 0j, wave_p, wave_s


@_inlined
def _decaying(square: complex, vp: complex) -> complex:
    cosine = np.sqrt(square) if abs(square) > _LEAST_COSINE**2 else _LEAST_COSINE + 0j
    return -cosine if (cosine / vp).imag > 0 else cosine


@_inlined
def flux(wave: tuple) -> Any:
    return wave[0] * wave[2] + wave[1] * wave[3]


@_inlined
def overlap(upper: tuple, lower: tuple) -> tuple:
    """For one wave on each side, the elements of S and D in 2N₁·down₁ = S·down₂ + D·up₂."""
    first, second = upper[2] * lower[0] + upper[3] * lower[1], upper[0] * lower[2] + upper[1] * lower[3]
    return first + second, first - second


@_inlined
def _reflection(upper: tuple, lower: tuple, both_fluid: bool) -> Any:
    (s_pp, d_pp), (s_ps, d_ps) = overlap(upper[0], lower[0]), overlap(upper[0], lower[1])
    s_sp, s_ss = overlap(upper[1], lower[0])[0], overlap(upper[1], lower[1])[0]
    # Between two fluids the slip is free on both sides, and any s_ss leaves the acoustic coefficient.
    s_ss += 1.0 if both_fluid else 0.0
    return (d_pp * s_ss - d_ps * s_sp) / (s_pp * s_ss - s_ps * s_sp)


@_inlined
def precritical_vti_coefficient(upper: tuple, lower: tuple, sin: float) -> float:
    """In real arithmetic, for a phase angle under the critical one."""
    p = slowness_at(upper, sin)
    return _reflection(_travelling_waves(upper, p), _travelling_waves(lower, p), upper[1] + lower[1] == 0)


@kernel()
def vti_coefficient(upper: tuple, lower: tuple, sin: float) -> complex:
    p = slowness_at(upper, sin)
    if not np.isfinite(p + upper[2] + lower[0] + lower[2]) or min(upper[2], lower[0], lower[2]) <= 0:
        return complex(np.nan, np.nan)
    return _reflection(medium(upper, p, 1 + 0j)[2:], medium(lower, p, 1 + 0j)[2:], upper[1] + lower[1] == 0)


@_inlined
def vertical_slowness(rock: tuple, p: float) -> float:
    """Of qP; 0 where it is evanescent."""
    if p * horizontal_vp(rock) >= 1:
        return 0.0
    total, product, root = _christoffel(_stiffness(rock), p * rock[0])
    return np.sqrt(max(2 * product / (total + root), 0.0)) / rock[0]


@_inlined
def sine_at(rock: tuple, p: float) -> float:
    return p / np.hypot(p, vertical_slowness(rock, p))


@kernel()
def _all_sines(layers: tuple, p: Array) -> Array:
    sines = np.empty(len(p))
    for i in range(len(p)):
        sines[i] = sine_at(rock_at(layers, i), p[i])
    return sines


@kernel()
def _all_coefficients(upper: tuple, lower: tuple, sin: Array) -> Array:
    result = np.empty(len(sin), np.complex128)
    for i in range(len(sin)):
        result[i] = vti_coefficient(rock_at(upper, i), rock_at(lower, i), sin[i])
    return result
