import lasio
import numpy as np
import pytest

from runners._io.tables.horizons import HorizonFile, read_horizon
from runners._io.tables.table_file import TableFile, read_table
from runners._io.wells.checkshots import CheckshotFile, read_checkshots
from runners._io.wells.deviation import DeviationFile, read_deviation
from runners._io.wells.logs import LogFile, read_logs
from runners._io.wells.tops import TopsFile, read_tops
from runners._settings.errors import InputError

pytestmark = pytest.mark.realdata


@pytest.mark.parametrize(
    ("file", "origins"),
    [
        ("qsi/qsiwell2.csv", {"vp": "VP (m/s)", "rho": "RHO (g/cc)", "sw": "SW (fraction)"}),
        ("qsi/well_2.las", {"vp": "VP (km/s)", "vs": "VS (km/s)"}),
        ("volve/15_9-19.csv", {"vs": "DTS (us/ft)", "porosity": "PHIT (fraction)"}),
        ("poseidon/Torosa1Decim.LAS", {"vp": "BATC (us/ft)", "rho": "RHOZ (g/cc)"}),
        ("penobscot/L-30.las", {"vp": "DT (us/ft)", "gr": "GRD (api)"}),
        ("f3/F02-1_logs.las", {"vp": "DT (us/m)", "rho": "RHOB (kg/m3)"}),
        ("f3/F03-4_logs.las", {"vp": "DT (us/m)"}),
        ("blake_ridge/164-995B_sst-brg.dat", {"vs": "VS (m/s)"}),
        ("blake_ridge/164-995B_hldt.dat", {"rho": "RHOB (g/cc)"}),
    ],
)
def test_real_logs_need_no_settings(real_data, file, origins):
    logs = read_logs(LogFile(path=real_data / file), "model", required=list(origins))
    assert origins.items() <= logs.origins.items()
    assert np.all(np.diff(logs.depth) > 0)


def test_slowness_labelled_as_velocity_is_refused_until_the_keys_say_what_it_is(real_data):
    path = real_data / "qsi/well_5.las"
    with pytest.raises(InputError, match=r"labelled km/s.*us/ft.*model\.units\.vp"):
        read_logs(LogFile(path=path), "model")
    logs = read_logs(LogFile(path=path, units={"vp": "us/ft", "vs": "us/ft"}), "model")
    assert 2000 < np.median(logs.curves["vp"]) < 3000


# lasio reads these files otherwise, and wrongly: it misses a null, or loses a column to one.
LASIO_DIFFERS = ("null_policy_", "missing_null", "index_null", "excess_curves", "issue79", "issue83")
# These have no data, or rows that do not match their curves.
INVALID = {"barebones2", "blank_line", "header_only", "missing_a_section", "null_policy_runon"}
INVALID |= {"sample_lastcolblanked", "sample_write_sect_widths_12"}


def test_las_values_are_those_that_lasio_reads(real_data):
    compared, refused = 0, set()
    for path in (
        path for path in (real_data / "formats/las").rglob("*.[lL][aA][sS]") if "big" not in path.name
    ):
        try:
            table = read_table(TableFile(path=path), "model")
        except InputError:
            refused.add(path.stem)
            continue
        try:
            theirs = lasio.read(path).curves
        except Exception:  # It fails on most of LAS 3, and on UTF-16.
            continue
        for column, curve in zip(table.columns, theirs, strict=False):
            if curve.data.dtype.kind == "f" and not path.name.startswith(LASIO_DIFFERS):
                np.testing.assert_array_equal(table.measurements(column), curve.data, err_msg=path.name)
                compared += column.number == 1
    assert refused == INVALID
    assert compared >= 80


def test_every_las_test_file_gives_logs_or_a_message(real_data):
    outcomes = []
    for path in (real_data / "formats/las").rglob("*.[lL][aA][sS]"):
        try:
            outcomes.append(read_logs(LogFile(path=path, units={"vp": "us/m"}), "model").depth.size >= 2)
        except InputError as error:
            assert str(path.resolve()) in str(error)
    assert len(outcomes) > 45
    assert all(outcomes)


@pytest.mark.parametrize(
    ("file", "depth"),
    [
        ("f3/F02-1_TD.txt", "md"),
        ("f3/F03-4_TD.txt", "md"),
        ("volve/volve_checkshot_15_9_19A.txt", "tvdss"),
        ("poseidon/Torosa1_TZV_DEPTH_CS_CALIBRATED_LOGS.LAS", "tvdss"),
    ],
)
def test_real_checkshots_give_the_velocities_of_rock(real_data, file, depth):
    shots = read_checkshots(CheckshotFile(path=real_data / file), "shots")
    interval_velocity = 2 * np.diff(getattr(shots, depth)) / np.diff(shots.time)
    assert np.all((interval_velocity > 1300) & (interval_velocity < 7500))


def test_real_tops_surveys_and_horizon(real_data):
    assert len(read_tops(TopsFile(path=real_data / "penobscot/tops.txt"), "tops").names) == 9
    assert "Truncation 1" in read_tops(TopsFile(path=real_data / "f3/F02-1_markers.txt"), "tops").names
    assert len(read_deviation(DeviationFile(path=real_data / "poseidon/Torosa1_dev.txt"), "path").md) == 129
    volve = read_deviation(DeviationFile(path=real_data / "volve/volve_path_15_9-19_A.txt"), "path")
    assert volve.inclination_deg.max() == pytest.approx(61, abs=1)
    horizon = read_horizon(HorizonFile(path=real_data / "qsi/Top_Heimdal_subset.txt"), "top")
    assert len(horizon.inline) == 12801
    assert np.all((horizon.time > 2) & (horizon.time < 2.2))
