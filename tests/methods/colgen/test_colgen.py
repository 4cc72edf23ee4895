import math
import time

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pcycle_lab import Colgen, Model, Network, solve
from pcycle_lab.methods.colgen.features import Features, Prices
from pcycle_lab.methods.colgen.pricing import labels
from pcycle_lab.methods.colgen.pricing.diagram import build_diagram
from pcycle_lab.methods.colgen.pricing.labels import diagram_pricer
from pcycle_lab.methods.colgen.pricing.listed import Listed
from pcycle_lab.methods.colgen.pricing.local_search import LocalSearch
from pcycle_lab.methods.colgen.pricing.subtours import SubtourPricer
from pcycle_lab.model.design import Limits
from pcycle_lab.model.topology import Topology
from pcycle_lab.networks.random_network import random_network
from tests.graphs import graph, graphs, limits, loaded_graphs, units
from tests.problems import posed

NEVER = time.perf_counter() + 1e6
models = st.builds(
    Model,
    st.sampled_from(["unidirectional", "bidirectional"]),
    st.sampled_from(["unit", "km"]),
    capacity=st.sampled_from(["report", "enforce"]),
)


@pytest.mark.parametrize("pricing", ["auto", "diagram", "cuts"])
@given(st.data(), models, limits)
def test_bound_is_at_most_the_optimum_is_at_most_cost(pricing, data, model, within):
    network, working = data.draw(loaded_graphs(6, symmetric=model.bidirectional))
    run = {"working": working, "model": model, "wavelengths": 10, **within}
    exact = solve(network, method="ilp", **run)
    # Without a list or a diagram nothing closes the last gap, so the search runs to its limit.
    limit_s = 0.4 if pricing == "cuts" else 60
    result = solve(network, method=Colgen(pricing), time_limit_s=limit_s, **run)
    if pricing != "cuts" or not result.hit_time_limit:
        assert (result.status, result.cost) == (exact.status, pytest.approx(exact.cost))
    elif exact.design:
        assert result.lower_bound <= exact.cost <= (result.cost if result.design else math.inf)
    if pricing != "auto":
        assert result.candidates is None


def priced_at_random(network, within, seed):
    problem = posed(network, {}, **within)
    topology, cycles = problem.topology, problem.candidates
    rng = np.random.default_rng(seed)
    prices = Prices(
        rng.uniform(0, 2, topology.arc_count), rng.uniform(0, 1.5, topology.span_count), 0
    )
    return problem, prices, Listed(problem, cycles).reduced_costs(prices)


with_a_cycle = graphs(8).filter(nx.cycle_basis)


@given(with_a_cycle, limits, st.integers(0, 9))
def test_the_diagram_holds_exactly_the_listed_cycles(network, within, seed):
    problem, prices, reduced = priced_at_random(network, within, seed)
    require_the_listed_cycles(problem, prices, reduced)


