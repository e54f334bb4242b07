"""Horizons and velocity picks."""

import numpy as np
import pytest

from runners._io.tables.horizons import HorizonFile, read_horizon
from runners._io.tables.velocities import VelocityFile, read_velocities
from runners._settings.errors import InputError


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        (
            "10 22 2100\n10 20 2000\n11 20 -999.25\n",
            {},
            {"inline": [10, 10], "crossline": [20, 22], "time": [2, 2.1]},
        ),
        ("XLINE;ILINE;Z\n20;10;-2000,5\n", {}, {"inline": [10], "crossline": [20], "time": [2.0005]}),
        ("1,2000\n2,2100\n", {}, {"cdp": [1, 2], "time": [2, 2.1]}),
        ("0 2.0\n12.5 2.1\n", {}, {"x": [0, 12.5], "time": [2, 2.1]}),
        ("x_m,depth_ft\n0,1000\n25,2000\n", {}, {"x": [0, 25], "depth": [304.8, 609.6]}),
        ("cdp,z (m)\n5,1000\n", {}, {"cdp": [5], "depth": [1000]}),
        ("0 900\n25 950\n", {"columns": {"x": 1, "depth": 2}}, {"x": [0, 25], "depth": [900, 950]}),
        ("cdp,time\n1,800\n2,-1\n3,802\n4,0\n", {}, {"cdp": [1, 3], "time": [0.8, 0.802]}),
        (
            "605000 6070000 10 20 800\n",
            {},
            {"x": [605000], "y": [6070000], "inline": [10], "crossline": [20], "time": [0.8]},
        ),
        ("605000 6070000 800\n", {}, {"x": [605000], "y": [6070000], "time": [0.8]}),
    ],
)
def test_horizons_hold_what_the_file_gives_and_nothing_else(save, text, keys, expected):
    horizon = read_horizon(HorizonFile(path=save(text), **keys), "top")
    arrays = {name: value for name, value in vars(horizon).items() if isinstance(value, np.ndarray)}
    assert arrays.keys() == expected.keys()
    for name, values in expected.items():
        np.testing.assert_allclose(arrays[name], values)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 900\n25 950\n", r"top\.columns\.cdp=1 or top\.columns\.x=1"),
        ("1 2 3 4 5\n2 3 4 5 6\n", r"top\.columns\.inline"),
        ("cdp,time\n1,900\n2,910\n1,1500\n2,1510\n", "one horizon in each file"),
    ],
)
def test_ambiguous_horizons_are_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_horizon(HorizonFile(path=save(text)), "top")


@pytest.mark.parametrize(
    "text",
    [
        "cdp,time_s,vrms_m_s\n1,0.5,1524\n1,1,3048\n9,0.5,1524\n",
        "9 500 1.524\n1 1000 3.048\n1 500 1.524\n",
        "CMP;TWT;Velocity\n;ms;ft/s\n1;500;5000\n;1000;10000\n9;500;5000\n",
    ],
)
def test_velocity_picks(save, text):
    picks = read_velocities(VelocityFile(path=save(text)), "picks")
    np.testing.assert_allclose(
        [picks.cdp, picks.time, picks.vrms], [[1, 1, 9], [0.5, 1, 0.5], [1524, 3048, 1524]]
    )


def test_one_function_needs_no_cdp(save):
    picks = read_velocities(VelocityFile(path=save("0 1500\n1000 2000\n")), "picks")
    np.testing.assert_allclose([picks.cdp, picks.time, picks.vrms], [[0, 0], [0, 1], [1500, 2000]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 0.5 5000\n1 1 6000\n", r"m/s or ft/s.*picks\.velocity_unit"),
        ("cdp,t,v_m_s\n1,0.5,1500\n1,1,-20\n1,2,2000\n", "line 3: .*-20 m/s"),
        ("cdp,time,vint\n1,0.5,1500\n1,1,2500\n", r"picks\.columns\.vrms"),
        ("shot,time,vrms\n1,0.5,1500\n1,1,2000\n2,0.6,1600\n", r"picks\.columns\.cdp"),
    ],
)
def test_bad_velocity_picks_are_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_velocities(VelocityFile(path=save(text)), "picks")


def test_a_horizon_with_labels_on_every_row(save):
    rows = (f"INLINE : {i} XLINE : {j} {6e5 + j} {6e6 + i} {1000 + i}" for i in (10, 11) for j in (30, 31))
    horizon = read_horizon(HorizonFile(path=save("\n".join(rows))), "top")
    assert (horizon.crossline.tolist(), horizon.x[0]) == ([30, 31, 30, 31], 600030)
    np.testing.assert_allclose(horizon.time, [1.01, 1.01, 1.011, 1.011])
