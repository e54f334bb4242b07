"""`config.yaml`: the resolved config, written as a study file that gives the same run."""

import re
from typing import Any

import yaml


class _Dumper(yaml.SafeDumper):
    """Quotes any text that the study file's reader would take for a number, and escapes interpolations."""

    def represent_str(self, data: str) -> yaml.ScalarNode:
        plain = re.fullmatch(r"[A-Za-z_/][\w./]*", data) and data.lower() not in ("null", "true", "false")
        return self.represent_scalar(
            "tag:yaml.org,2002:str", data.replace("${", "\\${"), None if plain else "'"
        )

    def represent_list(self, data: Any) -> yaml.SequenceNode:
        inline = not any(isinstance(item, dict | list) for item in data)
        return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=inline)


_Dumper.add_representer(str, _Dumper.represent_str)
_Dumper.add_representer(list, _Dumper.represent_list)


def config_text(values: dict[str, Any]) -> str:
    # Without this choice, the standard scenarios would be merged into the listed ones.
    study_file = {"defaults": [{"fluids": "custom"}], **values}
    return yaml.dump(study_file, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=110)
