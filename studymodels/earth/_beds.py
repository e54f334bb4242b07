"""Beds of reservoir rock inside a seal. `depth` is that of the top, and all lengths are in metres."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.earth._earth import Earth, layered_earth, per_case
from studymodels.rock import Material


def isolated_bed(seal: Material, sand: Material, depth: Values, thickness: Values) -> Earth:
    """One bed."""
    return layered_earth([seal, sand, seal], [depth, thickness], ["seal", "sand", "base"], target=1)


def laminated_bed(
    seal: Material, sand: Material, depth: Values, thickness: Values, net_to_gross: Values, sands: int | Array
) -> Earth:
    """Equal sands, parted by equal shales, from the top of the gross `thickness` to its base.

    A single sand has nothing to part it from, so it is as thick as the net.
    """
    each_sand = thickness * net_to_gross / sands
    each_shale = thickness * (1 - net_to_gross) / np.maximum(sands - 1, 1)
    rocks, thicknesses, names = [seal, sand], [depth, each_sand], ["seal", "sand 1"]
    # Cases with fewer sands than the batch's most are padded with absent layers.
    for number in range(2, int(np.max(sands)) + 1):
        exists = number <= sands
        rocks += [seal, sand]
        thicknesses += [each_shale * exists, each_sand * exists]
        names += [f"shale {number - 1}", f"sand {number}"]
    return layered_earth([*rocks, seal], thicknesses, [*names, "base"], target=1, target_end=len(rocks))


def wedge(
    seal: Material,
    sand: Material,
    depth: Values,
    thickness: Values,
    x: Array,
    contact: Values | None = None,
    water_leg: Material | None = None,
) -> Earth:
    """A bed with a flat top that thickens from nothing at `x[0]` to `thickness` at `x[-1]`.

    With a `contact`, in metres under the top, the rock beneath it is `water_leg`.
    """
    gross = per_case(thickness) * (x - x[0]) / (x[-1] - x[0])
    if contact is None or water_leg is None:
        return layered_earth([seal, sand, seal], [depth, gross], ["seal", "sand", "base"], target=1, x=x)
    column = np.minimum(gross, per_case(contact))
    return layered_earth(
        [seal, sand, water_leg, seal],
        [depth, column, gross - column],
        ["seal", "sand", "water leg", "base"],
        target=1,
        target_end=3,
        x=x,
    )
