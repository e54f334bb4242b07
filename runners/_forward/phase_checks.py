"""The pore fluids of a run: their table, and what is said of one that is out of its model's range.

A phase that the earth does not hold is never a cause to refuse or to warn.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from runners._folder.recorder import Recorder
from runners._models.base import Model
from runners._scenario.conditions import Scenarios
from runners._scenario.fluids import FixedPhase, FixedPhases, OwnPhase, OwnPhases, Phases, PhaseSet
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._settings.keys import with_values
from runners._settings.units import G_CC, GPA
from studymodels._arrays import Array
from studymodels.rock import Fluid
from studymodels.rock._ranges import Breach

_SAMPLES = 1024
_TYPICAL = {"brine": (2.6, 1.0), "oil": (1.2, 0.8), "gas": (0.05, 0.15)}


class _Crossing(NamedTuple):
    phases: Phases
    phase: str
    breach: Breach
    owner: str | None = None
    """The scenario, if these phases are its own."""

    @property
    def sentence(self) -> str:
        whose, keys = (f"With fluids.{self.owner}: ", f"fluids.{self.owner} and ") if self.owner else ("", "")
        return (
            f"{whose}{self.phases.describe(self.phase)}, {self.breach.reason}.{self.phases.hint(self.phase)} "
            f"Check the keys under {keys}phases, or give measured values with phases=fixed"
        )


def check_phases(model: Model, scenarios: Scenarios) -> None:
    for crossing in _crossings(model, scenarios, scenarios.fluids, fatal=True):
        raise InputError(crossing.sentence)


def phase_faults(model: Model, scenarios: Scenarios, fluid: str, *, fatal: bool = True) -> dict[str, Array]:
    """The cases of a batch in which a phase does not exist, or else is doubtful, by reason."""
    faults: dict[str, Array] = {}
    for breach in (crossing.breach for crossing in _crossings(model, scenarios, [fluid], fatal=fatal)):
        faults[breach.reason] = faults.get(breach.reason, False) | np.ravel(breach.where)
    return faults


def record_phases(model: Model, scenarios: Scenarios, run: Recorder) -> None:
    if run.is_sample:
        return
    shared = _in_pores(model, scenarios.phases)
    has_co2 = any(scenario.sco2 for scenario in scenarios.fluids.values())
    for phase, fluid in _built(shared, has_co2).items():
        run.table("phases", _row(shared, phase, fluid))
    for name, scenario in scenarios.fluids.items():
        if scenario.has_own_phases:
            own = scenario.own_phases(shared)
            for phase, fluid in _built(own, bool(scenario.sco2)).items():
                if phase in scenario.held:
                    run.table("scenario_phases", {"fluid": name} | _row(own, phase, fluid))
    for crossing in _crossings(model, scenarios, scenarios.fluids, fatal=False):
        run.warn(f"{crossing.sentence}.")


def _built(phases: Phases, with_co2: bool) -> dict[str, Fluid]:
    return phases.build()._asdict() | ({"co2": phases.build_co2()} if with_co2 else {})


def _row(phases: Phases, phase: str, fluid: Fluid) -> dict[str, str | float]:
    values = (*phases.conditions(), fluid.k / GPA, fluid.rho / G_CC)
    columns = zip(("temperature_c", "pressure_mpa", "k_gpa", "rho_g_cc"), values, strict=True)
    return {"phase": phase, **{name: float(np.squeeze(value)) for name, value in columns}}


def warn_of_sampled_phases(
    model: Model, scenarios: Scenarios, factors: Collection[Factor], run: Recorder
) -> None:
    """Of limits that only the factors' ranges cross. A sample past a fatal one fails, and is counted then."""
    fields = type(scenarios.phases).model_fields
    varied = [
        factor
        for factor in factors
        if factor.key.rpartition("phases.")[2] in fields or factor.key.endswith(".pore_pressure_change_mpa")
    ]
    if not varied:
        return
    from scipy.stats import qmc

    shares = qmc.Sobol(len(varied), scramble=False).random(_SAMPLES).T + 0.5 / _SAMPLES
    phases, fluids = scenarios.phases, dict(scenarios.fluids)
    for factor, row in zip(varied, shares, strict=True):
        values, (section, key) = np.asarray(factor.quantile(row), float), factor.key.split(".", 1)
        if section == "phases":
            phases = with_values(phases, {key: values})
        else:
            fluid, key = key.split(".", 1)
            fluids[fluid] = with_values(fluids[fluid], {key: values})
    for crossing in _crossings(model, replace(scenarios, phases=phases, fluids=fluids), fluids, fatal=False):
        if (share := float(np.mean(crossing.breach.where))) < 1:
            keys = ", ".join(factor.key for factor in varied)
            run.warn(
                f"In {100 * share:.2g}% of the samples, {crossing.breach.reason}. Narrow the range of {keys}."
            )


def _in_pores(model: Model, phases: Phases) -> Phases:
    with np.errstate(all="ignore"):
        return model._pore_phases(phases)


def _crossings(
    model: Model, scenarios: Scenarios, fluids: Collection[str], *, fatal: bool
) -> Iterator[_Crossing]:
    def crossed(limits: list[Breach]) -> list[Breach]:
        return [breach for breach in limits if breach.is_fatal == fatal and np.any(breach.where)]

    shared = _in_pores(model, scenarios.phases)
    for phase, limits in shared.breaches().items():
        if crossed(limits) and any(_holds(model, scenarios, fluid, phase) for fluid in fluids):
            yield from (_Crossing(shared, phase, breach) for breach in crossed(limits))
    for fluid in fluids:
        scenario = scenarios.fluids[fluid]
        own, owner = scenario.own_phases(shared), fluid if scenario.has_own_phases else None
        by_phase = (own.breaches() if owner else {}) | {"co2": own.co2_breaches() if scenario.has_co2 else []}
        for phase in scenario.held:
            yield from (_Crossing(own, phase, breach, owner) for breach in crossed(by_phase.get(phase, [])))


def _holds(model: Model, scenarios: Scenarios, fluid: str, phase: str) -> bool:
    """Whether the earth changes with the shared phase. So it is found in any model, a well's own too."""
    scenario = scenarios.fluids[fluid]
    if scenario.has_own_phases:
        apart = {name: OwnPhase(k_gpa=k, rho_g_cc=rho) for name, (k, rho) in _TYPICAL.items()}
        scenario = scenario.model_copy(update={"phases": OwnPhases.model_validate(apart)})

    def velocities(scale: float) -> Array:
        phases = {
            name: FixedPhase(
                k_gpa=_TYPICAL[name][0] * (scale if name == phase else 1), rho_g_cc=_TYPICAL[name][1]
            )
            for name in PhaseSet._fields
        }
        fixed = replace(scenarios, fluids={fluid: scenario}, phases=FixedPhases(name="fixed", **phases))
        with np.errstate(all="ignore"):
            return model.reference_earth(fixed[fluid]).vp

    return not np.array_equal(velocities(1), velocities(0.9), equal_nan=True)
