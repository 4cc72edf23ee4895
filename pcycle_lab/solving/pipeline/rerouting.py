"""Holding a method that returns working units of its own to the demands that it was given."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from pcycle_lab.errors import InputError, SolverError
from pcycle_lab.model.design import Lightpath, units_along
from pcycle_lab.model.method import Outcome
from pcycle_lab.model.network import Arc
from pcycle_lab.model.own_function import counts_by_nodes
from pcycle_lab.routing.fitting import fit_into
from pcycle_lab.routing.fixed_routes import require_carried
from pcycle_lab.routing.load import Routes, as_listed, with_opposites
from pcycle_lab.schemes.question import Instance, Layer
from pcycle_lab.traffic.demands import Demands, require_symmetric
from pcycle_lab.traffic.given import units_by_pair

_FLOW_CHECK_S = 600.0


Lightpaths = tuple[Lightpath, ...]


def checked_lightpaths(instance: Instance, outcomes: Mapping[Layer, Outcome]) -> Lightpaths:
    """The lightpaths behind the outcomes' working units. There are none if they are unknown.

    Raises SolverError if an outcome's working units do not carry exactly the demands.
    """
    lightpaths = instance.load.lightpaths(instance.topology, instance.model)
    for layer, outcome in outcomes.items():
        if outcome.working is None:
            continue
        try:
            lightpaths = _rerouted(instance, layer, outcome, lightpaths)
        except InputError as error:
            raise SolverError(f"The method's working units fail verification. {error}") from None
    return lightpaths


def _rerouted(instance: Instance, layer: Layer, outcome: Outcome, given: Lightpaths) -> Lightpaths:
    """The lightpaths behind an outcome's working units, or none if it states only the units."""
    network = instance.topology.network
    working = units_by_pair(outcome.working)
    for arc in working:
        network.span(*arc)
    units = np.array([working.get(arc, 0) for arc in network.arcs], np.int64)
    if outcome.routes is None and (units == instance.load.units[layer or 0]).all():
        return given
    if not instance.load.paths or layer is not None:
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
        return as_listed(_stated_routes(instance, outcome, working, demands))
    if not fit_into(network, demands, working, exactly=True, time_limit_s=_FLOW_CHECK_S):
        raise InputError(
            f"No routing of the {demands.total():,} lightpaths was found that gives them, "
            "so lightpaths were lost or invented. Return Outcome.routes to learn which."
        )
    return ()


def _demands_of(lightpaths: Lightpaths) -> Counter[Arc]:
    """The lightpaths between each pair of end nodes."""
    demands: Counter[Arc] = Counter()
    for entry in lightpaths:
        demands[entry.route[0], entry.route[-1]] += entry.units
    return demands


def _stated_routes(
    instance: Instance, outcome: Outcome, working: Mapping[Arc, int], demands: Demands
) -> Routes:
    routes = counts_by_nodes(outcome.routes, "routes as {(node, node, …): lightpaths}")
    if instance.model.bidirectional:
        routes = with_opposites(routes)
    require_carried(instance.topology.network, routes, demands)
    if +units_along(routes.items()) != +Counter(working):
        raise InputError("They are not the sum of its routes.")
    return routes
