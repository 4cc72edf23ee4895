"""Designing from a notebook or a script, without Hydra."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import networkx as nx

from pcycle_lab import formats
from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.methods.registry import METHODS
from pcycle_lab.model.failures import FailureSet, RiskGroup
from pcycle_lab.model.method import Method
from pcycle_lab.model.network import Network
from pcycle_lab.model.options import Options, as_int_if_whole, require_choice, require_positive
from pcycle_lab.model.own_function import name_of
from pcycle_lab.model.result import Result
from pcycle_lab.model.traits import traits_of
from pcycle_lab.networks.bundled import bundled_network, cost239_demands
from pcycle_lab.routing.fixed_routes import OwnRouting
from pcycle_lab.routing.load import Routing
from pcycle_lab.routing.registry import ROUTINGS
from pcycle_lab.routing.working import WorkingUnits
from pcycle_lab.schemes.pcycle.candidates import AllCycles, CycleSource, GivenCycles, GrownCycles
from pcycle_lab.schemes.registry import scheme_named
from pcycle_lab.solving.pipeline.stages import solve_task
from pcycle_lab.solving.pipeline.task import Task, require_offered
from pcycle_lab.traffic.demands import Traffic, require_routable, require_symmetric, scaled
from pcycle_lab.traffic.given import Given, OwnTraffic, from_volumes, units_by_pair
from pcycle_lab.traffic.patterns import PATTERNS

_TRAFFIC_KEYS = {
    "scale": "any traffic",
    "symmetric": "demands",
    "channel": "demands that were read from a file",
    "max_lightpaths": 'traffic="distributed" or "centralized"',
    "hub": 'traffic="centralized"',
    "lightpaths": 'traffic="uniform"',
    "total": 'traffic="gravity"',
}
"""The keywords that stand for ``traffic.*`` keys, and where each has a meaning."""


def solve(
    network: nx.Graph | Network | formats.Contents | str,
    traffic: Any = None,
    method: str | Method | None = None,
    *,
    working: Any = None,
    hub: Hashable | None = None,
    routing: str | Callable[..., Any] | None = None,
    cycles: str | Path | Iterable[Sequence[Hashable]] = "all",
    failures: str | Path | Iterable[Iterable[Sequence[Hashable]]] = "spans",
    write_model: str | Path | None = None,
    **options: Any,
) -> Result:
    """Design the protection of a network, and verify it by playing every failure.

    Parameters
    ----------
    network
        A networkx graph (edge attribute ``length_km``), a ``Network``, what ``read_network``
        returns, or a bundled network's name.
    traffic
        ``"distributed"`` (the default), ``"centralized"``, ``"uniform"``, ``"gravity"`` or
        ``"cost239"``; lightpaths by (source, target), as a mapping or a labelled pandas table;
        the ``demands`` that ``read_network`` gives; or a function ``f(graph, rng)``.
    method
        A method's name or a method object. By default the scheme's heuristic, ``"er"`` for
        p-cycles.
    working
        Working units by arc, in place of ``traffic``. Nothing is then routed.
    hub
        The hub of centralized traffic. By default the node of highest degree.
    routing
        ``"free_capacity"`` (the default), ``"hops"``, ``"km"``, or ``f(graph, demands, rng)``.
    cycles
        ``"all"``, ``"grow"``, a list of cycles as sequences of nodes, or a file of them.
    failures
        ``"spans"``, ``"nodes"``, a list of shared-risk groups as lists of spans, or a file of them.
    write_model
        A file name that ends in ``.lp`` or ``.mps``, to which the integer program is written.
        ``"lp"`` and ``"mps"`` stand for ``model.lp`` and ``model.mps``.
    **options
        The other settings of the command line: ``scheme``, ``seed``, ``max_hops``, ``solver``
        and so on; the traffic keys without their ``traffic.``; and ``model``, a ``Model``.

    Raises
    ------
    InputError
        For bad input, and where there are too many cycles to list.
    SolverError
        If a solver cannot run, or the method's design fails verification.
    """
    traffic_keys = {key: options.pop(key) for key in _TRAFFIC_KEYS if key in options}
    if hub is not None:
        traffic_keys["hub"] = str(hub)
    model_file = _model_file(write_model)
    settings = _options(options, model_file)
    net = _network(network)
    if working is None:
        source: Traffic | WorkingUnits = _traffic(net, traffic, traffic_keys, settings)
    elif traffic is None and routing is None:
        source = _working(working, traffic_keys)
    else:
        raise InputError(
            f"Give {'routing' if traffic is None else 'traffic'} or working, not both."
        )
    task = Task(
        net,
        source,
        _routing(routing),
        _failures(net, failures),
        _cycles(net, cycles, settings),
        settings,
        model_file,
    )
    name, chosen = _method(task.scheme.heuristic if method is None else method)
    require_offered(task, traits_of(chosen), name, METHODS)
    return solve_task(task, chosen)


def _options(given: dict[str, Any], model_file: Path | None) -> Options:
    known = [field.name for field in fields(Options)]
    for key in given.keys() - known:
        hint = did_you_mean(key, [*known, *_TRAFFIC_KEYS, "routing", "cycles", "failures"])
        raise InputError(f"solve() has no option {key!r}.{hint}")
    return Options(**given, write_model=model_file.suffix[1:] if model_file else None)


def _model_file(write_model: str | Path | None) -> Path | None:
    if write_model is None:
        return None
    file = Path(f"model.{write_model}" if write_model in ("lp", "mps") else str(write_model))
    if file.suffix not in (".lp", ".mps"):
        raise InputError(f"write_model must name a .lp or .mps file, not {write_model!r}.")
    return file


def _network(network: nx.Graph | Network | formats.Contents | str) -> Network:
    if isinstance(network, str):
        return bundled_network(network)
    if isinstance(network, formats.Contents):
        return network.network
    if isinstance(network, Network):
        return network
    if not isinstance(network, nx.Graph):
        raise InputError(
            f"The network must be a networkx graph or a bundled network's name, not "
            f"{type(network).__name__}. For a file, pass read_network(path)."
        )
    return Network.from_graph(network)


def _method(method: str | Method) -> tuple[str, Method]:
    if not isinstance(method, str):
        return name_of(method), method
    require_choice("method", method, *METHODS)
    return method, METHODS[method]()


def _traffic(network: Network, traffic: Any, keys: dict[str, Any], options: Options) -> Traffic:
    """The traffic for a pattern's name, a function, a list of volumes or lightpaths by pair."""
    if traffic is None:
        traffic = "distributed"
    symmetric = keys.get("symmetric")
    with_symmetry = keys | {
        "symmetric": options.model.bidirectional if symmetric is None else symmetric
    }
    if isinstance(traffic, str) and traffic != "cost239":
        require_choice("traffic", traffic, *PATTERNS, "cost239")
        _require_keys(keys, *(field.name for field in fields(PATTERNS[traffic])))
        return PATTERNS[traffic](**{k: as_int_if_whole(v) for k, v in with_symmetry.items()})
    if callable(traffic):
        _require_keys(keys, "scale", "symmetric")
        return OwnTraffic(traffic, **with_symmetry)
    if isinstance(traffic, tuple | list):
        _require_keys(keys, "scale", "symmetric", "channel")
        return Given(from_volumes(network, _volumes(traffic), **with_symmetry))
    _require_keys(keys, "scale", "symmetric")
    lightpaths = cost239_demands() if isinstance(traffic, str) else units_by_pair(traffic)
    require_routable(network, lightpaths)
    if options.model.bidirectional and not symmetric:
        require_symmetric(lightpaths, "demands")  # Stated lightpaths change only on request.
    records = ((*pair, count) for pair, count in lightpaths.items())
    return Given(from_volumes(network, records, **with_symmetry))


