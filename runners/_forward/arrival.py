"""The wavelet that reaches the target through `overburden.q`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._forward.burden import Burden
from runners._scenario.conditions import Conditions
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels.earth._earth import per_case
from studymodels.forward import Wavelet, attenuated

_LEAST_GAIN = 1e-3


@dataclass(frozen=True, eq=False)
class Arrival:
    """Nothing is computed until it is asked for, which is after the model has been checked."""

    burden: Burden
    conditions: Conditions
    """The baseline's, with the source's wavelet."""
    engine_has_q: bool
    """If so, the loss under the model's first interface is left to the engine."""

    @cached_property
    def rock_time_s(self) -> Array:
        """By case, the two-way time in which the wave loses energy. Water takes none."""
        with np.errstate(all="ignore"):
            column = self.burden.model.reference_earth(self.conditions)
            legs = self.burden.to_target(column)
            time = np.sum(legs.times_s * legs.is_rock, axis=1)
        return time - self.engine_has_q * (column.top_time[:, 0, column.target] - column.top_time[:, 0, 1])

    @cached_property
    def _attenuated(self) -> tuple[Wavelet, Array]:
        assert self.burden.settings.q is not None
        return attenuated(self.conditions.wavelet, np.maximum(self.rock_time_s, 0) / self.burden.settings.q)

    @property
    def wavelet(self) -> Wavelet:
        return self._attenuated[0]

    @property
    def gain(self) -> Array:
        """By (case, 1), the share of the source's peak that is left."""
        return per_case(self._attenuated[1])

    def check(self) -> None:
        if self.gain.item() < _LEAST_GAIN:
            raise InputError(
                f"overburden.q={self.burden.settings.q:g} leaves under {_LEAST_GAIN:.1%} of the wavelet "
                f"after {self.rock_time_s.item():.2f} s of rock. Raise it, or give a source of lower "
                "frequency"
            )

    def sentence(self, has_absolute_noise: bool) -> str:
        source, gain = self.conditions.wavelet.dominant_frequency_hz.item(), self.gain.item()
        noise = (
            f"noise.rms is {1 / gain:.2g} times as large beside it"
            if has_absolute_noise
            else "a signal-to-noise ratio is still that at the target; only noise.rms counts the loss"
        )
        return (
            f"With Q = {self.burden.settings.q:g} over {self.rock_time_s.item():.2f} s of rock, the "
            f"wavelet's dominant frequency falls from {source:.3g} to "
            f"{self.wavelet.dominant_frequency_hz.item():.3g} Hz, and its peak to {gain:.1%}. Its phase and "
            f"its peak are taken as restored, so {noise}."
        )
