"""The one way through a simulation: prepare, play, verify and sum up."""

import time
from collections.abc import Callable
from functools import partial

from pcycle_lab.errors import SolverError, counted
from pcycle_lab.model.own_function import same_folder
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.simulation_options import SimulationOptions
from pcycle_lab.model.state import USUAL_MODULATIONS, Block, Connection, State, StateCycle
from pcycle_lab.simulation.asking import Asker
from pcycle_lab.simulation.loop import NONE
from pcycle_lab.simulation.player import Player
from pcycle_lab.simulation.policies import OwnPolicy
from pcycle_lab.simulation.preparation import Prepared, prepare
from pcycle_lab.simulation.requests import RequestSource
from pcycle_lab.simulation.result import Simulation
from pcycle_lab.simulation.statistics import Sample, count_requests
from pcycle_lab.simulation.task import SimulationTask
from pcycle_lab.simulation.verifier import faults_of


def simulate_task(task: SimulationTask, show: Callable[[str], None] = lambda _: None) -> Simulation:
    """``show`` hears how far the run has come. A state that fails its checks is a SolverError."""
    options = task.options
    show("finding routes and cycles" if task.envelope else "finding routes")
    prepared = prepare(task.setup())
    started, player = time.perf_counter(), player_of(task, prepared)
    is_enough = partial(_is_precise, options) if options.precision else None
    play_until = partial(player.play_until, heard=lambda played: show(_progress(options, played)))
    with same_folder():
        sample = count_requests(play_until, options.warmup_requests, options.requests, is_enough)
    simulate_s = time.perf_counter() - started

    show("verifying")
    state = _state(prepared, player, options)
    if fault := next(faults_of(state), None):
        raise SolverError(f"The last state fails verification: {fault}.")
    if not player.drain():
        raise SolverError("Some units are still held after the last departure.")
    return _summed_up(prepared, sample, options, state, simulate_s)


def player_of(task: SimulationTask, prepared: Prepared) -> Player:
    """The task's empty network, with its requests and its policy."""
    options, policy, ask = task.options, task.policy, None
    source = RequestSource(
        prepared.setup.pattern,
        len(task.band.gbps),
        options.load_erlang,
        options.seed,
        truncated=options.holding == "truncated",
    )
    if isinstance(policy, OwnPolicy):
        ask = Asker(policy.function, prepared, random_stream(options.seed, "policy")).ask
    return Player(prepared.catalogue, source, policy.rule, ask)


def _is_precise(options: SimulationOptions, sample: Sample) -> bool:
    blocking = sample.blocking()
    is_narrow = blocking.half_width <= (options.precision or 0) * blocking.value
    return is_narrow and not sample.why_rough(options.offered_erlang)


def _progress(options: SimulationOptions, played: int) -> str:
    done = played - options.warmup_requests
    most = "at most " if options.precision else ""
    return f"{done:,} of {most}{options.requests:,} requests" if done > 0 else "warming up"


def _state(prepared: Prepared, player: Player, options: SimulationOptions) -> State:
    topology, catalogue, band = prepared.topology, prepared.catalogue, prepared.setup.band

    def block(arcs: list[int], first: int, width: int) -> Block:
        return Block(topology.route_of(arcs), None if band.conversion else first, width)

    lightpaths = [
        Connection(
            **vars(block(catalogue.arcs_of(option), first, width)),
            gbps=band.gbps[size] if band.elastic else None,
            backup=None if backup == NONE else block(catalogue.arcs_of_backup(backup), *spare),
        )
        for option, first, width, backup, *spare, size in player.lightpaths()
    ]
    cycles = [
        StateCycle(topology.route_of(cycle.arcs)[:-1], cycle.first, cycle.width)
        for cycle in prepared.cover.cycles
    ]
    return State(
        options.scheme,
        options.model.mode,
        band.units,
        band.guard,
        topology.network.spans,
        tuple(lightpaths),
        tuple(cycles),
        band.modulations if band.elastic else USUAL_MODULATIONS,
    )


def _summed_up(
    prepared: Prepared, sample: Sample, options: SimulationOptions, state: State, simulate_s: float
) -> Simulation:
    total, band = sample.total, prepared.setup.band
    spare = prepared.cover.spare_units + total.spare_time / total.time
    held = spare + total.working_time / total.time
    why_rough = sample.why_rough(options.offered_erlang)
    notes = [_unserved_note(prepared), why_rough or _precision_note(options, sample)]
    bandwidth = sample.bandwidth_blocking(band.gbps[0])
    blocking = sample.blocking()
    return Simulation(
        status="simulated",
        blocking=blocking.value,
        blocking_low=blocking.low,
        blocking_high=blocking.high,
        blocked=total.blocked,
        counted=total.requests,
        rough=bool(why_rough),
        message=" ".join(filter(None, notes)),
        bandwidth_blocking=bandwidth.value,
        bandwidth_blocking_low=bandwidth.low,
        bandwidth_blocking_high=bandwidth.high,
        offered_erlang=options.offered_erlang,
        utilisation=held / (len(prepared.catalogue.room) * band.units),
        spare_share=spare / held if held else 0.0,
        pairs_without_route=len(prepared.pairs_without_route),
        routing_s=prepared.seconds,
        simulate_s=simulate_s,
        state=state,
    )


def _unserved_note(prepared: Prepared) -> str:
    pattern, unserved = prepared.setup.pattern, prepared.pairs_without_route
    if not len(unserved):
        return ""
    nodes = prepared.setup.network.nodes
    example = f"{nodes[pattern.sources[unserved[0]]]}→{nodes[pattern.targets[unserved[0]]]}"
    return (
        f"Warning: no offered route can serve {counted(len(unserved), 'pair')} of nodes, such as "
        f"{example}, even in an empty network. That alone blocks "
        f"{100 * pattern.shares[unserved].sum():.3g}% of the requests."
    )


def _precision_note(options: SimulationOptions, sample: Sample) -> str:
    if not options.precision or _is_precise(options, sample):
        return ""
    blocking = sample.blocking()
    return (
        f"precision={options.precision:g} was not reached: after all {options.requests:,} requests "
        f"the half-width is {blocking.half_width / blocking.value:.2g} of the blocking. Raise "
        "`requests`."
    )
