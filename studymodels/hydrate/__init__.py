"""Gas hydrate: where it is stable, and the elastic properties of the sediment that holds it."""

from studymodels.hydrate._sediment import HYDRATE, Sediment
from studymodels.hydrate._stability import base_of_stability, dissociation_pressure

__all__ = ["HYDRATE", "Sediment", "base_of_stability", "dissociation_pressure"]
