"""Adjacency, distance and traffic matrices. Rows are sources and columns are targets."""

import math
from collections import Counter

from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.faults import Fault, counted
from pcycle_lab.formats.grid import FLAGS, Grid
from pcycle_lab.formats.no_link import is_gap, is_nines, stand_in
from pcycle_lab.formats.numerals import split_unit
from pcycle_lab.formats.table import Role, Table
from pcycle_lab.formats.vocabulary import KM_PER_UNIT, key, subject_of, unit_in_prose

Cell = tuple[int, int]


def read_matrix(
    table: Table, grid: Grid, role: Role | None, decimal: str | None, file_name: str
) -> Draft:
    matrix = _Matrix(table, grid, decimal, file_name)
    if (role or matrix.likely_role()) is Role.NETWORK:
        matrix.add_links()
    else:
        matrix.add_demands()
    return matrix.draft


class _Matrix:
    def __init__(self, table: Table, grid: Grid, decimal: str | None, file_name: str) -> None:
        self.table, self.grid, self.size, self.file_name = table, grid, len(grid.rows), file_name
        self.draft = Draft("adjacency matrix", anonymous=not grid.labels)
        table.note_skipped([r for r in grid.above if r.filled != [str(self.size)]], self.draft)
        self.nodes = grid.labels or [str(number + 1) for number in range(self.size)]
        self.places = [table.where(row) for row in grid.rows]
        for node, where in zip(self.nodes, self.places, strict=True):
            self.draft.add_node(node, where)
        self.draft.sort_by_numeric_id()
        prose = f"{table.prose_above(grid.rows[0])}\n{grid.corner}"
        self.unit = KM_PER_UNIT.get(key(grid.corner)) or unit_in_prose(prose)
        self.values = self._read_values(decimal)

    def likely_role(self) -> Role:
        """Spans join few pairs, alike both ways. Traffic does neither."""
        stated = self._subject()
        values = [self.values[i][j] for i, j in self._cells()]
        links = self._links(stand_in(values, self.places[0]))
        unequal = sum(links.get((j, i)) != value for (i, j), value in links.items())
        uneven = len(values) == self.size * (self.size - 1) and unequal > len(links) / 3
        dense = self._is_dense(len(links), len(values))
        if stated or set(links.values()) == {1} or not (uneven or dense):
            return Role(stated or Role.NETWORK)
        why = "differs by direction" if uneven else "joins most pairs"
        self.draft.notes.append(f"The matrix {why}, so it is taken for traffic.")
        return Role.TRAFFIC

    def add_links(self) -> None:
        cells, notes = self._cells(), self.draft.notes
        if len({self.values[i][i] or 0 for i in range(self.size)}) > 2:
            raise Fault(
                self.places[0], "The diagonal holds values, as no network's does. Clear it."
            )
        mark = stand_in((self.values[i][j] for i, j in cells), self.places[0], self.unit or 1)
        links = self._links(mark)
        if mark:
            notes.append(f"{mark:.10g} is read as no link.")
        elif nines := next(filter(is_nines, links.values()), None):
            notes.append(f"{nines:g} is read as a length, since no link is written another way.")
        if self.draft.anonymous:
            notes.append(f"The matrix has no labels, so its nodes are numbered 1 to {self.size}.")
        full = len(cells) == self.size * (self.size - 1)
        one_way = [(i, j) for i, j in links if (j, i) not in links] if full else []
        dense = self._is_dense(len(links), len(cells))
        if dense and (one_way or self._subject() is Role.TRAFFIC):
            raise Fault(
                self.places[one_way[0][0] if one_way else 0],
                "The matrix joins most pairs and looks like traffic. Give it as traffic.path, or "
                "list the spans as source,target,length_km.",
            )
        if one_way:
            first = "–".join(self.nodes[index] for index in one_way[0])
            notes.append(f"Spans given in one direction only: {len(one_way):,}, such as {first}.")
        if dense:
            notes.append("Most pairs of nodes have a span. Check that these are links, not routes.")
        measured = bool(set(links.values()) - {1})
        if measured:
            self.draft.format, self.draft.unit_stated = "distance matrix", bool(self.unit)
            if self.unit != 1:
                how = "converted to km from the unit stated" if self.unit else "read as km"
                notes.append(f"The matrix's values are {how}.")
        for (i, j), value in links.items():
            if i < j or links.get((j, i)) != value:
                length_km = value * (self.unit or 1) if measured else None
                self.draft.add_link(self.nodes[i], self.nodes[j], length_km, self.places[i])

    def add_demands(self) -> None:
        self.draft.format = "traffic matrix"
        uses = Counter(self.values[i][j] for i, j in self._cells())
        common, count = uses.most_common(1)[0]
        if common and (common == math.inf or is_nines(common)) and count > uses.total() / 3:
            raise Fault(
                self.places[0],
                f"{common:g} fills this matrix as no link does, so it is a network and not "
                "traffic. Give it as network.path.",
            )
        looped = sum(bool(self.values[i][i]) for i in range(self.size))
        if looped:
            self.draft.notes.append(f"Left out {counted(looped, 'value')} on the diagonal.")
        for i, row in enumerate(self.values):
            for j, volume in enumerate(row):
                if volume and i != j:
                    self.draft.add_demand(self.nodes[i], self.nodes[j], volume, self.places[i])

    def _subject(self) -> Role | None:
        stated = subject_of(self.grid.corner)
        return Role(stated) if stated else self.table.subject(self.grid.rows[0], self.file_name)

    def _is_dense(self, links: int, cells: int) -> bool:
        return self.size > 4 and links > 0.75 * cells

    def _read_values(self, decimal: str | None) -> list[list[float | None]]:
        rows = list(zip(self.grid.rows, self.places, strict=True))
        cells = ((cell, where) for row, where in rows for cell in row.cells)
        numbers = self.table.numbers(cells, decimal, self.draft)
        units = {self.unit}

        def value(cell: str, where: str, diagonal: bool) -> float | None:
            if cell.lower() == "x" and diagonal:
                return None
            text, unit = split_unit(cell if cell.lower() == "x" else FLAGS.get(cell.lower(), cell))
            if unit and unit not in units:
                units.add(unit)
                if len(units - {None}) > 1:
                    raise Fault(where, "The matrix mixes units of length. Use one throughout.")
                self.unit = unit
            return numbers.read(text, where, "value")

        return [
            [value(cell, where, i == j) for j, cell in enumerate(row.cells)]
            for i, (row, where) in enumerate(rows)
        ]

    def _cells(self) -> list[Cell]:
        """The cells off the diagonal, or those of one triangle if the other is empty."""
        upper = [(i, j) for i in range(self.size) for j in range(i + 1, self.size)]
        halves = upper, [(j, i) for i, j in upper]
        used = [half for half in halves if any(self.values[i][j] for i, j in half)]
        return [cell for half in used or halves for cell in half]

    def _links(self, mark: float | None) -> dict[Cell, float]:
        return {
            (i, j): value
            for i, row in enumerate(self.values)
            for j, value in enumerate(row)
            if value and i != j and value != mark and not is_gap(value)
        }
