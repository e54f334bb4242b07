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
    """Vs (m/s) of brine-filled rock from Vp (Greenberg and Castagna 1992).

    `fractions` maps `sandstone`, `limestone`, `dolomite` and `shale` to shares that sum to 1.
    The result is NaN where Vp is too low for a fit to give a positive Vs.
    """
    pure = [1000 * np.polyval(_GREENBERG_CASTAGNA[lithology], vp / 1000) for lithology in fractions]
    vs = hill([np.where(vs > 0, vs, np.nan) for vs in pure], list(fractions.values()))
    return checked([*_wrong_units(vp), not_a_whole(fractions.values(), "lithologies' fractions")], vs)[0]


def gardner_density(vp: Values) -> Values:
    """Density (kg/m³) of brine-filled rock from Vp in m/s (Gardner, Gardner and Gregory 1974)."""
    return checked(_wrong_units(vp), 310 * vp**0.25)[0]


def _wrong_units(vp: Values) -> list[Breach]:
    return [
        Breach(is_too_small(vp, 10), "Vp is in m/s, and this looks like km/s", True),
        Breach(np.greater(vp, 9000), "Vp is in m/s, and this is faster than any sediment, as if in ft/s"),
    ]
