"""From working units and candidates to a verified result."""

from __future__ import annotations

import math
import time
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pcycle_lab.coverage import why_uncovered
from pcycle_lab.cycles import Cycles
from pcycle_lab.design import Design, Limits, PCycle, Working
from pcycle_lab.enumeration import list_cycles
from pcycle_lab.errors import SolverError, TooManyCyclesError, some
from pcycle_lab.failures import failure_metrics
from pcycle_lab.methods.solver_process import solver_session
from pcycle_lab.methods.traits import traits_of
from pcycle_lab.options import Options
from pcycle_lab.problem import Method, Outcome, Search, is_proved
from pcycle_lab.result import Result
from pcycle_lab.routing import Load
from pcycle_lab.seeds import random_stream
from pcycle_lab.topology import Topology
from pcycle_lab.variants import Layers, cost_of, limits_of, pose, solve_layers
from pcycle_lab.verification import verify


@dataclass(frozen=True, eq=False)
class Candidates:
    """The listed cycles or why there are too many, and what finding that out took."""

    cycles: Cycles | None = None
    seconds: float = 0.0
    refusal: str = ""


def list_candidates(topology: Topology, options: Options) -> Candidates:
    started = time.perf_counter()
    limits = Limits(options.max_length_km, options.max_hops)
    try:
        cycles = list_cycles(topology, limits, options.max_cycles, options.max_cycles_s)
    except TooManyCyclesError as error:
        return Candidates(None, time.perf_counter() - started, str(error))
    return Candidates(cycles, time.perf_counter() - started)


def design_for(
    topology: Topology, load: Load, candidates: Candidates, method: Method, options: Options
) -> Result:
    """Run ``method``, then check its design by simulated cuts and give it a status."""
    traits, cycles = traits_of(method), candidates.cycles
    loaded = (load.units.any(axis=0) & ~topology.on_bridge).reshape(-1, 2).any(axis=1)
    if cycles is None and traits.listing == "always" and (loaded.any() or load.paths):
        raise TooManyCyclesError(candidates.refusal)
    limits = limits_of(options, load.fibres)
    result = Result(
        "infeasible",
        candidates=None if cycles is None else len(cycles),
        fibres=load.fibres,
        routing_s=load.routing_s,
        candidates_s=candidates.seconds,
    )
    uncovered = why_uncovered(topology, limits, loaded, cycles)
    if uncovered and not traits.reroutes:
        return replace(result, message=uncovered)

    layers = pose(topology, load, cycles, options)
    with solver_session() as solver_process:
        if "solver" in traits.uses:
            solver_process.start()  # Starting Python is no part of solving.
        rng = random_stream(options.seed, "method")
        cpu_before_s = solver_process.cpu_s() + time.process_time()
        started = time.perf_counter()
        search = Search(rng, started + options.time_limit_s, options.gap, options.solver)
        outcomes = solve_layers(layers, method, search)
        result = replace(
            result,
            solve_s=time.perf_counter() - started,
            solve_cpu_s=time.process_time() + solver_process.cpu_s() - cpu_before_s,
            hit_time_limit=any(outcome.hit_time_limit for outcome in outcomes.values()),
        )

    for layer, outcome in outcomes.items():
        if outcome.infeasible:
            return replace(result, message=uncovered or _about(layer, outcome))
    bounds = [
        None if o.lower_bound is None else layers[layer].round_up(o.lower_bound)
        for layer, o in outcomes.items()
    ]
    bound = None if None in bounds else math.fsum(filter(None, bounds))
    for layer, outcome in outcomes.items():
        if outcome.cycles is None:
            message = _about(layer, outcome)
            return replace(result, status="no_solution", message=message, lower_bound=bound)
    design = _assemble(topology, layers, outcomes, options.model.mode, limits)
    verification = verify(design)
    if not verification.ok:
        raise SolverError(
            f"The method's design fails verification: {some(verification.faults, 3)}."
        )
    cost = math.fsum(cost_of(layers[layer], outcome) for layer, outcome in outcomes.items())
    if bound is not None and bound > cost * (1 + 1e-9) + 1e-5:
        raise SolverError(f"The method's lower bound {bound:g} is above its own cost {cost:g}.")
    proved = bound is not None and is_proved(cost, bound) and not result.hit_time_limit
    return replace(
        result,
        status="optimal" if proved else "feasible",
        message=" ".join(dict.fromkeys(o.message for o in outcomes.values() if o.message)),
        design=design,
        cost=cost,
        lower_bound=cost if proved else bound and min(bound, cost),
        failures=failure_metrics(design, verification),
    )


def _about(layer: int | None, outcome: Outcome) -> str:
    message = outcome.message or "The method found no design."
    return message if layer is None else f"Wavelength {layer}: {message}"


def _assemble(
    topology: Topology,
    layers: Layers,
    outcomes: dict[int | None, Outcome],
    mode: str,
    limits: Limits,
) -> Design:
    network = topology.network
    working: list[Working] = []
    cycles: list[PCycle] = []
    for layer, outcome in outcomes.items():
        units = outcome.working
        if units is None:
            units = dict(zip(network.arcs, layers[layer].working.tolist(), strict=True))
        working += [Working(*arc, count, layer) for arc, count in units.items() if count]
        copies: Counter[tuple[str, ...]] = Counter()
        for nodes, count in (outcome.cycles or {}).items():
            ways = (nodes, nodes[::-1]) if mode == "bidirectional" else (nodes,)
            copies[min(map(_from_first_name, ways))] += (
                count.item() if isinstance(count, np.generic) else count
            )
        ranked = sorted(copies.items(), key=lambda item: (-item[1], item[0]))
        cycles += [PCycle(nodes, count, layer) for nodes, count in ranked if count]
    return Design(network, tuple(working), tuple(cycles), mode, network.bridges, limits)


def _from_first_name(nodes: tuple[str, ...]) -> tuple[str, ...]:
    first = nodes.index(min(nodes))
    return nodes[first:] + nodes[:first]
