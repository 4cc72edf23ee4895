"""Edge lists, demand lists and working units: one pair of nodes in each row."""

import math
from collections import Counter

from pcycle_lab.errors import some
from pcycle_lab.formats.columns import Layout
from pcycle_lab.formats.draft import Draft, Record
from pcycle_lab.formats.faults import Fault, counted, shown
from pcycle_lab.formats.no_link import is_nines
from pcycle_lab.formats.numerals import is_missing, is_number, split_unit
from pcycle_lab.formats.table import Role, Row, Table, node_name
from pcycle_lab.formats.vocabulary import (
    KM_PER_UNIT,
    is_label,
    key,
    length_name,
    unit_in_prose,
    volume_rank,
)


def read_list(
    table: Table, layout: Layout, role: Role | None, decimal: str | None, file_name: str
) -> Draft:
    reader = _Reader(table, layout, decimal)
    if (role or reader.likely_role(file_name)) is Role.NETWORK:
        reader.add_links()
    else:
        reader.add_demands(role is Role.WORKING)
    return reader.draft


class _Reader:
    def __init__(self, table: Table, layout: Layout, decimal: str | None) -> None:
        self.table, self.layout, self.decimal = table, layout, decimal
        self.draft = Draft("edge list", ordered=False, notes=list(layout.notes))
        table.note_skipped(layout.above, self.draft)
        self.ends = layout.source, layout.target
        self.units_row: Row | None = None
        self.rows = self._data_rows()
        self.pairs = [self._pair(row) for row in self.rows]
        self._check_widths()
        self._check_counts()
        self._note_doubts()
        header = layout.header.cells if layout.header else []
        self.names = {c: name for c, name in enumerate(header) if name and c not in self.ends}
        self.lengths = {c: found for c, name in self.names.items() if (found := length_name(name))}
        ranks = {column: volume_rank(name) for column, name in self.names.items()}
        self.volumes = {column: rank for column, rank in ranks.items() if rank is not None}

    def likely_role(self, file_name: str) -> Role:
        if any(not name.is_weight for name in self.lengths.values()):
            return Role.NETWORK
        if 0 in self.volumes.values():
            return Role.TRAFFIC
        return self.table.subject(self.rows[0], file_name) or Role.NETWORK

    def add_links(self) -> None:
        column = self._length_column()
        records = self._lengths(column)
        absent = _absent_values(records, len(self.draft.labels))
        kept = [record for record in records if record.value not in absent]
        if len(kept) < len(records):
            marks = " or ".join(f"{v:g}" for v in sorted(absent & {r.value for r in records}))
            rows = counted(len(records) - len(kept), "row")
            self.draft.notes.append(f"The length {marks} is read as no link, in {rows}.")
        for record in kept:
            self.draft.add_link(*record)

    def add_demands(self, working: bool) -> None:
        self.draft.format = "demand list"
        what = "number of units" if working else "volume"
        column = self._volume_column(working)
        if column is None:
            self.draft.notes.append("No column holds volumes, so each row counts as 1.")
        cells = [(r.cell(column) if column is not None else "1", self._at(r)) for r in self.rows]
        cells = [(_without_rate(text), where) for text, where in cells]
        if len({_rate(row.cell(column)) for row in self.rows} - {""}) > 1:
            raise Fault(self._at(self.rows[0]), "The volumes have different units. Use one.")
        numbers = self.table.numbers(cells, self.decimal, self.draft)
        for pair, (text, where) in zip(self.pairs, cells, strict=True):
            volume = numbers.read(text, where, what)
            if volume is None:
                raise Fault(where, f"The {what} is missing. Give a number, or remove the row.")
            self.draft.add_demand(*pair, volume, where)

    def _at(self, row: Row) -> str:
        return self.table.where(row)

    def _data_rows(self) -> list[Row]:
        header, rows = self.layout.header, self.layout.rows
        if header and rows and _is_units_row(rows[0], self.ends):
            self.units_row, rows = rows[0], rows[1:]
        rows = [row for row in rows if not header or row.cells != header.cells]
        if rows and rows[-1].is_total and not all(map(rows[-1].cell, self.ends)):
            self.draft.notes.append(f"Left out the totals at {self._at(rows.pop())}.")
        if not rows:
            raise Fault(self.table.where(header), "No rows follow the header. Add the data.")
        return rows

    def _pair(self, row: Row) -> tuple[str, str]:
        where = self._at(row)
        source, target = (node_name(row.cell(column), where) for column in self.ends)
        for node in (source, target):
            if not node:
                raise Fault(
                    where,
                    f"{shown(' '.join(row.filled))} does not name two nodes. Complete the row, "
                    "or remove it.",
                )
            if node not in self.draft.labels:
                self.draft.add_node(node, where)
        return source, target

    def _check_widths(self) -> None:
        """A field too many or too few shifts the columns, as a comma inside a number does."""
        if not self.table.separator:
            return
        header, spaced = self.layout.header, self.table.separator == " "
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        width = len(header.cells) if header else usual
        for row in self.rows:
            if row.width > width:
                remedy = "Quote names and numbers that contain the separator."
            elif len(row.cells) < min(usual, width) and (spaced or row is self.rows[-1]):
                remedy = "Complete it, or copy the file again if it is cut short."
            elif spaced and len(row.cells) < width:
                remedy = "Write each column's name as one word."
            else:
                continue
            others = "the header has" if header else "other rows have"
            raise Fault(
                self._at(row),
                f"The row has {len(row.cells)} fields, but {others} {width}. {remedy}",
            )

    def _check_counts(self) -> None:
        counts, nodes, rows = self.layout.counts, len(self.draft.labels), len(self.rows)
        spans = len({frozenset(pair) for pair in self.pairs})
        if set(counts) <= {nodes, rows, spans, 2 * spans}:
            return
        stated = " and ".join(map(str, counts))
        found = f"{counted(nodes, 'node')} in {counted(rows, 'row')}"
        if max(counts) > max(rows, nodes) and max(counts) != 2 * spans:
            raise Fault(
                self._at(self.rows[-1]),
                f"The file announces {stated}, but ends after {found}. Copy it again if it is "
                "cut short, or correct the counts.",
            )
        self.draft.notes.append(f"The file announces {stated}, but has {found}.")

    def _note_doubts(self) -> None:
        spellings: dict[str, str] = {}
        for node in self.draft.labels:
            if (other := spellings.setdefault(node.casefold(), node)) != node:
                self.draft.notes.append(f"{other} and {node} are read as two nodes.")
                break
        for row in self.table.comments:
            if row.width == self.rows[0].width and row.cell(self.ends[1]) in self.draft.labels:
                self.draft.notes.append(f"The row at {self._at(row)} is a comment, and left out.")
                break

    def _numeric_columns(self) -> list[int]:
        """The columns of numbers, other than the ends and row numbers."""
        first = 0 if self.layout.header else max(self.ends) + 1
        return [
            column
            for column in range(first, max(row.width for row in self.rows))
            if column not in self.ends
            and not (self.layout.header and is_label(self.layout.header.cell(column)))
            and any(is_number(_without_rate(row.cell(column))) for row in self.rows)
        ]

    def _unnamed_value(self) -> int | None:
        """The first column of numbers, unless a later one could as well be meant."""
        columns = self._numeric_columns()
        varied = any(len({row.cell(column) for row in self.rows}) > 1 for column in columns[1:])
        return columns[0] if columns and not varied else None

    def _only(self, ranks: dict[int, int], what: str) -> int:
        """The best named column. Others that are named as well must agree with it."""
        best, *rivals = (column for column in ranks if ranks[column] == min(ranks.values()))
        for row in self.rows:
            for rival in rivals:
                if row.cell(rival) not in ("", row.cell(best)):
                    raise Fault(
                        self._at(row),
                        f"Columns {shown(self.names[best])} and {shown(self.names[rival])} give "
                        f"different {what}. Keep one.",
                    )
        return best

    def _length_column(self) -> int | None:
        if self.lengths:
            return self._only({c: name.rank for c, name in self.lengths.items()}, "lengths")
        if 0 in self.volumes.values():
            name = self.names[min(self.volumes, key=self.volumes.__getitem__)]
            raise Fault(
                self.table.where(self.layout.header),
                f"The column {shown(name)} makes this traffic, not a network. Give it as "
                "traffic.path, or remove the column.",
            )
        column = None if self.layout.header else self._unnamed_value()
        if column is None and (unused := self._numeric_columns()):
            names = (shown(self.names[c]) if c in self.names else f"column {c + 1}" for c in unused)
            self.draft.notes.append(
                f"Not used as lengths: {some(names, 4)}. A column of lengths needs a name such "
                "as length_km."
            )
        return column

    def _volume_column(self, working: bool) -> int | None:
        if self.volumes:
            column: int | None = self._only(self.volumes, "volumes")
        elif self.lengths:
            raise Fault(
                self.table.where(self.layout.header),
                f"This lists lengths, not traffic. Name a column {'units' if working else 'demand'}"
                ", or give the file as network.path.",
            )
        else:
            column = self._unnamed_value()
            if column is None and (working or self._numeric_columns()):
                raise Fault(
                    self._at(self.rows[0]),
                    "It is unclear which column holds the traffic. Give the header "
                    f"source,target,{'units' if working else 'demand'}.",
                )
        if column in self.names and self.volumes.get(column) != 0:
            self.draft.notes.append(f"Volumes are the column {shown(self.names[column])}.")
        return column

    def _lengths(self, column: int | None) -> list[Record]:
        cells = [(row.cell(column), self._at(row)) for row in self.rows]
        numbers = self.table.numbers(cells, self.decimal, self.draft)
        named = self.lengths.get(column) if column is not None else None
        shared = (
            (named.km_per_unit if named else None)
            or (self.units_row and KM_PER_UNIT.get(key(self.units_row.cell(column))))
            or unit_in_prose(self.table.prose_above(self.layout.header or self.rows[0]))
        )
        beside = next((c for c, name in self.names.items() if "unit" in key(name)), None)
        records, units = [], set()
        for row, pair, (cell, where) in zip(self.rows, self.pairs, cells, strict=True):
            text, unit = split_unit(cell)
            unit = unit or KM_PER_UNIT.get(row.cell(beside).lower()) or shared
            value = numbers.read(text, where, "length")
            records.append(Record(*pair, value and value * (unit or 1), where))
            units.add(unit)
        self.draft.unit_stated = units != {None}
        if units - {None, 1}:
            self.draft.notes.append("Lengths are converted to km from the unit stated.")
        elif column is not None and None in units and {r.value for r in records} - {None, 0, 1}:
            label = shown(named.name) if named else column + 1
            self.draft.notes.append(f"Lengths are column {label}, read as km.")
        return records


def _is_units_row(row: Row, ends: tuple[int, int]) -> bool:
    unnamed = all(is_missing(row.cell(end).strip("()[]")) for end in ends)
    return unnamed and not any(map(is_number, row.cells))


def _rate(cell: str) -> str:
    """The unit after a volume such as ``100 Gbps``."""
    unit = cell.lstrip("0123456789., ").lower()
    known = unit in ("g", "erl", "units") or (len(unit) < 8 and unit.endswith(("bps", "/s")))
    return unit if known and cell[:1].isdigit() else ""


def _without_rate(cell: str) -> str:
    return cell[: -len(rate)].strip() if (rate := _rate(cell)) else cell


def _absent_values(records: list[Record], nodes: int) -> set[float]:
    """The lengths that mean no link. A list of every pair is a matrix, written row by row."""
    pairs = {frozenset(record[:2]) for record in records if record.source != record.target}
    if nodes < 4 or len(pairs) < nodes * (nodes - 1) // 2:
        return {math.inf}
    uses = Counter(record.value for record in records if record.value is not None)
    marks = {value for value in uses if value == 0 or (is_nines(value) and uses[value] > 1)}
    return {math.inf} | (marks if len(marks) < len(uses) else set())
