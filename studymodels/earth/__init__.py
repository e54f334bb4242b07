"""Earth models. Each builds the same type, so that any model goes through any engine."""

from studymodels.earth._beds import isolated_bed, laminated_bed, wedge
from studymodels.earth._earth import Earth, layered_earth

__all__ = ["Earth", "isolated_bed", "laminated_bed", "layered_earth", "wedge"]
