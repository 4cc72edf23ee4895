"""What a method is: it gets a problem and the terms of its search, and gives an outcome."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from pcycle_lab.model.network import Arc


@dataclass(frozen=True)
class Outcome:
    """What a method found. Its status follows from this, and is never the method's to claim.

    Attributes:
        cycles: Copies of each cycle, by its nodes in travel order. None if there is no design.
        lower_bound: A proved bound on the cost over every column of the problem.
        infeasible: True only if it is proved that the problem's columns give no design.
        hit_time_limit: True if the time limit ended the search.
        message: Why there is no design, or what a reader should know about this one.
        working: The new working units of a method that reroutes. Their cost then counts too.
        set_bound: A proved bound on the cost over a set of columns that the method itself chose.
        routes: The lightpaths on each route, by its nodes, that give ``working``. In the
            bidirectional model it holds one of each two opposite lightpaths.
        plan: The design of a scheme that is more than copies of cycles, in that scheme's own type.
        cost_found: In a report only: the cost of a design that a solver has yet to hand over.
    """

    cycles: Mapping[tuple[str, ...], int] | None = None
    lower_bound: float | None = None
    infeasible: bool = False
    hit_time_limit: bool = False
    message: str = ""
    working: Mapping[Arc, int] | None = None
    set_bound: float | None = None
    routes: Mapping[tuple[str, ...], int] | None = None
    plan: Any = None
    cost_found: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.message, str):  # Such as the exception that a user's code caught.
            object.__setattr__(self, "message", "" if self.message is None else str(self.message))

    @property
    def has_design(self) -> bool:
        """Whether the method found a way to protect every unit."""
        return self.cycles is not None or self.plan is not None


Watch = Callable[[float | None, float | None], None]
"""Hears the best cost and the best bound of a whole run, each None while it is unknown."""


def _tell_nobody(_outcome: Outcome) -> None:
    """What becomes of reports when nobody watches the search."""


@dataclass(frozen=True)
class Search:
    """How a method may search.

    Attributes:
        rng: The only source of random numbers that makes a run repeat.
        deadline: When to stop, on the clock of ``time.perf_counter``.
        gap: The relative distance between cost and bound at which to stop.
        solver: The solver that the user chose for integer programs.
        report: Call it with each better design or bound. A terminal shows them, and Ctrl-C keeps
            the best. An outcome that has only a bound leaves the best design as it is.
    """

    rng: np.random.Generator
    deadline: float
    gap: float = 0.0
    solver: str = "cbc"
    report: Callable[[Outcome], None] = _tell_nobody

    @property
    def remaining_s(self) -> float:
        """The seconds until the deadline, and never less than 0."""
        return max(0.0, self.deadline - time.perf_counter())


class StopSearch(Exception):
    """Ends a search, at its deadline or its gap. Nothing is wrong, and the best so far stands."""


def check_time(deadline: float) -> float:
    """The seconds left. Raises ``StopSearch`` if there are none."""
    if (remaining_s := deadline - time.perf_counter()) <= 0:
        raise StopSearch
    return remaining_s


class Posed(Protocol):
    """What every scheme's problem has. The rest belongs to the scheme."""

    @property
    def scheme(self) -> str:
        """The name of the scheme that posed it."""


_Problem = TypeVar("_Problem", bound=Posed, contravariant=True)


class Method(Protocol[_Problem]):
    """A way to design. Its optional attributes are those of ``Traits``.

    It may also have these functions:

    ``prepare(scheme_name)``
        Is called before the clock starts.
    ``program(problem)``
        Gives the integer program that ``write_model`` writes.
    ``solve_together(problems, searches)``
        Gives the outcomes of all wavelengths at once, and so decides which of them gets the time.
    """

    def __call__(self, problem: _Problem, search: Search, /) -> Outcome:
        """Solve ``problem``, whose type belongs to the run's scheme."""


def is_proved(cost: float, bound: float, gap: float = 0.0) -> bool:
    """Whether ``bound`` puts ``cost`` within the relative ``gap`` of the optimum."""
    return cost - bound <= gap * cost + proof_tolerance(cost)


def proof_tolerance(cost: float) -> float:
    """How far below ``cost`` rounding errors may leave a bound that proves it optimal."""
    return min(1e-3, 1e-6 * min(1.0, cost) + 1e-9 * cost)


CONTRADICTION = (
    "No proof is claimed: the solver ruled out a design that had already been found. Another "
    "solver may give one."
)


def contradicts(bound: float, cost: float) -> bool:
    """Whether ``bound`` rules out a design of this ``cost``, by more than a solver's tolerances."""
    return bound > cost * (1 + 1e-9) + 1e-5
