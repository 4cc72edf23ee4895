"""What the columns of a list hold beside the ends: lengths, volumes, units or ids."""

from collections.abc import Sequence

from pcycle_lab.decoding.faults import Fault
from pcycle_lab.decoding.table import Row
from pcycle_lab.decoding.words import LENGTH, word_set, words
from pcycle_lab.formats.contents import ReadOptions, Role
from pcycle_lab.formats.fields import (
    LENGTH_KEY,
    VOLUME_KEY,
    Field,
    choose_length,
    choose_volume,
    split_rate,
    volume_candidates,
)
from pcycle_lab.formats.tables.lists.shape import ListShape
from pcycle_lab.formats.vocabulary import (
    LENGTH_FILLER,
    PORT,
    Sureness,
    is_label,
    is_never_volume,
    length_name,
    names_a_quantity,
    volume_sureness,
)

_OF_DEMANDS = word_set("demand request flow connection commodity lightpath")
_OF_REQUESTS = word_set("arrival arrivals arrive arrives interarrival holding departure")
_OF_LINKS = word_set(
    "link edge span arc fiber fibre capacity delay latency loss cost metric weight"
)
_RATES = word_set("bitrate datarate rate")
_BANDWIDTHS = word_set("bandwidth bw")
_LINK_SPEEDS = 3  # A network's links come in few sizes.
_LONGEST_TOY = 7  # rows whose values may be 1, 2, 3, … and still be lengths or volumes


