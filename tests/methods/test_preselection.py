import pytest

from pcycle_lab import Ae, Model, Ts, solve
from tests.graphs import graph, units

HOUSE = graph("AB BC CD AD AC")


def rings(result):
    return {"".join(sorted(cycle.nodes)) for cycle in result.design.cycles}


def test_ts_prefers_the_larger_score_and_ae_the_better_ratio():
    # The square scores 6 on 4 spans. The ring of seven scores 7 on 7.
    network = graph("AB BC CD AD AC AE EF FG GH HI IJ AJ")
    assert rings(solve(network, working=units("AE:1"), method=Ts(1))) == {"AEFGHIJ"}
    assert rings(solve(network, working=units("AB:1"), method=Ae(1))) == {"ABCD"}


def test_ties_go_to_the_shorter_cycle_and_then_by_name():
    run = {"working": units("AC:1"), "method": Ts(1), "max_hops": 3}
    assert rings(solve(graph("AB:2 BC:2 CD:1 AD:1 AC:1"), **run)) == {"ACD"}
    assert rings(solve(graph("AB:1 BC:1 CD:1 AD:1 AC:1"), **run)) == {"ABC"}


def test_ae_divides_by_km_when_that_is_the_cost():
    run = {"working": units("AC:1"), "method": Ae(1), "model": Model(cost="km")}
    assert rings(solve(graph("AB:9 BC:9 CD:1 AD:1 AC:1"), **run)) == {"ACD"}


def test_a_set_that_misses_a_loaded_span_is_no_solution():
    result = solve(graph("AB BC CD AD AC AE EF AF"), working=units("EF:1"), method=Ts(1))
    assert result.status == "no_solution" and "E–F" in result.message


def test_a_directed_count_of_one_offers_one_direction():
    both = units("AB:1 BA:1")
    assert solve(HOUSE, working=both, method=Ts(1)).cost == 8
    assert solve(HOUSE, working=both, method=Ts(1, directed=True)).status == "no_solution"


@pytest.mark.parametrize(("count", "status", "bound"), [(1, "feasible", None), (3, "optimal", 3)])
def test_a_proof_counts_only_if_every_cycle_was_kept(count, status, bound):
    result = solve(HOUSE, working=units("AB:1"), method=Ts(count))
    assert (result.status, result.lower_bound) == (status, bound)
