import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from runners._io.tables import table as table_module
from runners._io.tables.delimited import parse_delimited
from runners._io.tables.table_file import TableFile, read_table
from runners._io.tables.units import find_unit
from runners._settings.errors import InputError

VALUES = [[1000.5, 2500.25, 2.25], [1001.0, 2600.0, 2.3], [1001.5, 2700.5, 2.125]]
CLEAN = "Depth,Vp,Rho\n1000.5,2500.25,2.25\n1001,2600,2.3\n1001.5,2700.5,2.125\n"
HEAD, BODY = CLEAN.split("\n", 1)
SAVED_AS = {
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "bars": CLEAN.replace(",", " | "),
    "comma and space": CLEAN.replace(",", ", "),
    "tabs that align": CLEAN.replace(",2600,", ",,2600,,").replace(",2.125", ",,2.125").replace(",", "\t"),
    "semicolons and decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "quoted thousands": HEAD + '\n"1,000.5","2,500.25",2.25\n"1,001","2,600",2.3\n"1,001.5","2,700.5",2.125',
    "points for thousands": "Depth;Vp;Rho\n1.000,5;2.500,25;2,25\n1.001;2.600;2,3\n1.001,5;2.700,5;2,125\n",
    "titles": f"Well 15, run 2\nLEG:,164\n2020,,\n,,\n{CLEAN}",
    "commented heading": f"# exported 2020\n# {CLEAN}",
    "all commented": "".join(f"# {line}\n" for line in CLEAN.splitlines()),
    "rule under the heading": f"{HEAD}\n-----,-----,-----\n{BODY}".replace(",", " "),
    "units row": f"{HEAD}\nm,-,g/cc\n{BODY}",
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "trailing commas": HEAD + "\n" + BODY.replace("\n", ",\n"),
    "heading repeated": CLEAN.replace("1001,", f"{HEAD}\n1001,"),
    "footer": CLEAN + "Average,2600.25,2.2\nEnd of report\n",
    "Fortran exponents": CLEAN.replace("2600", "2.6D+03"),
    "wide digits": CLEAN.replace("1000.5", "１０００．５"),
    "line break in a heading": CLEAN.replace("Vp", '"Vp\n(m/s)"'),
}


def numbers(table):
    return np.column_stack([table.measurements(column) for column in table.columns if column.is_numeric])


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_gives_the_clean_files_table(form):
    table = parse_delimited(SAVED_AS[form], "file", "key")
    assert [column.name for column in table.columns] == ["Depth", "Vp", "Rho"]
    np.testing.assert_array_equal(numbers(table), VALUES)


@pytest.mark.parametrize(
    "heading",
    [
        "cdp,Time (ms),Vrms [ft/s]",
        "cdp,time_ms,vrms_ft_s",
        "cdp,Time,Vrms\n,msec,FT/SEC",
        "cdp   Time   Vrms\n      (ms)   (ft/s)",
        "cdp Time (ms) Vrms (ft/s)",
    ],
)
def test_units_are_found_in_the_heading_or_under_it(heading):
    body = "1,500,6000\n2,600,7000\n"
    table = parse_delimited(f"{heading}\n{body if ',' in heading else body.replace(',', ' ')}", "file", "key")
    time, vrms = table.matching(["time"], "time")[0], table.matching(["vrms"], "velocity")[0]
    assert find_unit(time.unit_label("time")).name == "ms"
    assert find_unit(vrms.unit_label("velocity")).name == "ft/s"


@pytest.mark.parametrize(
    "null",
    ["", "NaN", "-999.25", "-999", "-9999", "9999", "#N/A", "NULL", "-1.#IND00", "1e30", "--", "#DIV/0!"],
)
def test_nulls_are_still_nulls_beside_a_text_column(null):
    table = parse_delimited(f"z,zone,gr\n1,Top A,50\n2,Top B,{null}\n3,Top C,60\n", "file", "key")
    np.testing.assert_array_equal(numbers(table), [[1, 50], [2, np.nan], [3, 60]])


def test_a_nulls_value_is_real_where_it_fits_in(save):
    text = "depth,tvdss,vs\n999,-999,1001\n999.25,-999.25,999.25\n999.5,-999.5,997\n-999.25,-999.75,995\n"
    table = read_table(TableFile(path=save(text)), "key")
    depth, tvdss, vs = table.columns
    np.testing.assert_array_equal(table.positions(depth), [999, 999.25, 999.5, np.nan])
    np.testing.assert_array_equal(table.positions(tvdss), [-999, -999.25, -999.5, -999.75])
    np.testing.assert_array_equal(table.measurements(vs), [1001, 999.25, 997, 995])


def test_a_null_of_the_users_own(save):
    table = read_table(TableFile(path=save("z,gr\n1,50\n2,0\n"), null_value=0), "key")
    np.testing.assert_array_equal(numbers(table)[:, 1], [50, np.nan])


def test_an_ambiguous_comma_is_refused_until_the_key_settles_it(save):
    path = save("z;v\n1;2,500\n2;2,600\n")
    with pytest.raises(InputError, match=r"line 2: .*'2,500'.*key\.decimal"):
        numbers(read_table(TableFile(path=path), "key"))
    assert numbers(read_table(TableFile(path=path, decimal="comma"), "key"))[0, 1] == 2.5
    assert numbers(read_table(TableFile(path=path, decimal="point"), "key"))[0, 1] == 2500


@pytest.mark.parametrize(
    ("line", "right", "slip"), [(2, "1000.5", "1O00.5"), (3, "2600", "26OO"), (4, "1001.5", "c1001.5")]
)
def test_a_mistyped_number_is_reported_with_its_line(line, right, slip):
    with pytest.raises(InputError, match=f"line {line}: .*'{slip}'"):
        numbers(parse_delimited(CLEAN.replace(right, slip), "file", "key"))


def test_a_short_row_between_spaces_is_not_guessed_at():
    with pytest.raises(InputError, match="line 3: 2 values where 3"):
        parse_delimited(CLEAN.replace("2600,", "").replace(",", " "), "file", "key")


def test_too_many_cells_are_refused_with_the_estimate(monkeypatch):
    monkeypatch.setattr(table_module, "MAX_CELLS", 10)
    with pytest.raises(InputError, match=r"about 12 values .* limit is 10"):
        parse_delimited(CLEAN, "file", "key")


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*'\n\n\n,,;\t  "#.-e(', "1", "25", "0.5", "m", "z", "NaN"]), max_size=40))
def test_any_text_gives_a_whole_table_or_an_input_error(pieces):
    with contextlib.suppress(InputError):
        table = parse_delimited("".join(pieces), "file", "key")
        for column in table.columns:
            assert len(table.positions(column)) == len(table.measurements(column)) == len(table.lines)
