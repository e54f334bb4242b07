"""Evaluating a response at many samples of its factors."""

import errno
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._sensitivity.response import Response
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._settings.keys import KeyInfo
from studymodels._arrays import Array

_UNDEFINED = "an output has no value"


@dataclass(frozen=True)
class Evaluator:
    """Maps rows of the unit cube to the outputs. Picklable, so that a cluster can run it."""

    response: Response
    factors: list[Factor]
    columns: list[tuple[str, str]]
    """The (fluid, output) of each column of the result."""

    @cached_property
    def fluids(self) -> list[str]:
        return list(dict.fromkeys(fluid for fluid, _ in self.columns))

    @cached_property
    def batch_size(self) -> int:
        """1 if the samples cannot share a call."""
        continuous = [f for f in self.factors if f.distribution not in ("integer", "categorical")]
        if any(not self._keys[factor.key].takes_arrays for factor in continuous):
            return 1
        return self.response.batch_size(list(self._keys))

    @property
    def chunk_size(self) -> int:
        return 1 if self.batch_size == 1 else self.response.chunk_size() or self.batch_size

    def factor_values(self, shares: Array) -> dict[str, Array]:
        return {factor.key: factor.quantile(shares[:, i]) for i, factor in enumerate(self.factors)}

    def map(self, run: Recorder, pieces: Iterable[Array], rows: int, label: str) -> Iterator[Chunk]:
        """Evaluate `rows` rows, given in pieces of any size, in chunks."""
        return run.map(self, rechunk(pieces, self.chunk_size), label, -(-rows // self.chunk_size))

    def evaluate(self, run: Recorder, shares: Array, label: str) -> Array:
        """Outputs by (row, column), for a design small enough to hold."""
        return np.concatenate([chunk["values"] for chunk in self.map(run, [shares], len(shares), label)])

    def __call__(self, shares: Array) -> Chunk:
        """`values` by (row, column), NaN where failed; `fault` by (row, fluid), 0 or an index of reasons."""
        result = _Result(len(shares), self.columns, self.fluids)
        values = self.factor_values(shares)
        arrays = [
            f.key
            for f in self.factors
            if self.batch_size > 1 and f.values is None and self._keys[f.key].takes_arrays
        ]
        for key in arrays:
            result.fail(
                np.flatnonzero(~self._keys[key].allows(values[key])), f"{key} is outside its allowed range"
            )

        alike = defaultdict(list)
        usable = np.flatnonzero(result.fault[:, 0] == 0)
        scalars = {key: column.tolist() for key, column in values.items() if key not in arrays}
        for row in usable if scalars else ():
            alike[tuple(column[row] for column in scalars.values())].append(row)
        for fixed, members in (alike if scalars else {(): usable}).items():
            for start in range(0, len(members), self.batch_size):
                rows = np.asarray(members[start : start + self.batch_size])
                self._run(
                    dict(zip(scalars, fixed, strict=True)), {k: values[k][rows] for k in arrays}, rows, result
                )
        return {"values": result.values, "fault": result.fault, "reasons": np.array(result.reasons)}

    def _run(self, scalars: dict[str, Any], arrays: dict[str, Array], rows: Array, result: "_Result") -> None:
        try:
            with np.errstate(all="ignore"):
                outcomes = self.response.evaluate(
                    scalars | arrays, list(dict.fromkeys(name for _, name in self.columns))
                )
        except Exception as error:
            full_disk = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
            # A batch marks its unphysical cases itself, so there any other exception is a fault of the
            # program.
            if full_disk or (arrays and not isinstance(error, InputError)):
                raise
            result.fail(
                rows, str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            )
            return
        for column, (fluid, name) in enumerate(self.columns):
            if fluid in outcomes:
                result.values[rows, column] = np.ravel(outcomes[fluid].metrics.get(name, np.nan))
        for fluid in self.fluids:
            for reason, cases in (outcomes[fluid].faults if fluid in outcomes else {}).items():
                result.fail(rows[np.broadcast_to(cases, rows.shape)], reason, fluid)
        result.explain_gaps(rows)

    @cached_property
    def _keys(self) -> dict[str, KeyInfo]:
        return {factor.key: self.response.describe(factor.key) for factor in self.factors}


class _Result:
    def __init__(self, rows: int, columns: list[tuple[str, str]], fluids: list[str]) -> None:
        self.values = np.full((rows, len(columns)), np.nan)
        self.fault = np.zeros((rows, len(fluids)), np.int32)
        self.reasons = [""]
        self._columns = {fluid: [i for i, (f, _) in enumerate(columns) if f == fluid] for fluid in fluids}

    def fail(self, rows: Array, reason: str, fluid: str | None = None) -> None:
        for position, (name, columns) in enumerate(self._columns.items()):
            if len(rows) and fluid in (None, name):
                self.values[rows[:, None], columns] = np.nan
                self._blame(rows, position, reason)

    def explain_gaps(self, rows: Array) -> None:
        self.values[np.isinf(self.values)] = np.nan
        gaps = np.isnan(self.values[rows])
        for position, columns in enumerate(self._columns.values()):
            self._blame(rows[gaps[:, columns].any(axis=1)], position, _UNDEFINED)

    def _blame(self, rows: Array, position: int, reason: str) -> None:
        unexplained = rows[self.fault[rows, position] == 0]
        if len(unexplained):
            if reason not in self.reasons:
                self.reasons.append(reason)
            self.fault[unexplained, position] = self.reasons.index(reason)


def rechunk(pieces: Iterable[Array], size: int) -> Iterator[Array]:
    """The rows of the pieces again, `size` at a time. The last axis is the factor."""
    held: Array | None = None
    for piece in pieces:
        rows = piece.reshape(-1, piece.shape[-1])
        held = rows if held is None else np.concatenate([held, rows])
        while len(held) >= size:
            yield held[:size]
            held = held[size:]
    if held is not None and len(held):
        yield held
