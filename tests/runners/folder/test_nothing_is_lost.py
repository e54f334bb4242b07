"""Files of the user's, folders from others, and damage."""

import errno
import json
import shlex
import shutil

import pandas as pd
import pytest

from runners import InputError, RunError, load_run, rebuild_report, run_study
from runners._app.cli import main
from runners._execution.local import Executor
from runners._execution.progress import Progress
from runners._folder.recorder import Recorder
from runners._studies.avo.study import Avo

QUIET = "sensitivity=none", "report.enabled=false", "fluids=brine"
PULSE = "time_ms,amplitude\n-8,0\n-4,-0.4\n0,1\n4,-0.4\n8,0\n"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    return run_study(*QUIET, "report.dpi=50", f"hydra.run.dir={tmp_path_factory.mktemp('run')}").folder


@pytest.fixture
def received(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "received")


@pytest.mark.parametrize("sweep", [[], ["-m", "seed=1"]])
def test_files_that_a_run_did_not_write_are_kept(tmp_path, sweep):
    names = ["multirun.yaml", ".lock", ".jobs/0.json", ".partial-manifest.json", ".hydra/config.yaml"]
    names += [".work/notes"] * bool(sweep)
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("mine")
    run_study(*QUIET, *sweep, "hydra.output_subdir=.hydra", f"hydra.run.dir={tmp_path}")
    assert {(tmp_path / name).read_text() for name in names} == {"mine"}


def test_a_work_folder_of_the_users_is_kept(tmp_path, received):
    for folder in (tmp_path / "new", received):
        (folder / ".work").mkdir(parents=True)
        (folder / ".work" / "notes").write_text("mine")
    with pytest.raises(InputError, match=r"\.work would be overwritten"):
        run_study(*QUIET, f"hydra.run.dir={tmp_path / 'new'}")
    run_study(*QUIET, f"hydra.run.dir={received}")
    assert [path.read_text() for path in tmp_path.glob("*/.work/notes")] == ["mine", "mine"]


def test_an_example_never_replaces_a_file_of_its_name(tmp_path):
    run = Recorder(tmp_path, Executor(), Progress(shown=False))
    for _ in range(2):
        run.example_file("example_well.las", "ours")
    assert not run.warnings
    run.example_file("example_well.las", "other")
    assert (tmp_path / "example_well.las").read_text() == "ours"
    assert "is kept" in run.warnings[0]


def test_the_example_well_never_replaces_the_users(tmp_path):
    (tmp_path / "example_well.las").write_text("mine")
    run_study(*QUIET, "model=well", f"hydra.run.dir={tmp_path}")
    assert (tmp_path / "example_well.las").read_text() == "mine"


def test_no_link_in_a_received_folder_is_written_through(received, tmp_path):
    (outside := tmp_path / "outside").mkdir()
    (thesis := outside / "crossplot.png").write_text("mine")
    for name in (".partial-report.html", "report.html", ".partial-config.yaml", ".lock", "tables/avo.csv"):
        (received / name).symlink_to(thesis)
    rebuild_report(received)
    run_study(*QUIET, "export=csv", f"hydra.run.dir={received}")

    shutil.rmtree(received / "figures")
    (received / "figures").symlink_to(outside)
    with pytest.raises(InputError, match="figures is a link"):
        rebuild_report(received)
    shutil.rmtree(received / "tables")
    (received / "tables").symlink_to(outside)
    with pytest.raises(InputError, match="tables is a link"):
        run_study(*QUIET, f"hydra.run.dir={received}")
    assert [path.read_text() for path in outside.iterdir()] == ["mine"]


@pytest.mark.parametrize("name", ["tables/avo.parquet", "outputs.json", "config.yaml", "manifest.json"])
def test_a_damaged_folder_gets_one_line(received, capsys, name):
    (received / name).write_bytes((received / name).read_bytes()[:40])
    assert main(["report", str(received)]) == 2
    message = capsys.readouterr().err
    assert f"{name} is damaged" in message and message.count("\n") == 1


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_bytes(b"PAR1")])
def test_a_lost_table_is_computed_again(finished, received, damage, same_tables):
    damage(received / "tables" / "avo.parquet")
    with pytest.raises(InputError, match=r"avo\.parquet is (missing|damaged)"):
        rebuild_report(received)
    same_tables(run_study(*QUIET, f"hydra.run.dir={received}"), load_run(finished))


