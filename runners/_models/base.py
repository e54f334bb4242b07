"""What an earth model is to the studies."""

from typing import TYPE_CHECKING, ClassVar

import numpy as np

from runners._config.base import Option
from runners._errors import InputError
from runners._sensitivity.factors import Factor
from studymodels._arrays import Values
from studymodels.earth import Earth

if TYPE_CHECKING:
    from runners._config.fluids import Scenario
    from runners._config.schema import Config
    from runners._folder.recorder import Recorder


class Model(Option):
    metric_units: ClassVar[dict[str, str]] = {}
    """The names and units of what `metrics` returns."""
    thickness_key: ClassVar[str | None] = None
    """The key that sets the gross thickness of the target in metres, if one does."""

    def earth(self, config: "Config", scenario: "Scenario") -> Earth:
        """The whole earth, with the scenario's fluid in its reservoir."""
        raise NotImplementedError

    def reference_column(self, earth: Earth) -> int:
        """The column of the whole earth that stands for it in metrics and sensitivity runs."""
        return earth.shape[1] // 2

    def reference_earth(self, config: "Config", scenario: "Scenario") -> Earth:
        """That column alone. Batches use only this, so a model with many columns builds it directly."""
        earth = self.earth(config, scenario)
        return earth if earth.shape[1] == 1 else earth.columns([self.reference_column(earth)])

    def metrics(self, config: "Config", scenario: "Scenario") -> dict[str, Values]:
        """Outputs of the model's own, as numbers or arrays over cases."""
        return {}

    def default_factors(self, config: "Config") -> list[Factor]:
        """The model's uncertain keys, with ranges around their configured values."""
        return []

    def record(self, config: "Config", run: "Recorder") -> None:
        """Add the model's own tables, notes, warnings and report section to a run."""

    def check(self, config: "Config") -> None:
        """Refuse, before any computing, what the schema alone cannot."""
        for name, scenario in config.fluids.items():
            with np.errstate(all="ignore"):
                faults = self.reference_earth(config, scenario).faults()
            for reason in (reason for reason, cases in faults.items() if cases.any()):
                raise InputError(
                    f"model={self.name} is unphysical with fluids.{name}: {reason}. Check the keys under "
                    "model and phases"
                )
