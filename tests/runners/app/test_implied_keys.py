import pytest

from runners._models.beds import Isolated
from tests.configs import load_config


@pytest.fixture(autouse=True)
def hot_model(monkeypatch):
    implied = {"phases.temperature_c": 120.0, "phases.pressure_mpa": 40.0}
    monkeypatch.setattr(Isolated, "_implied_keys", lambda self: implied)


def test_a_model_supplies_only_what_the_user_left_unset(tmp_path):
    phases = load_config().phases
    assert (phases.temperature_c, phases.pressure_mpa) == (120, 40)
    phases = load_config("phases.temperature_c=70").phases
    assert (phases.temperature_c, phases.pressure_mpa) == (70, 40)
    (tmp_path / "study.yaml").write_text("Phases: {Pressure_MPa: 20}")
    phases = load_config(str(tmp_path / "study.yaml")).phases
    assert (phases.temperature_c, phases.pressure_mpa) == (120, 20)


def test_fixed_phases_have_nothing_to_take():
    assert load_config("phases=fixed").phases.name == "fixed"
