"""Designing from a notebook or a script, without Hydra."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields
from typing import Any

import networkx as nx

from pcycle_lab import traffic as patterns
from pcycle_lab.bundled import bundled_network
from pcycle_lab.errors import InputError, did_you_mean
from pcycle_lab.methods.colgen import Colgen
from pcycle_lab.methods.er import Er
from pcycle_lab.methods.ilp import Ilp
from pcycle_lab.methods.joint import Joint
from pcycle_lab.methods.preselection import Ae, Ts
from pcycle_lab.methods.traits import traits_of
from pcycle_lab.network import Arc, Network
from pcycle_lab.options import Options, require_choice, require_whole
from pcycle_lab.pipeline import Candidates, design_for, list_candidates
from pcycle_lab.problem import Method
from pcycle_lab.result import Result
from pcycle_lab.routing import given_load, route
from pcycle_lab.topology import Topology
from pcycle_lab.variants import require_supported

Pairs = Mapping[tuple[Hashable, Hashable], int]

METHODS: dict[str, Callable[[], Method]] = {
    "er": Er,
    "ts": Ts,
    "ae": Ae,
    "ilp": Ilp,
    "colgen": Colgen,
    "joint": Joint,
}


def solve(
    network: nx.Graph | Network | str,
    traffic: str | Pairs | None = None,
    method: str | Method = "er",
    *,
    working: Pairs | None = None,
    hub: Hashable | None = None,
    **options: Any,
) -> Result:
    """Design p-cycles, and verify them by cutting every span.

    Parameters
    ----------
    network
        A networkx graph (edge attribute ``length_km``), a ``Network``, or a bundled one's name.
    traffic
        ``"distributed"`` (the default), ``"centralized"``, or lightpaths by (source, target).
    method
        ``"er"``, ``"ts"``, ``"ae"``, ``"ilp"``, ``"colgen"``, ``"joint"``, or a method object.
    working
        Working units by arc, in place of ``traffic``. Nothing is then routed.
    hub
        The hub of centralized traffic. By default the node of highest degree.
    **options
        ``seed``, ``max_length_km``, ``max_hops``, ``wavelengths``, ``fibres``, ``solver``,
        ``time_limit_s``, ``gap``, ``max_cycles`` and ``max_cycles_s`` as on the command line,
        and ``model``, a ``Model``.

    Raises
    ------
    InputError
        For bad input, and where there are too many cycles to list.
    SolverError
        If a solver cannot run, or the method's design fails verification.
    """
    known = [field.name for field in fields(Options)]
    for key in options.keys() - known:
        raise InputError(f"solve() has no option {key!r}.{did_you_mean(key, known)}")
    settings = Options(**options)
    if isinstance(network, str):
        network = bundled_network(network)
    elif not isinstance(network, Network):
        network = Network.from_graph(network)
    if isinstance(method, str):
        require_choice("method", method, *METHODS)
        method = METHODS[method]()
    if working is not None and traffic is not None:
        raise InputError("Give traffic or working, not both.")
    if hub is not None and traffic != "centralized":
        raise InputError('hub has a meaning only with traffic="centralized".')
    traits = traits_of(method)
    require_supported(network, traits, settings, routed=working is None)
    topology = Topology(network)
    if working is not None:
        load = given_load(topology, _by_name(working), settings)
    else:
        demands = _demands(network, "distributed" if traffic is None else traffic, hub, settings)
        load = route(topology, demands, settings, keep_paths=traits.reroutes)
    candidates = Candidates() if traits.listing == "never" else list_candidates(topology, settings)
    return design_for(topology, load, candidates, method, settings)


def _demands(
    network: Network, traffic: str | Pairs, hub: Hashable | None, options: Options
) -> patterns.Demands:
    if not isinstance(traffic, str):
        return _by_name(traffic)
    require_choice("traffic", traffic, "distributed", "centralized")
    symmetric = options.model.bidirectional
    if traffic == "distributed":
        return patterns.distributed(network, options.seed, symmetric=symmetric)
    name = None if hub is None else str(hub)
    return patterns.centralized(network, options.seed, hub=name, symmetric=symmetric)


def _by_name(units: Pairs) -> dict[Arc, int]:
    named: dict[Arc, int] = {}
    for (source, target), count in units.items():
        require_whole(f"The units of {source}→{target}", count, least=0)
        pair = str(source), str(target)
        named[pair] = named.get(pair, 0) + int(count)
    return named
