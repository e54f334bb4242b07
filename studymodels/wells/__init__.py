"""Well logs: the path of a well, depth to time, and the petrophysics that fills in missing logs."""

from studymodels.wells._extended_impedance import extended_elastic_impedance
from studymodels.wells._path import minimum_curvature
from studymodels.wells._petrophysics import density_porosity, shale_fraction
from studymodels.wells._time_depth import checkshot_drift, log_in_time, sonic_time

__all__ = [
    "checkshot_drift",
    "density_porosity",
    "extended_elastic_impedance",
    "log_in_time",
    "minimum_curvature",
    "shale_fraction",
    "sonic_time",
]
