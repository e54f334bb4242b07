"""Pore fluids at reservoir conditions, after Batzle and Wang (1992), Geophysics 57, 1396–1408.

The fits are in °C, MPa and g/cc. The functions take °C and Pa, and return SI. Past the limits in
`_fluid_ranges` they give a `RangeWarning`, and NaN where the phase does not exist.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from studymodels._arrays import Values
from studymodels.rock._fluid_ranges import KELVIN, brine_breaches, gas_breaches, oil_breaches, pseudo_reduced
from studymodels.rock._materials import Fluid
from studymodels.rock._ranges import LEAST_PRESSURE, Breach, checked, is_too_small

# Table 1: the coefficient of T^i·P^j in the velocity of pure water.
_WATER_VELOCITY = np.array(
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.230e-11, -4.614e-13],
    ]
)
_GAS_CONSTANT = 8.314462


def brine(temperature_c: Values, pressure: Values, salinity_ppm: Values) -> Fluid:
    """Sodium chloride brine at reservoir conditions.

    Parameters
    ----------
    temperature_c : float or ndarray
        In °C. All arguments broadcast.
    pressure : float or ndarray
        Pore pressure in Pa.
    salinity_ppm : float or ndarray
        Parts per million by weight, up to 400,000.

    Returns
    -------
    Fluid
        NaN where it would be steam or ice, and over 150 MPa.

    Raises
    ------
    ValueError
        If the pressure is so small that it must be in MPa or bar.

    Warns
    -----
    RangeWarning
        Where the result is NaN, over 100 MPa, and outside −2 to 300 °C.

    References
    ----------
    Batzle and Wang (1992), equations 27–29.

    Examples
    --------
    >>> from studymodels.rock import brine
    >>> fluid = brine(70, 20e6, 35_000)
    >>> print(f"{fluid.k / 1e9:.2f} GPa, {fluid.rho:.0f} kg/m³")
    2.66 GPa, 1011 kg/m³
    """
    _check_pascals(pressure)
    fluid, breaches = fitted_brine(temperature_c, pressure, salinity_ppm)
    return Fluid(*checked(breaches, fluid.k, fluid.rho))


def oil(
    temperature_c: Values,
    pressure: Values,
    api: Values,
    gas_oil_ratio: Values = 0.0,
    gas_gravity: Values = 0.6,
) -> Fluid:
    """Dead or live oil at reservoir conditions.

    Parameters
    ----------
    temperature_c : float or ndarray
        In °C. All arguments broadcast.
    pressure : float or ndarray
        Pore pressure in Pa.
    api : float or ndarray
        The oil's gravity in degrees API, from 0 to 100.
    gas_oil_ratio : float or ndarray
        Litres of dissolved gas to a litre of oil, at surface conditions. 0 is dead oil.
    gas_gravity : float or ndarray
        The density of that gas over that of air.

    Returns
    -------
    Fluid
        NaN under half of the bubble point, over 150 MPa, and where it is too hot and light to be a liquid.

    Raises
    ------
    ValueError
        If the pressure is so small that it must be in MPa or bar.

    Warns
    -----
    RangeWarning
        Where the result is NaN, under the bubble point, over 100 MPa or a ratio of 400, and outside −2 to 200
        °C.

    Notes
    -----
    Dead and live oil are separate fits, so they differ by a few percent as the ratio goes to 0.

    References
    ----------
    Batzle and Wang (1992), equations 18–20 and 22–24; Standing (1947) for the bubble point.
    """
    _check_pascals(pressure)
    fluid, breaches = fitted_oil(temperature_c, pressure, api, gas_oil_ratio, gas_gravity)
    return Fluid(*checked(breaches, fluid.k, fluid.rho))


def gas(temperature_c: Values, pressure: Values, gravity: Values) -> Fluid:
    """Hydrocarbon gas at reservoir conditions, with its adiabatic modulus.

    Parameters
    ----------
    temperature_c : float or ndarray
        In °C. All arguments broadcast.
    pressure : float or ndarray
        Pore pressure in Pa.
    gravity : float or ndarray
        Its density over that of air at surface conditions, from 0.5 to 2. Methane has 0.55.

    Returns
    -------
    Fluid
        NaN where it would be a liquid, and over 150 MPa.

    Raises
    ------
    ValueError
        If the pressure is so small that it must be in MPa or bar.

    Warns
    -----
    RangeWarning
        Where the result is NaN, over 100 MPa, near the gas's critical temperature, and over three times it.

    Notes
    -----
    The fit is for hydrocarbons. It does not give CO₂, whatever the gravity.

    References
    ----------
    Batzle and Wang (1992), equations 9–11.
    """
    _check_pascals(pressure)
    fluid, breaches = fitted_gas(temperature_c, pressure, gravity)
    return Fluid(*checked(breaches, fluid.k, fluid.rho))


def _check_pascals(pressure: Values) -> None:
    if is_too_small(pressure, LEAST_PRESSURE):
        most = np.nanmax(pressure)
        raise ValueError(f"pressure is in Pa, and {most:g} Pa is a vacuum. For {most:g} MPa, give {most:g}e6")


def fitted_brine(temperature_c: Values, pressure: Values, salinity_ppm: Values) -> tuple[Fluid, list[Breach]]:
    t, p, s = np.broadcast_arrays(temperature_c, pressure / 1e6, salinity_ppm / 1e6)
    t, p = t.astype(float), p.astype(float)
    water_rho = 1 + 1e-6 * (
        t * (-80 - 3.3 * t + 0.00175 * t**2)
        + p * (489 - 2 * t + 0.016 * t**2 - 1.3e-5 * t**3)
        - p**2 * (0.333 + 0.002 * t)
    )
    salt = 300 * p - 2400 * p * s + t * (80 + 3 * t - 3300 * s - 13 * p + 47 * p * s)
    rho = water_rho + s * (0.668 + 0.44 * s + 1e-6 * salt)
    velocity = (
        polyval2d(t, p, _WATER_VELOCITY)
        + s * (1170 - 9.6 * t + 0.055 * t**2 - 8.5e-5 * t**3 + 2.6 * p - 0.0029 * t * p - 0.0476 * p**2)
        + s**1.5 * (780 - 10 * p + 0.16 * p**2)
        - 820 * s**2
    )
    return _from_velocity(velocity, rho), brine_breaches(temperature_c, pressure, salinity_ppm)


def fitted_oil(
    temperature_c: Values, pressure: Values, api: Values, gas_oil_ratio: Values, gas_gravity: Values
) -> tuple[Fluid, list[Breach]]:
    t, p = temperature_c, pressure / 1e6
    surface_rho = 141.5 / (api + 131.5)
    compressed = surface_rho + (0.00277 * p - 1.71e-7 * p**3) * (surface_rho - 1.15) ** 2 + 3.49e-4 * p
    dead_rho = compressed / (0.972 + 3.81e-4 * (t + 17.78) ** 1.175)

    swelling = 0.972 + 3.8e-4 * (2.4 * gas_oil_ratio * np.sqrt(gas_gravity / surface_rho) + t + 17.8) ** 1.175
    live_rho = (surface_rho + 0.0012 * gas_gravity * gas_oil_ratio) / swelling
    live = np.greater(gas_oil_ratio, 0)
    pseudo_rho = np.where(live, surface_rho / swelling / (1 + 0.001 * gas_oil_ratio), surface_rho)
    velocity = (
        2096 * np.sqrt(pseudo_rho / (2.6 - pseudo_rho))
        - 3.7 * t
        + 4.64 * p
        + 0.0115 * (4.12 * np.sqrt(1.08 / pseudo_rho - 1) - 1) * t * p
    )
    breaches = oil_breaches(temperature_c, pressure, api, gas_oil_ratio, gas_gravity, velocity)
    return _from_velocity(velocity, np.where(live, live_rho, dead_rho)), breaches


def fitted_gas(temperature_c: Values, pressure: Values, gravity: Values) -> tuple[Fluid, list[Breach]]:
    reduced_t, reduced_p = pseudo_reduced(temperature_c, pressure, gravity)
    slope = 0.03 + 0.00527 * (3.5 - reduced_t) ** 3
    decay = (0.45 + 8 * (0.56 - 1 / reduced_t) ** 2) / reduced_t
    bump = 0.109 * (3.85 - reduced_t) ** 2 * np.exp(-decay * reduced_p**1.2)
    z = slope * reduced_p + 0.642 * reduced_t - 0.007 * reduced_t**4 - 0.52 + bump
    dz_dp = slope - 1.2 * decay * reduced_p**0.2 * bump
    heat_ratio = (
        0.85 + 5.6 / (reduced_p + 2) + 27.1 / (reduced_p + 3.5) ** 2 - 8.7 * np.exp(-0.65 * (reduced_p + 1))
    )
    rho = 28.8e-3 * gravity * pressure / (z * _GAS_CONSTANT * (temperature_c + KELVIN))
    k = pressure * heat_ratio / (1 - reduced_p / z * dz_dp)
    negative = Breach(np.less(np.minimum(k, rho), 0), "the fit of gas has no solution", True)
    return Fluid(k, rho), [*gas_breaches(temperature_c, pressure, gravity), negative]


def _from_velocity(velocity: Values, rho_g_cc: Values) -> Fluid:
    return Fluid(1000 * rho_g_cc * velocity**2, 1000 * rho_g_cc)
