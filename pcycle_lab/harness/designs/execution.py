"""Computing one design of a sweep, and its row."""

import sys
from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from pcycle_lab.errors import TooManyCyclesError, tidy_message
from pcycle_lab.files.design_file import design_json
from pcycle_lab.harness.designs.job import DesignJob, MetricJob
from pcycle_lab.harness.designs.measuring import measure
from pcycle_lab.harness.designs.timing import RunClock
from pcycle_lab.harness.network_columns import network_columns
from pcycle_lab.harness.store.run import Finished, Run, Show
from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.model.method import Watch
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.result import Result
from pcycle_lab.model.topology import Topology
from pcycle_lab.model.traits import traits_of
from pcycle_lab.resolving.resolver import resolve_method
from pcycle_lab.routing.load import Load
from pcycle_lab.schemes.pcycle.candidates import Candidates
from pcycle_lab.solving.pipeline.clock import Stage
from pcycle_lab.solving.pipeline.instance import Memory
from pcycle_lab.solving.pipeline.stages import Interrupted, solve_task
from pcycle_lab.solving.pipeline.task import Task

_Value = TypeVar("_Value")


class DesignExecutor:
    """Runs share routed traffic and listed cycles, and each reports what those first cost."""

    def __init__(self) -> None:
        self._recent = {
            "network": _Recent(32, lambda _: 1),
            "topology": _Recent(32, lambda _: 1),
            "load": _Recent(10**6, _size_of_load),
            "candidates": _Recent(10**7, _size_of_candidates),
        }

    def __call__(
        self, run: Run, row: dict[str, Any], show: Show | None, keep: Callable[[Finished], None]
    ) -> Finished:
        """If Ctrl-C ends a run that has a design, the row is marked ``interrupted``."""
        job, clock = run.task, RunClock(run, show)
        if isinstance(job, MetricJob):
            return measure(run, job.metric, keep, clock)
        assert isinstance(job, DesignJob)
        try:
            return clock.stamped(
                self._design(job, row, clock, show if run.is_watched else None, keep)
            )
        except BaseException:
            row |= clock.with_times({})
            raise

    def _design(
        self,
        job: DesignJob,
        row: dict[str, Any],
        clock: RunClock,
        show_search: Show | None,
        keep: Callable[[Finished], None],
    ) -> Finished:
        memory = _SweepMemory(job.stage_keys, self._recent, row)
        task = (
            replace(job.task, network=memory.recall("network", job.draw)) if job.draw else job.task
        )
        row |= network_columns(task.network, task.traffic)
        method = job.method.make()
        row["objective"] = task.objective(with_working=traits_of(method).reroutes)
        if job.method.is_own:
            _prepare_wrapped_methods(task)
        verified: Finished | None = None

        def keep_verified(result: Result) -> None:
            nonlocal verified
            clock.enter(Stage.WRITING)
            verified = _finished(task, row, result, None)
            keep(clock.stamped(verified))

        watch: Watch | None = None
        if show_search:
            watch = lambda *best: show_search(f"{Stage.SOLVING.words}  {search_line(*best)}")  # noqa: E731
        try:
            result = solve_task(task, method, memory, watch, keep_verified, clock)
        except Interrupted as interruption:
            result = interruption.result
        except TooManyCyclesError as error:
            refusal = {"status": "no_solution", "message": tidy_message(str(error))}
            return Finished(row | refusal, refused=True)
        return _finished(task, row, result, verified)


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

    def __init__(
        self, keys: Mapping[str, str], recent: dict[str, _Recent], row: dict[str, Any]
    ) -> None:
        self._keys, self._recent, self.row = keys, recent, row

    def recall(self, stage: str, compute: Callable[[], _Value]) -> _Value:
        value = self._recent[stage].get(self._keys[stage], compute)
        if isinstance(value, Topology):
            self._on_bridge = value.on_bridge
        elif isinstance(value, Load):
            self.row.update(
                working_units=int(value.units.sum()),
                unprotected_units=int(value.units[:, self._on_bridge].sum()),
                fibres=value.fibres,
            )
        return value


def _prepare_wrapped_methods(task: Task) -> None:
    """Load those of our methods that a user's may call, so that its ``solve_s`` does not pay.

    They are the scheme's heuristic, and any that has been imported.
    """
    scheme = task.scheme
    for name, part in PARTS["method"].items():
        is_imported = f"pcycle_lab.{part.code.partition(':')[0]}" in sys.modules
        if is_imported or name == scheme.problem.heuristic:
            method = resolve_method(name)
            if hasattr(method, "prepare") and scheme.name in traits_of(method).schemes:
                method.prepare(scheme.name)


def _size_of_load(load: Load) -> int:
    return 200 + load.units.size + 20 * sum(map(len, load.paths))


def _size_of_candidates(found: Candidates) -> int:
    return 1000 + (len(found.cycles.arcs) if found.cycles else 0)


def _finished(
    task: Task, row: dict[str, Any], result: Result, earlier: Finished | None
) -> Finished:
    """``row`` with the result. What ``earlier`` has of the same design is not made again."""
    columns = _columns("result", result) | _columns("failures", result.failures)
    columns["message"] = result.message or None
    if earlier:
        return Finished(earlier.row | columns, earlier.saved)
    if result.design is None:
        return Finished(row | columns)
    columns |= _columns("design", result.design)
    columns["fibres_needed"] = result.design.fibres_needed(task.options.wavelengths)
    return Finished(row | columns, design_json(result.design))


def _columns(source: str, holder: object) -> dict[str, Any]:
    return {name: getattr(holder, name) for name, c in DESIGN.results.items() if c.source == source}


def search_line(cost: float | None, lower_bound: float | None) -> str:
    """For example ``best cost 1,250  bound 1,200  gap 4.00%``."""
    gap = f"{max(cost - lower_bound, 0) / cost:.2%}" if cost and lower_bound is not None else "-"
    return f"best cost {_number(cost)}  bound {_number(lower_bound)}  gap {gap}"


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:,.1f}".removesuffix(".0")
