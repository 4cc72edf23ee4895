"""The fast methods are held to the plain ones, which a reader can check against the letter."""

from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pulp
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab import Ae, Model, Ts, solve
from pcycle_lab.methods.er.plain import er_design, protected_by
from pcycle_lab.methods.ilp.plain import integer_program
from pcycle_lab.methods.preselection.plain import a_priori_efficiency, topological_score
from pcycle_lab.networks.bundled import bundled_network, fig1_working
from pcycle_lab.networks.random_network import random_network
from pcycle_lab.schemes.highs import highs_session
from pcycle_lab.schemes.pcycle.candidates import from_first_name
from tests.graphs import hops, loaded_graphs
from tests.problems import posed


def costs(network, by_km=False):
    """Each directed cycle with its hops, or its km."""
    ways = (way for nodes in nx.simple_cycles(network) for way in (nodes, nodes[::-1]))
    weight = (lambda hop: network.edges[hop]["length_km"]) if by_km else (lambda _: 1)
    return {from_first_name(way): int(sum(map(weight, hops(way)))) for way in ways}


def a_mesh(seed):
    network, rng = random_network(7, 11, seed).to_graph(), np.random.default_rng(seed)
    nx.set_edge_attributes(
        network, {e: int(rng.integers(1, 9)) for e in network.edges}, "length_km"
    )
    return network, {arc: int(rng.integers(4)) for arc in network.to_directed().edges}


def can_build(wanted, working, cost):
    """Whether some way to break the plain heuristic's ties gives exactly ``wanted``."""
    scripts, seen = [()], set()
    while scripts:
        script, taken = scripts.pop(), []

        def choose(tied, script=script, taken=taken):
            if len(taken) == len(script):
                longer = [(*script, cycle) for cycle in tied if taken.count(cycle) < wanted[cycle]]
                scripts.extend(one for one in longer if tuple(sorted(one)) not in seen)
                seen.update(tuple(sorted(one)) for one in longer)
                raise LookupError
            taken.append(script[len(taken)])
            return taken[-1]

        try:
            if er_design(working, cost, choose) == wanted:
                return True
        except LookupError:
            continue
    return False


def test_plain_er_starts_fig_1_as_table_1_does():
    ring = tuple("123654")
    assert len(protected_by(ring, +Counter(fig1_working()))) == 8
    design = er_design(fig1_working(), costs(bundled_network("fig1").to_graph()))
    assert next(iter(design)) == ring and sum(len(c) * n for c, n in design.items()) == 12


@pytest.mark.parametrize(("seed", "by_km"), list(product(range(8), (False, True))))
def test_the_kernel_builds_only_what_plain_er_can(seed, by_km):
    network, working = a_mesh(seed)
    model = Model(cost="km" if by_km else "unit")
    design = solve(network, working=working, seed=seed, model=model).design
    built = Counter({cycle.nodes: cycle.copies for cycle in design.cycles})
    assert can_build(built, working, costs(network, by_km))
    assert not can_build(built + Counter([next(iter(built))]), working, costs(network, by_km))


@given(st.integers(0, 100), st.integers(1, 8))
def test_ts_and_ae_keep_the_cycles_of_highest_plain_score(seed, count):
    network, working = a_mesh(seed)
    problem, spans = posed(network, working), list(network.edges)
    for method, score in (
        (Ts(count), lambda cycle: topological_score(cycle, spans)),
        (Ae(count), lambda cycle: a_priori_efficiency(cycle, spans, len(cycle))),
    ):
        kept = method.preselect(problem, problem.candidates)
        scores = [score(problem.topology.nodes_along(kept[place])) for place in range(len(kept))]
        assert sorted(scores) == sorted(map(score, costs(network)))[-2 * count :]


@given(loaded_graphs(6))
def test_the_ilp_has_the_optimum_of_the_plain_program(case):
    network, working = case
    program = integer_program(working, costs(network))
    with highs_session():
        program.solve(pulp.HiGHS(msg=False))
    least = pulp.value(program.objective) or 0
    assert solve(network, working=working, method="ilp").cost == pytest.approx(least)
