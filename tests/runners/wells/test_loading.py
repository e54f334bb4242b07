import numpy as np
import pandas as pd
import pytest

from runners._settings.errors import InputError
from runners._wells.load import load_well
from runners._wells.loaded import LoadedWell
from runners._wells.settings import WellSettings

MD = np.arange(1000, 1600.1, 0.5)
SLANT = "md_m,inc,azi\n0,60,90\n3000,60,90\n"


@pytest.fixture
def load(tmp_path):
    """Loads a well of 3000 m/s. `logs` adds curves; a text of several lines becomes a file."""

    def _load(logs=(), **keys):
        keys["logs"] = pd.DataFrame({"md_m": MD, "vp_m_s": 3000.0, **dict(logs)}).to_csv(index=False)
        for key, text in keys.items():
            if isinstance(text, str) and "\n" in text:
                keys[key] = tmp_path / f"{key}.csv"
                keys[key].write_text(text)
        return load_well(WellSettings(**keys), "well")

    return _load


def shots(heading, depth, time):
    return pd.DataFrame(dict(zip(heading.split(","), [*np.atleast_2d(depth), time], strict=True))).to_csv(
        index=False
    )


AT = np.arange(200.0, 2001, 100)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (shots("md_m,twt_s", AT, (AT - 25) / 1450), {}),
        (shots("md_ft,owt_ms", AT / 0.3048, (AT - 25) / 2.9), {}),
        (shots("tvdss_m,twt_ms", 25 - AT, (AT - 25) / 1.45), {"elevation_m": 25}),
        (shots("tvd_m,tvdss_m,twt_s", [AT, AT - 25], (AT - 25) / 1450), {}),
    ],
    ids=["two-way s", "one-way ms in feet", "subsea", "both depths"],
)
def test_checkshots_of_any_form_correct_the_sonic(load, text, keys):
    well = load(checkshots=text, knee_spacing_m=0, **keys)
    np.testing.assert_allclose(well.time, (MD - 25) / 1450, atol=4e-4)
    assert well.drift[-1] == pytest.approx(600 / 1450 - 600 / 1500)
    np.testing.assert_array_equal(well.vp, 3000)


def test_the_drift_can_correct_the_velocities_too(load):
    well = load(checkshots=shots("md_m,twt_s", AT, AT / 1450), checkshots_correct="time_and_vp")
    assert np.median(well.vp) == pytest.approx(2900)
    assert np.sum(np.diff(MD) * 2 / well.vp[1:]) == pytest.approx(well.time[-1] - well.time[0], rel=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"deviation": SLANT, "checkshots": shots("tvd_m,twt_s", AT / 2, AT / 3000)},
        {"checkshots": shots("md_m,tvd_m,twt_s", [AT, AT / 2], AT / 3000)},
    ],
    ids=["survey", "checkshots alone"],
)
def test_a_slanted_well_is_timed_by_its_vertical_depth(load, keys):
    well = load(x_m=100, y_m=50, **keys)
    np.testing.assert_allclose(well.time, MD / 3000)
    if "deviation" in keys:
        assert well.position_at(0.4) == pytest.approx((100 + 1200 * np.sin(np.pi / 3), 50))


def test_logs_past_the_heel_of_a_horizontal_well_are_left_out(load):
    well = load(deviation="md_m,inc,azi\n400,0,0\n1300,90,0\n2000,91,0\n")
    assert well.md[-1] == pytest.approx(1250, abs=1)
    assert any("passes 85°" in warning for warning in well.warnings)


def test_without_checkshots_the_time_above_the_log_is_assumed_and_stated(load):
    well = load(elevation_m=30, water_depth_m=148, replacement_velocity_m_s=2000)
    np.testing.assert_allclose(well.time, 0.2 + 0.822 + (MD - 1000) / 1500)
    assert "at 1022 ms, under 148 m of water at 1480 m/s and 822 m of rock at 2000 m/s" in well.warnings[-1]
    assert load(elevation_m=0).time[0] == pytest.approx(2000 * np.log(3000 / 1600) / 1400)


