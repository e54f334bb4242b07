"""`study=avo`."""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

from runners._folder.recorder import Recorder
from runners._forward.simulation import Simulation
from runners._processing.chain import Chain
from runners._processing.line import Line
from runners._processing.steps.velocity import Velocities
from runners._sensitivity.response import Outcome, Response
from runners._settings.crossplot_zones import check_zones
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._studies.avo.discrimination import check_discrimination, run_discrimination
from runners._studies.avo.feasibility.aperture import run_aperture
from runners._studies.avo.feasibility.contact import record_contacts
from runners._studies.avo.feasibility.offsets import record_offsets
from runners._studies.avo.feasibility.timelapse import check_timelapse, run_timelapse
from runners._studies.avo.fit_noise import FitNoise
from runners._studies.avo.judge import Judge
from runners._studies.avo.leaders import check_leaders
from runners._studies.avo.metrics import evaluate_batch, metric_units
from runners._studies.avo.modelled import run_modelled
from runners._studies.avo.pitfalls.causes import listed_causes
from runners._studies.avo.pitfalls.run import run_pitfalls
from runners._studies.avo.processed import Reading, processed_units, reference_outcomes, run_processed
from runners._studies.avo.sections import SECTIONS
from runners._studies.avo.settings import ReadingSettings
from runners._studies.avo.shortcuts import quickened
from runners._studies.avo.target import TargetReader
from runners._studies.base import IdleKeys, StudyBase
from runners._studies.setup import Setup
from runners._survey.origin import Needs

_MOST_CASES = 8192
_MOST_CELLS = 1_000_000
# These keys stretch or rotate one wavelet table; any other needs a table for each case.
_SHARED_TABLE_KEYS = {"wavelet.frequency_hz", "wavelet.frequency_scale", "wavelet.phase_deg"}
# These change only how a processed gather is read, so their cases share one pass through the chain.
_READING_KEYS = {"study.time_shift_ms", "study.min_angle_deg", "study.max_angle_deg"}
_MOST_READINGS = 512
_TIME_LAPSE = "intercept_change", "gradient_change", "time_shift_ms", "nrms_pct"
# With overburden.q, each case has a wavelet of its own.
_MOST_ATTENUATED = 512


