"""One modelled CDP gather, with what a spread needs to add the flaws of field records to it."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.forward import Wavelet
from studymodels.forward._rays import Arrivals

# What is drawn for a station repeats after this many of them.
STATIONS = 16_381


class Rays(NamedTuple):
    """The reflections of one gather."""

    arrivals: Arrivals
    slowness: Array
    """Horizontal, by (reflector, trace)."""
    offsets: Array
    delays_s: Array
    """The statics, by trace."""
    surface_m_s: float


@dataclass(frozen=True, eq=False)
class FieldGather:
    """Arrays are by live trace."""

    offsets: Array
    sources: Array
    """Station numbers, under `STATIONS`."""
    receivers: Array
    channels: Array
    time: Array
    """By sample."""
    wavelet: Wavelet
    unit: float
    """The amplitude with which a reflection coefficient of 1 at the target is recorded."""
    seed: int
    cdp: int

    @property
    def step(self) -> float:
        return float(self.time[1] - self.time[0])

    def drawn(self, stream: Stream, part: int, stations: Array) -> Array:
        """A standard normal number for each station, the same in every gather that has it."""
        return _table(self.seed, stream, part)[stations]


@lru_cache(maxsize=16)
def _table(seed: int, stream: Stream, part: int) -> Array:
    return random_stream(seed, stream, part).normal(size=STATIONS)
