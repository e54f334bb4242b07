"""The one way to set keys of a validated config. It moves every `${…}` link with them."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from runners._app.schema import Config, validate
from runners._settings.keys import KeyInfo, describe_key, is_within, leaves, walk, with_values

_LINK = re.compile(r"(?<!\\)\$\{([\w.]+)\}")


@dataclass(frozen=True)
class Setter:
    config: Config
    links: Mapping[str, str]
    """For each key that follows others, its text, such as `${model.thickness_m}`."""

    def set(self, values: Mapping[str, Any]) -> "Setter":
        """A copy with these keys set, each to one value or to an array over cases.

        Single values are validated as a user's overrides would be. Arrays are not: a batch marks its
        unphysical cases itself.
        """
        for key in values:
            describe_key(self.config, key)
        arrays = {key: value for key, value in values.items() if isinstance(value, np.ndarray) and value.ndim}
        links = {key: text for key, text in self.links.items() if key not in values}
        config = self.config
        if singles := {key: value for key, value in values.items() if key not in arrays}:
            config = validate(Setter(config, links)._moved(singles, values).model_dump(warnings=False))
        return Setter(Setter(config, links)._moved(arrays, values), links)

    def describe(self, key: str) -> KeyInfo:
        """What the key may take, given the keys that follow it."""
        info = describe_key(self.config, key)
        for follower, text in self.followers(key).items():
            is_copy = _LINK.fullmatch(text)
            info = (
                info.shared_with(describe_key(self.config, follower))
                if is_copy
                else replace(info, takes_arrays=False)
            )
        return info

    def followers(self, key: str) -> dict[str, str]:
        """The keys that move with one, nearest first, each with the text that gives its value."""
        found: dict[str, str] = {}
        for moved in (queue := [key]):
            for target, text in self.links.items():
                sources = _LINK.findall(text)
                if _LINK.fullmatch(text) and is_within(moved, sources[0]):
                    follower, text = target + moved.removeprefix(sources[0]), f"${{{moved}}}"
                elif any(is_within(source, moved) for source in sources):
                    follower = target
                else:
                    continue
                if follower not in found:
                    found[follower] = text
                    queue.append(follower)
        return found

    def _moved(self, values: Mapping[str, Any], held: Collection[str]) -> Config:
        config = with_values(self.config, values)
        for key, value in values.items():
            for follower, text in self.followers(key).items():
                # Only a study's own arrays, such as a series of thicknesses, can meet a key that takes none.
                can_follow = not isinstance(value, np.ndarray) or (
                    _LINK.fullmatch(text) and describe_key(config, follower).takes_arrays
                )
                if follower not in held and can_follow:
                    config = with_values(config, {follower: _value_of(text, config)})
        return config


def find_links(unresolved: Any, config: Config) -> dict[str, str]:
    """The links that still hold in the validated config. Any other `${…}`, such as the time, stays as
    resolved."""
    texts = {
        key: text for key, text in leaves(unresolved).items() if isinstance(text, str) and _LINK.search(text)
    }
    if not texts:
        return {}
    values, links = dict(walk(config.model_dump(mode="json"))), {}
    for key, text in texts.items():
        text = _LINK.sub(partial(_from_the_root, key), text)
        sources = _LINK.findall(text)
        if key not in values or not values.keys() >= set(sources):
            continue
        is_number = isinstance(values[key], int | float) and "$" not in _LINK.sub("", text)
        if values[sources[0]] == values[key] if _LINK.fullmatch(text) else is_number:
            links[key] = text
    return links


def _from_the_root(key: str, link: re.Match[str]) -> str:
    """`${.a}` is the key's sibling, and each further dot goes up a level."""
    name = link[1].lstrip(".")
    dots = len(link[1]) - len(name)
    return "${" + ".".join([*(key.split(".")[:-dots] if dots else []), name]) + "}"


def _value_of(text: str, config: Config) -> Any:
    if copy := _LINK.fullmatch(text):
        return describe_key(config, copy[1]).value
    return _LINK.sub(lambda link: str(describe_key(config, link[1]).value), text)
