from itertools import combinations

import numpy as np
import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.report import plot_folder
from pcycle_lab.report.plots.charts import KINDS
from tests.report.made_up import changed, failed, run, saved, scaling_rows
from tests.report.plots.looking import ROWS, line, marked, plotted, points, records, words

MARGIN = 2.48414  # t(0.975, 2) / √3
LATE = {"status": "feasible", "hit_time_limit": True, "lower_bound": 550}


def test_points_are_means_in_percent_with_no_limit_set_apart():
    ax = plotted(ROWS)
    assert points(ax, "ER") == pytest.approx(np.array([(4, 86), (6, 66), (8, 46)]))
    assert np.isnan(line(ax, "ER").get_xdata()[2])
    assert words(ax.get_xticklabels()) == ["4", "6", "no limit"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Cycle hop limit", "Redundancy (%)")
    assert marked(ax, "interval")[0][:, 1] == pytest.approx([81 - MARGIN, 81 + MARGIN])


def test_no_interval_reaches_below_zero():
    rows = [run("ilp", seed, gap=gap, solve_s=seed + 1) for seed, gap in enumerate([0.0, 0.02])]
    assert marked(plotted(rows, y="gap"), "interval")[:, 1] == pytest.approx([0, 13.706205])
    ax = plotted(rows, y="solve_s")
    assert ax.get_yscale() == "log" and marked(ax, "interval")[0, 1] == 1
    assert words(ax.get_legend().texts) == ["interval reaches 0"]


def test_a_method_without_the_setting_is_a_level_line():
    rows = [run("er", percent=55), *(run("ts", method__count=count) for count in (100, 500))]
    assert points(plotted(rows), "ER")[:, 1] == pytest.approx([55, 55])


def test_against_a_result_each_point_names_its_setting():
    ax = plotted(ROWS, x="spare_units")
    assert points(ax, "ILP")[:, 0] == pytest.approx([410, 610, 810])
    assert sorted(words(ax.texts)[-6:]) == ["4", "4", "6", "6", "no limit", "no limit"]


def test_against_a_result_a_setting_without_designs_is_named():
    ax = plotted(changed(ROWS, failed, max_hops=6, method="er"), x="spare_units")
    assert any("No value to plot for “ER, cycles ≤ 6 hops”" in text for text in words(ax.texts))


@pytest.mark.parametrize("kind", ["line", "bar", "box"])
def test_doubtful_points_are_marked(kind):
    rows = changed(ROWS, failed, method="er", max_hops=4)
    rows = changed(rows, failed, method="er", max_hops=6, seed=0)
    rows = changed(rows, lambda row: row | LATE, method="ilp", max_hops=6)
    ax = plotted(rows, kind=kind)
    assert (marked(ax, "stopped")[1], marked(ax, "proved lower bound")[1]) == pytest.approx(
        (61, 55)
    )
    assert words(text for text in ax.texts if text.get_gid() == "missing") == ["×", "2/3"]
    assert words(ax.get_legend().texts)[2:] == ["filled: time limit reached", "proved lower bound"]


@pytest.mark.parametrize("kind", ["line", "scatter"])
def test_an_interrupted_run_is_marked(kind):
    ax = plotted([run(interrupted=True)], kind=kind)
    assert words(ax.get_legend().texts)[-1] == "filled: interrupted"


def test_bars_rise_from_zero_to_the_means():
    ax = plotted(ROWS, kind="bar")
    assert [bar.get_height() for bar in ax.patches] == pytest.approx([81, 61, 41, 86, 66, 46])
    assert ax.get_ylim()[0] == 0


def test_a_box_spans_the_quartiles_and_its_whiskers_the_runs():
    rows = [run("er", seed, percent) for seed, percent in enumerate([80, 10, 40, 20])]
    ax = plotted(rows, kind="box")
    (box,) = ax.patches
    assert (box.get_y(), box.get_height()) == pytest.approx((17.5, 32.5))
    assert marked(ax, "median")[0, 1] == pytest.approx(30)
    assert set(marked(ax, "interval")[:, :, 1].round(6).flat) == {10, 17.5, 50, 80}


def test_a_scatter_plot_has_every_run_and_counts_those_it_cannot_show():
    ax = plotted(changed(ROWS, failed, method="er", seed=2), kind="scatter")
    expected = [
        (time, percent + seed) for percent in (85, 65, 45) for seed, time in ((0, 0.5), (1, 1))
    ]
    assert points(ax, "ER") == pytest.approx(np.array(expected))
    assert "No value to plot for 3 of 9 runs of ER." in words(ax.texts)[0]


def test_a_profile_ends_at_the_share_that_was_solved():
    ax = plotted(changed(ROWS, failed, method="er", seed=2), kind="profile", y="solve_s")
    assert points(ax, "ILP")[:2] == pytest.approx(np.array([(1, 100 / 3), (4, 100)]))
    assert points(ax, "ER")[:, 1] == pytest.approx([200 / 3, 200 / 3])
    assert words(ax.texts) == ["Failed: ER on 3."]


@pytest.mark.parametrize(
    "kind, name, count, first",
    [
        ("line", "redundancy_vs_max_hops", 6, {"redundancy_pct_low": 81 - MARGIN, "max_hops": 4}),
        ("bar", "redundancy_vs_max_hops_bar", 6, {"redundancy_pct": 81, "redundancy_pct_n": 3}),
        ("box", "redundancy_vs_max_hops_box", 6, {"redundancy_pct_q3": 81.5, "runs": 3}),
        ("scatter", "redundancy_vs_solve_s_scatter", 18, {"redundancy_pct": 80, "solve_s": 2}),
        ("profile", "redundancy_profile", 11, {"ratio": 1, "share_pct": 100, "problems": 9}),
    ],
)
def test_each_kind_needs_no_axes_named_and_lists_what_it_plots(
    tmp_path, drawn, kind, name, count, first
):
    plot_folder(saved(tmp_path, ROWS), kind=kind, ylabel="Mine")
    listed = records(tmp_path / f"{name}.csv")
    assert list(drawn) == [name] and len(listed) == count and listed[0]["series"] == "ILP"
    assert {field: float(listed[0][field]) for field in first} == pytest.approx(first)


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_takes_a_sweep_without_a_design(kind):
    ax = plotted([failed(row) for row in ROWS], kind=kind)
    assert any(word in text for text in words(ax.texts) for word in ("×", "No value", "Failed"))


@pytest.mark.parametrize("kind", ["bar", "profile"])
def test_costs_of_different_objectives_get_their_own_panels(tmp_path, drawn, kind):
    rows = [run("ilp"), run("er"), run("mine", objective="total_units", cost=1400)]
    plot_folder(saved(tmp_path, rows), y="cost", kind=kind)
    (figure,) = drawn.values()
    titles = words(ax.title for ax in figure.axes)
    assert [title.partition("minimising ")[2] for title in titles] == ["spare units", "total units"]


def test_one_axes_ranks_no_two_objectives():
    with pytest.raises(InputError, match="different objectives"):
        plotted([run("ilp"), run("joint")], y="cost", kind="profile")
    apart = [run(method, model__cost=cost) for method in ("ilp", "er") for cost in ("unit", "km")]
    assert plotted(apart, y="cost", kind="profile").get_ylabel() == "Share of 2 problems (%)"


@pytest.mark.parametrize("options", [{"y": "proved_gap"}, {"x": "cost", "y": "time_s", "width": 5}])
def test_no_text_overprints_another_or_leaves_the_page(tmp_path, drawn, options):
    rows = changed(scaling_rows(), failed, seed=0, nodes=20)
    plot_folder(saved(tmp_path, rows), **options)
    (figure,) = drawn.values()
    figure.draw_without_rendering()
    (ax,) = figure.axes
    texts = [*ax.texts, ax.title, ax.xaxis.label, ax.yaxis.label, *figure.texts]
    texts += [text for legend in figure.legends for text in legend.texts]
    boxes = [type(ax.title).get_window_extent(text).padded(-1) for text in texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
