"""One run as plain data that can travel to a worker, and what comes back."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pcycle_lab.model.column import FLAG, Column
from pcycle_lab.model.kinds import TASK_KINDS
from pcycle_lab.model.kinds.kind import TaskKind

Show = Callable[[str], None]
"""Hears how far a run has come, as one line for a terminal."""


class Searched(NamedTuple):
    """The result of the search that a run measures, and the ``state`` of its record."""

    row: dict[str, Any]
    saved: str | None
    refused: bool
    state: str = ""


@dataclass(frozen=True, eq=False)
class Run:
    """A run of any kind.

    Attributes:
        settings: The row's setting columns, which are the run's identity.
        depends: The state of each file, library and piece of code that the result rests on.
        provenance: The row's columns that say what computes it.
        task: What its kind's planner made for its kind's executor. Nothing else looks into it.
        order: Sorts runs so that those which share work lie side by side.
        outputs: Further files that it writes. Without them it is not done.
        files: The input files by the keys that name them, as they were typed.
        twins: For the digest of each input file, its ``digests_of``: all stand for one input.
        config_dir: The user's config folder, if there is one.
        columns: The results that the user's code adds to its row.
        search, searched: For a run that only measures another's result, as one with a metric does:
            that other run, and once it is done its result. The search is stored as a run of its
            own, so any number of runs share it, and no fault of theirs can cost it.
        asked_at: If a command makes this run alone: when that started, by ``time.monotonic``.
        is_watched: Whether a terminal shows this run alone, so that details are worth their cost.
    """

    run_id: str
    command: str
    settings: dict[str, Any]
    depends: Mapping[str, str]
    provenance: Mapping[str, Any]
    task: object
    order: tuple[str, ...]
    outputs: tuple[Path, ...]
    files: Mapping[str, str]
    twins: Mapping[str, Sequence[str]]
    config_dir: Path | None
    columns: tuple[Column, ...]
    search: Run | None = None
    searched: Searched | None = None
    asked_at: float | None = None
    is_watched: bool = False

    @property
    def kind(self) -> TaskKind:
        """The kind of task that its ``command`` computes."""
        return TASK_KINDS[self.command]

    def row(self, **results: Any) -> dict[str, Any]:
        """The run's row, with the given results. A flag is false unless it is given."""
        flags = {name: False for name, one in self.kind.results.items() if one.dtype == FLAG}
        return {"run_id": self.run_id, **self.settings, **self.provenance, **flags, **results}


@dataclass(frozen=True)
class Finished:
    """A run's row, and the text of the file that it saves, such as a design.

    ``refused`` marks a fault of the input. A ``provisional`` one is already verified, and is what
    stands if the process ends while it is analysed. ``note`` is what measuring a search added to
    its message. A run whose measuring failed is ``incomplete``, and is tried again next time.
    """

    row: dict[str, Any]
    saved: str | None = None
    refused: bool = False
    provisional: bool = False
    note: str = ""
    incomplete: bool = False


def digest(content: Any) -> str:
    """A short fingerprint of bytes, or of anything that JSON can hold."""
    data = content if isinstance(content, bytes) else json.dumps(content, sort_keys=True).encode()
    return hashlib.sha256(data).hexdigest()[:16]
