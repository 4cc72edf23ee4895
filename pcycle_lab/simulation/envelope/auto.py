"""``envelope=auto``. Importing this loads HiGHS and more kernels, which other runs do without."""

from collections.abc import Sequence
from dataclasses import dataclass

from pcycle_lab.model.network import Network
from pcycle_lab.model.topology import Topology
from pcycle_lab.simulation.envelope.cover import PlacedCycle
from pcycle_lab.simulation.envelope.parts import design_parts
from pcycle_lab.simulation.envelope.trials import best_copies
from pcycle_lab.simulation.paths import PathLists
from pcycle_lab.simulation.requests import Pattern
from pcycle_lab.simulation.spectrum import LinkBand


@dataclass(frozen=True)
class AutoEnvelope:
    """Cycles that are designed for the pattern. No load, seed or clock has a say."""

    def check(self, network: Network, band: LinkBand) -> None:
        """Any network will do."""

    def cycles(
        self, topology: Topology, band: LinkBand, pattern: Pattern, routes: PathLists
    ) -> Sequence[PlacedCycle]:
        """Copies of cycles with conversion, and else parts of the band."""
        if topology.on_bridge[routes.arcs].all():
            return []
        design = best_copies if band.conversion else design_parts
        return design(topology, band, pattern, routes)