class Avo(ReadingSettings, StudyBase):
    def check(self, setup: Setup) -> None:
        if simulation := _picked_directly(setup):
            simulation.check_model()
            simulation.operator(setup.avo).check_stack_ranges()
            simulation.check_engine()
            check_timelapse(setup.timelapse, setup.fluids)
            if _discriminates(setup) or _seeks_aperture(setup):
                self.problem(setup)
                check_discrimination(setup.discrimination, setup.fluids)
            if _seeks_pitfalls(setup):
                listed_causes(setup.pitfalls, simulation, setup.response)
            return
        check_zones(self.crossplot_zones, SECTIONS)
        if self.horizon is not None and self.time_s is not None:
            raise InputError(
                f"study.horizon={self.horizon} cannot be used, since study.time_s is set too. Drop one of "
                "them"
            )
        if setup.discrimination.is_asked_for:
            raise InputError(
                "discrimination samples flat modelled gathers, so it cannot go with data.gathers or a "
                "processing chain. Run it by itself, with the A and B found here as discrimination.observed"
            )
        asked = {
            "timelapse.baseline": setup.timelapse.baseline is not None,
            "aperture.enabled": setup.aperture.enabled,
        }
        for key in (key for key, is_asked in asked.items() if is_asked):
            raise InputError(
                f"{key} compares flat modelled gathers, so it cannot go with data.gathers or a processing "
                "chain. Run it with acquisition=angles and processing=none"
            )
        if simulation := setup.origin.simulation:
            simulation.check_model()
            simulation.check_engine()
        for line in self._chain(setup).previews(setup.origin, self._needs):
            self._reader(setup, line).check()

    def run(self, setup: Setup, run: Recorder) -> None:
        if (simulation := _picked_directly(setup)) is None:
            run_processed(self._readings(setup, run), processed_units(setup.origin), run)
            if setup.origin.simulation:
                record_offsets(setup.origin.simulation, run)
                record_contacts(setup.origin.simulation, run)
            return
        fullwave = run_modelled(simulation, setup.avo, setup.timelapse, run)
        judge = Judge.of(simulation, setup.response, fullwave)
        record_offsets(simulation, run, is_shown=_seeks_aperture(setup))
        record_contacts(simulation, run)
        if (baseline := setup.timelapse.baseline) is not None:
            with run.step("Comparing the surveys"):
                run_timelapse(setup.timelapse, baseline, simulation, judge.simulation, setup.avo, run)
        if _discriminates(setup) or setup.sensitivity.indices:
            judge = replace(
                judge, response=quickened(judge.simulation, judge.response, self.problem(setup), run)
            )
        if _discriminates(setup):
            run_discrimination(setup.discrimination, judge, setup.avo, self.problem(setup), run)
        if _seeks_aperture(setup):
            run_aperture(setup.aperture, setup.discrimination, judge, setup.avo, self.problem(setup), run)
        if _seeks_pitfalls(setup):
            run_pitfalls(setup.pitfalls, judge, setup.avo, FitNoise.of(setup.discrimination, simulation), run)
        if fullwave and setup.sensitivity.indices:
            outputs = setup.sensitivity.outputs or self.default_outputs(setup)
            problem, layers = self.problem(setup), simulation.reference_earth().shape[2]
            check_leaders(setup.sensitivity, problem, outputs, (setup.response, judge.response), layers, run)

    def sampled(self, setup: Setup, run: Recorder) -> Response:
        simulation = _picked_directly(setup)
        return (
            quickened(simulation, setup.response, self.problem(setup), run) if simulation else setup.response
        )

    def metric_names(self, setup: Setup) -> Collection[str]:
        simulation = _picked_directly(setup)
        return metric_units(simulation, setup.timelapse) if simulation else processed_units(setup.origin)

    def headline(self, setup: Setup) -> list[str]:
        attributes = ["intercept", "gradient", "fluid_factor", "near", "far"]
        if (simulation := setup.origin.simulation) is None:
            return ["time_s", *attributes]
        if setup.timelapse.baseline is not None:
            return ["intercept", "gradient", *_TIME_LAPSE]
        biases = [] if _picked_directly(setup) else ["intercept_bias", "gradient_bias"]
        return [*attributes, *biases, *simulation.model.metric_units]

    def default_outputs(self, setup: Setup) -> list[str]:
        if setup.timelapse.baseline is not None:
            return list(_TIME_LAPSE)
        simulation = setup.origin.simulation
        changes = ["intercept_change", "gradient_change"] if len(setup.fluids) > 1 else []
        return ["intercept", "gradient", *changes, *(simulation.model.metric_units if simulation else ())]

    def default_factors(self, setup: Setup) -> list[Factor]:
        """Where there is no rock to vary, they are the choices made in reading the gathers."""
        factors = setup.origin.earth_factors()
        if _picked_directly(setup):
            return factors
        chain = self._chain(setup)
        line = next(chain.previews(setup.origin, self._needs))
        return [
            *(factors or self._reader(setup, line).default_factors()),
            *chain.default_factors(line.survey),
        ]

    def idle_keys(self, setup: Setup) -> IdleKeys:
        if not _picked_directly(setup):
            used = ["wavelet.polarity", "acquisition.angles_deg", "processing.velocities.reject_multiples"]
            sampling = dict.fromkeys(
                ["discrimination", "pitfalls", "aperture", "timelapse"],
                "it samples only flat modelled gathers",
            )
            used += ["overburden"] if setup.origin.simulation else []
            return {**sampling, **dict.fromkeys(used)}
        reading = [*(f"study.{key}" for key in ReadingSettings.model_fields), "data.horizons"]
        idle: IdleKeys = dict.fromkeys(reading, "it applies only to recorded or processed gathers")
        idle |= dict.fromkeys(["overburden", "timelapse", "aperture"])
        if not _seeks_aperture(setup):
            idle |= {"aperture": "the angle that each fluid needs is not sought", "aperture.enabled": None}
        if setup.origin.simulation and setup.origin.simulation.noise_rms is not None:
            idle["discrimination.snr"] = "noise.rms sets the noise"
        if not _seeks_pitfalls(setup):
            idle |= {"pitfalls": "no look-alikes are sought in this run", "pitfalls.enabled": None}
        if _discriminates(setup) or _seeks_aperture(setup):
            return idle | dict.fromkeys(
                f"sensitivity.{key}" for key in ("factors", "correlations", "from_well")
            )
        used = ["discrimination.enabled", *(["discrimination.snr"] if _seeks_pitfalls(setup) else [])]
        return {"discrimination": "fluids are not told apart in this run", **dict.fromkeys(used)} | idle

    def batch_size(self, setup: Setup, keys: Collection[str]) -> int:
        """As many cases as keep a chunk's arrays near 100 MB."""
        if (simulation := _picked_directly(setup)) is None:
            return _MOST_READINGS if _READING_KEYS.issuperset(keys) else 1
        layers = simulation.reference_earth().shape[2]
        size = min(_MOST_CASES, _MOST_CELLS // max(layers, len(simulation.acquisition.angles_deg)))
        if setup.avo.pick == "event":
            size //= 16
        if setup.timelapse.baseline is not None:
            size //= 8
        if simulation.arrival:
            size = min(size, _MOST_ATTENUATED)
        if any(key.startswith("wavelet.") and key not in _SHARED_TABLE_KEYS for key in keys):
            size = min(size, 64)
        return max(size, 2)

    def evaluate(self, setup: Setup, outputs: Collection[str]) -> dict[str, Outcome]:
        if simulation := _picked_directly(setup):
            return evaluate_batch(simulation, setup.avo, setup.timelapse, outputs)
        return reference_outcomes(self._readings(setup, Recorder.of_sample(), alone=True), outputs)

    @property
    def _needs(self) -> Needs:
        # In a batch of cases it is an array.
        return Needs(target_s=self.time_s if isinstance(self.time_s, float) else None)

    def _chain(self, setup: Setup) -> Chain:
        return Chain(setup.processing, setup.chunk_size, self.cdp)

    def _reader(self, setup: Setup, line: Line) -> TargetReader:
        picking = cast(Velocities, setup.processing.link("velocities").step)
        return TargetReader(self, setup.avo, line, picking.reject_multiples)

    def _readings(self, setup: Setup, run: Recorder, *, alone: bool = False) -> dict[str, Reading]:
        lines = self._chain(setup).lines(setup.origin, self._needs, run, alone=alone)
        return {line.fluid: Reading(self._reader(setup, line), truth) for line, truth in lines}


def _picked_directly(setup: Setup) -> Simulation | None:
    """The simulation, if it makes flat gathers that no step changes, so that batches of cases can be
    picked."""
    simulation = setup.origin.simulation
    return (
        simulation
        if simulation and simulation.acquisition.name == "angles" and not setup.processing.steps
        else None
    )


def _seeks_aperture(setup: Setup) -> bool:
    if setup.aperture.enabled is not None or (simulation := setup.origin.simulation) is None:
        return bool(setup.aperture.enabled)
    return _discriminates(setup) and (simulation.burden.is_given or simulation.noise_rms is not None)


def _seeks_pitfalls(setup: Setup) -> bool:
    return _discriminates(setup) if setup.pitfalls.enabled is None else setup.pitfalls.enabled


def _discriminates(setup: Setup) -> bool:
    if setup.discrimination.enabled is not None:
        return setup.discrimination.enabled
    return setup.discrimination.is_asked_for or (bool(setup.sensitivity.indices) and len(setup.fluids) > 1)
