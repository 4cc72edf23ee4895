"""Evenly meshed random networks in place of the letter's Net2, Net3 and Net4."""

from dataclasses import replace

from pcycle_lab.errors import InputError
from pcycle_lab.model.network import Network
from pcycle_lab.networks.random_network import random_network

ENSEMBLES: dict[str, tuple[int, int]] = {"net2": (11, 18), "net3": (15, 26), "net4": (19, 37)}
"""The nodes and spans of each ensemble.

The letter gives the nodes. The spans are calibrated by ``pcycle-lab reproduce calibration``: each
is the count whose mean optimum under distributed traffic is nearest the published one.
"""


def ensemble_network(name: str, seed: int) -> Network:
    """One draw of an ensemble. Its name says what it stands in for, and is the same for all."""
    if name not in ENSEMBLES:
        raise InputError(
            f"network.source=even belongs to network={' or '.join(ENSEMBLES)}, not to {name}. "
            "For another size, use network=random network.shape=even."
        )
    nodes, spans = ENSEMBLES[name]
    label = f"{name.capitalize()} (stand-in: even {nodes}/{spans})"
    return replace(random_network(nodes, spans, seed, "even"), name=label)
