"""The input files that a folder's rows came from, as they may since have moved or changed."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path

from pcycle_lab.files.rows import digest_column
from pcycle_lab.harness.store.line_ends import digests_of
from pcycle_lab.harness.store.records import Record, Store
from pcycle_lab.harness.store.run import Run


class KnownInputs:
    """Tells under which digest a folder already knows a text."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def digest_among(self, twins: Sequence[str]) -> str | None:
        """The digest that the folder's rows have for the text with these ``digests_of``."""
        listed = (twin for twin in twins if twin.encode() in self._table)
        return next(listed, None) or next(filter(None, map(self._in_records.get, twins)), None)

    @cached_property
    def _table(self) -> bytes:
        with suppress(OSError, ValueError):
            return self._store.table_path.read_bytes()
        return b""

    @cached_property
    def _in_records(self) -> dict[str, str]:
        """The rows' digest of each input, under itself and under that of its text."""
        known: dict[str, str] = {}
        with suppress(OSError, ValueError):  # A folder that cannot be used is refused later.
            for record in self._store.read_all().values():
                states = [s for name, s in record.depends.items() if name.startswith("file ")]
                known |= {state: state for state in states}
                known |= {text: state for state, text in record.texts.items()}
        return known


class EarlierVersions:
    """Finds rows from an earlier version of an input file, even after the folder has moved.

    A record names its inputs by their place as seen from the folder, which a move changes.
    """

    def __init__(self, store: Store, runs: Iterable[Run]) -> None:
        self._store = store
        self._typed: set[tuple[str, str]] = set()
        self._digests: dict[str, dict[str, set[str]]] = {}  # By key, and then by file name.
        self._digests_at = cache(_digests_at)
        for run in runs:
            for key, typed in run.files.items():
                self._typed.add((key, os.path.normpath(typed)))
                by_name = self._digests.setdefault(key, {})
                twins = run.twins[run.settings[digest_column(key)]]
                by_name.setdefault(run.settings[key], set()).update(twins)

    def namesakes(self, record: Record) -> list[str]:
        """The keys of its inputs that are named like one of today's, but are no longer anywhere."""
        return [
            key
            for key, by_name in self._digests.items()
            if (todays := by_name.get(record.row.get(key, "")))
            and record.row.get(digest_column(key)) not in todays
            and not self._is_in_place(record, key)
        ]

    def supersede(self, record: Record) -> bool:
        """Whether such an input was also typed as today's was, and so is taken to be that file."""
        places = record.places
        keys = (key for key in self.namesakes(record) if key in places)
        return any((key, os.path.normpath(places[key][1])) in self._typed for key in keys)

    def _is_in_place(self, record: Record, key: str) -> bool:
        content = record.row.get(digest_column(key))
        return any(content in self._digests_at(place) for place in self._store.where(record, key))


def _digests_at(place: Path) -> list[str]:
    with suppress(OSError, ValueError):
        if place.is_file():
            return digests_of(place)
    return []
