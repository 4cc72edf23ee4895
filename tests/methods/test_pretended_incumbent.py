"""Each exact search, when its heuristics never get below the optimum plus one.

A bound that is too high hides behind a heuristic that finds the optimum first. Here the search
keeps no design that it is offered, so any bound above the true optimum shows.
"""

import math
from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from pcycle_lab import Model
from pcycle_lab.methods.backups import strategy as backups
from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.methods.colgen.generation import Generation
from pcycle_lab.methods.colgen.master import Master
from pcycle_lab.methods.colgen.pricing.labels import diagram_pricer
from pcycle_lab.methods.colgen.pricing.local_search import LocalSearch
from pcycle_lab.methods.colgen.steps import Steps
from pcycle_lab.methods.fipp import master as fipp_master
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.catalogue import Catalogue
from pcycle_lab.methods.fipp.totals import Totals
from pcycle_lab.methods.fipp.tree import TotalsTree
from pcycle_lab.methods.greedy.rerouting import BestBackups
from pcycle_lab.model.method import Search
from pcycle_lab.schemes.highs import highs_session
from tests.graphs import cycles_within, least_cost
from tests.problems import posed, problem_in
from tests.schemes.brute_force import Optimum, failures_of

IN_KM = Model(cost="km")


@pytest.fixture(autouse=True, scope="module")
def in_a_highs_session():
    with highs_session():
        yield


def a_search():
    return Search(np.random.default_rng(0), math.inf, solver="highs")


def a_mesh(seed, nodes, chords):
    """A ring with chords and whole lengths, and a source of further random numbers."""
    rng = np.random.default_rng(seed)
    network = nx.relabel_nodes(nx.cycle_graph(nodes), str)
    network.add_edges_from(
        rng.permutation(sorted(map(sorted, nx.non_edges(network))))[:chords].tolist()
    )
    for ends in network.edges:
        network.edges[ends]["length_km"] = int(rng.integers(1, 30))
    return network, rng


def some_demands(network, rng, count):
    pairs = rng.permutation(list(combinations(network, 2)))[:count].tolist()
    return {tuple(pair): int(rng.integers(1, 4)) for pair in pairs}


def brute_force(network, scheme, units_by_route):
    return round(
        Optimum(network, failures_of(network), "unidirectional", "km").of(scheme, units_by_route)
    )


def a_covering_problem(seed):
    network, rng = a_mesh(seed, nodes=7, chords=5)
    working = {arc: int(rng.integers(0, 4)) for arc in network.to_directed().edges}
    optimum = brute_force(network, "pcycle", {arc: n for arc, n in working.items() if n})
    return posed(network, working, model=IN_KM), optimum


@pytest.mark.parametrize("use_diagram", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_exact_pricing_from_a_poor_pool_of_cycles(monkeypatch, seed, use_diagram):
    problem, optimum = a_covering_problem(seed)
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: 0)
    search, master = a_search(), Master(Features(problem))
    master.add(problem.candidates.take(np.arange(2)))
    best = BestCover(problem, search)
    best.design, best.cost, best.offer = "pretended", optimum + 1, lambda *_: None
    idle_diver = SimpleNamespace(complete=lambda _: None, dive=lambda _: None)
    diagram = diagram_pricer(problem, math.inf) if use_diagram else None
    list(Generation(master, best, idle_diver, search, diagram).run())
    assert 0.7 * optimum < best.bound <= optimum


@pytest.mark.parametrize("pricing", ["list", "diagram", "cuts"])
@pytest.mark.parametrize("seed", range(8, 16))
def test_colgen_for_p_cycles(seed, pricing):
    problem, optimum = a_covering_problem(seed)
    if pricing != "list":
        problem = replace(problem, candidates=None)
    steps = Steps.over_candidates(problem, a_search(), pricing)
    steps.best.cost, steps.best.offer = optimum + 1, lambda *_: None
    for _ in range(25):
        steps.advance()
    assert 0.8 * optimum < steps.best.bound <= optimum


@pytest.mark.parametrize("within", [{"max_hops": 4}, {"max_hops": 5, "max_length_km": 85}])
@pytest.mark.parametrize("seed", range(6))
def test_the_diagram_under_limits(seed, within):
    network, rng = a_mesh(seed, nodes=7, chords=7)
    allowed = list(cycles_within(network, **within))
    covered = [ends for ends in network.edges if any(set(ends) <= set(c) for c in allowed)]
    working = {covered[place]: 2 for place in rng.permutation(len(covered))[:6]}
    optimum = least_cost(network, working, cost="km", **within)
    problem = replace(posed(network, working, model=IN_KM, **within), candidates=None)
    steps = Steps.over_candidates(problem, a_search(), "diagram")
    steps.best.cost, steps.best.offer = optimum + 1, lambda *_: None
    for _ in range(25):
        steps.advance()
    assert 0.9 * optimum < steps.best.bound <= optimum


@pytest.mark.parametrize("scheme", ["span", "shared"])
@pytest.mark.parametrize("seed", range(10))
def test_colgen_for_a_pool_of_spare_units(seed, scheme):
    network, rng = a_mesh(seed, nodes=6, chords=5)
    demands = some_demands(network, rng, 8)
    problem = problem_in(network, demands, scheme=scheme, routing="hops", model=IN_KM)
    optimum = brute_force(network, "shared", dict(zip(problem.routes, problem.units, strict=True)))
    best = BestBackups(problem, a_search())
    best.design, best.cost, best.offer = [], optimum + 1, lambda *_: None
    with best.until_stopped():
        backups._search(best)
    assert best.bound == optimum


@pytest.mark.parametrize("effort", [1, 100], ids=["unfinished", "finished"])
@pytest.mark.parametrize("seed", range(6))
def test_colgen_for_fipp(monkeypatch, seed, effort):
    network, rng = a_mesh(seed, nodes=6, chords=3)
    demands = some_demands(network, rng, 12)
    problem = problem_in(network, demands, scheme="fipp", routing="hops", model=IN_KM)
    optimum = brute_force(network, "fipp", dict(zip(problem.routes, problem.units, strict=True)))
    monkeypatch.setattr(fipp_master, "_QUICK_EFFORT", effort)
    catalogue, best = Catalogue(problem), BestCopies(problem, a_search())
    first = catalogue.copies(best.design)
    best.cost, best.offer = optimum + 1, lambda *_: None
    tree = TotalsTree(
        best,
        fipp_master.PackingMaster(catalogue, problem.units, first, math.inf),
        Totals(catalogue),
    )
    with best.until_stopped():
        for _ in range(15):
            if tree.is_open:
                tree.step()
    assert 0.8 * optimum < best.bound <= optimum
