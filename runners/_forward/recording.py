"""The time axis and the noise level of modelled traces, which all the fluids share."""

from collections.abc import Mapping, Sequence

import numpy as np

from runners._forward.acquisition import Acquisition
from runners._forward.burden import own_legs
from runners._forward.noise import BIN_DEG, signal_rms
from runners._forward.simulation import Simulation
from runners._forward.spreads import Marine, Spread, is_under_water
from runners._forward.synthetic import Synthetic
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Wavelet
from studymodels.forward._rays import UNIT_SPREADING_M
from studymodels.inversion import TimeAxis
from studymodels.processing import rms_velocity

_MARGIN_PERIODS = 6
# An automatic record starts and ends on a multiple of this.
_ROUND_S = 0.1
_FLAT_STEPS_S = (0.002, 0.001, 0.0005, 0.00025, 0.0001)
# All but this share of the wavelet's energy must lie under this share of the Nyquist frequency.
_STRAY_ENERGY, _NYQUIST_SHARE = 0.01, 0.7
_LONGEST_INTERVAL_S = 0.004
_LONGEST_RECORD_S = 60
# The Nyquist frequency is at least this many times the frequency that bounds 99.9% of the wavelet's energy.
_NYQUIST_MARGIN = 1.3
_MOST_SAMPLES, _MOST_GATHER_SAMPLES = 32_000, 20_000_000


def shoot(simulation: Simulation, earths: Mapping[str, Earth]) -> dict[str, Synthetic]:
    """Nothing is traced until a gather is read. Raises `InputError` for a survey that cannot be modelled."""
    spread, engine = simulation.acquisition, simulation.engine
    if isinstance(spread, Spread) and engine.name != "convolution":
        raise InputError(
            f"engine={engine.name} does not model acquisition={spread.name}, whose offset gathers are "
            "ray-traced. Use engine=convolution, or acquisition=angles"
        )
    if isinstance(spread, Spread):
        for earth in earths.values():
            spread.check_earth(earth)
    axis = time_axis(spread, simulation.scenarios.wavelet.build(), list(earths.values()))
    columns = [earth.columns([simulation.model.reference_column(earth)]) for earth in earths.values()]
    noise = _noise_rms(simulation, columns)
    traces = {name: Synthetic.over(earth, simulation, axis, noise) for name, earth in earths.items()}
    if (size := next(iter(traces.values())).width * axis.count) > _MOST_GATHER_SAMPLES:
        raise InputError(
            f"acquisition={spread.name} would put {size:,} samples in each gather, and the limit is "
            f"{_MOST_GATHER_SAMPLES:,}. Lower the fold, or shorten the record"
        )
    return traces


def window_axis(wavelet: Wavelet, window_s: Sequence[float], interval_ms: float | None) -> TimeAxis:
    """The samples of a window, as far apart as the wavelet allows unless their interval is given."""
    highest = _NYQUIST_MARGIN * wavelet.frequency_quantiles(np.array([0.999])).item()
    suited = _LONGEST_INTERVAL_S / 2 ** max(np.ceil(np.log2(2 * highest * _LONGEST_INTERVAL_S)), 0)
    step = interval_ms / 1000 if interval_ms else float(suited)
    if step > _NYQUIST_MARGIN / (2 * highest):
        raise InputError(
            f"study.interval_ms={interval_ms} would alias the wavelet, which reaches "
            f"{highest / _NYQUIST_MARGIN:.0f} Hz. Give {suited * 1000:g} or less, or null"
        )
    record = TimeAxis(0.0, step, int(_LONGEST_RECORD_S / step))
    return record.part(record.between(*window_s))


def window_noise_rms(simulation: Simulation, axis: TimeAxis) -> float:
    """Set against a window of the reference gather, with the fluid that makes it strongest."""
    if (level := simulation.absolute_noise) is not None:
        return level.item()
    if simulation.snr is None or not axis.count:
        return 0.0
    gathers = (
        Synthetic.over(column, simulation, axis, 0.0).read()
        for column in simulation.reference_earths().values()
    )
    return max(float(np.sqrt(np.mean(np.square(g.samples, dtype=float)))) for g in gathers) / simulation.snr


def with_filter_margins(axis: TimeAxis, wavelet: Wavelet) -> TimeAxis:
    """So that the ends of the traces do not ring into the window."""
    return axis.padded(int(np.ceil(_MARGIN_PERIODS / wavelet.dominant_frequency_hz.item() / axis.step)))


def true_rms_velocity(earth: Earth) -> Array:
    """By (column, layer), down to the top of each layer but the first."""
    return rms_velocity(earth.top_time[0, :, 1:], earth.vp[0, :, :-1])


