"""What a zone held when it was logged: the user's word, checked against the logs, or else theirs."""

from typing import NamedTuple

import numpy as np

from runners._settings.errors import InputError
from runners._wells.examined import ExaminedLogs
from runners._wells.flags import curve_of
from runners._wells.pore_fluid import (
    SURELY_PAY,
    USUAL_SW,
    WET,
    Pay,
    likely_porosity,
    pay_along,
    resistivity_sw,
    total_porosity,
)
from runners._wells.rock_logs import LITHOLOGIES
from studymodels._arrays import Array
from studymodels._interpolation import bridged
from studymodels.wells._quick_look import LEAST_POROSITY, SHALY, reservoir_beds
from studymodels.wells._series import within

# The shares of a zone's clean samples at which a sign of hydrocarbon speaks for the zone.
_MOST, _SOME = 0.5, 0.2
_MOST_PROPOSED, _MOST_POROSITY = 5, 0.5


class ZoneFluid(NamedTuple):
    name: str
    sw: Array | None
    """By sample of the zone; None if no log gives it."""
    sw_source: str | None
    """`log` or `resistivity`."""


class LikelyZone(NamedTuple):
    top_m: float
    base_m: float
    fluid: str
    """A hydrocarbon that the logs do not show to be gas is oil."""
    facts: str
    pay_m: float


def zone_fluid(logs: ExaminedLogs, zone: slice, given: str | None) -> ZoneFluid:
    clean = logs.shale[zone] <= SHALY
    clean = clean if clean.any() else ~clean
    logged, key = curve_of(logs.read, "sw")[zone], f"{logs.key}.in_situ"
    is_gas = logs.crossover.copy()
    is_gas[zone] = logs.crossover[zone] if given is None else given == "gas"
    has_log = bool(np.isfinite(logged).any())
    sw = logged if has_log else resistivity_sw(logs, is_gas)[zone]
    known = sw[clean & np.isfinite(sw)]
    median = np.median(known) if len(known) else np.nan
    limit, crossed = WET if has_log else SURELY_PAY, logs.crossover[zone][clean].mean()
    said = f"The zone's median water saturation{'' if has_log else ' from resistivity'} is {median:.2f}"
    crossing = (
        f"The neutron and density logs cross over, as in gas, in {crossed:.0%} of the zone's clean rock"
    )
    pay_share = np.mean(known < limit) if len(known) else np.nan

    name = given or "brine"
    if given is None and crossed > _MOST and not median >= WET:
        name = "gas"
        logs.remarks.warn(f"{crossing}, so it is taken to have held gas; {key} changes this.")
    elif given is None and median < limit:
        if has_log:
            raise InputError(f"{said}, so it holds hydrocarbons. Set {key} to oil or gas.")
        name = "oil"
        logs.remarks.warn(f"{said}, so it is taken to have held oil. Set {key} if it held gas or brine.")
    elif given is None:
        logs.remarks.note(f"The zone is taken to have held brine when it was logged; {key} changes this.")

    if name == "brine" and median < limit:
        logs.remarks.warn(
            f"{said}, but {key} is brine, so {'the saturation log' if has_log else 'that'} is not used."
        )
    elif name == "brine" and pay_share > _SOME:
        logs.remarks.warn(
            f"The logs show hydrocarbons in {pay_share:.0%} of the zone's clean rock, but it is taken "
            f"as brine. Check {key}."
        )
    if name != "gas" and crossed > (_SOME if name == "brine" else _MOST):
        logs.remarks.warn(f"{crossing}, but it is taken to have held {name}. Check {key}.")
    if name != "brine" and not has_log and len(known) and np.mean(known < 1) < _SOME:
        logs.remarks.warn(
            f"{key} is {name}, but the resistivity shows water in the zone, and is not used. Check {key}, "
            f"or set {logs.key}.rw_ohm_m."
        )
        return ZoneFluid(name, None, None)
    if np.isnan(sw).all():
        return ZoneFluid(name, None, None)
    return ZoneFluid(name, bridged(sw, logs.read.depth[zone]), "log" if has_log else "resistivity")


