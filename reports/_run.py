"""Read-only access to a run folder or a sweep folder."""

import json
import re
from collections.abc import Iterable
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from ._style import fluid_colours
from ._units import Conversion, Units
from ._words import in_sentence, metric_name, number, with_unit

_MARKERS = "osD^vP*X"
_WELL_TABLES = ("in_situ_logs", "ties")


class Run:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.manifest: dict[str, Any] = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
        self.facts: dict[str, Any] = self.manifest.get("facts", {})
        self._tables: dict[str, pd.DataFrame] = {}

    @cached_property
    def config_text(self) -> str:
        """For a sweep, that of its first finished job."""
        path = self._first_job / "config.yaml"
        return path.read_text(encoding="utf-8") if path.exists() else ""

    @cached_property
    def config(self) -> dict[str, Any]:
        """With the value of each key that the file gives as a link."""
        config = _unescaped(read_yaml(self.config_text))
        for key, value in self.first_manifest.get("linked_values", {}).items():
            *sections, last = key.split(".")
            node = config
            for name in sections:
                node = node[int(name) if isinstance(node, list) else name]
            node[int(last) if isinstance(node, list) else last] = value
        return config

    @cached_property
    def _first_job(self) -> Path:
        jobs = [job["folder"] for job in self.manifest.get("jobs", []) if job["status"] == "finished"]
        return self.folder / (jobs[0] if jobs else "")

    @cached_property
    def _declared(self) -> dict[str, dict[str, Any]]:
        """The label and the unit of each column, metric and key. Format version 1 has none."""
        outputs = _read_json(self.folder / "outputs.json")
        columns = {
            name: c for table in outputs.get("tables", {}).values() for name, c in table["columns"].items()
        }
        return columns | outputs.get("keys", {}) | outputs.get("metrics", {})

    def is_declared(self, name: str) -> bool:
        return name in self._declared

    def title(self, name: str) -> str:
        """A column, a metric or a key in words, without its unit. An undeclared one keeps its name."""
        return self._declared[name]["label"] if name in self._declared else name

    def titles(self, names: Iterable[str]) -> list[str]:
        """Two that would read the same keep their names."""
        names = list(names)
        found = {name: self.title(name) for name in names}
        return [name if list(found.values()).count(found[name]) > 1 else found[name] for name in names]

    def words(self, name: str) -> str:
        """The title, for the middle of a sentence."""
        return in_sentence(self.title(name)) if name in self._declared else metric_name(name)

    def label(self, name: str, unit: str = "") -> str:
        """The title, with the unit of its values in the tables. `unit` serves an undeclared name.

        The page converts an axis or a column that has such a label to the reader's units."""
        title, unit = self.title(name), self._unit(name, unit)
        if not unit:
            return title
        return f"{title[:-1]}, {unit})" if title.endswith(")") else f"{title} ({unit})"

    def shown_label(self, name: str, unit: str = "") -> str:
        """In the reader's units, for values that come from `shown`."""
        return self.units.label(self.label(name, unit))[0]

    def shown(self, name: str, values: Any, unit: str = "") -> Any:
        """Numbers from a table or the config, in the unit of `shown_label`."""
        return self.conversion(name, unit).of(values)

    def amount(self, name: str, value: Any, unit: str = "", digits: int = 3) -> str:
        """One value with its unit, for a sentence. A value that is no number is given as it is."""
        if isinstance(value, bool) or not isinstance(value, Real):
            return str(value)
        conversion = self.conversion(name, unit)
        return with_unit(number(conversion.of(value), digits), conversion.unit)

    def conversion(self, name: str, unit: str = "") -> Conversion:
        return self.units.conversion(self._unit(name, unit))

    def _unit(self, name: str, undeclared: str) -> str:
        declared = self._declared.get(name, {"unit": undeclared})
        return "fraction" if declared.get("is_fraction") else declared["unit"]

    @cached_property
    def units(self) -> Units:
        if self.config.get("report", {}).get("units") != "field":
            return Units(field=False)
        wells = [name for table in _WELL_TABLES if self.has(table) for name in self.table(table)["well"]]
        return Units(field=True, names={*_texts(self.config), *self.fluids, *wells})

    @property
    def is_modelled(self) -> bool:
        """Whether the run made its own seismic."""
        data = self.config["data"]
        return not (data["gathers"] or data["stack"] or data.get("stacks") or data.get("run"))

    @cached_property
    def fluids(self) -> list[str]:
        """In the order in which they were run."""
        return list(self.table("metrics")["fluid"].unique()) if self.has("metrics") else []

    @cached_property
    def first_manifest(self) -> dict[str, Any]:
        """A run's own, or that of a sweep's first finished job."""
        return _read_json(self._first_job / "manifest.json")

    @property
    def baseline(self) -> str:
        return self.first_manifest.get("baseline", "brine")

    def job(self, number: int) -> "Run | None":
        """A finished job of this sweep; None if its folder was not kept with the sweep's."""
        folder = self.folder / self.manifest["jobs"][number]["folder"]
        return Run(folder) if (folder / "manifest.json").exists() else None

    @property
    def polarity(self) -> int:
        """1 if a rise in impedance is a peak, else −1."""
        return self.manifest.get("polarity") or (1 if self.config["wavelet"]["polarity"] == "normal" else -1)

    def has(self, name: str) -> bool:
        """Whether there is a table or a file of arrays by this name."""
        return (self.folder / "tables" / f"{name}.parquet").exists() or (
            self.folder / "arrays" / f"{name}.npz"
        ).exists()

    def table(self, name: str, /, **equal: Any) -> pd.DataFrame:
        """The rows whose columns have the given values."""
        if name not in self._tables:
            self._tables[name] = pd.read_parquet(self.folder / "tables" / f"{name}.parquet")
        rows = self._tables[name]
        if not equal:
            return rows
        return rows[np.logical_and.reduce([rows[column] == value for column, value in equal.items()])]

    def arrays(self, name: str) -> dict[str, Any]:
        with np.load(self.folder / "arrays" / f"{name}.npz") as stored:
            return dict(stored)

    def metric(self, fluid: str, name: str) -> float:
        """NaN if the run has none."""
        values = self.table("metrics", fluid=fluid, metric=name)["value"]
        return float(values.iloc[0]) if len(values) else np.nan

    def colour(self, fluid: str) -> str:
        return fluid_colours(self.fluids).get(fluid, "#555555")

    def marker(self, fluid: str) -> str:
        """A second cue beside colour, for print in grey."""
        return _MARKERS[self.fluids.index(fluid) % len(_MARKERS)]


def read_yaml(text: str) -> Any:
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)) or {}


def _unescaped(node: Any) -> Any:
    """`config.yaml` puts a backslash before each `${` that is only text."""
    if isinstance(node, dict):
        return {_unescaped(key): _unescaped(item) for key, item in node.items()}
    if isinstance(node, list):
        return [_unescaped(item) for item in node]
    return re.sub(r"(\\*)\1\\\$\{", r"\1${", node) if isinstance(node, str) else node


def _texts(node: Any) -> list[str]:
    if isinstance(node, dict | list):
        return [text for item in (node.values() if isinstance(node, dict) else node) for text in _texts(item)]
    return [node, Path(node).name] if isinstance(node, str) else []


def _read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
