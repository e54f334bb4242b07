"""Finding the fan of a record that ground roll fills, and replacing the low frequencies in it.

Nothing here looks along the offsets for a wave, so aliasing, uneven spacing and scattering do not matter.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._filters import filtered
from studymodels.processing._pilots import flattened, pilots, unflattened

_WINDOW_S, _HOPS = 0.25, 4
_EARLIEST_S = 0.35
_BIN_RATIO, _SLOWEST_M_S = 1.1, 80.0
_FEWEST_OFFSETS, _FEWEST_BINS = 4, 4
# Random noise passes this in a bin or two, but not in a patch with a strong centre.
_EDGE_RATIO = 4.0
# In data without noise, what has under this share of the reflections' power is no fault.
_HARMLESS = 3e-4
_TAPER_HZ, _TAPER_S = 6.0, 0.06
_MOST_STRETCH, _EVENT_S = 0.6, 0.06


@dataclass(frozen=True)
class Fan:
    """Where ground roll is, by group velocity and frequency."""

    slowest: float
    fastest: float
    peak_hz: float
    highest_hz: float
    excess_db: float
    """At its strongest, over the other traces at the same time and frequency."""

    @property
    def whole_above_hz(self) -> float:
        return self.highest_hz + _TAPER_HZ

    def weights(self, gathers: Gathers, time: Array | None = None) -> Array:
        """By (gather, trace, sample), 1 inside and 0 outside; at other times by the same, if given."""
        distance = np.abs(np.nan_to_num(gathers.coordinate))[..., None].astype(np.float32)
        time = gathers.axis.astype(np.float32) if time is None else time
        margin = 1 / self.peak_hz
        inside = np.minimum(
            time - (distance / self.fastest - margin), distance / self.slowest + margin - time
        )
        return np.clip(1 + inside / _TAPER_S, 0, 1)

    def low_band(self, gathers: Gathers) -> Array:
        def response(frequency: Array) -> Array:
            return np.cos(np.pi / 2 * np.clip((frequency - self.highest_hz) / _TAPER_HZ, 0, 1)) ** 2

        return filtered(gathers.samples, gathers.step, response)


def excess_power(records: list[Gathers], fastest: float, highest_hz: float) -> tuple[Array, Array, Array]:
    """Group velocities, frequencies, and by both the usual power over that of a record's other traces."""
    step = records[0].step
    length = min(round(_WINDOW_S / step), records[0].samples.shape[2])
    frequency = fft.rfftfreq(2 * length, step)
    edges = fastest / _BIN_RATIO ** np.arange(max(np.log(fastest / _SLOWEST_M_S) / np.log(_BIN_RATIO), 2))
    cells = [_cells(record, length, frequency <= highest_hz, fastest) for record in records]
    distance, velocity, ratio = (np.concatenate(part) for part in zip(*cells, strict=True))
    place = np.digitize(velocity, edges) - 1
    excess = np.ones((len(edges) - 1, ratio.shape[1]))
    for number in range(len(excess)):
        # A reflection crosses only a few of the cells at one velocity, and ground roll fills most.
        if offsets := len(np.unique(distance[place == number].round())):
            # A few traces can widen a fan, but cannot make one.
            most = np.inf if offsets >= _FEWEST_OFFSETS else 1.5 * _EDGE_RATIO
            excess[number] = np.minimum(np.percentile(ratio[place == number], 60, axis=0), most)
    return np.sqrt(edges[1:] * edges[:-1]), frequency[frequency <= highest_hz], excess


