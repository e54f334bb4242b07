"""Predicting a log from seismic attributes (Hampson, Schuelke and Quirein 2001).

`ATTRIBUTES` holds the names of all the attributes that `seismic_attributes` computes.
"""

from studymodels.prediction._attributes import ATTRIBUTES, seismic_attributes
from studymodels.prediction._pnn import pnn_predict
from studymodels.prediction._terms import TrainingLog
from studymodels.prediction._training import TrainingOptions, train_transform
from studymodels.prediction._transform import Transform

__all__ = [
    "ATTRIBUTES",
    "TrainingLog",
    "TrainingOptions",
    "Transform",
    "pnn_predict",
    "seismic_attributes",
    "train_transform",
]
