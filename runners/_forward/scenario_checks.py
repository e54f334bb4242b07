"""What a model makes of a scenario's CO₂, own phases and change of pore pressure."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._models.base import Model
from runners._scenario.conditions import Scenarios
from runners._settings.errors import InputError


def check_scenarios(model: Model, scenarios: Scenarios) -> None:
    for name, scenario in scenarios.fluids.items():
        if not model._takes_any_scenario and (scenario.has_co2 or scenario.has_own_phases):
            raise InputError(
                f"fluids.{name} has sco2, phases or pore_pressure_change_mpa, which model={model.name} "
                "cannot take: it sets the state of its pores itself. Leave them out, or use a bed or a well"
            )
        change = scenario.pore_pressure_change_mpa
        if change and (law := model._stress_law(scenarios.phases)) and law.effective_mpa <= max(change, 0):
            raise InputError(
                f"fluids.{name}.pore_pressure_change_mpa={change:g} leaves no load on the grains, whose "
                f"effective pressure starts at {law.effective_mpa:.3g} MPa. Lower it, or set "
                f"{law.section}.effective_pressure_mpa"
            )


def state_pressure_effects(model: Model, scenarios: Scenarios, run: Recorder) -> None:
    """For a run in which the pore pressure changes."""
    if law := model._stress_law(scenarios.phases):
        run.note(law.sentence)
        run.facts["stress_law"] = {"sentence": law.sentence, "exponent": law.exponent}
    else:
        say = run.warn if scenarios.change_pressure else run.note
        say(
            f"The frame of this model={model.name} does not feel a change of pore pressure, so only its "
            "fluids can. A well, or a bed with a soft, stiff or given frame, has a stress law."
        )
    if np.isnan(scenarios.phases.conditions()[1]):
        run.note(
            f"With phases={scenarios.phases.name}, a change of pore pressure does not move the fluids; "
            "fluids.NAME.phases gives a scenario other values."
        )
