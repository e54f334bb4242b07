"""The one earth type: layered columns at map positions, with a target, for a batch of cases."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock import Material
from studymodels.rock._materials import VtiMaterial, is_unstable

_LOG_INTERFACE_M = 10.0


@dataclass(frozen=True, eq=False)
class Earth:
    """Layered columns at map positions, with a target, for a batch of cases.

    One column is a 1-D earth, a row of them a line, and a grid a volume. The first layer reaches from the
    datum (depth 0, time 0) to its base, and does not reflect at its top. The last is a half-space.
    `layered_earth` is the easy way to build one.

    Parameters
    ----------
    vp, vs : ndarray, shape (case, column, layer)
        Velocities in m/s; in anisotropic rock, the vertical ones. Water has `vs` 0. All layer arrays
        broadcast.
    rho : ndarray, shape (case, column, layer)
        Density in kg/m³.
    thickness : ndarray, shape (case, column, layer)
        In metres, and 0 for the half-space. Any other layer of thickness 0 is absent: it pinches out there
        and reflects nothing.
    target : int
        The index of the target's first layer, whose top is analysed. At least 1.
    target_end : int
        The index of the first layer under the target, or the number of layers if the target is the
        half-space.
    x : ndarray, shape (column,)
        The map position of each column, in metres.
    y : ndarray, shape (column,), optional
        None for a column or a line. On a grid, x varies fastest.
    names : tuple of str
        A name for each layer; empty where the layers are samples of a log.
    properties : mapping of str to ndarray
        Further layer arrays, such as `porosity`.
    epsilon, delta : ndarray, shape (case, column, layer), optional
        Thomsen's ε and δ. Both become None if all layers are isotropic.

    Raises
    ------
    ValueError
        If the target is not among the layers. Unphysical values raise nothing; `faults` reports them.
    """

    vp: Array
    vs: Array
    rho: Array
    thickness: Array
    target: int
    target_end: int
    x: Array = field(default_factory=lambda: np.zeros(1))
    y: Array | None = None
    names: tuple[str, ...] = ()
    properties: Mapping[str, Array] = field(default_factory=dict)
    epsilon: Array | None = None
    delta: Array | None = None

    def __post_init__(self) -> None:
        arrays = {name: np.asarray(getattr(self, name), float) for name in ("vp", "vs", "rho", "thickness")}
        thomsen = {"epsilon": self.epsilon, "delta": self.delta}
        is_anisotropic = any(values is not None and np.any(values) for values in thomsen.values())
        for name, values in thomsen.items():
            object.__setattr__(self, name, None)
            if is_anisotropic:
                arrays[name] = np.asarray(0.0 if values is None else values, float)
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

    @property
    def thomsen(self) -> tuple[Array, Array] | None:
        """ε and δ; None if all layers are isotropic."""
        return None if self.epsilon is None or self.delta is None else (self.epsilon, self.delta)

    @cached_property
    def top_depth(self) -> Array:
        """The depth in metres of the top of each layer, by (case, column, layer)."""
        return _sum_above(self.thickness)

    @cached_property
    def top_time(self) -> Array:
        """The vertical two-way time in seconds of the top of each layer, by (case, column, layer)."""
        return _sum_above(2 * self.thickness / self.vp)

    @property
    def target_thickness(self) -> Array:
        """The gross thickness of the target in metres, by (case, column)."""
        return self.thickness[..., self.target : self.target_end].sum(axis=-1)

    @property
    def target_duration(self) -> Array:
        """The two-way time across the target in seconds, by (case, column)."""
        inside = np.s_[..., self.target : self.target_end]
        return (2 * self.thickness[inside] / self.vp[inside]).sum(axis=-1)

    @cached_property
    def present(self) -> Array:
        """Whether each layer exists in each column."""
        present = self.thickness > 0
        present[..., [0, -1]] = True
        return present

    def top_interface(self) -> tuple[Material, Material]:
        """The rocks on the two sides of the top of the target.

        Two samples of a log say little, so there each rock is the mean over the 10 m on its side.

        Returns
        -------
        upper, lower : Material
            With fields of shape (case, column).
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
        """The same earth at some of its columns.

        Parameters
        ----------
        index : slice or sequence of int
            The columns to keep.

        Returns
        -------
        Earth
            With the same cases, layers and target.
        """
        y = None if self.y is None else self.y[index]
        return self._rearranged(lambda values: values[:, index], x=self.x[index], y=y)

    def _rearranged(self, change: Callable[[Array], Array], **fields: Any) -> "Earth":
        """With `change` applied to every layer array that `fields` does not replace."""
        names = "vp", "vs", "rho", "thickness", *(("epsilon", "delta") if self.thomsen else ())
        changed: dict[str, Any] = {name: change(getattr(self, name)) for name in names if name not in fields}
        changed["properties"] = {name: change(values) for name, values in self.properties.items()}
        return replace(self, **changed | fields)

    def faults(self) -> dict[str, Array]:
        """Find the cases that are unphysical.

        Returns
        -------
        dict of str to ndarray of bool, shape (case,)
            For each way in which an earth can be unphysical, in words, whether each case is.
        """
        return {reason: np.asarray(wrong.any(axis=(1, 2))) for reason, wrong in self._faulty_layers().items()}

    def _faulty_layers(self) -> dict[str, Array]:
        faults = {
            "the rock or fluid model has no solution": ~np.isfinite(self.vp + self.vs + self.rho),
            "a velocity or density is not positive": (self.vp <= 0) | (self.vs < 0) | (self.rho <= 0),
            "Vs is too high for Vp (the bulk modulus is negative)": self.vs > np.sqrt(0.75) * self.vp,
            "a thickness is negative or undefined": ~(self.thickness >= 0),
        }
        if self.thomsen:
            with np.errstate(divide="ignore", invalid="ignore"):
                unstable = is_unstable(self.vs / self.vp, *self.thomsen)
            faults["epsilon and delta make the rock unstable at its Vs/Vp"] = unstable
        return faults

    def _mean_rock(self, layers: Array) -> Material:
        arrays = self.vp, self.vs, self.rho, *(self.thomsen or ())
        vp, vs, rho, *thomsen = (values.mean(axis=-1, where=layers) for values in arrays)
        rock = Material.from_velocities(vp, vs, rho)
        return rock.with_anisotropy(*thomsen) if thomsen else rock


