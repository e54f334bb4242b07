"""Units, and the kinds of number that keys hold."""

from typing import Annotated

from pydantic import Field

from runners._settings.base import BadValueError

GPA = 1e9
MPA = 1e6
G_CC = 1000.0

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Porosity = Annotated[float, Field(gt=0, lt=1)]
Thickness = Annotated[float, Field(ge=0, le=20_000)]
Angle = Annotated[float, Field(ge=0, lt=90)]
AngleRange = Annotated[list[Angle], Field(min_length=2, max_length=2)]
Frequency = Annotated[float, Field(gt=0, le=5000)]
# The lower limits catch km/s, and the upper one kg/m³.
PVelocity = Annotated[float, Field(ge=100, le=10_000)]
SVelocity = Annotated[float, Field(ge=0, le=6000)]
Density = Annotated[float, Field(ge=0.3, le=6)]
# The upper limit catches a percentage.
Thomsen = Annotated[float, Field(gt=-0.5, le=1.5)]

# A key or a column with a unit ends in it. The longer endings come first.
_ENDINGS = {
    "_m_s_g_cc": "m/s·g/cc",
    "_gpa_g_cc": "GPa·g/cc",
    "_ohm_m": "Ω·m",
    "_m_s": "m/s",
    "_g_cc": "g/cc",
    "_c_km": "°C/km",
    "_pct_km": "%/km",
    "_1_s": "1/s",
    "_api": "API",
    "_db": "dB",
    "_m": "m",
    "_ms": "ms",
    "_s": "s",
    "_hz": "Hz",
    "_deg": "°",
    "_gpa": "GPa",
    "_mpa": "MPa",
    "_c": "°C",
    "_ppm": "ppm",
    "_pct": "%",
}


def split_unit(name: str) -> tuple[str, str]:
    """A key or a column without the ending that gives its unit, and that unit; empty if it has none."""
    return next(
        ((name.removesuffix(end), unit) for end, unit in _ENDINGS.items() if name.endswith(end)), (name, "")
    )


def check_shear_velocity(vp_m_s: float, vs_m_s: float | None) -> None:
    """For the validator of a section with these two keys."""
    limit = vp_m_s * 0.75**0.5
    if vs_m_s is not None and vs_m_s >= limit:
        problem = f"must be under {limit:.0f}, or the bulk modulus is negative, since vp_m_s is {vp_m_s:g}"
        raise BadValueError("vs_m_s", vs_m_s, problem)
