"""Reading a list's pairs as links with their lengths, or as demands with their volumes."""

import math
from collections import Counter

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.numerals import split_unit
from pcycle_lab.decoding.table import Table
from pcycle_lab.decoding.words import KM_PER_UNIT, key
from pcycle_lab.errors import counted
from pcycle_lab.formats.contents import Request, Role
from pcycle_lab.formats.draft import Draft, GivenPair
from pcycle_lab.formats.fields import Field, length_unit, note_unused, split_rate
from pcycle_lab.formats.tables.lists.columns import Columns
from pcycle_lab.formats.tables.lists.data_rows import data_rows
from pcycle_lab.formats.tables.lists.second_table import require_page_breaks
from pcycle_lab.formats.tables.lists.shape import ListShape
from pcycle_lab.formats.tables.matrices.no_link import is_nines
from pcycle_lab.formats.tables.preamble import account_for
from pcycle_lab.formats.tables.titles import stated_length_unit, stated_other_quantity, stated_role


def read_list(table: Table, shape: ListShape, request: Request) -> Draft:
    """The links or the demands of a list, whichever is wanted or, failing that, likely."""
    reader = _ListReader(table, shape, request)
    role = request.role or reader.likely_role()
    require_page_breaks(table, reader.data.rows, shape, role)
    if role is Role.NETWORK:
        reader.add_links()
    else:
        reader.add_demands(role is Role.WORKING)
    account_for(table, shape.above, reader.draft, len(reader.data.rows))
    return reader.draft


class _ListReader:
    """Fills a draft from a list, whose nodes it declares at once."""

    def __init__(self, table: Table, shape: ListShape, request: Request) -> None:
        self.table, self.shape, self.request = table, shape, request
        self.draft = Draft("edge list", ordered=False, notes=list(shape.notes))
        self.data = data_rows(table, shape, self.draft.notes)
        self.places = [table.where(row) for row in self.data.rows]
        for pair, where in zip(self.data.pairs, self.places, strict=True):
            self.draft.mention(pair, where)
        where = table.where(shape.header or self.data.rows[0])
        self.columns = Columns(shape, self.data.rows, request.options, where)
        self.draft.columns["source"], self.draft.columns["target"] = self.columns.end_titles

    def likely_role(self) -> Role:
        """What the header says that the list holds, else its titles, else its kind of values."""
        role = self.columns.stated_role()
        role = role or stated_role(self.table, self.data.rows[0], self.request.file_name)
        if role:
            return role
        if rate := self.columns.traffic_rate(self.data.pairs):
            self.draft.notes.append(
                f"The column {rate} suggests traffic. As network.path, the rows would be links."
            )
            return Role.TRAFFIC
        return Role.NETWORK

    def add_links(self) -> None:
        """Add a link for each row, except those whose length says that there is none."""
        prose = self.table.prose_above(self.data.rows[0])
        field = self.columns.length(titled_otherwise=bool(stated_other_quantity(prose)))
        lengths: list[float | None] = [None] * len(self.places)
        if field:
            self.draft.columns["length"] = field.title
            lengths = self._lengths_km(field)
        else:
            note_unused(self.draft, self.columns.quantities)
        records = [
            GivenPair(*pair, length, where)
            for pair, length, where in zip(self.data.pairs, lengths, self.places, strict=True)
        ]
        for record in _without_absent(records, self.draft):
            self.draft.add_link(*record)

    def add_demands(self, working: bool) -> None:
        """Add a demand for each row, with its volume or its working units."""
        self.draft.format = "demand list"
        what = "number of units" if working else "volume"
        cells = list(zip(self._volume_cells(working), self.places, strict=True))
        numbers = self.table.numbers(cells, self.request.options.decimal, self.draft.notes)
        for pair, (text, where) in zip(self.data.pairs, cells, strict=True):
            volume = numbers.read(text, where, what)
            if volume is None:
                raise Fault(where, f"The {what} is missing. Give a number, or remove the row.")
            self.draft.add_demand(*pair, volume, where)

    def _volume_cells(self, working: bool) -> list[str]:
        field = self.columns.volume(working)
        if field is None:
            self.draft.notes.append("No column holds volumes, so each row counts as 1.")
            return ["1"] * len(self.places)
        self.draft.columns["volume"] = field.title
        if self.shape.has_names and not self.columns.is_surely_volume(field):
            self.draft.notes.append(f"Volumes are the column {field}.")
        numbers, units = zip(*map(split_rate, field.cells), strict=True)
        if len(set(units) - {""}) > 1:
            raise Fault(self.places[0], "The volumes have different units. Use one.")
        return list(numbers)

    def _lengths_km(self, field: Field) -> list[float | None]:
        """Each row's length. A unit in the cell comes first, and one in a title last."""
        cells = list(zip(field.cells, self.places, strict=True))
        numbers = self.table.numbers(cells, self.request.options.decimal, self.draft.notes)
        lengths, units = [], set()
        for (cell, where), row_unit in zip(cells, self._units(field), strict=True):
            text, unit = split_unit(cell)
            lengths.append(self.draft.in_km(numbers.read(text, where, "length"), unit or row_unit))
            units.add(unit or row_unit)
        if units - {None, 1}:
            self.draft.notes.append("Lengths are converted to km from the unit stated.")
        elif None in units and set(lengths) - {None, 0, 1}:
            name = f"column {field}" if field.name else field.title
            self.draft.notes.append(f"Lengths are {name}, read as km.")
        return lengths

    def _units(self, field: Field) -> list[float | None]:
        """For each row, the km in the unit that is stated for the column of lengths."""
        below_header = self.data.units.cell(field.column) if self.data.units else ""
        if own := length_unit(field) or KM_PER_UNIT.get(key(below_header)):
            return [own] * len(self.places)
        prose = self.table.prose_above(self.shape.header or self.data.rows[0])
        others = [other.name for other in self.columns.quantities if other is not field]
        shared = stated_length_unit(prose, others)
        beside = self.columns.units_of(field) or [""] * len(self.places)
        # A capital M is mega.
        return [shared if cell == "M" else KM_PER_UNIT.get(cell.lower(), shared) for cell in beside]


def _without_absent(records: list[GivenPair], draft: Draft) -> list[GivenPair]:
    absent = {math.inf} | _matrix_marks(records, len(draft.labels))
    kept = [record for record in records if record.value not in absent]
    if len(kept) < len(records):
        used = absent.intersection(record.value for record in records)
        marks = " or ".join(f"{value:g}" for value in sorted(used))
        rows = counted(len(records) - len(kept), "row")
        draft.notes.append(f"The length {marks} is read as no link, in {rows}.")
    return kept


def _matrix_marks(records: list[GivenPair], nodes: int) -> set[float]:
    """A list of every pair is a matrix written row by row, where 0 and 999 mean no link."""
    pairs = {frozenset(record[:2]) for record in records if record.source != record.target}
    if nodes < 4 or len(pairs) < nodes * (nodes - 1) // 2:
        return set()
    return _marks(Counter(record.value for record in records if record.value is not None))


def _marks(uses: Counter[float]) -> set[float]:
    marks = {value for value in uses if value == 0 or (is_nines(value) and uses[value] > 1)}
    return marks if len(marks) < len(uses) else set()
