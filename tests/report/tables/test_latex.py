import random
import shutil
import string
import subprocess

import pytest

from pcycle_lab.report.tables.table import ResultTable
from tests.report.latex import ARTICLE, IEEE, compile_tables, needs_latex

ENTRY = "1,236.5 ± 11.2†‡¶ [≥ 1,236.1] (9 of 10)"
PATH = "/home/someone/networks/" + "a_long_folder_name/" * 5 + "WWW_MMM.csv"


def table(names, numbers, rows=3, name="COST239", entry="36.5 ± 1.2", caption="Redundancy."):
    header = ["Network"] * names + [f"Method {number}" for number in range(numbers)]
    body = [[name] * names + [entry] * numbers for _ in range(rows)]
    return ResultTable(caption, header, body, names, [caption, "Means over 10 seeds."])


def random_table(rng):
    letters = rng.choice([string.ascii_letters, string.ascii_uppercase, string.printable[:95]])

    def text(longest):
        return "".join(rng.choices(letters + " " * 6, k=rng.randint(1, longest)))

    name, entry = text(70), ENTRY[: rng.randint(4, len(ENTRY))]
    return table(rng.randint(0, 5), rng.randint(1, 12), rng.randint(1, 30), name, entry, text(200))


def test_a_narrow_table_takes_a_column_and_a_wide_one_the_page():
    assert r"\begin{table}" in table(1, 3).latex()
    assert table(1, 8).latex().count(r"\begin{table*}") == 1


def test_a_table_wider_than_the_page_goes_on_with_its_names_and_loses_no_entry():
    text = table(1, 30, rows=2).latex()
    floats = text.count(r"\begin{table*}")
    assert floats > 1 and text.count("(Continued.)") == floats - 1
    assert (text.count("COST239"), text.count("36.5")) == (2 * floats, 2 * 30)


@pytest.mark.long
@needs_latex
@pytest.mark.parametrize("preamble", [IEEE, ARTICLE], ids=["IEEEtran", "article"])
def test_no_table_runs_off_its_column_or_page(tmp_path, preamble):
    rng = random.Random(0)
    tables = [
        *(table(1, numbers) for numbers in range(1, 14)),
        table(2, 9, entry=ENTRY),
        table(12, 2, name="Net2 (stand-in: NJ LATA)"),
        table(2, 2, rows=90, name=PATH, caption=PATH),
        table(2, 2, name="赤楊白樺" * 6, caption="赤楊白樺" * 6),
        table(1, 1, rows=150),
        table(1, 1, rows=0),
        *(random_table(rng) for _ in range(12)),
    ]
    files = [one.write(tmp_path / str(number))[-1] for number, one in enumerate(tables)]
    assert compile_tables(tmp_path, files, preamble).exists()


@needs_latex
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")
def test_names_are_printed_as_they_are(tmp_path):
    names = ["$x$", "=1+1", "../x", "50%", "[1]", "a--b"]
    file = ResultTable("Names.", ["Name"], [[name] for name in names], 1).write(tmp_path / "t")[-1]
    text = subprocess.check_output(["pdftotext", compile_tables(tmp_path, [file]), "-"], text=True)
    assert all(name in text for name in names)