def with_uniform_target(earth: Earth, rock: Material) -> Earth:
    """The same layers, with one rock, by case or by (case, column), in all those of the target."""
    layer = np.arange(earth.shape[2])
    return with_rock_in(earth, (layer >= earth.target) & (layer < earth.target_end), rock)


def with_rock_in(earth: Earth, inside: Array, rock: Material) -> Earth:
    """The same, in the layers that `inside` marks."""
    old = {"vp": earth.vp, "vs": earth.vs, "rho": earth.rho}
    old |= dict(zip(("epsilon", "delta"), earth.thomsen or (np.zeros(1),) * 2, strict=True))
    new: dict[str, Any] = {
        name: np.where(inside, per_case(getattr(rock, name))[..., None], values)
        for name, values in old.items()
    }
    return replace(earth, **new)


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
    """Build an earth from its rocks and their thicknesses.

    Each field of a rock, and each thickness, is a number or an array of shape (case,) or (case, column).

    Parameters
    ----------
    rocks : sequence of Material
        From the top down. The last is a half-space.
    thicknesses : sequence of float or ndarray
        In metres, of all the layers but the last. The first is the depth of the first interface.
    names : sequence of str
        A name for each layer.
    target : int
        The index of the layer whose top is analysed. At least 1.
    target_end : int, optional
        The index of the first layer under the target. By default the target is one layer.
    x : ndarray, shape (column,), optional
        The positions of the columns in metres. By default there is one, at 0.

    Returns
    -------
    Earth
        With all the values broadcast to (case, column, layer).

    Examples
    --------
    >>> from studymodels.earth import layered_earth
    >>> from studymodels.rock import Material
    >>> shale = Material.from_velocities(2500, 1200, 2300)
    >>> sand = Material.from_velocities(3000, 1700, 2200)
    >>> earth = layered_earth([shale, sand, shale], [2000, 30], ["seal", "sand", "base"], target=1)
    >>> earth.top_time[0, 0].round(3).tolist()
    [0.0, 1.6, 1.62]
    """
    # A rock that fills several layers is converted to velocities once.
    velocities = {id(rock): rock for rock in rocks}
    vp = {key: rock.vp for key, rock in velocities.items()}
    vs = {key: rock.vs for key, rock in velocities.items()}
    is_anisotropic = any(isinstance(rock, VtiMaterial) for rock in rocks)
    return Earth(
        vp=stack_layers([vp[id(rock)] for rock in rocks]),
        vs=stack_layers([vs[id(rock)] for rock in rocks]),
        rho=stack_layers([rock.rho for rock in rocks]),
        thickness=stack_layers([*thicknesses, 0.0]),
        target=target,
        target_end=target + 1 if target_end is None else target_end,
        x=np.zeros(1) if x is None else x,
        names=tuple(names),
        epsilon=stack_layers([rock.epsilon for rock in rocks]) if is_anisotropic else None,
        delta=stack_layers([rock.delta for rock in rocks]) if is_anisotropic else None,
    )
