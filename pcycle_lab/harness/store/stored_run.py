"""Finding one run in an output folder, and the files that it read. Nothing here writes."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from pcycle_lab.errors import InputError, did_you_mean, some
from pcycle_lab.files.folder import input_path
from pcycle_lab.files.rows import completed, digest_column
from pcycle_lab.harness.store.line_ends import digests_of
from pcycle_lab.harness.store.records import CONFIG_FOLDER, WORKING_FOLDER, Record, Store
from pcycle_lab.harness.store.table import Row, listing_of
from pcycle_lab.model.kinds import kind_of


@dataclass(frozen=True)
class StoredRun:
    """All that a folder says of a run.

    Attributes:
        rows: Its record's row and its line of ``runs.csv``, or whichever of them there is.
        record: None for a row alone, such as a committed one.
    """

    store: Store
    rows: list[Row]
    record: Record | None

    @property
    def row(self) -> Row:
        """The row to repeat. A record's is exact, where a spreadsheet may have rounded."""
        return self.rows[0]

    def saved(self) -> bytes | None:
        """The content of its saved file, if the folder has that."""
        run_id = self.row["run_id"]  # Anyone's text, so it never becomes a path unchecked.
        return self.store.read_saved(run_id) if run_id.isalnum() else None

    def config_dir(self) -> Path | None:
        """Where its ``--config-dir`` is now, if it had one that can be found."""
        return next((place for place in self._places(CONFIG_FOLDER) if place.is_dir()), None)

    def working_folder(self) -> Path:
        """Where a user's own code ran. If the output folder has left that behind, it is here."""
        places = self._places(WORKING_FOLDER)[:1] + self._places(CONFIG_FOLDER)[:1]
        if self._places(WORKING_FOLDER) and all(place.is_dir() for place in places):
            return places[0]
        return Path.cwd()

    def file(self, key: str, given: str | None) -> Path:
        """The input that ``key`` named, with the content that the run read. ``given`` is a hint."""
        name, content = str(self.row[key]), self.row.get(digest_column(key))
        nearby = (Path(), self.store.out, self.store.out.resolve().parent)
        places = [*self._places(key), *(folder / Path(name).name for folder in nearby)]
        found = [place for place in ([input_path(given)] if given else places) if place.is_file()]
        for place in found:
            if content in digests_of(place):
                return place
        cause = f"{found[0]} is not as it was then" if found else f"{given or 'it'} was not found"
        raise InputError(
            f"The run read {name}, but {cause}. Add {key}=FILE to name the file that it read."
        )

    def _places(self, name: str) -> list[Path]:
        return self.store.where(self.record, name) if self.record else []


def find_run(folder: Path, prefix: str) -> StoredRun:
    """The one run in ``folder`` whose id begins with ``prefix``."""
    store = Store(folder.parent if folder.is_file() else folder)
    table = folder if folder.is_file() else store.table_path
    records = store.read_all()
    if not records and not table.is_file():
        raise _no_rows(folder)
    listed = {row.get("run_id", ""): row for row in listing_of(table).rows}
    run_id = _only_match(prefix, {*records, *listed}, folder)
    rows = [completed(records[run_id].row)] if run_id in records else []
    if run_id in listed:
        rows.append(listed[run_id])
    return StoredRun(Store(store.out, kind_of(rows[0])), rows, records.get(run_id))


def run_beside(saved: Path) -> StoredRun:
    """The run whose id is a file's name, in the folder above or the same one. It may be empty."""
    run_id, folder = saved.stem, saved.absolute().parent
    for store in map(Store, (folder.parent, folder)):
        if record := store.read(run_id):
            return StoredRun(store, [completed(record.row)], record)
        for row in listing_of(store.table_path).rows:
            if row.get("run_id") == run_id:
                return StoredRun(store, [row], None)
    return StoredRun(Store(folder), [{}], None)


def _no_rows(folder: Path) -> InputError:
    inside = some(str(file.parent) for file in sorted(folder.glob("*/runs.csv")))
    hint = f"Name one of these: {inside}." if inside else "Name the `out` folder of a run."
    return InputError(f"{folder} holds no runs.csv. {hint}")


def _only_match(prefix: str, run_ids: Collection[str], folder: Path) -> str:
    matches = sorted(run_id for run_id in run_ids if run_id.startswith(prefix))
    if not matches:
        hint = did_you_mean(prefix, run_ids) or " The ids are in the first column of runs.csv."
        raise InputError(f"{folder} has no run {prefix!r}.{hint}")
    if len(matches) > 1:
        raise InputError(f"Several runs begin with {prefix!r}: {some(matches, 4)}. Name one.")
    return matches[0]
