import subprocess
import sys

import pytest
import yaml
from hydra import compose, initialize_config_dir


def command(*arguments, folder):
    done = subprocess.run(
        [sys.executable, "-m", "runners", *arguments], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_the_bare_command_runs_sobol_to_a_report(tmp_path):
    shown = command(folder=tmp_path)
    (report,) = tmp_path.glob("outputs/*/*/report.html")
    assert str(report) in shown
    assert (report.parent / "tables" / "sensitivity.parquet").exists()


def test_cfg_shows_the_config_and_writes_nothing(tmp_path):
    assert yaml.safe_load(command("model=wedge", "--cfg", "job", folder=tmp_path))["model"]["traces"] == 81
    assert not list(tmp_path.iterdir())


def test_a_study_runs_inside_another_hydra_application(study, tmp_path):
    (tmp_path / "theirs.yaml").write_text("depth: 3")
    with initialize_config_dir(str(tmp_path), version_base="1.3"):
        assert len(study()["avo"]) == 3
        assert compose("theirs").depth == 3
