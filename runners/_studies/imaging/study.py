"""`study=imaging`."""

import shutil
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.offsets import Marine, is_under_water
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._io.velocities import VelocityPicks
from runners._models.carbonate_pullup import CarbonatePullup
from runners._processing.lines import RECORDED
from runners._processing.records import record_velocities
from runners._sensitivity.factors import Factor, scaled, wavelet_factors
from runners._studies.base import Study
from runners._studies.imaging.cautions import warn_of_doubts
from runners._studies.imaging.depth_imaging import image_in_depth
from runners._studies.imaging.horizons import Guide, check_names, given_guides
from runners._studies.imaging.records import Findings, record_displays, record_tables, record_volumes
from runners._studies.imaging.scoring import TRUTH_UNITS, UNITS, Reference, measure
from runners._studies.imaging.settings import ImagingSettings
from runners._studies.imaging.shots import Shooting, plan_shots
from runners._studies.imaging.survey import (
    Survey,
    planned_coverage,
    raw_survey,
    split_chain,
    steps_before_migration,
)
from runners._studies.imaging.time_imaging import check_depth, check_size, image_in_time
from runners._studies.imaging.truth import Truth

if TYPE_CHECKING:
    from runners._config.schema import Config

# For a first estimate of the images' size, before any velocity is picked.
_LEAST_VELOCITY, _USUAL_STEP_M = 1500, 10


class Imaging(ImagingSettings, Study):
    def check(self, config: "Config") -> None:
        if config.data.given:
            survey = raw_survey(config, self.migration, RECORDED, config.data.open_gathers())
            coverage, last_s = survey.coverage, survey.source.axis[-1]
            guides = given_guides(config, self, survey.source, coverage.x, last_s)
        else:
            model = _model(config)
            super().check(config)
            shooting = next(iter(plan_shots(config).values()))
            coverage, last_s = planned_coverage(config, self.migration, shooting), shooting.last_s
            truth = _truth(model, shooting)
            guides = given_guides(config, self, None, coverage.x, last_s) or _stand_in_seeds(config, truth)
            deepest = truth.depth(
                truth.nearest_layer(coverage.x, guides[-1].at(coverage.x)), coverage.x
            ).max()
            check_depth(self.migration, guides[-1].name, deepest)
        check_names(self, [guide.name for guide in guides], coverage.x)
        depth = self.migration.depth_m or _LEAST_VELOCITY * last_s / 2
        check_size(
            coverage, self.migration, int(depth / (self.migration.depth_step_m or _USUAL_STEP_M)), depth
        )

    def run(self, config: "Config", run: Recorder) -> None:
        run.section("imaging")
        for survey, truth in self._surveys(config, run):
            found = self._image(config, survey, truth, run)
            metrics = measure(found.time, found.depth, found.reference)
            for name, unit in _units(config).items():
                run.metric(found.fluid, name, metrics.get(name, np.nan), unit)
            warn_of_doubts(found, self, run)
            if not run.is_sample:
                with run.step(survey.label("Saving the images")):
                    record_velocities(found.survey.line, run)
                    record_tables(found, self.well_tops, run)
                    record_volumes(found, run)
                    record_displays(found, run)

    def metric_names(self, config: "Config") -> Collection[str]:
        return _units(config)

    def headline(self, config: "Config") -> list[str]:
        last = ["rmo_start_m"] if config.data.given else ["pullup_final_m", "carbonate_velocity_error_pct"]
        return ["pullup_time_ms", "pullup_start_m", *last, "rmo_final_m", "iterations"]

    def default_outputs(self, config: "Config") -> list[str]:
        return [name for name in self.headline(config) if name != "iterations"]

    def default_factors(self, config: "Config") -> list[Factor]:
        if not config.data.given:
            return [*_model(config).buildup_factors(), *wavelet_factors(config.wavelet)]
        keys = ("smoothing_m", "lateral_change_pct_km")
        return [
            f for key in keys for f in scaled(f"study.tomography.{key}", getattr(self.tomography, key), 0.5)
        ]

    def _surveys(self, config: "Config", run: Recorder) -> Iterator[tuple[Survey, Truth | None]]:
        if config.data.given:
            source = config.data.open_gathers()
            source.record(run)
            yield raw_survey(config, self.migration, RECORDED, source), None
            return
        model = _model(config)
        model.record(config, run)
        for fluid, shooting in plan_shots(config).items():
            spread = config.acquisition
            if isinstance(spread, Marine) and spread.multiples and is_under_water(shooting.modeller.earth):
                run.note(
                    "The finite-difference shots have no free surface, so acquisition.multiples adds none."
                )
            path = run.scratch("shots")
            shooting.write(path, run, f"Shooting with {fluid}", config.compute.cores(None))
            if "raw" in config.processing.save_gathers and not run.is_sample:
                with run.volume(f"{fluid}_shots") as kept:
                    shutil.copyfile(path, kept)
            data = config.data.model_copy(update={"gathers": path, "bin_m": shooting.bin_m})
            yield raw_survey(config, self.migration, fluid, data.open_gathers()), _truth(model, shooting)

    def _image(self, config: "Config", survey: Survey, truth: Truth | None, run: Recorder) -> Findings:
        line = survey.line
        if unused := [link.name for link in split_chain(config)[1]]:
            run.note(
                f"Migration takes the gathers before NMO, so these steps are left out: {', '.join(unused)}."
            )
        for link in steps_before_migration(config, line.layout):
            line = line.then(link, run)
        survey = replace(survey, line=line)

        guides = given_guides(config, self, survey.source, survey.coverage.x, survey.source.axis[-1])
        if not guides and truth:
            guides = _stand_in_seeds(config, truth)
            run.note(
                "No horizon is given, so the model supplies a few seed points for each, with small errors, "
                "as an interpreter would. They only choose the event on the time image."
            )
        velocities = config.data.read_velocities()
        files: list[Guide | VelocityPicks] = [*guides, velocities] if velocities else [*guides]
        for given in files:
            for sentence in given.notes:
                run.note(sentence)
            for sentence in given.warnings:
                run.warn(sentence)
        names = [guide.name for guide in guides]

        time = image_in_time(survey, self, guides, run)
        depth = image_in_depth(survey, self, time, names, run)
        target = names.index(self.target) if self.target else len(names) - 1
        return Findings(
            survey, guides, time, depth, Reference.of(time, depth, target, truth) if names else None
        )


def _model(config: "Config") -> CarbonatePullup:
    if not isinstance(config.model, CarbonatePullup):
        raise InputError(
            f"model={config.model.name} has no fast body over its target for study=imaging. Use "
            "model=carbonate_pullup, or give data.gathers"
        )
    return config.model


def _truth(model: CarbonatePullup, shooting: Shooting) -> Truth:
    return Truth(shooting.modeller.earth, [body.x_m for body in model.buildups])


def _stand_in_seeds(config: "Config", truth: Truth) -> list[Guide]:
    return truth.seeds(1 / config.wavelet.build().dominant_frequency_hz.item(), config.seed)


def _units(config: "Config") -> dict[str, str]:
    return UNITS if config.data.given else UNITS | TRUTH_UNITS
