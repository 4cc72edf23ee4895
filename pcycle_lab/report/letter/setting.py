"""Which runs are in the letter's setting, so that its claims can be judged from them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell
from pcycle_lab.report.analysis.runs import RunRow
from pcycle_lab.report.tables.comparisons import Footnote
from pcycle_lab.report.text import labels

PATTERNS = ("distributed", "centralized")
PRESELECTION = ("ts", "ae")
METHODS = ("ilp", "er", *PRESELECTION)
PRESELECTED_CYCLES = 500
READING_SETTINGS = ("method.share", "method.directed", "method.cover")

SECOND_READINGS = {"er": "method.weighted", "ae": "method.score_per"}
"""For a method, the key of a score that was tried only after the letter's figures were seen."""

Published = Mapping[str, Any]
"""The letter's own figures, as an experiment's file gives them."""

_STATED = (
    "scheme",
    "failures",
    "routing",
    "cycles",
    "traffic.max_lightpaths",
    "traffic.scale",
    "method.count",
    *SECOND_READINGS.values(),
    "model.mode",
    "model.cost",
    "model.conversion",
    "model.capacity",
    "wavelengths",
)


@dataclass(frozen=True)
class Reading:
    """One way to read the letter's "500 cycles". The default is the plain one."""

    share: float | None = None
    directed: bool = False
    cover: bool = False

    @classmethod
    def of(cls, cell: Cell) -> Reading:
        """The reading that a cell of TS or AE was run under."""
        return cls(cell["method.share"], bool(cell["method.directed"]), bool(cell["method.cover"]))

    def __str__(self) -> str:
        cycles = "directed cycles" if self.directed else "undirected cycles"
        text = f"{PRESELECTED_CYCLES} {cycles}"
        if self.share is not None:
            text = f"{100 * self.share:g}% of the {cycles}, at most {PRESELECTED_CYCLES}"
        return f"{text}, with cover" if self.cover else text


def readings_in(cells: Iterable[Cell]) -> list[Reading]:
    """The readings that were run, with the main one first: a share before a count, then plain."""
    readings = {Reading.of(cell) for cell in of_methods(cells, PRESELECTION)}
    return sorted(readings, key=lambda one: (one.share or math.inf, one.directed, one.cover))


def in_setting(cell: Cell) -> bool:
    """Whether the method, traffic and model are the letter's. Network and limits are not asked."""
    as_stated = all(cell[name] in (None, labels.USUAL[name]) for name in _STATED)
    return as_stated and cell["method"] in METHODS and cell["traffic"] in PATTERNS


def as_first_reading(cell: Cell) -> Cell:
    """The cell as if it had the letter's own score, to stand in the place of the one that has."""
    key = SECOND_READINGS.get(cell["method"])
    return cell.changed({key: labels.USUAL[key]}) if key else cell


def in_fig2_setting(cell: Cell) -> bool:
    """Whether claims 1 to 5 are about the cell."""
    return in_setting(cell) and cell[NETWORK_KEY] == "cost239" and cell["max_hops"] is None


def in_table2_setting(cell: Cell) -> bool:
    """Whether claims 6 to 8 are about the cell, on whichever network it is."""
    return in_setting(cell) and cell["max_length_km"] is None and cell["max_hops"] is None


def is_full_ilp(run: RunRow) -> bool:
    """Whether a preselection kept every candidate."""
    if run["method"] not in PRESELECTION or None in (run["candidates"], run["method.count"]):
        return False
    ranked = run["candidates"]
    if run["method.directed"] and run["model.mode"] != "bidirectional":
        ranked *= 2
    return bool(min(run["method.count"], math.ceil((run["method.share"] or 1) * ranked)) >= ranked)


def keeps_all(cell: Cell) -> bool:
    """Whether a preselection was the full ILP on any seed."""
    return any(map(is_full_ilp, cell.runs.values()))


FULL_ILP = Footnote("§", "Preselection keeps every candidate on at least one seed.", keeps_all)


def of_methods(cells: Iterable[Cell], methods: Sequence[str] = METHODS) -> list[Cell]:
    """The cells of ``methods``, which are by default the letter's four."""
    return [cell for cell in cells if cell["method"] in methods]


def published_value(published: Published, key: str) -> Any:
    """One of the letter's figures. An experiment's file that lacks it is refused."""
    if key not in published:
        raise InputError(f"The experiment's published values lack {key}. Add it to its file.")
    return published[key]
