"""The log curves that studies use: their usual names, their units and their physical ranges."""

import re
from dataclasses import dataclass

from runners._io.tables.quantities import KnownQuantity

VELOCITY_UNITS = ("m/s", "km/s", "ft/s", "us/ft", "us/m")
_FRACTION_UNITS = ("fraction", "percent")
_BORE = ("length", ("in", "mm", "cm", "m"), (0.05, 1), (0.02, 1.5))
_COMPRESSIONAL = r"compress|\bp[- ]?(wave|sonic|vel)"
_SHEAR = r"shear|\bs[- ]?(wave|sonic|vel)"
_NOT_OF_ROCK = r"\b(rms|average|stacking|mud|fluid|cable|logging|tool) (velocity|speed|slowness)"


@dataclass(frozen=True)
class Curve:
    """`names` are the usual mnemonics, the best first."""

    kind: KnownQuantity
    names: str
    namesakes: str = ""
    """What the description of another curve of the same name says."""
    itself: str = ""
    """What only this curve's description says."""
    is_auxiliary: bool = False
    """It only helps to judge the others, so a fault in it never stops a run."""

    def is_described_otherwise(self, description: str) -> bool:
        namesake, itself = (
            bool(words and re.search(words, description, re.IGNORECASE))
            for words in (self.namesakes, self.itself)
        )
        return namesake and not itself


CURVES = {
    "vp": Curve(
        KnownQuantity("P velocity", "velocity", VELOCITY_UNITS, (1300, 7300), (500, 8500)),
        "vp pvel velp pwave pvelocity pwavevelocity dtco dtc dt dtp dt4p dtcomp batc ac actc dt24 dtln dtlf "
        "sonic pslowness psonic vel velocity",
        rf"{_SHEAR}|stoneley|temperature|{_NOT_OF_ROCK}",
        _COMPRESSIONAL,
    ),
    "vs": Curve(
        KnownQuantity("S velocity", "velocity", VELOCITY_UNITS, (150, 4200), (50, 5000)),
        "vs svel vels swave svelocity swavevelocity dtsm dts dt4s dtsh dtshear acs bats sslowness ssonic",
        rf"sect(ion|\b)|stoneley|temperature|vol(ume)?\W+(of )?s|{_COMPRESSIONAL}|{_NOT_OF_ROCK}",
        _SHEAR,
    ),
    "rho": Curve(
        KnownQuantity("density", "density", ("g/cc", "kg/m3"), (1200, 3200), (950, 3600)),
        "rhob rhoz rho den dens density bulkdensity zden zdnc denb rho8 robb sbd2 dldn",
        r"(mud|fluid|matrix|grain|water) (density|weight)|density (correction|porosity)",
        "bulk",
    ),
    "gr": Curve(
        KnownQuantity("gamma ray", "radioactivity", ("api",), (0, 2000), (0, 2000)),
        "gr gammaray gamma grc ecgr cgr hcgr sgr hsgr gam gamn gsgr grd grs",
    ),
    "vsh": Curve(
        KnownQuantity("shale fraction", "fraction", _FRACTION_UNITS, (0, 1), (0, 1)),
        "vsh vshale vcl vclay vwcl vshgr shale clay",
    ),
    "porosity": Curve(
        KnownQuantity("porosity", "fraction", _FRACTION_UNITS, (0, 0.85), (0, 0.9)),
        "phit phi por port porosity totalporosity tpor phie pore pige effectiveporosity",
        "neutron",
        "density|total|effective",
    ),
    "sw": Curve(
        KnownQuantity("water saturation", "fraction", _FRACTION_UNITS, (0, 1), (0, 1)),
        "sw swt swe suwi watersaturation",
    ),
    "caliper": Curve(
        KnownQuantity("caliper", *_BORE),
        "cali cal caliper calliper hcal cals cald calx caly calr cal1 c1 lcal hdar",
        "differential",
        is_auxiliary=True,
    ),
    "bit_size": Curve(KnownQuantity("bit size", *_BORE), "bs bit bitsize bits", is_auxiliary=True),
    "drho": Curve(
        KnownQuantity("density correction", "density", ("g/cc", "kg/m3"), (-300, 300), (-1500, 1500)),
        "drho hdra zcor dcor denc drh densitycorrection",
        is_auxiliary=True,
    ),
    "pef": Curve(
        KnownQuantity("photoelectric factor", "photoelectric", ("b/e",), (0.5, 20), (0.1, 300)),
        "pef pefz pe pef8 pdpe peb photoelectricfactor",
        is_auxiliary=True,
    ),
    "nphi": Curve(
        KnownQuantity("neutron porosity", "fraction", _FRACTION_UNITS, (-0.05, 0.9), (-0.15, 1)),
        "nphi tnph npor neu cnc cncf nphils npls phin aplc htnp tnpl neutron neutronporosity",
        is_auxiliary=True,
    ),
    "resistivity": Curve(
        KnownQuantity("deep resistivity", "resistivity", ("ohm.m",), (0.05, 1e4), (0.01, 1e5)),
        "rt rdep rd resd rdeep ild rild lld rlld hlld rla5 at90 aht90 af90 rt90 idph p40h res resistivity",
        is_auxiliary=True,
    ),
}
