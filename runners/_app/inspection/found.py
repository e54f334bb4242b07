"""What inspecting a file finds, and the words that all kinds of file share."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import yaml
from pydantic import ValidationError

from runners._app.overrides import as_typed
from runners._io.remarks import Remarks
from runners._settings.base import Settings
from runners._settings.errors import InputError
from runners._settings.messages import explain
from studymodels._arrays import Array

_Section = TypeVar("_Section", bound=Settings)
Panel = dict[str, Any]
"""One panel of the picture, as `reports/_inspection.py` describes it."""
Options = Mapping[str, Any]


@dataclass
class Found:
    title: str
    """What the file holds, as the end of a sentence."""
    lines: list[str] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)
    remarks: Remarks = field(default_factory=Remarks)
    uses: list[str] = field(default_factory=list)
    """Commands, or lines of a study file, that would use it."""
    refusal: str | None = None
    """Why a study could not read it as it is."""
    is_logs: bool = False


def settings_of(kind: type[_Section], options: Options, **fixed: Any) -> _Section:
    try:
        return kind.model_validate({**options, **fixed})
    except ValidationError as error:
        raise InputError(explain(error)) from None


def span(values: Array, unit: str = "", digits: int = 6) -> str:
    known = values[np.isfinite(values)]
    if not len(known):
        return "no values"
    low, high = (number(value, digits) for value in (known.min(), known.max()))
    return f"{low if low == high else f'{low} to {high}'} {unit}".replace(" °", "°").strip()


def number(value: float, digits: int = 6) -> str:
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else f"{value + 0.0:.{digits}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def command(*words: str) -> str:
    return shlex.join(["avostudy", *words])


def overrides(section: str, options: Options) -> list[str]:
    """The reading options as they would be typed under `section`."""
    words = []
    for name, value in options.items():
        key = f"{section}.{name}".lstrip(".")
        words += overrides(key, value) if isinstance(value, Mapping) else [f"{key}={as_typed(value)}"]
    return words


def path_word(paths: Sequence[Path]) -> str:
    return as_typed([str(path) for path in paths] if len(paths) > 1 else str(paths[0]))


def flow_yaml(value: Any) -> str:
    """On one line, as a study file would hold it."""
    text = yaml.safe_dump([value], default_flow_style=True, allow_unicode=True, width=10**6, sort_keys=False)
    return text.strip()[1:-1]
