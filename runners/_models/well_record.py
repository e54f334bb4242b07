"""The tables and sentences of `model=well`."""

from functools import partial

import numpy as np

from runners._folder.recorder import Recorder
from runners._models.well_eei import record_eei
from runners._models.well_rock import WellRock
from runners._scenario.conditions import Scenarios
from runners._scenario.fluids import BatzleWang
from runners._settings.units import G_CC
from runners._wells.conditions import zone_conditions
from runners._wells.example import EXAMPLE_FILE, example_las
from runners._wells.flags import curve_of
from runners._wells.intervals import extent, span
from runners._wells.repair_record import quality_columns, record_quality
from runners._wells.zone import ZonedLogs, zoned_logs
from studymodels._arrays import Array
from studymodels.rock import Material, upscale_log
from studymodels.wells._zone import LoggedRock

# A wavelet has died away this many dominant periods from its centre.
_REACH_PERIODS = 1.5
# More unexplained samples than this share point to a wrong assumption, not to a few bad readings.
_FEW = 0.05
_EDGE_M = 1.0
_FAR_C = 40.0
# Against hydrostatic: from a depleted field to the weight of the rock.
_CREDIBLE_PRESSURE = (0.6, 2.3)


def record_well(model: WellRock, scenarios: Scenarios, run: Recorder) -> None:
    logs, phases = zoned_logs(model), scenarios.phases.build()
    in_situ = model.logged_rock(logs, phases)
    pass_on_remarks(logs, model.margin_m, run)
    _state_assumptions(model, logs, run)
    state_conditions(model, scenarios, run)
    _warn_of_edges(model, logs, run)
    _warn_of_short_margins(logs, 1 / scenarios.wavelet.build().dominant_frequency_hz.item(), run)

    depth = logs.read.depth
    in_zone = _over_well(logs, np.zeros(len(depth), bool), True)
    reservoir = in_zone & (logs.shale <= model.shale_cutoff)
    replaced = []
    for fluid, conditions in scenarios.items():
        filled, unexplained = model.replacer(logs, conditions)(slice(None))
        unexplained = _over_well(logs, np.zeros(len(depth), bool), unexplained)
        vp, vs, rho = _elastic_logs(
            logs, filled, (model.seal_vp_scale, model.seal_vs_scale, model.seal_rho_scale)
        )
        flags = {"in_zone": in_zone, "replaced": reservoir & ~unexplained, "unexplained": unexplained}
        run.table("logs", {"fluid": fluid, "depth_m": depth, **_columns(vp, vs, rho), **flags})
        if not conditions.scenario.pore_pressure_change_mpa:
            sw = _over_well(
                logs, np.ones(len(depth)), 1 - conditions.scenario.saturation * model.trapped_share(logs)
            )
            replaced.append((np.array([vp, vs, rho])[:, flags["replaced"]], sw[flags["replaced"]]))
        if model.backus_m is not None:
            medium = upscale_log(logs.tvd, vp, vs, rho, model.backus_m)
            thomsen = {"epsilon": medium.epsilon, "delta": medium.delta, "gamma": medium.gamma}
            upscaled = _columns(medium.vp, medium.vs, medium.rho)
            run.table("upscaled_logs", {"fluid": fluid, "depth_m": depth, **upscaled, **thomsen})
    _count_unchanged(model, depth, in_zone, reservoir, unexplained, run)
    properties = _record_in_situ(model, logs, in_situ, in_zone, run)

    if model.path is None:
        run.example_file(EXAMPLE_FILE, example_las())
    run.facts["well"] = {
        "name": logs.read.name,
        "top_m": logs.top_m,
        "base_m": logs.base_m,
        "vertical_thickness_m": logs.zone_thicknesses.sum(),
        "in_situ": logs.in_situ,
        "origins": dict(logs.read.origins),
        "in_zone": [curve for curve in logs.read.curves if logs.has(curve)],
        "sw_is_assumed": model.assumed_sw(logs) is not None,
        "sw_source": logs.fluid.sw_source,
    }
    run.section("model_well")
    if model.assumed_sw(logs) is not None:
        properties["sw"] = np.full(len(depth), np.nan)
    record_eei(logs, properties, replaced, model.shale_cutoff, run)
    record_quality(logs.read.name, quality_columns(logs, logs.filled), run)


