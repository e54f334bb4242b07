"""Refusing `${…}` links that multiply, before anything follows them."""

import re
from typing import Any, NamedTuple

from runners._settings.errors import InputError
from runners._settings.keys import walk

MAX_DEPTH = 32
_MOST_EXTRA_STEPS = 20_000
_MOST_EXTRA_CHARACTERS = 10_000_000
_LINK = re.compile(r"\$\{\s*([^${}:]+?)\s*\}")


class _Work(NamedTuple):
    steps: int
    characters: int


def check_links(values: Any) -> None:
    """Measure a config as it would be with its links followed, without following them."""
    nodes = dict(walk(values))
    texts = {key: node for key, node in nodes.items() if isinstance(node, str) and _LINK.search(node)}
    known: dict[str, _Work] = {}

    def work(key: str, depth: int) -> _Work:
        if key in known:
            return known[key]
        if depth > MAX_DEPTH:
            raise InputError(
                f"{key} ends more than {MAX_DEPTH} ${{…}} links in a row; link to the value itself"
            )
        # This ends a circle of links, which the resolver itself refuses.
        known[key], node = _Work(1, 0), nodes[key]
        if isinstance(node, dict | list):
            parts = [
                work(f"{key}.{name}", depth)
                for name in (node if isinstance(node, dict) else range(len(node)))
            ]
        else:
            targets = (_target(key, name, nodes) for name in _LINK.findall(texts.get(key, "")))
            parts = [work(target, depth + 1) for target in targets if target]
        own = len(node) if isinstance(node, str) else 0
        known[key] = _Work(1 + sum(p.steps for p in parts), own + sum(p.characters for p in parts))
        return known[key]

    each = {key: work(key, 0) for key in texts}
    steps, characters = sum(w.steps for w in each.values()), sum(w.characters for w in each.values())
    if steps > _MOST_EXTRA_STEPS + 4 * len(texts) or characters > _MOST_EXTRA_CHARACTERS:
        worst = max(each, key=each.__getitem__)
        raise InputError(
            f"{worst}: its ${{…}} links lead to further links, which come to {steps:,} values and "
            f"{characters:,} characters in all; give the values themselves"
        )


def _target(key: str, name: str, nodes: dict[str, Any]) -> str:
    """The key that a link names, or the link through which its path goes; empty if there is none."""
    name = re.sub(r"\[([^\]]*)\]", r".\1", name)
    dots = len(name) - len(name.lstrip("."))
    target = ".".join([*(key.split(".")[:-dots] if dots else []), name.lstrip(".")])
    nearest = target
    while nearest and nearest not in nodes:
        nearest = nearest.rpartition(".")[0]
    return nearest if nearest == target or isinstance(nodes.get(nearest), str) else ""
