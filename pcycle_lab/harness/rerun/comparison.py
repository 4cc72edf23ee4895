"""Whether a repeated run is the stored one, and whether it came out the same."""

import json
import math
from typing import Any

from pcycle_lab.errors import InputError, some
from pcycle_lab.files.rows import is_own_result, is_setting
from pcycle_lab.harness.store.run import Finished, Run, digest
from pcycle_lab.harness.store.stored_run import StoredRun
from pcycle_lab.harness.store.table import Row
from pcycle_lab.model.kinds import kind_of

_SPREADSHEET_ROUNDING = 1e-8  # Saving again may keep as few as nine digits.
_MAKERS = {
    "code_digest": "The stored run was made by other code (version {version}).",
    "own_code_digest": "Your own code, its data or its libraries have changed since.",
    "solver_version": "The stored run was solved by {solver_version}.",
}


def require_same_run(row: Row, run: Run) -> None:
    """Refuse a run whose settings are not the row's, as when a config file has been edited."""
    if run.run_id == row["run_id"]:
        return
    names = dict.fromkeys(name for name in (*row, *run.settings) if is_setting(name, run.kind))
    changed = [name for name in names if not _same(row.get(name), run.settings.get(name))]
    told = some(_change(name, row.get(name), run.settings.get(name)) for name in changed)
    cause = told or f"they give the id {run.run_id}, so some cell is not as it was written"
    raise InputError(f"The stored settings cannot be made again: {cause}.")


def differences(stored: StoredRun, finished: Finished) -> list[str]:
    """What is not as stored: any result that is ``compared``, and the saved file."""
    kind, found = kind_of(finished.row), {}
    for row in stored.rows:
        # An older format lacks some of today's columns, so its empty cells say nothing.
        whole = row.get("format_version") == finished.row["format_version"]
        compared = (column.name for column in kind.results.values() if column.compared)
        for name in (*compared, *(name for name in finished.row if is_own_result(name, kind))):
            if (whole or name in row) and not _same(row.get(name), finished.row.get(name)):
                found[name] = _change(name, row.get(name), finished.row.get(name))
    if finished.saved is not None and _saved_differs(stored, finished.saved):
        found[kind.folder] = f"the {kind.product} is another"
    return list(found.values())


def circumstances(row: Row, repeated: Row) -> list[str]:
    """Sentences on all that could make the two results differ, their settings being equal."""
    known = {"version": "unknown"} | row
    notes = [
        sentence.format_map(known)
        for column, sentence in _MAKERS.items()
        if column in row and row[column] != repeated.get(column)
    ]
    if row.get("interrupted"):
        notes.append("Ctrl-C ended the stored run.")
    if row.get("hit_time_limit") or repeated.get("hit_time_limit"):
        notes.append("The time limit ended the search, so the result depends on the machine.")
    return notes


def _saved_differs(stored: StoredRun, saved: str) -> bool:
    content = stored.saved()
    if content is None:
        state = stored.record.design_digest if stored.record else None
        return state not in (None, digest(saved.encode()))
    try:
        earlier, now = dict(json.loads(content)), json.loads(saved)
    except (ValueError, TypeError):
        return True
    return any(now.get(name) != value for name, value in earlier.items())


def _same(stored: Any, now: Any) -> bool:
    if isinstance(stored, float) and isinstance(now, float) and not now.is_integer():
        return math.isclose(stored, now, rel_tol=_SPREADSHEET_ROUNDING, abs_tol=1e-9)
    return bool(stored == now)


def _change(name: str, stored: Any, now: Any) -> str:
    return f"{name} was {_shown(stored)} and is now {_shown(now)}"


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return "empty" if value is None else str(value)
