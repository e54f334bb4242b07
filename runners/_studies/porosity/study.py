"""`study=porosity`."""

from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from runners._errors import InputError
from runners._folder.recorder import Recorder, file_name
from runners._sensitivity.factors import Factor, scaled
from runners._studies.inversion.calibration import calibrate
from runners._studies.inversion.loading import check_survey, load_surveys
from runners._studies.inversion.survey import Survey
from runners._studies.inversion.ties import TIE_METRICS, record_ties
from runners._studies.porosity import records
from runners._studies.porosity.inputs import TraceSource, Zone, check_volume, log_values, open_volumes
from runners._studies.porosity.predictor import METHODS, Predictor
from runners._studies.porosity.saved import SavedTransform
from runners._studies.porosity.scoring import MODELLED_LOGS
from runners._studies.porosity.settings import LOGS, PorositySettings
from runners._studies.porosity.training import Trainer
from runners._studies.porosity.volumes import ChunkPredictor, VolumePass

if TYPE_CHECKING:
    from runners._config.schema import Config

# Seismic whose RMS differs from that in training by more than this factor is likely scaled otherwise.
_LIKE_AMPLITUDE = 2.0
_MUCH_OUTSIDE_PCT = 25.0
_POOR_VALIDATION = 0.5


class PorosityStudy(PorositySettings):
    def check(self, config: "Config") -> None:
        if not config.data.given:
            self._check_modelled()
        layout = check_survey(config, self._windowed(config))
        for name, volume in open_volumes(config, self).items():
            check_volume(name, volume, layout)
        if self.transform:
            SavedTransform.read(self.transform, "study.transform").check(self, layout)
        elif not any(np.isfinite(log_values(well, self.log)).any() for well in layout.wells):
            logged = [log for log in LOGS if any(np.isfinite(log_values(w, log)).any() for w in layout.wells)]
            raise InputError(
                f"study.log={self.log}: no well has that log; they have {', '.join(logged)}. Choose one of "
                f"those, or name the curve in study.wells.0.logs.curves.{self.log}"
            )

    def run(self, config: "Config", run: Recorder) -> None:
        run.section("porosity")
        for number, (fluid, survey) in enumerate(load_surveys(config, self._windowed(config), run)):
            self._predict(config, run, fluid, f"porosity_{number}", survey)

    def metric_names(self, config: "Config") -> Collection[str]:
        has_wells = bool(self.wells) or not config.data.given
        checks = ["validation", "usual", "training"] if self.transform is None else ["applied"] * has_wells
        checks += [] if config.data.given else ["volume"]
        scores = [name for check in checks for name in records.score_metrics(check)]
        scores += [] if self.transform else ["trend_validation_correlation", "trend_validation_error"]
        return [
            *scores,
            "outside_pct",
            "attributes_used",
            "operator_length",
            *(TIE_METRICS if has_wells else ()),
        ]

    def headline(self, config: "Config") -> list[str]:
        wanted = [f"{m}_{check}_correlation" for check in ("validation", "applied") for m in METHODS[::-1]]
        wanted += ["pnn_volume_correlation", "linear_volume_correlation", "outside_pct"]
        return [name for name in wanted if name in self.metric_names(config)]

    def default_outputs(self, config: "Config") -> list[str]:
        return [name for name in self.headline(config) if name.startswith(("pnn", "linear"))] or [
            "outside_pct"
        ]

    def default_factors(self, config: "Config") -> list[Factor]:
        if not config.data.given:
            return [*super().default_factors(config), *scaled("noise.snr", config.noise.snr or 0, 0.5)]
        if self.transform:
            return scaled("study.amplitude_scale", self.amplitude_scale, 0.2)
        damping = self.regression_prewhitening_pct
        return [
            *(scaled("study.regression_prewhitening_pct", damping, 0.9) if 0.01 < damping < 50 else []),
            *scaled("study.tie.wavelet_length_ms", self.tie.wavelet_length_ms, 0.3),
        ]

    def _windowed(self, config: "Config") -> "PorosityStudy":
        """Where no logs set the window, it is the whole record, whose ends are furthest from the zone."""
        whole = config.data.given and not self.needs_wells and self.window_s is None
        return self.model_copy(update={"window_s": [-10.0, 60.0]}) if whole else self

    def _check_modelled(self) -> None:
        if self.log not in MODELLED_LOGS:
            raise InputError(
                f"study.log={self.log}: a model's pseudo-wells do not have it. Choose one of "
                f"{', '.join(MODELLED_LOGS)}"
            )
        if self.volumes:
            raise InputError(
                f"study.volumes has {', '.join(self.volumes)}, but the seismic is modelled. Give data.stack "
                "or data.gathers on the same traces, or remove the volumes"
            )

    def _predict(self, config: "Config", run: Recorder, fluid: str, arrays: str, survey: Survey) -> None:
        layout = survey.layout
        source = TraceSource(survey.stacks, layout.axis, Zone.of(self, layout), open_volumes(config, self))
        trainer = self._tie(config, run, fluid, survey, source) if layout.wells else None
        rms = self.amplitude_scale * source.rms()
        if self.transform:
            predictor = self._apply_saved(run, fluid, trainer, abs(rms))
        else:
            assert trainer
            predictor = _train(run, fluid, trainer)
            if not run.is_sample:
                saved = SavedTransform.of(predictor, layout.axis.step, abs(rms))
                saved.write(run.folder / _transform_file(fluid))
        records.record_weights(run, fluid, predictor.transform, layout.axis.step)

        predict = ChunkPredictor(predictor, trainer.calibration if trainer else None, self.amplitude_scale)
        sums = VolumePass(self, survey, source, predict, fluid).run(run, arrays, config.compute.chunk_size)
        for method in METHODS if survey.earth is not None else ():
            records.record_score(run, fluid, self.log, "volume", method, sums[method])
        outside_pct = 100 * sums["outside"][0] / max(sums["outside"][1], 1)
        run.metric(fluid, "outside_pct", outside_pct, "%")
        if outside_pct > _MUCH_OUTSIDE_PCT:
            run.warn(
                f"In {outside_pct:.0f}% of the zone ({fluid}), an attribute is outside the range that it had "
                "in training, so the prediction there is an extrapolation."
            )
        if survey.earth is not None and not sums["pnn"][0]:
            run.warn(
                f"No trace is more than study.away_from_wells_m={self.away_from_wells_m:g} from a well, so "
                "the volume is not scored."
            )
        run.facts.setdefault("porosity", {})[fluid] = {
            "arrays": arrays,
            "label": LOGS[self.log].label,
            "unit": LOGS[self.log].unit,
            "zone": source.zone.horizons,
            "transform": None if self.transform else _transform_file(fluid),
        }

    def _tie(
        self, config: "Config", run: Recorder, fluid: str, survey: Survey, source: TraceSource
    ) -> Trainer:
        layout = survey.layout
        traces = source.read(np.array([layout.well_traces[well.name] for well in layout.wells]))
        trainer = Trainer(
            self, layout.wells, traces, partial(calibrate, survey, self, config.wavelet.build())
        )
        with run.step("Tying the wells"):
            calibration = trainer.calibration
        if self.transform is None:
            trainer.check()
        record_ties(run, fluid, layout, calibration, config.seed)
        for name in (well.name for well in layout.wells if well.name not in trainer.logs):
            run.warn(
                f"{name} has too little of the {LOGS[self.log].label} log in the zone, so it serves only the "
                "tie and the inversion."
            )
        return trainer

    def _apply_saved(self, run: Recorder, fluid: str, trainer: Trainer | None, rms: float) -> Predictor:
        assert self.transform
        saved = SavedTransform.read(self.transform, "study.transform")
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
        predictor, ladders = trainer.train(list(trainer.logs.values()))
    records.record_ladders(run, fluid, ladders, predictor.transform)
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
