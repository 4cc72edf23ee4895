"""The designs of first fit and of the pool. ``solve`` verifies each by playing every failure."""

from itertools import count

import numpy as np
import pytest

from pcycle_lab import Model, solve
from pcycle_lab.methods.fipp import strategy
from pcycle_lab.methods.fipp.best import BestCopies
from pcycle_lab.methods.fipp.catalogue import Catalogue
from pcycle_lab.methods.fipp.columns import Configurations
from pcycle_lab.methods.fipp.ears import with_ears
from pcycle_lab.model.method import StopSearch
from pcycle_lab.schemes.pcycle.cycles import Cycles
from tests.graphs import graph
from tests.methods.test_pretended_incumbent import a_mesh, some_demands
from tests.problems import problem_in

MODES = ["unidirectional", "bidirectional"]


def stop_at_look(monkeypatch, last):
    """Let the time run out at a given look at the clock."""
    looks = count(1)

    def check_time(_best):
        if next(looks) >= last:
            raise StopSearch

    monkeypatch.setattr(BestCopies, "check_time", check_time)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("last_look", [1, 12])
def test_cycles_with_more_places_than_a_word_has_bits(monkeypatch, mode, last_look):
    network, rng = a_mesh(0, nodes=150, chords=1)
    demands = some_demands(network, rng, 60)
    demands |= {pair[::-1]: units for pair, units in demands.items()}
    stop_at_look(monkeypatch, last_look)
    result = solve(network, demands, "colgen", scheme="fipp", routing="hops", model=Model(mode))
    assert result.status == "feasible" and result.hit_time_limit
    assert any(len(cycle.nodes) > 64 and cycle.protects[1:] for cycle in result.design.cycles)


def test_work_that_the_clock_cuts_short_still_improves_the_design(monkeypatch):
    costs = []
    for last_look in (1, 30, 100):  # At the start, in the pool's first rounds, and in its dive.
        stop_at_look(monkeypatch, last_look)
        result = solve("nsfnet", method="colgen", scheme="fipp")
        assert result.hit_time_limit and result.lower_bound is None
        costs.append(result.cost)
    assert max(costs[1:]) < 0.9 * costs[0]


@pytest.mark.parametrize("mode", MODES)
def test_without_a_list_the_pool_finds_the_cycles_of_a_good_design(monkeypatch, mode):
    keys = {"scheme": "fipp", "model": Model(mode), "max_hops": 10, "symmetric": True}
    bound = solve("nsfnet", "distributed", "colgen", gap=0.05, **keys).lower_bound
    for name, value in {"_MOST_PAIRS": 0, "_STAGES": 1, "_FRUITLESS_PARTS": 0}.items():
        monkeypatch.setattr(strategy, name, value)
    result = solve("nsfnet", "distributed", "colgen", **keys)
    assert result.lower_bound < bound <= result.cost < 1.1 * bound
    assert "shared backup paths" in result.message


def test_heavy_traffic_is_no_harder():
    demands = {("A", "C"): 300_001, ("B", "D"): 200_000, ("A", "B"): 1}
    result = solve(graph("AB BC CD AD AC"), demands, "colgen", scheme="fipp", routing="hops")
    assert result.status == "optimal"


def test_ears_give_other_cycles_within_the_limits():
    problem = problem_in("nsfnet", "uniform", scheme="fipp", max_hops=9)
    topology, start = problem.topology, Cycles.of(problem.first_cycles)
    changed = with_ears(problem, start, np.full(len(start), 3), np.random.default_rng(0))
    for cycle in map(changed.__getitem__, range(len(changed))):
        assert (topology.head[cycle] == np.roll(topology.tail[cycle], -1)).all()
        assert 3 <= len(set(topology.tail[cycle])) == len(cycle) <= 9
    assert sum(set(changed[i]) != set(start[i]) for i in range(len(start))) > len(start) / 2


def test_a_copy_that_holds_a_demand_both_ways_round_counts_twice():
    demands = {("A", "C"): 3, ("C", "A"): 3}
    keys = {"scheme": "fipp", "routing": "hops", "model": Model("bidirectional")}
    problem = problem_in(graph("AB BC CD AD AC"), demands, **keys)
    catalogue = Catalogue(problem)
    square = catalogue.cycles.take(np.array([catalogue.cycles.hops.argmax()]))
    design = Configurations(problem, square, Cycles.of([[0, 1]]), np.array([5.0]))
    assert design.without_surplus().copies.tolist() == [2]
