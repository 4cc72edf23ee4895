"""The table that ``run`` prints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from pcycle_lab.rows import is_setting

Row = Mapping[str, Any]

_MOST_LINES = 40
_ALWAYS = ("network", "traffic", "method")
_FORMATS = {"redundancy": ".2%", "gap": ".2%", "solve_s": ".3g"}


def summary_table(rows: Sequence[Row]) -> str:
    """A line for each run, or for a long sweep a line for each setting with means over seeds."""
    names = dict.fromkeys(name for row in rows for name in row if is_setting(name))
    # A setting that only some methods have tells nothing by being absent from the others.
    swept = [
        name
        for name in names
        if name not in _ALWAYS and any(_differs(rows, name, method) for method in _methods(rows))
    ]
    settings = [*_ALWAYS, *swept]
    results = ["status", "working_units", "spare_units", "redundancy", "gap", "solve_s"]
    if any(row.get("unprotected_units") for row in rows):
        results.insert(2, "unprotected_units")
    if any(row["method"] == "joint" for row in rows):
        results.insert(-3, "total_units")
    if any(row["hit_time_limit"] for row in rows):
        results.append("hit_time_limit")
    if len(rows) > _MOST_LINES and "seed" in settings:
        settings.remove("seed")
        rows = _means(rows, settings)
        results = ["runs", "designs", "optimal", "redundancy", "solve_s"]
    columns = [*settings, *results]
    lines = [columns, *([_cell(row, name) for name in columns] for row in rows[:_MOST_LINES])]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    text = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
    if len(rows) > _MOST_LINES:
        text.append(f"and {len(rows) - _MOST_LINES:,} more lines")
    return "\n".join(text)


def _methods(rows: Sequence[Row]) -> set[str]:
    return {row["method"] for row in rows}


def _differs(rows: Sequence[Row], name: str, method: str) -> bool:
    return len({row.get(name) for row in rows if row["method"] == method}) > 1


def _means(rows: Sequence[Row], settings: Sequence[str]) -> list[Row]:
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in settings), []).append(row)
    return [
        {
            **dict(zip(settings, key, strict=True)),
            "runs": len(group),
            "designs": sum("spare_units" in row for row in group),
            "optimal": sum(row["status"] == "optimal" for row in group),
            # No mean is shown that would leave out a run.
            **{
                name: fmean(row[name] for row in group)
                for name in ("redundancy", "solve_s")
                if all(name in row for row in group)
            },
        }
        for key, group in groups.items()
    ]


def _cell(row: Row, name: str) -> str:
    value = row.get(name)
    if value is None:
        return "-"
    return format(value, _FORMATS.get(name, ".12g")) if isinstance(value, float) else str(value)
