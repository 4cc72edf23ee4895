"""Span restoration: the working units of each arc are a demand, which its span's cut hits."""

from dataclasses import replace

import numpy as np

from pcycle_lab.model.design import Design, Detour
from pcycle_lab.schemes.paths.problem import Backups
from pcycle_lab.schemes.paths.question import BackupQuestion, backup_problem, plain
from pcycle_lab.schemes.question import Instance


class SpanQuestion(BackupQuestion):
    """Which detours carry the units of each cut span, at the least cost in spare units?"""

    def __init__(self, instance: Instance) -> None:
        """A demand for each loaded arc that is no bridge."""
        topology, working = instance.topology, instance.load.units[0]
        arcs = np.flatnonzero((working > 0) & ~topology.on_bridge).astype(np.int32)
        if instance.model.bidirectional:
            arcs = arcs[arcs % 2 == 0]
        spans = (arcs // 2)[:, None]
        problem = backup_problem(
            instance,
            routes=tuple(topology.network.arcs[arc] for arc in arcs.tolist()),
            units=working[arcs],
            hits=tuple(spans),
            failure_count=topology.span_count,
            banned=spans == np.arange(topology.span_count),
        )
        super().__init__(instance, problem)

    def design_of(self, plan: Backups) -> Design:
        """The detours of every arc, and the pool of spare units that they need."""
        detours = (
            Detour(way, plain(units))
            for paths in plan
            for path, units in sorted(paths.items())
            for way in self.directions(self.posed.topology.route_of(path))
            if units
        )
        arcs, units = self.instance.topology.network.arcs, self.instance.load.units[0].tolist()
        bare = self.bare_design(dict(zip(arcs, units, strict=True)))
        return replace(bare, spare=self.pooled_spare(plan), restoration=tuple(detours))
