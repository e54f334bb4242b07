"""The reference pages, from the schema, `conf/` and the declared outputs. `make docs` writes them."""

import json
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from omegaconf import OmegaConf

from runners._app.compose import composer
from runners._app.options import CLASS_GROUPS, GROUPS, option_class, option_names, option_summary, registered
from runners._app.schema import documented_config
from runners._folder.labels import label_of
from runners._folder.outputs import declared_tables
from runners._settings.units import split_unit

_HEADER = """# Config reference

Generated from the schema by `make docs`. [Study files](study-files.md) says how to set these keys.
`N` stands for a position in a list, and `NAME` for a name of your own. A study or an experiment may change
the defaults of other sections: `--cfg job` shows the values for any command.
"""
_TABLES_HEADER = """# Table reference

Generated from the declared outputs by `make docs`. A run writes those tables and columns that apply to it,
and
each study's page says what they mean. [Outputs](outputs.md) describes the folder.
"""
_SIGNS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_KINDS = {"integer": "whole number", "boolean": "true, false", "string": "text", "object": "section"}
_UNSET = object()
_Row = tuple[str, ...]


def reference_text() -> str:
    schema, defaults = documented_config().model_json_schema(), _defaults()
    general = {"properties": {k: v for k, v in schema["properties"].items() if k not in GROUPS}}
    parts = [_HEADER]
    for group in sorted(GROUPS, key=lambda name: name != "experiment"):
        parts.append(f"## {group}\n")
        if group in CLASS_GROUPS:
            parts += _options(group)
            continue
        parts.append(
            "".join(f"- `{group}={name}`: {option_summary(group, name)}.\n" for name in option_names(group))
        )
        if group in defaults:
            parts.append(
                _table(list(_Walker(schema).rows(group, schema["properties"][group], defaults[group])))
            )
    return "\n".join([*parts, "## Other keys\n", _table(list(_Walker(schema).rows("", general, defaults)))])


class KeyRow(NamedTuple):
    key: str
    unit: str
    default: str
    allowed: str
    meaning: str


def key_rows(group: str, option: str | None, *, with_defaults: bool = True) -> list[KeyRow]:
    """Every key of one option of a group; for any other section, every key that belongs to no option."""
    cls = option_class(group, option) if group in CLASS_GROUPS and option else None
    schema, start = _schema(cls), group if cls else ""
    defaults = _defaults(*[f"{group}={option}"] * bool(option)) if with_defaults else {}
    values = defaults.get(group, {}) if cls else defaults
    # The keys that the option's own file sets are the ones most used.
    ordered = {
        name: schema["properties"][name]
        for name in (*values, *schema["properties"])
        if name in schema["properties"]
    }
    rows = _Walker(schema, repeats=True).rows(start, {**schema, "properties": ordered}, values)
    return [KeyRow(key.strip("`"), *rest) for key, *rest in rows]


@cache
def _schema(cls: Any) -> dict[str, Any]:
    return (cls or documented_config()).model_json_schema()


def tables_text() -> str:
    parts = [_TABLES_HEADER]
    for name, table in declared_tables().items():
        rows = [
            f"| `{column}` | {split_unit(column)[1]} | {label_of(column, name)} |\n"
            for column in table.columns
        ]
        parts.append(
            f"## {name}\n\n{table.summary}\n\n| Column | Unit | Label |\n|---|---|---|\n{''.join(rows)}"
        )
    return "\n".join(parts)


def _options(group: str) -> Iterator[str]:
    first_seen: dict[_Row, str] = {}
    for name in registered(group):
        yield f"### {group}={name}\n\n{option_summary(group, name)}.\n"
        schema = option_class(group, name).model_json_schema()
        rows = list(_Walker(schema).rows(group, schema, _defaults(f"{group}={name}")[group]))
        for earlier in dict.fromkeys(first_seen[row] for row in rows if row in first_seen):
            shared = [row for row in rows if first_seen.get(row) == earlier]
            yield f"As for `{earlier}`: {_short_list(shared, rows)}.\n"
        if own := [row for row in rows if row not in first_seen]:
            yield _table(own)
        first_seen |= dict.fromkeys(own, name)


