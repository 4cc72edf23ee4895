import pytest

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.letter.proofs import agreement, proof_faults
from pcycle_lab.report.letter.results import Results
from tests.report.letter.rows import proof_of
from tests.report.made_up import cells, failed, run

ILP, TS = run("ilp", percent=50), run("ts", percent=55, set_proved=True)
OPTIMUM, OVER_THE_SET = proof_of(ILP), proof_of(TS)
STOPPED = {"status": "feasible", "hit_time_limit": True, "set_proved": False}


def costing(row, cost, bound=None):
    return row | {"cost": cost, "redundancy": cost / 1000, "lower_bound": bound}


@pytest.mark.parametrize(
    "rows",
    [
        [OPTIMUM, ILP, OVER_THE_SET, TS, run("er", percent=50)],
        [OPTIMUM, costing(ILP, 501, bound=500) | STOPPED],
        [costing(OPTIMUM, 5e6), costing(ILP, 5e6 - 1e-6)],  # The same sum in another order.
        [OPTIMUM, failed(ILP) | {"hit_time_limit": True}],
        [OVER_THE_SET, costing(TS, 560) | STOPPED],
        [OVER_THE_SET, costing(TS, 540) | {"method.directed": True}],
        [OVER_THE_SET, run("er", percent=52)],
        [OPTIMUM, costing(ILP, 400, bound=400) | {"seed": 1}],
        [OPTIMUM, costing(ILP, 600, bound=600) | {"max_hops": 4}],
        [failed(OPTIMUM, "infeasible"), failed(ILP, "infeasible")],
        [failed(OVER_THE_SET) | {"set_proved": False}, OPTIMUM],
    ],
)
def test_runs_that_agree_have_no_fault(rows):
    assert proof_faults(cells(rows)) == []


@pytest.mark.parametrize(
    "rows",
    [
        [OPTIMUM, costing(ILP, 501, bound=501)],
        [OPTIMUM, costing(ILP, 499, bound=499)],
        [OPTIMUM, costing(ILP, 499, bound=490) | STOPPED],
        [OPTIMUM, costing(ILP, 510, bound=501) | STOPPED],
        [OPTIMUM, failed(ILP, "infeasible")],
        [OPTIMUM, run("er", percent=49.9)],
        [OPTIMUM, costing(OVER_THE_SET, 499)],
        [OVER_THE_SET, costing(TS, 551)],
        [OVER_THE_SET, costing(TS, 549) | STOPPED],
        [failed(OPTIMUM, "infeasible"), ILP],
        [failed(OVER_THE_SET) | {"set_proved": False}, TS],
    ],
)
def test_a_run_that_contradicts_a_proof_is_a_fault(rows):
    (fault,) = proof_faults(cells(rows))
    assert "One of the two is wrong" in fault
    assert all(row["run_id"] in fault for row in rows)


@pytest.mark.parametrize(
    "row",
    [
        costing(OPTIMUM, 500, bound=499) | STOPPED,
        costing(OPTIMUM, 500, bound=499) | {"status": "feasible"},
        OVER_THE_SET | STOPPED,
        failed(OVER_THE_SET) | {"hit_time_limit": True},
        failed(OVER_THE_SET) | {"candidates": None},
        failed(OPTIMUM),
        failed(OPTIMUM, "error"),
    ],
)
def test_a_proof_that_did_not_finish_is_a_fault(row):
    (fault,) = proof_faults(cells([row]))
    assert "ended unproved" in fault


def test_the_agreement_counts_only_what_both_proved():
    rows = [OPTIMUM, ILP, OVER_THE_SET, TS | STOPPED]
    assert agreement(cells(rows)) == (
        "2 of 2 proofs finished. Of 2 runs through PuLP, 1 proved an optimum too, and 1 of those "
        "have the same cost."
    )
    assert "1 run through PuLP, 0 proved" in agreement(cells([OPTIMUM, TS]))


def test_redundancies_come_from_proofs_and_times_from_pulp_on_its_seeds():
    proofs = [proof_of(run(m, seed, 50, solve_s=0.1)) for m in ("ilp", "ts") for seed in range(3)]
    timed = [run(method, 0, 70, solve_s=9) | STOPPED for method in ("ilp", "ts")]
    results = Results(cells([*proofs, *timed, *(run("er", s, 60) for s in range(3))]), {}, True)
    means = {cell["method"]: stats.mean(cell, "redundancy") for cell in results.redundancies()}
    assert {name: (m.value, m.used, m.timed_out) for name, m in means.items()} == {
        "ilp": (50, 3, False),
        "er": (60, 3, False),
        "ts": (50, 3, False),
    }
    assert {cell["method"]: stats.values_of(cell, "solve_s") for cell in results.times()} == {
        "ilp": {0: 9},
        "er": {0: 1},
        "ts": {0: 9},
        "colgen": {0: 0.1},
    }
