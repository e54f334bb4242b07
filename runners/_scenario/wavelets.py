"""The options of the `wavelet` group."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Protocol, Self

from pydantic import Field, field_validator, model_validator

from runners._io.tables.wavelets import read_wavelet
from runners._settings.base import BadValueError, InputFile, Option
from runners._settings.factors import Factor, around, scaled
from runners._settings.units import Frequency
from studymodels.forward import Wavelet, butterworth, ormsby, ricker, sampled_wavelet


class Arriving(Protocol):
    @property
    def wavelet(self) -> Wavelet: ...


class WaveletSettings(Option):
    phase_deg: Annotated[float, Field(ge=-360, le=360)]
    """A constant phase rotation."""
    minimum_phase: bool
    """Replace the phase by the minimum phase, before any rotation."""
    polarity: Literal["normal", "reverse"]
    """`normal` shows a rise in impedance as a positive peak."""
    _arrival: Arriving | None = None

    @field_validator("polarity", mode="before")
    @classmethod
    def _accept_signs(cls, value: Any) -> Any:
        return {"1": "normal", "-1": "reverse", "reversed": "reverse"}.get(str(value), value)

    @property
    def sign(self) -> int:
        return 1 if self.polarity == "normal" else -1

    @property
    def frequency_key(self) -> str:
        """The field that moves the whole spectrum."""
        return "frequency_scale"

    def default_factors(self) -> list[Factor]:
        frequency = self.frequency_key
        return [
            *scaled(f"wavelet.{frequency}", getattr(self, frequency), 0.2),
            *around("wavelet.phase_deg", self.phase_deg, 20, -360, 360),
        ]

    def as_it_arrives(self, arrival: Arriving) -> Self:
        """The same settings, which now build what the earth leaves of the wavelet."""
        arrived = self.model_copy()
        arrived._arrival = arrival
        return arrived

    def build(self) -> Wavelet:
        if self._arrival:
            return self._arrival.wavelet
        wavelet = self._shape().minimum_phase() if self.minimum_phase else self._shape()
        return wavelet.rotated(self.phase_deg + 90 * (1 - self.sign))

    def _shape(self) -> Wavelet:
        raise NotImplementedError


class Ricker(WaveletSettings):
    frequency_hz: Frequency
    """Peak frequency."""

    @property
    def frequency_key(self) -> str:
        return "frequency_hz"

    def _shape(self) -> Wavelet:
        return ricker(self.frequency_hz)


class _Scalable(WaveletSettings):
    frequency_scale: Annotated[float, Field(ge=0.01, le=100)]
    """Multiplies every frequency, so that bandwidth can be swept or be a factor."""


class Ormsby(_Scalable):
    corners_hz: Annotated[list[Annotated[float, Field(ge=0, le=5000)]], Field(min_length=4, max_length=4)]
    """Low cut, low pass, high pass and high cut."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        f1, f2, f3, f4 = self.corners_hz
        if not f1 < f2 <= f3 < f4:
            raise BadValueError("corners_hz", self.corners_hz, "the four corners must rise")
        return self

    def _shape(self) -> Wavelet:
        return ormsby(self.corners_hz).scaled(self.frequency_scale)


class Butterworth(_Scalable):
    low_hz: Frequency
    """The lower 3 dB corner."""
    high_hz: Frequency
    """The upper 3 dB corner."""
    order: Annotated[int, Field(ge=2, le=24)]
    """The slopes are 6 dB an octave for each order."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.low_hz >= self.high_hz:
            raise BadValueError("low_hz", self.low_hz, f"must be under high_hz, which is {self.high_hz:g}")
        return self

    def _shape(self) -> Wavelet:
        return butterworth(self.low_hz, self.high_hz, self.order).scaled(self.frequency_scale)


class FileWavelet(_Scalable):
    scalar_keys = frozenset({"dt_s"})

    path: InputFile
    """A text file of time and amplitude, or of amplitude alone."""
    dt_s: Annotated[float, Field(gt=0, le=0.1)] | None
    """The sample interval, for a file with no time column."""

    def _shape(self) -> Wavelet:
        return _from_file(self.path, self.path.stat().st_mtime_ns, self.dt_s).scaled(self.frequency_scale)


@lru_cache(maxsize=4)
def _from_file(path: Path, _modified: int, dt_s: float | None) -> Wavelet:
    return sampled_wavelet(*read_wavelet(path, "wavelet.path", dt_s))
