"""Read-only access to a run folder or a sweep folder."""

import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import yaml

from ._style import fluid_colours

_MARKERS = "osD^vP*X"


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
        config = _unescaped(yaml.safe_load(self.config_text) or {})
        for key, value in _read_json(self._first_job / "manifest.json").get("linked_values", {}).items():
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
    def _declared(self) -> dict[str, dict[str, str]]:
        """The label and the unit of each column, metric and key. Format version 1 has none."""
        outputs = _read_json(self.folder / "outputs.json")
        columns = {
            name: c for table in outputs.get("tables", {}).values() for name, c in table["columns"].items()
        }
        return columns | outputs.get("keys", {}) | outputs.get("metrics", {})

    def label(self, name: str, unit: str = "") -> str:
        """A column, a metric or a key in words, with its unit. An undeclared one keeps its name, and
        `unit`."""
        declared = self._declared.get(name, {"label": name, "unit": unit})
        return f"{declared['label']} ({declared['unit']})" if declared["unit"] else declared["label"]

    @property
    def is_modelled(self) -> bool:
        """Whether the run made its own seismic."""
        data = self.config["data"]
        return not (data["gathers"] or data["stack"] or data.get("stacks") or data.get("run"))

    @cached_property
    def fluids(self) -> list[str]:
        """In the order in which they were run."""
        return list(self.table("metrics")["fluid"].unique()) if self.has("metrics") else []

    @property
    def baseline(self) -> str:
        return self.manifest["baseline"]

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
        for column, value in equal.items():
            rows = rows[rows[column] == value]
        return rows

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


def _unescaped(node: Any) -> Any:
    """`config.yaml` puts a backslash before each `${` that is only text."""
    if isinstance(node, dict):
        return {_unescaped(key): _unescaped(item) for key, item in node.items()}
    if isinstance(node, list):
        return [_unescaped(item) for item in node]
    return re.sub(r"(\\*)\1\\\$\{", r"\1${", node) if isinstance(node, str) else node


def _read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
