"""The words of a column's name, and those of them that splitting a line already needs."""

import re
from functools import lru_cache

from pcycle_lab.decoding.text import without_accents


def word_set(text: str) -> frozenset[str]:
    """A vocabulary, written as words parted by spaces."""
    return frozenset(text.split())


KM_PER_UNIT = {
    **dict.fromkeys(word_set("km kms kilometer kilometers kilometre kilometres"), 1.0),
    **dict.fromkeys(word_set("m meter meters metre metres"), 0.001),
    **dict.fromkeys(word_set("mi mile miles"), 1.609344),
    **dict.fromkeys(word_set("ft feet"), 0.0003048),
    "nmi": 1.852,
}
LENGTH = word_set(
    "length lengths len distance distances dist lange laenge entfernung distanz longueur distancia "
    "distanza lunghezza comprimento mileage"
)
TOTAL = word_set("total totals sum subtotal grandtotal summe gesamt")


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """``"lengthInKm"`` and ``"Length in (km)"`` alike as ``("length", "in", "km")``."""
    # Matches "nodeId"
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents(name[:200])).casefold()
    # Matches "lengthkm"
    spaced = re.sub(r"\b(length|distance|dist|len)(km|m|mi|miles)\b", r"\1 \2", spaced)
    # Matches "nodea"
    spaced = re.sub(r"\b(node|site|city|from|to|source|target)(a|b|z|node|id)\b", r"\1 \2", spaced)
    # Matches "linkid"
    spaced = re.sub(r"\b(link|edge|demand|request|port)(id|no|a|b)\b", r"\1 \2", spaced)
    # Matches "reqno"
    spaced = re.sub(r"\b(req|dem|conn|connection|flow|service|span|arc)(id|no)\b", r"\1 \2", spaced)
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced))  # Matches "node12"


def key(name: str) -> str:
    """A name without case, accents, spaces or punctuation, for comparing."""
    return "".join(words(name))


def mentions_length(name: str) -> bool:
    """Whether any word of ``name`` means length, whatever the others say."""
    return not LENGTH.isdisjoint(words(name))