def state_conditions(model: WellRock, scenarios: Scenarios, run: Recorder) -> None:
    """Say which of temperature and pressure follow the well, and warn of one that is set far from it."""
    phases = scenarios.phases
    if model.path is None or not isinstance(phases, BatzleWang):
        return
    well = zone_conditions(zoned_logs(model))
    temperature = f"{well.temperature_c:g} °C: {well.temperature_basis}"
    if phases.temperature_c == well.temperature_c:
        run.note(f"The zone is taken to be at {temperature}. phases.temperature_c changes this.")
    elif abs(phases.temperature_c - well.temperature_c) > _FAR_C:
        run.warn(f"phases.temperature_c is {phases.temperature_c:g}, but the well suggests {temperature}.")
    pressure = f"{well.pressure_mpa:g} MPa: {well.pressure_basis}"
    if phases.pressure_mpa == well.pressure_mpa:
        run.note(f"The pore pressure is taken to be {pressure}. phases.pressure_mpa changes this.")
    elif not _CREDIBLE_PRESSURE[0] < phases.pressure_mpa / well.pressure_mpa < _CREDIBLE_PRESSURE[1]:
        run.warn(f"phases.pressure_mpa is {phases.pressure_mpa:g}, but the well suggests {pressure}.")


def _warn_of_edges(model: WellRock, logs: ZonedLogs, run: Recorder) -> None:
    """Amplitudes are picked at the top of the zone, and only the zone's fluid is replaced."""
    depth, key, reservoir = logs.read.depth, logs.key, model.takes_fluid(logs)[0]
    first = depth[logs.zone][reservoir.argmax()]
    if reservoir.argmax() > 1 and first - logs.top_m > _EDGE_M:
        run.warn(
            f"The zone starts in shale, and its reservoir only at {first:.1f} m. Amplitudes are picked at "
            f"{key}.top_m={logs.top_m:g}, so they are not those of the reservoir's top."
        )
    if logs.in_situ == "brine":
        return
    held, zone = logs.pay.saturation > 0, logs.zone
    for side, name, outward in (
        ("above", "top_m", np.s_[zone.start :: -1]),
        ("under", "base_m", np.s_[zone.stop - 1 :]),
    ):
        reach = depth[outward][max(int(np.argmin(np.r_[held[outward], False])) - 1, 0)]
        if abs(reach - depth[outward][0]) > _EDGE_M:
            run.warn(
                f"The logs show hydrocarbons {side} the zone too, as far as {reach:.1f} m, and every "
                f"scenario keeps them. Check {key}.{name}."
            )


def _record_in_situ(
    model: WellRock, logs: ZonedLogs, rock: LoggedRock, in_zone: Array, run: Recorder
) -> dict[str, Array]:
    """Returns the rock's properties."""
    read = partial(curve_of, logs.read)
    properties = {
        "vsh": logs.shale,
        "porosity": _over_well(logs, read("porosity"), rock.porosity),
        "sw": _over_well(logs, read("sw"), model.logged_sw(logs)),
    }
    run.table(
        "in_situ_logs",
        {
            "well": logs.read.name,
            "depth_m": logs.read.depth,
            "tvd_m": logs.tvd,
            **_columns(*_elastic_logs(logs, rock.logged)),
            "gr_api": read("gr"),
            **properties,
            "in_zone": in_zone,
            **{f"{curve}_predicted": np.isnan(read(curve)) for curve in ("vp", "vs", "rho")},
        },
    )
    return dict(reversed(properties.items()))


def pass_on_remarks(logs: ZonedLogs, margin_m: float, run: Recorder) -> None:
    """A fault beyond the zone and its vertical margin is in no layer of the earth."""
    run.pass_on(logs.remarks)
    top, base = np.interp(np.add(logs.limits_tvd, [-margin_m, margin_m]), logs.tvd, logs.read.depth)
    run.aside_warnings += logs.remarks.beyond(top, base)


