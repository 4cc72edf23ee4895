"""From a name, a file or a graph to a network."""

import os
from collections.abc import Container, Mapping
from functools import partial
from typing import Any

import networkx as nx

from pcycle_lab import formats
from pcycle_lab.errors import InputError, readable
from pcycle_lab.files.folder import input_path
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import MAX_SEED, require_whole
from pcycle_lab.model.parts import PARTS, Part
from pcycle_lab.model.parts.networks import FileNetworkKeys, RandomKeys, TopohubKeys
from pcycle_lab.model.parts.part import load
from pcycle_lab.networks.bundled import LABELS, STAND_INS, bundled_network
from pcycle_lab.networks.ensembles import ensemble_network
from pcycle_lab.networks.random_network import random_network
from pcycle_lab.resolving.context import NetworkSource, read_options

SPANS_PER_NODE = 1.75


def resolve_network(
    asked: object, part: Part | None = None, keys: Mapping[str, Any] | None = None
) -> NetworkSource:
    """The network of a name that ``part`` reads, of a name or a path alone, or of an object."""
    if part is None and isinstance(asked, str | os.PathLike):
        asked, keys = network_choice(asked)
        part = PARTS["network"][asked if keys else "bundled"]
    if part and isinstance(asked, str):
        source: NetworkSource = load(part.code)(asked, part.keys(**keys or {}))
        return source
    if isinstance(asked, nx.Graph):
        asked = Network.from_graph(asked)
    if isinstance(asked, Network):
        asked = _contents(asked)
    if not isinstance(asked, formats.Contents):
        raise InputError(
            f"The network must be a networkx graph, a name or the path of a file, not "
            f"{type(asked).__name__}."
        )
    return NetworkSource(asked)


def network_choice(
    asked: str | os.PathLike[str], names: Container[str] = (*LABELS, *STAND_INS)
) -> tuple[str, dict[str, str]]:
    """The value of ``network`` that a name or a path stands for, and its keys.

    One of ``names`` is itself. Any other text is a file if there is one or if it looks like one.
    """
    text = os.fspath(asked)
    if isinstance(asked, str) and asked in names:
        return asked, {}
    path = input_path(text)
    looks_like_file = path.is_absolute() or text.startswith(".") or path.suffix[1:].isalpha()
    is_file = os.path.isfile(path)  # noqa: PTH113  Unlike Path's, it takes any text.
    if not isinstance(asked, str) or is_file or looks_like_file:
        return "file", {"path": text}
    return ("topohub", {"name": text}) if "/" in text else (text, {})


def bundled(name: str, keys: object) -> NetworkSource:
    """One of the package's networks, or with ``source=even`` a draw from its ensemble."""
    source = getattr(keys, "source", None)
    if source != "even":
        return NetworkSource(_contents(bundled_network(name, source)))
    draw = partial(ensemble_network, name)
    example = draw(0)
    size = {"network.nodes": len(example.nodes), "network.spans": len(example.spans)}
    return NetworkSource(_contents(example), draw, size)


def from_file(name: str, keys: FileNetworkKeys) -> NetworkSource:
    """It is named after the file, unless the user's own config gives it a name."""
    path = input_path(keys.path)
    contents = formats.read_network(path, read_options("network", keys))
    return NetworkSource(contents, None, {"network": readable(path.stem)} if name == "file" else {})


def from_topohub(name: str, keys: TopohubKeys) -> NetworkSource:
    """It has TopoHub's name, unless the user's own config gives it another."""
    named = {"network": keys.name} if name == "topohub" else {}
    return NetworkSource(formats.load_topohub(keys.name), None, named)


def at_random(_name: str, keys: RandomKeys) -> NetworkSource:
    """A network for each of the runs' seeds, unless it has a seed of its own."""
    nodes, spans = keys.nodes, keys.spans
    if spans is None:
        spans = min(round(SPANS_PER_NODE * nodes), nodes * (nodes - 1) // 2)
    draw, size = partial(random_network, nodes, spans, shape=keys.shape), {"network.spans": spans}
    if keys.seed is None:
        return NetworkSource(_contents(draw(0)), draw, size)
    require_whole("network.seed", keys.seed, least=0, most=MAX_SEED)
    return NetworkSource(_contents(draw(keys.seed)), None, size)


def _contents(network: Network) -> formats.Contents:
    """Nodes that are named by numbers have an order, by which a bare matrix can be matched."""
    numbered = all(node.isdecimal() for node in network.nodes)
    order = tuple(sorted(network.nodes, key=int)) if numbered else ()
    return formats.Contents("bundled", network, order=order)
