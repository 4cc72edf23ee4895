"""Carrying labels through one layer of the decision diagram."""

from typing import Annotated, NamedTuple

import numpy as np

from pcycle_lab.model.kernel import Flags, Floats, Ints, inlined, kernel


class Labels(NamedTuple):
    """Partial cycles, each with its state, its reduced cost and a row with its use of each limit.

    ``bound`` is the least reduced cost that it can end with. ``origin`` is three times the label
    from which it came, plus its choice.
    """

    state: Annotated[Ints, "i4[]"]
    value: Annotated[Floats, "f8[]"]
    used: Annotated[Floats, "f8[,]"]
    bound: Annotated[Floats, "f8[]"]
    origin: Annotated[Ints, "i4[]"]

    def only(self, kept: Ints) -> "Labels":
        """The labels at these places."""
        return Labels(*(field.take(kept, axis=0) for field in self))


class Choices(NamedTuple):
    """A layer, with the toll of each choice and what travelling its span uses of each limit."""

    following: Annotated[Ints, "i4[,]"]
    covered: Annotated[Flags, "b1[]"]
    toll: Annotated[Floats, "f8[]"]
    prize: Annotated[float, "float"]
    use: Annotated[Floats, "f8[]"]


class Outlook(NamedTuple):
    """For each next state, the least that the rest of a cycle adds: to the reduced cost, to that
    cost with a ``fare`` on the use of each of the ``limits``, and in a row for each limit."""

    plain: Annotated[Floats, "f8[]"]
    fared: Annotated[Floats, "f8[]"]
    use: Annotated[Floats, "f8[,]"]
    fare: Annotated[Floats, "f8[]"]
    limits: Annotated[Floats, "f8[]"]


@inlined
def _beats(labels: Labels, one: int, other: int) -> bool:
    is_as_good = labels.value[one] <= labels.value[other]
    for limit in range(labels.used.shape[1]):
        is_as_good &= labels.used[one, limit] <= labels.used[other, limit]
    return bool(is_as_good)


@inlined
def _joins_front(labels: Labels, new: int, newest: Ints, earlier: Ints) -> bool:
    """Whether no label in its state beats ``new``. Those that it beats lose their bound.

    The unbeaten labels of a state form a chain, from ``newest[state]`` along ``earlier``.
    """
    earlier[new] = newest[labels.state[new]]
    later, rival = new, earlier[new]
    while rival >= 0:
        if _beats(labels, rival, new):
            return False
        if _beats(labels, new, rival):
            labels.bound[rival], earlier[later] = np.inf, earlier[rival]
        else:
            later = rival
        rival = earlier[later]
    newest[labels.state[new]] = new
    return True


@kernel(Labels, Choices, Outlook, "float bool")
def extended(
    old: Labels, layer: Choices, ahead: Outlook, threshold: float, drops_beaten: bool
) -> Labels:
    """The labels after each choice that can still end within the limits and the ``threshold``."""
    most, count = 3 * len(old.state), 0
    new = Labels(
        np.empty(most, np.int32),
        np.empty(most),
        np.empty((most, len(ahead.limits))),
        np.empty(most),
        np.empty(most, np.int32),
    )
    newest = np.full(len(ahead.plain) if drops_beaten else 0, -1, np.int32)
    earlier = np.empty(most, np.int32)
    for label in range(len(old.state)):
        for choice in range(3):
            state = layer.following[old.state[label], choice]
            if state < 0:
                continue
            value = old.value[label] + layer.toll[choice]
            value -= layer.prize * layer.covered[old.state[label]]
            fared, fits = value + ahead.fared[state], True
            for limit in range(len(ahead.limits)):
                used = old.used[label, limit] + layer.use[limit] * (choice > 0)
                fits &= used + ahead.use[limit, state] <= ahead.limits[limit]
                fared -= ahead.fare[limit] * (ahead.limits[limit] - used)
                new.used[count, limit] = used
            new.state[count], new.value[count], new.origin[count] = state, value, 3 * label + choice
            new.bound[count] = max(fared, value + ahead.plain[state])
            if fits and new.bound[count] <= threshold:
                count += not drops_beaten or _joins_front(new, count, newest, earlier)
    kept = np.flatnonzero(new.bound[:count] < np.inf)
    return Labels(
        new.state[kept], new.value[kept], new.used[kept], new.bound[kept], new.origin[kept]
    )
