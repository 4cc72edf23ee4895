"""What a reader must know about an experiment's runs before trusting its means."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

from pcycle_lab.errors import counted
from pcycle_lab.model.kinds import has_result
from pcycle_lab.report.analysis.bounds import most_points_above_optimum
from pcycle_lab.report.analysis.cells import LIMITS, Cell, all_runs, belongs_to_method, group
from pcycle_lab.report.analysis.runs import RunRow
from pcycle_lab.report.analysis.sweeps import swept, without_network_details
from pcycle_lab.report.document.section import Section
from pcycle_lab.report.letter import proofs
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.tables.summary import summary_table
from pcycle_lab.report.text import labels
from pcycle_lab.report.text.notes import failure_notes

_MOST_LISTED = 12
_MESSAGE_CHARACTERS = 160


def scope(cells: Sequence[Cell], is_judged: Callable[[Cell], bool]) -> list[str]:
    """Sentences on which runs the verdicts rest on, and how many others there are."""
    judged = list(filter(is_judged, cells))
    sentences = []
    if judged:
        shared = labels.context(judged, unsaid=letter.READING_SETTINGS)
        sentences.append(f"Judged: {', '.join(filter(None, [shared, labels.seeds_text(judged)]))}.")
    if others := len(all_runs(cells)) - len(all_runs(judged)):
        count = counted(others, "run")
        sentences.append(f"Outside the letter's setting, and shown but not judged: {count}.")
    return sentences


def show_other_methods(section: Section, results: Results) -> None:
    """Set the methods that a user added beside the letter's, if there are any."""
    if others := results.other_methods():
        cells = [*results.redundancies(), *others]
        section.heading("All methods")
        chooses_routes = len({run["objective"] for run in all_runs(cells)} - {None}) > 1
        column = "total_units" if chooses_routes else "redundancy"
        section.table(summary_table(cells, column), "summary")


def show_faults(section: Section, faults: Sequence[str]) -> None:
    """Warn of proofs that do not stand, before any figure that rests on them."""
    if faults:
        section.say("These redundancies are not all proved.", lead="Do not publish.")
        section.bullets(_first_few(faults, "more fault"))


def show_runs(section: Section, results: Results) -> None:
    """End a page with how its runs ended, and a link to their rows."""
    cells, runs = results.cells, all_runs(results.cells)
    section.heading("The runs")
    section.bullets(
        [
            f"{counted(len(runs), 'run')}, {labels.seeds_text(cells)} a setting."
            + _provenance(runs),
            *([proofs.agreement(cells)] if results.proved else _unproved_ilps(runs)),
            *_timed_out(runs),
            *_full_ilps(results.redundancies()),
            *(failure_notes(cells) or [f"Every run gave a verified {cells[0].kind.product}."]),
            *_first_few(_failures(cells), "more such setting"),
        ]
    )
    section.links("All rows as", [section.folder / "runs.csv"])


def reason(run: RunRow) -> str:
    """A failed run's status, and the first sentence of its message."""
    first = (run["message"] or "").split(". ")[0].rstrip(".")
    if len(first) > _MESSAGE_CHARACTERS:
        first = first[:_MESSAGE_CHARACTERS] + "..."
    return f"{run['status']} ({first})" if first else str(run["status"])


def _first_few(lines: Sequence[str], noun: str) -> list[str]:
    if len(lines) <= _MOST_LISTED:
        return list(lines)
    rest = counted(len(lines) - _MOST_LISTED, noun)
    return [*lines[:_MOST_LISTED], f"The rows show {rest}."]


def _provenance(runs: Sequence[RunRow]) -> str:
    names = {"version": "Version", "solver_version": "Solver", "cpu": "Processor"}
    values = {name: sorted({run[name] for run in runs} - {None}) for name in names}
    return "".join(f" {names[name]}: {'; '.join(values[name])}." for name in names if values[name])


