import time

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import Ae, InputError, Model, Outcome, Search, Ts, solve
from tests.graphs import graph, loaded_graphs, units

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


def test_ae_per_km_ranks_by_length_and_still_pays_by_the_unit():
    network, working = graph("AB:9 BC:9 CD:1 AD:1 AC:1"), units("AC:1")
    assert rings(solve(network, working=working, method=Ae(1))) == {"ABCD"}
    per_km = solve(network, working=working, method=Ae(1, score_per="km"))
    assert (rings(per_km), per_km.cost) == ({"ACD"}, 3)
    with pytest.raises(InputError, match="score_per=km needs span lengths"):
        solve("net2", method=Ae(score_per="km"))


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


def posed(network, working, **options):
    problems = []
    solve(network, working=working, method=lambda p, _: problems.append(p) or Outcome(), **options)
    return problems[0]


def kept(method, problem):
    columns = method.preselect(problem, problem.candidates)
    return ["".join(problem.topology.nodes_along(columns[i])) for i in range(len(columns))]


@pytest.mark.parametrize(
    ("method", "columns"),
    [
        (Ts(share=0.07), 14),  # 0.07 * 100 is 7.000000000000001 in floating point.
        (Ts(share=0.071), 16),
        (Ts(5, share=0.07), 10),
        (Ts(share=0.035, directed=True), 7),
    ],
)
def test_a_share_of_a_hundred_cycles(method, columns):
    problem = posed(nx.complete_graph("ABCDEF"), units("AB:1"))
    assert len(method.preselect(problem, problem.candidates.take(np.arange(100)))) == columns


@pytest.mark.parametrize("keys", [{"share": 0}, {"share": 7}, {"share": "7%"}, {"engine": "cbc"}])
def test_bad_keys_are_refused_by_name(keys):
    with pytest.raises(InputError, match=f"method.{min(keys)}"):
        Ts(**keys)


def test_cover_adds_the_best_ranked_cycle_for_each_open_arc():
    # The ring of seven ranks first. Of the rest, the square outranks its two triangles.
    problem = posed(graph("AB BC CD AD AC AE EF FG GH HI IJ AJ"), units("AB:1 DC:1"))
    assert sorted(kept(Ts(1, cover=True), problem)) == ["ABCD", "ADCB", "AEFGHIJ", "AJIHGFE"]
    one_way = kept(Ts(1, directed=True, cover=True), problem)
    assert sorted(one_way) == ["ABCD", "ADCB", "AEFGHIJ"]


@pytest.mark.parametrize("engine", ["pulp", "colgen"])
def test_a_proof_over_a_subset_is_a_set_bound(engine):
    search = Search(np.random.default_rng(0), time.perf_counter() + 60)
    outcome = Ts(1, engine=engine)(posed(HOUSE, units("AB:1")), search)
    assert (outcome.lower_bound, outcome.set_bound) == (None, 4)


@settings(max_examples=20)
@given(loaded_graphs(6), st.integers(1, 6), st.booleans())
def test_both_engines_solve_over_the_same_set(loaded, count, directed):
    network, working = loaded
    theirs, ours = (
        solve(network, working=working, method=Ae(count, directed, cover=True, engine=engine))
        for engine in ("pulp", "colgen")
    )
    assert (ours.status, ours.cost) == (theirs.status, theirs.cost) and ours.design


def test_our_engine_takes_no_solver():
    assert "solver" in Ts().uses and "solver" not in Ts(engine="colgen").uses
