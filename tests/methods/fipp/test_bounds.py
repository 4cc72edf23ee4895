"""The bounds that rest on the pool's prices, or on none, against brute force.

The search pretends to have a far dearer design, so a bound that is too high cannot hide behind it.
"""

import math
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import Model
from pcycle_lab.methods.fipp import bounds
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.bounds import CycleBound, SharedBound
from pcycle_lab.methods.fipp.offers import demands_in, offers_to
from pcycle_lab.methods.fipp.packing import _clashes, pack
from pcycle_lab.methods.fipp.pool import Pool
from pcycle_lab.model.method import Search
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import list_cycles
from tests.methods.fipp.test_fipp import configurations, optimum, runs, stretch
from tests.methods.test_pretended_incumbent import a_mesh, some_demands
from tests.problems import problem_in


def pretending(problem):
    best = BestCopies(problem, Search(np.random.default_rng(0), math.inf))
    pool = Pool.for_all(best)
    best.cost = 1e9
    return best, pool, CycleBound(best, list_cycles(problem.topology, problem.limits))


def a_problem(run):
    network, demands, keys = run
    return problem_in(network, demands, **keys)


@settings(max_examples=40)
@given(runs())
def test_both_bounds_stay_below_the_optimum(run):
    if (problem := a_problem(run)) is None:
        return
    least = optimum(problem)
    best, pool, over_cycles = pretending(problem)
    for _ in range(4):
        pool.adopt(over_cycles.suggest(pool.prices))
        pool.improve(5)
        over_cycles.prove(pool.prices, 0.001)
    assert 0.5 * least < best.bound <= least + 1e-9
    best = pretending(problem)[0]
    SharedBound(best).tighten()
    assert 0 < best.bound <= least + 1e-9


@settings(max_examples=40)
@given(runs(), st.integers(0, 1000))
def test_any_prices_prove_just_what_the_best_configuration_allows(run, seed):
    if (problem := a_problem(run)) is None:
        return
    prices = np.random.default_rng(seed).uniform(100, 900, len(problem.units))
    ratio = max(prices[list(demands)].sum() / cost for cost, demands in configurations(problem))
    best, _, over_cycles = pretending(problem)
    over_cycles.prove(prices, 0.0)
    assert best.bound == pytest.approx(problem.round_up(prices @ problem.units / ratio))


def test_a_search_that_is_cut_short_only_lowers_the_bound(monkeypatch):
    problem = problem_in("cost239", "distributed", scheme="fipp", max_hops=9)
    pool = pretending(problem)[1]
    pool.improve(30)
    proved = []
    for effort in (1, 10**6):
        monkeypatch.setattr(bounds, "_QUICK_EFFORT", 1)
        monkeypatch.setattr(bounds, "_DEEP_EFFORT", effort)
        best, _, over_cycles = pretending(problem)
        over_cycles.prove(pool.prices, 0.0)
        proved.append(best.bound)
    assert 0 < proved[0] < proved[1]


def clashing_offers(problem, arcs):
    """The graph of the items that a cycle can protect, from the definition."""
    network, offers = problem.topology.network, {}
    nodes = list(problem.topology.nodes_along(arcs))
    for demand, route in enumerate(problem.routes):
        for side, ring in enumerate([nodes, nodes[::-1]][: problem.arcs_per_row]):
            if route[0] in ring and route[-1] in ring:
                spans = {network.arc_index[arc] // 2 for arc in stretch(ring, route[0], route[-1])}
                if not problem.banned[demand, list(spans)].any():
                    offers[problem.arcs_per_row * demand + side] = spans, set(problem.hits[demand])
    graph = nx.empty_graph(offers)
    for (one, its), (other, others) in combinations(offers.items(), 2):
        if its[0] & others[0] and its[1] & others[1]:
            graph.add_edge(one, other)
    return graph


def on_a_ring(nodes, chords, demands, mode, failures, seed=0):
    """A problem, and the arcs of the cycle through all its nodes."""
    network, rng = a_mesh(seed, nodes, chords)
    wanted = some_demands(network, rng, demands)
    wanted |= {pair[::-1]: units for pair, units in wanted.items()}
    keys = {"model": Model(mode), "failures": failures, "routing": "hops"}
    problem = problem_in(network, wanted, scheme="fipp", **keys)
    index = problem.topology.network.arc_index
    return problem, np.array([index[arc] for arc in pairwise([*network, "0"])], np.int32)


@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
def test_offers_and_clashes_with_more_spans_failures_and_offers_than_a_word_has_bits(mode):
    problem, ring = on_a_ring(70, 60, 250, mode, "spans")
    demands, expected = demands_in(problem), clashing_offers(problem, ring)
    rows = offers_to(demands, np.arange(len(problem.units)), Cycles.of([ring])).rows
    assert rows[:, 0].tolist() == list(expected) and len(rows) > 128
    table = np.unpackbits(_clashes(demands, rows, 70).view(np.uint8), axis=1, bitorder="little")
    assert (table[:, : len(rows)] == nx.to_numpy_array(expected)).all()


@pytest.mark.parametrize("failures", ["spans", "nodes"])
@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
@pytest.mark.parametrize("seed", range(3))
def test_a_packing_is_the_heaviest_even_where_weights_tie(seed, mode, failures):
    problem, ring = on_a_ring(10, 3, 30, mode, failures, seed)
    demands, count = demands_in(problem), len(problem.units)
    weight = np.random.default_rng(seed).integers(1, 4, count)
    compatible = nx.complement(clashing_offers(problem, ring))
    for item in compatible:
        compatible.nodes[item]["weight"] = int(weight[item // problem.arcs_per_row])
    offers = offers_to(demands, np.arange(count), Cycles.of([ring]))
    found, ceiling, _, items = pack(demands, offers, weight.astype(float), np.zeros(1), 10**6)
    assert found[0] == ceiling[0] == nx.max_weight_clique(compatible)[1]
    assert all(compatible.has_edge(*pair) for pair in combinations(items.tolist(), 2))
