"""The summary table: each mean, and its paired difference from the best method."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from pcycle_lab.report import labels, stats
from pcycle_lab.report.cells import (
    Cell,
    all_runs,
    belongs_to_method,
    by_instance,
    has_design,
    swept,
)
from pcycle_lab.report.quantities import quantity
from pcycle_lab.report.tables import Table, cell_fields, estimate_fields


def best_of(rivals: Sequence[Cell], column: str) -> Cell | None:
    """The best of the methods on one problem, or None if none has a value.

    A method must not win by failing on the hard seeds, or by running only easy ones. So only
    those that fail least compete, and on the seeds that they share.
    """
    values = {cell: found for cell in rivals if (found := stats.values_of(cell, column))}
    if not values:
        return None
    share = {cell: len(values[cell]) / len(cell.runs) for cell in values}
    reliable = [cell for cell in values if share[cell] == max(share.values())]
    common = set.intersection(*(set(values[cell]) for cell in reliable))
    sign = -1 if quantity(column).higher_is_better else 1
    return min(
        reliable, key=lambda cell: sign * fmean(values[cell][s] for s in common or values[cell])
    )


def summary_table(cells: Sequence[Cell], column: str) -> Table:
    varying = swept(cells)
    problem = [name for name in varying if not belongs_to_method(name)]
    method = list(dict.fromkeys(["method", *filter(belongs_to_method, varying)]))
    measure, fields = quantity(column), cell_fields(cells)
    unit = f" ({measure.difference_unit})" if measure.unit else ""
    field = column + "_pct" * (measure.unit == "%")
    body, records, shown = [], [], []
    for rivals in by_instance(cells):
        best = best_of(rivals, column)
        for cell in rivals:
            found = stats.mean(cell, column)
            behind = stats.difference(cell, best or cell, column)
            behind_text = labels.estimate_text(behind, measure.decimals, signed=True)
            body.append(
                [
                    *(labels.value_text(name, cell[name]) for name in problem),
                    labels.describe(cell.pick(method)),
                    str(len(cell.runs)),
                    labels.estimate_text(found, measure.decimals),
                    "best" if cell is best else behind_text + _shared_seeds(cell, behind),
                ]
            )
            records.append(
                fields[cell]
                | estimate_fields(field, found)
                | {"best": labels.describe(best.pick(method)) if best else None}
                | estimate_fields("difference", behind)
            )
            shown += [found, behind]
    header = [*map(labels.heading, problem), "Method", "Seeds", measure.label]
    caption = f"{measure.name} by method. {labels.sentence(labels.context(cells))}"
    notes = [
        labels.averaging(cells),
        "Differences are paired by seed, and the best is among the methods that fail least.",
        *labels.mark_notes(shown),
        *failure_notes(cells),
        *machine_notes(cells, column),
    ]
    header.append(f"Difference from best{unit}")
    return Table(caption.strip(), header, body, len(problem) + 1, notes, records)


def _shared_seeds(cell: Cell, paired: stats.Estimate) -> str:
    if paired.asked == len(cell.runs):
        return ""
    return f" ({labels.counted(paired.asked, 'shared seed')})"


def failure_notes(cells: Sequence[Cell]) -> list[str]:
    runs = all_runs(cells)
    failed = Counter(run["status"] for run in runs if not has_design(run))
    kinds = labels.listed(f"{count:,} {status}" for status, count in failed.most_common())
    return [f"{failed.total():,} of {len(runs):,} runs gave no design: {kinds}."] * bool(failed)


def machine_notes(cells: Sequence[Cell], column: str) -> list[str]:
    machines = {run["cpu"] for run in all_runs(cells)} - {None}
    mixed = quantity(column).unit == "s" and len(machines) > 1
    return [f"These times come from {len(machines)} different processors."] * mixed