def test_a_damaged_chunk_is_computed_again(tmp_path):
    computed = []

    def square(number):
        computed.append(number)
        return {"value": [number**2] * 100}

    def squares():
        run = Recorder(tmp_path, Executor(), Progress(shown=False))
        return [chunk["value"][50] for chunk in run.map(square, range(4), "squares")]

    squares()
    emptied, cut, changed, _ = tmp_path.glob(".work/*/*.npz")
    emptied.write_bytes(b"")
    cut.write_bytes(cut.read_bytes()[:300])
    changed.write_bytes((content := changed.read_bytes())[:500] + b"\xff" + content[501:])
    assert squares() == [0, 1, 4, 9]
    assert len(computed) == 4 + 3


def test_a_failed_write_gets_one_line(tmp_path, monkeypatch, capsys):
    def fail(self, path, **options):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(pd.DataFrame, "to_parquet", fail)
    assert main([*QUIET, f"hydra.run.dir={tmp_path}"]) == 1
    assert (
        ".parquet cannot be written or read: Input/output error" in capsys.readouterr().err.splitlines()[-1]
    )


@pytest.mark.parametrize("sweep", [[], ["-m", "seed=1,2"]])
def test_ctrl_c_prints_the_command_that_resumes(tmp_path, monkeypatch, capsys, sweep):
    def interrupt(*_):
        raise KeyboardInterrupt

    (project := tmp_path / "Bøe's ${x}, (1)").mkdir()
    monkeypatch.chdir(project)
    with monkeypatch.context() as patch:
        patch.setattr(Avo, "run", interrupt)
        assert main([*QUIET, *sweep]) == 1
    assert main(shlex.split(capsys.readouterr().err.split("To resume, run: avostudy")[1])) == 0
    (manifest,) = tmp_path.glob("*/*/*/*/manifest.json")
    assert json.loads(manifest.read_text())["status"] == "finished"


def test_an_input_that_is_edited_during_a_run_gives_no_tables(tmp_path, monkeypatch):
    (pulse := tmp_path / "pulse.txt").write_text(PULSE)
    run = Avo.run
    monkeypatch.setattr(Avo, "run", lambda *arguments: (run(*arguments), pulse.write_text(PULSE + "12,0\n")))
    with pytest.raises(RunError, match=r"pulse\.txt changed during the run"):
        run_study(*QUIET, "wavelet=file", f"wavelet.path={pulse}", f"hydra.run.dir={tmp_path / 'out'}")
    assert not (tmp_path / "out" / "tables" / "avo.parquet").exists()


@pytest.mark.parametrize("keeps_relative_paths", [True, False])
def test_names_stay_text_in_a_project_that_was_moved(tmp_path, same_tables, keeps_relative_paths):
    (project := tmp_path / "a ${x}").mkdir()
    (project / "pulse.txt").write_text(PULSE)
    (project / "study.yaml").write_text(
        "wavelet: {name: file, path: pulse.txt}\nfluids: {'g${x}': {sg: 0.5}}"
    )
    first = run_study(project / "study.yaml", *QUIET, {"hydra.run.dir": f"{tmp_path}/a \\${{x}}/run"})
    if not keeps_relative_paths:
        del first.manifest["inputs"]["wavelet.path"]["relative_path"]
        (first.folder / "manifest.json").write_text(json.dumps(first.manifest))
    moved = project.rename(tmp_path / "b ${y}")
    again = run_study(moved / "run" / "config.yaml", f"hydra.run.dir={tmp_path / 'again'}")
    assert list(again["avo"]["fluid"]) == ["brine", "g${x}"]
    same_tables(again, first)
