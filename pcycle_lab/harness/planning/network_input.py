"""Reading and checking the network of a run."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from pcycle_lab import formats
from pcycle_lab.errors import InputError, readable, some
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity, Surroundings, input_path
from pcycle_lab.harness.store.run import digest
from pcycle_lab.model.network import Network, Span
from pcycle_lab.model.options import MAX_SEED, require_choice, require_whole
from pcycle_lab.model.settings import groups
from pcycle_lab.networks.bundled import LABELS, STAND_INS, bundled_network
from pcycle_lab.networks.ensembles import ENSEMBLES, ensemble_network
from pcycle_lab.networks.random_network import random_network

SPANS_PER_NODE = 1.75


@dataclass(frozen=True)
class NetworkInput:
    """A network as it was read.

    If each seed has a network of its own, ``draw(seed)`` makes it, and ``contents`` holds one
    draw, which has the same nodes and serves for the checks.
    """

    contents: formats.Contents
    identity: Identity
    draw: Callable[[int], Network] | None = None

    def exactly(self, seed: int) -> Network:
        """The very network of the run with this seed, for inputs that name its spans."""
        return self.draw(seed) if self.draw else self.contents.network


def read_network_input(point: Point, surroundings: Surroundings) -> NetworkInput:
    """The network that ``point`` chose. What is worth knowing about it is said."""
    schema = point.schemas["network"]
    if schema not in _READERS:
        raise no_schema("network", point)
    read = _READERS[schema](point, Identity.of_group(point, "network"), surroundings)
    _describe(read.contents, surroundings.say)
    return read


def read_options(group: str, keys: dict[str, Any]) -> formats.ReadOptions:
    """The keys of a group that settle what its file leaves open."""
    if keys["decimal"] is not None:
        require_choice(f"{group}.decimal", keys["decimal"], "point", "comma")
    ends = keys["end_columns"]
    if ends is not None and (not isinstance(ends, list) or len(ends) != 2):
        raise InputError(f"{group}.end_columns must name two columns, as [A,B], not {ends!r}.")
    return formats.ReadOptions(
        keys["decimal"],
        keys["encoding"],
        length_column=keys.get("length_column"),
        volume_column=keys.get("volume_column"),
        end_columns=None if ends is None else (str(ends[0]), str(ends[1])),
    )


def no_schema(group: str, point: Point) -> InputError:
    """The error for a user's config file that says neither what it is nor what to call."""
    return InputError(
        f"The config of {group}={point.values[group]} must extend one of the package's, for "
        "example with `defaults: [file, _self_]`."
    )


def _from_file(point: Point, identity: Identity, surroundings: Surroundings) -> NetworkInput:
    keys = point.under("network")
    path = input_path(keys["path"])
    contents = formats.read_network(path, read_options("network", keys))
    if point.values["network"] == "file":
        identity.record("network", readable(path.stem))
    surroundings.add_file(identity, "network", keys["path"])
    return NetworkInput(contents, identity)


def _from_topohub(point: Point, identity: Identity, _: Surroundings) -> NetworkInput:
    name = point.values["network.name"]
    contents = formats.load_topohub(name)
    if point.values["network"] == "topohub":
        identity.record("network", name)
    spans = contents.network.spans
    if not contents.network.ties_by_length:
        # Released ids count these spans without lengths. A stored run still rests on them.
        identity.depends[f"topohub lengths {name}"] = digest([span.length_km for span in spans])
        spans = tuple(Span(*span.ends) for span in spans)
    state = digest(repr((spans, contents.demands)))
    identity.settings["network.digest"] = identity.depends[f"topohub {name}"] = state
    return NetworkInput(contents, identity)


def _random(point: Point, identity: Identity, _: Surroundings) -> NetworkInput:
    keys = point.under("network")
    nodes, spans, seed = keys["nodes"], keys["spans"], keys["seed"]
    if spans is None:
        spans = min(round(SPANS_PER_NODE * nodes), nodes * (nodes - 1) // 2)
    identity.record("network.spans", spans)
    draw = partial(random_network, nodes, spans, shape=keys["shape"])
    if seed is None:
        return NetworkInput(_contents(draw(0)), identity, draw)
    require_whole("network.seed", seed, least=0, most=MAX_SEED)
    return NetworkInput(_contents(draw(seed)), identity)


def _bundled(point: Point, identity: Identity, surroundings: Surroundings) -> NetworkInput:
    name, source = point.values["network"], point.values.get("network.source")
    if source != "even":
        network = bundled_network(name, source)
        if name in ENSEMBLES:
            surroundings.say(
                f"network={name} is {LABELS[source or STAND_INS[name]]} here, which is not the "
                f"{name.capitalize()} of Table II. The letter's is unknown, and for ours add "
                "network.source=even."
            )
        return NetworkInput(_contents(network), identity)
    draw = partial(ensemble_network, name)
    example = draw(0)
    identity.record("network.nodes", len(example.nodes))
    identity.record("network.spans", len(example.spans))
    return NetworkInput(_contents(example), identity, draw)


_READERS: dict[type | None, Callable[[Point, Identity, Surroundings], NetworkInput]] = {
    groups.FileNetwork: _from_file,
    groups.TopohubNetwork: _from_topohub,
    groups.RandomNetwork: _random,
    groups.BundledNetwork: _bundled,
    groups.StandInNetwork: _bundled,
}


def _contents(network: Network) -> formats.Contents:
    """Nodes that are named by numbers have an order, by which a bare matrix can be matched."""
    numbered = all(node.isdecimal() for node in network.nodes)
    order = tuple(sorted(network.nodes, key=int)) if numbered else ()
    return formats.Contents("bundled", network, order=order)


def _describe(contents: formats.Contents, say: Callable[[str], None]) -> None:
    network = contents.network
    for note in contents.notes:
        say(f"{network.name}: {note}")
    if len(network.components) > 1:
        say(
            f"{network.name} has {len(network.components)} components. Generated traffic stays "
            "inside each."
        )
    if bridges := network.bridges:
        say(
            f"Warning: {len(bridges)} of the {len(network.spans)} spans of {network.name} cannot "
            f"be protected, as no cycle passes a bridge: {some(map(str, bridges), 5)}. Designs "
            "list them as unprotected."
        )
