"""Checkshots, tops and deviation surveys."""

import numpy as np
import pytest
from pydantic import ValidationError

from runners import io
from runners._io.wells.checkshots import CheckshotFile, read_checkshots
from runners._io.wells.deviation import DeviationFile, read_deviation
from runners._io.wells.tops import TopsFile, read_tops
from runners._settings.errors import InputError


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("MD (m),TWT (s)\n0,0\n762,0.8\n1524,1.4\n", {}),
        ("0 0\n762 800\n1524 1400\n", {}),
        ("OWT;md_ft\n700;5000\n0;0\n400;2500\n400;2500\n", {}),
        ("0 0\n2500 0.4\n5000 0.7\n", {"travel": "one_way", "depth_unit": "ft"}),
        ("1 0 0\n2 0.8 762\n3 1.4 1524\n", {"columns": {"md": 3, "time": 2}}),
        ("MD,TWT\n0,0\n500,1.5\n762,0.8\n900,-999.25\n1524,1.4\n", {}),
        ("~C\nMD.M :\nT.MS : one-way time\n~A\n0 0\n762 400\n1524 700\n", {}),
    ],
)
def test_checkshots_come_out_as_metres_and_two_way_seconds(save, text, keys):
    shots = read_checkshots(CheckshotFile(path=save(text), **keys), "shots")
    np.testing.assert_allclose(shots.md, [0, 762, 1524])
    np.testing.assert_allclose(shots.time, [0, 0.8, 1.4])


def test_subsea_depth_is_positive_down_and_is_not_called_measured_depth(save):
    shots = read_checkshots(
        CheckshotFile.model_validate(save("TVDSS TWT\n0 0\n-762 800\n-1524 1400")), "shots"
    )
    assert shots.md is None
    np.testing.assert_allclose(shots.tvdss, [0, 762, 1524])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 0\n1000 0.5\n2000 1\n", r"2,000 or 4,000 m/s.*shots\.travel"),
        ("0 0\n4000 1\n8000 2\n", r"shots\.travel.*shots\.depth_unit"),
        ("MD,TWT\n0,0\n4000,1\n8000,2\n", r"8,000 m/s.*shots\.depth_unit"),
        ("MD,TWT (s)\n0,0\n762,800\n", r"800 s.*shots\.time_unit"),
        ("1 2 3\n4 5 6\n", r"shots\.columns\.md"),
        ("0 0\n0.8 762\n1.4 1524\n", r"1\.92 m/s at most.*shots\.columns"),
        ("MD;TWT (ms)\n0;0\n762;800\n1524;1.400\n", r"line 4: .*'1\.400'.*shots\.decimal"),
    ],
)
def test_ambiguous_checkshots_name_the_key_that_settles_them(save, text, message):
    with pytest.raises(InputError, match=message):
        read_checkshots(CheckshotFile(path=save(text)), "shots")


@pytest.mark.parametrize(
    "text",
    [
        "Name, MD\nTop Åre, 999.25\nUnit 2, 1524\n=1+1, 2000\n",
        "Zone,Top (m),Base (m)\nTop Åre,999.25,1524\nUnit 2,1524,2000\n=1+1,2000,2100\n",
        "999.25 Top Åre\n1524 Unit 2\n2000 =1+1\n",
        "Name,MD\nTop Åre,999.25 m\nUnit 2,1524 m\n=1+1,2000 m\n",
        "Top Åre 999.25 m\nUnit 2 1524 m\n=1+1 2000 m\n",
        "Name,MD\nTop A\u030are\x00\x00,999.25\nUnit 2\x00,1524\n=1+1,2000\n",
        "=1+1 2000\nTop Åre   999.25\nUnit 2 1524\n",
        'Formation Top MD\n"Top Åre" 999.25\n"Unit 2" 1524\n=1+1 2000\n',
        "# TVD\tMD (m)\tSurface\n900\t999,25\tTop Åre\n1400\t1524\tUnit 2\n1800\t2000\t=1+1\n",
    ],
)
def test_tops_keep_their_names_as_written(save, text):
    tops = read_tops(TopsFile(path=save(text)), "tops")
    assert tops.names == ("Top Åre", "Unit 2", "=1+1")
    np.testing.assert_allclose(tops.md, [999.25, 1524, 2000])


def test_tops_of_several_wells_need_the_wells_name(save):
    path = save("Well,Top,MD (ft)\nA-1,Brent,1000\nB-2,Brent,2000\n")
    with pytest.raises(InputError, match=r"tops\.well to one of A-1, B-2"):
        read_tops(TopsFile(path=path), "tops")
    assert read_tops(TopsFile(path=path, well="b-2"), "tops").md == pytest.approx([609.6])


