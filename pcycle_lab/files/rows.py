"""The columns of ``runs.csv``, each with its pandas type, and how older rows gain the newer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from pcycle_lab.errors import InputError
from pcycle_lab.model.column import FLAG, REAL, TEXT, WHOLE
from pcycle_lab.model.kinds import COMMAND, DESIGN, SETTINGS, TASK_KINDS, TaskKind, kind_of
from pcycle_lab.model.kinds.kind import PROVENANCE

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 3

RESULT_ROLE, TIMING_ROLE = "result", "timing"

TIME = "time_s"
"""``candidates_s + solve_s``. Every run of a cell has it."""

SPENT = "spent_s"
"""``solve_s``, counted also where the time limit came before any design. Every run has it."""

BEST_BOUND = "best_bound"
"""The highest lower bound on a run's cost that any run of the same problem proved."""

PROVED_GAP = "proved_gap"
"""A run's own gap or, lacking one, its gap to :data:`BEST_BOUND`."""

DERIVED = (TIME, SPENT, BEST_BOUND, PROVED_GAP)
"""The results that no column holds, and that the report gives every run."""

FOLDER = "folder"
"""A setting of rows that were read from several folders: the one that each came from."""

_TYPE_OF = {"str": TEXT, "int": WHOLE, "float": REAL, "bool": FLAG}
_LEADING = ("network", "traffic", "method", "seed", "max_length_km", "max_hops")


def digest_column(key: str) -> str:
    """The column that holds the digest of the file which a key such as ``network.path`` names."""
    return key.replace(".path", ".digest")


@cache
def setting_types(kind: TaskKind) -> dict[str, str]:
    """What can be asked of a kind. A setting is empty in a run where it has no meaning."""
    types = {key: "" for key in _LEADING if key in kind.settings}
    for key, setting in kind.settings.items():
        if setting.column:
            types[setting.column] = _TYPE_OF[setting.kind]
            if setting.typed_as == "path":
                types[digest_column(key)] = TEXT
    return types


@cache
def columns_of(kind: TaskKind) -> dict[str, str]:
    """The columns of a kind's ``runs.csv`` in their order, each with its pandas type."""
    others = {name: column.dtype for name, column in (*kind.results.items(), *PROVENANCE.items())}
    named = {} if kind is DESIGN else {COMMAND: TEXT}
    return {"run_id": TEXT, **named, **setting_types(kind), **others}


def common_kind(commands: Iterable[str | None]) -> TaskKind:
    """The kind of the rows that have these values of ``command``. Several kinds are refused."""
    kinds = list(dict.fromkeys(kind_of({COMMAND: command}) for command in commands))
    if len(kinds) > 1:
        nouns = " and ".join(sorted(f"{kind.noun}s" for kind in kinds))
        raise InputError(
            f"The rows mix {nouns}, which cannot be compared. Take one kind at a time."
        )
    return kinds[0] if kinds else DESIGN


def kind_of_frame(rows: pd.DataFrame) -> TaskKind:
    """The one kind of task that made the rows."""
    if COMMAND in rows:
        return common_kind(rows[COMMAND].astype("string").fillna("").unique())
    others = (kind for kind in TASK_KINDS.values() if kind is not DESIGN)
    if "status" in rows and any(rows["status"].isin(kind.good_statuses).any() for kind in others):
        raise InputError(f"The rows have no column {COMMAND}. Keep every column of runs.csv.")
    return DESIGN


def columns_for(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """All the columns of the rows' kind in order, and then those that users added."""
    ours = columns_of(kind_of(rows[0]) if rows else DESIGN)
    return [*ours, *sorted({name for row in rows for name in row} - ours.keys())]


def is_own_column(name: str, kind: TaskKind = DESIGN) -> bool:
    """Whether a user's own code, such as a method, may have a key of this name."""
    group = kind.settings.get(name.partition(".")[0]) if "." in name else None
    return bool(group and group.own)


def is_setting(column: str, kind: TaskKind = DESIGN) -> bool:
    """Whether the column holds a setting, of ours or of a user's own code."""
    return column in setting_types(kind) or is_own_column(column, kind)


def is_own_result(column: str, kind: TaskKind = DESIGN) -> bool:
    """Whether it is neither a setting nor a column of ours, so that a user's metric may give it."""
    is_ours = column in columns_of(kind) or column in (COMMAND, FOLDER, *DERIVED)
    return not is_ours and not is_own_column(column, kind)


def setting_columns(rows: pd.DataFrame) -> list[str]:
    """The settings among the columns, those of users' own code included."""
    kind = kind_of_frame(rows)
    return [name for name in rows.columns if is_setting(name, kind)]


def completed(row: Mapping[str, Any]) -> dict[str, Any]:
    """A row of any format version with today's columns. An empty cell is None or left out.

    An older row gains the default of each newer key that has a meaning in its run, and keeps its
    ``format_version``. A result that its release did not measure stays unknown.
    """
    version = row.get("format_version")
    if version not in range(1, FORMAT_VERSION):
        return dict(row)
    known = {column: value for column, value in row.items() if value is not None}
    gained = _gained_in_version_3(known)
    if version == 1:
        gained |= _gained_in_version_2(known)
    return dict(row) | {column: value for column, value in gained.items() if column not in known}


def _gained_in_version_2(row: Mapping[str, Any]) -> dict[str, Any]:
    gained = _defaults("scheme", "failures", "cycles", "traffic.scale")
    if "traffic.symmetric" in row:  # Only traffic that is routed has this key.
        gained |= _defaults("routing")
    if "network.nodes" in row:
        gained |= _defaults("network.shape")
    if "method.count" in row and "method.directed" in row:
        gained |= _defaults("method.cover", "method.engine")
    return gained | {"interrupted": False, "objective": _objective_of(row)}


def _gained_in_version_3(row: Mapping[str, Any]) -> dict[str, Any]:
    gained = _defaults("protection_fibres", "metric")
    scheme = row.get("scheme", SETTINGS["scheme"].default)
    if "method.disjoint" in row and SETTINGS["method.weighted"].applies_to(scheme):
        gained |= _defaults("method.weighted")
    if row.get("method") == "ae":
        gained |= _defaults("method.score_per")
    return gained


def _defaults(*keys: str) -> dict[str, Any]:
    return {key: DESIGN.settings[key].default for key in keys}


def _objective_of(row: Mapping[str, Any]) -> str:
    """What the cost of a version 1 row counts. The figures tell, whatever the method is called."""
    measure = "km" if row.get("model.cost") == "km" else "units"
    cost, spare = row.get("cost"), row.get(f"spare_{measure}")
    if cost and spare is not None:
        with_working = not math.isclose(cost, spare, rel_tol=1e-6)
    else:
        with_working = row.get("method") == "joint"
    return f"total_{measure}" if with_working else f"spare_{measure}"
