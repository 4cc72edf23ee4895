"""Finished runs on disk, one record each: the truth from which ``runs.csv`` is collected."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field, fields
from itertools import chain
from pathlib import Path
from typing import Any

from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.files.folder import DESIGNS, STORE, TABLE, ids_in
from pcycle_lab.files.rows import RESULTS
from pcycle_lab.files.runs_values import fits_type
from pcycle_lab.harness.store.line_ends import text_digest
from pcycle_lab.harness.store.locking import locked
from pcycle_lab.harness.store.reuse import same_basis
from pcycle_lab.harness.store.run import Finished, Run, digest

CONFIG_FOLDER = "--config-dir"
WORKING_FOLDER = "working folder"
"""The names in a record's ``places`` that are no input file's key."""

_OF_THE_FIRST_RELEASE = {"row", "depends", "design_digest", "refused"}
_WITHOUT_CHECKSUM = (_OF_THE_FIRST_RELEASE, _OF_THE_FIRST_RELEASE | {"places"})


@dataclass(frozen=True)
class Record:
    """What is kept of a finished run.

    Attributes
    ----------
    row
        Its columns of ``runs.csv``, without the empty ones.
    depends
        The run's ``depends``. Empty for a row that was found in ``runs.csv`` without a record.
    design_digest
        The digest of its design file, if it has one.
    refused
        Whether the input was at fault for its having no design.
    places
        Where its input files and its own code were, so that ``rerun`` can find them: for each
        name, the path from the output folder and the path as typed.
    texts
        For the digest of each input file, the digest of its text with Unix line ends.
    """

    row: dict[str, Any]
    depends: dict[str, str] = field(default_factory=dict)
    design_digest: str | None = None
    refused: bool = False
    places: dict[str, list[str]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)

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
                return cls(**{each.name: stored[each.name] for each in fields(cls)})
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            pass
        return None

    def _has_its_types(self) -> bool:
        """All that can be checked of a record from a release that wrote no checksum."""
        places = list(self.places.values())
        texts = [self.row["status"], *self.depends.values(), *chain.from_iterable(places)]
        results = RESULTS.keys() & self.row.keys() - {"message", "hub", "network_label"}
        return (
            all(isinstance(place, list) and len(place) == 2 for place in places)
            and all(isinstance(text, str) for text in texts)
            and isinstance(self.design_digest, str | None)
            and isinstance(self.refused, bool)
            and all(fits_type([self.row[name]], RESULTS[name]) for name in results)
        )


@dataclass(frozen=True)
class Replaced:
    """A row and its design's text that a newer run replaced, on their way to ``superseded/``."""

    row: dict[str, Any]
    design: str | None


class Store:
    """The records and designs in the output folder ``out``.

    They are written without waiting for the disk, since damage is noticed before any reuse.
    """

    def __init__(self, out: Path) -> None:
        self.out = out
        self.folder = out / STORE
        self.table_path = out / TABLE
        self._working_folder = Path.cwd()  # A cluster's job may start in another.

    def record_path(self, run_id: str) -> Path:
        """Where the run's record is, once the run is done."""
        return self.folder / f"{run_id}.json"

    def design_path(self, run_id: str) -> Path:
        """Where the run's design is, if it has one."""
        return self.out / DESIGNS / f"{run_id}.json"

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

    def read_design(self, run_id: str) -> bytes | None:
        """The content of the run's design file, if there is one."""
        try:
            return self.design_path(run_id).read_bytes()
        except FileNotFoundError:
            return None

    def has_done(self, run: Run) -> bool:
        """Whether a record answers the run as it is now."""
        record = self.read(run.run_id)
        return record is not None and record.answers(run)

    def is_whole(self, record: Record) -> bool:
        """Whether the design that belongs to the record is still there, unchanged."""
        if record.design_digest is None:
            return True
        content = self.read_design(record.row["run_id"])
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
        as_typed = os.path.expanduser(typed)  # noqa: PTH111  As when it was read.
        return [Path(os.path.normpath(self.out.resolve() / from_out)), Path(as_typed)]

    def _from_out(self, typed: str) -> str:
        path = self._working_folder / os.path.expanduser(typed)  # noqa: PTH111  As when it was read.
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
        design = None if finished.design is None else finished.design.encode()
        row = {name: value for name, value in finished.row.items() if value is not None}
        state = None if design is None else digest(design)
        row["workers"] = workers
        texts = {content: twins[-1] for content, twins in run.twins.items()}
        record = Record(row, dict(run.depends), state, finished.refused, self.places_of(run), texts)
        with self.locked("write"):
            earlier = self.read(run.run_id)
            if earlier is not None and earlier != provisional and earlier.row["status"] != "error":
                if earlier.answers(run):  # Another sweep in this folder was quicker.
                    return record
                self._keep_replaced(earlier)
            if design is None:
                self.design_path(run.run_id).unlink(missing_ok=True)
            else:
                write_atomically(self.design_path(run.run_id), design, durable=False)
            self.write(record)
        return record

    def replaced(self) -> Iterator[tuple[Path, Replaced]]:
        """The runs that `save` replaced, each with its file, which the caller may remove."""
        for path in sorted(self.folder.glob("replaced/*.json")):
            with suppress(FileNotFoundError, ValueError, TypeError):
                yield path, Replaced(**json.loads(path.read_bytes()))

    def _keep_replaced(self, record: Record) -> None:
        path = self.folder / "replaced" / f"{digest(record.row)}.json"
        if not path.exists():  # After a crash in `save`, the design may be the newer run's.
            design = self.read_design(record.row["run_id"])
            text = None if design is None else design.decode(errors="replace")
            write_atomically(path, json.dumps(vars(Replaced(record.row, text))))
