"""Wells as they are delivered: several runs, misleading names, datums, paths and printed listings."""

import numpy as np
import pytest

from runners._io.remarks import Remarks
from runners._io.wells.checkshots import CheckshotFile, read_checkshots
from runners._io.wells.deviation import DeviationFile, read_deviation
from runners._io.wells.logs import LogFile, read_logs
from runners._wells.path import well_path

DEPTH = 2000 + 0.5 * np.arange(200)
DT = 100 + 5 * np.sin(DEPTH)
RHO = 2.3 + 0.05 * np.cos(DEPTH)


def las(curves, header="", names="", listed=None):
    rows = "\n".join(" ".join(f"{value:.5f}" for value in row) for row in zip(*curves.values(), strict=True))
    definitions = "\n".join(name if ":" in name else f"{name} :" for name in listed or curves)
    return f"~V\nVERS. 2.0 :\n~W\nNULL. -999.25 :\n~P\n{header}\n~C\n{definitions}\n~A {names}\n{rows}\n"


def logs_of(save, *texts):
    return read_logs(LogFile(path=[save(text, f"{n}.las") for n, text in enumerate(texts)]), "model")


def test_the_earlier_file_stands_in_an_overlap(save):
    upper = las({"DEPT.M": DEPTH[:120], "DT.US/F": DT[:120]})
    lower = las({"DEPT.FT": DEPTH[80:] / 0.3048, "DT.US/M": 1.1 * DT[80:] / 0.3048})
    logs = logs_of(save, upper, lower)
    np.testing.assert_allclose(logs.curves["vp"], 304800 / np.r_[DT[:120], 1.1 * DT[120:]], rtol=1e-5)
    assert any("overlaps" in sentence and "9.1%" in sentence for sentence in logs.warnings)


def test_repeated_curves_are_spliced(save):
    first, second = (np.where(part, RHO, -999.25) for part in (DEPTH < 2050, DEPTH > 2040))
    logs = logs_of(save, las({"DEPT.M": DEPTH, "DT.US/F": DT, "RHOB.G/CC": first, "RHOB.G/C3": second}))
    np.testing.assert_allclose(logs.curves["rho"], 1000 * RHO, rtol=1e-5)
    assert not logs.warnings


@pytest.mark.parametrize("name", ["VS.M", "VS. : vertical section", "VS."])
def test_a_vertical_section_is_no_shear_log(save, name):
    curves = {"DEPT.M": DEPTH, "DT.US/F": DT, name: DEPTH / 2}
    assert "vs" not in logs_of(save, las(curves)).curves
    logs = logs_of(save, las(curves | {"DTS.US/F": 2 * DT}))
    np.testing.assert_allclose(logs.curves["vs"], 152400 / DT, rtol=1e-5)


def test_depth_in_tenths_of_an_inch(save):
    logs = logs_of(save, las({"TDEP.0.1 in": DEPTH / 0.00254, "DT.US/F": DT}))
    np.testing.assert_allclose(logs.depth, DEPTH)


@pytest.mark.parametrize("wrong", ["line", "list"])
@pytest.mark.parametrize("swapped", [[0, 2, 1, 3], [0, 1, 3, 2]])
def test_the_values_settle_a_disputed_order(save, wrong, swapped):
    curves = {"DEPT.M": DEPTH, "DT.US/F": DT, "DTS.US/F": 2 * DT, "RHOB.G/CC": RHO}
    right, other = list(curves), [list(curves)[index] for index in swapped]
    line, listed = (other, right) if wrong == "line" else (right, other)
    logs = logs_of(save, las(curves, names=" ".join(name.split(".")[0] for name in line), listed=listed))
    np.testing.assert_allclose(logs.curves["vs"], 152400 / DT, rtol=1e-5)
    assert "another order" in logs.warnings[0]


def test_the_a_line_says_which_column_is_missing_and_may_abbreviate(save):
    curves = {"DEPT.M": DEPTH, "DTCO.US/F": DT, "RHOB.G/CC": RHO}
    assert not logs_of(save, las(curves, names="Depth DT Dens")).warnings
    listed = ["DEPT.M", "DTCO.US/F", "DTS.US/F", "RHOB.G/CC"]
    logs = logs_of(save, las(curves, names="DEPTH DTCO RHOB", listed=listed))
    np.testing.assert_allclose(logs.curves["rho"], 1000 * RHO, rtol=1e-5)
    assert "absent: DTS" in logs.warnings[0]


@pytest.mark.parametrize(
    ("header", "elevation"),
    [
        ("EKB.FT 100 :", 30.48),
        ("DREF. DF :\nEKB.M 31 :\nEDF.M 30 :", 30),
        ("PDAT. GL :\nEGL.M 200 :\nAPD.M 6 :", 206),
        ("DREF. GL :\nEGL.M 200 :\nEKB.M 206 :", 200),
        ("EKB.M -999.25 :", None),
    ],
)
def test_the_datum_comes_from_the_header(save, header, elevation):
    logs = logs_of(save, las({"DEPT.M": DEPTH, "DT.US/F": DT}, header))
    assert logs.elevation_m == pytest.approx(elevation)


