"""Which runs are in the letter's setting, so that its claims can be judged from them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pcycle_lab.errors import InputError
from pcycle_lab.report import labels
from pcycle_lab.report.cells import NETWORK_KEY, Cell, Run, select, swept

PATTERNS = ("distributed", "centralized")
PRESELECTION = ("ts", "ae")
METHODS = ("ilp", "er", *PRESELECTION)
READINGS = {False: "500 undirected cycles", True: "500 directed cycles"}
"""The two readings of the letter's "500 cycles", by ``method.directed``."""

_STATED = (
    "traffic.max_lightpaths",
    "method.count",
    "model.mode",
    "model.cost",
    "model.conversion",
    "model.capacity",
    "wavelengths",
)
_LEFT_OPEN = (
    "traffic.symmetric",
    "traffic.hub",
    "method.disjoint",
    "fibres_requested",
    "gap_target",
)


def in_setting(cell: Cell, optimum: str = "ilp") -> bool:
    """Whether the method, traffic and model are the letter's. Network and limits are not asked."""
    usual = all(cell[name] in (None, labels.USUAL[name]) for name in _STATED)
    return usual and cell["method"] in (*METHODS, optimum) and cell["traffic"] in PATTERNS


def find(cells: Iterable[Cell], case: Mapping[str, Any], method: str, directed: bool) -> Cell | str:
    """The one cell of ``method`` in ``case``, or why there is none.

    Where a setting that the letter leaves open was swept, its default is taken.
    """
    found = select(cells, {**case, "method": method})
    if method in PRESELECTION:
        found = [cell for cell in found if bool(cell["method.directed"]) == directed]
    for name in _LEFT_OPEN:
        found = [cell for cell in found if cell[name] == labels.USUAL.get(name)] or found
    if len(found) > 1:
        names = ("network" if name == NETWORK_KEY else name for name in swept(found))
        return f"the runs differ in {labels.listed(names)}, and the rule does not say which to take"
    return found[0] if found else "the runs are missing"


def is_full_ilp(run: Run) -> bool:
    """Whether a preselection kept every candidate."""
    if run["method"] not in PRESELECTION or None in (run["candidates"], run["method.count"]):
        return False
    each = 2 if run["method.directed"] and run["model.mode"] != "bidirectional" else 1
    return bool(each * run["candidates"] <= run["method.count"])


def keeps_all(cell: Cell) -> bool:
    """Whether a preselection was the full ILP on any seed."""
    return any(map(is_full_ilp, cell.runs.values()))


def of_methods(cells: Sequence[Cell], methods: Sequence[str] = METHODS) -> list[Cell]:
    return [cell for cell in cells if cell["method"] in methods]


def figure(published: Mapping[str, Any], key: str) -> Any:
    if key not in published:
        raise InputError(f"The experiment's published values lack {key}. Add it to its file.")
    return published[key]
