"""Setting up the modelled survey of each fluid: one time axis and one noise level for them all."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.offsets import Marine, Spread, is_under_water
from runners._acquisition.synthetic import Synthetic
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._studies.avo.measure import signal_rms
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Wavelet
from studymodels.forward._rays import UNIT_SPREADING_M
from studymodels.processing import rms_velocity

if TYPE_CHECKING:
    from runners._config.schema import Config

_MARGIN_PERIODS = 6
# An automatic record starts and ends on a multiple of this.
_ROUND_S = 0.1
_FLAT_STEPS_S = (0.002, 0.001, 0.0005, 0.00025, 0.0001)
# All but this share of the wavelet's energy must lie under this share of the Nyquist frequency.
_STRAY_ENERGY, _NYQUIST_SHARE = 0.01, 0.7
_MOST_SAMPLES, _MOST_GATHER_SAMPLES = 32_000, 20_000_000


def shoot(config: "Config") -> dict[str, Synthetic]:
    """Nothing is traced until a gather is read. Raises `InputError` for a survey that cannot be modelled."""
    spread = config.acquisition
    if isinstance(spread, Spread) and config.engine.name != "convolution":
        raise InputError(
            f"engine={config.engine.name} does not model acquisition={spread.name}, whose offset gathers are "
            "ray-traced. Use engine=convolution, or acquisition=angles"
        )
    earths = {name: config.model.earth(config, scenario) for name, scenario in config.fluids.items()}
    for name, earth in earths.items():
        for reason in (reason for reason, cases in earth.faults().items() if cases.any()):
            raise InputError(f"model={config.model.name} is unphysical with fluids.{name}: {reason}")
    if isinstance(spread, Spread):
        earths = {name: spread.surveyed(earth) for name, earth in earths.items()}
    first = next(iter(earths.values()))
    start, step, count = time_axis(config, list(earths.values()))
    columns = [earth.columns([config.model.reference_column(earth)]) for earth in earths.values()]
    headers, noise = _headers(first), _noise_rms(config, columns)
    surveys = {
        name: Synthetic(config, earth, headers, "inline" in headers, start, step, count, noise)
        for name, earth in earths.items()
    }
    if (size := next(iter(surveys.values())).width * count) > _MOST_GATHER_SAMPLES:
        raise InputError(
            f"acquisition={spread.name} would put {size:,} samples in each gather, and the limit is "
            f"{_MOST_GATHER_SAMPLES:,}. Lower the fold, or shorten the record"
        )
    return surveys


def true_rms_velocity(earth: Earth) -> Array:
    """By (column, layer), down to the top of each layer but the first."""
    return rms_velocity(earth.top_time[0, :, 1:], earth.vp[0, :, :-1])


def record_survey(survey: Synthetic, run: Recorder) -> None:
    spread = survey.config.acquisition
    if not isinstance(spread, Spread):
        return
    run.note(
        "Each column of the model is shot as one CDP over flat layers, so the gathers hold no diffractions "
        "and no dip moveout."
    )
    if isinstance(spread, Marine) and not is_under_water(survey.earth):
        run.note(
            f"model={survey.config.model.name} has no water, so it has no seafloor and no multiple. Set "
            "acquisition.water_depth_m to lay water over it."
        )


def _headers(earth: Earth) -> dict[str, Array]:
    headers = {"cdp": np.arange(1, earth.shape[1] + 1)}
    if earth.y is not None and np.ptp(earth.y) > 0:
        for name, place in (("inline", earth.y), ("crossline", earth.x)):
            headers[name] = np.unique(place, return_inverse=True)[1] + 1
    return headers


def time_axis(config: "Config", earths: Sequence[Earth]) -> tuple[float, float, int]:
    spread, wavelet = config.acquisition, config.wavelet.build()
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
    return round(float(start), 6), step, count


def _longest_step(wavelet: Wavelet) -> float:
    return _NYQUIST_SHARE / 2 / wavelet.frequency_quantiles(np.array([1 - _STRAY_ENERGY])).item()


def _noise_rms(config: "Config", columns: Sequence[Earth]) -> float:
    """In the raw traces, where it is the same at all times."""
    spread, snr = config.acquisition, config.noise.snr
    level = 0.0 if snr is None else signal_rms(config, columns).item() / snr
    if not isinstance(spread, Spread):
        return level
    if spread.noise_reflectivity is not None:
        level = spread.noise_reflectivity
    column = columns[0]
    time, vrms = column.top_time[0, 0, column.target], true_rms_velocity(column)[0, column.target - 1]
    return float(level * UNIT_SPREADING_M * column.vp[0, 0, 0] / (vrms**2 * time))
