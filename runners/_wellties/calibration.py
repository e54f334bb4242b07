"""What a set of wells says about a survey: the tie, the starting model, and the rock and the noise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from runners._settings.errors import InputError
from runners._wells.loaded import LoadedWell
from runners._wellties.planning import tie_samples
from runners._wellties.settings import WellTieSettings
from runners._wellties.sound_logs import SoundLogs, sound_logs
from runners._wellties.stacks import Stacks, zone_mask
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.forward import Wavelet
from studymodels.inversion import (
    LowFrequencyModel,
    ModelBasedInversion,
    Noise,
    Prior,
    StackWeights,
    Tie,
    TieFreedom,
    TimeAxis,
    Trends,
    WellAtSeismic,
    chance_correlations,
    sample_logs,
    statistical_wavelet,
    tie_wells,
)
from studymodels.inversion._wavelets import band_hz

_TRACES_FOR_SPECTRUM = 256
_BAND_EDGE = 0.2
# A wavelet from a short log can seem to reach 0 Hz. The cut stays above this share of the band's top.
_LEAST_CUT = 0.05
# A thicker zone would cost a large matrix for every trace, and gains little from a prior of its own.
THICKEST_ZONE = 200


@dataclass(frozen=True, eq=False)
class TieProblem:
    """The arguments of a tie. Called with a seed and a number, it gives one trial of what chance would
    reach."""

    wells: list[WellAtSeismic]
    axis: TimeAxis
    weights: StackWeights
    wavelets: Array
    freedom: TieFreedom

    def solve(self) -> Tie:
        return tie_wells(self.wells, self.axis, self.weights, self.wavelets, self.freedom)

    def __call__(self, trial: tuple[int, int]) -> dict[str, Array]:
        arguments = self.wells, self.axis, self.weights, self.wavelets, self.freedom
        rng = random_stream(trial[0], Stream.CHANCE_TIES, trial[1])
        return {"correlation": chance_correlations(*arguments, rng)}


@dataclass(frozen=True, eq=False)
class Calibration:
    """It knows only the wells that it was given. Arrays at wells are by (well, …, sample of `axis`)."""

    study: WellTieSettings
    axis: TimeAxis
    problem: TieProblem
    tie: Tie
    wells: list[LoadedWell]
    """With the times that the tie gave them."""
    sound: list[SoundLogs]
    """What the tie used of each."""
    traces: Array
    """The trace at each well."""
    places: Array
    """Its place, as the layout numbers them. The methods that take traces take places too."""
    stacks: Array
    logs: Array
    low_frequency: LowFrequencyModel
    positions: Array
    """Of every place in the survey, like `horizons_s`."""
    horizons_s: Array
    zone_samples: Array | None
    """By trace, the first and end sample of the zone that has a prior of its own."""

    def start(self, traces: Array | slice, without: int | None = None) -> Array:
        """The starting model at some traces, from all the wells or all but one."""
        model = self.low_frequency if without is None else self.low_frequency.without(without)
        return model.at(self.positions[traces], self.horizons_s[traces], self.axis)

    @cached_property
    def blind_start(self) -> Array | None:
        """At each well, the starting model from the other wells; None if there are none."""
        if len(self.wells) == 1:
            return None
        return np.concatenate([self.start(self.places[[well]], well) for well in range(len(self.wells))])

    @cached_property
    def misses(self) -> Array:
        """The logs minus the starting model, with each well left in the model and left out of it."""
        starts = [self.start(self.places), self.blind_start]
        return np.concatenate([self.logs - start for start in starts if start is not None])

    def zones(self, traces: Array | slice) -> Array | None:
        return None if self.zone_samples is None else self.zone_samples[traces]

    def prior(self, misses: Array, trends: Trends | None = None, *, independent: bool = False) -> Prior:
        """From `self.misses`, or from some of its properties, or with NaN for some wells."""
        zones = self.zones(np.resize(self.places, len(misses)))
        in_zone = None if zones is None else zone_mask(zones, self.axis.count)
        return Prior.fit(misses, trends, in_zone, independent=independent)

    @cached_property
    def resolution_samples(self) -> int:
        """The thinnest bed that the seismic resolves: about one period at the top of its band."""
        _, high = band_hz(self.tie.wavelets[0], self.axis.step, _BAND_EDGE)
        return max(round(1 / (high * self.axis.step)), 1)

    @property
    def critical_angle_deg(self) -> float:
        """The least in the wells' window. A sharp step in Vp is spread over two samples."""
        vp = np.array([well.in_time(well.vp, self.axis.times) for well in self.wells])
        return float(np.degrees(np.arcsin(np.nanmin(vp[:, :-2] / vp[:, 2:], initial=1))))

    @cached_property
    def noise(self) -> Noise:
        return Noise.fit(
            self.tie.seismic, self.tie.synthetics, self.tie.wavelets, self.study.prewhitening_pct / 100
        )

    @cached_property
    def model_based(self) -> ModelBasedInversion:
        settings = self.study.model_based
        limit = settings.limit_pct and settings.limit_pct / 100
        return ModelBasedInversion(
            self.tie.wavelets[0],
            self.axis.count,
            self.prior(self.misses),
            self.noise,
            limit,
            settings.iterations,
        )

    def impedance(self, stacks: Array, traces: Array | slice) -> Array:
        """Zp by (trace, sample), by model-based inversion of one stack by (trace, 1, sample)."""
        return np.exp(self.model_based(stacks, self.start(traces), self.zones(traces)).model[:, 0])


