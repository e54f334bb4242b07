"""An earth from well logs. Lengths are vertical, in metres."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.earth._earth import Earth, per_case
from studymodels.rock import backus_average, upscale_log


class Blocks(NamedTuple):
    """Consecutive layers. `thickness` is by layer, and the others by layer or by (case, layer)."""

    thickness: Array
    vp: Array
    vs: Array
    rho: Array


def sample_thicknesses(depth: Array, top: float, base: float) -> Array:
    """How much of the interval from `top` to `base` each of its samples stands for."""
    return np.diff(np.r_[top, (depth[1:] + depth[:-1]) / 2, base])


def blocked(samples: Blocks, size: int) -> Blocks:
    """Every `size` samples as one layer, by Backus's average, which keeps their long-wave response."""
    if size == 1:
        return samples
    count = len(samples.thickness)
    index = np.arange(-(-count // size) * size).reshape(-1, size)
    members = np.minimum(index, count - 1)
    thickness = np.where(index < count, samples.thickness[members], 0.0)
    medium = backus_average(thickness, *(log[..., members] for log in samples[1:]))
    return Blocks(thickness.sum(axis=-1), medium.vp, medium.vs, medium.rho)


def joined(parts: Sequence[Blocks]) -> Blocks:
    """Stacks of layers, one under another, by (case, layer)."""
    cases = max(len(np.atleast_2d(log)) for part in parts for log in part[1:])
    logs = (
        np.concatenate(
            [np.broadcast_to(part[field], (cases, len(part.thickness))) for part in parts], axis=-1
        )
        for field in (1, 2, 3)
    )
    return Blocks(np.concatenate([part.thickness for part in parts]), *logs)


def log_earth(
    above: Blocks,
    zone: Blocks,
    below: Blocks,
    depth: float,
    thickness: Values | None = None,
    backus_length: Values | None = None,
) -> Earth:
    """One column whose target is `zone`, with its top at `depth`. The end layers go on without limit.

    The logs are smoothed by a running Backus average of `backus_length`, and then the zone is stretched to
    `thickness`, where these are given.
    """
    if thickness is not None:
        zone = _ready_to_squeeze(zone, thickness)
    sizes, vp, vs, rho = joined([above, zone, below])
    if backus_length is not None:
        _, vp, vs, rho = _upscaled(Blocks(sizes, vp, vs, rho), backus_length)
    target, target_end = len(above.thickness), len(sizes) - len(below.thickness)
    sizes[0], sizes[-1] = max(depth - above.thickness[1:].sum(), sizes[0]), 0.0
    if thickness is not None:
        inside = (np.arange(len(sizes)) >= target) & (np.arange(len(sizes)) < target_end)
        sizes = sizes * np.where(inside, per_case(thickness) / zone.thickness.sum(), 1.0)
    return Earth(vp[:, None], vs[:, None], rho[:, None], np.atleast_2d(sizes)[:, None], target, target_end)


def _ready_to_squeeze(zone: Blocks, thickness: Values) -> Blocks:
    """Smooth a zone as far as it will be squeezed, so that a thin bed is no stack of sharp contrasts.

    The coefficients of such a stack do not cancel at oblique angles, and it would reflect however thin it
    was.
    """
    if len(zone.thickness) < 2:
        return zone
    logged, layer = zone.thickness.sum(), np.median(zone.thickness)
    squeeze = logged / np.maximum(thickness, 1e-6 * logged)
    return _upscaled(zone, np.clip(layer * (squeeze - 1), 1e-3 * layer, 2 * logged))


def _upscaled(layers: Blocks, length: Values) -> Blocks:
    middles = np.cumsum(layers.thickness) - layers.thickness / 2
    medium = upscale_log(middles, *layers[1:], np.ravel(length))
    return Blocks(layers.thickness, medium.vp, medium.vs, medium.rho)
