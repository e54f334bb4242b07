"""`avostudy init`, `avostudy help`, and what a mistaken command is told."""

import json
import shlex
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml

from runners import load_run
from runners._app.cli import main
from runners._app.init import starter_kinds
from runners._app.resolving import load_request

QUICK = "report.enabled=false", "discrimination.enabled=false"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_well(name="well.csv", sonic="VP (m/s)", with_shale_log=True):
    """A wet sand from 2040 to 2080 m, and a thinner oil sand from 2120 to 2135 m."""
    depth = np.arange(2000, 2200, 0.5) + 0.25
    wet, oil = (depth > 2040) & (depth < 2080), (depth > 2120) & (depth < 2135)
    sand, noise = wet | oil, 1 + 0.004 * np.random.default_rng(0).standard_normal((4, len(depth)))
    curves = {
        "DEPTH (m)": depth,
        sonic: np.where(sand, 2950, 2650) * noise[0],
        "VS (m/s)": np.where(sand, 1600, 1250) * noise[1],
        "RHOB (g/cc)": np.where(sand, 2.2, 2.35) * noise[2],
    }
    if with_shale_log:
        curves |= {"VSH": np.where(sand, 0.1, 0.9) * noise[3], "SW": np.where(oil, 0.25, 1.0)}
    np.savetxt(
        name, np.column_stack(list(curves.values())), "%.4f", ",", header=",".join(curves), comments=""
    )


def checked(path):
    """The file's config, once the schema that its first line names has passed it."""
    text = Path(path).read_text(encoding="utf-8")
    schema = json.loads(Path(text.partition("\n")[0].partition("$schema=")[2]).read_text(encoding="utf-8"))
    validator = jsonschema.Draft202012Validator(schema)
    validator.validate(yaml.safe_load(text))
    assert not validator.is_valid({"model": {"thicknes_m": 1}})
    return load_request(str(path)).setter.config


@pytest.mark.parametrize(
    "kind",
    [
        kind if kind in ("thin_bed", "well") else pytest.param(kind, marks=pytest.mark.slow)
        for kind in starter_kinds()
    ],
)
def test_a_starter_is_short_and_valid(kind):
    assert main(["init", kind]) == 0
    assert len(Path(f"{kind}.yaml").read_text(encoding="utf-8").splitlines()) <= 20
    config = checked(f"{kind}.yaml")
    assert config.engine.name == "fullwave" or kind not in ("bed", "thin_bed", "well", "wedge", "sweep")


@pytest.mark.slow
@pytest.mark.parametrize("kind", starter_kinds())
def test_every_starter_runs_as_written(kind, capsys):
    main(["init", kind])
    assert main(shlex.split(capsys.readouterr().out.partition("Run it: avostudy")[2])) == 0
    assert "no effect" not in capsys.readouterr().out


def test_no_file_is_overwritten():
    for name in ("bed.yaml", "avostudy.schema.json"):
        Path(name).write_text("mine")
    Path("bed_2.yaml").symlink_to("nowhere")
    assert main(["init"]) == main(["init"]) == 0
    assert Path("bed.yaml").read_text() == Path("avostudy.schema.json").read_text() == "mine"
    assert not Path("nowhere").exists() and not Path("bed_4.yaml").exists()
    assert "$schema=avostudy.schema_2.json" in Path("bed_3.yaml").read_text()


def test_a_study_from_logs_has_their_pay_zone_and_runs():
    name = "Åsgard #1: ${a}.csv"
    write_well(name, sonic="ODD (m/s)")
    assert main(["init", name]) == 2 and not list(Path().glob("*.yaml"))
    assert main(["init", name, "model.curves.vp=ODD"]) == 0
    (path,) = Path().glob("*.yaml")
    model = checked(path).model
    assert (model.top_m, model.base_m, model.in_situ) == (2120, 2135, "oil")
    assert "2040.00 to 2080.00 m, in_situ brine" in path.read_text(encoding="utf-8")
    assert main([str(path), *QUICK, "hydra.run.dir=run"]) == 0
    assert set(load_run("run")["verdicts"]["engine"]) == {"fullwave"}


def test_a_zone_is_the_users_or_is_called_a_placeholder(capsys):
    write_well()
    assert main(["init", "well.csv", "top_m=2040", "base_m=2080"]) == 0
    assert yaml.safe_load(Path("well.yaml").read_text())["model"]["in_situ"] == "brine"
    write_well("bare.csv", with_shale_log=False)
    assert main(["init", "bare.csv"]) == 0
    assert "placeholder" in capsys.readouterr().out and "placeholder" in Path("bare.yaml").read_text()
    assert "no saturation or resistivity log" in Path("bare.yaml").read_text()
    assert main(["init", "well.csv", "top_m=7000", "base_m=7100"]) == 2
    assert "outside the log" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("help wavelet", "ormsby"),
        ("wavelet=ormsby --help", "in Hz · default [5, 10, 50, 60] · allowed: list of 4"),
        ("help model=wedge model.thickness_m", "in m · default 80 · allowed: ≥ 0, ≤ 20000"),
        ("--help net_to_gross", "model.net_to_gross   with model=laminated"),
        ("help study=inversion study.wells.0.rw_ohm_m", "in Ω·m"),
        ("help fluids.fizz.sg", "Gas saturation"),
        ("help sweep", "sweep.paired"),
        ("init --help", "thin_bed"),
        ("help inspect", "as=KIND"),
    ],
)
def test_help_on_one_topic(capsys, words, shown):
    assert main(words.split()) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("thickness_m=12", "Did you mean model.thickness_m?"),
        ("-m model.frequency=20,30", "Did you mean wavelet.frequency_hz?"),
        ("sands=3", "model.sands (with model=laminated)"),
        ("model.sands=3", "It belongs to model=laminated"),
        ("help porosty", "Did you mean model.porosity"),
        ("inspct", "Did you mean avostudy inspect?"),
        ("init wegde", "Did you mean wedge?"),
        (
            "well.csv",
            "model=well model.path=well.csv model.top_m=2120.00 model.base_m=2135.00 model.in_situ=oil",
        ),
        ("study.txt", "Did you mean noise.snr"),
    ],
)
def test_a_mistake_gets_the_command_that_was_meant(capsys, words, advice):
    write_well()
    Path("study.txt").write_text("seed: 1\nsnr: 2\n")
    assert main(words.split()) == 2
    assert advice in capsys.readouterr().err