def _unproved_ilps(runs: Sequence[RunRow]) -> list[str]:
    designs = [run for run in runs if run["method"] == "ilp" and has_result(run)]
    unproved = [run for run in designs if run["status"] == "feasible"]
    if not unproved:
        return ["Every ILP design is proved optimal."] if designs else []
    text = (
        f"{len(unproved):,} of {len(designs):,} ILP designs are not proved optimal. Where a "
        "comparison needs the optimum, their cost stands for it, marked."
    )
    return [" ".join([text, *_remaining_gaps(unproved)])]


def _remaining_gaps(unproved: Sequence[RunRow]) -> list[str]:
    bounded, sentences = [run for run in unproved if run["gap"] is not None], []
    if bounded:
        largest = max(run["gap"] for run in bounded)
        sentences.append(f"The largest remaining gap is {largest:.2%} of the cost.")
    # Only where the cost is spare units does its gap bound the redundancy.
    if bounded and all(run["model.cost"] != "km" for run in bounded):
        points = max(map(most_points_above_optimum, bounded))
        points = math.ceil(100 * points - 1e-9) / 100  # Rounding down would break "at most".
        sentences.append(
            f"The optimum of such a run is at most {points:.2f} points of redundancy lower."
        )
    if len(bounded) < len(unproved):
        sentences.append(f"No bound is known for {len(unproved) - len(bounded):,} of them.")
    return sentences


def _timed_out(runs: Sequence[RunRow]) -> list[str]:
    ended = [run for run in runs if run["hit_time_limit"]]
    if not ended:
        return []
    counts = Counter(labels.value_text("method", run["method"]) for run in ended)
    methods = labels.listed(f"{count:,} {method}" for method, count in counts.items())
    limits = " or ".join(f"{s:g}" for s in sorted({run["time_limit_s"] for run in ended} - {None}))
    limit = f"The time limit of {limits} s" if limits else "The time limit"
    return [
        f"{limit} ended {counted(len(ended), 'run')}: {methods}. The time of such a run is "
        "cut short, and its design depends on the machine."
    ]


def _full_ilps(cells: Sequence[Cell]) -> list[str]:
    """Where preselection has too few candidates to leave any out. Traffic plays no part."""
    preselecting = letter.of_methods(cells, letter.PRESELECTION)
    names = [name for name in swept(preselecting) if name.startswith(("network", *LIMITS))]
    names = without_network_details(preselecting, names)
    lines = []
    for (count, directed), same in group(preselecting, ("method.count", "method.directed")).items():
        places = [
            _place(members, names or ["network"])
            for members in group(same, names).values()
            if any(map(letter.keeps_all, members))
        ]
        if places:
            lines.append(
                f"Preselection is the full ILP where there are at most {count:,} "
                f"{'directed' if directed else 'undirected'} candidates: {'; '.join(places)}."
            )
    return lines


def _place(cells: Sequence[Cell], names: Sequence[str]) -> str:
    runs = all_runs(cells)
    asked = {run["seed"] for run in runs}
    full = {run["seed"] for run in runs if letter.is_full_ilp(run)}
    text = labels.describe(cells[0].pick(names))
    return text if full == asked else f"{text} ({len(full)} of {len(asked)} seeds)"


def _failures(cells: Sequence[Cell]) -> list[str]:
    names, lines = sorted(swept(cells), key=belongs_to_method), []
    for cell in cells:
        usual = labels.usual_values(cell.kind)
        if failed := [run for run in cell.runs.values() if not has_result(run)]:
            said = [name for name in names if name in LIMITS or cell[name] != usual.get(name)]
            lines.append(
                f"{labels.describe(cell.pick(said or cell.kind.contenders[:1]))}: no "
                f"{cell.kind.noun} on {len(failed)} of {counted(len(cell.runs), 'seed')}. "
                f"Seed {failed[0]['seed']}: {reason(failed[0])}."
            )
    return lines
