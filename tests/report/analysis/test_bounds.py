import pytest

from pcycle_lab.report.analysis.bounds import least_possible, most_points_above_optimum
from pcycle_lab.report.analysis.cells import all_runs
from tests.report.made_up import cells, failed, run

BORROWER = run("er", percent=50)  # It costs 500.


def lender(method="exact", **columns):
    return run(method, percent=45, **{"lower_bound": 400, "gap": 1 / 9, **columns})


def completed(row, *others):
    (found,) = (one for one in all_runs(cells([row, *others])) if one["method"] == row["method"])
    return found


def test_a_run_without_a_bound_takes_the_highest_on_its_problem():
    found = completed(BORROWER, lender(), lender("weak", lower_bound=300))
    assert (found["best_bound"], found["proved_gap"]) == (400, 0.2)


def test_a_run_keeps_its_own_gap():
    found = completed(lender("weak", lower_bound=360, gap=0.2), lender())
    assert (found["best_bound"], found["proved_gap"]) == (400, 0.2)


@pytest.mark.parametrize(
    "difference",
    [
        {"seed": 1},
        {"max_hops": 6},
        {"scheme": "span"},
        {"failures": "nodes"},
        {"routing": "hops"},
        {"objective": "total_units"},
        {"objective": "spare_km"},
        {"working_units": 999},
        {"unprotected_units": 1},
        {"rerouted": 1},
        {"lower_bound": 501},
    ],
    ids=str,
)
def test_no_bound_is_lent_to_another_question(difference):
    found = completed(BORROWER, lender(**difference))
    assert (found["best_bound"], found["proved_gap"]) == (None, None)


def test_a_proof_over_offered_routes_is_not_lent_even_within_its_objective():
    total = {"objective": "total_units"}
    assert completed(BORROWER | total, lender(**total))["proved_gap"] is None


def test_a_bound_holds_whichever_candidates_the_borrower_had():
    assert completed(BORROWER | {"cycles": "grow"}, lender())["proved_gap"] == 0.2


def test_a_failed_run_has_no_gap():
    assert completed(failed(BORROWER), lender())["proved_gap"] is None


@pytest.mark.parametrize(
    "objective, cost, least",
    [
        ("spare_units", 500, {"spare_units": 400, "redundancy": 0.4, "total_units": 1400}),
        ("spare_km", 9000, {"spare_km": 7200, "redundancy_km": 0.48}),
        ("total_units", 1500, {"total_units": 1200}),
        ("total_km", 24000, {}),
    ],
)
def test_a_bound_speaks_only_of_what_its_objective_counts(objective, cost, least):
    results = {"spare_km": 9000, "redundancy_km": 0.6, "cost": cost, "lower_bound": 0.8 * cost}
    row = completed(run("mine", objective=objective, **results))
    columns = ("spare_units", "redundancy", "total_units", "spare_km", "redundancy_km", "solve_s")
    found = {name: value for name in columns if (value := least_possible(row, name)) is not None}
    assert found == pytest.approx(least)
    assert least_possible(row, "cost") == pytest.approx(0.8 * cost)


def test_how_far_above_the_optimum_a_run_can_be():
    assert most_points_above_optimum(run("ilp")) == 0
    assert most_points_above_optimum(run("ilp", status="feasible", gap=0.1)) == pytest.approx(5)
    assert most_points_above_optimum(run("ilp", status="feasible", gap=None)) == 50
    assert most_points_above_optimum(run("ilp", percent=0, status="feasible", gap=None)) == 0
