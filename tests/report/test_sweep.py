import shutil
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from pcycle_lab.errors import InputError
from pcycle_lab.report import plot_sweep
from pcycle_lab.report.layout import Layout, choose_layout
from pcycle_lab.report.sweep import plot_folder
from pcycle_lab.rows import to_frame
from tests.report.made_up import cells, changed, density_rows, failed, fig2_rows, run, saved

ROWS = [
    run(method, seed, percent + above + seed, max_hops=hops)
    for method, above in (("ilp", 0), ("er", 5))
    for hops, percent in ((4, 80), (6, 60), (None, 40))
    for seed in range(3)
]


def plotted(rows, **options):
    ax = Figure().subplots()
    assert plot_sweep(to_frame(rows), ax=ax, **options) is ax
    return ax


def points(ax, label):
    (line,) = [line for line in ax.lines if line.get_label() == label]
    return np.array([point for point in line.get_xydata() if np.isfinite(point).all()])


def test_points_are_means_in_percent_with_no_limit_set_apart():
    ax = plotted(ROWS)
    assert points(ax, "ER") == pytest.approx(np.array([(4, 86), (6, 66), (8, 46)]))
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["4", "6", "no limit"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Cycle hop limit", "Redundancy (%)")


def test_bars_are_the_95_percent_interval():
    _, bars = plotted([row for row in ROWS if row["method"] == "ilp"]).lines[-2:]
    assert bars.get_ydata()[:2] == pytest.approx([81 - 2.48414, 81 + 2.48414])


def test_time_is_logarithmic():
    assert plotted(ROWS, y="solve_s").get_yscale() == "log"


def test_a_setting_left_off_the_axes_splits_the_series():
    ax = plotted(ROWS, x="max_hops", by="traffic")
    assert points(ax, "distributed traffic, ILP")[:, 1] == pytest.approx([81, 61, 41])


def test_against_a_result_each_point_names_its_setting():
    ax = plotted(ROWS, x="spare_units")
    assert points(ax, "ILP")[:, 0] == pytest.approx([410, 610, 810])
    assert [text.get_text() for text in ax.texts] == ["no limit", "6", "4"] * 2  # for each method


def test_against_a_result_a_setting_without_designs_is_named():
    ax = plotted(changed(ROWS, failed, max_hops=6), x="spare_units")
    assert list(ax.lines[0].get_xdata()[:2]) == [410, 810]
    assert [text.get_text() for text in ax.texts].count("cycles ≤ 6 hops") == 2


def test_doubtful_points_are_marked():
    rows = changed(ROWS, failed, method="er", max_hops=4)
    rows = changed(rows, failed, method="er", max_hops=6, seed=0)
    rows = changed(rows, lambda row: row | {"hit_time_limit": True}, method="ilp", max_hops=6)
    ax = plotted(rows)
    marks = {line.get_gid(): line.get_xdata()[0] for line in ax.lines if line.get_gid()}
    assert marks == {"a run timed out": 6, "no seed gave a value": 4}
    assert [text.get_text() for text in ax.texts] == ["2/3"]


def test_the_axes_suit_what_was_swept():
    limit = "max_length_km"
    expected = Layout(limit, (limit,), ("method", "method.directed"), ("traffic",))
    assert choose_layout(cells(fig2_rows())) == expected
    assert "network.nodes" in choose_layout(cells(density_rows())).panels


def test_joint_is_compared_by_total_units():
    assert plotted([run("joint"), run("ilp")]).get_ylabel() == "Total units"


@pytest.mark.parametrize(
    "options, message",
    [
        ({"y": "redundncy"}, "Did you mean redundancy"),
        ({"y": "method"}, "is a setting"),
        ({"y": "status"}, "not a number"),
        ({"y": "peak_memory_mb"}, "empty in every run"),
        ({"by": "cost"}, "is a result"),
        ({"x": "../x"}, "no column"),
    ],
)
def test_a_bad_column_is_refused_before_anything_is_written(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        plot_folder(saved(tmp_path, ROWS), **options)
    assert [path.name for path in tmp_path.iterdir()] == ["runs.csv"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return {path.name: path for path in plot_folder(saved(tmp_path_factory.mktemp("sweep"), ROWS))}


def test_a_folder_gets_column_wide_figures_and_the_summary(files):
    figures = [
        f"{y}_vs_max_hops.{kind}" for y in ("redundancy", "solve_s") for kind in ("pdf", "png")
    ]
    assert list(files) == [*figures, "summary.md", "summary.csv", "summary.tex"]
    with Image.open(files[figures[1]]) as image:
        assert image.width == 3.5 * 300
    assert "| 6 | ER | 3 | 66.0 ± 2.5 | +5.0 ± 0.0 |" in files["summary.md"].read_text("utf-8")


def test_another_process_writes_the_same_bytes_and_loads_no_solver(files, tmp_path):
    shutil.copy(files["summary.md"].with_name("runs.csv"), tmp_path)
    code = (
        "import sys; from pcycle_lab.report.sweep import plot_folder; plot_folder(sys.argv[1]);"
        "banned = {'numba', 'pulp', 'hydra', 'pcycle_lab.methods', 'matplotlib.pyplot'};"
        "assert not banned & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path], check=True)
    for name, path in files.items():
        assert (tmp_path / name).read_bytes() == path.read_bytes(), name


@pytest.mark.skipif(not shutil.which("pdffonts"), reason="pdffonts is absent")
def test_fonts_are_embedded_and_none_is_type_3(files):
    listing = subprocess.check_output(["pdffonts", files["solve_s_vs_max_hops.pdf"]], text=True)
    fonts = listing.splitlines()[2:]
    assert fonts
    assert all("TrueType" in font and font.split()[-5] == "yes" for font in fonts)
