"""The table that ``run`` prints."""

from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from pcycle_lab.files.rows import is_own_result, is_setting
from pcycle_lab.model.column import FLAG
from pcycle_lab.model.kinds import SETTINGS, TaskKind, has_result, kind_of

Row = Mapping[str, Any]

_MOST_LINES = 40
_FORMATS = {"%": ".2%", "s": ".3g", "min/year": ".4g"}


def summary_table(rows: Sequence[Row]) -> str:
    """A line for each run, or for a long sweep a line for each setting with means over seeds."""
    kind = kind_of(rows[0])
    always = [name for name in kind.named if name in rows[0]]
    settings, results = [*always, *_swept_settings(rows)], _result_columns(rows)
    if len(rows) > _MOST_LINES and "seed" in settings:
        settings.remove("seed")
        rows = _means(rows, settings)
        results = [name for name in rows[0] if name not in settings]
    text = _aligned([*settings, *results], rows[:_MOST_LINES], kind)
    if len(rows) > _MOST_LINES:
        text += f"\nand {len(rows) - _MOST_LINES:,} more lines"
    return text


def _swept_settings(rows: Sequence[Row]) -> list[str]:
    """The settings that differ among the runs of some method.

    A setting that only some methods have tells nothing by being absent from the others.
    """
    names = dict.fromkeys(name for row in rows for name in row)
    kind = kind_of(rows[0])
    methods = {row.get("method") for row in rows}
    return [
        name
        for name in names
        if is_setting(name, kind)
        and name not in kind.named
        and any(_differs(rows, name, method) for method in methods)
    ]


def _result_columns(rows: Sequence[Row]) -> list[str]:
    """The results that some row gives a reason to print, with the flags last."""
    kind = kind_of(rows[0])
    columns = kind.results.values()
    shown = [column for column in columns if any(map(column.is_printed_for, rows))]
    flags = [column.name for column in shown if column.dtype == FLAG]
    own = dict.fromkeys(name for row in rows for name in row if is_own_result(name, kind))
    return [*(column.name for column in shown if column.name not in flags), *own, *flags]


def _aligned(columns: Sequence[str], rows: Sequence[Row], kind: TaskKind) -> str:
    lines = [columns, *([_cell(row, name, kind) for name in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def _differs(rows: Sequence[Row], name: str, method: str | None) -> bool:
    values = {row.get(name) for row in rows if row.get("method") == method}
    if name in SETTINGS and SETTINGS[name].default is not None:
        values.discard(None)  # It cannot be null, so it had no meaning there.
    return len(values) > 1


def _means(rows: Sequence[Row], settings: Sequence[str]) -> list[Row]:
    kind = kind_of(rows[0])
    best, *lesser = kind.good_statuses
    any_rough = any(row.get("rough") for row in rows)
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row.get(name) for name in settings), []).append(row)
    return [
        {
            **dict(zip(settings, key, strict=True)),
            "runs": len(group),
            f"{kind.noun}s": sum(map(has_result, group)),
            **({best: sum(row["status"] == best for row in group)} if lesser else {}),
            **({"rough": sum(row["rough"] for row in group)} if any_rough else {}),
            # No mean is shown that would leave out a run.
            **{
                name: fmean(row[name] for row in group) if all(name in r for r in group) else None
                for name in kind.headline
            },
        }
        for key, group in groups.items()
    ]


def _cell(row: Row, name: str, kind: TaskKind) -> str:
    value, column = row.get(name), kind.results.get(name)
    if value is None:
        return "-"
    if not isinstance(value, float):
        return str(value)
    if column and column.unit == "%" and column.logarithmic:  # It may be far below 0.01%.
        return f"{100 * value:.3g}%"
    usual = ".6g" if is_own_result(name, kind) else ".12g"
    return format(value, _FORMATS.get(column.unit if column else "", usual))
