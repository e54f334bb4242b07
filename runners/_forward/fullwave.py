"""`engine=fullwave`."""

from typing import Annotated

import numpy as np
from pydantic import Field

from runners._forward.engine import Engine
from runners._settings.errors import InputError
from runners._settings.units import Frequency
from studymodels._arrays import Array, Values
from studymodels.earth._earth import Earth, per_case
from studymodels.forward import Wavelet, Window, fullwave
from studymodels.forward._few_angles import from_few_angles
from studymodels.forward._fullwave import MOST_FREQUENCIES, turning_angle_deg

_WAVELET_FLOOR = 0.004
Quality = Annotated[float, Field(ge=2, le=1e6)]


class Fullwave(Engine):
    multiples: bool
    """Whether to keep the reverberations between interfaces."""
    conversions: bool
    """Whether to keep the waves that travel part of the way as S."""
    q: Quality | None
    """Quality factor of every solid layer; null for no attenuation."""
    target_q: Quality | None
    """Quality factor of the target's layers, in place of `q`."""
    q_reference_hz: Frequency | None
    """Where lossy layers have their given velocities; null for the wavelet's dominant frequency."""
    shortcuts: bool | None = None
    """Whether to trim the wavelet and interpolate between three angles. Null does so only for the sampled
    cases of a log, if a check finds that A and B stay within 0.002."""

    def angle_traces(self, earth: Earth, wavelet: Wavelet, angles_deg: Array, window: Window) -> Array:
        if not self.shortcuts or angles_deg.ndim > 1 or window.moveout_s is not None:
            return self._traces(earth, wavelet, angles_deg, window)
        return from_few_angles(lambda angles: self._traces(earth, wavelet, angles, window), angles_deg)

    def _traces(self, earth: Earth, wavelet: Wavelet, angles_deg: Array, window: Window) -> Array:
        traces = fullwave(
            earth,
            wavelet,
            angles_deg,
            window,
            multiples=self.multiples,
            conversions=self.conversions,
            q=self._quality(earth),
            q_reference_hz=self.q_reference_hz,
            wavelet_floor=_WAVELET_FLOOR if self.shortcuts else 0.0,
        )
        if len(traces) == 1 and np.isnan(traces).any() and not np.any(list(earth.faults().values())):
            span = earth.top_time[..., earth.target] - earth.top_time[..., 1] + window.lags_s[..., -1]
            raise InputError(
                f"engine=fullwave would need over {MOST_FREQUENCIES} frequencies for {span.max():.3g} s of "
                f"layers and a {wavelet.dominant_frequency_hz.item():.4g} Hz wavelet. Use fewer metres of "
                "layers, lower frequencies or engine=convolution"
            )
        return traces

    def critical_angle_deg(self, earth: Earth, period_s: Array) -> Array:
        return turning_angle_deg(earth, period_s)

    def _quality(self, earth: Earth) -> Values:
        q: Values = np.inf
        if self.q is not None:
            q = np.where(earth.vs > 0, per_case(self.q)[..., None], np.inf)
        if self.target_q is None:
            return q
        layer = np.arange(earth.shape[2])
        return np.where(
            (layer >= earth.target) & (layer < earth.target_end), per_case(self.target_q)[..., None], q
        )


ELASTIC = Fullwave.model_construct(
    name="fullwave", multiples=True, conversions=True, q=None, target_q=None, q_reference_hz=None
)
