"""What a transform sees of a survey: its zone, the attributes of its traces, and the wells' logs in time."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from runners._io.segy.seismic import Seismic
from runners._settings.errors import InputError
from runners._settings.units import G_CC
from runners._studies.porosity.settings import IMPEDANCE, LOGS, PorositySettings
from runners._survey.origin import Origin
from runners._survey.survey import Survey
from runners._wells.loaded import LoadedWell
from runners._wellties.calibration import Calibration
from runners._wellties.stacks import StackLayout, read_mapped
from studymodels._arrays import Array
from studymodels._interpolation import bridged
from studymodels.inversion import TimeAxis
from studymodels.inversion._sampling import low_pass
from studymodels.prediction import ATTRIBUTES, seismic_attributes

# Two files of one survey may round their coordinates differently.
_SAME_PLACE_M = 2.0
_WAVEFORM_LAGS_S = np.linspace(-0.04, 0.04, 41)
_TRACES_FOR_RMS = 512


@dataclass(frozen=True, eq=False)
class Zone:
    """Two-way times by trace."""

    top_s: Array
    base_s: Array
    datum_s: Array
    """The horizon under which slices are taken; 0 if there is none."""
    horizons: list[str]
    """Those that bound it."""

    @classmethod
    def of(cls, study: PorositySettings, layout: StackLayout) -> "Zone":
        margin, axis = study.zone_margin_ms / 1000, layout.axis
        if names := layout.zone or (list(layout.horizons) if margin else []):
            top, base = layout.horizons[names[0]], layout.horizons[names[-1]]
            return cls(top - margin, base + margin, top, names)
        first, last = (np.full(len(layout.geometry), time) for time in axis.times[[0, -1]])
        return cls(first - axis.step, last + axis.step, np.zeros(len(first)), [])

    def mask(self, traces: Array | slice, axis: TimeAxis) -> Array:
        """By (trace, sample), the samples that lie wholly inside."""
        times, half = axis.times, axis.step / 2
        return (times - half >= self.top_s[traces, None]) & (times + half <= self.base_s[traces, None])


def outside_volumes(origin: Origin, survey: Survey, study: PorositySettings) -> dict[str, Seismic]:
    """Those of `study.volumes`, and those that came with the survey."""
    own = {name: origin.open_volume(path, f"study.volumes.{name}") for name, path in study.volumes.items()}
    return {**survey.volumes, **own}


def blind_impedances(survey: Survey, layout: StackLayout, volumes: Mapping[str, Seismic]) -> dict[str, Array]:
    """By well, the survey's own impedance as it was inverted without that well, if it has that."""
    blind, axis = survey.blind_impedance, layout.axis
    if blind is None or volumes.get(IMPEDANCE) is not survey.volumes.get(IMPEDANCE):
        return {}
    first, cdps = round((axis.start - blind.start) / blind.step), layout.geometry.headers["cdp"]
    traces = dict(
        zip(
            blind.headers["cdp"],
            blind.read().samples[:, 0, first : first + axis.count].astype(float),
            strict=True,
        )
    )
    return {name: traces[cdps[trace]] for name, trace in layout.well_traces.items() if cdps[trace] in traces}


def check_volume(volume: Seismic, layout: StackLayout) -> None:
    """Refuse an outside attribute that does not lie on the seismic's traces and samples."""
    key, geometry, axis = volume.file.key, layout.geometry, layout.axis
    cure = "Export it on the seismic's own traces and sample times"
    if len(volume) != len(geometry):
        raise InputError(f"{key} has {len(volume):,} traces, and the seismic has {len(geometry):,}. {cure}")
    numbers = [n for n in ("inline", "crossline") if n in volume.headers and n in geometry.headers]
    same = [np.array_equal(volume.headers[n], geometry.headers[n]) for n in numbers or ["cdp"]]
    if not all(same) and not _same_places(volume, layout):
        raise InputError(f"{key} has other trace numbers and positions than the seismic. {cure}")
    first = (axis.start - volume.start) / volume.step
    on_samples = np.isclose(volume.step, axis.step) and abs(first - round(first)) < 0.01
    if not (on_samples and 0 <= round(first) <= volume.count - axis.count):
        raise InputError(
            f"{key} runs from {volume.start:g} to {volume.axis[-1]:g} s at {volume.step * 1000:g} ms, and "
            f"the window from {axis.start:g} to {axis.times[-1]:g} s at {axis.step * 1000:g} ms. {cure}, or "
            "narrow study.window_s"
        )


