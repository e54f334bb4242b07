"""What the header of a LAS or DLIS file says of the well: its datums, temperatures, casing and bit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from runners._io.tables.cells import is_number, to_number
from runners._io.tables.units import bore_unit, find_unit

_NULLS = (999, 999.25, 9999, 9999.25, 9999.99, 99999)
_RIG_FLOOR = {"KB": "EKB KB ELKB", "DF": "EDF DF ERT RT RTE"}
_GROUND = "EGL GL ELGL"
# How DREF, LMF and PDAT spell each level.
_LEVELS = {
    "KB": r"R?KB|KELLY.*",
    "DF": r"DF|RT|DRILL.*FLOOR|DERRICK.*|RIG.*FLOOR|ROTARY.*",
    "GL": r"GL|GROUND.*",
    "MSL": r"A?MSL|SL|LAT|(MEAN)?SEA(LEVEL)?",
}
_MATRICES = {"LIME": "limestone", "SAND": "sandstone", "DOLO": "dolomite"}


class HeaderItem(NamedTuple):
    mnemonic: str
    unit: str
    value: str


@dataclass(frozen=True)
class WellHeader:
    """Lengths are in metres. Whatever the header leaves out, or fills with a placeholder, is None."""

    elevation_m: float | None = None
    """Height of measured depth 0 above sea level."""
    ground_m: float | None = None
    """Height of the ground or the seafloor above sea level."""
    bottom_temperature_c: float | None = None
    bottom_m: float | None = None
    """The depth at which that temperature holds."""
    surface_temperature_c: float | None = None
    casing_m: float | None = None
    """Depth of the casing shoe."""
    bit_size_m: float | None = None
    neutron_matrix: str | None = None
    """The rock in which the neutron log reads true porosity: limestone, sandstone or dolomite."""


@dataclass(frozen=True)
class _Items:
    items: Sequence[HeaderItem]
    depth_unit: str

    def words(self, mnemonics: str) -> Iterator[str]:
        return (re.sub(r"[^A-Z]", "", item.value.upper()) for item in self._named(mnemonics))

    def numbers(self, mnemonics: str) -> Iterator[tuple[float, str]]:
        """Each value with its unit, which may follow it, as in `216 mm`."""
        for item in self._named(mnemonics):
            number, _, unit = item.value.strip().partition(" ")
            if is_number(number) and (not unit or find_unit(unit)):
                value = to_number(number, "")
                if abs(value) not in _NULLS:
                    yield value, unit or item.unit

    def lengths(self, mnemonics: str) -> list[float]:
        """A length with no unit is in that of the depths."""
        units = ((value, find_unit(label or self.depth_unit)) for value, label in self.numbers(mnemonics))
        return [value * unit.factor for value, unit in units if unit and unit.quantity == "length"]

    def depths(self, mnemonics: str) -> list[float]:
        return [depth for depth in self.lengths(mnemonics) if depth > 0]

    def temperatures(self, mnemonics: str) -> list[float]:
        """No value can tell Fahrenheit from Celsius, so one with no unit is not used."""
        found = []
        for value, label in self.numbers(mnemonics):
            scale = re.sub(r"DEG(REES?)?|[^A-Z]", "", label.upper())[:1]
            celsius = {"C": value, "F": (value - 32) / 1.8, "K": value - 273.15}.get(scale)
            if value and celsius is not None and -40 < celsius < 400:
                found.append(celsius)
        return found

    def level(self, mnemonics: str) -> str | None:
        words = self.words(mnemonics)
        return next((name for word in words for name in _LEVELS if re.fullmatch(_LEVELS[name], word)), None)

    def _named(self, mnemonics: str) -> Iterator[HeaderItem]:
        return (item for name in mnemonics.split() for item in self.items if item.mnemonic == name)


def well_header(header_items: Sequence[HeaderItem], depth_unit: str) -> WellHeader:
    """Of several runs in one header, the bottom is that of the deepest, and the shoe that of the first."""
    items = _Items(header_items, depth_unit)
    ground = _first_height(items.lengths(_GROUND))
    if not ground and (water := [abs(depth) for depth in items.lengths("WD WDEP WDEPTH WATD") if depth]):
        ground = -water[0]
    bits = {value * bore_unit(label, value).factor for value, label in items.numbers("BS BIT BITSIZE")}
    matrices = {_MATRICES.get(word[:4]) for word in items.words("MATR NMAT")}
    return WellHeader(
        elevation_m=_elevation(items, ground),
        ground_m=ground,
        bottom_temperature_c=max(items.temperatures("BHT") or items.temperatures("MRT MRT1"), default=None),
        bottom_m=max(items.depths("TDL") or items.depths("TDD TD"), default=None),
        surface_temperature_c=next(iter(items.temperatures("SHT SURFT")), None),
        casing_m=min(items.depths("CSGL CBL CBLO") or items.depths("CSGD CBD CBDR"), default=None),
        bit_size_m=next(iter(bits)) if len(bits) == 1 and 0.05 < max(bits) < 1 else None,
        neutron_matrix=next(iter(matrices)) if len(matrices) == 1 else None,
    )


def _elevation(items: _Items, ground: float | None) -> float | None:
    """The height of the level that the header says the depths are from; else that of the rig."""
    heights = {level: _first_height(items.lengths(names)) for level, names in _RIG_FLOOR.items()}
    heights |= {"GL": ground, "MSL": 0.0}
    reference = items.level("DREF LMF DMF")
    if reference in ("GL", "MSL") and heights[reference] is not None:
        return heights[reference]
    permanent = _first_height([*items.lengths("EPD"), heights.get(items.level("PDAT") or "")])
    above = _first_height(items.lengths("APD"))
    stacked = None if permanent is None or above is None else permanent + above
    rig = [] if reference == "GL" else [heights["KB"], heights["DF"]]
    return _first_height([heights.get(reference or ""), *items.lengths("EREF"), stacked, *rig])


def _first_height(heights: Sequence[float | None]) -> float | None:
    """Writers fill an unknown height with 0, so any other comes first."""
    known = [height for height in heights if height is not None]
    return next((height for height in known if height), known[0] if known else None)