@pytest.mark.parametrize(
    "within",
    [
        {"max_hops": 7},
        {"max_hops": 11},
        {"max_length_km": 30},
        {"max_hops": 9, "max_length_km": 40},
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_limit_shrinks_the_diagram_and_loses_no_cycle(within, seed):
    network, rng = random_network(20, 38, seed, "even").to_graph(), np.random.default_rng(seed)
    for span in network.edges:
        network.edges[span]["length_km"] = int(rng.integers(0, 12))
    problem, prices, reduced = priced_at_random(network, within, seed)
    require_the_listed_cycles(problem, prices, reduced)
    limited, whole = (
        sum(len(layer.covered) for layer in build_diagram(problem.topology, limit, NEVER))
        for limit in (problem.limits, Limits())
    )
    assert limited < whole


def test_under_a_limit_a_wide_network_has_a_diagram():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(14, 14))
    assert build_diagram(Topology(Network.from_graph(grid)), Limits(), NEVER) is None
    problem, prices, reduced = priced_at_random(nx.relabel_nodes(grid, str), {"max_hops": 6}, 0)
    require_the_listed_cycles(problem, prices, reduced)


def require_the_listed_cycles(problem, prices, reduced):
    if (pricer := diagram_pricer(problem, NEVER)) is None:
        assert not len(reduced)
        return
    for allowance in (0.5, 1e9):
        found = Listed(problem, pricer.within(prices, allowance, 10**5)).reduced_costs(prices)
        assert np.sort(found[::2]) == pytest.approx(np.sort(reduced[reduced <= allowance]))
    assert pricer.price_thoroughly(prices).lowest == pytest.approx(reduced.min(initial=0))


@given(with_a_cycle, st.integers(0, 9))
def test_a_beam_that_overflows_still_gives_a_true_bound(network, seed):
    problem, prices, reduced = priced_at_random(network, {"max_hops": 4, "max_length_km": 12}, seed)
    assume(len(reduced))
    pricer = diagram_pricer(problem, NEVER)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(labels, "_NARROW_BEAM", 1)
        assert pricer.price(prices).lowest <= reduced.min(initial=0) + 1e-9
    assert pricer.within(prices, 1e9, 1) is None


@settings(max_examples=25)
@given(with_a_cycle, limits, st.integers(0, 9))
def test_cuts_bound_every_cycle_and_find_one_that_prices_out(network, within, seed):
    problem, prices, reduced = priced_at_random(network, within, seed)
    pricer, lowest = SubtourPricer(Features(problem), NEVER), reduced.min(initial=0)
    assert pricer.price(prices).lowest <= lowest
    thorough = pricer.price_thoroughly(prices)
    assert thorough.lowest <= lowest and bool(len(thorough.cycles)) == (lowest < -1e-6)


@pytest.mark.parametrize("pricing", ["diagram", "cuts"])
def test_a_stalled_local_search_proves_nothing(monkeypatch, pricing):
    monkeypatch.setattr(LocalSearch, "improve", lambda *_: 0)
    result = solve("nsfnet", "centralized", Colgen(pricing), gap=0.02)
    assert result.lower_bound <= solve("nsfnet", "centralized", "ilp").cost <= result.cost
    assert result.gap <= 0.02


@pytest.mark.parametrize("seed", range(3))
def test_never_worse_than_er_even_without_time(seed):
    result = solve("cost239", method="colgen", seed=seed, time_limit_s=1e-6)
    assert result.cost <= solve("cost239", method="er", seed=seed).cost
    assert (result.status, result.hit_time_limit) == ("feasible", True)
    assert 0 < result.lower_bound < result.cost


def test_without_a_list_or_time_there_is_still_a_design():
    result = solve("usa28", method=Colgen("diagram"), time_limit_s=1e-6)
    assert (result.status, result.hit_time_limit) == ("feasible", True)


def test_it_goes_on_without_a_list_when_there_are_too_many_cycles():
    unlisted = solve("usa28", "centralized", "colgen", max_cycles=100)
    assert (unlisted.candidates, unlisted.status) == (None, "optimal")
    assert unlisted.cost == solve("usa28", "centralized", "colgen").cost


def test_a_network_too_wide_for_the_diagram_gets_a_design_and_a_bound():
    wide = nx.complete_graph(15)
    assert build_diagram(Topology(Network.from_graph(wide)), Limits(), NEVER) is None
    result = solve(wide, "centralized", "colgen", max_cycles=100, gap=0.2)
    assert result.gap <= 0.2 and not result.hit_time_limit


@pytest.mark.parametrize("pricing", ["diagram", "cuts"])
def test_it_proves_what_only_both_limits_together_rule_out(pricing):
    network = graph("AB:1 AC:9 BC:9 AD:1 DE:1 BE:1")
    run = {"working": units("AB:1"), "max_hops": 3, "max_length_km": 10}
    assert solve(network, method=Colgen(pricing), **run).status == "infeasible"


def test_fractional_costs_are_not_rounded_up():
    network = graph("AB:0.25 BC:0.25 AC:0.25")
    result = solve(network, working=units("AB:1"), method="colgen", model=Model(cost="km"))
    assert result.cost == result.lower_bound == 0.75


def test_the_same_seed_gives_the_same_design():
    first, second = (solve("eon", "centralized", Colgen("diagram"), seed=2) for _ in range(2))
    assert first.design == second.design
