"""Where things lie in an output folder, and whether its ``runs.csv`` lists every stored run."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from pcycle_lab.model.kinds import TASK_KINDS

TABLE = "runs.csv"
STORE = "store"
DECLARATIONS = "columns.json"
LEFT_OUT = f"{STORE}/left-out.txt"
"""The ids of the stored runs that ``runs.csv`` leaves out on purpose, one a line."""

RUN_ID = re.compile(r"[0-9a-f]{16}")  # Matches "0123456789abcdef"


def ids_in(folder: Path) -> list[str]:
    """The runs that have a file in a folder of records or of saved files."""
    return sorted(path.stem for path in folder.glob("*.json") if RUN_ID.fullmatch(path.stem))


def unlisted_runs(out: Path, listed: Iterable[str]) -> set[str]:
    """The runs of ``out`` that are not ``listed``, as when one folder was copied over another."""
    folders = [STORE, *(kind.folder for kind in TASK_KINDS.values())]
    unlisted = {run_id for name in folders for run_id in ids_in(out / name)}.difference(listed)
    with suppress(OSError):
        unlisted.difference_update((out / LEFT_OUT).read_text(errors="replace").split())
    return unlisted


def input_path(typed: str | Path) -> Path:
    """A path as the user typed it, with ``~`` for their home."""
    return Path(os.path.expanduser(typed))  # noqa: PTH111  Leaves an unknown ~name alone.
