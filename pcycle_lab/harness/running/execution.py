"""Computing one run. Run as a module, this is the process that computes a job's runs."""

from __future__ import annotations

import gc
import platform
import sys
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from pcycle_lab.errors import InputError, SolverError, TooManyCyclesError, cause_of, tidy_message
from pcycle_lab.files.design_file import design_json
from pcycle_lab.harness.store.provenance import code_digest, cpu_name
from pcycle_lab.harness.store.run import Finished, Run
from pcycle_lab.methods.registry import METHODS
from pcycle_lab.model.design import Design
from pcycle_lab.model.method import Watch
from pcycle_lab.model.result import Result
from pcycle_lab.model.topology import Topology
from pcycle_lab.model.traits import traits_of
from pcycle_lab.routing.load import Load
from pcycle_lab.schemes.pcycle.candidates import Candidates
from pcycle_lab.solving.child import Parent
from pcycle_lab.solving.pipeline.stages import Interrupted, Memory, solve_task
from pcycle_lab.solving.pipeline.task import Task
from pcycle_lab.solving.solver_process import solver_session
from pcycle_lab.traffic.patterns import Centralized

_Value = TypeVar("_Value")

_FROM_RESULT = (
    "status", "hit_time_limit", "interrupted", "set_proved", "candidates", "objective", "cost",
    "lower_bound", "gap", "rerouted", "solve_s", "solve_cpu_s",
)  # fmt: skip
_FROM_DESIGN = (
    "working_units", "unprotected_units", "spare_units", "spare_km", "redundancy",
    "redundancy_km", "cycles_used", "peak_load",
)  # fmt: skip


class Executor:
    """Runs share routed traffic and listed cycles, and each reports what those first cost."""

    def __init__(self) -> None:
        self._recent = {
            "network": _Recent(32, lambda _: 1),
            "topology": _Recent(32, lambda _: 1),
            "load": _Recent(10**6, _size_of_load),
            "candidates": _Recent(10**7, _size_of_candidates),
        }

    def execute(
        self,
        run: Run,
        watch: Watch | None = None,
        keep: Callable[[Finished], None] = lambda _: None,
    ) -> Finished:
        """Never raises for a fault of the run: its row says what went wrong.

        If Ctrl-C ends a run that has a design, the row is marked ``interrupted``. ``keep`` gets
        the provisional result as soon as there is a verified design.
        """
        memory = _SweepMemory(run, self._recent)
        verified: Finished | None = None

        def keep_verified(result: Result) -> None:
            nonlocal verified
            verified = _finished(run, memory.row, result, None)
            keep(replace(verified, provisional=True))

        try:
            result = self._solve(run, memory, watch, keep_verified)
        except Interrupted as interruption:
            result = interruption.result
        except (Exception, SystemExit) as error:
            return verified or _failed(memory.row, error)
        return _finished(run, memory.row, result, verified)

    def _solve(
        self, run: Run, memory: _SweepMemory, watch: Watch | None, keep: Callable[[Result], None]
    ) -> Result:
        if run.depends["code"] != code_digest():
            raise SolverError("The package changed after the sweep started. Run it again.")
        task = run.task
        if run.draw:
            task = replace(task, network=memory.recall("network", run.draw))
        memory.row |= _network_columns(task)
        method = run.method.make()
        memory.row["objective"] = task.objective(with_working=traits_of(method).reroutes)
        if run.method.own_targets():
            _prepare_wrapped_methods(task)
        return solve_task(task, method, memory, watch, keep)


class _Recent:
    """The most recently used values, within a total size. The newest always stays."""

    def __init__(self, most: int, size: Callable[[Any], int]) -> None:
        self._free, self._size = most, size
        self._values: OrderedDict[str, Any] = OrderedDict()

    def get(self, key: str, compute: Callable[[], _Value]) -> _Value:
        """The value under ``key``. If it must be computed, the oldest values make room for it."""
        if key not in self._values:
            self._values[key] = compute()
            self._free -= self._size(self._values[key])
            while self._free < 0 and len(self._values) > 1:
                self._free += self._size(self._values.popitem(last=False)[1])
        self._values.move_to_end(key)
        value: _Value = self._values[key]
        return value


