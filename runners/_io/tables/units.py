"""The units that files use, their spellings, and conversion to SI."""

import re
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from studymodels._arrays import Array

FOOT = 0.3048


@dataclass(frozen=True)
class Unit:
    """`factor` times a value is SI. For a slowness, `factor` over a value is the velocity in m/s."""

    name: str
    quantity: str
    factor: float
    is_slowness: bool = False

    def to_si(self, values: Array) -> Array:
        if not self.is_slowness:
            return values * self.factor
        with np.errstate(divide="ignore", over="ignore"):
            return self.factor / values


# Other spellings are written as `_simplify` leaves them.
_SPELLINGS = {
    Unit("m", "length", 1.0): "mbsf mbsl mkb mrkb mrt mmd mss mtvd mtvdss м метер метр",
    Unit("ft", "length", FOOT): "ftus usft ftkb ' фут",
    Unit("km", "length", 1000.0): "",
    Unit("cm", "length", 0.01): "",
    Unit("mm", "length", 0.001): "",
    Unit("in", "length", FOOT / 12): "inch inches",
    Unit("0.1in", "length", FOOT / 120): "1in 01inch in/10",
    Unit("s", "time", 1.0): "",
    Unit("ms", "time", 1e-3): "",
    Unit("m/s", "velocity", 1.0): "mps ms-1 м/с",
    Unit("km/s", "velocity", 1000.0): "kms-1 m/ms",
    Unit("ft/s", "velocity", FOOT): "fps",
    Unit("kft/s", "velocity", 1000 * FOOT): "ft/ms",
    Unit("us/ft", "velocity", 1e6 * FOOT, is_slowness=True): "uspf",
    Unit("us/m", "velocity", 1e6, is_slowness=True): "uspm us/м мкс/м",
    Unit("s/km", "velocity", 1000.0, is_slowness=True): "ms/m",
    Unit("s/m", "velocity", 1.0, is_slowness=True): "",
    Unit("g/cc", "density", 1000.0): "g/cm3 g/c3 gm/cc gr/cc gm/cm3 gr/cm3 gcc gcm3 gcm-3 g/cm g/ml t/m3",
    Unit("kg/m3", "density", 1.0): "k/m3 k/m kg/m kgm3 kgm-3",
    Unit("fraction", "fraction", 1.0): "v/v vol/vol frac dec decp decimal v/v/decimal m3/m3 ft3/ft3 cfcf",
    Unit("percent", "fraction", 0.01): "% pu pct perc percnt su",
    Unit("api", "radioactivity", 1.0): "gapi cps cpm",
    Unit("deg", "angle", 1.0): "degree degrees dega ° º",
    Unit("rad", "angle", 180 / np.pi): "radian radians",
    Unit("ohm.m", "resistivity", 1.0): "ohmm ohm-m ohm/m ωm",
    Unit("b/e", "photoelectric", 1.0): "barns/e b/elec",
    # Never converted, but they mark a row of units, or a curve that is not what its name suggests.
    Unit("unitless", "none", 1.0): "",
    Unit("mv", "other", 1.0): "degc degf mmho/m",
}
_WORDS = {
    r"(micro|u|µ|μ|æ)-?(seconds?|secs?|s)": "us",  # æ is the µ of a DOS code page, read as Windows-1252
    r"(milli|m)(seconds?|secs?)": "ms",
    r"seconds?|secs?": "s",
    r"met(er|re)s?": "m",
    r"feet|foot|f": "ft",
}


@lru_cache(maxsize=1024)
def _simplify(label: str) -> str:
    label = re.sub(r"_per_| per |_", "/", label.casefold().strip())
    label = re.sub(r"[\s()\[\].^*]", "", label).replace("³", "3")
    parts = label.split("/")
    for pattern, word in _WORDS.items():
        parts = [word if re.fullmatch(pattern, part) else part for part in parts]
    return "/".join(parts)


_UNITS = {
    _simplify(spelling): unit
    for unit, others in _SPELLINGS.items()
    for spelling in (unit.name, *others.split())
}


def find_unit(label: str) -> Unit | None:
    """The unit that a label such as `USEC/F`, `[g/cm³]` or `m_s` stands for."""
    return _UNITS.get(_simplify(label))


def unit_named(name: str) -> Unit:
    return _UNITS[_simplify(name)]


def bore_unit(label: str, diameter: float) -> Unit:
    """The unit of a hole's diameter. Sizes in inches, millimetres and metres lie far apart."""
    stated = find_unit(label)
    if stated and stated.quantity == "length" and 0.05 <= diameter * stated.factor <= 1:
        return stated
    return unit_named("m" if diameter < 1.5 else "in" if diameter < 45 else "mm")


def _checked_name(quantity: str, label: str) -> str:
    unit = find_unit(label)
    if unit is None or unit.quantity != quantity:
        names = ", ".join(unit.name for unit in _SPELLINGS if unit.quantity == quantity)
        raise ValueError(f"{label!r} is no unit of {quantity}; use one of {names}")
    return unit.name


# Config values that name a unit, in any spelling that a file may use.
LengthUnit = Annotated[str, AfterValidator(partial(_checked_name, "length"))]
TimeUnit = Annotated[str, AfterValidator(partial(_checked_name, "time"))]
VelocityUnit = Annotated[str, AfterValidator(partial(_checked_name, "velocity"))]
DensityUnit = Annotated[str, AfterValidator(partial(_checked_name, "density"))]
FractionUnit = Annotated[str, AfterValidator(partial(_checked_name, "fraction"))]
AngleUnit = Annotated[str, AfterValidator(partial(_checked_name, "angle"))]
