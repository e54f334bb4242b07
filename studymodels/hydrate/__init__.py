"""Gas hydrate: where it is stable, and the elastic properties of the sediment that holds it.

`HYDRATE` is pure methane hydrate as a `Material`: a bulk modulus of 8.4 GPa, a shear modulus of 3.5 GPa and a
density of 920 kg/m³.
"""

from studymodels.hydrate._sediment import HYDRATE, Sediment
from studymodels.hydrate._stability import base_of_stability, dissociation_pressure

__all__ = ["HYDRATE", "Sediment", "base_of_stability", "dissociation_pressure"]