def _short_list(some: list[_Row], rows: list[_Row]) -> str:
    """The keys of `some` without their group. A section that is there whole is named once."""

    def parts(row: _Row) -> list[str]:
        return row[0].strip("`").split(".")[1:]

    partly = {parts(row)[0] for row in rows if row not in some}
    names = (".".join(key) if key[0] in partly else key[0] for key in map(parts, some))
    return ", ".join(f"`{name}`" for name in dict.fromkeys(names))


def _defaults(*overrides: str) -> Any:
    with composer(overrides) as session:
        return OmegaConf.to_container(session.compose())


def _table(rows: list[_Row]) -> str:
    lines = [("Key", "Unit", "Default", "Allowed", "Meaning"), ("---",) * 5, *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


class _Walker:
    """Turns a JSON schema into rows. A section that was met before is only named, unless it `repeats`."""

    def __init__(self, schema: dict[str, Any], *, repeats: bool = False) -> None:
        self._repeats = repeats
        self._definitions = schema.get("$defs", {})
        self._listed_at: dict[str, str] = {}

    def rows(self, key: str, node: dict[str, Any], default: Any) -> Iterator[_Row]:
        meaning = "" if "properties" in node else " ".join(node.get("description", "").split())
        inner, suffix = self._section(node)
        if inner is None or suffix or (meaning and not isinstance(default, dict)):
            yield (
                f"`{key}`",
                split_unit(key)[1],
                _shown(node.get("default", _UNSET) if default is _UNSET else default),
                self._allowed(node),
                meaning,
            )
        if inner is None:
            return
        key += suffix
        values = default if isinstance(default, dict) and not suffix else {}
        title = inner.get("title", key)
        if not values and not self._repeats and self._listed_at.setdefault(title, key) != key:
            yield f"`{key}.*`", "", "", "", f"As `{self._listed_at[title]}.*`."
            return
        for name, child in inner["properties"].items():
            if name != "name" or key not in GROUPS:
                yield from self.rows(f"{key}.{name}".lstrip("."), child, values.get(name, _UNSET))

    def _section(self, node: Any) -> tuple[dict[str, Any] | None, str]:
        """The section of keys that `node` is or holds, and what comes between their names."""
        if not isinstance(node, dict):
            return None, ""
        node = self._resolved(node)
        if "properties" in node:
            return node, ""
        holders = [(choice, "") for choice in node.get("anyOf", [])]
        for child, suffix in [
            *holders,
            (node.get("items"), ".N"),
            (node.get("additionalProperties"), ".NAME"),
        ]:
            inner, rest = self._section(child)
            if inner is not None:
                return inner, suffix + rest
        return None, ""

    def _allowed(self, node: dict[str, Any]) -> str:
        node = self._resolved(node)
        if "anyOf" in node:
            return "; ".join(self._allowed(choice) for choice in node["anyOf"])
        if "enum" in node or "const" in node:
            return ", ".join(map(str, node.get("enum", [node.get("const")])))
        kind = "path" if node.get("format") == "path" else node.get("type", "any")
        if kind == "array":
            least, most = node.get("minItems", 0), node.get("maxItems")
            count = "" if most is None else f" of {most:,}" if least == most else f" of {least} to {most:,}"
            return f"list{count}" + (f" ({self._allowed(node['items'])})" if node.get("items") else "")
        limits = ", ".join(f"{sign} {node[name]:.10g}" for name, sign in _SIGNS.items() if name in node)
        return limits if kind == "number" and limits else f"{_KINDS.get(kind, kind)} {limits}".strip()

    def _resolved(self, node: dict[str, Any]) -> dict[str, Any]:
        return self._definitions[node["$ref"].rpartition("/")[2]] if "$ref" in node else node


def _shown(value: Any) -> str:
    if value is _UNSET:
        return ""
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False).replace('"', "")
    return f"`{text}`" if len(text) <= 60 else "see `--cfg job`"


if __name__ == "__main__":
    for page, text in (("config.md", reference_text()), ("tables.md", tables_text())):
        Path(sys.argv[1], page).write_text(text, encoding="utf-8")
