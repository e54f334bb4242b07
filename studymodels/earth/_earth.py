"""The one earth type: layered columns at map positions, with a target, for a batch of cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock import Material

_LOG_INTERFACE_M = 10.0


@dataclass(frozen=True, eq=False)
class Earth:
    """Layer arrays are by (case, column, layer), in SI units. One column is 1-D, a row 2-D, a grid 3-D.

    The first layer reaches from the datum (depth 0, time 0) to its base, and does not reflect at its top. The
    last is a half-space, whose thickness is 0. Any other layer of thickness 0 is absent: it pinches out there
    and reflects nothing. Water has `vs` 0.
    """

    vp: Array
    vs: Array
    rho: Array
    thickness: Array
    target: int
    """Index of the target's first layer, whose top is analysed."""
    target_end: int
    """Index of the first layer under the target; the number of layers if the target is the half-space."""
    x: Array = field(default_factory=lambda: np.zeros(1))
    """Map position of each column."""
    y: Array | None = None
    """None for a column or a line. On a grid, x varies fastest."""
    names: tuple[str, ...] = ()
    """A name for each layer; empty where the layers are samples of a log."""
    properties: Mapping[str, Array] = field(default_factory=dict)
    """Further layer arrays, such as `porosity`."""

    def __post_init__(self) -> None:
        arrays = {name: np.asarray(getattr(self, name), float) for name in ("vp", "vs", "rho", "thickness")}
        shapes = [np.shape(array) for array in (*arrays.values(), *self.properties.values())]
        shape = np.broadcast_shapes((1, len(self.x), 1), *shapes)
        if len(shape) != 3 or not 0 < self.target < self.target_end <= shape[2]:
            raise ValueError(
                f"layers {self.target} to {self.target_end} are no target in an earth of {shape}"
            )
        for name, array in arrays.items():
            object.__setattr__(self, name, np.broadcast_to(array, shape))
        properties = {name: np.broadcast_to(array, shape) for name, array in self.properties.items()}
        object.__setattr__(self, "properties", properties)

    @property
    def shape(self) -> tuple[int, ...]:
        """The numbers of cases, columns and layers."""
        return self.vp.shape

    @cached_property
    def top_depth(self) -> Array:
        """Depth of the top of each layer."""
        return _sum_above(self.thickness)

    @cached_property
    def top_time(self) -> Array:
        """Vertical two-way time of the top of each layer."""
        return _sum_above(2 * self.thickness / self.vp)

    @property
    def target_thickness(self) -> Array:
        """Gross thickness of the target, by case and column."""
        return self.thickness[..., self.target : self.target_end].sum(axis=-1)

    @property
    def target_duration(self) -> Array:
        """Two-way time across the target, by case and column."""
        inside = np.s_[..., self.target : self.target_end]
        return (2 * self.thickness[inside] / self.vp[inside]).sum(axis=-1)

    @cached_property
    def present(self) -> Array:
        """Whether each layer exists in each column."""
        present = self.thickness > 0
        present[..., [0, -1]] = True
        return present

    def top_interface(self) -> tuple[Material, Material]:
        """The rocks above and below the top of the target, by case and column.

        Two samples of a log say little, so there each is the mean over the 10 m on its side.
        """
        above = self.target - 1 - self.present[..., self.target - 1 :: -1].argmax(axis=-1)
        below = self.target + self.present[..., self.target :].argmax(axis=-1)
        layer = np.arange(self.shape[2])
        upper, lower = layer == above[..., None], layer == below[..., None]
        if not self.names:
            near = np.abs(self.top_depth - self.top_depth[..., self.target, None]) <= _LOG_INTERFACE_M
            upper |= near & (layer < self.target)
            lower |= near & (layer >= self.target) & (layer < self.target_end)
        return self._mean_rock(upper), self._mean_rock(lower)

    def columns(self, index: slice | Sequence[int] | Array) -> "Earth":
        """The same earth at some of its columns."""
        return replace(
            self,
            vp=self.vp[:, index],
            vs=self.vs[:, index],
            rho=self.rho[:, index],
            thickness=self.thickness[:, index],
            x=self.x[index],
            y=None if self.y is None else self.y[index],
            properties={name: values[:, index] for name, values in self.properties.items()},
        )

    def faults(self) -> dict[str, Array]:
        """For each way in which an earth can be unphysical, whether each case is."""
        return {reason: np.asarray(wrong.any(axis=(1, 2))) for reason, wrong in self._faulty_layers().items()}

    def _faulty_layers(self) -> dict[str, Array]:
        return {
            "the rock or fluid model has no solution": ~np.isfinite(self.vp + self.vs + self.rho),
            "a velocity or density is not positive": (self.vp <= 0) | (self.vs < 0) | (self.rho <= 0),
            "Vs is too high for Vp (the bulk modulus is negative)": self.vs > np.sqrt(0.75) * self.vp,
            "a thickness is negative or undefined": ~(self.thickness >= 0),
        }

    def _mean_rock(self, layers: Array) -> Material:
        return Material.from_velocities(
            *(v.mean(axis=-1, where=layers) for v in (self.vp, self.vs, self.rho))
        )


def _sum_above(values: Array) -> Array:
    sums = np.zeros(values.shape)
    np.cumsum(values[..., :-1], axis=-1, out=sums[..., 1:])
    return sums


def per_case(values: Values) -> Array:
    """Give a number or an array over cases the axes (case, column). One that has both axes is left alone."""
    array = np.asarray(values, float)
    return array if array.ndim == 2 else array.reshape(-1, 1)


def stack_layers(values: Sequence[Values]) -> Array:
    """One layer array from a value for each layer: a number, or an array by case or by (case, column)."""
    return np.stack(np.broadcast_arrays(*(per_case(value) for value in values)), axis=-1)


def layered_earth(
    rocks: Sequence[Material],
    thicknesses: Sequence[Values],
    names: Sequence[str],
    target: int,
    target_end: int | None = None,
    x: Array | None = None,
) -> Earth:
    """An earth from its rocks, top down, and the thickness of all but the last.

    Values are numbers, or arrays by case or by (case, column). The target is one layer unless `target_end`
    is given.
    """
    # A rock that fills several layers is converted to velocities once.
    velocities = {id(rock): rock for rock in rocks}
    vp = {key: rock.vp for key, rock in velocities.items()}
    vs = {key: rock.vs for key, rock in velocities.items()}
    return Earth(
        vp=stack_layers([vp[id(rock)] for rock in rocks]),
        vs=stack_layers([vs[id(rock)] for rock in rocks]),
        rho=stack_layers([rock.rho for rock in rocks]),
        thickness=stack_layers([*thicknesses, 0.0]),
        target=target,
        target_end=target + 1 if target_end is None else target_end,
        x=np.zeros(1) if x is None else x,
        names=tuple(names),
    )