def _state_assumptions(model: WellRock, logs: ZonedLogs, run: Recorder) -> None:
    key = logs.key
    for curve, title in (("vp", "Vp"), ("vs", "Vs"), ("rho", "Density")):
        missing = np.isnan(curve_of(logs.original, curve)[logs.zone])
        # A curve that the whole well lacks has its own warning.
        if missing.any() and curve in logs.read.curves:
            run.warn(f"{title} was not logged at {missing.sum():,} of the zone's {len(missing):,} samples.")
    if (derived := np.isnan(logs.in_zone("porosity"))).any():
        run.note(
            f"In the zone, porosity is from the density {extent(logs.read.depth[logs.zone], derived)}, with "
            "the mineral of each sample and the fluid in place."
        )
    if logs.in_situ == "brine":
        if model.in_situ_sw is not None:
            run.warn(
                f"{key}.in_situ_sw is not used, since the zone held brine. Set {key}.in_situ to oil or gas."
            )
        return
    if model.in_situ_sw is None and logs.fluid.sw_source == "resistivity":
        rw = f"{logs.rw_ohm_m:g} ohm m" if logs.rw_ohm_m else "estimated from the wet rock nearby"
        run.warn(
            f"The well has no saturation log in the zone, so Archie's equation gives it from the "
            f"resistivity, with Rw {rw}: a median of {np.median(model.logged_sw(logs)):.2f}. "
            f"{key}.rw_ohm_m and {key}.in_situ_sw change this."
        )
    elif model.in_situ_sw is None and not logs.has("sw"):
        run.warn(
            f"The well has no saturation log in the zone, so its {logs.in_situ} is taken to be at a water "
            f"saturation of {model.assumed_sw(logs):g} throughout. Set {key}.in_situ_sw if you know better."
        )
    elif model.in_situ_sw is None and np.nanmin(logs.in_zone("sw")) > 0.99:
        run.warn(f"{key}.in_situ is {logs.in_situ}, but the saturation log shows only water in the zone.")
    if not logs.has("vs"):
        run.note(
            f"In the zone, the predicted Vs allows for the {logs.in_situ} in place, by Gassmann's equation."
        )


def _warn_of_short_margins(logs: ZonedLogs, period_s: float, run: Recorder) -> None:
    ends = (logs.window.start == 0, logs.window.stop == len(logs.tvd))
    for side, layers, log_ends in zip(("above", "under"), logs.surroundings, ends, strict=True):
        duration = np.sum(2 * layers.thickness / layers.vp)
        if duration < _REACH_PERIODS * period_s:
            run.warn(
                f"The earth holds only {1000 * duration:.0f} ms of log {side} the zone, and the wavelet "
                f"reaches about {1000 * _REACH_PERIODS * period_s:.0f} ms. The rock beyond is taken as "
                f"uniform{', since the log ends' if log_ends else f'; raise {logs.key}.margin_m'}."
            )


def _count_unchanged(
    model: WellRock, depth: Array, in_zone: Array, reservoir: Array, unexplained: Array, run: Recorder
) -> None:
    total = f"of the zone's {in_zone.sum():,} samples"
    if shaly := np.sum(in_zone & ~reservoir):
        say = run.note if reservoir.any() else run.warn
        say(f"Left as logged for having more shale than {model.shale_cutoff:g}: {shaly:,} {total}.")
    if count := unexplained.sum():
        many = count > _FEW * in_zone.sum()
        key = model.config_key
        cure = f" Check {key}.in_situ, {key}.lithology and phases; {key}.shale_cutoff leaves shale alone."
        run.warn(
            "Left as logged, since no dry frame explains them (no porosity, or a dry modulus that is "
            f"negative or above the mineral's): {count:,} {total}, {span(depth, unexplained)}."
            f"{cure if many else ''}"
        )


def _elastic_logs(
    logs: ZonedLogs, zone: Material, seal_scales: tuple[float, ...] = (1, 1, 1)
) -> tuple[Array, Array, Array]:
    return (
        _over_well(logs, logs.vp * seal_scales[0], zone.vp),
        _over_well(logs, logs.vs * seal_scales[1], zone.vs),
        _over_well(logs, logs.rho * seal_scales[2], zone.rho),
    )


def _over_well(logs: ZonedLogs, outside: Array, inside: object) -> Array:
    values = outside.copy()
    values[logs.zone] = np.ravel(np.asarray(inside))
    return values


def _columns(vp: Array, vs: Array, rho: Array) -> dict[str, Array]:
    return {"vp_m_s": vp, "vs_m_s": vs, "rho_g_cc": rho / G_CC}
