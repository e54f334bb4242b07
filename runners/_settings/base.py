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
    ValidationInfo,
    field_validator,
    model_validator,
)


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

    def _idle_keys(self) -> dict[str, str]:
        """The keys of this section that its other values leave without effect, each with the reason."""
        return {}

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


def _existing_folder(path: Path) -> Path:
    path = path.expanduser()
    if not path.is_dir():
        problem = "is a file" if path.exists() else "does not exist"
        raise ValueError(f"{path.absolute()} {problem}; give the path of a folder")
    return path.resolve()


def _existing_path(path: Path) -> Path:
    path = path.expanduser()
    if not (path.is_file() or path.is_dir()):
        raise ValueError(f"{path.absolute()} does not exist; give the path of a file or a folder")
    return path.resolve()


# Every such input in a config is hashed into the manifest.
InputFile = Annotated[Path, AfterValidator(_existing_file)]
InputFolder = Annotated[Path, AfterValidator(_existing_folder)]
InputFileOrFolder = Annotated[Path, AfterValidator(_existing_path)]
