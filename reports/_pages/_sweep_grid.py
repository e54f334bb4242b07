"""A sweep's jobs as a grid, with an axis for each key, or for each set of keys that move together."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._run import Run
from .._words import listing

_MOST_KEYS_NAMED = 3


@dataclass(frozen=True)
class SweptAxis:
    keys: tuple[str, ...]
    words: str
    label: str
    names: list[str]
    """Of each of its steps, with units."""
    values: np.ndarray | None
    """Rising, if it is one key with numbers for values."""

    @property
    def places(self) -> np.ndarray:
        return np.arange(len(self.names)) if self.values is None else self.values


class Flip(NamedTuple):
    """A verdict that differs between two neighbouring steps of an axis."""

    axis: SweptAxis
    steps: tuple[str, str]
    verdicts: tuple[Any, Any]
    where: str
    """The other axes' values."""


class Grid:
    def __init__(self, run: Run) -> None:
        jobs = run.manifest["jobs"]
        paired = [tuple(keys) for keys in run.manifest.get("paired_keys", [])]
        swept = run.manifest["swept_keys"]
        together = dict.fromkeys(next((keys for keys in paired if key in keys), (key,)) for key in swept)
        found = [_axis(run, keys, jobs) for keys in together]
        self.axes = [axis for axis, _ in found if len(axis.names) > 1]
        self.steps = pd.DataFrame(
            dict(enumerate(steps for axis, steps in found if len(axis.names) > 1)),
            [job["job"] for job in jobs],
        )
        """By job, its step along each axis."""
        self.finished = [job["job"] for job in jobs if job["status"] == "finished"]

    def name(self, job: int, without: Sequence[int] = ()) -> str:
        steps = enumerate(self.steps.loc[job])
        named = [self.axes[axis].names[step] for axis, step in steps if axis not in without]
        return ", ".join(named) or ("" if without else f"job {job}")

    def lines(self, values: pd.Series, axis: int) -> Iterator[tuple[str, pd.Series]]:
        """Of values by job: those along one axis, by step, for each setting of the others."""
        steps = self.steps.loc[values.index]
        others = [other for other in steps if other != axis]
        for _, line in steps.groupby(others or (lambda _: 0)):
            along = values[line.index].set_axis(line[axis]).sort_index()
            yield self.name(line.index[0], [axis]), along[~along.index.duplicated()]

    def swings(self, values: pd.Series) -> np.ndarray:
        """How far each axis moves the values from least to greatest, as a mean over the others' settings."""
        values = values.dropna()
        steps, found = self.steps.loc[values.index], []
        for axis in steps:
            lines = values.groupby([steps[other] for other in steps if other != axis] or [0 * steps[axis]])
            found.append((lines.max() - lines.min())[lines.size() > 1].mean())
        return np.array(found, float)

    def flips(self, verdicts: pd.Series, axis: int) -> Iterator[Flip]:
        own = self.axes[axis]
        for where, line in self.lines(verdicts.dropna(), axis):
            for (step, verdict), (later, other) in pairwise(line.items()):
                if verdict != other:
                    yield Flip(own, (own.names[step], own.names[later]), (verdict, other), where)


def _axis(run: Run, keys: tuple[str, ...], jobs: list[dict[str, Any]]) -> tuple[SweptAxis, list[int]]:
    """With each job's step along it."""
    given = [[job["values"].get(key) for key in keys] for job in jobs]
    distinct = {json.dumps(values): values for values in given}
    is_numeric = len(keys) == 1 and all(type(value) in (int, float) for (value,) in distinct.values())
    order = sorted(distinct, key=distinct.__getitem__) if is_numeric else list(distinct)
    if len(keys) > _MOST_KEYS_NAMED:
        words, names = "case", [f"case {number}" for number in range(1, len(order) + 1)]
    else:
        words = listing(map(run.words, keys))
        names = [", ".join(map(lambda k, v: _setting(run, k, v), keys, distinct[text])) for text in order]
    label = run.label(keys[0]) if is_numeric else words[:1].upper() + words[1:]
    values = np.array([distinct[text][0] for text in order], float) if is_numeric else None
    step = {text: place for place, text in enumerate(order)}
    return SweptAxis(keys, words, label, names, values), [step[json.dumps(values)] for values in given]


def _setting(run: Run, key: str, value: Any) -> str:
    """A word or a unit says what it is; a bare number needs its key."""
    amount = "none" if value is None else run.amount(key, value, digits=5)
    is_clear = isinstance(value, str) or run.conversion(key).unit not in ("", "%")
    return amount if is_clear and value is not None else f"{run.words(key)} {amount}"


def leading_fluid(rows: pd.DataFrame) -> str:
    """Of the fluids that most jobs have, the last, which in the shipped sets is furthest from brine."""
    jobs = rows.groupby("fluid", sort=False)["job"].nunique()
    return str(jobs[jobs == jobs.max()].index[-1])


def by_job(rows: pd.DataFrame, column: str = "value", **equal: Any) -> pd.Series:
    for name, value in equal.items():
        rows = rows[rows[name] == value]
    return rows.drop_duplicates("job").set_index("job")[column]
