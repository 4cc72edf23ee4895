import os
import shutil
import subprocess
import sys

import pytest
from PIL import Image

from pcycle_lab import cli
from pcycle_lab.report import plot_folder
from tests.report.made_up import changed, run, saved
from tests.report.plots.looking import ROWS, plotted, records, words

FORMATS = ("pdf", "png", "svg", "eps")
FIGURE = "redundancy_vs_max_hops"


def plot(*arguments):
    return cli.main(["plot", *map(str, arguments)])


def series_in(path):
    return {(record["series"], record["max_hops"]) for record in records(path)}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = saved(tmp_path_factory.mktemp("sweep"), ROWS)
    return {path.name: path for path in plot_folder(folder, y="redundancy", formats=FORMATS)}


def test_a_folder_gets_redundancy_and_time_and_the_summary(tmp_path, drawn):
    names = [path.name for path in plot_folder(saved(tmp_path, ROWS))]
    assert list(drawn) == [FIGURE, "solve_s_vs_max_hops"]
    assert names[-3:] == ["summary.md", "summary.csv", "summary.tex"]
    assert "| 6 | ER | 3 | 66.0 ± 2.5 | +5.0 ± 0.0 |" in (tmp_path / names[-3]).read_text("utf-8")


@pytest.mark.long
def test_each_format_is_one_column_wide_and_keeps_its_text(files):
    with Image.open(files[f"{FIGURE}.png"]) as image:
        assert image.width == 3.5 * 300
    svg, eps = (files[f"{FIGURE}.{suffix}"].read_text("utf-8") for suffix in ("svg", "eps"))
    assert 'width="252pt"' in svg and ">Cycle hop limit</text>" in svg and "serif" in svg
    assert "%%BoundingBox: 0 0 252 " in eps and "/FontType 42" in eps and "/FontType 3" not in eps


@pytest.mark.skipif(not shutil.which("pdffonts"), reason="pdffonts is absent")
def test_fonts_are_embedded_and_none_is_type_3(files):
    fonts = subprocess.check_output(["pdffonts", files[f"{FIGURE}.pdf"]], text=True).splitlines()[
        2:
    ]
    assert fonts and all("TrueType" in font and font.split()[-5] == "yes" for font in fonts)


