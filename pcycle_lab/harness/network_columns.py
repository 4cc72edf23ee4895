"""What a row of any kind says of its network."""

from typing import Any

from pcycle_lab.model.network import Network
from pcycle_lab.traffic.patterns import Centralized


def network_columns(network: Network, traffic: object) -> dict[str, Any]:
    """Its name and size, and the hub if the traffic has one."""
    columns = {
        "network_label": network.name,
        "nodes": len(network.nodes),
        "spans": len(network.spans),
    }
    if isinstance(traffic, Centralized):
        columns["hub"] = traffic.hub_of(network)
    return columns
