"""Any earth as a line with horizons and wells on it, for the studies that need those."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from runners._wells.conditioner import brine_porosity
from runners._wells.loaded import LoadedWell, TargetMarks
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.earth import Earth
from studymodels.rock import QUARTZ

_LINE_COLUMNS, _LINE_SPACING_M = 41, 25.0
_LOG_STEP_M = 0.25
_LOG_NOISE = 0.01
# Where the rock around the target is uniform, a well logs this much of it on each side.
_LOGGED_MARGIN_M = 250.0


@dataclass(frozen=True)
class Drilling:
    """Where a model's pseudo-wells stand, and what an interpreter would take from them."""

    columns: Mapping[str, int]
    """By the name of each well."""
    log_noise: float
    """The relative error of each sample."""
    framework: tuple[str, ...]
    """The horizons along which logs are carried between wells."""
    target: TargetMarks
    noise_stream: Stream = Stream.LOG_NOISE

    @classmethod
    def at(cls, column: int, earth: Earth, log_noise: float = _LOG_NOISE) -> "Drilling":
        """One well. Exact horizons on both sides of a thin bed would draw it into a starting model,
        whatever the seismic resolves, so logs follow only the top, and only where it is not flat."""
        is_flat = np.ptp(earth.top_time[0, :, earth.target]) < 1e-9
        return cls({"W1": column}, log_noise, () if is_flat else ("top",), TargetMarks(["top", "base"]))


def as_line(earth: Earth) -> Earth:
    """A single column repeated along a short line; any other earth as it is."""
    if earth.shape[1] > 1:
        return earth
    return replace(earth.columns([0] * _LINE_COLUMNS), x=_LINE_SPACING_M * np.arange(_LINE_COLUMNS))


def is_uniform(earth: Earth) -> bool:
    """Whether every column is the same."""
    return all(np.all(values == values[:, :1]) for values in (earth.thickness, earth.vp))


def with_rock_properties(earth: Earth, known: Mapping[str, Array]) -> Earth:
    """With `pay`, and with `porosity` from the density where the model knows none, as for a real well."""
    layer = np.arange(earth.shape[2])
    pay = (layer >= earth.target) & (layer < earth.target_end)
    porosity = known.get("porosity", np.full(earth.shape, np.nan))
    if np.isnan(porosity).any():
        porosity = np.where(np.isnan(porosity), brine_porosity(earth.rho, QUARTZ.rho), porosity)
    return replace(earth, properties={"pay": pay * 1.0, **known, "porosity": porosity})


def horizon_times(earth: Earth) -> dict[str, Array]:
    """Two-way times by column of the top of the target and, unless it is the half-space, of its base."""
    layers = {"top": earth.target, "base": earth.target_end}
    return {name: earth.top_time[0, :, layer] for name, layer in layers.items() if layer < earth.shape[2]}


def logged_times(earth: Earth) -> tuple[float, float]:
    """The two-way times that hold the target, and that a well in any column would log."""
    first, last = (_times_at(earth, depth) for depth in _logged_depths(earth))
    horizons = np.array(list(horizon_times(earth).values()))
    return float(min(first.max(), horizons.min())), float(max(last.min(), horizons.max()))


def pseudo_wells(earth: Earth, drilling: Drilling, seed: int) -> list[LoadedWell]:
    """Vertical wells with exact times. Each is placed by the CDP number of its column."""
    return [
        replace(
            _pseudo_well(
                name,
                earth.columns([column]),
                drilling.log_noise,
                random_stream(seed, drilling.noise_stream, number),
            ),
            cdp=column + 1,
        )
        for number, (name, column) in enumerate(drilling.columns.items())
    ]


def _pseudo_well(name: str, column: Earth, noise: float, rng: np.random.Generator) -> LoadedWell:
    tops = column.top_depth[0, 0]
    first, last = (depth.item() for depth in _logged_depths(column))
    depth = np.arange(first + _LOG_STEP_M / 2, last, _LOG_STEP_M)
    layer = np.searchsorted(tops, depth, side="right") - 1

    def logged(values: Array) -> Array:
        return values[0, 0, layer] * np.exp(noise * rng.standard_normal(len(depth)))

    vp, vs, rho = logged(column.vp), logged(column.vs), logged(column.rho)
    curves = {"porosity": logged(column.properties["porosity"]).clip(0, 1)}
    if "saturation" in column.properties:
        curves["sw"] = logged(1 - column.properties["saturation"]).clip(0, 1)
    return LoadedWell(
        name,
        depth,
        column.top_time[0, 0, layer] + 2 * (depth - tops[layer]) / column.vp[0, 0, layer],
        vp,
        vs,
        rho,
        curves=curves,
        tops={"top": float(tops[column.target]), "base": float(np.r_[tops, last][column.target_end])},
        x=float(column.x[0]),
        y=None if column.y is None else float(column.y[0]),
    )


def _logged_depths(earth: Earth) -> tuple[Array, Array]:
    """By column. Layers that stand for the samples of a log are logged from the first to the last."""
    tops = earth.top_depth[0]
    under_water = int(np.all(earth.vs[..., 0] == 0))
    if not earth.names:
        return tops[:, 1 + under_water], tops[:, -1]
    base = tops[:, min(earth.target_end, earth.shape[2] - 1)]
    return np.maximum(tops[:, earth.target] - _LOGGED_MARGIN_M, tops[:, under_water]), base + _LOGGED_MARGIN_M


def _times_at(earth: Earth, depth: Array) -> Array:
    """By column."""
    columns, layer = np.arange(earth.shape[1]), (earth.top_depth[0] <= depth[:, None]).sum(axis=1) - 1
    time, top, vp = (values[0, columns, layer] for values in (earth.top_time, earth.top_depth, earth.vp))
    return time + 2 * (depth - top) / vp
