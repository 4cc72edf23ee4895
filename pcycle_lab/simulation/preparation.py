"""The routes and cycles of a run, which runs at other loads or with other requests share."""

import time
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pcycle_lab.errors import InputError
from pcycle_lab.model.kernel import Ints
from pcycle_lab.model.network import Network
from pcycle_lab.model.topology import Topology
from pcycle_lab.simulation.catalogue import WORD, RouteCatalogue, catalogue_of
from pcycle_lab.simulation.envelope.cover import Cover, cover_of, whole_band
from pcycle_lab.simulation.envelope.source import EnvelopeSource
from pcycle_lab.simulation.paths import backups_of, routes_between
from pcycle_lab.simulation.requests import Pattern
from pcycle_lab.simulation.spectrum import LinkBand

WITH_BACKUPS = ("dedicated", "shared")
MAX_PAIRS = 250_000
MAX_LISTED_PATHS = 5_000_000
MAX_SHARING_BYTES = 2 * 10**9


@dataclass(frozen=True)
class Setup:
    """All that the routes and the cycles depend on. Only ``pcycle`` has an ``envelope``."""

    network: Network
    pattern: Pattern
    band: LinkBand
    scheme: str
    paths: int
    order: str
    envelope: EnvelopeSource | None


@dataclass(frozen=True, eq=False)
class Prepared:
    """A setup that is ready for requests, and the ``seconds`` that this first took."""

    setup: Setup
    topology: Topology
    cover: Cover
    catalogue: RouteCatalogue
    seconds: float

    @property
    def pairs_without_route(self) -> Ints:
        """The places of the pairs whose smallest request is blocked even in an empty network."""
        return np.flatnonzero(np.diff(self.catalogue.first_option) == 0)


def require_small_enough(
    network: Network, pairs: int, band: LinkBand, scheme: str, paths: int
) -> None:
    """Refuse, before any search, a run that is past one of the limits on its size."""
    if pairs > MAX_PAIRS:
        raise InputError(
            f"The traffic joins {pairs:,} ordered pairs of nodes, and a simulation takes at most "
            f"{MAX_PAIRS:,}. Use traffic=centralized, or traffic=file with fewer pairs."
        )
    listed = pairs * paths * (1 + paths if scheme in WITH_BACKUPS else 1)
    if listed > MAX_LISTED_PATHS:
        what = "routes and backups" if scheme in WITH_BACKUPS else "routes"
        raise InputError(
            f"{pairs:,} pairs of nodes with policy.paths={paths} make {listed:,} {what}, and a "
            f"simulation takes at most {MAX_LISTED_PATHS:,}. Lower policy.paths."
        )
    bytes_by_cut = 4 if band.conversion else 8 * -(-band.units // WORD)
    size = len(network.arcs) * len(network.spans) * bytes_by_cut
    if scheme == "shared" and size > MAX_SHARING_BYTES:
        raise InputError(
            f"scheme=shared would need {size / 1e9:.1f} GB for {len(network.spans):,} spans with "
            f"{band.units:,} units each, and may take {MAX_SHARING_BYTES / 1e9:g} GB. Use fewer."
        )


@lru_cache(maxsize=2)
def prepare(setup: Setup) -> Prepared:
    """Find the routes, and their backups or the cycles that protect them."""
    started, topology = time.perf_counter(), Topology(setup.network)
    pattern, band, search = setup.pattern, setup.band, (setup.paths, setup.order)
    require_small_enough(setup.network, len(pattern.weights), band, setup.scheme, setup.paths)
    routes = routes_between(topology, np.array(pattern.sources), np.array(pattern.targets), *search)
    backups = backups_of(topology, routes, *search) if setup.scheme in WITH_BACKUPS else None
    cover = whole_band(topology, band)
    if setup.envelope:
        cover = cover_of(topology, band, setup.envelope.cycles(topology, band, pattern, routes))
    shared = setup.scheme == "shared"
    catalogue = catalogue_of(topology, band, routes, cover, backups, shared=shared)
    return Prepared(setup, topology, cover, catalogue, time.perf_counter() - started)
