"""Empirical stand-ins for a missing measurement."""

from collections.abc import Mapping

import numpy as np

from studymodels._arrays import Values
from studymodels.rock._mixing import hill
from studymodels.rock._ranges import Breach, checked, is_too_small, not_a_whole

# Vs as a polynomial in Vp, both in km/s.
_GREENBERG_CASTAGNA = {
    "sandstone": (0.0, 0.80416, -0.85588),
    "limestone": (-0.05508, 1.01677, -1.03049),
    "dolomite": (0.0, 0.58321, -0.07775),
    "shale": (0.0, 0.76969, -0.86735),
}


def greenberg_castagna_vs(vp: Values, fractions: Mapping[str, Values]) -> Values:
    """Predict the shear velocity of brine-filled rock from its P velocity.

    Parameters
    ----------
    vp : float or ndarray
        In m/s.
    fractions : mapping of str to float or ndarray
        The shares of any of `sandstone`, `limestone`, `dolomite` and `shale`. They sum to 1, and broadcast
        with `vp`.

    Returns
    -------
    float or ndarray
        Vs in m/s. NaN where Vp is too low for a fit to give a positive Vs.

    Warns
    -----
    RangeWarning
        If the shares do not sum to 1, or Vp looks to be in km/s or ft/s.

    Notes
    -----
    These are trends of consolidated rock with brine. In a gas sand they give too low a Vs.

    References
    ----------
    Greenberg and Castagna (1992).
    """
    pure = [1000 * np.polyval(_GREENBERG_CASTAGNA[lithology], vp / 1000) for lithology in fractions]
    vs = hill([np.where(vs > 0, vs, np.nan) for vs in pure], list(fractions.values()))
    return checked([*_wrong_units(vp), not_a_whole(fractions.values(), "lithologies' fractions")], vs)[0]


def gardner_density(vp: Values) -> Values:
    """Predict the density of brine-filled rock from its P velocity, as 310·Vp^0.25.

    Parameters
    ----------
    vp : float or ndarray
        In m/s.

    Returns
    -------
    float or ndarray
        Density in kg/m³.

    Warns
    -----
    RangeWarning
        If Vp looks to be in km/s or ft/s.

    Notes
    -----
    It is a mean trend of sedimentary rock, and does not hold for salt, anhydrite or coal.

    References
    ----------
    Gardner, Gardner and Gregory (1974).
    """
    return checked(_wrong_units(vp), 310 * vp**0.25)[0]


def _wrong_units(vp: Values) -> list[Breach]:
    return [
        Breach(is_too_small(vp, 10), "Vp is in m/s, and this looks like km/s", True),
        Breach(np.greater(vp, 9000), "Vp is in m/s, and this is faster than any sediment, as if in ft/s"),
    ]
