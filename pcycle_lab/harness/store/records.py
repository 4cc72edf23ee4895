"""Finished runs on disk, one record each: the truth from which ``runs.csv`` is collected."""

from __future__ import annotations

import json
import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, fields, replace
from itertools import chain
from pathlib import Path
from typing import Any

from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.files.folder import STORE, TABLE, ids_in, input_path
from pcycle_lab.files.runs_values import fits_type
from pcycle_lab.harness.store.line_ends import text_digest
from pcycle_lab.harness.store.locking import locked
from pcycle_lab.harness.store.reuse import same_basis
from pcycle_lab.harness.store.run import Finished, Run, Searched, digest
from pcycle_lab.model.column import TEXT
from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.model.kinds.kind import ROLE, TaskKind

CONFIG_FOLDER = "--config-dir"
WORKING_FOLDER = "working folder"
"""The names in a record's ``places`` that are no input file's key."""

_SHELF = "searches"
_OF_THE_FIRST_RELEASE = {"row", "depends", "design_digest", "refused"}
_WITHOUT_CHECKSUM = (_OF_THE_FIRST_RELEASE, _OF_THE_FIRST_RELEASE | {"places"})


@dataclass(frozen=True)
class Record:
    """What is kept of a finished run.

    Attributes:
        row: Its columns of ``runs.csv``, without the empty ones.
        depends: The run's ``depends``. Empty for a row found in ``runs.csv`` without a record.
        design_digest: The digest of its saved file, if any. The name is that of released records.
        refused: Whether the input was at fault for its having no result.
        places: Where its input files and its own code were, so that ``rerun`` can find them: for
            each name, the path from the output folder and the path as typed.
        texts: For the digest of each input file, the digest of its text with Unix line ends.
        search: For a run that measures another's result: that run's id, and its ``state`` then.
        note, incomplete: As in ``Finished``.
    """

    row: dict[str, Any]
    depends: dict[str, str] = field(default_factory=dict)
    design_digest: str | None = None
    refused: bool = False
    places: dict[str, list[str]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    search: list[str] = field(default_factory=list)
    note: str = ""
    incomplete: bool = False

    @property
    def state(self) -> str:
        """Changes if the run is made again."""
        return digest([{k: v for k, v in self.row.items() if k != ROLE}, self.design_digest])

    def answers(self, run: Run) -> bool:
        """Whether computing ``run`` now would only repeat this record."""
        return same_basis(self.depends, run.depends) and not self.row.get("interrupted")

    def to_json(self) -> str:
        """The text of its file, with a checksum."""
        return json.dumps(vars(self) | {"checksum": digest(vars(self))})

    @classmethod
    def from_json(cls, content: bytes) -> Record | None:
        """The record in a file of any release, or None if the file is damaged."""
        try:
            stored = json.loads(content)
            if stored.keys() in _WITHOUT_CHECKSUM:
                record = cls(**stored)
                return record if record._has_its_types() else None
            if stored.pop("checksum") == digest(stored):
                return cls(
                    **{each.name: stored[each.name] for each in fields(cls) if each.name in stored}
                )
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        return None

    def _has_its_types(self) -> bool:
        """All that can be checked of a record from a release that wrote no checksum."""
        places = list(self.places.values())
        texts = [self.row["status"], *self.depends.values(), *chain.from_iterable(places)]
        results = [c for c in DESIGN.results.values() if c.name in self.row and c.dtype != TEXT]
        return (
            all(isinstance(place, list) and len(place) == 2 for place in places)
            and all(isinstance(text, str) for text in texts)
            and isinstance(self.design_digest, str | None)
            and isinstance(self.refused, bool)
            and all(fits_type([self.row[column.name]], column.dtype) for column in results)
        )


@dataclass(frozen=True)
class Replaced:
    """A row and its saved text that a newer run replaced, on their way to ``superseded/``."""

    row: dict[str, Any]
    design: str | None


class Store:
    """The records and saved files in the output folder ``out``, whose runs are of one kind.

    They are written without waiting for the disk, since damage is noticed before any reuse.
    """

    def __init__(self, out: Path, kind: TaskKind = DESIGN) -> None:
        self.out, self.saves = out, kind.folder
        self.folder = out / STORE
        self.table_path = out / TABLE
        self._working_folder = Path.cwd()  # A cluster's job may start in another.

    def record_path(self, run_id: str) -> Path:
        """Where the run's record is, once the run is done."""
        return self.folder / f"{run_id}.json"

    def saved_path(self, run_id: str) -> Path:
        """Where the run's saved file is, if it has one."""
        return self.out / self.saves / f"{run_id}.json"

    def locked(self, purpose: str) -> AbstractContextManager[None]:
        """Keep other sweeps from doing the same: ``write`` a run, or ``collect`` the rows."""
        return locked(self.folder / f".{purpose}.lock")

    def read(self, run_id: str) -> Record | None:
        """None if the record is missing or damaged, which both mean that the run is not done."""
        try:
            record = Record.from_json(self.record_path(run_id).read_bytes())
        except FileNotFoundError:
            return None
        return record if record and record.row.get("run_id") == run_id else None

    def read_all(self) -> dict[str, Record]:
        """Every record that can be read, by run id."""
        return {run_id: record for run_id in ids_in(self.folder) if (record := self.read(run_id))}

    def read_saved(self, run_id: str) -> bytes | None:
        """The content of the run's saved file, if there is one."""
        for path in (self.saved_path(run_id), self._shelved_path(run_id)):
            with suppress(FileNotFoundError):
                return path.read_bytes()
        return None

    def shelve(self, run_ids: Collection[str]) -> None:
        """Keep the saved files of just these runs out of sight, within the store."""
        self.unshelve(set(ids_in(self.folder / _SHELF)).difference(run_ids))
        for run_id in set(ids_in(self.out / self.saves)).intersection(run_ids):
            _move(self.saved_path(run_id), self._shelved_path(run_id))

    def unshelve(self, run_ids: Iterable[str]) -> None:
        """Put the saved files of these runs where users look for them."""
        for run_id in run_ids:
            if self._shelved_path(run_id).exists():
                _move(self._shelved_path(run_id), self.saved_path(run_id))

    def _shelved_path(self, run_id: str) -> Path:
        return self.folder / _SHELF / f"{run_id}.json"

    def with_search(self, run: Run) -> Run:
        """The run with the stored result of its ``search``, if it has one."""
        record = self.read(run.search.run_id) if run.search else None
        if record is None or not self.is_whole(record):
            return run
        saved = self.read_saved(record.row["run_id"]) if record.design_digest else None
        text = None if saved is None else saved.decode()
        return replace(run, searched=Searched(record.row, text, record.refused, record.state))

    def has_done(self, run: Run) -> bool:
        """Whether a record answers the run as it is now."""
        record = self.read(run.run_id)
        return record is not None and record.answers(run)

    def is_whole(self, record: Record) -> bool:
        """Whether the saved file that belongs to the record is still there, unchanged."""
        if record.design_digest is None:
            return True
        content = self.read_saved(record.row["run_id"])
        return content is not None and record.design_digest in (
            text_digest(content),
            digest(content),
        )

    def places_of(self, run: Run) -> dict[str, list[str]]:
        """The ``places`` of the run's record."""
        typed = dict(run.files)
        if run.config_dir is not None:
            typed[CONFIG_FOLDER] = str(run.config_dir)
        if any(name.startswith("own ") for name in run.depends):
            typed[WORKING_FOLDER] = "."
        return {name: [self._from_out(text), text] for name, text in typed.items()}

    def where(self, record: Record, name: str) -> list[Path]:
        """Where an input lay as seen from this folder, then as typed: either may have moved."""
        if name not in record.places:
            return []
        from_out, typed = record.places[name]
        return [Path(os.path.normpath(self.out.resolve() / from_out)), input_path(typed)]

    def _from_out(self, typed: str) -> str:
        path = self._working_folder / input_path(typed)
        try:
            # A linked file keeps its own name, which is in the row.
            relative = os.path.relpath(path.parent.resolve() / path.name, self.out.resolve())
        except ValueError:  # On another drive.
            return str(path)
        return Path(relative).as_posix()

    def write(self, record: Record) -> None:
        """Put a record in the place of its run."""
        path = self.record_path(record.row["run_id"])
        write_atomically(path, record.to_json(), durable=False)

    def save(
        self, run: Run, finished: Finished, workers: int, provisional: Record | None = None
    ) -> Record:
        """Store a run, and keep the outdated one that it replaces, unless that is ``provisional``.

        The record is written last, so a run counts as done only once it is whole.
        """
        saved = None if finished.saved is None else finished.saved.encode()
        row = {name: value for name, value in finished.row.items() if value is not None}
        state = None if saved is None else digest(saved)
        row.setdefault("workers", workers)  # A row that measures a search keeps that search's.
        texts = {content: twins[-1] for content, twins in run.twins.items()}
        places = self.places_of(run)
        search = [run.searched.row["run_id"], run.searched.state] if run.searched else []
        record = Record(
            row,
            dict(run.depends),
            state,
            finished.refused,
            places,
            texts,
            search,
            finished.note,
            finished.incomplete,
        )
        with self.locked("write"):
            earlier = self.read(run.run_id)
            if earlier is not None and earlier != provisional and earlier.row["status"] != "error":
                if earlier.answers(run):  # Another sweep in this folder was quicker.
                    return record
                self._keep_replaced(earlier)
            self._shelved_path(run.run_id).unlink(missing_ok=True)
            if saved is None:
                self.saved_path(run.run_id).unlink(missing_ok=True)
            else:
                write_atomically(self.saved_path(run.run_id), saved, durable=False)
            self.write(record)
        return record

    def replaced(self) -> Iterator[tuple[Path, Replaced]]:
        """The runs that `save` replaced, each with its file, which the caller may remove."""
        for path in sorted(self.folder.glob("replaced/*.json")):
            with suppress(FileNotFoundError, ValueError, TypeError):
                yield path, Replaced(**json.loads(path.read_bytes()))

    def _keep_replaced(self, record: Record) -> None:
        path = self.folder / "replaced" / f"{digest(record.row)}.json"
        if not path.exists():  # After a crash in `save`, the file may be the newer run's.
            saved = self.read_saved(record.row["run_id"])
            text = None if saved is None else saved.decode(errors="replace")
            write_atomically(path, json.dumps(vars(Replaced(record.row, text))))


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(exist_ok=True)
    with suppress(FileNotFoundError):  # Another sweep in this folder was quicker.
        source.replace(target)
