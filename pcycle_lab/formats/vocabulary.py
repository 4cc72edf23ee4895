"""What the name of a column or an attribute means."""

import re
from dataclasses import dataclass
from enum import IntEnum

from pcycle_lab.decoding.words import KM_PER_UNIT, LENGTH, word_set, words
from pcycle_lab.formats.contents import Role

LATITUDE = word_set("latitude lat")
LONGITUDE = word_set("longitude lon long lng")
PORT = word_set("port ports interface intf iface")

# An arc runs from its tail to its head.
_SOURCE = word_set(
    "source src from origin orig start ingress tail sender von quelle de origen origine origem "
    "desde da a 1 u i s o"
)
_TARGET = word_set(
    "target tgt dst dest destination to end egress sink head receiver nach ziel vers destino "
    "hasta b z 2 v j t d"
)
_TUNNEL_ENDS = {"headend": "source", "tailend": "target"}  # A tunnel runs the other way.
_NODE = word_set(
    "node nodes site city vertex station name id endpoint point knoten n router switch device pop "
    "roadm"
)

LENGTH_FILLER = word_set("link span edge fiber fibre cable route physical total in of east west")
OTHER_THAN_LENGTH = word_set(
    "per max min maximum minimum limit cost loss delay k thousand thousands amplifier amplifiers "
    "amp edfa spacing reach regenerator regen"
)

_VOLUME = word_set(
    "demand demands traffic volume volumes units working lightpaths erlang erlangs requests "
    "verkehr bedarf trafic trafico demanda demande"
)
_MAYBE_VOLUME = word_set(
    "value weight bandwidth bw rate bitrate datarate load gbps mbps tbps gb gbit mb mbit amount "
    "count flow channels wavelengths size quantity"
)
_NEVER_VOLUME = word_set(
    "time arrival departure holding duration date year priority delay latency cost price hops"
)
_LABEL = word_set("id ids uid index idx seq sequence serial name label type class unnamed") | PORT
_NUMBER = word_set("no nr num number")

_TRAFFIC_TITLE = word_set("traffic demand demands erlang erlangs gbps tm requests")
_NETWORK_TITLE = LENGTH | word_set("adjacency km miles links spans edges")


class Sureness(IntEnum):
    """How surely a name means what is looked for. The lowest is the surest."""

    PLAIN = 0  # length_km, link distance, demand
    QUALIFIED = 1  # geo_distance_km, bandwidth
    LAST_RESORT = 2  # weight


@dataclass(frozen=True)
class LengthName:
    """What a name that means length says: how surely, and in what unit, if in any."""

    sureness: Sureness
    km_per_unit: float | None


def end_of(name: str) -> str | None:
    """``"source"`` or ``"target"``, if a column of this name holds one end of a pair."""
    rest = [word for word in words(name) if word not in _NODE]
    if tunnel_end := _TUNNEL_ENDS.get("".join(rest)):
        return tunnel_end
    if len(rest) == 2 and "end" in rest:  # A-end, Z-end
        rest.remove("end")
    if len(rest) != 1 or not any(map(str.isalpha, name)):
        return None
    if rest[0] in _SOURCE:
        return "source"
    return "target" if rest[0] in _TARGET else None


def length_name(name: str) -> LengthName | None:
    """What ``name`` says of the lengths in its column, or None if it names something else."""
    parts = set(words(name)) - LENGTH_FILLER
    units = {KM_PER_UNIT[word] for word in parts & KM_PER_UNIT.keys()}
    if len(units) > 1 or parts & OTHER_THAN_LENGTH or any(word.isdigit() for word in parts):
        return None
    unit = KM_PER_UNIT["mile"] if "mileage" in parts else min(units, default=None)
    sureness = _sureness_with_unit(parts) if unit else _sureness_without_unit(parts)
    return None if sureness is None else LengthName(sureness, unit)


def _sureness_with_unit(parts: set[str]) -> Sureness | None:
    others = parts - KM_PER_UNIT.keys() - LENGTH - {"d", "l"}
    if not others:
        return None if parts == {"m"} else Sureness.PLAIN
    if others in ({"weight"}, {"weights"}) or (parts & LENGTH and "nautical" not in others):
        return Sureness.QUALIFIED
    return None


def _sureness_without_unit(parts: set[str]) -> Sureness | None:
    if parts and parts <= LENGTH:
        return Sureness.PLAIN
    return Sureness.LAST_RESORT if parts - LENGTH in ({"weight"}, {"weights"}) else None


def is_just_length(name: str) -> bool:
    """Whether ``name`` is the word length, with at most a unit."""
    return set(words(name)) - KM_PER_UNIT.keys() - {"in"} in ({"length"}, {"lengths"})


def volume_sureness(name: str) -> Sureness | None:
    """How surely ``name`` means traffic, or None if it does not."""
    parts = set(words(name))
    if is_label(name) or parts & LENGTH or is_never_volume(name):
        return None
    if parts & _VOLUME:
        return Sureness.PLAIN
    return Sureness.QUALIFIED if parts & _MAYBE_VOLUME else None


def is_never_volume(name: str) -> bool:
    """Whether ``name`` is a time, a cost or the like. An arrival rate is a load."""
    parts = set(words(name))
    return bool(parts & _NEVER_VOLUME) and "rate" not in parts


def names_a_quantity(name: str) -> bool:
    """Whether ``name`` is that of a known column of numbers, so that its row is a header."""
    quantities = OTHER_THAN_LENGTH | _VOLUME | _MAYBE_VOLUME | {"capacity", "cap", "metric"}
    return length_name(name) is not None or not quantities.isdisjoint(words(name))


def is_label(name: str) -> bool:
    """Whether a column tells rows apart, as ``id`` and ``Demand #`` do, and measures nothing.

    ``No. of lightpaths`` is a quantity: a word for number makes a label only at the end.
    """
    parts = words(name)
    if not parts or not _LABEL.isdisjoint(parts):
        return True
    return parts[-1] in _NUMBER or re.search(r"[#№]\s*$", name) is not None  # Matches "Link #"


def subject_of(text: str) -> Role | None:
    """What a title or a file's name says that a table holds, if it speaks of only one thing."""
    parts = set(words(text))
    traffic, network = bool(parts & _TRAFFIC_TITLE), bool(parts & _NETWORK_TITLE)
    if traffic == network:
        return None
    return Role.TRAFFIC if traffic else Role.NETWORK
