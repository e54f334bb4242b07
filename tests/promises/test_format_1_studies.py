"""A folder of each study, as the first release wrote it, opens, reports and runs again."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from runners import InputError, load_run, rebuild_report, run_study

STUDIES = ["avo", "tuning", "bsr", "inversion", "porosity", "imaging"]


@pytest.fixture
def stored(tmp_path):
    def unpack(study):
        shutil.unpack_archive(Path(__file__).with_name(f"format_1_{study}.zip"), tmp_path / study)
        return tmp_path / study

    return unpack


@pytest.mark.parametrize("name", STUDIES)
def test_it_opens_and_reports(stored, name):
    results = load_run(stored(name))
    assert (results.manifest["format_version"], results.manifest["study"]) == (1, name)
    assert results.manifest["headline"][0] in repr(results)
    html = rebuild_report(results.folder).read_text(encoding="utf-8")
    assert all(part in html for part in ('id="answer"', 'id="figure-1"', 'id="methods"'))
    assert html.count("<img") >= 3


def without_intervals(rows):
    if "metric" in rows:
        return rows[~rows["metric"].str.contains("interval_coverage|_sd_pct")]
    return rows.drop(columns=rows.filter(regex="coverage|_sd_pct"))


def before_tomography(table, rows):
    if table == "metrics":
        return rows[rows["metric"].str.contains("_time_|_formula_|_implied_|_true_|aperture|iterations")]
    if table == "horizons":
        return rows[["fluid", "horizon", "x_m", "time_s", "true_depth_m"]]
    return rows.filter(["fluid", "round", "horizon", "x_m"]) if table in ("moveout", "rounds") else rows


def false_relief(results):
    return results["metrics"].set_index("metric").at["pullup_final_m", "value"]


@pytest.mark.parametrize("name", STUDIES)
def test_its_config_gives_its_tables_again(stored, name, tmp_path):
    before = load_run(stored(name))
    again = run_study(before.folder / "config.yaml", f"hydra.run.dir={tmp_path / 'again'}")
    assert again.manifest["warnings"] == before.manifest["warnings"]
    for table, rows in before.items():
        found = again[table][rows.columns]
        if table == "bsr_fit":
            # A further quantity follows those that were stored.
            found = found.head(len(rows))
        elif table == "class_ranges":
            # The stored ranges are convolution's, which errs in a thin bed. They are the full wave's now.
            full = run_study(
                before.folder / "config.yaml", "engine=fullwave", f"hydra.run.dir={tmp_path / 'full'}"
            )
            rows = full[table]
        elif name == "inversion":
            # The stored intervals are as narrow far from the wells as at them.
            found, rows = (without_intervals(each) for each in (found, rows))
        elif name == "imaging":
            # The stored depths come of picks that leant into the faster rock.
            found, rows = (before_tomography(table, each) for each in (found, rows))
            assert false_relief(again) < false_relief(before)
        pd.testing.assert_frame_equal(found, rows, check_dtype=False, rtol=1e-4, atol=1e-5, obj=table)


def test_it_supplies_what_it_has_and_says_what_it_lacks(stored, study):
    parent = load_run(stored("avo"))
    gas = parent["avo"].query("fluid == 'gas'")
    child = study(f"data.run={parent.folder}", f"study.time_s={gas['time_s'].iloc[0]}")
    np.testing.assert_allclose(child["avo"]["intercept"], gas["intercept"], atol=1e-6)
    assert any(
        "format version 1, and holds no wells and no horizons" in note for note in child.manifest["notes"]
    )
    assert child.manifest["parent"]["format_version"] == 1

    with pytest.raises(
        InputError, match=r"holds no seismic and no wells and no horizons\. Give data.gathers or"
    ):
        study("study=porosity", f"data.run={stored('inversion')}")
