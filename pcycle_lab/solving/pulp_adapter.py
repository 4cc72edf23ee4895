"""Running a program through PuLP, and deciding how much of the solver's claim to believe."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import metadata

import numpy as np

from pcycle_lab.errors import SolverError
from pcycle_lab.model.dot import dot
from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.solving.adapters import cbc, commercial, generic, glpk, highs, scip
from pcycle_lab.solving.adapters.interfaces import find_interface
from pcycle_lab.solving.adapters.task import Adapter, PulpCall, Statement, pulp_model
from pcycle_lab.solving.program import Answer, Program
from pcycle_lab.solving.tolerances import (
    MAX_PROVED_UNITS,
    PRECISION,
    cost_scale,
    cost_step,
    doubt_about,
)

ADAPTERS = {
    "COIN_CMD": cbc.ADAPTER,
    "HiGHS": highs.ADAPTER,
    "GLPK_CMD": glpk.ADAPTER,
    "SCIP_PY": scip.ADAPTER,
    "GUROBI": commercial.GUROBI,
    "CPLEX_PY": commercial.CPLEX,
}
"""By PuLP's name of the interface."""


def solver_version(solver: str) -> str:
    """The solver's name and version, and PuLP's. Raises SolverError if it cannot run."""
    _, adapter = _find(solver)
    return f"{adapter.version()} (PuLP {metadata.version('pulp')})"


def solve_with_pulp(
    program: Program, solver: str, time_limit_s: float, gap: float, report: Callable[[Answer], None]
) -> Answer:
    """Solve in the current folder. ``report`` hears of each better solution, cost and bound."""
    deadline = time.perf_counter() + time_limit_s
    interface, adapter = _find(solver)
    judge = _Judge(program, cost_scale(program.cost), solver, adapter.precision)
    model, variables = pulp_model(replace(program, cost=program.cost / judge.scale))
    remaining_s = deadline - time.perf_counter()
    if remaining_s <= 0:
        return Answer(hit_time_limit=True)

    def on_claim(claim: Statement) -> None:
        if claim.bound < math.inf:  # Only a solver's last word can say that there is no solution.
            report(judge.believe(claim))

    task = PulpCall(interface, model, variables, remaining_s, gap, on_claim)
    try:
        answer = judge.conclude(adapter.solve(task))
    except Exception:
        if time.perf_counter() <= deadline:
            raise
        answer = Answer()  # Out of time in its first steps, a solver may end without a word.
    if not answer.hit_time_limit and time.perf_counter() > deadline:
        # CBC can take a step that its limit cut short for a proof, so no late proof is believed.
        return Answer(answer.values, hit_time_limit=True, doubt=answer.doubt)
    return answer


def _find(solver: str) -> tuple[str, Adapter]:
    interface = find_interface(solver)
    if interface is None:
        raise SolverError(f"solver={solver} is not installed on the machine that does this run.")
    return interface, ADAPTERS.get(interface) or generic.adapter_for(interface)


@dataclass(frozen=True)
class _Judge:
    """Turns claims about ``program``, whose costs a solver saw over ``scale``, into answers."""

    program: Program
    scale: float
    solver: str
    precision: float | None

    def believe(self, claim: Statement) -> Answer:
        """The solution if it meets every constraint, and the bound if it can be trusted."""
        values = self._solution(claim.values)
        bound = max(0.0, claim.bound * self.scale)
        if values is not None and self._closes_the_gap(claim, values):
            bound = dot(self.program.cost, values)
        doubt = self._doubt(values, bound)
        cost_found = None if claim.cost is None else claim.cost * self.scale
        return Answer(values, 0.0 if doubt else bound, claim.stopped, doubt, cost_found)

    def conclude(self, claim: Statement) -> Answer:
        """As ``believe`` for the solver's last claim, which must hang together."""
        answer = self.believe(claim)
        if answer.hit_time_limit or answer.doubt:
            return answer
        if answer.values is None:
            if answer.bound < math.inf:
                raise SolverError(
                    f"solver={self.solver} gave no valid solution and no reason. Try another, "
                    f"such as solver={'cbc' if self.solver == 'highs' else 'highs'}."
                )
            return answer
        has_verdict = answer.bound > 0 or not dot(self.program.cost, answer.values)
        if answer.bound == math.inf or not has_verdict:
            # Cut short in preprocessing, CBC gives no verdict or a false one, though its values
            # may round to a solution.
            return Answer(answer.values, hit_time_limit=True)
        return answer

    def _closes_the_gap(self, claim: Statement, values: Ints) -> bool:
        """Whether the solver's bound is the cost of its solution, which rounds to ``values``."""
        assert claim.values is not None
        cost = self.program.cost
        unrounded = dot(cost, claim.values)
        distance = abs(unrounded - claim.bound * self.scale)
        is_closed = claim.exhausted or distance <= PRECISION * max(unrounded, self.scale)
        return is_closed and dot(cost, values) - unrounded < cost_step(cost) / 2

    def _solution(self, values: Floats | None) -> Ints | None:
        if values is None:
            return None
        whole = self.program.checked(values)
        if whole is None and values.max(initial=0.0) > MAX_PROVED_UNITS:
            # Large values lose their last digits. A few more copies make up for those.
            return self.program.checked(np.ceil(values * (1 + 1 / MAX_PROVED_UNITS)))
        return whole

    def _doubt(self, values: Ints | None, bound: float) -> str:
        if self.precision is None:
            return (
                f"No proof is claimed: pcycle-lab cannot read the status of solver={self.solver}. "
                "For a proof, use cbc or highs."
            )
        return doubt_about(self.program, values, bound, self.precision)
