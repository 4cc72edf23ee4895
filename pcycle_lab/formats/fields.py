"""Choosing the ends, the length and the volume among a table's columns or a graph's attributes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from pcycle_lab.decoding.faults import Fault, shown
from pcycle_lab.decoding.numerals import is_missing, is_number, is_whole, rough_value
from pcycle_lab.decoding.table import counts_up
from pcycle_lab.decoding.words import key
from pcycle_lab.errors import some
from pcycle_lab.formats.draft import Draft
from pcycle_lab.formats.vocabulary import (
    Sureness,
    end_of,
    is_just_length,
    is_label,
    length_name,
    volume_sureness,
)

LENGTH_KEY = "network.length_column (--length-column)"
VOLUME_KEY = "traffic.volume_column (--volume-column)"
ENDS_KEY = "network.end_columns or traffic.end_columns (--end-columns)"

# Matches "2.5 Gbps"
_RATE = re.compile(r"(\d[\d., ]*+)(g|erl|units|[a-z]{0,4}bps|[a-z]{0,5}/s)", re.IGNORECASE)
_RECORDS = ("demand", "demands", "flow", "traffic")
_SAME_RATIO = 1.05  # Lengths in two units agree this well, even when both are rounded.


@dataclass(frozen=True)
class Field:
    """A column of a list, or an attribute of a graph's edges, with a cell for each record.

    ``name`` is empty for a column without a header, and ``column`` is None for an attribute.
    """

    name: str
    cells: Sequence[str]
    column: int | None = None

    @property
    def title(self) -> str:
        """The name or, for want of one, the column's number."""
        return self.name or f"column {(self.column or 0) + 1}"

    def __str__(self) -> str:
        return shown(self.name) if self.name else self.title

    @cached_property
    def has_numbers(self) -> bool:
        """Whether any cell is a number."""
        return any(is_number(split_rate(cell)[0]) for cell in self.cells)

    @property
    def is_quantity(self) -> bool:
        """Whether the field holds numbers, and is not named as an id or a port."""
        return self.has_numbers and not (self.name and is_label(self.name))

    @property
    def is_counter(self) -> bool:
        """Whether the cells only number the records. A first column may start anywhere."""
        if len(self.cells) < 3 or counts_up(self.cells):
            return len(self.cells) > 2
        if self.column != 0 or len(self.cells) < 5 or not all(map(is_whole, self.cells)):
            return False
        return all(int(below) == int(above) + 1 for above, below in pairwise(self.cells))


def split_rate(cell: str) -> tuple[str, str]:
    """A volume such as ``100 Gbps`` as its number and its unit, which may be empty."""
    match = _RATE.fullmatch(cell)
    return (match[1].strip(), match[2].lower()) if match else (cell, "")


def find_name(names: Sequence[str], wanted: str) -> int | None:
    """The place of the only name that is ``wanted``, exactly or but for case and punctuation."""
    exact = [place for place, name in enumerate(names) if name == wanted]
    alike = [place for place, name in enumerate(names) if key(name) and key(name) == key(wanted)]
    found = exact or alike
    return found[0] if len(found) == 1 else None


def named_field(fields: Sequence[Field], wanted: str, setting: str, where: str) -> Field:
    """The field that the user names in ``setting``, by its name or else by its column's number."""
    place = find_name([field.name for field in fields], wanted)
    if place is not None:
        return fields[place]
    for field in fields:
        if field.column is not None and wanted == str(field.column + 1):
            return field
    choices = some(map(str, fields), 6) or "none beside the ends"
    raise Fault(where, f"{setting} is {shown(wanted)}, which is not exactly one of: {choices}.")


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The places of the names that mean source and target.

    A single letter may mean something else, and ``start`` and ``end`` may be times, so any other
    name comes first.
    """
    found: dict[str | None, list[tuple[bool, int]]] = {}
    for place, name in enumerate(names):
        weak = len(name) == 1 or key(name) in ("start", "end")
        found.setdefault(end_of(name), []).append((weak, place))
    if "source" in found and "target" in found:
        return min(found["source"])[1], min(found["target"])[1]
    return None


def length_unit(field: Field) -> float | None:
    """The km in the unit that the field's own name states."""
    meaning = length_name(field.name)
    if meaning:
        return meaning.km_per_unit
    # A field that the user chose may have any name, such as size_m.
    last_word = re.split(r"[\W_]+", field.name.strip(" )]"))[-1]  # Matches "length_km"
    meaning = length_name(f"length {last_word}")
    return meaning.km_per_unit if meaning else None


def choose_length(fields: Sequence[Field], wanted: str | None, where: str) -> Field | None:
    """The field that the user names, else the one most surely named as a length, if any.

    Several that are as sure must agree, unless exactly one is plainly named length.
    """
    if wanted is not None:
        return named_field(fields, wanted, LENGTH_KEY, where)
    meanings = [(length_name(field.name), field) for field in fields]
    rivals = _surest([(meaning.sureness, field) for meaning, field in meanings if meaning])
    if not rivals:
        return None
    chosen = _agreed_length(rivals) or _plainly_named_length(rivals)
    if chosen is None:
        raise Fault(
            where,
            f"{_listed(rivals)} give different lengths. Name the one that is meant in "
            f"{LENGTH_KEY}.",
        )
    return chosen


