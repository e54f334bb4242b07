import json
import pickle
import shutil

import numpy as np
import pytest
import segyio

from runners import InputError, run_study
from runners._folder.inputs import content_hash
from runners._io.segy.options import SegyOptions
from runners._io.shots.opening import open_recorded
from runners._io.shots.settings import FieldGeometry
from runners.io import read_seismic
from studymodels.forward import ricker
from tests.configs import load_config
from tests.segd_writer import Set, record

RECORDS, CHANNELS, TIME = np.arange(101, 113), 16, 0.004 * np.arange(200)
OFFSETS = 100 + 25.0 * np.arange(CHANNELS)
LAYOUT = {"source_behind_m": 60, "first_channel_behind_m": 160, "group_interval_m": 25}
HEADING, ORIGIN = np.exp(2.2j), 431_000 + 6_312_000j
ANTENNA = ORIGIN + 50 * (RECORDS - 101) * HEADING
HEIGHTS = {"receiver": 41, "surface": 45, "depth": 49, "source_water": 61, "receiver_water": 65, "scalar": 69}


def shot(number):
    """One reflection, whose amplitude tells the record."""
    return number * ricker(25.0).at(TIME - np.hypot(0.3, OFFSETS / 1500)[:, None])


def write_navigation(path, antenna=ANTENNA, records=RECORDS, heading="FFID,Easting,Northing", more=""):
    rows = [f"{n},{p.real:.7f},{p.imag:.7f}{more}" for n, p in zip(records, antenna, strict=True)]
    path.write_text("\n".join([heading, *rows]))


def write_segy(path, samples, headers, binary=None):
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, 1000 * TIME, len(samples)
    with segyio.create(path, spec) as file:
        file.bin.update(binary or {})
        for i, trace in enumerate(samples):
            file.header[i] = {byte: int(np.broadcast_to(v, len(samples))[i]) for byte, v in headers.items()}
            file.trace[i] = trace.astype(np.float32)


@pytest.fixture
def shots(tmp_path):
    folder = tmp_path / "shots"
    folder.mkdir()
    for number in RECORDS:
        sets = [Set(np.ones((2, 9)), kind=0x20), *map(Set, np.split(shot(number), 2))]
        (folder / f"{number}.segd").write_bytes(record(number, sets, interval_ms=4))
    write_navigation(tmp_path / "navigation.csv")
    return folder


@pytest.fixture
def segy_shots(shots):
    def write(headers, binary=None):
        for file in list(shots.iterdir()):
            file.unlink()
        for number in RECORDS:
            write_segy(shots / f"shot_{number}.sgy", shot(number), headers(number), binary)
        return shots

    return write


def towed(folder, by="cdp", **keys):
    geometry = FieldGeometry(**{"navigation": folder.parent / "navigation.csv"} | LAYOUT | keys)
    return open_recorded(folder, "data.gathers", SegyOptions.usual(), geometry, by)


def heights(line):
    return line.file.headers({name: (byte, "i2" if byte == 69 else "i4") for name, byte in HEIGHTS.items()})


def assert_traces_are_in_place(line, antenna=ANTENNA, records=RECORDS):
    gathers = line.read()
    live, headers = gathers.live, gathers.headers
    number, offset = headers["shot"][live].astype(int), np.abs(gathers.coordinate[live])
    assert sorted(number) == np.repeat(records, CHANNELS).tolist()
    expected = [shot(n)[np.abs(OFFSETS - o).argmin()] for n, o in zip(number, offset, strict=True)]
    np.testing.assert_allclose(gathers.samples[live], expected, atol=1e-3)
    for end, behind in (("source", 60), ("receiver", 60 + offset)):
        position = (headers[f"{end}_x"] + 1j * headers[f"{end}_y"])[live]
        np.testing.assert_allclose(position, antenna[number - 101] - behind * HEADING, atol=0.01, rtol=0)


def test_segd_shots_and_navigation_become_a_binned_line(shots):
    line = towed(shots)
    assert_traces_are_in_place(line)
    assert (len(line), line.width, line.warnings) == (4 * 11 + CHANNELS, 4, ())
    np.testing.assert_allclose(np.diff(line.distance), 12.5, atol=1e-3)
    sent = pickle.loads(pickle.dumps(line.subset([20])))
    np.testing.assert_array_equal(sent.read().samples, line.read([20]).samples)


