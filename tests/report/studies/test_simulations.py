import pandas as pd
import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis.published_blocking import published_points
from pcycle_lab.report.studies.kinds import render_experiment
from tests.report.made_up import cells, run, saved
from tests.report.simulated import simulated

CURVE = {
    "setting": "Toy",
    "keys": {"network": "cost239", "load_erlang": [100, 200, 300, 400]},
    "blocking_pct": [1.0, 2.0, 4.0, 5.0],
    "sd_pct": [0.5, 0.1, 0.2, 0.2],
}
OURS = [
    simulated(load=load, blocked=n) for load, n in {100: 900, 200: 2200, 300: 3000, 400: 0}.items()
]


def test_a_value_agrees_up_to_two_published_deviations():
    points = published_points(cells(OURS), CURVE)
    assert [point.deviations for point in points[:3]] == pytest.approx([-0.2, 2, -5])
    assert [point.agrees for point in points] == [True, True, False, None]
    assert [point.is_close_call for point in points] == [False, True, False, False]


@pytest.mark.parametrize(
    "change", [{"scheme": "shared"}, {"policy.paths": 3}, {"model.conversion": "none"}]
)
def test_a_run_in_another_setting_is_not_compared(change):
    rows = [OURS[0] | change, OURS[1] | {"requests": 5}]
    assert [point.cell["load_erlang"] for point in published_points(cells(rows), CURVE)] == [200]


@pytest.mark.long
def test_the_page_of_first_fit_counts_and_names_the_misses(tmp_path):
    folder = saved(tmp_path / "mine", [*OURS, simulated("shared")])
    summary = render_experiment(folder, "first_fit", "Mine", {"curves": [CURVE], "source": "X"})
    assert summary.finding.startswith("2 of 3 of our values")
    assert "Toy on COST239 misses at 300 Erlang" in summary.finding
    page = (tmp_path / "mine.md").read_text("utf-8")
    assert "| none blocked | 5.00 |" in page and "not shown: 1 run." in page


@pytest.mark.long
def test_the_page_of_blocking_tables_only_bracketed_loads(render):
    counts = {"pcycle": (500, 2000, 8000), "none": (125, 500, 2000), "shared": (0, 0, 900)}
    rows = [
        simulated(scheme, load, blocked)
        for scheme in counts
        for load, blocked in zip((100, 200, 300), counts[scheme], strict=True)
    ]
    done = render("blocking", rows)
    assert "| 150 ± 8 | not bracketed | 250 ± 8 |" in done.text and "0.60 times" in done.text
    loads = pd.read_csv(done.folder / "carried_load.csv").carried_erlang
    assert list(loads.fillna(0)) == pytest.approx([150, 0, 250])


def test_a_kind_of_experiment_refuses_the_other_commands_rows(render):
    with pytest.raises(InputError, match="shows simulations, and these runs are designs"):
        render("blocking", [run()])
