"""The columns of ``runs.csv``, and how the file is written and read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pcycle_lab.errors import InputError

FORMAT_VERSION = 1

_TEXT, _WHOLE, _REAL, _FLAG = "string", "Int64", "float64", "boolean"

SETTINGS = {
    "network": _TEXT,
    "traffic": _TEXT,
    "method": _TEXT,
    "seed": _WHOLE,
    "max_length_km": _REAL,
    "max_hops": _WHOLE,
    "network.source": _TEXT,
    "network.path": _TEXT,
    "network.name": _TEXT,
    "network.digest": _TEXT,
    "network.decimal": _TEXT,
    "network.encoding": _TEXT,
    "network.nodes": _WHOLE,
    "network.spans": _WHOLE,
    "network.seed": _WHOLE,
    "traffic.max_lightpaths": _WHOLE,
    "traffic.symmetric": _FLAG,
    "traffic.hub": _TEXT,
    "traffic.path": _TEXT,
    "traffic.digest": _TEXT,
    "traffic.decimal": _TEXT,
    "traffic.encoding": _TEXT,
    "traffic.channel": _REAL,
    "method.disjoint": _FLAG,
    "method.count": _WHOLE,
    "method.directed": _FLAG,
    "method.pricing": _TEXT,
    "method.paths": _WHOLE,
    "model.mode": _TEXT,
    "model.cost": _TEXT,
    "model.conversion": _TEXT,
    "model.capacity": _TEXT,
    "wavelengths": _WHOLE,
    "fibres_requested": _TEXT,
    "solver": _TEXT,
    "time_limit_s": _REAL,
    "gap_target": _REAL,
    "max_cycles": _WHOLE,
    "max_cycles_s": _REAL,
    "measure_memory": _FLAG,
}
"""What was asked for. A setting is empty in a run where it has no meaning."""

RESULTS = {
    "status": _TEXT,
    "message": _TEXT,
    "hit_time_limit": _FLAG,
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
    "cost": _REAL,
    "lower_bound": _REAL,
    "gap": _REAL,
    "cycles_used": _WHOLE,
    "fibres": _WHOLE,
    "fibres_needed": _WHOLE,
    "peak_load": _WHOLE,
    "mean_path_hops": _REAL,
    "max_path_hops": _WHOLE,
    "mean_path_km": _REAL,
    "max_path_km": _REAL,
    "dual_restorability": _REAL,
    "worst_dual_restorability": _REAL,
    "routing_s": _REAL,
    "candidates_s": _REAL,
    "solve_s": _REAL,
    "solve_cpu_s": _REAL,
    "peak_memory_mb": _REAL,
}

PROVENANCE = {
    "workers": _WHOLE,
    "format_version": _WHOLE,
    "version": _TEXT,
    "commit": _TEXT,
    "code_digest": _TEXT,
    "solver_version": _TEXT,
    "python": _TEXT,
    "cpu": _TEXT,
}

COLUMNS = {"run_id": _TEXT, **SETTINGS, **RESULTS, **PROVENANCE}

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def is_setting(column: str) -> bool:
    return column in SETTINGS or column.startswith("method.")


def setting_columns(rows: pd.DataFrame) -> list[str]:
    """The settings among the columns, those of users' own methods included."""
    return [name for name in rows.columns if is_setting(name)]


def to_frame(rows: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """Rows as a table that has every column, in order and with its type."""
    frame = pd.DataFrame(list(rows), dtype=object)
    extra = sorted(name for name in frame.columns if name not in COLUMNS)
    return frame.reindex(columns=[*COLUMNS, *extra]).astype(COLUMNS)


def as_spreadsheet_text(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def to_csv(frame: pd.DataFrame) -> str:
    """Any table as CSV in which users' names stay text."""
    safe = frame.astype(object).rename(columns=as_spreadsheet_text)
    for position in range(safe.shape[1]):
        cells = [as_spreadsheet_text(cell) for cell in safe.iloc[:, position]]
        safe.isetitem(position, pd.Series(cells, index=safe.index, dtype=object))
    return str(safe.to_csv(index=False, lineterminator="\n"))


def read_runs(path: str | Path) -> pd.DataFrame:
    """Read ``runs.csv``, or the one in a folder, keeping names such as ``NA`` and ``007``."""
    file = Path(path) / "runs.csv" if Path(path).is_dir() else Path(path)
    try:
        frame = pd.read_csv(file, dtype=COLUMNS, keep_default_na=False, na_values=[""])
    except FileNotFoundError:
        raise InputError(f"{file} does not exist. Name the `out` folder of a run.") from None
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{file} is not a runs.csv as pcycle-lab writes it: {error}") from None
    missing = [name for name in ("run_id", "status", "format_version") if name not in frame]
    if missing:
        raise InputError(f"{file} is not a pcycle-lab runs.csv: it has no column {missing[0]}.")
    if frame["format_version"].isna().any():
        line = int(frame["format_version"].isna().to_numpy().argmax()) + 2
        raise InputError(f"{file}, line {line}: the row is cut short. Run the sweep again.")
    if (frame["format_version"] > FORMAT_VERSION).any():
        raise InputError(f"{file} was written by a newer pcycle-lab. Upgrade to read it.")
    extra = [name for name in frame.columns if name not in COLUMNS]
    frame = frame.reindex(columns=[*COLUMNS, *extra]).astype(COLUMNS)
    for name in frame.select_dtypes(include=["string", "object"]):
        frame[name] = frame[name].map(_from_spreadsheet_text).astype(frame[name].dtype)
    return frame


def _from_spreadsheet_text(cell: Any) -> Any:
    return cell[1:] if isinstance(cell, str) and cell[:1] == "'" and _FORMULA.match(cell) else cell
