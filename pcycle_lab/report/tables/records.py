"""The CSV beside a table or figure: the same figures unrounded, one number a field."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from pcycle_lab.files.runs_csv import to_csv
from pcycle_lab.model.kinds import has_result
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell
from pcycle_lab.report.analysis.stats import Estimate

Record = dict[str, Any]


def records_csv(records: Iterable[Mapping[str, Any]]) -> str:
    """One line a record. A field that a record lacks is empty, and users' names stay text."""
    return to_csv(pd.DataFrame(list(records), dtype=object))


def setting_fields(cells: Sequence[Cell]) -> dict[Cell, Record]:
    """Each cell's settings under their names in ``runs.csv``, less those that all leave empty."""
    names = [
        name
        for name in (cells[0].settings if cells else ())
        if name not in ("network", NETWORK_KEY) and any(cell[name] is not None for cell in cells)
    ]
    return {
        cell: {"network": cell[NETWORK_KEY], "network_label": cell["network"], **cell.pick(names)}
        for cell in cells
    }


def cell_fields(cells: Sequence[Cell]) -> dict[Cell, Record]:
    """Each cell's settings, and how many of its runs ended in which way."""
    return {cell: fields | _endings(cell) for cell, fields in setting_fields(cells).items()}


def estimate_fields(name: str, found: Estimate) -> Record:
    """The value as ``name``, then its interval, its number of seeds and any bound."""
    fields: Record = {
        name: denoised(found.value),
        f"{name}_low": denoised(found.low),
        f"{name}_high": denoised(found.high),
        f"{name}_n": found.used,
    }
    if found.stat != "mean":
        fields["stat"] = found.stat
    if found.at_least or found.at_most:
        fields |= {f"{name}_at_least": found.at_least, f"{name}_at_most": found.at_most}
    if found.rough or found.none_blocked:
        fields |= {f"{name}_rough": found.rough, f"{name}_none_blocked": found.none_blocked}
    if not math.isnan(found.bound):
        fields[f"{name}_bound"] = denoised(found.bound)
    return fields


def denoised(value: float) -> float:
    """Rounded only enough to hide binary noise, so that 100 × 0.57 reads 57."""
    return float(f"{value:.10g}")


def _endings(cell: Cell) -> Record:
    runs = cell.runs.values()
    stops = {"timed_out": "hit_time_limit", "interrupted": "interrupted"}
    return {"runs": len(runs), f"{cell.kind.noun}s": sum(map(has_result, runs))} | {
        name: sum(bool(run[column]) for run in runs)
        for name, column in stops.items()
        if column in cell.kind.results
    }
