"""Seismic processing that keeps relative amplitudes: filters, velocity analysis, moveout and stacks."""

from studymodels.processing._angles import offset_to_angle
from studymodels.processing._filters import bandpass, compensate_q, rotate_phase
from studymodels.processing._migration import migrate_stack
from studymodels.processing._moveout import compensate_spreading, nmo
from studymodels.processing._picking import pick_velocities
from studymodels.processing._radon import radon_demultiple
from studymodels.processing._semblance import semblance
from studymodels.processing._stacks import angle_stacks, stack, super_gathers
from studymodels.processing._statics import trim_statics
from studymodels.processing._velocity import VelocityFunction, dix, rms_velocity

__all__ = [
    "VelocityFunction",
    "angle_stacks",
    "bandpass",
    "compensate_q",
    "compensate_spreading",
    "dix",
    "migrate_stack",
    "nmo",
    "offset_to_angle",
    "pick_velocities",
    "radon_demultiple",
    "rms_velocity",
    "rotate_phase",
    "semblance",
    "stack",
    "super_gathers",
    "trim_statics",
]
