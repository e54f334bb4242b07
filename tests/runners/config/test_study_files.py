import pytest

from runners import InputError
from tests.configs import load_config

STUDY = """\
# Bøe's bed
model:
  name: laminated
  thickness_m: 12.5
wavelet:
  frequency_hz: 40
fluids:
  gas:
    sg: 0.5
seed: 10
"""
OVERRIDES = [
    "model=laminated",
    "model.thickness_m=12.5",
    "wavelet.frequency_hz=40",
    "fluids.gas.sg=0.5",
    "seed=10",
]
FORMS = {
    "plain": STUDY.encode(),
    "byte-order mark": STUDY.encode("utf-8-sig"),
    "UTF-16": STUDY.encode("utf-16"),
    "Windows code page and CRLF": STUDY.replace("\n", "\r\n").encode("cp1252"),
    "tabs": STUDY.replace("  ", "\t").encode(),
    "no-break spaces": STUDY.replace("  ", "\xa0 ").replace(": ", ":\xa0").encode(),
    "capitals": STUDY.upper().encode(),
    "blank rows": STUDY.replace("\n", "\n\n").encode(),
    "decimal commas": STUDY.replace(".5", ",5").encode(),
    "a leading zero": STUDY.replace("seed: 10", "seed: 010").encode(),
    "dotted keys": "\n".join(text.replace("=", ": ") for text in OVERRIDES).encode(),
    "a defaults list": b"defaults:\n- override /model: laminated\n"
    + STUDY.replace("name: laminated", "").encode(),
}


@pytest.fixture
def load(tmp_path):
    def load_text(content, *overrides, name="study.yaml"):
        path = tmp_path / "mine é" / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_config(str(path), *overrides)

    return load_text


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_config(load, form):
    assert load(FORMS[form]) == load_config(*OVERRIDES)


@pytest.mark.parametrize("name", ["config.yaml", "a (1).yml", "avostudy.YAML", "x=1.yaml"])
def test_any_file_name_is_read(load, name):
    assert load(STUDY, name=name).seed == 10


def test_the_command_line_overrides_the_file(load):
    config = load(STUDY, "seed=3", "model=wedge", "model.thickness_tuning=2")
    assert (config.seed, config.model.name, config.model.thickness_m) == (3, "wedge", None)


def test_no_is_a_name(load):
    assert list(load("fluids: {no: {sg: 0.1}, oil: null}").fluids) == ["brine", "gas", "no"]


def test_choices_fold_their_case_and_a_users_names_keep_theirs(load):
    config = load(
        "Model: {Frame: Stiff_Sand}\nfluids: {My Gas: {SG: 0.1}}\ndiscrimination.priors: {My Gas: 1}"
    )
    assert (config.model.frame, config.fluids["My Gas"].sg) == ("stiff_sand", 0.1)
    assert config.discrimination.priors == {"My Gas": 1}


def test_a_path_is_found_beside_the_study_file(load, tmp_path):
    (tmp_path / "mine é").mkdir()
    (tmp_path / "mine é" / "w.txt").write_text("time_ms,amplitude\n-4,0\n-2,0.5\n0,1\n2,0.5\n4,0\n")
    assert load("wavelet: {name: file, path: w.txt}").wavelet.path == tmp_path / "mine é" / "w.txt"


def alias_bomb():
    return "a0: &a0 [x, x]\n" + "\n".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}, *a{i}]" for i in range(25))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("model: {_target_: builtins.print}", "_target_"),
        ("hydra: {callbacks: {a: {b: 1}}}", "hydra.callbacks"),
        ("hydra: {searchpath: [elsewhere]}", "hydra.searchpath"),
        ("seed: ${oc.env:HOME}", "oc.env"),
        ("seed: !!python/name:builtins.print", "not valid YAML"),
        ("defaults: [{hydra/launcher: joblib}]", "defaults has hydra/launcher"),
        ("seed: 1\nseed: 2", "line 2: seed is set twice"),
        ("model: [a\nseed: 1", "line 2"),
        ("model:\n\tclay: 0\n  porosity: 0.2", "line 3.*both tabs and spaces"),
        ("- a list", "not a study file"),
        ("model: {thicknes_m: 3}", "Did you mean thickness_m"),
        ("model: {depth_m: '2,500'}", "model.depth_m.*2500"),
        ("a: " + "[" * 40 + "]" * 40, "nested more than 32"),
        (alias_bomb(), "aliases"),
        ("a: &a [*a]", "aliases"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_cause(load, text, cause):
    with pytest.raises(InputError, match=cause):
        load(text)
