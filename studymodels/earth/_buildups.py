"""Carbonate build-ups on a platform, above a reservoir. All lengths are in metres."""

from collections.abc import Sequence

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.earth._earth import Earth, layered_earth, per_case
from studymodels.rock import Material


def mound(x: Array, centre: float, height: Values, width: Values, crest_share: Values = 0.0) -> Array:
    """By (case, column): a flat crest over `crest_share` of the width, between two half-cosine flanks."""
    from_foot = per_case(width) / 2 - np.abs(x - centre)
    flank = per_case(width * (1 - crest_share)) / 2
    return per_case(height) * np.sin(np.pi / 2 * np.clip(from_foot / flank, 0, 1)) ** 2


def buildup_earth(
    cover: Sequence[tuple[Material, Values]],
    shale: Material,
    carbonate: Material,
    reservoir: Material,
    depths: Sequence[Values],
    x: Array,
) -> Earth:
    """Flat `cover` layers (rock, thickness), then a shale that encloses a carbonate and a reservoir.

    `depths` are those of the carbonate's top and base, and of the reservoir's top and base.
    """
    shale_top = sum((per_case(thickness) for _, thickness in cover), np.zeros((1, 1)))
    edges = [shale_top, *map(per_case, depths)]
    return layered_earth(
        [*(rock for rock, _ in cover), shale, carbonate, shale, reservoir, shale],
        [*(thickness for _, thickness in cover), *(edges[i + 1] - edges[i] for i in range(4))],
        [*(f"cover {i + 1}" for i in range(len(cover))), "shale", "carbonate", "seal", "reservoir", "base"],
        target=len(cover) + 3,
        x=x,
    )


def pullup_time(thickness: Values, host_velocity: Values, body_velocity: Values) -> Values:
    """Two-way time in seconds by which a body lifts whatever lies under it."""
    return 2 * thickness * (1 / host_velocity - 1 / body_velocity)
