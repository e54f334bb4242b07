import pytest

from runners import RunError, load_run, run_study
from runners._app.cli import main
from runners._studies.avo.study import Avo

QUIET = "sensitivity=none", "report.enabled=false"


def test_combined_tables_have_the_job_and_each_swept_key(study):
    sweep = study("-m", "model=isolated,laminated", "model.thickness_m=5,20")
    table = sweep["avo"]
    assert list(table["job"].unique()) == [0, 1, 2, 3]
    row = table[(table["model"] == "laminated") & (table["model.thickness_m"] == 5)]
    assert list(row["gradient"]) == list(study("model=laminated", "model.thickness_m=5")["avo"]["gradient"])
    assert list(sweep["metrics"].columns[:3]) == ["job", "model", "model.thickness_m"]


def test_a_failed_job_leaves_the_others_whole_and_is_run_again(tmp_path, monkeypatch, capsys):
    run, ran = Avo.run, []

    def fail_at_twenty(self, setup, recorder):
        ran.append(setup.origin.simulation.model.thickness_m)
        if ran == [5, 20]:
            raise MemoryError("out of room")
        run(self, setup, recorder)

    monkeypatch.setattr(Avo, "run", fail_at_twenty)
    arguments = ["-m", "model.thickness_m=5,20,60", *QUIET, f"hydra.sweep.dir={tmp_path}"]
    assert main(arguments) == 1
    assert "job 1: MemoryError: out of room" in capsys.readouterr().err
    assert list(load_run(tmp_path)["avo"]["job"].unique()) == [0, 2]
    assert main(["report", str(tmp_path)]) == 0
    assert "(20 m) failed: MemoryError" in (tmp_path / "report.html").read_text(encoding="utf-8")

    assert main(arguments) == 0
    assert ran == [5, 20, 60, 20]
    assert list(load_run(tmp_path)["avo"]["job"].unique()) == [0, 1, 2]


def test_one_bad_value_fails_only_its_job(tmp_path):
    with pytest.raises(RunError, match=r"job 0: model\.porosity=1\.3"):
        run_study("-m", "model.porosity=1.3,0.2", *QUIET, f"hydra.sweep.dir={tmp_path}")
    assert list(load_run(tmp_path)["jobs"]["status"]) == ["failed", "finished"]


def test_a_study_file_can_be_a_sweep(study, tmp_path):
    path = tmp_path / "sweep.yaml"
    path.write_text("hydra: {mode: MULTIRUN, sweeper: {params: {model.clay: [0, 0.2]}}}")
    assert list(study(path)["jobs"]["model.clay"]) == [0, 0.2]


@pytest.mark.parametrize("launcher", ["joblib", pytest.param("submitit_local", marks=pytest.mark.slow)])
def test_launchers_give_the_same_tables(study, launcher, same_tables):
    sweep = "-m", "model.thickness_m=5,20", "noise.snr=5"
    same_tables(study(*sweep, f"hydra/launcher={launcher}"), study(*sweep))
