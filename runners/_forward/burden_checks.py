"""What is refused of an overburden, and what a report says that it was."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.acquisition import Acquisition
from runners._forward.burden import SEAL_KEPT_M, USUAL_V0_M_S, Burden, own_legs
from runners._forward.overburden import POSSIBLE_M_S, Overburden
from runners._forward.spreads import Marine, Spread, is_under_water
from runners._settings.errors import InputError
from studymodels.earth import Earth

# A trend that misses the model's velocity by more, or picks that leave more of the way unknown, get a
# warning.
_MOST_STEP, _MOST_UNKNOWN = 0.25, 0.15


def check_burden(burden: Burden, acquisition: Acquisition, column: Earth) -> None:
    settings = burden.settings
    if settings.q is not None and isinstance(acquisition, Spread) and acquisition.q is not None:
        raise InputError(
            f"overburden.q={settings.q:g} and acquisition.q={acquisition.q:g} would attenuate the same rock "
            "twice. Keep the first for the wavelet at the target, or the second to try Q compensation"
        )
    if not burden.is_given:
        return
    key = settings.velocity_keys[0]
    if burden.model._has_own_overburden or is_under_water(column):
        raise InputError(
            f"{key} cannot be used, since this model={burden.model.name} has its own layers up to the "
            "surface. Offsets are traced through those; leave it out"
        )
    if isinstance(acquisition, Marine) and acquisition.water_depth_m:
        raise InputError(
            f"acquisition.water_depth_m={acquisition.water_depth_m:g} cannot go with {key}. Give the sea as "
            "overburden.water_m, which is part of the target's depth"
        )
    if (water := float(burden.water_m)) >= (base := burden.base_m(column).item()):
        raise InputError(
            f"overburden.water_m is {water:g}, but the model's rock starts at {base:.0f} m. Depths are from "
            "the surface of the sea; lower it, or deepen the model"
        )
    legs = burden.cover(column)
    velocities = np.where(legs.thickness != 0, [legs.top_velocity, legs.base_velocity], 2000)[:, 0]
    if np.any(wrong := (velocities < POSSIBLE_M_S[0]) | (velocities > POSSIBLE_M_S[1])):
        end, leg = np.argwhere(wrong)[0]
        depth = base if end and not burden.picks else np.sum(legs.thickness[0, :leg])
        raise InputError(
            f"{' with '.join(settings.velocity_keys)} gives {velocities[end, leg]:,.0f} m/s at {depth:.0f} "
            f"m, and rock has {POSSIBLE_M_S[0]:g} to {POSSIBLE_M_S[1]:,g}. Check its values and their units"
        )


def state_burden(burden: Burden, acquisition: Acquisition, column: Earth, run: Recorder) -> str:
    """Notes what the rays cross, and returns that in a few words. `column` is the model's own."""
    if not burden.is_given:
        return _state_assumed(burden, acquisition, column, run)
    legs, base, water = burden.to_target(column), burden.base_m(column).item(), float(burden.water_m)
    if picks := burden.picks:
        run.pass_on(picks)
        source = rock = f"the interval velocities of {picks.key}"
        if (unknown := base - picks.depth[-1]) > 0:
            (run.warn if unknown > _MOST_UNKNOWN * base else run.note)(
                f"{picks.key} ends at {picks.depth[-1]:.0f} m. For the next {unknown:.0f} m, the velocity is "
                "assumed to run straight from its last value to the model's."
            )
    else:
        first, last = (value.item() for value in burden.trend(column))
        source = f"a trend from {first:,.0f} to {last:,.0f} m/s"
        rock = (
            f"{source} ({(last - first) / (base - water):.3g} m/s per metre{_assumed_part(burden.settings)})"
        )
        if abs(last / (under := burden.velocity_under(column).item()) - 1) > _MOST_STEP:
            run.warn(
                f"The overburden's trend reaches {last:,.0f} m/s at {base:.0f} m, where the model has "
                f"{under:,.0f} m/s. Angles are those in the model's rock, so that step changes every offset."
            )
    header = "" if burden.settings.water_m is not None else ", by the well's header,"
    sea = f"{water:g} m of water{header} and then " if water else ""
    own = ", with the model's own layers under that" if column.target > 1 else ""
    datum = f" Time 0 is {burden.datum_m:.0f} m under the well's depth 0." if abs(burden.datum_m) >= 1 else ""
    run.note(
        f"The overburden is {sea}{rock} down to {base:.0f} m{own}. The target is at {legs.times_s.sum():.3f} "
        f"s, with an RMS velocity of {legs.rms_velocity.item():,.0f} m/s.{datum}"
    )
    if isinstance(acquisition, Spread):
        kept = f", and up to {SEAL_KEPT_M:g} m at its base keep the model's rock" if column.names else ""
        run.note(
            "In the offset gathers, the overburden is flat steps that reflect. Their density is Gardner's "
            f"and their Vs the mudrock line's{kept}."
        )
    return source


def _assumed_part(settings: Overburden) -> str:
    if settings.gradient_1_s is None:
        start = "" if settings.v0_m_s is not None else "start as young sediment does and to "
        return f", assumed to {start}meet the model's velocity"
    return "" if settings.v0_m_s is not None else ", assumed to meet the model's velocity"


def _state_assumed(burden: Burden, acquisition: Acquisition, column: Earth, run: Recorder) -> str:
    if not burden.is_assumed(column):
        return "the model's own layers"
    vp, depth, angle = column.vp[0, 0, 0], column.thickness[0, 0, 0], acquisition.angles[-1:]
    uniform = own_legs(column).rays(column, angle)[0].item()
    rising = Burden(Overburden(water_m=0), burden.model).to_target(column).rays(column, angle)[0].item()
    contrast = (
        f" If the velocity rose from {USUAL_V0_M_S:,g} m/s at the surface, {angle[0]:g}° would take "
        f"{rising:,.0f} m of offset, and not {uniform:,.0f} m."
    )
    # A log's first sample is no one's choice of overburden.
    (run.warn if isinstance(acquisition, Spread) and not column.names else run.note)(
        f"No overburden is given, so offsets and times assume {vp:,.0f} m/s, that of the model's first "
        f"layer, for all of the top {depth:,.0f} m.{contrast if rising < uniform else ''} Give "
        "overburden.checkshots, or a trend with overburden.v0_m_s."
    )
    return f"an assumed uniform overburden of {vp:,.0f} m/s"
