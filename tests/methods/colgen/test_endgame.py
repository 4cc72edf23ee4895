"""The endgame's branch and cut, against exhaustive search and the integer program."""

import time
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import Model, solve
from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.endgame import node as node_module
from pcycle_lab.methods.colgen.endgame import search as search_module
from pcycle_lab.methods.colgen.endgame.cuts import cuts_from, deepest_cuts
from pcycle_lab.methods.colgen.endgame.node import CUT, Node
from pcycle_lab.methods.colgen.endgame.search import Endgame
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.model.method import Search, StopSearch
from pcycle_lab.networks.random_network import random_network
from tests.graphs import both_ways, graph, least_cost, loaded_graphs
from tests.problems import posed

PLENTY = 10**8
MOST_COPIES = 6


def played(problem, work=PLENTY, seconds=1e6):
    search = Search(np.random.default_rng(0), time.perf_counter() + seconds)
    best = BestCover(problem, search)
    Endgame(Features(problem), problem.columns, best, search).run(work)
    return best


def a_root(rows):
    rows = np.array(rows, float)
    return Node.root(rows, rows[0, 1:], MOST_COPIES)


def a_covering_program(seed):
    """Its root, and each of its solutions as a 1 followed by the copies."""
    rng = np.random.default_rng(seed)
    rows = rng.integers(0, 4, (5, 5))
    rows[:, 0], rows[0, 1:] = [0, *-rng.integers(1, 6, 4)], rng.integers(1, 9, 4)
    points = np.array([(1, *copies) for copies in product(range(MOST_COPIES + 1), repeat=4)])
    is_solution = (points @ rows.T >= 0).all(axis=1) & (points[:, 1:].sum(axis=1) <= MOST_COPIES)
    return a_root(rows), points[is_solution]


def holds_exactly(cuts, points):
    return all(sum(Fraction(a) * int(b) for a, b in zip(cut, point, strict=True)) >= 0
               for cut in cuts for point in points)  # fmt: skip


def a_loaded_network(seed, mode, most_units=40):
    """Too large for exhaustive search, with lengths that are not whole."""
    network, rng = random_network(9, 17, seed=seed).to_graph(), np.random.default_rng(seed)
    for span in network.edges:
        network.edges[span]["length_km"] = rng.uniform(50, 500)
    working = {span: int(rng.integers(most_units)) for span in network.edges}
    if mode == "bidirectional":
        return network, both_ways(working)
    return network, working | {span[::-1]: int(rng.integers(most_units)) for span in working}


def on_cost239(model, hops, seed):
    """Under a hop limit, the cuts at the root leave a gap that needs branching."""
    design = solve("cost239", "distributed", "er", model=model, seed=seed).design
    working = {(entry.source, entry.target): entry.units for entry in design.working}
    return posed(design.network.to_graph(), working, model=model, max_hops=hops)


def test_a_cut_rounds_up_what_two_units_a_copy_must_cover():
    root = a_root([[0, 1], [-3, 2]])
    assert root.solve(100)[0] == pytest.approx(1.5)
    assert root.with_rows(deepest_cuts(root), CUT).solve(100)[0] == pytest.approx(2)


@pytest.mark.parametrize("seed", range(12))
def test_no_cut_removes_a_solution_whatever_its_weights(seed):
    node, points = a_covering_program(seed)
    rng, made = np.random.default_rng(seed), 0
    for _ in range(3):
        node.solve(1000)
        sevenths = rng.integers(-9, 9, (4, len(node.rows))) / 7
        cuts = np.vstack([deepest_cuts(node), cuts_from(node, sevenths)])
        assert holds_exactly(cuts, points)
        node, made = node.with_rows(cuts, CUT), made + cuts.any(axis=1).sum()
    assert made and len(points)


@pytest.mark.parametrize("seed", range(12))
def test_the_bound_and_the_reduced_costs_hold_whatever_the_duals(seed):
    node, points = a_covering_program(seed)
    node.solve(1000)
    costs, rng = points @ node.rows[0], np.random.default_rng(seed)
    for _ in range(20):
        node.tableau[0, 1:] = rng.uniform(-3, 3, 4)
        bound, reduced = node.solve(1000)
        assert (bound + points @ np.maximum(reduced, 0) <= costs).all()


def test_a_cycle_stays_while_its_reduced_cost_fits_below_the_ceiling():
    problem = posed(graph("AB BC CA"), {("A", "C"): 2})
    search = Search(np.random.default_rng(0), time.perf_counter() + 1e6)
    endgame = Endgame(Features(problem), problem.columns, BestCover(problem, search), search)
    root = a_root([[0, 2, 3, 4], [-1, 2, 2, 2]])  # The bound is 1, and the others add 1 and 2.
    narrow, _ = endgame._tighten(root, ceiling=2.5, rounds=0)
    assert narrow.column_names.tolist() == [0, 1, 2]


