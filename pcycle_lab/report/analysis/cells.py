"""Runs grouped so that nothing but the seed differs within a group.

Every mean in this package is taken within one :class:`Cell`. Figures and tables only arrange
cells, so none of them can average across settings.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import pandas as pd

from pcycle_lab.errors import InputError
from pcycle_lab.files.declarations import DECLARED, Declarations
from pcycle_lab.files.rows import (
    FOLDER,
    SPENT,
    TIME,
    columns_of,
    completed,
    kind_of_frame,
    setting_columns,
)
from pcycle_lab.model.column import Column
from pcycle_lab.model.kinds import DESIGN, TaskKind
from pcycle_lab.model.parts import PARTS
from pcycle_lab.model.parts.schemes import SCHEMES
from pcycle_lab.networks.bundled import STAND_INS
from pcycle_lab.report.analysis.bounds import proved_results
from pcycle_lab.report.analysis.quantities import quantity
from pcycle_lab.report.analysis.runs import RunRow

Key = tuple[Any, ...]
"""A cell's values of some of its settings."""

LIMITS = ("max_length_km", "max_hops")
"""The settings where empty is a value (no limit), rather than a sign of having no meaning."""

NETWORK_KEY = "network.key"
"""The config value of ``network``. A cell's ``network`` is the label that readers see."""

_NETWORK_SOURCE = ("network", "network.source", "network.path", "network.name", "network.digest")
_READING_ORDER = (
    # Not the scheme `none`, since other settings have that value too.
    *(*PARTS["method"], *SCHEMES, *PARTS["failures"], *PARTS["spectrum"]),
    *("distributed", "centralized", "unidirectional", "unit", "report", "free_capacity", "all"),
)


@dataclass(frozen=True, eq=False)
class Cell:
    """The runs of one combination of settings, by seed. ``cell[setting]`` is None if empty."""

    settings: Mapping[str, Any]
    runs: Mapping[int, RunRow]
    declared: Declarations = field(default_factory=dict)
    kind: TaskKind = DESIGN

    def __getitem__(self, setting: str) -> Any:
        return self.settings.get(setting)

    def quantity(self, column: str) -> Column:
        """How a result is shown: as we declare it, or else as the rows' folder does."""
        is_ours = column in columns_of(self.kind)
        stated: dict[str, Any] = {} if is_ours else self.declared.get(column, {})
        return replace(quantity(column, self.kind), **stated)

    def key(self, settings: Iterable[str]) -> Key:
        """The values of ``settings``, to group or sort by."""
        return tuple(self[name] for name in settings)

    def pick(self, settings: Iterable[str]) -> dict[str, Any]:
        """The values of ``settings`` by name, to describe or select by."""
        return {name: self[name] for name in settings}

    def changed(self, settings: Mapping[str, Any]) -> Cell:
        """The same runs, as if they had these settings."""
        return replace(self, settings={**self.settings, **settings})

    @property
    def instance(self) -> dict[str, Any]:
        """The settings that define the problem, whichever method solves it."""
        return self.pick(name for name in self.settings if not belongs_to_method(name, self.kind))


def belongs_to_method(setting: str, kind: TaskKind = DESIGN) -> bool:
    """Whether the setting says how a problem is solved, and not which problem it is."""
    return setting.partition(".")[0] in _of_the_method(kind)


@cache
def _of_the_method(kind: TaskKind) -> set[str | None]:
    return {FOLDER, *(one.column for one in kind.settings.values() if one.of_method)}


def settings_of(rows: pd.DataFrame) -> list[str]:
    """The columns that say what was asked for."""
    return [*setting_columns(rows), FOLDER] if FOLDER in rows else setting_columns(rows)


def cells_of(rows: pd.DataFrame, *, each_seed: bool = False) -> list[Cell]:
    """Group rows by all their settings, and by the seed too if ``each_seed``.

    The cells come in reading order. Each run gains the results ``time_s``, ``spent_s``,
    ``best_bound`` and ``proved_gap``.
    """
    kind = kind_of_frame(rows)
    complete = _with_every_column(rows, kind)
    names = [name for name in settings_of(complete) if each_seed or name != "seed"]
    records = complete.astype(object).where(complete.notna(), None).to_dict("records")
    runs = sorted(map(completed, records), key=lambda run: run["seed"] or 0)
    settings_by_key: dict[Key, dict[str, Any]] = {}
    runs_by_key: dict[Key, dict[int, RunRow]] = defaultdict(dict)
    for run, settings in zip(runs, _settings_of_each(runs, names), strict=True):
        key = tuple(settings.values())
        if run["seed"] in runs_by_key[key]:
            raise InputError(
                f"Two runs have the same settings and the seed {run['seed']}, so a mean would "
                "count one draw twice. Keep one of them, and every setting's column."
            )
        settings_by_key[key] = settings
        runs_by_key[key][run["seed"]] = run
    declared = rows.attrs.get(DECLARED, {})
    cells = [
        Cell(settings, runs_by_key[key], declared, kind)
        for key, settings in settings_by_key.items()
    ]
    derived = [cell for rivals in by_instance(cells) for cell in _with_derived_results(rivals)]
    return sorted(derived, key=lambda cell: sort_key(cell.key(cell.settings)))


