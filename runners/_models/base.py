"""What an earth model is to the studies."""

from collections.abc import Callable, Mapping
from typing import ClassVar

import numpy as np

from runners._folder.labels import key_label
from runners._folder.recorder import Recorder
from runners._models.drilling import Drilling
from runners._models.reservoir import Reservoir
from runners._models.stress import StressLaw
from runners._scenario.conditions import Conditions, Scenarios
from runners._scenario.fluids import Phases
from runners._settings.base import Option
from runners._settings.causes import Cause
from runners._settings.correlations import Correlation
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._wells.zone import ZonedLogs
from studymodels._arrays import Array, Values
from studymodels._streams import Stream
from studymodels.earth import Earth
from studymodels.earth._faults import first_fault


class Model(Option):
    """The base of an earth model. Its fields are its keys, and `earth` is all that it must define.

    A subclass may set `metric_units`, the names and units of what `metrics` returns, and `thickness_key`, the
    key that sets the gross thickness of the target in metres. The methods with an underscore serve the
    built-in models, and are not promised to plug-ins.
    """

    metric_units: ClassVar[dict[str, str]] = {}
    """The names and units of what `metrics` returns."""
    thickness_key: ClassVar[str | None] = None
    """The key that sets the gross thickness of the target in metres, if one does."""
    _streams: ClassVar[tuple[Stream, ...]] = ()
    """The random streams that its earth and its wells draw from."""
    _takes_any_scenario: ClassVar[bool] = True
    """Whether its reservoir holds `conditions.fluid`, and so takes CO₂ and a scenario's own phases."""
    _has_own_overburden: ClassVar[bool] = False
    """Whether its layers are meant as they are, right up to the surface."""

    def earth(self, conditions: Conditions) -> Earth:
        """Build the whole earth.

        In a sensitivity run, any float field may be an array over cases. An unphysical case must become NaN,
        and raise nothing.

        Parameters
        ----------
        conditions : Conditions
            The scenario, whose `fluid` fills the reservoir.

        Returns
        -------
        Earth
            In SI units.
        """
        raise NotImplementedError

    def reference_column(self, earth: Earth) -> int:
        """Choose the column that stands for the earth in metrics and sensitivity runs.

        Parameters
        ----------
        earth : Earth
            The whole earth.

        Returns
        -------
        int
            The column's index. By default it is the middle one.
        """
        return earth.shape[1] // 2

    def reference_earth(self, conditions: Conditions) -> Earth:
        """Build the reference column alone.

        Batches use only this, so a model with many columns saves time by building it directly.

        Parameters
        ----------
        conditions : Conditions
            The scenario.

        Returns
        -------
        Earth
            Of one column.
        """
        earth = self.earth(conditions)
        return earth if earth.shape[1] == 1 else earth.columns([self.reference_column(earth)])

    def metrics(self, conditions: Conditions) -> dict[str, Values]:
        """Outputs of the model's own, which can be sensitivity outputs.

        Parameters
        ----------
        conditions : Conditions
            The scenario.

        Returns
        -------
        dict of str to float or ndarray
            Numbers, or arrays over cases, by the names in `metric_units`. By default there are none.
        """
        return {}

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        """The model's uncertain keys, which a sensitivity run varies unless the user lists others.

        Parameters
        ----------
        scenarios : Scenarios
            All the fluid scenarios of the run.

        Returns
        -------
        list of Factor
            With ranges around the configured values. By default there are none.
        """
        return []

    def check(self, scenarios: Scenarios) -> None:
        """Refuse, before any computing, what the schema alone cannot.

        Parameters
        ----------
        scenarios : Scenarios
            All the fluid scenarios of the run.

        Raises
        ------
        InputError
            By default, if the reference column is unphysical with any fluid.
        """
        for name, conditions in scenarios.items():
            with np.errstate(all="ignore"):
                self._refuse_faults(self.reference_earth(conditions), name)

    def _refuse_faults(self, earth: Earth, fluid: str) -> None:
        if fault := first_fault(earth):
            raise InputError(
                f"model={self.name} is unphysical with fluids.{fluid}: {fault}. Check that layer's keys "
                "under model, and phases"
            )

    def _pore_phases(self, phases: Phases) -> Phases:
        """The phases as its pores hold them, if it sets their temperature and pressure itself."""
        return phases

    def _stress_law(self, phases: Phases) -> StressLaw | None:
        """How its reservoir's frame feels a change of pore pressure; None if it does not."""
        return None

    def _logs(self) -> ZonedLogs | None:
        """The well whose depths are its own, if there is one."""
        return None

    def _record(self, scenarios: Scenarios, run: Recorder) -> None:
        """Add the model's own tables, notes, warnings and report section to a run."""

    def _typical_rock(self, conditions: Conditions) -> Reservoir | None:
        """One rock that stands for those that take the fluid; None if none does."""
        return None

    def _rock_parts(self) -> dict[str, tuple[str, ...]]:
        """The parts of its rock that have defaults, in words, each with the keys that make it."""
        return {}

    def _rock_origin(self) -> str:
        """Where those defaults come from."""
        return "made up as an example"

    def _record_doubts(self, scenarios: Scenarios, a_and_b: Callable[[Earth], Array], run: Recorder) -> None:
        """Say how far its own repairs and predictions move the answer. `a_and_b` gives both, by (2, case)."""

    def _implied_keys(self) -> dict[str, float]:
        """Values that follow from the model for keys of other sections, where the user has not set them."""
        return {}

    def _idle_elsewhere(self) -> dict[str, str]:
        """The keys of other sections that this model does not use, each with the reason."""
        return {}

    def _drilling(self, conditions: Conditions, earth: Earth) -> Drilling:
        """Its wells and its target, for a study that needs them. `earth` is the whole of it, as surveyed."""
        return Drilling.at(self.reference_column(earth), earth)

    def _rock_properties(self, conditions: Conditions, earth: Earth) -> Mapping[str, Array]:
        """What it knows of the `porosity` and the hydrocarbon's `saturation`, by (case, column, layer)."""
        return earth.properties

    def _known(self, conditions: Conditions, earth: Earth) -> dict[str, Array]:
        """True values that the layers do not show, by name, for scoring."""
        return {}

    def _causes(self, scenarios: Scenarios) -> list[Cause]:
        """What in its rocks might pass for a hydrocarbon. By default, each of its uncertain keys alone."""
        causes = []
        for factor in self.default_factors(scenarios):
            if factor.key.startswith("model.") and factor.levels is None:
                low, high = factor.quantile(np.array([0.025, 0.975] if factor.low is None else [0.0, 1.0]))
                label = key_label(factor.key)
                name = label[0].lower() + label[1:] if label[1:2].islower() else label
                causes.append(Cause(name, "reservoir", [Factor(key=factor.key, low=low, high=high)]))
        return causes

    def _logged_factors(self, scenarios: Scenarios) -> tuple[list[Factor], list[Correlation]] | None:
        """Ranges and correlations from the scatter of its logs; None if it has no logs."""
        return None

    def _imaging_factors(self, scenarios: Scenarios) -> list[Factor]:
        """The uncertain keys that matter to a depth image."""
        return self.default_factors(scenarios)
