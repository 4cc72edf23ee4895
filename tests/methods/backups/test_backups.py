"""The steps of colgen for span, dedicated and shared. test_properties.py has it by brute force."""

import networkx as nx
import numpy as np
import pytest

from pcycle_lab import Outcome, solve
from pcycle_lab.methods.backups import strategy
from pcycle_lab.methods.backups.candidates import CheapPaths
from pcycle_lab.methods.backups.relaxation import arc_prices
from tests.graphs import graph, units

MESH = "AB:1 AC:2 AD:4 BC:1 BE:3 CD:1 CE:2 CF:5 DF:2 EF:1 BD:6"
DEMANDS = units("AF:3 BD:2 EA:1 CF:2 DB:3 FB:1 AC:5")


def problem_of(**keys):
    class Keeper:
        schemes, listing = frozenset({"shared"}), "never"

        def __call__(self, problem, _search):
            kept.append(problem)
            return Outcome()

    kept = []
    solve(graph(MESH), DEMANDS, Keeper(), scheme="shared", routing="km", **keys)
    return kept[0]


@pytest.mark.parametrize("limits", [{}, {"max_hops": 3}, {"max_hops": 4, "max_length_km": 9}])
def test_the_cheapest_path_and_those_near_it_equal_a_search_of_all(limits):
    problem, network = problem_of(**limits), graph(MESH)
    index = problem.topology.network.arc_index
    shape = problem.row_count, problem.failure_count
    prices = np.random.default_rng(0).integers(0, 3, shape).astype(float)
    for demand, route in enumerate(problem.routes):
        weight, price_of = arc_prices(problem, prices, demand), {}
        for nodes in nx.all_simple_paths(network, route[0], route[-1], limits.get("max_hops")):
            if nx.path_weight(network, nodes, "length_km") <= limits.get("max_length_km", np.inf):
                arcs = [index[arc] for arc in nx.utils.pairwise(nodes)]
                price_of[tuple(arcs)] = weight[arcs].sum()
        least = min(price_of.values())
        assert problem.finder.cheapest(*problem.ends[demand], weight)[0] == least
        near = {path for path, price in price_of.items() if price <= least + 4}
        candidates = CheapPaths(problem, prices, demand, margin=4)
        assert set(candidates.paths(at_most=100)) == near
        assert set(candidates.arcs) >= {arc for path in near for arc in path}


def test_a_program_too_large_to_solve_leaves_a_true_bound_and_says_so(monkeypatch):
    keys = {"method": "colgen", "scheme": "span", "routing": "hops"}
    complete, demands = graph("AB AC AD BC BD CD"), units("AB:1 CD:1 AC:1 BD:1 DA:1")
    exact = solve(complete, demands, **keys)
    monkeypatch.setattr(strategy, "_MOST_ENTRIES", 0)
    rough = solve(complete, demands, **keys)
    assert (exact.status, rough.status) == ("optimal", "feasible")
    assert rough.lower_bound <= exact.cost <= rough.cost and "too large" in rough.message


@pytest.mark.parametrize("scheme", ["span", "shared"])
def test_a_gap_is_proved_and_the_same_seed_gives_the_same_design(scheme):
    first, second = (solve("nsfnet", method="colgen", scheme=scheme, gap=0.01) for _ in range(2))
    assert first.gap <= 0.01 and not first.hit_time_limit and first.design == second.design
    assert first.cost <= solve("nsfnet", scheme=scheme).cost


@pytest.mark.parametrize("method", ["greedy", "colgen"])
def test_no_time_leaves_a_design_and_no_proof(method):
    result = solve("nsfnet", scheme="shared", method=method, time_limit_s=1e-9)
    assert (result.status, result.hit_time_limit) == ("feasible", True)
