"""What capacity buys: the downtime of each scheme, and of p-cycles under hop limits."""

from collections.abc import Sequence

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.cells import Cell, belongs_to_method, counterpart, group, select
from pcycle_lab.report.analysis.sweeps import problem_settings, swept, without_network_details
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.plots.arrangement import Arrangement
from pcycle_lab.report.plots.figures import write_figures
from pcycle_lab.report.plots.look import Look
from pcycle_lab.report.plots.style import PAGE_WIDTH_IN
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates

_CAPACITY, _DOWNTIME, _LIMIT = "total_units", "downtime_min_year", "max_hops"


def render(pages: Pages, results: Results) -> None:
    """Write the figure ``downtime_vs_capacity`` and the table ``availability``."""
    cells = results.cells
    drawn = [cell for cell in cells if stats.values_of(cell, _DOWNTIME)]
    pages.conclude(*_what_short_cycles_buy(drawn))
    pages.main.say(
        "Each design is made for the least spare capacity, and not for availability. Equally cheap "
        "designs differ in their downtime, so small differences here say nothing about the schemes."
    )
    if drawn:
        others = [name for name in swept(drawn) if name not in ("scheme", _LIMIT)]
        series = ("scheme", *filter(belongs_to_method, others))
        panels = without_network_details(drawn, (name for name in others if name not in series))
        arrangement = Arrangement(_CAPACITY, (_LIMIT,), series, tuple(panels))
        stem, look = pages.folder / "downtime_vs_capacity", Look(width_in=PAGE_WIDTH_IN)
        paths = write_figures(drawn, arrangement, _DOWNTIME, stem, keep_stem=True, look=look)
        caption = "The mean downtime of a lightpath. Lower and further left is better."
        caption += " The schemes without a number have no hop limit."
        pages.main.figure(paths, f"{caption} {estimates.averaging(drawn)}")
    pages.main.table(_table(cells), "availability")


def _table(cells: Sequence[Cell]) -> ResultTable:
    last = ("scheme", _LIMIT)
    order = [*(name for name in problem_settings(cells) if name not in last), *last]
    rows = [cell for same in group(cells, order).values() for cell in same]
    results = (_CAPACITY, "redundancy", _DOWNTIME, "worst_unavailability", "gap")
    columns = [comparisons.mean_column(name) for name in results]
    notes = ["The gap is proved, and is a share of the spare capacity."]
    return comparisons.results_table("What each design costs and buys", rows, columns, notes)


def _what_short_cycles_buy(cells: Sequence[Cell]) -> list[str]:
    """For each network, p-cycles under the tightest limit against those without one."""
    sentences = []
    for (network,), same in group(select(cells, {"scheme": "pcycle"}), ["network"]).items():
        tightest = min(same, key=lambda cell: cell[_LIMIT] or float("inf"))
        if free := counterpart(same, tightest, {_LIMIT: None}):
            changes = [stats.percent_change(tightest, free, y) for y in (_DOWNTIME, _CAPACITY)]
            downtime, units = (estimates.number(one.value, 0, signed=True) for one in changes)
            stopped = " (a run timed out)" if changes[0].stopped else ""
            sentences.append(
                f"On {network}, limiting p-cycles to {tightest[_LIMIT]} hops changes the downtime "
                f"by {downtime}% and the total units by {units}%{stopped}."
            )
    return sentences
