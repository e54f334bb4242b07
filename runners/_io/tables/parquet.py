"""A Parquet file as a table, so that a run's own tables can be the input of another."""

from pathlib import Path

from runners._io.tables.table import Column, Table, check_size
from runners._io.text import starts_with
from runners._settings.errors import InputError

_SIGNATURE = b"PAR1"


def is_parquet(path: Path) -> bool:
    return starts_with(path, len(_SIGNATURE)) == _SIGNATURE


def parse_parquet(path: Path, source: str, section: str) -> Table:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(path)
        check_size(source, file.metadata.num_rows, file.metadata.num_columns)
        content = file.read()
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"{source} starts as a Parquet file, but is damaged or cut short ({error})."
        ) from None
    if not content.num_rows or not content.num_columns:
        raise InputError(f"{source} is empty. Give a file that holds the data.")
    columns = [
        Column(number, name, "", ["" if value is None else str(value) for value in values.to_pylist()])
        for number, (name, values) in enumerate(zip(content.column_names, content.columns, strict=True), 1)
    ]
    return Table(source, section, columns, range(1, content.num_rows + 1), decimal="point")
