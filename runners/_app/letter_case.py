"""Keys of a study file in any letter case, while names that are the user's own text keep theirs.

Only keys that `conf/` gives a default must be folded before Hydra merges the two. The schema folds the rest.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import yaml

from runners._app.options import GROUPS
from runners._settings.registry import CONF

_UNLISTED = {
    *(("", key) for key in (*GROUPS, "defaults", "sweep")),
    *((group, "name") for group in GROUPS),
    ("hydra", "sweeper"),
    ("sweep", "paired"),
    ("sweep", "cases"),
}


def folded(parent: str, key: str) -> str:
    """`key` in lower case if the section named `parent` has such a key; the top level is `""`."""
    return key.lower() if key != key.lower() and (parent, key.lower()) in _known_keys() else key


@cache
def _known_keys() -> frozenset[tuple[str, str]]:
    pairs = set(_UNLISTED)
    for path in CONF.rglob("*.yaml"):
        text = path.read_text(encoding="utf-8")
        at_top = path.parent == CONF or "@package _global_" in text
        pairs.update(_pairs("" if at_top else path.relative_to(CONF).parts[0], yaml.safe_load(text)))
    return frozenset(pairs)


def _pairs(parent: str, node: Any) -> Iterator[tuple[str, str]]:
    for key, child in node.items() if isinstance(node, dict) else ():
        yield parent, key
        yield from _pairs(key, child)
