"""The pore fluids of a run: their table, and what is said of one that is out of its model's range.

A phase that the earth does not hold is never a cause to refuse or to warn.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._models.base import Model
from runners._scenario.conditions import Scenarios
from runners._scenario.fluids import FixedPhase, FixedPhases, Phases, PhaseSet
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._settings.units import G_CC, GPA
from studymodels._arrays import Array
from studymodels.rock._ranges import Breach

_SAMPLES = 1024
_TYPICAL = {"brine": (2.6, 1.0), "oil": (1.2, 0.8), "gas": (0.05, 0.15)}
_CURE = "Check the keys under phases, or give measured values with phases=fixed"


def check_phases(model: Model, scenarios: Scenarios) -> None:
    phases = _in_pores(model, scenarios.phases)
    for phase, breach in _breaches(model, scenarios, phases, scenarios.fluids, fatal=True):
        raise InputError(f"{phases.describe(phase)}, {breach.reason}. {_CURE}")


def phase_faults(model: Model, scenarios: Scenarios, fluid: str) -> dict[str, Array]:
    """The cases of a batch in which a phase does not exist, by reason."""
    found = _breaches(model, scenarios, _in_pores(model, scenarios.phases), [fluid], fatal=True)
    return {breach.reason: np.ravel(breach.where) for _, breach in found}


def record_phases(model: Model, scenarios: Scenarios, run: Recorder) -> None:
    if run.is_sample:
        return
    phases = _in_pores(model, scenarios.phases)
    for phase, fluid in phases.build()._asdict().items():
        values = (*phases.conditions(), fluid.k / GPA, fluid.rho / G_CC)
        columns = zip(("temperature_c", "pressure_mpa", "k_gpa", "rho_g_cc"), values, strict=True)
        run.table("phases", {"phase": phase} | {name: float(np.squeeze(value)) for name, value in columns})
    for phase, breach in _breaches(model, scenarios, phases, scenarios.fluids, fatal=False):
        run.warn(f"{phases.describe(phase)}, {breach.reason}. {_CURE}.")


def warn_of_sampled_phases(
    model: Model, scenarios: Scenarios, factors: Collection[Factor], run: Recorder
) -> None:
    """Of limits that only the factors' ranges cross. A sample past a fatal one fails, and is counted then."""
    varied = {factor.key.removeprefix("phases."): factor for factor in factors}
    varied = {key: factor for key, factor in varied.items() if key in type(scenarios.phases).model_fields}
    if not varied:
        return
    from scipy.stats import qmc

    shares = qmc.Sobol(len(varied), scramble=False).random(_SAMPLES).T + 0.5 / _SAMPLES
    values = {
        key: np.asarray(varied[key].quantile(row), float) for key, row in zip(varied, shares, strict=True)
    }
    sampled = _in_pores(model, scenarios.phases.model_copy(update=values))
    for _, breach in _breaches(model, scenarios, sampled, scenarios.fluids, fatal=False):
        if (share := float(np.mean(breach.where))) < 1:
            keys = ", ".join(factor.key for factor in varied.values())
            run.warn(f"In {100 * share:.2g}% of the samples, {breach.reason}. Narrow the range of {keys}.")


def _in_pores(model: Model, phases: Phases) -> Phases:
    with np.errstate(all="ignore"):
        return model._pore_phases(phases)


def _breaches(
    model: Model, scenarios: Scenarios, phases: Phases, fluids: Collection[str], *, fatal: bool
) -> Iterator[tuple[str, Breach]]:
    for phase, limits in phases.breaches().items():
        crossed = [breach for breach in limits if breach.is_fatal == fatal and np.any(breach.where)]
        if crossed and any(_holds(model, scenarios, fluid, phase) for fluid in fluids):
            yield from ((phase, breach) for breach in crossed)


def _holds(model: Model, scenarios: Scenarios, fluid: str, phase: str) -> bool:
    """Whether the earth changes with the phase. So it is found in any model, as a well's own fluid too."""

    def velocities(scale: float) -> Array:
        phases = {
            name: FixedPhase(
                k_gpa=_TYPICAL[name][0] * (scale if name == phase else 1), rho_g_cc=_TYPICAL[name][1]
            )
            for name in PhaseSet._fields
        }
        with np.errstate(all="ignore"):
            return model.reference_earth(
                replace(scenarios, phases=FixedPhases(name="fixed", **phases))[fluid]
            ).vp

    return not np.array_equal(velocities(1), velocities(0.9), equal_nan=True)
