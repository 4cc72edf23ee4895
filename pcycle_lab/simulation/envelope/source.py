"""What a choice of the key ``envelope`` must do, and the one that takes a design's cycles."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from pcycle_lab.errors import ClashError
from pcycle_lab.model.network import Network
from pcycle_lab.model.state import StateCycle
from pcycle_lab.model.topology import Topology
from pcycle_lab.simulation.envelope.cover import PlacedCycle, units_by_arc
from pcycle_lab.simulation.paths import PathLists
from pcycle_lab.simulation.requests import Pattern
from pcycle_lab.simulation.spectrum import LinkBand


class EnvelopeSource(Protocol):
    """A way to come by the p-cycles of a run. Two that are equal give the same cycles."""

    def check(self, network: Network, band: LinkBand) -> None:
        """Refuse at once what could not work."""

    def cycles(
        self, topology: Topology, band: LinkBand, pattern: Pattern, routes: PathLists
    ) -> Sequence[PlacedCycle]:
        """The cycles for this traffic on these routes."""


@dataclass(frozen=True)
class GivenEnvelope:
    """The cycles of a saved design, which was made for ``mode``. ``name`` is that of its file."""

    name: str
    mode: str
    copies: tuple[StateCycle, ...]

    def check(self, network: Network, band: LinkBand) -> None:
        """Refuse cycles that do not lie on this network, or that its band cannot hold."""
        if not band.conversion:
            raise ClashError(
                "envelope=file needs wavelengths with model.conversion=full, since a design's "
                "cycles are counted in copies. Use envelope=auto."
            )
        if band.bidirectional and self.mode != "bidirectional":
            raise ClashError(
                f"The cycles of {self.name} are directed, so they do not fit "
                "model.mode=bidirectional. Make the design in that mode."
            )
        topology = Topology(network)
        spare = units_by_arc(topology, band, self._placed(network, band))[0]
        if spare.max() > band.units:
            arc = "→".join(network.arcs[int(spare.argmax())])
            raise ClashError(
                f"The cycles of {self.name} take {spare.max():,} units on {arc}, which has "
                f"{band.units:,}. Raise wavelengths, or make a design for less traffic."
            )

    def cycles(
        self, topology: Topology, band: LinkBand, pattern: Pattern, routes: PathLists
    ) -> Sequence[PlacedCycle]:
        """The same whatever the traffic."""
        return self._placed(topology.network, band)

    def _placed(self, network: Network, band: LinkBand) -> list[PlacedCycle]:
        placed = []
        for cycle in self.copies:
            steps = list(pairwise((*cycle.nodes, cycle.nodes[0])))
            if lacking := [step for step in steps if step not in network.arc_index]:
                raise ClashError(
                    f"A cycle of {self.name} uses the span {'–'.join(lacking[0])}, which "
                    f"{network.name or 'the network'} lacks. Name a design for this network."
                )
            arcs = np.array([network.arc_index[step] for step in steps])
            # A bidirectional copy is one directed copy each way.
            is_two = self.mode == "bidirectional" and not band.bidirectional
            for way in (arcs, arcs[::-1] ^ 1) if is_two else (arcs,):
                placed.append(PlacedCycle(tuple(way.tolist()), None, cycle.width))
        return placed
