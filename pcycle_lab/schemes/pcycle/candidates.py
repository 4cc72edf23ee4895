"""Where the candidate cycles come from: a full list, growth from short cycles, or the user."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Protocol, Self

import numpy as np

from pcycle_lab.errors import InputError, TooManyCyclesError
from pcycle_lab.model.design import Limits, ring_arcs
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Options
from pcycle_lab.model.own_function import blaming
from pcycle_lab.model.parts.schemes import SCHEMES
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.routing.load import Load
from pcycle_lab.schemes.pcycle.cycles import Cycles
from pcycle_lab.schemes.pcycle.enumeration import budgets, list_cycles

_CYCLES = "cycles as [[node, …], …], each with its nodes in order"


@dataclass(frozen=True, eq=False)
class Candidates:
    """The undirected cycles that a method may use, each once and in the order of its node names.

    Attributes:
        cycles: None if they were not listed.
        refusal: Why they could not be listed, if that was tried.
        are_all: Whether the method may use every cycle that the limits allow. Only then does its
            proof make a design ``optimal``.
    """

    cycles: Cycles | None = None
    refusal: str = ""
    are_all: bool = True
    seconds: float = 0.0


class CycleSource(Protocol):
    """A way to come by candidates.

    Attributes:
        gives_all: Whether they are all that the limits allow, which a method may find unlisted.
        follows_load: Whether they depend on the working units, the costs and the scheme too. If
            not, they are listed before the routing, and get no load.
    """

    gives_all: ClassVar[bool]
    follows_load: ClassVar[bool]

    def cycles(self, topology: Topology, load: Load | None, options: Options) -> Cycles:
        """The candidates within the limits of ``options``. May raise TooManyCyclesError."""


def find_candidates(
    source: CycleSource, topology: Topology, load: Load | None, options: Options
) -> Candidates:
    """Ask ``source``, and note how long it took. Too many cycles are no error yet."""
    started = time.perf_counter()
    try:
        found = Candidates(source.cycles(topology, load, options))
    except TooManyCyclesError as error:
        found = Candidates(refusal=str(error))
    return replace(found, are_all=source.gives_all, seconds=time.perf_counter() - started)


@dataclass(frozen=True)
class AllCycles:
    """Every simple cycle within the limits."""

    gives_all: ClassVar[bool] = True
    follows_load: ClassVar[bool] = False

    def cycles(self, topology: Topology, load: Load | None, options: Options) -> Cycles:
        """List them, up to ``max_cycles`` and for at most ``max_cycles_s``."""
        return list_cycles(topology, _limits(options), options.max_cycles, options.max_cycles_s)


@dataclass(frozen=True)
class GrownCycles:
    """Cycles grown from short ones to suit the load, for networks with too many to list."""

    gives_all: ClassVar[bool] = False
    follows_load: ClassVar[bool] = True

    def cycles(self, topology: Topology, load: Load | None, options: Options) -> Cycles:
        """Grow at most ``max_cycles``."""
        from pcycle_lab.schemes.pcycle.growth import grow_cycles

        assert load is not None
        need = np.where(topology.on_bridge, 0, load.units.sum(axis=0))
        unit_cost = topology.unit_cost(options.model.cost)
        straddling = SCHEMES[options.scheme].anatomy.straddling
        return grow_cycles(
            topology,
            _limits(options),
            need,
            unit_cost,
            options.max_cycles,
            protects_straddling=straddling,
        )


@dataclass(frozen=True)
class GivenCycles:
    """The user's cycles, each by its nodes in order. Direction and repeats do not matter."""

    given: tuple[tuple[str, ...], ...]

    gives_all: ClassVar[bool] = False
    follows_load: ClassVar[bool] = False

    @classmethod
    def of(cls, cycles: Any) -> Self:
        """From any iterable of cycles, whose nodes are named as text."""
        if isinstance(cycles, str) or not isinstance(cycles, Iterable):
            raise InputError(f"Expected {_CYCLES}, but got {type(cycles).__name__}.")
        return cls(tuple(map(_in_order, cycles)))

    def cycles(self, topology: Topology, load: Load | None, options: Options) -> Cycles:
        """Those of the given cycles that keep to the limits."""
        network = topology.network
        distinct = sorted({_as_listed(network, nodes) for nodes in self.given})
        cycles = Cycles.of([[network.arc_index[arc] for arc in ring_arcs(n)] for n in distinct])
        max_km, max_hops = budgets(topology, _limits(options))
        allowed = (cycles.hops <= max_hops) & (cycles.sums(topology.km) <= max_km)
        return cycles.take(np.flatnonzero(allowed))


@dataclass(frozen=True)
class OwnCycles:
    """The user's ``function(graph, rng) -> [[node, …], …]``. They count as those of a file do."""

    function: Callable[..., Any]

    gives_all: ClassVar[bool] = False
    follows_load: ClassVar[bool] = False

    def cycles(self, topology: Topology, load: Load | None, options: Options) -> Cycles:
        """Call the function on a graph of its own, and check what it returns."""
        graph, rng = topology.network.to_graph(), random_stream(options.seed, "cycles")
        with blaming("cycles", self.function):
            return GivenCycles.of(self.function(graph, rng)).cycles(topology, load, options)


def _limits(options: Options) -> Limits:
    return Limits(options.max_length_km, options.max_hops)


def _in_order(nodes: Any) -> tuple[str, ...]:
    if isinstance(nodes, set | frozenset) or not isinstance(nodes, Iterable):
        raise InputError(f"Expected {_CYCLES}, but one cycle is {nodes!r:.80}.")
    return tuple(map(str, nodes))


def _as_listed(network: Network, nodes: Sequence[str]) -> tuple[str, ...]:
    """A checked cycle from its first node by name, towards the earlier of its two neighbours."""
    try:
        if len(nodes) < 3 or len(set(nodes)) < len(nodes):
            raise InputError("A cycle has at least three nodes, each named once.")
        for arc in ring_arcs(nodes):
            network.span(*arc)
    except InputError as error:
        raise InputError(f"The candidate {'→'.join(nodes)}: {error}") from None
    return min(from_first_name(nodes), from_first_name(nodes[::-1]))


def from_first_name(nodes: Sequence[str]) -> tuple[str, ...]:
    """The same directed cycle, written from the node whose name comes first."""
    first = nodes.index(min(nodes))
    return (*nodes[first:], *nodes[:first])
