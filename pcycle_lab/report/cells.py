"""Runs grouped so that nothing but the seed differs within a group.

Every mean in this package is taken within one :class:`Cell`. Figures and tables only arrange
cells, so none of them can average across settings.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from pcycle_lab.errors import InputError
from pcycle_lab.rows import COLUMNS, SETTINGS, setting_columns

Run = Mapping[str, Any]
Key = tuple[Any, ...]

LIMITS = ("max_length_km", "max_hops")
"""The settings where empty is a value (no limit), rather than a sign of having no meaning."""

METHOD_ORDER = ("ilp", "er", "ts", "ae", "colgen", "joint")
NETWORK_KEY = "network.key"
"""The config value of ``network``. A cell's ``network`` is the label that readers see."""

STAND_INS = ("net2", "net3", "net4")
_SOLVER_SETTINGS = ("solver", "time_limit_s", "gap_target", "max_cycles", "max_cycles_s")
_NETWORK_SOURCE = ("network", "network.source", "network.path", "network.name", "network.digest")
_TIE_BREAKERS = (
    "network.name",
    "network.path",
    "network.digest",
    "traffic.digest",
    "network.source",
    NETWORK_KEY,
)
_USUAL_FIRST = (*METHOD_ORDER, "distributed", "centralized", "unidirectional", "unit", "report")


@dataclass(frozen=True, eq=False)
class Cell:
    """The runs of one combination of settings, by seed. An empty value is None."""

    settings: Mapping[str, Any]
    runs: Mapping[int, Run]

    def __getitem__(self, setting: str) -> Any:
        return self.settings.get(setting)

    def key(self, settings: Iterable[str]) -> Key:
        return tuple(self[name] for name in settings)

    def pick(self, settings: Iterable[str]) -> dict[str, Any]:
        return {name: self[name] for name in settings}

    @property
    def instance(self) -> dict[str, Any]:
        """The settings that define the problem, whichever method solves it."""
        return self.pick(name for name in self.settings if not belongs_to_method(name))


def belongs_to_method(setting: str) -> bool:
    return setting.partition(".")[0] == "method" or setting in _SOLVER_SETTINGS


def has_design(run: Run) -> bool:
    return run["status"] in ("optimal", "feasible")


def cells_of(rows: pd.DataFrame, *, each_seed: bool = False) -> list[Cell]:
    """Group rows by all their settings; by the seed too if ``each_seed``."""
    if rows.empty:
        raise InputError("There are no runs to show. Run a sweep first, or filter the rows less.")
    missing = [name for name in ("seed", "status") if name not in rows]
    if missing:
        raise InputError(f"The rows have no column {missing[0]}. Keep every column of runs.csv.")
    complete = rows.reindex(columns=[*COLUMNS, *(name for name in rows if name not in COLUMNS)])
    names = [name for name in setting_columns(complete) if each_seed or name != "seed"]
    runs = complete.astype(object).where(complete.notna(), None).to_dict("records")
    labels = {_source(run): run["network_label"] for run in runs if run["network_label"]}
    graph_follows_seed = _graph_follows_seed(runs)
    cells: dict[Key, Cell] = {}
    seeds: dict[Key, dict[int, Run]] = {}
    for run in sorted(runs, key=lambda run: run["seed"] or 0):
        settings = {name: run[name] for name in names}
        settings |= {"network": _network_label(run, labels), NETWORK_KEY: run["network"]}
        if run["network"] == "random":
            settings["network.digest"] = None  # its size and a seed already say which graph it is
        if graph_follows_seed:
            settings["network.seed"] = None
        key = tuple(settings.values())
        if key not in cells:
            cells[key] = Cell(settings, seeds.setdefault(key, {}))
        if seeds[key].setdefault(run["seed"], run) is not run:
            raise InputError(
                f"Two runs have the same settings and the seed {run['seed']}, so a mean would "
                "count one draw twice. Keep one of them, and every setting's column."
            )
    return sorted(cells.values(), key=lambda cell: sort_key(cell.key(cell.settings)))


def select(cells: Iterable[Cell], wanted: Mapping[str, Any]) -> list[Cell]:
    return [cell for cell in cells if all(cell[name] == wanted[name] for name in wanted)]


