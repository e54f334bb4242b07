"""What a release gave to users keeps working. Add to the recorded names and folders; never change them."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from runners import load_run, rebuild_report, run_study
from tests.promises.surface import current_surface, released_surface


def test_released_names_arguments_and_keys_are_kept():
    current = current_surface()
    for name, parts in released_surface().items():
        assert name in current
        if name.startswith("config"):
            assert not set(parts) - set(current[name]), name
        else:
            assert current[name][: len(parts)] == parts, name


@pytest.fixture
def stored_sweep(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("format_1_sweep.zip"), tmp_path / "stored")
    return tmp_path / "stored"


def test_a_stored_sweep_and_its_job_open_and_report(stored_sweep):
    assert list(load_run(stored_sweep)["avo"]["job"]) == [0, 0, 0, 1, 1, 1]
    assert "laminated" in rebuild_report(stored_sweep).read_text(encoding="utf-8")
    assert "is driven most by" in rebuild_report(stored_sweep / "1").read_text(encoding="utf-8")


def test_a_stored_config_gives_its_stored_tables(stored_sweep, tmp_path):
    again = run_study(stored_sweep / "1" / "config.yaml", f"hydra.run.dir={tmp_path / 'again'}")
    stored = load_run(stored_sweep / "1")
    for name, table in stored.items():
        assert set(table.columns) <= set(again[name].columns), name
    pd.testing.assert_frame_equal(again["avo"][stored["avo"].columns], stored["avo"], check_dtype=False)
