"""Designing from a notebook or a script, without Hydra."""

import logging
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import networkx as nx

from pcycle_lab import formats
from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.methods.designers import idle_key_notes
from pcycle_lab.model.kinds.design import DesignGroups
from pcycle_lab.model.method import Method
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Options
from pcycle_lab.model.own_function import name_of
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.schemes import scheme_named
from pcycle_lab.model.result import Result
from pcycle_lab.model.setting import settings_of
from pcycle_lab.model.traits import traits_of
from pcycle_lab.resolving import resolver
from pcycle_lab.resolving.context import Context
from pcycle_lab.resolving.networks import resolve_network
from pcycle_lab.solving.pipeline.stages import solve_task
from pcycle_lab.solving.pipeline.task import WITH_CANDIDATES, Task, require_offered

_log = logging.getLogger(__name__)

_OPTIONS = [field.name for field in fields(Options)]
_GROUP_OF = {
    name: group
    for group in ("traffic", "metric")
    for part in PARTS[group].values()
    if not part.needs_keys
    for name in part.settings
}
"""The keywords that stand for the keys of a group."""


def solve(
    network: nx.Graph | Network | formats.Contents | str | Path,
    traffic: Any = None,
    method: str | Method[Any] | None = None,
    *,
    working: Any = None,
    hub: Hashable | None = None,
    routing: str | Callable[..., Any] | None = None,
    cycles: str | Path | Iterable[Sequence[Hashable]] | Callable[..., Any] = "all",
    failures: str | Path | Iterable[Iterable[Sequence[Hashable]]] = "spans",
    metric: str | Callable[..., Any] | None = None,
    write_model: str | Path | None = None,
    **options: Any,
) -> Result:
    """Design the protection of a network, and verify it by playing every failure.

    Parameters:
        network: A networkx graph (edge attribute ``length_km``), a ``Network``, what
            ``read_network`` returns, the path of a file, or a name such as ``"cost239"`` or
            ``"sndlib/polska"``.
        traffic: A name, such as ``"distributed"`` (the default) or ``"gravity"``; lightpaths by
            (source, target), as a mapping or a labelled pandas table; the ``demands`` that
            ``read_network`` gives; or a function ``f(graph, rng)``.
        method: A method's name or a method object. By default the scheme's heuristic, as ``er``.
        working: Working units by arc, in place of ``traffic``. Nothing is then routed.
        hub: The hub of centralized traffic. By default the node of highest degree.
        routing: ``"free_capacity"`` (the default), ``"hops"``, ``"km"``, or
            ``f(graph, demands, rng)``.
        cycles: ``"all"``, ``"grow"``, a list of cycles as sequences of nodes, a file of them, or
            ``f(graph, rng)``.
        failures: ``"spans"``, ``"nodes"``, shared-risk groups as lists of spans, or their file.
        metric: ``"availability"`` or ``f(design)``, whose columns become the result's ``metrics``.
        write_model: A file name that ends in ``.lp`` or ``.mps``, to which the integer program is
            written. ``"lp"`` and ``"mps"`` stand for ``model.lp`` and ``model.mps``.
        **options: The other settings of the command line: ``scheme``, ``seed``, ``max_hops``,
            ``solver`` and so on; the keys of the traffic and of the metric, with or without their
            group; and ``model``, a ``Model``.

    Raises:
        InputError: For bad input, and where there are too many cycles to list.
        SolverError: If a solver cannot run, or the method's design fails verification.
    """
    traffic_keys, metric_keys = _taken_from(options, "traffic"), _taken_from(options, "metric")
    if hub is not None:
        traffic_keys["hub"] = str(hub)
    model_file = _model_file(write_model)
    settings = _options(options, model_file)
    scheme = scheme_named(settings.scheme)
    context = Context(resolve_network(network), settings.seed, settings.model)
    if working is None:
        asked = DesignGroups.traffic if traffic is None else traffic
        source = resolver.resolve_traffic(asked, traffic_keys, context)
    elif traffic is None and routing is None:
        source = resolver.resolve_working(working, traffic_keys, context)
    else:
        raise InputError(
            f"Give {'routing' if traffic is None else 'traffic'} or working, not both."
        )
    if not scheme.problem.takes_candidates and not (isinstance(cycles, str) and cycles == "all"):
        raise InputError(
            f"cycles has no meaning for scheme={scheme.name}, which takes no candidates. "
            f"It is for {WITH_CANDIDATES}."
        )
    task = Task(
        context.network,
        source,
        resolver.resolve_routing(DesignGroups.routing if routing is None else routing),
        resolver.resolve_failures(failures, {}, context),
        resolver.resolve_cycles(cycles, {}, context),
        settings,
        model_file,
        resolver.resolve_metric(DesignGroups.metric if metric is None else metric, metric_keys),
    )
    method = scheme.problem.heuristic if method is None else method
    chosen = resolver.resolve_method(method)
    require_offered(task, traits_of(chosen), method if isinstance(method, str) else name_of(method))
    for note in idle_key_notes(chosen, scheme.name):
        _log.warning("%s", note)
    return solve_task(task, chosen)


def _taken_from(options: dict[str, Any], group: str) -> dict[str, Any]:
    """Remove a group's keys from ``options``, and return them without the group's name."""
    keys = [key for key in options if _GROUP_OF.get(key) == group or key.startswith(f"{group}.")]
    return {key.removeprefix(f"{group}."): options.pop(key) for key in keys}


def _options(given: dict[str, Any], model_file: Path | None) -> Options:
    for key in given.keys() - _OPTIONS:
        hint = did_you_mean(key, [*_OPTIONS, *_GROUP_OF, *settings_of(DesignGroups)])
        raise InputError(f"solve() has no option {key!r}.{hint}")
    return Options(**given, write_model=model_file.suffix[1:] if model_file else None)


def _model_file(write_model: str | Path | None) -> Path | None:
    if write_model is None:
        return None
    file = Path(f"model.{write_model}" if write_model in ("lp", "mps") else str(write_model))
    if file.suffix not in (".lp", ".mps"):
        raise InputError(f"write_model must name a .lp or .mps file, not {write_model!r}.")
    return file
