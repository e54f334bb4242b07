"""Running a sweep again in its folder."""

import shutil

import pytest

from runners import InputError, RunError, load_run, run_study
from runners._app import sweep
from runners._studies.avo.study import Avo

PULSE = "time_ms,amplitude\n-8,0\n-4,-0.4\n0,1\n4,-0.4\n8,0\n"
STUDY = """\
wavelet: {name: file, path: pulse.txt}
fluids: brine
sensitivity: none
report.enabled: false
hydra: {mode: MULTIRUN, sweeper: {params: {model.thickness_m: [5, 20]}}}
"""


def run(project, *overrides):
    return run_study(project / "study.yaml", *overrides, f"hydra.sweep.dir={project / 'out'}")


def contents(project):
    return {path: path.read_bytes() for path in (project / "out").rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = tmp_path_factory.mktemp("project")
    (project / "pulse.txt").write_text(PULSE)
    (project / "study.yaml").write_text(STUDY)
    run(project)
    return project


@pytest.fixture
def project(original, tmp_path):
    return shutil.copytree(original, tmp_path / "sent")


def test_a_moved_sweep_computes_only_the_job_whose_tables_are_gone(original, project, same_tables):
    started = [load_run(project / "out" / job).manifest["started"] for job in "01"]
    shutil.rmtree(project / "out" / "1" / "tables")
    same_tables(run(project), load_run(original / "out"))
    assert load_run(project / "out" / "0").manifest["started"] == started[0]
    assert "avo" in load_run(project / "out" / "1")


@pytest.mark.parametrize("jobs_are_deleted", [False, True])
def test_ctrl_c_never_cuts_a_finished_sweep(original, project, monkeypatch, same_tables, jobs_are_deleted):
    run_job = sweep.run_job

    def interrupt_the_second(request, folder, *others):
        if folder.name == "1":
            raise KeyboardInterrupt
        run_job(request, folder, *others)

    for job in "01" * jobs_are_deleted:
        shutil.rmtree(project / "out" / job)
    monkeypatch.setattr(sweep, "run_job", interrupt_the_second)
    with pytest.raises(KeyboardInterrupt):
        run(project)
    assert load_run(project / "out").manifest == load_run(original / "out").manifest
    same_tables(load_run(project / "out"), load_run(original / "out"))


@pytest.mark.parametrize(
    ("change", "overrides", "cause"),
    [
        (lambda pulse: pulse.write_text(PULSE.replace("0.4", "0.3")), [], "input file"),
        (lambda pulse: pulse.unlink(), [], "does not exist"),
        (lambda _: None, ["seed=4"], "different config"),
        (lambda _: None, ["model.thickness_m=5,20,60"], "different config"),
    ],
)
def test_a_refused_sweep_changes_nothing(project, change, overrides, cause):
    shutil.rmtree(project / "out" / "0")
    before = contents(project)
    change(project / "pulse.txt")
    with pytest.raises(InputError, match=cause):
        run(project, *overrides)
    assert contents(project) == before


def test_an_input_that_is_edited_between_jobs_is_never_mixed_in(project, monkeypatch):
    shutil.rmtree(project / "out")
    run_job = sweep.run_job

    def then_edit(*arguments):
        run_job(*arguments)
        (project / "pulse.txt").write_text(PULSE.replace("0.4", "0.3"))

    monkeypatch.setattr(sweep, "run_job", then_edit)
    with pytest.raises(RunError, match=r"job 1: wavelet\.path=.* has changed since the sweep started"):
        run(project)
    assert set(load_run(project / "out")["avo"]["job"]) == {0}


def test_a_job_whose_file_was_missing_runs_once_it_is_there(project, monkeypatch):
    shutil.rmtree(project / "out")
    monkeypatch.chdir(project)
    swept = "model.thickness_m=5", "wavelet.path=låg.txt,pulse.txt"
    with pytest.raises(RunError, match=r"job 0: .*does not exist"):
        run(project, *swept)
    (project / "låg.txt").write_text(PULSE)
    assert list(run(project, *swept)["avo"]["wavelet.path"]) == ["låg.txt", "pulse.txt"]


def test_a_job_that_cannot_be_made_again_keeps_its_rows(project, monkeypatch):
    shutil.rmtree(project / "out" / "1")
    monkeypatch.setattr(Avo, "run", lambda *_: 1 / 0)
    with pytest.raises(RunError, match="keeps their earlier results"):
        run(project)
    assert set(load_run(project / "out")["avo"]["job"]) == {0, 1}
