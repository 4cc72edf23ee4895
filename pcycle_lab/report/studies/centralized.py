"""Whether another hub, routing or load brings the centralized optimum near the letter's."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from pcycle_lab.report.analysis import stats
from pcycle_lab.report.analysis.bounds import most_points_above_optimum
from pcycle_lab.report.analysis.cells import Cell, select
from pcycle_lab.report.analysis.sweeps import swept
from pcycle_lab.report.document.pages import Pages
from pcycle_lab.report.letter import setting as letter
from pcycle_lab.report.letter.draws import CITATION
from pcycle_lab.report.letter.results import Results
from pcycle_lab.report.letter.table2 import FLOOR
from pcycle_lab.report.tables import comparisons
from pcycle_lab.report.tables.records import Record, denoised
from pcycle_lab.report.tables.summary import summary_table
from pcycle_lab.report.tables.table import ResultTable
from pcycle_lab.report.text import estimates, labels

NEAR_POINTS = 5
"""A reading comes near if its lowest single draw is at most this far above the letter's value."""

_HUB, _NODES = "traffic.hub", "network.nodes"


class _Draw(NamedTuple):
    value: float
    doubt: float


@dataclass(frozen=True)
class Attempt:
    """The optima of one reading on one ensemble, each from a single draw, and the letter's.

    ``doubt`` is the most points by which a value that is not proved can lie above its optimum.
    """

    reading: str
    ensemble: str
    values: Sequence[float]
    published: float
    doubt: float

    @property
    def miss(self) -> float:
        """The points by which the lowest draw lies above the published optimum."""
        return min(self.values) - self.published

    @property
    def is_near(self) -> bool:
        """The rule, which is generous: one draw is enough."""
        return round(self.miss, 6) <= NEAR_POINTS


def render(pages: Pages, results: Results) -> None:
    """Write ``centralized``, which pools the hubs, and ``settings``, which has each by itself."""
    found, cells = attempts(results), results.redundancies() + results.other_methods()
    pages.main.say(
        "Our centralized optima lie far above those of the letter's Table II. Each reading here "
        "changes one thing on the ensembles of Table II, and none becomes a default. A reading "
        f"comes near if its lowest single draw is at most {NEAR_POINTS} points above the letter's "
        "optimum."
    )
    pages.conclude(*_outcome(found))
    if found:
        pages.main.table(_table(found, results), "centralized")
    pages.main.say(FLOOR)
    if cells:
        paths = summary_table(cells, "redundancy").write(pages.folder / "settings")
        pages.main.links("Every setting and hub by itself as", paths)


def attempts(results: Results) -> list[Attempt]:
    """Each reading on each ensemble. The hubs are pooled, and also taken at their best."""
    optima = letter.published_value(results.published, "redundancy")["centralized"]
    cells = select(results.redundancies(), {"traffic": "centralized", "method": "ilp"})
    found = []
    for name, nodes in letter.published_value(results.published, "nodes").items():
        readings = _draws_by_reading(select(cells, {_NODES: nodes}))
        for reading, draws in readings.items():
            if draws:
                values, doubts = zip(*draws, strict=True)
                found.append(Attempt(reading, name, values, optima[name]["ilp"], max(doubts)))
    return found


def _draws_by_reading(cells: Sequence[Cell]) -> dict[str, list[_Draw]]:
    varied = [name for name in swept(cells) if name != _HUB]
    by_hub: dict[str, dict[int, list[_Draw]]] = defaultdict(lambda: defaultdict(list))
    readings = {}
    for cell in cells:
        changes = {name: cell[name] for name in varied if cell[name] != labels.USUAL.get(name)}
        text = labels.describe(changes)
        draws = {
            seed: _Draw(value, most_points_above_optimum(cell.runs[seed]))
            for seed, value in stats.values_of(cell, "redundancy").items()
        }
        if cell[_HUB] is None:
            readings[text or "as in Table II"] = list(draws.values())
        else:
            for seed, draw in draws.items():
                by_hub[f", {text}" if text else ""][seed].append(draw)
    for text, seeds in by_hub.items():
        readings[f"each node as the hub{text}"] = [v for hubs in seeds.values() for v in hubs]
        readings[f"the best hub of each draw{text}"] = list(map(_lowest, seeds.values()))
    return readings


def _lowest(draws: Sequence[_Draw]) -> _Draw:
    value = min(draw.value for draw in draws)
    return _Draw(value, value - min(draw.value - draw.doubt for draw in draws))


def _outcome(found: Sequence[Attempt]) -> list[str]:
    if not found:
        return ["Nothing can be compared: it takes centralized optima on the ensembles' sizes."]
    near = [f"{one.reading} on {one.ensemble.capitalize()}" for one in found if one.is_near]
    closest = {}
    for attempt in sorted(found, key=lambda one: -one.miss):
        closest[attempt.ensemble] = attempt
    misses = labels.listed(
        f"{estimates.number(one.miss, 1)} on {name.capitalize()}"
        for name, one in sorted(closest.items())
    )
    return [
        f"These come near the letter: {labels.listed(near)}."
        if near
        else "No reading comes near the letter's centralized optima.",
        f"The points by which the lowest draw of all lies above the letter's are {misses}.",
    ]


def _table(found: Sequence[Attempt], results: Results) -> ResultTable:
    published: Mapping[str, float] = {one.ensemble: one.published for one in found}
    entries = {(one.reading, one.ensemble): _entry(one) for one in found}
    body = [
        [reading, *(entries.get((reading, name), "not run") for name in published)]
        for reading in dict.fromkeys(one.reading for one in found)
    ]
    body.append(["the letter", *(f"{value:.1f}" for value in published.values())])
    cells, doubt = results.redundancies(), max(one.doubt for one in found)
    notes = [f"Ours: {labels.seeds_text(cells)}."]
    if doubt:
        notes.append(
            "† A draw ended without a proof. Its optimum is at most "
            f"{math.ceil(round(100 * doubt, 6)) / 100:.2f} points below the value that was taken."
        )
    return ResultTable(
        comparisons.titled("The optimum (%): our mean and the range of our single draws", cells),
        ["Reading", *(f"{name.capitalize()} stand-in" for name in published)],
        body,
        1,
        [*notes, CITATION],
        list(map(_record, found)),
    )


def _entry(attempt: Attempt) -> str:
    values = attempt.values
    text = f"{fmean(values):.1f} ({min(values):.1f}–{max(values):.1f})"
    if attempt.doubt:
        text += "†"
    return f"{text} near" if attempt.is_near else text


def _record(attempt: Attempt) -> Record:
    return {
        "reading": attempt.reading,
        "ensemble": attempt.ensemble,
        "draws": len(attempt.values),
        "redundancy_pct": denoised(fmean(attempt.values)),
        "redundancy_pct_min": denoised(min(attempt.values)),
        "redundancy_pct_max": denoised(max(attempt.values)),
        "most_points_above_optimum": denoised(attempt.doubt),
        "published_redundancy_pct": attempt.published,
        "near": attempt.is_near,
    }
