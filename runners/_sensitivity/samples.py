"""`samples.parquet`, written as the chunks arrive, and the outputs kept on disk for the analysis."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from runners._folder.atomic import replacing
from runners._folder.recorder import Chunk, Recorder
from runners._sensitivity.evaluation import Evaluator
from studymodels._arrays import Array

_ROWS_IN_A_GROUP = 100_000


class SampleStore:
    def __init__(self, evaluator: Evaluator, run: Recorder, stack: contextlib.ExitStack) -> None:
        self.rows = 0
        self.failures: Counter[tuple[str, str]] = Counter()
        """The number of failed rows by fluid and reason."""
        self._evaluator, self._stack = evaluator, stack
        self._partial = stack.enter_context(replacing(run.folder / "tables" / "samples.parquet"))
        self._paths = [run.scratch(f"output_{column}") for column in range(len(evaluator.columns))]
        self._files = [stack.enter_context(path.open("wb")) for path in self._paths]
        self._writer: Any = None
        self._held: list[pa.Table] = []
        self._examples: dict[str, str] = {}

    def add(self, shares: Array, chunk: Chunk) -> None:
        for file, values in zip(self._files, chunk["values"].T, strict=True):
            file.write(values.tobytes())
        self._count_failures(chunk)
        self._held.append(self._table(shares, chunk))
        self.rows += len(shares)
        if sum(len(table) for table in self._held) >= _ROWS_IN_A_GROUP:
            self.flush()

    def output(self, column: int) -> Array:
        self._files[column].flush()
        return np.fromfile(self._paths[column])

    def flush(self) -> None:
        if self._held:
            table = pa.concat_tables(self._held)
            if self._writer is None:
                writer = pq.ParquetWriter(self._partial, table.schema, use_dictionary=["fluid", "failure"])
                self._writer = self._stack.enter_context(writer)
            self._writer.write_table(table)
            self._held = []

    def _count_failures(self, chunk: Chunk) -> None:
        for row, position in zip(*np.nonzero(chunk["fault"]), strict=True):
            # Messages that differ only in their numbers are one reason, given by its first example.
            reason = str(chunk["reasons"][chunk["fault"][row, position]])
            example = self._examples.setdefault(re.sub(r"[-+]?\d[\d.e+-]*", "", reason), reason)
            self.failures[self._evaluator.fluids[position], example] += 1

    def _table(self, shares: Array, chunk: Chunk) -> pa.Table:
        fluids, count = self._evaluator.fluids, len(shares)
        columns = {
            "sample": pa.array(np.repeat(np.arange(self.rows, self.rows + count), len(fluids))),
            "fluid": pa.array(fluids).take(np.tile(np.arange(len(fluids)), count)),
        }
        for key, values in self._evaluator.factor_values(shares).items():
            columns[key] = pa.array(
                np.repeat(values.astype(str) if values.dtype == object else values, len(fluids))
            )
        outputs: dict[str, Array] = {}
        for (fluid, name), values in zip(self._evaluator.columns, chunk["values"].T, strict=True):
            if name not in outputs:
                outputs[name] = np.full((count, len(fluids)), np.nan)
            outputs[name][:, fluids.index(fluid)] = values
        columns |= {name: pa.array(values.ravel(), from_pandas=True) for name, values in outputs.items()}
        reasons = pa.array([None, *chunk["reasons"][1:].tolist()], pa.string())
        return pa.table(columns | {"failure": reasons.take(chunk["fault"].ravel())})


@contextlib.contextmanager
def sample_store(evaluator: Evaluator, run: Recorder) -> Iterator[SampleStore]:
    with contextlib.ExitStack() as stack:
        store = SampleStore(evaluator, run, stack)
        yield store
        store.flush()