class Columns:
    """The columns of a list other than its ends, and the choice among them.

    ``where`` is the place of the header, for faults.
    """

    def __init__(self, shape: ListShape, rows: list[Row], options: ReadOptions, where: str) -> None:
        self._shape, self._options, self._where = shape, options, where
        header = shape.header or Row(0, [])
        width = max(header.width, *(row.width for row in rows), *(end + 1 for end in shape.ends))
        every = [Field(header.cell(c), [row.cell(c) for row in rows], c) for c in range(width)]
        self.end_titles = tuple(every[end].title for end in shape.ends)
        self._fields = [field for field in every if field.column not in shape.ends]
        if not shape.header:
            self._fields = _named_by_their_cells(self._fields)
        self.quantities = list(filter(self._may_measure, self._fields))

    def length(self, titled_otherwise: bool) -> Field | None:
        """The column of lengths. Under a header, only a name can show it.

        ``titled_otherwise`` says that a title speaks of capacities or delays, and not of lengths.
        """
        if (times := self._request_times()) and not self._options.length_column:
            raise Fault(
                self._where,
                f"The column {times} makes this a list of requests, not of spans. Give it as "
                "traffic.path.",
            )
        chosen = choose_length(self._fields, self._options.length_column, self._where)
        if chosen:
            return chosen
        if traffic := self._traffic_column():
            raise Fault(
                self._where,
                f"The column {traffic} makes this traffic, not a network. Give it as traffic.path, "
                f"remove the column, or name the lengths in {LENGTH_KEY}.",
            )
        first = None if self._shape.has_names else self._first_quantity()
        if first is None or names_a_quantity(first.name) or split_rate(first.cells[0])[1]:
            return None
        return None if titled_otherwise and len(self.quantities) == 1 else first

    def volume(self, working: bool) -> Field | None:
        """The column of volumes, or None for a list without numbers, whose rows each count as 1."""
        chosen = choose_volume(self._fields, self._options.volume_column, self._where)
        if chosen:
            return chosen
        if any(length_name(field.name) for field in self._fields):
            raise Fault(
                self._where,
                "This lists lengths, not traffic. Give the file as network.path, or name the "
                f"column of traffic in {VOLUME_KEY}.",
            )
        first = self._first_quantity()
        if first and not is_never_volume(first.name):
            return first
        if working or self.quantities:
            raise Fault(
                self._where,
                f"It is unclear which column holds the traffic. Name it in {VOLUME_KEY}.",
            )
        return None

    def is_surely_volume(self, field: Field) -> bool:
        """Whether a column's name leaves no doubt that it holds traffic."""
        return volume_sureness(field.name) is Sureness.PLAIN

    def stated_role(self) -> Role | None:
        """What the user's options or the header say that the list holds."""
        if self._options.length_column or self._options.volume_column:
            return Role.NETWORK if self._options.length_column else Role.TRAFFIC
        if self._request_times():
            return Role.TRAFFIC
        meanings = filter(None, (length_name(field.name) for field in self._fields))
        if any(meaning.sureness is not Sureness.LAST_RESORT for meaning in meanings):
            return Role.NETWORK
        return Role.TRAFFIC if self._traffic_column() else None

    def traffic_rate(self, pairs: list[tuple[str, str]]) -> Field | None:
        """A column of bit rates or bandwidths, unless the list seems to give those of links."""
        if any(_OF_LINKS & set(words(field.name)) for field in self._fields):
            return None
        for field in self.quantities:
            name = set(words(field.name))
            if name & _RATES or (name & _BANDWIDTHS and self._look_like_demands(field, pairs)):
                return field
        return None

    def units_of(self, length: Field) -> Sequence[str] | None:
        """The cells of a column such as ``length_unit``, or of ``unit`` right after the lengths."""
        for field in self._fields:
            name = set(words(field.name))
            subject = name - {"unit", "units"} - LENGTH_FILLER
            if name.isdisjoint({"unit", "units"}) or field.has_numbers:
                continue
            if subject <= LENGTH | set(words(length.name)) and (
                subject or self._follows(field, length)
            ):
                return field.cells
        return None

    def _follows(self, field: Field, length: Field) -> bool:
        """Whether a bare ``unit`` is the lengths': no other numbers stand nearer before it."""
        before = [other for other in self.quantities if (other.column or 0) < (field.column or 0)]
        return before[-1] is length if before else self.quantities == [length]

    def _may_measure(self, field: Field) -> bool:
        """Without names, numbers before the ends are ids, and so is a long run of 1, 2, 3, …"""
        leading = (field.column or 0) < max(self._shape.ends)
        if leading and (field.is_counter or not self._shape.has_names):
            return False
        if self._shape.has_names and not field.name:
            return False
        return field.is_quantity and not (field.is_counter and len(field.cells) > _LONGEST_TOY)

    def _first_quantity(self) -> Field | None:
        """The first column of numbers, unless a later one varies too and could as well be meant."""
        varied = [field for field in self.quantities if len(set(field.cells)) > 1]
        measures = [field for field in varied if not field.is_counter]
        # Beside other values that vary, 1, 2, 3, … are ids.
        candidates = [field for field in self.quantities if not (measures and field.is_counter)]
        if not candidates or any(map(varied.__contains__, candidates[1:])):
            return None
        return candidates[0]

    def _request_times(self) -> Field | None:
        """A column that says when requests arrive, or how long they stay."""
        return next((f for f in self._fields if _OF_REQUESTS & set(words(f.name))), None)

    def _traffic_column(self) -> Field | None:
        """A column that only traffic has, such as ``demand`` or ``request_id``."""
        for sureness, field in volume_candidates(self._fields):
            if sureness is Sureness.PLAIN and field.has_numbers:
                return field
        for field in self._fields:
            name = set(words(field.name))
            if name & _OF_DEMANDS and (is_label(field.name) or field.column == 0):
                return field
        return None

    def _look_like_demands(self, bandwidth: Field, pairs: list[tuple[str, str]]) -> bool:
        """Whether pairs have ids, repeat or fill most of a matrix, or their bandwidths vary."""
        nodes = len({node for pair in pairs for node in pair})
        dense = nodes > 4 and len(set(map(frozenset, pairs))) > 0.75 * nodes * (nodes - 1) / 2
        has_ids = any(_is_row_id(field) for field in self._fields)
        varied = len(set(bandwidth.cells)) > _LINK_SPEEDS
        return dense or has_ids or varied or len(set(pairs)) < len(pairs)


def _is_row_id(field: Field) -> bool:
    named = bool(field.name) and is_label(field.name) and PORT.isdisjoint(words(field.name))
    return named and len(set(field.cells)) == len(field.cells)


def _named_by_their_cells(fields: list[Field]) -> list[Field]:
    """Without a header, rows may name their values, as ``cost 5`` and ``length=120`` do."""
    named, word_before = [], ""
    for field in fields:
        if name := _assigned_name(field):
            named.append(Field(name, [c.partition("=")[2] for c in field.cells], field.column))
        else:
            named.append(Field(word_before, field.cells, field.column))
        word_before = _naming_word(field)
    return named


def _assigned_name(field: Field) -> str:
    """The name before the equals sign, if every cell has the same."""
    names = {cell.partition("=")[0] if "=" in cell else "" for cell in field.cells}
    return names.pop() if len(names) == 1 else ""


def _naming_word(field: Field) -> str:
    """The word that fills a column, if it names what the next holds. The first holds keywords."""
    word = field.cells[0]
    constant = field.column and word.isidentifier() and set(field.cells) == {word}
    return word if constant and (names_a_quantity(word) or PORT & set(words(word))) else ""
