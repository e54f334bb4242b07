"""What Hydra's own documentation leads a user to type."""

import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from hydra.core.config_store import ConfigStore

from runners import InputError
from runners._app import sweep_plan
from runners._app.cli import main
from runners._app.overrides import parse, prepare_override
from runners._app.swept_values import job_overrides
from runners._studies.avo.study import Avo
from tests.configs import load_config

QUIET = "sensitivity=none", "report.enabled=false", "fluids=brine"
PULSE = "time_ms,amplitude\n-8,0\n-4,-0.4\n0,1\n4,-0.4\n8,0\n"


def swept(text):
    return [parse(job[0]).value() for job in job_overrides([prepare_override(text, sweeping=True)], [])[1]]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a=sort(range(10,35,10),reverse=true)", [30, 20, 10]),
        ("a=sort(range(35,10,-10))", [15, 25, 35]),
        ("a=sort(sweep=range(0.1,0.35,0.1),reverse=true)", [0.3, 0.2, 0.1]),
        ("a=range(0.1,0.4,0.1)", [0.1, 0.2, 0.3]),
        ("a=range(0,0.9,0.3)", [0, 0.3, 0.6]),
        ("a=sort(3,1,2)", [1, 2, 3]),
        ("a=Åsgard 1.las,b.las,'c,é'", ["Åsgard 1.las", "b.las", "c,é"]),
        ("a=choice(é,ø)", ["é", "ø"]),
        ("a=[1,2],[3]", [[1, 2], [3]]),
        ("engine=glob(*,exclude=fin*)", ["convolution", "fullwave"]),
    ],
)
def test_a_sweep_runs_the_values_that_were_meant(text, values):
    assert swept(text) == values


def test_a_shuffled_sweep_has_one_order_so_that_it_resumes():
    first = swept("a=shuffle(range(9))")
    assert sorted(first) == list(range(9)) != first == swept("a=shuffle(range(9))")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a=range(5,1)", "no values"),
        ("a=range(1,5,0)", "no values"),
        ("model=glob(z*)", "no values"),
        ("model.frame=glob(*)", "list the values"),
        ("model=wedge,wege", "no such option"),
    ],
)
def test_a_sweep_of_nothing_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        swept(text)


