import numpy as np
import pytest

from reports import build_report
from runners._app.resolving import load_request
from runners._scenario.conditions import Scenarios
from studymodels import rock


def ranges(*overrides):
    config = load_request(*overrides).setter.config
    scenarios = Scenarios(config.fluids, config.phases, config.wavelet, config.seed)
    return {factor.key: (factor.low, factor.high) for factor in config.model.default_factors(scenarios)}


@pytest.mark.parametrize(
    "model", ["isolated", "laminated", "wedge", "carbonate", "carbonate_pullup", "layers"]
)
def test_the_rock_above_the_target_varies_in_vp_vs_and_density(model):
    seal = "model.layers.0" if model == "layers" else "model.seal"
    found = ranges(f"model={model}")
    spreads = [
        np.ptp(found[key]) / sum(found[key])
        for key in (f"{seal}.{n}" for n in ("vp_m_s", "vs_m_s", "rho_g_cc"))
    ]
    assert spreads == pytest.approx([0.03, 0.05, 0.02], rel=1e-3)


def test_a_predicted_vs_varies_more_widely_about_its_prediction():
    predicted = rock.greenberg_castagna_vs(2654.0, {"shale": 1.0})
    low_and_high = ranges("model.seal.vs_m_s=null")["model.seal.vs_m_s"]
    assert low_and_high == pytest.approx((0.9 * predicted, 1.1 * predicted), rel=1e-4)


def test_a_frame_that_porosity_does_not_set_has_its_own_factors():
    given = ranges("model.frame=given", "model.k_dry_gpa=8", "model.g_dry_gpa=6")
    assert (given["model.k_dry_gpa"], given["model.g_dry_gpa"]) == ((7.2, 8.8), (5.4, 6.6))
    cemented = ranges("model.frame=constant_cement", "model.porosity=0.37")
    assert cemented["model.cement"][0] == 0.01
    assert cemented["model.cement"][1] + cemented["model.porosity"][1] == pytest.approx(0.4)


def test_a_wedge_is_sampled_from_tip_to_end_and_the_seal_drives_b(study):
    results = study(
        "model=wedge",
        "fluids=brine",
        "sensitivity=sobol",
        "sensitivity.samples=256",
        "discrimination.enabled=false",
    )
    assert results["samples"]["model.thickness_m"].agg(["min", "max"]).tolist() == pytest.approx(
        [0.8, 80], abs=0.4
    )
    total = results["sensitivity"].query("index == 'ST'").set_index(["output", "factor"])["value"]
    assert total["intercept", "model.thickness_m"] > 0.05
    assert total["gradient", "model.seal.vs_m_s"] > 0.1
    # No shear wave takes part at normal incidence.
    assert total["intercept", "model.seal.vs_m_s"] < 0.01


def test_five_models_ends_in_a_table_and_a_picture_of_the_drivers(study):
    results = study(
        "experiment=five_models",
        "model=wedge,bsr",
        "engine=convolution",
        "model.traces=5",
        "sensitivity=sobol",
        "sensitivity.samples=64",
    )
    total = results["sensitivity"].query("index == 'ST' and output == 'intercept'")
    assert total.groupby("model")["fluid"].unique().map(list).to_dict() == {
        "wedge": ["brine", "oil", "gas"],
        "bsr": ["brine", "gas"],
    }
    assert results["samples"].query("model == 'bsr'")["fluids.gas.sg"].max() <= 0.03
    html = build_report(results.folder).read_text(encoding="utf-8")
    leader = total.query("model == 'bsr' and fluid == 'gas'").nlargest(1, "value").iloc[0]
    assert leader["factor"] == "fluids.gas.sg"
    assert f"Gas saturation (ST {leader['value']:.2g})" in html
    assert "figures/drivers.png" in html
