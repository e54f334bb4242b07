import numpy as np
import pytest
import yaml

from runners import InputError
from runners._models.drilling import horizon_times, pseudo_wells
from runners._settings.registry import CONF
from tests.configs import conditions_of, load_config

# From SI to ft/s·g/cc.
FIELD_UNITS = 1 / 304.8
COARSE = ("model=carbonate", "model.crosslines=11", "model.inlines=7")


def changed(config, **keys):
    return config.model_copy(update={"model": config.model.model_copy(update=keys)})


def earth_of(config, fluid="gas"):
    return config.model.earth(conditions_of(config, fluid))


def rocks(earth):
    zp, zs = earth.vp * earth.rho, earth.vs * earth.rho
    lame = {"lambda_rho": (zp**2 - 2 * zs**2) / 1e12, "mu_rho": zs**2 / 1e12}
    return {"zp": zp * FIELD_UNITS, "zs": zs * FIELD_UNITS, "vp_vs": zp / zs, **lame, **earth.properties}


def assert_median_within(values, low, high):
    assert low <= np.median(values) <= high


@pytest.fixture(scope="module")
def config():
    return load_config(*COARSE)


@pytest.mark.parametrize("seed", range(3))
def test_the_gas_case_follows_the_case_figures(config, seed):
    earth = earth_of(config.model_copy(update={"seed": seed}))
    rock, present = rocks(earth), earth.thickness > 0
    gas = present & (rock["pay"] == 1)
    wet = present & (rock["facies"] == 2) & (rock["saturation"] == 0)
    seal = present & (np.arange(earth.shape[2]) < earth.target)
    assert np.mean((rock["porosity"][gas | wet] >= 0.4) & (rock["porosity"][gas | wet] <= 0.55)) > 0.97
    for where, name, low, high in (
        (gas, "zp", 10_000, 13_000),
        (wet, "zp", 14_000, 17_000),
        (seal, "zp", 13_000, 14_500),
        (gas, "lambda_rho", 3, 9),
        (wet, "lambda_rho", 11, 20),
        (seal, "lambda_rho", 11, 20),
        (gas, "mu_rho", 4, 5.5),
        (seal, "mu_rho", 1.5, 2.5),
    ):
        assert_median_within(rock[name][where], low, high)


def test_the_tight_case_follows_the_case_figures(tmp_path):
    keys = yaml.safe_load((CONF / "model/shared/tight_carbonate.yaml").read_text())
    (tmp_path / "tight.yaml").write_text(yaml.safe_dump({"model": {"name": "carbonate", **keys}}))
    config = load_config(str(tmp_path / "tight.yaml"), *COARSE)
    for seed in range(3):
        earth = earth_of(config.model_copy(update={"seed": seed}))
        rock = rocks(earth)
        porous, tight = rock["facies"] == 2, rock["facies"] == 1
        assert rock["porosity"][porous].min() >= 0.1
        assert_median_within(rock["zp"][porous], 33_208, 43_341)
        assert_median_within(rock["zs"][porous], 16_088, 25_790)
        assert_median_within(rock["zp"][tight], 40_543, 48_976)
        # A slope k of 1.15 itself makes Vp/Vs change by 0.15 of the change in ln Zp.
        change = {n: np.log(np.median(rock[n][porous]) / np.median(rock[n][tight])) for n in ("zp", "vp_vs")}
        assert abs(change["vp_vs"]) < abs(change["zp"]) / 4
        ln_zp = np.log(rock["zp"][porous | tight])
        assert np.polyfit(ln_zp, np.log(rock["zs"][porous | tight]), 1)[0] == pytest.approx(1.1521, abs=0.1)
        assert np.median(np.log(earth.rho[porous | tight] / 1000) - 0.211431 * ln_zp) == pytest.approx(
            -1.29212, abs=0.03
        )