def calibrate(
    seismic: Stacks, study: WellTieSettings, given: Wavelet, wells: Sequence[LoadedWell] | None = None
) -> Calibration:
    """From all the survey's wells, or from some. `given` is the wavelet for `study.tie.wavelet=given`.

    A well's logs may hold NaN, which hides those depths from everything.
    """
    layout = seismic.layout
    wells = layout.wells if wells is None else wells
    traces = np.array([layout.well_traces[well.name] for well in wells])
    places = np.array([layout.well_place(well.name) for well in wells])
    stacks = np.array([layout.along_well(well.name, seismic.read) for well in wells], float)
    logs = [ln_logs(well)[: 3 if study.is_prestack else 1] for well in wells]
    sound = [sound_logs(well, study, layout.axis) for well in wells]
    part = _tied_part(study, layout.axis, wells, sound)
    for well, beside in zip(wells, stacks[..., part], strict=True):
        if not beside.any(axis=1).all():
            raise InputError(
                f"The seismic at {well.name} is dead or muted throughout the tie's window, in at least one "
                "stack. Move the well to a live trace, or change study.window_s or study.stacks_deg"
            )
    problem = TieProblem(
        [
            WellAtSeismic(w.time, log, beside[:, part], own.used)
            for w, log, beside, own in zip(wells, logs, stacks, sound, strict=True)
        ],
        layout.axis.part(part),
        StackWeights.of_angles(layout.angles_deg) if study.is_prestack else StackWeights.normal_incidence(),
        _first_wavelets(seismic, study, given, traces, part),
        TieFreedom(
            study.tie.max_shift_ms / 1000,
            study.tie.max_phase_deg,
            study.tie.max_stretch_pct / 100,
            study.tie.max_stretch_ms / 1000,
            study.tie.knot_spacing_ms / 1000,
            study.tie.wavelet == "wells",
        ),
    )
    tie = problem.solve()
    tied = [
        replace(well, time=correct(well.time)) for well, correct in zip(wells, tie.corrections, strict=True)
    ]

    # Horizons can carry into the window logs that lie outside it at the well.
    margin = layout.axis.count
    wide = layout.axis.padded(margin)
    sampled = np.array([sample_logs(well.time, log, wide) for well, log in zip(tied, logs, strict=True)])
    positions, horizons = layout.place_positions, layout.place_horizons
    low, high = band_hz(tie.wavelets[0], wide.step, _BAND_EDGE)
    cutoff = study.low_frequency_hz or max(low, _LEAST_CUT * high)
    model = LowFrequencyModel(wide, sampled, positions[places], horizons[places], cutoff)
    inside = sampled[..., margin:-margin]
    zones = layout.zone_samples
    if not study.zone_prior or zones is None or np.diff(zones).max() > THICKEST_ZONE:
        zones = None
    return Calibration(
        study,
        layout.axis,
        problem,
        tie,
        tied,
        sound,
        traces,
        places,
        stacks,
        inside,
        model,
        positions,
        horizons,
        zones,
    )


def ln_logs(well: LoadedWell) -> Array:
    with np.errstate(divide="ignore"):
        logs = np.log([well.vp * well.rho, well.vs * well.rho, well.rho])
    return np.where(np.isfinite(logs), logs, np.nan)


def _tied_part(
    study: WellTieSettings, axis: TimeAxis, wells: Sequence[LoadedWell], sound: list[SoundLogs]
) -> slice:
    """Where logs are left out, the first wavelets and the chance ties keep to the times that remain, since
    the seismic's spectrum changes with depth."""
    if all(own.used is None for own in sound):
        return tie_samples(study, axis)
    times = np.concatenate(
        [
            well.time if own.used is None else well.time[own.used]
            for well, own in zip(wells, sound, strict=True)
        ]
    )
    return axis.between(times.min() - study.tie.reach_s, times.max() + study.tie.reach_s)


def _first_wavelets(
    seismic: Stacks, study: WellTieSettings, given: Wavelet, well_traces: Array, part: slice
) -> Array:
    axis = seismic.layout.axis
    half = round(study.tie.wavelet_length_ms / 2000 / axis.step)
    count, stacks, _ = seismic.samples.shape
    if study.tie.wavelet == "given":
        return np.tile(given.at(axis.step * np.arange(-half, half + 1)), (stacks, 1))
    chosen = np.union1d(np.linspace(0, count - 1, _TRACES_FOR_SPECTRUM).astype(int), well_traces)
    traces = seismic.read(chosen)[..., part].astype(float)
    return np.array([statistical_wavelet(traces[:, stack], half) for stack in range(stacks)])