def test_rows_that_contradict_each_other_are_ruled_out():
    assert a_root([[0, 1, 1], [-3, 1, 1], [2, -1, -1]]).solve(50)[0] > 50


def test_narrowing_keeps_the_basic_columns_and_the_solution():
    root = a_root([[0, 9, 2, 7, 3], [-4, 1, 1, 0, 0], [-2, 0, 0, 1, 1]])
    assert root.solve(100)[1].tolist() == [0, 7, 0, 4, 0]
    narrow = root.narrowed(np.array([False, True, True, False, False]))
    assert narrow.column_names.tolist() == [0, 2, 3, 4]
    assert narrow.copies().tolist() == [0, 4, 0, 2]
    assert narrow.solve(100)[0] == pytest.approx(14)


@settings(max_examples=60)
@given(
    st.data(),
    st.sampled_from(["unidirectional", "bidirectional"]),
    st.sampled_from(["unit", "km"]),
    st.sampled_from([None, 3, 4]),
)
def test_the_optimum_is_proved_or_that_there_is_none(data, mode, cost, capacity):
    nodes = 4 if capacity else 5  # Capacities multiply the states of the exhaustive search.
    network, working = data.draw(loaded_graphs(nodes, 2, symmetric=mode == "bidirectional"))
    model = Model(mode, cost, capacity="enforce" if capacity else "report")
    problem = posed(network, working, model=model, wavelengths=capacity or 100)
    if problem.need.any():
        best = played(problem)
        assert best.is_settled
        assert best.cost == least_cost(network, working, mode=mode, cost=cost, capacity=capacity)


@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
@pytest.mark.parametrize("cost", ["unit", "km"])
@pytest.mark.parametrize("root_rounds", [0, 5])
def test_it_agrees_with_the_integer_program(monkeypatch, mode, cost, root_rounds):
    monkeypatch.setattr(search_module, "_ROOT_ROUNDS", root_rounds)
    for seed in range(2):
        network, working = a_loaded_network(seed, mode)
        options = {"model": Model(mode, cost), "max_hops": 7}
        exact = solve(network, working=working, method="ilp", solver="highs", **options)
        best = played(posed(network, working, **options))
        assert exact.status == "optimal" and best.is_settled
        assert best.cost == pytest.approx(exact.cost, rel=1e-9)


@pytest.mark.parametrize(
    ("model", "hops", "seed", "optimum_by_cbc"),
    [
        (Model("bidirectional"), 5, 0, 530),
        (Model("bidirectional"), 7, 1, 456),
        (Model(cost="km"), 5, 0, 320_075),
        (Model(cost="km"), 7, 0, 217_410),
        (Model(cost="km"), 7, 1, 241_860),
    ],
)
def test_it_branches_to_the_optimum_under_a_hop_limit(model, hops, seed, optimum_by_cbc):
    best = played(on_cost239(model, hops, seed))
    assert best.cost == best.bound == optimum_by_cbc


@pytest.mark.parametrize("error", [1e-6, 1e-3, 0.1])
def test_a_tableau_full_of_errors_cannot_make_the_bound_false(monkeypatch, error):
    problem = on_cost239(Model(cost="km"), hops=5, seed=0)
    optimum, rng, sound = played(problem).cost, np.random.default_rng(0), node_module.dual_simplex

    def spoiled(tableau, *rest):
        tableau *= 1 + error * rng.standard_normal(tableau.shape)
        return sound(tableau, *rest)

    monkeypatch.setattr(node_module, "dual_simplex", spoiled)
    best = played(problem, work=5_000_000)
    assert best.bound <= optimum + 1e-6 <= best.cost + 2e-6


def test_millions_of_units_are_counted_exactly():
    working = both_ways({("A", "C"): 20_000_001})
    model = Model("bidirectional")
    best = played(posed(graph("AB BC CD DA AC"), working, model=model, wavelengths=10**8))
    assert best.cost == best.bound == 10_000_000 * 8 + 6


@pytest.mark.parametrize("lacking", ["work", "memory", "a branch"])
def test_a_search_that_is_cut_short_claims_no_proof(monkeypatch, lacking):
    problem = on_cost239(Model(cost="km"), hops=5, seed=0)
    optimum = played(problem).cost
    if lacking == "memory":
        monkeypatch.setattr(search_module, "_MOST_ENTRIES_WAITING", 0)
    if lacking == "a branch":
        monkeypatch.setattr(search_module.Brancher, "split", lambda *_: [])
    best = played(problem, work=1 if lacking == "work" else PLENTY)
    assert 0 < best.bound < optimum and not best.is_settled


def test_it_stops_at_the_deadline():
    with pytest.raises(StopSearch):
        played(posed(*a_loaded_network(0, "unidirectional")), seconds=0)
