"""A random share of a run's samples, read in memory that does not grow with the run."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from .._run import Run

_MOST_POINTS = 20_000
_FEWEST_CASES = 20
_BOOKKEEPING = ("sample", "fluid", "failure")


@dataclass(frozen=True)
class Cases:
    """A case is one value of each factor, and gives one point for each fluid."""

    factors: pd.DataFrame
    outputs: dict[str, pd.DataFrame]
    """By fluid, with the rows of `factors`."""
    total: int
    """How many there were to choose from."""


def read_samples(run: Run, most_values: int) -> Cases:
    """Whole cases, chosen at random: a design repeats itself, so every n-th case would be a biased choice."""
    keys = [factor["key"] for factor in run.facts["sensitivity"]["factors"]]
    total = run.facts["sensitivity"]["cases"]
    with pq.ParquetFile(run.folder / "tables" / "samples.parquet", pre_buffer=False) as file:
        names = [name for name in file.schema_arrow.names if name not in (*keys, *_BOOKKEEPING)]
        fluid_count = max(1, file.metadata.num_rows // total)
        affordable = max(_FEWEST_CASES, most_values // (len(keys) + fluid_count * len(names)))
        count = min(total, _MOST_POINTS // fluid_count, affordable)
        chosen = np.sort(np.random.default_rng(0).choice(total, count, replace=False))
        batches = file.iter_batches(columns=["sample", "fluid", *keys, *names], use_threads=False)
        kept = [batch.filter(np.isin(batch["sample"].to_numpy(), chosen)) for batch in batches]
    rows = pa.Table.from_batches(kept).to_pandas().set_index("sample")
    factors = rows.loc[~rows.index.duplicated(), keys]
    outputs = {
        str(fluid): own.reindex(factors.index)
        for fluid, own in rows[names].groupby(rows["fluid"], sort=False)
    }
    return Cases(factors, outputs, total)
