"""Whether gathers have a velocity to pick at all, and whether the picks could be rock's."""

from collections.abc import Collection

import numpy as np

from studymodels.forward import Gathers
from studymodels.processing import VelocityFunction
from studymodels.processing._filters import mean_period

# The near and the far third of a flat gather have at least this much in common. Those of a raw one have
# little.
_FLAT_LIKENESS, _FLAT_SEMBLANCE, _LEAST_ENERGY = 0.5, 0.25, 0.2
_FEWEST_TRACES = 6
# Even at the fastest rock's velocity, a reflection must move out by this many periods for the test to tell.
_FASTEST_M_S, _TELLING_PERIODS = 6000.0, 0.4
# Crystalline rock at the surface comes to about the first; no sedimentary basin reaches it above the second.
_IMPLAUSIBLE_M_S, _DEEP_S = 5500.0, 3.0
_AT_THE_LIMIT = 0.03


def is_flat(gather: Gathers) -> bool:
    """Whether the events of one offset gather line up as they are, where raw ones could not."""
    live = gather.live[0] & gather.samples[0].any(axis=1)
    if live.sum() < _FEWEST_TRACES:
        return False
    offsets = np.abs(gather.coordinate[0, live])
    traces, offsets = gather.samples[0, live][offsets.argsort()].astype(float), np.sort(offsets)
    traces /= np.sqrt(np.mean(traces**2, axis=1, keepdims=True))
    third, time = len(traces) // 3, np.maximum(gather.axis, 0)
    arrivals = [np.hypot(time, part.mean() / _FASTEST_M_S) for part in (offsets[:third], offsets[-third:])]
    near, far = traces[:third].mean(axis=0), traces[-third:].mean(axis=0)
    telling = (arrivals[1] - arrivals[0] > _TELLING_PERIODS * mean_period(traces, gather.step)) & (far != 0)
    if np.sum(near[telling] ** 2) <= _LEAST_ENERGY * np.sum(near[far != 0] ** 2):
        return False
    near, far, farthest = near[telling], far[telling], traces[-third:, telling]
    semblance = np.sum(far**2) / np.mean(np.sum(farthest**2, axis=1))
    likeness = near @ far / np.sqrt((near @ near) * (far @ far))
    return bool(likeness > _FLAT_LIKENESS and semblance > _FLAT_SEMBLANCE)


def doubts_of_picks(
    functions: Collection[VelocityFunction], limits_m_s: tuple[float, float], key: str
) -> list[str]:
    time, vrms = (
        np.concatenate([getattr(function, name) for function in functions]) for name in ("time", "vrms")
    )
    doubts = []
    if np.mean(too_fast := (vrms > _IMPLAUSIBLE_M_S) & (time < _DEEP_S)) > 0.25:
        doubts.append(
            f"{too_fast.mean():.0%} of the picked RMS velocities are over {_IMPLAUSIBLE_M_S:,.0f} m/s, "
            "which sedimentary rock does not reach. The gathers may be partly flat already, or their "
            "offsets in feet (data.length_unit)."
        )
    for name, limit in zip(("min_m_s", "max_m_s"), limits_m_s, strict=True):
        if (share := np.mean(np.abs(vrms / limit - 1) < _AT_THE_LIMIT)) > 0.5:
            doubts.append(
                f"{share:.0%} of the velocity picks lie at {key}.{name}={limit:g}, so the true ones may lie "
                "past it."
            )
    return doubts
