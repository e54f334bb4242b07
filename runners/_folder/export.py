"""Copies of a folder's tables that a spreadsheet opens safely."""

from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from runners._execution.progress import Progress
from runners._folder.atomic import replacing
from runners._folder.claim import clear_write_errors, refuse_links
from runners._folder.damage import blaming_damage
from runners._folder.load import finished_manifest

# Text that starts so would be run as a formula; a leading apostrophe keeps it text.
_FORMULA = r"^(?=\s*[=+\-@]|[\t\r])"


def export_tables(folder: Path, form: str, progress: Progress) -> Path:
    """Of a finished run or sweep, as `csv` or `xlsx`. Gives the folder of CSV files, or the workbook."""
    manifest = finished_manifest(folder)
    with clear_write_errors(folder), blaming_damage(folder, manifest):
        if form == "xlsx":
            from runners._folder.workbook import export_workbook

            return export_workbook(folder, manifest, progress)
        with progress.stage("Writing CSV"):
            export_csv(folder)
        return folder / "tables"


def export_csv(folder: Path) -> None:
    refuse_links(folder, ["tables"])
    for source in sorted((folder / "tables").glob("[!.]*.parquet")):
        table = pq.ParquetFile(source)
        # The byte-order mark tells Excel that the text is UTF-8.
        with (
            replacing(source.with_suffix(".csv")) as partial,
            partial.open("w", encoding="utf-8-sig", newline="") as file,
        ):
            header = as_text(pd.Series(table.schema_arrow.names))
            pd.DataFrame(columns=header).to_csv(file, index=False)
            for batch in table.iter_batches():
                rows = batch.to_pandas()
                for name in rows.select_dtypes(exclude=["number", "bool"]):
                    rows[name] = as_text(rows[name])
                rows.to_csv(file, index=False, header=False)


def as_text(values: pd.Series) -> pd.Series:
    return values.astype("string[python]").str.replace(_FORMULA, "'", regex=True)
