"""A carbonate build-up between finely bedded shales. Arrays are by (case, column, layer)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from studymodels._arrays import Array, Values
from studymodels.earth._earth import per_case
from studymodels.earth._geology import RandomGeology
from studymodels.rock import Material

SHALE, TIGHT, POROUS = 0, 1, 2
# Effective porosity. Most of a shale's water is bound to its clay.
_SHALE_POROSITY = 0.05
# How strongly the porous facies prefers its level of the crest, in standard deviations of the random part.
_SHOAL_PULL = 3.0
_SHOAL_HEIGHT = 0.25
_FACIES_BLEND = 0.2


@dataclass(frozen=True)
class Beds:
    """A run of layers, as named arrays that broadcast together."""

    vp: Array
    vs: Array
    rho: Array
    thickness: Array
    porosity: Array
    facies: Values = SHALE
    saturation: Values = 0.0
    pay: Values = 0.0


def per_layer(values: Values) -> Array:
    """Give a number, or an array by case or by (case, column), all three axes."""
    return per_case(values)[..., None]


def dome(x_share: Array, y_share: Array) -> Array:
    """1 at the centre of the unit square, and near 0 at its edges."""
    return np.exp(-((x_share - 0.5) ** 2 + (y_share - 0.5) ** 2) / 0.35**2)


def facies_score(
    geology: RandomGeology, height: Array, level: float, layers: int, zone_share: float
) -> Array:
    """By (column, layer); the porous facies lies where this is high. `height` is each column's `dome`."""
    depth_share = (np.arange(layers) + 0.5) / layers
    shoal = height[:, None] * np.exp(-(((depth_share - level) / _SHOAL_HEIGHT) ** 2))
    return geology.field(0, layers, zone_share * layers / 2) + _SHOAL_PULL * shoal


def porous_weight(score: Array, threshold: Values) -> Array:
    """From 0 in the tight facies to 1 in the porous one, with a short gradation between."""
    return expit((score - per_layer(threshold)) / _FACIES_BLEND)


def shale_beds(
    geology: RandomGeology, number: int, shale: Material, total_m: Values, spread: Array, layers: int
) -> Beds:
    """Beds of uneven thickness, whose ln Vp has the standard deviation `spread` about that of `shale`.

    Vs and density follow Vp, as they do in logs, and each also varies by itself. Uses five fields from
    `number`.
    """
    beds, members, shear, density, size = (
        geology.field(number + i, layers, smoothing) for i, smoothing in enumerate((0, 3, 0, 0, 0))
    )
    stiffness = spread * (0.9 * beds + np.sqrt(1 - 0.9**2) * members)
    shares = np.exp(0.5 * size)
    return Beds(
        vp=per_layer(shale.vp) * np.exp(stiffness),
        vs=per_layer(shale.vs) * np.exp(1.4 * stiffness + 0.5 * spread * shear),
        rho=per_layer(shale.rho) * np.exp(0.25 * stiffness + 0.2 * spread * density),
        thickness=per_layer(total_m) * shares / shares.sum(axis=-1, keepdims=True),
        porosity=_SHALE_POROSITY * np.exp(-4 * stiffness),
    )


def uniform_bed(shale: Material, thickness_m: Values) -> Beds:
    return Beds(*map(per_layer, (shale.vp, shale.vs, shale.rho, thickness_m, _SHALE_POROSITY)))


def with_contact(upper: Beds, lower: Beds, contact_m: Values) -> Beds:
    """The same layers from `upper` down to `contact_m` under their top, and from `lower` beneath.

    The layer that holds the contact is cut in two, so there is one more.
    """
    shape = np.broadcast_shapes(per_layer(contact_m).shape, *map(np.shape, vars(upper).values()))
    shape = np.broadcast_shapes(shape, *map(np.shape, vars(lower).values()))
    bases = np.cumsum(np.broadcast_to(upper.thickness, shape), axis=-1)
    contact = np.clip(per_layer(contact_m), 0, bases[..., -1:])
    layer = np.arange(shape[-1] + 1)
    above = layer <= np.minimum((bases < contact).sum(axis=-1, keepdims=True), shape[-1] - 1)
    source = np.where(above, layer, layer - 1)

    def spliced(name: str) -> Array:
        sides = (np.broadcast_to(getattr(side, name), shape) for side in (upper, lower))
        return np.where(above, *(np.take_along_axis(values, source, axis=-1) for values in sides))

    edges = np.sort(np.concatenate([bases, contact], axis=-1), axis=-1)
    cut = Beds(**{name: spliced(name) for name in vars(upper)})
    return replace(cut, thickness=np.diff(edges, axis=-1, prepend=0))


def stack_beds(runs: Sequence[Beds]) -> dict[str, Array]:
    """Each array of the runs, top down."""
    leading = np.broadcast_shapes(*(np.shape(v)[:-1] for run in runs for v in vars(run).values()))
    return {
        name: np.concatenate(
            [np.broadcast_to(getattr(run, name), (*leading, run.thickness.shape[-1])) for run in runs],
            axis=-1,
        )
        for name in vars(runs[0])
    }
