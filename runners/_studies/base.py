"""What a study is to the command line and to the sensitivity methods."""

import tempfile
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from runners._config.base import Option
from runners._execution.local import Executor
from runners._execution.progress import Progress
from runners._folder.recorder import Recorder
from runners._sensitivity.factors import Factor, wavelet_factors
from studymodels._arrays import Array, Values

if TYPE_CHECKING:
    from runners._config.schema import Config


@dataclass(frozen=True)
class Outcome:
    """One fluid's metrics for a case or a batch, and which cases failed for which reason."""

    metrics: dict[str, Values]
    faults: dict[str, Array] = field(default_factory=dict)


class Study(Option):
    def check(self, config: "Config") -> None:
        """Raise `InputError`, before any computing, for whatever this study cannot do."""
        config.model.check(config)

    def run(self, config: "Config", run: Recorder) -> None:
        """Do the study for every fluid, and record its tables, metrics and report sections."""
        raise NotImplementedError

    def metric_names(self, config: "Config") -> Collection[str]:
        """Every metric that `run` records for this config. Each may be a sensitivity output."""
        raise NotImplementedError

    def headline(self, config: "Config") -> list[str]:
        """The few metrics that the terminal and a sweep's report show."""
        return list(self.metric_names(config))[:5]

    def default_outputs(self, config: "Config") -> list[str]:
        return self.headline(config)

    def default_factors(self, config: "Config") -> list[Factor]:
        return [*config.model.default_factors(config), *wavelet_factors(config.wavelet)]

    def batch_size(self, config: "Config", keys: Collection[str]) -> int:
        """How many cases `evaluate` takes at once when `keys` vary; 1 if it cannot take arrays."""
        return 1

    def evaluate(self, config: "Config", outputs: Collection[str]) -> dict[str, Outcome]:
        """At least `outputs`, by fluid. By default this is a whole run that keeps nothing."""
        self.check(config)
        with tempfile.TemporaryDirectory(prefix="avostudy-") as folder:
            run = Recorder(Path(folder), Executor(), Progress(shown=False), is_sample=True)
            self.run(config, run)
        outcomes: dict[str, Outcome] = {}
        for (fluid, name), (value, _) in run.metrics.items():
            outcomes.setdefault(fluid, Outcome({})).metrics[name] = value
        return outcomes