def pay_with_zone(logs: ExaminedLogs, zone: slice, fluid: ZoneFluid) -> Pay:
    """The well's own pay, with the zone as it was decided."""
    pay = pay_along(logs)
    sw = 1.0 if fluid.name == "brine" else USUAL_SW[fluid.name] if fluid.sw is None else fluid.sw
    pay.saturation[zone] = np.where((logs.shale[zone] <= SHALY) & (sw < WET), 1 - sw, 0.0)
    pay.is_gas[zone] = fluid.name == "gas"
    return pay


def check_lithology(logs: ExaminedLogs, zone: slice) -> None:
    """Warn if most of the zone's clean rock is taken as something that its logs do not show."""
    shown, taken = logs.shown_rock[zone], logs.clean_rock[zone]
    clean = logs.shale[zone] <= SHALY
    differs = clean & (shown >= 0) & (shown != taken)
    if differs.sum() > _MOST * clean.sum():
        seen, used = (LITHOLOGIES[np.bincount(places[differs]).argmax()] for places in (shown, taken))
        logs.remarks.warn(
            f"The PEF or neutron-density logs show {seen} in the zone, but it is taken as {used}. Check "
            f"{logs.key}.lithology and {logs.key}.lithology_zones."
        )


def proposed_zones(logs: ExaminedLogs) -> str:
    """A sentence that offers the likely zones; empty if there are none."""
    key = logs.key
    best = [f"{key}.top_m={z.top_m:.2f} {key}.base_m={z.base_m:.2f} ({z.facts})" for z in likely_zones(logs)]
    return f" The logs suggest: {'; '.join(best)}." if best else ""


def likely_zones(logs: ExaminedLogs) -> list[LikelyZone]:
    """The well's clean, porous beds, pay first."""
    depth, porosity, pay = logs.read.depth, total_porosity(logs), pay_along(logs)
    likely = likely_porosity(logs)
    is_porous = (likely >= LEAST_POROSITY) & (likely <= _MOST_POROSITY)
    pay_beds = reservoir_beds(depth, pay.saturation > 0)
    # Pay is offered by itself, since it may be a small part of its reservoir.
    spans = reservoir_beds(
        depth, (logs.shale <= SHALY) & logs.shale_is_known & is_porous & ~within(len(depth), pay_beds)
    )
    zones = [
        _described(
            logs, depth[start - 1 : start + 1].mean(), depth[stop - 1 : stop + 1].mean(), porosity, pay
        )
        # A zone needs rock above and under it.
        for start, stop in np.minimum([*pay_beds, *spans], len(depth) - 1).astype(int)
        if start > 0
    ]
    return sorted(zones, key=lambda zone: (zone.pay_m, zone.base_m - zone.top_m), reverse=True)[
        :_MOST_PROPOSED
    ]


def zone_between(logs: ExaminedLogs, top_m: float, base_m: float) -> LikelyZone:
    """What the logs show between any two depths."""
    return _described(logs, top_m, base_m, total_porosity(logs), pay_along(logs))


def _described(logs: ExaminedLogs, top: float, base: float, porosity: Array, pay: Pay) -> LikelyZone:
    rows = slice(*np.searchsorted(logs.read.depth, [top, base]))
    held, pores = pay.saturation[rows] > 0, porosity[rows][np.isfinite(porosity[rows])]
    if not len(held):
        return LikelyZone(float(top), float(base), "brine", "no samples", 0.0)
    rock = np.bincount(logs.clean_rock[rows]).argmax()
    facts = [("" if np.mean(logs.shown_rock[rows] == rock) > _MOST else "taken as ") + LITHOLOGIES[rock]]
    facts += [f"porosity {np.median(pores):.2f}"] if len(pores) else []
    if held.mean() <= _SOME:
        return LikelyZone(float(top), float(base), "brine", ", ".join(facts), 0.0)
    is_gas = pay.is_gas[rows][held].mean() > _MOST
    facts.append("signs of gas" if is_gas else "signs of hydrocarbon")
    pay_m = float((base - top) * held.mean())
    return LikelyZone(float(top), float(base), "gas" if is_gas else "oil", ", ".join(facts), pay_m)