def group(cells: Iterable[Cell], settings: Sequence[str]) -> dict[Key, list[Cell]]:
    """Cells by their values of ``settings``, in reading order."""
    groups: dict[Key, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(cell.key(settings), []).append(cell)
    return {key: groups[key] for key in sorted(groups, key=sort_key)}


def counterpart(cells: Iterable[Cell], cell: Cell, changes: Mapping[str, Any]) -> Cell | None:
    """The other cell that differs from ``cell`` in ``changes`` and nothing else."""
    matches = select(cells, {**cell.settings, **changes})
    return next((match for match in matches if match is not cell), None)


def rival(cells: Iterable[Cell], cell: Cell, method: str) -> Cell | None:
    """The cell of ``method`` on the same problem, unless there are none or several."""
    matches = select(cells, {**cell.instance, "method": method})
    return matches[0] if len(matches) == 1 else None


def extended(cell: Cell, results: Callable[[Run], Run]) -> Cell:
    """A copy whose runs have further results, computed from each run."""
    return Cell(cell.settings, {seed: {**run, **results(run)} for seed, run in cell.runs.items()})


def by_instance(cells: Sequence[Cell]) -> list[list[Cell]]:
    """The cells of each problem: those that may be compared seed by seed."""
    return list(group(cells, list(cells[0].instance)).values()) if cells else []


def all_runs(cells: Iterable[Cell]) -> list[Run]:
    return [run for cell in cells for run in cell.runs.values()]


def swept(cells: Sequence[Cell]) -> list[str]:
    """The settings that a reader needs to tell the cells apart.

    A setting that is merely empty where it has no meaning is not one of them, nor is a file's
    path or digest while the files' names differ.
    """
    names = list(cells[0].settings) if cells else []
    chosen = [name for name in names if name not in _TIE_BREAKERS and _varies(cells, name)]
    for name in dict.fromkeys([*_TIE_BREAKERS, *names]):
        # Methods must not stand in for a difference between the problems that they solved.
        known = [other for other in chosen if belongs_to_method(other) <= belongs_to_method(name)]
        if name not in chosen and _count(cells, [*known, name]) > _count(cells, known):
            chosen.append(name)
    return [name for name in names if name in chosen]


def follows(cells: Sequence[Cell], setting: str, leader: str) -> bool:
    """Whether each value of ``leader`` comes with only one value of ``setting``."""
    return _count(cells, [leader, setting]) == _count(cells, [leader])


def is_numeric(cells: Iterable[Cell], setting: str) -> bool:
    values = [cell[setting] for cell in cells if cell[setting] is not None]
    if setting in SETTINGS:
        return bool(values) and SETTINGS[setting] in ("Int64", "float64")
    return bool(values) and all(is_number(value) for value in values)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def sort_key(values: Key) -> list[tuple[int, float, str]]:
    """Defaults and the letter's methods first, then numbers, names, and empty values last."""
    return [_rank(value) for value in values]


def _rank(value: Any) -> tuple[int, float, str]:
    if value is None:
        return 3, 0, ""
    if isinstance(value, int | float):
        return 1, value, ""
    return (0, _USUAL_FIRST.index(value), "") if value in _USUAL_FIRST else (2, 0, str(value))


def _count(cells: Iterable[Cell], settings: Sequence[str]) -> int:
    return len({cell.key(settings) for cell in cells})


def _varies(cells: Iterable[Cell], setting: str) -> bool:
    values = {cell[setting] for cell in cells}
    return len(values if setting in LIMITS else values - {None}) > 1


def _source(run: Run) -> Key:
    return tuple(run[name] for name in _NETWORK_SOURCE)


def _network_label(run: Run, labels: Mapping[Key, str]) -> str:
    if run["network"] == "random":
        return "Random network"
    # A run that failed early has no label of its own.
    fallback = run["network.name"] or run["network.path"] or run["network"] or "Network"
    return labels.get(_source(run)) or fallback + (" (stand-in)" if fallback in STAND_INS else "")


def _graph_follows_seed(runs: Sequence[Run]) -> bool:
    """Whether ``network.seed`` only repeats ``seed``. If not, each value is its own network."""
    return all(run["network.seed"] in (None, run["seed"]) for run in runs)
