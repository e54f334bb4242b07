"""YAML as people mean it: `010` is ten, `1e-3` is a number, `no` is a word, and no key is set twice."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from runners._io.text import read_text
from runners._settings.errors import InputError

MAX_CHARACTERS = 5_000_000
MAX_DEPTH = 32
MAX_VALUES = 200_000

_NO_BREAK = re.compile("(?:^|(?<=[:,-]))[ \xa0]+")
_SCALARS = {
    "null": r"~|null|",
    "bool": r"true|false",
    "int": r"[-+]?\d[\d_]*",
    "float": r"[-+]?(\d[\d_]*\.?\d*|\.\d+)(e[-+]?\d+)?",
    "merge": r"<<",
}


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]


for _tag, _pattern in _SCALARS.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(f"^({_pattern})$", re.I), None)
_Loader.add_constructor("tag:yaml.org,2002:int", lambda _, node: int(node.value.replace("_", "")))


def read_yaml(path: Path, key: str) -> Any:
    """The file's content, with every key as text."""
    text = read_text(path, key)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path} has {len(text):,} characters; a {key} may have {MAX_CHARACTERS:,}")
    mixed = re.search(r"^\t", text, re.MULTILINE) and re.search(r"^ ", text, re.MULTILINE)
    # YAML takes neither as a space, but editors put in tabs, and web pages no-break spaces.
    text = "\n".join(_NO_BREAK.sub(_as_spaces, line).expandtabs(4) for line in text.splitlines())
    try:
        _check_size(text, path)
        loader = _Loader(text)
        root = loader.get_single_node()
        if root is None:
            return {}
        _check_keys(root, path)
        return loader.construct_document(root)
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        mark = getattr(error, "problem_mark", None)
        place = f", line {mark.line + 1}" if mark else ""
        cause = "it indents with both tabs and spaces; use one" if mixed else getattr(error, "problem", error)
        raise InputError(f"{path}{place} is not valid YAML: {cause}") from None


def escaped(text: str) -> str:
    """Text as a config must hold it, so that no `${` in it is taken for a link."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", text)


def unescaped(node: Any) -> Any:
    """The reverse, for all the keys and texts under a node."""
    if isinstance(node, dict):
        return {unescaped(key): unescaped(item) for key, item in node.items()}
    if isinstance(node, list):
        return [unescaped(item) for item in node]
    return re.sub(r"(\\*)\1\\\$\{", r"\1${", node) if isinstance(node, str) else node


def _as_spaces(match: re.Match[str]) -> str:
    return " " * len(match[0])


def _check_size(text: str, path: Path) -> None:
    """Measure the document as it would be with its aliases expanded, without expanding them."""
    anchored: dict[str | None, tuple[int, int]] = {}
    # For each open collection: its anchor, the count before it, and the deepest level reached in it.
    stack: list[list[Any]] = [[None, 0, 0]]
    count = 0
    for event in yaml.parse(text, _Loader):
        depth = len(stack)
        if isinstance(event, yaml.AliasEvent):
            # An alias of a collection that is still open would be endless.
            endless = any(event.anchor == entry[0] for entry in stack)
            size, height = (MAX_VALUES + 1, 0) if endless else anchored.get(event.anchor, (1, 0))
            count, depth = count + size, depth + height
        elif isinstance(event, yaml.CollectionStartEvent):
            stack.append([event.anchor, count, depth])
            count += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, depth = stack.pop()
            anchored[anchor] = (count - before, depth - len(stack))
        elif isinstance(event, yaml.ScalarEvent):
            count += 1
        stack[-1][2] = max(stack[-1][2], depth)
        if depth > MAX_DEPTH:
            raise InputError(f"{path} is nested more than {MAX_DEPTH} levels deep; flatten it")
        if count > MAX_VALUES:
            raise InputError(
                f"{path} holds more than {MAX_VALUES:,} values once its aliases are expanded; use fewer "
                "aliases, or put a long list of layers in a CSV file for model=well"
            )


def _check_keys(node: yaml.Node, path: Path) -> None:
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check_keys(item, path)
    elif isinstance(node, yaml.MappingNode):
        seen = set()
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{path}, line {line}: a key must be a plain name")
            if key.value in seen:
                raise InputError(f"{path}, line {line}: {key.value} is set twice; keep one")
            seen.add(key.value)
            if key.value != "<<":
                key.tag = "tag:yaml.org,2002:str"
            _check_keys(value, path)
