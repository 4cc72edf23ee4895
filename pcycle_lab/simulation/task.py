"""One simulation with all its inputs as objects, and the checks that need no search."""

from dataclasses import dataclass
from itertools import permutations

from pcycle_lab.errors import ClashError, InputError, some
from pcycle_lab.model.network import Network
from pcycle_lab.model.seeds import random_stream
from pcycle_lab.model.simulation_options import SimulationOptions
from pcycle_lab.simulation.envelope.source import EnvelopeSource
from pcycle_lab.simulation.policies import Policy
from pcycle_lab.simulation.preparation import Setup, require_small_enough
from pcycle_lab.simulation.requests import Pattern
from pcycle_lab.simulation.spectrum import LinkBand
from pcycle_lab.traffic.demands import Demands, Traffic
from pcycle_lab.traffic.given import Given, OwnTraffic
from pcycle_lab.traffic.patterns import Centralized, Uniform


@dataclass(frozen=True, eq=False)
class SimulationTask:
    """Only ``scheme=pcycle`` has an ``envelope``."""

    network: Network
    traffic: Traffic
    band: LinkBand
    policy: Policy
    envelope: EnvelopeSource | None
    options: SimulationOptions

    def require_offered(self) -> None:
        """Refuse inputs that do not go together, or that are past a limit."""
        network, band = self.network, self.band
        if not network.spans:
            raise InputError(f"{network.name or 'The network'} has no span to carry a request.")
        require_small_enough(network, self._pairs(), band, self.options.scheme, self.policy.paths)
        if not isinstance(self.traffic, Uniform):
            self.traffic.check(network)
        if self.envelope and band.bidirectional and not band.conversion:
            raise ClashError(
                "scheme=pcycle does not work with model.mode=bidirectional without conversion: a "
                "bidirectional cycle holds its units both ways, so it cannot protect a lightpath "
                "on the same units of its own spans. Use model.mode=unidirectional, or wavelengths "
                "with model.conversion=full."
            )
        if self.envelope:
            self.envelope.check(network, band)

    def notes(self) -> list[str]:
        """What a user should know of how this network is treated."""
        network, notes = self.network, []
        name = network.name or "the network"
        if self.options.scheme != "none" and (bridges := network.bridges):
            notes.append(
                f"Warning: {len(bridges)} of the {len(network.spans)} spans of {name} are bridges, "
                f"which nothing can protect: {some(map(str, bridges), 5)}. A request that crosses "
                "one is protected on the rest of its route."
            )
        if self.policy.order == "km" and any(span.length_km is None for span in network.spans):
            notes.append(f"Routes are the shortest by hops, since {name} lacks span lengths.")
        return notes

    def setup(self) -> Setup:
        """What its routes and cycles depend on. This draws a random pattern's demands."""
        pattern, policy = Pattern.of(self.network, self._demands()), self.policy
        scheme = self.options.scheme
        return Setup(
            self.network, pattern, self.band, scheme, policy.paths, policy.order, self.envelope
        )

    def _demands(self) -> Demands:
        if isinstance(self.traffic, Uniform):  # Also those pairs that no path joins.
            return dict.fromkeys(permutations(self.network.nodes, 2), 1)
        return self.traffic.demands(self.network, random_stream(self.options.seed, "traffic"))

    def _pairs(self) -> int:
        """The most pairs that the traffic can join, or 0 if only a user's function knows."""
        nodes = len(self.network.nodes)
        if isinstance(self.traffic, Given):
            return len(self.traffic.lightpaths)
        if isinstance(self.traffic, Centralized):
            return 2 * (nodes - 1)
        return 0 if isinstance(self.traffic, OwnTraffic) else nodes * (nodes - 1)