def test_damaged_and_foreign_files_are_named_and_left_out(shots):
    (shots / "103.segd").write_bytes((shots / "103.segd").read_bytes()[:-100])
    (shots / "104.segd").write_bytes(b"")
    (shots / "105.segd").write_bytes(record(105, [Set(shot(105))], interval_ms=2))
    (shots / "106.segd").write_bytes(record(106, [Set(shot(106))], interval_ms=4, is_test=True))
    shutil.copy(shots / "107.segd", shots / "107 - Copy.segd")
    (shots / "113.segd").write_bytes(record(113, [Set(shot(113))], interval_ms=4))
    (shots / "observer.txt").write_text("Calm sea")
    line = towed(shots)
    assert_traces_are_in_place(line, records=np.delete(RECORDS, [2, 3, 4, 5]))
    causes = "103.segd is truncated", "104.segd is empty", "2 ms sampling are left out, in 105.segd"
    for cause, warning in zip(
        [*causes, "107 come more than once", "records 113"], line.warnings, strict=True
    ):
        assert cause in warning
    assert "test records were left out: 106" in line.notes[0]
    assert "observer.txt" in " ".join(line.notes)


def test_folders_that_hold_no_line_are_refused(shots, tmp_path):
    with pytest.raises(InputError, match=r"no SEG-D, SEG-Y or SU file, only navigation\.csv"):
        read_seismic(tmp_path)
    write_segy(shots / "all.sgy", shot(1), {9: 1})
    with pytest.raises(InputError, match="both SEG-D"):
        towed(shots)
    (shots / "all.sgy").unlink()
    for file in list(shots.iterdir())[:7]:
        file.write_bytes(file.read_bytes()[:5000])
    with pytest.raises(InputError, match=r"truncated.*Of 12 shot files, 7 cannot be read"):
        towed(shots)


def test_a_streamer_follows_a_turn_and_ignores_the_jitter_of_the_fixes(shots):
    radius, angle = 3000, 50 * np.arange(12) / 3000
    write_navigation(shots.parent / "navigation.csv", ORIGIN + radius * np.exp(1j * angle))
    last = towed(shots, "shot").read([-1]).headers
    receiver = last["receiver_x"][0] + 1j * last["receiver_y"][0] - ORIGIN
    np.testing.assert_allclose(receiver, radius * np.exp(1j * (angle[-1] - (60 + OFFSETS) / radius)), atol=3)
    jitter = np.random.default_rng(0).normal(0, 3, (12, 2)) @ [1, 1j]
    write_navigation(shots.parent / "navigation.csv", ANTENNA + jitter)
    np.testing.assert_allclose(np.abs(towed(shots, "shot").read().coordinate), [OFFSETS] * 12, atol=0.3)


def test_navigation_in_feet_in_degrees_or_left_out(shots):
    path = shots.parent / "navigation.csv"
    write_navigation(path, ANTENNA / 0.3048)
    assert "length_unit" in towed(shots).warnings[0]
    assert_traces_are_in_place(towed(shots, navigation={"path": path, "length_unit": "ft"}))
    # At 60° a degree of longitude is 55,800 m, and one of latitude 111,412 m.
    away = ANTENNA - ORIGIN
    write_navigation(path, 2 + 60j + away.real / 55_800 + 1j * away.imag / 111_412, heading="FFID,Lon,Lat")
    np.testing.assert_allclose(np.diff(towed(shots, "shot").distance), 50, atol=0.03)
    np.testing.assert_allclose(np.diff(towed(shots, "shot", navigation=None, shot_interval_m=50).x), 50)


@pytest.mark.parametrize(
    ("antenna", "records", "message"),
    [
        (ANTENNA, RECORDS + 900, "has records 1001 to 1012, and the shots are 101 to 112"),
        (ANTENNA + 900 * (RECORDS == 105), RECORDS, "from record 104 to 105"),
        (ANTENNA * (RECORDS < 112), RECORDS, "from record 111 to 112"),
        (ANTENNA / 1e5, RECORDS, "If it is in degrees"),
        (ANTENNA, np.minimum(RECORDS, 111), "line 13: record 111 is given again"),
    ],
)
def test_wrong_navigation_is_refused(shots, antenna, records, message):
    write_navigation(shots.parent / "navigation.csv", antenna, records)
    with pytest.raises(InputError, match=message):
        towed(shots)


