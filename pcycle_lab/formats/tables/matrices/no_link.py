"""How a matrix writes that two nodes have no link."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from pcycle_lab.decoding.faults import Fault

_BEYOND_ANY_SPAN = 99_999


def is_nines(value: float) -> bool:
    """Whether a value is 999, 9999.9 or the like."""
    return bool(re.fullmatch(r"9{3,}(\.9+)?", f"{value:.15g}"))  # Matches "9999"


def is_gap(value: float | None) -> bool:
    """Whether a value means no link in any matrix."""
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
    if _dwarfs(largest, others, km_per_unit):
        return largest
    nines = max(filter(is_nines, lengths), key=lengths.__getitem__, default=None)
    if not has_gaps:
        return nines or _common_round_value(largest, others, uses)
    if nines and lengths[nines] > 4:
        raise Fault(
            where,
            f"{nines:g} may be a length or mean no link, which is also written another way. "
            "Write no link one way throughout.",
        )
    return None


def _dwarfs(largest: float, others: set[float], km_per_unit: float) -> bool:
    beyond_any_span = largest * km_per_unit >= _BEYOND_ANY_SPAN and largest > 5 * max(others)
    return beyond_any_span or (others == {1} and largest >= 99)


def _common_round_value(
    largest: float, others: set[float], uses: Counter[float | None]
) -> float | None:
    """``largest``, if it is round, fills much of the matrix and is twice any other value."""
    common = uses[largest] > 2 and uses[largest] >= 0.3 * uses.total()
    rounded = largest in (99, 32767, 65535) or largest % 100 == 0
    return largest if common and rounded and largest >= 2 * max(others) else None
