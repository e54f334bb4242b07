"""The whole config, validated."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    SerializeAsAny,
    ValidationError,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from runners._app.options import CLASS_GROUPS, option_class, registered, unknown_option
from runners._execution.local import Local
from runners._forward.acquisition import Acquisition
from runners._forward.engine import Engine
from runners._forward.flaws import Flaws
from runners._forward.noise import Noise
from runners._forward.overburden import Overburden
from runners._forward.picking import AvoSettings
from runners._models.base import Model
from runners._processing.settings import Processing, name_and_settings, processing_class
from runners._scenario.fluids import Phases, Scenario, given_values
from runners._scenario.wavelets import WaveletSettings
from runners._sensitivity.settings import Sensitivity
from runners._settings.base import BadValueError, Settings
from runners._settings.errors import InputError
from runners._settings.messages import explain
from runners._settings.registry import Entry
from runners._studies.base import StudyBase
from runners._studies.discrimination_settings import Discrimination
from runners._studies.feasibility_settings import Aperture, TimeLapse
from runners._studies.pitfall_settings import Pitfalls
from runners._survey.data import Data


class Report(Settings):
    enabled: bool
    """Whether to write `report.html` and `figures/`."""
    formats: list[Literal["png", "pdf", "svg"]]
    """File formats of the saved figures, besides PNG and SVG."""
    dpi: Annotated[int, Field(ge=50, le=600)]
    """Resolution of the PNG figures."""
    units: Literal["metric", "field"] = "metric"
    """`field` writes the report in ft, ft/s, psi and °F. Keys, warnings and tables stay metric."""


class Config(Settings):
    """A study."""

    study: SerializeAsAny[StudyBase]
    model: SerializeAsAny[Model]
    fluids: Annotated[dict[str, Scenario], Field(min_length=1, max_length=64)]
    """Named pore-fluid scenarios, all run in each job. Set one to null to drop it."""
    phases: SerializeAsAny[Phases]
    wavelet: SerializeAsAny[WaveletSettings]
    acquisition: SerializeAsAny[Acquisition]
    engine: SerializeAsAny[Engine]
    processing: SerializeAsAny[Processing]
    sensitivity: SerializeAsAny[Sensitivity]
    compute: SerializeAsAny[Local]
    data: Data
    overburden: Overburden = Field(default_factory=Overburden)
    noise: Noise
    errors: Flaws = Field(default_factory=Flaws)
    avo: AvoSettings
    discrimination: Discrimination
    pitfalls: Pitfalls = Field(default_factory=Pitfalls)
    aperture: Aperture = Field(default_factory=Aperture)
    timelapse: TimeLapse = Field(default_factory=TimeLapse)
    report: Report
    seed: Annotated[int, Field(ge=0, lt=2**63)]
    """Fixes every random choice: the same seed gives the same tables."""
    export: Literal["none", "csv", "xlsx"]
    """`csv` also writes spreadsheet-safe copies of the tables, and `xlsx` one workbook of them."""

    @field_validator(*CLASS_GROUPS, mode="before")
    @classmethod
    def _choose_option(cls, values: Any, info: ValidationInfo) -> Any:
        group = str(info.field_name)
        if not isinstance(values, dict):
            return values
        name = str(values.get("name"))
        if name not in registered(group):
            raise BadValueError("name", name, unknown_option(group, name))
        return option_class(group, name).model_validate(values)

    @field_validator("processing", mode="before")
    @classmethod
    def _add_steps(cls, values: Any) -> Any:
        """A plug-in's step is part of the config only where it is named, so installing one changes no other
        run."""
        if not isinstance(values, dict):
            return values
        items = values.get("steps") if isinstance(values.get("steps"), list) else []
        listed = [name_and_settings(item)[0] for item in items or () if isinstance(item, str | dict)]
        named = {str(name).strip().lower() for name in (*values, *listed)}
        steps = {
            name: entry for name, entry in registered("step").items() if entry.is_built_in or name in named
        }
        unset: dict[str, Any] = {
            name: {} for name in steps if name not in {str(key).lower() for key in values}
        }
        return _processing_class(steps).model_validate(values | unset)

    @field_validator("fluids", mode="before")
    @classmethod
    def _drop_null_scenarios(cls, values: Any) -> Any:
        return {k: v for k, v in values.items() if v is not None} if isinstance(values, dict) else values

    @model_validator(mode="after")
    def _check_own_phases(self) -> Self:
        known = [key for key in type(self.phases).model_fields if key != "name"]
        for name, scenario in self.fluids.items():
            for key in (key for key in given_values(scenario.phases) if key not in known):
                problem = f"phases={self.phases.name} has no such key. Its keys are {', '.join(known)}"
                value = scenario.phases.model_dump(exclude_none=True)[key]
                raise BadValueError(f"fluids.{name}.phases.{key}", value, problem)
        return self


def _processing_class(steps: Mapping[str, Entry]) -> type[Processing]:
    return processing_class(tuple((name, entry.load()) for name, entry in steps.items()))


def documented_config() -> type[Config]:
    """The root with the settings of every step, for schemas and references."""
    from runners._app.sweep_settings import Sweep

    steps = _processing_class(registered("step"))
    return create_model(
        "Config", __base__=Config, __doc__=Config.__doc__, processing=(steps, ...), sweep=(Sweep, Sweep())
    )


def validate(values: dict[str, Any]) -> Config:
    try:
        return Config.model_validate(values)
    except ValidationError as error:
        raise InputError(explain(error)) from None
