"""The stages of a run, in order: traffic, routing, candidates, scheme, method, check, metric."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from pcycle_lab.errors import TooManyCyclesError, plain_interrupts
from pcycle_lab.model.design import Limits
from pcycle_lab.model.method import Method, Search, Watch
from pcycle_lab.model.options import Options
from pcycle_lab.model.own_function import same_folder
from pcycle_lab.model.result import Result, saying
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.topology import Topology
from pcycle_lab.model.traits import Traits, traits_of
from pcycle_lab.routing.load import Load, route
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import Candidates, find_candidates
from pcycle_lab.schemes.question import Instance, Question, pose
from pcycle_lab.schemes.verification import Verification
from pcycle_lab.solving.pipeline.analysis import analysed
from pcycle_lab.solving.pipeline.search import LayerSearch
from pcycle_lab.solving.pipeline.task import Task
from pcycle_lab.solving.pipeline.verdict import judge, without_design
from pcycle_lab.solving.solver_process import solver_session

_Stage = TypeVar("_Stage")


class Memory:
    """Where a sweep keeps what its runs share. This one, for a single run, keeps nothing."""

    def recall(self, stage: str, compute: Callable[[], _Stage]) -> _Stage:
        """The run's ``"topology"``, ``"load"`` or ``"candidates"``, computed if need be."""
        return compute()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a run that had a design. ``result`` holds it, verified."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


@plain_interrupts()
def solve_task(
    task: Task,
    method: Method,
    memory: Memory | None = None,
    watch: Watch | None = None,
    keep: Callable[[Result], None] | None = None,
) -> Result:
    """Route the traffic, run ``method``, verify its design and give it a status.

    ``require_offered`` must have passed. ``watch`` hears the best cost and bound as they improve.
    ``keep`` gets the verified design before it is analysed, in case the analysis ends the process.
    """
    traits = traits_of(method)
    instance = build_instance(task, traits, memory or Memory())
    question = pose(instance)
    _require_list_if_needed(task, traits, question, instance.candidates)
    blank = _blank_result(task, traits, instance)
    if task.model_file:
        _write_model(task, question, method)
    obstacle = question.obstacle()
    if obstacle and not traits.reroutes:  # Other routes may avoid the span in question.
        return without_design(blank, obstacle)

    search = LayerSearch(question, method, watch)
    timed = _run_timed(search, task.options, blank)
    try:
        with plain_interrupts():
            result, verification = judge(task, instance, question, search.outcomes, timed)
    except KeyboardInterrupt:  # Only a verified design is kept. One more Ctrl-C gives it up.
        timed = replace(timed, interrupted=True)
        result, verification = judge(task, instance, question, search.outcomes, timed)
    if verification:
        return _completed(task, result, verification, keep)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.status != "infeasible":
        return result
    if obstacle:
        return replace(result, message=obstacle.message)
    return saying(result, _capacity_advice(task.options))


def _capacity_advice(options: Options) -> str:
    """What makes room for a design, where capacity is enforced."""
    if options.model.capacity != "enforce":
        return ""
    room = f"protection_fibres={options.protection_fibres + 1}"
    if options.fibres == options.protection_fibres + 1:
        room = f"fibres={options.fibres + 1} {room}"
    if options.model.conversion == "full":
        return f"Raise wavelengths or fibres, or keep fibres free of working units with {room}."
    return (
        "The proof is only about this assignment of wavelengths: first fit fills the fibres of the "
        "lowest wavelengths with working units, however many wavelengths there are. Keep fibres "
        f"free of them with {room}."
    )


def _completed(
    task: Task, result: Result, verification: Verification, keep: Callable[[Result], None] | None
) -> Result:
    """Analyse a verified design. After Ctrl-C, raise it as ``Interrupted``."""
    unanalysed = saying(result, "The analysis of the design did not end, so its columns are empty.")
    try:
        if keep:
            keep(unanalysed)
        result = analysed(result, verification, task.metric)
    except KeyboardInterrupt:
        result = replace(unanalysed, status="feasible", interrupted=True, set_proved=False)
    if result.interrupted:
        raise Interrupted(result)
    return result


