"""The letter's routing in plain form. Tests hold ``free_capacity`` to the very same routes."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from pcycle_lab.model.design import Route
from pcycle_lab.model.network import Arc, Network


def route_all(
    network: Network, ends: Sequence[Arc], layers: int, units: int, *, both_ways: bool
) -> list[Counter[Route]] | None:
    """Each layer's routes, if it has ``units`` on every arc. None if a lightpath is blocked.

    There is one layer, or without conversion one for each wavelength.
    """
    free = dict.fromkeys(network.arcs, layers * units)
    free_in = [dict.fromkeys(network.arcs, units) for _ in range(layers)]
    routes: list[Counter[Route]] = [Counter() for _ in range(layers)]
    for pair in ends:
        best = _lightest(*pair, free, free)
        choices = [(layer, best) for layer in range(layers) if _fits(best, free_in[layer])]
        choices = choices or [(n, _lightest(*pair, free, free_in[n])) for n in range(layers)]
        layer, route = next((choice for choice in choices if choice[1]), (0, ()))
        if not route:
            return None
        routes[layer][route] += 1
        for arc in [*pairwise(route), *(pairwise(route[::-1]) if both_ways else ())]:
            free[arc] -= 1
            free_in[layer][arc] -= 1
    return routes


def _fits(route: Route, free: dict[Arc, int]) -> bool:
    return all(free[arc] for arc in pairwise(route))


def _lightest(source: str, target: str, free: dict[Arc, int], usable: dict[Arc, int]) -> Route:
    """Dijkstra's algorithm under the weight 1 / free. The order of the fringe decides ties."""
    distance, fringe = {source: 0.0}, [source]
    route_to: dict[str, Route] = {source: (source,)}
    while fringe:
        node = min(fringe, key=distance.__getitem__)
        fringe[fringe.index(node)] = fringe[-1]
        fringe.pop()
        if node == target:
            return route_to[node]
        for head in sorted(head for tail, head in usable if tail == node and usable[tail, head]):
            if head not in distance:
                fringe.append(head)
            if (reach := distance[node] + 1 / free[node, head]) < distance.get(head, math.inf):
                distance[head], route_to[head] = reach, (*route_to[node], head)
    return ()
