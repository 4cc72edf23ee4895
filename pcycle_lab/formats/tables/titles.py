"""What the titles and comments above a table say of it: what it holds, and its unit of length."""

import re
from collections.abc import Collection

from pcycle_lab.decoding.table import Row, Table
from pcycle_lab.decoding.words import KM_PER_UNIT, LENGTH, word_set, words
from pcycle_lab.formats.contents import Role
from pcycle_lab.formats.vocabulary import (
    LENGTH_FILLER,
    OTHER_THAN_LENGTH,
    names_a_quantity,
    subject_of,
)

_UNIT = re.compile(  # Matches "in km"
    r"(?:\bin +|\bunits? *[:=]? *|[(\[])(" + "|".join(KM_PER_UNIT) + r")(?![\w/])|\b(miles)\b",
    re.IGNORECASE,
)
_CONVERTED = re.compile(r"\bconverted\b", re.IGNORECASE)  # Matches "converted"
_OTHER_SUBJECTS = word_set(
    "altitude elevation height depth speed coordinates position positions radius"
)
_FORMERLY = word_set("original originally converted were was")
_NO_SUBJECT = LENGTH_FILLER | word_set("all are is unit units value values the given links")
_VALUES = word_set("unit units value values weight weights")  # which may well be the lengths
_NO_LENGTHS = word_set("capacity capacities bandwidth bandwidths delay delays latency port")


def stated_role(table: Table, first: Row, file_name: str) -> Role | None:
    """What the words above the ``first`` row of data, or else the file's name, say it holds."""
    return subject_of(table.prose_above(first)) or subject_of(file_name)


def stated_other_quantity(prose: str) -> str | None:
    """The word by which a title, such as "Link capacities", says that the values are no lengths.

    A title with a number gives a setting, as "capacity 40" does, and says nothing of the values.
    """
    lines = [set(words(line)) for line in prose[:5000].split("\n")]
    if any(line & (LENGTH | _VALUES | KM_PER_UNIT.keys() - {"m"}) for line in lines):
        return None
    titles = (line for line in lines if not any(map(str.isdigit, line)))
    return min((word for line in titles for word in line & _NO_LENGTHS), default=None)


def stated_length_unit(prose: str, other_columns: Collection[str] = ()) -> float | None:
    """The km in the unit that titles state for the lengths, as in "Distances in miles".

    A unit that is stated for anything else, as in "capacity (M)", does not count.
    """
    others = {word for name in other_columns for word in words(name)} - _NO_SUBJECT - LENGTH
    units = set()
    for line in prose[:5000].split("\n"):
        for match in _UNIT.finditer(line):
            before = words(line[max(0, match.start() - 150) : match.start()])
            if _CONVERTED.search(line, match.end()):
                continue
            if _is_of_lengths(before, match[1], others):
                units.add(KM_PER_UNIT.get((match[1] or match[2]).lower()))
    return units.pop() if len(units) == 1 else None


def _is_of_lengths(before: tuple[str, ...], unit: str | None, others: set[str]) -> bool:
    """Whether the nearest quantity ``before`` a unit is length, or there is none to mistake.

    ``unit`` is None for the word miles without "in" or a bracket, which may be part of a remark.
    """
    if unit is None and before and (before[-1].isdigit() or before[-1] == "from"):
        return False
    if not _FORMERLY.isdisjoint(before[-3:]):
        return False
    for place in reversed(range(len(before))):
        if before[place] in LENGTH:
            return (OTHER_THAN_LENGTH | others).isdisjoint(before[max(0, place - 2) : place])
        if _is_another_quantity(before[place], others):
            return False
    # Little but a span is measured in miles. Metres and feet measure much, and MI is a state.
    if unit and unit.lower().startswith(("mile", "k")):
        return True
    return unit not in ("M", "MI") and _NO_SUBJECT.issuperset(before)


def _is_another_quantity(word: str, others: set[str]) -> bool:
    if word in _VALUES or word in KM_PER_UNIT:
        return False
    return word in others or word in _OTHER_SUBJECTS or names_a_quantity(word)
