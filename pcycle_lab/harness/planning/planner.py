"""Turning a sweep's settings into distinct, checked runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from pcycle_lab import __version__
from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.files.rows import FORMAT_VERSION, ROLE
from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.overrides import Axes, combinations
from pcycle_lab.harness.planning.expansion import Point, expand, key_owners, refuse_key
from pcycle_lab.harness.planning.identity import Identity, Surroundings
from pcycle_lab.harness.planning.left_out import LeftOut
from pcycle_lab.harness.planning.method_input import MethodInput, read_method_input
from pcycle_lab.harness.planning.network_input import NetworkInput, read_network_input
from pcycle_lab.harness.planning.protection_input import read_cycles_input, read_failures_input
from pcycle_lab.harness.planning.traffic_input import read_routing_input, read_traffic_input
from pcycle_lab.harness.store import provenance
from pcycle_lab.harness.store.run import Run
from pcycle_lab.methods.registry import METHODS
from pcycle_lab.model.options import Model, Options
from pcycle_lab.model.traits import SEARCH_SETTINGS, Traits
from pcycle_lab.routing.registry import ROUTINGS
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import AllCycles, CycleSource
from pcycle_lab.schemes.registry import scheme_named
from pcycle_lab.solving.pipeline.stages import lists_candidates
from pcycle_lab.solving.pipeline.task import Task, require_offered

_Input = TypeVar("_Input")

_MANY_RUNS = 10_000  # From here on, planning takes seconds.
_OPTIONS = [option.name for option in fields(Options) if option.name != "model"]
_BELONGS_TO = {
    "solver": "method=ilp, ts, ae or joint",
    "gap": "method=ilp, ts, ae, colgen or joint",
    "max_cycles": "a method that lists cycles",
    "max_cycles_s": "a method that lists all cycles",
    "routing": "traffic that is routed",
    "cycles": "scheme=pcycle or ring",
    "method.weighted": "method=er with scheme=pcycle or ring",
}


@dataclass
class Plan:
    """The distinct runs of some sweeps, those left out, and the keys that had a meaning."""

    runs: list[Run] = field(default_factory=list)
    left_out: LeftOut = field(default_factory=LeftOut)
    meaningful: set[str] = field(default_factory=set)

    @property
    def left_out_text(self) -> str:
        """How many runs are left out, and why."""
        return self.left_out.text(len(self.runs))


class Planner:
    """Plans the sweeps of one command, and notes which keys had a meaning in any of them."""

    def __init__(self, configs: Configs, say: Callable[[str], None]) -> None:
        self._configs, self._say = configs, say
        self._meaningful: set[str] = set()
        self._runs_highs = False

    def plan(
        self, sweeps: Iterable[Axes], out: Path, depends: Mapping[str, str] | None = None
    ) -> Plan:
        """The runs of ``sweeps``, for the folder ``out``. All rest on ``depends`` too.

        A run that several sweeps have takes the ``role`` of the first.
        """
        inputs = _Inputs(Surroundings(out, self._configs.folder, self._say))
        common = {"code": provenance.code_digest(), **(depends or {})}
        plan = Plan()
        runs: dict[str, Run] = {}
        for point, role in self._points(sweeps):
            run = None
            try:
                run, traits = self._run(point, inputs, common, role, plan.meaningful)
                require_offered(run.task, traits, point.values["method"], METHODS)
            except ClashError as clash:
                plan.left_out.add(point, clash, run.run_id if run else None)
                if run is None:
                    plan.meaningful |= point.values.keys()
            else:
                runs.setdefault(run.run_id, run)
                plan.left_out.take(point)
        if not runs:
            raise plan.left_out.refusal()
        plan.left_out.require_only_clashes()
        self._meaningful |= plan.meaningful
        return replace(plan, runs=list(runs.values()))

    def require_meaning(self, axes: Axes) -> None:
        """Refuse a key that changed none of the runs planned so far."""
        for key in [key for key in axes if key not in (*self._meaningful, PRESET)]:
            if key == "time_limit_s":
                self._say("time_limit_s changes nothing here: a heuristic always runs to its end.")
            elif key == "solver" and self._runs_highs and set(axes[key]) == {"highs"}:
                continue
            elif owner := _BELONGS_TO.get(key):
                raise InputError(
                    f"{key} has no meaning in any of these runs: it belongs to {owner}. "
                    "Remove it, or choose that."
                )
            else:
                raise refuse_key(key, self._configs)

    def require_known(self, axes: Axes) -> None:
        """Refuse a key that no config has. An experiment's own keys may well go unused."""
        for key in axes.keys() - self._meaningful - {*_OPTIONS, ROLE, PRESET}:
            if key not in key_owners(self._configs):
                raise refuse_key(key, self._configs)

    def _points(self, sweeps: Iterable[Axes]) -> Iterator[tuple[Point, str | None]]:
        for axes in sweeps:
            if combinations(axes) >= _MANY_RUNS:
                self._say(f"Planning {combinations(axes):,} runs.")
            (role,) = axes.get(ROLE, (None,))
            yield from ((point, role) for point in points_of(axes, self._configs))

    def _run(
        self,
        point: Point,
        inputs: _Inputs,
        common: Mapping[str, str],
        role: str | None,
        meaningful: set[str],
    ) -> tuple[Run, Traits]:
        """The run and its method's traits. The keys that have a meaning join ``meaningful``."""
        values, surroundings = point.values, inputs.surroundings
        options = Options(model=Model(**point.under("model")), **{k: values[k] for k in _OPTIONS})
        method, network = inputs.method(point), inputs.network(point)
        task, parts = inputs.task(point, options, network)

        unused = _unused_options(task, method)
        parts |= {"network": network.identity, "method": method.identity}
        identity = Identity.joined(
            [*parts.values(), _options_identity(point, task, method, unused)]
        )
        unused |= {"routing", "cycles"} - parts.keys()
        meaningful |= {key for key in values if key.partition(".")[0] not in unused}
        self._runs_highs |= method.traits.runs_highs

        run_id = identity.run_id
        if options.write_model:
            file = surroundings.out / "models" / f"{run_id}.{options.write_model}"
            task = replace(task, model_file=file.absolute())
        run = Run(
            run_id,
            identity.settings,
            {**common, **identity.depends},
            _provenance(method, identity) | ({ROLE: role} if role else {}),
            task,
            method.configured,
            network.draw and partial(network.draw, options.seed),
            identity.files,
            identity.twins,
            surroundings.config_dir,
        )
        return run, method.traits


