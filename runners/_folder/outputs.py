"""`outputs.json`: each table's columns, each metric and each key of a run, with its label and its unit."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow.parquet as pq
import yaml

from runners._folder.atomic import write_json
from runners._folder.labels import declared, key_label, label_of
from runners._settings.base import Settings
from runners._settings.keys import leaves, walk
from runners._settings.units import split_unit

OUTPUTS_FILE = "outputs.json"


class DeclaredTable(NamedTuple):
    summary: str
    columns: list[str]


@cache
def declared_tables() -> dict[str, DeclaredTable]:
    """Every table of the built-in studies, with all the columns that it may have, from `tables/*.yaml`."""
    texts = (path.read_text(encoding="utf-8") for path in Path(__file__).with_name("tables").glob("*.yaml"))
    tables = yaml.load("".join(texts), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return {
        name: DeclaredTable(tables[name]["summary"], tables[name]["columns"].split())
        for name in sorted(tables)
    }


def key_labels(config: Settings) -> dict[str, dict[str, Any]]:
    """A field's own `title` comes first, so that a plug-in can give one."""
    titles = {
        f"{key}.{name}": field.title
        for key, section in walk(config)
        if isinstance(section, Settings)
        for name, field in type(section).model_fields.items()
    }
    # The items of a list of numbers share its label, and its unit.
    keys = dict.fromkeys(re.sub(r"(\.\d+)+$", "", key) for key in leaves(config))
    # A sweep over a group's options has a column named by the group.
    keys |= dict.fromkeys(name for name, _ in config)
    return {key: declared(key, titles.get(key) or key_label(key), split_unit(key)[1]) for key in keys}


def declare_outputs(
    folder: Path, metric_units: Mapping[str, str], keys: Mapping[str, dict[str, Any]]
) -> None:
    metrics = {name: declared(name, label_of(name), unit) for name, unit in metric_units.items()}
    _write(folder, metrics, keys)


def combine_declarations(folder: Path, job_folders: Sequence[Path]) -> None:
    """For a sweep, once its tables are written."""
    metrics: dict[str, dict[str, Any]] = {}
    keys: dict[str, dict[str, Any]] = {}
    for path in (path for job in job_folders if (path := job / OUTPUTS_FILE).exists()):
        outputs = json.loads(path.read_text(encoding="utf-8"))
        metrics, keys = metrics | outputs["metrics"], keys | outputs["keys"]
    _write(folder, metrics, keys)


def _write(folder: Path, metrics: Mapping[str, dict[str, Any]], keys: Mapping[str, dict[str, Any]]) -> None:
    tables = {}
    for path in sorted((folder / "tables").glob("[!.]*.parquet")):
        table = declared_tables().get(path.stem, DeclaredTable("", []))
        columns = {}
        for name in pq.read_schema(path).names:
            # Some columns are named by a factor, a swept key or an output.
            named = (
                None if name in table.columns else keys.get(name.removeprefix("sweep.")) or metrics.get(name)
            )
            columns[name] = named or declared(name, label_of(name, path.stem), split_unit(name)[1])
        tables[path.stem] = {"summary": table.summary, "columns": columns}
    write_json(folder / OUTPUTS_FILE, {"tables": tables, "metrics": metrics, "keys": keys})
