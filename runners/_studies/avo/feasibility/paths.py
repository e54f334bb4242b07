"""Pressure alone and saturation alone, changed step by step from the first survey."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from runners._forward.operator import AvoOperator
from runners._forward.phase_checks import phase_faults
from runners._forward.simulation import Simulation
from runners._scenario.fluids import SATURATIONS, Scenario
from runners._studies.avo.survey_changes import changes
from runners._studies.feasibility_settings import TimeLapse
from studymodels._arrays import Array
from studymodels.earth import Earth

# The first percent of gas does most of what gas can, so the steps start very small.
_SHARES = np.r_[0, np.geomspace(1e-4, 0.08, 12), np.linspace(0.1, 1, 19)]
_REFINING_STEPS = 12
_PRESSURE = "pore_pressure_change_mpa"


@dataclass(frozen=True)
class Path:
    name: str
    fluid: str
    """The scenario that it leads towards, or the baseline."""
    phase: str
    """The one whose saturation grows most; empty for pressure."""
    start: Scenario
    reach: Mapping[str, float]
    """By key of the scenario, its change at the end of the path."""

    def at(self, shares: Array) -> Scenario:
        moved = {key: getattr(self.start, key) + shares * change for key, change in self.reach.items()}
        return self.start.model_copy(update=moved)

    def place(self, shares: Array) -> dict[str, str | Array]:
        """Its columns in a table. The change of saturation is the share of the pores whose fluid changed."""
        moved = [change for key, change in self.reach.items() if key != _PRESSURE]
        return {
            "path": self.name,
            "fluid": self.fluid,
            "phase": self.phase,
            "saturation_change": shares * (sum(map(abs, moved)) + abs(sum(moved))) / 2,
            "pressure_change_mpa": shares * self.reach.get(_PRESSURE, 0.0),
        }


def paths_from(baseline: str, simulation: Simulation, pressure_range_mpa: float) -> Iterator[Path]:
    fluids, first = simulation.scenarios.fluids, simulation.scenarios.fluids[baseline]
    found: list[Path] = []
    for fluid, later in fluids.items():
        path = _saturation_path(fluid, first, later)
        if path and all((path.start, path.reach) != (other.start, other.reach) for other in found):
            found.append(path)
    if not found and (flood := _saturation_path(baseline, first, Scenario(mixing=first.mixing))):
        found.append(replace(flood, start=first))
    yield from found
    if simulation.model._takes_any_scenario:
        steps = [later.pore_pressure_change_mpa - first.pore_pressure_change_mpa for later in fluids.values()]
        yield Path("pressure fall", baseline, "", first, {_PRESSURE: min(*steps, -pressure_range_mpa)})
        yield Path("pressure rise", baseline, "", first, {_PRESSURE: max(*steps, pressure_range_mpa)})


def _saturation_path(fluid: str, first: Scenario, later: Scenario) -> Path | None:
    """With the later scenario's phases and mixing, at the first one's pressure."""
    reach = {key: getattr(later, key) - getattr(first, key) for key in SATURATIONS.values()}
    if not any(reach.values()):
        return None
    gains = {"brine": -sum(reach.values()), **{phase: reach[key] for phase, key in SATURATIONS.items()}}
    start = later.model_copy(update={key: getattr(first, key) for key in (*reach, _PRESSURE)})
    return Path("saturation", fluid, max(gains, key=gains.__getitem__), start, reach)


@dataclass(frozen=True)
class Walker:
    simulation: Simulation
    operator: AvoOperator
    settings: TimeLapse

    def walk(self, path: Path) -> tuple[Array, dict[str, Array]]:
        """The shares of the way at which the rock and its phases are sound, and the changes there."""
        found = self._changes(path, _SHARES)
        scenarios = replace(self.simulation.scenarios, fluids={path.fluid: path.at(_SHARES)})
        sound = np.isfinite(found["nrms_pct"] + found["gradient_change"])
        for doubtful in phase_faults(self.simulation.model, scenarios, path.fluid, fatal=False).values():
            # A doubt that the first survey has already is warned of, and is no reason to stop.
            sound &= ~doubtful | doubtful[0] | (not path.name.startswith("pressure"))
        kept = np.logical_and.accumulate(sound)
        return _SHARES[kept], {name: values[kept] for name, values in found.items()}

    def first_seen(self, path: Path, shares: Array, nrms_pct: Array) -> float:
        """The share of the way at which the NRMS reaches the survey's; NaN if it never does."""
        level = self.settings.repeatability_pct
        if not np.any(nrms_pct >= level):
            return np.nan
        past = int(np.argmax(nrms_pct >= level))
        shares = np.linspace(shares[past - 1], shares[past], _REFINING_STEPS)
        finer = self._changes(path, shares)["survey_nrms_pct"]
        return float(np.interp(level, np.maximum.accumulate(finer), shares))

    def _changes(self, path: Path, shares: Array) -> dict[str, Array]:
        with np.errstate(all="ignore"):
            found = changes(
                self.operator, self._earth(path.start), self._earth(path.at(shares)), self.settings
            )
        return {name: np.broadcast_to(values, shares.shape) for name, values in found.items()}

    def _earth(self, scenario: Scenario) -> Earth:
        scenarios = self.simulation.scenarios
        return self.simulation.model.reference_earth(scenarios[scenarios.baseline].with_scenario(scenario))
