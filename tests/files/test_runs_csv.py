import csv
import io
import re

import pandas as pd
import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.files.runs_csv import read_runs, to_csv, to_frame

ROW = {"status": "feasible", "format_version": 2, "network": "Köln; 007", "method": "=mine"}
ROWS = [
    ROW | {"run_id": "0a1b2c3d4e5f6a7b", "hit_time_limit": True, "method.alpha": 0.5},
    ROW | {"run_id": "1234567890123456", "hit_time_limit": False, "solve_s": 1.234},
    ROW | {"run_id": "f", "working_units": 8, "spare_units": 5, "redundancy": 0.625},
]


def resaved(separator=";", mark=",", flags=("TRUE", "FALSE"), change=None):
    def cell(text):
        text = {"True": flags[0], "False": flags[1], **(change or {})}.get(text, text)
        return text.replace(".", mark) if re.fullmatch(r"[\d.]+(E.*)?", text) else text

    text = io.StringIO()
    rows = csv.reader(to_csv(to_frame(ROWS)).splitlines())
    csv.writer(text, delimiter=separator).writerows(map(cell, row) for row in rows)
    return text.getvalue()


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "runs.csv").write_bytes(text.encode(encoding))
    return read_runs(tmp_path)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (resaved(",", "."), "utf-8-sig"),
        (resaved(",", ",", ("VRAI", "FAUX")), "utf-8"),
        (resaved(";", ",", ("WAHR", "FALSCH")), "cp1252"),
        ("sep=;\n" + resaved(";", ".") + ";;;\n", "utf-8"),
        ("Table 1\n" + resaved("\t", ",", ("ИСТИНА", "ЛОЖЬ")), "utf-16"),
        (resaved(change={"0.625": "62,5%"}), "utf-8"),
    ],
    ids=range(6),
)
def test_a_table_that_a_spreadsheet_saved_again_reads_the_same(tmp_path, text, encoding):
    pd.testing.assert_frame_equal(read(tmp_path, text, encoding), to_frame(ROWS))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"0.625": "625"}, "line 4: redundancy is 625, so a spreadsheet has dropped"),
        ({"1.234": "01. Mai"}, "line 3: solve_s is '01. Mai', which is not a plain number"),
        ({"8": "1.23457E+15"}, "working_units is '1,23457E\\+15', which has lost its last digits"),
        ({"False": "maybe"}, "neither true nor false"),
        (dict.fromkeys(["f", "1234567890123456"], "1.23E+15"), "two run ids"),
    ],
)
def test_damaged_values_are_refused(tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, resaved(change=change))


def test_a_run_id_that_became_a_number_is_repaired_or_reported(tmp_path):
    text = resaved(change={"1234567890123456": "1.23457E+15"})
    with pytest.warns(UserWarning, match="line 3: a spreadsheet has turned run_id"):
        read(tmp_path, text)
    (tmp_path / "designs").mkdir()
    (tmp_path / "designs/1234567890123456.json").touch()
    assert read(tmp_path, text)["run_id"][1] == "1234567890123456"


@pytest.mark.parametrize(
    ("column", "values", "dtype"),
    [
        ("method.paths", [3, 4], "Int64"),
        ("method.paths", ["shortest", 3], "object"),
        ("method.count", [2.5, 3], "float64"),
        ("method.disjoint", [1, 2], "Int64"),
        ("traffic.symmetric", ["half", True], "object"),
        ("method.name", ["007", "NA"], "string"),
    ],
)
def test_ones_own_key_keeps_its_values(tmp_path, column, values, dtype):
    frame = to_frame(row | {column: value} for row, value in zip(ROWS, values, strict=False))
    for table in (frame, read(tmp_path, to_csv(frame))):
        assert (table[column].tolist(), table[column].dtype) == (values, dtype)


def test_a_row_of_the_first_release_gains_its_objective(tmp_path):
    old = ROWS[2] | {"format_version": 1, "cost": 13.0}
    text = ",".join(old) + "\n" + ",".join(map(str, old.values()))
    assert to_frame([old])["objective"][0] == read(tmp_path, text)["objective"][0] == "total_units"


@pytest.mark.parametrize("cell", ["1.000.000", "1\u00a0000\u00a0000"])
def test_a_count_may_show_its_thousands_and_an_empty_cell_a_space(tmp_path, cell):
    text = f"run_id;status;format_version;candidates;gap\na;optimal;1;{cell}; \n"
    row = read(tmp_path, text).iloc[0]
    assert row["candidates"] == 1_000_000 and pd.isna(row["gap"])


def test_spaces_after_the_separator_and_grouped_decimals(tmp_path):
    text = "run_id; status; format_version; cost\na; optimal; 1; 6.482,5\n"
    assert read(tmp_path, text).loc[0, ["status", "cost"]].tolist() == ["optimal", 6482.5]
    with pytest.raises(InputError, match="not a plain number"):
        read(tmp_path, text.replace(",5", ".500"))
