"""What an engine is, and `engine=convolution`."""

from runners._settings.base import Option
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Wavelet, Window, convolve
from studymodels.forward._convolution import critical_angle_deg


class Engine(Option):
    def angle_traces(self, earth: Earth, wavelet: Wavelet, angles_deg: Array, window: Window) -> Array:
        """Flat angle gathers by (case, column, angle, sample)."""
        raise InputError(
            f"engine={self.name} makes no angle gathers; use engine=convolution or engine=fullwave"
        )

    def critical_angle_deg(self, earth: Earth, period_s: Array) -> Array:
        """By (case, column), the angle from which a pick at the top of the target is post-critical."""
        return critical_angle_deg(earth, period_s)


class Convolution(Engine):
    def angle_traces(self, earth: Earth, wavelet: Wavelet, angles_deg: Array, window: Window) -> Array:
        return convolve(earth, wavelet, angles_deg, window)
