"""The keys of `acquisition=marine` that make its gathers raw: a real source, ghosts and the sea's noise."""

from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._forward.field_gather import STATIONS, FieldGather, Rays
from runners._settings.base import Settings
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.forward import Wavelet
from studymodels.forward._records import Recording
from studymodels.forward._streamer import (
    bubble_length_s,
    direct_arrivals,
    joined,
    swell_noise,
    with_bubbles,
    with_ghost,
)

_NEED_WATER = ("source_depth_m", "receiver_depth_m", "direct_wave")
# Swell shakes this much of a streamer at once.
_SWELL_PATCH_M = 150.0
SEA_FLAWS = (*_NEED_WATER, "causal_source", "bubble_ratio", "swell")


class SeaFlaws(Settings):
    source_depth_m: Annotated[float, Field(ge=0, le=50)]
    """Depth of the source, which gives it a ghost; 0 for none."""
    receiver_depth_m: Annotated[float, Field(ge=0, le=50)]
    """Depth of the streamer, likewise."""
    causal_source: bool
    """Whether the source's pulse is the wavelet's minimum-phase twin, which processing has to undo."""
    bubble_ratio: Annotated[float, Field(ge=0, le=0.6)]
    """Each bubble pulse over the pulse before it, at the wavelet's dominant frequency; 0 for none."""
    bubble_period_ms: Annotated[float, Field(ge=40, le=250)]
    """The time between those pulses."""
    direct_wave: Annotated[float, Field(ge=0, le=10)]
    """The direct wave, over that of a point source at those depths; 0 for none. See `start_s`."""
    swell: Annotated[float, Field(ge=0, le=1000)]
    """RMS of the swell noise on a trace that has it, as a reflection coefficient at the target."""
    swell_pct: Annotated[float, Field(ge=0, le=100)]
    """The traces that have it, in patches along the streamer that change from shot to shot."""

    @property
    def has_raw_source(self) -> bool:
        return bool(self.causal_source or self.bubble_ratio)

    @property
    def trace_headers(self) -> dict[str, float]:
        depths = {"source_depth": self.source_depth_m, "receiver_elevation": -self.receiver_depth_m}
        return {name: value for name, value in depths.items() if value}

    def _check_water(self, water_m: float) -> None:
        for key in _NEED_WATER:
            if getattr(self, key) and water_m <= max(self.source_depth_m, self.receiver_depth_m):
                raise InputError(
                    f"acquisition.{key}={getattr(self, key):g} needs a source and a streamer in water, and "
                    f"the model has {water_m:g} m of it. Set acquisition.water_depth_m, or a deeper seafloor"
                )

    def sounded(self, recording: Recording, rays: Rays) -> Array:
        arrivals, water = rays.arrivals, rays.surface_m_s
        if not any(getattr(self, key) for key in SEA_FLAWS):
            return recording.traces(arrivals, rays.delays_s)
        vertical = np.sqrt(np.maximum(1 / water**2 - rays.slowness**2, 0))
        for depth in filter(None, (self.source_depth_m, self.receiver_depth_m)):
            arrivals, vertical = with_ghost(arrivals, vertical, depth), np.tile(vertical, (2, 1))
        if self.direct_wave:
            direct = direct_arrivals(rays.offsets, water, self.source_depth_m, self.receiver_depth_m)
            arrivals = joined(arrivals, direct._replace(amplitude=self.direct_wave * direct.amplitude))
        wavelet, step, period = recording.wavelet, recording.step_s, self.bubble_period_ms / 1000
        # The bubbles of what arrived before the record starts ring on into it.
        early = round(bubble_length_s(self.bubble_ratio, period) / step) if self.bubble_ratio else 0
        pulse = _causal(wavelet) if self.causal_source else wavelet
        longer = Recording(pulse, recording.start_s - early * step, step, recording.count + early)
        traces = longer.traces(arrivals, rays.delays_s)
        if self.bubble_ratio:
            traces = with_bubbles(
                traces, step, self.bubble_ratio, period, wavelet.dominant_frequency_hz.item()
            )
        return traces[:, early:]

    def arriving(self, traces: Array, gather: FieldGather) -> Array:
        from scipy.special import ndtr

        if not self.swell:
            return traces
        patch = (np.abs(gather.offsets) // _SWELL_PATCH_M).astype(int)
        drawn = gather.drawn(Stream.SWELL_PATCHES, 0, (211 * gather.sources + patch) % STATIONS)
        noise = swell_noise(
            traces.shape, gather.step, random_stream(gather.seed, Stream.SWELL_NOISE, gather.cdp)
        )
        return traces + (100 * ndtr(drawn) < self.swell_pct)[:, None] * self.swell * gather.unit * noise

    def _idle_keys(self) -> dict[str, str]:
        pairs = {"bubble_period_ms": "bubble_ratio", "swell_pct": "swell"}
        idle = {key: f"acquisition.{own} is 0" for key, own in pairs.items() if not getattr(self, own)}
        return super()._idle_keys() | idle


@lru_cache(maxsize=4)
def _causal(wavelet: Wavelet) -> Wavelet:
    return wavelet.minimum_phase()
