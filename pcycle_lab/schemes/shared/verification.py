"""Playing each failure, and lighting the backups of the lightpaths that it hits."""

from collections.abc import Iterable
from itertools import chain, pairwise

import numpy as np
from scipy.sparse import csr_array

from pcycle_lab.model.design import Design
from pcycle_lab.schemes.checking.findings import Findings
from pcycle_lab.schemes.checking.lightpaths import LightpathCheck
from pcycle_lab.schemes.checking.rules import lacking_spare


def check(design: Design) -> Findings:
    """The backups that one failure starts must fit in the spare units together."""
    lightpaths = LightpathCheck(design)
    damage = lightpaths.damage
    faults = list(lightpaths.faults(can_have_backup=lightpaths.some_path_survives))
    restorations = [lightpaths.restoration(entry) for entry in lightpaths.switched()]

    network, spare = design.network, design.spare_by_arc()
    hits = [damage.hitting(step.route) for step in restorations]
    started = _rows(chain.from_iterable(hits), list(map(len, hits)), len(damage.failures))
    hops = chain.from_iterable(pairwise(step.path) for step in restorations)
    arcs = map(network.arc_index.__getitem__, hops)
    taken = _rows(arcs, [step.hops for step in restorations], len(network.arcs))
    units = np.array([step.units for step in restorations], np.int64)
    needed = (started.T @ (taken * units[:, None])).toarray()  # By failure and arc.
    for failure, arc in np.argwhere(needed > [spare[arc] for arc in network.arcs]).tolist():
        lit = network.arcs[arc], int(needed[failure, arc])
        faults += lacking_spare([lit], spare, damage.failures[failure])
    return faults, restorations


def _rows(columns: Iterable[int], sizes: list[int], width: int) -> csr_array:
    """A matrix with a 1 in each of the ``columns``, of which each row takes so many in turn."""
    places = np.fromiter(columns, np.int32, sum(sizes))
    ones = np.ones(len(places), np.int64)
    return csr_array((ones, places, np.cumsum([0, *sizes])), (len(sizes), width))
