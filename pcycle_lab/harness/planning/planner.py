"""Turning a sweep's settings into distinct, checked runs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pcycle_lab import __version__
from pcycle_lab.errors import ClashError, InputError
from pcycle_lab.files.rows import FORMAT_VERSION
from pcycle_lab.harness.config.configs import PRESET, Configs
from pcycle_lab.harness.config.overrides import Axes, combinations
from pcycle_lab.harness.planning.expansion import Point, expand, key_owners, refuse_key
from pcycle_lab.harness.planning.identity import Identity
from pcycle_lab.harness.planning.inputs import Inputs
from pcycle_lab.harness.planning.kind_planner import KindPlanner, Planned
from pcycle_lab.harness.planning.left_out import LeftOut
from pcycle_lab.harness.store import provenance
from pcycle_lab.harness.store.code_digest import code_digest
from pcycle_lab.harness.store.run import Run
from pcycle_lab.model.kinds import COMMAND, DESIGN
from pcycle_lab.model.kinds.kind import ROLE
from pcycle_lab.model.parts.part import load

_MANY_RUNS = 10_000  # From here on, planning takes seconds.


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
        self._taken_anyway: set[tuple[str, Any]] = set()
        self._of_kind: KindPlanner = load(configs.kind.planner)()

    def plan(
        self, sweeps: Iterable[Axes], out: Path, depends: Mapping[str, str] | None = None
    ) -> Plan:
        """The runs of ``sweeps``, for the folder ``out``. All rest on ``depends`` too.

        A run that several sweeps have takes the ``role`` of the first.
        """
        inputs = Inputs(out, self._configs.folder, self._say)
        rests_on = {"code": code_digest(self._configs.kind), **(depends or {})}
        plan = Plan()
        runs: dict[str, Run] = {}
        for point, role in self._points(sweeps):
            run = None
            try:
                planned = self._of_kind.plan(point, inputs, self._common(point, rests_on))
                run = self._run(planned, role)
                plan.meaningful |= {
                    k for k in point.values if planned.unused.isdisjoint((k, k.split(".")[0]))
                }
                self._taken_anyway.update(planned.taken_anyway.items())
                planned.require_offered()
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
            if reason := self._of_kind.why_idle(key):
                self._say(f"{key} changes nothing here: {reason}.")
            elif all((key, str(value)) in self._taken_anyway for value in axes[key]):
                continue
            elif owner := self._of_kind.owner_of(key):
                raise InputError(
                    f"{key} has no meaning in any of these runs: it belongs to {owner}. "
                    "Remove it, or choose that."
                )
            else:
                raise refuse_key(key, self._configs)

    def require_known(self, axes: Axes) -> None:
        """Refuse a key that no config has. An experiment's own keys may well go unused."""
        for key in axes.keys() - self._meaningful - {ROLE, PRESET}:
            if key not in key_owners(self._configs):
                raise refuse_key(key, self._configs)

    def points(self, axes: Axes) -> Iterator[Point]:
        """The settings of each run of a sweep, before any input is read."""
        for part in self._of_kind.with_defaults(axes, self._configs):
            yield from expand(part, self._configs)

    def _points(self, sweeps: Iterable[Axes]) -> Iterator[tuple[Point, str | None]]:
        for axes in sweeps:
            if combinations(axes) >= _MANY_RUNS:
                self._say(f"Planning {combinations(axes):,} runs.")
            (role,) = axes.get(ROLE, (None,))
            yield from ((point, role) for point in self.points(axes))

    def _common(self, point: Point, depends: dict[str, str]) -> Identity:
        identity = Identity(depends=depends)
        identity.record("measure_memory", point.values["measure_memory"])
        if self._configs.kind is not DESIGN:
            identity.record_own(COMMAND, self._configs.kind.command)
        return identity

    def _run(self, planned: Planned, role: str | None) -> Run:
        identity = planned.identity
        made_by = {
            "format_version": FORMAT_VERSION,
            "version": __version__,
            "commit": provenance.commit(),
            "code_digest": identity.depends["code"],
            **planned.provenance,
            **identity.own_code_columns,
        }
        return Run(
            identity.run_id,
            self._configs.kind.command,
            identity.settings,
            identity.depends,
            made_by | ({ROLE: role} if role else {}),
            planned.task,
            planned.order,
            planned.outputs,
            identity.files,
            identity.twins,
            self._configs.folder,
            tuple(identity.columns.values()),
            self._run(planned.search, role) if planned.search else None,
        )