class _SweepMemory(Memory):
    """Fills ``row`` as the stages pass, so that a run which fails keeps what it had."""

    def __init__(self, run: Run, recent: dict[str, _Recent]) -> None:
        self._recent = recent
        self._keys = {
            "network": run.network_key,
            "topology": run.network_key,
            "load": run.load_key,
            "candidates": run.cycles_key,
        }
        self.row = run.row(
            python=platform.python_version(),
            cpu=cpu_name(),
            hit_time_limit=False,
            interrupted=False,
            set_proved=False,
        )

    def recall(self, stage: str, compute: Callable[[], _Value]) -> _Value:
        value = self._recent[stage].get(self._keys[stage], compute)
        if isinstance(value, Topology):
            self._on_bridge = value.on_bridge
        elif isinstance(value, Load):
            self.row.update(
                working_units=int(value.units.sum()),
                unprotected_units=int(value.units[:, self._on_bridge].sum()),
                fibres=value.fibres,
                routing_s=value.routing_s,
                candidates_s=0.0,
            )
        elif isinstance(value, Candidates):
            self.row["candidates_s"] = value.seconds
        return value


def _prepare_wrapped_methods(task: Task) -> None:
    """Load those of our methods that a user's may call, so that its ``solve_s`` does not pay.

    They are the scheme's heuristic, and any that has been imported.
    """
    for name, make in METHODS.items():
        if name == task.scheme.heuristic or f"pcycle_lab.methods.{name}" in sys.modules:
            method = make()
            if hasattr(method, "prepare") and task.scheme.name in traits_of(method).schemes:
                method.prepare(task.scheme.name)


def _size_of_load(load: Load) -> int:
    return 200 + load.units.size + 20 * len(load.paths or ())


def _size_of_candidates(found: Candidates) -> int:
    return 1000 + (len(found.cycles.arcs) if found.cycles else 0)


def _finished(run: Run, row: dict[str, Any], result: Result, earlier: Finished | None) -> Finished:
    """``row`` with the result. What ``earlier`` has of the same design is not made again."""
    columns = {name: getattr(result, name) for name in _FROM_RESULT}
    columns |= vars(result.failures) | {"message": result.message or None}
    if earlier:
        return Finished(earlier.row | columns, earlier.design)
    if result.design is None:
        return Finished(row | columns)
    columns |= _design_columns(result.design, run.options.wavelengths)
    return Finished(row | columns, design_json(result.design))


def _failed(row: dict[str, Any], error: BaseException) -> Finished:
    is_for_users = isinstance(error, InputError | SolverError)
    message = tidy_message(str(error)) if is_for_users else cause_of(error)
    status = "no_solution" if isinstance(error, TooManyCyclesError) else "error"
    refused = isinstance(error, InputError)
    return Finished(row | {"status": status, "message": message}, refused=refused)


def _network_columns(task: Task) -> dict[str, Any]:
    network = task.network
    columns = {
        "network_label": network.name,
        "nodes": len(network.nodes),
        "spans": len(network.spans),
    }
    if isinstance(task.traffic, Centralized):
        columns["hub"] = task.traffic.hub_of(network)
    return columns


def _design_columns(design: Design, wavelengths: int) -> dict[str, Any]:
    columns = {name: getattr(design, name) for name in _FROM_DESIGN}
    return columns | {
        "total_units": columns["working_units"] + columns["spare_units"],
        "fibres_needed": design.fibres_needed(wavelengths),
    }


def main() -> None:
    """Compute the runs that the parent sends, until it sends None."""
    gc.freeze()  # The libraries' objects live to the end, so no search for garbage need see them.
    executor = Executor()
    with solver_session():
        parent = Parent()

        def keep(provisional: Finished) -> None:
            parent.reply(provisional)
            parent.flush()

        while run := parent.request():
            # A single run comes here only to have its memory measured. A sweep's are not watched.
            watch = (lambda *best: parent.reply(best)) if run.settings["measure_memory"] else None
            with parent.interruptible():
                finished = executor.execute(run, watch, keep)
            parent.reply(finished)


if __name__ == "__main__":
    main()
