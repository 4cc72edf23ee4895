"""What a user's policy is shown of a request, and the check of what it answers."""

from collections.abc import Callable
from functools import cache
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcycle_lab.errors import SolverError
from pcycle_lab.model.own_function import name_of
from pcycle_lab.simulation.loop import NONE
from pcycle_lab.simulation.occupancy import OFFERS, OPTION, WIDTH, Occupancy
from pcycle_lab.simulation.preparation import Prepared


class LightpathRequest(NamedTuple):
    """A request as a policy sees it. A wavelength has no ``gbps``."""

    source: str
    target: str
    gbps: int | None


class Option:
    """A route that fits, with its protection.

    Attributes:
        route: The names of its nodes.
        width: The units that the request takes on it.
        starts: The first units of its free blocks, ascending. With conversion this is ``[None]``.
    """

    __slots__ = ("_asker", "_place", "route", "starts", "width")

    def __init__(
        self, route: tuple[str, ...], width: int, starts: list[Any], asker: "Asker", place: int
    ) -> None:
        self.route, self.width, self.starts = route, width, starts
        self._asker, self._place = asker, place

    @property
    def free(self) -> NDArray[Any]:
        """What is free on the route: flags by arc and unit, or with conversion counts by arc."""
        return self._asker.free_on(self._place)

    def __repr__(self) -> str:
        return f"Option(route={self.route}, width={self.width}, starts={self.starts})"


class Asker:
    """Puts each request that has offers to the user's ``policy``."""

    def __init__(
        self, policy: Callable[..., Any], prepared: Prepared, rng: np.random.Generator
    ) -> None:
        self._policy, self._catalogue, self._rng = policy, prepared.catalogue, rng
        topology, pattern, band = prepared.topology, prepared.setup.pattern, prepared.setup.band
        names = topology.network.nodes
        ends = zip(pattern.sources, pattern.targets, strict=True)
        self._ends = [(names[source], names[target]) for source, target in ends]
        self._gbps = band.gbps if band.elastic else [None]
        self._route = cache(lambda option: topology.route_of(self._catalogue.arcs_of(option)))

    def ask(self, net: Occupancy, pair: int, size: int) -> tuple[int, int]:
        """The offer that the policy takes and the first unit of its block, or ``NONE``."""
        self._net, count = net, net.counts[OFFERS]
        ends = net.starts_end[:count].tolist()
        listed = net.starts[: ends[-1]].tolist()
        starts = [listed[begin:end] or [None] for begin, end in zip([0, *ends], ends, strict=False)]
        options = [
            Option(self._route(offer[OPTION]), offer[WIDTH], blocks.copy(), self, offer[OPTION])
            for offer, blocks in zip(net.offers[:count].tolist(), starts, strict=True)
        ]
        # The policy gets copies of the lists, so that it may sort them or add to them.
        answer = self._policy(
            LightpathRequest(*self._ends[pair], self._gbps[size]), options.copy(), self._rng
        )
        if answer is None:
            return NONE, 0
        if not (isinstance(answer, tuple | list) and len(answer) == 2):
            raise self._fault(f"must return (option, first) or None, not {answer!r:.80}")
        option, first = answer
        if not isinstance(option, Option) or option not in options:
            raise self._fault(f"chose {option!r:.80}, which is none of this request's options")
        offer = options.index(option)
        is_unit = first is None or type(first) is int or _is_whole(first)
        if not is_unit or first not in starts[offer]:
            raise self._fault(
                f"chose first={first!r:.40} on {'→'.join(self._route(option._place))}, which was "
                "not offered. It must be one of that option's starts"
            )
        return offer, int(first or 0)

    def free_on(self, option: int) -> NDArray[Any]:
        """See ``Option.free``."""
        catalogue, net = self._catalogue, self._net
        links = np.array(catalogue.arcs_of(option)) >> catalogue.link_shift
        if catalogue.conversion:
            free = catalogue.room[links] - net.taken_count[links] - net.pooled_count[links]
        else:
            words = catalogue.part_masks[catalogue.part[option]] & ~net.taken[links]
            octets = (words & ~net.pooled[links]).astype("<u8").view(np.uint8)
            free = np.unpackbits(octets, axis=1, count=catalogue.units, bitorder="little").view(
                bool
            )
        free.flags.writeable = False
        return np.asarray(free)

    def _fault(self, what: str) -> SolverError:
        return SolverError(f"The policy {name_of(self._policy)} {what}.")


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)
