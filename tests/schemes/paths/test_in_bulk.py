"""What is done for all routes at once, against the same for one route at a time."""

from itertools import islice, permutations

import networkx as nx
import numpy as np
import pytest

from pcycle_lab import Model, Network, solve, verify
from pcycle_lab.model.design import units_along
from pcycle_lab.model.failures import FailureSet, RiskGroup
from pcycle_lab.model.topology import Topology
from pcycle_lab.model.walks import Walks
from pcycle_lab.report.drawing.protection import busiest_failures, restored_units
from pcycle_lab.schemes.checking.damage import Damage
from pcycle_lab.schemes.paths import detours, routes
from pcycle_lab.schemes.paths.risks import Risks
from tests.graphs import graph
from tests.problems import problem_in


def drawn(seed):
    """It may have bridges, cut nodes, several parts, and lengths that tie only on paper."""
    made, rng = nx.gnm_random_graph(12, 19, seed), np.random.default_rng(seed)
    for ends in made.edges:
        made.edges[ends]["length_km"] = float(rng.choice([0, 0.1, 0.2, 0.3, 1]))
    return made


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("cost", ["unit", "km"])
@pytest.mark.parametrize("limits", [{}, {"max_hops": 9}, {"max_length_km": 50}], ids=str)
def test_each_demand_gets_the_path_of_its_own_search(monkeypatch, seed, cost, limits):
    monkeypatch.setattr(detours, "_DEMANDS_PER_CALL", 16)
    monkeypatch.setattr(routes, "_ROUTES_AT_ONCE", 40)
    keys = {"scheme": "shared", "routing": "hops", "model": Model(cost=cost), **limits}
    problem = problem_in(drawn(seed), "uniform", failures="nodes" if seed % 2 else "spans", **keys)
    alone = [
        problem.finder.cheapest(*ends, problem.allowed(demand, problem.arc_cost))[1]
        for demand, ends in enumerate(problem.ends)
    ]
    assert problem.cheapest_paths() == alone and all(alone)


def test_a_cheapest_path_over_the_hop_limit_gives_way():
    keys = {"scheme": "shared", "routing": "hops", "model": Model(cost="km"), "max_hops": 2}
    problem = problem_in(graph("AB:1 AC:1 CD:1 DB:1 AE:5 EB:5"), {"AB": 1}, **keys)
    assert [problem.topology.route_of(path) for path in problem.cheapest_paths()] == [tuple("AEB")]


@pytest.mark.parametrize("seed", range(6))
def test_the_same_failures_hit_each_route(seed):
    network = Network.from_graph(drawn(seed))
    made, duct = network.to_graph(), RiskGroup("duct", network.arcs[:10:3])
    pairs = permutations(network.nodes, 2)
    ways = [tuple(w) for pair in pairs for w in islice(nx.all_simple_paths(made, *pair), 2)]
    failures = FailureSet(nodes=True, groups=(duct,))
    damage = Damage(network, failures.on(network))
    for hits in (
        damage.hitting_each(Walks.of(network, ways)),
        Risks(Topology(network), failures).hitting(ways),
    ):
        found = [set(np.flatnonzero(row).tolist()) for row in hits.toarray()]
        assert found == [damage.hitting(way) for way in ways]


@pytest.mark.parametrize("units", [3, 2**63])
def test_units_add_up_exactly(units):
    network, paths = Network.from_graph(graph("AB BC AC")), ["ABC", "", "CAB"]
    totals = Walks.of(network, paths).units_on_arcs([units, 5, 1])[0]
    found = {arc: total for arc, total in zip(network.arcs, totals, strict=True) if total}
    assert found == units_along(zip(paths, [units, 5, 1], strict=True))


@pytest.mark.parametrize(("seed", "failures"), [(0, "spans"), (1, "nodes"), (2, "nodes")])
def test_the_busiest_failures_are_those_of_playing_all(seed, failures):
    keys = {"scheme": "dedicated", "routing": "hops", "failures": failures}
    verification = verify(solve(drawn(seed), "uniform", **keys).design)
    played = filter(restored_units, map(verification.play, verification.failures))
    assert busiest_failures(verification, 6) == sorted(played, key=restored_units, reverse=True)[:6]
