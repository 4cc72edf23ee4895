"""Tables that set methods or variants side by side. Each entry is one cell."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pcycle_lab.report import labels, letter, stats
from pcycle_lab.report.cells import (
    Cell,
    all_runs,
    belongs_to_method,
    by_instance,
    group,
    rival,
    swept,
)
from pcycle_lab.report.quantities import quantity
from pcycle_lab.report.stats import Estimate
from pcycle_lab.report.summary import failure_notes, machine_notes
from pcycle_lab.report.tables import Table, cell_fields, estimate_fields

Partner = Callable[[Cell], Cell | None]


@dataclass(frozen=True)
class Column:
    """A column of estimates, under ``heading`` for readers and ``field`` in the CSV."""

    heading: str
    field: str
    of: Callable[[Cell], Estimate | None]
    text: Callable[[Estimate], str]


def mean_column(name: str) -> Column:
    measure = quantity(name)
    return Column(
        measure.label,
        field_name(name),
        lambda cell: stats.mean(cell, name),
        lambda found: labels.estimate_text(found, measure.decimals),
    )


def change_column(name: str, partner: Partner) -> Column:
    """The percentage by which a result differs from the partner's, seed by seed."""
    what = quantity(name).label.lower().replace("(", "").replace(")", "")
    return Column(
        f"Change in {what} (%)",
        f"{name}_change_pct",
        _against(partner, stats.percent_change, name),
        lambda found: labels.estimate_text(found, 1, signed=True),
    )


def field_name(column: str) -> str:
    return column + "_pct" * (quantity(column).unit == "%")


def method_settings(cells: Sequence[Cell]) -> list[str]:
    return list(dict.fromkeys(["method", *filter(belongs_to_method, swept(cells))]))


def problem_settings(cells: Sequence[Cell]) -> list[str]:
    return [name for name in swept(cells) if not belongs_to_method(name)]


def titled(title: str, cells: Sequence[Cell]) -> str:
    return f"{title}. {labels.sentence(labels.context(cells))}".strip()


def entry(cell: Cell | None, column: str) -> str:
    """A cell's mean with all its marks."""
    if cell is None:
        return "not run"
    text = labels.estimate_text(stats.mean(cell, column), quantity(column).decimals)
    return text + labels.FULL_ILP * letter.keeps_all(cell)


def mean_notes(cells: Sequence[Cell], column: str) -> list[str]:
    full = f"{labels.FULL_ILP} Preselection keeps every candidate on at least one seed."
    return [
        labels.averaging(cells),
        *labels.mark_notes(stats.mean(cell, column) for cell in cells),
        *[full] * any(map(letter.keeps_all, cells)),
        *machine_notes(cells, column),
    ]


def mean_records(cells: Sequence[Cell], column: str) -> dict[Cell, dict[str, Any]]:
    return {
        cell: fields | estimate_fields(field_name(column), stats.mean(cell, column))
        for cell, fields in cell_fields(cells).items()
    }


def count_range(cells: Iterable[Cell], column: str) -> str:
    """A count that belongs to the network, or its range where each seed has its own network."""
    counts = {run[column] for run in all_runs(cells)} - {None}
    ends = sorted({min(counts), max(counts)}) if counts else []
    return " to ".join(f"{count:,}" for count in ends) or labels.NOTHING


def methods_table(cells: Sequence[Cell], column: str) -> Table:
    """One row a problem and one column a method."""
    problem, method = problem_settings(cells), method_settings(cells)
    methods = {key: same[0].pick(method) for key, same in group(cells, method).items()}
    body = []
    for rivals in by_instance(cells):
        present = {cell.key(method): cell for cell in rivals}
        names = [labels.value_text(name, rivals[0][name]) for name in problem]
        body.append([*names, *(entry(present.get(key), column) for key in methods)])
    return Table(
        titled(quantity(column).label, cells),
        [*map(labels.heading, problem), *map(labels.describe, methods.values())],
        body,
        len(problem),
        mean_notes(cells, column),
        list(mean_records(cells, column).values()),
    )


def results_table(
    title: str,
    cells: Sequence[Cell],
    columns: Sequence[Column],
    notes: Sequence[str] = (),
    names: Mapping[str, Callable[[Cell], str]] | None = None,
) -> Table:
    """One row a cell, named by ``names`` or else by what was swept. Empty columns are left out."""
    if names is None:
        names = {labels.heading(name): _setting_text(name) for name in problem_settings(cells)}
    method, fields = method_settings(cells), cell_fields(cells)
    if len(group(cells, method)) > 1:
        names = {**names, "Method": lambda cell: labels.describe(cell.pick(method))}
    found = {column: {cell: column.of(cell) for cell in cells} for column in columns}
    kept = [c for c in columns if c is columns[0] or any(e and e.used for e in found[c].values())]
    body, records, shown = [], [], []
    for cell in cells:
        row, record = [name(cell) for name in names.values()], fields[cell]
        for column in kept:
            value = found[column][cell]
            row.append(column.text(value) if value else labels.NOTHING)
            record |= estimate_fields(column.field, value or stats.estimate([], 0))
            shown += [value] if value else []
        body.append(row)
        records.append(record)
    return Table(
        titled(title, cells),
        [*names, *(column.heading for column in kept)],
        body,
        len(names),
        [labels.averaging(cells), *notes, *labels.mark_notes(shown), *failure_notes(cells)],
        records,
    )


def colgen_table(cells: Sequence[Cell]) -> Table:
    """Column generation against the ILP and ER on the same draws."""

    def above(method: str) -> Column:
        return Column(
            f"Colgen − {method.upper()} (points)",
            f"above_{method}_points",
            _against(lambda cell: rival(cells, cell, method), stats.difference, "redundancy"),
            lambda found: labels.estimate_text(found, 2, signed=True),
        )

    speed = Column(
        "ILP time / colgen time",
        "ilp_time_ratio",
        _against(
            lambda cell: rival(cells, cell, "ilp"),
            lambda colgen, ilp, column: stats.ratio(ilp, colgen, column),
            "solve_s",
        ),
        labels.ratio_text,
    )
    columns = [mean_column("redundancy"), above("ilp"), above("er"), mean_column("gap")]
    own = letter.of_methods(cells, ["colgen"])
    proved = sum(run["status"] == "optimal" for run in all_runs(own))
    notes = [
        f"{proved:,} of {len(all_runs(own)):,} colgen runs are proved optimal.",
        "Comparisons are paired by seed, and the ratio is a geometric mean.",
    ]
    return results_table("Column generation", own, [*columns, mean_column("solve_s"), speed], notes)


def _against(
    partner: Partner, compare: Callable[[Cell, Cell, str], Estimate], column: str
) -> Callable[[Cell], Estimate | None]:
    return lambda cell: compare(cell, other, column) if (other := partner(cell)) else None


def _setting_text(name: str) -> Callable[[Cell], str]:
    return lambda cell: labels.value_text(name, cell[name])
