"""The way out of a trap: a route that leaves no backup, although another route would."""

import networkx as nx

from pcycle_lab.model.design import Route
from pcycle_lab.model.kernel import Floats
from pcycle_lab.model.network import Network
from pcycle_lab.schemes.disjoint_pair import DisjointPairs

_STEPS_PER_UNIT_COST = 10**6  # Costs become whole numbers, so that ties are exact.


class WaysOut:
    """Finds the routes that trapped lightpaths move to, in one network."""

    def __init__(self, network: Network, unit_cost: Floats, *, node_disjoint: bool) -> None:
        self._cost = {
            arc: round(unit_cost[index] * _STEPS_PER_UNIT_COST)
            for arc, index in network.arc_index.items()
        }
        self._pairs = DisjointPairs(network, self._cost, node_disjoint=node_disjoint)

    def between(self, source: str, target: str) -> Route:
        """The shorter path of the shortest disjoint pair between two connected nodes.

        The two paths share just what they must: bridges, and the nodes that part the two ends.
        Of two paths that cost the same, the first by node names is taken. Of two pairs, it is the
        one that does without the last span, in the order of names, in which they differ.
        """
        pair, cost = nx.DiGraph(self._pairs.between(source, target)), self._cost
        # The pair has no cycle. Where its two paths meet, they can swap what follows, so the best
        # way on from each node is found from the target backwards.
        best: dict[str, tuple[int, Route]] = {target: (0, (target,))}
        for node in reversed(list(nx.topological_sort(pair))[:-1]):
            best[node] = min(
                (cost[node, on] + best[on][0], (node, *best[on][1])) for on in pair[node]
            )
        return best[source][1]
