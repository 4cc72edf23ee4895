"""Holding a method that returns working units of its own to the demands that it was given."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from pcycle_lab.errors import InputError, SolverError
from pcycle_lab.model.method import Outcome
from pcycle_lab.model.network import Arc
from pcycle_lab.model.own_function import counts_by_nodes
from pcycle_lab.routing.fitting import fit_into
from pcycle_lab.routing.fixed_routes import require_carried
from pcycle_lab.routing.load import Routes, with_opposites
from pcycle_lab.schemes.question import Instance, Layer
from pcycle_lab.traffic.demands import Demands, require_symmetric
from pcycle_lab.traffic.given import units_by_pair

_FLOW_CHECK_S = 600.0


def checked_routes(instance: Instance, outcomes: Mapping[Layer, Outcome]) -> Routes | None:
    """The routes of the design's lightpaths, in both directions, or None if they are unknown.

    Raises SolverError if an outcome's working units do not carry exactly the demands.
    """
    routes = instance.load.routes(instance.topology, both_ways=instance.model.bidirectional)
    for layer, outcome in outcomes.items():
        if outcome.working is None:
            continue
        try:
            routes = _rerouted(instance, layer, outcome, routes)
        except InputError as error:
            raise SolverError(f"The method's working units fail verification. {error}") from None
    return routes


def _rerouted(
    instance: Instance, layer: Layer, outcome: Outcome, given: Routes | None
) -> Routes | None:
    """The routes behind an outcome's working units, or None if it states only the units."""
    network = instance.topology.network
    working = units_by_pair(outcome.working)
    for arc in working:
        network.span(*arc)
    units = np.array([working.get(arc, 0) for arc in network.arcs], np.int64)
    if outcome.routes is None and (units == instance.load.units[layer or 0]).all():
        return given
    if given is None or layer is not None:
        raise InputError(
            "They differ from the given ones, but nothing can be rerouted with traffic=working "
            "or model.conversion=none."
        )
    if units.max() > instance.working_capacity:
        raise InputError(f"An arc has more than the {instance.working_capacity:,} that fit.")
    demands = _demands_of(given)
    if instance.model.bidirectional:
        require_symmetric(working, "working units")
    if outcome.routes is not None:
        return _stated_routes(instance, outcome, working, demands)
    if not fit_into(network, demands, working, exactly=True, time_limit_s=_FLOW_CHECK_S):
        raise InputError(
            f"No routing of the {demands.total():,} lightpaths was found that gives them, "
            "so lightpaths were lost or invented. Return Outcome.routes to learn which."
        )
    return None


def _demands_of(routes: Routes) -> Counter[Arc]:
    """The lightpaths between each pair of end nodes."""
    demands: Counter[Arc] = Counter()
    for nodes, count in routes.items():
        demands[nodes[0], nodes[-1]] += count
    return demands


def _stated_routes(
    instance: Instance, outcome: Outcome, working: Mapping[Arc, int], demands: Demands
) -> Routes:
    routes = counts_by_nodes(outcome.routes, "routes as {(node, node, …): lightpaths}")
    if instance.model.bidirectional:
        routes = with_opposites(routes)
    require_carried(instance.topology.network, routes, demands)
    on_arc: Counter[Arc] = Counter()
    for nodes, count in routes.items():
        on_arc.update(dict.fromkeys(pairwise(nodes), count))
    if +on_arc != +Counter(working):
        raise InputError("They are not the sum of its routes.")
    return {nodes: count for nodes, count in routes.items() if count}