def select(cells: Iterable[Cell], wanted: Mapping[str, Any]) -> list[Cell]:
    """The cells that have all the ``wanted`` values."""
    return [cell for cell in cells if all(cell[name] == wanted[name] for name in wanted)]


def group(cells: Iterable[Cell], settings: Sequence[str]) -> dict[Key, list[Cell]]:
    """Cells by their values of ``settings``, in reading order."""
    groups: dict[Key, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(cell.key(settings), []).append(cell)
    return {key: groups[key] for key in sorted(groups, key=sort_key)}


def by_instance(cells: Sequence[Cell]) -> list[list[Cell]]:
    """The cells of each problem: those that may be compared seed by seed."""
    return list(group(cells, list(cells[0].instance)).values()) if cells else []


def counterpart(cells: Iterable[Cell], cell: Cell, changes: Mapping[str, Any]) -> Cell | None:
    """The other cell that differs from ``cell`` in ``changes`` and nothing else."""
    matches = select(cells, {**cell.settings, **changes})
    return next((match for match in matches if match is not cell), None)


def rival(cells: Iterable[Cell], cell: Cell, method: str) -> Cell | None:
    """The cell of ``method`` on the same problem, unless there are none or several."""
    matches = select(cells, {**cell.instance, "method": method})
    return matches[0] if len(matches) == 1 else None


def extended(cell: Cell, results: Callable[[RunRow], RunRow]) -> Cell:
    """A copy whose runs have further results, computed from each run."""
    return replace(cell, runs={seed: {**run, **results(run)} for seed, run in cell.runs.items()})


def all_runs(cells: Iterable[Cell]) -> list[RunRow]:
    """The runs of all the cells, those without a design included."""
    return [run for cell in cells for run in cell.runs.values()]


def sort_key(values: Key) -> list[tuple[int, float, str]]:
    """Reading order: our own names as the manual lists them, numbers, other names, empty values."""
    return [_rank(value) for value in values]


def _rank(value: Any) -> tuple[int, float, str]:
    if value is None:
        return 3, 0, ""
    if isinstance(value, int | float):
        return 1, value, ""
    if value in _READING_ORDER:
        return 0, _READING_ORDER.index(value), ""
    return 2, 0, str(value)


def _with_every_column(rows: pd.DataFrame, kind: TaskKind) -> pd.DataFrame:
    """A design's columns are there for every kind, so that any run can be asked how it ended."""
    if rows.empty:
        raise InputError("There are no runs to show. Run a sweep first, or filter the rows less.")
    missing = [name for name in ("seed", "status") if name not in rows]
    if missing:
        raise InputError(f"The rows have no column {missing[0]}. Keep every column of runs.csv.")
    return rows.reindex(
        columns=list(dict.fromkeys([*columns_of(kind), *columns_of(DESIGN), *rows]))
    )


def _settings_of_each(runs: Sequence[RunRow], names: Sequence[str]) -> list[dict[str, Any]]:
    """Each run's settings, less what only repeats its seed, and with its network's label."""
    labels = {_source(run): run["network_label"] for run in runs if run["network_label"]}
    # If not, each value of network.seed is a network of its own.
    graph_follows_seed = all(run["network.seed"] in (None, run["seed"]) for run in runs)
    found = []
    for run in runs:
        settings = {name: run[name] for name in names}
        settings |= {"network": _network_label(run, labels), NETWORK_KEY: run["network"]}
        if _is_drawn_by_seed(run):
            settings["network.digest"] = None  # Its size and a seed already say which graph it is.
        if graph_follows_seed:
            settings["network.seed"] = None
        found.append(settings)
    return found


def _is_drawn_by_seed(run: RunRow) -> bool:
    return bool(run["network"] == "random" or run["network.source"] == "even")


def _source(run: RunRow) -> Key:
    return tuple(run[name] for name in _NETWORK_SOURCE)


def _network_label(run: RunRow, labels: Mapping[Key, str]) -> str:
    if run["network"] == "random":
        return "Random network"
    if _is_drawn_by_seed(run):
        return f"{run['network'].capitalize()} (stand-in: random, even degrees)"
    if _source(run) in labels:
        return labels[_source(run)]
    # A run that failed early has no label of its own.
    name: str = run["network.name"] or run["network.path"] or run["network"] or "Network"
    return f"{name} (stand-in)" if name in STAND_INS else name


def _with_derived_results(rivals: Sequence[Cell]) -> list[Cell]:
    """The cells of one problem, with the results that no column holds."""
    peers: dict[int, list[RunRow]] = defaultdict(list)
    for run in all_runs(rivals):
        peers[run["seed"]].append(run)

    def results(run: RunRow) -> RunRow:
        time_s = None if run["solve_s"] is None else run["solve_s"] + (run["candidates_s"] or 0)
        return {TIME: time_s, SPENT: run["solve_s"], **proved_results(run, peers[run["seed"]])}

    return [extended(cell, results) for cell in rivals]
