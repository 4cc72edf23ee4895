"""FIPP's methods against brute force, which works on sets of arcs and shares no code with them."""

import math
from functools import cache
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import Colgen, Model, Outcome, solve
from pcycle_lab.methods.fipp import catalogue, strategy
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.master import PackingMaster
from pcycle_lab.methods.fipp.packing import _search
from pcycle_lab.methods.fipp.plunge import plunge
from pcycle_lab.methods.fipp.totals import Totals
from pcycle_lab.model.method import Search
from pcycle_lab.schemes.highs import highs_session
from tests.graphs import graph


class Keeper:
    """A method that only keeps its problem."""

    schemes, listing, problem = frozenset({"fipp"}), "never", None

    def __call__(self, problem, _search):
        self.problem = problem
        return Outcome()


def stretch(nodes, source, target):
    turned = nodes[nodes.index(source) :] + nodes[: nodes.index(source)]
    return set(pairwise(turned[: turned.index(target) + 1]))


def configurations(problem):
    """The cost and the demands of every way to use one copy of every allowed cycle."""
    network, limits, both_ways = problem.topology.network, problem.limits, problem.arcs_per_row == 2
    index = network.arc_index
    for nodes in nx.simple_cycles(nx.DiGraph(list(index)), limits.max_hops):
        arcs = [index[arc] for arc in pairwise([*nodes, nodes[0]])]
        if len(nodes) < 3 or problem.topology.km[arcs].sum() > (limits.max_length_km or math.inf):
            continue
        offers = []
        for demand, route in enumerate(problem.routes):
            for ring in (nodes, nodes[::-1]) if both_ways else (nodes,):
                if route[0] in ring and route[-1] in ring:
                    spans = {index[arc] // 2 for arc in stretch(ring, route[0], route[-1])}
                    if not problem.banned[demand, list(spans)].any():
                        offers.append((demand, spans, set(problem.hits[demand].tolist())))
        for size in range(1, len(offers) + 1):
            for taken in combinations(offers, size):
                if not any(a[1] & b[1] and a[2] & b[2] for a, b in combinations(taken, 2)):
                    yield problem.arc_cost[arcs].sum(), tuple(demand for demand, *_ in taken)


def optimum(problem):
    cheapest = {}
    for cost, demands in configurations(problem):
        cheapest[demands] = min(cost, cheapest.get(demands, math.inf))

    @cache
    def least(need):
        if not any(need):
            return 0.0
        first = next(demand for demand, units in enumerate(need) if units)
        return min(
            cost + least(tuple(max(0, n - demands.count(k)) for k, n in enumerate(need)))
            for demands, cost in cheapest.items()
            if first in demands
        )

    return least(tuple(problem.units.tolist()))


@st.composite
def runs(draw):
    network = nx.relabel_nodes(nx.cycle_graph(draw(st.integers(4, 6))), str)
    pairs = list(combinations(network, 2))
    network.add_edges_from(draw(st.lists(st.sampled_from(pairs), min_size=1, max_size=4)))
    for ends in network.edges:
        network.edges[ends]["length_km"] = draw(st.sampled_from([1, 2, 3.5, 7]))
    if draw(st.booleans()):  # A second block, behind a cut node.
        nx.add_cycle(network, ["0", "x", "y"], length_km=2)
        pairs += [("1", "x"), ("0", "x"), ("x", "y")]
    mode = draw(st.sampled_from(["unidirectional", "bidirectional"]))
    demands = draw(
        st.dictionaries(st.sampled_from(pairs), st.integers(1, 3), min_size=3, max_size=5)
    )
    if mode == "bidirectional":
        demands |= {pair[::-1]: units for pair, units in demands.items()}
    group = draw(
        st.lists(st.sampled_from(list(network.edges)), min_size=2, max_size=2, unique=True)
    )
    keys = {
        "model": Model(mode, draw(st.sampled_from(["unit", "km"]))),
        "failures": draw(st.sampled_from(["spans", "nodes", [group]])),
        **draw(st.sampled_from([{}, {}, {"max_hops": 5}, {"max_length_km": 17}])),
    }
    return network, demands, keys | {"scheme": "fipp", "routing": "km"}


@given(runs())
def test_the_bound_and_the_costs_enclose_the_optimum(run):
    network, demands, keys = run
    solve(network, demands, keeper := Keeper(), **keys)
    if keeper.problem is None:  # There is nothing to protect, or no cycle within the limits.
        return
    least = optimum(keeper.problem)
    result = solve(network, demands, "colgen", **keys)
    assert result.lower_bound <= least + 1e-9 and result.cost == pytest.approx(least)
    assert least - 1e-9 <= solve(network, demands, "er", **keys).cost


@settings(max_examples=8)
@given(runs())
def test_without_a_list_the_bound_still_holds(run):
    network, demands, keys = run
    solve(network, demands, keeper := Keeper(), **keys)
    if keeper.problem is None:
        return
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(strategy, "_MOST_PAIRS", 0)
        patch.setattr(strategy, "_STAGES", 1)
        patch.setattr(strategy, "_FRUITLESS_PARTS", 1)
        result = solve(network, demands, "colgen", **keys)
    assert 0 < result.lower_bound <= optimum(keeper.problem) + 1e-9 <= result.cost + 2e-9
    assert result.status == "optimal" or "shared backup paths" in result.message


@pytest.mark.parametrize("effort", [1, 4, 10**6])
@pytest.mark.parametrize("offers", [9, 70])
def test_a_packings_ceiling_holds_however_early_its_search_stops(offers, effort):
    for seed in range(5):
        clashing = nx.gnp_random_graph(offers, 0.3 if offers < 10 else 0.7, seed)
        weight = np.random.default_rng(seed).integers(1, 20, offers)
        compatible = nx.complement(clashing)
        nx.set_node_attributes(compatible, dict(enumerate(weight.tolist())), "weight")
        heaviest = nx.max_weight_clique(compatible)[1]
        table = np.pad(nx.to_numpy_array(clashing, dtype=bool), ((0, 0), (0, -offers % 64)))
        bits = np.packbits(table, axis=1, bitorder="little").view(np.int64)
        taken, ceiling = _search(bits, weight.astype(float), 0.0, effort)
        assert not clashing.subgraph(taken.tolist()).edges
        assert weight[taken].sum() <= heaviest <= ceiling
        assert effort < 10**6 or weight[taken].sum() == ceiling


def test_lightpaths_that_no_failure_hits_together_share_a_copy():
    square = graph("AB BC CD AD")
    for method in ("er", "colgen"):
        assert solve(square, {("A", "B"): 2, ("C", "D"): 2}, method, scheme="fipp").cost == 8
        assert solve(square, {("A", "B"): 2, ("B", "A"): 1}, method, scheme="fipp").cost == 12


def test_a_time_limit_leaves_a_design_and_no_proof():
    result = solve("nsfnet", scheme="fipp", method="colgen", time_limit_s=1e-9)
    assert (result.status, result.hit_time_limit, result.lower_bound) == ("feasible", True, None)


def test_a_plunge_alone_brings_the_first_design_near_the_bound():
    solve("nsfnet", "uniform", keeper := Keeper(), scheme="fipp")
    cycles, need = catalogue.Catalogue(keeper.problem), keeper.problem.units
    search = Search(np.random.default_rng(0), math.inf, 0.0, "highs")
    best = BestCopies(keeper.problem, search)
    with highs_session():
        master = PackingMaster(cycles, need, cycles.copies(best.design), math.inf)
        root = master.solve(lambda cost, bound: bound >= 0.99 * cost)
        assert best.cost > 1.1 * root.bound
        plunge(best, cycles, Totals(cycles), root, master.shortlist)
    assert root.bound <= best.cost <= 1.1 * root.bound and not best.design.unprotected().any()


def test_a_gap_is_proved_and_the_same_seed_gives_the_same_design():
    first, second = (
        solve("nsfnet", "centralized", Colgen(), scheme="fipp", gap=0.05) for _ in range(2)
    )
    assert first.gap <= 0.05 and not first.hit_time_limit and first.design == second.design


@pytest.mark.long
def test_a_few_cycles_that_are_hard_to_pack_do_not_hold_the_bound_down():
    result = solve("bellcore", method="colgen", scheme="fipp", seed=2, gap=0.01, time_limit_s=120)
    assert not result.hit_time_limit
    assert 0.99 * 1217 <= result.lower_bound <= 1217 <= result.cost


@pytest.mark.long
def test_a_thousand_routes_get_a_bound_far_above_that_of_shared_backups():
    result = solve("sndlib/nobel-eu", method="colgen", scheme="fipp", gap=0.05, time_limit_s=600)
    assert result.gap <= 0.05 and not result.hit_time_limit
    assert 1.05 * 8987 < result.lower_bound <= 10162  # The optimum of shared, and a known design.