def _cells(record: Gathers, length: int, wanted: Array, fastest: float) -> tuple[Array, Array, Array]:
    """By window of each trace of a record: offset, offset over time, and relative power by frequency."""
    heard = record.samples[0].any(axis=1)
    if heard.sum() <= _FEWEST_OFFSETS:
        return np.zeros(0), np.zeros(0), np.zeros((0, wanted.sum()))
    traces, hop = record.samples[0, heard] / np.abs(record.samples).max(), max(length // _HOPS, 1)
    windows = np.lib.stride_tricks.sliding_window_view(traces, length, axis=1)[:, ::hop]
    power = np.abs(fft.rfft(windows * np.hanning(length).astype(np.float32), 2 * length)) ** 2
    time = record.start + record.step * (hop * np.arange(windows.shape[1]) + length / 2)
    distance = np.broadcast_to(np.abs(record.coordinate[0, heard, None]), power.shape[:2])
    velocity, late = distance / np.maximum(time, record.step), time >= _EARLIEST_S
    is_ahead = distance > fastest * (time + _WINDOW_S)
    strongest = power[..., wanted.sum() * 2 // 3 :].max(axis=2)
    floor = _HARMLESS * np.percentile(np.percentile(strongest, 90, axis=1), 75) + 1e-9 * power.max()
    usual = np.median(power[..., wanted], axis=0) + _as_reflections(power, is_ahead)[..., wanted]
    ratio = power[:, late][..., wanted] / (usual[:, late] + floor)
    return distance[:, late].ravel(), velocity[:, late].ravel(), ratio.reshape(-1, wanted.sum())


def _as_reflections(power: Array, is_ahead: Array) -> Array:
    """The power that each cell would have if it held only reflections, going by its higher frequencies."""
    if not len(cells := power[is_ahead]):
        return np.zeros_like(power)
    # The median is the noise's, which has a spectrum of its own.
    spectrum = np.maximum(cells.mean(axis=0) - np.median(cells, axis=0) / np.log(2), 0)
    upper = np.where(np.cumsum(spectrum) > spectrum.sum() / 2, spectrum, 0)
    return (power @ upper / max(float(spectrum @ upper), 1e-30))[..., None] * spectrum


def find_fan(velocity: Array, frequency: Array, excess: Array, least_db: float) -> Fan | None:
    """Around all the patches of `excess_power` that reach `least_db`."""
    from scipy.ndimage import label

    least = 10 ** (least_db / 10)
    patches, count = label(excess > min(_EDGE_RATIO, least))
    strong = [n for n in range(1, count + 1) if np.sum(excess[patches == n] >= least) >= _FEWEST_BINS]
    if not strong:
        return None
    inside = np.isin(patches, strong)
    speeds, band = velocity[inside.any(axis=1)], frequency[inside.any(axis=0)]
    power = np.where(inside, excess, 0)
    peak = max(power.sum(axis=0) @ frequency / power.sum(), 4.0)
    return Fan(
        float(speeds.min() / _BIN_RATIO**0.5),
        float(speeds.max() * _BIN_RATIO**0.5),
        float(peak),
        float(band.max()),
        float(10 * np.log10(power.max())),
    )


def without_ground_roll(gathers: Gathers, fan: Fan) -> Gathers:
    """The fan loses its low frequencies, the reflections' too, until `with_low_band` puts those back."""
    removed = fan.weights(gathers) * fan.low_band(gathers)
    return replace(gathers, samples=np.where(gathers.samples != 0, gathers.samples - removed, 0))


def with_low_band(gathers: Gathers, fan: Fan, vrms: Array, statics_s: Array) -> Gathers:
    """CDP gathers before NMO, whose fan gets the low band of A + B·sin²θ from the traces outside it.

    `vrms` is by (gather, sample). `statics_s`, by (gather, trace), were taken off since the fan was found.
    """
    time, own = gathers.axis, np.arange(len(gathers))
    low = replace(gathers, samples=np.where(gathers.samples != 0, fan.low_band(gathers), 0))
    flat, sin2 = flattened(low, time, vrms, _MOST_STRETCH)
    time32, statics = time.astype(np.float32), statics_s[..., None].astype(np.float32)
    is_outside = fan.weights(gathers, time32 / np.sqrt(1 - sin2) + statics) == 0
    high = flattened(replace(gathers, samples=gathers.samples - low.samples), time, vrms, _MOST_STRETCH)[0]
    # Where the traces outside are all near ones they fix no gradient, and the high band's then stands.
    trusted = is_outside & (flat != 0)
    guess = _gradient_term(flat, high, sin2, trusted, gathers.step)
    rest = pilots(np.where(flat != 0, flat - guess, 0), sin2, np.eye(len(own)), own, is_outside)
    # One or two traces are too few for a fit, but still give the level.
    rest = np.where(rest != 0, rest, _mean(flat - guess, trusted).astype(np.float32))
    model = unflattened(np.where(flat != 0, rest + guess, 0), gathers, vrms)
    restored = gathers.samples + fan.weights(gathers, time32 + statics) * model
    return replace(gathers, samples=np.where(gathers.samples != 0, restored, 0))


def _gradient_term(low: Array, high: Array, sin2: Array, trusted: Array, step_s: float) -> Array:
    """How the low band would change with angle, if it did so in the same proportion as the high band."""
    from scipy.ndimage import uniform_filter1d

    def local(values: Array) -> Array:
        return uniform_filter1d(values, max(round(_EVENT_S / step_s), 1))

    is_live, known = high != 0, _mean(sin2, trusted)
    middle = _mean(sin2, is_live)
    centred = sin2 - middle.astype(np.float32)
    slope = _mean(centred * high, is_live) / (_mean(centred**2, is_live) + 1e-5)
    level = _mean(high, is_live) + slope * (known - middle)
    # Damped where the high band passes through zero at the trusted angles, as at a class II top.
    ratio = local(slope * level) / np.maximum(local(level**2 + (0.03 * slope) ** 2), np.finfo(float).tiny)
    ratio = np.clip(ratio, -20, 20)
    return (ratio * _mean(low, trusted)).astype(np.float32) * (sin2 - known.astype(np.float32))


def _mean(values: Array, counted: Array) -> Array:
    """Over the traces of each gather."""
    return np.sum(values, axis=1, where=counted, keepdims=True) / np.maximum(counted.sum(1, keepdims=True), 1)
