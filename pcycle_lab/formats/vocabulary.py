"""What the name of a column or an attribute means."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from pcycle_lab.formats.text import without_accents


def _set(names: str) -> frozenset[str]:
    return frozenset(names.split())


KM_PER_UNIT = {
    **dict.fromkeys(_set("km kms kilometer kilometers kilometre kilometres"), 1.0),
    **dict.fromkeys(_set("m meter meters metre metres"), 0.001),
    **dict.fromkeys(_set("mi mile miles"), 1.609344),
    **dict.fromkeys(_set("ft feet"), 0.0003048),
    "nmi": 1.852,
}
LATITUDE = _set("latitude lat")
LONGITUDE = _set("longitude lon long lng")
TOTAL = _set("total totals sum subtotal grandtotal summe gesamt")

_SOURCE = _set(
    "source src from origin orig start ingress head sender von quelle de origen origine desde da"
)
_TARGET = _set(
    "target tgt dst dest destination to end egress sink tail receiver nach ziel vers destino hasta"
)
_FIRST, _SECOND = _set("a 1 u i s o"), _set("b z 2 v j t d")
_NODE = _set("node nodes site city vertex station name id endpoint point knoten n")
_LENGTH = _set(
    "length lengths len distance distances dist lange laenge entfernung distanz longueur distancia "
    "distanza lunghezza comprimento mileage"
)
_LENGTH_FILLER = _set("link span edge fiber fibre cable route physical total in of east west")
_NOT_A_LENGTH = _set("per max min maximum minimum limit cost loss delay k thousand thousands")
_VOLUME = _set(
    "demand demands traffic volume volumes units working lightpaths erlang erlangs requests "
    "verkehr bedarf trafic trafico demanda demande"
)
_MAYBE_VOLUME = _set(
    "value weight bandwidth bw rate bitrate load gbps mbps tbps gb gbit mb mbit amount count flow "
    "channels wavelengths size quantity"
)
_LABEL = _set("id no nr index name type class")
_UNIT_IN_PROSE = re.compile(
    r"(?:\bin +|\bunits? *[:=]? *|[(\[])(" + "|".join(KM_PER_UNIT) + r")(?![\w/])|\b(miles)\b"
)


@dataclass(frozen=True, order=True)
class LengthName:
    """A name that means length. The lowest ``rank`` is the surest."""

    rank: int
    name: str
    km_per_unit: float | None

    @property
    def is_weight(self) -> bool:
        return self.rank == 4


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """``"lengthInKm"`` and ``"Length in (km)"`` alike as ``("length", "in", "km")``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents(name[:200])).casefold()
    spaced = re.sub(r"\b(length|distance|dist|len)(km|m|mi|miles)\b", r"\1 \2", spaced)
    spaced = re.sub(r"\b(node|site|city|from|to|source|target)(a|b|z|node|id)\b", r"\1 \2", spaced)
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced))


def key(name: str) -> str:
    return "".join(words(name))


def end_of(name: str) -> str | None:
    """``"source"`` or ``"target"``, if a column of this name holds one end of a pair."""
    rest = [word for word in words(name) if word not in _NODE]
    if len(rest) == 2 and "end" in rest:  # A-end, Z-end
        rest.remove("end")
    if len(rest) != 1:
        return None
    if rest[0] in _SOURCE | _FIRST:
        return "source"
    return "target" if rest[0] in _TARGET | _SECOND else None


def length_name(name: str) -> LengthName | None:
    parts = set(words(name)) - _LENGTH_FILLER
    units = {KM_PER_UNIT[word] for word in parts & KM_PER_UNIT.keys()}
    unit = KM_PER_UNIT["mile"] if "mileage" in parts else min(units, default=None)
    others = parts - KM_PER_UNIT.keys() - _LENGTH - ({"d", "l"} if unit else set())
    if len(units) > 1 or parts & _NOT_A_LENGTH or any(word.isdigit() for word in others):
        return None
    if others == {"weight"} or others == {"weights"}:
        return LengthName(2 if unit else 4, name, unit)
    if not others and (parts & _LENGTH or (unit and parts != {"m"})):
        return LengthName(3 if unit is None else 0 if unit == 1 else 1, name, unit)
    if parts & _LENGTH and unit and "nautical" not in others:
        return LengthName(2, name, unit)
    return None


def best_length_name(names: Iterable[str]) -> LengthName | None:
    return min(filter(None, map(length_name, names)), default=None)


def mentions_length(name: str) -> bool:
    return not _LENGTH.isdisjoint(words(name))


def volume_rank(name: str) -> int | None:
    """0 for a name that surely means traffic, 1 for one that may, else None."""
    parts = set(words(name))
    if parts & _LABEL or parts & _LENGTH:
        return None
    return 0 if parts & _VOLUME else 1 if parts & _MAYBE_VOLUME else None


def names_a_quantity(name: str) -> bool:
    return not (_NOT_A_LENGTH | _VOLUME | _MAYBE_VOLUME | {"capacity"}).isdisjoint(words(name))


def is_label(name: str) -> bool:
    return not words(name) or not _LABEL.isdisjoint(words(name))


def unit_in_prose(text: str) -> float | None:
    """The km in the unit that a title or comment names, as in "Distances in miles"."""
    found = {KM_PER_UNIT[a or b] for a, b in _UNIT_IN_PROSE.findall(text[:5000].casefold())}
    return found.pop() if len(found) == 1 else None


def subject_of(text: str) -> str | None:
    """``"traffic"`` or ``"network"``, if a title speaks of only one."""
    parts = set(words(text))
    traffic = bool(parts & {"traffic", "demand", "demands", "erlang", "erlangs", "gbps", "tm"})
    network = bool(parts & (_LENGTH | {"adjacency", "km", "miles", "links", "spans", "edges"}))
    return None if traffic == network else "traffic" if traffic else "network"
