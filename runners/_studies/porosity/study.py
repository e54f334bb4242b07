"""`study=porosity`."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from runners._folder.recorder import Recorder, file_name
from runners._settings.errors import InputError
from runners._settings.factors import Factor, scaled
from runners._studies.base import IdleKeys, StudyBase
from runners._studies.porosity import records
from runners._studies.porosity.inputs import (
    AttributeSource,
    Zone,
    blind_impedances,
    check_volume,
    log_values,
    outside_volumes,
)
from runners._studies.porosity.polarity import Signature, is_reversed
from runners._studies.porosity.predictor import METHODS, Predictor
from runners._studies.porosity.saved import SavedTransform
from runners._studies.porosity.settings import IMPEDANCE, LOGS, PorositySettings
from runners._studies.porosity.training import Trainer
from runners._studies.porosity.volumes import ChunkPredictor, PredictedVolumes
from runners._studies.setup import Setup
from runners._survey.truth import Truth
from runners._wellties.calibration import calibrate
from runners._wellties.loading import load_stacks, preview_stacks
from runners._wellties.stacks import Stacks
from runners._wellties.ties import TIE_METRICS, record_ties
from studymodels.forward import Wavelet

# Seismic whose RMS differs from that in training by more than this factor is likely scaled otherwise.
_LIKE_AMPLITUDE = 2.0
_MUCH_OUTSIDE_PCT = 25.0
_POOR_VALIDATION = 0.5


class PorosityStudy(PorositySettings, StudyBase):
    _isotropic_estimate = "the prediction"

    def check(self, setup: Setup) -> None:
        survey, layout = preview_stacks(setup.origin, self, setup.processing)
        volumes = outside_volumes(setup.origin, survey, self)
        for volume in volumes.values():
            check_volume(volume, layout)
        if self.transform:
            SavedTransform.read(self.transform, "study.transform").check(self, layout, volumes)
        elif not any(np.isfinite(log_values(well, self.log)).any() for well in layout.wells):
            logged = [log for log in LOGS if any(np.isfinite(log_values(w, log)).any() for w in layout.wells)]
            raise InputError(
                f"study.log={self.log}: no well has that log; they have {', '.join(logged)}. Choose one of "
                f"those, or for a well of your own name the curve in study.wells.0.logs.curves.{self.log}"
            )

    def run(self, setup: Setup, run: Recorder) -> None:
        run.section("porosity")
        surveys = load_stacks(setup.origin, self, setup.processing, setup.chunk_size, run)
        for number, (stacks, truth) in enumerate(surveys):
            self._predict(setup, stacks, truth, f"porosity_{number}", run)

    def metric_names(self, setup: Setup) -> Collection[str]:
        has_wells = bool(self.wells) or setup.origin.has_wells
        checks = ["validation", "usual", "training"] if self.transform is None else ["applied"] * has_wells
        checks += ["volume"] if setup.origin.has_truth else []
        scores = [name for check in checks for name in records.score_metrics(check)]
        scores += [] if self.transform else ["trend_validation_correlation", "trend_validation_error"]
        return [
            *scores,
            "outside_pct",
            "attributes_used",
            "operator_length",
            *(TIE_METRICS if has_wells else ()),
        ]

    def headline(self, setup: Setup) -> list[str]:
        wanted = [f"{m}_{check}_correlation" for check in ("validation", "applied") for m in METHODS[::-1]]
        wanted += ["pnn_volume_correlation", "linear_volume_correlation", "outside_pct"]
        return [name for name in wanted if name in self.metric_names(setup)]

    def default_outputs(self, setup: Setup) -> list[str]:
        return [name for name in self.headline(setup) if name.startswith(("pnn", "linear"))] or [
            "outside_pct"
        ]

    def default_factors(self, setup: Setup) -> list[Factor]:
        if simulation := setup.origin.simulation:
            return [*simulation.default_factors(), *scaled("noise.snr", simulation.snr or 0, 0.5)]
        if self.transform:
            return scaled("study.amplitude_scale", self.amplitude_scale, 0.2)
        damping = self.regression_prewhitening_pct
        return [
            *(scaled("study.regression_prewhitening_pct", damping, 0.9) if 0.01 < damping < 50 else []),
            *scaled("study.tie.wavelet_length_ms", self.tie.wavelet_length_ms, 0.3),
        ]

    def idle_keys(self, setup: Setup) -> IdleKeys:
        idle = super().idle_keys(setup) | self.idle_tie_keys(setup.origin)
        return (
            idle
            if setup.origin.has_truth
            else idle | {"study.away_from_wells_m": "it applies only to a model"}
        )

    def _predict(self, setup: Setup, stacks: Stacks, truth: Truth | None, arrays: str, run: Recorder) -> None:
        fluid, layout, volumes = (
            stacks.survey.name,
            stacks.layout,
            outside_volumes(setup.origin, stacks.survey, self),
        )
        source = AttributeSource(stacks.samples, layout.axis, Zone.of(self, layout), volumes)
        trainer = self._tie(stacks, source, setup.wavelet.build(), setup.seed, run) if layout.wells else None
        rms, scale = self.amplitude_scale * source.rms(), self.amplitude_scale
        signature = Signature.of(source, trainer.calibration if trainer else None, scale)
        if self.transform:
            saved = SavedTransform.read(self.transform, "study.transform")
            if is_reversed(Signature(saved.phase_deg, saved.top_waveform), signature, scale, run) and trainer:
                scale = -scale
                trainer = replace(trainer, study=self.model_copy(update={"amplitude_scale": scale}))
            predictor = self._apply_saved(saved, run, fluid, trainer, abs(rms))
        else:
            assert trainer
            predictor = _train(run, fluid, trainer)
            if not run.is_sample:
                saved = SavedTransform.of(predictor, layout.axis.step, abs(rms), signature)
                saved.write(run.folder / _transform_file(fluid))
        records.record_weights(run, fluid, predictor.transform, layout.axis.step)

        predict = ChunkPredictor(predictor, trainer.calibration if trainer else None, scale)
        sums = PredictedVolumes(self, stacks, source, predict, truth).record(arrays, setup.chunk_size, run)
        for method in METHODS if truth else ():
            records.record_score(run, fluid, self.log, "volume", method, sums[method])
        outside_pct = 100 * sums["outside"][0] / max(sums["outside"][1], 1)
        run.metric(fluid, "outside_pct", outside_pct, "%")
        if outside_pct > _MUCH_OUTSIDE_PCT:
            run.warn(
                f"In {outside_pct:.0f}% of the zone ({fluid}), an attribute is outside the range that it had "
                "in training, so the prediction there is an extrapolation."
            )
        if truth and not sums["pnn"][0]:
            run.warn(
                f"No trace is more than study.away_from_wells_m={self.away_from_wells_m:g} from a well, so "
                "the volume is not scored."
            )
        run.facts.setdefault("porosity", {})[fluid] = {
            "arrays": arrays,
            "label": LOGS[self.log].label,
            "unit": LOGS[self.log].unit,
            "is_impedance_given": IMPEDANCE in volumes,
            "is_impedance_blind": bool(trainer and trainer.logs.keys() <= trainer.blind_impedance.keys()),
            "zone": source.zone.horizons,
            "transform": None if self.transform else _transform_file(fluid),
        }

    def _tie(
        self, stacks: Stacks, source: AttributeSource, wavelet: Wavelet, seed: int, run: Recorder
    ) -> Trainer:
        survey, fluid, layout = stacks.survey, stacks.survey.name, stacks.layout
        traces = source.at_wells(layout)
        trainer = Trainer(
            self,
            layout.wells,
            traces,
            partial(calibrate, stacks, self, wavelet),
            blind_impedances(survey, layout, source.volumes),
        )
        with run.step("Tying the wells"):
            calibration = trainer.calibration
        if self.transform is None:
            trainer.check()
        record_ties(run, fluid, layout, calibration, seed)
        for name in (well.name for well in layout.wells if well.name not in trainer.logs):
            run.warn(
                f"{name} has too little of the {LOGS[self.log].label} log in the zone, so it serves only the "
                "tie and the inversion."
            )
        is_inherited = IMPEDANCE in survey.volumes and IMPEDANCE not in self.volumes
        if (
            is_inherited
            and not self.transform
            and (seen := [n for n in trainer.logs if n not in trainer.blind_impedance])
        ):
            run.warn(
                f"The impedance of data.run was inverted with the logs of {', '.join(seen)}, and that run "
                "has no "
                "blind trace there, so the validation scores are too high. It needs two wells or more, and "
                "study.blind_wells to cover them."
            )
        return trainer

    def _apply_saved(
        self, saved: SavedTransform, run: Recorder, fluid: str, trainer: Trainer | None, rms: float
    ) -> Predictor:
        predictor, ratio = saved.predictor(), rms / saved.seismic_rms
        if predictor.reads_amplitude and not 1 / _LIKE_AMPLITUDE < ratio < _LIKE_AMPLITUDE:
            run.warn(
                f"The seismic's RMS in the zone ({fluid}) is {ratio:.3g} times that in training. If the "
                "surveys are scaled differently, set "
                f"study.amplitude_scale={self.amplitude_scale / ratio:.3g}."
            )
        if trainer:
            records.record_check(run, fluid, "applied", list(trainer.fitted(predictor)), trainer)
        return predictor


def _train(run: Recorder, fluid: str, trainer: Trainer) -> Predictor:
    with run.step("Training"):
        predictor, selections = trainer.train(list(trainer.logs.values()))
    records.record_stepwise(run, fluid, selections, predictor.transform)
    strict = []
    with run.progress.stage("Validating", trainer.parts) as advance:
        for number, (prediction, blind) in enumerate(trainer.strict(), 1):
            strict.append(prediction)
            records.record_fold(run, fluid, number, prediction.well, blind.transform)
            advance()
    records.record_check(run, fluid, "validation", strict, trainer)
    records.record_score(run, fluid, trainer.study.log, "validation", "trend", trainer.trend_moments())
    records.record_check(run, fluid, "usual", list(trainer.usual(predictor)), trainer)
    records.record_check(run, fluid, "training", list(trainer.fitted(predictor)), trainer)
    if len(trainer.logs) == 1:
        run.warn(
            f"Only {next(iter(trainer.logs))} has the log, so validation hides blocks of depth, not wells. "
            "That cannot show how the transform holds away from the well."
        )
    best = np.fmax.reduce([run.metrics[fluid, f"{method}_validation_correlation"][0] for method in METHODS])
    if not best >= _POOR_VALIDATION:
        run.warn(
            f"No method reaches a correlation of {_POOR_VALIDATION} with the hidden logs ({fluid}), so the "
            "predicted volumes say little about the rock."
        )
    return predictor


def _transform_file(fluid: str) -> str:
    return f"transforms/{file_name(fluid)}.json"
