"""Cells in the rows and columns of a table, so that each place holds at most one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pcycle_lab.errors import InputError
from pcycle_lab.report.analysis.cells import NETWORK_KEY, Cell, Key, belongs_to_method, group
from pcycle_lab.report.analysis.sweeps import (
    contender,
    follows,
    of_the_method,
    swept,
    without_network_details,
)


@dataclass(frozen=True)
class Grid:
    """The settings that go ``down`` and ``across``, and each row's cells by their column."""

    down: Sequence[str]
    across: Sequence[str]
    rows: Mapping[Key, Mapping[Key, Cell]]
    columns: Mapping[Key, Cell]
    """Each column, with one of its cells to read its settings from."""

    @property
    def cells(self) -> list[Cell]:
        """Row by row."""
        return [cell for row in self.rows.values() for cell in row.values()]


def grid_of(cells: Sequence[Cell], down: Sequence[str] | None, across: Sequence[str]) -> Grid:
    """Place the cells. Without ``down``, every swept setting is given a place.

    A setting that has no place and would be averaged over, or would set unlike problems side by
    side, is refused.
    """
    if twice := [name for name in down or () if name in across]:
        raise InputError(f"{twice[0]} cannot go both down and across. Name it once.")
    if down is None:
        free = [name for name in swept(cells) if name not in across]
        if contender(cells) in across:  # A method comes with its swept options, as in a legend.
            across = [*across, *of_the_method(cells, free)]
        free = [name for name in free if not _comes_with(cells, name, across)]
        free = without_network_details(cells, free)
        down = [name for name in dict.fromkeys(["network", *free]) if name not in across]
    rows = group(cells, down)
    for members in rows.values():
        _require_named(members, across)
    placed = {
        key: {column: same[0] for column, same in group(members, across).items()}
        for key, members in rows.items()
    }
    columns = {column: same[0] for column, same in group(cells, across).items()}
    return Grid(down, across, placed, columns)


def _comes_with(cells: Sequence[Cell], setting: str, across: Sequence[str]) -> bool:
    """Whether the setting only says more about one of ``across``, as a scheme's own method does."""
    for name in across:
        says_more = setting.startswith(f"{name}.") or (
            name in ("method", "scheme") and belongs_to_method(setting, cells[0].kind)
        )
        if says_more and follows(cells, setting, name):
            return True
    return False


def _require_named(row: Sequence[Cell], across: Sequence[str]) -> None:
    unnamed = [name for same in group(row, across).values() for name in swept(same)]
    unnamed += [
        name
        for name in swept(row)
        if name not in across
        and not _comes_with(row, name, across)
        and not belongs_to_method(name, row[0].kind)
    ]
    if unnamed:
        names = list(dict.fromkeys("network" if name == NETWORK_KEY else name for name in unnamed))
        raise InputError(
            f"The runs of one row differ in {' and '.join(names)}, and a table never averages over "
            f"a setting. Add {','.join(names)} to the rows (--rows), or keep one value (--where "
            f"{names[0]}=…)."
        )
