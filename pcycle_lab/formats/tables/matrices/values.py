"""Reading the cells of a matrix as links or as demands."""

import math
from collections import Counter

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.numerals import split_unit
from pcycle_lab.decoding.table import Table
from pcycle_lab.decoding.words import KM_PER_UNIT, key
from pcycle_lab.errors import counted
from pcycle_lab.formats.contents import Request, Role
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.tables.matrices.grid import FLAGS, Square
from pcycle_lab.formats.tables.matrices.no_link import is_gap, is_nines, stand_in
from pcycle_lab.formats.tables.preamble import account_for
from pcycle_lab.formats.tables.titles import stated_length_unit, stated_other_quantity, stated_role
from pcycle_lab.formats.vocabulary import subject_of

Pair = tuple[int, int]  # a row and a column


def read_matrix(table: Table, grid: Square, request: Request) -> Draft:
    """The links or the demands of a matrix, whichever is wanted or, failing that, likely."""
    reader = _MatrixReader(table, grid, request)
    if (request.role or reader.likely_role()) is Role.NETWORK:
        reader.add_links()
    else:
        reader.add_demands()
    draft = reader.draft
    account_for(table, grid.above, draft, len(draft.links) or len(draft.demands))
    return draft


class _MatrixReader:
    """Fills a draft from a matrix.

    ``values`` holds every cell. ``pairs`` are the cells that count: those off the diagonal, or
    those of one triangle if the other is empty.
    """

    def __init__(self, table: Table, grid: Square, request: Request) -> None:
        self.size = len(grid.rows)
        self.draft = Draft("adjacency matrix", anonymous=not grid.labels)
        self.nodes = grid.labels or [str(number + 1) for number in range(self.size)]
        self.places = [table.where(row) for row in grid.rows]
        for node, where in zip(self.nodes, self.places, strict=True):
            self.draft.add_node(node, where)
        self.draft.sort_by_numeric_id()
        self.subject = subject_of(grid.corner) or stated_role(
            table, grid.rows[0], request.file_name
        )
        prose = f"{table.prose_above(grid.rows[0])}\n{grid.corner}"
        self.unit = KM_PER_UNIT.get(key(grid.corner)) or stated_length_unit(prose)
        self.other_quantity = stated_other_quantity(prose)
        self.values = self._read_values(table, grid, request.options.decimal)
        self.pairs = self._pairs()
        self.is_full = len(self.pairs) == self.size * (self.size - 1)

    def likely_role(self) -> Role:
        """Spans join few pairs, alike both ways. Traffic does neither."""
        links = self._links(stand_in(self._off_diagonal(), self.places[0]))
        unequal = sum(links.get((j, i)) != value for (i, j), value in links.items())
        uneven = self.is_full and unequal > len(links) / 3
        if self.subject or set(links.values()) == {1} or not (uneven or self._is_dense(links)):
            return self.subject or Role.NETWORK
        why = "differs by direction" if uneven else "joins most pairs"
        self.draft.notes.append(f"The matrix {why}, so it is taken for traffic.")
        return Role.TRAFFIC

    def add_links(self) -> None:
        """Add a link for each cell that marks one. The values are lengths unless all are 1."""
        if len({self.values[i][i] or 0 for i in range(self.size)}) > 2:
            raise Fault(
                self.places[0], "The diagonal holds values, as no network's does. Clear it."
            )
        mark = stand_in(self._off_diagonal(), self.places[0], self.unit or 1)
        links = self._links(mark)
        self._note_reading(links, mark)
        self._require_sparse_or_symmetric(links)
        measured = self._decide_if_lengths(links)
        for (i, j), value in links.items():
            if i < j or links.get((j, i)) != value:
                length_km = self.draft.in_km(value, self.unit) if measured else None
                self.draft.add_link(self.nodes[i], self.nodes[j], length_km, self.places[i])

    def add_demands(self) -> None:
        """Add a demand for each cell off the diagonal that is not empty or 0."""
        self.draft.format = "traffic matrix"
        self._require_no_stand_in()
        if looped := sum(bool(self.values[i][i]) for i in range(self.size)):
            self.draft.notes.append(f"Left out {counted(looped, 'value')} on the diagonal.")
        for i, row in enumerate(self.values):
            for j, volume in enumerate(row):
                if volume and i != j:
                    self.draft.add_demand(self.nodes[i], self.nodes[j], volume, self.places[i])

    def _decide_if_lengths(self, links: dict[Pair, float]) -> bool:
        """Whether the values are lengths. A note gives their unit, or the reason they are not."""
        if set(links.values()) <= {1}:
            return False
        if self.other_quantity and not self.unit:
            self.draft.notes.append(
                f"The title says {self.other_quantity}, so no value is a length."
            )
            return False
        self._note_unit()
        return True

    def _note_reading(self, links: dict[Pair, float], mark: float | None) -> None:
        notes = self.draft.notes
        if mark:
            notes.append(f"{mark:.10g} is read as no link.")
        elif nines := next(filter(is_nines, links.values()), None):
            notes.append(f"{nines:g} is read as a length, since no link is written another way.")
        if self.draft.anonymous:
            notes.append(f"The matrix has no labels, so its nodes are numbered 1 to {self.size}.")

    def _note_unit(self) -> None:
        self.draft.format = "distance matrix"
        if self.unit != 1:
            how = "converted to km from the unit stated" if self.unit else "read as km"
            self.draft.notes.append(f"The matrix's values are {how}.")

    def _require_sparse_or_symmetric(self, links: dict[Pair, float]) -> None:
        """Refuse what is clearly traffic, and note what is only a little like it."""
        one_way = [(i, j) for i, j in links if self.is_full and (j, i) not in links]
        dense = self._is_dense(links)
        if dense and (one_way or self.subject is Role.TRAFFIC):
            raise Fault(
                self.places[min(one_way, default=(0, 0))[0]],
                "The matrix joins most pairs and looks like traffic. Give it as traffic.path, or "
                "list the spans as source,target,length_km.",
            )
        notes = self.draft.notes
        if one_way:
            first = "–".join(self.nodes[index] for index in one_way[0])
            notes.append(f"Spans given in one direction only: {len(one_way):,}, such as {first}.")
        if dense:
            notes.append("Most pairs of nodes have a span. Check that these are links, not routes.")

    def _require_no_stand_in(self) -> None:
        uses = Counter(self._off_diagonal())
        common, count = uses.most_common(1)[0]
        if common and (common == math.inf or is_nines(common)) and count > uses.total() / 3:
            raise Fault(
                self.places[0],
                f"{common:g} fills this matrix as no link does, so it is a network and not "
                "traffic. Give it as network.path.",
            )

    def _is_dense(self, links: dict[Pair, float]) -> bool:
        return self.size > 4 and len(links) > 0.75 * len(self.pairs)

    def _read_values(
        self, table: Table, grid: Square, decimal: str | None
    ) -> list[list[float | None]]:
        rows = list(zip(grid.rows, self.places, strict=True))
        cells = ((cell, where) for row, where in rows for cell in row.cells)
        numbers = table.numbers(cells, decimal, self.draft.notes)

        def value(cell: str, where: str, on_diagonal: bool) -> float | None:
            if on_diagonal and cell.lower() == "x":
                return None
            text, unit = split_unit(FLAGS.get(cell.lower(), cell))
            if unit and self.unit not in (None, unit):
                raise Fault(where, "The matrix mixes units of length. Use one throughout.")
            self.unit = unit or self.unit
            return numbers.read(text, where, "value")

        return [
            [value(cell, where, i == j) for j, cell in enumerate(row.cells)]
            for i, (row, where) in enumerate(rows)
        ]

    def _pairs(self) -> list[Pair]:
        upper = [(i, j) for i in range(self.size) for j in range(i + 1, self.size)]
        halves = upper, [(j, i) for i, j in upper]
        used = [half for half in halves if any(self.values[i][j] for i, j in half)]
        return [pair for half in used or halves for pair in half]

    def _off_diagonal(self) -> list[float | None]:
        return [self.values[i][j] for i, j in self.pairs]

    def _links(self, mark: float | None) -> dict[Pair, float]:
        return {
            (i, j): value
            for i, row in enumerate(self.values)
            for j, value in enumerate(row)
            if value and i != j and value != mark and not is_gap(value)
        }
