"""The offset and the time of each angle at the target."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.burden_checks import state_burden
from runners._forward.simulation import Simulation
from runners._forward.spreads import Spread
from studymodels._arrays import Array

_CURVE_DEG = np.arange(0, 60.1, 0.5)


def rays(simulation: Simulation, angles_deg: Array) -> tuple[Array, Array]:
    """Offsets and times by (case, angle), at the reference column."""
    column = simulation.acquisition.surveyed(simulation.reference_earth())
    return simulation.burden.to_target(column).rays(column, angles_deg)


def stretch_pct(angles_deg: Array) -> Array:
    """By how much exact NMO lengthens the wavelet at a reflector, whatever lies above it."""
    return 100 * (1 / np.cos(np.radians(angles_deg)) - 1)


def record_offsets(simulation: Simulation, run: Recorder, *, is_shown: bool = False) -> None:
    """With `is_shown` they lead the report. Else they are in it only with an overburden or a spread."""
    burden, spread, own = simulation.burden, simulation.acquisition, simulation.reference_earth()
    angles, column = spread.angles, spread.surveyed(own)
    (offset,), (time,) = rays(simulation, angles)
    run.table(
        "offsets",
        {"angle_deg": angles, "offset_m": offset, "time_s": time, "stretch_pct": stretch_pct(angles)},
    )
    legs = burden.to_target(column)
    if burden.is_given and np.isnan(offset).any():
        run.warn(
            f"No ray from the surface reaches the target at {angles[np.isnan(offset)][0]:g}° or more: it "
            f"would turn in the {np.max(np.maximum(*legs[1:3])[legs.thickness > 0]):,.0f} m/s rock above. A "
            "survey cannot record those angles; leave them out of acquisition.angles_deg."
        )
    far_m = float(np.abs(spread.offsets).max()) if isinstance(spread, Spread) else None
    run.facts["offsets"] = {
        "through": state_burden(burden, spread, own, run),
        "is_given": burden.is_given,
        "is_assumed": burden.is_assumed(own),
        "time_s": float(legs.times_s.sum()),
        "rms_velocity_m_s": legs.rms_velocity.item(),
        "far_offset_m": far_m,
        "far_angle_deg": None if far_m is None else legs.angles_deg(column, np.array([far_m])).item(),
    }
    if not (burden.is_given or is_shown or far_m):
        return
    kept = legs.thickness > 0
    base = np.cumsum(legs.thickness[kept])
    velocities = {"top_vp_m_s": legs.top_velocity[kept], "base_vp_m_s": legs.base_velocity[kept]}
    run.table("overburden", {"top_m": base - legs.thickness[kept], "base_m": base, **velocities})
    run.arrays("rays", angle_deg=_CURVE_DEG, offset_m=legs.rays(column, _CURVE_DEG)[0][0])
    run.section("survey_design", first=is_shown)
