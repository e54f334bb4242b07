"""`config.yaml`: the whole config, written as a study file that gives the same run."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from runners._folder.inputs import relocated
from runners._io.yaml_text import escaped, read_yaml, unescaped
from runners._settings.keys import with_plain_values


class _Link(str):
    """Text whose `${…}` is meant."""


class _Dumper(yaml.SafeDumper):
    """Quotes any text that the study file's reader would take for a number, and escapes interpolations."""

    def represent_str(self, data: str) -> yaml.ScalarNode:
        plain = re.fullmatch(r"[A-Za-z_/][\w./]*", data) and data.lower() not in ("null", "true", "false")
        return self.represent_scalar("tag:yaml.org,2002:str", escaped(data), None if plain else "'")

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        inline = not any(isinstance(item, dict | list) for item in data)
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=inline)


_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_representer(
    _Link, lambda dumper, link: dumper.represent_scalar("tag:yaml.org,2002:str", str(link))
)
_Dumper.add_representer(list, _Dumper.represent_list)


def config_text(values: dict[str, Any], links: Mapping[str, str]) -> str:
    """`links` has the `${…}` of each key that follows others, which is written in place of its value."""
    linked = with_plain_values(values, {key: _Link(text) for key, text in links.items()})
    # Without this choice, the standard scenarios would be merged into the listed ones.
    study_file = {"defaults": [{"fluids": "custom"}], **linked}
    return yaml.dump(study_file, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)


def stored_config(folder: Path, manifest: Mapping[str, Any]) -> dict[str, Any]:
    """The values that a run had, with its inputs where they are now."""
    values = unescaped(read_yaml(folder / "config.yaml", "run's config"))
    values = with_plain_values(values, manifest["linked_values"])
    return relocated(values, folder, manifest["inputs"])