@pytest.mark.long
def test_a_notebooks_command_writes_the_same_bytes_quietly_and_loads_no_solver(files, tmp_path):
    code = (
        "import sys; from pcycle_lab.cli import main; assert main(sys.argv[1:]) == 0;"
        "banned = {'numba', 'pulp', 'hydra', 'pcycle_lab.methods', 'matplotlib.pyplot'};"
        "assert not banned & set(sys.modules), banned & set(sys.modules)"
    )
    folder = files[f"{FIGURE}.pdf"].parent
    options = ["--y", "redundancy", "--format", ",".join(FORMATS), "--out", tmp_path]
    notebook = os.environ | {"MPLBACKEND": "module://absent_inline.backend_inline"}
    command = [sys.executable, "-c", code, "plot", folder, *options]
    done = subprocess.run(command, env=notebook, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    for name, path in files.items():
        assert (tmp_path / name).read_bytes() == path.read_bytes(), name


def test_the_users_words_and_width_are_taken(tmp_path, drawn, caplog):
    rows = [*ROWS, run(traffic="centralized", max_hops=4)]
    labels = ["--label", "er=Ours (k=1)", "--label", "ILP=Exact", "--label", "err=Slip"]
    texts = ["--xlabel", "Hops", "--ylabel", "Spare", "--title", "Costs in $", "--width", "page"]
    assert plot(saved(tmp_path, rows), *labels, *texts) == 0
    (figure,) = drawn.values()
    left, right = figure.axes
    assert figure.get_figwidth() == 7.16 and left.bbox.x1 < right.bbox.x0
    assert (left.get_xlabel(), left.get_ylabel()) == ("Hops", "Spare")
    assert (figure.get_suptitle(), right.get_title()) == (r"Costs in \$", "Centralized traffic")
    assert words(figure.legends[-1].texts) == ["Exact", "Ours (k=1)"]
    assert "| Ours (k=1) |" in (tmp_path / "summary.md").read_text("utf-8")
    assert len(caplog.messages) == 1 and "'err' to relabel. Did you mean" in caplog.text


def test_python_takes_the_same_options():
    options = {"where": {"max_hops": [4, None], "method": "er"}, "title": "", "by": "method"}
    ax = plotted(ROWS, labels={"er": "Ours", "max_hops": "H"}, **options)
    assert words(ax.get_xticklabels()) == ["4", "no limit"]
    assert (ax.get_title(), ax.get_xlabel(), words(ax.get_legend().texts)) == ("", "H", ["Ours"])


def test_filters_take_lists_empty_values_and_the_names_that_readers_see(tmp_path, drawn):
    filters = ["max_hops=4.0,null", "method=ER", "method=ilp", "network=COST239", "seed=0,1"]
    filters.append("hit_time_limit=false")
    assert plot(saved(tmp_path, ROWS), "--y=redundancy", *(f"--where={f}" for f in filters)) == 0
    path = tmp_path / f"{FIGURE}.csv"
    assert series_in(path) == {("ILP", "4"), ("ILP", ""), ("ER", "4"), ("ER", "")}
    assert {record["runs"] for record in records(path)} == {"2"}


@pytest.mark.parametrize(
    "options, message",
    [
        ("--y redundncy", "Did you mean redundancy"),
        ("--y method", "is a setting"),
        ("--y status", "not a number"),
        ("--y peak_memory_mb", "empty in every run"),
        ("--by cost", "is a result"),
        ("--x ../x", "no column"),
        ("--kind bar --x solve_s", "stand on a setting"),
        ("--kind profile --x max_hops", "leave x out"),
        ("--where method=er,ts", "No run has method=ts. The values are ilp, er."),
        ("--where max_hops=5", "The values are 4, 6, null."),
        ("--where method=er --where status=optimal", "method=er has status=optimal. The values"),
        ("--where metod=er", "Did you mean method"),
        ("--where er", "as in --where method=er,ilp"),
        ("--label er", "as in --label"),
        ("--width wide", "column, page, or inches"),
        ("--width nan", "column, page, or inches"),
        ("--format pdf,jpg", "no format 'jpg'"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, capsys, options, message):
    assert plot(saved(tmp_path, ROWS[::3]), *options.split()) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["runs.csv"]


def test_folders_are_joined_and_a_run_that_both_hold_counts_once(tmp_path, drawn):
    one, other = saved(tmp_path / "a", ROWS[:12]), saved(tmp_path / "b", ROWS[6:])
    assert plot(one, other, "--y", "redundancy", "--out", tmp_path / "new" / "figures") == 0
    listed = records(tmp_path / "new" / "figures" / f"{FIGURE}.csv")
    assert [record["runs"] for record in listed] == ["3"] * 6


def test_folders_that_disagree_are_told_apart_and_mixed_releases_are_said(tmp_path, drawn, caplog):
    old = changed(ROWS[:9], lambda row: row | {"version": "0.1.0", "code_digest": "aaaa"})
    new = changed(ROWS[:9], lambda row: row | {"version": "0.2.0", "code_digest": "bbbb"})
    folders = saved(tmp_path / "old" / "out", old), saved(tmp_path / "new" / "out", new)
    plot_folder(folders, y="redundancy")
    assert {name for name, _ in series_in(folders[0] / f"{FIGURE}.csv")} == {"old/out", "new/out"}
    said = "mix 2 releases of pcycle-lab: 0.1.0 (code aaaa) and 0.2.0 (code bbbb)."
    assert said in words(drawn[FIGURE].texts)[0] and said in caplog.text
