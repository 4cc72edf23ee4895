"""The routings that come with the package, and the one way to call any routing."""

from __future__ import annotations

import time
from dataclasses import replace

from pcycle_lab.model.options import Options
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.fixed_routes import ShortestPaths
from pcycle_lab.routing.free_capacity import FreeCapacity
from pcycle_lab.routing.load import Load, Routing, demands_to_route
from pcycle_lab.traffic.demands import Demands

ROUTINGS: dict[str, Routing] = {
    "free_capacity": FreeCapacity(),
    "hops": ShortestPaths(),
    "km": ShortestPaths(by_km=True),
}


def route(routing: Routing, topology: Topology, demands: Demands, options: Options) -> Load:
    """Check ``demands``, route them, and note how long that took."""
    started = time.perf_counter()
    routing.check(topology.network)
    load = routing.route(topology, demands_to_route(topology.network, demands, options), options)
    return replace(load, routing_s=time.perf_counter() - started)
