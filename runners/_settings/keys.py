"""Reading and replacing values in a validated config by their dotted keys."""

import operator
import types
import typing
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from runners._settings.base import Settings, choices_hint
from runners._settings.errors import InputError
from studymodels._arrays import Array

# Two ways to give one quantity: setting either unsets the other.
THICKNESS_M, THICKNESS_TUNING = "model.thickness_m", "model.thickness_tuning"

_Section = TypeVar("_Section", bound=Settings)
_COMPARISONS = {"gt": operator.gt, "ge": operator.ge, "lt": operator.lt, "le": operator.le}


@dataclass(frozen=True)
class KeyInfo:
    value: Any
    kind: Any
    """The type, less `None`: `float`, `int`, or something that is not a number."""
    bounds: dict[str, float]
    takes_arrays: bool

    def allows(self, values: Array) -> Array:
        allowed = np.isfinite(values)
        for name, bound in self.bounds.items():
            allowed &= _COMPARISONS[name](values, bound)
        return allowed

    def shared_with(self, linked: "KeyInfo") -> "KeyInfo":
        """What the key may take when another one is linked to it."""
        tightest = {"gt": max, "ge": max, "lt": min, "le": min}
        both = {
            name: tightest[name](bound, linked.bounds.get(name, bound)) for name, bound in self.bounds.items()
        }
        kind = int if linked.kind is int and self.kind is float else self.kind
        return KeyInfo(self.value, kind, linked.bounds | both, self.takes_arrays and linked.takes_arrays)


def describe_key(config: Settings, key: str) -> KeyInfo:
    node: Any = config
    annotation: Any = type(config)
    constraints: list[Any] = []
    takes_arrays = True
    for part in key.split("."):
        children = _children(node)
        if part not in children:
            raise InputError(f"{key} is not a config key. {choices_hint(part, children)}")
        if isinstance(node, Settings):
            field = type(node).model_fields[part]
            annotation, constraints = field.annotation, list(field.metadata)
            takes_arrays &= part not in node.scalar_keys
        else:
            items = [item for item in typing.get_args(annotation) if item is not Ellipsis] or [Any]
            annotation, constraints = items[-1], []
        annotation = _unwrap(annotation, constraints)
        node = children[part]
    bounds = {n: getattr(c, n) for c in constraints for n in _COMPARISONS if getattr(c, n, None) is not None}
    return KeyInfo(node, annotation, bounds, takes_arrays and annotation is float)


def _unwrap(annotation: Any, constraints: list[Any]) -> Any:
    """Strip `Annotated` and `| None`, collecting their constraints. A number among alternatives wins."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        constraints += [item for extra in arguments[1:] for item in getattr(extra, "metadata", [extra])]
        return _unwrap(arguments[0], constraints)
    if origin in (typing.Union, types.UnionType):
        choices = [choice for choice in arguments if choice is not types.NoneType]
        numbers = [choice for choice in choices if _unwrap(choice, []) in (float, int)]
        return _unwrap((numbers or choices)[0], constraints)
    return annotation


def _children(node: Any) -> dict[str, Any]:
    if isinstance(node, dict):
        return dict(node)
    if isinstance(node, Settings):
        # `dict` would take a section with a field named `keys` for a mapping.
        return dict(iter(node))
    if isinstance(node, list | tuple):
        return {str(index): item for index, item in enumerate(node)}
    return {}


def with_values(config: _Section, values: Mapping[str, Any]) -> _Section:
    """A copy with some keys replaced, perhaps by arrays over samples. Nothing is validated."""
    for key, value in values.items():
        config = _replace(config, key.split("."), value)
        other = {THICKNESS_M: THICKNESS_TUNING, THICKNESS_TUNING: THICKNESS_M}.get(key)
        if other and "thickness_tuning" in _children(_children(config)["model"]):
            config = _replace(config, other.split("."), None)
    return config


def with_plain_values(values: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The same for a config that is plain dicts and lists."""
    for key, value in changes.items():
        values = _replace(values, key.split("."), value)
    return values


def _replace(node: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    children = _children(node)
    children[path[0]] = _replace(children[path[0]], path[1:], value)
    if isinstance(node, Settings):
        return node.model_copy(update={path[0]: children[path[0]]})
    return children if isinstance(node, dict) else type(node)(children.values())


def walk(node: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every section and value under a node, with its dotted key."""
    for name, child in _children(node).items():
        yield prefix + name, child
        yield from walk(child, f"{prefix}{name}.")


def leaves(node: Any) -> dict[str, Any]:
    """Every value that holds no others, by its dotted key."""
    return {key: value for key, value in walk(node) if not _children(value)}


def mapped(node: Any, change: Callable[[str, Any], Any], key: str = "") -> Any:
    """Plain dicts and lists again, with each value replaced by `change` of its dotted key and itself."""
    prefix = f"{key}." if key else ""
    if isinstance(node, dict):
        return {name: mapped(item, change, f"{prefix}{name}") for name, item in node.items()}
    if isinstance(node, list):
        return [mapped(item, change, f"{prefix}{index}") for index, item in enumerate(node)]
    return change(key, node)


def input_paths(config: Settings) -> dict[str, Path]:
    """Every file and folder that a config names, by its key."""
    return {key: value for key, value in walk(config) if isinstance(value, Path)}


def is_within(key: str, section: str) -> bool:
    return key == section or key.startswith(f"{section}.")
