"""Everything that one run is asked to do, and which combinations are offered."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.metrics.metric import Metric, NoMetric
from pcycle_lab.model.failures import FailureSet
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Options
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.schemes import SCHEMES, Scheme, scheme_named
from pcycle_lab.model.traits import Traits, traits_of
from pcycle_lab.routing.load import Routing
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import CycleSource
from pcycle_lab.solving.solvers import require_solver
from pcycle_lab.traffic.demands import Traffic


@dataclass(frozen=True, eq=False)
class Task:
    """One run's inputs, as objects and no longer as names or files.

    ``model_file`` is where the integer program is written if ``options.write_model`` is set.
    """

    network: Network
    traffic: Traffic | WorkingUnits
    routing: Routing
    failures: FailureSet
    cycles: CycleSource
    options: Options = field(default_factory=Options)
    model_file: Path | None = None
    metric: Metric = field(default_factory=NoMetric)

    @property
    def scheme(self) -> Scheme:
        """The scheme that ``options.scheme`` names."""
        return scheme_named(self.options.scheme)

    def objective(self, *, with_working: bool) -> str:
        """What the cost counts, as the column ``objective`` names it."""
        counted = "total" if with_working else "spare"
        return f"{counted}_km" if self.options.model.cost == "km" else f"{counted}_units"


def methods_with(has: Callable[[Traits], bool]) -> str:
    """Such as ``method=er or colgen``: those of ours whose traits pass a test."""
    able = (name for name, part in PARTS["method"].items() if has(traits_of(part.keys())))
    return f"method={' or '.join(able)}"


def schemes_with(has: Callable[[Scheme], bool]) -> str:
    """Such as ``scheme=pcycle or ring``."""
    return f"scheme={' or '.join(name for name, scheme in SCHEMES.items() if has(scheme))}"


WITH_CANDIDATES = schemes_with(lambda scheme: scheme.problem.takes_candidates)


def require_offered(task: Task, traits: Traits, method_name: str) -> None:
    """Refuse, before any work, a task that has no meaning for a method with these ``traits``."""
    require_solver(task.options.solver)
    scheme = task.scheme
    if scheme.name not in traits.schemes:
        raise ClashError(
            f"method={method_name} does not design scheme={scheme.name}. That scheme takes "
            f"{methods_with(lambda other: scheme.name in other.schemes)}."
        )
    _require_scheme_fits(task, scheme)
    _require_network_fits(task, traits)
    if traits.reroutes:
        _require_reroutable(task, method_name)
    if isinstance(task.traffic, WorkingUnits):
        task.traffic.check(task.network, task.options.model)
    else:
        task.traffic.check(task.network)
        task.routing.check(task.network)
    _require_measurable(task)


def _require_scheme_fits(task: Task, scheme: Scheme) -> None:
    model = task.options.model
    _require_value(scheme, "failures", task.failures.name, lambda one: one.failure_sets)
    _require_value(scheme, "model.conversion", model.conversion, lambda s: s.problem.conversions)
    _require_value(scheme, "model.capacity", model.capacity, lambda one: one.problem.capacities)
    if scheme.anatomy.end_to_end and isinstance(task.traffic, WorkingUnits):
        able = schemes_with(lambda other: not other.anatomy.end_to_end)
        raise ClashError(
            f"scheme={scheme.name} does not work with traffic=working: it protects lightpaths, "
            f"and units per arc name none. Give demands, or use {able}."
        )
    if task.options.write_model and not scheme.problem.takes_candidates:
        raise ClashError(
            f"scheme={scheme.name} has no integer program over a list of cycles to write. "
            f"write_model is offered for {WITH_CANDIDATES}."
        )


def _require_value(
    scheme: Scheme, key: str, value: str, offers: Callable[[Scheme], tuple[str, ...]]
) -> None:
    if value not in offers(scheme):
        raise ClashError(
            f"scheme={scheme.name} does not work with {key}={value}. It takes "
            f"{key}={' or '.join(offers(scheme))}, and {key}={value} is offered for "
            f"{schemes_with(lambda other: value in offers(other))}."
        )


def _require_network_fits(task: Task, traits: Traits) -> None:
    network, options = task.network, task.options
    if not network.spans:
        raise InputError("The network has no spans.")
    # No cycle crosses a bridge, but a whole route or its backup may.
    whole_routes = task.scheme.anatomy.end_to_end
    if options.max_length_km is not None:
        network.require_lengths("max_length_km", bridges_too=whole_routes)
    if options.model.cost == "km":
        network.require_lengths("model.cost=km", bridges_too=whole_routes or traits.reroutes)
    if traits.needs_lengths:
        network.require_lengths(traits.needs_lengths)


def _require_measurable(task: Task) -> None:
    task.metric.check(task.network)
    if task.metric.needs_routes and isinstance(task.traffic, WorkingUnits):
        raise ClashError(
            "This metric does not work with traffic=working: it needs the lightpaths' routes, and "
            "units per arc name none. Give demands, or leave out metric."
        )


def _require_reroutable(task: Task, method_name: str) -> None:
    if isinstance(task.traffic, WorkingUnits):
        raise ClashError(
            f"method={method_name} does not work with traffic=working: units per arc leave no "
            "lightpath to reroute. Give demands instead."
        )
    if task.options.model.conversion == "none":
        raise ClashError(
            f"method={method_name} does not work with model.conversion=none: it chooses routes "
            "but not wavelengths. Leave out one of the two."
        )
