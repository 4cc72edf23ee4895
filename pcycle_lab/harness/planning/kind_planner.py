"""What a kind of task must tell the planner."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pcycle_lab.harness.config.configs import Configs
from pcycle_lab.harness.config.overrides import Axes
from pcycle_lab.harness.planning.expansion import Point
from pcycle_lab.harness.planning.identity import Identity
from pcycle_lab.harness.planning.inputs import Inputs


@dataclass(frozen=True)
class Planned:
    """One run as its kind sees it. ``task``, ``order`` and ``outputs`` are those of a ``Run``.

    Attributes:
        unused: The keys and groups that cannot affect it, and so are no part of its identity.
        taken_anyway: Values of such keys that only say what the run does in any case.
        require_offered: Raises ClashError if its keys do not go together.
        provenance: Its own columns on what computes it.
        search: The run whose result it only measures, if there is one.
    """

    task: object
    identity: Identity
    order: tuple[str, ...] = ()
    outputs: tuple[Path, ...] = ()
    unused: frozenset[str] = frozenset()
    taken_anyway: Mapping[str, Any] = field(default_factory=dict)
    require_offered: Callable[[], None] = lambda: None
    provenance: Mapping[str, Any] = field(default_factory=dict)
    search: Planned | None = None


class KindPlanner(ABC):
    """Turns settings into tasks. A kind's record names one."""

    @abstractmethod
    def plan(self, point: Point, inputs: Inputs, common: Identity) -> Planned:
        """The run with these settings. Its identity must join ``common``, the harness's share."""

    def with_defaults(self, axes: Axes, configs: Configs) -> list[Axes]:
        """The sweep in parts, if the default of one key follows from the value of another."""
        return [axes]

    def owner_of(self, key: str) -> str | None:
        """What a key that some runs leave ``unused`` belongs to, for a message."""
        return None

    def why_idle(self, key: str) -> str:
        """Why a key that all runs leave ``unused`` is ignored. Without a reason it is refused."""
        return ""
