"""Forward modelling: wavelets, reflection coefficients, engines and noise."""

from studymodels.forward._approximations import aki_richards, fatti, ruger, shuey
from studymodels.forward._attenuation import attenuated
from studymodels.forward._convolution import convolve
from studymodels.forward._finite_difference import ShotModeller
from studymodels.forward._fullwave import fullwave
from studymodels.forward._gathers import Gathers
from studymodels.forward._noise import band_limited_noise
from studymodels.forward._offsets import ray_offsets
from studymodels.forward._wavelet import Wavelet, butterworth, ormsby, ricker, sampled_wavelet
from studymodels.forward._window import Window
from studymodels.forward._zoeppritz import zoeppritz_pp

__all__ = [
    "Gathers",
    "ShotModeller",
    "Wavelet",
    "Window",
    "aki_richards",
    "attenuated",
    "band_limited_noise",
    "butterworth",
    "convolve",
    "fatti",
    "fullwave",
    "ormsby",
    "ray_offsets",
    "ricker",
    "ruger",
    "sampled_wavelet",
    "shuey",
    "zoeppritz_pp",
]
