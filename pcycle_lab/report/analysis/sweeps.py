"""Which settings were swept, and how they move together."""

from collections.abc import Iterable, Sequence
from typing import Any

from pcycle_lab.files.rows import setting_types
from pcycle_lab.model.kinds import DESIGN
from pcycle_lab.report.analysis.cells import LIMITS, NETWORK_KEY, Cell, belongs_to_method

# Said only if nothing more readable tells two cells apart, and then in this order.
_LAST_RESORTS = (
    "network.name",
    "network.path",
    "network.digest",
    "traffic.digest",
    "cycles.digest",
    "failures.digest",
    "envelope.digest",
    "network.source",
    NETWORK_KEY,
)


def swept(cells: Sequence[Cell]) -> list[str]:
    """The settings that a reader needs to tell the cells apart.

    A setting that is merely empty where it has no meaning is not one of them, nor is a file's
    path or digest while the files' names differ.
    """
    if not cells:
        return []
    names = list(cells[0].settings)
    chosen = [name for name in names if name not in _LAST_RESORTS and varies(cells, name)]
    for name in dict.fromkeys([*_LAST_RESORTS, *names]):
        if name not in chosen and _tells_more_apart(cells, name, chosen):
            chosen.append(name)
    return [name for name in names if name in chosen]


def contender(cells: Sequence[Cell]) -> str:
    """What the cells compare: the method of a design, and the scheme or policy of a simulation."""
    names = cells[0].kind.contenders if cells else DESIGN.contenders
    return next((name for name in names if varies(cells, name)), names[0])


def of_the_method(cells: Sequence[Cell], settings: Iterable[str]) -> list[str]:
    """Those of ``settings`` that say how the cells' problems are solved."""
    return [name for name in settings if belongs_to_method(name, cells[0].kind)]


def method_settings(cells: Sequence[Cell]) -> list[str]:
    """The :func:`contender`, and the swept settings that tell its variants apart."""
    return list(dict.fromkeys([contender(cells), *of_the_method(cells, swept(cells))]))


def problem_settings(cells: Sequence[Cell]) -> list[str]:
    """The swept settings that tell the problems apart."""
    return [name for name in swept(cells) if not belongs_to_method(name, cells[0].kind)]


def varies(cells: Iterable[Cell], setting: str) -> bool:
    """Whether the setting has several values among the cells where it has a meaning."""
    values = {cell[setting] for cell in cells}
    return len(values if setting in LIMITS else values - {None}) > 1


def follows(cells: Sequence[Cell], setting: str, leader: str) -> bool:
    """Whether each value of ``leader`` comes with only one value of ``setting``."""
    return _combinations(cells, [leader, setting]) == _combinations(cells, [leader])


def without_network_details(cells: Sequence[Cell], settings: Iterable[str]) -> list[str]:
    """``settings``, less those that only come with the network, as a stand-in's size does."""
    return [
        name
        for name in settings
        if not (name.startswith("network.") and follows(cells, name, "network"))
    ]


def is_numeric(cells: Sequence[Cell], setting: str) -> bool:
    """Whether the setting's values are numbers, and some cell has one."""
    values = [cell[setting] for cell in cells if cell[setting] is not None]
    if values and (dtype := setting_types(cells[0].kind).get(setting)):
        return dtype in ("Int64", "float64")
    return bool(values) and all(is_number(value) for value in values)


def is_number(value: Any) -> bool:
    """True and False are not numbers here, though Python counts them as such."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def _tells_more_apart(cells: Sequence[Cell], setting: str, chosen: Sequence[str]) -> bool:
    if not belongs_to_method(setting, cells[0].kind):
        # Methods must not stand in for a difference between the problems that they solved.
        chosen = [name for name in chosen if not belongs_to_method(name, cells[0].kind)]
    return _combinations(cells, [*chosen, setting]) > _combinations(cells, chosen)


def _combinations(cells: Iterable[Cell], settings: Sequence[str]) -> int:
    return len({cell.key(settings) for cell in cells})
