"""One rock that stands for a model's reservoir: its moduli, and its rock-physics template."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from runners._folder.recorder import Recorder
from runners._scenario.conditions import Conditions, Scenarios
from runners._scenario.fluids import SATURATIONS
from runners._settings.units import G_CC, GPA
from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.rock import Material
from studymodels.wells._zone import moved_modulus

_POROSITY_STEP, _MOST_POROSITIES = 0.05, 5
# A few percent of gas makes most of the change, so the path is sampled closely there.
_ALONG_A_PATH = np.linspace(0, 1, 21) ** 3


@dataclass(frozen=True)
class Reservoir:
    mineral: Material
    dry: Material
    porosity: float
    frame: Callable[[Array], Material] | None = None
    """The dry rock at other porosities, if it comes from a model."""
    highest_porosity: float = 0.7

    def dry_at(self, porosity: Array) -> Material:
        """With no model, the pore space keeps its stiffness, as for `porosity_scale`."""
        if self.frame:
            return self.frame(porosity)
        pairs = (self.dry.k, self.mineral.k), (self.dry.g, self.mineral.g)
        k, g = (moved_modulus(dry, solid, solid, porosity / self.porosity) for dry, solid in pairs)
        return Material(k, g, self.dry.rho - (porosity - self.porosity) * self.mineral.rho)


def median_reservoir(mineral: Material, dry: Material, porosity: Values, kept: Array) -> Reservoir | None:
    """Of the samples of a log."""
    if not kept.any():
        return None

    def median(values: Values) -> float:
        return float(np.median(np.broadcast_to(values, kept.shape)[kept]))

    solid, frame = (Material(median(part.k), median(part.g), median(part.rho)) for part in (mineral, dry))
    return Reservoir(solid, frame, median(porosity))


def record_reservoir(
    reservoir_of: Callable[[Conditions], Reservoir | None], scenarios: Scenarios, run: Recorder
) -> None:
    if run.is_sample:
        return
    for fluid, conditions in scenarios.items():
        if (reservoir := reservoir_of(conditions)) is None:
            return
        pores = conditions.fluid
        parts = {
            "mineral": reservoir.mineral,
            "dry frame": reservoir.dry,
            "pore fluid": Material(pores.k, 0.0, pores.rho),
            "saturated": rock.saturate(reservoir.dry, reservoir.mineral, pores, reservoir.porosity),
        }
        for name, part in parts.items():
            values = {"k_gpa": part.k / GPA, "g_gpa": part.g / GPA, "rho_g_cc": part.rho / G_CC}
            values |= {"vp_m_s": part.vp, "vs_m_s": part.vs}
            porosity = reservoir.porosity if name in ("dry frame", "saturated") else np.nan
            own = {column: float(np.squeeze(value)) for column, value in values.items()}
            run.table("rocks", {"fluid": fluid, "rock": name, "porosity": porosity, **own})
        _record_template(reservoir, fluid, conditions, run)


def _record_template(reservoir: Reservoir, fluid: str, conditions: Conditions, run: Recorder) -> None:
    """The rock at its own porosity and at round ones, from brine to the scenario's fluid."""
    rounded = np.arange(_POROSITY_STEP, reservoir.highest_porosity, _POROSITY_STEP)
    distance = np.abs(rounded - reservoir.porosity)
    nearest = [rounded[i] for i in distance.argsort() if distance[i] > _POROSITY_STEP / 4]
    porosity = np.sort([reservoir.porosity, *nearest[: _MOST_POROSITIES - 1]])
    scenario = conditions.scenario
    share = np.ones((1, 1)) if scenario.is_brine else _ALONG_A_PATH[:, None]
    partly = {key: share * getattr(scenario, key) for key in SATURATIONS.values()}
    pores = conditions.with_scenario(scenario.model_copy(update=partly)).fluid
    with np.errstate(all="ignore"):
        filled = rock.saturate(reservoir.dry_at(porosity), reservoir.mineral, pores, porosity)
    columns = {
        "porosity": porosity,
        "sw": 1 - share * scenario.saturation,
        "zp_m_s_g_cc": filled.vp * filled.rho / G_CC,
        "vp_vs": filled.vp / filled.vs,
    }
    grids = (np.ravel(grid, "F") for grid in np.broadcast_arrays(*columns.values()))
    run.table("rock_template", {"fluid": fluid, **dict(zip(columns, grids, strict=True))})
