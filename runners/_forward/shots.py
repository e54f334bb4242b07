"""Shooting a model by finite differences. The shots go to SEG-Y, and are then read like anyone's."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

import numpy as np

from runners._execution.local import available_cores
from runners._folder.recorder import Chunk, Recorder
from runners._forward.acquisition import Acquisition
from runners._forward.engine import Engine
from runners._forward.finite_difference import FiniteDifference
from runners._forward.recording import noise_reflectivity, time_axis, true_rms_velocity
from runners._forward.simulation import Simulation
from runners._forward.spreads import Marine, Spread, is_under_water
from runners._io.segy.seismic import Index
from runners._io.segy.writing import write_segy
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.earth import Earth
from studymodels.forward import Gathers, ShotModeller, band_limited_noise
from studymodels.inversion import TimeAxis
from studymodels.processing._filters import filtered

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
    noise_stream: Stream
    statics_stream: Stream

    @property
    def receiver_x(self) -> Array:
        """By (shot, channel)."""
        return self.source_x[:, None] + self.modeller.offsets

    def planned(self) -> "PlannedGathers":
        offset = np.tile(self.modeller.offsets, len(self.source_x))
        midpoint = self.receiver_x.ravel() - offset / 2
        bins = np.rint((midpoint - midpoint.min()) / self.bin_m).astype(int)
        numbers, fold = np.unique(bins, return_counts=True)
        step, count = self.modeller.step_s, self.modeller.count - self.first_sample
        axis = TimeAxis(self.first_sample * step, step, count)
        x = midpoint.min() + self.bin_m * numbers
        return PlannedGathers(
            x,
            {"cdp": numbers + 1},
            fold,
            offset[np.argsort(bins, kind="stable")],
            axis.start,
            axis.step,
            axis.count,
        )

    def write(self, path: Path, run: Recorder, label: str) -> None:
        steps, columns, _ = self.modeller.shape
        size = int(np.clip(_BATCH_VALUES // (steps * columns), 1, 2 * available_cores()))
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
                rng = random_stream(self.seed, self.noise_stream, number)
                shot += self.noise_rms * band_limited_noise(
                    modeller.wavelet, shot.shape, modeller.step_s, rng
                )
        return {"samples": samples[..., self.first_sample :]}

    def _statics(self) -> Array:
        """Surface-consistent, by (shot, channel)."""
        rng = random_stream(self.seed, self.statics_stream)
        stations, station = np.unique(self.receiver_x.round(2), return_inverse=True)
        delays = rng.normal(size=(len(self.source_x), 1)) + rng.normal(size=len(stations))[station]
        return delays * self.statics_s / np.sqrt(2)


@dataclass(frozen=True, eq=False)
class PlannedGathers:
    """The CDP gathers that the shots will sort into: enough to check a study by, but with no samples."""

    x: Array
    headers: Mapping[str, Array]
    fold: Array
    coordinates: Array
    start: float
    step: float
    count: int
    kind: Literal["offset"] = "offset"
    y: None = None
    is_3d: bool = False

    def __len__(self) -> int:
        return len(self.x)

    @property
    def distance(self) -> Array:
        return self.x

    @property
    def axis(self) -> Array:
        return self.start + self.step * np.arange(self.count)

    @property
    def width(self) -> int:
        return int(self.fold.max())

    @property
    def coordinate_range(self) -> tuple[float, float]:
        return float(self.coordinates.min()), float(self.coordinates.max())

    def subset(self, index: Index) -> Self:
        raise RuntimeError("the line has not been shot")

    def read(self, index: Index = slice(None)) -> Gathers:
        raise RuntimeError("the line has not been shot")


def _delayed(traces: Array, step_s: float, delays_s: Array) -> Array:
    return filtered(traces, step_s, lambda frequency: np.exp(-2j * np.pi * np.outer(delays_s, frequency)))


def plan_shots(simulation: Simulation, earths: Mapping[str, Earth]) -> dict[str, Shooting]:
    """Raises `InputError` for a survey that cannot be modelled."""
    spread, engine = _spread_and_engine(simulation.acquisition, simulation.engine)
    if any(earth.y is not None for earth in earths.values()):
        raise InputError(
            f"model={simulation.model.name} is a 3-D grid, and engine=finite_difference shoots a 2-D line. "
            "Make it one, as model.inlines=1 does"
        )
    wavelet = simulation.scenarios.wavelet.build()
    axis = time_axis(spread, wavelet, list(earths.values()))
    step, count, first_sample = axis.step, axis.count, round(axis.start / axis.step)
    columns = [earth.columns([simulation.model.reference_column(earth)]) for earth in earths.values()]
    noise = _noise_rms(noise_reflectivity(simulation, columns), columns[0])

    half_group, offsets = spread.group_interval_m / 2, spread.offsets
    interval = half_group * max(round(spread.shot_interval_m / half_group), 1)
    x = next(iter(earths.values())).x
    run_out = _RUN_OUT * columns[0].top_depth[0, 0, columns[0].target]
    first, last = x[0] - run_out - offsets.max() / 2, x[-1] + run_out - offsets.min() / 2
    source_x = interval * np.arange(np.floor(first / interval), np.ceil(last / interval) + 1)

    plans, streams = {}, [simulation.noise_stream(stream) for stream in (Stream.TRACE_NOISE, Stream.STATICS)]
    for name, earth in earths.items():
        modeller = ShotModeller(
            earth, wavelet, offsets, step, first_sample + count, engine.points_per_wavelength, engine.courant
        )
        _check_size(modeller, len(source_x))
        plans[name] = Shooting(
            modeller,
            source_x,
            half_group,
            first_sample,
            noise,
            spread.statics_ms / 1000,
            simulation.scenarios.seed,
            *streams,
        )
    return plans


def finite_difference_notes(spread: Acquisition, earth: Earth) -> list[str]:
    if isinstance(spread, Marine) and spread.multiples and is_under_water(earth):
        return ["The finite-difference shots have no free surface, so acquisition.multiples adds none."]
    return []


def _spread_and_engine(spread: Acquisition, engine: Engine) -> tuple[Spread, FiniteDifference]:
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
    if spread.flaws:
        raise InputError(
            f"acquisition.{spread.flaws[0]}: only ray-traced gathers have this flaw, and "
            "engine=finite_difference does not add it. Leave the key at its default"
        )
    if not spread.transmission:
        raise InputError(
            "acquisition.transmission=false: engine=finite_difference always has transmission loss. Set it "
            "to true"
        )
    return spread, engine


def _noise_rms(level: float, column: Earth) -> float:
    """Set against the target's reflection, which has spread in two dimensions."""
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
