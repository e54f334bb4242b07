import errno
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from runners import run_study
from runners._app.cli import main
from runners._folder import workbook

TEXTS = [
    "=1+1",
    "{=A1}",
    "+x",
    "@SUM(A1)",
    "007",
    "1e5",
    "https://example.org",
    "<r>&</r>",
    " é 😀 ",
    "a\nb",
    "_x0041_",
]


def sheets(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.fixture
def stored(tmp_path):
    """A folder of format version 1, which declares no labels."""
    shutil.unpack_archive(Path(__file__).parents[2] / "promises" / "format_1_avo.zip", tmp_path / "run")
    return tmp_path / "run"


def export(folder):
    assert main(["export", str(folder)]) == 0


def test_a_sweep_exports_every_table_with_labels_and_units(tmp_path):
    quick = "sensitivity=none", "report.enabled=false", "discrimination.enabled=false", "export=xlsx"
    sweep = run_study(*quick, "model.thickness_m=10,20", f"hydra.sweep.dir={tmp_path}", multirun=True)
    book = sheets(tmp_path / "tables.xlsx")
    assert list(book)[:3] == ["Contents", "jobs", "metrics"]
    assert {row[0]: row[1] for row in book["Contents"][1 : len(sweep) + 1]} == {
        n: len(t) for n, t in sweep.items()
    }
    for name, table in sweep.items():
        labels, keys, *rows = book[name]
        assert (keys, labels[1]) == (list(table), "Thickness (m)")
        for key, cells in zip(keys, zip(*rows, strict=True), strict=True):
            expected = ["" if pd.isna(value) else value for value in table[key].tolist()]
            close = [pytest.approx(v, rel=1e-15, abs=0) if isinstance(v, float) else v for v in expected]
            assert list(cells) == close, (name, key)
    assert len(sheets(tmp_path / "0" / "tables.xlsx")["avo"]) == 2 + 3


def test_text_stays_text_and_no_number_is_changed(stored):
    pd.DataFrame({"=name": TEXTS}).to_parquet(stored / "tables" / "texts.parquet")
    odd = {"seed": [2**62 + 1, 3, 4], "depth_m": [np.inf, np.nan, 1e-300], "flag": [True, False, True]}
    pd.DataFrame(odd).to_parquet(stored / "tables" / "odd.parquet")
    export(stored)
    book = sheets(stored / "tables.xlsx")
    assert [text for (text,) in book["texts"][1:]] == ["=name", *TEXTS]
    assert book["odd"][0][1] == "Depth (m)"
    assert book["odd"][2:] == [[str(2**62 + 1), "inf", True], [3, "", False], [4, 1e-300, True]]
    with zipfile.ZipFile(stored / "tables.xlsx") as archive:
        xml = b"".join(archive.read(name) for name in archive.namelist() if "worksheets" in name)
    assert b"<f>" not in xml and b"<f " not in xml and b"External" not in xml


def test_what_does_not_fit_is_named(stored, monkeypatch, capsys):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 72)
    for name in ("history", "contents", "a" * 40, "a" * 41, "b[1]"):
        pd.DataFrame({"text": ["😀" * 20_000 if name == "history" else name]}).to_parquet(
            stored / "tables" / f"{name}.parquet"
        )
    export(stored)
    book = sheets(stored / "tables.xlsx")
    remarks = {row[0]: row[3] for row in book["Contents"]}
    assert "amplitudes" not in book
    assert remarks["amplitudes"].startswith("Left out: its 108 rows")
    assert "table amplitudes. Left out" in capsys.readouterr().err
    assert (len(book["fluid_sensitivity"]), remarks["fluid_sensitivity"]) == (2 + 72, "")
    assert book["history (2)"][2] == ["😀" * 16_383 + "…"]
    assert "cut" in remarks["history"]
    assert {"contents (2)", "a" * 31, "a" * 27 + " (2)", "b_1_"} <= set(book)


def test_a_workbook_that_the_user_has_saved_is_kept(stored):
    export(stored)
    export(stored)
    assert [path.name for path in stored.glob("*.xlsx")] == ["tables.xlsx"]
    with zipfile.ZipFile(stored / "tables.xlsx", "a") as archive:
        archive.comment = b""
    saved = (stored / "tables.xlsx").read_bytes()
    (stored / "tables-2.xlsx").write_text("mine")
    export(stored)
    assert ((stored / "tables.xlsx").read_bytes(), (stored / "tables-2.xlsx").read_text()) == (saved, "mine")
    assert "avo" in sheets(stored / "tables-3.xlsx")


def test_a_failed_export_leaves_the_folder_as_it_was(stored, monkeypatch, capsys):
    def fill_the_disk(*arguments, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    export(stored)
    before = sorted(stored.iterdir()), (stored / "tables.xlsx").read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(zipfile.ZipFile, "write", fill_the_disk)
        assert main(["export", str(stored)]) == 1
    assert "is full" in capsys.readouterr().err
    (stored / "tables" / "velocities.parquet").write_bytes(b"cut")
    assert main(["export", str(stored)]) == 2
    assert "velocities.parquet is damaged" in capsys.readouterr().err
    assert (sorted(stored.iterdir()), (stored / "tables.xlsx").read_bytes()) == before


def test_the_command_takes_csv_and_refuses_the_rest(stored, tmp_path, capsys):
    assert main(["export", str(stored), "csv"]) == 0
    assert len(pd.read_csv(stored / "tables" / "avo.csv")) == 18
    assert [main(["export", *words]) for words in ([], [str(stored), "ods"], [str(tmp_path)])] == [2, 2, 2]
    assert "is not a run folder" in capsys.readouterr().err
