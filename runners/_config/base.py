"""What every section of the config schema is built from."""

import difflib
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

GPA = 1e9
MPA = 1e6
G_CC = 1000.0


class BadValueError(ValueError):
    """Raised by a section's validator to blame one of its keys; the message gains the key's full name."""

    def __init__(self, key: str, value: Any, problem: str) -> None:
        super().__init__(problem)
        self.key, self.value = key, value


def check_order(section: BaseModel, *keys: str, may_be_equal: bool = True) -> None:
    """Each key holds null or a [low, high]."""
    for key in keys:
        pair = getattr(section, key)
        if pair and (pair[0] > pair[1] or (pair[0] == pair[1] and not may_be_equal)):
            raise BadValueError(key, pair, "give the smaller number first")


def choices_hint(given: str, choices: Iterable[str]) -> str:
    """The end of a message about a name that is not among `choices`."""
    names = list(choices)
    close = difflib.get_close_matches(given.lower(), names, n=1)
    guess = f"Did you mean {close[0]}? " if close else ""
    return f"{guess}Allowed: {', '.join(names) or 'none'}"


class Settings(BaseModel):
    """A section of the config. The docstring under each field is its entry in the config reference.

    Defaults live in `conf/`. A field has a default here only where no YAML file can hold one: in the items
    of a list or of a mapping whose names the user chooses.

    In a batched sensitivity run any numeric field may hold an array over samples instead of a number,
    except integers and the fields named in `scalar_keys`.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    scalar_keys: ClassVar[frozenset[str]] = frozenset()

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        for key in values:
            if str(key).lower() not in cls.model_fields:
                raise BadValueError(
                    key, values[key], f"no such key. {choices_hint(str(key), cls.model_fields)}"
                )
        return {key.lower(): value for key, value in values.items()}

    @field_validator("*", mode="before")
    @classmethod
    def _read_as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, bool | str):
            return value
        kind = str(cls.model_fields[info.field_name or ""].annotation)
        if isinstance(value, bool):
            if "bool" not in kind:
                raise ValueError("true and false are not allowed here")
            return value
        if f"'{value.lower()}'" in kind:
            return value.lower()
        if "float" in kind and re.fullmatch(r"[-+]?\d+,\d+", value):
            if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", value):
                raise ValueError(f"is ambiguous; write {value.replace(',', '')} or {value.replace(',', '.')}")
            return value.replace(",", ".")
        return value


class Option(Settings):
    """One option of a config group, such as `model=wedge`."""

    name: str
    """The option's name. Choose it with `group=name`."""


def _existing_file(path: Path) -> Path:
    path = path.expanduser()
    if not path.is_file():
        problem = "is a folder" if path.is_dir() else "does not exist"
        raise ValueError(f"{path.absolute()} {problem}; give the path of a file")
    return path.resolve()


# Every InputFile in a config is hashed into the manifest.
InputFile = Annotated[Path, AfterValidator(_existing_file)]

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Porosity = Annotated[float, Field(gt=0, lt=1)]
Thickness = Annotated[float, Field(ge=0, le=20_000)]
Angle = Annotated[float, Field(ge=0, lt=90)]
Frequency = Annotated[float, Field(gt=0, le=5000)]
# The lower limits catch km/s, and the upper one kg/m³.
PVelocity = Annotated[float, Field(ge=100, le=10_000)]
SVelocity = Annotated[float, Field(ge=0, le=6000)]
Density = Annotated[float, Field(ge=0.3, le=6)]


def check_shear_velocity(vp_m_s: float, vs_m_s: float | None) -> None:
    """For the validator of a section with these two keys."""
    limit = vp_m_s * 0.75**0.5
    if vs_m_s is not None and vs_m_s >= limit:
        problem = f"must be under {limit:.0f}, or the bulk modulus is negative, since vp_m_s is {vp_m_s:g}"
        raise BadValueError("vs_m_s", vs_m_s, problem)