def shooting_notes(simulation: Simulation, earth: Earth) -> list[str]:
    """What ray-traced gathers lack."""
    spread = simulation.acquisition
    if not isinstance(spread, Spread):
        return []
    notes = [
        "Each column of the model is shot as one CDP over flat layers, so the gathers hold no diffractions "
        "and no dip moveout."
    ]
    if isinstance(spread, Marine) and not is_under_water(earth):
        notes.append(
            f"model={simulation.model.name} has no water, so it has no seafloor and no multiple. Set "
            f"{'overburden.water_m' if simulation.burden.is_given else 'acquisition.water_depth_m'} to lay "
            "water over it."
        )
    return notes


def time_axis(spread: Acquisition, wavelet: Wavelet, earths: Sequence[Earth]) -> TimeAxis:
    """A record that holds every reflection."""
    margin = _MARGIN_PERIODS / wavelet.dominant_frequency_hz.item()
    far = np.abs(spread.offsets).max() if isinstance(spread, Spread) else 0
    first = min(earth.top_time[..., 1].min() for earth in earths) - margin
    last = (
        max(np.hypot(e.top_time[0, :, -1], far / true_rms_velocity(e)[:, -1]).max() for e in earths) + margin
    )
    start, end = max(np.floor(first / _ROUND_S), 0) * _ROUND_S, np.ceil(last / _ROUND_S) * _ROUND_S
    longest = _longest_step(wavelet)
    if isinstance(spread, Spread):
        step = spread.interval_ms / 1000
        if step > longest:
            raise InputError(
                f"acquisition.interval_ms={spread.interval_ms:g} is too coarse for the wavelet. Use "
                f"{np.floor(longest * 1e4) / 10:g} ms or less, or a wavelet of lower frequency"
            )
        start, end = start if spread.start_s is None else spread.start_s, spread.record_s or end
        tops = np.concatenate([earth.top_time[0, :, earth.target] for earth in earths])
        for key, outside in (("start_s", start >= tops.min()), ("record_s", end <= tops.max())):
            if outside:
                raise InputError(
                    f"acquisition.{key}={getattr(spread, key)} leaves out the target, whose top is from "
                    f"{tops.min():.3f} to {tops.max():.3f} s. Widen the record, or set the key to null"
                )
    else:
        step = next((step for step in _FLAT_STEPS_S if step <= longest), _FLAT_STEPS_S[-1])
    count = round((end - start) / step) + 1
    if count > _MOST_SAMPLES:
        raise InputError(
            f"a record from {start:g} to {end:g} s at {step * 1000:g} ms has {count:,} samples, and the "
            f"limit is {_MOST_SAMPLES:,}. Raise acquisition.interval_ms, or set acquisition.start_s and "
            "record_s"
        )
    return TimeAxis(round(float(start), 6), step, count)


def _longest_step(wavelet: Wavelet) -> float:
    return _NYQUIST_SHARE / 2 / wavelet.frequency_quantiles(np.array([1 - _STRAY_ENERGY])).item()


def noise_reflectivity(simulation: Simulation, columns: Sequence[Earth]) -> float:
    """The noise of one trace, as a reflection coefficient at the target. `columns` are as surveyed."""
    spread, snr, level = simulation.acquisition, simulation.snr, simulation.absolute_noise
    if isinstance(spread, Spread) and spread.noise_reflectivity is not None:
        return spread.noise_reflectivity
    if level is None:
        return 0.0 if snr is None else signal_rms(columns, spread.angles).item() / snr
    if not isinstance(spread, Spread):
        return level.item()
    offsets = spread.cdp_offsets(np.zeros(1, int))[0]
    angles = own_legs(columns[0]).angles_deg(columns[0], offsets[np.isfinite(offsets)])
    used = np.sort(angles)[: max(int(np.sum(angles <= spread.angles[-1])), 2)]
    traces_in_a_bin = BIN_DEG * (len(used) - 1) / max(np.ptp(used), BIN_DEG)
    return level.item() * float(np.sqrt(traces_in_a_bin))


def _noise_rms(simulation: Simulation, columns: Sequence[Earth]) -> float:
    """In the raw traces, where it is the same at all times."""
    level = noise_reflectivity(simulation, columns)
    if not isinstance(simulation.acquisition, Spread):
        return level
    column = columns[0]
    time, vrms = column.top_time[0, 0, column.target], true_rms_velocity(column)[0, column.target - 1]
    return float(level * UNIT_SPREADING_M * column.vp[0, 0, 0] / (vrms**2 * time))
