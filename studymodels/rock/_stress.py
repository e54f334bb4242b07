"""How a dry frame that was measured at one effective pressure changes at another."""

import numpy as np

from studymodels._arrays import Values
from studymodels.rock._materials import Material


def stressed_frame(
    dry: Material, mineral: Material, porosity: Values, pressure_ratio: Values, exponent: Values
) -> Material:
    """A dry frame at another effective pressure, with its porosity and density unchanged.

    What makes a frame softer than its Voigt bound V = (1 − φ)·M_mineral is put down to contacts and cracks,
    whose compliance follows a power of the pressure: 1/M − 1/V = (1/M₀ − 1/V)·(P/P₀)^−n, for either modulus.

    Parameters
    ----------
    dry : Material
        The frame at P₀, in SI units.
    mineral : Material
        Its solid.
    porosity : float or array
        As a fraction.
    pressure_ratio : float or array
        P/P₀, of effective pressures.
    exponent : float or array
        n. With 0 the frame ignores pressure, and with 1/3 it stiffens as a pack of loose grains does.

    Returns
    -------
    Material
        All arguments broadcast. The moduli are NaN where the ratio is not positive. One that is past the
        bound already stays as it is.

    Notes
    -----
    The law is elastic: it knows no compaction or fracturing, and unloading retraces loading.

    References
    ----------
    Mavko, Mukerji and Dvorkin, The Rock Physics Handbook, for Hertz and Mindlin's power of 1/3.
    """
    holds = np.greater(pressure_ratio, 0)
    change = np.where(holds, np.where(holds, pressure_ratio, 1.0) ** -np.asarray(exponent, float) - 1, np.nan)

    def moved(modulus: Values, solid: Values) -> Values:
        soft_share = np.maximum(1 - modulus / ((1 - porosity) * solid), 0)
        return modulus / (1 + soft_share * change)

    return Material(moved(dry.k, mineral.k), moved(dry.g, mineral.g), dry.rho)
