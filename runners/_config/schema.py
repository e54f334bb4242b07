"""The whole config, validated."""

from typing import Annotated, Any, Literal

from pydantic import Field, SerializeAsAny, ValidationError, ValidationInfo, field_validator

from runners._acquisition.base import Acquisition
from runners._config.base import BadValueError, Settings, choices_hint
from runners._config.data import Data
from runners._config.fluids import Phases, Scenario
from runners._config.messages import explain
from runners._config.registry import CLASSES, option_class
from runners._config.sections import AvoSettings, Discrimination, Noise, Report
from runners._config.wavelets import WaveletSettings
from runners._engines.base import Engine
from runners._errors import InputError
from runners._execution.local import Local
from runners._models.base import Model
from runners._processing.settings import Processing
from runners._sensitivity.settings import Sensitivity
from runners._studies.base import Study


class Config(Settings):
    """A study."""

    study: SerializeAsAny[Study]
    model: SerializeAsAny[Model]
    fluids: Annotated[dict[str, Scenario], Field(min_length=1, max_length=64)]
    """Named pore-fluid scenarios, all run in each job. Set one to null to drop it."""
    phases: SerializeAsAny[Phases]
    wavelet: SerializeAsAny[WaveletSettings]
    acquisition: SerializeAsAny[Acquisition]
    engine: SerializeAsAny[Engine]
    processing: Processing
    sensitivity: SerializeAsAny[Sensitivity]
    compute: SerializeAsAny[Local]
    data: Data
    noise: Noise
    avo: AvoSettings
    discrimination: Discrimination
    report: Report
    seed: Annotated[int, Field(ge=0, lt=2**63)]
    """Fixes every random choice: the same seed gives the same tables."""
    export: Literal["none", "csv"]
    """`csv` also writes spreadsheet-safe copies of the tables."""

    @field_validator(*CLASSES, mode="before")
    @classmethod
    def _choose_option(cls, values: Any, info: ValidationInfo) -> Any:
        group = str(info.field_name)
        if not isinstance(values, dict):
            return values
        name = str(values.get("name"))
        if name not in CLASSES[group]:
            raise BadValueError("name", name, f"no such option. {choices_hint(name, CLASSES[group])}")
        return option_class(group, name).model_validate(values)

    @field_validator("fluids", mode="before")
    @classmethod
    def _drop_null_scenarios(cls, values: Any) -> Any:
        return {k: v for k, v in values.items() if v is not None} if isinstance(values, dict) else values

    @property
    def baseline(self) -> str:
        """The scenario that the others are compared with: the first with no hydrocarbon, else the first."""
        brines = (name for name, scenario in self.fluids.items() if scenario.is_brine)
        return next(brines, next(iter(self.fluids)))


def validate(values: dict[str, Any]) -> Config:
    try:
        return Config.model_validate(values)
    except ValidationError as error:
        raise InputError(explain(error)) from None
