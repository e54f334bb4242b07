"""`model.well`, on a well that is made here from a known dry rock by Gassmann's equation."""

import numpy as np
import pandas as pd
import pytest

from runners._app.resolving import load_request
from runners._scenario.conditions import Scenarios
from runners._settings.errors import InputError
from studymodels.rock import QUARTZ

K_DRY, G_DRY, POROSITY = 6.5e9, 6e9, 0.24
SEAL = {"vp_m_s": 2750.0, "vs_m_s": 1280.0, "rho_g_cc": 2.37}
DEPTH = np.arange(2400.125, 2620, 0.25)
ZONE = "model.well.top_m=2500", "model.well.base_m=2540", "model.well.in_situ=gas", "phases=fixed"


def between(top, base):
    return (top < DEPTH) & (base > DEPTH)


@pytest.fixture
def well(tmp_path):
    """Gas over a water leg, with a streak of shale in the zone and a sand in the seal."""

    def write(floor_scale=1.0):
        is_sand = (between(2500, 2540) & ~between(2510, 2514)) | between(2488, 2492)
        sw = np.where(is_sand & between(2500, 2525), 0.2, 1.0)
        k_fluid, rho_fluid = 1 / (sw / 2.8e9 + (1 - sw) / 0.06e9), 1090 * sw + 250 * (1 - sw)
        softness = POROSITY / k_fluid + (1 - POROSITY) / QUARTZ.k - K_DRY / QUARTZ.k**2
        k, rho = (
            K_DRY + (1 - K_DRY / QUARTZ.k) ** 2 / softness,
            (1 - POROSITY) * QUARTZ.rho + POROSITY * rho_fluid,
        )
        shale_vp = SEAL["vp_m_s"] * np.where(DEPTH > 2540, floor_scale, 1)
        # No real log is flat within a bed.
        noise = 1 + 0.002 * np.random.default_rng(0).standard_normal((3, len(DEPTH)))
        logs = {
            "DEPTH (m)": DEPTH,
            "VP (m/s)": noise[0] * np.where(is_sand, np.sqrt((k + 4 / 3 * G_DRY) / rho), shale_vp),
            "VS (m/s)": noise[1] * np.where(is_sand, np.sqrt(G_DRY / rho), SEAL["vs_m_s"]),
            "RHOB (g/cc)": noise[2] * np.where(is_sand, rho / 1000, SEAL["rho_g_cc"]),
            "VSH": 1.0 - is_sand,
            "SW": sw,
        }
        pd.DataFrame(logs).to_csv(tmp_path / "well.csv", index=False)
        return f"model.well.path={tmp_path / 'well.csv'}"

    return write


@pytest.mark.parametrize(
    "bed",
    [
        ["model=isolated", "model.thickness_m=7"],
        ["model=laminated", "model.thickness_tuning=0.5"],
        ["model=wedge", "model.traces=3", "model.contact_m=10"],
    ],
)
def test_it_gives_the_bed_of_the_rock_that_made_the_well(bed, study, well):
    quick = *bed, "engine=fullwave", "acquisition.angles_deg=[0,10,20,30]"
    taken = study(*quick, well(), *ZONE)
    rock = {
        "frame": "given",
        "k_dry_gpa": K_DRY / 1e9,
        "g_dry_gpa": G_DRY / 1e9,
        "porosity": POROSITY,
        "clay": 0,
    }
    given = study(*quick, "phases=fixed", {"model": rock | {"seal": SEAL, "depth_m": 2500}})
    for name in ("intercept", "gradient"):
        assert taken["avo"][name].to_numpy() == pytest.approx(given["avo"][name].to_numpy(), abs=0.002)
    rocks = taken["well_rock"].set_index("rock")
    dry = rocks.loc["dry sand", ["k_gpa", "g_gpa", "porosity", "thickness_m"]]
    assert dry.tolist() == pytest.approx([6.5, 6, POROSITY, 36], rel=0.005)
    assert rocks.loc["seal", list(SEAL)].tolist() == pytest.approx(list(SEAL.values()), rel=0.002)
    assert "net-to-gross is 0.90" in " ".join(taken.manifest["notes"])
    assert not [text for text in taken.manifest["warnings"] if "seal" in text or "sand" in text]


def test_a_batch_gives_what_its_cases_do_alone(well):
    setter = load_request(well(), *ZONE).setter

    def layers(values):
        config = setter.set(values).config
        earth = config.model.earth(Scenarios(config.fluids, config.phases, config.wavelet, 0)["oil"])
        return np.array(np.broadcast_arrays(earth.vp, earth.vs, earth.rho))

    config = setter.config
    factors = config.model.default_factors(Scenarios(config.fluids, config.phases, config.wavelet, 0))
    ends = {f.key: np.array([f.low, f.high]) for f in factors if f.key.startswith("model.well.")}
    assert len(ends) == 6
    for key, values in (ends | {"phases.brine.k_gpa": np.array([2.5, 3.0])}).items():
        batch = layers({key: values})
        assert not np.allclose(batch[:, 0], batch[:, 1], rtol=1e-4), key
        assert batch[:, 1] == pytest.approx(layers({key: float(values[1])})[:, 0]), key


def test_the_bed_lies_at_the_zone_s_depth_unless_one_is_given(well):
    assert load_request(well(), *ZONE).setter.config.model.depth_m == 2500
    assert load_request(well(), *ZONE, "model.depth_m=2000").setter.config.model.depth_m == 2000


def test_what_the_bed_cannot_honour_is_said(study, well):
    warnings = " ".join(study(well(floor_scale=1.2), *ZONE, "model.porosity=0.3").manifest["warnings"])
    assert "under the zone is +20% from the seal's" in warnings
    assert "model.porosity has no effect here: the sand and the seal come from model.well" in warnings
    within_the_sand = study(well(), *ZONE, "model.well.top_m=2535")
    assert "are not mostly shale" in " ".join(within_the_sand.manifest["warnings"])


@pytest.mark.parametrize(
    ("zone", "message"),
    [
        (["model.well.top_m=2420", "model.well.base_m=2440"], "holds no sand.*model.well.shale_cutoff"),
        (["model.well.top_m=2500", "model.well.base_m=3000"], "model.well.base_m=3000 is outside the log"),
    ],
)
def test_a_zone_that_gives_no_sand_is_refused(zone, message, study, well):
    with pytest.raises(InputError, match=message):
        study(well(), *zone)


def test_a_study_file_finds_its_well_and_the_saved_config_runs_again(study, well, tmp_path):
    well()
    (tmp_path / "bed.yaml").write_text(
        "model: {name: isolated, well: {path: well.csv, top_m: 2500, base_m: 2540, in_situ: gas}}"
    )
    first = study(tmp_path / "bed.yaml")
    assert "model.well.path" in first.manifest["inputs"]
    pd.testing.assert_frame_equal(study(first.folder / "config.yaml")["avo"], first["avo"])
