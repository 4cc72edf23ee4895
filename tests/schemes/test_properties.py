"""Every scheme on small random networks, against brute force and against the others."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise

import networkx as nx
import pytest

from pcycle_lab import Model, load_design, save_design, solve, verify
from tests.graphs import both_ways
from tests.schemes.brute_force import Optimum, backups_of, failures_of, hitting

SPAN_SCHEMES = ("pcycle", "ring", "span")
PATH_SCHEMES = ("dedicated", "shared", "fipp")
SEEDS = range(24)


class Case:
    """A connected network that may have bridges, cut nodes, traps and spans of 0 km."""

    def __init__(self, seed):
        draw = random.Random(seed)
        names = "ABCDEFG"[: draw.randint(5, 7)]
        pairs = list(combinations(names, 2))
        edges = {(draw.choice(names[:i]), names[i]) for i in range(1, len(names))}
        edges = sorted(edges | set(draw.sample(pairs, draw.randint(3, 6))))
        self.graph = nx.Graph()
        for edge in edges:
            self.graph.add_edge(*edge, length_km=draw.choice([1, 1, 2, 3, 5, 8, 2.5, 0]))
        self.mode = draw.choice(["unidirectional", "bidirectional"])
        self.cost = draw.choice(["unit", "km"])
        self.demands = {pair: draw.randint(1, 3) for pair in draw.sample(pairs, 6)}
        if self.mode == "bidirectional":
            self.demands = both_ways(self.demands)
        else:
            self.demands |= {pair[::-1]: draw.randint(1, 3) for pair in draw.sample(pairs, 3)}
        self.limits = {
            "max_hops": draw.choice([None, None, 4, 5]),
            "max_length_km": draw.choice([None, None, 14, 18.5]),
        }
        self.failures = draw.choice(["spans", "nodes", [draw.sample(edges, 2) for _ in "ab"]])

    def solve(self, scheme, method="colgen", **changes):
        options = {"failures": self.failures if scheme in PATH_SCHEMES else "spans"}
        options |= self.limits | changes
        model = Model(mode=self.mode, cost=self.cost)
        return solve(
            self.graph, self.demands, method, scheme=scheme, routing="km", model=model, **options
        )

    def failure_sets(self, scheme):
        if scheme in SPAN_SCHEMES:
            return failures_of(self.graph)
        groups = self.failures if isinstance(self.failures, list) else ()
        return failures_of(self.graph, self.failures == "nodes", groups)

    def optimum(self, scheme):
        # Limits change no route, so a design without them shows the routes in any case.
        design = self.solve(scheme, None, max_hops=None, max_length_km=None).design
        demands = Counter({(w.source, w.target): w.units for w in design.protected_working()})
        if scheme in PATH_SCHEMES:
            demands = Counter()
            for lightpath in design.lightpaths:
                if lightpath.backup:
                    demands[lightpath.route] += lightpath.units
        judge = Optimum(self.graph, self.failure_sets(scheme), self.mode, self.cost, **self.limits)
        return judge.of(scheme, demands)


@pytest.mark.parametrize("scheme", SPAN_SCHEMES + PATH_SCHEMES)
@pytest.mark.parametrize("seed", SEEDS)
def test_bound_and_cost_enclose_the_optimum(seed, scheme, tmp_path):
    case = Case(seed)
    optimum = case.optimum(scheme)
    exact, heuristic = case.solve(scheme), case.solve(scheme, None)
    if optimum == math.inf:
        assert exact.status == heuristic.status == "infeasible"
        return
    assert exact.lower_bound - 1e-6 <= optimum <= exact.cost + 1e-6
    assert (heuristic.lower_bound or 0) - 1e-6 <= optimum <= heuristic.cost + 1e-6
    assert exact.status == "optimal" or scheme == "fipp"
    for result in (exact, heuristic):
        design = result.design
        spent = design.spare_km if case.cost == "km" else design.spare_units
        assert spent == pytest.approx(result.cost)
        save_design(design, tmp_path / "design.json")
        loaded = load_design(tmp_path / "design.json")
        assert replace(loaded, unprotected=design.unprotected) == design


@pytest.mark.parametrize("scheme", SPAN_SCHEMES + PATH_SCHEMES)
@pytest.mark.long
def test_designs_pass_the_outside_checker(scheme, outside_check):
    results = (Case(seed).solve(scheme, method) for seed in SEEDS for method in ("colgen", None))
    designs = [result.design for result in results if result.design]
    assert designs and not any(map(outside_check, designs))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_schemes_keep_their_order(seed):
    case = Case(seed)
    found = {
        scheme: case.solve(scheme, failures="spans", max_hops=None, max_length_km=None)
        for scheme in SPAN_SCHEMES + PATH_SCHEMES
    }

    def protected(scheme):
        design = found[scheme].design
        return design.working, design.unprotected_units, {p.route for p in design.lightpaths}

    pairs = [("span", "pcycle"), ("pcycle", "ring"), ("shared", "dedicated")]
    if protected("shared") == protected("fipp"):
        pairs.append(("shared", "fipp"))
    for cheaper, dearer in pairs:
        assert found[cheaper].status == "optimal"
        assert protected(cheaper) == protected(dearer)
        assert found[cheaper].cost <= found[dearer].cost + 1e-6


@pytest.mark.parametrize("scheme", PATH_SCHEMES)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_lightpath_moves_or_goes_without_only_if_it_has_no_backup(seed, scheme):
    case = Case(seed)
    graph, failures = case.graph, case.failure_sets(scheme)
    design = case.solve(scheme, None, max_hops=None, max_length_km=None).design
    carried, moved, unprotected = Counter(), 0, 0
    for lightpath in design.lightpaths:
        route = lightpath.route
        carried[route[0], route[-1]] += lightpath.units
        could = hitting(graph, failures, route) and backups_of(graph, failures, route, scheme)
        assert bool(could) == bool(lightpath.backup)
        first = first_route(case, route[0], route[-1])
        if route != first:
            assert could and not backups_of(graph, failures, first, scheme)
            moved += lightpath.units
        bridges = [arc for arc in pairwise(route) if not hitting(graph, failures, arc)]
        unprotected += lightpath.units * (len(bridges) if could else len(route) - 1)
    assert carried == case.demands
    assert (design.rerouted, design.unprotected_units) == (moved, unprotected)


def first_route(case, source, target):
    """What routing=km gives."""
    if case.mode == "bidirectional" and source > target:
        return first_route(case, target, source)[::-1]
    paths = map(tuple, nx.all_simple_paths(case.graph, source, target))
    return min(paths, key=lambda p: (nx.path_weight(case.graph, p, "length_km"), len(p), p))


@pytest.mark.parametrize("scheme", SPAN_SCHEMES + PATH_SCHEMES)
@pytest.mark.parametrize("seed", SEEDS[:6])
def test_restored_routes_equal_a_simulation_of_each_lightpath(seed, scheme):
    case = Case(seed)
    result = case.solve(scheme, None, max_hops=None, max_length_km=None)
    checked, restored = verify(result.design), []
    routes = Counter({first_route(case, *pair): n for pair, n in case.demands.items()})
    for failure in {failure.spans: failure for failure in checked.failures}.values():
        aftermath = checked.play(failure)
        assert not aftermath.short
        if scheme in PATH_SCHEMES:
            restored += [step.path for step in aftermath.restorations for _ in range(step.units)]
            continue
        waiting = {
            arc: [r for r in routes.elements() if arc in pairwise(r)] for arc in failure.arcs
        }
        for step in aftermath.restorations:
            for _ in range(step.units):
                route = waiting[step.arc].pop()
                cut = route.index(step.arc[0])
                restored.append(route[:cut] + step.path + route[cut + 2 :])
    hops = [len(path) - 1 for path in restored]
    km = [nx.path_weight(case.graph, path, "length_km") for path in restored]
    assert result.failures.mean_restored_hops == pytest.approx(mean(hops))
    assert result.failures.mean_restored_km == pytest.approx(mean(km))


def mean(values):
    return sum(values) / len(values) if values else None
