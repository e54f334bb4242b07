"""A modelled survey that reads like a recorded one: a gather for each column, made when it is asked for."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from runners._forward.field_gather import STATIONS, FieldGather, Rays
from runners._forward.simulation import Simulation
from runners._forward.spreads import Spread
from runners._io.segy.seismic import Index
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.earth import Earth
from studymodels.forward import Gathers, Window, band_limited_noise
from studymodels.forward._rays import UNIT_SPREADING_M, trace_rays, water_bottom_multiples
from studymodels.forward._records import Recording
from studymodels.forward._streamer import joined
from studymodels.inversion import TimeAxis
from studymodels.processing import rms_velocity


@dataclass(frozen=True, eq=False)
class Synthetic:
    """Flat angle gathers by the engine, or ray-traced offset gathers, whichever the acquisition is."""

    simulation: Simulation
    earth: Earth
    headers: dict[str, Array]
    is_3d: bool
    start: float
    step: float
    count: int
    noise_rms: float
    is_window: bool = False
    """Whether it is only the part of flat gathers that a study reads, which has a noise of its own."""

    @classmethod
    def over(cls, earth: Earth, simulation: Simulation, axis: TimeAxis, noise_rms: float) -> Self:
        headers = {"cdp": np.arange(1, earth.shape[1] + 1)}
        if earth.y is not None and np.ptp(earth.y) > 0:
            for name, place in (("inline", earth.y), ("crossline", earth.x)):
                headers[name] = np.unique(place, return_inverse=True)[1] + 1
        return cls(
            simulation, earth, headers, "inline" in headers, axis.start, axis.step, axis.count, noise_rms
        )

    def __len__(self) -> int:
        return self.earth.shape[1]

    @property
    def kind(self) -> Literal["offset", "angle"]:
        return "offset" if isinstance(self.simulation.acquisition, Spread) else "angle"

    @property
    def x(self) -> Array:
        return self.earth.x

    @property
    def y(self) -> Array | None:
        return self.earth.y

    @property
    def distance(self) -> Array:
        return self.earth.x

    @property
    def axis(self) -> Array:
        return self.start + self.step * np.arange(self.count)

    @property
    def fold(self) -> Array:
        return np.isfinite(self._coordinates).sum(axis=1)

    @property
    def width(self) -> int:
        return self.subset([0])._coordinates.shape[1]

    @property
    def coordinates(self) -> Array:
        return self._coordinates[np.isfinite(self._coordinates)]

    @property
    def coordinate_range(self) -> tuple[float, float]:
        return float(np.nanmin(self._coordinates)), float(np.nanmax(self._coordinates))

    @property
    def by_trace(self) -> dict[str, Array]:
        """Where each offset trace was shot and recorded: at the stations that have its statics."""
        spread, coordinates = self.simulation.acquisition, self._coordinates
        if not isinstance(spread, Spread):
            return {}
        live = np.isfinite(coordinates)
        places: dict[str, Array] = {}
        y = np.broadcast_to(0.0 if self.y is None or not self.is_3d else self.y[:, None], live.shape)[live]
        for name, stations in zip(("source", "receiver"), self._stations(spread), strict=True):
            places |= {f"{name}_x": stations[live] * spread.group_interval_m, f"{name}_y": y}
        return places | {name: np.full(len(y), value) for name, value in spread.trace_headers.items()}

    def subset(self, index: Index) -> Self:
        headers = {name: values[index] for name, values in self.headers.items()}
        return replace(self, earth=self.earth.columns(index), headers=headers)

    def read(self, index: Index = slice(None)) -> Gathers:
        part, spread = self.subset(index), self.simulation.acquisition
        recording = Recording(self.simulation.scenarios.wavelet.build(), self.start, self.step, self.count)
        samples = part._shoot(spread, recording) if isinstance(spread, Spread) else part._flat(recording)
        coordinates = part._coordinates
        flawed = spread if isinstance(spread, Spread) and spread.flaws else None
        for column, (gather, live) in enumerate(zip(samples, np.isfinite(coordinates), strict=True)):
            cdp = part.headers["cdp"][column]
            if flawed:
                field = part.subset([column])._field_gather(flawed, recording)
                gather[live] = flawed.arriving(gather[live], field)
            if self.noise_rms:
                # Seeded by the CDP alone, so that every fluid and every size of batch meets the same noise.
                rng = self._noise_generator(cdp)
                noise = band_limited_noise(recording.wavelet, (live.sum(), self.count), self.step, rng)
                gather[live] += self.noise_rms * self.simulation.noise_scales[:, None] * noise
            if flawed:
                gather[live] = flawed.recorded(gather[live], field)
        given = spread.trace_headers if isinstance(spread, Spread) else {}
        headers = part.headers | {name: np.full(coordinates.shape, value) for name, value in given.items()}
        return Gathers(
            samples, self.start, self.step, self.kind, coordinates, part.x, part.y, "time", headers
        )

    @property
    def _coordinates(self) -> Array:
        spread = self.simulation.acquisition
        if isinstance(spread, Spread):
            return spread.cdp_offsets(self.headers["cdp"] - 1)
        return np.broadcast_to(spread.angles, (len(self), len(spread.angles)))

    def _noise_generator(self, cdp: int) -> np.random.Generator:
        seed = self.simulation.scenarios.seed
        if self.is_window:
            return random_stream(seed, Stream.WINDOW_NOISE, cdp - 1)
        return random_stream(seed, self.simulation.noise_stream(Stream.TRACE_NOISE), cdp)

    def _flat(self, recording: Recording) -> Array:
        simulation, earth = self.simulation, self.earth
        window = Window(self.start - earth.top_time[..., earth.target], self.step, self.count)
        traces = simulation.flaws.angle_traces(
            simulation.engine, earth, recording.wavelet, simulation.acquisition.angles, window
        )
        return traces[0].astype(np.float32)

    def _shoot(self, spread: Spread, recording: Recording) -> Array:
        coordinates, orders = self._coordinates, spread.multiple_orders(self.earth)
        samples = np.zeros((*coordinates.shape, self.count), np.float32)
        delays = self._statics(spread)
        for column, live in enumerate(np.isfinite(coordinates)):
            offsets = coordinates[column, live]
            arrivals = trace_rays(
                self.earth, column, offsets, transmission=spread.transmission, q=spread.q or np.inf
            )
            above = self.earth.vp[0, column, self.earth.present[0, column]][:-1]
            if orders:
                echoes = water_bottom_multiples(self.earth, column, offsets, orders)
                arrivals = joined(arrivals, echoes)
                above = np.append(above, np.full(orders, above[0]))
            slowness = np.sin(np.radians(arrivals.angle_deg)) / above[:, None]
            rays = Rays(arrivals, slowness, offsets, delays[column, live], float(self.earth.vp[0, column, 0]))
            samples[column, live] = spread.sounded(recording, rays)
        return samples

    def _stations(self, spread: Spread) -> Array:
        """By (source or receiver, gather, trace), its place along the line in group intervals."""
        ends = self.x[:, None] + np.reshape([-0.5, 0.5], (2, 1, 1)) * np.nan_to_num(self._coordinates)
        return np.floor(ends / spread.group_interval_m + 0.5).astype(int)

    def _station_numbers(self, spread: Spread) -> Array:
        line = 1009 * self.headers.get("inline", np.zeros(len(self), int))[:, None]
        return (self._stations(spread) + line) % STATIONS

    def _statics(self, spread: Spread) -> Array:
        """Surface-consistent: a station has one delay as a source, and another as a receiver."""
        if not spread.statics_ms:
            return np.zeros(self._coordinates.shape)
        stream = self.simulation.noise_stream(Stream.STATICS)
        by_station = random_stream(self.simulation.scenarios.seed, stream).normal(size=(2, STATIONS))
        sources, receivers = self._station_numbers(spread)
        return (by_station[0, sources] + by_station[1, receivers]) * spread.statics_ms / 1000 / np.sqrt(2)

    def _field_gather(self, spread: Spread, recording: Recording) -> FieldGather:
        """Of a survey of one column."""
        earth, live = self.earth, np.isfinite(self._coordinates[0])
        times = earth.top_time[0, 0, 1 : earth.target + 1]
        vrms = rms_velocity(times, earth.vp[0, 0, : earth.target])[-1]
        offsets, (sources, receivers) = self._coordinates[0, live], self._station_numbers(spread)[:, 0, live]
        return FieldGather(
            offsets,
            sources,
            receivers,
            np.searchsorted(spread.offsets, offsets),
            self.axis,
            recording.wavelet,
            float(UNIT_SPREADING_M * earth.vp[0, 0, 0] / (vrms**2 * times[-1])),
            self.simulation.scenarios.seed,
            int(self.headers["cdp"][0]),
        )
