import csv

from pcycle_lab.report import plot_folder
from pcycle_lab.report.text.escaping import for_file_name, for_latex, for_markdown, for_matplotlib
from tests.report.made_up import run, saved

NAMES = ["R&D_50%", "$x$", "=1+1", "../x", r"$\nope{$", "a|b", "[1]", "Łódź", "A", "a"]
ROWS = [run(network="file", network_label=name, network__path=name) for name in NAMES]


def test_each_format_has_its_own_escapes():
    assert for_latex("R&D_50% $x$") == r"R\&D\_50\% \$x\$"
    assert for_markdown("a|b *c* <i>\n$x$") == r"a\|b \*c\* \<i\> \$x\$"
    assert for_matplotlib("$x$") == r"\$x\$"
    assert for_matplotlib("Z\udcfcrich") == "Z\ufffdrich"
    assert for_file_name("../Zürich.pdf") == "zurich-pdf"


def test_names_stay_text_in_figures_and_csv(tmp_path):
    plot_folder(
        saved(tmp_path, ROWS), y="redundancy", formats="svg"
    )  # as mathematics, \nope would not parse
    with (tmp_path / "summary_redundancy.csv").open(encoding="utf-8") as file:
        labels = {row["network_label"] for row in csv.DictReader(file)}
    assert labels == {*NAMES, "'=1+1"} - {"=1+1"}


def test_names_neither_leave_the_folder_nor_share_a_file(tmp_path):
    rows = [row for row in ROWS if row["network_label"] in ("../x", "$x$", "A", "a")]
    paths = plot_folder(saved(tmp_path / "out", rows), x="max_hops", y="cost", formats="svg")
    assert len({path.name.lower() for path in paths}) == 4 * 2 + 3
    assert {path.parent for path in paths} == {tmp_path / "out"}
