"""`acquisition=marine` and `land`: the spread of receivers, and what the recording adds to the primaries."""

from dataclasses import replace
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from runners._forward.acquisition import Acquisition
from runners._forward.field_gather import FieldGather, Rays
from runners._forward.sea_flaws import SEA_FLAWS, SeaFlaws
from runners._settings.base import BadValueError
from runners._settings.units import G_CC
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.earth import Earth
from studymodels.forward._records import Recording
from studymodels.forward._surface import ground_roll, tilted

SEAWATER = {"vp": 1500.0, "vs": 0.0, "rho": 1.03 * G_CC}
_FARTHEST_M = 30_000
Share = Annotated[float, Field(ge=0, le=30)]


class Spread(Acquisition):
    sides: ClassVar[tuple[int, ...]]
    """The sign of the offsets on each side of the source that has receivers."""
    flaw_keys: ClassVar[tuple[str, ...]] = (
        "dead_channels_pct",
        "noisy_channels_pct",
        "reversed_channels_pct",
    )
    """The keys that switch on what `arriving` and `recorded` add."""

    channels: Annotated[int, Field(ge=2, le=10_000)]
    """Receiver groups for each shot."""
    group_interval_m: Annotated[float, Field(ge=0.5, le=1000)]
    """Distance between receiver groups."""
    near_offset_m: Annotated[float, Field(ge=0, le=10_000)]
    """Distance from the source to the nearest group."""
    shot_interval_m: Annotated[float, Field(ge=0.25, le=5000)]
    """Distance between shots, rounded to half group intervals. With the keys above, it sets the fold."""
    interval_ms: Annotated[float, Field(ge=0.1, le=16)]
    """Sample interval."""
    start_s: Annotated[float, Field(ge=0, le=30)] | None
    """Time of the first sample; null starts a little before the first reflection."""
    record_s: Annotated[float, Field(gt=0, le=30)] | None
    """Time of the last sample; null ends a little after the last primary reaches the far offset."""
    transmission: bool
    """Whether a ray loses amplitude at each interface that it crosses."""
    q: Annotated[float, Field(ge=5, le=10_000)] | None
    """Quality factor of the rock; null for no attenuation."""
    statics_ms: Annotated[float, Field(ge=0, le=50)]
    """RMS of the random delay of a trace, half of whose variance is its source's and half its receiver's."""
    noise_reflectivity: Annotated[float, Field(ge=0, le=1)] | None
    """RMS of the noise, as a reflection coefficient at the target; null uses `noise.snr`."""
    dead_channels_pct: Share
    """Receivers that record nothing. On land they are stations, and at sea channels of the streamer."""
    noisy_channels_pct: Share
    """Receivers with noise as strong as a reflection coefficient of 1 at the target."""
    reversed_channels_pct: Share
    """Receivers that are wired the wrong way round."""

    @model_validator(mode="after")
    def _check_spread(self) -> Self:
        if self.channels < 2 * self._stride:
            problem = (
                f"leaves a fold under 2 with {self.channels} channels {self.group_interval_m:g} m apart; "
                "shoot more often, or add channels"
            )
            raise BadValueError("shot_interval_m", self.shot_interval_m, problem)
        if (far := np.abs(self.offsets).max()) > _FARTHEST_M:
            problem = f"puts the far offset at {far / 1000:.0f} km; the limit is {_FARTHEST_M / 1000:g} km"
            raise BadValueError("channels", self.channels, problem)
        if self.record_s is not None and self.record_s <= (self.start_s or 0):
            raise BadValueError(
                "record_s", self.record_s, f"must be after start_s, which is {self.start_s:g}"
            )
        return self

    @property
    def offsets(self) -> Array:
        """Of every channel, receiver minus source, rising."""
        step, side = np.divmod(np.arange(self.channels), len(self.sides))
        return np.sort(np.take(self.sides, side) * (self.near_offset_m + step * self.group_interval_m))

    def cdp_offsets(self, numbers: Array) -> Array:
        """By (CDP, trace), nearest first and padded with NaN. Adjacent CDPs take adjacent channels."""
        padded = np.append(self.offsets, np.full(-self.channels % self._stride, np.nan))
        patterns = padded.reshape(-1, self._stride).T
        patterns = np.take_along_axis(patterns, np.argsort(np.abs(patterns), axis=1, kind="stable"), axis=1)
        return patterns[numbers % self._stride]

    def multiple_orders(self, earth: Earth) -> int:
        return 0

    @property
    def flaws(self) -> list[str]:
        """Those of `flaw_keys` that are switched on."""
        return [key for key in self.flaw_keys if getattr(self, key)]

    @property
    def trace_headers(self) -> dict[str, float]:
        """What a crew would write in the header of every trace."""
        return {}

    def check_earth(self, earth: Earth) -> None:
        """Refuse flaws that this earth cannot have."""

    def sounded(self, recording: Recording, rays: Rays) -> Array:
        """The traces of one gather's rays, by (trace, sample)."""
        return recording.traces(rays.arrivals, rays.delays_s)

    def arriving(self, traces: Array, gather: FieldGather) -> Array:
        """The reflections, by (trace, sample), as they reach the receivers, with any other waves."""
        return traces

    def recorded(self, traces: Array, gather: FieldGather) -> Array:
        """What the receivers make of those waves and the random noise."""
        return self._with_bad_receivers(traces, gather, gather.channels)

    def _with_bad_receivers(self, traces: Array, gather: FieldGather, receivers: Array) -> Array:
        """A receiver that is bad at one share is bad at every larger one, so a sweep only adds to them."""
        from scipy.special import ndtr

        shares = (self.dead_channels_pct, self.noisy_channels_pct, self.reversed_channels_pct)
        dead, noisy, turned = (
            100 * ndtr(gather.drawn(Stream.BAD_CHANNELS, part, receivers))[:, None] < share
            for part, share in enumerate(shares)
        )
        if noisy.any():
            rng = random_stream(gather.seed, Stream.CHANNEL_NOISE, gather.cdp)
            traces = traces + noisy * gather.unit * rng.normal(size=traces.shape)
        return np.where(dead, 0, np.where(turned, -traces, traces))

    @property
    def _stride(self) -> int:
        """A CDP takes one channel in so many."""
        return max(round(2 * self.shot_interval_m / self.group_interval_m), 1)


