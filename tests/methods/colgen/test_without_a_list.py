"""The compact bound and the population, each against exhaustive search."""

import time

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcycle_lab import Colgen, Model, Network, solve
from pcycle_lab.methods.colgen.best import BestCover
from pcycle_lab.methods.colgen.compact import program
from pcycle_lab.methods.colgen.compact.program import CompactProgram, Requirement
from pcycle_lab.methods.colgen.compact.regions import covering_regions
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.methods.colgen.population.bench import Bench
from pcycle_lab.methods.colgen.population.evolution import Evolution
from pcycle_lab.methods.colgen.population.moves import anneal
from pcycle_lab.methods.colgen.population.successors import as_cycles, as_successors
from pcycle_lab.methods.colgen.pricing.subtours import violated_subtour_rows
from pcycle_lab.model.method import Search
from pcycle_lab.networks.random_network import random_network
from pcycle_lab.schemes.highs import highs_session
from tests.graphs import graphs, limits, loaded_graphs
from tests.problems import posed

NEVER = time.perf_counter() + 1e6
modes = st.sampled_from(["unidirectional", "bidirectional"])
costs = st.sampled_from(["unit", "km"])


@pytest.fixture(autouse=True, scope="module")
def in_a_highs_session():
    with highs_session():
        yield


def a_search(seed=0):
    return Search(np.random.default_rng(seed), NEVER)


def meshed(nodes, spans, seed):
    return nx.Graph([span.ends for span in random_network(nodes, spans, seed, "even").spans])


@pytest.mark.parametrize("size", [3, 6, 9, 12])
@pytest.mark.parametrize("seed", range(3))
def test_no_row_of_a_region_or_a_subtour_cuts_off_a_cycle(size, seed):
    problem = posed(meshed(12, 21, seed), {})
    features, rng = Features(problem), np.random.default_rng(seed)
    every_cycle, found = features.of(problem.columns), 0
    for region in covering_regions(problem.topology, size, seed, NEVER):
        # A sum of cycles gives no row. Claiming more cover than it has should.
        totals = every_cycle[rng.integers(len(every_cycle), size=3)].mean(axis=0)
        assert region.violated_row(totals) is None
        assert violated_subtour_rows(features, totals) == []
        totals[problem.topology.arc_count : -1] += rng.uniform(0.5, 1, problem.topology.span_count)
        for row in (region.violated_row(totals), *violated_subtour_rows(features, totals / 2)):
            if row is not None:
                found += 1
                assert (row @ totals < 0).all() and (row @ every_cycle.T >= 0).all()
    assert found


@settings(max_examples=30)
@given(st.data(), modes, costs, st.sampled_from(["pcycle", "ring"]))
def test_the_compact_bound_is_at_most_the_optimum(data, mode, cost, scheme):
    network, working = data.draw(loaded_graphs(7, symmetric=mode == "bidirectional"))
    run = {"model": Model(mode, cost), "scheme": scheme}
    features = Features(posed(network, working, **run))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(program, "REGION_SIZES", (3, 5, 7))
        compact = CompactProgram(features, Requirement.of(features), NEVER)
        for stage in range(3):
            list(compact.tighten(stage))
    best = solve(network, working=working, method="ilp", solver="highs", **run)
    assert best.status == "optimal" and compact.bound <= best.cost + 1e-9


def test_the_compact_bound_is_near_the_optimum():
    network = meshed(14, 24, 0)
    working = dict(zip(network.to_directed().edges, range(20, 999), strict=False))
    features = Features(posed(network, working))
    compact = CompactProgram(features, Requirement.of(features), NEVER)
    first, *_, last = [bound for stage in range(2) for bound in compact.tighten(stage)]
    optimum = solve(network, working=working, method="colgen").cost
    assert first <= last <= optimum < 1.01 * last


@given(graphs(8).filter(nx.cycle_basis), limits, st.integers(0, 9))
def test_annealing_keeps_to_allowed_cycles_and_knows_their_values(network, within, seed):
    problem, rng = posed(network, {}, **within), np.random.default_rng(seed)
    topology, features = problem.topology, Features(problem)
    tolls, prizes = rng.uniform(0, 2, topology.arc_count), rng.uniform(0, 1.5, topology.span_count)
    cycles = as_successors(topology, problem.candidates)[:10].copy()
    bench = Bench.of(problem, rng)
    bench.toll[:-1], bench.prize[:] = tolls, prizes
    values = anneal(bench, cycles, np.array([1.0, 0.0]))
    allowed = {row.tobytes() for row in features.of(problem.columns)}
    reached = features.of(as_cycles(topology, cycles))
    assert all(row.tobytes() in allowed for row in reached)
    assert values == pytest.approx(reached @ np.concatenate([tolls, -prizes, [0]]))


@pytest.mark.parametrize("scheme", ["pcycle", "ring"])
@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
@pytest.mark.parametrize("most_units", [8, 3000])  # The second is searched in bundles.
def test_the_population_alone_comes_near_the_optimum(scheme, mode, most_units):
    network, rng = meshed(12, 21, 1), np.random.default_rng(0)
    working = {span: int(rng.integers(most_units // 2, most_units)) for span in network.edges}
    working |= {arc[::-1]: units for arc, units in working.items()}
    run = {"model": Model(mode), "scheme": scheme, "wavelengths": 10_000}
    problem, search = posed(network, working, **run), a_search()
    best = BestCover(problem, search)
    Evolution(problem, best, search).advance(2000)
    exact = solve(network, working=working, method="colgen", gap=0.001, **run)
    assert exact.lower_bound <= best.cost <= 1.05 * exact.cost


WITHOUT_CONVERSION = {"model": Model(conversion="none"), "wavelengths": 8}


@pytest.mark.parametrize("pricing", ["list", "diagram"])
def test_wavelengths_solved_together_reach_the_sum_of_their_optima(pricing):
    exact = solve("nsfnet", "centralized", "ilp", **WITHOUT_CONVERSION)
    together = solve("nsfnet", "centralized", Colgen(pricing), **WITHOUT_CONVERSION)
    assert (together.status, together.cost) == ("optimal", exact.cost)
    rough = solve("nsfnet", "centralized", Colgen(pricing), gap=0.2, **WITHOUT_CONVERSION)
    assert 0.8 * rough.cost <= rough.lower_bound <= exact.cost and not rough.hit_time_limit


def test_a_subclass_is_still_called_for_each_wavelength():
    calls = []

    class Counting(Colgen):
        def __call__(self, problem, search):
            calls.append(problem)
            return super().__call__(problem, search)

    result = solve("fig1", "distributed", Counting(), **WITHOUT_CONVERSION)
    assert len(calls) == len({entry.wavelength for entry in result.design.working}) > 1


def test_joint_needs_no_list():
    network = Network.from_graph(meshed(10, 17, 0))
    listed = solve(network, "centralized", "joint")
    unlisted = solve(network, "centralized", "joint", max_cycles=5, gap=0.05)
    assert (listed.status, unlisted.candidates, unlisted.hit_time_limit) == ("optimal", None, False)
    assert 0.95 * unlisted.cost <= unlisted.lower_bound <= listed.cost <= unlisted.cost
