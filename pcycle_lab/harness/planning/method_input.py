"""Making the method of a run, and finding out which settings and solvers can affect it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata

from pcycle_lab.errors import SolverError
from pcycle_lab.harness.config.targets import Configured
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity, Surroundings
from pcycle_lab.harness.store.own_code import target_digest
from pcycle_lab.model.traits import SEARCH_SETTINGS, Traits, traits_of
from pcycle_lab.solving.solvers import require_solver, solver_version


@dataclass(frozen=True)
class MethodInput:
    """A method that is known to load.

    Attributes
    ----------
    undeclared
        The search settings that a user's method does not say it reads. It can read them all the
        same, so they are recorded.
    """

    configured: Configured
    traits: Traits
    identity: Identity
    undeclared: frozenset[str]
    solver_version: str | None


def read_method_input(point: Point, surroundings: Surroundings) -> MethodInput:
    """The method that ``point`` chose, with the solver that it may call."""
    identity, solver = Identity.of_group(point, "method"), point.values["solver"]
    configured = surroundings.add_code(identity, point, "method")
    traits, target = traits_of(configured.make()), configured.__name__
    own_targets = configured.own_targets()
    if "method._target_" not in point.overridden:
        state = target_digest(target) if target in own_targets else target
        identity.depends[f"method {point.values['method']}"] = state
    undeclared = SEARCH_SETTINGS - traits.uses if own_targets else frozenset()
    require_solver(solver)
    version = None
    if "solver" in traits.uses:
        version = identity.depends[f"solver {solver}"] = solver_version(solver)
    elif "solver" in undeclared:
        with suppress(SolverError):  # It may well never call the solver.
            version = identity.depends[f"solver {solver}"] = solver_version(solver)
    if traits.runs_highs and "solver" not in traits.uses:
        version = identity.depends["highspy"] = f"HiGHS {metadata.version('highspy')}"
    return MethodInput(configured, traits, identity, undeclared, version)