def test_channels_numbered_from_the_tail_are_noticed_and_can_be_described(shots):
    for number in RECORDS:
        (shots / f"{number}.segd").write_bytes(record(number, [Set(shot(number)[::-1])], interval_ms=4))
    assert "looks reversed" in towed(shots).warnings[0]
    line = towed(shots, first_channel_behind_m=535, group_interval_m=-25)
    assert_traces_are_in_place(line)
    assert not line.warnings


def test_two_sensors_share_the_streamer_and_two_streamers_are_refused(shots):
    for number in RECORDS:
        sets = [Set(-shot(number), sensor=2), Set(shot(number), sensor=1)]
        (shots / f"{number}.segd").write_bytes(record(number, sets, interval_ms=4))
    assert_traces_are_in_place(towed(shots))
    (shots / "101.segd").write_bytes(record(101, [Set(shot(1), cable=n) for n in (1, 2)], interval_ms=4))
    with pytest.raises(InputError, match="streamers"):
        towed(shots)


def test_depths_reach_the_usual_fields(shots):
    heading = "FFID,X (m),Y (m),Water depth (m),Gun depth (ft)"
    write_navigation(shots.parent / "navigation.csv", heading=heading, more=",225,20")
    found = heights(towed(shots, receiver_depth_m=7.5))
    assert [found[name].mean() for name in HEIGHTS] == pytest.approx([-7.5, 0, 6.096, 225, 225, 0])
    gathers = towed(shots, receiver_depth_m=7.5).read([20])
    for name, value in (("receiver_elevation", -7.5), ("source_depth", 6.096)):
        np.testing.assert_allclose(gathers.headers[name][gathers.live], value)


def test_segy_shots_with_coordinates_read_as_one_file_would(segy_shots, tmp_path):
    def headers(number):
        return {9: number, 13: 1 + np.arange(CHANNELS), 73: 50 * number, 81: 50 * number - OFFSETS, 49: 6}

    folder = segy_shots(headers)
    together = {
        byte: np.ravel([np.resize(headers(n)[byte], CHANNELS) for n in RECORDS]) for byte in headers(0)
    }
    write_segy(tmp_path / "line.sgy", np.concatenate([shot(n) for n in RECORDS]), together)
    one, many = read_seismic(tmp_path / "line.sgy"), read_seismic(folder)
    for name in ("samples", "coordinate", "x"):
        np.testing.assert_array_equal(getattr(many, name), getattr(one, name))


def test_geometry_replaces_the_positions_of_segy_and_keeps_its_depths(segy_shots):
    stale = {21: 1 + np.arange(CHANNELS), 37: 3, 71: -10, 73: 77, 41: -250, 49: 200, 69: -10}
    line = towed(segy_shots(lambda number: stale, {3255: 2}), source_depth_m=5)
    assert_traces_are_in_place(line)
    assert "numbered by the last number in each file's name" in line.warnings[0]
    found = heights(line)
    assert [found[name].mean() for name in ("receiver", "depth", "scalar")] == pytest.approx([-7.62, 5, 1])


def test_a_receiver_depth_replaces_the_headers_at_sea_but_not_on_land(segy_shots):
    for elevation, expected in ((-5, -2), (300, 300)):
        folder = segy_shots(lambda number, at=elevation: {9: number, 41: at, 73: 50 * number, 81: OFFSETS})
        gathers = read_seismic(folder, geometry={"receiver_depth_m": 2})
        assert set(gathers.headers["receiver_elevation"][gathers.live]) == {expected}


def sps_files(folder, revision, unit=1.0, receivers=range(1, 61)):
    """The same line, as stations 25 m apart. A record has two relations, which run against the points."""

    def point(kind, line, number, place, elevation, depth):
        name = f"{line:10.2f}{number:10.2f}  1" if revision == "2.1" else f"L{line:<15}{number:8}1"
        water = " " * (6 if revision == "2.1" else 4)
        lengths = f"{place.real / unit:9.1f}{place.imag / unit:10.1f}{elevation / unit:6.1f}"
        return f"{kind}{name}G1  -4{depth / unit:4.1f}   012{water}{lengths}  1120000"

    def relation(number, channel, station):
        if revision == "2.1":
            start = f"X     1{number:8}11{2:10.2f}{number:10.2f}1{channel:5}{channel + 7:5}1"
            return f"{start}{1:10.2f}{station:10.2f}{station - 7:10.2f}1"
        start = f"X     1{number:4}11L{2:<15}{number:8}1{channel:4}{channel + 7:4}1"
        return f"{start}L{1:<15}{station:8}{station - 7:8}1"

    texts = {
        "x": [relation(n, c, 2 * (n - 101) + 21 - c) for n in RECORDS for c in (1, 9)],
        "s": [point("S", 2, n, 1000 + 50 * (n - 101) + 2000j, n, 12) for n in RECORDS],
        "r": [point("R", 1, n, 900 + 25 * (n - 20) + 2000j, 200 + n, 1) for n in receivers],
    }
    for suffix, lines in texts.items():
        header = ["H00 SPS format version num.     SPS 2.1;", f"H201Factor to metre             {unit};"]
        (folder / f"line.{suffix}").write_text("\n".join(header + lines))
    return [folder / f"line.{suffix}" for suffix in texts]


