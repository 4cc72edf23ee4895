"""Computing one run. Run as a module, this is the process that computes a job's runs."""

from __future__ import annotations

import platform
import re
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, Generic, TypeVar

from pcycle_lab import traffic as patterns
from pcycle_lab.child import Parent
from pcycle_lab.design import Design
from pcycle_lab.design_file import design_json
from pcycle_lab.errors import InputError, SolverError, TooManyCyclesError
from pcycle_lab.harness.method_loading import make_method
from pcycle_lab.harness.provenance import code_digest, cpu_name
from pcycle_lab.harness.run import Finished, Run
from pcycle_lab.methods.solver_process import solver_session
from pcycle_lab.methods.traits import traits_of
from pcycle_lab.pipeline import Candidates, design_for, list_candidates
from pcycle_lab.random_network import random_network
from pcycle_lab.result import Result
from pcycle_lab.routing import Load, given_load, route
from pcycle_lab.topology import Topology

_Value = TypeVar("_Value")
_FOLDERS = re.compile(r"(?<![\w.])(?:[A-Za-z]:)?(?:[/\\][^/\\\s'\"]+)+[/\\]")


class _Recent(Generic[_Value]):
    """The most recently used values, within a total size. The newest always stays."""

    def __init__(self, most: int, size: Callable[[_Value], int]) -> None:
        self._free, self._size = most, size
        self._values: OrderedDict[str, _Value] = OrderedDict()

    def get(self, key: str, compute: Callable[[], _Value]) -> _Value:
        if key not in self._values:
            self._values[key] = compute()
            self._free -= self._size(self._values[key])
            while self._free < 0 and len(self._values) > 1:
                self._free += self._size(self._values.popitem(last=False)[1])
        self._values.move_to_end(key)
        return self._values[key]


class Executor:
    """Runs share routed traffic and listed cycles, and each reports what those first cost."""

    def __init__(self) -> None:
        self._topologies = _Recent[Topology](32, lambda _: 1)
        self._loads = _Recent[Load](
            10**6, lambda load: 200 + load.units.size + 20 * len(load.paths)
        )
        self._candidates = _Recent[Candidates](
            10**7, lambda found: 1000 + (len(found.cycles.arcs) if found.cycles else 0)
        )

    def execute(self, run: Run) -> Finished:
        """Never raises for a fault of the run: its row says what went wrong."""
        row = run.row(python=platform.python_version(), cpu=cpu_name(), hit_time_limit=False)
        try:
            result = self._solve(run, row)
        except TooManyCyclesError as error:
            return Finished(row | {"status": "no_solution", "message": str(error)}, refused=True)
        except (InputError, SolverError) as error:
            failure = {"status": "error", "message": str(error)}
            return Finished(row | failure, refused=isinstance(error, InputError))
        except (Exception, SystemExit) as error:
            message = _FOLDERS.sub("", f"{type(error).__name__}: {error}")
            return Finished(row | {"status": "error", "message": message})
        row |= _result_columns(result)
        if result.design is None:
            return Finished(row)
        row |= _design_columns(result.design, run.options.wavelengths)
        return Finished(row, design_json(result.design))

    def _solve(self, run: Run, row: dict[str, Any]) -> Result:
        """Fills ``row`` stage by stage, so that a run which fails keeps what it had."""
        if run.depends["code"] != code_digest():
            raise SolverError("The package changed after the sweep started. Run it again.")
        topology = self._topologies.get(run.network_key, lambda: _topology(run))
        network = topology.network
        row.update(network_label=network.name, nodes=len(network.nodes), spans=len(network.spans))
        if run.traffic.pattern == "centralized":
            row["hub"] = run.traffic.hub or patterns.default_hub(network)
        method = make_method(run.method)
        traits = traits_of(method)
        load = self._loads.get(
            f"{run.load_key} {traits.reroutes}", lambda: _load(run, topology, traits.reroutes)
        )
        row.update(
            working_units=int(load.units.sum()),
            unprotected_units=int(load.units[:, topology.on_bridge].sum()),
            fibres=load.fibres,
            routing_s=load.routing_s,
        )
        candidates = Candidates()
        if traits.listing != "never":
            candidates = self._candidates.get(
                run.cycles_key, lambda: list_candidates(topology, run.options)
            )
        row["candidates_s"] = candidates.seconds
        return design_for(topology, load, candidates, method, run.options)


def _topology(run: Run) -> Topology:
    if run.network_seed is None:
        return Topology(run.network)
    size = len(run.network.nodes), len(run.network.spans)
    return Topology(random_network(*size, run.network_seed))


def _load(run: Run, topology: Topology, keep_paths: bool) -> Load:
    traffic, network, seed = run.traffic, topology.network, run.options.seed
    if traffic.working is not None:
        return given_load(topology, traffic.working, run.options)
    draw: dict[str, Any] = {
        "max_lightpaths": traffic.max_lightpaths,
        "symmetric": traffic.symmetric,
    }
    if traffic.lightpaths is not None:
        demands = traffic.lightpaths
    elif traffic.pattern == "centralized":
        demands = patterns.centralized(network, seed, hub=traffic.hub, **draw)
    else:
        demands = patterns.distributed(network, seed, **draw)
    return route(topology, demands, run.options, keep_paths=keep_paths)


def _result_columns(result: Result) -> dict[str, Any]:
    names = ("status", "hit_time_limit", "candidates", "cost", "lower_bound", "gap", "solve_s")
    columns = {name: getattr(result, name) for name in (*names, "solve_cpu_s")}
    return columns | asdict(result.failures) | {"message": result.message or None}


def _design_columns(design: Design, wavelengths: int) -> dict[str, Any]:
    names = ("working_units", "unprotected_units", "spare_units", "spare_km", "peak_load")
    columns = {name: getattr(design, name) for name in (*names, "redundancy", "redundancy_km")}
    return columns | {
        "total_units": columns["working_units"] + columns["spare_units"],
        "cycles_used": len({cycle.nodes for cycle in design.cycles}),
        "fibres_needed": design.fibres_needed(wavelengths),
    }


def main() -> None:
    executor = Executor()
    with solver_session():
        parent = Parent()
        while run := parent.request():
            parent.reply(executor.execute(run))


if __name__ == "__main__":
    main()
