"""How a matrix writes that two nodes have no link."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from pcycle_lab.formats.faults import Fault

_BEYOND_ANY_SPAN = 99_999


def is_nines(value: float) -> bool:
    return bool(re.fullmatch(r"9{3,}(\.9+)?", f"{value:.15g}"))


def is_gap(value: float | None) -> bool:
    return value is None or value in (0, -1, math.inf)


def stand_in(values: Iterable[float | None], where: str, km_per_unit: float = 1) -> float | None:
    """The large number that stands for infinity among the values off the diagonal, if any.

    999 may also be a true length. It is not if the matrix has no other way to say "no link".
    """
    uses = Counter(values)
    lengths = {value: count for value, count in uses.items() if value and not is_gap(value)}
    if len(lengths) < 2:
        return None
    has_gaps, largest = len(lengths) < len(uses), max(lengths)
    others = lengths.keys() - {largest}
    if largest * km_per_unit >= _BEYOND_ANY_SPAN and largest > 5 * max(others):
        return largest
    if others == {1} and largest >= 99:
        return largest
    nines = max(filter(is_nines, lengths), key=lengths.__getitem__, default=None)
    if nines and not has_gaps:
        return nines
    if nines and lengths[nines] > 4:
        raise Fault(
            where,
            f"{nines:g} may be a length or mean no link, which is also written another way. "
            "Write no link one way throughout.",
        )
    common = lengths[largest] > 2 and lengths[largest] >= 0.3 * uses.total()
    rounded = largest in (99, 32767, 65535) or largest % 100 == 0
    return largest if not has_gaps and common and rounded and largest >= 2 * max(others) else None
