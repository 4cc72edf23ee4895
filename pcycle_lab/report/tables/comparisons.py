"""Tables that set methods or variants side by side. Each entry is one cell."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, all_runs, by_instance, group
from pcycle_lab.report.analysis.quantities import IN_OBJECTIVE_UNITS, field_name, quantity
from pcycle_lab.report.analysis.ranking import split_by_objective
from pcycle_lab.report.analysis.stats import Estimate
from pcycle_lab.report.analysis.sweeps import method_settings, problem_settings
from pcycle_lab.report.tables.records import Record, cell_fields, estimate_fields
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels
from pcycle_lab.report.text.notes import failure_notes, machine_notes, release_notes

Partner = Callable[[Cell], Cell | None]
"""Gives the cell that another is compared with, if it was run."""

RowNames = Mapping[str, Callable[[Cell], str]]
"""The columns that say which cell a row is: each one's heading, and its text for a cell."""


@dataclass(frozen=True)
class EstimateColumn:
    """A column of estimates, under ``heading`` for readers and ``field`` in the CSV."""

    heading: str
    field: str
    of: Callable[[Cell], Estimate | None]
    text: Callable[[Estimate], str]


@dataclass(frozen=True)
class Footnote:
    """A ``symbol`` after each entry to which it applies, explained by ``text`` under the table."""

    symbol: str
    text: str
    applies: Callable[[Cell], bool]


def footnote_symbols(cell: Cell, footnotes: Sequence[Footnote]) -> str:
    """The symbols that follow a cell's entry."""
    return "".join(note.symbol for note in footnotes if note.applies(cell))


def footnote_texts(cells: Sequence[Cell], footnotes: Sequence[Footnote]) -> list[str]:
    """What each symbol among the cells means."""
    return [f"{note.symbol} {note.text}" for note in footnotes if any(map(note.applies, cells))]


def mean_column(name: str, stat: str = "mean") -> EstimateColumn:
    """The mean or median of the result ``name``, in its own unit and precision."""
    measure = quantity(name)
    return EstimateColumn(
        measure.label,
        field_name(name),
        lambda cell: stats.summary(cell, name, stat),
        lambda found: estimates.estimate_text(found, measure.decimals),
    )


def change_column(name: str, partner: Partner) -> EstimateColumn:
    """The percentage by which a result differs from the partner's, seed by seed."""
    what = quantity(name).label.lower().replace("(", "").replace(")", "")
    return EstimateColumn(
        f"Change in {what} (%)",
        f"{name}_change_pct",
        paired(partner, stats.percent_change, name),
        lambda found: estimates.estimate_text(found, 1, signed=True),
    )


def paired(
    partner: Partner, compare: Callable[[Cell, Cell, str], Estimate], column: str
) -> Callable[[Cell], Estimate | None]:
    """An :attr:`EstimateColumn.of` that compares each cell with its partner, if it has one."""
    return lambda cell: compare(cell, other, column) if (other := partner(cell)) else None


def titled(title: str, cells: Sequence[Cell]) -> str:
    """A caption: the title, then the settings that all the cells share."""
    return f"{title}. {labels.sentence(labels.context(cells))}".strip()


def entry(
    cell: Cell | None, column: str, footnotes: Sequence[Footnote] = (), stat: str = "mean"
) -> str:
    """A cell's mean or median with all its marks."""
    if cell is None:
        return "not run"
    text = estimates.estimate_text(stats.summary(cell, column, stat), quantity(column).decimals)
    return text + footnote_symbols(cell, footnotes)


def mean_notes(
    cells: Sequence[Cell], column: str, footnotes: Sequence[Footnote] = (), stat: str = "mean"
) -> list[str]:
    """The notes under a table of each cell's :func:`entry`."""
    return [
        estimates.averaging(cells, stat),
        *estimates.mark_notes(stats.summary(cell, column, stat) for cell in cells),
        *footnote_texts(cells, footnotes),
        *machine_notes(cells, column),
        *release_notes(cells),
    ]


def mean_records(cells: Sequence[Cell], column: str, stat: str = "mean") -> dict[Cell, Record]:
    """Each cell's line in the CSV of a table of means."""
    return {
        cell: fields | estimate_fields(field_name(column), stats.summary(cell, column, stat))
        for cell, fields in cell_fields(cells).items()
    }


def count_range(cells: Iterable[Cell], column: str) -> str:
    """A count that belongs to the network, or its range where each seed has its own network."""
    counts = {run[column] for run in all_runs(cells)} - {None}
    ends = sorted({min(counts), max(counts)}) if counts else []
    return " to ".join(f"{count:,}" for count in ends) or labels.NOTHING


def methods_table(
    cells: Sequence[Cell], column: str, footnotes: Sequence[Footnote] = (), stat: str = "mean"
) -> ResultTable:
    """One row a problem and one column a method. Costs of another objective get their own row."""
    if column in IN_OBJECTIVE_UNITS:
        cells = split_by_objective(cells)
    problem, method = problem_settings(cells), method_settings(cells)
    methods = {key: same[0].pick(method) for key, same in group(cells, method).items()}
    body = []
    for rivals in by_instance(cells):
        present = {cell.key(method): cell for cell in rivals}
        names = [labels.value_text(name, rivals[0][name]) for name in problem]
        body.append(
            [*names, *(entry(present.get(key), column, footnotes, stat) for key in methods)]
        )
    return ResultTable(
        titled(quantity(column).label, cells),
        [*map(labels.heading, problem), *map(labels.describe, methods.values())],
        body,
        len(problem),
        mean_notes(cells, column, footnotes, stat),
        list(mean_records(cells, column, stat).values()),
    )


def results_table(
    title: str,
    cells: Sequence[Cell],
    columns: Sequence[EstimateColumn],
    notes: Sequence[str] = (),
    names: RowNames | None = None,
    stat: str = "mean",
) -> ResultTable:
    """One row a cell, named by ``names`` or else by what was swept. Empty columns are left out."""
    names, fields = _row_names(cells, names), cell_fields(cells)
    kept = [columns[0], *(column for column in columns[1:] if _has_values(column, cells))]
    body, shown = [], []
    for cell in cells:
        row = [name(cell) for name in names.values()]
        for column in kept:
            found = column.of(cell)
            row.append(column.text(found) if found else labels.NOTHING)
            fields[cell] |= estimate_fields(column.field, found or stats.estimate([], 0))
            shown.append(found)
        body.append(row)
    marks = estimates.mark_notes(filter(None, shown))
    return ResultTable(
        titled(title, cells),
        [*names, *(column.heading for column in kept)],
        body,
        len(names),
        [
            estimates.averaging(cells, stat),
            *notes,
            *marks,
            *failure_notes(cells),
            *release_notes(cells),
        ],
        list(fields.values()),
    )


def _has_values(column: EstimateColumn, cells: Sequence[Cell]) -> bool:
    return any(found and found.used for found in map(column.of, cells))


def _row_names(cells: Sequence[Cell], names: RowNames | None) -> RowNames:
    """The given names or the problem's swept settings, then the method if there are several."""
    if names is None:
        names = {labels.heading(name): _setting_text(name) for name in problem_settings(cells)}
    method = method_settings(cells)
    if len(group(cells, method)) > 1:
        return {**names, "Method": lambda cell: labels.describe(cell.pick(method))}
    return names


def _setting_text(name: str) -> Callable[[Cell], str]:
    return lambda cell: labels.value_text(name, cell[name])
