"""`study=imaging`."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._io.remarks import Remarks
from runners._processing.records import record_velocities
from runners._processing.running import run_steps
from runners._processing.settings import Processing
from runners._settings.factors import Factor, scaled
from runners._studies.base import IdleKeys, StudyBase
from runners._studies.imaging.depth_imaging import image_in_depth
from runners._studies.imaging.horizons import check_names, given_seeds
from runners._studies.imaging.migration_line import (
    migration_line,
    split_chain,
    steps_before_migration,
)
from runners._studies.imaging.quality_checks import warn_of_poor_imaging
from runners._studies.imaging.records import (
    ImagedLine,
    record_displays,
    record_tables,
    record_volumes,
    supply_imaged_line,
)
from runners._studies.imaging.scoring import TRUTH_UNITS, UNITS, Reference, measure
from runners._studies.imaging.settings import ImagingSettings
from runners._studies.imaging.time_imaging import check_depth, check_size, image_in_time
from runners._studies.imaging.truth import TrueLayers
from runners._studies.setup import Setup
from runners._survey.origin import Needs, Origin
from runners._survey.survey import Survey

_NEEDS = Needs("shots", line=True)
# For a first estimate of the images' size, before any velocity is picked.
_LEAST_VELOCITY, _USUAL_STEP_M = 1500, 10


class Imaging(ImagingSettings, StudyBase):
    migrates_shots = True

    def check(self, setup: Setup) -> None:
        survey, truth = next(setup.origin.surveys(_NEEDS, None))
        coverage = migration_line(survey, self.migration, setup.processing).coverage
        seed_picks = given_seeds(self, survey, coverage.x, Remarks())
        if truth and seed_picks:
            layers, deepest = TrueLayers.of(truth), seed_picks[-1]
            layer = layers.nearest_layer(coverage.x, deepest.at(coverage.x))
            check_depth(self.migration, deepest.name, layers.depth(layer, coverage.x).max())
        check_names(self, [seeds.name for seeds in seed_picks], coverage.x)
        depth = self.migration.depth_m or _LEAST_VELOCITY * survey.traces.axis[-1] / 2
        check_size(
            coverage, self.migration, int(depth / (self.migration.depth_step_m or _USUAL_STEP_M)), depth
        )

    def run(self, setup: Setup, run: Recorder) -> None:
        run.section("imaging")
        for survey, truth in setup.origin.surveys(_NEEDS, run):
            found = self._image(survey, setup.processing, run)
            if found.seed_picks:
                names = [seeds.name for seeds in found.seed_picks]
                target = names.index(self.target) if self.target else len(names) - 1
                layers = TrueLayers.of(truth) if truth else None
                found = replace(found, reference=Reference.of(found.time, found.depth, target, layers))
            metrics = measure(found.time, found.depth, found.reference)
            for name, unit in _units(setup.origin).items():
                run.metric(found.fluid, name, metrics.get(name, np.nan), unit)
            warn_of_poor_imaging(found, self, run)
            if not run.is_sample:
                with run.step(survey.label("Saving the images")):
                    record_velocities(found.prestack.line, None, run)
                    record_tables(found, self.well_tops, run)
                    record_volumes(found, run)
                    record_displays(found, run)
                    supply_imaged_line(found, "raw" in setup.processing.save_gathers, run)

    def metric_names(self, setup: Setup) -> Collection[str]:
        return _units(setup.origin)

    def headline(self, setup: Setup) -> list[str]:
        last = (
            ["pullup_final_m", "carbonate_velocity_error_pct"] if setup.origin.has_truth else ["rmo_start_m"]
        )
        return ["pullup_time_ms", "pullup_start_m", *last, "rmo_final_m", "iterations"]

    def default_outputs(self, setup: Setup) -> list[str]:
        return [name for name in self.headline(setup) if name != "iterations"]

    def default_factors(self, setup: Setup) -> list[Factor]:
        if simulation := setup.origin.simulation:
            return simulation.imaging_factors()
        keys = ("smoothing_m", "lateral_change_pct_km")
        return [
            f for key in keys for f in scaled(f"study.tomography.{key}", getattr(self.tomography, key), 0.5)
        ]

    def idle_keys(self, setup: Setup) -> IdleKeys:
        used = dict.fromkeys(["processing.velocities", "processing.save_gathers"])
        return (
            super().idle_keys(setup)
            | {"acquisition.angles_deg": "study=imaging makes no angle gathers"}
            | used
        )

    def _image(self, survey: Survey, processing: Processing, run: Recorder) -> ImagedLine:
        prestack, remarks = migration_line(survey, self.migration, processing), Remarks()
        seed_picks = given_seeds(self, survey, prestack.coverage.x, remarks)
        for read in (survey.remarks, remarks, survey.velocities or Remarks()):
            run.pass_on(read)
        if unused := [link.name for link in split_chain(processing)[1]]:
            run.note(
                f"Migration takes the gathers before NMO, so these steps are left out: {', '.join(unused)}."
            )
        prestack = replace(
            prestack, line=run_steps(prestack.line, steps_before_migration(processing, survey), run)
        )
        time = image_in_time(prestack, self, seed_picks, run)
        depth = image_in_depth(prestack, self, time, [seeds.name for seeds in seed_picks], run)
        return ImagedLine(prestack, seed_picks, time, depth, None)


def _units(origin: Origin) -> dict[str, str]:
    return UNITS | TRUTH_UNITS if origin.has_truth else UNITS
