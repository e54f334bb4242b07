"""The exact PP reflection coefficient of a plane wave at a welded interface, or against water.

Aki and Richards (2002), equation 5.40, with numerator and denominator multiplied by Vs₁·Vs₂ so that either
may be 0. Time dependence is exp(+iωt), as in numpy's inverse FFT, so an evanescent wave's vertical slowness
is negative imaginary.
"""

from typing import Any

import numpy as np

from studymodels._arrays import Array, Values, kernel_input
from studymodels._compiled import kernel
from studymodels.forward._vti import vti_pp
from studymodels.rock import Material
from studymodels.rock._materials import VtiMaterial


def zoeppritz_pp(upper: Material, lower: Material, angle_deg: Values) -> Array:
    """The exact PP reflection coefficient of a plane wave, by the Zoeppritz equations.

    Parameters
    ----------
    upper, lower : Material
        The rocks above and below the interface. Either may be water, or VTI. All arguments broadcast.
    angle_deg : float or ndarray
        The angle of incidence, from 0 to 90 degrees. In anisotropic rock it is the phase angle of the qP
        wave.

    Returns
    -------
    ndarray of complex
        Positive for a rise in impedance, and real up to the critical angle. Past that, its phase is for a
        time dependence of exp(+iωt).

    Notes
    -----
    It is for one welded, flat interface. Near the critical angle a real, spherical wave departs from it.

    References
    ----------
    Aki and Richards (2002).

    Examples
    --------
    >>> from studymodels.forward import zoeppritz_pp
    >>> from studymodels.rock import Material
    >>> shale = Material.from_velocities(2360, 1220, 2200)
    >>> sand = Material.from_velocities(2410, 1540, 2020)
    >>> zoeppritz_pp(shale, sand, [0, 30]).real.round(3).tolist()
    [-0.032, -0.088]
    """
    if isinstance(upper, VtiMaterial) or isinstance(lower, VtiMaterial):
        return vti_pp(upper, lower, np.sin(np.radians(angle_deg)))
    inputs = np.broadcast_arrays(
        upper.vp, upper.vs, upper.rho, lower.vp, lower.vs, lower.rho, np.sin(np.radians(angle_deg))
    )
    return _all_coefficients(*(kernel_input(array.ravel()) for array in inputs)).reshape(inputs[0].shape)


@kernel(inline="always")
def solve_pp(
    vs1: float,
    rho1: float,
    vs2: float,
    rho2: float,
    p2: float,
    q1: float,
    q2: Any,
    cos_s1: float,
    cos_s2: Any,
) -> Any:
    """From the squared ray parameter, the P waves' vertical slownesses and the S waves' cosines."""
    d = 2 * (rho2 * vs2 * vs2 - rho1 * vs1 * vs1)
    b = rho2 - d * p2
    c = rho1 + d * p2
    a = b - rho1
    # Between two fluids f and h both vanish; any non-zero f then leaves the acoustic coefficient.
    f = b * cos_s1 * vs2 + c * cos_s2 * vs1 + (1.0 if vs1 + vs2 == 0 else 0.0)
    h = (a * vs1 - d * q2 * cos_s1) * p2
    converted = d * q1 * cos_s2
    return ((b * q1 - c * q2) * f - (a * vs2 + converted) * h) / (
        (b * q1 + c * q2) * f + (a * vs2 - converted) * h
    )


@kernel(inline="always")
def precritical_coefficient(
    vp1: float, vs1: float, rho1: float, vp2: float, vs2: float, rho2: float, sin: float, cos: float
) -> float:
    """The coefficient under the critical angle, in real arithmetic with no branch, so loops vectorise."""
    slowness1, slowness2 = 1 / vp1, 1 / vp2
    p2 = (sin * slowness1) ** 2
    q2 = np.sqrt(max(slowness2 * slowness2 - p2, 0.0))
    cos_s1, cos_s2 = np.sqrt(1 - p2 * (vs1 * vs1)), np.sqrt(1 - p2 * (vs2 * vs2))
    return solve_pp(vs1, rho1, vs2, rho2, p2, cos * slowness1, q2, cos_s1, cos_s2)


@kernel()
def coefficient(
    vp1: float, vs1: float, rho1: float, vp2: float, vs2: float, rho2: float, sin: float
) -> complex:
    """The coefficient at any angle of incidence, given by its sine."""
    p2 = (sin / vp1) ** 2
    q1, cos_s1 = np.sqrt(1 - sin * sin) / vp1, np.sqrt(1 - p2 * vs1 * vs1)
    q2, cos_s2 = _decaying_root(1 / (vp2 * vp2) - p2), _decaying_root(1 - p2 * vs2 * vs2)
    return solve_pp(vs1, rho1, vs2, rho2, p2, q1, q2, cos_s1, cos_s2)


@kernel(inline="always")
def _decaying_root(square: float) -> complex:
    return complex(np.sqrt(square), 0) if square >= 0 else complex(0, -np.sqrt(-square))


@kernel()
def _all_coefficients(
    vp1: Array, vs1: Array, rho1: Array, vp2: Array, vs2: Array, rho2: Array, sin: Array
) -> Array:
    result = np.empty(len(sin), np.complex128)
    for i in range(len(sin)):
        result[i] = coefficient(vp1[i], vs1[i], rho1[i], vp2[i], vs2[i], rho2[i], sin[i])
    return result
