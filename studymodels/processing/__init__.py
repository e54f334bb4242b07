"""Seismic processing that keeps relative amplitudes: filters, velocity analysis, moveout and stacks."""

from studymodels.processing._angles import offset_to_angle
from studymodels.processing._designature import Signature, designature, given_signature, seafloor_signature
from studymodels.processing._direct_wave import DirectWave, find_direct_wave, remove_direct_wave
from studymodels.processing._filters import bandpass, compensate_q, rotate_phase
from studymodels.processing._ghosts import deghost, level_ghosts
from studymodels.processing._migration import migrate_stack
from studymodels.processing._moveout import compensate_spreading, nmo
from studymodels.processing._picking import pick_velocities
from studymodels.processing._radon import radon_demultiple
from studymodels.processing._semblance import semblance
from studymodels.processing._stacks import angle_stacks, stack, super_gathers
from studymodels.processing._statics import trim_statics
from studymodels.processing._swell import QuietLevels, quiet_levels, remove_swell
from studymodels.processing._velocity import VelocityFunction, dix, rms_velocity

__all__ = [
    "DirectWave",
    "QuietLevels",
    "Signature",
    "VelocityFunction",
    "angle_stacks",
    "bandpass",
    "compensate_q",
    "compensate_spreading",
    "deghost",
    "designature",
    "dix",
    "find_direct_wave",
    "given_signature",
    "level_ghosts",
    "migrate_stack",
    "nmo",
    "offset_to_angle",
    "pick_velocities",
    "quiet_levels",
    "radon_demultiple",
    "remove_direct_wave",
    "remove_swell",
    "rms_velocity",
    "rotate_phase",
    "seafloor_signature",
    "semblance",
    "stack",
    "super_gathers",
    "trim_statics",
]
