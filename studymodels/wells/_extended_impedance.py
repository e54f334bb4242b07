"""Extended elastic impedance."""

import numpy as np

from studymodels._arrays import Array, Values


def extended_elastic_impedance(
    vp: Array, vs: Array, rho: Array, chi_deg: Values, reference: tuple[float, float, float]
) -> Array:
    """The impedance whose reflectivity is A·cos χ + B·sin χ.

    Parameters
    ----------
    vp, vs, rho : array
        Logs in m/s and kg/m³, all positive.
    chi_deg : float or array
        The rotation χ, from −90 to 90. It broadcasts with the logs.
    reference : (float, float, float)
        A typical Vp, Vs and density. They keep the result in the units of an impedance, and fix K = (Vs/Vp)².

    Returns
    -------
    array
        In m/s·kg/m³. At 0° it is the P impedance, and at 90° the gradient impedance.

    Notes
    -----
    A and B are Shuey's, so the relation holds for small contrasts where Vs/Vp is near the reference's.

    References
    ----------
    Whitcombe, Connolly, Reagan and Redshaw (2002), Geophysics 67, 63–67.
    """
    vp0, vs0, rho0 = reference
    cos, sin, k = np.cos(np.radians(chi_deg)), np.sin(np.radians(chi_deg)), (vs0 / vp0) ** 2
    return np.asarray(
        vp0
        * rho0
        * (vp / vp0) ** (cos + sin)
        * (vs / vs0) ** (-8 * k * sin)
        * (rho / rho0) ** (cos - 4 * k * sin)
    )
