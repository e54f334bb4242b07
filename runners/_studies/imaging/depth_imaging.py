"""Depth migration and tomography in turn, until the model settles."""

from dataclasses import dataclass, replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.imaging.migration_line import MigrationLine
from runners._studies.imaging.settings import ImagingSettings
from runners._studies.imaging.time_imaging import TimeImaging
from studymodels._arrays import Array
from studymodels.imaging._blocky import BlockyModel
from studymodels.imaging._interpretation import Interpreter, steadied
from studymodels.imaging._starting_model import blocked
from studymodels.imaging._tomography import Picks, Smoothness, WellTop, smooth_model, update_model


@dataclass(frozen=True, eq=False)
class Round:
    """One depth migration, and what was read from it."""

    velocity: Array
    model: BlockyModel
    """The layers that were migrated through; for the smooth starting model, the nearest layers to it."""
    image: Array
    horizons: Array
    """Depths on the image, by (horizon, column)."""
    moveout: Array
    """Residual, by (horizon, column); NaN where it could not be picked."""

    @property
    def rmo(self) -> float:
        picked = self.moveout[np.isfinite(self.moveout)]
        return float(np.sqrt(np.mean(picked**2))) if len(picked) else np.nan


@dataclass(frozen=True, eq=False)
class DepthImaging:
    rounds: list[Round]
    """The starting model's, and then one after each update."""
    first_gathers: Array
    last_gathers: Array
    is_settled: bool


def _has_moveout(picks: list[Picks]) -> bool:
    return any(np.isfinite(own.moveout).any() for own in picks)


def image_in_depth(
    prestack: MigrationLine, settings: ImagingSettings, time: TimeImaging, names: list[str], run: Recorder
) -> DepthImaging:
    options, start, x = settings.tomography, time.in_depth, prestack.coverage.x
    smoothness = Smoothness(
        options.horizon_spacing_m,
        options.velocity_spacing_m,
        options.lateral_change_pct_km * 1e-5,
        options.vertical_gradient_1_s,
    )
    tops = [WellTop(names.index(top.horizon), top.x_m, top.depth_m) for top in settings.well_tops]
    first = gathers = prestack.migrate(start, run, "Migrating in depth")[0]
    if not names:
        nothing = np.empty((0, len(x)))
        only = Round(start.velocity, BlockyModel(x, nothing, nothing), first.mean(axis=0), nothing, nothing)
        return DepthImaging([only], first, first, False)

    def read(velocity: Array, model: BlockyModel, seed_picks: Array) -> tuple[Round, list[Picks]]:
        interpreter = Interpreter(velocity, start.step, time.signs, time.period_s)
        near = interpreter.track(gathers[: prestack.coverage.classes.near].sum(axis=0), seed_picks)
        picks = interpreter.pick(gathers, near, model, prestack.coverage.classes, start.aperture.opening_deg)
        image = interpreter.stack(gathers, near, picks)
        moveout = np.array([own.moveout for own in picks])
        return Round(velocity, model, image, interpreter.track(image, near), moveout), picks

    def migrated(model: BlockyModel, label: str) -> tuple[Round, list[Picks]]:
        nonlocal gathers
        velocity = model.gridded(start.step, start.velocity.shape[1])
        gathers = prestack.migrate(replace(start, velocity=velocity), run, label)[0]
        found, picks = read(velocity, model, model.depth)
        return replace(found, horizons=steadied(found.horizons, model)), picks

    seed_picks = time.stretched_horizons
    model = smooth_model(blocked(start.velocity, x, start.step, seed_picks), smoothness)
    rounds = [read(start.velocity, model, seed_picks)[0]]
    is_settled, picks = False, list[Picks]()
    if options.rounds:
        model = smooth_model(blocked(start.velocity, x, start.step, rounds[0].horizons), smoothness)
        _, picks = migrated(model, "Migrating through the first layers")
    while len(rounds) <= options.rounds and not is_settled and _has_moveout(picks):
        with run.step(prestack.label("Updating the model")):
            earlier, model = model, update_model(model, picks, smoothness, tops)
        latest, picks = migrated(model, f"Migrating, round {len(rounds)}")
        rounds.append(latest)
        # Where nothing is picked, a horizon may drift without changing the image.
        picked = np.isfinite(latest.moveout)
        squares = ((model.depth - earlier.depth) ** 2 * picked).sum(axis=1) / np.maximum(
            picked.sum(axis=1), 1
        )
        is_settled = bool(picked.any()) and np.sqrt(squares.max()) <= options.settled_m
    return DepthImaging(rounds, first, gathers, bool(is_settled))
