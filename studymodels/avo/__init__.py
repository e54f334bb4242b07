"""Amplitude against angle: picks, fits, attributes and classes."""

from studymodels.avo._attributes import angle_stack, avo_class, fluid_factor
from studymodels.avo._fit import AvoFit, fit_avo
from studymodels.avo._picking import follow_event, nearest_extremum
from studymodels.avo._posterior import fluid_probabilities
from studymodels.avo._repeatability import nrms
from studymodels.avo._tuning import detune

__all__ = [
    "AvoFit",
    "angle_stack",
    "avo_class",
    "detune",
    "fit_avo",
    "fluid_factor",
    "fluid_probabilities",
    "follow_event",
    "nearest_extremum",
    "nrms",
]
