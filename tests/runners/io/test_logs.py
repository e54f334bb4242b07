import numpy as np
import pytest
from pydantic import ValidationError

from runners import io
from runners._io.wells import log_run
from runners._io.wells.logs import LogFile, read_logs
from runners._settings.errors import InputError

DEPTH = 990 + 0.25 * np.arange(80)  # passes through 999.25
VP = 2500 + 5.0 * np.arange(80)
VS, RHO, SW = VP / 2.1, 2000 + VP / 10, np.linspace(0.2, 1, 80)
FOOT = 0.3048


def csv(columns):
    rows = (",".join(f"{value:.10g}" for value in row) for row in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns), *rows])


def las(columns, null=-999.25, version="2.0", join=" ".join, wrap="NO", titles=("Curve", "ASCII")):
    rows = (join([f"{value:.10g}" for value in row]) for row in zip(*columns.values(), strict=True))
    header = (
        f"~Version\nVERS. {version} :\nWRAP. {wrap} :\n~Well\nNULL. {null} :\nWELL. <b>A-1 :\nEKB.FT 100 :"
    )
    return "\n".join([header, f"~{titles[0]}", *(f"{name} :" for name in columns), f"~{titles[1]}", *rows])


def read(save, text, **keys):
    return read_logs(LogFile(path=save(text), **keys), "model")


SI = {"DEPT.M": DEPTH, "VP.M/S": VP, "VS.M/S": VS, "RHOB.K/M3": RHO, "SW.V/V": SW}
SAME_WELL = {
    "LAS": las(SI),
    "wrapped LAS": las(SI, wrap="YES", join=lambda cells: "{}\n{} {}\n{} {}".format(*cells)),
    "comma-delimited LAS 3": las(SI, version="3.0", join=", ".join, titles=("Log_Definition", "Log_Data")),
    "LAS with decimal commas": las(SI, join=lambda cells: " ".join(cells).replace(".", ",")),
    "headings with no comment mark": las(
        SI, titles=("Curve\nMNEM.UNIT : DESCRIPTION\n---- ----", "A\nDEPT VP VS RHOB SW\nM M/S M/S K/M3 V/V")
    ),
    "a space before the unit": las(SI | {"DEPT.M": DEPTH / FOOT}).replace("DEPT.M", "DEPT. FT"),
    "lower-case LAS": las(SI).lower(),
    "LAS whose null is a real depth": las(SI, null=999.25),
    "feet, slowness and percent": las(
        {
            "DEPT.F": DEPTH / FOOT,
            "DTCO.USEC/F": 1e6 * FOOT / VP,
            "DTSM.µs/m": 1e6 / VS,
            "ZDEN.g/cm³": RHO / 1e3,
            "SWT.%": 100 * SW,
        }
    ),
    "percent labelled as a fraction": las(SI | {"SW.V/V": 100 * SW}),
    "fraction labelled as percent": las(SI).replace("SW.V/V", "SW.PU"),
    "descending": las({name: values[::-1] for name, values in SI.items()}),
    "repeated depths": las({name: np.r_[values, values[10:30]] for name, values in SI.items()}),
    "elevations": csv({"TVDSS": -DEPTH, "Vp": VP, "Vs": VS, "Rho": RHO, "Sw": SW}),
    "no units": csv({"depth": DEPTH, "vp": VP / 1e3, "vs": VS / 1e3, "density": RHO / 1e3, "sw": 100 * SW}),
    "slowness with no units": csv({"MD": DEPTH, "DT": 1e6 / VP, "DTS": 1e6 / VS, "RHOB": RHO, "SW": SW}),
    "units in the names": csv(
        {
            "depth_ft": DEPTH / FOOT,
            "vp_ft_s": VP / FOOT,
            "Vs (km/s)": VS / 1e3,
            "rho_g_cc": RHO / 1e3,
            "sw": SW,
        }
    ),
}


@pytest.mark.parametrize("form", SAME_WELL)
def test_every_form_gives_the_same_logs_in_si(save, form):
    logs = read(save, SAME_WELL[form])
    np.testing.assert_allclose(logs.depth, DEPTH)
    for name, expected in {"vp": VP, "vs": VS, "rho": RHO, "sw": SW}.items():
        np.testing.assert_allclose(logs.curves[name], expected)