class Land(Spread):
    sides = (1, -1)
    flaw_keys = (*Spread.flaw_keys, "ground_roll", "coupling_db", "coupling_tilt_db")

    ground_roll: Annotated[float, Field(ge=0, le=1000)]
    """Its peak at an offset of 500 m, as a reflection coefficient at the target."""
    ground_roll_m_s: Annotated[float, Field(ge=100, le=2000)]
    """Its phase velocity at its peak frequency. Higher frequencies are slower."""
    ground_roll_hz: Annotated[float, Field(ge=2, le=40)]
    """Its peak frequency."""
    coupling_db: Annotated[float, Field(ge=0, le=20)]
    """RMS of the random gain of a trace, half of whose variance is its source's and half its receiver's."""
    coupling_tilt_db: Annotated[float, Field(ge=0, le=12)]
    """Likewise of the slope of its spectrum, in dB an octave, about the wavelet's dominant frequency."""

    def arriving(self, traces: Array, gather: FieldGather) -> Array:
        if self.ground_roll:
            waves = ground_roll(gather.offsets, gather.time, self.ground_roll_m_s, self.ground_roll_hz)
            traces = traces + self.ground_roll * gather.unit * waves
        if self.coupling_tilt_db:
            slope = self.coupling_tilt_db * _by_surface(gather, 2)
            traces = tilted(traces, gather.step, slope, gather.wavelet.dominant_frequency_hz.item())
        return traces * 10 ** (self.coupling_db * _by_surface(gather, 0)[:, None] / 20)

    def recorded(self, traces: Array, gather: FieldGather) -> Array:
        return self._with_bad_receivers(traces, gather, gather.receivers)

    def _idle_keys(self) -> dict[str, str]:
        unused = [] if self.ground_roll else ["ground_roll_m_s", "ground_roll_hz"]
        return super()._idle_keys() | dict.fromkeys(unused, "acquisition.ground_roll is 0")


def _by_surface(gather: FieldGather, part: int) -> Array:
    ends = enumerate((gather.sources, gather.receivers), part)
    return np.sum([gather.drawn(Stream.COUPLING, *end) for end in ends], axis=0) / np.sqrt(2)


class Marine(SeaFlaws, Spread):
    sides = (1,)
    flaw_keys = (*Spread.flaw_keys, *SEA_FLAWS)

    water_depth_m: Annotated[float, Field(ge=0, le=11_000)]
    """Depth of the seawater that is laid over a model with none of its own."""
    multiples: Annotated[int, Field(ge=0, le=20)]
    """How many orders of the water-bottom multiple to add, where there is water."""

    def lacks(self, earth: Earth) -> list[str]:
        present = {"swell": self.swell, "direct_wave": self.direct_wave, "seafloor": is_under_water(earth)}
        return [name for name, value in present.items() if not value]

    def check_earth(self, earth: Earth) -> None:
        self._check_water(float(earth.thickness[..., 0].min()) if is_under_water(earth) else 0)

    def surveyed(self, earth: Earth) -> Earth:
        if is_under_water(earth) or not self.water_depth_m:
            return earth
        water = SEAWATER | {"thickness": self.water_depth_m}
        layers = {name: np.insert(getattr(earth, name), 0, value, axis=2) for name, value in water.items()}
        return replace(
            earth,
            vp=layers["vp"],
            vs=layers["vs"],
            rho=layers["rho"],
            thickness=layers["thickness"],
            target=earth.target + 1,
            target_end=earth.target_end + 1,
            names=("water", *earth.names) if earth.names else (),
            properties={name: np.insert(values, 0, 0.0, axis=2) for name, values in earth.properties.items()},
        )

    def multiple_orders(self, earth: Earth) -> int:
        return self.multiples if is_under_water(earth) else 0


def is_under_water(earth: Earth) -> bool:
    return bool(np.all(earth.vs[..., 0] == 0))