def surveyed(shots, files):
    return open_recorded(shots, "data.gathers", SegyOptions.usual(), FieldGeometry(sps=files), "shot")


@pytest.mark.parametrize(("revision", "unit"), [("2.1", 1.0), ("1990", 1.0), ("2.1", 0.3048)])
def test_sps_files_place_every_channel(shots, tmp_path, revision, unit):
    line = surveyed(shots, sps_files(tmp_path, revision, unit))
    np.testing.assert_allclose(line.read().coordinate, [-OFFSETS] * 12, atol=0.05)
    np.testing.assert_allclose(line.read().samples, [shot(n) for n in RECORDS], atol=1e-3)
    np.testing.assert_allclose(line.x, 1000 + 50 * np.arange(12), atol=0.05)
    found, stations = heights(line), 2 * np.arange(12)[:, None] + 20 - np.arange(CHANNELS)
    np.testing.assert_allclose(found["receiver"], 199 + stations.ravel(), atol=0.05)
    np.testing.assert_allclose(found["surface"], np.repeat(RECORDS, CHANNELS), atol=0.05)
    np.testing.assert_allclose(found["depth"], 12, atol=0.05)
    assert not line.warnings


def test_faults_of_sps_files_are_named(shots, tmp_path):
    with pytest.raises(InputError, match=r"line\.x, line 3: it needs receiver point 15 of line 1"):
        surveyed(shots, sps_files(tmp_path, "2.1", receivers=[n for n in range(1, 61) if n != 15]))
    files = sps_files(tmp_path, "2.1")
    with pytest.raises(InputError, match=r"no receiver \(R\) records"):
        surveyed(shots, files[:2])
    lines = files[0].read_text().split("\n")
    files[0].write_text("\n".join(lines[:-3]))
    assert "records 112, or for 8 traces on channels 9, 10" in surveyed(shots, files).warnings[0]
    files[0].write_text("\n".join([*lines, lines[4].replace("     102", "     101", 1)]))
    with pytest.raises(InputError, match="record 101 is related again"):
        surveyed(shots, files)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (["shot_interval_m=25"], "needs source_behind_m"),
        (["group_interval_m=25"], "goes with navigation"),
    ],
)
def test_half_a_layout_is_refused(shots, keys, message):
    with pytest.raises(InputError, match=message):
        load_config(f"data.gathers={shots}", *(f"data.geometry.{key}" for key in keys))


def test_a_study_hashes_the_folder_and_a_later_run_reads_it_again(shots, tmp_path):
    study = {"data": {"gathers": "shots", "geometry": {"navigation": "navigation.csv"} | LAYOUT}}
    (tmp_path / "velocities.txt").write_text("time_s vrms_m_s\n0.1 1500\n0.7 1500")
    study["data"]["velocities"] = "velocities.txt"
    (tmp_path / "study.yaml").write_text(json.dumps(study))
    quick = "processing.steps=[nmo,angles]", "study.time_s=0.3", "sensitivity=none", "report.enabled=false"
    first = run_study(tmp_path / "study.yaml", *quick, f"hydra.run.dir={shots / 'first'}")
    inputs = json.loads((first.folder / "manifest.json").read_text())["inputs"]
    assert inputs["data.gathers"]["sha256"] == content_hash(shots)
    assert "data.geometry.navigation.path" in inputs
    again = f"data.run={first.folder}", *quick
    second = run_study(*again, f"hydra.run.dir={tmp_path / 'second'}")
    np.testing.assert_allclose(second["metrics"]["value"], first["metrics"]["value"])
    (shots / "112.segd").unlink()
    with pytest.raises(InputError, match="changed since"):
        run_study(*again, f"hydra.run.dir={tmp_path / 'third'}")
