"""The options of each config group, and the processing steps, by name.

A config chooses from here, and can never name code. Built-in options and plug-ins register alike.
"""

import contextlib
import importlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_RUNNERS = Path(__file__).resolve().parents[1]
# A wheel carries the YAML inside this package; a checkout has it beside the package.
CONF = _RUNNERS / "conf" if (_RUNNERS / "conf").is_dir() else _RUNNERS.parent / "conf"


@dataclass(frozen=True)
class Entry:
    target: type | str
    """The class, or `module:Class` to import it only when it is chosen."""
    page: Callable[[Any, Any], None] | None = None
    """For a study from another package: what adds it to the report."""

    @property
    def address(self) -> str:
        target = self.target
        return target if isinstance(target, str) else f"{target.__module__}:{target.__qualname__}"

    @property
    def is_built_in(self) -> bool:
        return self.address.startswith("runners.")

    def load(self) -> Any:
        if not isinstance(self.target, str):
            return self.target
        module, name = self.target.split(":")
        return getattr(importlib.import_module(module), name)


_ENTRIES: dict[str, dict[str, Entry]] = defaultdict(dict)


def register(group: str, name: str, entry: Entry) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
        raise ValueError(f"{name!r} cannot name a {group}: use small letters, digits and underscores")
    # A notebook defines the same class again each time that its cell is run.
    if (earlier := _ENTRIES[group].get(name)) and earlier.address != entry.address:
        owner = "avostudy" if earlier.is_built_in else earlier.address
        raise ValueError(f"the {group} {name} is taken by {owner}; choose another name")
    _ENTRIES[group][name] = entry


def entries(group: str) -> dict[str, Entry]:
    return dict(_ENTRIES[group])


@contextlib.contextmanager
def all_or_nothing() -> Iterator[None]:
    """What is registered in the block is withdrawn if the block fails."""
    before = {group: dict(named) for group, named in _ENTRIES.items()}
    try:
        yield
    except BaseException:
        _ENTRIES.clear()
        _ENTRIES.update(before)
        raise
