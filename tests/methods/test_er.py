from collections import Counter
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcycle_lab import Er, InputError, Model, solve
from pcycle_lab.networks.bundled import fig1_working
from tests.graphs import cycles_within, graph, hops, loaded_graphs, protects, units


def test_fig1_starts_with_the_ring_clockwise():
    design = solve("fig1", working=fig1_working()).design
    assert tuple("123654") in [cycle.nodes for cycle in design.cycles]


def could_be_greedy(network, working, design, cost, weighted, disjoint):
    """The textbook heuristic, in exact fractions: whether some order of the design's copies takes
    a cycle of highest ratio each time."""
    both = design.mode == "bidirectional"
    rings = [tuple(way) for nodes in cycles_within(network) for way in (nodes, nodes[::-1])]
    arcs = [arc for arc in working if any(protects(ring, arc) for ring in rings)]

    def after(ring, need):
        ways = (ring, ring[::-1]) if both else (ring,)
        given = (sum(protects(way, arc) for way in ways) for arc in arcs)
        return tuple(max(0, left - more) for left, more in zip(need, given, strict=True))

    def ratio(ring, need):
        size = sum(network.edges[hop]["length_km"] if cost == "km" else 1 for hop in hops(ring))
        lefts = zip(need, after(ring, need), strict=True)
        score = sum((left - rest) * (left if weighted else 1) for left, rest in lefts)
        return Fraction(score) / Fraction(size or 1e-9)

    def is_best(ring, need):
        return ratio(ring, need) == max(ratio(other, need) for other in rings)

    @cache
    def completes(need, copies, start=None, used=frozenset()):
        """A disjoint step may go on with the cycles that tied at its start."""
        if not any(need):
            return not any(copies)
        for i, cycle in enumerate(design.cycles):
            ring, spans = cycle.nodes, frozenset(map(frozenset, hops(cycle.nodes)))
            rest = after(ring, need), (*copies[:i], copies[i] - 1, *copies[i + 1 :])
            if not copies[i] or rest[0] == need:
                continue
            if is_best(ring, need) and completes(*rest, *((need, spans) if disjoint else ())):
                return True
            joins = start and is_best(ring, start) and not spans & used
            if joins and completes(*rest, start, used | spans):
                return True
        return False

    return completes(tuple(working[arc] for arc in arcs), tuple(c.copies for c in design.cycles))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("mode", ["unidirectional", "bidirectional"])
@given(st.data(), st.sampled_from(["unit", "km"]), st.booleans())
def test_every_step_takes_a_cycle_of_highest_ratio(mode, weighted, data, cost, disjoint):
    network, working = data.draw(loaded_graphs(5, 3, symmetric=mode == "bidirectional"))
    design = solve(
        network, working=working, method=Er(disjoint, weighted), model=Model(mode, cost)
    ).design
    assert could_be_greedy(network, working, design, cost, weighted, disjoint)


def test_ties_are_seeded_and_even():
    diamond, working = graph("AB BC AC AD CD"), units("AC:1")
    picks = [solve(diamond, working=working, seed=seed).design.cycles[0] for seed in range(60)]
    assert min(Counter(picks).values()) > 15 and len(set(picks)) == 2
    assert picks[7] == solve(diamond, working=working, seed=7).design.cycles[0]


@pytest.mark.parametrize("weighted", [False, True])
def test_a_billion_units_are_not_taken_one_by_one(weighted):
    working = units(f"AC:{10**9} BA:{10**9}")
    result = solve(graph("AB BC AC AD CD"), working=working, method=Er(weighted=weighted))
    assert result.spare_units == 3 * 10**9


def test_networks_of_more_than_one_word_of_arcs():
    er, optimum = (solve("usa28", "centralized", method).cost for method in ("er", "colgen"))
    assert optimum < er < 1.25 * optimum
    assert optimum <= solve("usa28", "centralized", Er(weighted=True)).cost < 1.25 * optimum


def test_fipp_has_no_weighted_score():
    with pytest.raises(InputError, match="weighted has no meaning for scheme=fipp"):
        solve("fig1", method=Er(weighted=True), scheme="fipp")
