"""Time, memory and gap against network size, and where each method gives out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from typing import Any

from pcycle_lab.report import comparisons, labels, remarks, stats
from pcycle_lab.report.cells import Cell, Run, all_runs, by_instance, extended, group, has_design
from pcycle_lab.report.layout import Layout, choose_layout
from pcycle_lab.report.quantities import PROVED_GAP, TIME, quantity
from pcycle_lab.report.section import Section
from pcycle_lab.report.tables import Table

_RESULTS = {
    TIME: ("time", "Time to list the cycles and solve, in the runs that gave a design."),
    "peak_memory_mb": ("memory", "Peak memory, in the runs that gave a design."),
    PROVED_GAP: (
        "gap",
        "(Cost − bound) / cost, so the most by which a design can miss the optimum. A run without "
        "a bound of its own takes the best that any method proved on the same draw.",
    ),
}


def render(section: Section, cells: Sequence[Cell], published: Mapping[str, Any]) -> None:
    cells = with_time_and_gap(cells)
    sized = all(cell["network.nodes"] for cell in cells)
    layout = choose_layout(cells, "network.nodes" if sized else None)
    if sized:
        section.table(limits_table(cells, layout), "limits")
    for column, (name, caption) in _RESULTS.items():
        section.heading(quantity(column).name)
        if not any(stats.values_of(cell, column) for cell in cells):
            section.say("No run has this result.")
            continue
        if column == PROVED_GAP and any(cell["method"] == "joint" for cell in cells):
            caption += " Joint's gap is of working plus spare capacity, over its own routes."
        section.plot(
            cells, layout, column, f"scaling_{name}", f"{caption} {labels.averaging(cells)}"
        )
        section.table(comparisons.methods_table(cells, column), f"scaling_{name}")


def with_time_and_gap(cells: Sequence[Cell]) -> list[Cell]:
    return [
        extended(cell, _results(all_runs(rivals)))
        for rivals in by_instance(cells)
        for cell in rivals
    ]


def _results(rivals: Sequence[Run]) -> Callable[[Run], Run]:
    bounds: dict[int, float] = {}
    for run in rivals:
        # Joint's cost and bound include working capacity, so they compare with no other's.
        if run["lower_bound"] is not None and run["method"] != "joint":
            bounds[run["seed"]] = max(run["lower_bound"], bounds.get(run["seed"], 0))

    def results(run: Run) -> Run:
        gap, cost = run["gap"], run["cost"]
        if gap is None and cost is not None and run["seed"] in bounds and run["method"] != "joint":
            gap = (cost - bounds[run["seed"]]) / cost if cost else 0.0
        time_s = None if run["solve_s"] is None else run["solve_s"] + (run["candidates_s"] or 0)
        return {TIME: time_s, PROVED_GAP: gap}

    return results


def limits_table(cells: Sequence[Cell], layout: Layout) -> Table:
    """How far each method gets, counting up from its smallest network to the first miss."""
    names = list(dict.fromkeys([*layout.panels, "method", *layout.series]))
    body, records = [], []
    for same in group(cells, names).values():
        series = sorted(same, key=lambda cell: cell["network.nodes"])
        failed = [run for run in all_runs(series) if not has_design(run)]
        sizes = {
            "largest_run": series[-1]["network.nodes"],
            "designs_up_to": _reach(series, has_design),
            "in_time_up_to": _reach(series, lambda r: has_design(r) and not r["hit_time_limit"]),
            "proved_up_to": _reach(series, _is_proved),
        }
        why = f"{failed[0]['network.nodes']} nodes: {remarks.reason(failed[0])}" if failed else None
        name = labels.describe(series[0].pick(names))
        body.append([name, why or "none", *(str(n or labels.NOTHING) for n in sizes.values())])
        records.append(series[0].pick(names) | sizes | {"first_failure": why})
    return Table(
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


def _is_proved(run: Run) -> bool:
    return run["gap"] is not None and bool(run["gap"] <= (run["gap_target"] or 0) + 1e-9)


def _reach(series: Sequence[Cell], succeeds: Callable[[Run], bool]) -> int | None:
    passed = list(takewhile(lambda cell: all(map(succeeds, cell.runs.values())), series))
    return passed[-1]["network.nodes"] if passed else None
