import pytest

from runners._app.idle_keys import hidden_value_warnings
from runners._app.resolving import load_request
from runners._app.setups import make_setup

FACTORS = "[{key: model.thickness_m, low: 2, high: 10}, {key: model.clay, low: 0.3, high: 0.4}]"


@pytest.mark.parametrize(
    ("in_file", "typed", "named"),
    [
        ("", ["model.thickness_m=80"], ["model.thickness_m=80.0"]),
        ("", ["model.thickness_tuning=2"], ["model.thickness_tuning=2.0"]),
        ("model.thickness_m: 80", [], ["model.thickness_m=80.0"]),
        ("model.thickness_m: 5", [], []),
        ("", ["model.porosity=0.2"], []),
        ("", ["model.thickness_m=80", "sensitivity=none", "discrimination.enabled=false"], []),
    ],
)
def test_a_value_that_a_factor_hides_is_named(tmp_path, in_file, typed, named):
    (tmp_path / "study.yaml").write_text(f"sensitivity.factors: {FACTORS}\n{in_file}")
    request = load_request(str(tmp_path / "study.yaml"), *typed)
    assert [text.split()[0] for text in hidden_value_warnings(request, make_setup(request.setter))] == named


def test_a_swept_value_that_a_factor_hides_is_named(study):
    small = "sensitivity=morris", "sensitivity.samples=2", "fluids=brine", f"sensitivity.factors={FACTORS}"
    warnings = study("-m", "model.thickness_m=4,8", *small).manifest["warnings"]
    assert sum("holds only for the base case" in text for text in warnings) == 2
