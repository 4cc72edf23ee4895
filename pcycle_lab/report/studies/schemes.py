"""Every protection scheme on the same demands: its capacity against its restored routes."""

from collections.abc import Sequence
from dataclasses import replace

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, belongs_to_method, counterpart, group, select
from pcycle_lab.report.analysis.sweeps import problem_settings, swept
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.style import PAGE_WIDTH_IN
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.comparisons import change_column, mean_column
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels

_CAPACITY, _ROUTE = "total_units", "mean_restored_hops"


def render(pages: Pages, results: Results) -> None:
    """Write the figure ``capacity_vs_route`` and the table ``schemes``."""
    cells = results.cells
    pages.conclude(*_against_pcycles(cells), *_cost_of_nodes(cells))
    pages.main.say(
        "A scheme may move a lightpath that its shortest route would leave without a backup, so "
        "schemes are compared on working plus spare units. The restored route is a lightpath's "
        "whole route during a failure."
    )
    drawn = [cell for cell in select(cells, {"failures": "spans"}) if stats.values_of(cell, _ROUTE)]
    if drawn:
        others = [name for name in swept(drawn) if name != "scheme"]
        series = ("scheme", *filter(belongs_to_method, others))
        panels = tuple(name for name in others if name not in series)
        arrangement = Arrangement(_ROUTE, (), series, panels)
        stem, look = pages.folder / "capacity_vs_route", Look(width_in=PAGE_WIDTH_IN)
        paths = write_figures(drawn, arrangement, _CAPACITY, stem, keep_stem=True, look=look)
        caption = "Each scheme under span cuts. Lower and further left is better."
        pages.main.figure(paths, f"{caption} {estimates.averaging(drawn)}")
    pages.main.table(_table(cells), "schemes")


def _table(cells: Sequence[Cell]) -> ResultTable:
    last = ("failures", "scheme")
    order = [*(name for name in problem_settings(cells) if name not in last), *last]
    rows = [cell for same in group(cells, order).values() for cell in same]
    for_nodes = replace(
        change_column(_CAPACITY, lambda cell: _under_span_cuts(cells, cell)),
        heading="More units than for span cuts (%)",
    )
    results = (_CAPACITY, "redundancy", _ROUTE, "gap")
    columns = [*map(mean_column, results), for_nodes]
    notes = ["The gap is proved, and is a share of the spare capacity."]
    return comparisons.results_table("The protection schemes", rows, columns, notes)


def _under_span_cuts(cells: Sequence[Cell], cell: Cell) -> Cell | None:
    return counterpart(cells, cell, {"failures": "spans"})


def _with_pcycles(cells: Sequence[Cell], cell: Cell) -> Cell | None:
    """The p-cycles that ``cell`` is compared with, unless there are none or several."""
    # A scheme that lists no cycles leaves the list's settings empty, and any value of them fits.
    wanted = cell.pick(
        name
        for name in cell.settings
        if cell[name] is not None or not name.startswith(("cycles", "max_cycles"))
    )
    matches = select(cells, wanted | {"scheme": "pcycle"})
    return matches[0] if len(matches) == 1 and matches[0] is not cell else None


def _against_pcycles(cells: Sequence[Cell]) -> list[str]:
    changes = []
    for (scheme,), same in group(select(cells, {"failures": "spans"}), ["scheme"]).items():
        pairs = [(cell, _with_pcycles(cells, cell)) for cell in same]
        if text := _range_of_changes(pairs):
            changes.append(f"{labels.value_text('scheme', scheme)} {text}")
    return [f"Total units against p-cycles: {labels.listed(changes)}."] if changes else []


def _cost_of_nodes(cells: Sequence[Cell]) -> list[str]:
    pairs = [(cell, _under_span_cuts(cells, cell)) for cell in select(cells, {"failures": "nodes"})]
    text = _range_of_changes(pairs)
    return [f"Protecting nodes too changes a scheme's total by {text}."] if text else []


def _range_of_changes(pairs: Sequence[tuple[Cell, Cell | None]]) -> str:
    """Such as "+3% to +8%": the extremes of the mean changes in total units, if there are any."""
    changes = [stats.percent_change(cell, base, _CAPACITY) for cell, base in pairs if base]
    means = [change.value for change in changes if change.used]
    if not means:
        return ""
    ends = (f"{estimates.number(mean, 0, signed=True)}%" for mean in (min(means), max(means)))
    text = " to ".join(dict.fromkeys(ends))
    return f"{text} (some runs timed out)" if any(change.stopped for change in changes) else text
