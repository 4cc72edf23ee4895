"""All that changes while requests are played, as arrays for the loop."""

from typing import Annotated, NamedTuple

import numpy as np

from pcycle_lab.model.kernel import Floats, Ints
from pcycle_lab.simulation.catalogue import RouteCatalogue

OPTION, FIRST, WIDTH, BACKUP, BACKUP_FIRST, BACKUP_WIDTH, SIZE = range(7)
"""The columns of a lightpath. ``BACKUP`` is -1 if it has none."""

ALIVE, WORKING, SPARE, BLOCKED, OFFERED_SIZES, BLOCKED_SIZES, OFFERS = range(7)
"""The ``counts``: the lightpaths and their units now, sums over all requests, and the offers."""

NOW, WORKING_TIME, SPARE_TIME = range(3)
"""The ``times``: the clock, and the integrals of ``WORKING`` and ``SPARE`` up to it."""


class Occupancy(NamedTuple):
    """Units are bit masks by link, or with conversion plain counts.

    Attributes:
        taken, taken_count: What routes and dedicated backups hold.
        pooled, pooled_count: What shared backups hold.
        started, started_count: By link and span, the part of that which the span's cut would use.
        sharers: By link and unit, how many backups hold it.
        leave_at, row_of: A binary heap of departures, each with its row of ``lightpaths``. Past the
            heap's end, ``row_of`` lists the free rows.
        offers: The lightpaths that the present request could become.
        starts, starts_end: For a user's policy, the first units of each offer's free blocks.
        words: Room for one mask, and a last word that stays 0.
    """

    taken: Annotated[Ints, "u8[,]"]
    pooled: Annotated[Ints, "u8[,]"]
    started: Annotated[Ints, "u8[,,]"]
    sharers: Annotated[Ints, "i4[,]"]
    taken_count: Annotated[Ints, "i4[]"]
    pooled_count: Annotated[Ints, "i4[]"]
    started_count: Annotated[Ints, "i4[,]"]
    leave_at: Annotated[Floats, "f8[]"]
    row_of: Annotated[Ints, "i4[]"]
    lightpaths: Annotated[Ints, "i4[,]"]
    offers: Annotated[Ints, "i4[,]"]
    starts: Annotated[Ints, "i4[]"]
    starts_end: Annotated[Ints, "i4[]"]
    words: Annotated[Ints, "u8[]"]
    counts: Annotated[Ints, "i8[]"]
    times: Annotated[Floats, "f8[]"]

    @property
    def holds_nothing(self) -> bool:
        """Whether every unit of every link is free."""
        masks = self.taken, self.pooled, self.started, self.sharers
        counts = self.taken_count, self.pooled_count, self.started_count
        totals = self.counts[[ALIVE, WORKING, SPARE]]
        return not any(array.any() for array in (*masks, *counts, totals))

    def with_rows_for(self, more: int) -> "Occupancy":
        """The same, with room for ``more`` lightpaths."""
        rows, needed = len(self.row_of), self.counts[ALIVE] + more
        if needed <= rows:
            return self
        added = 2 * needed - rows
        return self._replace(
            leave_at=np.pad(self.leave_at, (0, added)),
            row_of=np.append(self.row_of, np.arange(rows, rows + added, dtype=np.int32)),
            lightpaths=np.pad(self.lightpaths, ((0, added), (0, 0))),
        )


def empty_network(catalogue: RouteCatalogue) -> Occupancy:
    """An array that the run has no use for has a dimension of 0."""
    links, words = len(catalogue.room), catalogue.part_masks.shape[1]
    spans = len(catalogue.on_bridge) // 2 if catalogue.shared else 0
    masked, counted = (0, links) if catalogue.conversion else (links, 0)
    offers = int(np.diff(catalogue.first_option).max()) + 1
    return Occupancy(
        taken=np.zeros((masked, words), np.uint64),
        pooled=np.zeros((masked, words), np.uint64),
        started=np.zeros((masked, spans, words), np.uint64),
        sharers=np.zeros((masked, catalogue.units if spans else 0), np.int32),
        taken_count=np.zeros(counted, np.int32),
        pooled_count=np.zeros(counted, np.int32),
        started_count=np.zeros((counted, spans), np.int32),
        leave_at=np.zeros(0),
        row_of=np.zeros(0, np.int32),
        lightpaths=np.zeros((0, SIZE + 1), np.int32),
        offers=np.zeros((offers, SIZE + 1), np.int32),
        starts=np.zeros(offers * catalogue.units, np.int32),
        starts_end=np.zeros(offers, np.int32),
        words=np.zeros(words + 1, np.uint64),
        counts=np.zeros(OFFERS + 1, np.int64),
        times=np.zeros(SPARE_TIME + 1),
    )
