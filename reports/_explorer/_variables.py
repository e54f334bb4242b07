"""The factors and outputs that the page can plot, and their values as the page reads them."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._run import Run
from ._samples import Cases
from ._sliders import distinct, is_number, value_text


class Variables:
    """Over all the clouds of a page, so that an axis or a category means the same in every job."""

    def __init__(self, run: Run, clouds: Sequence[Cases]) -> None:
        self._run = run
        metrics = run.table("metrics")
        # For a folder that declares none.
        self._units = dict(zip(metrics["metric"], metrics["unit"].fillna(""), strict=True))
        self.outputs = list(dict.fromkeys(name for c in clouds for own in c.outputs.values() for name in own))
        self._factors = list(dict.fromkeys(key for cloud in clouds for key in cloud.factors))
        self._levels: dict[str, list[Any]] = {}
        for key in self._factors:
            columns = [cloud.factors[key] for cloud in clouds if key in cloud.factors]
            if any(column.dtype.kind not in "fiu" for column in columns):
                levels = distinct([value for column in columns for value in column.tolist()])
                self._levels[key] = sorted(levels) if all(map(is_number, levels)) else levels

    def described(self) -> list[dict[str, Any]]:
        outputs = [
            {"key": name, "label": self._run.shown_label(name, self._units.get(name, "")), "isFactor": False}
            for name in self.outputs
        ]
        return [*outputs, *map(self._factor, self._factors)]

    def _factor(self, key: str) -> dict[str, Any]:
        described = {"key": key, "label": self._run.shown_label(key), "isFactor": True}
        if key not in self._levels:
            return described
        levels = self._levels[key]
        described["levels"] = [value_text(self._run, key, level) for level in levels]
        if all(map(is_number, levels)):
            described["numbers"] = self._run.shown(key, np.array(levels, float)).tolist()
        return described

    def packed(self, cloud: Cases, fluids: Sequence[str]) -> dict[str, Any]:
        """Columns are numbered as in `described`. A factor with levels holds the level's index."""
        factors = {
            len(self.outputs) + self._factors.index(key): self._pack(key, cloud.factors[key])
            for key in cloud.factors
        }
        outputs = [
            {self.outputs.index(name): self._pack(name, own[name]) for name in own}
            for own in (cloud.outputs.get(fluid, pd.DataFrame()) for fluid in fluids)
        ]
        return {"count": len(cloud.factors), "total": cloud.total, "factors": factors, "outputs": outputs}

    def _pack(self, name: str, column: pd.Series) -> str:
        if name in self._levels:
            index = {repr(level): position for position, level in enumerate(self._levels[name])}
            values = np.array([index[repr(value)] for value in column.tolist()])
        else:
            values = self._run.shown(name, column.to_numpy(float, na_value=np.nan), self._units.get(name, ""))
        with np.errstate(over="ignore"):
            return base64.b64encode(np.asarray(values, "<f4").tobytes()).decode()
