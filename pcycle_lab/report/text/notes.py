"""What a reader must be told about the runs behind a figure or table.

Each function returns its sentences, which are none if there is nothing to tell.
"""

from collections import Counter
from collections.abc import Sequence

from pcycle_lab.model.kinds import has_result
from pcycle_lab.model.kinds.design import counts_working_capacity
from pcycle_lab.report.analysis.cells import Cell, all_runs
from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.analysis.ranking import ranks_across_objectives
from pcycle_lab.report.text import labels


def failure_notes(cells: Sequence[Cell]) -> list[str]:
    """How many runs gave no result, by status."""
    runs = all_runs(cells)
    failed = Counter(run["status"] for run in runs if not has_result(run))
    if not failed:
        return []
    kinds = labels.listed(f"{count:,} {status}" for status, count in failed.most_common())
    return [f"{failed.total():,} of {len(runs):,} runs gave no {cells[0].kind.noun}: {kinds}."]


def machine_notes(cells: Sequence[Cell], column: str) -> list[str]:
    """That ``column`` is a time, and was not measured on one kind of processor."""
    machines = {run["cpu"] for run in all_runs(cells)} - {None}
    if len(machines) < 2 or quantity(column, cells[0].kind).unit != "s":
        return []
    return [f"These times come from {len(machines)} different processors."]


def release_notes(cells: Sequence[Cell]) -> list[str]:
    """That different code computed the runs. Edits between releases count, so digests decide."""
    versions = {run["code_digest"]: run["version"] for run in all_runs(cells) if run["code_digest"]}
    if len(versions) < 2:
        return []
    names = sorted(f"{version or '?'} (code {digest[:8]})" for digest, version in versions.items())
    return [f"These runs mix {len(names)} releases of pcycle-lab: {labels.listed(names)}."]


def objective_notes(cells: Sequence[Cell], column: str) -> list[str]:
    """That some of the methods chose their own routes, where that changes what ``column`` means."""
    runs = [run for run in all_runs(cells) if has_result(run)]
    rerouting = [run for run in runs if counts_working_capacity(run)]
    if ranks_across_objectives(column) or len(rerouting) in (0, len(runs)):
        return []
    names = labels.listed(labels.value_text("method", run["method"]) for run in rerouting)
    return [f"The objective is working plus spare capacity for {names}, and spare for the others."]
