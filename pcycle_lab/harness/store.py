"""Finished runs on disk, one record each: the truth from which ``runs.csv`` is collected."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from filelock import FileLock

from pcycle_lab.atomic import write_atomically
from pcycle_lab.harness.run import Finished, Run, digest


@dataclass(frozen=True)
class Record:
    row: dict[str, Any]
    depends: dict[str, str] = field(default_factory=dict)
    design_digest: str | None = None
    refused: bool = False

    def conflicts_with(self, current: Mapping[str, str]) -> bool:
        """Whether it rests on an earlier state of some file or code."""
        return any(current.get(name, state) != state for name, state in self.depends.items())


class Store:
    def __init__(self, out: Path) -> None:
        self.out = out
        self.folder = out / "store"

    def record_path(self, run_id: str) -> Path:
        return self.folder / f"{run_id}.json"

    def design_path(self, run_id: str) -> Path:
        return self.out / "designs" / f"{run_id}.json"

    def run_ids(self) -> list[str]:
        return sorted(path.stem for path in self.folder.glob("*.json"))

    def read(self, run_id: str) -> Record | None:
        """None if the record is missing or damaged, which both mean that the run is not done."""
        try:
            fields = json.loads(self.record_path(run_id).read_bytes())
            record = Record(**{name: fields[name] for name in Record.__dataclass_fields__})
            return record if record.row["run_id"] == run_id and record.row["status"] else None
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None

    def is_whole(self, record: Record) -> bool:
        """Whether the design that belongs to the record is still there, unchanged."""
        if record.design_digest is None:
            return True
        try:
            content = self.design_path(record.row["run_id"]).read_bytes()
        except FileNotFoundError:
            return False
        return digest(content) == record.design_digest

    def write(self, record: Record) -> None:
        write_atomically(self.record_path(record.row["run_id"]), json.dumps(vars(record)))

    def save(self, run: Run, finished: Finished, workers: int) -> None:
        """The record is written last, so a run counts as done only once it is whole."""
        design = None if finished.design is None else finished.design.encode()
        row = {name: value for name, value in finished.row.items() if value is not None}
        state = None if design is None else digest(design)
        with self.locked("write"):
            if design is None:
                self.design_path(run.run_id).unlink(missing_ok=True)
            else:
                write_atomically(self.design_path(run.run_id), design)
            self.write(
                Record(row | {"workers": workers}, dict(run.depends), state, finished.refused)
            )

    @contextmanager
    def locked(self, purpose: str) -> Iterator[None]:
        """Keeps out other sweeps. The system frees the lock of a process that is killed."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            with suppress(NotImplementedError):  # Some clusters' file systems have no locks.
                stack.enter_context(FileLock(self.folder / f".{purpose}.lock"))
            yield
