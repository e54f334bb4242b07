"""Workbooks and DLIS files, wherever a table is accepted."""

import sys

import numpy as np
import pytest
import xlsxwriter
import xlwt

from runners import io
from runners._settings.errors import InputError

LOGS = [["MD (m)", "Vp (km/s)", "RHOB (g/cc)"], [1000, 2.524, 2.125], [1001, 2.612, 2.25], [1002, 2.7, 2.375]]
SHOTS = [["MD (m)", "TWT (ms)"], [0, 0], [762, 800], [1524, 1400]]
TOPS = [["Formation", "Top (ft)"], ['Brent; "A\u030a"', 5000], [3.1, 6000]]
SURVEY = [["MD", "Incl", "Azim"], ["m", "deg", "deg"], [0, 0, 0], [500, 10, 45], [1000, 20, 45]]
ABOUT = [["Exported", "2020-01-02"], ["Revision", 3]]


@pytest.fixture
def book(tmp_path):
    def _book(sheets, ending="xlsx", hidden=(), corner=(2, 1)):
        path = tmp_path / f"brønn 1.{ending}"
        made = xlwt.Workbook() if ending == "xls" else xlsxwriter.Workbook(path)
        for name, rows in sheets.items():
            sheet = made.add_sheet(name) if ending == "xls" else made.add_worksheet(name)
            for row, cells in enumerate(rows, corner[0]):
                for column, cell in enumerate(cells, corner[1]):
                    sheet.write(row, column, cell)
            if name in hidden:
                sheet.hide()
        made.save(path) if ending == "xls" else made.close()
        return path

    return _book


@pytest.mark.parametrize("ending", ["xlsx", "xls", "csv"])
def test_each_reader_finds_its_own_sheet(book, ending):
    path = book({"About": ABOUT, "A": SHOTS, "B": LOGS, "C": TOPS, "D": SURVEY}, ending)
    logs = io.read_logs(path)
    np.testing.assert_allclose(logs[["depth_m", "vp_m_s", "rho_g_cc"]].iloc[0], [1000, 2524, 2.125])
    assert any("sheet 'B' is read" in note for note in logs.attrs["notes"])
    np.testing.assert_allclose(io.read_checkshots(path).time_s, [0, 0.8, 1.4])
    tops = io.read_tops(path)
    assert list(tops.name) == ['Brent; "\u00c5"', "3.1"]
    np.testing.assert_allclose(tops.md_m, [1524, 1828.8])
    np.testing.assert_allclose(io.read_deviation(path).inclination_deg, [0, 10, 20])


def test_picks_and_wavelets_come_from_sheets(book):
    path = book(
        {
            "Top": [["Inline", "Xline", "TWT (ms)"], [1, 1, 1500], [1, 2, 1504]],
            "Wavelet": [["Time (ms)", "Amplitude"], [-4, -0.5], [0, 1], [4, -0.5]],
        }
    )
    np.testing.assert_allclose(io.read_horizon(path).time_s, [1.5, 1.504])
    np.testing.assert_allclose(io.read_wavelet(path), [[-0.004, -0.5], [0, 1], [0.004, -0.5]])
    path = book({"About": ABOUT, "V": [["TWT (s)", "Vrms (m/s)"], [1, 2000], [2, 2500]]})
    np.testing.assert_allclose(io.read_velocities(path).vrms_m_s, [2000, 2500])


def test_two_sheets_of_logs_are_never_guessed_between(book):
    deeper = [LOGS[0], *([depth + 3, vp + 1, rho] for depth, vp, rho in LOGS[1:])]
    path = book({"A-1": LOGS, "A-2": deeper})
    with pytest.raises(InputError, match=r"'A-1', sheet 'A-2'. Set sheet"):
        io.read_logs(path)
    for choice in ({"sheet": "a-2"}, {"sheet": 2}, {"well": "A 2"}):
        assert io.read_logs(path, **choice).depth_m[0] == 1003
    np.testing.assert_allclose(io.read_logs(path, sheet=["A-1", "A-2"]).depth_m, np.arange(1000, 1006))
    with pytest.raises(InputError, match="Use one of A-1, A-2"):
        io.read_logs(path, sheet="A-3")
    assert io.read_logs(book({"A-1": LOGS, "A-2": deeper}, hidden=["A-2"])).depth_m[0] == 1000


