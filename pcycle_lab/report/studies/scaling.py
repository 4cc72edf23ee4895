"""Time, memory and gap against network size, and where each method gives out."""

from collections.abc import Callable, Sequence
from itertools import takewhile

from pcycle_lab.files.rows import PROVED_GAP, TIME
from pcycle_lab.model.kinds import has_result
from pcycle_lab.model.kinds.design import counts_working_capacity
from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, all_runs, group
from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.analysis.runs import RunRow
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter import remarks
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots.arrangement import Arrangement, arrange
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels

_NODES = "network.nodes"

# Each result's name in files, and its caption.
_RESULTS = {
    TIME: ("time", "Time to list the cycles and solve, in the runs that gave a design."),
    "peak_memory_mb": ("memory", "Peak memory, in the runs that gave a design."),
    PROVED_GAP: (
        "gap",
        "(Cost − bound) / cost, so the most by which a design can miss the optimum. A run without "
        "a bound of its own takes the best that any method proved on the same draw.",
    ),
}
_OWN_ROUTES = "A method that chooses routes has the gap of working plus spare, over its routes."


def render(pages: Pages, results: Results) -> None:
    """Write ``limits``, and a figure and a table each for time, memory and gap."""
    cells, section = results.cells, pages.main
    is_sized = all(cell[_NODES] for cell in cells)
    arrangement = arrange(cells, _NODES if is_sized else None)
    if is_sized:
        limits = limits_table(cells, arrangement)
        reaches = (f"{row[0]} {row[3]}" for row in limits.body)
        pages.conclude(f"Nodes up to which every seed gave a design: {labels.listed(reaches)}.")
        section.table(limits, "limits")
    for column, (name, caption) in _RESULTS.items():
        section.heading(quantity(column).title)
        if not any(stats.values_of(cell, column) for cell in cells):
            section.say("No run has this result.")
            continue
        if column == PROVED_GAP and any(map(counts_working_capacity, all_runs(cells))):
            caption += f" {_OWN_ROUTES}"
        paths = write_figures(cells, arrangement, column, pages.folder / f"scaling_{name}")
        section.figure(paths, f"{caption} {estimates.averaging(cells)}")
        section.table(comparisons.methods_table(cells, column), name)


def limits_table(cells: Sequence[Cell], arrangement: Arrangement) -> ResultTable:
    """How far each method gets, counting up from its smallest network to the first miss."""
    names = list(dict.fromkeys([*arrangement.panels, "method", *arrangement.series]))
    body, records = [], []
    for same in group(cells, names).values():
        series = sorted(same, key=lambda cell: cell[_NODES])
        sizes = {
            "largest_run": series[-1][_NODES],
            "designs_up_to": _reach(series, has_result),
            "in_time_up_to": _reach(series, _is_in_time),
            "proved_up_to": _reach(series, _is_proved),
        }
        name, why = labels.describe(series[0].pick(names)), _first_failure(series)
        body.append([name, why or "none", *(str(n or labels.NOTHING) for n in sizes.values())])
        records.append(series[0].pick(names) | sizes | {"first_failure": why})
    return ResultTable(
        comparisons.titled("Where each method gives out, in nodes", cells),
        [
            "Method",
            "First run without a design",
            "Largest tried",
            "Designs up to",
            "Within the time limit up to",
            "Target gap proved up to",
        ],
        body,
        2,
        ["A size counts if every seed succeeds on it and on every smaller size."],
        records,
    )


def _first_failure(series: Sequence[Cell]) -> str | None:
    failed = next((run for run in all_runs(series) if not has_result(run)), None)
    return f"{failed[_NODES]} nodes: {remarks.reason(failed)}" if failed else None


def _is_in_time(run: RunRow) -> bool:
    return has_result(run) and not run["hit_time_limit"]


def _is_proved(run: RunRow) -> bool:
    return run["gap"] is not None and bool(run["gap"] <= (run["gap_target"] or 0) + 1e-9)


def _reach(series: Sequence[Cell], succeeds: Callable[[RunRow], bool]) -> int | None:
    passed = list(takewhile(lambda cell: all(map(succeeds, cell.runs.values())), series))
    return passed[-1][_NODES] if passed else None
