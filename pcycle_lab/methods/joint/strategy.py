"""The order of joint's work.

It protects the fixed routing first, so that there is always a design. colgen's compact program,
with a variable for each route, then gives a bound and fractional routes, which are rounded and
protected in turn. If a gap is left and the cycles are listed, the run's solver gets the rest.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from pcycle_lab.methods.best import Best
from pcycle_lab.methods.colgen.compact.program import CompactProgram, Requirement, stage_count
from pcycle_lab.methods.colgen.features import Features
from pcycle_lab.methods.colgen.steps import Steps
from pcycle_lab.methods.ilp import outcome_of
from pcycle_lab.methods.joint.routes import RouteSet, rerouted
from pcycle_lab.model.bulk import in_bulk
from pcycle_lab.model.method import Outcome, Search, check_time
from pcycle_lab.routing.load import Path
from pcycle_lab.schemes.highs import highs_session
from pcycle_lab.schemes.pcycle.problem import Problem
from pcycle_lab.solving.program import Answer
from pcycle_lab.solving.solver_process import MAX_ENTRIES, solve_program

# The gap and the most steps for protecting the fixed routing, and each later one.
_FIXED_GAP, _FIXED_STEPS = 0.03, 2
_REROUTED_GAP, _REROUTED_STEPS = 0.003, 6


def design(problem: Problem, search: Search, paths: int) -> Outcome:
    """The best routes and cycles that the search finds, with a bound over the route set."""
    joint = _JointSearch(problem, search)
    with highs_session(), joint.best.until_stopped():
        joint.run(paths)
    outcome = joint.best.conclusion(
        if_infeasible="No routes and cycles fit the limits and the capacity. Raise them.",
        if_unsolved="No routing that was tried can be protected. Raise the limits or the capacity.",
        doubt=joint.doubt,
    )
    scope = (
        f"Status and bound are relative to the route set: each pair's {paths} shortest "
        "paths and its fixed routes."
    )
    return replace(outcome, message=f"{outcome.message} {scope}".strip())


class _JointSearch:
    """``best`` keeps the cheapest routing with its design, and the best bound on any."""

    def __init__(self, problem: Problem, search: Search) -> None:
        self._problem, self._search = problem, search
        self.best = Best[Outcome](search, problem.round_up, lambda outcome: outcome)
        self._best_paths, self.doubt = problem.paths, ""

    def run(self, shortest: int) -> None:
        problem = self._problem
        self._protect(problem.paths, _FIXED_GAP, _FIXED_STEPS)
        routes = RouteSet(problem, shortest, self._search.deadline)
        self._relax_and_round(routes)
        if not self.best.is_settled and not self._solve_exactly(routes):
            self._protect(self._best_paths, 0.0, math.inf)

    def _relax_and_round(self, routes: RouteSet) -> None:
        problem, features = self._problem, Features(self._problem)
        program = routes.program(features.cost, features.protection, features.occupancy)
        # A best design has no more copies than working units, nor a route more hops than nodes.
        most = float(routes.demands.sum() * problem.topology.node_count)
        requirement = Requirement(program.cost, program.matrix, program.lower, program.upper, most)
        compact, tried = CompactProgram(features, requirement, self._search.deadline), None
        for stage in range(stage_count(problem)):
            for bound in compact.tighten(stage):
                self.best.raise_bound(bound)
                if self.best.is_settled:
                    return
            if compact.values is None:
                return
            paths = routes.rounded(compact.values[features.count :])
            if paths and paths != tried:
                self._protect(tried := paths, _REROUTED_GAP, _REROUTED_STEPS)
            if self.best.is_settled:
                return

    def _protect(self, paths: Counter[Path], gap: float, most_steps: float) -> None:
        """Run colgen on one routing, until it or the joint search reaches its gap."""
        problem = rerouted(self._problem, paths)
        offer = self._offers_for(problem)
        if not problem.need.any():
            offer(Outcome({}))
            return
        search = replace(self._search, gap=gap, report=offer)
        steps = Steps.over_candidates(problem, search)
        while most_steps > 0 and not self.best.is_settled and steps.advance():
            most_steps -= 1

    def _solve_exactly(self, routes: RouteSet) -> bool:
        """Hand the whole integer program to the solver. False if there is none that fits memory."""
        problem, search = self._problem, self._search
        if problem.candidates is None or 2 * len(problem.columns.arcs) > MAX_ENTRIES:
            return False
        check_time(search.deadline)
        program = routes.listed_program()
        if program.matrix.nnz > MAX_ENTRIES:
            return False

        def hear(answer: Answer) -> None:
            if answer.values is not None:
                paths = routes.taken(answer.values[len(problem.columns) :])
                offer = self._offers_for(rerouted(problem, paths))
                offer(outcome_of(problem, problem.columns, answer))
            self.best.raise_bound(answer.bound)

        answer = solve_program(program, search.solver, search.deadline, search.gap, hear)
        hear(answer)
        self.best.late, self.doubt = answer.hit_time_limit, answer.doubt
        return True

    def _offers_for(self, problem: Problem) -> Callable[[Outcome], None]:
        """What keeps a design for the routing of ``problem``, if both together cost less."""
        working = dict(zip(problem.topology.network.arcs, problem.working.tolist(), strict=True))
        with in_bulk():
            routes = {problem.topology.route_of(path): n for path, n in problem.paths.items()}

        def offer(news: Outcome) -> None:
            offered = Outcome(news.cycles, working=working, routes=routes)
            if (cost := problem.cost_of(offered)) < self.best.cost:
                self._best_paths = problem.paths
                self.best.keep(offered, cost)

        return offer