def test_stored_numbers_do_not_say_how_typed_ones_are_written(book):
    path = book({"S": [["z", "v"], [1.524, "2,500"], [2.25, 2.6], [3.5, 2.7]]})
    with pytest.raises(InputError, match="line 4: the comma in '2,500'"):
        io.read_table(path)
    np.testing.assert_allclose(io.read_table(path, decimal="comma"), [[1.524, 2.5], [2.25, 2.6], [3.5, 2.7]])
    assert io.read_table(book({"S": [["z", "v"], [1.524, 1], [2.524, 2]]}), decimal="comma").z[0] == 1.524


def test_a_text_file_pasted_into_one_column_is_read(book):
    path = book({"S": [[",".join(map(str, row))] for row in SHOTS]})
    np.testing.assert_allclose(io.read_checkshots(path).md_m, [0, 762, 1524])


def test_bad_workbooks_are_refused_with_the_cause(book, save, tmp_path):
    with pytest.raises(InputError, match=r"sheet 'S', line 5: Vp is '26OO'"):
        io.read_logs(book({"S": [*LOGS[:2], [1001, "26OO", 2.2], LOGS[3]]}))
    with pytest.raises(InputError, match="no values in S"):
        io.read_logs(book({"S": []}))
    for ending in ("xlsx", "xls"):
        whole = book({"S": LOGS}, ending).read_bytes()
        with pytest.raises(InputError, match="no workbook that can be read"):
            io.read_logs(save(whole[: len(whole) // 2]))
    with xlsxwriter.Workbook(tmp_path / "stray.xlsx") as stray:
        sheet = stray.add_worksheet()
        sheet.write("A1", 1)
        sheet.write("AZ1048576", 1)
    with pytest.raises(InputError, match="row 1,048,576 and column 52"):
        io.read_logs(tmp_path / "stray.xlsx")


@pytest.fixture
def dlis_file(tmp_path):
    """A short repeat pass, then the main pass: logged upward, in tenths of an inch, with a waveform."""
    writer = pytest.importorskip("dliswriter")
    pytest.importorskip("dlisio")
    made = writer.DLISFile()
    file = made.add_logical_file()
    file.add_origin("ORIGIN", well_name="A-1")
    file.add_parameter("EKB", values=writer.AttrSetup([100.0], units="ft"))
    for name, rows, slowness in (("REPEAT", 10, 101.0), ("MAIN", 40, 100.0)):
        dt = np.full(rows, slowness, np.float32)
        dt[-1] = -999.25
        curves = {
            "TDEP": (600_000.0 - 60 * np.arange(rows), "0.1 in"),
            "DTCO": (dt, "us/ft"),
            "RHOZ": (np.full(rows, 2.125, np.float32), "g/cm3"),
            "WF1": (np.zeros((rows, 8), np.float32), None),
        }
        channels = [file.add_channel(key, data=data, units=unit) for key, (data, unit) in curves.items()]
        file.add_frame(name, channels=channels, index_type="BOREHOLE-DEPTH")
    made.write(tmp_path / "brønn.dlis", output_chunk_size=2**16)
    return tmp_path / "brønn.dlis"


def test_dlis_frames_are_spliced_with_the_main_pass_first(dlis_file):
    from runners._io.wells.logs import LogFile, read_logs

    logs = read_logs(LogFile(path=dlis_file), "model")
    assert (logs.name, logs.elevation_m) == ("A-1", pytest.approx(30.48))
    np.testing.assert_allclose(logs.depth, 1524 - 0.1524 * np.arange(40)[::-1])
    np.testing.assert_allclose(logs.curves["vp"], [np.nan, *[3048] * 39])
    np.testing.assert_allclose(logs.curves["rho"], 2125)
    assert io.read_logs(dlis_file, sheet="repeat").vp_m_s.max() == pytest.approx(304800 / 101)


def test_a_cut_dlis_file_and_a_missing_extra_are_named(dlis_file, save, monkeypatch):
    with pytest.raises(InputError, match="damaged or cut short"):
        io.read_logs(save(dlis_file.read_bytes()[:-30]))
    monkeypatch.setitem(sys.modules, "dlisio", None)
    with pytest.raises(InputError, match="dlis extra"):
        io.read_logs(dlis_file)
