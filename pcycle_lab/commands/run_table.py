"""The table that ``run`` prints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from pcycle_lab.files.rows import is_setting

Row = Mapping[str, Any]

_MOST_LINES = 40
_ALWAYS = ("network", "traffic", "method")
_FORMATS = {"redundancy": ".2%", "gap": ".2%", "solve_s": ".3g"}


def summary_table(rows: Sequence[Row]) -> str:
    """A line for each run, or for a long sweep a line for each setting with means over seeds."""
    settings, results = [*_ALWAYS, *_swept_settings(rows)], _result_columns(rows)
    if len(rows) > _MOST_LINES and "seed" in settings:
        settings.remove("seed")
        rows = _means(rows, settings)
        results = ["runs", "designs", "optimal", "redundancy", "solve_s"]
    text = _aligned([*settings, *results], rows[:_MOST_LINES])
    if len(rows) > _MOST_LINES:
        text += f"\nand {len(rows) - _MOST_LINES:,} more lines"
    return text


def _swept_settings(rows: Sequence[Row]) -> list[str]:
    """The settings that differ among the runs of some method.

    A setting that only some methods have tells nothing by being absent from the others.
    """
    names = dict.fromkeys(name for row in rows for name in row)
    methods = {row["method"] for row in rows}
    return [
        name
        for name in names
        if is_setting(name)
        and name not in _ALWAYS
        and any(_differs(rows, name, method) for method in methods)
    ]


def _result_columns(rows: Sequence[Row]) -> list[str]:
    """The results to show. Some are shown only where they say something."""

    def if_any(*names: str) -> list[str]:
        return [name for name in names if any(row.get(name) for row in rows)]

    rerouted = any(row.get("objective", "").startswith("total") for row in rows)
    units = ["spare_units", "total_units"] if rerouted else ["spare_units"]
    return [
        *("status", "working_units", *if_any("unprotected_units"), *units),
        *("redundancy", "gap", "solve_s", *if_any("hit_time_limit", "interrupted")),
    ]


def _aligned(columns: Sequence[str], rows: Sequence[Row]) -> str:
    lines = [columns, *([_cell(row, name) for name in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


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
