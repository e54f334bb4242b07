"""Rock physics: minerals, pore fluids, dry frames and fluid substitution.

Four minerals are ready as a `Material`, with these bulk and shear moduli in GPa and densities in g/cc:
`QUARTZ` (36.6, 45, 2.65), `CLAY` (20.9, 6.85, 2.58), `CALCITE` (76.8, 32, 2.71) and `DOLOMITE` (94.9, 45,
2.87). Like all else here, they hold them in Pa and kg/m³.
"""

from studymodels.rock._backus import BackusMedium, backus_average, upscale_log
from studymodels.rock._batzle_wang import brine, gas, oil
from studymodels.rock._co2 import co2
from studymodels.rock._empirical import gardner_density, greenberg_castagna_vs
from studymodels.rock._frames import GrainPack, constant_cement, hertz_mindlin, soft_sand, stiff_sand
from studymodels.rock._gassmann import drain, replace_fluid, saturate
from studymodels.rock._inclusions import differential_medium
from studymodels.rock._materials import CALCITE, CLAY, DOLOMITE, QUARTZ, Fluid, Material
from studymodels.rock._mixing import mix_fluids, mix_minerals
from studymodels.rock._ranges import RangeWarning
from studymodels.rock._stress import stressed_frame

__all__ = [
    "CALCITE",
    "CLAY",
    "DOLOMITE",
    "QUARTZ",
    "BackusMedium",
    "Fluid",
    "GrainPack",
    "Material",
    "RangeWarning",
    "backus_average",
    "brine",
    "co2",
    "constant_cement",
    "differential_medium",
    "drain",
    "gardner_density",
    "gas",
    "greenberg_castagna_vs",
    "hertz_mindlin",
    "mix_fluids",
    "mix_minerals",
    "oil",
    "replace_fluid",
    "saturate",
    "soft_sand",
    "stiff_sand",
    "stressed_frame",
    "upscale_log",
]
