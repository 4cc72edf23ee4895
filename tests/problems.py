"""The problem that a method would get, for tests of a method's parts."""

from pcycle_lab import Network, Outcome, solve
from pcycle_lab.model.failures import FailureSet
from pcycle_lab.model.options import Options
from pcycle_lab.model.traits import Traits
from pcycle_lab.routing.free_capacity import FreeCapacity
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import AllCycles
from pcycle_lab.schemes.question import pose
from pcycle_lab.solving.pipeline.instance import Memory, build_instance
from pcycle_lab.solving.pipeline.task import Task


def posed(network, working, **options):
    """For a networkx graph and working units by arc, with all cycles listed."""
    return question_for(network, working, **options).problem(None)


def question_for(network, working, **options):
    task = Task(
        Network.from_graph(network),
        WorkingUnits(working),
        FreeCapacity(),
        FailureSet(),
        AllCycles(),
        Options(**options),
    )
    return pose(build_instance(task, Traits(), Memory()))


def problem_in(network, demands, **keys):
    """The problem that ``solve`` poses with these keys, or None if it needs no method."""

    class Keeper:
        schemes, listing, problem = frozenset({keys["scheme"]}), "never", None

        def __call__(self, problem, _search):
            self.problem = problem
            return Outcome()

    solve(network, demands, keeper := Keeper(), **keys)
    return keeper.problem
