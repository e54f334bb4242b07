"""What is read from the impedances. Arguments broadcast, and are in SI units."""

import numpy as np

from studymodels._arrays import Values


def lambda_rho(zp: Values, zs: Values) -> Values:
    """λρ = Zp² − 2Zs², in Pa·kg/m³; divide by 10¹² for GPa·g/cc."""
    return zp**2 - 2 * zs**2


def mu_rho(zs: Values) -> Values:
    """μρ = Zs², in Pa·kg/m³."""
    return zs**2


def poisson_ratio(vp_vs: Values) -> Values:
    """From the ratio of the velocities, which is also Zp/Zs."""
    return (vp_vs**2 - 2) / (2 * vp_vs**2 - 2)


def elastic_impedance(
    zp: Values, zs: Values, rho: Values, angle_deg: float, reference: tuple[float, float, float]
) -> Values:
    """Connolly's (1999) impedance at an angle, in the units of Zp as Whitcombe (2002) normalised it.

    `reference` is a typical Zp, Zs and density; it also fixes K = (Vs/Vp)². At 0° the result is Zp.
    """
    zp0, zs0, rho0 = reference
    angle = np.radians(angle_deg)
    shear = (zs0 / zp0 * np.sin(angle)) ** 2
    density = rho / rho0
    vp, vs = zp / zp0 / density, zs / zs0 / density
    return zp0 * vp ** (1 + np.tan(angle) ** 2) * vs ** (-8 * shear) * density ** (1 - 4 * shear)