def _same_places(volume: Seismic, layout: StackLayout) -> bool:
    places = np.column_stack([volume.x, np.zeros(len(volume)) if volume.y is None else volume.y])
    return bool(np.abs(places - layout.geometry.map_positions).max() <= _SAME_PLACE_M)


@dataclass(frozen=True, eq=False)
class AttributeTraces:
    """Some traces of a survey. Arrays are by (trace, sample)."""

    index: Array
    stacks: Array
    """By (trace, 1, sample)."""
    outside: Mapping[str, Array]
    inside: Array
    """The samples to work on: those in the zone, on live traces."""
    axis: TimeAxis

    def attributes(self, names: Collection[str], scale: float) -> dict[str, Array]:
        """The seismic attributes among `names`, and the outside ones."""
        seismic = [name for name in names if name in ATTRIBUTES]
        found = seismic_attributes(scale * self.stacks[:, 0], self.axis.start, self.axis.step, seismic)
        return found | dict(self.outside)

    def impedance(self, calibration: Calibration | None) -> dict[str, Array]:
        """The inverted impedance in m/s·g/cc, unless it was given or there are no wells."""
        if calibration is None or IMPEDANCE in self.outside:
            return {}
        return {IMPEDANCE: calibration.impedance(self.stacks, self.index) / G_CC}


@dataclass(frozen=True, eq=False)
class AttributeSource:
    stacks: Array
    axis: TimeAxis
    zone: Zone
    volumes: Mapping[str, Seismic]

    def read(self, index: Array) -> AttributeTraces:
        stacks, outside = self.samples(index), {}
        for name, volume in self.volumes.items():
            first = round((self.axis.start - volume.start) / volume.step)
            outside[name] = volume.read(index).samples[:, 0, first : first + self.axis.count].astype(float)
        return AttributeTraces(
            index, stacks, outside, self.zone.mask(index, self.axis) & stacks.any(axis=2), self.axis
        )

    def samples(self, index: Array) -> Array:
        """By (trace, 1, sample)."""
        return read_mapped(self.stacks, index).astype(float)

    def at_wells(self, layout: StackLayout) -> AttributeTraces:
        """Along each well's path."""

        def along(read: Callable[[Array], Array]) -> Array:
            return np.array([layout.along_well(well.name, read) for well in layout.wells])

        outside = {name: along(lambda i, name=name: self.read(i).outside[name]) for name in self.volumes}  # type: ignore[misc]
        places = np.array([layout.well_place(well.name) for well in layout.wells])
        return AttributeTraces(
            places, along(self.samples), outside, along(lambda i: self.read(i).inside), self.axis
        )

    def top_waveform(self) -> Array | None:
        """The mean trace about the zone's top horizon, of unit length; None if there is no horizon."""
        if not self.zone.horizons:
            return None
        index = np.unique(np.linspace(0, len(self.stacks) - 1, _TRACES_FOR_RMS).astype(int))
        pairs = zip(self.zone.datum_s[index], self.samples(index)[:, 0], strict=True)
        mean = np.mean(
            [np.interp(top + _WAVEFORM_LAGS_S, self.axis.times, trace, 0, 0) for top, trace in pairs], axis=0
        )
        return np.asarray(mean / (np.linalg.norm(mean) or 1))

    def rms(self) -> float:
        """Of the seismic in the zone, over traces spread through the survey."""
        index = np.unique(np.linspace(0, len(self.stacks) - 1, _TRACES_FOR_RMS).astype(int))
        samples = self.samples(index)[:, 0][self.zone.mask(index, self.axis)]
        if not samples.any():
            raise InputError(
                "The zone holds no live seismic. Check data.horizons and study.window_s, or raise "
                "study.zone_margin_ms"
            )
        return float(np.sqrt(np.mean(samples[samples != 0] ** 2)))


def log_values(well: LoadedWell, log: str) -> Array:
    """By sample of the well, in the log's unit; NaN where it was not logged."""
    if log in ("vp", "vs", "rho"):
        return np.where(well.measured(log), getattr(well, log), np.nan) * LOGS[log].per_si
    return well.curves.get(log, np.full(len(well.md), np.nan))


def smoothed(values: Array, study: PorositySettings, axis: TimeAxis) -> Array:
    """Logs on the time axis, cut to `study.log_high_cut_hz`. Their gaps stay."""
    if study.log_high_cut_hz is None:
        return values
    return np.where(np.isnan(values), np.nan, low_pass(bridged(values), axis.step, study.log_high_cut_hz))
