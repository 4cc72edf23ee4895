"""Playing each failure, and lighting the backups of the lightpaths that it hits."""

from itertools import chain

import numpy as np

from pcycle_lab.model.design import Design
from pcycle_lab.schemes.checking.findings import Findings
from pcycle_lab.schemes.checking.lightpaths import LightpathCheck
from pcycle_lab.schemes.checking.matrices import arc_matrix, ones_at
from pcycle_lab.schemes.checking.rules import lacking_spare


def check(design: Design) -> Findings:
    """The backups that one failure starts must fit in the spare units together."""
    lightpaths = LightpathCheck(design)
    damage = lightpaths.damage
    faults = list(lightpaths.faults(can_have_backup=lightpaths.some_path_survives))
    restorations = [lightpaths.restoration(entry) for entry in lightpaths.switched()]

    network, spare = design.network, design.spare_by_arc()
    hits = [damage.hitting(step.route) for step in restorations]
    started = ones_at(chain.from_iterable(hits), list(map(len, hits)), len(damage.failures))
    taken = arc_matrix(network, [step.path for step in restorations])
    units = np.array([step.units for step in restorations], np.int64)
    needed = (started.T @ (taken * units[:, None])).toarray()  # By failure and arc.
    for failure, arc in np.argwhere(needed > [spare[arc] for arc in network.arcs]).tolist():
        lit = network.arcs[arc], int(needed[failure, arc])
        faults += lacking_spare([lit], spare, damage.failures[failure])
    return faults, restorations
