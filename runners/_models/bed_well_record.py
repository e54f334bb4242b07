"""The tables and sentences of `model.well`: the rock that was taken."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._models.bed_well import KEY, BedWell, averaged
from runners._models.well_record import pass_on_remarks
from runners._scenario.conditions import Scenarios
from runners._settings.units import G_CC, GPA
from runners._wells.example import EXAMPLE_FILE, example_las
from runners._wells.zone import ZonedLogs
from studymodels._arrays import Array, Values
from studymodels.rock import Material

# More unexplained samples than this share point to a wrong assumption, not to a few bad readings.
_FEW = 0.05
# A base that reflects this differently from the model's changes a thin bed's amplitude visibly.
_UNLIKE_REFLECTION = 0.02
_LEAST_DRAWN_M = 30
_TITLES = {"vp": "Vp", "vs": "Vs", "rho": "density"}


def record_bed_well(well: BedWell, scenarios: Scenarios, run: Recorder) -> None:
    logs, phases = well.logs, scenarios.phases.build()
    pass_on_remarks(logs, well.seal_m, run)
    dry = well.changed_sand(phases)
    sand = logs.zone.start + np.flatnonzero(dry.taken), logs.zone_thicknesses[dry.taken]
    seal, floor = well.beside(logs), well.beside(logs, above=False)

    def add(name: str, fluid: str, material: Material, samples: tuple[Array, Array], **more: Values) -> None:
        rows, thickness = samples
        values = {
            "top_m": logs.read.depth[rows[0]],
            "base_m": logs.read.depth[rows[-1]],
            "thickness_m": thickness.sum(),
            "vp_m_s": material.vp,
            "vs_m_s": material.vs,
            "rho_g_cc": material.rho / G_CC,
            "k_gpa": material.k / GPA,
            "g_gpa": material.g / GPA,
            "porosity": np.nan,
            "vsh": np.average(logs.shale[rows], weights=thickness),
        }
        numbers = {key: float(np.squeeze(value)) for key, value in (values | more).items()}
        run.table("well_rock", {"rock": name, "fluid": fluid} | numbers)

    solid = {"porosity": dry.porosity, "vsh": dry.lithology["shale"]}
    add("seal", "", well.seal(), seal)
    add("logged sand", logs.in_situ, averaged(logs, *sand), sand, porosity=well.dry_sand(phases).porosity)
    add("dry sand", "", dry.frame, sand, **solid)
    for fluid, conditions in scenarios.items():
        add("sand", fluid, well.sand(conditions), sand, **solid)
    add("floor", "", averaged(logs, *floor), floor)

    _record_logs(well, logs, {"seal": seal[0], "sand": sand[0]}, run)
    _state_sand(well, logs, dry.taken, run)
    _state_seal(well, logs, seal, floor, run)
    for name, rows in (("sand", sand[0]), ("seal", seal[0])):
        for curve, title in _TITLES.items():
            if (share := logs.predicted(curve)[rows].mean()) > _FEW:
                run.warn(f"The {name}'s {title} was predicted or repaired at {share:.0%} of its samples.")
    if well.path is None:
        run.example_file(EXAMPLE_FILE, example_las())
    run.facts["bed_well"] = {"name": logs.read.name, "top_m": logs.top_m, "base_m": logs.base_m}
    run.section("model_bed_well")


def _record_logs(well: BedWell, logs: ZonedLogs, taken: dict[str, Array], run: Recorder) -> None:
    part = np.full(len(logs.tvd), "", object)
    for name, rows in taken.items():
        part[rows] = name
    columns = {
        "depth_m": logs.read.depth,
        "tvd_m": logs.tvd,
        "vp_m_s": logs.vp,
        "vs_m_s": logs.vs,
        "rho_g_cc": logs.rho / G_CC,
        "vsh": logs.shale,
        "taken_as": part,
        **{f"{curve}_predicted": logs.predicted(curve) for curve in _TITLES},
    }
    margin, (top, base) = max(1.5 * well.seal_m, _LEAST_DRAWN_M), logs.limits_tvd
    near = ((logs.tvd >= top - margin) & (logs.tvd <= base + margin)) | (part != "")
    run.table("well_rock_logs", {name: values[near] for name, values in columns.items()})


def _state_sand(well: BedWell, logs: ZonedLogs, taken: Array, run: Recorder) -> None:
    is_sand, thickness = well.is_sand(logs), logs.zone_thicknesses
    if not is_sand.all():
        net = thickness[is_sand].sum() / thickness.sum()
        run.note(
            f"The zone's net-to-gross is {net:.2f}: its {np.sum(~is_sand):,} samples that are not reservoir "
            f"are left out of the sand. {KEY}.shale_cutoff changes this, and model=laminated puts shale back."
        )
    if lost := np.sum(is_sand & ~taken):
        many = lost > _FEW * is_sand.sum()
        (run.warn if many else run.note)(
            f"No dry frame explains {lost:,} of the sand's {is_sand.sum():,} samples, so they are left out."
            + (
                f" The rest may be stiffer than the zone. Check {KEY}.in_situ, {KEY}.lithology and phases."
                * many
            )
        )
    if logs.in_situ != "brine" and well.in_situ_sw is None and not logs.has("sw"):
        run.warn(
            f"The well has no saturation log in the zone, so its {logs.in_situ} is taken to be at a water "
            f"saturation of {well.zone.assumed_sw(logs):g}. Set {KEY}.in_situ_sw if you know better."
        )


def _state_seal(
    well: BedWell, logs: ZonedLogs, seal: tuple[Array, Array], floor: tuple[Array, Array], run: Recorder
) -> None:
    logged_m = logs.limits_tvd[0] - logs.tvd[0]
    if logged_m < well.seal_m / 2:
        run.warn(f"The logs start only {logged_m:.1f} m above the zone, so the seal rests on little rock.")
    if logs.shale.any() and np.mean(logs.shale[seal[0]] > well.shale_cutoff) < 0.5:
        run.warn(
            f"The {well.seal_m:g} m above the zone, taken as the seal, are not mostly shale. Check that "
            f"{KEY}.top_m is the top of the sand, or lower {KEY}.seal_m."
        )
    above, under = (
        float(material.vp * material.rho) for material in (averaged(logs, *seal), averaged(logs, *floor))
    )
    if abs(step := (under - above) / (under + above)) > _UNLIKE_REFLECTION:
        run.warn(
            f"The bed has its seal on both sides, but in the well the P impedance under the zone is "
            f"{under / above - 1:+.0%} from the seal's, which changes the base's reflection by about "
            f"{step:+.2f}. model=well keeps the rock as it lies."
        )