class _Inputs:
    """Reads and checks each input of a sweep once, however many runs share it."""

    def __init__(self, surroundings: Surroundings) -> None:
        self.surroundings = surroundings
        self._clashes: dict[str, ClashError] = {}

    def network(self, point: Point) -> NetworkInput:
        return self._once(point.choice("network"), read_network_input, point)

    def method(self, point: Point) -> MethodInput:
        """The point's method, read once for each solver that it is used with."""
        return self._once(point.choice("method") + point.values["solver"], read_method_input, point)

    def task(
        self, point: Point, options: Options, network: NetworkInput
    ) -> tuple[Task, dict[str, Identity]]:
        """The task, and the identity of each group that has a meaning in it."""

        def on_network(group: str, read: Callable[..., _Input], *more: Model) -> _Input:
            has_file = f"{group}.path" in point.declared
            # A file that names spans is read against each random network.
            seed = options.seed if network.draw and has_file else None
            key = f"{point.choice(group)} {point.choice('network')} {seed} {[m.mode for m in more]}"
            return self._once(key, read, point, network, *more, doubted=group if has_file else None)

        parts, model = {}, options.model
        traffic, parts["traffic"] = on_network("traffic", read_traffic_input, model)
        failures, parts["failures"] = on_network("failures", read_failures_input)
        routing = ROUTINGS["free_capacity"]
        cycles: CycleSource = AllCycles()
        if not isinstance(traffic, WorkingUnits):
            routing, parts["routing"] = self._once(
                point.choice("routing"), read_routing_input, point
            )
        if scheme_named(options.scheme).has_cycles:
            cycles, parts["cycles"] = on_network("cycles", read_cycles_input)
        spans_matter = isinstance(traffic, WorkingUnits)
        checked = network.exactly(options.seed) if spans_matter else network.contents.network
        return Task(checked, traffic, routing, failures, cycles, options), parts

    def _once(
        self, key: str, read: Callable[..., _Input], *arguments: Any, doubted: str | None = None
    ) -> _Input:
        """A file that this network cannot take is only a clash, provided that another can."""
        if key not in self._clashes:
            try:
                return self.surroundings.once(key, lambda: read(*arguments, self.surroundings))
            except ClashError as clash:
                self._clashes[key] = clash
            except InputError as error:
                if doubted is None:
                    raise
                self._clashes[key] = ClashError(str(error), doubted)
        raise self._clashes[key].with_traceback(None)


def points_of(axes: Axes, configs: Configs) -> Iterator[Point]:
    """The settings of each run of a sweep, before any input is read."""
    for part in _with_heuristics(axes, configs):
        yield from expand(part, configs)


def _with_heuristics(axes: Axes, configs: Configs) -> list[Axes]:
    """Where no method is named, each scheme takes its own heuristic in the place of ``er``."""
    if "method" in axes:
        return [axes]
    config = configs.compose(configs.preset(axes))
    if config.hydra.runtime.choices["method"] != "er":  # The user's config names another.
        return [axes]
    parts = []
    for scheme in axes.get("scheme", (config.scheme,)):
        heuristic = scheme_named(scheme).heuristic
        method: Axes = {} if heuristic == "er" else {"method": (heuristic,)}
        parts.append(axes | method | {"scheme": (scheme,)})
    return parts


def _unused_options(task: Task, method: MethodInput) -> set[str]:
    """The plain keys that cannot affect this run, and so are no part of it."""
    unused = set(SEARCH_SETTINGS - method.traits.uses - method.undeclared)
    if not lists_candidates(task, method.traits):
        unused |= {"max_cycles", "max_cycles_s"}
    elif not task.cycles.gives_all:
        unused |= {"max_cycles_s"} if task.cycles.follows_load else {"max_cycles", "max_cycles_s"}
    return unused


def _options_identity(point: Point, task: Task, method: MethodInput, unused: set[str]) -> Identity:
    identity, options = Identity(), task.options
    for key in _OPTIONS:
        if key not in unused:
            value = str(options.fibres) if key == "fibres" else getattr(options, key)
            identity.record(key, value, added=key in method.undeclared)
    for name, value in vars(options.model).items():
        identity.record(f"model.{name}", value)
    identity.record("measure_memory", point.values["measure_memory"])
    return identity


def _provenance(method: MethodInput, identity: Identity) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "commit": provenance.commit(),
        "code_digest": provenance.code_digest(),
        "solver_version": method.solver_version,
        **identity.own_code_columns,
    }
