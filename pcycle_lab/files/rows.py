"""The columns of ``runs.csv``, each with its pandas type, and how older rows gain the newer."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pcycle_lab.model.settings import catalogue

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 3

_TEXT, _WHOLE, _REAL, _FLAG = "string", "Int64", "float64", "boolean"
_TYPE_OF = {"str": _TEXT, "int": _WHOLE, "float": _REAL, "bool": _FLAG}
_LEADING = ("network", "traffic", "method", "seed", "max_length_km", "max_hops")

COLUMN_OF = {key: setting.column for key, setting in catalogue.SETTINGS.items() if setting.column}
"""The column of each key that has one."""

OWN_GROUPS = ("method", "traffic", "routing")
"""The groups in which users may name code of their own, whose keys get columns too."""


def digest_column(key: str) -> str:
    """The column that holds the digest of the file which a key such as ``network.path`` names."""
    return key.replace(".path", ".digest")


def _setting_types() -> dict[str, str]:
    types = dict.fromkeys(_LEADING, "")
    for key, column in COLUMN_OF.items():
        types[column] = _TYPE_OF[catalogue.SETTINGS[key].kind]
        if key.endswith(".path"):
            types[digest_column(key)] = _TEXT
    return types


SETTINGS = _setting_types()
"""What was asked for. A setting is empty in a run where it has no meaning."""

RESULTS = {
    "status": _TEXT,
    "message": _TEXT,
    "hit_time_limit": _FLAG,
    "interrupted": _FLAG,
    "set_proved": _FLAG,
    "network_label": _TEXT,
    "nodes": _WHOLE,
    "spans": _WHOLE,
    "hub": _TEXT,
    "candidates": _WHOLE,
    "working_units": _WHOLE,
    "unprotected_units": _WHOLE,
    "spare_units": _WHOLE,
    "total_units": _WHOLE,
    "spare_km": _REAL,
    "redundancy": _REAL,
    "redundancy_km": _REAL,
    "objective": _TEXT,
    "cost": _REAL,
    "lower_bound": _REAL,
    "gap": _REAL,
    "cycles_used": _WHOLE,
    "rerouted": _WHOLE,
    "fibres": _WHOLE,
    "fibres_needed": _WHOLE,
    "peak_load": _WHOLE,
    "mean_path_hops": _REAL,
    "max_path_hops": _WHOLE,
    "mean_path_km": _REAL,
    "max_path_km": _REAL,
    "mean_restored_hops": _REAL,
    "mean_restored_km": _REAL,
    "dual_restorability": _REAL,
    "worst_dual_restorability": _REAL,
    "routing_s": _REAL,
    "candidates_s": _REAL,
    "solve_s": _REAL,
    "solve_cpu_s": _REAL,
    "peak_memory_mb": _REAL,
}
"""What came of the run."""

ROLE = "role"
"""The column that says what a row of an experiment is for."""

RESULT_ROLE, TIMING_ROLE = "result", "timing"

PROVENANCE = {
    ROLE: _TEXT,
    "workers": _WHOLE,
    "format_version": _WHOLE,
    "version": _TEXT,
    "commit": _TEXT,
    "code_digest": _TEXT,
    "own_code_digest": _TEXT,
    "own_libraries": _TEXT,
    "solver_version": _TEXT,
    "python": _TEXT,
    "cpu": _TEXT,
}
"""What the row was computed for, and by what."""

COLUMNS = {"run_id": _TEXT, **SETTINGS, **RESULTS, **PROVENANCE}


def is_setting(column: str) -> bool:
    """Whether the column holds a setting, of ours or of a user's own code."""
    return column in SETTINGS or ("." in column and column.partition(".")[0] in OWN_GROUPS)


def setting_columns(rows: pd.DataFrame) -> list[str]:
    """The settings among the columns, those of users' own code included."""
    return [name for name in rows.columns if is_setting(name)]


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
    gained = _defaults("protection_fibres")
    if "method.disjoint" in row and row.get("scheme") != "fipp":
        gained |= _defaults("method.weighted")
    if row.get("method") == "ae":
        gained |= _defaults("method.score_per")
    return gained


def _defaults(*keys: str) -> dict[str, Any]:
    return {key: catalogue.SETTINGS[key].default for key in keys}


def _objective_of(row: Mapping[str, Any]) -> str:
    """What the cost of a version 1 row counts. The figures tell, whatever the method is called."""
    measure = "km" if row.get("model.cost") == "km" else "units"
    cost, spare = row.get("cost"), row.get(f"spare_{measure}")
    if cost and spare is not None:
        with_working = not math.isclose(cost, spare, rel_tol=1e-6)
    else:
        with_working = row.get("method") == "joint"
    return f"total_{measure}" if with_working else f"spare_{measure}"
