"""From a run's settings to its design task, and to all that can change its result."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pcycle_lab.errors import SolverError, some
from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import Axes
from pcycle_lab.harness.config.targets import Configured
from pcycle_lab.harness.designs.job import DesignJob, MetricJob
from pcycle_lab.harness.designs.metric_choice import chosen_metric, without_metric
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity
from pcycle_lab.harness.planning.inputs import Inputs
from pcycle_lab.harness.planning.kind_planner import KindPlanner, Planned
from pcycle_lab.harness.store.own_code import target_digest
from pcycle_lab.harness.store.provenance import highs_version
from pcycle_lab.methods.designers import idle_key_notes
from pcycle_lab.model.kinds import SETTINGS
from pcycle_lab.model.kinds.design import DesignGroups
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Model, Options
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.methods import SEARCH_SETTINGS
from pcycle_lab.model.parts.metrics import NO_METRIC
from pcycle_lab.model.parts.schemes import scheme_named
from pcycle_lab.model.setting import settings_of
from pcycle_lab.model.traits import Traits, traits_of
from pcycle_lab.resolving import resolver
from pcycle_lab.resolving.context import Context
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import AllCycles, CycleSource, OwnCycles
from pcycle_lab.solving.pipeline import task as offers
from pcycle_lab.solving.pipeline.instance import lists_candidates
from pcycle_lab.solving.pipeline.task import Task
from pcycle_lab.solving.solvers import require_solver, solver_version

_BELONGS_TO = {
    "solver": offers.methods_with(lambda traits: "solver" in traits.uses),
    "gap": offers.methods_with(lambda traits: "gap" in traits.uses),
    "max_cycles": "a method that lists cycles",
    "max_cycles_s": "a method that lists all cycles",
    "routing": "traffic that is routed",
    "cycles": offers.WITH_CANDIDATES,
}
# A stage is shared only by runs that agree on every key that is not listed as beside the point.
_NOT_OF_STAGES = {"method", "solver", "time_limit_s", "gap_target", "write_model", "measure_memory"}
_NOT_OF_STAGES |= {"failures", "scheme", "model.cost", "model.capacity"}
_NOT_OF_THE_LOAD = {"cycles", "max_cycles", "max_cycles_s", "max_length_km", "max_hops"}
_NOT_OF_CANDIDATES = {"traffic", "routing", "seed", "wavelengths", "fibres_requested", "model"}
_NOT_OF_CANDIDATES |= {"protection_fibres"}


@dataclass(frozen=True)
class _LoadedMethod:
    """``undeclared`` are the search settings that a user's method can read without saying so."""

    configured: Configured
    traits: Traits
    identity: Identity
    undeclared: frozenset[str]
    solver_version: str | None


class DesignPlanner(KindPlanner):
    """Plans the runs of ``run`` and ``reproduce``."""

    def plan(self, point: Point, inputs: Inputs, common: Identity) -> Planned:
        values = point.values
        plain = {key: values[key] for key in settings_of(Options)}
        options = Options(model=Model(**point.under("model")), **plain)
        method_key = point.choice("method"), options.solver, options.scheme
        method = inputs.once(method_key, partial(_load_method, point, inputs))
        source, of_network = inputs.network(point)
        warn = partial(_say_what_is_unprotected, source.contents.network, inputs.say)
        inputs.once(("unprotected", point.choice("network")), warn)
        context = Context(source, options.seed, options.model, inputs)
        task, parts = _task(point, options, context, inputs)
        inputs.offer_embedded(point, source, parts["traffic"], of_network)

        unused = _unused_options(task, method)
        of_options = _options_identity(options, method, unused)
        of_search = [*parts.values(), of_network, method.identity, of_options, common]
        identity = Identity.joined([*of_search, without_metric()])
        metric, of_metric = chosen_metric(point, inputs, context)
        if options.write_model:
            file = inputs.out / "models" / f"{identity.run_id}.{options.write_model}"
            task = replace(task, model_file=file.absolute())
        draw = source.draw and partial(source.draw, options.seed)
        stages = _stage_keys(identity.settings, task, is_drawn=draw is not None)
        search = Planned(
            DesignJob(task, method.configured, draw, stages),
            identity,
            order=(stages["candidates"], stages["load"]),
            outputs=(task.model_file,) if task.model_file else (),
            unused=frozenset(unused | ({"routing", "cycles"} - parts.keys())),
            taken_anyway={"solver": "highs"} if method.traits.runs_highs else {},
            require_offered=partial(
                offers.require_offered,
                replace(task, metric=metric),
                method.traits,
                values["method"],
            ),
            provenance={"solver_version": method.solver_version},
        )
        if point.parts.get("metric") is NO_METRIC:
            return search
        measuring = Identity.joined([*of_search, of_metric])
        return replace(
            search, task=MetricJob(metric), identity=measuring, outputs=(), search=search
        )

    def with_defaults(self, axes: Axes, configs: Configs) -> list[Axes]:
        """Where no method is named, each scheme takes its own heuristic."""
        if "method" in axes:
            return [axes]
        config, usual = configs.compose(configs.preset(axes)), DesignGroups.method
        if config.hydra.runtime.choices["method"] != usual:  # The user's config names another.
            return [axes]
        parts = []
        for scheme in axes.get("scheme", (config.scheme,)):
            heuristic = scheme_named(scheme).problem.heuristic
            method: Axes = {} if heuristic == usual else {"method": (heuristic,)}
            parts.append(axes | method | {"scheme": (scheme,)})
        return parts

    def owner_of(self, key: str) -> str | None:
        if key in SETTINGS and SETTINGS[key].schemes:
            group, _, name = key.partition(".")
            parts = " or ".join(one.name for one in PARTS[group].values() if name in one.settings)
            schemes = offers.schemes_with(lambda scheme: scheme.name in SETTINGS[key].schemes)
            return f"{group}={parts} with {schemes}"
        return _BELONGS_TO.get(key)

    def why_idle(self, key: str) -> str:
        return SETTINGS[key].if_idle if key in settings_of(Options) else ""


