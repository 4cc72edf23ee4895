"""All that the harness and the report need to know of a kind of task."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from pcycle_lab.model.column import FLAG, REAL, TEXT, WHOLE, Column, amount, by_name, seconds
from pcycle_lab.model.options import CommandOptions
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.setting import Setting, settings_of

STATUS = Column("status", TEXT, source="result", printed="always")
MESSAGE = Column("message", TEXT, compared=False, source="result")
INTERRUPTED = Column("interrupted", FLAG, source="result", printed="if set")
PEAK_MEMORY = amount(
    "peak_memory_mb", REAL, "Peak memory", "MB", decimals=0, is_effort=True, compared=False
)
"""These four results are the harness's own, so every kind lists them."""

OF_THE_NETWORK = (
    Column("network_label", TEXT),
    amount("nodes", WHOLE, "Nodes", better=None),
    amount("spans", WHOLE, "Spans", better=None),
    Column("hub", TEXT),
)
ROUTING_TIME = seconds("routing_s", "Routing time")

ROLE = "role"
"""The column that says what a row of an experiment is for."""

PROVENANCE = by_name(
    Column(ROLE, TEXT),
    *(Column(name, WHOLE) for name in ("workers", "format_version")),
    *(Column(name, TEXT) for name in ("version", "commit", "code_digest", "own_code_digest")),
    *(Column(name, TEXT) for name in ("own_libraries", "solver_version", "python", "cpu")),
)
"""What a row was computed for, and by what."""


class Duration(NamedTuple):
    """The most that a run takes, the setting that says so, and what a batch of them needs once."""

    run_s: float
    limit: str
    batch_s: float = 0.0


@dataclass(frozen=True, eq=False)
class TaskKind:
    """What a command computes. An output folder holds runs of one kind.

    Attributes:
        command, config: The command that makes such runs, and their first file of ``conf/``.
        groups, options: Dataclasses that declare its config groups and its plain keys.
        results, headline: Its columns, and those of them that are drawn and averaged unless the
            user names others.
        named: The settings that its printed table always has.
        good_statuses: The statuses of a run that has a result. Of several, the first is the best.
        noun, product: What such a run gives, and what it saves as a JSON file, in a folder of that
            name with an s.
        out: Its output folder, unless the user names another.
        duration: How long a run with these setting columns may take.
        planner, executor: Its ``KindPlanner`` and its ``KindExecutor``, named as a part's code is.
        own_code: The files and folders of the package that compute no row of another kind.
        contenders: The settings whose values its figures and tables compare, the usual one first.
    """

    command: str
    config: str
    groups: type
    options: type
    results: Mapping[str, Column]
    named: tuple[str, ...]
    headline: tuple[str, ...]
    good_statuses: tuple[str, ...]
    noun: str
    product: str
    out: str
    duration: Callable[[Mapping[str, Any]], Duration]
    planner: str
    executor: str
    own_code: tuple[str, ...]
    contenders: tuple[str, ...] = ("method",)

    @property
    def folder(self) -> str:
        """The folder of its saved files, within the output folder."""
        return f"{self.product}s"

    @property
    def group_names(self) -> tuple[str, ...]:
        """Its keys that choose a file from ``conf/``."""
        return tuple(settings_of(self.groups))

    @cached_property
    def settings(self) -> dict[str, Setting]:
        """Each setting by its key. A group is followed by the keys of its parts."""
        found: list[Setting] = []
        for name, group in settings_of(self.groups).items():
            found += [group, *(s for part in PARTS[name].values() for s in part.settings.values())]
        found += settings_of(self.options).values()
        for name, nested in vars(self.options()).items():
            found += settings_of(type(nested), f"{name}.").values()
        settings = {one.key: one for one in (*found, *settings_of(CommandOptions).values())}
        return settings | {"out": replace(settings["out"], default=self.out)}
