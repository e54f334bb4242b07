"""The section `sweep`. It says how jobs are made, and is no part of any job's config."""

from typing import Any

from pydantic import ValidationError, field_validator

from runners._io.tables.table_file import TableFile
from runners._settings.base import Settings
from runners._settings.errors import InputError
from runners._settings.messages import explain


class Sweep(Settings):
    paired: list[str] | list[list[str]] = []  # noqa: RUF012
    """Swept keys whose values go together, first with first; or several such lists."""
    cases: TableFile | None = None
    """A CSV file or a workbook with a key over each column and one case in each row."""

    @field_validator("paired", mode="before")
    @classmethod
    def _as_groups(cls, value: Any) -> Any:
        value = value.replace(",", " ").split() if isinstance(value, str) else value or []
        if isinstance(value, list) and all(isinstance(key, str) for key in value):
            return [value] if value else []
        if isinstance(value, list) and all(isinstance(keys, list) for keys in value):
            return [[str(key) for key in keys] for keys in value]
        raise ValueError("must be a list of swept keys, such as [model.thickness_m,wavelet.frequency_hz]")

    @property
    def pairings(self) -> list[list[str]]:
        return [list(keys) for keys in self.paired]


class _Root(Settings):
    sweep: Sweep


def sweep_settings(values: Any) -> Sweep:
    try:
        return _Root.model_validate({"sweep": values or {}}).sweep
    except ValidationError as error:
        raise InputError(explain(error)) from None