def build_instance(task: Task, traits: Traits, memory: Memory) -> Instance:
    """The stages that come before any scheme or method."""
    options = task.options
    topology = memory.recall("topology", lambda: Topology(task.network))
    load = memory.recall("load", lambda: loaded(task, topology))
    candidates = Candidates()
    if lists_candidates(task, traits):
        candidates = memory.recall(
            "candidates", lambda: find_candidates(task.cycles, topology, load, options)
        )
    return Instance(
        task.scheme,
        topology,
        load,
        options.model,
        _limits(options, load.fibres),
        task.failures,
        candidates,
        working_capacity=options.wavelengths * (load.fibres - options.protection_fibres),
        reroutes=traits.reroutes,
    )


def lists_candidates(task: Task, traits: Traits) -> bool:
    """Whether the run tries to list its candidate cycles."""
    wanted = traits.listing != "never" or _needs_list(task, traits)
    return task.scheme.problem.takes_candidates and wanted


def _needs_list(task: Task, traits: Traits) -> bool:
    return traits.listing == "always" or not task.cycles.gives_all or bool(task.options.write_model)


def _require_list_if_needed(
    task: Task, traits: Traits, question: Question, candidates: Candidates
) -> None:
    """Refuse a run whose cycles were too many to list, unless it can do without the list."""
    has_work = not all(map(question.is_empty, question.layers))
    if candidates.refusal and _needs_list(task, traits) and (has_work or task.model_file):
        raise TooManyCyclesError(candidates.refusal)


def _blank_result(task: Task, traits: Traits, instance: Instance) -> Result:
    """What is known of the result before the method runs."""
    candidates = instance.candidates
    return Result(
        "no_solution",
        candidates=None if candidates.cycles is None else len(candidates.cycles),
        fibres=instance.load.fibres,
        routing_s=instance.load.routing_s,
        candidates_s=candidates.seconds,
        objective=task.objective(with_working=traits.reroutes),
    )


def loaded(task: Task, topology: Topology) -> Load:
    """The task's traffic on its routes."""
    if isinstance(task.traffic, WorkingUnits):
        task.traffic.check(task.network, task.options.model)
        return task.traffic.load(task.network, task.options)
    demands = task.traffic.demands(task.network, random_stream(task.options.seed, "traffic"))
    return route(task.routing, topology, demands, task.options)


def _limits(options: Options, fibres: int) -> Limits:
    enforced = options.model.capacity == "enforce"
    return Limits(
        None if options.max_length_km is None else float(options.max_length_km),
        options.max_hops,
        options.wavelengths * fibres if enforced else None,
        fibres if enforced and options.model.conversion == "none" else None,
    )


@same_folder()
def _write_model(task: Task, question: Question, method: Method) -> None:
    """Write the method's own integer program if it has one, and else the one over all columns."""
    from pcycle_lab.solving.covering_program import named_program
    from pcycle_lab.solving.program import Program, joined
    from pcycle_lab.solving.program_file import write_program

    assert task.model_file
    program_of: Callable[..., Program] = getattr(method, "program", named_program)
    programs = {layer: program_of(question.problem(layer)) for layer in question.layers}
    whole = programs.get(None) or joined({f"w{layer}": p for layer, p in programs.items()})
    write_program(whole, task.model_file)


@same_folder()
def _run_timed(search: LayerSearch, options: Options, blank: Result) -> Result:
    """Run the search. Return ``blank`` with its times, and with whether Ctrl-C ended it."""
    with solver_session() as solver_process:
        # Starting Python and loading compiled code are no part of solving.
        if "solver" in traits_of(search.method).uses:
            solver_process.start()
        if prepare := getattr(search.method, "prepare", None):
            prepare(options.scheme)
        rng = random_stream(options.seed, "method")
        cpu_before_s = solver_process.cpu_s() + time.process_time()
        started, interrupted = time.perf_counter(), False
        try:
            with plain_interrupts():
                search.run(Search(rng, started + options.time_limit_s, options.gap, options.solver))
        except KeyboardInterrupt:
            interrupted = True
        solve_s = time.perf_counter() - started
        solve_cpu_s = time.process_time() + solver_process.cpu_s() - cpu_before_s
    return replace(blank, solve_s=solve_s, solve_cpu_s=solve_cpu_s, interrupted=interrupted)
