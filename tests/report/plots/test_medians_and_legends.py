from pathlib import Path

import pytest
from matplotlib.figure import Figure

from pcycle_lab.files.runs_csv import to_frame
from pcycle_lab.report import plot_sweep
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.text.estimates import ratio_text
from tests.report.made_up import cells, run, saved
from tests.report.plots.looking import ROWS, line, marked, plotted, points, records

STOPPED = {"hit_time_limit": True, "status": "feasible"}


def timed(method, seconds, hops=4):
    """A time of 10 s is the limit."""
    return [
        run(method, seed, solve_s=time, max_hops=hops) | (STOPPED if time == 10 else {})
        for seed, time in enumerate(seconds)
    ]


def test_a_median_has_its_quartiles_and_the_limit_is_drawn():
    ax = plotted(
        timed("ilp", [1, 2, 3, 4, 9]) + timed("ilp", [2, 10, 10], 5), y="solve_s", stat="median"
    )
    assert points(ax, "not set")[:, 1].tolist() == [3, 10]
    assert marked(ax, "interval")[:, :, 1].tolist() == [[2, 4], [6, 10]]
    assert marked(ax, "at least").tolist() == [5, 10]
    assert set(marked(ax, "time limit")[:, 1]) == {10}


def test_the_command_takes_the_median_for_its_summary_too(cli, drawn):
    saved(Path("out"), timed("ilp", [1, 2, 9]))
    assert cli("plot", "out", "--y", "solve_s", "--stat", "median").code == 0
    assert "2.00 (1.50–5.50)" in Path("out/summary_solve_s.md").read_text("utf-8")
    (point,) = records(Path("out/solve_s_vs_method.csv"))
    assert (point["solve_s"], point["stat"]) == ("2.0", "median")


def test_a_ratio_that_rests_on_a_stopped_run_is_a_bound():
    slow, quick = cells(timed("ilp", [10, 10]) + timed("er", [6, 6]))
    assert ratio_text(stats.ratio(slow, quick, "solve_s")) == "≥ 1.66×†"
    assert ratio_text(stats.ratio(quick, slow, "solve_s")) == "≤ 0.600×†"
    assert ratio_text(stats.ratio(slow, slow, "solve_s")) == "1.00×† (no bound)"


def test_a_proof_over_a_set_is_marked_in_the_summary(cli, drawn):
    rows = [run("ts", set_proved=True), run("ae", set_proved=False), run("er", set_proved=False)]
    cli("plot", saved(Path("out"), rows), "--y", "redundancy")
    summary = Path("out/summary_redundancy.md").read_text("utf-8")
    assert all(text in summary for text in ("ER | 1 | 50.0 |", "TS | 1 | 50.0◊", "AE | 1 | 50.0‡"))


def test_the_summary_calls_nothing_best_by_a_column_of_ones_own(cli, drawn):
    cli("plot", saved(Path("out"), [run("er", score=1), run("ts", score=2)]), "--y", "score")
    assert "best" not in Path("out/summary_score.md").read_text("utf-8")


def test_ties_lie_on_one_spot():
    ax = plotted([row | {"redundancy": 0.5} for row in ROWS])
    ilp, er = (line(ax, name).get_transform().transform((4, 50)) for name in ("ILP", "ER"))
    assert list(ilp) == list(er)


@pytest.mark.long
@pytest.mark.parametrize("kind", ["line", "bar", "box", "scatter", "profile"])
@pytest.mark.parametrize("size, layout", [((6.4, 4.8), None), ((3.5, 2.6), "constrained")])
def test_a_legend_of_six_methods_covers_no_data(kind, size, layout):
    methods = ("ilp", "er", "ts", "ae", "colgen", "my_own_method")
    rows = [
        run(method, seed, 40 + 9 * place + seed, max_hops=hops, solve_s=hops + place + seed)
        for place, method in enumerate(methods)
        for hops in range(4, 9)
        for seed in range(3)
    ]
    ax = Figure(figsize=size, layout=layout).subplots()
    plot_sweep(
        to_frame(rows), x="max_hops" if kind in ("line", "bar", "box") else None, ax=ax, kind=kind
    )
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    drawn = [one.get_transform().transform(one.get_xydata()) for one in ax.lines]
    assert len(drawn) >= 6 and not any(legend.count_contains(spots) for spots in drawn)
