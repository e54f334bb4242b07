"""Angle stacks from a model, from flat gathers, from gathers that need processing, or from a stack."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from runners._errors import InputError
from runners._folder.recorder import Chunk, Recorder
from runners._models.carbonate import Carbonate
from runners._studies.inversion.layout import modelled_layout, recorded_layout
from runners._studies.inversion.settings import WellStudy
from runners._studies.inversion.survey import Layout, Survey
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Gathers, Window, band_limited_noise
from studymodels.inversion import TimeAxis
from studymodels.processing import angle_stacks

if TYPE_CHECKING:
    from runners._config.schema import Config
    from runners._io.seismic import Seismic

RECORDED = "recorded"
_CHUNK_SAMPLES = 2**21
_LONGEST_INTERVAL_S = 0.004
_LONGEST_RECORD_S = 60
# The Nyquist frequency is at least this many times the frequency that bounds 99.9% of the wavelet's energy.
_NYQUIST_MARGIN = 1.3


def check_survey(config: "Config", study: WellStudy) -> Layout:
    """Returns the layout; for a model, that of its reference column alone."""
    if _needs_processing(config, study):
        from runners._processing.lines import check_lines

        check_lines(config)
    if config.data.given:
        return _recorded_layout(config, study)
    model = _carbonate(config, study)
    model.check(config)
    scenario = config.fluids[config.baseline]
    column = model.reference_earth(config, scenario)
    config.engine.angle_traces(column, config.wavelet.build(), config.acquisition.angles[:1], Window())
    return modelled_layout(config, study, model, scenario, column, _modelled_record(config, study))


def load_surveys(config: "Config", study: WellStudy, run: Recorder) -> Iterator[tuple[str, Survey]]:
    """Each fluid's survey in turn, or the one called `recorded`."""
    lines = {}
    if _needs_processing(config, study):
        from runners._processing.lines import processed_lines

        lines = processed_lines(config, run)

    if config.data.given:
        with run.step("Reading the wells"):
            seismic, layout = _source(config, study), _recorded_layout(config, study)
        seismic.record(run)
        if lines:
            chunks: Iterable[Chunk] = (_stacked(batch, layout) for batch in lines[RECORDED].batches(run))
        else:
            size = config.compute.chunk_size or max(_CHUNK_SAMPLES // (seismic.width * seismic.count), 1)
            parts = [seismic.subset(slice(first, first + size)) for first in range(0, len(seismic), size)]
            chunks = run.map(
                _Reader(layout.axis, layout.ranges_deg), parts, "Reading the seismic", resumable=False
            )
        yield RECORDED, _collect(RECORDED, layout, chunks, None, run)
        return

    model, noise_rms = _carbonate(config, study), None
    for fluid, scenario in config.fluids.items():
        with run.step("Building the earth"):
            earth = model.earth(config, scenario)
            source = lines[fluid].source if lines else None
            record = (
                TimeAxis(source.start, source.step, source.count)
                if source
                else _modelled_record(config, study)
            )
            layout = modelled_layout(config, study, model, scenario, earth, record)
        if lines:
            chunks = (_stacked(batch, layout) for batch in lines[fluid].batches(run))
        else:
            if noise_rms is None:
                noise_rms = _noise_rms(config, model, layout.axis)
            chunks = _model_stacks(
                _Modeller(config, layout.axis, layout.ranges_deg, noise_rms), fluid, earth, run
            )
        yield fluid, _collect(fluid, layout, chunks, earth, run)


@dataclass(frozen=True)
class _Modeller:
    config: "Config"
    axis: TimeAxis
    ranges_deg: list[list[float]]
    noise_rms: float

    def __call__(self, task: tuple[int, Earth]) -> Chunk:
        first, earth = task
        config, axis = self.config, self.axis
        traces = _angle_traces(config, earth, axis)
        if self.noise_rms:
            wavelet = config.wavelet.build()
            for column, gather in enumerate(traces, first):
                rng = np.random.default_rng([config.seed, 5, column])
                gather += self.noise_rms * band_limited_noise(wavelet, gather.shape, axis.step, rng)
        gathers = Gathers(traces, axis.start, axis.step, "angle", config.acquisition.angles, earth.x)
        return {"stacks": angle_stacks(gathers, self.ranges_deg)}


@dataclass(frozen=True)
class _Reader:
    axis: TimeAxis
    ranges_deg: list[list[float]]

    def __call__(self, part: "Seismic") -> Chunk:
        return _stacked(part.read(), self)


def _stacked(gathers: Gathers, wanted: "Layout | _Reader") -> Chunk:
    first = round((wanted.axis.start - gathers.start) / gathers.step)
    stacks = angle_stacks(gathers, wanted.ranges_deg) if wanted.ranges_deg else gathers.samples
    return {"stacks": stacks[..., first : first + wanted.axis.count]}


def _model_stacks(modeller: _Modeller, fluid: str, earth: Earth, run: Recorder) -> Iterator[Chunk]:
    config = modeller.config
    size = config.compute.chunk_size or max(
        _CHUNK_SAMPLES // (len(config.acquisition.angles) * modeller.axis.count), 1
    )
    firsts = range(0, earth.shape[1], size)
    tasks = ((first, earth.columns(slice(first, first + size))) for first in firsts)
    return run.map(modeller, tasks, f"Modelling the gathers with {fluid}", len(firsts))


def _collect(
    name: str, layout: Layout, chunks: Iterable[Chunk], earth: Earth | None, run: Recorder
) -> Survey:
    shape = len(layout.geometry), len(layout.angles_deg), layout.axis.count
    path = run.scratch(f"stacks-{name}")
    # Writing through a map would keep every page in this process's memory.
    with path.open("wb") as file:
        for chunk in chunks:
            file.write(np.ascontiguousarray(chunk["stacks"], np.float32).data)
    stacks = np.memmap(path, np.float32, "r", shape=shape)
    for well in layout.wells:
        well.record(run)
    for note in layout.notes:
        run.note(note)
    for warning in layout.warnings:
        run.warn(warning)
    return Survey(layout, stacks, earth)


def _angle_traces(config: "Config", earth: Earth, axis: TimeAxis) -> Array:
    window = Window(axis.start - earth.top_time[..., earth.target], axis.step, axis.count)
    return config.engine.angle_traces(earth, config.wavelet.build(), config.acquisition.angles, window)[0]


def _noise_rms(config: "Config", model: Carbonate, axis: TimeAxis) -> float:
    """Set against the gather at the crest with the fluid that makes it strongest, so all fluids share it."""
    if config.noise.snr is None:
        return 0.0
    columns = (model.reference_earth(config, scenario) for scenario in config.fluids.values())
    return (
        max(float(np.sqrt(np.mean(_angle_traces(config, column, axis) ** 2))) for column in columns)
        / config.noise.snr
    )


def _modelled_record(config: "Config", study: WellStudy) -> TimeAxis:
    highest = _NYQUIST_MARGIN * config.wavelet.build().frequency_quantiles(np.array([0.999])).item()
    suited = _LONGEST_INTERVAL_S / 2 ** max(np.ceil(np.log2(2 * highest * _LONGEST_INTERVAL_S)), 0)
    step = study.interval_ms / 1000 if study.interval_ms else float(suited)
    if step > _NYQUIST_MARGIN / (2 * highest):
        raise InputError(
            f"study.interval_ms={study.interval_ms} would alias the wavelet, which reaches "
            f"{highest / _NYQUIST_MARGIN:.0f} Hz. Give {suited * 1000:g} or less, or null"
        )
    return TimeAxis(0.0, step, int(_LONGEST_RECORD_S / step))


def _carbonate(config: "Config", study: WellStudy) -> Carbonate:
    if not isinstance(config.model, Carbonate):
        raise InputError(
            f"study={study.name} needs wells and horizons, which model={config.model.name} does not have. "
            "Use model=carbonate, or give data.stack or data.gathers with study.wells"
        )
    if study.wells:
        raise InputError(
            "study.wells lists wells, but there is no seismic to tie them to. Give data.stack or "
            "data.gathers, or remove the wells to use the model's own"
        )
    return config.model


def _source(config: "Config", study: WellStudy) -> "Seismic":
    if config.data.stack and not study.is_prestack:
        return config.data.open_stack()
    if not config.data.gathers:
        raise InputError(
            f"data.stack={config.data.stack} has no angles, which prestack inversion needs. Give "
            "data.gathers, or set study.method to model_based, sparse_spike or recursive"
        )
    return config.data.open_gathers()


def _needs_processing(config: "Config", study: WellStudy) -> bool:
    if not config.data.given:
        return config.acquisition.name != "angles"
    kind = _source(config, study).kind
    return kind != "stack" and (kind != "angle" or bool(config.processing.steps))


def _recorded_layout(config: "Config", study: WellStudy) -> Layout:
    seismic = _source(config, study)
    if seismic.kind == "stack":
        return recorded_layout(config, study, seismic, None)
    processed = _needs_processing(config, study)
    angles = config.acquisition.angles if processed else np.unique(np.abs(seismic.by_trace["coordinate"]))
    return recorded_layout(config, study, seismic, angles)