def _table(heading, *columns):
    return heading + "\n" + "\n".join(" ".join(map(str, row)) for row in zip(*columns, strict=True))


# A hole that is upright to 1000 m, then straight at 60°. The first survey starts in the slanted part.
_MD, _TVD = np.array([0, 1000, 2000, 3000.0]), np.array([0, 1000, 1500, 2000.0])
_EAST = np.array([0, 0, 1, 2]) * 1000 * np.sin(np.pi / 3)
_PETREL = "# WELL TRACE FROM PETREL\n# DEPTH (Z, tvd_z) GIVEN IN ft-UNITS\nMD TVD"


@pytest.mark.parametrize(
    "text",
    [
        _table("MD(m) INC AZI TVD(m)", _MD[2:], [60, 60], [90, 90], _TVD[2:]),
        _table("MD(ft) TVD(ft)", _MD / 0.3048, _TVD / 0.3048),
        _table(_PETREL, _MD / 0.3048, _TVD / 0.3048),
        _table("X(m) Y(m) TVD(m)", 450_000 + _EAST, [6e6] * 4, _TVD),
    ],
)
def test_every_form_of_path_gives_the_same_vertical_depth(save, text):
    logs = logs_of(save, las({"DEPT.M": DEPTH, "DT.US/F": DT}))
    path = well_path(logs, read_deviation(DeviationFile(path=save(text)), "path"), None, Remarks())
    np.testing.assert_allclose(path.tvd(DEPTH), 500 + DEPTH / 2, atol=0.01)


def test_a_tvd_curve_is_used_and_tvd_is_not_made_vertical_twice(save):
    logs = logs_of(save, las({"DEPT.M": DEPTH, "TVD.M": 500 + DEPTH / 2, "DT.US/F": DT}))
    np.testing.assert_allclose(well_path(logs, None, None, Remarks()).tvd(DEPTH), 500 + DEPTH / 2)
    survey = read_deviation(DeviationFile(path=save(_table("MD(m) TVD(m)", _MD, _TVD))), "path")
    logs = logs_of(save, las({"TVD.M": DEPTH, "DT.US/F": DT}))
    np.testing.assert_allclose(well_path(logs, survey, None, Remarks()).tvd(DEPTH), DEPTH)


def test_a_deep_start_with_no_vertical_depth_is_declared(save):
    survey = read_deviation(DeviationFile(path=save("MD(m) INC AZI\n1900 60 90\n3000 60 90")), "path")
    remarks = Remarks()
    well_path(logs_of(save, las({"DEPT.M": DEPTH, "DT.US/F": DT})), survey, None, remarks)
    assert "assumed to curve evenly" in remarks.warnings[0]


@pytest.mark.parametrize(
    "banner", ["ACME WIRELINE    WELL 15/9-19    PAGE {}", "{}    ACME WIRELINE    12 MAR 1998", "   {}"]
)
@pytest.mark.parametrize("blocks", [1, 2])
def test_a_printed_listing_is_read_across_its_pages_and_blocks(save, blocks, banner):
    md = 500.0 + 100 * np.arange(23)
    cells = [f"{depth:10.1f}{depth * 0.4:10.1f}" for depth in md]
    text = ""
    for page, start in enumerate(range(0, len(md), 6 * blocks), 1):
        text += f"\f{banner.format(page)}\n KB elevation: 25.0 m\n\n"
        text += (
            f"{'MD':>10}{'OWT':>10}" * blocks
            + "\n"
            + f"{'m':>10}{'ms':>10}" * blocks
            + "\n"
            + "-" * 40
            + "\n"
        )
        rows = cells[start : start + 6 * blocks]
        text += "".join("".join(rows[row::6]) + "\n" for row in range(6))
    shots = read_checkshots(CheckshotFile(path=save(text)), "shots")
    assert not shots.warnings
    np.testing.assert_allclose(shots.md, md)
    np.testing.assert_allclose(shots.time, md * 0.0008)


def test_blocks_are_stacked_beside_a_column_of_remarks_but_not_beside_a_shared_depth(save):
    text = "MD (m),TWT (s),MD (m),TWT (s),Remark\n500,0.5,1500,1.3,good\n1000,0.9,2000,1.7,poor\n"
    np.testing.assert_allclose(
        read_checkshots(CheckshotFile(path=save(text)), "k").md, [500, 1000, 1500, 2000]
    )
    text = "MD (m),TVD (m),TWT (s),TVD (m),TWT (s)\n500,500,0.5,501,0.51\n1000,990,0.9,991,0.91\n"
    shots = read_checkshots(CheckshotFile(path=save(text)), "k")
    np.testing.assert_allclose(shots.time, [0.5, 0.9])
    assert "Several columns are named TVD or TWT" in shots.warnings[0]
