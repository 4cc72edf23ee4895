"""Keeping a folder's ``runs.csv`` equal to its current records, and setting older ones aside."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from pcycle_lab.atomic import write_atomically
from pcycle_lab.errors import InputError
from pcycle_lab.harness.run import Run
from pcycle_lab.harness.store import Record, Store
from pcycle_lab.rows import read_runs, setting_columns, to_csv, to_frame


class Collector:
    """With ``exclusive``, ``runs.csv`` shows just ``runs``; other records stay in the store."""

    def __init__(
        self, store: Store, runs: Sequence[Run], say: Callable[[str], None], *, exclusive: bool
    ) -> None:
        self._store, self._say, self._exclusive = store, say, exclusive
        self._runs = {run.run_id: run for run in runs}
        self._current = {name: state for run in runs for name, state in run.depends.items()}
        self._table = store.out / "runs.csv"

    def missing(self, *, recompute: bool) -> list[Run]:
        """Set aside all that is out of date, and return the runs that are still to do."""
        with self._store.locked("collect"), self._store.locked("write"):
            listed = self._listed_rows()
            records = self._records()
            # Committed or copied rows come without records, so nothing vouches for them.
            stale = {run_id: row for run_id, row in listed.items() if run_id not in records}
            for run_id, record in list(records.items()):
                run = self._runs.get(run_id)
                if run and record.row["status"] == "error":
                    self._store.record_path(run_id).unlink()
                elif record.conflicts_with(self._current) or (
                    run and (recompute or not self._stands_for(record, run))
                ):
                    stale[run_id] = record.row
                else:
                    continue
                del records[run_id]
            if stale:
                self._set_aside(stale)
            if stale or listed.keys() - records.keys():
                self._write(records)
        return [run for run_id, run in self._runs.items() if run_id not in records]

    def collect(self) -> dict[str, Record]:
        """Write ``runs.csv``, and return the records of this sweep's runs."""
        with self._store.locked("collect"):
            records = self._records()
            self._write({i: r for i, r in records.items() if not r.conflicts_with(self._current)})
        return {run_id: records[run_id] for run_id in self._runs if run_id in records}

    def _records(self) -> dict[str, Record]:
        read = ((run_id, self._store.read(run_id)) for run_id in self._store.run_ids())
        return {run_id: record for run_id, record in read if record}

    def _listed_rows(self) -> dict[str, dict[str, Any]]:
        if not self._table.exists() or not self._table.stat().st_size:
            return {}
        try:
            rows = read_runs(self._table)
        except InputError as error:
            raise InputError(f"{error} Move that file away, or choose another `out`.") from None
        listed: dict[str, dict[str, Any]] = {run_id: {} for run_id in rows["run_id"]}
        unknown = rows[~rows["run_id"].isin(self._store.run_ids())]
        return listed | {row["run_id"]: row for row in unknown.to_dict("records")}

    def _stands_for(self, record: Record, run: Run) -> bool:
        if not self._store.is_whole(record):
            return False
        unmet = [name for name in run.depends if name not in record.depends]
        if not all(name.startswith("file ") for name in unmet):
            return False
        if unmet:  # The same input under the same name, but in a new place.
            kept = {n: state for n, state in record.depends.items() if not n.startswith("file ")}
            self._store.write(replace(record, depends={**kept, **run.depends}))
        return True

    def _set_aside(self, stale: Mapping[str, Mapping[str, Any]]) -> None:
        base = self._store.out / "superseded" / time.strftime("%Y-%m-%d-%H%M%S")
        folders = (base.with_name(f"{base.name}-{number}") for number in count(1))
        folder = next(folder for folder in folders if not folder.exists())
        write_atomically(folder / "runs.csv", to_csv(_table([r for r in stale.values() if r])))
        (folder / "designs").mkdir()
        for run_id in stale.keys() & self._stored_names():
            self._store.record_path(run_id).unlink(missing_ok=True)
            if (design := self._store.design_path(run_id)).exists():
                design.replace(folder / "designs" / design.name)
        self._say(
            f"Moved {len(stale):,} superseded row{'s' * (len(stale) > 1)} to {folder}. A row is "
            "reused only while its stored run, its input files and the code are unchanged."
        )

    def _stored_names(self) -> set[str]:
        # Ids in a runs.csv are anyone's text, so they never become paths unchecked.
        designs = (path.stem for path in Path(self._store.out, "designs").glob("*.json"))
        return {*self._store.run_ids(), *designs}

    def _write(self, records: Mapping[str, Record]) -> None:
        shown = [r.row for i, r in records.items() if i in self._runs or not self._exclusive]
        write_atomically(self._table, to_csv(_table(shown)))


def _table(rows: Collection[Mapping[str, Any]]) -> pd.DataFrame:
    """Sorted by settings, so the order in which runs finished does not show."""
    table = to_frame(rows)
    typed = [name for name in setting_columns(table) if table[name].dtype != object]
    order = [*(name for name in typed if name != "seed"), "seed", "run_id"]
    return table.sort_values(order, ignore_index=True)
