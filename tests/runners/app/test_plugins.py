"""The example plug-in, installed as a user would install it, but into a folder of its own."""

import ast
import importlib
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from runners import load_run

EXAMPLE = Path(__file__).resolve().parents[3] / "docs" / "examples" / "plugin"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*install, "--target", folder, EXAMPLE], check=True, capture_output=True)
    return folder


@pytest.fixture
def avostudy(site, tmp_path):
    def run(*arguments, sites=(site,)):
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sites))}
        command = [sys.executable, "-m", "runners", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_it_uses_public_names_alone():
    for path in EXAMPLE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(("runners", "studymodels.")):
                assert {alias.name for alias in node.names} <= set(
                    importlib.import_module(node.module).__all__
                )


def test_its_model_gives_sobol_indices_and_its_config_runs_again(avostudy, tmp_path):
    done = avostudy("model=channel", "model.shale.vp_m_s=2600", "report.enabled=false", "hydra.run.dir=first")
    assert done.returncode == 0, done.stderr
    results = load_run(tmp_path / "first")
    shares = results["sensitivity"].query("fluid == 'brine' and output == 'intercept' and index == 'ST'")
    shares = shares.set_index("factor")["value"]
    assert shares["model.porosity"] > 0.3
    assert shares["fluids.gas.sg"] == 0
    assert results["avo"].query("fluid == 'gas'")["thickness_m"].max() == pytest.approx(30)
    assert "despike" not in (tmp_path / "first" / "config.yaml").read_text(encoding="utf-8")

    again = avostudy(
        "first/config.yaml", "sensitivity.name=sobol", "discrimination.enabled=false", "hydra.run.dir=again"
    )
    assert again.returncode == 0
    assert load_run(tmp_path / "again")["sensitivity"].equals(results["sensitivity"])
    assert "A sand channel in shale" in avostudy("--help").stdout


def test_its_step_and_study_run_on_a_cluster_and_have_a_page(avostudy, tmp_path):
    keys = "model=channel", "processing.steps=[despike]", "processing.despike.ratio=3", "report.dpi=50"
    done = avostudy("study=bright_spot", *keys, "compute=dask", "compute.workers=1", "hydra.run.dir=run")
    assert done.returncode == 0, done.stderr
    assert "The step despike comes before the amplitudes are read" in done.stdout
    html = (tmp_path / "run" / "report.html").read_text(encoding="utf-8")
    assert "The far stack is brightest with" in html
    assert "figures/bright_spots.png" in html
    banks = load_run(tmp_path / "run")["bright_spots"].query("x_m < 150")
    np.testing.assert_allclose(banks["amplitude"], 0, atol=1e-6)

    assert avostudy("report", "run", sites=()).returncode == 0
    assert "that plug-in is not loaded" in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        pytest.param("import nothing_of_this_name", "ModuleNotFoundError", marks=pytest.mark.slow),
        ("register_model('wedge', Mine)", "taken by avostudy"),
        pytest.param(
            "register_step('mine', Mine)", "must be a subclass of runners.extend.Step", marks=pytest.mark.slow
        ),
        pytest.param("raise SystemExit('two\\nlines')", "two lines", marks=pytest.mark.slow),
    ],
)
def test_a_broken_one_gives_one_line_and_stops_no_other_run(avostudy, site, tmp_path, fault, words):
    broken = tmp_path / "broken"
    (broken / "faulty-1.dist-info").mkdir(parents=True)
    (broken / "faulty-1.dist-info" / "METADATA").write_text("Name: faulty\nVersion: 1\n")
    (broken / "faulty-1.dist-info" / "entry_points.txt").write_text("[avostudy.plugins]\nfaulty = faulty\n")
    start = "from runners.extend import *\nclass Mine(Model): pass\nregister_model('half_done', Mine)\n"
    (broken / "faulty.py").write_text(start + fault)

    done = avostudy("model=channel", "sensitivity=none", "report.enabled=false", sites=(broken, site))
    assert done.returncode == 0, done.stderr
    (line,) = [line for line in done.stderr.splitlines() if "faulty" in line]
    assert words in line
    assert "Traceback" not in done.stderr
    refused = avostudy("model=half_done", sites=(broken,))
    assert refused.returncode == 2
    assert "no such option" in refused.stderr
