"""The product from Python, with no study file and no config."""

import json

import numpy as np
import pandas as pd
import pytest

import reports
from runners import InputError, io, run_study
from studymodels.forward import Gathers

QUIET = {"sensitivity": "none", "report": {"enabled": False}}


def test_a_dict_is_a_study_file(study, tmp_path):
    values = {
        "model": {"name": "laminated", "sands": np.int64(3)},
        "acquisition.angles_deg": np.arange(0, 31, 10),
    }
    results = run_study(values, QUIET | {"hydra.run.dir": tmp_path / "dict"}, "seed=3")
    typed = study("model=laminated", "model.sands=3", "acquisition.angles_deg=[0,10,20,30]")
    pd.testing.assert_frame_equal(results["avo"], typed["avo"])
    assert (results.folder, results.manifest["seed"]) == (tmp_path / "dict", 3)
    with pytest.raises(InputError, match="Did you mean porosity"):
        run_study({"model": {"porosty": 0.2}})


def test_a_dict_overrides_a_study_file(study, tmp_path):
    (tmp_path / "study.yaml").write_text("model: {name: laminated, thickness_m: 12, sands: 2}")
    layers = study(tmp_path / "study.yaml", {"model.thickness_m": 30})["elastic"].query(
        "fluid == 'gas' and in_target"
    )
    assert (len(layers), layers["thickness_m"].sum()) == (3, pytest.approx(30))


def test_a_result_prints_as_a_short_summary(study):
    results = study("model=wedge")
    lines = repr(results).splitlines()
    assert len(lines) < 10
    assert lines[0].split()[:3] == ["fluid", "intercept", "gradient"]
    assert lines[-1].startswith("Tables: amplitudes, avo")
    assert str(results) == repr(results)


def test_a_folder_declares_its_labels_and_its_report_uses_them(study):
    sweep = study("-m", "model.seal.vp_m_s=2600,2700", "report.enabled=true", "report.dpi=50")
    declared = json.loads((sweep.folder / "outputs.json").read_text(encoding="utf-8"))
    assert declared["tables"]["avo"]["columns"]["model.seal.vp_m_s"] == {"label": "Seal Vp", "unit": "m/s"}
    assert declared["keys"]["fluids.gas.sg"] == {"label": "Gas saturation", "unit": "", "is_fraction": True}
    assert declared["metrics"]["gradient_change"]["label"] == "Change in gradient B"
    assert reports.figure(sweep, "comparison").axes[0].get_xlabel() == "Seal Vp (m/s)"
    findings = (sweep.folder / "report.html").read_text(encoding="utf-8").split('id="findings"')[1]
    assert findings.index("the intercept A runs from") < findings.index("2 of 2 jobs finished")


def test_logs_come_in_the_units_that_their_columns_name(tmp_path):
    path = tmp_path / "well.csv"
    path.write_text(
        "DEPTH;DT (us/ft);RHOB "
        "(kg/m3);Shear (m/s)\n1000;100;2300;1500\n1001;101,6;2310;1510\n1002;100;-999,25;1500\n"
    )
    with pytest.warns(io.InputWarning, match=r"For feet, set units\.depth=ft"):
        logs = io.read_logs(path, curves={"vs": "Shear"})
    np.testing.assert_allclose(
        logs.iloc[1][["depth_m", "vp_m_s", "vs_m_s", "rho_g_cc"]], [1001, 3000, 1510, 2.31]
    )
    assert io.read_logs(path, units={"depth": "ft"})["depth_m"].iloc[0] == pytest.approx(304.8)
    table = io.read_table(path)
    assert table.attrs["units"]["DT"] == "us/ft"
    np.testing.assert_array_equal(table["RHOB"], [2300, 2310, np.nan])
    for options, words in (
        ({"curves": {"vs": "DTS"}}, r"csv: curves\.vs is 'DTS'"),
        ({"unit": "m"}, "Did you mean units"),
    ):
        with pytest.raises(InputError, match=words):
            io.read_logs(path, **options)
    with pytest.raises(InputError, match="does not exist"):
        io.read_logs(tmp_path / "absent.las")


def test_picks_and_surveys_are_read(tmp_path):
    for reader, text, last in (
        (
            io.read_horizon,
            "inline,xline,twt_ms\n1,1,900\n1,2,910\n",
            {"inline": 1, "crossline": 2, "time_s": 0.91},
        ),
        (
            io.read_velocities,
            "cdp,twt_ms,vrms_m_s\n7,900,2100\n",
            {"cdp": 7, "time_s": 0.9, "vrms_m_s": 2100},
        ),
        (
            io.read_deviation,
            "md_m,inc,azi\n0,0,0\n100,5,90\n",
            {"md_m": 100, "inclination_deg": 5, "azimuth_deg": 90},
        ),
    ):
        (tmp_path / "file.csv").write_text(text)
        assert reader(tmp_path / "file.csv").iloc[-1].to_dict() == pytest.approx(last)


def test_parquet_is_a_table_too(tmp_path):
    path = tmp_path / "horizon.parquet"
    pd.DataFrame({"cdp": [1, 2, 3], "time_s": [1.234, None, 1.3]}).to_parquet(path)
    assert io.read_horizon(path).to_dict("list") == {"cdp": [1, 3], "time_s": [1.234, 1.3]}
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match="damaged or cut short"):
        io.read_horizon(path)


def test_seismic_is_written_and_read_back(tmp_path):
    samples = np.random.default_rng(0).normal(size=(5, 3, 20)).astype(np.float32)
    gathers = Gathers(samples, 0.1, 0.004, "angle", [5, 15, 25], 25.0 * np.arange(5))
    io.write_segy(tmp_path / "a.sgy", gathers)
    read = io.read_seismic(tmp_path / "a.sgy")
    np.testing.assert_array_equal(read.samples, samples)
    assert (read.kind, read.start, read.step) == ("angle", 0.1, 0.004)
    assert [len(batch) for batch in io.iter_seismic(tmp_path / "a.sgy", gathers=2)] == [2, 2, 1]
    with pytest.raises(InputError, match="holds gathers, not a stack"):
        io.read_seismic(tmp_path / "a.sgy", by="stack")

    def failing():
        yield gathers
        raise OSError("no more")

    before = (tmp_path / "a.sgy").read_bytes()
    with pytest.raises(OSError, match="no more"):
        io.write_segy(tmp_path / "a.sgy", failing())
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
