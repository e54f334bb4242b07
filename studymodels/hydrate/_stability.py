"""The methane hydrate stability zone under the seafloor."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock._ranges import Breach, checked, outside

GRAVITY = 9.81
SEAWATER_DENSITY = 1035.0
"""The mean over a deep water column, which its own weight compresses."""
_ATMOSPHERE = 101_325.0
_KELVIN = 273.15
# Past about 30 °C and 90 MPa the boundary's salinity terms turn over.
_WARMEST_C = 30.0
MOST_SALINE_PPM = 60_000
_BISECTIONS = 50


def hydrostatic_pressure(depth: Values) -> Values:
    """In Pa, at a depth in metres below sea level."""
    return _ATMOSPHERE + SEAWATER_DENSITY * GRAVITY * depth


def dissociation_pressure(temperature_c: Values, salinity_ppm: Values = 35_000.0) -> Values:
    """The pressure above which methane hydrate is stable in seawater.

    Unlike a straight line in 1/T and log P, this boundary holds at the pressures of deep water.

    Parameters
    ----------
    temperature_c : float or ndarray
        In °C, from −2 to 30. The arguments broadcast.
    salinity_ppm : float or ndarray
        Parts per million by weight, up to 60,000.

    Returns
    -------
    float or ndarray
        In Pa. NaN, with a `RangeWarning`, outside those ranges.

    References
    ----------
    Tishchenko and others (2005), equation 24.
    """
    warmth = Breach(outside(temperature_c, -2, _WARMEST_C), "the boundary holds only from -2 to 30 °C", True)
    return checked([warmth, _too_saline(salinity_ppm)], _boundary(temperature_c, salinity_ppm))[0]


def _too_saline(salinity_ppm: Values) -> Breach:
    return Breach(outside(salinity_ppm, 0, MOST_SALINE_PPM), "the boundary holds only to 60,000 ppm", True)


def _boundary(temperature_c: Values, salinity_ppm: Values) -> Values:
    t, s = temperature_c + _KELVIN, salinity_ppm / 1000
    log_t = np.log(t)
    fresh = -1.6444866e3 - 0.1374178 * t + 5.4979866e4 / t + 2.64118188e2 * log_t
    linear = 1.1178266e4 + 7.67420344 * t - 4.515213e-3 * t**2 - 2.04872879e5 / t - 2.17246046e3 * log_t
    square = 1.70484431e2 + 0.118594073 * t - 7.0581304e-5 * t**2 - 3.09796169e3 / t - 33.2031996 * log_t
    return 1e6 * np.exp(fresh + s * linear + s**2 * square)


def base_of_stability(
    water_depth: Values, seafloor_c: Values, gradient_c_m: Values, salinity_ppm: Values = 35_000.0
) -> Array:
    """The depth of the base of the gas hydrate stability zone, where a BSR is expected.

    It is where a linear geotherm meets `dissociation_pressure`, for pure methane at hydrostatic pressure.

    Parameters
    ----------
    water_depth : float or ndarray
        In metres. All arguments broadcast.
    seafloor_c : float or ndarray
        The temperature at the seafloor, in °C.
    gradient_c_m : float or ndarray
        The geothermal gradient in °C per metre, such as 0.04.
    salinity_ppm : float or ndarray
        Parts per million by weight, up to 60,000.

    Returns
    -------
    ndarray
        Metres below the seafloor. NaN where hydrate is not stable at the seafloor, or is still stable at 30
        °C.

    Warns
    -----
    RangeWarning
        If the salinity is out of range, or the gradient looks to be in °C/km. The result is then NaN.

    References
    ----------
    Tishchenko and others (2005).
    """

    def is_stable(depth: Values) -> Array:
        needed = _boundary(seafloor_c + gradient_c_m * depth, salinity_ppm)
        return np.asarray(hydrostatic_pressure(water_depth + depth) > needed)

    shallow, deep = np.zeros(()), np.asarray((_WARMEST_C - seafloor_c) / gradient_c_m)
    exists = is_stable(shallow) & ~is_stable(deep)
    for _ in range(_BISECTIONS):
        middle = (shallow + deep) / 2
        stable = is_stable(middle)
        shallow, deep = np.where(stable, middle, shallow), np.where(stable, deep, middle)
    unit = Breach(np.greater(gradient_c_m, 5), "the gradient is in °C/m, and this looks like °C/km", True)
    return np.asarray(checked([unit, _too_saline(salinity_ppm)], np.where(exists, shallow, np.nan))[0])
