from itertools import pairwise

import pytest

from pcycle_lab.errors import InputError
from pcycle_lab.files.runs_csv import to_frame
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import by_instance, cells_of, counterpart, rival, sort_key
from pcycle_lab.report.analysis.sweeps import swept
from tests.report.made_up import cells, failed, random_run, run


@pytest.mark.parametrize(
    "setting, value",
    [
        ("max_hops", 5),
        ("model.cost", "km"),
        ("network.digest", "abc"),
        ("traffic.hub", "Paris"),
        ("network.seed", 7),
        ("scheme", "ring"),
        ("failures", "nodes"),
        ("routing", "km"),
        ("cycles", "grow"),
        ("method.of_my_own", 3),
        ("traffic.of_my_own", 3),
        ("routing.of_my_own", "wide"),
    ],
)
def test_no_setting_but_the_seed_is_averaged_over(setting, value):
    found = cells([run(seed=0, percent=40), run(seed=1, percent=60, **{setting: value})])
    assert sorted(stats.mean(cell, "redundancy").value for cell in found) == [40, 60]
    assert swept(found) == [setting]
    same_problem = setting.startswith(("method", "cycles"))
    assert len(by_instance(found)) == (1 if same_problem else 2)


def test_random_networks_that_follow_the_seed_are_one_setting():
    rows = [random_run("er", seed, 50, 10, 18, network__digest=str(seed)) for seed in (0, 1)]
    drawn = {"network": "net2", "network__source": "even"}
    rows += [run("er", s, network__digest=str(s), network__seed=s, **drawn) for s in (0, 1)]
    assert [len(cell.runs) for cell in cells(rows)] == [2, 2]


def test_a_draw_is_never_counted_twice():
    with pytest.raises(InputError, match="count one draw twice"):
        cells([run(), run()])


def test_a_stand_in_says_so_even_if_its_run_failed_early():
    (cell,) = cells([failed(run(network="net3", network_label=None), "error")])
    assert cell["network"] == "net3 (stand-in)"


def test_a_rival_solves_the_same_problem_and_is_never_a_guess():
    rows = [run("er"), run("ilp"), run("ilp", max_hops=4), run("ts"), run("ts", method__count=9)]
    found = cells(rows)
    (er,) = (cell for cell in found if cell["method"] == "er")
    ilp = rival(found, er, "ilp")
    assert ilp["max_hops"] is None and rival(found, er, "ts") is None
    assert counterpart(found, ilp, {"max_hops": 4})["max_hops"] == 4
    assert counterpart(found, er, {"max_hops": 4}) is None


def test_time_adds_listing_to_solving():
    (cell,) = cells([run(seed=0, solve_s=2, candidates_s=0.5), run(seed=1, candidates_s=None)])
    assert stats.values_of(cell, "time_s") == {0: 2.5, 1: 1}


def test_seeds_are_kept_apart_on_request():
    found = cells_of(to_frame([run(seed=0), run(seed=1)]), each_seed=True)
    assert [(cell["seed"], list(cell.runs)) for cell in found] == [(0, [0]), (1, [1])]


def test_the_reading_order_is_our_names_then_numbers_other_names_and_empty_values():
    ordered = [("ilp",), ("er",), ("colgen",), (-1,), (2,), (10,), ("a",), ("b",), (None,)]
    assert all(sort_key(one) < sort_key(later) for one, later in pairwise(ordered))
