"""The loop in plain Python. Tests hold the kernels of ``loop`` to it, request for request.

It keeps nothing but a list of the lightpaths, and works out what is free anew each time.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pcycle_lab.simulation.catalogue import WORD, RouteCatalogue
from pcycle_lab.simulation.policies import LOWEST_FIT, RANDOM_FIT
from pcycle_lab.simulation.requests import Requests


class PlainLightpath(NamedTuple):
    """The columns of a lightpath in ``occupancy``."""

    option: int
    first: int
    width: int
    backup: int
    backup_first: int
    backup_width: int
    size: int


class PlainLoop:
    """A network that starts empty, and admits requests by one of the built-in rules."""

    def __init__(self, catalogue: RouteCatalogue, rule: int) -> None:
        self.catalogue, self.rule, self.now = catalogue, rule, 0.0
        self.leaving: list[tuple[float, PlainLightpath]] = []

    @property
    def lightpaths(self) -> list[PlainLightpath]:
        """Those that are in the network now, sorted."""
        return sorted(lightpath for _, lightpath in self.leaving)

    def play(self, requests: Requests, number: int) -> PlainLightpath | None:
        """Let one request arrive, and return what it becomes, or None if it is blocked."""
        self.now += requests.gap[number]
        self.leaving = [entry for entry in self.leaving if entry[0] > self.now]
        offers = list(self.offers(requests.pair[number], requests.size[number]))
        if not offers:
            return None
        chosen, starts = offers[0]
        if self.rule == LOWEST_FIT:
            chosen = min((offer for offer, _ in offers), key=lambda offer: offer.first)
        elif self.rule == RANDOM_FIT:
            chosen = chosen._replace(first=starts[int(requests.luck[number] * len(starts))])
        self.leaving.append((self.now + requests.holding[number], chosen))
        return chosen

    def offers(self, pair: int, size: int) -> Iterator[tuple[PlainLightpath, list[int]]]:
        """Each option that fits, at its lowest block, with the first units of all its blocks."""
        cat = self.catalogue
        for option in range(cat.first_option[pair], cat.first_option[pair + 1]):
            arcs, width = cat.arcs_of(option), cat.widths[cat.modulation[option], size]
            starts = self._starts(arcs, cat.part[option], width, None)
            if starts and (backup := self._backup(option, size)):
                yield PlainLightpath(option, starts[0], width, *backup, size), starts

    def held_units(self) -> tuple[int, int]:
        """The units that routes hold, and those that only backups do."""
        cat = self.catalogue
        working = sum(path.width * len(cat.arcs_of(path.option)) for path in self.lightpaths)
        held = sum(len(self._busy(link, None)) for link in range(len(cat.room)))
        return working, held - working

    def _backup(self, option: int, size: int) -> tuple[int, int, int] | None:
        cat = self.catalogue
        backups = range(*cat.first_backup[cat.route[option] : cat.route[option] + 2])
        for backup in backups:
            width = cat.widths[cat.backup_modulation[backup], size]
            risks = self._risks(option) if cat.shared else None
            if starts := self._starts(self._spare_arcs(backup), 0, width, risks):
                return backup, starts[0], width
        return None if backups else (-1, 0, 0)

    def _starts(self, arcs: list[int], part: int, width: int, risks: set[int] | None) -> list[int]:
        """Where a block fits on all these arcs. With conversion that is 0, or nowhere."""
        cat = self.catalogue
        busy = {link: self._busy(link, risks) for link in self._links(arcs)}
        if cat.conversion:
            return [0] if all(len(units) < cat.room[link] for link, units in busy.items()) else []
        mask = cat.part_masks[part].tolist()
        in_part = {unit for unit in range(cat.units) if mask[unit // WORD] >> unit % WORD & 1}
        free = in_part.difference(*busy.values())
        return [first for first in sorted(free) if free.issuperset(range(first, first + width))]

    def _busy(self, link: int, risks: set[int] | None) -> set[int]:
        """The units of a link that are held, or those that a backup with these ``risks`` must shun.

        With conversion the units are alike, so only their number means anything.
        """
        cat = self.catalogue
        blocks, started = [], Counter[int]()
        for path in self.lightpaths:
            if link in self._links(cat.arcs_of(path.option)):
                blocks.append(range(path.first, path.first + path.width))
            if path.backup >= 0 and link in self._links(self._spare_arcs(path.backup)):
                cuts = (
                    self._risks(path.option) if risks is None else self._risks(path.option) & risks
                )
                if cat.shared and cat.conversion:
                    started.update(cuts)
                elif cuts:
                    blocks.append(range(path.backup_first, path.backup_first + path.backup_width))
        if cat.conversion:
            return set(range(len(blocks) + max(started.values(), default=0)))
        return set().union(*blocks)

    def _links(self, arcs: list[int]) -> list[int]:
        return [arc >> self.catalogue.link_shift for arc in arcs]

    def _risks(self, option: int) -> set[int]:
        """The spans whose cut starts the backup of this option."""
        cat = self.catalogue
        return {arc // 2 for arc in cat.arcs_of(option) if not cat.on_bridge[arc]}

    def _spare_arcs(self, backup: int) -> list[int]:
        """With conversion, a backup crosses a bridge on its route's own unit."""
        cat = self.catalogue
        return [a for a in cat.arcs_of_backup(backup) if not (cat.conversion and cat.on_bridge[a])]
