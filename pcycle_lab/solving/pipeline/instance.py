"""The stages that come before any scheme or method: traffic, candidates and routing."""

from collections.abc import Callable
from functools import cache, partial
from typing import TypeVar

import networkx as nx

from pcycle_lab.errors import TooManyCyclesError
from pcycle_lab.model.design import Limits
from pcycle_lab.model.options import Options
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.model.traits import Traits
from pcycle_lab.routing.load import Load, route
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import Candidates, find_candidates
from pcycle_lab.schemes.question import Instance
from pcycle_lab.solving.pipeline.clock import Stage, StageClock
from pcycle_lab.solving.pipeline.task import Task
from pcycle_lab.traffic.demands import Demands

_Value = TypeVar("_Value")


class Memory:
    """Where a sweep keeps what its runs share. This one, for a single run, keeps nothing."""

    def recall(self, stage: str, compute: Callable[[], _Value]) -> _Value:
        """The run's ``"topology"``, ``"load"`` or ``"candidates"``, computed if need be."""
        return compute()


def build_instance(
    task: Task, traits: Traits, memory: Memory, clock: StageClock | None = None
) -> Instance:
    """The loaded network with its candidates. Too many of them are refused before any routing."""
    options, clock = task.options, clock or StageClock()
    topology = memory.recall("topology", lambda: Topology(task.network))
    demands = cache(partial(_demands, task))

    def routed() -> Load:
        drawn = demands()
        clock.enter(Stage.ROUTING)
        return _routed(task, topology, drawn)

    @cache
    def load() -> Load:
        found = memory.recall("load", routed)
        clock.enter(Stage.PREPARING)
        clock.restate(Stage.ROUTING, found.routing_s)
        return found

    def listed() -> Candidates:
        followed = load() if task.cycles.follows_load else None
        clock.enter(Stage.LISTING)
        return find_candidates(task.cycles, topology, followed, options)

    candidates = Candidates()
    if lists_candidates(task, traits):
        candidates = memory.recall("candidates", listed)
    clock.enter(Stage.PREPARING)
    clock.restate(Stage.LISTING, candidates.seconds)
    lacks_list = candidates.refusal and _needs_list(task, traits)
    if lacks_list and (task.model_file or _has_work(task, traits, demands())):
        raise TooManyCyclesError(candidates.refusal)
    fibres = load().fibres
    return Instance(
        task.scheme,
        topology,
        load(),
        options.model,
        _limits(options, fibres),
        task.failures,
        candidates,
        working_capacity=options.wavelengths * (fibres - options.protection_fibres),
        reroutes=traits.reroutes,
    )


def lists_candidates(task: Task, traits: Traits) -> bool:
    """Whether the run tries to list its candidate cycles."""
    wanted = traits.listing != "never" or _needs_list(task, traits)
    return task.scheme.problem.takes_candidates and wanted


def loaded(task: Task, topology: Topology) -> Load:
    """The task's traffic on its routes."""
    return _routed(task, topology, _demands(task))


def _demands(task: Task) -> Demands:
    """The lightpaths of each pair, or the working units of each arc where those are given."""
    if isinstance(task.traffic, WorkingUnits):
        task.traffic.check(task.network, task.options.model)
        return task.traffic.units
    return task.traffic.demands(task.network, random_stream(task.options.seed, "traffic"))


def _routed(task: Task, topology: Topology, demands: Demands) -> Load:
    if isinstance(task.traffic, WorkingUnits):
        return task.traffic.load(task.network, task.options)
    return route(task.routing, topology, demands, task.options)


def _needs_list(task: Task, traits: Traits) -> bool:
    return traits.listing == "always" or not task.cycles.gives_all or bool(task.options.write_model)


def _has_work(task: Task, traits: Traits, demands: Demands) -> bool:
    """Whether any routing of ``demands`` leaves the method something to protect or to reroute.

    Two nodes that bridges alone join have no other route, and nothing protects a bridge.
    """
    bridged = nx.utils.UnionFind()
    for bridge in () if traits.reroutes else task.network.bridges:
        bridged.union(*bridge.ends)
    return any(n and bridged[source] != bridged[target] for (source, target), n in demands.items())


def _limits(options: Options, fibres: int) -> Limits:
    enforced = options.model.capacity == "enforce"
    return Limits(
        None if options.max_length_km is None else float(options.max_length_km),
        options.max_hops,
        options.wavelengths * fibres if enforced else None,
        fibres if enforced and options.model.conversion == "none" else None,
    )