@pytest.mark.parametrize(
    "text",
    [
        "0 0 0\n304.8 10 350\n609.6 20 0\n",
        "Azimuth,Incl,MD (ft)\n,0,0\n-10,10,1000\n359,20,2000\n1,20,2000\n",
        "#MD\tInc\tAzi\tMD\tInc\tAzi\n#0\t0\t0\t304.8\t10\t350\n#609.6\t20\t0\t609.6\t20\t0\n",
    ],
)
def test_deviation_surveys(save, text):
    survey = read_deviation(DeviationFile(path=save(text)), "path")
    np.testing.assert_allclose(survey.md, [0, 304.8, 609.6])
    np.testing.assert_allclose(survey.inclination_deg, [0, 10, 20])
    np.testing.assert_allclose(survey.azimuth_deg, [0, 350, 0])


def test_azimuths_in_the_place_of_inclinations_are_refused(save):
    with pytest.raises(InputError, match=r"line 2: .*350°.*survey\.columns\.inclination"):
        read_deviation(DeviationFile(path=save("0 0 0\n300 350 10\n")), "survey")


def test_a_name_such_as_2s_is_not_a_number_of_seconds(save):
    assert read_tops(TopsFile(path=save("Name,MD\n1S,1000\n2S,1100\n")), "tops").names == ("1S", "2S")


def test_a_header_that_lists_the_columns_gives_their_names_and_the_depth_unit(save):
    header = (
        "# Unit in depth: ft\nVERSION 2\nBEGIN HEADER\nZ\nTWT picked\nMD\nSTRING,Surface\nWell\nEND HEADER\n"
    )
    path = save(header + '0 0 100 "Sea level" "A 1"\n-2400 -800 2500 "Top 2" "A 1"\n0 0 90 "Sea level" "B"\n')
    tops = read_tops(TopsFile(path=path, well="a1"), "tops")
    assert (tops.names, tops.md.tolist()) == (("Sea level", "Top 2"), pytest.approx([30.48, 762]))
    assert read_checkshots(CheckshotFile(path=path, well="A 1"), "shots").time == pytest.approx([0, 0.8])


def test_a_point_that_may_part_thousands_is_refused_until_the_key_settles_it(save):
    path = save("Name;MD\nA;850\nB;1.524\n")
    with pytest.raises(InputError, match=r"line 3: .*'1\.524'.*tops\.decimal"):
        read_tops(TopsFile(path=path), "tops")
    assert read_tops(TopsFile(path=path, decimal="comma"), "tops").md.tolist() == [850, 1524]
    assert read_tops(TopsFile(path=save("Name;MD\nA;850.125\n")), "tops").md.tolist() == [850.125]


@pytest.mark.parametrize(("name", "code_page"), [("Баженовская", "cp1251"), ("沙河街组", "gbk")])
def test_another_script_is_warned_of_until_its_code_page_is_named(save, name, code_page):
    path = save(f"Name,MD (m)\n{name},1000\n".encode(code_page))
    assert "tops.code_page" in read_tops(TopsFile(path=path), "tops").warnings[0]
    tops = read_tops(TopsFile(path=path, code_page=code_page), "tops")
    assert (tops.names, tops.warnings) == ((name,), ())
    assert read_tops(TopsFile(path=save("Name,MD (m)\nÅre,1000\n".encode("cp1252"))), "tops").warnings == ()


@pytest.mark.parametrize("name", ["russian", "utf-16", "zip", "idna", "unicode_escape"])
def test_only_a_code_page_is_taken_for_one(save, name):
    with pytest.raises(ValidationError, match="is no code page"):
        TopsFile(path=save("x"), code_page=name)


def test_a_column_named_as_something_else_is_not_taken_for_its_place(save):
    with pytest.raises(InputError, match=r"tops\.columns\.md"):
        read_tops(TopsFile(path=save("Name,TWT\nA,1000\nB,1100\n")), "tops")
    with pytest.raises(InputError, match=r"survey\.columns\.inclination"):
        read_deviation(DeviationFile(path=save("MD,Down (m),North (m)\n0,0,0\n100,99,3\n")), "survey")


def test_a_station_with_a_blank_azimuth_is_kept(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("md_m,inc,azi\n0,0,\n100,10,350\n200,20,\n300,30,10\n400,40,\n")
    survey = io.read_deviation(path)
    assert list(survey["inclination_deg"]) == [0, 10, 20, 30, 40]
    assert list(survey["azimuth_deg"]) == pytest.approx([0, 350, 0, 10, 10])

    path.write_text("md_m,inc,azi\n0,0,\n50,0,\n100,10,\n200,20,\n")
    survey = io.read_deviation(path)
    assert list(survey["inclination_deg"]) == [0, 0, 10, 20]
    assert "azimuth_deg" not in survey
