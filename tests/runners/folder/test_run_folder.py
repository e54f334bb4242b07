import errno
import json
import subprocess
import sys
import time

import pandas as pd
import pytest

from runners import InputError, RunError, load_run, run_study
from runners._app.cli import main

SMALL = "sensitivity=sobol", "sensitivity.samples=32", "discrimination.samples=64", "noise.snr=5"
SMALL = *SMALL, "pitfalls.enabled=false"


def test_the_saved_config_gives_the_same_tables(study, same_tables):
    first = study("model=laminated", "fluids=patchy", "seed=4", "model.thickness_tuning=1.5", *SMALL)
    same_tables(first, study(first.folder / "config.yaml", "sensitivity=sobol"))


def test_the_manifest_describes_the_run(study, tmp_path):
    path = tmp_path / "pulse.txt"
    path.write_text("time_ms,amplitude\n-8,0\n-4,-0.4\n0,1\n4,-0.4\n8,0\n")
    manifest = study("wavelet=file", f"wavelet.path={path}", "seed=9").manifest
    assert (manifest["format_version"], manifest["status"], manifest["seed"]) == (2, "finished", 9)
    assert len(manifest["inputs"]["wavelet.path"]["sha256"]) == 64
    assert {"numpy", "SALib"} <= set(manifest["versions"])


def test_a_different_config_or_input_never_reuses_a_folder(tmp_path):
    path = tmp_path / "pulse.txt"
    path.write_text("time_ms,amplitude\n-8,0\n-4,-0.4\n0,1\n4,-0.4\n8,0\n")
    arguments = ["sensitivity=none", "report.enabled=false", "wavelet=file", f"wavelet.path={path}"]
    arguments.append(f"hydra.run.dir={tmp_path / 'out'}")
    started = run_study(arguments).manifest["started"]
    with pytest.raises(InputError, match="different config"):
        run_study(arguments, "seed=1")
    assert run_study(arguments, "compute.threads=1").manifest["started"] == started
    path.write_text(path.read_text().replace("-0.4", "-0.3"))
    with pytest.raises(InputError, match="input file"):
        run_study(arguments)
    assert load_run(tmp_path / "out").manifest["started"] == started


def test_a_users_own_files_are_not_overwritten(tmp_path):
    (tmp_path / "config.yaml").write_text("mine")
    with pytest.raises(InputError, match=r"config\.yaml would be overwritten"):
        run_study(f"hydra.run.dir={tmp_path}")
    assert (tmp_path / "config.yaml").read_text() == "mine"


def test_a_killed_study_resumes_to_the_same_tables(study, tmp_path, same_tables):
    arguments = [*SMALL, "sensitivity.samples=64", "compute.chunk_size=16", "discrimination.enabled=false"]
    folder = tmp_path / "killed"
    here = [*arguments, "report.enabled=false", f"hydra.run.dir={folder}"]
    with subprocess.Popen([sys.executable, "-m", "runners", *here], stderr=subprocess.DEVNULL) as process:
        while len(list(folder.glob(".work/*/[!.]*.npz"))) < 5:
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    with pytest.raises(InputError, match="did not finish"):
        load_run(folder)
    assert not list(folder.glob("tables/[!.]*"))
    resumed = run_study(here)
    assert resumed.manifest["facts"]["resumed_chunks"] >= 5
    same_tables(resumed, study(*arguments))
    assert not list(folder.rglob(".*"))


def test_a_full_disk_is_a_clear_error_and_leaves_no_half_file(tmp_path, monkeypatch):
    def fill_disk(self, path, **options):
        path.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    arguments = "sensitivity=none", "report.enabled=false", f"hydra.run.dir={tmp_path}"
    with monkeypatch.context() as patch:
        patch.setattr(pd.DataFrame, "to_parquet", fill_disk)
        with pytest.raises(RunError, match="is full"):
            run_study(arguments)
    assert not list((tmp_path / "tables").iterdir())
    assert json.loads((tmp_path / "manifest.json").read_text())["status"] == "failed"
    assert len(run_study(arguments)["avo"]) == 3


def test_a_newer_format_is_refused(study):
    results = study()
    (results.folder / "manifest.json").write_text(json.dumps(results.manifest | {"format_version": 99}))
    with pytest.raises(InputError, match="upgrade"):
        load_run(results.folder)


def test_the_terminal_shows_results_and_a_report_can_be_made_later(tmp_path, capsys):
    assert (
        main(
            [
                "sensitivity=none",
                "report.enabled=false",
                "report.formats=[pdf]",
                f"hydra.run.dir={tmp_path}/a",
            ]
        )
        == 0
    )
    assert "-0.03908" in capsys.readouterr().out
    moved = (tmp_path / "a").rename(tmp_path / "moved")
    assert main(["report", str(moved)]) == 0
    assert "A = −0.0384" in (moved / "report.html").read_text(encoding="utf-8")
    assert (moved / "figures" / "crossplot.pdf").exists()