@pytest.mark.parametrize(("depths", "start"), [([0, 800], 800 / 1000 + 200 / 1500), ([0, 2500], 1.1)])
def test_checkshots_that_miss_the_log_still_place_it(load, depths, start):
    well = load(checkshots=shots("md_m,twt_s", depths, np.array(depths) / 1000))
    assert well.time[0] == pytest.approx(start)
    assert any("No checkshot lies within" in warning for warning in well.warnings)


def test_a_mispick_never_turns_time_back_and_shifts_nothing_below_it(load):
    time = np.where(AT == 1300, 1201, AT) / 1500
    well = load(checkshots=shots("md_m,twt_s", AT, time), knee_spacing_m=0)
    assert np.all(np.diff(well.time) > 0)
    assert well.time[-1] == pytest.approx(1600 / 1500)
    assert any("more than double" in warning for warning in well.warnings)


def test_one_way_times_called_two_way_are_refused(load):
    with pytest.raises(InputError, match=r"differ from the sonic's by -50%.*well\.checkshots\.travel"):
        load(checkshots=shots("md_m,twt_s", AT, AT / 3000))


def test_missing_logs_are_predicted_by_lithology_and_flagged(load):
    zones = [{"top_m": 1400, "base_m": 1600, "lithology": "dolomite"}]
    rho = np.where(MD < 1100, np.nan, 2.5)
    well = load({"vp_m_s": 4000.0, "rho_g_cc": rho}, lithology="limestone", lithology_zones=zones)
    np.testing.assert_allclose(well.vs, np.where(MD < 1400, 2155.3, 2255.1), atol=0.1)
    np.testing.assert_allclose(well.rho, 2500)
    assert well.curves["porosity"][[300, -1]] == pytest.approx([210 / 1680, 370 / 1840])
    assert well.measured("vp").all()
    assert not well.measured("vs").any()
    np.testing.assert_array_equal(well.measured("rho"), MD >= 1100)
    assert any("Greenberg-Castagna (dolomite, limestone" in warning for warning in well.warnings)


def test_tops_keep_a_repeated_name_and_find_their_times(load):
    well = load(tops="name,md_m\nA,1100\nB,1200\nA,1300\n", checkshots=shots("md_m,twt_s", AT, AT / 1500))
    assert well.tops == {"A": 1100, "B": 1200, "A (2)": 1300}
    assert well.time_at(well.tops["B"]) == pytest.approx(0.8)


def test_a_pseudo_well_is_made_from_arrays():
    well = LoadedWell("W1", MD, MD / 1500, MD * 3, MD * 1.5, MD * 2, x=10.0)
    assert well.measured("vs").all()
    assert well.position_at(0.8) == (10.0, None)
    assert well.md_at(0.8) == pytest.approx(1200)
    np.testing.assert_allclose(well.in_time(well.vp, np.array([0.7, 0.704])), [3150, 3168])


REAL = {
    "Volve": {
        "logs": "volve/15_9-19.csv",
        "checkshots": "volve/volve_checkshot_15_9_19A.txt",
        "deviation": "volve/volve_path_15_9-19_A.txt",
    },
    "Torosa": {
        "logs": "poseidon/Torosa1Decim.LAS",
        "checkshots": "poseidon/Torosa1_TZV_DEPTH_CS_CALIBRATED_LOGS.LAS",
        "deviation": "poseidon/Torosa1_dev.txt",
    },
    "F02-1": {"logs": "f3/F02-1_logs.las", "checkshots": "f3/F02-1_TD.txt", "tops": "f3/F02-1_markers.txt"},
    "L-30": {"logs": "penobscot/L-30.las", "tops": "penobscot/tops.txt"},
}


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "span_s"),
    [("Volve", (2.48, 2.773)), ("Torosa", (0.72, 2.996)), ("F02-1", (0.019, 1.462)), ("L-30", (0.4, 2.817))],
)
def test_real_wells_load_from_their_paths_alone(real_data, name, span_s):
    well = load_well(WellSettings(**{key: real_data / file for key, file in REAL[name].items()}), "well")
    assert well.time[[0, -1]] == pytest.approx(span_s, abs=0.003)
    assert np.all(np.diff(well.time) > 0)
    assert np.all((well.vs > 0) & (well.vs < 0.867 * well.vp) & (well.rho > 900))
