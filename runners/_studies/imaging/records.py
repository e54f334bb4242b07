"""What an imaging run leaves in its folder: tables, SEG-Y, and arrays for the figures."""

import shutil
from dataclasses import dataclass, replace

import numpy as np

from runners._folder.recorder import Recorder, volume_file
from runners._io.segy.seismic import Seismic
from runners._io.tables.horizons import Horizon
from runners._studies.imaging.depth_imaging import DepthImaging
from runners._studies.imaging.horizons import SeedPicks
from runners._studies.imaging.migration_line import MigrationLine
from runners._studies.imaging.scoring import Reference
from runners._studies.imaging.settings import Top
from runners._studies.imaging.time_imaging import ENOUGH_KEPT, TimeImaging
from runners._survey.supplies import supply, supply_survey
from runners._survey.survey import Interpretation
from runners._survey.volumes import Volumes
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.imaging import Migration

_SHOWN_GATHERS, _MOST_SHOWN_COLUMNS = 7, 1500


@dataclass(frozen=True, eq=False)
class ImagedLine:
    prestack: MigrationLine
    seed_picks: list[SeedPicks]
    time: TimeImaging
    depth: DepthImaging
    reference: Reference | None

    @property
    def fluid(self) -> str:
        return self.prestack.line.fluid

    @property
    def x(self) -> Array:
        return self.prestack.coverage.x


def record_tables(found: ImagedLine, tops: list[Top], run: Recorder) -> None:
    fluid, x, reference, rounds = {"fluid": found.fluid}, found.x, found.reference, found.depth.rounds
    if test := found.time.test:
        chosen = test.widths == found.time.in_depth.aperture.width
        run.table("apertures", fluid | {"aperture_m": test.widths, "kept": test.kept, "chosen": chosen})
    if reference is None:
        return
    names, last, source = [seeds.name for seeds in found.seed_picks], rounds[-1], found.prestack.source
    cdp = np.interp(x, source.distance, source.headers["cdp"]).round().astype(int)
    for index, seeds in enumerate(found.seed_picks):
        named = fluid | {"horizon": seeds.name}
        run.table("seeds", named | {"x_m": seeds.x, "time_s": seeds.time})
        final = {"time_s": found.time.horizons[index], "depth_m": last.horizons[index]}
        final["velocity_m_s"] = last.model.velocity[index]
        final["velocity_gradient_1_s"] = np.full(len(x), last.model.gradient[index])
        if reference.truth:
            final["true_depth_m"] = reference.depth[index]
        run.table("horizons", named | {"x_m": x, "cdp": cdp} | final)
        for number, own in enumerate(rounds):
            picked = {"depth_m": own.horizons[index], "rmo_m": own.moveout[index]}
            run.table("moveout", named | {"round": number, "x_m": x} | picked)
    for number, own in enumerate(rounds):
        row = {"round": number, "rmo_m": own.rmo, "closure_m": reference.closure(own.horizons)}
        if reference.truth:
            error = (own.horizons - reference.depth)[reference.target, reference.scored]
            row |= {"false_relief_m": np.ptp(error), "depth_error_m": np.sqrt(np.mean(error**2))}
        run.table("rounds", fluid | row)
    for top in tops:
        imaged = np.interp(top.x_m, x, last.horizons[names.index(top.horizon)])
        run.table("well_tops", fluid | top.model_dump() | {"misfit_m": imaged - top.depth_m})


