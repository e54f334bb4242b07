"""Every option in conf/ runs. `tests/small/NAME.txt` holds the overrides that make a slow one quick."""

import json
from pathlib import Path

import jsonschema
import pytest
import yaml

from runners._app.cli import main
from runners._app.options import CLASS_GROUPS, GROUPS, option_names, option_summary, registered
from runners._app.reference import reference_text, tables_text
from runners._folder.outputs import declared_tables

ROOT = Path(__file__).resolve().parents[2]
QUICK = "sensitivity.samples=8", "discrimination.samples=64", "report.dpi=50"
REPORTED = ("study", "experiment", "model", "sensitivity")
PRESETS = {"sensitivity": ["from_well"]}
# What an option cannot run without.
COMPANIONS = {
    "wavelet=file": ["wavelet.path=pulse.txt"],
    "sensitivity=from_well": ["model=well", "model.margin_m=30"],
    "fluids=custom": ["fluids.mine.sg=0.4"],
    "engine=finite_difference": ["study=imaging"],
    "acquisition=marine": ["processing=marine"],
    "acquisition=land": ["processing=land"],
    "processing=marine": ["acquisition=marine"],
    "processing=land": ["acquisition=land"],
}


def small(choice):
    group, name = choice.split("=")
    path = ROOT / "tests" / "small" / f"{name}.txt"
    wanted = group in ("study", "experiment") and path.exists()
    return (
        [line for line in path.read_text().splitlines() if line and not line.startswith("#")]
        if wanted
        else []
    )


@pytest.mark.parametrize(
    "choice",
    [
        # Each experiment is a study with other values, and that study's own tests check its results.
        pytest.param(f"{group}={name}", marks=[pytest.mark.slow] * (group == "experiment"))
        for group in GROUPS
        for name in option_names(group)
    ],
)
def test_it_runs(choice, study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pulse.txt").write_text("time_ms,amplitude\n-8,0\n-4,-0.4\n0,1\n4,-0.4\n8,0\n")
    choices = [choice, *COMPANIONS.get(choice, [])]
    reported = choice.startswith(REPORTED)
    sizes = [text for chosen in choices for text in small(chosen)]
    if choice.startswith("sensitivity") and choice != "sensitivity=sobol":
        sizes.append("discrimination.enabled=false")
    results = study(*choices, *QUICK, *sizes, f"report.enabled={reported}")
    assert results["metrics"]["value"].notna().any()
    assert_declared(results)
    if reported:
        html = (results.folder / "report.html").read_text(encoding="utf-8")
        findings = html.split('id="findings"')[1].split("<nav>")[0]
        assert 'id="answer"' in findings and "<img" in findings
        assert " nan" not in findings
        assert "<h3>References</h3>" in html


def assert_declared(results):
    outputs = json.loads((results.folder / "outputs.json").read_text(encoding="utf-8"))
    for name, table in results.items():
        assert list(outputs["tables"][name]["columns"]) == list(table.columns)
        named = {*declared_tables()[name].columns, *outputs["keys"], *outputs["metrics"], "job"}
        assert {column.removeprefix("sweep.") for column in table.columns} <= named, name


@pytest.mark.slow
def test_one_sweep_gives_every_model_its_sobol_table(study):
    models = option_names("model")
    results = study(
        "-m", f"model={','.join(models)}", "sensitivity=sobol", *QUICK, "discrimination.enabled=false"
    )
    ranked = (
        results["sensitivity"].query("output == 'gradient' and index == 'ST'").groupby("model")["value"].max()
    )
    assert list(ranked[ranked > 0].index) == models


def test_each_class_has_its_yaml_and_its_line_of_help(capsys):
    assert {group: option_names(group) for group in CLASS_GROUPS} == {
        group: sorted([*registered(group), *PRESETS.get(group, [])]) for group in CLASS_GROUPS
    }
    with pytest.raises(SystemExit):
        main(["--help"])
    shown = capsys.readouterr().out
    assert all(option_summary(group, name) in shown for group in GROUPS for name in option_names(group))


def test_the_config_reference_is_current():
    assert (ROOT / "docs" / "config.md").read_text(encoding="utf-8") == reference_text(), "run `make docs`"
    assert (ROOT / "docs" / "tables.md").read_text(encoding="utf-8") == tables_text(), "run `make docs`"


def test_the_json_schema_takes_a_saved_config_and_catches_mistakes(study, capsys):
    main(["schema"])
    validator = jsonschema.Draft202012Validator(json.loads(capsys.readouterr().out))
    validator.validate(
        yaml.safe_load((study("model=wedge").folder / "config.yaml").read_text(encoding="utf-8"))
    )
    validator.validate({"model": "laminated", "noise.snr": 4, "fluids": {"oil": None}})
    for path in (ROOT / "docs" / "examples").glob("*.yaml"):
        validator.validate(yaml.safe_load(path.read_text(encoding="utf-8")))
    for wrong in ({"model": "wege"}, {"model": {"name": "wedge", "sands": 3}}, {"model": {"porosity": 1.3}}):
        assert not validator.is_valid(wrong)
