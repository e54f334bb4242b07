"""Carbon dioxide by Span and Wagner's equation of state, which CoolProp evaluates.

CoolProp takes seconds to import and solves one state at a time, so it is asked once, for a table. No table in
temperature and pressure could follow the jump from vapour to liquid, or the cliff beside the critical point.
This one is cut along that ridge: the boiling curve, continued by the line of critical density. Each side has
a sheet of its own, whose nodes crowd towards the ridge and towards the critical temperature.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock._batzle_wang import _check_pascals
from studymodels.rock._fluid_ranges import KELVIN
from studymodels.rock._materials import Fluid
from studymodels.rock._ranges import Breach, checked, outside

_COLDEST_C, _HOTTEST_C = -20.0, 350.0
_LEAST_PA, _MOST_PA = 0.05e6, 150e6
# Nodes are evenly spaced in the cube roots of the kelvins from the critical point, and of |ln(P/ridge)|.
_WARMTH_STEP, _REACH_STEP, _REACHES = 0.05, 0.01, 201
_DENSITIES, _THINNEST, _DENSEST = 200, 0.05, 1400.0
# A pressure that is known no better than this could be on either side of the boiling curve.
_NEAR_BOILING = 0.05


class _Table(NamedTuple):
    critical_k: float
    first_warmth: float
    kelvin: Array
    ln_ridge: Array
    """By temperature."""
    sheets: Array
    """ln K and ln ρ, by (quantity, side, temperature, reach). Side 0 is the thin one."""


def co2(temperature_c: Values, pressure: Values) -> Fluid:
    """Pure carbon dioxide, as a vapour, a liquid or a supercritical fluid.

    Parameters
    ----------
    temperature_c : float or array
        Temperature in °C, from −20 to 350.
    pressure : float or array
        Pore pressure in Pa, from 0.05 to 150 MPa. It broadcasts with the temperature.

    Returns
    -------
    Fluid
        The adiabatic bulk modulus in Pa and the density in kg/m³. Outside those ranges they are NaN, with a
        `RangeWarning`; there is one within 5% of the boiling pressure too.

    Notes
    -----
    The first call imports CoolProp and tabulates it, which takes a few seconds. The table is within 0.1% of
    the equation, and within 1% right beside the critical point.

    References
    ----------
    Span and Wagner (1996), Journal of Physical and Chemical Reference Data 25, 1509–1596.
    """
    _check_pascals(pressure)
    fluid, breaches = fitted_co2(temperature_c, pressure)
    return Fluid(*checked(breaches, fluid.k, fluid.rho))


def fitted_co2(temperature_c: Values, pressure: Values) -> tuple[Fluid, list[Breach]]:
    table, kelvin = _table(), np.asarray(temperature_c, float) + KELVIN
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = np.log(pressure) - np.interp(kelvin, table.kelvin, table.ln_ridge)
    warmths = len(table.kelvin)
    row, down = _cell((np.cbrt(kelvin - table.critical_k) - table.first_warmth) / _WARMTH_STEP, warmths)
    column, across = _cell(np.cbrt(np.abs(excess)) / _REACH_STEP, _REACHES)
    node = ((excess > 0) * warmths + row) * _REACHES + column

    def read(sheet: Array) -> Values:
        cold, warm = (sheet[n] + across * (sheet[n + 1] - sheet[n]) for n in (node, node + _REACHES))
        return np.exp(cold + down * (warm - cold))

    return Fluid(*map(read, table.sheets.reshape(2, -1))), [
        Breach(outside(temperature_c, _COLDEST_C, _HOTTEST_C), "CO₂ is known only from -20 to 350 °C", True),
        Breach(outside(pressure, _LEAST_PA, _MOST_PA), "CO₂ is known only from 0.05 to 150 MPa", True),
        Breach(
            (kelvin < table.critical_k) & (np.abs(excess) < _NEAR_BOILING),
            "the CO₂ is within 5% of its boiling pressure, where it jumps between a vapour and a far stiffer "
            "liquid",
        ),
    ]


def _cell(position: Array, nodes: int) -> tuple[Array, Array]:
    """The node before each position, and the share of the way to the next. NaN stays in the share."""
    position = np.clip(position, 0, nodes - 1)
    node = np.fmin(position, nodes - 2).astype(int)
    return node, position - node


@cache
def _table() -> _Table:
    from CoolProp import CoolProp

    state = CoolProp.AbstractState("HEOS", "CO2")
    critical_k, critical_rho = state.T_critical(), state.rhomass_critical()
    first, last = np.cbrt(np.array([_COLDEST_C, _HOTTEST_C]) + KELVIN - critical_k) / _WARMTH_STEP
    # Half steps, since the speed of sound is singular at the critical point itself.
    warmth = (np.arange(np.floor(first) - 1, np.ceil(last) + 1) + 0.5) * _WARMTH_STEP
    kelvin, reach = critical_k + warmth**3, np.arange(_REACHES) * _REACH_STEP
    ln_ridge, sheets = np.empty(len(kelvin)), np.empty((2, 2, len(kelvin), _REACHES))
    for row, temperature in enumerate(kelvin):
        for side, end in enumerate((_THINNEST, _DENSEST)):
            start = critical_rho
            if temperature < critical_k:
                state.unspecify_phase()
                state.update(CoolProp.QT_INPUTS, 1 - side, temperature)
                start = state.rhomass()
            rho = start * (end / start) ** (np.linspace(0, 1, _DENSITIES) ** (2 - side / 2))
            ln_pressure, ln_k = np.log(_isotherm(CoolProp, state, temperature, rho))
            ln_ridge[row], away = ln_pressure[0], np.abs(ln_pressure - ln_pressure[0])
            sheets[:, side, row] = [np.interp(reach**3, away, values) for values in (ln_k, np.log(rho))]
    return _Table(critical_k, warmth[0], kelvin, ln_ridge, sheets)


def _isotherm(library: Any, state: Any, kelvin: float, densities: Array) -> Array:
    """The pressure and the modulus. The equation is explicit in density, so nothing is iterated."""
    state.specify_phase(library.iphase_gas)
    found = []
    for rho in densities.tolist():
        state.update(library.DmassT_INPUTS, rho, kelvin)
        found.append((state.p(), rho * state.speed_sound() ** 2))
    return np.transpose(found)
