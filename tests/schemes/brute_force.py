"""The optimum of each scheme from its definition, over every path, cycle and set of lightpaths.

It shares no code with the package. It takes only the routes, and the failures, from a design.
"""

import math
from collections import Counter, defaultdict
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint, milp


def spans_of(path):
    return {frozenset(arc) for arc in pairwise(path)}


def failures_of(graph, nodes=False, groups=()):
    """Each failure as the set of spans that it takes down."""
    sets = [[edge] for edge in graph.edges] + list(groups)
    if nodes:
        sets += [graph.edges(node) for node in graph]
    return {frozenset(map(frozenset, spans)) for spans in sets}


def hitting(graph, failures, route):
    def leaves_a_way(down):
        rest = nx.restricted_view(graph, [], [tuple(span) for span in down])
        return nx.has_path(rest, route[0], route[-1])

    return {down for down in failures if down & spans_of(route) and leaves_a_way(down)}


def backups_of(graph, failures, route, scheme):
    """Every backup, with the cycle that it is a stretch of in fipp, whatever the limits."""
    avoid = set().union(*hitting(graph, failures, route))
    if scheme == "fipp":
        rings = (way for nodes in nx.simple_cycles(graph) for way in (nodes, nodes[::-1]))
        found = [(stretch(ring, route), (*ring, ring[0])) for ring in rings]
    else:
        found = [(tuple(path),) * 2 for path in nx.all_simple_paths(graph, route[0], route[-1])]
    return [(path, limited) for path, limited in found if path and not spans_of(path) & avoid]


def stretch(ring, route):
    if route[0] not in ring or route[-1] not in ring:
        return ()
    turned = [*ring[ring.index(route[0]) :], *ring]
    return tuple(turned[: turned.index(route[-1]) + 1])


class Optimum:
    """The least cost of protecting ``demands``, which are units by route. Infinite if none does."""

    def __init__(self, graph, failures, mode, cost, max_hops=None, max_length_km=None):
        self.graph, self.failures = graph, failures
        self.both_ways, self.by_km = mode == "bidirectional", cost == "km"
        self.most_hops, self.most_km = max_hops or math.inf, max_length_km or math.inf

    def km(self, path):
        return sum(self.graph.edges[arc]["length_km"] for arc in pairwise(path))

    def fits(self, path):
        return len(path) - 1 <= self.most_hops and self.km(path) <= self.most_km

    def price(self, path):
        return self.km(path) if self.by_km else len(path) - 1

    def ways(self, path):
        return [path, path[::-1]] if self.both_ways else [path]

    def of(self, scheme, demands):
        if self.both_ways:
            demands = {route: n for route, n in demands.items() if route[0] < route[-1]}
        if not demands:
            return 0
        if scheme in ("pcycle", "ring", "fipp"):
            return solved(self.cycles(scheme, demands), demands)
        return solved(self.pool(scheme, demands), demands)

    def pool(self, scheme, demands):
        """Columns as (cost, entries by row). A row (event, arc) says: spare less load >= 0."""
        columns, events = [], set()
        for route in demands:
            hits = (
                {"always"} if scheme == "dedicated" else hitting(self.graph, self.failures, route)
            )
            events |= hits
            for path, _ in backups_of(self.graph, self.failures, route, scheme):
                if self.fits(path):
                    arcs = [arc for way in self.ways(path) for arc in pairwise(way)]
                    columns.append((0, {route: 1} | {(hit, a): -1 for hit in hits for a in arcs}))
        for arc in self.graph.to_directed().edges:
            columns.append((self.price(arc), {(event, arc): 1 for event in events}))
        return columns

    def cycles(self, scheme, demands):
        hits = {route: hitting(self.graph, self.failures, route) for route in demands}
        columns = []
        for nodes in nx.simple_cycles(self.graph):
            closed = (*nodes, nodes[0])
            if not self.fits(closed):
                continue
            for rings in [[nodes, nodes[::-1]]] if self.both_ways else [[nodes], [nodes[::-1]]]:
                offers = [
                    (route, path)
                    for ring in rings
                    for route in demands
                    if (path := stretch(ring, route))
                    and not spans_of(path) & set().union(*hits[route])
                    and (scheme != "ring" or len(path) == len(nodes))
                ]
                for served in self.compatible_sets(offers, hits):
                    columns.append((self.price(closed) * len(rings), served))
        return columns

    def compatible_sets(self, offers, hits):
        """Each largest set of lightpaths that one copy can protect together."""
        together = nx.empty_graph(offers)
        for (one, its), (other, others) in combinations(offers, 2):
            arcs = {arc for way in self.ways(its) for arc in pairwise(way)}
            if not (hits[one] & hits[other] and arcs & set(pairwise(others))):
                together.add_edge((one, its), (other, others))
        return [Counter(route for route, _ in clique) for clique in nx.find_cliques(together)]


def solved(columns, demands):
    if not columns:
        return math.inf
    row = defaultdict(lambda: len(row), {route: index for index, route in enumerate(demands)})
    entries = [(row[key], j, n) for j, (_, of) in enumerate(columns) for key, n in of.items()]
    matrix, need = np.zeros((len(row), len(columns))), np.zeros(len(row))
    for i, j, value in entries:
        matrix[i, j] = value
    need[: len(demands)] = list(demands.values())
    found = milp(
        [cost for cost, _ in columns],
        integrality=np.ones(len(columns)),
        constraints=LinearConstraint(matrix, need),
        options={"mip_rel_gap": 0},
    )
    assert found.status in (0, 2), found.message
    return found.fun if found.status == 0 else math.inf
