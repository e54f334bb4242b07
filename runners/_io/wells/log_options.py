"""The keys that say how logs are read."""

from typing import Annotated

from pydantic import Field

from runners._io.tables.table_file import TableOptions, WellChoice
from runners._io.tables.units import DensityUnit, FractionUnit, LengthUnit, VelocityUnit
from runners._settings.base import Settings
from runners._settings.units import NonNegative


class CurveNames(Settings):
    """A name or a column number for each curve. Null finds it by its usual names; `none` leaves it out."""

    depth: str | None = None
    """Measured depth."""
    vp: str | None = None
    """P velocity or slowness."""
    vs: str | None = None
    """S velocity or slowness."""
    rho: str | None = None
    """Bulk density."""
    gr: str | None = None
    """Gamma ray."""
    vsh: str | None = None
    """Shale or clay fraction."""
    porosity: str | None = None
    """Porosity, total if there is a choice."""
    sw: str | None = None
    """Water saturation."""
    caliper: str | None = None
    """Diameter of the hole."""
    bit_size: str | None = None
    """Diameter of the bit. Without such a curve, the header's is used."""
    drho: str | None = None
    """Density correction."""
    pef: str | None = None
    """Photoelectric factor."""
    nphi: str | None = None
    """Neutron porosity."""
    resistivity: str | None = None
    """Deep resistivity."""
    tvd: str | None = None
    """Vertical depth beside the measured depth; under sea level if its name says so."""


class CurveUnits(Settings):
    """Units that overrule the file's. Null takes the file's, or else the one that the values show."""

    depth: LengthUnit | None = None
    """m or ft."""
    vp: VelocityUnit | None = None
    """m/s, km/s, ft/s, us/ft or us/m."""
    vs: VelocityUnit | None = None
    """m/s, km/s, ft/s, us/ft or us/m."""
    rho: DensityUnit | None = None
    """g/cc or kg/m3."""
    vsh: FractionUnit | None = None
    """fraction or percent."""
    porosity: FractionUnit | None = None
    """fraction or percent."""
    sw: FractionUnit | None = None
    """fraction or percent."""
    caliper: LengthUnit | None = None
    """in, mm or cm."""
    bit_size: LengthUnit | None = None
    """in, mm or cm."""
    drho: DensityUnit | None = None
    """g/cc or kg/m3."""
    nphi: FractionUnit | None = None
    """fraction or percent."""


class LogOptions(WellChoice, TableOptions):
    """How a log file is read and cleaned."""

    curves: CurveNames = CurveNames()
    """Which curve is which, where the usual names do not tell."""
    units: CurveUnits = CurveUnits()
    """Units, where the file's are missing or wrong."""
    max_gap_m: NonNegative = 3.0
    """Gaps up to this length are bridged by a straight line."""
    spike_limit: Annotated[float, Field(gt=0)] | None = 0.5
    """A sample this much above or below its neighbours (0.5 is 1.5 times) is masked. Null keeps spikes."""
