import re
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from runners._app.cli import main
from runners._app.inspection import excerpt
from runners._app.inspection.kinds import inspect_files
from runners._io.segy.file import SegyFile
from tests.segd_writer import Set, record

DEPTH = np.arange(500.0, 3000, 250)
TIME_MS = np.arange(-60.0, 61, 2)
RICKER = (1 - 2 * (np.pi * 0.025 * TIME_MS) ** 2) * np.exp(-((np.pi * 0.025 * TIME_MS) ** 2))
INLINE, CROSSLINE = (grid.ravel() for grid in np.mgrid[1300:1320, 1500:1520])
CDP, PICKED_MS = (grid.ravel() for grid in np.mgrid[100:400:100, 400:2400:400])
# The headings, the columns, what the file is said to hold, and a line that is worked out by hand.
TABLES = {
    "checkshots": ("MD TWT", [DEPTH, DEPTH / 1.25], "10 checkshots", "Interval velocity 2500 m/s"),
    "deviation": (
        "MD INC AZI",
        [DEPTH - 500, 60 + 0 * DEPTH, 90 + 0 * DEPTH],
        "a deviation survey",
        "0 to 1125 m",
    ),
    "tops": ("Name MD", [["Top_A", "$x_$"], [900, 1200.5]], "2 formation tops", "$x_$ 1200.5 m"),
    "velocities": (
        "CDP TWT VRMS",
        [CDP, PICKED_MS, 1400 + PICKED_MS / 2],
        "15 velocity picks",
        "1600 to 2400 m/s",
    ),
    "wavelet": ("Time Amplitude", [TIME_MS, RICKER], "a wavelet of 61 samples", "Peak frequency 25 Hz"),
    "horizon": (
        "Inline Xline TWT",
        [INLINE, CROSSLINE, CROSSLINE + 500.5],
        "a horizon of 400",
        "2.0005 to 2.0195",
    ),
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_table(headings, columns, name="file.txt"):
    rows = [" ".join(map(str, row)) for row in zip(*columns, strict=True)]
    Path(name).write_text("\n".join([headings, *rows]), encoding="utf-8")


def write_segy(name, samples=50, **fields):
    """Of noise, with each field (its first byte, and a value for each trace) as a 4-byte integer."""
    count = len(next(iter(fields.values()))[1])
    head, traces = np.zeros(1800, ">i2"), np.zeros((count, 60 + samples), ">i4")
    head[[1608, 1610, 1612]] = 4000, samples, 5
    for byte, values in fields.values():
        traces[:, byte // 4] = values
    traces[:, 60:] = np.random.default_rng(0).standard_normal((count, samples)).astype(">f4").view(">i4")
    Path(name).write_bytes(head.tobytes() + traces.tobytes())


def shown(capsys, *words, status=0):
    assert main(["inspect", *words]) == status
    output = capsys.readouterr()
    return re.sub(" +", " ", output.out + output.err)


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_is_known_by_its_headings_or_else_by_its_values(capsys, kind):
    headings, columns, holds, line = TABLES[kind]
    write_table(headings, columns)
    text = shown(capsys, "file.txt")
    assert f"file.txt holds {holds}" in text and line in text and "judged from its values" not in text
    assert Path("file.txt.png").read_bytes().startswith(b"\x89PNG")
    write_table("", columns)
    text = shown(capsys, "file.txt", "picture=none")
    assert f"file.txt holds {holds}" in text and line in text and "judged from its values" in text


def test_a_table_of_no_known_kind_is_listed_and_can_be_named(capsys):
    write_table("Tiefe Zeit", [DEPTH, DEPTH / 1.25])
    assert "Tiefe 500 to 2750" in shown(capsys, "file.txt", "picture=none")
    assert "10 checkshots" in shown(capsys, "file.txt", "as=checkshots", "picture=none")
    write_table("model seed", [["wedge", "layers"], [1, 2]])
    assert "avostudy sweep.cases=file.txt" in shown(capsys, "file.txt")


def test_mislabelled_logs_are_shown_as_written_and_then_as_corrected(capsys):
    depth = np.arange(2000, 2100, 0.5)
    slowness = np.where((depth > 2040) & (depth < 2060), 101.6, 121.92) + 0.1 * np.sin(7 * depth)
    write_table("DEPTH(m) VP(km/s) SP(mV)", [depth, slowness, depth * 0])
    text = shown(capsys, "file.txt", "picture=none", status=2)
    assert "VP km/s 101.5" in text and "Set model.units.vp" in text
    text = shown(capsys, "file.txt", "model.units.vp=us/ft", "top_m=2040", "base_m=2060")
    assert "Vp VP (us/ft) 2498 to 3003 m/s" in text and "Not used: SP (mV)" in text
    assert "model.units.vp=us/ft model.top_m=2040 model.base_m=2060" in text


def test_a_picture_replaces_only_its_own_kind(capsys):
    write_table(*TABLES["tops"][:2])
    Path("file.txt.png").write_text("mine")
    for _ in range(2):
        assert "Picture: file.txt_2.png" in shown(capsys, "file.txt")
    assert "is not overwritten" in shown(capsys, "file.txt", "picture=file.txt.png", status=2)
    assert Path("file.txt.png").read_text() == "mine"


def test_seismic_is_shown_in_the_order_of_the_file_and_has_its_own_command(capsys):
    shot, channel = (grid.ravel() for grid in np.mgrid[1:5, 0:12])
    offset = 100 + 25 * channel
    write_segy("line", shot=(9, shot), cdp=(21, 2 * shot + channel), offset=(37, offset))
    text = shown(capsys, "line")
    assert (
        "holds shot records" in text and "4 gathers of 12 traces" in text and "Offsets 100 to 375 m" in text
    )
    assert "Sorted by CDP 18 gathers of 1 to 4 traces" in text and "50, 4 ms apart" in text
    assert main(["line"]) == 2
    assert "avostudy data.gathers=line processing=marine" in capsys.readouterr().err


def test_of_a_large_file_little_is_read_and_its_whole_extent_is_given(monkeypatch):
    inline, crossline = (grid.ravel() for grid in np.mgrid[100:400, 500:600])
    write_segy("cube.sgy", 200, inline=(189, inline), crossline=(193, crossline))
    scanned, headers = [], SegyFile.headers
    monkeypatch.setattr(
        SegyFile, "headers", lambda file, fields: scanned.append(file.traces) or headers(file, fields)
    )
    monkeypatch.setattr(excerpt, "MOST_TRACES", 1000)
    tracemalloc.start()
    found = inspect_files([Path("cube.sgy")], {})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    text = re.sub(" +", " ", "\n".join(found.lines))
    assert "Traces 30,000" in text and "Inline 100 to 399\n" in text and "Crossline 500 to 599\n" in text
    assert sum(scanned) <= 2000 and peak < Path("cube.sgy").stat().st_size / 3
    assert (found.panels[0]["title"], found.panels[0]["samples"].shape) == ("Inline 250", (100, 200))


def test_seg_d_is_shown_by_channel_until_it_has_a_geometry(capsys, monkeypatch):
    Path("shots").mkdir()
    for number in range(1, 10):
        Path("shots", f"{number}.rec").write_bytes(record(number, [Set(np.tile(RICKER, (8, 1)))]))
    text = shown(capsys, "shots/4.rec", "picture=none")
    assert "SEG-D, in 1 file" in text and "Channels 1 to 8" in text and "help data.geometry" in text
    write_table("FFID Easting Northing", [range(1, 10), 5000 + 50 * np.arange(9), [700] * 9], "nav.txt")
    layout = "navigation=nav.txt", "source_behind_m=60", "first_channel_behind_m=160", "group_interval_m=25"
    monkeypatch.setattr(excerpt, "MOST_BYTES", 1)
    text = shown(capsys, "shots", *(f"data.geometry.{key}" for key in layout), "picture=none")
    assert "Shot 4 to 6 (in the excerpt)" in text and "9 files, the excerpt is 4.rec to 6.rec" in text
    assert re.search("Offsets (100 to 275|-275 to -100) m", text)


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "holds"),
    [
        ("qsi/qsiwell2.csv", "2154.60 to 2186.61 m"),
        ("qsi/Top_Heimdal_subset.txt", "a horizon"),
        ("f3/F02-1_TD.txt", "checkshots"),
        ("f3/F02-1_markers.txt", "formation tops"),
        ("f3/f3.sgy", "a stack of a 3-D survey"),
        ("poseidon/Torosa1_dev.txt", "a deviation survey"),
        ("poseidon/Torosa1_TZV_DEPTH_CS_CALIBRATED_LOGS.LAS", "checkshots"),
        ("volve/volve_path_15_9-19_A.txt", "a deviation survey"),
        ("volve/volve_15_9_19A_gather.sgy", "angle gathers"),
        ("gathers/viking_small.segy", "shot records"),
        ("gathers/cdp700.su", "CDP gathers"),
    ],
)
def test_public_files(capsys, real_data, name, holds):
    assert holds in shown(capsys, str(real_data / name))