def link_chain(link):
    return "a0: xxxxxxxxxx\n" + "".join(f"a{n + 1}: {link(f'${{a{n}}}')}\n" for n in range(9))


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    ("study_file", "arguments", "cause"),
    [
        ("seed: 1", ["-m", "seed=shuffle(range(1000000000))"], "1,000,000,000 jobs"),
        (link_chain(lambda link: link * 10), [], "links lead to further links"),
        (link_chain(lambda link: [link] * 10), ["--cfg", "job", "--resolve"], "links lead to further links"),
    ],
    ids=["range", "texts", "lists"],
)
def test_what_would_blow_up_is_refused_under_a_cap(tmp_path, study_file, arguments, cause):
    (tmp_path / "study.yaml").write_text(study_file)
    capped = "import resource, runpy; resource.setrlimit(resource.RLIMIT_DATA, (2**31,) * 2); "
    command = [sys.executable, "-c", capped + "runpy.run_module('runners', run_name='__main__')"]
    done = subprocess.run(
        [*command, "study.yaml", *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 2 and cause in done.stderr


@pytest.mark.parametrize(
    "text",
    [
        "model: {clay: 0.1}\nmodel.clay: 0.2",
        "model.seal: {vp_m_s: 2500}\nmodel.seal.vp_m_s: 2600",
        "model: wedge\nmodel.name: laminated",
        "seed: 1\nSeed: 2",
    ],
)
def test_a_key_in_two_spellings_is_refused(tmp_path, text):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError, match="is set twice"):
        load_config(str(tmp_path / "study.yaml"))


def test_two_spellings_may_fill_one_section(tmp_path):
    (tmp_path / "study.yaml").write_text("model: {seal: {vp_m_s: 2600}}\nmodel.seal: {vs_m_s: 1100}")
    seal = load_config(str(tmp_path / "study.yaml")).model.seal
    assert (seal.vp_m_s, seal.vs_m_s) == (2600, 1100)


def test_a_mistyped_key_stops_a_sweep_at_its_first_config(tmp_path, monkeypatch, capsys):
    to_request, checked = sweep_plan.to_request, []
    monkeypatch.setattr(sweep_plan, "to_request", lambda *given: checked.append(1) or to_request(*given))
    assert main(["-m", "model.thicknes_m=range(1,41)", f"hydra.sweep.dir={tmp_path / 'out'}"]) == 2
    assert "Did you mean thickness_m" in capsys.readouterr().err
    assert len(checked) == 1 and not list(tmp_path.iterdir())


def test_a_sweeper_that_optimises_is_refused_before_any_job(tmp_path, capsys):
    ConfigStore.instance().store("search", {"_target_": "hydra_plugins.a.OptunaSweeper"}, "hydra/sweeper")
    assert main(["-m", "hydra/sweeper=search", "seed=1,2", f"hydra.sweep.dir={tmp_path / 'out'}"]) == 2
    assert "a study returns none" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_folder_names_that_would_be_too_long_are_shortened(study):
    angles = f"acquisition.angles_deg={[n / 4 for n in range(100)]}"
    sweep = study(
        "-m", "seed=1,2", "fluids=brine", angles, "hydra.sweep.subdir=${hydra.job.override_dirname}"
    )
    assert len({name for name in sweep["jobs"]["folder"] if (sweep.folder / name / "tables").is_dir()}) == 2


def test_jobs_may_not_share_a_folder(study):
    with pytest.raises(InputError, match="the same folder"):
        study("-m", "seed=1,2", "hydra.sweep.subdir=job")


@pytest.mark.parametrize("sweep", [[], ["-m", "seed=${hydra:job.num}"]])
def test_hydras_resolver_chdir_and_output_subdir(tmp_path, monkeypatch, sweep):
    (tmp_path / "pulse.txt").write_text(PULSE)
    (tmp_path / "study.yaml").write_text(
        "hydra: {run: {dir: '${hydra:runtime.cwd}/${hydra:runtime.choices.model}'}, output_subdir: .hydra}"
    )
    monkeypatch.chdir(tmp_path)
    run, places = Avo.run, []
    monkeypatch.setattr(Avo, "run", lambda *given: places.append(Path.cwd()) or run(*given))
    inputs = "wavelet=file", "wavelet.path=" + ("pulse.txt" if sweep else "${hydra:runtime.cwd}/pulse.txt")
    assert main(["study.yaml", *QUIET, *inputs, *sweep, "hydra.job.chdir=true"]) == 0
    assert places == [tmp_path / "isolated" / ("0" if sweep else "")] and Path.cwd() == tmp_path
    assert "wavelet=file" in yaml.safe_load((places[0] / ".hydra" / "overrides.yaml").read_text())


def test_options_and_study_files_come_from_a_config_dir(tmp_path, capsys):
    files = {
        "model/ours.yaml": "defaults: [isolated]\nporosity: 0.11",
        "site/north.yaml": "# @package _global_\nseed: 7",
        "thin.yaml": "model: {name: ours, thickness_m: 3}\nmodel.cement: 0.05",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    out = tmp_path / "out"
    assert (
        main(["--config-dir", str(tmp_path), "-cn", "thin", "+site=north", *QUIET, f"hydra.run.dir={out}"])
        == 0
    )
    config = load_config(str(out / "config.yaml"))
    assert (config.model.porosity, config.model.thickness_m, config.seed) == (0.11, 3, 7)


def test_shell_completion_and_hydras_help(monkeypatch, capsys):
    assert main(["-sc", "install=bash"]) == 0
    assert "complete -o nospace" in capsys.readouterr().out
    monkeypatch.setenv("COMP_LINE", "avostudy study.yaml model=wedge model.tra")
    assert main(["-sc", "query=bash"]) == 0
    assert "model.traces=" in capsys.readouterr().out
    assert main(["--hydra-help"]) == 0
    assert "hydra/launcher" in capsys.readouterr().out
