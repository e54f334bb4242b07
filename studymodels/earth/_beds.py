"""Beds of reservoir rock inside a seal. `depth` is that of the top, and all lengths are in metres."""

from collections.abc import Sequence

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.earth._earth import Earth, layered_earth, per_case, with_rock_in
from studymodels.rock import Material


def isolated_bed(seal: Material, sand: Material, depth: Values, thickness: Values) -> Earth:
    """One bed of reservoir rock inside a seal.

    Parameters
    ----------
    seal, sand : Material
        The rock above and below the bed, and the rock of the bed.
    depth : float or ndarray, shape (case,)
        Of the top of the bed, in metres.
    thickness : float or ndarray, shape (case,)
        In metres. At 0 the bed is absent.

    Returns
    -------
    Earth
        One column of three layers, with the bed as its target.

    Examples
    --------
    >>> from studymodels.earth import isolated_bed
    >>> from studymodels.rock import Material
    >>> shale = Material.from_velocities(2360, 1220, 2200)
    >>> sand = Material.from_velocities(2410, 1540, 2020)
    >>> earth = isolated_bed(shale, sand, depth=2000, thickness=[4, 12, 200])
    >>> earth.shape
    (3, 1, 3)
    """
    return layered_earth([seal, sand, seal], [depth, thickness], ["seal", "sand", "base"], target=1)


def laminated_bed(
    seal: Material, sand: Material, depth: Values, thickness: Values, net_to_gross: Values, sands: int | Array
) -> Earth:
    """Equal sands, parted by equal shales, inside a seal.

    Parameters
    ----------
    seal, sand : Material
        The rock around and between the sands, and the rock of the sands.
    depth : float or ndarray, shape (case,)
        Of the top of the first sand, in metres.
    thickness : float or ndarray, shape (case,)
        The gross thickness in metres, from the top of the first sand to the base of the last.
    net_to_gross : float or ndarray, shape (case,)
        The share of that thickness that is sand, from 0 to 1.
    sands : int or ndarray, shape (case,)
        The number of sands, 1 or more. A single sand has nothing to part it from, so it is as thick as the
        net.

    Returns
    -------
    Earth
        One column, whose target is all the sands and the shales between them.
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
    """A wedge model: a bed with a flat top that thickens evenly along a line.

    Parameters
    ----------
    seal, sand : Material
        The rock above and below the bed, and the rock of the bed.
    depth : float or ndarray, shape (case,)
        Of the top of the bed, in metres.
    thickness : float or ndarray, shape (case,)
        In metres, at the last of `x`. At the first it is 0.
    x : ndarray, shape (column,)
        The positions of two or more columns, in metres.
    contact : float or ndarray, shape (case,), optional
        The depth of a fluid contact under the top of the bed, in metres.
    water_leg : Material, optional
        The rock beneath the contact. There is a contact only if both are given.

    Returns
    -------
    Earth
        A line whose target is the whole bed.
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


def with_water_leg(earth: Earth, sands: Sequence[int], water_leg: Material, contact_depth: Values) -> Earth:
    """Each of the target's layers `sands` cut in two at a flat contact, with `water_leg` beneath it."""
    source = np.sort(np.r_[np.arange(earth.shape[2]), sands])
    is_leg = np.r_[False, np.diff(source) == 0]
    whole, top = earth.thickness[..., source], earth.top_depth[..., source]
    column = np.clip(per_case(contact_depth)[..., None] - top, 0, whole)
    cut = earth._rearranged(
        lambda values: values[..., source],
        thickness=np.where(is_leg, whole - column, np.where(np.isin(source, sands), column, whole)),
        target_end=earth.target_end + len(sands),
        names=tuple(
            " ".join(["water leg", *earth.names[layer].split()[1:]]) if leg else earth.names[layer]
            for layer, leg in zip(source, is_leg, strict=True)
        ),
    )
    return with_rock_in(cut, is_leg, water_leg)
