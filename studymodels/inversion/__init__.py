"""Well ties, starting models, and post-stack and prestack inversion.

A *model* is an array by (..., property, sample) of ln Zp, ln Zs and ln ρ in SI units, or of ln Zp alone.
Wavelets are by (stack, sample), of odd length, with time zero at the middle.
"""

from studymodels.inversion._gaussian import Inverted
from studymodels.inversion._low_frequency import LowFrequencyModel
from studymodels.inversion._operator import StackWeights
from studymodels.inversion._poststack import ModelBasedInversion, RecursiveInversion, SparseSpikeInversion
from studymodels.inversion._prestack import SeparateInversion, SimultaneousInversion
from studymodels.inversion._properties import elastic_impedance, lambda_rho, mu_rho, poisson_ratio
from studymodels.inversion._sampling import TimeAxis, sample_logs
from studymodels.inversion._statistics import Noise, Prior, Trends
from studymodels.inversion._tie import Tie, TieFreedom, WellAtSeismic, chance_correlations, tie_wells
from studymodels.inversion._wavelets import statistical_wavelet, well_wavelet

__all__ = [
    "Inverted",
    "LowFrequencyModel",
    "ModelBasedInversion",
    "Noise",
    "Prior",
    "RecursiveInversion",
    "SeparateInversion",
    "SimultaneousInversion",
    "SparseSpikeInversion",
    "StackWeights",
    "Tie",
    "TieFreedom",
    "TimeAxis",
    "Trends",
    "WellAtSeismic",
    "chance_correlations",
    "elastic_impedance",
    "lambda_rho",
    "mu_rho",
    "poisson_ratio",
    "sample_logs",
    "statistical_wavelet",
    "tie_wells",
    "well_wavelet",
]
