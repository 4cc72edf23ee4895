"""What a reader must know about an experiment's runs before trusting its means."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from pcycle_lab.report import labels, letter, stats
from pcycle_lab.report.cells import (
    LIMITS,
    Cell,
    Run,
    all_runs,
    belongs_to_method,
    group,
    has_design,
    swept,
)
from pcycle_lab.report.section import Section
from pcycle_lab.report.summary import failure_notes

_MOST_LISTED = 12
_MESSAGE_CHARACTERS = 160


def about_runs(section: Section, cells: Sequence[Cell]) -> None:
    runs = all_runs(cells)
    section.heading("The runs")
    section.bullets(
        [
            f"{labels.counted(len(runs), 'run')}, {labels.seeds_text(cells)} a setting."
            + _provenance(runs),
            *unproved_ilps(runs),
            *_timed_out(runs),
            *_full_ilps(cells),
            *(failure_notes(cells) or ["Every run gave a verified design."]),
            *_failures(cells),
        ]
    )
    section.links("All rows as", [section.folder / "runs.csv"])


def unproved_ilps(runs: Sequence[Run]) -> list[str]:
    designs = [run for run in runs if run["method"] == "ilp" and has_design(run)]
    unproved = list(filter(stats.is_unproved_ilp, designs))
    if not unproved:
        return ["Every ILP design is proved optimal."] * bool(designs)
    text = (
        f"{len(unproved):,} of {len(designs):,} ILP designs are not proved optimal. Where a "
        "comparison needs the optimum, their cost stands for it, marked."
    )
    bounded = [run for run in unproved if run["gap"] is not None]
    if bounded:
        text += (
            f" The largest remaining gap is {max(run['gap'] for run in bounded):.2%} of the cost."
        )
    # Only where the cost is spare units does its gap bound the redundancy.
    if bounded and all(run["model.cost"] != "km" for run in bounded):
        points = max(map(stats.unproved_points, bounded))
        points = math.ceil(100 * points - 1e-9) / 100  # rounding down would break "at most"
        text += f" The optimum of such a run is at most {points:.2f} points of redundancy lower."
    if len(bounded) < len(unproved):
        text += f" No bound is known for {len(unproved) - len(bounded):,} of them."
    return [text]


def reason(run: Run) -> str:
    """A failed run's status, and the first sentence of its message."""
    first = (run["message"] or "").split(". ")[0].rstrip(".")
    if len(first) > _MESSAGE_CHARACTERS:
        first = first[:_MESSAGE_CHARACTERS] + "..."
    return run["status"] + f" ({first})" * bool(first)


def _provenance(runs: Sequence[Run]) -> str:
    names = {"version": "Version", "solver_version": "Solver", "cpu": "Processor"}
    values = {name: sorted({run[name] for run in runs} - {None}) for name in names}
    return "".join(f" {names[name]}: {'; '.join(values[name])}." for name in names if values[name])


def _timed_out(runs: Sequence[Run]) -> list[str]:
    ended = [run for run in runs if run["hit_time_limit"]]
    counts = Counter(labels.value_text("method", run["method"]) for run in ended)
    limits = sorted({run["time_limit_s"] for run in ended} - {None})
    seconds = f" of {' or '.join(f'{limit:g}' for limit in limits)} s" * bool(limits)
    methods = labels.listed(f"{count:,} {method}" for method, count in counts.items())
    return [
        f"The time limit{seconds} ended {labels.counted(len(ended), 'run')}: {methods}. Their "
        "times are cut short, and their designs depend on the machine."
    ] * bool(ended)


def _full_ilps(cells: Sequence[Cell]) -> list[str]:
    """Where preselection has too few candidates to leave any out. Traffic plays no part."""
    preselecting = letter.of_methods(cells, letter.PRESELECTION)
    names = [n for n in swept(preselecting) if n.startswith(("network", "max_length", "max_hops"))]
    lines = []
    for (count, directed), same in group(preselecting, ("method.count", "method.directed")).items():
        places = []
        for members in group(same, names).values():
            runs = all_runs(members)
            if seeds := {run["seed"] for run in runs if letter.is_full_ilp(run)}:
                asked = len({run["seed"] for run in runs})
                share = f" ({len(seeds)} of {asked} seeds)" * (len(seeds) < asked)
                places.append(labels.describe(members[0].pick(names or ["network"])) + share)
        if places:
            lines.append(
                f"Preselection is the full ILP where there are at most {count:,} "
                f"{'directed' if directed else 'undirected'} candidates: {'; '.join(places)}."
            )
    return lines


def _failures(cells: Sequence[Cell]) -> list[str]:
    names, lines = sorted(swept(cells), key=belongs_to_method), []
    for cell in cells:
        failed = [run for run in cell.runs.values() if not has_design(run)]
        if failed:
            said = [n for n in names if n in LIMITS or cell[n] != labels.USUAL.get(n)]
            lines.append(
                f"{labels.describe(cell.pick(said or ['method']))}: no design on {len(failed)} of "
                f"{labels.counted(len(cell.runs), 'seed')}. Seed {failed[0]['seed']}: "
                f"{reason(failed[0])}."
            )
    more = len(lines) - _MOST_LISTED
    rest = f"The rows give the reasons for {labels.counted(more, 'more such setting')}."
    return lines[:_MOST_LISTED] + [rest] * (more > 0)
