import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from runners import InputError
from runners._app.setter import Setter
from tests.configs import conditions_of, load_config


@pytest.fixture(scope="module")
def config():
    return load_config("model=carbonate_pullup")


def earth_of(config):
    return config.model.earth(conditions_of(config, "brine"))


@given(height=st.floats(0, 550), velocity=st.floats(3000, 6000), fold=st.floats(-200, 200))
def test_the_pullup_is_what_the_layers_take_from_the_targets_time(config, height, velocity, fold):
    values = {
        "model.buildups.0.height_m": height,
        "model.carbonate.vp_m_s": velocity,
        "model.fold.height_m": fold,
    }
    config = Setter(config, {}).set(values).config
    earth = earth_of(config)
    time, depth = (values[0, [0, 140], earth.target] for values in (earth.top_time, earth.top_depth))
    assert depth[0] - depth[1] == pytest.approx(fold, abs=1e-6)
    pullup = config.model.metrics(conditions_of(config, "brine"))["pullup_ms"].item()
    assert pullup == pytest.approx(1000 * (time[0] - time[1] - 2 * fold / 2800), abs=1e-6)


def test_each_body_stands_at_its_own_place():
    bodies = "model.buildups=[{x_m:2000,height_m:300},{x_m:5500,width_m:2000}]"
    earth = earth_of(load_config("model=carbonate_pullup", bodies))
    thickness = earth.thickness[0, :, earth.names.index("carbonate")]
    np.testing.assert_allclose(np.interp([0, 2000, 4000, 5500], earth.x, thickness), [100, 400, 100, 500])


def test_the_avo_study_ranks_what_sets_the_pullup(study):
    options = (
        "sensitivity=sobol",
        "sensitivity.samples=64",
        "sensitivity.tornado=false",
        "discrimination.enabled=false",
    )
    results = study(
        "model=carbonate_pullup", "fluids=brine", *options, "sensitivity.outputs=[pullup_ms,pullup_m]"
    )
    value = results["metrics"].set_index("metric")["value"]
    assert value[["pullup_ms", "pullup_m"]].tolist() == pytest.approx([95.24, 133.3], abs=0.05)
    total = (
        results["sensitivity"].query("output == 'pullup_ms' and index == 'ST'").set_index("factor")["value"]
    )
    assert total[["model.buildups.0.height_m", "model.carbonate.vp_m_s"]].min() > 0.2
    assert total["model.porosity"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("model.buildups.0.height_m=700", "must be under 600"),
        ("model.buildups.0.x_m=9000", "off the line"),
        ("model.fold.height_m=600", "model.depth_m=2000"),
        ("model.carbonate.base_m=850", "under the cover"),
    ],
)
def test_layers_that_would_cross_are_refused(override, words):
    with pytest.raises(InputError, match=words):
        load_config("model=carbonate_pullup", override)
