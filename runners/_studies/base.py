"""What a study is to the command line and to the sensitivity methods."""

import tempfile
from collections.abc import Collection
from pathlib import Path
from typing import ClassVar, TypeAlias

from runners._folder.recorder import Recorder
from runners._sensitivity.checks import checked_factors
from runners._sensitivity.response import Outcome, Response
from runners._sensitivity.settings import Problem
from runners._settings.base import Option
from runners._settings.correlations import check_correlations
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._studies.setup import Setup

IdleKeys: TypeAlias = dict[str, str | None]


class StudyBase(Option):
    metric_units: ClassVar[dict[str, str]] = {}
    migrates_shots: ClassVar[bool] = False
    """Whether it needs raw gathers that hold diffractions and dip moveout."""
    _isotropic_estimate: ClassVar[str | None] = None
    """What it estimates as if the earth were isotropic, if anything."""

    def check(self, setup: Setup) -> None:
        """Raise `InputError`, before any computing, for whatever this study cannot do."""
        if setup.origin.simulation:
            setup.origin.simulation.check_model()

    def run(self, setup: Setup, run: Recorder, /) -> None:
        """Do the study for every fluid, and record its tables, metrics and report sections."""
        raise NotImplementedError

    def metric_names(self, setup: Setup) -> Collection[str]:
        """Every metric that `run` records with this setup. Each may be a sensitivity output."""
        return self.metric_units

    def headline(self, setup: Setup) -> list[str]:
        """The few metrics that the terminal and a sweep's report show."""
        return list(self.metric_names(setup))[:5]

    def default_outputs(self, setup: Setup) -> list[str]:
        return self.headline(setup)

    def default_factors(self, setup: Setup) -> list[Factor]:
        return setup.origin.earth_factors()

    def problem(self, setup: Setup) -> Problem:
        """The listed factors or else the default ones, with their correlations, checked."""
        method, simulation = setup.sensitivity, setup.origin.simulation
        logged = (
            simulation.model._logged_factors(simulation.scenarios)
            if method.from_well and simulation
            else None
        )
        if method.from_well and logged is None:
            raise InputError("sensitivity.from_well needs logs: use model=well, or a bed with model.well")
        ranges, pairs = logged or ([], [])

        def defaults() -> list[Factor]:
            return list({factor.key: factor for factor in (*self.default_factors(setup), *ranges)}.values())

        factors = checked_factors(method.factors, defaults, setup.response)
        keys, given = {factor.key for factor in factors}, [set(pair.keys) for pair in method.correlations]
        pairs = [pair for pair in pairs if set(pair.keys) <= keys and set(pair.keys) not in given]
        check_correlations(correlations := (*method.correlations, *pairs), factors)
        return Problem(factors, setup.seed, correlations)

    def sampled(self, setup: Setup, run: Recorder) -> Response:
        """The response that a sensitivity run samples."""
        return setup.response

    def warn_of_anisotropy(self, setup: Setup, run: Recorder) -> None:
        simulation, factors = setup.origin.simulation, setup.sensitivity.factors or ()
        if self._isotropic_estimate and simulation and (keys := simulation.anisotropic_keys(factors)):
            run.warn(
                f"The gathers are modelled with {keys[0]}, but {self._isotropic_estimate} takes the earth as "
                "isotropic. Away from normal incidence, it reads the anisotropy as a change in the rock."
            )

    def idle_keys(self, setup: Setup) -> IdleKeys:
        """Keys and sections that have no effect on this study, each with the reason.

        None marks one that does have an effect, inside a section that otherwise has none.
        """
        return dict.fromkeys(["avo", "discrimination", "pitfalls"], f"study={self.name} does not use it")

    def batch_size(self, setup: Setup, keys: Collection[str]) -> int:
        """How many cases `evaluate` takes at once when `keys` vary; 1 if it cannot take arrays."""
        return 1

    def evaluate(self, setup: Setup, outputs: Collection[str]) -> dict[str, Outcome]:
        """At least `outputs`, by fluid. By default this is a whole run that keeps nothing."""
        self.check(setup)
        with tempfile.TemporaryDirectory(prefix="avostudy-") as folder:
            run = Recorder.of_sample(Path(folder))
            self.run(setup, run)
        outcomes: dict[str, Outcome] = {}
        for (fluid, name), (value, _) in run.metrics.items():
            outcomes.setdefault(fluid, Outcome({})).metrics[name] = value
        return outcomes
