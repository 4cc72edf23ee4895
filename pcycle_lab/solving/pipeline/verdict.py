"""From what a method says to what a row may say: a verified design, its cost and its status."""

import math
from collections.abc import Mapping
from dataclasses import replace

from pcycle_lab.errors import SolverError, some, tidy_message
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.design import Design
from pcycle_lab.model.method import Outcome, contradicts, is_proved
from pcycle_lab.model.result import Result, saying
from pcycle_lab.model.unprotected import unprotected_note
from pcycle_lab.schemes.costs import MAX_PROVED_STEPS, common_step
from pcycle_lab.schemes.question import Instance, Layer, Question
from pcycle_lab.schemes.verification import Verification, verify
from pcycle_lab.solving.pipeline.rerouting import checked_lightpaths
from pcycle_lab.solving.pipeline.search import total_bound
from pcycle_lab.solving.pipeline.task import Task

Outcomes = Mapping[Layer, Outcome]


def judge(
    task: Task, instance: Instance, question: Question, outcomes: Outcomes, timed: Result
) -> tuple[Result, Verification | None]:
    """Fill in ``timed`` from the layers' outcomes. Raise SolverError if their design is wrong.

    A result with a design comes with its verification.
    """
    if not instance.candidates.are_all:
        outcomes = {layer: _within_set(outcome) for layer, outcome in outcomes.items()}
    result = replace(timed, hit_time_limit=any(o.hit_time_limit for o in outcomes.values()))
    for layer, outcome in outcomes.items():
        if outcome.infeasible:
            return without_design(result, outcome, layer), None
    bound = total_bound(question, ((layer, o.lower_bound) for layer, o in outcomes.items()))
    for layer, outcome in outcomes.items():
        if not outcome.has_design:
            return replace(without_design(result, outcome, layer), lower_bound=bound), None
    verification = _verified(_design(instance, question, outcomes))
    result = _with_design(task, instance, question, outcomes, verification.design, result)
    set_bound = _set_bound(question, outcomes)
    if (bound or set_bound) and (doubt := _too_large_to_prove(instance, result)):
        return saying(replace(result, status="feasible"), doubt), verification
    return _with_status(result, bound, set_bound), verification


def without_design(result: Result, outcome: Outcome, layer: Layer = None) -> Result:
    """``result`` with the status and the message of an outcome that has no design."""
    message = tidy_message(outcome.message) or "The method found no design."
    return replace(
        result,
        first_design_s=None,
        status="infeasible" if outcome.infeasible else "no_solution",
        message=message if layer is None else f"Wavelength {layer}: {message}",
    )


def _within_set(outcome: Outcome) -> Outcome:
    """What an outcome proves if the method saw only some of the allowed cycles."""
    if outcome.infeasible:
        message = f"The candidates give no design, but cycles=all may. {outcome.message}"
        return Outcome(message=message.strip())
    set_bound = outcome.lower_bound if outcome.set_bound is None else outcome.set_bound
    return replace(outcome, lower_bound=None, set_bound=set_bound)


def _set_bound(question: Question, outcomes: Outcomes) -> float | None:
    """The bound over the layers' sets of cycles, or None if no layer was held to a set."""
    if all(outcome.set_bound is None for outcome in outcomes.values()):
        return None
    # A bound over all cycles holds over any set of them.
    bounds = (
        (layer, outcome.lower_bound if outcome.set_bound is None else outcome.set_bound)
        for layer, outcome in outcomes.items()
    )
    return total_bound(question, bounds)


@in_bulk()
def _design(instance: Instance, question: Question, outcomes: Outcomes) -> Design:
    """A scheme that switches whole lightpaths lists them itself, with their backups."""
    if instance.scheme.anatomy.end_to_end:
        return question.design(outcomes)
    lightpaths = checked_lightpaths(instance, outcomes)
    return replace(question.design(outcomes), lightpaths=lightpaths)


def _verified(design: Design) -> Verification:
    verification = verify(design)
    if not verification.ok:
        faults = some(verification.faults, 3)
        raise SolverError(f"The method's design fails verification: {faults}.")
    return verification


def _with_design(
    task: Task,
    instance: Instance,
    question: Question,
    outcomes: Outcomes,
    design: Design,
    result: Result,
) -> Result:
    chose_routes = any(outcome.working is not None for outcome in outcomes.values())
    cost = math.fsum(question.cost(layer, outcome) for layer, outcome in outcomes.items())
    _require_cost(instance, design, cost, with_working=chose_routes)
    objective = result.objective
    if design.working_units:  # Then the outcomes show what was really counted.
        objective = task.objective(with_working=chose_routes)
    messages = dict.fromkeys(outcome.message for outcome in outcomes.values() if outcome.message)
    result = replace(
        result,
        design=design,
        cost=cost,
        objective=objective,
        message=tidy_message(" ".join(messages)),
        rerouted=design.rerouted,
    )
    return saying(result, unprotected_note(design))


def _require_cost(instance: Instance, design: Design, cost: float, *, with_working: bool) -> None:
    """Too much spare capacity passes verification, so the design is costed a second time."""
    units = design.spare_by_arc()
    if with_working:
        units = units + design.working_by_arc()
    unit_cost = instance.topology.unit_cost(instance.model.cost).tolist()
    index = design.network.arc_index
    held = math.fsum(count * unit_cost[index[arc]] for arc, count in units.items())
    if not math.isclose(cost, held, rel_tol=1e-9):
        raise SolverError(f"The design holds capacity that costs {held:g}, and not {cost:g}.")


def _too_large_to_prove(instance: Instance, result: Result) -> str:
    """Why no bound on a cost of this size is believed, or "" if it is."""
    step = common_step(instance.topology.unit_cost(instance.model.cost))
    if not step or (result.cost or 0.0) <= MAX_PROVED_STEPS * step:
        return ""
    return (
        f"No proof is claimed: a difference of {step:,} in a cost of {result.cost:.3g} is lost in "
        "rounding errors. Round the lengths, or count traffic in larger units."
    )


def _with_status(result: Result, bound: float | None, set_bound: float | None) -> Result:
    """A design is optimal only if its cost meets the bound and the search ran to its end."""
    cost = result.cost
    assert cost is not None
    for claimed in (bound, set_bound):
        if claimed is not None and contradicts(claimed, cost):
            raise SolverError(
                f"The method's lower bound {claimed:g} is above its own cost {cost:g}."
            )
    finished = not (result.hit_time_limit or result.interrupted)
    set_proved = finished and set_bound is not None and is_proved(cost, set_bound)
    result = replace(result, status="feasible", set_proved=set_proved)
    if bound is None:
        return result
    if finished and is_proved(cost, bound):
        return replace(result, status="optimal", lower_bound=cost)
    return replace(result, lower_bound=min(bound, cost))
