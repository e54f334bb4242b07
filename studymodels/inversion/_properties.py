"""What is read from the impedances. Arguments broadcast, and are in SI units."""

import numpy as np

from studymodels._arrays import Values


def lambda_rho(zp: Values, zs: Values) -> Values:
    """Lambda-rho of LMR analysis: λρ = Zp² − 2Zs².

    Parameters
    ----------
    zp, zs : float or ndarray
        P and S impedance, in kg/(m²·s). They broadcast.

    Returns
    -------
    float or ndarray
        In Pa·kg/m³. Divide by 10¹² for GPa·g/cc.

    Examples
    --------
    >>> from studymodels.inversion import lambda_rho
    >>> lambda_rho(6e6, 3e6) / 1e12
    18.0
    """
    return zp**2 - 2 * zs**2


def mu_rho(zs: Values) -> Values:
    """Mu-rho of LMR analysis: μρ = Zs².

    Parameters
    ----------
    zs : float or ndarray
        S impedance, in kg/(m²·s).

    Returns
    -------
    float or ndarray
        In Pa·kg/m³. Divide by 10¹² for GPa·g/cc.
    """
    return zs**2


def poisson_ratio(vp_vs: Values) -> Values:
    """Poisson's ratio of an isotropic rock.

    Parameters
    ----------
    vp_vs : float or ndarray
        Vp/Vs, which is also Zp/Zs. A solid has more than √(4/3).

    Returns
    -------
    float or ndarray
        0 at a Vp/Vs of √2, and nearing 0.5 as it grows.
    """
    return (vp_vs**2 - 2) / (2 * vp_vs**2 - 2)


def elastic_impedance(
    zp: Values, zs: Values, rho: Values, angle_deg: float, reference: tuple[float, float, float]
) -> Values:
    """The normalised elastic impedance at an angle of incidence.

    Parameters
    ----------
    zp, zs : float or ndarray
        P and S impedance, in kg/(m²·s).
    rho : float or ndarray
        Density in kg/m³. The three broadcast.
    angle_deg : float
        In degrees.
    reference : tuple of float
        A typical Zp, Zs and density. It also fixes K = (Vs/Vp)².

    Returns
    -------
    float or ndarray
        In the units of Zp. At 0° it is Zp.

    Notes
    -----
    It rests on the linear three-term reflectivity with a constant K, so it needs small contrasts and angles
    well under the critical one.

    References
    ----------
    Connolly (1999), as normalised by Whitcombe (2002).
    """
    zp0, zs0, rho0 = reference
    angle = np.radians(angle_deg)
    shear = (zs0 / zp0 * np.sin(angle)) ** 2
    density = rho / rho0
    vp, vs = zp / zp0 / density, zs / zs0 / density
    return zp0 * vp ** (1 + np.tan(angle) ** 2) * vs ** (-8 * shear) * density ** (1 - 4 * shear)
