"""A sweep's tables: those of its finished jobs together, with `job` and a column for each swept key."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from runners._folder.atomic import replacing


def combine_tables(folder: Path, jobs: list[dict[str, Any]], swept_keys: list[str]) -> None:
    labels = {"job": pa.array([job["job"] for job in jobs])}
    labels |= {key: _column([job["values"].get(key) for job in jobs]) for key in swept_keys}
    outcome = {
        name: pa.array([job[name] for job in jobs], pa.string()) for name in ("status", "error", "folder")
    }
    with replacing(folder / "tables" / "jobs.parquet") as partial:
        pq.write_table(pa.table(labels | outcome), partial)

    sources: dict[str, dict[int, Path]] = defaultdict(dict)
    for row, job in enumerate(jobs):
        if job["status"] == "finished":
            for path in (folder / job["folder"] / "tables").glob("[!.]*.parquet"):
                sources[path.name][row] = path
    for name, paths in sources.items():
        _combine(folder / "tables" / name, paths, labels)


def _column(values: list[Any]) -> pa.Array:
    if all(value is None or type(value) in (int, float) for value in values) or {type(v) for v in values} == {
        bool
    }:
        return pa.array(values)
    return pa.array([v if v is None or isinstance(v, str) else json.dumps(v) for v in values], pa.string())


def _combine(target: Path, paths: dict[int, Path], labels: dict[str, pa.Array]) -> None:
    """Batch by batch, so that tables of millions of samples need little memory."""
    body = _common_schema([pq.read_schema(path) for path in paths.values()])
    # A swept key may also be a factor, and so a column already. A `model` column says the same as the key.
    names = {key: f"sweep.{key}" if key in body.names else key for key in labels}
    if "model" in body.names:
        names.pop("model", None)
    schema = pa.schema([*(pa.field(name, labels[key].type) for key, name in names.items()), *body])
    with replacing(target) as partial, pq.ParquetWriter(partial, schema) as writer:
        for row, path in paths.items():
            for batch in pq.ParquetFile(path).iter_batches():
                columns = [pa.repeat(labels[key][row], len(batch)) for key in names]
                for field in body:
                    held = field.name in batch.schema.names
                    columns.append(
                        batch[field.name].cast(field.type) if held else pa.nulls(len(batch), field.type)
                    )
                writer.write_batch(pa.record_batch(columns, schema=schema))


def _common_schema(schemas: list[pa.Schema]) -> pa.Schema:
    fields = defaultdict(list)
    for field in (field for schema in schemas for field in schema):
        fields[field.name].append(pa.schema([field]))
    common = []
    for name, variants in fields.items():
        try:
            common.append(pa.unify_schemas(variants, promote_options="permissive").field(0))
        except pa.ArrowException:
            common.append(pa.field(name, pa.large_string()))
    return pa.schema(common)
