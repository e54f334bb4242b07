"""Shooting a model by finite differences. The shots go to SEG-Y, and are then read like anyone's."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.offsets import Spread
from runners._acquisition.shooting import time_axis, true_rms_velocity
from runners._engines.finite_difference import FiniteDifference
from runners._errors import InputError
from runners._folder.recorder import Chunk, Recorder
from runners._io.segy_writing import write_segy
from runners._studies.avo.measure import signal_rms
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Gathers, ShotModeller, band_limited_noise
from studymodels.processing._filters import filtered

if TYPE_CHECKING:
    from runners._config.schema import Config

# Midpoints have full fold this far past the model's ends, as a share of the target's depth.
_RUN_OUT = 0.25
_MOST_SHOT_VALUES, _MOST_LINE_SAMPLES, _MOST_UPDATES = 3e8, 5e9, 1e14
_BATCH_VALUES = 2**26


@dataclass(frozen=True, eq=False)
class Shooting:
    """One fluid's survey. Nothing is computed until it is written."""

    modeller: ShotModeller
    source_x: Array
    bin_m: float
    first_sample: int
    noise_rms: float
    statics_s: float
    seed: int

    @property
    def receiver_x(self) -> Array:
        """By (shot, channel)."""
        return self.source_x[:, None] + self.modeller.offsets

    @property
    def last_s(self) -> float:
        return (self.modeller.count - 1) * self.modeller.step_s

    def write(self, path: Path, run: Recorder, label: str, cores: int) -> None:
        steps, columns, _ = self.modeller.shape
        size = int(np.clip(_BATCH_VALUES // (steps * columns), 1, 2 * cores))
        batches = np.array_split(np.arange(len(self.source_x)), range(size, len(self.source_x), size))
        step, offsets = self.modeller.step_s, self.modeller.offsets
        shots = (
            Gathers(chunk["samples"], self.first_sample * step, step, "shot", offsets, self.source_x[numbers])
            for chunk, numbers in zip(run.map(self.records, batches, label), batches, strict=True)
        )
        write_segy(path, shots, "Acoustic finite-difference shots")

    def records(self, numbers: Array) -> Chunk:
        modeller = self.modeller
        samples = modeller.shoot(self.source_x[numbers]).samples
        for shot, number, delay in zip(samples, numbers, self._statics()[numbers], strict=True):
            if self.statics_s:
                shot[:] = _delayed(shot, modeller.step_s, delay)
            if self.noise_rms:
                rng = np.random.default_rng([self.seed, 2, number])
                shot += self.noise_rms * band_limited_noise(
                    modeller.wavelet, shot.shape, modeller.step_s, rng
                )
        return {"samples": samples[..., self.first_sample :]}

    def _statics(self) -> Array:
        """Surface-consistent, by (shot, channel)."""
        rng = np.random.default_rng([self.seed, 3])
        stations, station = np.unique(self.receiver_x.round(2), return_inverse=True)
        delays = rng.normal(size=(len(self.source_x), 1)) + rng.normal(size=len(stations))[station]
        return delays * self.statics_s / np.sqrt(2)


def _delayed(traces: Array, step_s: float, delays_s: Array) -> Array:
    return filtered(traces, step_s, lambda frequency: np.exp(-2j * np.pi * np.outer(delays_s, frequency)))


def plan_shots(config: "Config") -> dict[str, Shooting]:
    """Raises `InputError` for a survey that cannot be modelled."""
    spread, engine = _spread_and_engine(config)
    earths = {
        name: spread.surveyed(config.model.earth(config, scenario))
        for name, scenario in config.fluids.items()
    }
    start, step, count = time_axis(config, list(earths.values()))
    first_sample = round(start / step)
    columns = [earth.columns([config.model.reference_column(earth)]) for earth in earths.values()]
    noise = _noise_rms(config, spread, columns)

    half_group, offsets = spread.group_interval_m / 2, spread.offsets
    interval = half_group * max(round(spread.shot_interval_m / half_group), 1)
    x = next(iter(earths.values())).x
    run_out = _RUN_OUT * columns[0].top_depth[0, 0, columns[0].target]
    first, last = x[0] - run_out - offsets.max() / 2, x[-1] + run_out - offsets.min() / 2
    source_x = interval * np.arange(np.floor(first / interval), np.ceil(last / interval) + 1)

    wavelet, plans = config.wavelet.build(), {}
    for name, earth in earths.items():
        modeller = ShotModeller(
            earth, wavelet, offsets, step, first_sample + count, engine.points_per_wavelength, engine.courant
        )
        _check_size(modeller, len(source_x))
        plans[name] = Shooting(
            modeller, source_x, half_group, first_sample, noise, spread.statics_ms / 1000, config.seed
        )
    return plans


def _spread_and_engine(config: "Config") -> tuple[Spread, FiniteDifference]:
    spread, engine = config.acquisition, config.engine
    if not isinstance(engine, FiniteDifference):
        raise InputError(
            f"engine={engine.name} takes each column of the model to be flat-layered, so its gathers hold "
            "nothing to migrate. study=imaging needs engine=finite_difference"
        )
    if not isinstance(spread, Spread):
        raise InputError(
            f"acquisition={spread.name} has no shots to migrate. study=imaging needs acquisition=marine or "
            "acquisition=land"
        )
    if spread.q is not None:
        raise InputError(
            f"acquisition.q={spread.q:g}: engine=finite_difference has no attenuation. Set it to null"
        )
    if not spread.transmission:
        raise InputError(
            "acquisition.transmission=false: engine=finite_difference always has transmission loss. Set it "
            "to true"
        )
    return spread, engine


def _noise_rms(config: "Config", spread: Spread, columns: list[Earth]) -> float:
    """Set against the target's reflection, which has spread in two dimensions."""
    level, snr, column = spread.noise_reflectivity, config.noise.snr, columns[0]
    if level is None:
        level = 0.0 if snr is None else signal_rms(config, columns).item() / snr
    time, vrms = column.top_time[0, 0, column.target], true_rms_velocity(column)[0, column.target - 1]
    return float(level / np.sqrt(vrms**2 * time / column.vp[0, 0, 0]))


def _check_size(modeller: ShotModeller, shots: int) -> None:
    steps, columns, rows = modeller.shape
    for size, limit, what in (
        (
            max(8 * columns * rows, steps * max(columns, 4 * modeller.count)),
            _MOST_SHOT_VALUES,
            "values for a shot",
        ),
        (shots * len(modeller.offsets) * modeller.count, _MOST_LINE_SAMPLES, "samples for the line"),
        (shots * steps * columns * rows, _MOST_UPDATES, "updates of a node"),
    ):
        if size > limit:
            raise InputError(
                f"engine=finite_difference would need {size:.2g} {what}, and the limit is {limit:.0g}: "
                f"{shots:,} shots of {steps:,} steps on {columns:,} × {rows:,} nodes. Lower the wavelet's "
                "frequency, engine.points_per_wavelength, acquisition.channels or model.length_m, or raise "
                "acquisition.shot_interval_m"
            )
