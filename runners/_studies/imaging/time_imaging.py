"""From the picked RMS velocities to the time image, its horizons and the starting model in depth."""

from dataclasses import dataclass, replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._settings.errors import InputError
from runners._studies.imaging.horizons import SeedPicks, track_in_time
from runners._studies.imaging.migration_line import BATCH_COLUMNS, Coverage, MigrationLine
from runners._studies.imaging.settings import ImagingSettings, MigrationSettings
from studymodels._arrays import Array
from studymodels.imaging import Aperture, Migration
from studymodels.imaging._interpretation import kept_share, main_band_period
from studymodels.imaging._migration import depth_of_times
from studymodels.imaging._starting_model import along_columns, in_depth, interval_velocities

ENOUGH_KEPT = 0.98
# The apertures that are tested, as shares of the image's depth.
_TRIAL_APERTURES = np.array([0.1, 0.2, 0.3, 0.45, 0.7])
_UNDER_THE_DEEPEST = 1.25
_SAMPLES_IN_A_PERIOD = 5
_ROUND_STEPS_M = np.array([0.1, 0.2, 0.25, 0.5, 1, 2, 2.5, 4, 5, 6, 8, 10, 12.5, 15, 20, 25, 40, 50])
_MOST_VALUES = 1e9


@dataclass(frozen=True, eq=False)
class ApertureTest:
    widths: Array
    kept: Array
    """For each width, the share of the widest image's strong samples that it keeps."""
    images: Array


@dataclass(frozen=True, eq=False)
class TimeImaging:
    in_time: Migration
    image: Array
    period_s: float
    horizons: Array
    """Two-way times by (horizon, column)."""
    signs: list[int]
    in_depth: Migration
    """With Dix's velocities."""
    test: ApertureTest | None

    @property
    def stretched_horizons(self) -> Array:
        """Their depths by the vertical stretch of Dix's velocities."""
        velocity, step = self.in_time.velocity, self.in_time.step
        return along_columns(
            self.horizons, step * np.arange(velocity.shape[1]), depth_of_times(velocity, step)
        )


def image_in_time(
    prestack: MigrationLine, settings: ImagingSettings, seed_picks: list[SeedPicks], run: Recorder
) -> TimeImaging:
    line, coverage, options = prestack.line, prestack.coverage, settings.migration
    assert line.velocities is not None
    x, source = coverage.x, line.source
    period = _period(prestack)
    step = source.step * max(int(period / source.step / 8), 1)
    time = step * np.arange(int(source.axis[-1] / step) + 1)
    picks = line.velocities.picks
    velocity = interval_velocities(
        list(picks.values()), source.distance[list(picks)], x, time, settings.tomography.smoothing_m
    )
    depth = _depth_axis(options, depth_of_times(velocity, step), velocity, period, x, time, seed_picks)
    check_size(coverage, options, max(len(depth), len(time)), depth[-1])

    migration = Migration(
        in_depth(velocity, step, depth),
        x,
        float(depth[1]),
        aperture=Aperture(options.aperture_m or np.inf, options.max_dip_deg, options.max_angle_deg),
        trace_spacing=coverage.trace_spacing * options.anti_alias,
    )
    test = None
    if options.aperture_m is None or not run.is_sample:
        test = _test_apertures(prestack, migration, options.aperture_m, run)
        width = options.aperture_m or float(test.widths[np.argmax(test.kept >= ENOUGH_KEPT)])
        migration = replace(migration, aperture=replace(migration.aperture, width=width))

    in_time = replace(migration, velocity=velocity, step=step, rays=options.time_rays)
    near_edge = coverage.classes.edges[[coverage.classes.near - 1]]
    near, far = prestack.migrate(replace(in_time, offset_edges=near_edge), run, "Migrating in time")[0]
    # Far offsets are stretched, and hold post-critical reflections, so events are read on the near ones.
    image, period = near + far, main_band_period(near, step)
    horizons, signs = (
        track_in_time(near, x, step, period, seed_picks) if seed_picks else (np.empty((0, len(x))), [])
    )
    return TimeImaging(
        in_time, image, period, horizons, signs, replace(migration, offset_edges=coverage.classes.edges), test
    )


def check_size(coverage: Coverage, options: MigrationSettings, samples: int, depth_m: float) -> None:
    dx, columns = options.spacing_m, len(coverage.x)
    sources = BATCH_COLUMNS + coverage.far_offset / dx
    reach = 2 * max(options.aperture_m or 0, _TRIAL_APERTURES[-1] * depth_m) / dx
    table_columns = max(sources, min(BATCH_COLUMNS + reach, columns))
    for count, what in (
        (columns * (len(coverage.classes.mean) + 2 * len(_TRIAL_APERTURES)), "the images and gathers"),
        (sources * table_columns, "a batch's travel times"),
    ):
        if count * samples > _MOST_VALUES:
            raise InputError(
                f"{what} would take {4 * count * samples / 1e9:.3g} GB, at {samples:,} samples a trace, and "
                f"the limit is {4 * _MOST_VALUES / 1e9:g} GB. Raise study.migration.spacing_m={dx:g} or "
                "depth_step_m, or lower depth_m"
            )


def check_depth(options: MigrationSettings, horizon: str, deepest: float) -> None:
    if options.depth_m and options.depth_m < 1.05 * deepest:
        raise InputError(
            f"study.migration.depth_m={options.depth_m:g} cuts off the horizon {horizon}, which "
            f"reaches about {deepest:.0f} m. Raise it, or set it to null"
        )


def _period(prestack: MigrationLine) -> float:
    gathers = prestack.line.read(np.linspace(0, len(prestack.source) - 1, 9).astype(int)[1:-1])
    return main_band_period(gathers.samples[gathers.live], gathers.step)


def _depth_axis(
    options: MigrationSettings,
    depths: Array,
    velocity: Array,
    period_s: float,
    x: Array,
    time: Array,
    seed_picks: list[SeedPicks],
) -> Array:
    """`depths` and `velocity` are by (column, time)."""
    longest = np.median(velocity, axis=0).min() * period_s / 2 / _SAMPLES_IN_A_PERIOD
    step = options.depth_step_m or _ROUND_STEPS_M[1.05 * longest >= _ROUND_STEPS_M].max(initial=0.1)
    deepest = along_columns(seed_picks[-1].at(x)[None], time, depths).max() if seed_picks else 0
    if seed_picks:
        check_depth(options, seed_picks[-1].name, deepest)
    base = options.depth_m or _UNDER_THE_DEEPEST * deepest or np.median(depths[:, -1])
    return step * np.arange(max(int(base / step), 8) + 1)


def _test_apertures(
    prestack: MigrationLine, migration: Migration, given: float | None, run: Recorder
) -> ApertureTest:
    dx, depth = migration.x[1] - migration.x[0], migration.step * migration.velocity.shape[1]
    widths = np.unique(
        [*(2 * dx * np.ceil(_TRIAL_APERTURES * depth / (2 * dx))), *([given] if given else [])]
    )
    apertures = [replace(migration.aperture, width=width) for width in widths]
    images = prestack.migrate(migration, run, "Testing apertures", apertures)[:, 0]
    return ApertureTest(widths, np.array([kept_share(image, images[-1]) for image in images]), images)