def test_the_contact_is_flat_and_only_the_rock_above_it_changes(config):
    gas, brine = earth_of(config), earth_of(config, "brine")
    contact, present = config.model.depth_m + config.model.contact_m, gas.thickness > 0
    charged = present & (gas.properties["saturation"] > 0)
    deepest = np.where(charged, gas.top_depth + gas.thickness, np.nan)[charged.any(axis=-1)]
    assert np.nanmax(deepest, axis=-1) == pytest.approx(contact)
    assert not charged.any(axis=-1).all()
    assert np.array_equal(gas.rho[present] < brine.rho[present], charged[present])
    assert gas.vs**2 * gas.rho == pytest.approx(brine.vs**2 * brine.rho)
    assert gas.target_thickness.max() == pytest.approx(config.model.thickness_m)


def test_the_geology_depends_on_the_seed_and_not_on_the_grid(config):
    grid = earth_of(config)
    line = earth_of(changed(config, inlines=1, crosslines=21))
    assert line.y is None
    assert line.vp[:, ::2] == pytest.approx(grid.vp[:, 33:44])
    crest = config.model.reference_earth(conditions_of(config, "gas"))
    assert crest.vp == pytest.approx(grid.vp[:, [config.model.reference_column(grid)]])
    assert not np.allclose(earth_of(config.model_copy(update={"seed": 1})).vp, grid.vp)


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_the_porous_facies_takes_its_share(config, share):
    earth = earth_of(changed(config, porous_share=share, porosity_cutoff=0.37, contact_m=None))
    facies = earth.properties["facies"]
    assert np.mean(facies[facies > 0] == 2) == pytest.approx(share, abs=0.05)


def test_a_batch_equals_its_cases(config):
    keys = {
        "thickness_m": [40.0, 200.0],
        "contact_m": [10.0, 500.0],
        "clay": [0.0, 0.2],
        "porous_share": [0.2, 0.9],
        "burden_spread": [0.0, 0.1],
        "micropores": [0.0, 0.2],
    }
    for key, values in keys.items():
        batch = earth_of(changed(config, crosslines=3, inlines=1, **{key: np.array(values)}))
        for case, value in enumerate(values):
            single = earth_of(changed(config, crosslines=3, inlines=1, **{key: value}))
            assert np.allclose(batch.vp[case], single.vp[0])
            assert np.allclose(batch.thickness[case], single.thickness[0])


def test_pseudo_wells_log_their_columns(config):
    config = changed(config, wells=12, log_noise=0.0)
    earth, columns = earth_of(config), config.model.well_columns()
    assert len(set(columns.values())) == 12
    for well in pseudo_wells(earth, config.model._drilling(conditions_of(config, "gas"), earth), config.seed):
        column = columns[well.name]
        assert (well.x, well.y) == (earth.x[column], earth.y[column])
        assert well.time_at(well.tops["top"]) == pytest.approx(horizon_times(earth)["top"][column], abs=1e-4)
        assert np.trapezoid(2 / well.vp, well.md) == pytest.approx(np.ptp(well.time), rel=2e-3)


def test_gas_is_class_three_and_sobol_runs(study):
    sobol = ("sensitivity=sobol", "sensitivity.samples=32", "discrimination.enabled=false")
    results = study(*COARSE, "wavelet.frequency_hz=50", *sobol)
    crest = results["avo"].query("fluid == 'gas' and x_m == 1000 and y_m == 600")
    assert crest["avo_class"].tolist() == ["III"]
    total = results["sensitivity"].query("fluid == 'gas' and output == 'intercept' and index == 'ST'")
    assert total.set_index("factor")["value"].idxmax() == "model.porous.porosity"


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("model.burden_m=1200", "model.burden_m"),
        ("model.porous.cracks=0.5", "model.porous.cracks"),
        ("model.well_positions_m=[[9000,0]]", "x must be from 0 to 2000"),
        ("model.crosslines=20000", "GB"),
    ],
)
def test_bad_keys_are_refused(study, override, message):
    with pytest.raises(InputError, match=message):
        study("model=carbonate", override)
