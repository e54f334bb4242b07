"""The `errors` section: what imperfect processing leaves in flat angle gathers."""

from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._forward.engine import Engine
from runners._settings.base import Settings
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.earth._earth import per_case
from studymodels.forward import Wavelet, Window

_STEEPEST_DEG = 89.9


class Flaws(Settings):
    """Flaws of modelled angle gathers. Moveout and gain grow with sin²θ, up to the last angle."""

    residual_moveout_ms: Annotated[float, Field(ge=-100, le=100)] = 0
    """Delay of the last angle's trace."""
    far_gain_pct: Annotated[float, Field(gt=-100, le=500)] = 0
    """Excess gain of the last angle's trace."""
    scale_pct: Annotated[float, Field(gt=-100, le=500)] = 0
    """Excess gain of every trace."""
    angle_pct: Annotated[float, Field(ge=-50, le=50)] = 0
    """By how much a trace's true angle exceeds the one that it is labelled with."""

    def angle_traces(
        self, engine: Engine, earth: Earth, wavelet: Wavelet, angles_deg: Array, window: Window
    ) -> Array:
        """The engine's, by (case, column, angle, sample). `angles_deg` are all of the acquisition's."""
        farness = np.sin(np.radians(angles_deg)) ** 2
        farness /= farness.max()
        if np.any(self.residual_moveout_ms):
            window = replace(window, moveout_s=per_case(self.residual_moveout_ms) / 1000 * farness)
        if np.any(self.angle_pct):
            angles_deg = np.minimum(angles_deg * _ratio(self.angle_pct), _STEEPEST_DEG)
        traces = engine.angle_traces(earth, wavelet, angles_deg, window)
        if not (np.any(self.scale_pct) or np.any(self.far_gain_pct)):
            return traces
        gain = _ratio(self.scale_pct) * _ratio(per_case(self.far_gain_pct) * farness)
        return traces * gain[:, None, :, None]

    def label_of(self, angle_deg: Array) -> Array:
        """By (case, column), the label of the trace that was made at this angle; 90 stays, for none."""
        if not np.any(self.angle_pct):
            return angle_deg
        return np.where(angle_deg < 90, np.minimum(angle_deg / _ratio(self.angle_pct), 90), 90.0)


def _ratio(percent: float | Array) -> Array:
    return 1 + per_case(percent) / 100