def _volumes(demands: Sequence[Any]) -> list[tuple[str, str, float]]:
    if not demands:
        raise InputError(
            "The list of demands is empty: the file that was read holds none. Leave out traffic "
            "to draw some."
        )
    if not all(isinstance(demand, formats.Demand) for demand in demands):
        raise InputError(
            "A list is taken as traffic only if it is the `demands` that read_network gives. "
            "Give lightpaths as {(source, target): count}, or as a labelled pandas table."
        )
    return [(demand.source, demand.target, demand.volume) for demand in demands]


def _working(units: Any, keys: dict[str, Any]) -> WorkingUnits:
    _require_keys(keys, "scale")
    require_positive("traffic.scale", scale := keys.get("scale", 1.0))
    named = units_by_pair(units)
    if hasattr(units, "columns"):  # A matrix has a 0 wherever there is no span.
        named = {arc: count for arc, count in named.items() if count}
    return WorkingUnits(scaled(named, scale))


def _require_keys(given: dict[str, Any], *taken: str) -> None:
    for key in given.keys() - taken:
        raise InputError(f"{key} has a meaning only with {_TRAFFIC_KEYS[key]}.")


def _routing(routing: str | Callable[..., Any] | None) -> Routing:
    if callable(routing):
        return OwnRouting(routing)
    name = "free_capacity" if routing is None else routing
    require_choice("routing", name, *ROUTINGS)
    return ROUTINGS[name]


def _names_file(value: Any) -> bool:
    return isinstance(value, Path) or (isinstance(value, str) and os.path.lexists(value))


def _cycles(network: Network, cycles: Any, options: Options) -> CycleSource:
    if isinstance(cycles, str) and cycles == "all":
        return AllCycles()
    if not scheme_named(options.scheme).has_cycles:
        raise InputError(
            f"cycles has no meaning for scheme={options.scheme}, which takes no candidates. "
            "It is for scheme=pcycle or ring."
        )
    if isinstance(cycles, str) and cycles == "grow":
        return GrownCycles()
    if _names_file(cycles):
        cycles = formats.read_cycles(cycles, network)
    elif isinstance(cycles, str):
        raise InputError(f'cycles must be "all", "grow", a list or a file, not {cycles!r}.')
    return GivenCycles(tuple(tuple(map(str, nodes)) for nodes in cycles))


def _failures(network: Network, failures: Any) -> FailureSet:
    if isinstance(failures, str) and failures in ("spans", "nodes"):
        return FailureSet(nodes=failures == "nodes")
    if _names_file(failures):
        return FailureSet(groups=formats.read_groups(failures, network))
    if isinstance(failures, str):
        raise InputError(
            f'failures must be "spans", "nodes", a list of groups or a file, not {failures!r}.'
        )
    groups = (
        RiskGroup(str(number), tuple(network.span(*map(str, ends)).ends for ends in spans))
        for number, spans in enumerate(failures, start=1)
    )
    return FailureSet(groups=tuple(groups))
