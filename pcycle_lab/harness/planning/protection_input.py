"""Reading and checking what a run must survive, and which cycles it may use."""

from __future__ import annotations

from pcycle_lab import formats
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity, Surroundings, input_path
from pcycle_lab.harness.planning.network_input import NetworkInput, no_schema
from pcycle_lab.model.failures import FailureSet
from pcycle_lab.model.settings import groups
from pcycle_lab.schemes.pcycle.candidates import AllCycles, CycleSource, GivenCycles, GrownCycles

_FAILURES = {"spans": FailureSet(), "nodes": FailureSet(nodes=True)}
_CYCLES: dict[str, CycleSource] = {"all": AllCycles(), "grow": GrownCycles()}


def read_failures_input(
    point: Point, network: NetworkInput, surroundings: Surroundings
) -> tuple[FailureSet, Identity]:
    """The failures that ``point`` chose."""
    identity = Identity.of_group(point, "failures")
    if point.schemas["failures"] is groups.GroupFailures:
        typed = point.values["failures.path"]
        read = formats.read_groups(input_path(typed), network.exactly(point.values["seed"]))
        surroundings.add_file(identity, "failures", typed)
        return FailureSet(groups=read), identity
    if point.values["failures"] not in _FAILURES:
        raise no_schema("failures", point)
    return _FAILURES[point.values["failures"]], identity


def read_cycles_input(
    point: Point, network: NetworkInput, surroundings: Surroundings
) -> tuple[CycleSource, Identity]:
    """The source of candidate cycles that ``point`` chose."""
    identity = Identity.of_group(point, "cycles")
    if point.schemas["cycles"] is groups.FileCycles:
        typed = point.values["cycles.path"]
        read = formats.read_cycles(input_path(typed), network.exactly(point.values["seed"]))
        surroundings.add_file(identity, "cycles", typed)
        return GivenCycles(tuple(read)), identity
    if point.values["cycles"] not in _CYCLES:
        raise no_schema("cycles", point)
    return _CYCLES[point.values["cycles"]], identity
