"""The JSON schema of study files, for editors."""

from typing import Any

from pydantic.json_schema import models_json_schema

from runners._app.options import CLASS_GROUPS, GROUPS, option_class, option_names, option_summary, registered
from runners._app.schema import documented_config


def study_file_schema() -> dict[str, Any]:
    """A group is an option's name, or a section. Every key is optional, since `conf/` holds the defaults."""
    classes = {
        (group, name): option_class(group, name) for group in CLASS_GROUPS for name in registered(group)
    }
    references, schema = models_json_schema(
        [(cls, "validation") for cls in (*dict.fromkeys(classes.values()), documented_config())]
    )
    definitions = schema["$defs"]
    for definition in definitions.values():
        definition.pop("required", None)
        # A file may be given by its path alone, and a horizon by its seed points alone.
        for key, short_form in (("path", "string"), ("seeds", "array")):
            if key in definition.get("properties", {}):
                definition["type"] = ["object", short_form]
    root = definitions.pop("Config")
    keys = root["properties"]
    keys["fluids"]["additionalProperties"] = {
        "anyOf": [keys["fluids"]["additionalProperties"], {"type": "null"}]
    }
    for group in GROUPS:
        names = [{"const": name, "description": option_summary(group, name)} for name in option_names(group)]
        sections = [
            {
                "type": "object",
                "allOf": [references[cls, "validation"]],
                "properties": {"name": {"const": name}},
            }
            for (its_group, name), cls in classes.items()
            if its_group == group
        ]
        keys[group] = {"anyOf": names + (sections or [keys[group]] if group in keys else [])}
    keys["processing"]["anyOf"].append({"type": "array", "description": "The steps, in order."})
    keys["defaults"] = {"type": "array", "description": "Options, chosen as in a Hydra defaults list."}
    keys["hydra"] = {
        "type": "object",
        "description": "mode, run.dir, sweep.dir, sweep.subdir and sweeper.params.",
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **root,
        "title": "avostudy study file",
        # Dotted keys, as on the command line.
        "patternProperties": {r"\.": {}},
        "$defs": definitions,
    }
