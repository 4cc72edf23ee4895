import numpy as np
import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.report import plot_folder
from pcycle_lab.report.plots.charts.marks import REACHES_ZERO, ROUGH
from pcycle_lab.report.plots.charts.missing import NONE_BLOCKED
from pcycle_lab.report.text.labels import context
from tests.report.made_up import cells, run, saved
from tests.report.plots.looking import marked, plotted, points, records, words
from tests.report.simulated import simulated

ROWS = [
    simulated(scheme, load, blocked)
    for scheme, counts in {"none": (0, 50, 1000), "pcycle": (200, 2000, 8000)}.items()
    for load, blocked in zip((100, 200, 300), counts, strict=True)
]


def test_blocking_is_drawn_against_load_with_a_line_for_each_scheme():
    ax = plotted(ROWS)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Load (Erlang)", "Blocking (%)")
    assert ax.get_yscale() == "log"
    assert words([ax.title]) == ["COST239, uniform traffic, 64 wavelengths"]
    assert words(ax.get_legend().texts) == ["p-Cycles", "Unprotected", ROUGH]
    np.testing.assert_allclose(points(ax, "Unprotected"), [(200, 0.05), (300, 1)])
    np.testing.assert_allclose(marked(ax, "interval")[0], [(100, 0.18), (100, 0.22)])
    np.testing.assert_allclose(marked(ax, ROUGH), (200, 0.05))
    (empty,) = (text for text in ax.texts if text.get_gid() == "missing")
    assert (empty.get_text(), empty.get_position()[0]) == (NONE_BLOCKED, 100)


def test_a_title_says_which_spectrum_a_size_is_of():
    slots = simulated(spectrum="slots", spectrum__slots=80, wavelengths=None)
    assert context(cells([simulated(), slots]), unsaid=["scheme", "load_erlang"]) == (
        "COST239, uniform traffic (elastic: 80 slots; fixed grid: 64 wavelengths)"
    )


def test_several_seeds_give_the_interval_and_a_seed_with_none_blocked_counts():
    ax = plotted([simulated(blocked=count, seed=seed) for seed, count in enumerate((0, 600))])
    assert marked(ax, "mean")[1] == pytest.approx(0.3) and ax.get_yscale() == "log"
    low, high = marked(ax, "interval")[:, 1]
    assert high == pytest.approx(0.3 + 12.706 * 0.3, rel=1e-4)
    assert 0 < low == marked(ax, REACHES_ZERO)[1] < 0.3


@pytest.mark.long
@pytest.mark.parametrize("kind", ["line", "bar", "box", "scatter"])
def test_no_kind_of_figure_draws_a_blocking_of_zero(kind):
    more = [simulated(load=200, blocked=0, seed=1), simulated(load=100, blocked=0, seed=1)]
    ax = plotted([*ROWS, *more], kind=kind)
    drawn = [y for line in ax.lines for y in line.get_ydata()]
    assert ax.get_yscale() == "log" and np.nanmin(drawn) > 0 and marked(ax, ROUGH).size
    said = " ".join(words(ax.texts))
    assert "No request blocked" in said or "No request was blocked in 3 of those" in said
    assert len(marked(plotted(more, kind=kind), "mean")) == 0


@pytest.mark.long
def test_the_scheme_gives_the_colour_unless_only_policies_differ():
    others = [row | {"policy": "random_fit"} for row in ROWS]
    both = plotted([*ROWS, *others]).get_legend()
    assert words(both.texts)[:2] == ["p-Cycles, first fit", "p-Cycles, random fit"]
    ax = plotted([*ROWS[3:], *others[3:]])
    assert "p-Cycles" in ax.get_title()
    assert len({line.get_color() for line in ax.get_legend().legend_handles}) == 2


def test_the_files_have_no_zero_and_no_word_of_designs(tmp_path, drawn):
    failed = simulated(load=300, seed=1, status="error", blocking=None)
    paths = plot_folder(saved(tmp_path, [*ROWS, failed]))
    assert list(drawn) == ["blocking_vs_load_erlang"]
    empty = records(tmp_path / "blocking_vs_load_erlang.csv")[3]
    assert (empty["blocking_pct"], empty["blocking_pct_none_blocked"]) == ("", "True")
    said = " ".join(path.read_text("utf-8") for path in paths).lower()
    assert "blocking by scheme" in said and "1 of 7 runs gave no simulation" in said
    assert [word for word in ("design", "optim", "method") if word in said] == []


def test_folders_of_two_kinds_are_refused(tmp_path):
    folders = [saved(tmp_path / "a", ROWS), saved(tmp_path / "b", [run()])]
    with pytest.raises(InputError, match="mix designs and simulations"):
        plot_folder(folders)


def test_a_designs_own_column_is_not_shown_as_a_simulations():
    own = {"blocking_low": 0.1, "blocking_high": 0.9, "rough": True}
    ax = plotted([run(max_hops=n, blocking=n / 8, **own) for n in (0, 4)], y="blocking")
    assert (ax.get_ylabel(), ax.get_yscale()) == ("blocking", "linear")
    np.testing.assert_allclose(marked(ax, "mean"), [(0, 0), (4, 0.5)])
    assert marked(ax, "interval").size == marked(ax, ROUGH).size == 0