def note_unused(draft: Draft, fields: Sequence[Field]) -> None:
    """Say which numbers were left, where none were taken for the lengths."""
    draft.unused = [field.title for field in fields]
    if fields:
        draft.notes.append(
            f"Not used as lengths: {some(map(str, fields), 6)}. If one holds them, name it in "
            f"{LENGTH_KEY}."
        )


def volume_candidates(fields: Sequence[Field]) -> list[tuple[Sureness, Field]]:
    """The fields that are named as traffic, without those that only number or name the rows."""
    measures = [field for field in fields if field.is_quantity and not field.is_counter]
    named = [(volume_sureness(f.name), f) for f in fields if not _is_id(f, measures)]
    found = [(sureness, field) for sureness, field in named if sureness is not None]
    if len(found) > 1 and _may_be_id(found[0][1]):  # Then its name is no surer than the others.
        found[0] = min(sureness for sureness, _ in found[1:]), found[0][1]
    return found


def choose_volume(fields: Sequence[Field], wanted: str | None, where: str) -> Field | None:
    """The field that the user names, else the one most surely named as traffic, if any."""
    if wanted is not None:
        return named_field(fields, wanted, VOLUME_KEY, where)
    rivals = _surest(volume_candidates(fields))
    if not all(_repeats(other, rivals[0]) for other in rivals[1:]):
        raise Fault(
            where,
            f"{_listed(rivals)} give different volumes. Name the one that is meant in "
            f"{VOLUME_KEY}.",
        )
    return rivals[0] if rivals else None


def _may_be_id(field: Field) -> bool:
    """Whether a field is a first column such as ``Demand``, of whole numbers that all differ."""
    distinct = len(set(field.cells)) == len(field.cells) > 2 and all(map(is_whole, field.cells))
    return field.column == 0 and distinct and key(field.name) in _RECORDS


def _is_leading_id(field: Field, measures: list[Field]) -> bool:
    """A first column ``Demand`` that holds 1, 2, 3, … or D1, D2, D3, … is no volume."""
    if _may_be_id(field):
        steps = {int(below) - int(above) for above, below in pairwise(field.cells)}
        if min(steps) > 0 and len(measures) > 1:
            return True
    named_rows = not field.has_numbers and len(set(field.cells)) == len(field.cells) > 1
    return field.column == 0 and (field.is_counter or named_rows)


def _is_id(field: Field, measures: list[Field]) -> bool:
    """Whether a field only numbers or describes the rows, and leaves the measuring to others."""
    if _is_leading_id(field, measures):
        return True
    if not field.has_numbers:
        return bool(measures) and not all(map(is_missing, field.cells))
    return field.is_counter and any(volume_sureness(other.name) is not None for other in measures)


def _surest(candidates: list[tuple[Sureness, Field]]) -> list[Field]:
    """The fields of the best sureness. An empty one is no rival to one that is filled."""
    filled = [pair for pair in candidates if not all(map(is_missing, pair[1].cells))]
    best = min((sureness for sureness, _ in filled or candidates), default=None)
    return [field for sureness, field in filled or candidates if sureness == best]


def _agreed_length(rivals: list[Field]) -> Field | None:
    """The field with the best unit, if the others repeat it, perhaps in another unit."""
    best = min(rivals, key=lambda field: (length_unit(field) != 1, length_unit(field) is None))
    for other in rivals:
        other_unit = length_unit(best) is not None and length_unit(other) != length_unit(best)
        if not (_repeats(other, best) or (other_unit and _is_proportional(other, best))):
            return None
    return best


def _plainly_named_length(rivals: list[Field]) -> Field | None:
    """The only field called length. Without a unit, it is no surer than one that has a unit."""
    plain = [field for field in rivals if is_just_length(field.name)]
    with_unit = [field for field in plain if length_unit(field)]
    if any(map(length_unit, rivals)):
        plain = with_unit
    return plain[0] if len(plain) == 1 else None


def _repeats(other: Field, field: Field) -> bool:
    return all(
        cell in ("", own) or (is_number(cell) and rough_value(cell) == rough_value(own))
        for cell, own in zip(other.cells, field.cells, strict=True)
    )


def _is_proportional(other: Field, field: Field) -> bool:
    pairs = zip(map(rough_value, other.cells), map(rough_value, field.cells), strict=True)
    ratios = [one / own for one, own in pairs if one and own]
    return bool(ratios) and max(ratios) <= _SAME_RATIO * min(ratios)


def _listed(fields: list[Field]) -> str:
    return f"{some(map(str, fields[:-1]), 3)} and {fields[-1]}"
