import csv
import shutil
import subprocess

import pytest

from pcycle_lab.report.escaping import for_file_name, for_latex, for_markdown, for_matplotlib
from pcycle_lab.report.summary import summary_table
from pcycle_lab.report.sweep import plot_folder
from tests.report.latex import compile_tables, needs_latex
from tests.report.made_up import cells, run, saved

NAMES = ["R&D_50%", "$x$", "=1+1", "../x", r"$\nope{$", "a|b", "[1]", "Łódź", "A", "a"]
ROWS = [run(network="file", network_label=name, network__path=name) for name in NAMES]


def test_each_format_has_its_own_escapes():
    assert for_latex("R&D_50% $x$") == r"R\&D\_50\% \$x\$"
    assert for_markdown("a|b *c* <i>\n$x$") == r"a\|b \*c\* \<i\> \$x\$"
    assert for_matplotlib("$x$") == r"\$x\$"
    assert for_file_name("../Zürich.pdf") == "zurich-pdf"


def test_names_stay_text_in_figures_and_csv(tmp_path):
    plot_folder(saved(tmp_path, ROWS), y="redundancy")  # as mathematics, \nope would not parse
    with (tmp_path / "summary_redundancy.csv").open(encoding="utf-8") as file:
        labels = {row["network_label"] for row in csv.DictReader(file)}
    assert labels == {*NAMES, "'=1+1"} - {"=1+1"}


def test_names_neither_leave_the_folder_nor_share_a_file(tmp_path):
    rows = [row for row in ROWS if row["network_label"] in ("../x", "$x$", "A", "a")]
    paths = plot_folder(saved(tmp_path / "out", rows), x="max_hops", y="cost")
    assert len({path.name.lower() for path in paths}) == 4 * 2 + 3
    assert {path.parent for path in paths} == {tmp_path / "out"}


@needs_latex
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")
def test_names_and_long_tables_compile(tmp_path):
    rows = [*ROWS, run(network_label="東京"), *(run(max_hops=hops) for hops in range(3, 70))]
    table = summary_table(cells(rows), "redundancy").write(tmp_path / "table")[-1]
    text = subprocess.check_output(["pdftotext", compile_tables(tmp_path, [table]), "-"], text=True)
    assert all(name in text for name in ("$x$", "=1+1", "../x", "50%", "Continued"))
