"""The stages of a run, in order: traffic, candidates, routing, scheme, method, check, metric."""

import time
from collections.abc import Callable
from dataclasses import replace

from pcycle_lab.errors import plain_interrupts
from pcycle_lab.model.method import Method, Search, Watch
from pcycle_lab.model.options import Options
from pcycle_lab.model.own_function import same_folder
from pcycle_lab.model.result import LATE_FIRST_DESIGN, Result, saying
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.traits import Traits, traits_of
from pcycle_lab.schemes.question import Instance, Question, pose
from pcycle_lab.schemes.verification import Verification
from pcycle_lab.solving.pipeline.analysis import analysed
from pcycle_lab.solving.pipeline.clock import Stage, StageClock
from pcycle_lab.solving.pipeline.instance import Memory, build_instance
from pcycle_lab.solving.pipeline.search import LayerSearch
from pcycle_lab.solving.pipeline.task import Task
from pcycle_lab.solving.pipeline.verdict import judge, without_design
from pcycle_lab.solving.solver_process import solver_session

_UNNOTICED_S = 0.1  # A first design that is no later than this after the limit gets no remark.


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
    clock: StageClock | None = None,
) -> Result:
    """Route the traffic, run ``method``, verify its design and give it a status.

    ``require_offered`` must have passed. ``watch`` hears the best cost and bound as they improve.
    ``keep`` gets the verified design before it is analysed, in case the analysis ends the process.
    ``clock`` is told of each stage.
    """
    traits, clock = traits_of(method), clock or StageClock()
    instance = build_instance(task, traits, memory or Memory(), clock)
    question = pose(instance)
    blank = _blank_result(task, traits, instance)
    if task.model_file:
        clock.enter(Stage.WRITING)
        _write_model(task, question, method)
        clock.enter(Stage.PREPARING)
    obstacle = question.obstacle()
    if obstacle and not traits.reroutes:  # Other routes may avoid the span in question.
        return without_design(blank, obstacle)

    search = LayerSearch(question, method, watch)
    timed = _run_timed(search, task.options, blank, clock)
    clock.enter(Stage.VERIFYING)
    try:
        with plain_interrupts():
            result, verification = judge(task, instance, question, search.outcomes, timed)
    except KeyboardInterrupt:  # Only a verified design is kept. One more Ctrl-C gives it up.
        timed = replace(timed, interrupted=True)
        result, verification = judge(task, instance, question, search.outcomes, timed)
    if verification:
        result = saying(result, _overrun_note(result, task.options, traits))
        return _completed(task, result, verification, keep, clock)
    if result.interrupted:
        raise KeyboardInterrupt
    if result.status != "infeasible":
        return result
    if obstacle:
        return replace(result, message=obstacle.message)
    return saying(result, _capacity_advice(task.options))


def _overrun_note(result: Result, options: Options, traits: Traits) -> str:
    """Why a search outlasted its time limit, if its first design did."""
    first_s, limit_s = result.first_design_s or 0.0, options.time_limit_s
    if "time_limit_s" not in traits.uses or first_s <= limit_s + _UNNOTICED_S:
        return ""
    note = f"{LATE_FIRST_DESIGN} {first_s:.1f} s, which is over time_limit_s={limit_s:g}."
    return f"{note} Raise the limit to let it be improved." if result.hit_time_limit else note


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
    task: Task,
    result: Result,
    verification: Verification,
    keep: Callable[[Result], None] | None,
    clock: StageClock,
) -> Result:
    """Analyse a verified design. After Ctrl-C, raise it as ``Interrupted``."""
    unanalysed = saying(result, "The analysis of the design did not end, so its columns are empty.")
    try:
        if keep:
            keep(unanalysed)
        clock.enter(Stage.MEASURING)
        result = analysed(result, verification, task.metric)
    except KeyboardInterrupt:
        result = replace(unanalysed, status="feasible", interrupted=True, set_proved=False)
    if result.interrupted:
        raise Interrupted(result)
    return result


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
def _run_timed(search: LayerSearch, options: Options, blank: Result, clock: StageClock) -> Result:
    """Run the search. Return ``blank`` with its times, and with whether Ctrl-C ended it."""
    with solver_session() as solver_process:
        # Starting Python and loading compiled code are no part of solving.
        if "solver" in traits_of(search.method).uses:
            solver_process.start()
        if prepare := getattr(search.method, "prepare", None):
            prepare(options.scheme)
        rng = random_stream(options.seed, "method")
        cpu_before_s = solver_process.cpu_s() + time.process_time()
        clock.enter(Stage.SOLVING)
        started, interrupted = time.perf_counter(), False
        try:
            with plain_interrupts():
                search.run(Search(rng, started + options.time_limit_s, options.gap, options.solver))
        except KeyboardInterrupt:
            interrupted = True
        solve_s = time.perf_counter() - started
        solve_cpu_s = time.process_time() + solver_process.cpu_s() - cpu_before_s
    found_at = search.first_design_at
    return replace(
        blank,
        solve_s=solve_s,
        solve_cpu_s=solve_cpu_s,
        first_design_s=None if found_at is None else found_at - started,
        interrupted=interrupted,
    )
