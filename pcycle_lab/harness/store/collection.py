"""Keeping a folder's ``runs.csv`` equal to its records, and setting outdated ones aside.

Nothing is ever lost. Whatever leaves ``runs.csv``, errors apart, is first written to a dated folder
of ``superseded/``, and its record is removed last. So is what a user wrote into the file.
"""

import shutil
import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from pcycle_lab.errors import InputError, counted, some
from pcycle_lab.files.atomic import write_atomically
from pcycle_lab.files.declarations import declare_columns
from pcycle_lab.files.folder import LEFT_OUT, RUN_ID, TABLE, ids_in
from pcycle_lab.files.rows import digest_column
from pcycle_lab.harness.store.edits import edits_in
from pcycle_lab.harness.store.inputs import EarlierVersions
from pcycle_lab.harness.store.line_ends import text_digest
from pcycle_lab.harness.store.records import Record, Store
from pcycle_lab.harness.store.reuse import PresentState
from pcycle_lab.harness.store.run import Run, digest
from pcycle_lab.harness.store.table import Row, listing_of, table_text
from pcycle_lab.model.kinds import kind_of
from pcycle_lab.model.kinds.kind import ROLE


class Collector:
    """Looks after the folder for one command, which asks for ``runs``.

    With ``exclusive``, ``runs.csv`` shows these runs alone, as this release makes them. Other
    records stay in the store if a later command could reuse them, and are set aside if not.

    A row that measures a search holds all of that search's row, and so is shown in its place.
    """

    def __init__(
        self, store: Store, runs: Sequence[Run], say: Callable[[str], None], *, exclusive: bool
    ) -> None:
        self._store, self._say, self._exclusive = store, say, exclusive
        self._asked = {run.run_id: run for run in runs}
        self._runs = {run.search.run_id: run.search for run in runs if run.search} | self._asked
        self._present = PresentState(self._runs.values())
        self._earlier_versions = EarlierVersions(store, runs)
        self._table_seen: str | None = None
        self._kind = runs[0].kind

    def missing(self, *, recompute: bool) -> list[Run]:
        """Set aside all that is superseded, and return the runs and searches still to do."""
        with self._store.locked("collect"), self._store.locked("write"):
            records = self._store.read_all()
            listed = self._read_table(records)
            self._require_one_kind([*listed, *(record.row for record in records.values())])
            declare_columns(
                self._store.out, {c for run in self._runs.values() for c in run.columns}
            )
            self._set_aside_damaged(records)
            strays = self._adopt(
                [row for row in listed if row.get("run_id") not in records], records
            )
            kept = self._clear_out(records, strays, recompute=recompute)
            return [run for run in self._runs.values() if not self._reuse(kept, run)]

    def refresh(self) -> dict[str, Record]:
        """Write ``runs.csv`` from the records as they are now, and return those that it shows."""
        with self._store.locked("collect"):
            return self._write_table(self._store.read_all())

    def finish(self) -> dict[str, Record]:
        """Bring the folder up to date, and return the records of this command's runs."""
        with self._store.locked("collect"):
            self._archive_replaced()
            records = self._store.read_all()
            shown = self._write_table(records)
        self._mention_other_releases(shown.values())
        self._mention_namesakes(shown.values())
        current = self._current(records)
        return {run_id: current[run_id] for run_id in self._asked if run_id in current}

    def _require_one_kind(self, rows: Iterable[Row]) -> None:
        for kind in {kind_of(row) for row in rows} - {self._kind}:
            raise InputError(
                f"{self._store.out} holds {kind.noun}s of `pcycle-lab {kind.command}`, and a "
                "folder holds runs of one command. Choose another `out`."
            )

    def _read_table(self, records: Mapping[str, Record], *, refuse: bool = True) -> list[Row]:
        """The listed rows. If the file holds more than the records do, a copy of it is kept."""
        table, rows = self._store.table_path, []
        try:
            listing = listing_of(table)
            rows, edits = listing.rows, edits_in(listing, records)
        except InputError as error:
            if refuse:
                raise InputError(f"{error} Move that file away, or choose another `out`.") from None
            edits = ["something that cannot be read"]
        if edits:
            copy = self._new_folder() / "edited-runs.csv"
            write_atomically(copy, table.read_bytes())
            self._say(
                f"{table} has {' and '.join(edits)}, which the stored runs lack. It is written "
                f"anew, and your version is kept as {copy}."
            )
        self._table_seen = self._table_digest()
        return rows

    def _table_digest(self) -> str | None:
        table = self._store.table_path
        return digest(table.read_bytes()) if table.is_file() else None

    def _set_aside_damaged(self, records: Mapping[str, Record]) -> None:
        damaged = [run_id for run_id in ids_in(self._store.folder) if run_id not in records]
        if not damaged:
            return
        folder = self._new_folder() / "damaged"
        folder.mkdir(parents=True)
        for run_id in damaged:
            record = self._store.record_path(run_id)
            record.replace(folder / record.name)
            if (saved := self._store.read_saved(run_id)) is not None:
                write_atomically(folder / self._store.saves / record.name, saved)
        self._say(
            f"Moved {counted(len(damaged), 'damaged record')} to {folder}: {some(damaged, 3)}. "
            "Such a run is made again when it is asked for."
        )

    def _adopt(self, rows: Iterable[Row], records: dict[str, Record]) -> list[Row]:
        """Give a record to each committed or copied row, and return those that cannot have one.

        Nothing vouches for such a row, so its record has no ``depends`` and is never reused.
        """
        strays = []
        for row in rows:
            run_id = row.get("run_id", "")  # Anyone's text, so it never becomes a path unchecked.
            if run_id in records or not RUN_ID.fullmatch(run_id) or "status" not in row:
                strays.append(row)
                continue
            saved = self._store.read_saved(run_id)
            records[run_id] = Record(row, {}, None if saved is None else text_digest(saved))
            self._store.write(records[run_id])
        return strays

    def _clear_out(
        self, records: Mapping[str, Record], strays: list[Row], *, recompute: bool
    ) -> dict[str, Record]:
        """Remove the records that must go, and return the others."""
        retried, stale, kept = [], {}, {}
        for run_id, record in records.items():
            if run_id in self._runs and record.row["status"] == "error":
                retried.append(run_id)
            elif self._must_go(record, recompute=recompute):
                stale[run_id] = record
            else:
                kept[run_id] = record
        # What was measured on a search goes with that search, and before it is made again.
        lasting = {
            run_id: record
            for run_id, record in kept.items()
            if run_id not in self._runs or record.answers(self._runs[run_id])
        }
        for run_id in [run_id for run_id in kept if _lacks_search(kept[run_id], lasting)]:
            stale[run_id] = kept.pop(run_id)
        if stale or strays or retried:
            self._set_aside(stale, strays, kept)
        for run_id in retried:
            self._store.record_path(run_id).unlink(missing_ok=True)
        return kept

    def _must_go(self, record: Record, *, recompute: bool) -> bool:
        run = self._runs.get(record.row["run_id"])
        if run and (recompute or record.incomplete):
            return True
        if run and (not self._store.is_whole(record) or _lacks_output(record, run)):
            return True
        return self._is_outdated(record)

    def _is_outdated(self, record: Record) -> bool:
        if self._exclusive and self._is_other_release(record):
            return True
        if self._earlier_versions.supersede(record):
            return True
        return self._present.supersedes(record.depends, record.row)

    def _is_other_release(self, record: Record) -> bool:
        return not record.depends or self._present.is_other_release(record.depends)

    def _reuse(self, records: Mapping[str, Record], run: Run) -> bool:
        """Whether the run is done. Its record then takes any new role, or place of an input."""
        record = records.get(run.run_id)
        if record is None or not record.answers(run):
            return False
        others = {name: s for name, s in record.depends.items() if not name.startswith("file ")}
        depends, places = {**others, **run.depends}, self._store.places_of(run)
        row = record.row | ({ROLE: run.provenance[ROLE]} if ROLE in run.provenance else {})
        if (row, depends, places.keys()) != (record.row, record.depends, record.places.keys()):
            self._store.write(replace(record, row=row, depends=depends, places=places))
        return True

    def _current(self, records: Mapping[str, Record]) -> dict[str, Record]:
        """The records that are not outdated, and that belong in this command's table."""
        return {
            run_id: record
            for run_id, record in records.items()
            if (run_id in self._asked or not self._exclusive)
            and not self._is_outdated(record)
            and not _lacks_search(record, records)
        }

    def _write_table(self, records: Mapping[str, Record]) -> dict[str, Record]:
        shown = self._current(records)
        measured = {record.search[0] for record in shown.values() if record.search}
        self._store.shelve(measured - self._asked.keys())
        # A sweep that names a run both with and without a metric gets both rows.
        both = {
            run.search.run_id for run in self._asked.values() if run.search
        } & self._asked.keys()
        shown = {
            run_id: shown[run_id] for run_id in shown if run_id in both or run_id not in measured
        }
        if self._table_digest() != self._table_seen:  # Somebody has written to it meanwhile.
            self._read_table(records, refuse=False)
        text = table_text(record.row for record in shown.values())
        write_atomically(self._store.table_path, text)
        self._table_seen = digest(text.encode())
        left_out = self._store.out / LEFT_OUT
        if hidden := sorted(records.keys() - shown.keys()):
            write_atomically(left_out, "\n".join(hidden), durable=False)
        else:
            left_out.unlink(missing_ok=True)
        return shown

    def _set_aside(
        self, stale: Mapping[str, Record], strays: list[Row], kept: Mapping[str, Record]
    ) -> None:
        rows = [*(record.row for record in stale.values()), *strays]
        folder = self._archive(rows) if rows else None
        try:
            self._write_table(kept)
        except OSError:
            if folder is not None:  # The rows are still in place, so no copy must pile up.
                shutil.rmtree(folder, ignore_errors=True)
            raise
        if folder is None:
            return
        self._store.unshelve(stale)
        for run_id in stale:
            if (saved := self._store.saved_path(run_id)).exists():
                saved.replace(folder / self._store.saves / saved.name)
            self._store.record_path(run_id).unlink(missing_ok=True)
        self._say_moved(len(rows), folder)

    def _archive_replaced(self) -> None:
        waiting = dict(self._store.replaced())
        while waiting:
            # A run that was replaced twice needs two folders, since saved files are named by run.
            paths = {old.row["run_id"]: path for path, old in waiting.items()}
            folder = self._archive([waiting[path].row for path in paths.values()])
            for run_id, path in paths.items():
                if (saved := waiting.pop(path).design) is not None:
                    write_atomically(folder / self._store.saves / f"{run_id}.json", saved)
                path.unlink(missing_ok=True)
            self._say_moved(len(paths), folder)

    def _archive(self, rows: Iterable[Row]) -> Path:
        """Write the rows to a new folder, and return it."""
        folder = self._new_folder()
        write_atomically(folder / TABLE, table_text(rows))
        (folder / self._store.saves).mkdir()
        return folder

    def _new_folder(self) -> Path:
        """An unused, dated name in ``superseded/``."""
        base = self._store.out / "superseded" / time.strftime("%Y-%m-%d-%H%M%S")
        folders = (base.with_name(f"{base.name}-{number}") for number in count(1))
        return next(folder for folder in folders if not folder.exists())

    def _say_moved(self, rows: int, folder: Path) -> None:
        self._say(
            f"Moved {counted(rows, 'superseded row')} to {folder}. A row is "
            "reused only while its stored run, its input files and the code are unchanged."
        )

    def _mention_other_releases(self, shown: Iterable[Record]) -> None:
        rows = [record.row for record in shown if self._is_other_release(record)]
        if rows:
            versions = some(sorted({str(row.get("version", "unknown")) for row in rows}))
            self._say(
                f"{self._store.table_path} keeps {counted(len(rows), 'earlier row')} "
                f"(version {versions}) that this code has "
                "not made. Ask for such a run again to replace its row."
            )

    def _mention_namesakes(self, shown: Iterable[Record]) -> None:
        found = Counter(
            (key, record.row[key])
            for record in shown
            for key in self._earlier_versions.namesakes(record)
        )
        for (key, name), rows in found.items():
            self._say(
                f"{self._store.table_path} keeps {counted(rows, 'row')} from an earlier version "
                f"of {name}, or from another file of that name. The column "
                f"{digest_column(key)} tells them apart."
            )


def _lacks_output(record: Record, run: Run) -> bool:
    """Whether a further file of the run, such as its model, is gone. A refused run had none."""
    return not record.refused and not all(file.exists() for file in run.outputs)


def _lacks_search(record: Record, records: Mapping[str, Record]) -> bool:
    """Whether the record measures a search that is gone, or that has been made again."""
    if not record.search:
        return False
    run_id, state = record.search
    return run_id not in records or records[run_id].state != state
