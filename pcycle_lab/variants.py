"""Turning the model's variants into the problems that a method receives."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from pcycle_lab.cycles import Cycles
from pcycle_lab.design import Limits
from pcycle_lab.errors import InputError
from pcycle_lab.methods.traits import Traits
from pcycle_lab.network import Network
from pcycle_lab.options import Options
from pcycle_lab.problem import Method, Outcome, Problem, Search
from pcycle_lab.routing import Load
from pcycle_lab.topology import Topology

Layers = dict[int | None, Problem]
"""One problem under None, or without conversion one for each wavelength in use."""


def require_supported(network: Network, traits: Traits, options: Options, routed: bool) -> None:
    """Refuse, by name, a combination that has no meaning."""
    if not network.spans:
        raise InputError("The network has no spans.")
    if options.max_length_km is not None:
        network.require_lengths("max_length_km")
    if options.model.cost == "km":
        network.require_lengths("model.cost=km", bridges_too=traits.reroutes)
    if traits.reroutes and not routed:
        raise InputError(
            "method=joint does not work with traffic=working: units per arc leave no lightpath "
            "to reroute. Give demands instead."
        )
    if traits.reroutes and options.model.conversion == "none":
        raise InputError(
            "method=joint does not work with model.conversion=none: it chooses routes but not "
            "wavelengths. Leave out one of the two."
        )


def limits_of(options: Options, fibres: int) -> Limits:
    enforced = options.model.capacity == "enforce"
    return Limits(
        None if options.max_length_km is None else float(options.max_length_km),
        None if options.max_hops is None else int(options.max_hops),
        int(options.wavelengths * fibres) if enforced else None,
        int(fibres) if enforced and options.model.conversion == "none" else None,
    )


def pose(topology: Topology, load: Load, candidates: Cycles | None, options: Options) -> Layers:
    model, limits = options.model, limits_of(options, load.fibres)
    problem = Problem(
        topology,
        load.units[0],
        topology.km if model.cost == "km" else np.ones(topology.arc_count),
        limits,
        candidates,
        arcs_per_row=2 if model.bidirectional else 1,
        capacity=limits.wavelength_capacity or limits.arc_capacity,
        working_capacity=options.wavelengths * load.fibres,
        paths=load.paths,
    )
    if model.conversion == "full":
        return {None: problem}
    return {
        wavelength: replace(problem, working=units)
        for wavelength, units in enumerate(load.units)
        if units.any()
    }


def solve_layers(layers: Layers, method: Method, search: Search) -> dict[int | None, Outcome]:
    """Design each layer by itself within the one time limit.

    Each gets an equal share of the time left. Those that run out then share what the rest saved.
    """
    outcomes: dict[int | None, Outcome] = {}
    pending = list(layers)
    # A stream for each wavelength, so that its draws do not depend on how far others searched.
    seeds = {layer: search.rng.integers(2**63) for layer in layers if layer is not None}
    for _ in range(2 if len(layers) > 1 else 1):
        for done, layer in enumerate(pending):
            share_s = search.remaining_s / (len(pending) - done)
            # A copy, so that the matrices which a method builds are freed with it.
            problem = replace(layers[layer])
            if problem.need.any() or problem.paths:
                rng = search.rng if layer is None else np.random.default_rng(seeds[layer])
                deadline = time.perf_counter() + share_s
                outcome = method(problem, replace(search, rng=rng, deadline=deadline))
            else:
                outcome = Outcome({}, lower_bound=0.0)
            outcomes[layer] = _better(problem, outcomes.get(layer), outcome)
            if outcome.infeasible:
                return {layer: outcome}
        pending = [layer for layer in pending if outcomes[layer].hit_time_limit]
        if not search.remaining_s:
            break
    return outcomes


def cost_of(problem: Problem, outcome: Outcome) -> float:
    """The objective: spare capacity, plus working capacity if the method chose that too."""
    if outcome.cycles is None:
        return math.inf
    index = problem.topology.network.arc_index
    spare = (
        copies * problem.arc_cost[index[arc]]
        for nodes, copies in outcome.cycles.items()
        for arc in zip(nodes, nodes[1:] + nodes[:1], strict=True)
    )
    working = (n * problem.unit_cost[index[arc]] for arc, n in (outcome.working or {}).items())
    return math.fsum([*spare, *working])


def _better(problem: Problem, earlier: Outcome | None, later: Outcome) -> Outcome:
    if earlier is None or not later.hit_time_limit:
        return later
    best = min(later, earlier, key=lambda outcome: cost_of(problem, outcome))
    return replace(best, lower_bound=max(later.lower_bound or 0, earlier.lower_bound or 0) or None)
