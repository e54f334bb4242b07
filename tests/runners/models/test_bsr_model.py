import numpy as np
import pytest

from runners import InputError
from runners._settings.keys import with_values
from studymodels.hydrate import base_of_stability
from tests.configs import conditions_of, load_config


@pytest.fixture(scope="module")
def config():
    return load_config("model=bsr", "fluids=free_gas", "model.traces=41")


def changed(config, **keys):
    return config.model_copy(update={"model": config.model.model_copy(update=keys)})


def earth_of(config, sg=0.02):
    return config.model.earth(conditions_of(with_values(config, {"fluids.gas.sg": sg}), "gas"))


def contrast(earth):
    above, below = (rock.vp * rock.rho for rock in earth.top_interface())
    return (below - above) / (below + above)


def test_the_bsr_is_the_base_of_stability_under_a_sloping_seafloor(config):
    earth = earth_of(config)
    water = earth.thickness[0, :, 0]
    np.testing.assert_allclose(np.diff(water) / np.diff(earth.x), np.tan(np.radians(1.5)))
    np.testing.assert_allclose(earth.top_depth[0, :, earth.target] - water, base_of_stability(water, 4, 0.04))
    np.testing.assert_allclose(earth.target_thickness, 100)
    given = earth_of(changed(config, bsr_depth_m=200))
    np.testing.assert_allclose(given.top_depth[0, :, given.target] - water, 200)


def test_strata_keep_their_own_dip(config):
    earth = earth_of(config)
    layer = earth.target_end + np.argmax(earth.present[0, :, earth.target_end :].all(axis=0)) + 1
    slope = np.diff(earth.top_depth[0, :, layer]) / np.diff(earth.x)
    np.testing.assert_allclose(slope, np.tan(np.radians(-2.5)))


def test_the_bsr_reflects_only_where_there_is_hydrate_or_gas(config):
    reflection = contrast(earth_of(config))[0]
    assert np.all(reflection[8:33] < -0.1)
    np.testing.assert_allclose(reflection[[0, 5, 35, 40]], 0, atol=1e-12)
    np.testing.assert_allclose(contrast(earth_of(changed(config, hydrate_saturation=0), sg=0)), 0, atol=1e-12)


def test_a_batch_is_its_cases_and_the_reference_is_a_column_of_the_line(config):
    keys = {
        "gradient_c_km": [30, 60],
        "hydrate_saturation": [0.1, 0.4],
        "stratum_m": [55, 20],
        "clay": [0.5, 0.9],
    }
    batch = changed(config, **{key: np.array(values) for key, values in keys.items()})
    together = batch.model.reference_earth(conditions_of(batch, "gas"))
    for case in range(2):
        line = earth_of(changed(config, **{key: values[case] for key, values in keys.items()}))
        column = config.model.reference_column(line)
        for name in ("vp", "vs", "rho", "top_depth"):
            expected = getattr(line, name)[0, column, line.present[0, column]]
            np.testing.assert_allclose(getattr(together, name)[case, 0, together.present[case, 0]], expected)


def test_sobol_ranks_the_saturations(study):
    tables = study(
        "model=bsr",
        "fluids=free_gas",
        "model.traces=5",
        "sensitivity=sobol",
        "sensitivity.samples=64",
        "discrimination.enabled=false",
    )
    total = (
        tables["sensitivity"].query("output == 'intercept' and `index` == 'ST'").set_index("factor")["value"]
    )
    assert total["fluids.gas.sg"] > total["model.hydrate_saturation"] > 0.02
    assert tables["avo"].set_index("x_m").loc[1250, "avo_class"] == "III"


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["model.water_depth_m=200"], r"model\.water_depth_m=200.*no base of stability.*model\.bsr_depth_m"),
        (["model.length_m=500000"], r"out of the water"),
        (["model.from_fraction=0.9"], r"model\.from_fraction.*under to_fraction"),
        (["phases.salinity_ppm=200000"], r"phases\.salinity_ppm"),
        (["model.traces=50000", "model.stratum_m=1"], r"cells, and the limit"),
    ],
)
def test_impossible_lines_are_refused(study, overrides, message):
    with pytest.raises(InputError, match=message):
        study("model=bsr", *overrides)


@pytest.mark.parametrize(
    ("fluids", "is_said"), [("standard", True), ("free_gas", False), ("gas_series", False)]
)
def test_a_reservoirs_saturations_are_said_to_hide_their_effect(study, fluids, is_said):
    results = study("model=bsr", "model.traces=3", f"fluids={fluids}")
    said = [text for text in results.manifest["warnings"] if "fluids=free_gas" in text]
    assert len(said) == is_said
    assert all("fluids.gas fills 90%" in text and "by -27%" in text for text in said)


def test_the_default_factors_reach_a_gas_zone_thin_enough_to_tune(study):
    results = study(
        "model=bsr", "model.traces=3", "fluids=free_gas", "sensitivity=sobol", "sensitivity.samples=64"
    )
    total = (
        results["sensitivity"].query("index == 'ST' and output == 'gradient'").set_index("factor")["value"]
    )
    assert total[["model.thickness_m", "fluids.gas.sg"]].min() > 0.1
    assert total["model.friction"] > 0.01