def test_the_header_gives_the_name_and_the_elevation_in_metres(save):
    logs = read(save, las(SI))
    assert (logs.name, logs.elevation_m, logs.warnings) == ("<b>A-1", pytest.approx(30.48), ())


def test_keys_choose_curves_and_units(save):
    text = csv({"a": DEPTH / FOOT, "b": 1e6 * FOOT / VP, "VS": VS, "VP": VP + 1})
    logs = read(
        save, text, curves={"depth": 1, "vp": "B", "vs": "none"}, units={"depth": "feet", "vp": "us/f"}
    )
    np.testing.assert_allclose(logs.depth, DEPTH)
    np.testing.assert_allclose(logs.curves["vp"], VP)
    assert logs.origins == {"vp": "b (us/ft)"}


def test_a_curve_is_not_taken_for_its_namesake_or_when_it_is_empty(save):
    logs = read(save, las({"DEPT.M": DEPTH, "VP.M/S": 0 * VP - 999.25, "DT.US/M": 1e6 / VP, "VS.FT": DEPTH}))
    assert logs.origins == {"vp": "DT (us/m)"}


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (las({"DEPT.M": DEPTH, "VP.KM/S": 1e6 * FOOT / VP}), {}, r"labelled KM/S.*us/ft.*model\.units\.vp"),
        (las({"DEPT.M": DEPTH, "DT.US/F": 1e6 / VP}), {}, r"labelled US/F.*us/m.*model\.units\.vp"),
        (las(SI | {"RHOB.K/M3": RHO / 1e3}), {}, r"g/cc.*model\.units\.rho"),
        (csv({"depth": DEPTH, "vp": VP + 3000}), {}, r"m/s or ft/s.*model\.units\.vp"),
        (csv({"depth": DEPTH, "gr": VP / 50}), {}, r"no P velocity.*depth, gr.*model\.curves\.vp"),
        (csv({"a": DEPTH, "vp": VP}), {}, r"model\.curves\.depth"),
        (csv({"depth": 15 * DEPTH, "vp": VP}), {}, r"model\.units\.depth"),
        (las(SI), {"curves": {"vs": "DTS"}}, r"model\.curves\.vs is 'DTS'.*DEPT, VP, VS"),
        (las(SI), {"units": {"vp": "km/s"}}, r"no value of VP.*model\.units\.vp"),
        (las(SI).rsplit(" ", 1)[0], {}, "line 94: 4 values for the 5 curves"),
        (las(SI).split("~ASCII")[0], {}, "no log data"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_refusals_name_the_cause_and_the_key(save, text, keys, message):
    with pytest.raises(InputError, match=message):
        read(save, text, **keys)


def test_a_unit_of_the_wrong_quantity_fails_validation(save):
    with pytest.raises(ValidationError, match="g/cc, kg/m3"):
        LogFile(path=save("x"), units={"rho": "m/s"})


def test_spikes_bad_slownesses_and_short_gaps_are_bridged_and_reported(save):
    slowness = 1e6 / VP
    slowness[[10, 20, 30]] = 800, -50, 0
    slowness[40:48] = -999.25
    logs = read(save, las({"DEPT.M": DEPTH, "DT.US/M": slowness}))
    np.testing.assert_allclose(logs.curves["vp"], VP)
    report = " ".join(logs.warnings)
    assert "2 samples outside" in report
    assert "1 sample in spikes" in report
    assert "bridged 4 gaps, the longest from 999.8 to 1002.0 m" in report


def test_a_hard_bed_is_not_a_spike(save):
    vp = np.where((DEPTH > 1000) & (DEPTH < 1001), 5000, VP)
    np.testing.assert_allclose(read(save, las({"DEPT.M": DEPTH, "VP.M/S": vp})).curves["vp"], vp)


@pytest.mark.parametrize("rows_left_out", [False, True])
def test_a_long_gap_stays_open_until_the_limit_is_raised(save, rows_left_out):
    gap = (DEPTH > 995) & (DEPTH < 1002)
    columns = {"DEPT.M": DEPTH, "VP.M/S": np.where(gap, -999.25, VP)}
    text = las({name: values[~gap] for name, values in columns.items()} if rows_left_out else columns)
    logs = read(save, text)
    assert np.isnan(np.interp(998.0, logs.depth, logs.curves["vp"]))
    assert "left open 1 gap, from 995.0 to 1002.0 m" in logs.warnings[0]
    assert np.isfinite(read(save, text, max_gap_m=10).curves["vp"]).all()


def test_vs_above_vp_is_never_returned(save):
    logs = read(save, las(SI | {"VS.M/S": np.where(DEPTH > 1005, VP, VS)}))
    np.testing.assert_array_equal(np.isnan(logs.curves["vs"]), DEPTH > 1005)
    assert "too fast for the P velocity" in logs.warnings[0]


def test_a_real_depth_of_999_25_is_not_a_null(save):
    logs = read(save, las(SI | {"VS.M/S": np.where(DEPTH > 1008, 999.25, VS)}, null=999.25))
    assert 999.25 in logs.depth
    np.testing.assert_array_equal(np.isnan(logs.curves["vs"]), DEPTH > 1008)


@pytest.mark.parametrize(("vp", "rho", "expected"), [(5200, 2.6, 5200), (6200, 2.0, 6200 * FOOT)])
def test_the_density_tells_metres_from_feet_where_the_velocity_cannot(save, vp, rho, expected):
    logs = read(save, csv({"depth": DEPTH, "vp": 0 * VP + vp, "vs": 0 * VP + vp / 2, "rho": 0 * VP + rho}))
    np.testing.assert_allclose([logs.curves["vp"][0], 2 * logs.curves["vs"][0]], expected)


def test_las_3_data_go_with_the_definition_that_they_name(save):
    other = "~Core_Definition\nTOP.M :\nBASE.M :\n~Core_Data | Core_Definition\n1 2\n3 4\n"
    text = las(SI, version="3.0", titles=("Log_Definition", "Log_Data | Log_Definition"))
    np.testing.assert_allclose(read(save, text.replace("~Log_Data", other + "~Log_Data")).curves["vp"], VP)


def test_the_logs_of_several_wells_are_never_mixed(save):
    text = "Well,Depth,Vp\n1/2-3,1000,2500\n,1001,2600\n12-3,1000,3000\n12-3,1001,3100\n"
    with pytest.raises(InputError, match=r"several wells. Set model\.well to one of 1/2-3, 12-3"):
        read(save, text)
    logs = read(save, text, well="1/2-3")
    assert (logs.name, logs.curves["vp"].tolist()) == ("1/2-3", [2500, 2600])


def test_too_many_samples_are_refused_with_the_cure(save, monkeypatch):
    monkeypatch.setattr(log_run, "MAX_SAMPLES", 50)
    with pytest.raises(InputError, match=r"80 samples, and the limit is 50.*coarser step"):
        read(save, las(SI))


@pytest.mark.parametrize("name", ["007", "15_9", "1E5"])
def test_a_wells_name_is_not_made_a_number(save, name):
    assert read(save, las(SI).replace("<b>A-1", name)).name == name


def test_two_depth_units_in_one_header_are_reported(save):
    assert (
        "STRT in FT but DEPT in M" in read(save, las(SI).replace("NULL.", "STRT.FT 990 :\nNULL.")).warnings[0]
    )


def test_a_log_of_zeros_is_absent_and_one_with_an_unusual_name_is_pointed_out(save):
    logs = read(save, las({"DEPT.M": DEPTH, "VP.M/S": VP, "DTS.US/F": 0 * VS, "RHOB_HR.K/M3": RHO}))
    assert list(logs.curves) == ["vp"]
    assert logs.notes == ("No density log has a usual name. If RHOB_HR is one, set model.curves.rho.",)


def test_a_shale_log_in_percent_may_be_zero_nearly_throughout(save):
    logs = read(save, las(SI | {"VSH.%": np.where(DEPTH < 991, 40, 0)}))
    assert logs.curves["vsh"][0] == pytest.approx(0.4)


@pytest.mark.parametrize("negative", ["(0.020)", "0.020-"])
def test_a_spreadsheets_negatives_are_numbers_and_a_curve_of_text_is_named(tmp_path, negative):
    rows = "".join(f"{2000 + n},{100 + n},{negative},wide\n" for n in range(5))
    (path := tmp_path / "logs.csv").write_text(f"DEPTH (m),DT (us/ft),DRHO (g/cc),CALI (in)\n{rows}")
    with pytest.warns(io.InputWarning, match="CALI holds text such as 'wide'"):
        assert list(io.read_logs(path)["drho_g_cc"]) == pytest.approx([-0.02] * 5)