def record_volumes(found: ImagedLine, run: Recorder) -> None:
    in_time, in_depth, rounds = found.time.in_time, found.time.in_depth, found.depth.rounds
    sections = {
        "time_image": (in_time, found.time.image, "Kirchhoff prestack time migration"),
        "time_velocity": (in_time, in_time.velocity, "Interval velocity (m/s) by Dix, in time"),
        "start_image": (in_depth, rounds[0].image, "Kirchhoff prestack depth migration, Dix velocities"),
        "start_velocity": (in_depth, rounds[0].velocity, "Interval velocity (m/s) by Dix, in depth"),
        "depth_image": (in_depth, rounds[-1].image, "Kirchhoff prestack depth migration, last model"),
        "depth_velocity": (in_depth, rounds[-1].velocity, "Interval velocity (m/s) of the last model"),
        "depth_gathers": (in_depth, found.depth.last_gathers, "Common-image gathers of the last model"),
    }
    for name, (migration, samples, description) in sections.items():
        with Volumes(run, found.fluid) as volumes:
            volumes.write(name, _placed(found.prestack, migration, samples), description)


def _placed(prestack: MigrationLine, migration: Migration, samples: Array) -> Gathers:
    """A section by (column, sample), or gathers by (offset, column, sample), at the line's coordinates."""
    source, is_stack = prestack.source, samples.ndim == 2
    return Gathers(
        samples[:, None] if is_stack else samples.transpose(1, 0, 2),
        0.0,
        migration.step,
        "stack" if is_stack else "offset",
        np.zeros(1) if is_stack else prestack.coverage.classes.mean,
        np.interp(migration.x, source.distance, source.x),
        None if source.y is None else np.interp(migration.x, source.distance, source.y),
        "depth" if migration.rays == "depth" else "time",
    )


def record_displays(found: ImagedLine, run: Recorder) -> None:
    time, depth, reference, x = found.time, found.depth, found.reference, found.x
    columns = np.flatnonzero(reference.scored) if reference else np.arange(len(x))
    shown = columns[:: -(-len(columns) // _MOST_SHOWN_COLUMNS)]
    places = columns[((np.arange(_SHOWN_GATHERS) + 0.5) * len(columns) / _SHOWN_GATHERS).astype(int)]
    first, last = depth.rounds[0], depth.rounds[-1]
    sections = {
        "time_image": time.image,
        "start_image": first.image,
        "last_image": last.image,
        "start_velocity": first.velocity,
        "last_velocity": last.velocity,
    }
    if reference and reference.truth:
        sections["true_velocity"] = reference.truth.gridded(x, time.in_depth.step, last.image.shape[1])
    assert time.test is not None
    run.arrays(
        "imaging",
        x_m=x[shown],
        time_s=time.in_time.step * np.arange(time.image.shape[1]),
        depth_m=time.in_depth.step * np.arange(last.image.shape[1]),
        **{name: values[shown].astype(np.float32) for name, values in sections.items()},
        aperture_images=time.test.images[:, shown],
        gather_x_m=x[places],
        offset_m=found.prestack.coverage.classes.mean,
        start_gathers=depth.first_gathers[:, places],
        last_gathers=depth.last_gathers[:, places],
    )
    run.facts["imaging"] = {
        "fluid": found.fluid,
        "target": found.seed_picks[reference.target].name if reference else None,
        "is_settled": depth.is_settled,
        "enough_kept": ENOUGH_KEPT,
        "traces": int(found.prestack.source.fold.sum()),
    }


def supply_imaged_line(found: ImagedLine, saves_shots: bool, run: Recorder) -> None:
    """With the horizons as they were tracked, in place of their seeds."""
    survey, names = found.prestack.line.survey, [seeds.name for seeds in found.seed_picks]
    horizons = {
        name: Horizon((), (), time, x=found.x) for name, time in zip(names, found.time.horizons, strict=True)
    }
    target = names[found.reference.target] if found.reference else None
    supply_survey(replace(survey, interpretation=Interpretation(horizons, names, target)), run)
    if saves_shots and survey.facts.raw_from and isinstance(survey.traces, Seismic):
        with run.volume(f"{survey.name}_shots") as kept:
            shutil.copyfile(survey.traces.file.path, kept)
        supply(
            run, survey.name, raw_gathers=volume_file(f"{survey.name}_shots"), bin_m=survey.geometry.spacing
        )