def _load_method(point: Point, inputs: Inputs) -> _LoadedMethod:
    """The method that ``point`` chose, with the solver that it may call."""
    identity, solver = Identity.of_group(point, "method"), point.values["solver"]
    configured = inputs.add_code(identity, point, "method")
    method, target = configured.make(), configured.__name__
    traits = traits_of(method)
    if point.values["scheme"] in traits.schemes:
        for note in idle_key_notes(method, point.values["scheme"]):
            inputs.say(note)
    if "method._target_" not in point.overridden:
        state = target_digest(target) if target in configured.own_targets() else configured.state
        identity.depends[f"method {point.values['method']}"] = state
    undeclared = SEARCH_SETTINGS - traits.uses if configured.is_own else frozenset()
    require_solver(solver)
    version = None
    if "solver" in traits.uses:
        version = identity.depends[f"solver {solver}"] = solver_version(solver)
    elif "solver" in undeclared:
        with suppress(SolverError):  # It may well never call the solver.
            version = identity.depends[f"solver {solver}"] = solver_version(solver)
    if traits.runs_highs and "solver" not in traits.uses:
        version = identity.depends["highspy"] = highs_version()
    return _LoadedMethod(configured, traits, identity, undeclared, version)


def _task(
    point: Point, options: Options, context: Context, inputs: Inputs
) -> tuple[Task, dict[str, Identity]]:
    """The task, and the identity of each group that has a meaning in it."""
    parts = {}
    traffic, parts["traffic"] = inputs.part(point, "traffic", resolver.resolve_traffic, context)
    failures, parts["failures"] = inputs.part(point, "failures", resolver.resolve_failures, context)
    if isinstance(traffic, WorkingUnits):
        network, routing = context.very_network, resolver.resolve_routing(DesignGroups.routing)
    else:
        network = context.network
        routing, parts["routing"] = inputs.part(point, "routing", resolver.resolve_routing, context)
    cycles: CycleSource = AllCycles()
    if scheme_named(options.scheme).problem.takes_candidates:
        cycles, parts["cycles"] = inputs.part(point, "cycles", resolver.resolve_cycles, context)
    return Task(network, traffic, routing, failures, cycles, options), parts


def _say_what_is_unprotected(network: Network, say: Callable[[str], None]) -> None:
    if len(network.components) > 1:
        say(
            f"{network.name} has {len(network.components)} components. Generated traffic stays "
            "inside each."
        )
    if bridges := network.bridges:
        say(
            f"Warning: {len(bridges)} of the {len(network.spans)} spans of {network.name} cannot "
            f"be protected, as no cycle passes a bridge: {some(map(str, bridges), 5)}. Designs "
            "list them as unprotected."
        )


def _unused_options(task: Task, method: _LoadedMethod) -> set[str]:
    """The plain keys that cannot affect this run, and so are no part of it."""
    unused = set(SEARCH_SETTINGS - method.traits.uses - method.undeclared)
    if not lists_candidates(task, method.traits):
        unused |= {"max_cycles", "max_cycles_s"}
    elif not task.cycles.gives_all:
        unused |= {"max_cycles_s"} if task.cycles.follows_load else {"max_cycles", "max_cycles_s"}
    return unused


def _options_identity(options: Options, method: _LoadedMethod, unused: set[str]) -> Identity:
    identity = Identity()
    for key in settings_of(Options):
        if key not in unused:
            value = str(options.fibres) if key == "fibres" else getattr(options, key)
            identity.record(key, value, added=key in method.undeclared)
    for name, value in vars(options.model).items():
        identity.record(f"model.{name}", value)
    return identity


def _stage_keys(settings: Mapping[str, Any], task: Task, *, is_drawn: bool) -> dict[str, str]:
    def without(left_out: set[str]) -> str:
        items = settings.items()
        return repr([(k, v) for k, v in items if left_out.isdisjoint((k, k.partition(".")[0]))])

    seed = settings["seed"] if is_drawn else None
    network = repr([seed, *(item for item in settings.items() if item[0].startswith("network"))])
    load = without(_NOT_OF_STAGES | _NOT_OF_THE_LOAD)
    candidates = network + without(_NOT_OF_STAGES | _NOT_OF_CANDIDATES)
    if isinstance(task.cycles, OwnCycles):  # They may be drawn at random.
        candidates += repr(settings["seed"])
    if task.cycles.follows_load:
        candidates += repr([load, settings["model.cost"], settings["scheme"]])
    return {"network": network, "topology": network, "load": load, "candidates": candidates}
