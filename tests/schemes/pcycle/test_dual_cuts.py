from collections import Counter, defaultdict
from itertools import combinations, pairwise, product

import pytest
from hypothesis import given

from pcycle_lab import solve, verify
from tests.graphs import graph, loaded_graphs, units


def test_a_triangle_on_paper():
    # B→A goes B→C→A. Either other span cuts that path, and the third pair affects nothing.
    failures = solve(graph("AB:1 BC:2 AC:4"), working=units("BA:2")).failures
    assert (failures.mean_path_hops, failures.max_path_hops) == (2, 2)
    assert (failures.mean_path_km, failures.max_path_km) == (6, 6)
    assert (failures.dual_restorability, failures.worst_dual_restorability) == (0, 0)


def test_a_square_with_a_chord_on_paper():
    # A→C uses one side of the square or its triangle: two of the four other spans break it.
    failures = solve(graph("AB BC CD AD AC"), working=units("AC:1")).failures
    assert failures.dual_restorability == 0.5
    assert failures.mean_path_km is None


def most_restored(steps, cut):
    """By trying every number of units on each protection path that survives."""
    by_ring = defaultdict(list)
    for step in steps:
        if not cut & {frozenset(hop) for hop in pairwise(step.path)}:
            by_ring[step.ring].append(step)
    total = 0
    for ring, sharing in by_ring.items():
        best = 0
        for amounts in product(*(range(step.units + 1) for step in sharing)):
            load = Counter()
            for step, amount in zip(sharing, amounts, strict=True):
                load.update(dict.fromkeys(pairwise(step.path), amount))
            best = max(best, sum(amounts) * (max(load.values()) <= ring.copies))
        total += best
    return total


@given(loaded_graphs(6, 3))
def test_dual_restorability_equals_a_simulation_of_every_pair(case):
    result = solve(case[0], working=case[1])
    plan, network = verify(result.design).restorations, result.design.network
    spans = [frozenset(span.ends) for span in network.spans if span not in network.bridges]
    pairs = []
    for cut in map(set, combinations(spans, 2)):
        if steps := [step for step in plan if frozenset(step.arc) in cut]:
            pairs.append((most_restored(steps, cut), sum(step.units for step in steps)))
    overall = sum(r for r, _ in pairs) / sum(a for _, a in pairs) if pairs else None
    assert result.failures.dual_restorability == pytest.approx(overall)
    worst = min((restored / affected for restored, affected in pairs), default=None)
    assert result.failures.worst_dual_restorability == pytest.approx(worst)
