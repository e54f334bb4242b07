"""The limits of Batzle and Wang's fits. Temperatures are in °C and pressures in Pa.

The errors that are quoted are against the reference equations of state of water, methane, ethane and propane.
"""

import numpy as np

from studymodels._arrays import Values
from studymodels.rock._ranges import Breach, is_too_small, outside

KELVIN = 273.15
_ATMOSPHERE = 101_325.0
_FITTED_PRESSURE, _MOST_PRESSURE = 100e6, 150e6
_WATER_CRITICAL_K, _WATER_CRITICAL_PA = 647.096, 22.064e6
# Wagner and Pruss (1993): each coefficient of the vapour pressure of water, by its power.
_VAPOUR = {1: -7.85951783, 1.5: 1.84408259, 3: -11.7866497, 3.5: 22.6807411, 4: -15.9618719, 7.5: 1.80122502}
_IONS_PER_MASS = 2 * 18.015 / 58.443
_PSI, _CUBIC_FEET_PER_BARREL = 6894.757, 5.614583
# Standing's correlation can be half as high again as the measured bubble point of a volatile oil.
_SURELY_PAST_BUBBLE_POINT = 2.0
_SLOWEST_LIQUID = 200.0


def boiling_pressure(temperature_c: Values, salinity_ppm: Values) -> Values:
    """That of pure water, lowered for the salt by Raoult's law; infinite over the critical temperature."""
    warmth = (temperature_c + KELVIN) / _WATER_CRITICAL_K
    gap, salt = np.maximum(1 - warmth, 0), salinity_ppm / 1e6
    pure = _WATER_CRITICAL_PA * np.exp(sum(a * gap**power for power, a in _VAPOUR.items()) / warmth)
    return np.where(warmth > 1, np.inf, pure * (1 - salt) / (1 - salt + _IONS_PER_MASS * salt))


def bubble_point(temperature_c: Values, api: Values, gas_oil_ratio: Values, gas_gravity: Values) -> Values:
    """The pressure under which gas leaves the oil (Standing 1947), of which equation 21 is the inverse."""
    dissolved = np.maximum(gas_oil_ratio * _CUBIC_FEET_PER_BARREL / gas_gravity, 0) ** 0.83
    exponent = 0.00091 * (1.8 * temperature_c + 32) - 0.0125 * api
    return _PSI * 18.2 * np.maximum(dissolved * 10.0**exponent - 1.4, 0)


def pseudo_reduced(temperature_c: Values, pressure: Values, gravity: Values) -> tuple[Values, Values]:
    """A gas's temperature and pressure over its pseudo-critical ones (equation 9)."""
    return (temperature_c + KELVIN) / (94.72 + 170.75 * gravity), pressure / 1e6 / (4.892 - 0.4048 * gravity)


def brine_breaches(temperature_c: Values, pressure: Values, salinity_ppm: Values) -> list[Breach]:
    boils = _absolute(pressure) < boiling_pressure(temperature_c, salinity_ppm)
    return [
        *_pressure_breaches(pressure, "brine", ", and its modulus can be 15% off at 120 MPa and 60% at 150"),
        Breach(boils, "the brine is steam, since the pressure is under its boiling pressure", True),
        Breach(np.less(temperature_c, -21), "the brine is ice", True),
        Breach(outside(salinity_ppm, 0, 400_000), "the salinity is outside 0 to 400,000 ppm", True),
        Breach(outside(temperature_c, -2, 300), "the fit of brine holds only from -2 to 300 °C"),
        Breach(is_too_small(salinity_ppm, 0.4), "the salinity is in ppm, and this looks like a fraction"),
    ]


def oil_breaches(
    temperature_c: Values,
    pressure: Values,
    api: Values,
    gas_oil_ratio: Values,
    gas_gravity: Values,
    velocity: Values,
) -> list[Breach]:
    excess = bubble_point(temperature_c, api, gas_oil_ratio, gas_gravity) / _absolute(pressure)
    return [
        *_pressure_breaches(pressure, "oil"),
        Breach(outside(api, 0, 100), "the oil's gravity is outside 0 to 100 API", True),
        Breach(np.less(gas_oil_ratio, 0), "the gas-oil ratio is negative", True),
        Breach(
            excess > _SURELY_PAST_BUBBLE_POINT,
            "the oil cannot hold its gas, since the pressure is under half of its bubble point",
            True,
        ),
        Breach(np.less(velocity, _SLOWEST_LIQUID), "the oil is too hot and light to be a liquid", True),
        Breach(
            (excess > 1) & (excess <= _SURELY_PAST_BUBBLE_POINT),
            "the oil is under its bubble point, so some of its gas would be free",
        ),
        Breach(np.greater(gas_oil_ratio, 400), "the fit of oil ends at a gas-oil ratio of about 400"),
        Breach(outside(temperature_c, -2, 200), "the fit of oil holds only from -2 to 200 °C"),
    ]


def gas_breaches(temperature_c: Values, pressure: Values, gravity: Values) -> list[Breach]:
    reduced_t, reduced_p = pseudo_reduced(temperature_c, pressure, gravity)
    # Half of Wilson's vapour pressure for a light alkane. A thinner gas is nearly ideal, and is fitted well.
    is_dense = reduced_p > 0.5 * np.exp(6 * np.minimum(1 - 1 / reduced_t, 0))
    return [
        *_pressure_breaches(pressure, "gas"),
        Breach(is_dense & (reduced_t < 0.9), "the gas is so heavy and cold that it is a liquid", True),
        Breach(outside(gravity, 0.5, 2), "the gas's gravity is outside 0.5 to 2 times that of air", True),
        Breach(
            is_dense & (reduced_t >= 0.9) & (reduced_t < 1.2),
            "the gas is near its critical temperature, where its modulus can be wrong by over a half",
        ),
        Breach(np.greater(reduced_t, 3), "the fit of gas ends at three times its critical temperature"),
    ]


def _absolute(pressure: Values) -> Values:
    """A pressure of 0 can only be a gauge's."""
    return np.where(np.equal(pressure, 0), _ATMOSPHERE, pressure)


def _pressure_breaches(pressure: Values, phase: str, error: str = "") -> list[Breach]:
    return [
        Breach(outside(pressure, 0, _MOST_PRESSURE), "the pressure is outside 0 to 150 MPa", True),
        Breach(np.greater(pressure, _FITTED_PRESSURE), f"the fit of {phase} ends at 100 MPa{error}"),
        Breach(
            is_too_small(pressure, _ATMOSPHERE / 2), "the pressure is in Pa, and is far under an atmosphere"
        ),
    ]
