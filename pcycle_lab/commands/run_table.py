"""The table that ``run`` prints."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from pcycle_lab.files.rows import is_own_result, is_setting
from pcycle_lab.model.column import FLAG
from pcycle_lab.model.kinds import RESULTS, has_result, kind_of

Row = Mapping[str, Any]

_MOST_LINES = 40
_ALWAYS = ("network", "traffic", "method")
_FORMATS = {"%": ".2%", "s": ".3g", "min/year": ".4g"}


def summary_table(rows: Sequence[Row]) -> str:
    """A line for each run, or for a long sweep a line for each setting with means over seeds."""
    always = [name for name in _ALWAYS if name in rows[0]]
    settings, results = [*always, *_swept_settings(rows)], _result_columns(rows)
    if len(rows) > _MOST_LINES and "seed" in settings:
        settings.remove("seed")
        rows = _means(rows, settings)
        results = [name for name in rows[0] if name not in settings]
    text = _aligned([*settings, *results], rows[:_MOST_LINES])
    if len(rows) > _MOST_LINES:
        text += f"\nand {len(rows) - _MOST_LINES:,} more lines"
    return text


def _swept_settings(rows: Sequence[Row]) -> list[str]:
    """The settings that differ among the runs of some method.

    A setting that only some methods have tells nothing by being absent from the others.
    """
    names = dict.fromkeys(name for row in rows for name in row)
    methods = {row.get("method") for row in rows}
    return [
        name
        for name in names
        if is_setting(name)
        and name not in _ALWAYS
        and any(_differs(rows, name, method) for method in methods)
    ]


def _result_columns(rows: Sequence[Row]) -> list[str]:
    """The results that some row gives a reason to print, with the flags last."""
    columns = kind_of(rows[0]).results.values()
    shown = [column for column in columns if any(map(column.is_printed_for, rows))]
    flags = [column.name for column in shown if column.dtype == FLAG]
    own = dict.fromkeys(name for row in rows for name in row if is_own_result(name))
    return [*(column.name for column in shown if column.name not in flags), *own, *flags]


def _aligned(columns: Sequence[str], rows: Sequence[Row]) -> str:
    lines = [columns, *([_cell(row, name) for name in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _differs(rows: Sequence[Row], name: str, method: str | None) -> bool:
    return len({row.get(name) for row in rows if row.get("method") == method}) > 1


def _means(rows: Sequence[Row], settings: Sequence[str]) -> list[Row]:
    kind = kind_of(rows[0])
    best = kind.good_statuses[0]
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in settings), []).append(row)
    return [
        {
            **dict(zip(settings, key, strict=True)),
            "runs": len(group),
            kind.folder: sum(map(has_result, group)),
            best: sum(row["status"] == best for row in group),
            # No mean is shown that would leave out a run.
            **{
                name: fmean(row[name] for row in group) if all(name in r for r in group) else None
                for name in kind.headline
            },
        }
        for key, group in groups.items()
    ]


def _cell(row: Row, name: str) -> str:
    value = row.get(name)
    if value is None:
        return "-"
    unit = RESULTS[name].unit if name in RESULTS else ""
    usual = ".6g" if is_own_result(name) else ".12g"
    return format(value, _FORMATS.get(unit, usual)) if isinstance(value, float) else str(value)
