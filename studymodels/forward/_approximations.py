"""Linear approximations to the PP coefficient, for small contrasts. All arguments broadcast."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock import Material


def aki_richards(upper: Material, lower: Material, angle_deg: Values) -> Array:
    """The Aki–Richards approximation to the PP reflection coefficient.

    Parameters
    ----------
    upper, lower : Material
        The rocks above and below the interface. Anisotropy is ignored. All arguments broadcast.
    angle_deg : float or ndarray
        The angle of incidence in degrees. The formula uses its mean with the angle of transmission.

    Returns
    -------
    ndarray
        Positive for a rise in impedance. NaN past the critical angle.

    Notes
    -----
    It is linear in the contrasts, so it needs small ones.

    References
    ----------
    Aki and Richards (2002).
    """
    incidence = np.radians(angle_deg)
    p = np.sin(incidence) / upper.vp
    with np.errstate(invalid="ignore"):
        mean_angle = (incidence + np.arcsin(p * lower.vp)) / 2
    shear = (p * (upper.vs + lower.vs)) ** 2
    return (
        (1 - shear) * _contrast(upper.rho, lower.rho)
        + _contrast(upper.vp, lower.vp) / np.cos(mean_angle) ** 2
        - 2 * shear * _contrast(upper.vs, lower.vs)
    )


def shuey(upper: Material, lower: Material, angle_deg: Values) -> Array:
    """Shuey's two-term approximation to the PP reflection coefficient: A + B·sin²θ.

    Parameters
    ----------
    upper, lower : Material
        The rocks above and below the interface. Anisotropy is ignored. All arguments broadcast.
    angle_deg : float or ndarray
        The angle of incidence in degrees.

    Returns
    -------
    ndarray
        Positive for a rise in impedance.

    Notes
    -----
    It holds for small contrasts, to about 30°.

    References
    ----------
    Shuey (1985).
    """
    vp, vs, rho = (
        _contrast(upper.vp, lower.vp),
        _contrast(upper.vs, lower.vs),
        _contrast(upper.rho, lower.rho),
    )
    gradient = vp - 4 * _vs_vp(upper, lower) ** 2 * (rho + 2 * vs)
    return vp + rho + gradient * np.sin(np.radians(angle_deg)) ** 2


def ruger(upper: Material, lower: Material, angle_deg: Values) -> Array:
    """Rüger's approximation to the PP reflection coefficient between VTI rocks.

    Half the contrast of δ adds to the gradient, and half that of ε to the curvature.

    Parameters
    ----------
    upper, lower : Material
        The rocks above and below the interface, as from `Material.with_anisotropy`. All arguments broadcast.
    angle_deg : float or ndarray
        The phase angle of incidence in degrees.

    Returns
    -------
    ndarray
        Positive for a rise in impedance.

    Notes
    -----
    It holds for small contrasts and weak anisotropy, well under the critical angle.

    References
    ----------
    Rüger (1997).
    """
    angle = np.radians(angle_deg)
    gradient, curvature = (lower.delta - upper.delta) / 2, (lower.epsilon - upper.epsilon) / 2
    added = gradient + (_contrast(upper.vp, lower.vp) + curvature) * np.tan(angle) ** 2
    return shuey(upper, lower, angle_deg) + added * np.sin(angle) ** 2


def fatti(upper: Material, lower: Material, angle_deg: Values) -> Array:
    """Fatti's approximation to the PP reflection coefficient, in P impedance, S impedance and density.

    Parameters
    ----------
    upper, lower : Material
        The rocks above and below the interface. Anisotropy is ignored. All arguments broadcast.
    angle_deg : float or ndarray
        The angle of incidence in degrees.

    Returns
    -------
    ndarray
        Positive for a rise in impedance.

    Notes
    -----
    It holds for small contrasts, well under the critical angle.

    References
    ----------
    Fatti and others (1994).
    """
    p_weight, s_weight, density_weight = fatti_weights(angle_deg, _vs_vp(upper, lower))
    return (
        p_weight * _contrast(upper.vp * upper.rho, lower.vp * lower.rho)
        + s_weight * _contrast(upper.vs * upper.rho, lower.vs * lower.rho)
        + density_weight * 2 * _contrast(upper.rho, lower.rho)
    )


def fatti_weights(angle_deg: Values, vs_vp: Values) -> tuple[Array, Array, Array]:
    """The factors of Rp, Rs and Δρ/ρ in Fatti's form."""
    angle = np.radians(angle_deg)
    tan2, shear = np.tan(angle) ** 2, (vs_vp * np.sin(angle)) ** 2
    return 1 + tan2, -8 * shear, 2 * shear - tan2 / 2


def _contrast(upper: Values, lower: Values) -> Array:
    """Half the relative change; 0 between two zeros, as for Vs between two fluids."""
    total = np.add(upper, lower)
    return (lower - upper) / np.where(total == 0, 1, total)


def _vs_vp(upper: Material, lower: Material) -> Values:
    return (upper.vs + lower.vs) / (upper.vp + lower.vp)
